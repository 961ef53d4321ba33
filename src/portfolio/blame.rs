//! Finds which of the assumptions of MiniZinc's `assume` are to blame when there is no solution.
//!
//! One learning search takes them as decisions to get a core, and then tries to do without each of its members in turn.

use super::{Error, Heuristic, Observer, Options, requiring};
use crate::analysis::{Analysis, escaping_variable};
use crate::model::{Goal, Model, VarId};
use crate::search::{Pause, Style};
use crate::shared::SharedState;
use crate::workers::{Recipe, Setup, Tree};

/// Shrinking a core may take this much work, or twice what finding it took.
const LEAST_BUDGET: u64 = 100_000_000;
/// One attempt may take this part of the budget.
const ATTEMPTS: u64 = 8;

/// Reports ever smaller cores. The assumptions have no solution.
pub fn find_core(model: &Model, options: &Options, observer: &mut dyn Observer) -> Result<(), Error> {
    let mut core = model.assumptions.clone();
    core.sort();
    core.dedup();
    observer.core(&core);
    // A box that is dropped undecided would put the blame on too few.
    if !model.floats.is_empty() {
        return Ok(());
    }
    let mut model = model.clone();
    (model.goal, model.float_objective) = (Goal::Satisfy, None);
    let options = Options { enumerate: false, ..options.clone() };
    let analysis = Analysis::of(&model);
    let shared = SharedState::new(&model, None, &options, observer);
    // Without some of the assumptions, solutions may lie beyond the range that is searched.
    let is_unbounded = model.variables.iter().any(|variable| variable.unbounded);
    let accept = |core: &Vec<VarId>| {
        let is_sure = !is_unbounded || escaping_variable(&requiring(&model, core), None).is_none();
        if is_sure && !shared.is_over() {
            shared.tell(|observer| observer.core(core));
        }
        is_sure
    };

    let setup = Setup { analysis: &analysis, options: &options, thread: 0, threads: 1 };
    let recipe = Recipe::steered("blame", Style::Free(Heuristic::Activity));
    let Some(mut tree) = Tree::start(setup, recipe, &shared)? else {
        accept(&Vec::new());
        return Ok(());
    };
    options.limits.failures.inspect(|&limit| tree.search.allow_failures(limit));
    let Some(mut core) = refute(&mut tree, &core, u64::MAX, &shared).filter(accept) else { return Ok(()) };

    let spent = tree.search.store().work;
    let budget = LEAST_BUDGET.max(2 * spent);
    for x in core.clone() {
        let Ok(position) = core.binary_search(&x) else { continue };
        let work = tree.search.store().work;
        if work > spent + budget || tree.search.is_out_of_failures() || shared.is_over() {
            break;
        }
        let others = [&core[..position], &core[position + 1..]].concat();
        core = refute(&mut tree, &others, work + budget / ATTEMPTS, &shared).filter(accept).unwrap_or(core);
    }
    Ok(())
}

/// Those of `vars`, sorted, that cannot all be true. None if all can, or at a limit.
fn refute(tree: &mut Tree, vars: &[VarId], work_limit: u64, shared: &SharedState) -> Option<Vec<VarId>> {
    tree.search.reassume(vars.iter().map(|x| tree.places[x].at_least(1)).collect());
    loop {
        let pause = tree.search.resume();
        tree.report(shared, |_| {});
        if pause == Pause::Exhausted {
            let mut core: Vec<VarId> = tree.search.core().iter().map(|&index| vars[index]).collect();
            core.sort();
            return Some(core);
        }
        let is_spent = tree.search.store().work >= work_limit || tree.search.is_out_of_failures();
        if pause == Pause::Solution || is_spent || shared.is_over() {
            return None;
        }
    }
}
