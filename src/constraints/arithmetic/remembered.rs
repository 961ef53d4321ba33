//! Holds a cached view to the bounds that it remembers.

use crate::kernel::{Conflict, Cost, Propagator, Status, Store, Subscriptions};
use crate::views::{Cached, Dynamic, Side, View};

pub struct Remembered(pub Cached<Dynamic>);

impl Propagator for Remembered {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.0.watch(on, Side::Both);
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let (view, remembered) = (&self.0.view, self.0.remembered(store));
        let computed = view.bounds(store);
        if !computed.overlaps(remembered) {
            return store.fail();
        }
        if remembered.min > computed.min {
            view.set_min(store, remembered.min)?;
        }
        if remembered.max < computed.max {
            view.set_max(store, remembered.max)?;
        }
        Ok(Status::Unsure)
    }

    fn cost(&self) -> Cost {
        Cost::Constant
    }
}
