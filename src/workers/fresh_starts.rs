//! Tree searches that start from nothing, and hear of no other worker's solutions.
//!
//! All other workers lean towards the best solution, so a run can spend its whole time near the first good one that it
//! came to. A fresh start descends by activity to a solution of its own, and makes way for the next when it stalls.

use fastrand::Rng;

use super::{Allowance, Demand, Recipe, Setup, Tree, Turn, Worker};
use crate::model::Goal;
use crate::search::{self, Heuristic, Style};
use crate::shared::{Error, Learning, Outcome, SharedState};

const NAME: &str = "fresh-start";

struct FreshStarts<'a> {
    setup: Setup<'a>,
    start: Option<Start<'a>>,
    /// Of those that have ended.
    past: search::Statistics,
    count: u64,
    rng: Rng,
    allowance: Allowance,
}

struct Start<'a> {
    tree: Tree<'a>,
    /// The cost of its best solution, and its work when it found that.
    best: Option<i64>,
    improved_at: u64,
}

pub fn build(setup: Setup<'_>) -> Option<Box<dyn Worker + '_>> {
    let (model, options) = (setup.model(), setup.options);
    let is_wanted = setup.wants_improvers()
        && model.goal != Goal::Satisfy
        && options.learning != Learning::Off
        && !options.one_tree
        && !setup.analysis.is_large_schedule(&options.tuning);
    is_wanted.then(|| {
        let (past, allowance) = Default::default();
        Box::new(FreshStarts {
            setup,
            start: None,
            past,
            count: 0,
            rng: Rng::with_seed(setup.seed()),
            allowance,
        }) as _
    })
}

impl FreshStarts<'_> {
    /// The first on a thread of its own follows the model's order, and all others a random one.
    fn recipe(&mut self) -> Recipe {
        self.count += 1;
        let shuffle = (self.count > 1 || self.setup.thread > 0).then(|| self.rng.u64(..));
        Recipe {
            is_aside: true,
            shuffle,
            past: self.past,
            ..Recipe::new(NAME, Style::Free(Heuristic::Activity))
        }
    }
}

impl Worker for FreshStarts<'_> {
    fn run(&mut self, budget: u64, shared: &SharedState) -> Turn {
        let Some(start) = &mut self.start else {
            return match Tree::start(self.setup, self.recipe(), shared) {
                Ok(Some(tree)) => {
                    self.start = Some(Start { tree, best: None, improved_at: 0 });
                    Turn::Worked(self.setup.lowering_work())
                }
                Err(Error::Lowering(_)) => Turn::Retired,
                ended => {
                    shared.end(ended.map(|_| Outcome::Exhausted));
                    Turn::Retired
                }
            };
        };
        let turn = start.tree.run(budget, shared);
        let (work, best) = (start.tree.search.store().work, start.tree.search.best_cost());
        if best != start.best {
            (start.best, start.improved_at) = (best, work);
        }
        if work
            > 3 * start.improved_at
                + self.setup.options.tuning.fresh_start_patience * (1 + self.count.isqrt())
        {
            self.past.add(&search::Statistics { open_nodes: 0, ..start.tree.search.statistics() });
            self.start = None;
        }
        turn
    }

    fn demand(&mut self, main_work: u64, shared: &SharedState) -> Demand {
        let tuning = &self.setup.options.tuning;
        let ratio = if shared.is_tree_search_ahead() { tuning.trial_ratio(main_work) } else { 0.0 };
        Demand { share: self.allowance.share(ratio, main_work), overhead: self.setup.lowering_work() }
    }
}
