//! What all workers with a kernel have in common: lowering the model, planning a search, and passing solutions between
//! that search and the [`SharedState`].

mod debug_check;
mod planner;

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use super::{Setup, Turn, depth_first, learning};
use crate::HashMap;
use crate::analysis::Policy;
use crate::consistency::Settings;
use crate::floats::{FloatSearch, FloatVar, Point, System};
use crate::lower::{Extent, Legend, Lowered, VariableMap, ViewCounts, lower};
use crate::lp::{self, Lp, Timing};
use crate::model::{FloatId, Solution, VarId};
use crate::search::{self, Incumbent, Pause, Plan, Role, Search, Style, Subtrees, Tracers};
use crate::shared::{DebugError, Error, Outcome, SharedState, Statistics};
use crate::views::IntVar;

/// Below this, the bound on an integer objective may stem from the range of the integers.
const LEAST_REAL_BOUND: i64 = -(1 << 20);

/// How one kind of worker wants its kernel and its search.
pub struct Recipe {
    pub name: &'static str,
    pub style: Style,
    pub learns: bool,
    pub may_stop_learning: bool,
    /// Where its threads keep the tree, if they split it.
    pub subtrees: Option<Arc<Subtrees>>,
    /// Its owner changes its assumptions as it goes, so it has no restart annotation, neighbourhoods or LP.
    pub is_steered: bool,
    /// It takes no solutions or clauses from others, and nobody watches it.
    pub is_aside: bool,
    /// See [`Plan::shuffle`].
    pub shuffle: Option<u64>,
    /// What earlier searches of its worker have done.
    pub past: search::Statistics,
}

impl Recipe {
    /// A search that learns.
    pub fn new(name: &'static str, style: Style) -> Self {
        let (may_stop_learning, subtrees, is_steered, is_aside, shuffle, past) = Default::default();
        Self { name, style, learns: true, may_stop_learning, subtrees, is_steered, is_aside, shuffle, past }
    }

    pub fn steered(name: &'static str, style: Style) -> Self {
        Self { is_steered: true, ..Self::new(name, style) }
    }
}

/// A tree search, and the way from its kernel back to the model.
pub struct Tree<'a> {
    pub search: Search<'a>,
    /// If it is steered: where the model's steering variables are in the kernel.
    pub places: HashMap<VarId, IntVar>,
    setup: Setup<'a>,
    recipe: Recipe,
    variables: VariableMap,
    views: ViewCounts,
    floats: Option<(Rc<System>, Point)>,
    lp: Rc<OnceCell<Lp>>,
    /// Only if it is checked against a debug solution.
    legend: Option<Legend>,
    /// The last one that was read. Its memory is reused.
    solution: Solution,
    /// The number that it has found.
    solutions: u64,
}

/// A kernel and the discrete part of its plan.
struct Planned<'a> {
    lowered: Lowered<'a>,
    plan: Plan<'a>,
    places: HashMap<VarId, IntVar>,
}

impl<'a> Planned<'a> {
    /// None if the model has no solution. The same setup and recipe always give the same variables.
    fn new(
        setup: Setup<'a>,
        recipe: &Recipe,
        consistency: &Settings,
        explain: bool,
        shared: &SharedState,
    ) -> Result<Option<Self>, Error> {
        let policy = Policy {
            views: setup.options.views,
            learning: recipe.learns,
            free: matches!(recipe.style, Style::Free(_)),
            enumerate: setup.enumerates(),
            tuning: setup.options.tuning,
        };
        let Some(mut lowered) = lower(setup.analysis, policy, consistency, explain, &shared.stop)? else {
            return Ok(None);
        };
        let steering = setup.model().steering_vars().filter(|_| recipe.is_steered);
        let places = steering.map(|x| (x, lowered.int(x))).collect();
        Ok(Some(Self { plan: planner::plan(setup, recipe, &mut lowered), lowered, places }))
    }
}

impl<'a> Tree<'a> {
    /// Lowers the model and reports the size of the kernel. None if the model turns out to have no solution, or the
    /// run is over.
    pub fn start(setup: Setup<'a>, recipe: Recipe, shared: &SharedState) -> Result<Option<Self>, Error> {
        let (model, options) = (setup.model(), setup.options);
        let is_watched = setup.thread == 0 && !recipe.is_aside;
        let is_first = is_watched && recipe.style != Style::DepthFirst;
        let consistency = Settings { is_quiet: !is_first, ..options.consistency.clone() };
        let explain = is_first && options.explain_model;
        let Some(Planned { mut lowered, mut plan, places }) =
            Planned::new(setup, &recipe, &consistency, explain, shared)?
        else {
            return Ok(None);
        };
        if explain {
            shared.tell(|observer| observer.explanation(&lowered.report));
        }
        let debug = options.debug_solution.as_ref();
        let legend =
            debug.map(|debug| debug_check::start(debug, setup, &recipe, &mut lowered, shared)).transpose()?;
        let tracers =
            if is_watched { shared.tell(|it| it.tracers(&mut lowered)) } else { Tracers::default() };
        let Lowered { mut engine, variables, floats, rows, counts, .. } = lowered;
        engine.heed(&options.shortage);

        let lp = Rc::<OnceCell<Lp>>::default();
        let floats = (!model.floats.is_empty()).then(|| (floats, Point::default()));
        let system = floats.as_ref().map(|(system, _)| Rc::clone(system));
        if let Some((system, point)) = floats.clone() {
            let search = FloatSearch::new(
                &mut engine.store,
                model,
                system,
                point,
                shared.undecided.clone(),
                plan.seed,
            );
            let lp = if planner::takes_proposals(setup, &recipe) { Rc::clone(&lp) } else { Rc::default() };
            let search = search.advised_by(move |system| lp.get().iter().for_each(|lp| lp.propose(system)));
            plan.continuous = Some(search.into_stage(model, plan.is_free(), plan.enumerate));
        }
        if let Some(timing) = planner::lp_timing(setup, &recipe, system.as_deref()) {
            // An LP that is only on trial has to stay small.
            let extent = if timing == Timing::Always { Extent::WithOrders } else { Extent::Stated };
            let strategies = lp::strategies(timing, Rc::clone(&lp), move |objective, engine| {
                Lp::post(rows.build(&engine.store, objective, extent), engine)
            });
            let may_lead = !plan.enumerate;
            plan.others_lead_first = may_lead
                && timing == Timing::Always
                && plan.warm_start.is_empty()
                && plan.objective.is_some();
            plan.strategies
                .extend(strategies.into_iter().map(|(it, share)| (it, if may_lead { share } else { 0.0 })));
        }
        plan.role = Role {
            index: setup.thread,
            peers: if recipe.is_aside { 1 } else { setup.threads },
            clauses: Arc::clone(&shared.clauses),
            subtrees: recipe.subtrees.clone().filter(|_| setup.threads > 1),
        };
        let mut search = Search::new(engine, plan);
        search.tracers = tracers;
        let solution = Solution::default();
        let tree = Self {
            search,
            places,
            setup,
            recipe,
            variables,
            views: counts,
            floats,
            lp,
            legend,
            solution,
            solutions: 0,
        };
        tree.report(shared, |_| {});
        Ok(Some(tree))
    }

    /// Searches for about `budget` units of work, and ends the run if it exhausts the tree.
    pub fn run(&mut self, budget: u64, shared: &SharedState) -> Turn {
        let (setup, started) = (self.setup, self.search.store().work);
        loop {
            shared.failures_left().inspect(|&left| self.search.allow_failures(left));
            self.adopt_incumbent(shared);
            let pause = self.search.resume();
            self.report(shared, |_| {});
            if let Some((legend, violation)) = self.legend.as_ref().zip(self.search.engine().violation()) {
                shared.end(Err(DebugError::Unsound(legend.violation(violation)).into()));
            }
            match pause {
                Pause::Solution if self.proves_unbounded(shared) => shared.end(Ok(Outcome::Unbounded)),
                Pause::Solution if setup.enumerates() => self.list_solution(shared),
                Pause::Solution => {
                    if shared.submit(self.recipe.name, self.read_solution(), false) {
                        shared.note_tree_solution();
                    }
                }
                // Its last solutions were not listed, so the other kind of worker has to finish.
                Pause::Exhausted if shared.sole_lister().is_some_and(|name| name != self.recipe.name) => {
                    return Turn::Idle;
                }
                Pause::Exhausted => shared.end(Ok(Outcome::Exhausted)),
                Pause::Progress | Pause::Idle => shared.enforce_limits(),
            }
            let spent = self.search.store().work - started;
            match pause {
                Pause::Idle if spent == 0 => return Turn::Idle,
                Pause::Idle => return Turn::Worked(spent),
                Pause::Progress if spent >= budget => return Turn::Worked(spent),
                _ if shared.is_over() => return Turn::Worked(spent),
                _ => {}
            }
        }
    }

    /// While two kinds of worker list solutions, each solution must be remembered. Once that is too dear, the slower stops.
    fn list_solution(&mut self, shared: &SharedState) {
        let has_rival = depth_first::takes_part(self.setup) && shared.sole_lister().is_none();
        let may_recur = has_rival || self.search.may_repeat();
        shared.submit(self.recipe.name, self.read_solution(), may_recur);
        if has_rival {
            let mut forecast = shared.forecast();
            forecast.note_listed(self.recipe.name == depth_first::NAME);
            if shared.listed_bytes() > self.setup.options.tuning.most_listed_bytes {
                shared.leave_listing_to(if forecast.decide() { depth_first::NAME } else { learning::NAME });
            }
        }
    }

    /// Reports its statistics, to which `amend` may add what its owner has counted.
    pub fn report(&self, shared: &SharedState, amend: impl FnOnce(&mut Statistics)) {
        let mut statistics =
            Statistics { search: self.search.statistics(), views: self.views, ..Statistics::default() };
        statistics.search.lp_failures = self.lp.get().map_or(0, |lp| lp.record().failures);
        statistics.search.add(&self.recipe.past);
        amend(&mut statistics);
        shared.report(self.setup.id(self.recipe.name), statistics);
    }

    pub fn float(&self, x: FloatId) -> FloatVar {
        self.variables.float(x)
    }

    /// Only when the search has paused at a solution.
    pub fn read_solution(&mut self) -> &Solution {
        self.variables.read(self.search.store(), &mut self.solution);
        if let Some((_, point)) = &self.floats {
            self.setup.model().set_floats(&mut self.solution, &point.borrow());
        }
        &self.solution
    }

    /// Has the search lean towards these values, which need not be a solution, and look only below this cost.
    pub fn lean_towards(&mut self, values: &Solution, cost: i64) {
        self.search.adopt(Incumbent { cost, values: self.variables.phases(values) });
    }

    /// Gives the search the best solution, if another worker has found it. Depth-first workers give and take only
    /// its bound, so that they leave the phases of the learning search as they are.
    fn adopt_incumbent(&mut self, shared: &SharedState) {
        if !self.recipe.is_aside
            && shared.best_cost().is_some_and(|cost| self.search.is_behind(cost))
            && let Some(best) = shared.good_solutions().first()
        {
            let is_followed = self.search.follows_incumbent()
                && ![self.recipe.name, best.worker].contains(&depth_first::NAME);
            let values = if is_followed { self.variables.phases(&best.solution) } else { Vec::new() };
            self.search.adopt(Incumbent { cost: best.cost, values });
        }
    }

    /// In a solution: whether the objective improves without end from there.
    fn proves_unbounded(&mut self, shared: &SharedState) -> bool {
        if let (Some((system, point)), Some(_)) = (&self.floats, self.setup.model().float_objective) {
            return !self.lp.get().is_some_and(Lp::is_bounded)
                && lp::has_float_ray(self.setup.model(), system, self.search.store(), &point.borrow());
        }
        // Rays are dear to look for, and the first solutions mostly have one if any does.
        self.solutions += 1;
        self.solutions.is_power_of_two()
            && self.search.statistics().objective_bound.is_none_or(|bound| bound < LEAST_REAL_BOUND)
            && shared.has_integer_ray(self.read_solution())
    }
}
