//! `condition → Σ a · x ≤ rhs`, or `< rhs`, over floats.
//!
//! A term of exact numbers counts as it is. Any other is skewed by a small share of its magnitude, which
//! rounds outwards, and settles who owns a tie.

use super::raise;
use super::rounding::{LongSum, TIE, UNTIED, is_exact, product_down, quotient_up, uncertainty};
use crate::constraints::refute;
use crate::floats::FloatVar;
use crate::kernel::{Atom, Conflict, Cost, Explanation, Propagator, State, Status, Store, Subscriptions};

/// Covers a product, its skew, and the reals between a bound and the next double.
const ROUNDING: f64 = 2.0 * f64::EPSILON;
/// No sum of terms within this overflows.
const LARGEST: f64 = 1e290;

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

#[derive(Clone, Copy)]
struct Term {
    /// Positive.
    a: f64,
    x: FloatVar,
    /// The share by which it is lowered when it is not exact.
    slop: f64,
    has_exact_constants: bool,
    /// It is exact whenever its bound is.
    may_be_exact: bool,
}

impl Term {
    fn new(a: f64, x: FloatVar, edge: Edge) -> Self {
        let (a, x) = if a < 0.0 { (-a, -x) } else { (a, x) };
        let doubt = uncertainty(a) + if let FloatVar::Constant(value) = x { uncertainty(value) } else { 0.0 };
        let takes_ties = edge == Edge::Complement;
        Self {
            a,
            x,
            slop: doubt + ROUNDING + if takes_ties { TIE + ROUNDING } else { 0.0 },
            has_exact_constants: doubt == 0.0,
            may_be_exact: doubt == 0.0 && !(takes_ties && matches!(x, FloatVar::Ordinal(_))),
        }
    }

    /// Its skewed minimum, which may be `-∞`.
    #[inline]
    fn least(self, is_open: bool, state: &impl State) -> f64 {
        let min = self.x.min(state);
        let least = (self.a * min).min(LARGEST);
        match least.abs() {
            _ if min == 0.0 => 0.0,
            _ if self.may_be_exact && is_exact(min) => product_down(self.a, min),
            size if size > LARGEST => f64::NEG_INFINITY,
            size if size < 1.0 / LARGEST => -2.0 / LARGEST,
            size if is_open && size < UNTIED => least + TIE * size,
            size => least - self.slop * size,
        }
    }
}

pub struct HalfSpace {
    condition: Atom,
    terms: Box<[Term]>,
    /// The terms' least values, as of the last run.
    leasts: Vec<f64>,
    /// The right side, as a term on the left.
    offset: Term,
    is_open: bool,
}

impl HalfSpace {
    /// No coefficient is zero. A variable may occur twice.
    pub fn new(condition: Atom, terms: impl Iterator<Item = (f64, FloatVar)>, edge: Edge, rhs: f64) -> Self {
        let terms: Box<[Term]> = terms.map(|(a, x)| Term::new(a, x, edge)).collect();
        let mut offset = Term::new(1.0, FloatVar::Constant(-rhs), edge);
        // Beside rounded constants, a whole right side may itself be what rounding left of a sum.
        offset.may_be_exact &= edge == Edge::Open || terms.iter().all(|term| term.has_exact_constants);
        Self { condition, terms, leasts: Vec::new(), offset, is_open: edge == Edge::Open }
    }

    /// Keeps a term within `room`.
    fn limit(&self, store: &mut Store, term: Term, room: f64) -> Result<(), Conflict> {
        let max = match room / term.a {
            _ if room == 0.0 => 0.0,
            max if max.abs() < 1.0 / LARGEST => 1.0 / LARGEST,
            _ if term.may_be_exact => quotient_up(room, term.a),
            max => max + term.slop * max.abs(),
        };
        match term.x {
            _ if !max.is_finite() => Ok(()),
            FloatVar::Constant(_) => Ok(()),
            FloatVar::Int(_) if self.is_open => store.set(!term.x.at_least(max)),
            // The cell of zero holds nothing else.
            _ if self.is_open && max == 0.0 => store.set(!term.x.at_least(0.0)),
            x => {
                // The reals just below `max` are still covered, as the next double is not exact.
                let is_excluded = self.is_open && is_exact(max) && max.abs() < UNTIED;
                let max = if is_excluded { max.next_down() } else { max };
                if self.terms.len() == 1 { store.set(x.at_most(max)) } else { raise(store, -x, -max) }
            }
        }
    }
}

impl Propagator for HalfSpace {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.atom(self.condition);
        self.terms.iter().for_each(|term| term.x.subscribe_min(on));
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let offset = self.offset.least(self.is_open, store);
        if store.is_false(self.condition) || offset.is_infinite() {
            return Ok(Status::Subsumed);
        }
        // The lowest term is kept out of the sum: it may be infinite, or drown the others.
        let (mut lowest, mut at, mut others) = (0.0, None, LongSum::default().plus(offset));
        self.leasts.clear();
        for (i, &term) in self.terms.iter().enumerate() {
            let mut least = term.least(self.is_open, store);
            self.leasts.push(least);
            if at.is_none() || least < lowest {
                (least, lowest, at) = (lowest, least, Some(i));
            }
            if least.is_infinite() {
                return Ok(Status::Unsure);
            }
            others = others.plus(least);
        }
        let all = lowest.is_finite().then(|| others.plus(lowest));
        let slack = all.map_or(f64::INFINITY, |all| -all.value());
        if slack < 0.0 || (slack == 0.0 && self.is_open) {
            return refute(store, self.condition);
        }
        if store.is_true(self.condition) {
            for (i, (&term, &least)) in self.terms.iter().zip(&self.leasts).enumerate() {
                // Most terms are far from a limit, which plain doubles can tell.
                let most = term.a * term.x.max(store);
                if most - least + 1e-9 * (most.abs() + least.abs()) < slack {
                    continue;
                }
                if let Some(rest) = if at == Some(i) { Some(others) } else { all.map(|all| all.plus(-least)) }
                {
                    self.limit(store, term, -rest.value())?;
                }
            }
        }
        Ok(Status::Unsure)
    }

    fn explain(&self, why: &mut Explanation, _: u32) {
        why.push(self.condition);
        let leasts = self.terms.iter().chain([&self.offset]).map(|term| term.least(self.is_open, why));
        let (sum, size) = leasts.fold((0.0, 0.0), |(sum, size), least| (sum + least, size + least.abs()));
        // Half of what is surely to spare pays for leaving out the bounds that moved little.
        let mut spare = (sum - (self.terms.len() + 200) as f64 * f64::EPSILON * size) / 2.0;
        for &term in &self.terms {
            let risen = term.least(self.is_open, why) - why.given(|root| term.least(self.is_open, root));
            if risen.abs() < spare {
                spare -= risen.abs();
            } else {
                why.push(term.x.min_atom(why));
            }
        }
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }
}
