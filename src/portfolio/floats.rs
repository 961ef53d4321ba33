//! The part of a plan that concerns float variables.

use crate::lower::Lowered;
use crate::model::{Branching, FloatId, FloatScope, Model, Relation};
use crate::search::floats::{Doubt, FloatChoice, FloatSearch, Target};

/// None if the model has no floats.
pub fn search(
    model: &Model,
    enumerate: bool,
    seed: u64,
    doubt: &Doubt,
    lowered: &mut Lowered,
) -> Option<Box<FloatSearch>> {
    if model.floats.is_empty() {
        return None;
    }
    let mut precisions = vec![0.0; model.floats.len()];
    for scope in model.annotations.branchings.iter().filter_map(|branching| branching.floats.as_ref()) {
        scope.vars.iter().for_each(|x| precisions[x.index()] = scope.precision);
    }
    let listed: Vec<(FloatId, f64)> =
        model.output_floats().filter(|_| enumerate).map(|x| (x, precisions[x.index()])).collect();
    let objective = Target::of(model);
    lowered.floats.proposal.offer(model.annotations.warm_floats.iter().map(|&(x, value)| (x.index(), value)));
    let system = lowered.floats.clone();
    Some(Box::new(FloatSearch::new(
        &mut lowered.engine.store,
        system,
        objective,
        &listed,
        doubt.clone(),
        seed,
    )))
}

pub fn choice(model: &Model, branching: &Branching, scope: &FloatScope, lowered: &Lowered) -> FloatChoice {
    let mut degrees = vec![0; model.floats.len()];
    for constraint in &model.constraints {
        if let Relation::Float(relation) = &constraint.relation {
            relation.for_each_float(&mut |x| degrees[x.index()] += 1);
        }
    }
    FloatChoice {
        vars: scope.vars.iter().map(|&x| (lowered.variables.float(x), degrees[x.index()])).collect(),
        precision: scope.precision,
        var_choice: branching.var_choice,
        value_choice: branching.value_choice,
    }
}

/// A value as far as it tells solutions apart: neighbouring boxes may lead to one root.
pub fn shown(value: f64) -> i64 {
    /// Ten decimal digits, and a little.
    const BITS: u32 = 34;
    const DROPPED: u32 = f64::MANTISSA_DIGITS - 1 - BITS;
    if value.abs() < 1.0 {
        return (value * (1u64 << BITS) as f64).round() as i64;
    }
    let above_one = (value.abs().to_bits() - 1f64.to_bits() + (1 << (DROPPED - 1))) >> DROPPED;
    (above_one as i64 + (1 << BITS)) * value.signum() as i64
}
