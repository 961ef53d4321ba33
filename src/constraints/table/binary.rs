//! A table on two variables whose values fit a word each, domain consistent, by bitwise arc consistency
//! (Lecoutre and Vion 2008). It has no state to trail.

use std::sync::Arc;

use super::{is_single, narrow, ones};
use crate::kernel::{Conflict, Cost, Explanation, Propagator, Status, Store, Subscriptions};
use crate::views::{IntVar, View};

/// By side: its least value, and for each value from there on, the partners that it has on the other side.
pub struct Matrix([(i64, Box<[u64]>); 2]);

impl Matrix {
    /// None if there is no pair, or if the values of a side span more than a word.
    pub fn new(pairs: &[i64]) -> Option<Self> {
        let blank = |side: usize| {
            let values = || pairs.iter().copied().skip(side).step_by(2);
            let (min, max) = (values().min()?, values().max()?);
            (max.abs_diff(min) < 64).then(|| (min, vec![0; (max - min + 1) as usize].into_boxed_slice()))
        };
        let mut sides = [blank(0)?, blank(1)?];
        for pair in pairs.chunks(2) {
            let (i, j) = ((pair[0] - sides[0].0) as usize, (pair[1] - sides[1].0) as usize);
            sides[0].1[i] |= 1 << j;
            sides[1].1[j] |= 1 << i;
        }
        Some(Self(sides))
    }
}

/// The variables are distinct, and lie between the least and the greatest value of their sides.
pub struct BinaryTable {
    pub vars: [IntVar; 2],
    pub matrix: Arc<Matrix>,
}

impl Propagator for BinaryTable {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.vars.iter().for_each(|x| on.domain(x.var()));
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let sides = &self.matrix.0;
        let had = [self.vars[0].window(store, sides[0].0), self.vars[1].window(store, sides[1].0)];
        let few = usize::from(had[1].count_ones() < had[0].count_ones());
        let (many, mut kept, mut partners) = (1 - few, 0, 0);
        for i in ones(had[few]) {
            let row = sides[few].1[i] & had[many];
            kept |= u64::from(row != 0) << i;
            partners |= row;
        }
        if kept == 0 {
            return store.fail();
        }
        narrow(store, self.vars[few], sides[few].0, had[few], kept)?;
        narrow(store, self.vars[many], sides[many].0, had[many], partners)?;
        Ok(if is_single(kept) || is_single(partners) { Status::Subsumed } else { Status::Fixpoint })
    }

    /// The partners of the values on the narrower side are all gone.
    fn explain(&self, why: &mut Explanation, _: u32) {
        let side = (self.vars.iter().position(|x| x.var() == why.conclusion().var())).unwrap_or_else(|| {
            usize::from(self.vars[1].bounds(why).width() < self.vars[0].bounds(why).width())
        });
        let (x, y, (first, rows)) = (self.vars[side], self.vars[1 - side], &self.matrix.0[side]);
        let values = (x.min(why)..=x.max(why)).filter(|&value| x.contains(why, value));
        let partners = values.fold(0, |partners, value| partners | rows[(value - first) as usize]);
        why.push_domain(x.var());
        ones(partners).for_each(|j| why.push(y.differs(self.matrix.0[1 - side].0 + j as i64)));
    }

    fn cost(&self) -> Cost {
        Cost::Constant
    }
}
