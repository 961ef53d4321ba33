//! The local search of one model, in the model's own terms.
//!
//! Deriving variables may leave out every solution. So a search that has derived some, and has found no solution for
//! long, gives a part of its work to one that derives none, until either finds one.

use super::formulation::{Formulation, Style};
use super::search::LocalSearch;
use super::sets::{self, Members};
use crate::analysis::Analysis;
use crate::cancel::Cancel;
use crate::model::{Model, Solution, VarId};
use crate::tuning::Tuning;

/// The rounds after which the plain search joins in, and the part of the work that it then gets.
const LONE_ROUNDS: u32 = 5;
const RESERVE_PARTS: u64 = 5;

pub struct Searches {
    first: LocalSearch,
    reserve: Option<LocalSearch>,
    members: Members,
    /// The work and the moves of a search that has been given up.
    past: (u64, u64),
}

impl Searches {
    /// Otherwise, why local search cannot take the model.
    pub fn new(analysis: &Analysis, seed: u64, tuning: Tuning) -> Result<Self, &'static str> {
        let (members, expanded) = sets::expand(analysis.model).ok_or("its sets are too large")?;
        let own = expanded.as_ref().map(Analysis::of);
        let analysis = Some(own.as_ref().unwrap_or(analysis))
            .filter(|it| !it.is_infeasible())
            .ok_or("a variable has no value")?;
        let hinted = analysis
            .model
            .annotations
            .warm_start
            .iter()
            .filter(|hint| analysis.model[hint.0].domain.contains(hint.1));
        let with_root = |&(x, value): &(VarId, i64)| {
            [(x, value), (analysis.aliases.of(x).root, analysis.aliases.of(x).to_root(value))]
        };
        let hints: Vec<_> = hinted.flat_map(with_root).collect();
        let start = |style| {
            LocalSearch::new(Formulation::new(analysis, style)?, &hints, seed, tuning.local_search_first_run)
        };
        let first = start(Style::Derived)
            .or_else(|| start(Style::Plain))
            .ok_or("its numbers or its constraints are too large")?;
        let reserve =
            (first.census.derived > 0 && first.state.best.is_none()).then(|| start(Style::Plain)).flatten();
        Ok(Self { first, reserve, members, past: (0, 0) })
    }

    fn all(&self) -> impl Iterator<Item = &LocalSearch> {
        [&self.first].into_iter().chain(&self.reserve)
    }

    pub fn describe(&self) -> Vec<String> {
        self.first.describe()
    }

    pub fn work(&self) -> u64 {
        self.past.0 + self.all().map(|search| search.state.work()).sum::<u64>()
    }

    pub fn moves(&self) -> u64 {
        self.past.1 + self.all().map(|search| search.state.moves + search.state.passed_over).sum::<u64>()
    }

    pub fn best_cost(&self) -> Option<i64> {
        self.first.state.best_cost()
    }

    /// Whether no better solution can be wanted.
    pub fn is_done(&self) -> bool {
        self.best_cost().is_some_and(|cost| cost <= self.first.state.costs.0)
    }

    pub fn run_until(&mut self, work: u64, stop: &Cancel) {
        while self.work() < work && !self.is_done() && !stop.is_cancelled() {
            match &mut self.reserve {
                Some(reserve)
                    if self.first.rounds >= LONE_ROUNDS
                        && RESERVE_PARTS * reserve.state.work() < self.first.state.work() =>
                {
                    reserve.advance();
                    if reserve.state.has_news {
                        std::mem::swap(&mut self.first, reserve);
                    }
                }
                _ => self.first.advance(),
            }
            if let Some(loser) = self.reserve.take_if(|_| self.first.state.has_news) {
                self.past = (loser.state.work(), loser.state.moves + loser.state.passed_over);
            }
        }
    }

    /// Takes in a better solution of another worker.
    pub fn adopt(&mut self, solution: &Solution, cost: i64) {
        let ints = self.members.ints(solution);
        [&mut self.first].into_iter().chain(&mut self.reserve).for_each(|search| search.adopt(&ints, cost));
    }

    /// See [`LocalSearch::near_miss`].
    pub fn near_miss(&mut self, model: &Model, is_awaited: bool) -> Option<Solution> {
        self.first.near_miss(is_awaited).map(|ints| self.members.solution(model, ints))
    }

    /// The best solution, unless it has been taken before.
    pub fn take_news(&mut self, model: &Model) -> Option<Solution> {
        self.first.take_news().map(|ints| self.members.solution(model, ints))
    }
}
