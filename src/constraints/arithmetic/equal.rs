//! A variable equals, or differs from, a view: how every arithmetic function is posted.

use crate::constraints::refute;
use crate::kernel::{
    Atom, Conflict, Cost, Explanation, Inequality, Propagator, Signed, State, Status, Store, Subscriptions,
};
use crate::views::{IntVar, Side, View, explain_gap};

/// `condition → function = result`, on bounds. The condition must imply that the function is defined.
pub struct Equal<V> {
    pub condition: Atom,
    pub function: V,
    pub result: IntVar,
    pub cost: Cost,
}

impl<V: View> Propagator for Equal<V> {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.atom(self.condition);
        self.function.watch(on, Side::Both);
        self.result.watch(on, Side::Both);
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let (image, before) = (self.function.bounds(store), self.result.bounds(store));
        if !image.overlaps(before) {
            return refute(store, self.condition);
        }
        if !store.is_true(self.condition) {
            return Ok(Status::Fixpoint);
        }
        self.result.set_min(store, image.min)?;
        self.result.set_max(store, image.max)?;
        let result = self.result.bounds(store);
        // The result may be an operand too.
        if result == image && (result == before || self.function.bounds(store) == image) {
            return Ok(if image.value().is_some() { Status::Subsumed } else { Status::Fixpoint });
        }
        if result.min > image.min {
            self.function.set_min(store, result.min)?;
        }
        if result.max < image.max {
            self.function.set_max(store, result.max)?;
        }
        Ok(Status::Unsure)
    }

    fn explain(&self, why: &mut Explanation, _: u32) {
        why.push(self.condition);
        if self.function.min(why) > self.result.max(why) {
            explain_gap(why, &self.function, &self.result);
        } else {
            explain_gap(why, &self.result, &self.function);
        }
    }

    fn cost(&self) -> Cost {
        self.cost
    }

    fn inequality(&self, store: &Store, raised: Signed) -> Option<Inequality> {
        let halves = [1, -1].into_iter().filter_map(|sign| {
            let mut row = Inequality { conditions: vec![self.condition], ..Inequality::default() };
            match self.function.operand_below(-raised) {
                Some(operand) if sign == 1 => operand.linearize(store, sign, &mut row)?,
                _ => self.function.linearize(store, sign, &mut row)?,
            }
            self.result.linearize(store, -sign, &mut row)?;
            Some(row)
        });
        halves.into_iter().find(|row| row.raises(raised))
    }
}

/// `condition → function ≠ result`. The condition must imply that the function is defined.
pub struct Unequal<V> {
    pub condition: Atom,
    pub function: V,
    pub result: IntVar,
}

impl<V: View> Propagator for Unequal<V> {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.atom(self.condition);
        on.fixed(self.result.var());
        self.function.watch(on, Side::Both);
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let Some(value) = self.function.bounds(store).value() else { return Ok(Status::Fixpoint) };
        if self.result.value(store) == Some(value) {
            refute(store, self.condition)
        } else if store.is_true(self.condition) {
            self.result.remove(store, value).map(|()| Status::Subsumed)
        } else {
            Ok(Status::Fixpoint)
        }
    }

    fn explain(&self, why: &mut Explanation, _: u32) {
        let value = self.result.min(why);
        why.push(self.condition);
        why.push(self.result.equals(value));
        self.function.explain_min(why, value);
        self.function.explain_max(why, value);
    }

    fn cost(&self) -> Cost {
        Cost::Constant
    }
}
