//! Membership, comparisons and operations, element by element.

use super::Picked;
use super::layout::{Members, align, is_constant};
use crate::constraints::{Context, Posted, Reification};
use crate::kernel::{Atom, State};
use crate::model::{Comparison, SetId, SetOperator, VarId};
use crate::views::IntVar;

/// An integer with more values is not searched for one that settles its membership.
const MOST_SUPPORTS: u64 = 4096;

/// Whether an element is in the result of an operation.
#[derive(Clone, Copy)]
pub enum Gate {
    /// Both atoms hold, or if the flag is false, not both.
    Both([Atom; 2], bool),
    Differ([Atom; 2]),
}

impl Gate {
    pub fn of(operator: SetOperator, a: Atom, b: Atom) -> Self {
        match operator {
            SetOperator::Intersection => Self::Both([a, b], true),
            SetOperator::Union => Self::Both([!a, !b], false),
            SetOperator::Difference => Self::Both([a, !b], true),
            SetOperator::SymmetricDifference => Self::Differ([a, b]),
        }
    }

    /// The one atom that says the same, if there is one.
    pub fn as_atom(self) -> Option<Atom> {
        match self {
            Self::Both([a, b], sign) if a == !b || a == Atom::FALSE || b == Atom::FALSE => {
                Some(Atom::FALSE.is(sign))
            }
            Self::Both([a, other] | [other, a], sign) if a == other || other == Atom::TRUE => {
                Some(a.is(sign))
            }
            Self::Differ([a, other] | [other, a]) if is_constant(other) => Some(a.is(other == Atom::FALSE)),
            _ => None,
        }
    }

    pub fn holds(self, state: &impl State) -> bool {
        match self {
            Self::Both([a, b], sign) => (state.is_true(a) && state.is_true(b)) == sign,
            Self::Differ([a, b]) => state.is_true(a) != state.is_true(b),
        }
    }
}

impl dyn Context + '_ {
    pub(super) fn contains(&mut self, set: SetId, x: VarId, reified: Reification) -> Posted {
        let (members, x) = (self.members(set), self.int(x));
        if let Some(element) = x.value(self.store()) {
            return self.any(&[members.get(element)], reified);
        }
        let (universe, required) = (members.elements(|_| true), members.elements(|atom| atom == Atom::TRUE));
        self.member(x, &universe, Reification { if_false: Atom::FALSE, ..reified })?;
        self.member(x, &required, Reification { if_true: Atom::FALSE, ..reified })?;
        for (condition, truth) in [(reified.if_true, true), (reified.if_false, false)] {
            if self.store().is_false(condition) {
                continue;
            }
            let by_clauses = self.tuning.most_member_clauses;
            if x.size(self.store()) > by_clauses && members.open().nth(by_clauses as usize).is_some() {
                let members = members.clone();
                self.post(Picked { condition, x, demand: move |v| members.get(v).is(truth) })?;
            } else {
                members
                    .open()
                    .try_for_each(|(v, atom)| self.clause([!condition, x.differs(v), atom.is(truth)]))?;
            }
            if self.store().truth(condition).is_none() && x.size(self.store()) <= MOST_SUPPORTS {
                let pairs = x.values(self.store()).map(|v| [x.equals(v), members.get(v).is(truth)]).collect();
                self.some_pair(condition, pairs)?;
            }
        }
        self.implied_by_sizes(reified.if_true, &[(-1, set)], Comparison::Le, -1)
    }

    pub(super) fn subset(&mut self, x: SetId, y: SetId, reified: Reification) -> Posted {
        let (a, b) = (self.members(x), self.members(y));
        self.included(&a, &b, reified)?;
        self.implied_by_sizes(reified.if_true, &[(1, x), (-1, y)], Comparison::Le, 0)
    }

    pub(super) fn equal_sets(&mut self, x: SetId, y: SetId, reified: Reification) -> Posted {
        let (a, b) = (self.members(x), self.members(y));
        self.same_members(&a, &b, reified)?;
        self.implied_by_sizes(reified.if_true, &[(1, x), (-1, y)], Comparison::Eq, 0)
    }

    fn included(&mut self, x: &Members, y: &Members, reified: Reification) -> Posted {
        let outliers: Vec<[Atom; 2]> = align([x, y]).into_iter().map(|(_, [a, b])| [a, !b]).collect();
        outliers.iter().try_for_each(|&[a, b]| self.clause([!reified.if_true, !a, !b]))?;
        self.some_pair(reified.if_false, outliers)
    }

    /// Sets differ when either has an element that the other lacks.
    pub(super) fn same_members(&mut self, x: &Members, y: &Members, reified: Reification) -> Posted {
        let may_differ = !self.store().is_false(reified.if_false);
        let [x_more, y_more] = [(); 2].map(|()| if may_differ { self.new_atom() } else { Atom::FALSE });
        self.clause([!reified.if_false, x_more, y_more])?;
        self.included(x, y, Reification { if_false: x_more, ..reified })?;
        self.included(y, x, Reification { if_false: y_more, ..reified })
    }

    /// At the first element where two sorted lists part, the earlier list is one that has ended, or else
    /// the one that has the element. So each element gives two digits of a lexicographic order: that the
    /// set goes on, and that it lacks the element.
    pub(super) fn before(&mut self, x: SetId, y: SetId, strict: bool, reified: Reification) -> Posted {
        let (a, b) = (self.members(x), self.members(y));
        let sizes =
            [x, y].map(|set| self.sets.uses[set.index()].cardinality.and_then(|n| self.fixed_value(n)));
        let end_together = sizes[0].is_some() && sizes[0] == sizes[1];
        let columns = align([&a, &b]);
        if !end_together && self.store().is_learning() && columns.len() > self.tuning.most_lex_booleans {
            self.before_by_clauses(reified.if_true, &a, &b, strict)?;
            return self.before_by_clauses(reified.if_false, &b, &a, !strict);
        }
        let (mut digits, mut goes_on): ([Vec<IntVar>; 2], _) = (Default::default(), [Atom::FALSE; 2]);
        for (_, atoms) in columns.into_iter().rev() {
            for side in 0..2 {
                digits[side].push(self.indicator(!atoms[side]));
                if !end_together {
                    goes_on[side] = self.either(atoms[side], goes_on[side])?;
                    digits[side].push(self.indicator(goes_on[side]));
                }
            }
        }
        digits.iter_mut().for_each(|digits| digits.reverse());
        self.lex(reified.if_true, &digits[0], &digits[1], strict)?;
        self.lex(reified.if_false, &digits[1], &digits[0], !strict)
    }

    /// One Boolean for each element says that the sets agree on all before it.
    fn before_by_clauses(&mut self, condition: Atom, x: &Members, y: &Members, strict: bool) -> Posted {
        if self.store().is_false(condition) {
            return Ok(());
        }
        let (mut goes_on, mut stays_tied) = ([Atom::FALSE; 2], Atom::TRUE.is(!strict));
        for (_, [a, b]) in align([x, y]).into_iter().rev() {
            goes_on = [self.either(a, goes_on[0])?, self.either(b, goes_on[1])?];
            let is_tied = self.new_atom();
            self.clause([!is_tied, !goes_on[0], goes_on[1]])?;
            self.clause([!is_tied, !goes_on[0], a, !b])?;
            self.clause([!is_tied, !a, !b, stays_tied])?;
            self.clause([!is_tied, a, b, stays_tied])?;
            stays_tied = is_tied;
        }
        self.clause([!condition, stays_tied])
    }

    fn either(&mut self, a: Atom, b: Atom) -> Posted<Atom> {
        if let Some(&known) = self.sets.disjunctions.get(&[a, b]) {
            return Ok(known);
        }
        let atom = self.gate_atom(Gate::of(SetOperator::Union, a, b))?;
        self.sets.disjunctions.insert([a, b], atom);
        Ok(atom)
    }

    pub(super) fn operation(
        &mut self,
        operator: SetOperator,
        sets: [SetId; 3],
        reified: Reification,
    ) -> Posted {
        if self.sets.uses[sets[2].index()].is_implicit {
            return self.implicit_operation(operator, sets);
        }
        let [x, y, z] = sets.map(|set| self.members(set));
        if reified.if_true != Atom::TRUE {
            let part = |(span, [a, b]): (_, [Atom; 2])| Ok((span, self.gate_atom(Gate::of(operator, a, b))?));
            let result = align([&x, &y]).into_iter().map(part).collect::<Posted<Members>>()?;
            return self.same_members(&result, &z, reified);
        }
        self.require(!reified.if_false)?;
        for (_, [a, b, c]) in align([&x, &y, &z]) {
            self.gate(Gate::of(operator, a, b), c)?;
        }
        if sets.iter().all(|set| self.sets.uses[set.index()].is_counted) {
            let size = self.cardinality(sets[2])?;
            self.operation_sizes(operator, sets[0], sets[1], [size; 2])?;
        }
        Ok(())
    }

    /// `output ↔ gate`.
    pub(super) fn gate(&mut self, gate: Gate, output: Atom) -> Posted {
        match gate {
            Gate::Both([a, b], sign) => self.any(&[!a, !b], Reification::iff(!output.is(sign))),
            Gate::Differ(atoms) => self.odd(atoms.into(), Reification::iff(output)),
        }
    }

    pub(super) fn gate_atom(&mut self, gate: Gate) -> Posted<Atom> {
        gate.as_atom().map(Ok).unwrap_or_else(|| {
            let output = self.new_atom();
            self.gate(gate, output).map(|()| output)
        })
    }
}
