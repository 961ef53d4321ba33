//! Whether clause learning pays, judged by comparing it with a depth-first search that learns nothing.
//!
//! The depth-first search can estimate how much work it has left. It gets little while that is far more than learning
//! has had, and most once learning has failed to finish in a fair part of it.

#[derive(Default)]
pub struct Forecast {
    learning: Side,
    depth_first: Side,
    /// The part of the tree that depth-first search has been through.
    coverage: f64,
    /// Its work and coverage at some past moments, ascending.
    marks: Vec<(u64, f64)>,
    /// Once one side has given up: whether all further work is depth-first.
    decision: Option<bool>,
}

#[derive(Default)]
struct Side {
    work: u64,
    /// The solutions that it has listed.
    solutions: u64,
}

impl Forecast {
    pub fn note_learning(&mut self, work: u64) {
        self.learning.work += work;
    }

    pub fn note_depth_first(&mut self, work: u64, coverage: f64) {
        self.depth_first.work += work;
        self.coverage += coverage;
        if self.marks.last().is_none_or(|mark| mark.0 + mark.0 / 16 < self.depth_first.work) {
            self.marks.push((self.depth_first.work, self.coverage));
        }
    }

    /// Each side of an enumeration has to go through all solutions, so their number measures it.
    pub fn note_listed(&mut self, is_depth_first: bool) {
        if is_depth_first { &mut self.depth_first } else { &mut self.learning }.solutions += 1;
    }

    /// Has the side that lists solutions more slowly give up. Returns whether that is learning.
    pub fn decide(&mut self) -> bool {
        *self.decision.get_or_insert(self.depth_first_lists_faster())
    }

    /// The part of one thread's work that depth-first search should get. While it does not look promising, the first
    /// thread does the part of all.
    pub fn share(&self, thread: usize, threads: usize) -> f64 {
        let odds = self.remaining() / (self.learning.work + 1) as f64;
        let of_all = |share: f64| if thread == 0 { (share * threads as f64).min(0.85) } else { 0.0 };
        match odds {
            _ if let Some(is_depth_first) = self.decision => is_depth_first.into(),
            _ if self.depth_first_lists_faster() => 0.92,
            _ if odds < 5.0 => 0.85,
            _ if odds < 40.0 || (self.learning.solutions >= 200 && self.depth_first.solutions < 20) => {
                of_all(0.2)
            }
            _ if odds < 1e4 || self.depth_first.work == 0 => of_all(0.05),
            _ => of_all(0.015),
        }
    }

    fn depth_first_lists_faster(&self) -> bool {
        let Self { learning, depth_first, .. } = self;
        depth_first.solutions >= 20
            && depth_first.solutions as f64 * learning.work as f64
                > learning.solutions as f64 * depth_first.work as f64
    }

    /// The work that depth-first search needs to finish, at the pace of the last half or quarter of its work, whichever
    /// is slower.
    fn remaining(&self) -> f64 {
        let now = self.depth_first.work;
        let pace_since = |moment: u64| {
            let earlier = self.marks.iter().rev().find(|mark| mark.0 <= moment);
            let (work, coverage) = earlier.copied().unwrap_or_default();
            (self.coverage - coverage) / (now - work + 1) as f64
        };
        let pace = pace_since(now / 2).min(pace_since(now / 4 * 3));
        (1.0 - self.coverage).max(1e-3) / pace.max(f64::MIN_POSITIVE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TURN: u64 = 300_000;

    /// The part of the work that learning gets before a steady depth-first search of `size` ends, or the total reaches
    /// a limit.
    fn learning_share(size: f64) -> f64 {
        let mut forecast = Forecast::default();
        while forecast.coverage < 1.0 && forecast.learning.work < 1000 * TURN {
            let spent = (forecast.depth_first.work + TURN) as f64;
            if spent < forecast.share(0, 1) * (spent + forecast.learning.work as f64) {
                forecast.note_depth_first(TURN, TURN as f64 / size)
            } else {
                forecast.note_learning(TURN)
            }
        }
        forecast.learning.work as f64 / (forecast.learning.work + forecast.depth_first.work) as f64
    }

    #[test]
    fn a_depth_first_search_that_will_end_takes_over_and_one_that_will_not_is_sidelined() {
        assert!(learning_share(1e8) < 0.25);
        assert!(learning_share(1e20) > 0.95);
    }
}
