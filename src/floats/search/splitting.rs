//! Where to cut the box of a float variable, and the choices of `float_search`.

use std::cell::Cell;

use fastrand::Rng;

use crate::floats::{FloatVar, Interval, System, bounds};
use crate::kernel::{Atom, State, Store, Var};
use crate::model::{Branching, FEASIBILITY_TOLERANCE, FloatScope, Model, Relation, ValueChoice, VarChoice};
use crate::search::Splitter;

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

/// One `float_search`.
pub struct FloatChoice {
    /// Each with the number of constraints on it.
    vars: Vec<(FloatVar, u32)>,
    precision: f64,
    var_choice: VarChoice,
    value_choice: ValueChoice,
    /// The variables before this one are narrow enough, for as long as the store's count of backtracks is that one.
    first_open: Cell<(usize, u64)>,
}

impl FloatChoice {
    pub fn new(model: &Model, branching: &Branching, scope: &FloatScope, system: &System) -> Self {
        let mut degrees = vec![0; model.floats.len()];
        for constraint in &model.constraints {
            if let Relation::Float(relation) = &constraint.relation {
                relation.for_each_float(&mut |x| degrees[x.index()] += 1);
            }
        }
        Self {
            vars: scope.vars.iter().map(|&x| (system[x].var, degrees[x.index()])).collect(),
            precision: scope.precision,
            var_choice: branching.var_choice,
            value_choice: branching.value_choice,
            first_open: Cell::default(),
        }
    }
}

impl Splitter for FloatChoice {
    fn weighs_failures(&self) -> bool {
        self.var_choice == VarChoice::DomWDeg
    }

    /// Ties go to the earliest variable.
    fn split(&self, store: &Store, failures: &[f32], rng: &mut Rng) -> Option<Atom> {
        let (backtracks, (first, counted)) = (store.history().backtracks, self.first_open.get());
        let is_open = |&i: &usize| lower_part(self.vars[i].0, store, self.precision, FINEST).is_some();
        let first = (if counted == backtracks { first } else { 0 }..self.vars.len()).find(is_open);
        self.first_open.set((first.unwrap_or(self.vars.len()), backtracks));
        let mut open = self.vars[first?..].iter().filter_map(|&(x, degree)| {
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

/// The printed float variables, which tell solutions apart when they are listed.
pub struct Printed {
    /// Each with the width at which it counts as fixed.
    vars: Vec<(FloatVar, f64)>,
    /// The integer variables that the float constraints depend on.
    switches: Vec<Var>,
}

impl Printed {
    pub fn new(model: &Model, system: &System, switches: &[Var]) -> Self {
        let mut precisions = vec![0.0; model.floats.len()];
        for scope in model.annotations.branchings.iter().filter_map(|branching| branching.floats.as_ref()) {
            scope.vars.iter().for_each(|x| precisions[x.index()] = scope.precision);
        }
        let vars = model.output_floats().map(|x| (system[x].var, precisions[x.index()]));
        Self { vars: vars.collect(), switches: switches.to_vec() }
    }
}

impl Splitter for Printed {
    fn split(&self, store: &Store, _: &[f32], _: &mut Rng) -> Option<Atom> {
        let split = self.vars.iter().find_map(|&(x, precision)| {
            let lower = lower_part(x, store, precision.max(FEASIBILITY_TOLERANCE), FEASIBILITY_TOLERANCE)?;
            Some(oriented(lower, bounds(x, store), true))
        })?;
        // Bounds cannot refute the gaps between the values that the integers allow, so those go first.
        let open = self.switches.iter().map(|x| x.signed()).find(|&x| !store.is_fixed(x));
        Some(open.map_or(split, |x| x.at_most(store.min(x).midpoint(store.max(x) - 1))))
    }
}
