//! The assignment that a local search stands on, and the best that it has seen.

use fastrand::Rng;

use super::objective::Objective;
use crate::invariants::{Mark, Network, Requirement, Source};

/// A value for each source.
pub type Assignment = Vec<i64>;

pub struct State {
    pub network: Network,
    pub objective: Objective,
    pub rng: Rng,
    /// The sources that were set since the last commit, with their earlier values.
    pub changes: Vec<(Source, i64)>,
    /// What a unit of penalty counts in units of cost.
    pub penalty_price: f64,
    /// By row: the weight at which one move's worth of violation is a penalty of 1.
    pub unit_weights: Vec<f64>,
    /// The moves that were tried.
    pub moves: u64,
    /// The insertions that the costs of their arcs ruled out. They are moves too, but far cheaper ones.
    pub passed_over: u64,
    /// The cost of the best solution, whoever found it.
    best_cost: Option<i64>,
    pub best: Option<Assignment>,
    /// The sources that have changed since the best solution, with repetitions. None once they are more than all.
    drift: Option<Vec<Source>>,
    /// No other worker knows of the best solution yet.
    pub has_news: bool,
    /// The least and the greatest cost that the objective's domain allows.
    pub costs: (i64, i64),
}

/// A state to return to.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    pub mark: Mark,
    changes: usize,
}

impl State {
    pub fn new(network: Network, objective: Objective, costs: (i64, i64), seed: u64) -> Self {
        Self {
            unit_weights: network.typical_steps().into_iter().map(f64::recip).collect(),
            costs,
            network,
            objective,
            rng: Rng::with_seed(seed),
            changes: Vec::new(),
            penalty_price: 1.0,
            moves: 0,
            passed_over: 0,
            best_cost: None,
            best: None,
            drift: None,
            has_news: false,
        }
    }

    /// In the kernel's units of about 10 ns.
    #[inline]
    pub fn work(&self) -> u64 {
        self.network.steps / 2 + 5 * self.moves
    }

    /// Whether there is any row but that of the objective.
    #[inline]
    pub fn is_constrained(&self) -> bool {
        self.network.rows.ids().len() > usize::from(self.objective.sum().is_some())
    }

    #[inline]
    pub fn value(&self, source: Source) -> i64 {
        self.network.value(source)
    }

    #[inline]
    pub fn set(&mut self, source: Source, value: i64) {
        let old = self.value(source);
        if old != value {
            self.changes.push((source, old));
            self.network.set(source, value);
        }
    }

    /// None if the changes cannot be evaluated, and must be undone.
    #[inline]
    pub fn settle(&mut self) -> Option<()> {
        self.network.settle().then_some(())
    }

    #[inline]
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { mark: self.network.mark(), changes: self.changes.len() }
    }

    #[inline]
    pub fn undo(&mut self, checkpoint: Checkpoint) {
        if self.changes.len() > checkpoint.changes {
            self.network.undo(checkpoint.mark);
            self.changes.truncate(checkpoint.changes);
        }
    }

    /// Keeps the changes, and remembers the assignment if it is a better solution. Returns whether it is.
    pub fn commit(&mut self) -> bool {
        self.network.commit();
        self.drift.take_if(|drift| {
            drift.extend(self.changes.iter().map(|change| change.0));
            drift.len() > self.network.sources().len()
        });
        self.changes.clear();
        let Some(cost) = self.cost_of_solution() else { return false };
        let is_better = self.best_cost.is_none_or(|best| cost < best);
        if is_better {
            match (&mut self.best, self.drift.replace(Vec::new())) {
                (Some(best), Some(drift)) => {
                    drift.into_iter().for_each(|source| best[source.index()] = self.network.value(source))
                }
                _ => self.best = Some(self.assignment()),
            }
            self.has_news = true;
            self.set_best_cost(cost);
        }
        is_better
    }

    /// Takes in the better solution of another worker, or only its cost if the sources cannot state it.
    pub fn adopt(&mut self, assignment: Option<Assignment>, cost: i64) {
        (self.best, self.drift, self.has_news) = (assignment.or(self.best.take()), None, false);
        self.set_best_cost(cost);
    }

    /// None if the assignment is no solution.
    #[inline]
    pub fn cost_of_solution(&self) -> Option<i64> {
        let cost = self.network.rows.all_hold().then(|| self.objective.cost(&self.network))?;
        (self.costs.0..=self.costs.1).contains(&cost).then_some(cost)
    }

    pub fn best_cost(&self) -> Option<i64> {
        self.best_cost
    }

    fn set_best_cost(&mut self, cost: i64) {
        self.best_cost = Some(cost);
        if self.objective.sum().is_none() {
            self.demand_improvement();
        }
    }

    /// Makes the rows hold only in a better solution.
    pub fn demand_improvement(&mut self) {
        self.demand(self.best_cost.map_or(self.costs.1, |best| best - 1));
    }

    /// Makes the rows hold at any cost that the domain allows, if the objective is a sum.
    pub fn allow_any_cost(&mut self) {
        self.objective.sum().inspect(|_| self.demand(self.costs.1));
    }

    fn demand(&mut self, target: i64) {
        self.objective.demand(target.min(Requirement::FAR), &mut self.network, &mut self.rng);
    }

    /// What annealing minimises.
    #[inline]
    pub fn energy(&self) -> f64 {
        self.objective.sum().map_or(0.0, |row| self.network.rows.sum(row) as f64) + self.penalty()
    }

    /// In units of cost.
    #[inline]
    pub fn penalty(&self) -> f64 {
        self.penalty_price * self.network.rows.penalty()
    }

    pub fn reset_weights(&mut self) {
        let rows = &mut self.network.rows;
        rows.ids().zip(&self.unit_weights).for_each(|(row, &weight)| rows.set_weight(row, weight));
        rows.recount();
        self.network.steps += self.unit_weights.len() as u64;
    }

    pub fn assignment(&self) -> Assignment {
        self.network.sources().map(|source| self.value(source)).collect()
    }

    /// Looks at the network under the best solution, and comes back. None if that is different when reached from here: on a
    /// cycle, values can hold each other up.
    pub fn visit<T>(&mut self, assignment: &[i64], look: impl FnOnce(&Network) -> T) -> Option<T> {
        let checkpoint = self.checkpoint();
        let seen = (self.set_all(assignment)
            && self.network.rows.all_hold_but(self.objective.rows())
            && Some(self.objective.cost(&self.network)) == self.best_cost)
            .then(|| look(&self.network));
        self.undo(checkpoint);
        seen
    }

    /// Returns whether it could be evaluated. If not, it must be undone.
    pub fn set_all(&mut self, assignment: &[i64]) -> bool {
        self.network.sources().zip(assignment).for_each(|(source, &value)| self.set(source, value));
        // A route that is evaluated against its direction takes a lap for every few stops.
        self.network.settle_within(32 + assignment.len().min(8_000) / 16)
    }

    /// Goes to the assignment. Returns false, and stays, if that cannot be evaluated.
    pub fn load(&mut self, assignment: &[i64]) -> bool {
        let checkpoint = self.checkpoint();
        let is_settled = self.set_all(assignment);
        if is_settled {
            self.commit();
        } else {
            self.undo(checkpoint);
        }
        is_settled
    }
}
