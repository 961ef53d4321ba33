//! Repairs violated rows, and raises their weights at local minima.
//!
//! This is the feasibility jump of Luteberget and Sartor (2023), with sampled candidates in place of cached scores, and
//! with the compound moves of Davies, Didier and Perron (2024). Once there is a solution, the objective is one more row.

use super::Driver;
use crate::invariants::Source;
use crate::workers::local_search::moves::Moves;
use crate::workers::local_search::state::State;

/// Each step looks at this many violated rows, and at this many changes for each.
const ROWS: usize = 3;
const SAMPLES: usize = 20;
/// Compound moves start from this many of the best changes, and go on with repairs, each the best of some.
const COMPOUND_STARTS: usize = 3;
const LONGEST_CHAIN: usize = 4;
const REPAIR_SAMPLES: usize = 4;
/// The most steps for which a source that has changed is tabu.
const LONGEST_TENURE: u64 = 4;
/// The most rows whose weights rise at one local minimum.
const MOST_RAISED: usize = 200;
/// The part of its gained weight that a row keeps, each time that there have been as many minima as rows.
const WEIGHT_KEPT: f64 = 0.7;

pub struct Weighting {
    /// At a local minimum it makes the best move anyway. Otherwise it tries compound moves, and then stays.
    walks: bool,
    ends: u64,
    step: u64,
    /// By source: the step from which it may change again, and the one at which it last did.
    tabu: Vec<(u64, u64)>,
    suggestions: Vec<(Source, i64)>,
    candidates: Vec<Candidate>,
    /// Where its last run ended.
    last: Option<Vec<i64>>,
    /// The local minima since the weights last decayed.
    minima: usize,
}

#[derive(Clone, Copy)]
struct Candidate {
    source: Source,
    value: i64,
    shifts: bool,
    penalty: f64,
}

fn penalty(state: &State) -> f64 {
    state.network.rows.penalty()
}

impl Weighting {
    pub fn new(walks: bool, state: &State) -> Self {
        let tabu = vec![(0, 0); state.network.sources().len()];
        Self {
            walks,
            ends: 0,
            step: 0,
            tabu,
            suggestions: Vec::new(),
            candidates: Vec::new(),
            last: None,
            minima: 0,
        }
    }

    /// Evaluates changes that could help some of the violated rows, and sorts them.
    fn sample(&mut self, moves: &mut Moves, state: &mut State) {
        self.suggestions.clear();
        self.candidates.clear();
        let (count, start) = (state.network.rows.violated().len(), state.rng.usize(..1 << 30));
        for at in 0..count.min(ROWS) {
            let row = state.network.rows.violated()
                [if count <= ROWS { start + at } else { state.rng.usize(..count) } % count];
            let change = state.network.shortfall(row, &mut state.rng);
            state.network.suggest(row, change, SAMPLES, &mut state.rng, &mut self.suggestions);
        }
        let checkpoint = state.checkpoint();
        for &(source, value) in self.suggestions.iter().filter(|it| self.tabu[it.0.index()].0 <= self.step) {
            let value = moves
                .as_free(source)
                .and_then(|decision| moves.free.best_value(decision, state))
                .unwrap_or(value);
            let shifts = state.rng.bool();
            state.moves += 1;
            if moves.assign(source, value, shifts, state).is_some() {
                self.candidates.push(Candidate { source, value, shifts, penalty: penalty(state) });
            }
            state.undo(checkpoint);
        }
        let age = |candidate: &Candidate| self.tabu[candidate.source.index()].1;
        self.candidates.sort_unstable_by(|a, b| {
            (a.penalty as f32).total_cmp(&(b.penalty as f32)).then(age(a).cmp(&age(b)))
        });
    }

    /// Makes a move, and up to `repairs` more, and keeps them once the penalty is below `limit`.
    fn attempt(
        &mut self,
        candidate: Candidate,
        repairs: usize,
        limit: f64,
        moves: &mut Moves,
        state: &mut State,
    ) -> bool {
        let start = state.checkpoint();
        let mut made = moves.assign(candidate.source, candidate.value, candidate.shifts, state);
        for _ in 0..repairs {
            if made.is_some() && penalty(state) >= limit {
                made = moves.repair_after(start, REPAIR_SAMPLES, penalty, state);
            }
        }
        if made.is_none() || penalty(state) >= limit {
            state.undo(start);
            return false;
        }
        let tenure = if self.walks { 1 + state.rng.u64(..LONGEST_TENURE) } else { 0 };
        state
            .changes
            .iter()
            .for_each(|change| self.tabu[change.0.index()] = (self.step + 1 + tenure, self.step));
        if state.commit() {
            state.demand_improvement();
        }
        true
    }

    fn raise_weights(&mut self, state: &mut State) {
        let rows = &mut state.network.rows;
        let count = rows.violated().len();
        for at in 0..count.min(MOST_RAISED) {
            let row = rows.violated()[if count <= MOST_RAISED { at } else { state.rng.usize(..count) }];
            rows.set_weight(row, rows.weight(row) + state.unit_weights[row.index()]);
        }
        state.network.steps += count.min(MOST_RAISED) as u64;
        self.minima += 1;
        if self.minima > 100 + rows.ids().len() {
            self.minima = 0;
            for (row, &unit) in rows.ids().zip(&state.unit_weights) {
                rows.set_weight(row, unit + WEIGHT_KEPT * (rows.weight(row) - unit));
            }
            rows.recount();
        }
    }
}

impl Driver for Weighting {
    fn begin(&mut self, length: u64, _: &mut Moves, state: &mut State) {
        if let Some(start) = state.best.clone().or(self.last.take()) {
            state.load(&start);
        }
        state.demand_improvement();
        state.reset_weights();
        state.penalty_price = 1.0;
        self.ends = state.work() + length;
    }

    fn advance(&mut self, moves: &mut Moves, state: &mut State) -> bool {
        self.step += 1;
        state.moves += 1;
        self.sample(moves, state);
        let limit = penalty(state) * (1.0 - 1e-9);
        let best = self.candidates.first().copied();
        let mut has_moved =
            best.is_some_and(|best| best.penalty < limit && self.attempt(best, 0, limit, moves, state));
        for at in 0..self.candidates.len().min(if self.walks { 0 } else { COMPOUND_STARTS }) {
            has_moved = has_moved || self.attempt(self.candidates[at], LONGEST_CHAIN, limit, moves, state);
        }
        if !has_moved {
            self.raise_weights(state);
            if let Some(best) = best.filter(|_| self.walks) {
                self.attempt(best, 0, f64::INFINITY, moves, state);
            }
        }
        let goes_on = state.work() < self.ends;
        if !goes_on {
            self.last = Some(state.assignment());
        }
        goes_on
    }
}
