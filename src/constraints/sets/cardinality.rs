//! Cardinalities: of a set, and of the result of an operation that has no atoms of its own.

use std::rc::Rc;

use super::layout::{Members, align, is_constant, size, spans};
use super::relations::Gate;
use super::{Mirror, OverlapAtLeast, OverlapAtMost, Sets, Tracker};
use crate::constraints::{Context, Posted, Poster, Reification};
use crate::kernel::{Atom, State};
use crate::model::{Comparison, SetId, SetOperator, VarId};
use crate::views::{IntVar, View};

/// The most atoms that a model gets for the elements of results that it only counts.
const NAMED_PAIRS: usize = 200_000;

/// `open + base`. A constant set can be too large for the offset of a variable.
#[derive(Clone, Copy)]
pub struct Count {
    pub open: IntVar,
    pub base: i128,
}

impl From<IntVar> for Count {
    fn from(open: IntVar) -> Self {
        Self { open, base: 0 }
    }
}

impl Count {
    /// `sign · self + offset`.
    fn map(self, sign: bool, offset: i128) -> Self {
        if sign {
            Self { open: self.open, base: offset + self.base }
        } else {
            Self { open: -self.open, base: offset - self.base }
        }
    }

    pub fn as_var(self) -> Option<IntVar> {
        self.open
            .plus(self.base.try_into().ok()?)
            .filter(|x| x.offset().unsigned_abs() <= IntVar::MAX_OFFSET / 4)
    }
}

/// Each row `[a, b, c, d]` says `a·|x| + b·|y| + c·|result| ≤ d·|all that x or y may hold|`.
fn size_rules(operator: SetOperator) -> &'static [[i128; 4]] {
    match operator {
        SetOperator::Intersection => &[[-1, 0, 1, 0], [0, -1, 1, 0], [1, 1, -1, 1]],
        SetOperator::Union => &[[1, 0, -1, 0], [0, 1, -1, 0], [-1, -1, 1, 0]],
        SetOperator::Difference => &[[-1, 0, 1, 0], [1, -1, -1, 0], [0, 1, 1, 1]],
        SetOperator::SymmetricDifference => &[[-1, -1, 1, 0], [1, -1, -1, 0], [-1, 1, -1, 0], [1, 1, 1, 2]],
    }
}

impl dyn Context + '_ {
    pub(super) fn has_cardinality(&mut self, set: SetId, n: VarId, reified: Reification) -> Posted {
        if self.sets.uses[set.index()].is_implicit {
            // It is posted with the operation.
            return Ok(());
        }
        let terms = [(1, self.cardinality(set)?), (-1, self.int(n).into())];
        self.relate_counts(&terms, Comparison::Eq, 0, reified)
    }

    pub(super) fn cardinality(&mut self, set: SetId) -> Posted<Count> {
        if let Some(known) = self.sets.cardinalities[set.index()] {
            return Ok(known);
        }
        let members = self.members(set);
        let base: i128 =
            members.parts().iter().filter(|part| part.1 == Atom::TRUE).map(|part| size(part.0)).sum();
        let stated =
            self.sets.uses[set.index()].cardinality.map(|n| Count { open: self.int(n), base: -base });
        let open = self.count_true(members.open().map(|(_, atom)| atom).collect(), stated)?;
        Ok(*self.sets.cardinalities[set.index()].insert(Count { open, base }))
    }

    /// How many of the atoms are true. If `equal` is known to be that number, it may be used for it.
    fn count_true(&mut self, atoms: Box<[Atom]>, equal: Option<Count>) -> Posted<IntVar> {
        let len = atoms.len() as i64;
        if let Some(&known) = self.sets.counts.get(&atoms) {
            return Ok(known);
        }
        if let Some(&others) = self.sets.counts.get(&atoms.iter().map(|&atom| !atom).collect::<Box<_>>()) {
            return Ok(self.shifted(-others, len));
        }
        let count = equal.and_then(Count::as_var).unwrap_or_else(|| self.new_int(0, len));
        self.confine(count, 0, len)?;
        let terms: Vec<_> =
            atoms.iter().map(|&atom| (1, self.indicator(atom))).chain([(-1, count)]).collect();
        self.linear(terms, Comparison::Eq, 0, Reification::ALWAYS)?;
        self.sets.counts.insert(atoms, count);
        Ok(count)
    }

    fn relate_counts(
        &mut self,
        terms: &[(i128, Count)],
        comparison: Comparison,
        rhs: i128,
        reified: Reification,
    ) -> Posted {
        let rhs = rhs - terms.iter().map(|(a, count)| a * count.base).sum::<i128>();
        self.linear(terms.iter().map(|&(a, count)| (a, count.open)), comparison, rhs, reified)
    }

    /// `condition → Σ a·|set| ⋈ rhs`, which follows from other constraints, if the sets are worth counting.
    pub(super) fn implied_by_sizes(
        &mut self,
        condition: Atom,
        terms: &[(i128, SetId)],
        comparison: Comparison,
        rhs: i128,
    ) -> Posted {
        if self.store().is_false(condition)
            || !terms.iter().all(|term| self.sets.uses[term.1.index()].is_counted)
        {
            return Ok(());
        }
        let terms =
            terms.iter().map(|&(a, set)| Ok((a, self.cardinality(set)?))).collect::<Posted<Vec<_>>>()?;
        self.relate_counts(&terms, comparison, rhs, Reification { if_true: condition, if_false: Atom::FALSE })
    }

    /// What the operands' cardinalities say of a result whose own lies between `least` and `most`.
    pub(super) fn operation_sizes(
        &mut self,
        operator: SetOperator,
        x: SetId,
        y: SetId,
        [least, most]: [Count; 2],
    ) -> Posted {
        let all: i128 = spans(&[self.members(x), self.members(y)]).into_iter().map(size).sum();
        let (x, y) = (self.cardinality(x)?, self.cardinality(y)?);
        size_rules(operator).iter().try_for_each(|&[a, b, c, d]| {
            let terms = [(a, x), (b, y), (c, if c > 0 { least } else { most })];
            self.relate_counts(&terms, Comparison::Le, d * all, Reification::ALWAYS)
        })
    }

    /// Constrains the cardinality of a result that has no atoms.
    pub(super) fn implicit_operation(&mut self, operator: SetOperator, [x, y, result]: [SetId; 3]) -> Posted {
        let (a, b) = (self.members(x), self.members(y));
        // The result has `base` elements, and one more or one fewer for each pair that holds.
        let (mut pairs, mut base, mut sign) = (Vec::new(), 0, true);
        for (span, [a, b, allowed]) in align([&a, &b, &Members::constant(&self.model()[result].universe)]) {
            let gate = Gate::of(operator, a, b);
            if allowed == Atom::FALSE {
                self.gate(gate, Atom::FALSE)?;
            }
            if is_constant(a) && is_constant(b) {
                base += i128::from(gate.holds(self.store())) * size(span);
            } else if let Gate::Both(pair, counts) = gate {
                pairs.push(pair);
                (base, sign) = (base + i128::from(!counts), counts);
            }
        }
        let in_pairs = |count: Count| count.map(true, -base).map(sign, 0);
        let n = self.sets.uses[result.index()].cardinality.expect("an implicit set has a cardinality");
        let mut range = [Count::from(self.int(n)); 2];
        if let Some(atoms) = as_atoms(&pairs) {
            let count = self.count_true(atoms, Some(in_pairs(range[0])))?;
            self.relate_counts(
                &[(1, count.into()), (-1, in_pairs(range[0]))],
                Comparison::Eq,
                0,
                Reification::ALWAYS,
            )?;
        } else {
            range = self.loosened(result, n)?;
            let [least, most] = if sign { range } else { [range[1], range[0]] }.map(in_pairs);
            self.count_pairs(&pairs, least, most)?;
        }
        if [x, y].iter().all(|set| self.sets.uses[set.index()].is_counted) {
            self.operation_sizes(operator, x, y, range)?;
        }
        Ok(())
    }

    /// What must bound the cardinality `n` of an implicit set from below, and from above. If nobody sees
    /// `n`, and no other constraint objects to its rising, the true count may exceed it; and likewise below.
    fn loosened(&mut self, set: SetId, n: VarId) -> Posted<[Count; 2]> {
        let var = self.int(n);
        let bounds = var.bounds(self.store());
        let [may_fall, may_rise] = if bounds.min == bounds.max { [false; 2] } else { self.leeway(n) };
        if may_fall || may_rise {
            self.sets.loosely_counted.push(set);
        }
        if may_fall && may_rise {
            // Nothing is left for the search to decide.
            self.require(var.at_most(bounds.min))?;
        }
        let least = if may_fall { self.constant(bounds.min) } else { var };
        let most = if may_rise { self.constant(bounds.max) } else { var };
        Ok([least.into(), most.into()])
    }

    /// The number of pairs that hold lies between `least` and `most`.
    fn count_pairs(&mut self, pairs: &[[Atom; 2]], least: Count, most: Count) -> Posted {
        let len = pairs.len() as i64;
        let (least, most) = (self.clamped(least, len, -1)?, self.clamped(most, len, 1)?);
        if self.store().is_learning()
            && least.max(self.store()) == 1
            && self.sets.named_pairs + pairs.len() <= NAMED_PAIRS
        {
            // Nogoods about the one element that is needed are far shorter if they can name it.
            self.sets.named_pairs += pairs.len();
            let atoms =
                pairs.iter().map(|&pair| self.gate_atom(Gate::Both(pair, true))).collect::<Posted<_>>()?;
            let count = self.count_true(atoms, (least == most).then_some(least.into()))?;
            self.linear([(1, least), (-1, count)], Comparison::Le, 0, Reification::ALWAYS)?;
            return self.linear([(1, count), (-1, most)], Comparison::Le, 0, Reification::ALWAYS);
        }
        let [x, y] = self.mirrors(pairs)?;
        if least.max(self.store()) > 0 {
            self.post(OverlapAtLeast { x: x.clone(), y: y.clone(), bound: least })?;
        }
        if most.min(self.store()) < len {
            self.post(OverlapAtMost { x, y, bound: most })?;
        }
        Ok(())
    }

    /// A variable for an upper bound (`side` 1) or a lower bound (`side` -1) on a number within `0..=len`.
    fn clamped(&mut self, bound: Count, len: i64, side: i128) -> Posted<IntVar> {
        bound.as_var().map(Ok).unwrap_or_else(|| {
            let tighter = self.new_int(0, len);
            self.relate_counts(
                &[(side, tighter.into()), (-side, bound)],
                Comparison::Le,
                0,
                Reification::ALWAYS,
            )?;
            Ok(tighter)
        })
    }

    /// `condition →` both atoms of some pair hold.
    pub(super) fn some_pair(&mut self, condition: Atom, pairs: Vec<[Atom; 2]>) -> Posted {
        if self.store().is_false(condition) {
            return Ok(());
        }
        if let Some(atoms) = as_atoms(&pairs) {
            return self.clause(atoms.into_iter().chain([!condition]));
        }
        let [x, y] = self.mirrors(&pairs)?;
        self.post(OverlapAtLeast { x, y, bound: condition })
    }

    fn mirrors(&mut self, pairs: &[[Atom; 2]]) -> Posted<[Mirror; 2]> {
        let [x, y] = [0, 1].map(|side| pairs.iter().map(|pair| pair[side]).collect());
        Ok([self.mirror(x)?, self.mirror(y)?])
    }

    /// A set and its complement share one mirror.
    fn mirror(&mut self, atoms: Rc<[Atom]>) -> Posted<Mirror> {
        if atoms[0] > !atoms[0] {
            return Ok(!self.mirror(atoms.iter().map(|&atom| !atom).collect())?);
        }
        if let Some(known) = self.sets.mirrors.get(&atoms) {
            return Ok(known.clone());
        }
        let Poster { engine, sets: Sets { mirrors, .. }, .. } = &mut **self;
        engine.post(|store| {
            let mirror = Mirror::new(store, atoms.clone());
            mirrors.insert(atoms.clone(), mirror.clone());
            Tracker(mirror)
        })?;
        Ok(self.sets.mirrors[&atoms].clone())
    }
}

/// The atoms of the pairs that can hold, if each of them comes down to one.
fn as_atoms(pairs: &[[Atom; 2]]) -> Option<Box<[Atom]>> {
    pairs
        .iter()
        .map(|&pair| Gate::Both(pair, true).as_atom())
        .filter(|&atom| atom != Some(Atom::FALSE))
        .collect()
}
