//! Posts `arg_max`, and `arg_min` as that of the negated array.

use super::ArgMax;
use super::propagator::ArgMaxPropagator;
use crate::constraints::{Context, Halt, Post, Posted, Poster, Reification};
use crate::model::Strength;
use crate::views::IntVar;

impl Post for ArgMax {
    fn post(&self, cx: &mut dyn Context, _: Reification, _: Strength) -> Posted {
        let array = cx.ints(&self.array).into_iter().map(|x| if self.greatest { x } else { -x }).collect();
        let index = cx.int(self.index);
        cx.arg_max(array, self.first, index)
    }
}

impl Poster {
    fn arg_max(&mut self, array: Box<[IntVar]>, first: i64, index: IntVar) -> Posted {
        let Some(from_zero) = index.plus(-first) else {
            return Err(Halt::Refused("the array's indices are beyond ±2^58"));
        };
        self.confine(index, first, first + array.len() as i64 - 1)?;
        self.post_with(|store| ArgMaxPropagator::new(store, array, from_zero))
    }
}
