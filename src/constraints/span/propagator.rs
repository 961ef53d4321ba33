//! `condition → x ≥ the least of the candidates that are present`, of which there must be one.

use crate::constraints::refute;
use crate::kernel::{
    Atom, Conflict, Cost, Explanation, Inequality, Propagator, Signed, State, Status, Store, Subscriptions,
};
use crate::views::{IntVar, Side, View};

pub struct AtLeastSome {
    pub condition: Atom,
    pub x: IntVar,
    /// Each with the atom that it is present.
    pub candidates: Box<[(Atom, IntVar)]>,
}

impl AtLeastSome {
    /// The candidates that may be present and at most `x`.
    fn supports<'a>(&'a self, store: &'a Store) -> impl Iterator<Item = (Atom, IntVar)> + 'a {
        let max = self.x.max(store);
        self.candidates
            .iter()
            .copied()
            .filter(move |&(present, y)| !store.is_false(present) && y.min(store) <= max)
    }

    /// The atoms that rule out all candidates but the supports, and the condition.
    fn exclusions(&self, state: &impl State) -> Vec<Atom> {
        let max = self.x.max(state);
        let (mut atoms, mut uses_max) = (vec![self.condition], false);
        for &(present, y) in &self.candidates {
            if state.is_false(present) {
                atoms.push(!present);
            } else if y.min(state) > max {
                atoms.push(y.at_least(max + 1));
                uses_max = true;
            }
        }
        atoms.extend(uses_max.then(|| self.x.at_most(max)));
        atoms
    }
}

impl Propagator for AtLeastSome {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.atom(self.condition);
        self.x.watch(on, Side::Max);
        for &(present, y) in &self.candidates {
            on.atom(!present);
            y.watch(on, Side::Min);
        }
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        if store.is_false(self.condition) {
            return Ok(Status::Subsumed);
        }
        let mut count = 0;
        let least = self.supports(store).inspect(|_| count += 1).min_by_key(|(_, y)| y.min(store));
        let Some((present, y)) = least else { return refute(store, self.condition) };
        if store.is_true(self.condition) {
            self.x.set_min(store, y.min(store))?;
            if count == 1 {
                store.set(present)?;
                y.set_max(store, self.x.max(store))?;
            }
        }
        Ok(Status::Unsure)
    }

    fn explain(&self, why: &mut Explanation, _: u32) {
        self.exclusions(why).into_iter().for_each(|atom| why.push(atom));
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }

    fn inequality(&self, store: &Store, _: Signed) -> Option<Inequality> {
        let mut supports = self.supports(store);
        let (Some((_, y)), None) = (supports.next(), supports.next()) else { return None };
        let mut row = Inequality { conditions: self.exclusions(store), ..Inequality::default() };
        y.linearize(store, 1, &mut row)?;
        self.x.linearize(store, -1, &mut row)?;
        Some(row)
    }
}
