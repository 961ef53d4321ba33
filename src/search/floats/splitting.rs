//! Where to cut the box of a float variable, and the choices of `float_search`.

use fastrand::Rng;

use crate::kernel::{Atom, State, Store};
use crate::model::{ValueChoice, VarChoice};
use crate::propagators::floats::{Interval, bounds};
use crate::views::FloatVar;

/// A box that is narrower than this share of its magnitude is all rounding error.
pub const FINEST: f64 = 1e-14;
/// A wider box is cut near its end of least magnitude, where solutions tend to be.
const VAST: f64 = 1e12;

/// A point of the box: the middle, unless the box is vast.
pub fn centre(within: Interval) -> f64 {
    let near = within.clamp(0.0);
    let reach = 16.0 * near.abs().max(1.0);
    match near {
        _ if within.width() <= VAST.max(2.0 * reach) => within.min.midpoint(within.max),
        _ if near == within.min => near + reach,
        _ if near == within.max => near - reach,
        _ => near,
    }
}

/// The atom for the part of the box below its centre, unless the box is no wider than `precision`, or
/// than the share `finest` of its magnitude.
pub fn lower_part(x: FloatVar, store: &Store, precision: f64, finest: f64) -> Option<Atom> {
    let within = bounds(x, store);
    let is_wide = within.width() > precision.max(finest * within.clamp(0.0).abs().max(1e-6));
    is_wide.then(|| x.at_most(centre(within))).filter(|&atom| store.truth(atom).is_none())
}

/// The lower part or the upper as asked, but never an endless part before a finite one.
pub fn oriented(lower: Atom, within: Interval, wants_lower: bool) -> Atom {
    lower.is(if within.min.is_finite() == within.max.is_finite() {
        wants_lower
    } else {
        within.min.is_finite()
    })
}

pub struct FloatChoice {
    /// Each with the number of constraints on it.
    pub vars: Vec<(FloatVar, u32)>,
    pub precision: f64,
    pub var_choice: VarChoice,
    pub value_choice: ValueChoice,
}

impl FloatChoice {
    /// `failures` counts, by kernel variable, those of its constraints. Ties go to the earliest variable.
    pub fn choose(&self, store: &Store, failures: &[f32], rng: &mut Rng) -> Option<Atom> {
        let mut open = self.vars.iter().filter_map(|&(x, degree)| {
            let (lower, within, degree) =
                (lower_part(x, store, self.precision, FINEST)?, bounds(x, store), f64::from(degree));
            let failures = failures.get(lower.var().index()).map_or(0.0, |&count| f64::from(count));
            let key = match self.var_choice {
                VarChoice::InputOrder => (0.0, 0.0),
                VarChoice::FirstFail => (within.width(), 0.0),
                VarChoice::AntiFirstFail | VarChoice::MaxRegret | VarChoice::Impact => (-within.width(), 0.0),
                VarChoice::Smallest => (within.min, 0.0),
                VarChoice::Largest => (-within.max, 0.0),
                VarChoice::Occurrence => (-degree, 0.0),
                VarChoice::MostConstrained => (within.width(), -degree),
                VarChoice::DomWDeg => (within.width() / (degree.max(1.0) + failures), 0.0),
            };
            Some((key, lower, within))
        });
        let (_, lower, within) = match self.var_choice {
            VarChoice::InputOrder => open.next()?,
            _ => open.reduce(|best, next| if next.0 < best.0 { next } else { best })?,
        };
        let wants_lower = match self.value_choice {
            ValueChoice::Max | ValueChoice::ReverseSplit | ValueChoice::OutMin => false,
            ValueChoice::Random | ValueChoice::SplitRandom | ValueChoice::OutRandom => rng.bool(),
            _ => true,
        };
        Some(oriented(lower, within, wants_lower))
    }
}
