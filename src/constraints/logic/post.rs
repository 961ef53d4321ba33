//! Boolean connectives and membership in a constant set, as clauses.

use super::Parity;
use crate::constraints::{Posted, Poster, Reification};
use crate::kernel::{Atom, State};
use crate::model::IntSet;
use crate::views::{IntVar, View};

/// A range with up to this many values left is excluded value by value, a fuller one by its ends.
const BY_VALUE: u64 = 64;
/// But no more values than this for one set.
const MOST_VALUES: u64 = 4096;

impl Poster {
    /// Some atom is true.
    pub fn any(&mut self, atoms: &[Atom], reified: Reification) -> Posted {
        self.clause(atoms.iter().copied().chain([!reified.if_true]))?;
        if reified.if_false == Atom::FALSE {
            return Ok(());
        }
        atoms.iter().try_for_each(|&atom| self.clause([!reified.if_false, !atom]))
    }

    /// An atom that is true when all of these are.
    pub fn conjunction(&mut self, atoms: &[Atom]) -> Posted<Atom> {
        let open = atoms.iter().map(|&atom| !self.settled(atom)).filter(|&atom| atom != Atom::FALSE);
        match &open.collect::<Vec<_>>()[..] {
            [] => Ok(Atom::TRUE),
            &[exception] => Ok(!exception),
            exceptions if exceptions.contains(&Atom::TRUE) => Ok(Atom::FALSE),
            exceptions => {
                let all = self.new_atom();
                self.any(exceptions, Reification::iff(!all)).map(|()| all)
            }
        }
    }

    /// An odd number of atoms are true.
    pub fn odd(&mut self, mut atoms: Vec<Atom>, reified: Reification) -> Posted {
        if let [a, b] = atoms[..] {
            let Reification { if_true, if_false } = reified;
            let clauses = [[!if_true, a, b], [!if_true, !a, !b], [!if_false, a, !b], [!if_false, !a, b]];
            return clauses.into_iter().try_for_each(|clause| self.clause(clause));
        }
        let truth = self.truth_of(reified)?;
        atoms.push(!truth);
        self.post_with(|store| Parity::new(store, atoms.into()))
    }

    /// An atom for the caller to make equivalent to the relation, with what `reified` says of it.
    pub fn truth_of(&mut self, reified: Reification) -> Posted<Atom> {
        if reified.if_false == !reified.if_true {
            return Ok(reified.if_true);
        }
        let truth = self.new_atom();
        self.any(&[truth], reified)?;
        Ok(truth)
    }

    pub fn member(&mut self, x: IntVar, set: &IntSet, reified: Reification) -> Posted {
        let bounds = x.bounds(self.store());
        let inside = set.intersection(&IntSet::range(bounds.min, bounds.max));
        let Some((min, max)) = inside.bounds() else { return self.require(!reified.if_true) };
        let outside =
            IntSet::from_ranges(inside.gaps().chain([(bounds.min, min - 1), (max + 1, bounds.max)]));
        self.exclude(reified.if_true, x, &outside)?;
        self.exclude(reified.if_false, x, &inside)?;
        // Losing every value on one side settles the condition too.
        for (condition, values) in [(reified.if_true, &inside), (reified.if_false, &outside)] {
            if self.store().truth(condition).is_none() && values.len() <= BY_VALUE {
                self.clause(values.iter().map(|value| x.equals(value)).chain([!condition]))?;
            }
        }
        Ok(())
    }

    /// The one atom that says `x ∈ set`, if there is one.
    pub fn member_atom(&self, x: IntVar, set: &IntSet) -> Option<Atom> {
        let bounds = x.bounds(self.store());
        let atom = match *set.intersection(&IntSet::range(bounds.min, bounds.max)).ranges() {
            [] => Atom::FALSE,
            [(min, max)] if min == bounds.min => x.at_most(max),
            [(min, max)] if max == bounds.max => x.at_least(min),
            [(min, max)] if min == max => x.equals(min),
            _ => return None,
        };
        Some(self.settled(atom))
    }

    /// `condition → x ∉ values`.
    pub fn exclude(&mut self, condition: Atom, x: IntVar, values: &IntSet) -> Posted {
        if self.store().is_false(condition) {
            return Ok(());
        }
        let mut allowance = MOST_VALUES;
        for &(min, max) in values.ranges() {
            let bounds = x.bounds(self.store());
            // A hole is cheaper than a clause, so more of them are made.
            let most =
                if self.store().is_true(condition) { allowance } else { BY_VALUE.min(allowance) }.max(1);
            let is_inside = bounds.min < min && max < bounds.max;
            let next =
                |from: i64| x.next_value(self.store(), from).filter(|&value| is_inside && value <= max);
            let present: Vec<i64> =
                std::iter::successors(next(min), |value| next(value + 1)).take(most as usize + 1).collect();
            allowance = allowance.saturating_sub(present.len() as u64);
            if is_inside && present.len() as u64 <= most {
                present.into_iter().try_for_each(|value| self.clause([!condition, x.differs(value)]))?;
            } else {
                self.clause([!condition, x.at_most(min - 1), x.at_least(max + 1)])?;
            }
        }
        Ok(())
    }
}
