//! Where the workers of a run meet: the good solutions, the bound, short clauses and the order to stop.
//!
//! Solutions are in the model's terms, so a worker needs no kernel to take part. Each is checked against the original
//! model before the observer or any other worker hears of it, so no proof rests on a solution that was not reported.
//!
//! The check holds no lock, and the observer has one of its own. So a thread waits for another's printing only if it
//! has a better solution to hand in, or the run to end.

use std::sync::atomic::{AtomicBool, AtomicI64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError};

use super::solutions::{Found, Listed, Pool};
use super::{Error, Forecast, Gap, Observer, Options, Outcome, Statistics};
use crate::analysis::{escaping_variable, open_ends};
use crate::cancel::Cancel;
use crate::floats::{Target, UndecidedBoxes};
use crate::lp::has_integer_ray;
use crate::model::check::check;
use crate::model::{Goal, LIMIT, Model, Solution};
use crate::presolve::Restorer;
use crate::search::{ClauseExchange, Subtrees};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WorkerId {
    /// Of its kind, as the user is told.
    pub name: &'static str,
    pub thread: usize,
}

pub struct SharedState<'a> {
    /// As it was before presolve.
    model: &'a Model,
    restorer: Option<&'a Restorer>,
    options: &'a Options,
    /// Cancelled once the run is over, for whatever reason. Work that may take long should watch it.
    pub stop: Cancel,
    /// That of the pool's first member, or `i64::MAX`, to be read without the lock.
    best_cost: AtomicI64,
    /// The same for the last best solution that a tree search on the whole model found.
    tree_cost: AtomicI64,
    pub clauses: Arc<ClauseExchange>,
    /// For the learning workers, if they split their tree, and for the depth-first ones.
    pub learning_subtrees: Arc<Subtrees>,
    pub depth_first_subtrees: Arc<Subtrees>,
    pub undecided: UndecidedBoxes,
    /// The model has so far proved to be a schedule and nothing else, so general local search would waste its work.
    pub is_pure_schedule: AtomicBool,
    forecast: Mutex<Forecast>,
    near_miss: Mutex<Option<Solution>>,
    /// Whoever needs both of these takes the first one first.
    outlet: Mutex<Outlet<'a>>,
    record: Mutex<Record>,
}

struct Outlet<'a> {
    observer: &'a mut dyn Observer,
    /// Once there is one, the observer hears nothing more.
    ending: Option<Result<Outcome, Error>>,
}

/// What the workers have found. Its lock is never held for long.
struct Record {
    statistics: Vec<(WorkerId, Statistics)>,
    /// The observer has not heard of the last of them.
    has_news: bool,
    pool: Pool,
    listed: Listed,
    /// No solution costs less.
    bound: Option<i64>,
}

impl<'a> SharedState<'a> {
    /// With a `restorer`, the workers have a presolved copy of `model`.
    pub fn new(
        model: &'a Model,
        restorer: Option<&'a Restorer>,
        options: &'a Options,
        observer: &'a mut dyn Observer,
    ) -> Self {
        let record = Record {
            statistics: Vec::new(),
            has_news: false,
            pool: Pool::new(options.tuning.pool_size),
            listed: Listed::default(),
            bound: None,
        };
        Self {
            model,
            restorer,
            options,
            stop: options.cancel.child(),
            best_cost: AtomicI64::new(i64::MAX),
            tree_cost: AtomicI64::new(i64::MAX),
            clauses: Arc::default(),
            learning_subtrees: Arc::default(),
            depth_first_subtrees: Arc::default(),
            undecided: UndecidedBoxes::default(),
            is_pure_schedule: AtomicBool::new(false),
            forecast: Mutex::default(),
            near_miss: Mutex::default(),
            outlet: Mutex::new(Outlet { observer, ending: None }),
            record: Mutex::new(record),
        }
    }

    pub fn is_over(&self) -> bool {
        self.stop.is_cancelled()
    }

    /// The best value of the objective so far, negated if it is maximised.
    pub fn best_cost(&self) -> Option<i64> {
        Some(self.best_cost.load(Ordering::Acquire)).filter(|&cost| cost < i64::MAX)
    }

    /// A tree search has just improved on the best solution.
    pub fn note_tree_solution(&self) {
        self.tree_cost.store(self.best_cost.load(Ordering::Acquire), Ordering::Relaxed);
    }

    /// Whether a tree search has found the best solution, or one within 2% of it.
    pub fn is_tree_search_ahead(&self) -> bool {
        let cost = self.tree_cost.load(Ordering::Relaxed);
        self.best_cost().is_some_and(|best| cost.abs_diff(best) <= best.unsigned_abs() / 50)
    }

    /// The best distinct solutions of an optimisation problem, best first.
    pub fn good_solutions(&self) -> Vec<Arc<Found>> {
        self.record().pool.members().to_vec()
    }

    /// A cost that no solution is below.
    pub fn bound(&self) -> Option<i64> {
        self.record().bound
    }

    /// The failures that all workers together may still have.
    pub fn failures_left(&self) -> Option<u64> {
        let failures = || self.record().statistics.iter().map(|entry| entry.1.search.failures).sum();
        self.options.limits.failures.map(|limit| limit.saturating_sub(failures()))
    }

    /// Whether a solution of a model that is not presolved was listed, as one that may recur.
    pub fn has_listed(&self, solution: &Solution) -> bool {
        !self.record().listed.is_new(self.model, solution, false)
    }

    /// The memory that goes into telling repeated solutions from new ones.
    pub fn listed_bytes(&self) -> usize {
        self.record().listed.bytes
    }

    /// From now on, the solutions of other kinds of worker are dropped, so none has to be remembered for their sake.
    pub fn leave_listing_to(&self, worker: &'static str) {
        self.record().listed.sole_lister = Some(worker);
    }

    pub fn sole_lister(&self) -> Option<&'static str> {
        self.record().listed.sole_lister
    }

    /// Whether an integer objective improves without end from this solution of the presolved model.
    pub fn has_integer_ray(&self, solution: &Solution) -> bool {
        let (Goal::Minimize(x) | Goal::Maximize(x)) = self.model.goal else { return false };
        self.model[x].unbounded && {
            let restored = self.restored(solution);
            check(self.model, &restored).is_ok() && has_integer_ray(self.model, &restored)
        }
    }

    fn restored(&self, solution: &Solution) -> Solution {
        let mut restored = solution.clone();
        self.restorer.inspect(|restorer| restorer.restore(&mut restored));
        restored
    }

    pub fn forecast(&self) -> MutexGuard<'_, Forecast> {
        self.forecast.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// While there is no solution: an assignment that violates few constraints, for a worker to take and repair.
    pub fn near_miss(&self) -> MutexGuard<'_, Option<Solution>> {
        self.near_miss.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Calls the observer, unless the run has ended.
    pub fn tell<T: Default>(&self, call: impl FnOnce(&mut dyn Observer) -> T) -> T {
        self.outlet().map_or_else(T::default, |mut outlet| call(outlet.observer))
    }

    /// Replaces a worker's statistics. Their bound is on the cost of solutions that are better than the best.
    pub fn report(&self, worker: WorkerId, statistics: Statistics) {
        let mut record = self.record();
        match record.statistics.iter_mut().find(|entry| entry.0 == worker) {
            Some(entry) => entry.1 = statistics,
            None => record.statistics.push((worker, statistics)),
        }
        record.has_news = true;
        drop(record);
        self.idle_outlet().iter_mut().for_each(|outlet| self.publish(outlet, false));
    }

    /// Hands in a solution of the presolved model, and returns whether it is news: better than all so far, or in a
    /// satisfaction problem, printed differently. There it is remembered if it `may_recur`, from this worker or another.
    ///
    /// A solution that fails the check ends the run with an error.
    pub fn submit(&self, worker: &'static str, solution: &Solution, may_recur: bool) -> bool {
        let restored = self.restored(solution);
        let cost = match self.model.goal {
            Goal::Satisfy => None,
            Goal::Minimize(x) | Goal::Maximize(x) => Some(self.signed(restored[x])),
        };
        if cost.is_some_and(|cost| !self.record().pool.admits(solution, cost)) {
            return false;
        }
        if let Err(violation) = check(self.model, &restored) {
            if let Some(outlet) = self.outlet() {
                self.conclude(outlet, Err(Error::WrongSolution(violation.to_string())));
            }
            return false;
        }
        let is_outdone = || cost.zip(self.best_cost()).is_some_and(|(cost, best)| best <= cost);
        let keep = || {
            cost.into_iter().for_each(|cost| self.keep(Found { solution: solution.clone(), cost, worker }))
        };
        // Another thread may get ahead while this one waits for the observer.
        let outlet = if is_outdone() { None } else { self.outlet().filter(|_| !is_outdone()) };
        let Some(mut outlet) = outlet else {
            if is_outdone() {
                keep();
            }
            return false;
        };
        let is_listed = |listed: &mut Listed| {
            listed.sole_lister.is_none_or(|sole| sole == worker)
                && listed.is_new(self.model, &restored, may_recur)
        };
        if cost.is_none() && !is_listed(&mut self.record().listed) {
            return false;
        }
        self.publish(&mut outlet, false);
        self.options.debug_solution.iter().for_each(|debug| debug.note_solution(self.model, &restored));
        let flow = outlet.observer.solution(&restored, worker);
        keep();
        cost.inspect(|&cost| self.best_cost.store(cost, Ordering::Release));
        if flow.is_break() || self.is_within_gap(self.bound()) {
            self.conclude(outlet, Ok(Outcome::Stopped));
        }
        true
    }

    fn keep(&self, found: Found) {
        let pool = &mut self.record().pool;
        if pool.admits(&found.solution, found.cost) {
            pool.insert(found);
        }
    }

    /// Ends the run if it has met its limit on failures or on the gap, or the observer has had enough.
    pub fn enforce_limits(&self) {
        let has_enough = self.idle_outlet().is_some_and(|outlet| outlet.observer.has_enough());
        if has_enough || self.failures_left() == Some(0) || self.is_within_gap(self.bound()) {
            self.end(Ok(Outcome::Stopped));
        }
    }

    /// Ends the run. The first ending stands, and a worker that was cancelled proves nothing.
    pub fn end(&self, ending: Result<Outcome, Error>) {
        let Some(mut outlet) = self.outlet() else { return };
        self.publish(&mut outlet, false);
        let ending = match ending {
            _ if self.is_over() => Ok(Outcome::Stopped),
            Ok(Outcome::Exhausted) if self.has_undecided_box() => {
                log::warn!("some values of the float variables could not be decided in double precision");
                Ok(Outcome::Stopped)
            }
            Ok(Outcome::Exhausted) => {
                self.publish(&mut outlet, true);
                self.confirm_exhaustion()
            }
            other => other,
        };
        self.conclude(outlet, ending);
    }

    /// How the run ended.
    pub fn into_ending(self) -> Result<Outcome, Error> {
        self.end(Ok(Outcome::Stopped));
        let outlet = self.outlet.into_inner().unwrap_or_else(PoisonError::into_inner);
        outlet.ending.unwrap_or(Ok(Outcome::Stopped))
    }

    fn record(&self) -> MutexGuard<'_, Record> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// None if the run has ended.
    fn outlet(&self) -> Option<MutexGuard<'_, Outlet<'a>>> {
        Some(self.outlet.lock().unwrap_or_else(PoisonError::into_inner))
            .filter(|outlet| outlet.ending.is_none())
    }

    /// None also if another thread is with the observer.
    fn idle_outlet(&self) -> Option<MutexGuard<'_, Outlet<'a>>> {
        match self.outlet.try_lock() {
            Ok(outlet) => Some(outlet).filter(|outlet| outlet.ending.is_none()),
            Err(TryLockError::WouldBlock | TryLockError::Poisoned(_)) => None,
        }
    }

    fn conclude(&self, mut outlet: MutexGuard<Outlet>, ending: Result<Outcome, Error>) {
        self.stop.cancel();
        let Outlet { observer, ending: last } = &mut *outlet;
        observer.end(last.insert(ending));
    }

    /// Whether a box that was dropped undecided may hold a solution that is still wanted.
    fn has_undecided_box(&self) -> bool {
        let better = |best| Target::of(self.model).map_or(best - 1, |x| x.next_better(best));
        self.undecided.least().is_some_and(|least| self.best_cost().is_none_or(|best| least <= better(best)))
    }

    /// The bound that holds if no solution counts as better than the best. A float may still be better within the tolerance.
    fn bound_of_optimum(&self) -> Option<i64> {
        let best = self.best_cost()?;
        Some(Target::of(self.model).map_or(best, |x| x.least_not_better(best)))
    }

    /// An exhausted search must have met the debug solution, and must not owe its end to the range of the integers.
    fn confirm_exhaustion(&self) -> Result<Outcome, Error> {
        self.options.debug_solution.iter().try_for_each(|debug| debug.note_exhaustion())?;
        let best = self.best_cost().map(|cost| self.signed(cost));
        let sparse = self.restorer.iter().flat_map(|restorer| &restorer.sparse).filter(|_| best.is_none());
        let sparse_and_open = || Some(open_ends(self.model, sparse.copied()).first()?.0);
        match escaping_variable(self.model, best).or_else(sparse_and_open) {
            Some(_) if self.good_solutions().iter().any(|it| self.has_integer_ray(&it.solution)) => {
                Ok(Outcome::Unbounded)
            }
            Some(x) => Err(Error::out_of_range(self.model, x)),
            None => Ok(Outcome::Exhausted),
        }
    }

    fn is_within_gap(&self, bound: Option<i64>) -> bool {
        let gap = |(best, bound)| Gap::between(best, bound, self.model.float_objective.is_some());
        self.best_cost().zip(bound).is_some_and(|ends| self.options.limits.accepts(gap(ends)))
    }

    /// From a value of the objective to a cost, or back.
    fn signed(&self, value: i64) -> i64 {
        if matches!(self.model.goal, Goal::Maximize(_)) { -value } else { value }
    }

    /// Tells the observer the totals if they have changed, with the bound as a value of the objective.
    fn publish(&self, outlet: &mut Outlet, is_exhausted: bool) {
        let mut record = self.record();
        if !std::mem::take(&mut record.has_news) && !is_exhausted {
            return;
        }
        let mut total = record.statistics.first().map_or_else(Statistics::default, |entry| entry.1);
        record.statistics.iter().skip(1).for_each(|entry| total.add(&entry.1));
        total.is_objective_float = self.model.float_objective.is_some();
        let ceiling = self.bound_of_optimum();
        let capped = |bound| [ceiling, self.undecided.least()].into_iter().flatten().fold(bound, i64::min);
        let bound = if is_exhausted { ceiling } else { total.search.objective_bound.map(capped) };
        let bound = bound.filter(|&bound| !total.is_objective_float || bound > -LIMIT);
        // An earlier bound on a float may be the tighter one.
        let earlier = record.bound.zip(self.best_cost()).map(|(bound, best)| bound.min(best));
        record.bound = if total.is_objective_float { bound.max(earlier) } else { bound };
        total.search.objective_bound = record.bound.map(|bound| self.signed(bound));
        drop(record);
        outlet.observer.progress(&total);
    }
}
