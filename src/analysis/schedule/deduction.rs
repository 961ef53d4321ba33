//! What follows from the values of some variables, by bounds reasoning on the model itself.
//!
//! It costs far less to set up than a kernel, and is far weaker: it knows the core relations, `table`, `alternative` and
//! `span`, and passes over all other constraints. Whoever takes a solution from it has to check that solution.

use std::cell::Cell;
use std::collections::VecDeque;

use crate::analysis::Analysis;
use crate::constraints::alternative::Alternative;
use crate::constraints::scheduling::Task;
use crate::constraints::span::Span;
use crate::constraints::table::Table;
use crate::model::check::evaluate;
use crate::model::{Comparison, Constraint, Control, Function, Relation, Solution, VarId};

/// A shallow propagation leaves out the constraints with more variables.
const LONGEST_SHALLOW: u32 = 512;
/// The work of setting up, for each place that a variable has in a constraint.
const WORK_PER_PLACE: u64 = 4;

/// None stands for a contradiction.
type Step = Option<()>;

pub struct Deduction<'a> {
    pub analysis: &'a Analysis<'a>,
    /// By root.
    bounds: Vec<(i64, i64)>,
    trail: Vec<(VarId, (i64, i64))>,
    /// The constraints on each root, one list after the other, and by root where its list starts.
    occurrences: Vec<u32>,
    firsts: Vec<u32>,
    /// By constraint: the number of its open variables, or 0 if it is passed over.
    sizes: Vec<u32>,
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    /// Whether a bound that moves wakes constraints, or only a variable that is fixed.
    pub is_deep: bool,
    /// Holds the arguments of a function for the checker's arithmetic.
    arguments: Solution,
    work: Cell<u64>,
    /// Propagation fails once the work is above this, so that bounds cannot creep for long.
    pub most_work: u64,
}

impl<'a> Deduction<'a> {
    /// The analysis is not infeasible. All constraints wait for the first propagation.
    pub fn new(analysis: &'a Analysis<'a>) -> Self {
        let (model, aliases) = (analysis.model, &analysis.aliases);
        let bounds: Vec<_> = model.var_ids().map(|x| aliases.domain(x).bounds().unwrap_or((0, 0))).collect();
        let (mut places, mut sizes, mut seen) = (Vec::new(), Vec::new(), 0);
        let mut firsts = vec![0; bounds.len() + 1];
        for (index, constraint) in (0..).zip(&model.constraints) {
            let before = places.len();
            if !aliases.absorbed[index as usize] && is_known(&constraint.relation) {
                constraint.for_each_var(&mut |x| {
                    seen += 1;
                    let root = aliases.of(x).root.index();
                    if bounds[root].0 < bounds[root].1 {
                        places.push((root as u32, index));
                        firsts[root] += 1;
                    }
                });
            }
            sizes.push((places.len() - before) as u32);
        }
        (1..firsts.len()).for_each(|root| firsts[root] += firsts[root - 1]);
        let mut occurrences = vec![0; places.len()];
        for &(root, index) in places.iter().rev() {
            firsts[root as usize] -= 1;
            occurrences[firsts[root as usize] as usize] = index;
        }
        let work = WORK_PER_PLACE * (seen + bounds.len() as u64);
        Self {
            analysis,
            arguments: Solution { ints: vec![0; bounds.len()], ..Solution::default() },
            bounds,
            trail: Vec::new(),
            occurrences,
            firsts,
            queue: (0..sizes.len() as u32).filter(|&index| sizes[index as usize] > 0).collect(),
            is_queued: sizes.iter().map(|&size| size > 0).collect(),
            sizes,
            is_deep: false,
            work: Cell::new(work),
            most_work: 200 * work + 1_000_000,
        }
    }

    pub fn work(&self) -> u64 {
        self.work.get()
    }

    /// Counts work, and fails if that was too much.
    pub fn spend(&self, work: usize) -> Step {
        self.work.set(self.work() + work as u64);
        (self.work() <= self.most_work).then_some(())
    }

    #[inline]
    pub fn bounds(&self, x: VarId) -> (i64, i64) {
        let alias = self.analysis.aliases.of(x);
        let (min, max) = self.bounds[alias.root.index()];
        let (a, b) = (alias.of_root(min), alias.of_root(max));
        (a.min(b), a.max(b))
    }

    #[inline]
    pub fn value(&self, x: VarId) -> Option<i64> {
        let (min, max) = self.bounds(x);
        (min == max).then_some(min)
    }

    /// The known constraints on a root, with their indices.
    pub(super) fn constraints_on(&self, root: VarId) -> impl Iterator<Item = (usize, &'a Constraint)> {
        let range = self.firsts[root.index()] as usize..self.firsts[root.index() + 1] as usize;
        let constraints = &self.analysis.model.constraints;
        self.occurrences[range].iter().map(|&index| (index as usize, &constraints[index as usize]))
    }

    /// Whether the relation of a constraint has to hold.
    pub(super) fn is_enforced(&self, constraint: &Constraint) -> bool {
        match constraint.control {
            Control::Always => true,
            Control::If(b) | Control::Iff(b) => self.value(b) == Some(1),
        }
    }

    /// The state to go back to by [`Self::undo`].
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        self.trail.drain(mark..).rev().for_each(|(root, old)| self.bounds[root.index()] = old);
        self.queue.drain(..).for_each(|index| self.is_queued[index as usize] = false);
    }

    /// The roots that have changed since the mark, with repetitions.
    pub(super) fn changed_since(&self, mark: usize) -> impl Iterator<Item = VarId> {
        self.trail[mark..].iter().map(|entry| entry.0)
    }

    pub fn fix(&mut self, x: VarId, value: i64) -> Step {
        self.narrow(x, value.into(), value.into())
    }

    fn narrow(&mut self, x: VarId, min: i128, max: i128) -> Step {
        let old = self.bounds(x);
        let (min, max) = (min.max(old.0.into()), max.min(old.1.into()));
        (min <= max).then_some(())?;
        if (min as i64, max as i64) == old {
            return Some(());
        }
        let alias = self.analysis.aliases.of(x);
        let (a, b) = (alias.to_root(min as i64), alias.to_root(max as i64));
        let (min, max) = (a.min(b), a.max(b));
        let ranges = self.analysis.aliases.domain(alias.root).ranges();
        let min = min.max(ranges[ranges.partition_point(|range| range.1 < min)].0);
        let max = max.min(ranges[ranges.partition_point(|range| range.0 <= max) - 1].1);
        (min <= max).then_some(())?;
        let root = alias.root.index();
        self.trail.push((alias.root, std::mem::replace(&mut self.bounds[root], (min, max))));
        if self.is_deep || min == max {
            let range = self.firsts[root] as usize..self.firsts[root + 1] as usize;
            self.spend(2 + range.len() / 2)?;
            for &index in &self.occurrences[range] {
                if (self.is_deep || self.sizes[index as usize] <= LONGEST_SHALLOW)
                    && !std::mem::replace(&mut self.is_queued[index as usize], true)
                {
                    self.queue.push_back(index);
                }
            }
        }
        Some(())
    }

    pub fn propagate(&mut self) -> Step {
        while let Some(index) = self.queue.pop_front() {
            self.is_queued[index as usize] = false;
            self.spend(2 + self.sizes[index as usize] as usize)?;
            let Constraint { relation, control, .. } = &self.analysis.model.constraints[index as usize];
            match *control {
                Control::Always => self.enforce(relation, true)?,
                Control::If(b) | Control::Iff(b) => match (self.value(b), matches!(control, Control::Iff(_)))
                {
                    (Some(0), false) => {}
                    (Some(value), _) => self.enforce(relation, value != 0)?,
                    (None, is_equivalent) => {
                        if let Some(truth) = self.truth(relation).filter(|&truth| is_equivalent || !truth) {
                            self.fix(b, truth.into())?;
                        }
                    }
                },
            }
        }
        Some(())
    }

    /// The bounds of `Σ terms - rhs`.
    fn range(&self, terms: &[(i64, VarId)], rhs: i64) -> (i128, i128) {
        terms.iter().fold((-i128::from(rhs), -i128::from(rhs)), |sum, &(a, x)| {
            let (min, max) = self.term(a, x);
            (sum.0.saturating_add(min), sum.1.saturating_add(max))
        })
    }

    fn term(&self, a: i64, x: VarId) -> (i128, i128) {
        let (min, max) = self.bounds(x);
        let (p, q) = (i128::from(a) * i128::from(min), i128::from(a) * i128::from(max));
        (p.min(q), p.max(q))
    }

    /// None if the bounds do not tell.
    fn truth(&self, relation: &Relation) -> Option<bool> {
        let some_is = |literals: &[(VarId, bool)], wanted: bool| {
            let truths = || literals.iter().map(|&(x, sign)| self.value(x).map(|value| (value != 0) == sign));
            let is_found = truths().any(|truth| truth == Some(wanted));
            (is_found || truths().all(|truth| truth.is_some())).then_some(is_found)
        };
        match relation {
            Relation::Linear { terms, comparison, rhs } => match (self.range(terms, *rhs), comparison) {
                ((min, max), Comparison::Le) => (min > 0 || max <= 0).then_some(max <= 0),
                ((0, 0), _) => Some(*comparison == Comparison::Eq),
                ((min, max), _) => (min > 0 || max < 0).then_some(*comparison == Comparison::Ne),
            },
            Relation::Any(literals) => some_is(literals, true),
            Relation::All(literals) => some_is(literals, false).map(|is_false| !is_false),
            Relation::Odd(vars) => vars.iter().try_fold(false, |odd, &x| Some(odd != (self.value(x)? != 0))),
            Relation::Member(x, set) => self.value(*x).map(|value| set.contains(value)),
            _ => None,
        }
    }

    fn enforce(&mut self, relation: &Relation, truth: bool) -> Step {
        match (relation, truth) {
            (Relation::Linear { terms, comparison, rhs }, _) => match (comparison, truth) {
                (Comparison::Le, true) => self.confine(terms, *rhs, None, Some(0)),
                (Comparison::Le, false) => self.confine(terms, *rhs, Some(1), None),
                (Comparison::Eq, true) | (Comparison::Ne, false) => {
                    self.confine(terms, *rhs, Some(0), Some(0))
                }
                _ => match self.range(terms, *rhs) {
                    (0, _) => self.confine(terms, *rhs, Some(1), None),
                    (_, 0) => self.confine(terms, *rhs, None, Some(-1)),
                    _ => Some(()),
                },
            },
            (Relation::All(literals), true) | (Relation::Any(literals), false) => {
                literals.iter().try_for_each(|&(x, sign)| self.fix(x, (sign == truth).into()))
            }
            (Relation::Any(literals), true) | (Relation::All(literals), false) => {
                let mut possible =
                    literals.iter().filter(|it| self.value(it.0) != Some((it.1 != truth).into()));
                let (&(x, sign), is_last) = (possible.next()?, possible.next().is_none());
                if is_last { self.fix(x, (sign == truth).into()) } else { Some(()) }
            }
            (Relation::Equals(function, y), true) => self.apply(function, *y),
            (Relation::Global(global), true) => {
                match (global.downcast(), global.downcast(), global.downcast()) {
                    (Some(table), ..) => self.look_up(table),
                    (_, Some(alternative), _) => self.choose(alternative),
                    (.., Some(span)) => self.cover(span),
                    _ => Some(()),
                }
            }
            _ => (self.truth(relation) != Some(!truth)).then_some(()),
        }
    }

    /// Keeps `Σ terms - rhs` within the limits that are given.
    fn confine(&mut self, terms: &[(i64, VarId)], rhs: i64, least: Option<i128>, most: Option<i128>) -> Step {
        let (min, max) = self.range(terms, rhs);
        let rise = most.map_or(i128::MAX, |most| most.saturating_sub(min));
        let fall = least.map_or(i128::MAX, |least| max.saturating_sub(least));
        (rise >= 0 && fall >= 0).then_some(())?;
        for &(a, x) in terms {
            let (low, high) = self.term(a, x);
            if high - low > rise.min(fall) {
                let (up, down) = if a > 0 { (rise, fall) } else { (fall, rise) };
                let ((min, max), step) = (self.bounds(x), i128::from(a).abs());
                let (min, max) = (i128::from(min), i128::from(max));
                self.narrow(x, max.saturating_sub(down / step), min.saturating_add(up / step))?;
            }
        }
        Some(())
    }

    fn equate(&mut self, x: VarId, y: VarId) -> Step {
        self.confine(&[(1, x), (-1, y)], 0, Some(0), Some(0))
    }

    fn apply(&mut self, function: &Function, y: VarId) -> Step {
        let entry = |array: &[VarId], at: i128| array.get(usize::try_from(at).ok()?).copied();
        match *function {
            Function::Max(ref vars) | Function::Min(ref vars) => {
                let pick = if matches!(function, Function::Max(_)) { i64::max } else { i64::min };
                let all = vars.iter().map(|&x| self.bounds(x));
                let (min, max) = all.reduce(|a, b| (pick(a.0, b.0), pick(a.1, b.1)))?;
                self.narrow(y, min.into(), max.into())
            }
            Function::Element { index, first, ref array } => {
                let (least, most) = self.bounds(y);
                let at = |value: i64| entry(array, i128::from(value) - i128::from(first));
                self.narrow(index, first.into(), i128::from(first) + array.len() as i128 - 1)?;
                let fits = |&value: &i64| {
                    self.work.set(self.work() + 1);
                    at(value).map(|x| self.bounds(x)).is_some_and(|(min, max)| min <= most && least <= max)
                };
                let mut values = (self.bounds(index).0..=self.bounds(index).1).filter(fits);
                let min = values.next()?;
                let max = values.next_back().unwrap_or(min);
                self.narrow(index, min.into(), max.into())?;
                if min == max { self.equate(at(min)?, y) } else { Some(()) }
            }
            Function::Element2d { row, column, first, width, ref array } => {
                let Some((row, column)) = self.value(row).zip(self.value(column)) else { return Some(()) };
                let [row, column] = [(row, first.0), (column, first.1)].map(|it| it.0 as i128 - it.1 as i128);
                self.equate(entry(array, row * i128::from(width) + column)?, y)
            }
            _ => {
                let mut is_fixed = true;
                function.for_each_var(&mut |x| {
                    let (min, max) = self.bounds(x);
                    is_fixed &= min == max;
                    self.arguments.ints[x.index()] = min;
                });
                if is_fixed { self.fix(y, evaluate(function, &self.arguments)?) } else { Some(()) }
            }
        }
    }

    fn look_up(&mut self, table: &Table) -> Step {
        self.spend(table.tuples.len() / 4)?;
        let bounds: Vec<_> = table.vars.iter().map(|&x| self.bounds(x)).collect();
        let mut hull = vec![(i64::MAX, i64::MIN); bounds.len()];
        for tuple in table.tuples.chunks(bounds.len()) {
            if tuple.iter().zip(&bounds).all(|(value, &(min, max))| (min..=max).contains(value)) {
                hull.iter_mut().zip(tuple).for_each(|(it, &value)| *it = (it.0.min(value), it.1.max(value)));
            }
        }
        table.vars.iter().zip(hull).try_for_each(|(&x, (min, max))| self.narrow(x, min.into(), max.into()))
    }

    fn presence(&self, task: &Task) -> Option<i64> {
        task.present.map_or(Some(1), |b| self.value(b))
    }

    fn choose(&mut self, task: &Alternative) -> Step {
        let optional = task.options.iter().filter_map(|option| option.present);
        let mut count: Vec<_> = optional.map(|b| (-1, b)).collect();
        let mandatory = (task.options.len() - count.len()) as i64;
        count.push((1, task.present));
        self.confine(&count, mandatory, Some(0), Some(0))?;
        match task.options.iter().find(|option| self.presence(option) == Some(1)) {
            Some(option) => {
                self.equate(task.start, option.start).and(self.equate(task.duration, option.duration))
            }
            None if self.value(task.present) == Some(0) => self.fix(task.duration, 0),
            None => Some(()),
        }
    }

    fn cover(&mut self, span: &Span) -> Step {
        let (mut start, mut end) = (i128::MAX, i128::MIN);
        for part in &span.parts {
            match (self.presence(part), self.value(part.start), self.value(part.duration)) {
                (Some(0), ..) => {}
                (Some(_), Some(from), Some(length)) => {
                    (start, end) = (start.min(from.into()), end.max(i128::from(from) + i128::from(length)));
                }
                _ => return Some(()),
            }
        }
        if start == i128::MAX {
            return self.fix(span.present, 0).and(self.fix(span.duration, 0));
        }
        self.fix(span.present, 1)?;
        self.narrow(span.start, start, start).and(self.narrow(span.duration, end - start, end - start))
    }
}

fn is_known(relation: &Relation) -> bool {
    match relation {
        Relation::Global(_) => {
            relation.as_global::<Table>().is_some()
                || relation.as_global::<Alternative>().is_some()
                || relation.as_global::<Span>().is_some()
        }
        Relation::Set(_) | Relation::Float(_) => false,
        _ => true,
    }
}
