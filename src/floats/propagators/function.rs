//! `result = f(args)` on boxes.

use smallvec::SmallVec;

use super::{Interval, bounds, confine, enclosure, push_bounds};
use crate::floats::FloatVar;
use crate::kernel::{Conflict, Cost, Explanation, Propagator, Status, Store, Subscriptions};
use crate::model::FloatFunction;

pub struct FloatEquals {
    pub function: FloatFunction,
    pub args: Box<[FloatVar]>,
    pub result: FloatVar,
}

impl FloatEquals {
    fn vars(&self) -> impl Iterator<Item = FloatVar> {
        self.args.iter().copied().chain([self.result])
    }
}

impl Propagator for FloatEquals {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.vars().flat_map(|x| [x, -x]).for_each(|x| x.subscribe_min(on));
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let mut boxes: SmallVec<[Interval; 4]> = self.args.iter().map(|&x| bounds(x, store)).collect();
        let mut result = bounds(self.result, store);
        enclosure::narrow(self.function, &mut boxes, &mut result);
        confine(store, self.result, result)?;
        self.args.iter().zip(boxes).try_for_each(|(&x, to)| confine(store, x, to))?;
        Ok(Status::Unsure)
    }

    fn explain(&self, why: &mut Explanation, _: u32) {
        self.vars().for_each(|x| push_bounds(why, x));
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }
}
