//! Branching on the fractional column that promises to raise the bound most on both sides, judging by what
//! it did before (pseudo-costs: Bénichou et al. 1971).

use super::program::Program;
use crate::kernel::{Atom, State, Store};

/// A value this close to an integer is one.
pub const INTEGRALITY: f64 = 1e-5;

/// The mean rise of the objective for a unit of change.
#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f32,
    count: f32,
}

/// A decision whose effect is not known yet.
struct Trial {
    column: u32,
    is_up: bool,
    distance: f64,
    objective: f64,
    level: u32,
}

pub struct PseudoCosts {
    /// By column, down and up.
    means: Vec<[Mean; 2]>,
    overall: [Mean; 2],
    trial: Option<Trial>,
}

impl PseudoCosts {
    pub fn new(columns: usize) -> Self {
        Self { means: vec![Default::default(); columns], overall: Default::default(), trial: None }
    }

    /// Hears the objective after a solve, or its upper bound after a failure.
    pub fn note(&mut self, objective: f64, store: &Store) {
        let Some(trial) = self.trial.take().filter(|trial| trial.level == store.level()) else { return };
        let rise = ((objective - trial.objective).max(0.0) / trial.distance.max(0.05)).min(1e15) as f32;
        let side = usize::from(trial.is_up);
        for mean in [&mut self.means[trial.column as usize][side], &mut self.overall[side]] {
            *mean = Mean { sum: mean.sum + rise, count: mean.count + 1.0 };
        }
    }

    /// None if the solution is integral.
    pub fn decision(&mut self, program: &mut Program, store: &Store) -> Option<Atom> {
        let usual = self.overall.map(|mean| f64::from((mean.sum + 1e-3) / (mean.count + 1.0)));
        let (mut best, mut greatest) = (None, 0.0);
        for slot in
            program.simplex.basic_columns().filter(|&slot| slot > 0 && program.column_at(slot).is_integer())
        {
            let (column, value) = (program.columns[slot], program.value_at(slot));
            let fraction = value - value.floor();
            if fraction.min(1.0 - fraction) < INTEGRALITY || value.abs() > 1e12 {
                continue;
            }
            let up = program.relaxation.columns[column as usize].at_least(value.ceil() as i64);
            let Some(up) = up.filter(|&up| store.truth(up).is_none()) else { continue };
            let (min, max) = program.root[column as usize];
            // A wide variable is mostly a sum of others, and splitting it changes little.
            let trust = if max.abs_diff(min) > 16 { 0.05 } else { 1.0 };
            let rise = |side: usize, distance: f64| {
                let mean = self.means[column as usize][side];
                let rate = (f64::from(mean.sum) + trust * usual[side]) / f64::from(mean.count + 1.0);
                (rate * distance).max(1e-4 * usual[side])
            };
            let score = rise(0, fraction) * rise(1, 1.0 - fraction);
            if score > greatest {
                (best, greatest) = (Some((column, up, fraction)), score);
            }
        }
        program.work += program.row_count() as u64;
        let (column, up, fraction) = best?;
        // Going up settles more: it takes a value, where going down only rules one out.
        let is_up = fraction > 0.3;
        let distance = if is_up { 1.0 - fraction } else { fraction };
        self.trial =
            Some(Trial { column, is_up, distance, objective: program.value_at(0), level: store.level() + 1 });
        Some(up.is(is_up))
    }
}
