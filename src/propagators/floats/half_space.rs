//! `condition → Σ a · x ≤ rhs`, or `< rhs`, over floats.
//!
//! Each term and the right side are skewed by a small share of their magnitude. That rounds outwards, and
//! settles who owns a tie.

use super::interval::SLOP;
use super::raise;
use crate::kernel::{Atom, Conflict, Cost, Explanation, Propagator, State, Status, Store, Subscriptions};
use crate::propagators::refute;
use crate::views::FloatVar;

/// Two sides are equal if they differ by less than this share of the magnitude of their terms.
pub const TIE: f64 = 1e-13;

/// What becomes of the points near the boundary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    /// `≤`, up to rounding.
    Closed,
    /// `<`: a tie does not count.
    Open,
    /// `≤`, with all the ties that the opposite open half space leaves out.
    Complement,
}

pub struct HalfSpace {
    condition: Atom,
    /// The coefficients are positive.
    terms: Box<[(f64, FloatVar)]>,
    /// Skewed.
    rhs: f64,
    /// Positive only if the edge is open.
    skew: f64,
}

impl HalfSpace {
    /// No coefficient is zero. A variable may occur twice.
    pub fn new(condition: Atom, terms: impl Iterator<Item = (f64, FloatVar)>, edge: Edge, rhs: f64) -> Self {
        let terms: Box<[_]> = terms.map(|(a, x)| if a < 0.0 { (-a, -x) } else { (a, x) }).collect();
        let rounding = SLOP + 2.0 * terms.len() as f64 * f64::EPSILON;
        let skew = match edge {
            Edge::Closed => -rounding,
            Edge::Open => TIE,
            Edge::Complement => -TIE - 2.0 * rounding,
        };
        Self { condition, terms, rhs: rhs - skew * rhs.abs(), skew }
    }

    fn is_open(&self) -> bool {
        self.skew > 0.0
    }

    /// The skewed minimum of a term. It is never so large that a sum overflows upwards.
    #[inline]
    fn least(&self, (a, x): (f64, FloatVar), state: &impl State) -> f64 {
        let least = (a * x.min(state)).min(1e290);
        least * (1.0 + self.skew * least.signum())
    }

    /// Keeps a term within `room`.
    fn limit(&self, store: &mut Store, (a, x): (f64, FloatVar), room: f64) -> Result<(), Conflict> {
        let max = room * (1.0 - self.skew * room.signum()) / a;
        match x {
            _ if !max.is_finite() => Ok(()),
            // No share of zero is a margin, but its cell holds nothing else.
            FloatVar::Int(_) | FloatVar::Ordinal(_) if self.is_open() && room == 0.0 => {
                store.set(!x.at_least(0.0))
            }
            FloatVar::Constant(_) => Ok(()),
            _ if self.terms.len() == 1 => store.set(x.at_most(max)),
            _ => raise(store, -x, -max),
        }
    }
}

impl Propagator for HalfSpace {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.atom(self.condition);
        self.terms.iter().for_each(|term| term.1.subscribe_min(on));
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        if store.is_false(self.condition) {
            return Ok(Status::Subsumed);
        }
        // The lowest term is kept out of the sum: it may be infinite, or drown the others.
        let (mut lowest, mut at, mut others) = (0.0, None, 0.0);
        for (i, &term) in self.terms.iter().enumerate() {
            let mut least = self.least(term, store);
            if at.is_none() || least < lowest {
                (least, lowest, at) = (lowest, least, Some(i));
            }
            others += least;
        }
        let slack = self.rhs - others - lowest;
        if slack < 0.0 || (slack == 0.0 && self.is_open()) {
            return refute(store, self.condition);
        }
        if store.is_true(self.condition) {
            for (i, &term) in self.terms.iter().enumerate() {
                let room = if at == Some(i) {
                    self.rhs - others
                } else {
                    // Its own share of the sum's error is not covered by a skew that cancels. If its
                    // minimum has risen meanwhile, it only gets more room.
                    let least = self.least(term, store);
                    let error = if self.is_open() { 0.0 } else { -self.skew * least.abs() };
                    slack + least + error
                };
                self.limit(store, term, room)?;
            }
        }
        Ok(Status::Unsure)
    }

    fn explain(&self, why: &mut Explanation, _: u32) {
        why.push(self.condition);
        let (sum, size) = (self.terms.iter().map(|&term| self.least(term, why)))
            .fold((0.0, 0.0), |(sum, size), least| (sum + least, size + least.abs()));
        // Half of what is surely to spare pays for leaving out the bounds that moved little.
        let mut spare = (sum - self.rhs - 4.0 * self.skew.abs() * size) / 2.0;
        for &term in &self.terms {
            let risen = self.least(term, why) - why.given(|root| self.least(term, root));
            if risen < spare {
                spare -= risen;
            } else {
                why.push(term.1.min_atom(why));
            }
        }
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }
}
