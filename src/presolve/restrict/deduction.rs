//! What follows at once from fixing some variables: the values of those that they define, narrower domains, and the
//! constraints that have nothing more to say.
//!
//! This is not propagation to a fixpoint. A constraint is looked at when at most one of its variables is left open, or
//! after each change if looking is cheap, and once more at the end. Changes of bounds are followed only as far as a
//! budget allows. So the time is linear in the size of the model.

use std::borrow::Cow;
use std::collections::VecDeque;

use super::Fixings;
use super::renumbering::{picked_entry, without_fixed};
use crate::constraints::circuit::Circuit;
use crate::model::check::{evaluate, holds, satisfies};
use crate::model::{
    Comparison, Constraint, Control, Function, IntSet, LIMIT, Model, Real, Relation, Solution, VarId,
};
use crate::presolve::draft::{Infeasible, Step};
use crate::presolve::lists::Lists;

/// A constraint with at most this many open places is cheap to look at.
const SHORT: u32 = 4;
/// The looks that changes of domains may cause, for each place of an open variable.
const LOOKS_PER_PLACE: usize = 3;

pub struct Deduction<'m> {
    model: &'m Model,
    /// By variable. None is empty.
    pub domains: Vec<Cow<'m, IntSet>>,
    /// Right for the variables that are fixed.
    pub values: Solution,
    pub is_set_fixed: Vec<bool>,
    /// By constraint: whether the domains say all that it does.
    pub is_decided: Vec<bool>,
    /// By constraint: the number of places in it that open integer variables have.
    open_places: Vec<u32>,
    /// By open variable: the constraint of each of its places.
    places: Lists<u32>,
    waiting: VecDeque<u32>,
    is_waiting: Vec<bool>,
    /// How many more places may hear that a domain has narrowed.
    looks_left: usize,
}

impl<'m> Deduction<'m> {
    pub fn from(model: &'m Model, fixings: &Fixings) -> Step<Self> {
        let mut domains: Vec<_> = model.variables.iter().map(|x| Cow::Borrowed(&x.domain)).collect();
        for &(x, value) in &fixings.ints {
            domains[x.index()] = Cow::Owned(domains[x.index()].intersection(&IntSet::range(value, value)));
        }
        let mut is_set_fixed: Vec<bool> = model.sets.iter().map(|set| set.is_constant()).collect();
        let mut sets: Vec<IntSet> = model.sets.iter().map(|set| set.required.clone()).collect();
        for (set, value) in &fixings.sets {
            let (was_fixed, least) = (is_set_fixed[set.index()], &sets[set.index()]);
            if !(least.is_subset(value)
                && value.is_subset(if was_fixed { least } else { &model[*set].universe }))
            {
                return Err(Infeasible);
            }
            (is_set_fixed[set.index()], sets[set.index()]) = (true, value.clone());
        }
        let ints =
            domains.iter().map(|domain| Ok(domain.bounds().ok_or(Infeasible)?.0)).collect::<Step<_>>()?;
        let floats = model.floats.iter().map(|x| Real(x.domain.value().unwrap_or(0.0))).collect();

        let count = model.constraints.len();
        let (mut pairs, mut open_places) = (Vec::new(), vec![0; count]);
        let is_open: Vec<bool> = domains.iter().map(|domain| domain.value().is_none()).collect();
        for (index, constraint) in (0..).zip(&model.constraints) {
            let before = pairs.len();
            constraint.for_each_var(&mut |x| pairs.extend(is_open[x.index()].then_some((x.0, index))));
            open_places[index as usize] = (pairs.len() - before) as u32;
        }
        let mut deduction = Self {
            model,
            domains,
            values: Solution { ints, sets, floats },
            is_set_fixed,
            is_decided: vec![false; count],
            open_places,
            looks_left: LOOKS_PER_PLACE * pairs.len(),
            places: Lists::new(model.variables.len(), pairs.into_iter()),
            waiting: VecDeque::new(),
            is_waiting: vec![false; count],
        };
        deduction.revise_all()?;
        deduction.revise_all()?;
        Ok(deduction)
    }

    pub fn value(&self, x: VarId) -> Option<i64> {
        self.domains[x.index()].value()
    }

    fn revise_all(&mut self) -> Step {
        (0..self.model.constraints.len() as u32).for_each(|index| self.wake(index));
        while let Some(index) = self.waiting.pop_front() {
            // It counts as waiting while it is revised, so that its own deductions do not wake it.
            self.is_decided[index as usize] = self.revise(index as usize)?;
            self.is_waiting[index as usize] = false;
        }
        Ok(())
    }

    fn wake(&mut self, index: u32) {
        if !self.is_decided[index as usize] && !std::mem::replace(&mut self.is_waiting[index as usize], true)
        {
            self.waiting.push_back(index);
        }
    }

    /// Tells whether the constraint is decided.
    fn revise(&mut self, index: usize) -> Step<bool> {
        let constraint = &self.model.constraints[index];
        let Constraint { relation, control, .. } = constraint;
        let required = match *control {
            Control::Always => Some(true),
            Control::If(b) if self.value(b) == Some(0) => return Ok(true),
            Control::If(b) | Control::Iff(b) => self.value(b).map(|value| value != 0),
        };
        let open = self.open_places[index] - u32::from(required.is_none());
        let is_fixed = open == 0 && self.has_fixed_sets_and_floats(relation);
        if is_fixed && required.is_some() {
            return if satisfies(constraint, &self.values) { Ok(true) } else { Err(Infeasible) };
        }
        let truth = match relation {
            // Within the tolerance, a relation on floats may count as true and as false.
            Relation::Float(_) => None,
            _ if is_fixed => Some(holds(relation, &self.values)),
            _ => self.truth(relation, open),
        };
        if let (None, Some(required)) = (truth, required) {
            let is_absorbed = self.absorb(relation, required, open)?;
            if !is_absorbed {
                self.tighten(relation, required)?;
            }
            return Ok(is_absorbed);
        }
        match (truth, required, *control) {
            (Some(truth), Some(required), _) if truth != required => Err(Infeasible),
            (Some(false), None, Control::If(b)) => self.fix(b, 0),
            (Some(truth), None, Control::Iff(b)) => self.fix(b, truth.into()),
            (Some(_), _, _) => Ok(true),
            (None, _, _) => Ok(false),
        }
    }

    fn has_fixed_sets_and_floats(&self, relation: &Relation) -> bool {
        let mut are_fixed = true;
        if let Relation::Set(relation) = relation {
            relation.for_each_set(&mut |set| are_fixed &= self.is_set_fixed[set.index()]);
        } else if let Relation::Float(relation) = relation {
            relation.for_each_float(&mut |x| are_fixed &= self.model[x].domain.value().is_some());
        }
        are_fixed
    }

    /// The truth of a relation with `open` open places, if the domains show it at a glance.
    fn truth(&self, relation: &Relation, open: u32) -> Option<bool> {
        let is_within = |x: VarId, values: &IntSet| {
            let domain = Some(&self.domains[x.index()]).filter(|_| !self.model[x].unbounded)?;
            if domain.is_subset(values) {
                Some(true)
            } else {
                domain.intersection(values).is_empty().then_some(false)
            }
        };
        let has = |literals: &[(VarId, bool)], truth: bool| {
            literals
                .iter()
                .any(|&(x, sign)| self.value(x).is_some_and(|value| (value != 0) == (sign == truth)))
        };
        match *relation {
            Relation::Any(ref literals) => has(literals, true).then_some(true),
            Relation::All(ref literals) => has(literals, false).then_some(false),
            Relation::Member(x, ref values) => is_within(x, values),
            Relation::Linear { ref terms, comparison, rhs } => {
                if open == 1
                    && comparison != Comparison::Le
                    && let Some((x, values)) = self.solve(terms, comparison, rhs)
                {
                    return is_within(x, &values);
                }
                let ((min, max), rhs) = (self.range(terms)?, i128::from(rhs));
                match comparison {
                    Comparison::Le => (max <= rhs || min > rhs).then_some(max <= rhs),
                    _ => (rhs < min || rhs > max).then_some(comparison == Comparison::Ne),
                }
            }
            _ => None,
        }
    }

    /// The bounds of a sum. None if they overflow, or rest on the ends that Oriel gives to an unbounded variable.
    fn range(&self, terms: &[(i64, VarId)]) -> Option<(i128, i128)> {
        terms.iter().try_fold((0i128, 0i128), |(min, max), &(a, x)| {
            let (low, high) = self.domains[x.index()]
                .bounds()
                .filter(|(low, high)| low == high || !self.model[x].unbounded)?;
            let [low, high] = [low, high].map(|end| i128::from(a) * i128::from(end));
            Some((min.checked_add(low.min(high))?, max.checked_add(low.max(high))?))
        })
    }

    /// Puts a relation with `open` open places into the domains, and tells whether it could.
    fn absorb(&mut self, relation: &Relation, truth: bool, open: u32) -> Step<bool> {
        match *relation {
            Relation::Any(ref literals) | Relation::All(ref literals) => {
                let is_clause = matches!(relation, Relation::Any(_)) == truth;
                if is_clause && open > 1 {
                    return Ok(false);
                }
                let unfixed: Vec<_> =
                    literals.iter().filter(|literal| self.value(literal.0).is_none()).collect();
                unfixed
                    .into_iter()
                    .try_fold(true, |all, &(x, sign)| Ok(self.fix(x, (sign == truth).into())? && all))
            }
            Relation::Odd(ref vars) if open == 1 => {
                let are_odd =
                    vars.iter().filter_map(|&x| self.value(x)).fold(false, |odd, value| odd != (value != 0));
                let last = vars.iter().find(|&&x| self.value(x).is_none());
                last.map_or(Ok(false), |&x| self.fix(x, (are_odd != truth).into()))
            }
            Relation::Member(x, ref set) => {
                self.narrow(x, &if truth { set.clone() } else { complement(set) })
            }
            Relation::Linear { ref terms, comparison, rhs } if open == 1 => {
                let Some((x, values)) = self.solve(terms, comparison, rhs) else { return Ok(false) };
                self.narrow(x, &if truth { values } else { complement(&values) })
            }
            Relation::Equals(ref function, result) if truth => {
                let is_known = (open == 1 && self.value(result).is_none())
                    || picked_entry(function, |x| self.value(x))
                        .is_some_and(|entry| self.value(entry).is_some());
                let value = is_known.then(|| evaluate(function, &self.values)).flatten();
                value.map_or(Ok(false), |value| self.fix(result, value))
            }
            _ => Ok(false),
        }
    }

    /// Narrows domains by a relation that stays in the model. The smaller they are, the more of the other constraints
    /// they decide, and the fewer Booleans a kernel needs for pairs of tasks.
    fn tighten(&mut self, relation: &Relation, truth: bool) -> Step {
        match (relation, truth) {
            (&Relation::Linear { ref terms, comparison, rhs }, _) => {
                let (Some((min, max)), rhs) = (self.range(terms), i128::from(rhs)) else { return Ok(()) };
                // How far the sum may rise from its least value, and fall from its greatest.
                let (rise, fall) = match (comparison, truth) {
                    (Comparison::Le, true) => (rhs.saturating_sub(min), i128::MAX),
                    (Comparison::Le, false) => (i128::MAX, max.saturating_sub(rhs + 1)),
                    (Comparison::Eq, true) | (Comparison::Ne, false) => {
                        (rhs.saturating_sub(min), max.saturating_sub(rhs))
                    }
                    _ => return Ok(()),
                };
                let narrowed = terms.iter().filter(|term| term.0 != 0).filter_map(|&(a, x)| {
                    let (low, high) = self.domains[x.index()].bounds()?;
                    let (weight, width) = (i128::from(a).abs(), i128::from(high) - i128::from(low));
                    let reach = |slack: i128| if slack >= weight * width { width } else { slack / weight };
                    let (up, down) =
                        if a > 0 { (reach(rise), reach(fall)) } else { (reach(fall), reach(rise)) };
                    (up.min(down) < width)
                        .then(|| (x, (i128::from(high) - down) as i64, (i128::from(low) + up) as i64))
                });
                let narrowed: Vec<_> = narrowed.collect();
                narrowed
                    .into_iter()
                    .try_for_each(|(x, min, max)| self.narrow(x, &IntSet::range(min, max)).map(drop))
            }
            (Relation::Equals(Function::Max(parts), y), true) if !self.model[*y].unbounded => {
                let below = IntSet::range(-LIMIT, self.domains[y.index()].bounds().ok_or(Infeasible)?.1);
                parts.iter().try_for_each(|&x| self.narrow(x, &below).map(drop))
            }
            (Relation::Global(global), true) => {
                let successors = global.downcast::<Circuit>().map(|circuit| &*circuit.next);
                let Some(vars) = global.as_all_different().or(successors) else { return Ok(()) };
                let unused = complement(&vars.iter().filter_map(|&x| self.value(x)).collect());
                let open: Vec<VarId> = vars.iter().copied().filter(|&x| self.value(x).is_none()).collect();
                open.into_iter().try_for_each(|x| self.narrow(x, &unused).map(drop))
            }
            _ => Ok(()),
        }
    }

    /// The one open variable of a linear relation, and the values for which the relation holds.
    fn solve(&self, terms: &[(i64, VarId)], comparison: Comparison, rhs: i64) -> Option<(VarId, IntSet)> {
        let &(a, x) = terms.iter().find(|term| term.0 != 0 && self.value(term.1).is_none())?;
        let (a, rest) = (i128::from(a), without_fixed(terms, rhs, |x| self.value(x))?);
        let clamped = |value: i128| value.clamp((-LIMIT - 1).into(), (LIMIT + 1).into()) as i64;
        let root = || {
            if rest % a == 0 {
                IntSet::range(clamped(rest / a), clamped(rest / a))
            } else {
                IntSet::default()
            }
        };
        let values = match comparison {
            Comparison::Eq => root(),
            Comparison::Ne => complement(&root()),
            Comparison::Le if a > 0 => IntSet::range(-LIMIT, clamped(rest.div_euclid(a))),
            Comparison::Le => IntSet::range(clamped(-rest.div_euclid(-a)), LIMIT),
        };
        Some((x, values))
    }

    fn fix(&mut self, x: VarId, value: i64) -> Step<bool> {
        self.narrow(x, &IntSet::range(value, value))
    }

    /// Tells whether the domain now lies within `values`. An unbounded variable is only ever fixed: its solutions may
    /// lie beyond its ends, and the check for that needs the constraint.
    fn narrow(&mut self, x: VarId, values: &IntSet) -> Step<bool> {
        let was_open = self.value(x).is_none();
        let domain = self.domains[x.index()].intersection(values);
        if was_open && self.model[x].unbounded && (values.value().is_none() || domain.is_empty()) {
            return Ok(false);
        }
        let (min, max) = domain.bounds().ok_or(Infeasible)?;
        if min < max && domain != *self.domains[x.index()] {
            let heard = self.places.of(x.0).len().min(self.looks_left);
            self.looks_left -= heard;
            for at in 0..heard {
                let index = self.places.of(x.0)[at];
                if self.open_places[index as usize] <= SHORT {
                    self.wake(index);
                }
            }
        }
        (self.domains[x.index()], self.values.ints[x.index()]) = (Cow::Owned(domain), min);
        if was_open && min == max {
            for at in 0..self.places.of(x.0).len() {
                let index = self.places.of(x.0)[at];
                self.open_places[index as usize] -= 1;
                let is_access = matches!(
                    self.model.constraints[index as usize].relation,
                    Relation::Equals(Function::Element { .. }, _)
                );
                if self.open_places[index as usize] <= SHORT || is_access {
                    self.wake(index);
                }
            }
        }
        Ok(true)
    }
}

/// The other values that a variable can have.
fn complement(set: &IntSet) -> IntSet {
    let Some((min, max)) = set.bounds() else { return IntSet::range(-LIMIT, LIMIT) };
    IntSet::from_ranges(set.gaps().chain([(-LIMIT, min.saturating_sub(1)), (max.saturating_add(1), LIMIT)]))
}
