//! The main tree search. It learns from its conflicts, unless the user has turned that off.
//!
//! Threads that may choose their search each take the whole tree, and share what they learn. Those that follow an
//! annotation or list solutions split the tree.

use std::sync::Arc;

use super::{Recipe, Setup, Tree, Turn, Worker, depth_first};
use crate::search::{Heuristic, Style};
use crate::shared::{Learning, Outcome, SharedState};

pub const NAME: &str = "learning";

struct LearningWorker<'a> {
    setup: Setup<'a>,
    tree: Option<Tree<'a>>,
}

pub fn build(setup: Setup<'_>) -> Option<Box<dyn Worker + '_>> {
    (setup.model().on_restart.is_empty() && setup.options.heuristic != Heuristic::Local)
        .then(|| worker(setup))
}

pub fn worker(setup: Setup<'_>) -> Box<dyn Worker + '_> {
    Box::new(LearningWorker { setup, tree: None })
}

impl LearningWorker<'_> {
    fn recipe(&self, shared: &SharedState) -> Recipe {
        let (setup, learning) = (self.setup, self.setup.options.learning);
        let splits = setup.enumerates() || !(setup.is_free() || setup.reconstructs());
        let style = if setup.is_free() { Style::Free(setup.options.heuristic) } else { Style::Fixed };
        Recipe {
            learns: learning != Learning::Off,
            may_stop_learning: learning == Learning::Auto && !depth_first::takes_part(setup),
            subtrees: splits.then(|| Arc::clone(&shared.learning_subtrees)),
            shuffle: (setup.options.seed != 0).then(|| setup.seed()),
            ..Recipe::new(NAME, style)
        }
    }
}

impl Worker for LearningWorker<'_> {
    fn run(&mut self, budget: u64, shared: &SharedState) -> Turn {
        let tree = match &mut self.tree {
            Some(tree) => tree,
            None => match Tree::start(self.setup, self.recipe(shared), shared) {
                Ok(Some(tree)) => self.tree.insert(tree),
                ended => {
                    shared.end(ended.map(|_| Outcome::Exhausted));
                    return Turn::Retired;
                }
            },
        };
        let turn = tree.run(budget, shared);
        if let Turn::Worked(work) = turn {
            shared.forecast().note_learning(work);
        }
        turn
    }
}
