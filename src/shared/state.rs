//! Where the workers of a run meet: the good solutions, the bound, short clauses and the order to stop.
//!
//! Solutions are in the model's terms, so a worker needs no kernel to take part. Each is checked against the original
//! model before the observer or any other worker hears of it, so no proof rests on a solution that was not reported.

use std::sync::atomic::{AtomicI64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::solutions::{Found, Listed, Pool};
use super::{Error, Forecast, Gap, Observer, Options, Outcome, Statistics};
use crate::analysis::escaping_variable;
use crate::cancel::Cancel;
use crate::floats::{Target, UndecidedBoxes};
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
    pub clauses: Arc<ClauseExchange>,
    /// For the learning workers, if they split their tree, and for the depth-first ones.
    pub learning_subtrees: Arc<Subtrees>,
    pub depth_first_subtrees: Arc<Subtrees>,
    pub undecided: UndecidedBoxes,
    forecast: Mutex<Forecast>,
    near_miss: Mutex<Option<Solution>>,
    record: Mutex<Record<'a>>,
}

/// All that changes together with what the observer is told.
struct Record<'a> {
    observer: &'a mut dyn Observer,
    statistics: Vec<(WorkerId, Statistics)>,
    pool: Pool,
    listed: Listed,
    /// No solution costs less.
    bound: Option<i64>,
    /// The solution in hand, as one of the original model. Its memory is reused.
    restored: Solution,
    ending: Option<Result<Outcome, Error>>,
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
            observer,
            statistics: Vec::new(),
            pool: Pool::new(options.tuning.pool_size),
            listed: Listed::default(),
            bound: None,
            restored: Solution::default(),
            ending: None,
        };
        Self {
            model,
            restorer,
            options,
            stop: options.cancel.child(),
            best_cost: AtomicI64::new(i64::MAX),
            clauses: Arc::default(),
            learning_subtrees: Arc::default(),
            depth_first_subtrees: Arc::default(),
            undecided: UndecidedBoxes::default(),
            forecast: Mutex::default(),
            near_miss: Mutex::default(),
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

    /// The memory that goes into telling repeated solutions from new ones.
    pub fn listed_bytes(&self) -> usize {
        self.record().listed.bytes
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
        let record = &mut *self.record();
        if record.ending.is_none() { call(record.observer) } else { T::default() }
    }

    /// Replaces a worker's statistics. Their bound is on the cost of solutions that are better than the best.
    pub fn report(&self, worker: WorkerId, statistics: Statistics) {
        let record = &mut *self.record();
        if record.ending.is_none() {
            match record.statistics.iter_mut().find(|entry| entry.0 == worker) {
                Some(entry) => entry.1 = statistics,
                None => record.statistics.push((worker, statistics)),
            }
            self.publish(record, false);
        }
    }

    /// Hands in a solution of the presolved model, and returns whether it is news: better than all so far, or in a
    /// satisfaction problem, printed differently. There it is remembered if it `may_recur`, from this worker or another.
    ///
    /// A solution that fails the check ends the run with an error.
    pub fn submit(&self, worker: &'static str, solution: &Solution, may_recur: bool) -> bool {
        let record = &mut *self.record();
        if record.ending.is_some() {
            return false;
        }
        let restored = &mut record.restored;
        restored.ints.clone_from(&solution.ints);
        restored.sets.clone_from(&solution.sets);
        restored.floats.clone_from(&solution.floats);
        self.restorer.inspect(|restorer| restorer.restore(restored));
        let cost = match self.model.goal {
            Goal::Satisfy => None,
            Goal::Minimize(x) | Goal::Maximize(x) => Some(self.signed(restored[x])),
        };
        let is_wanted = match cost {
            None => record.listed.is_new(self.model, restored, may_recur),
            Some(cost) => record.pool.admits(solution, cost),
        };
        if !is_wanted {
            return false;
        }
        if let Err(violation) = check(self.model, restored) {
            self.conclude(record, Err(Error::WrongSolution(violation.to_string())));
            return false;
        }
        if let Some(cost) = cost {
            record.pool.insert(Found { solution: solution.clone(), cost, worker });
            if self.best_cost().is_some_and(|best| best <= cost) {
                return false;
            }
        }
        self.options.debug_solution.iter().for_each(|debug| debug.note_solution(self.model, restored));
        let flow = record.observer.solution(restored, worker);
        cost.inspect(|&cost| self.best_cost.store(cost, Ordering::Release));
        if flow.is_break() || self.is_within_gap(record.bound) {
            self.conclude(record, Ok(Outcome::Stopped));
        }
        true
    }

    /// Ends the run if it has met its limit on failures or on the gap, or the observer has had enough.
    pub fn enforce_limits(&self) {
        if self.failures_left() == Some(0)
            || self.is_within_gap(self.bound())
            || self.tell(|it| it.has_enough())
        {
            self.end(Ok(Outcome::Stopped));
        }
    }

    /// Ends the run. The first ending stands, and a worker that was cancelled proves nothing.
    pub fn end(&self, ending: Result<Outcome, Error>) {
        let record = &mut *self.record();
        if record.ending.is_some() {
            return;
        }
        let ending = match ending {
            _ if self.is_over() => Ok(Outcome::Stopped),
            Ok(Outcome::Exhausted) if self.has_undecided_box() => {
                log::warn!("some values of the float variables could not be decided in double precision");
                Ok(Outcome::Stopped)
            }
            Ok(Outcome::Exhausted) => {
                self.publish(record, true);
                self.confirm_exhaustion()
            }
            other => other,
        };
        self.conclude(record, ending);
    }

    /// How the run ended.
    pub fn into_ending(self) -> Result<Outcome, Error> {
        self.end(Ok(Outcome::Stopped));
        let record = self.record.into_inner().unwrap_or_else(PoisonError::into_inner);
        record.ending.unwrap_or(Ok(Outcome::Stopped))
    }

    fn record(&self) -> MutexGuard<'_, Record<'a>> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn conclude(&self, record: &mut Record, ending: Result<Outcome, Error>) {
        self.stop.cancel();
        record.observer.end(record.ending.insert(ending));
    }

    /// Whether a box that was dropped undecided may hold a solution that is still wanted.
    fn has_undecided_box(&self) -> bool {
        let better = |best| Target::of(self.model).map_or(best - 1, |x| x.next_better(best));
        self.undecided.least().is_some_and(|least| self.best_cost().is_none_or(|best| least <= better(best)))
    }

    /// An exhausted search must have met the debug solution, and must not owe its end to the range of the integers.
    fn confirm_exhaustion(&self) -> Result<Outcome, Error> {
        self.options.debug_solution.iter().try_for_each(|debug| debug.note_exhaustion())?;
        match escaping_variable(self.model, self.best_cost().map(|cost| self.signed(cost))) {
            Some(x) => Err(Error::OutOfRange(self.model[x].name.clone())),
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

    /// Tells the observer the totals, with the bound as a value of the objective.
    fn publish(&self, record: &mut Record, is_exhausted: bool) {
        let mut total = record.statistics.first().map_or_else(Statistics::default, |entry| entry.1);
        record.statistics.iter().skip(1).for_each(|entry| total.add(&entry.1));
        total.is_objective_float = self.model.float_objective.is_some();
        let best = self.best_cost();
        let capped = |bound| [best, self.undecided.least()].into_iter().flatten().fold(bound, i64::min);
        let bound = if is_exhausted { best } else { total.search.objective_bound.map(capped) };
        record.bound = bound.filter(|&bound| !total.is_objective_float || bound > -LIMIT);
        total.search.objective_bound = record.bound.map(|bound| self.signed(bound));
        record.observer.progress(&total);
    }
}
