//! One local search: it has its drivers take turns, in rounds of growing length.
//!
//! No run knows how much time there is, so each round is longer than the last. A driver that has improved on the best
//! solution lately gets the whole length, and the others a small part of it.

use super::drivers::{Annealing, Driver, Flipping, Greedy, Weighting};
use super::formulation::{Census, Formulation, Readout};
use super::moves::Moves;
use super::state::State;
use crate::model::VarId;

/// Each round is this many times as long as the last.
const GROWTH: f64 = 1.7;

pub struct LocalSearch {
    pub state: State,
    moves: Moves,
    readout: Readout,
    pub census: Census,
    /// The first constructs, and runs only once.
    drivers: Vec<Entry>,
    current: usize,
    /// The length of a favoured driver's run in this round.
    length: u64,
    pub rounds: u32,
    /// The fewest rows that a near miss has violated.
    fewest_violated: usize,
}

struct Entry {
    driver: Box<dyn Driver>,
    /// The part of the round's length that it gets.
    part: f64,
    /// The best cost when its run began.
    began_at: Option<i64>,
    gain: f64,
}

impl LocalSearch {
    /// None if the first assignment cannot be evaluated.
    pub fn new(
        formulation: Formulation,
        hints: &[(VarId, i64)],
        seed: u64,
        first_length: u64,
    ) -> Option<Self> {
        let Formulation { network, objective, costs, decisions, arrangements, census, readout } = formulation;
        let mut state = State::new(network, objective, costs, seed);
        let mut moves = Moves::new(decisions, arrangements, &state);
        let start = moves.start(&mut state);
        state.load(&start).then_some(())?;
        let is_hinted = follow_hints(hints, &moves, &readout, &mut state);
        // Where the objective is the only row, weights have nothing to trade against it.
        let weighting = |walks| state.is_constrained().then(|| Box::new(Weighting::new(walks, &state)) as _);
        let drivers: [Option<Box<dyn Driver>>; 4] = [
            Some(Box::new(Greedy::new(!is_hinted))),
            weighting(false),
            Some(Box::new(Annealing::new(&moves, &state))),
            Flipping::new(&moves, &state).map(|it| Box::new(it) as _).or_else(|| weighting(true)),
        ];
        let mut drivers: Vec<_> = drivers.into_iter().flatten().collect();
        drivers[0].begin(0, &mut moves, &mut state);
        let drivers = drivers
            .into_iter()
            .map(|driver| Entry { driver, part: 1.0, began_at: None, gain: 0.0 })
            .collect();
        let length = first_length + 20 * state.network.size() as u64;
        Some(Self {
            state,
            moves,
            readout,
            census,
            drivers,
            current: 0,
            length,
            rounds: 0,
            fewest_violated: usize::MAX,
        })
    }

    /// A line for each thing that was recognised.
    pub fn describe(&self) -> Vec<String> {
        let Census { defined, derived, routed } = self.census;
        let mut lines = self.moves.describe();
        lines.push(format!(
            "{defined} defined and {derived} derived variables, {routed} of them along routes"
        ));
        lines.push(format!(
            "{} rows; objective: {}",
            self.state.network.rows.ids().len(),
            self.state.objective.describe()
        ));
        lines
    }

    /// Does a little work.
    pub fn advance(&mut self) {
        if self.drivers[self.current].driver.advance(&mut self.moves, &mut self.state) {
            return;
        }
        let entry = &mut self.drivers[self.current];
        entry.gain = match (entry.began_at, self.state.best_cost()) {
            (Some(before), Some(now)) => (before - now) as f64,
            (None, Some(_)) => f64::MIN_POSITIVE,
            (_, None) => 0.0,
        };

        self.current += 1;
        if self.current == self.drivers.len() {
            self.end_round();
        }
        let entry = &mut self.drivers[self.current];
        entry.began_at = self.state.best_cost();
        entry.driver.begin((entry.part * self.length as f64) as u64, &mut self.moves, &mut self.state);
    }

    fn end_round(&mut self) {
        let entries = &mut self.drivers[1..];
        let most = entries.iter().map(|entry| entry.gain).fold(0.0, f64::max);
        for entry in entries.iter_mut() {
            entry.part *= match entry.gain {
                _ if most == 0.0 => entry.part.powf(-0.15),
                0.0 => 0.4,
                gain => 1.0 + gain / most,
            };
        }
        let greatest = entries.iter().map(|entry| entry.part).fold(0.0, f64::max);
        for entry in entries {
            entry.part = (entry.part / greatest).max(entry.driver.least_part(&self.state));
        }
        (self.current, self.rounds) = (1, self.rounds + 1);
        self.length = (self.length as f64 * GROWTH).min(1e12) as u64;
    }

    /// Takes in a better solution of another worker. The next run starts from it.
    pub fn adopt(&mut self, ints: &[i64], cost: i64) {
        self.state.adopt(self.moves.assignment_of(ints), cost);
        self.drivers[self.current].began_at = Some(cost);
    }

    /// The values of all variables in the present assignment, if it violates clearly fewer rows than any that was given
    /// before. If another `is_awaited`, it may violate a few more.
    pub fn near_miss(&mut self, is_awaited: bool) -> Option<Vec<i64>> {
        let (network, fewest) = (&mut self.state.network, self.fewest_violated);
        let violated = network.rows.violated().len();
        let limit = if is_awaited { fewest.saturating_add(fewest / 4 + 2) } else { fewest - fewest / 8 };
        (1..limit).contains(&violated).then(|| {
            self.fewest_violated = fewest.min(violated);
            network.steps += 10 * self.readout.size() as u64;
            self.readout.read(network)
        })
    }

    /// The values of all variables in the best solution, unless that has been taken before.
    pub fn take_news(&mut self) -> Option<Vec<i64>> {
        let state = &mut self.state;
        let best = state.best.clone().filter(|_| std::mem::take(&mut state.has_news))?;
        state.network.steps += 10 * self.readout.size() as u64;
        state.visit(&best, |network| self.readout.read(network))
    }
}

/// Gives variables these values, unless that breaks a structure. Returns whether there were any, and it did.
fn follow_hints(hints: &[(VarId, i64)], moves: &Moves, readout: &Readout, state: &mut State) -> bool {
    if hints.is_empty() {
        return false;
    }
    let mut ints = readout.read(&state.network);
    hints.iter().for_each(|&(x, value)| ints[x.index()] = value);
    moves.assignment_of(&ints).is_some_and(|assignment| state.load(&assignment))
}
