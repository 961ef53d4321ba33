//! `condition → Σ a · x ≤ max` in 128 bits, for sums that could overflow 64.

use crate::constraints::refute;
use crate::kernel::{
    Atom, Conflict, Cost, Explanation, Inequality, Propagator, Signed, State, Status, Store, Subscriptions,
    Update,
};

/// The coefficients are positive.
pub struct WideLinear {
    pub condition: Atom,
    pub terms: Vec<(i128, Signed)>,
    pub max: i128,
}

impl WideLinear {
    pub(super) fn slack(&self, state: &impl State) -> i128 {
        self.terms.iter().fold(self.max, |slack, &(a, x)| slack - a * i128::from(state.min(x)))
    }

    /// Keeps a term from rising by more than the slack.
    pub(super) fn confine(store: &mut Store, (a, x): (i128, Signed), slack: i128) -> Update {
        let min = i128::from(store.min(x));
        let is_too_wide = a.saturating_mul(i128::from(store.max(x)) - min) > slack;
        if is_too_wide { store.set(x.at_most((min + slack / a) as i64)) } else { Ok(()) }
    }
}

impl Propagator for WideLinear {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.atom(self.condition);
        self.terms.iter().for_each(|&(_, x)| on.min(x));
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let slack = self.slack(store);
        if slack < 0 {
            return refute(store, self.condition);
        }
        if store.is_true(self.condition) {
            self.terms.iter().try_for_each(|&term| Self::confine(store, term, slack))?;
        }
        Ok(Status::Unsure)
    }

    fn explain(&self, why: &mut Explanation, _: u32) {
        why.push(self.condition);
        let mut surplus = -self.slack(why) - 1;
        for &(a, x) in &self.terms {
            let min = i128::from(why.min(x));
            let spared = (surplus / a).min(min - i128::from(why.given(|given| given.min(x))));
            surplus -= a * spared;
            why.push(x.at_least((min - spared) as i64));
        }
    }

    fn cost(&self) -> Cost {
        if self.terms.len() <= 3 { Cost::Constant } else { Cost::Linear }
    }

    fn inequality(&self, _: &Store, _: Signed) -> Option<Inequality> {
        Some(Inequality::new(self.condition, self.terms.clone(), self.max))
    }
}
