//! `condition → Σ a · x ≠ rhs`, which has something to do only when at most one variable is open.

use crate::constraints::refute;
use crate::kernel::{
    Atom, Conflict, Cost, Explanation, Propagator, Signed, State, Status, Store, Subscriptions,
};

/// The coefficients are not zero.
pub struct LinearNe {
    pub condition: Atom,
    pub terms: Vec<(i128, Signed)>,
    pub rhs: i128,
}

impl Propagator for LinearNe {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.atom(self.condition);
        self.terms.iter().for_each(|&(_, x)| on.fixed(x.var()));
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        if store.is_false(self.condition) {
            return Ok(Status::Subsumed);
        }
        // Open terms move to the front, where the next run finds them at once.
        let (mut open, mut rest) = (0, self.rhs);
        for i in 0..self.terms.len() {
            let (a, x) = self.terms[i];
            if store.is_fixed(x) {
                rest -= a * i128::from(store.min(x));
                continue;
            }
            self.terms.swap(open, i);
            open += 1;
            if open == 2 {
                return Ok(Status::Fixpoint);
            }
        }
        if open == 0 {
            return if rest == 0 { refute(store, self.condition) } else { Ok(Status::Subsumed) };
        }
        let (a, x) = self.terms[0];
        match i64::try_from(rest / a) {
            Ok(value) if i128::from(value) * a == rest && store.contains(x, value) => {
                if !store.is_true(self.condition) {
                    return Ok(Status::Fixpoint);
                }
                store.set(x.differs(value)).map(|()| Status::Subsumed)
            }
            _ => Ok(Status::Subsumed),
        }
    }

    fn explain(&self, why: &mut Explanation, _: u32) {
        why.push(self.condition);
        self.terms.iter().for_each(|&(_, x)| why.push(x.equals(why.min(x))));
    }

    fn cost(&self) -> Cost {
        if self.terms.len() <= 3 { Cost::Constant } else { Cost::Linear }
    }
}
