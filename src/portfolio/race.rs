//! Whether clauses pay. Beside the searches that learn runs a sweep that does not, on a kernel of its own.
//!
//! The sweep can tell how much work it has left. It gets little while that is far more than learning has had,
//! and most once learning has failed to finish in a fair part of it.

/// The work of a turn.
const TURN: u64 = 300_000;
const MOST_MEMORY: usize = if cfg!(test) { 30_000 } else { 64 << 20 };

#[derive(Default)]
pub struct Race {
    /// The work of compiling a kernel.
    setup: u64,
    learning_work: u64,
    sweep_work: u64,
    /// The sweep's work and coverage at some past moments, ascending.
    marks: Vec<(u64, f64)>,
    coverage: f64,
    /// The solutions that learning, and the sweep, have listed.
    solutions: [u64; 2],
    /// Learning has given up.
    is_conceded: bool,
}

/// What a thread is to do next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Turn {
    pub sweeps: bool,
    /// All further turns are the sweep's.
    pub is_decided: bool,
    pub work: u64,
}

impl Race {
    pub fn new(setup: u64) -> Self {
        Self { setup, ..Self::default() }
    }

    /// Each side of an enumeration has to go through all solutions, so their number measures it. Both remember
    /// them, in `memory` bytes so far, until that is too dear.
    pub fn note_listed(&mut self, by_sweep: bool, memory: usize) {
        self.solutions[usize::from(by_sweep)] += 1;
        self.is_conceded |= memory > MOST_MEMORY && by_sweep && self.sweep_lists_faster();
    }

    fn sweep_lists_faster(&self) -> bool {
        let [learning, sweep] = self.solutions.map(|count| count as f64);
        sweep >= 20.0 && sweep * self.learning_work as f64 > learning * self.sweep_work as f64
    }

    pub fn note_learning(&mut self, work: u64) {
        self.learning_work += work;
    }

    pub fn note_sweep(&mut self, work: u64, coverage: f64) {
        self.sweep_work += work;
        self.coverage += coverage;
        if self.marks.last().is_none_or(|mark| mark.0 + mark.0 / 16 < self.sweep_work) {
            self.marks.push((self.sweep_work, self.coverage));
        }
    }

    /// The work that the sweep needs to finish, at the pace of the last half or quarter of its work, whichever
    /// is slower.
    fn remaining(&self) -> f64 {
        let pace_since = |moment: u64| {
            let earlier = self.marks.iter().rev().find(|mark| mark.0 <= moment);
            let (work, coverage) = earlier.copied().unwrap_or_default();
            (self.coverage - coverage) / (self.sweep_work - work + 1) as f64
        };
        let pace = pace_since(self.sweep_work / 2).min(pace_since(self.sweep_work / 4 * 3));
        (1.0 - self.coverage).max(1e-3) / pace.max(f64::MIN_POSITIVE)
    }

    /// Only the first thread takes turns at a sweep that does not look promising.
    pub fn turn(&self, is_first: bool) -> Turn {
        let odds = self.remaining() / (self.learning_work + 1) as f64;
        let share = match odds {
            _ if self.sweep_lists_faster() => 0.92,
            _ if odds < 5.0 => 0.85,
            _ if !is_first => 0.0,
            _ if odds < 40.0 || (self.solutions[0] >= 200 && self.solutions[1] < 20) => 0.2,
            _ if odds < 1e4 || self.sweep_work == 0 => 0.05,
            _ => 0.015,
        };
        let spent = (self.sweep_work + self.setup) as f64;
        Turn {
            is_decided: self.is_conceded,
            sweeps: self.is_conceded || spent < share * (spent + self.learning_work as f64),
            work: if cfg!(test) { 500 } else { TURN },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The work that learning gets before a steady sweep of `size` ends, or the total reaches a limit.
    fn learning_share(size: f64) -> f64 {
        let mut race = Race::new(TURN);
        while race.coverage < 1.0 && race.learning_work < 1000 * TURN {
            if race.turn(true).sweeps {
                race.note_sweep(TURN, TURN as f64 / size)
            } else {
                race.note_learning(TURN)
            }
        }
        race.learning_work as f64 / (race.learning_work + race.sweep_work) as f64
    }

    #[test]
    fn a_sweep_that_will_end_takes_over_and_one_that_will_not_is_sidelined() {
        assert!(learning_share(1e8) < 0.25);
        assert!(learning_share(1e20) > 0.95);
    }
}
