//! Float constraints, propagated on boxes (Correia 2010, §12.2).
//!
//! No propagator here removes a real solution, nor one that fails only by the rounding of its constants.
//! Unlike the others, they need not fail on fixed variables, and the search never fixes a continuous one:
//! it looks for a point in the box that satisfies the [`System`].

mod element;
mod enclosure;
mod function;
mod half_space;
mod interval;
mod proposal;
mod rounding;
mod system;
#[cfg(test)]
mod tests;

pub use element::FloatElement;
pub use enclosure::{domain_of, image_of};
pub use function::FloatEquals;
pub use half_space::{Edge, HalfSpace};
pub use interval::Interval;
pub use proposal::Proposal;
pub use rounding::{LongSum, TIE, UNTIED, is_exact, uncertainty};
pub use system::{Application, Row, Selection, Sense, System, Unknown};

use crate::floats::FloatVar;
use crate::kernel::{Explanation, State, Store, Update};

/// A continuous bound moves only by at least this share of the width, so that no cycle creeps.
const SIGNIFICANT: f64 = 1.0 / 32.0;

/// Raises the minimum of `x`, unless that would gain too little.
#[inline]
fn raise(store: &mut Store, x: FloatVar, min: f64) -> Update {
    let old = x.min(store);
    if min <= old {
        return Ok(());
    }
    if let FloatVar::Ordinal(_) = x {
        let max = x.max(store);
        let reach = if max.is_finite() { max - old } else { old.abs() };
        let settles_sign = old < 0.0 && min >= 0.0;
        if min - old < SIGNIFICANT * reach && !settles_sign {
            return Ok(());
        }
    }
    store.set(x.at_least(min))
}

fn confine(store: &mut Store, x: FloatVar, to: Interval) -> Update {
    if to.is_empty() {
        return store.fail();
    }
    raise(store, x, to.min)?;
    raise(store, -x, -to.max)
}

fn push_bounds(why: &mut Explanation, x: FloatVar) {
    why.push(x.min_atom(why));
    why.push((-x).min_atom(why));
}

/// With room for the error of ends that were computed. An end that was written is as near as a double gets.
pub fn as_meant(declared: Interval) -> Interval {
    let down =
        |end: f64| if uncertainty(end) > f64::EPSILON { Interval::point(end).widened().min } else { end };
    Interval::new(down(declared.min), -down(-declared.max))
}

pub fn bounds(x: FloatVar, state: &impl State) -> Interval {
    Interval::new(x.min(state), x.max(state))
}
