//! Where all searches on a model report. It passes on only what is news, one thing at a time.

use std::ops::ControlFlow;

use super::race::Race;
use super::{Error, Observer, Outcome, Statistics, floats};
use crate::HashMap;
use crate::model::{Goal, IntSet, LIMIT, Model, Solution};
use crate::search::floats::{Doubt, Target};

/// The values that tell solutions apart.
type Shown = (Box<[i64]>, Box<[IntSet]>);

pub struct Desk<'a> {
    model: &'a Model,
    pub observer: &'a mut dyn Observer,
    /// By search.
    statistics: Vec<Statistics>,
    /// The best value of the objective, negated if it is maximised.
    best: Option<i64>,
    /// The solutions that a search may come upon again.
    listed: HashMap<Shown, ()>,
    /// Roughly their size in bytes.
    pub memory: usize,
    pub race: Race,
    pub doubt: Doubt,
    ending: Option<Result<Outcome, Error>>,
}

impl<'a> Desk<'a> {
    pub fn new(model: &'a Model, observer: &'a mut dyn Observer, race: Race) -> Self {
        Self {
            model,
            observer,
            statistics: Vec::new(),
            best: None,
            listed: HashMap::default(),
            memory: 0,
            race,
            doubt: Doubt::default(),
            ending: None,
        }
    }

    pub fn is_over(&self) -> bool {
        self.ending.is_some()
    }

    /// The first ending stands.
    pub fn end(&mut self, ending: Result<Outcome, Error>) {
        if !self.is_over() {
            let is_unproved = matches!(ending, Ok(Outcome::Exhausted)) && self.is_in_doubt();
            if is_unproved {
                log::warn!("some values of the float variables could not be decided in double precision");
            }
            self.ending = Some(if is_unproved { Ok(Outcome::Stopped) } else { ending });
            self.publish();
        }
    }

    /// Whether a box that was dropped undecided may hold a solution that is still wanted.
    fn is_in_doubt(&self) -> bool {
        let better = |best| Target::of(self.model).map_or(best - 1, |x| x.next_better(best));
        self.doubt.least().is_some_and(|least| self.best.is_none_or(|best| least <= better(best)))
    }

    /// Ends the run with no conclusion, unless it has one.
    pub fn abandon(&mut self) {
        self.ending.get_or_insert(Ok(Outcome::Stopped));
    }

    /// Of all searches.
    pub fn failures(&self) -> u64 {
        self.statistics.iter().map(|statistics| statistics.search.failures).sum()
    }

    /// Ends the run if it has failed that often, or the observer has had enough.
    pub fn stop_at(&mut self, failure_limit: Option<u64>) {
        if failure_limit.is_some_and(|limit| self.failures() >= limit) || self.observer.has_enough() {
            self.abandon();
        }
    }

    /// How the run ended, and the best objective.
    pub fn into_ending(self) -> (Result<Outcome, Error>, Option<i64>) {
        let best = self.best.map(|best| self.signed(best));
        (self.ending.unwrap_or(Ok(Outcome::Stopped)), best)
    }

    pub fn progress(&mut self, search: usize, statistics: Statistics) {
        if !self.is_over() {
            self.statistics.resize(self.statistics.len().max(search + 1), Statistics::default());
            self.statistics[search] = statistics;
            self.publish();
        }
    }

    /// Returns whether the solution is news. Unless it `may_recur`, it need not be remembered.
    pub fn solution(&mut self, solution: &Solution, may_recur: bool) -> bool {
        let is_new = match self.model.goal {
            _ if self.is_over() => false,
            Goal::Satisfy if may_recur => {
                let shown = self.shown(solution);
                let size = 64 + size_of_val(&*shown.0) + 2 * size_of_val(&*shown.1);
                let is_new = self.listed.insert(shown, ()).is_none();
                self.memory += size * usize::from(is_new);
                is_new
            }
            Goal::Satisfy => self.listed.is_empty() || !self.listed.contains_key(&self.shown(solution)),
            Goal::Minimize(x) | Goal::Maximize(x) => {
                let value = self.signed(solution[x]);
                let is_better = self.best.is_none_or(|best| value < best);
                self.best = if is_better { Some(value) } else { self.best };
                is_better
            }
        };
        if is_new && self.observer.solution(solution) == ControlFlow::Break(()) {
            self.ending = Some(Ok(Outcome::Stopped));
        }
        is_new
    }

    fn signed(&self, value: i64) -> i64 {
        if matches!(self.model.goal, Goal::Maximize(_)) { -value } else { value }
    }

    fn shown(&self, solution: &Solution) -> Shown {
        let sets = self.model.output_sets().map(|set| solution[set].clone());
        let floats = self.model.output_floats().map(|x| floats::shown(solution[x]));
        (self.model.output_vars().map(|x| solution[x]).chain(floats).collect(), sets.collect())
    }

    fn publish(&mut self) {
        let mut total = self.statistics.first().cloned().unwrap_or_default();
        self.statistics.iter().skip(1).for_each(|other| total.search.add(&other.search));
        let bound = match self.ending {
            Some(Ok(Outcome::Exhausted)) => self.best,
            _ => total
                .search
                .objective_bound
                .map(|bound| [self.best, self.doubt.least()].into_iter().flatten().fold(bound, i64::min)),
        };
        total.is_objective_float = self.model.float_objective.is_some();
        let bound = bound.filter(|&bound| !total.is_objective_float || bound > -LIMIT);
        total.search.objective_bound = bound.map(|bound| self.signed(bound));
        self.observer.progress(&total);
    }
}
