//! Plain depth-first search on a kernel of its own, for the problems on which learning costs more than it saves.
//!
//! The [`Forecast`](crate::shared::Forecast) gives it its share. Its threads split one tree.

use std::sync::Arc;

use super::{Demand, Recipe, Setup, Tree, Turn, Worker};
use crate::model::Restarts;
use crate::search::{Heuristic, Style};
use crate::shared::{Error, Learning, Outcome, SharedState};

pub const NAME: &str = "depth-first";

struct DepthFirstWorker<'a> {
    setup: Setup<'a>,
    tree: Option<Tree<'a>>,
}

/// Whether the run has such workers. It does not if they would depart from a search that the user asked for, or in a
/// large schedule, whose tree they could not finish.
pub fn takes_part(setup: Setup) -> bool {
    let (model, options) = (setup.model(), setup.options);
    let restarts = setup.reconstructs() || model.annotations.restarts.is_some_and(|it| it != Restarts::Never);
    options.learning == Learning::Auto
        && options.heuristic == Heuristic::Auto
        && !options.one_tree
        && !setup.analysis.is_large_schedule(&options.tuning)
        && model.floats.is_empty()
        && model.on_restart.is_empty()
        && (setup.is_free() || !restarts)
}

pub fn build(setup: Setup<'_>) -> Option<Box<dyn Worker + '_>> {
    takes_part(setup).then(|| Box::new(DepthFirstWorker { setup, tree: None }) as _)
}

fn recipe(shared: &SharedState) -> Recipe {
    let subtrees = Some(Arc::clone(&shared.depth_first_subtrees));
    Recipe { learns: false, subtrees, ..Recipe::new(NAME, Style::DepthFirst) }
}

impl Worker for DepthFirstWorker<'_> {
    fn run(&mut self, budget: u64, shared: &SharedState) -> Turn {
        let tree = match &mut self.tree {
            Some(tree) => tree,
            None => match Tree::start(self.setup, recipe(shared), shared) {
                Ok(Some(tree)) => self.tree.insert(tree),
                // It is only an aid, and its kernel may be refused where the learning one is not.
                Err(Error::Lowering(_)) => return Turn::Retired,
                ended => {
                    shared.end(ended.map(|_| Outcome::Exhausted));
                    return Turn::Retired;
                }
            },
        };
        let covered = tree.search.coverage();
        let turn = tree.run(budget, shared);
        if let Turn::Worked(work) = turn {
            shared.forecast().note_depth_first(work, tree.search.coverage() - covered);
        }
        turn
    }

    fn demand(&mut self, _: u64, shared: &SharedState) -> Demand {
        let share = shared.forecast().share(self.setup.thread, self.setup.threads);
        Demand { share, overhead: self.setup.lowering_work() }
    }
}
