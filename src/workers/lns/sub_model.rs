//! A neighbourhood as a model of its own, and its search in a fresh kernel.
//!
//! The sub-model has every constraint on an open variable, but for those that the neighbourhood drops. So each of its
//! solutions satisfies all other constraints that the centre does.

use std::ops::ControlFlow;
use std::sync::Arc;

use fastrand::Rng;

use super::Bench;
use super::neighbourhoods::Neighbourhood;
use super::space::Space;
use crate::analysis::Analysis;
use crate::consistency::Settings;
use crate::kernel::Engine;
use crate::model::{Goal, IntSet, Model, Output, OutputItems, Solution, VarId};
use crate::presolve::{Fixings, Restricted, Switch};
use crate::search::{Heuristic, Pause, Style};
use crate::shared::{Learning, Observer, Options, SharedState};
use crate::tuning::Tuning;
use crate::workers::{Recipe, Setup, Tree};

pub struct SubModel {
    /// The part of the model that the neighbourhood touches, and what deduction leaves of that.
    excerpt: Restricted,
    reduced: Restricted,
}

/// How a sub-model is searched.
#[derive(Clone, Copy)]
pub struct Method {
    pub heuristic: Heuristic,
    /// Pairs of tasks or rectangles get Booleans, as in the main search. They are dear to make for a short search.
    pub orders_pairs: bool,
    pub uses_lp: bool,
    /// Its budget, in units of [`Tuning::sub_model_work`].
    pub effort: f64,
}

impl Method {
    pub const PLAIN: Self =
        Self { heuristic: Heuristic::Activity, orders_pairs: false, uses_lp: false, effort: 1.0 };
}

/// What is wanted of one sub-model.
#[derive(Clone, Copy)]
pub struct Attempt<'a> {
    pub method: Method,
    /// Values of the whole model to lean towards.
    pub hint: Option<&'a Solution>,
    /// The most that a solution may cost. None if the objective is of no interest.
    pub limit: Option<i64>,
    pub stops_at_first: bool,
}

#[derive(Default)]
pub struct Findings {
    /// The best solution, as one of the whole model.
    pub solution: Option<Solution>,
    /// The sub-model has no better one.
    pub is_complete: bool,
}

impl SubModel {
    /// The solutions of the neighbourhood that cost at most `limit`; without one, all cost 0. None if it is plain that there are none.
    pub fn new(
        space: &Space,
        centre: &Solution,
        neighbourhood: &Neighbourhood,
        limit: Option<i64>,
        rng: &mut Rng,
        work: &mut u64,
    ) -> Option<Self> {
        let Space { model, incidence, decisions, .. } = space;
        let Neighbourhood { free, loose, held, added, dropped, .. } = neighbourhood;
        let mut roots: Vec<VarId> = free.iter().flat_map(|&it| decisions.roots(it)).copied().collect();
        // The search takes undecided variables in their order, so that differs from one sub-model to the next.
        rng.shuffle(&mut roots);
        let free_roots = roots.len();
        roots.extend(loose);
        let roots = decisions.closure((model, incidence), centre, (&roots, held), work);

        let mut is_taken = vec![false; model.constraints.len()];
        dropped.iter().for_each(|&index| is_taken[index as usize] = true);
        let touched = roots.iter().flat_map(|&root| incidence.constraints(root)).copied();
        let mut touched: Vec<u32> =
            touched.filter(|&it| !std::mem::replace(&mut is_taken[it as usize], true)).collect();
        touched.sort_unstable();
        let places: usize = touched.iter().map(|&index| incidence.scope(index).len()).sum();
        *work += neighbourhood.work
            + (25 * (touched.len() + added.len() + roots.len()) + places / 2 + model.variables.len() / 8)
                as u64;

        let open: Vec<VarId> = roots.iter().flat_map(|&root| incidence.class(root)).collect();
        let branched =
            (0..).map(VarId).zip(&open).filter(|it| incidence.root(*it.1) == Some(*it.1)).take(free_roots);
        let items = OutputItems::Ints(branched.map(|it| it.0).collect());
        let constraints = touched.iter().map(|&index| &model.constraints[index as usize]).chain(added);
        let mut excerpt = model.excerpt(centre.clone(), open, constraints);
        let small = &mut excerpt.model;
        small.outputs.push(Output { name: "".into(), dimensions: Vec::new(), items });
        small.annotations.neighbourhood = None;
        small.annotations.warm_start.clear();
        small.consistency_specs.clear();
        small.constraints.iter_mut().for_each(|constraint| constraint.consistency = 0);
        match limit {
            Some(limit) => limit_cost(small, limit),
            None => small.goal = Goal::Minimize(small.constant(0)),
        }
        let reduced = small.restrict(&Fixings::default())?;
        Some(Self { excerpt, reduced })
    }

    pub fn model(&self) -> &Model {
        &self.reduced.model
    }

    /// The values that an assignment of the whole model gives to its variables.
    pub fn project(&self, whole: &Solution) -> Solution {
        self.reduced.project(&self.excerpt.project(whole))
    }

    pub fn expand(&self, solution: &Solution) -> Solution {
        self.excerpt.expand(&self.reduced.expand(solution))
    }

    /// Searches it with the run's options, as far as they apply.
    pub fn solve(&self, attempt: Attempt, bench: &mut Bench) -> Findings {
        let (model, method, outer, stop) = (self.model(), attempt.method, bench.options, &bench.shared.stop);
        let budget = (method.effort * outer.tuning.sub_model_work as f64) as u64;
        let mut tuning = Tuning { pause_work: budget / 16 + 1, lp_root_work: budget, ..outer.tuning };
        if !method.orders_pairs {
            (tuning.most_ordered_boxes, tuning.most_paired_tasks) = (0, 0);
        }
        let options = Options {
            views: outer.views,
            consistency: Settings { spec: "gac".parse().unwrap_or_default(), ..Settings::default() },
            lp: if method.uses_lp { Switch::On } else { Switch::Off },
            free: true,
            seed: bench.rng.u64(..),
            cancel: stop.clone(),
            shortage: outer.shortage.clone(),
            tuning,
            ..Options::default()
        };
        let (mut analysis, mut observer) = (Analysis::of(model), Deaf);
        analysis.tables = Arc::clone(bench.tables);
        let shared = SharedState::new(model, None, &options, &mut observer);
        let learns = outer.learning != Learning::Off;
        let recipe = Recipe { learns, ..Recipe::new(super::NAME, Style::Free(method.heuristic)) };
        let setup = Setup { analysis: &analysis, options: &options, thread: 0, threads: 1 };
        let mut tree = match Tree::start(setup, recipe, &shared) {
            Ok(Some(tree)) => tree,
            ended => {
                *bench.work += 60 * setup.size();
                return Findings { solution: None, is_complete: ended.is_ok() };
            }
        };
        let lowering = lowering_work(model, tree.search.engine());
        attempt.hint.inspect(|hint| tree.lean_towards(&self.project(hint), attempt.limit.unwrap_or(0) + 1));
        // Where lowering is dear, a short search would waste it.
        let (mut best, budget) = (None, budget + (0.7 * lowering as f64 * method.effort.sqrt()) as u64);
        let is_complete = loop {
            match tree.search.resume() {
                Pause::Solution => best = Some(tree.read_solution().clone()),
                Pause::Exhausted => break true,
                Pause::Progress | Pause::Idle => {}
            }
            if tree.search.store().work >= budget
                || stop.is_cancelled()
                || (attempt.stops_at_first && best.is_some())
            {
                break false;
            }
        };
        *bench.work += lowering + tree.search.store().work;
        Findings { solution: best.map(|it| self.expand(&it)), is_complete }
    }
}

fn limit_cost(model: &mut Model, limit: i64) {
    let (x, allowed) = match model.goal {
        Goal::Satisfy => return,
        Goal::Minimize(x) => (x, IntSet::range(i64::MIN, limit)),
        Goal::Maximize(x) => (x, IntSet::range(-limit, i64::MAX)),
    };
    let objective = &mut model.variables[x.index()];
    objective.domain = objective.domain.intersection(&allowed);
}

/// What it took to analyse and lower a model, and will take to free the kernel.
pub fn lowering_work(model: &Model, engine: &Engine) -> u64 {
    let size = model.variables.len() + model.constraints.len();
    (5_000 + 60 * size + 60 * (engine.store.var_count() + engine.propagator_count())) as u64
}

/// The solutions of a sub-model are read off its search, so nobody listens.
struct Deaf;

impl Observer for Deaf {
    fn solution(&mut self, _: &Solution, _: &'static str) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}
