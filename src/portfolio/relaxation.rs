//! Which searches use the linear relaxation, and from when.

use super::{Options, Switch};
use crate::model::{Goal, Model};
use crate::search::{Heuristic, Plan, Relaxing, Style};

/// The work before a lone search first tries the relaxation, and more for each variable and constraint. An
/// easy problem is over by then.
const DELAY: (u64, u64) = if cfg!(test) { (0, 0) } else { (3_000_000, 500) };

pub fn relaxing(model: &Model, options: &Options, plan: &Plan) -> Relaxing {
    let size = (model.constraints.len() + model.variables.len()) as u64;
    let is_optimising = model.goal != Goal::Satisfy;
    // A proposed point would take the place of the first one that `float_search` or a listing comes to.
    let has_float_order = plan.enumerate
        || (plan.style == Style::Fixed
            && !is_optimising
            && model.annotations.branchings.iter().any(|branching| branching.floats.is_some()));
    let has_linear_floats = plan.floats.as_ref().is_some_and(|floats| {
        let system = floats.system();
        system.is_piecewise_linear() && (!system.rows.is_empty() || model.float_objective.is_some())
    });
    match options.lp {
        _ if plan.style == Style::Sweep => Relaxing::Never,
        Switch::On => Relaxing::Always,
        Switch::Auto if has_linear_floats && !has_float_order => Relaxing::Always,
        Switch::Auto
            if is_optimising && plan.style == Style::Free(Heuristic::Auto) && model.floats.is_empty() =>
        {
            match plan.role.peers {
                0 | 1 => Relaxing::After(DELAY.0 + DELAY.1 * size),
                peers if plan.role.index + 1 == peers => Relaxing::Eagerly,
                _ => Relaxing::Never,
            }
        }
        Switch::Auto | Switch::Off => Relaxing::Never,
    }
}
