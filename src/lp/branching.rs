//! Branching on the fractional column that promises to raise the bound most on both sides, judging by what it did before
//! (pseudo-costs: Bénichou et al. 1971). A column with too short a record is tried first (Achterberg, Koch and Martin 2005).

use super::program::Program;
use crate::kernel::{Atom, State, Store};

/// A column's record is trusted once both its sides have been seen this often.
const RELIABLE: f32 = 3.0;
/// The trials for one split end once this many in a row have found no better column.
const LOOK_AHEAD: usize = 6;
const TRIAL_ITERATIONS: usize = 25;
/// Trials take at most one part in this many of the relaxation's work.
const TRIAL_PARTS: u64 = 3;

/// The mean rise of the objective for a unit of change.
#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f32,
    count: f32,
}

/// The two ways to round a fractional value.
#[derive(Clone, Copy)]
pub struct Split {
    pub up: Atom,
    /// The side to take first.
    pub is_up_first: bool,
    /// How far the value is above the integer below it.
    pub fraction: f64,
    column: u32,
    /// Before the split.
    objective: f64,
}

pub struct PseudoCosts {
    /// By column, down and up.
    means: Vec<[Mean; 2]>,
    overall: [Mean; 2],
    trial_work: u64,
}

/// The fractional columns that the search can branch on, each with its slot.
pub fn splits(program: &mut Program, store: &Store) -> Vec<(usize, Split)> {
    program.work += program.row_count() as u64;
    let split = |slot: usize| {
        let (column, value) =
            (program.columns[slot], Some(program.value_at(slot)).filter(|value| value.abs() < 1e12)?);
        let (kind, fraction) = (program.relaxation.columns[column as usize], value - value.floor());
        let (min, max) = kind.bounds(store);
        let up = kind.at_least(Some(value.ceil() as i64).filter(|&up| min < up && up <= max)?)?;
        // Going up settles more: it takes a value, where going down only rules one out.
        let split =
            Split { up, is_up_first: fraction > 0.3, fraction, column, objective: program.value_at(0) };
        store.truth(up).is_none().then_some((slot, split))
    };
    program.fractional().filter_map(split).collect()
}

impl Split {
    /// A wide variable is mostly a sum of others, and splitting it changes little.
    pub fn is_wide(&self, program: &Program) -> bool {
        let (min, max) = program.root[self.column as usize];
        max.abs_diff(min) > 16
    }

    fn distance(&self, is_up: bool) -> f64 {
        if is_up { 1.0 - self.fraction } else { self.fraction }
    }
}

impl PseudoCosts {
    pub fn new(columns: usize) -> Self {
        Self { means: vec![Default::default(); columns], overall: Default::default(), trial_work: 0 }
    }

    /// Hears the objective on one side of a split, or its upper bound after a failure.
    pub fn note(&mut self, split: &Split, is_up: bool, objective: f64) {
        let rise = (objective - split.objective).clamp(0.0, 1.0 + split.objective.abs());
        let (rate, side) = ((rise / split.distance(is_up).max(0.05)).min(1e15) as f32, usize::from(is_up));
        for mean in [&mut self.means[split.column as usize][side], &mut self.overall[side]] {
            *mean = Mean { sum: mean.sum + rate, count: mean.count + 1.0 };
        }
    }

    fn usual(&self, is_up: bool) -> f64 {
        let Mean { sum, count } = self.overall[usize::from(is_up)];
        f64::from((sum + 1e-3) / (count + 1.0))
    }

    /// What the objective is expected to rise by, down and up.
    pub fn rises(&self, split: &Split, program: &Program) -> [f64; 2] {
        [false, true].map(|is_up| {
            let Mean { sum, count } = self.means[split.column as usize][usize::from(is_up)];
            let unknown = self.usual(is_up) * if split.is_wide(program) { 0.05 } else { 1.0 };
            split.distance(is_up) * if count > 0.0 { f64::from(sum / count) } else { unknown }
        })
    }

    fn score(&self, [down, up]: [f64; 2]) -> f64 {
        down.max(1e-4 * self.usual(false)) * up.max(1e-4 * self.usual(true))
    }

    /// None if the solution is integral. Columns are tried only if there is a `cutoff` for the objective, which needs a finished solve.
    pub fn best_split(&mut self, program: &mut Program, store: &Store, cutoff: Option<f64>) -> Option<Split> {
        let rated = splits(program, store)
            .into_iter()
            .map(|(slot, split)| (self.score(self.rises(&split, program)), slot, split));
        let mut rated = Vec::from_iter(rated);
        rated.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut best, mut idle): (Option<(f64, Split)>, usize) = (None, 0);
        for (mut score, slot, mut split) in rated {
            let is_reliable = self.means[split.column as usize].iter().all(|mean| mean.count >= RELIABLE);
            let start = program.work();
            if let Some(cutoff) =
                cutoff.filter(|_| !is_reliable && self.trial_work * TRIAL_PARTS <= start + 1_000_000)
            {
                let reached = [false, true]
                    .map(|is_up| program.try_rounding(slot, is_up, TRIAL_ITERATIONS, cutoff).min(cutoff));
                [false, true]
                    .into_iter()
                    .for_each(|is_up| self.note(&split, is_up, reached[usize::from(is_up)]));
                self.trial_work += program.work() - start;
                score = self.score(reached.map(|objective| objective - split.objective));
                // A side that fails at once fixes the column.
                if let Some(side) = reached.iter().position(|&objective| objective >= cutoff) {
                    split.is_up_first = side == 1;
                    return Some(split);
                }
            }
            idle += 1;
            if best.is_none_or(|best| score > best.0) {
                (best, idle) = (Some((score, split)), 0);
            } else if idle == LOOK_AHEAD {
                break;
            }
        }
        best.map(|best| best.1)
    }
}
