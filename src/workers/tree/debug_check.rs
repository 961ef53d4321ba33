//! Has a kernel check its inferences against the debug solution.
//!
//! The kernel has variables that the model lacks. Their values are found by a search on a twin that is lowered in the
//! same way.

use super::{Planned, Recipe};
use crate::consistency::Settings;
use crate::kernel::{Atom, State, Var};
use crate::lower::{Legend, Lowered, VariableMap};
use crate::model::{Goal, Model, Solution};
use crate::search::{Pause, Search};
use crate::shared::{DebugError, DebugSolution, Error, SharedState};
use crate::workers::Setup;

/// Starts the checks in a kernel that has been given its plan, and returns the names for what they may find.
pub fn start(
    debug: &DebugSolution,
    setup: Setup,
    recipe: &Recipe,
    lowered: &mut Lowered,
    shared: &SharedState,
) -> Result<Legend, Error> {
    let unsound = |text: &str| Error::from(DebugError::Unsound(text.into()));
    let (legend, store) = (lowered.legend(), &lowered.engine.store);
    let consistency = Settings { is_quiet: true, profile: None, ..setup.options.consistency.clone() };
    let Planned { lowered: Lowered { mut engine, variables, .. }, mut plan, .. } =
        Planned::new(setup, recipe, &consistency, false, shared)?
            .filter(|twin| twin.lowered.engine.store.var_count() == store.var_count())
            .ok_or_else(|| unsound("lowering is not repeatable"))?;
    // Lowering may tighten a variable that nobody sees, as from `b → c` to `b ↔ c`, so those are only hints.
    plan.warm_start = variables.phases(debug.solution());
    let atoms = visible_atoms(setup.model(), debug.solution(), &variables);
    if let Some(atom) = atoms.into_iter().find(|&atom| engine.impose(atom).is_err()) {
        return Err(unsound(&format!("lowering rules out {}", legend.atom(atom))));
    }
    if engine.propagate().is_err() {
        return Err(unsound(&format!("{} refuses it", legend.source(engine.source_of_conflict()))));
    }
    let mut search = Search::new(engine, plan);
    while !shared.is_over() {
        match search.resume() {
            Pause::Solution => {
                let vars = [Var::ZERO].into_iter().chain(store.vars());
                let values: Vec<i64> = vars.map(|x| search.store().min(x.signed())).collect();
                lowered.engine.check_against(&values, debug.release_flag());
                break;
            }
            Pause::Exhausted => return Err(unsound("it does not extend to the kernel's variables")),
            Pause::Progress | Pause::Idle => {}
        }
    }
    Ok(legend)
}

/// The values of the objective and of the printed variables.
fn visible_atoms(model: &Model, solution: &Solution, variables: &VariableMap) -> Vec<Atom> {
    let objective = match model.goal {
        Goal::Satisfy => None,
        Goal::Minimize(x) | Goal::Maximize(x) => Some(x),
    };
    let ints = model.output_vars().chain(objective).filter_map(|x| variables.atom(x, solution[x]));
    ints.chain(model.output_sets().flat_map(|set| variables.set_atoms(set, &solution[set]))).collect()
}
