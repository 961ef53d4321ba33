//! `result = array[index - first]` over floats: the index by value, the rest by bounds.

use super::{Interval, bounds, confine, push_bounds};
use crate::floats::FloatVar;
use crate::kernel::{Conflict, Cost, Explanation, Propagator, Status, Store, Subscriptions};
use crate::views::IntVar;

/// The index is already within the array.
pub struct FloatElement {
    pub index: IntVar,
    pub first: i64,
    pub array: Box<[FloatVar]>,
    pub result: FloatVar,
}

/// The token of an inference from all items that are left. Any other is a position in the array.
const ALL_LEFT: u32 = u32::MAX;

impl FloatElement {
    fn items(&self) -> impl Iterator<Item = (i64, FloatVar)> {
        (self.first..).zip(self.array.iter().copied())
    }
}

impl Propagator for FloatElement {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.domain(self.index.var());
        self.array.iter().chain([&self.result]).flat_map(|&x| [x, -x]).for_each(|x| x.subscribe_min(on));
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let result = bounds(self.result, store).widened();
        let mut hull = Interval::EMPTY;
        for (at, item) in self.items() {
            if self.index.contains(store, at) {
                let item = bounds(item, store).widened();
                if item.meet(result).is_empty() {
                    store.because_of((at - self.first) as u32);
                    store.set(self.index.differs(at))?;
                } else {
                    hull = hull.hull(item);
                }
            }
        }
        store.because_of(ALL_LEFT);
        confine(store, self.result, hull)?;
        if let Some(at) = self.index.value(store) {
            store.because_of((at - self.first) as u32);
            confine(store, self.array[(at - self.first) as usize], result)?;
        }
        Ok(Status::Unsure)
    }

    fn explain(&self, why: &mut Explanation, token: u32) {
        if token != ALL_LEFT {
            why.push(self.index.equals(self.first + i64::from(token)));
            push_bounds(why, self.array[token as usize]);
            return push_bounds(why, self.result);
        }
        for (at, item) in self.items() {
            if self.index.contains(why, at) {
                push_bounds(why, item);
            } else {
                why.push(self.index.differs(at));
            }
        }
        push_bounds(why, self.result);
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }
}
