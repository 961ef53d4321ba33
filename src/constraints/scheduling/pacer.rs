//! Lets a dear filter, which is not needed for correctness, sit out runs while it finds nothing.
//!
//! The pause grows with the recent share of fruitless runs and with the work that they took, which is
//! counted and not timed, so that a seed still fixes the search. At the root it is never for ever.

use crate::kernel::Store;

/// The most fruitless runs that are held against a filter.
const MOST_MISSES: u64 = 512;
/// After this many misses, a filter gets one unit of work for each task and wake.
const PATIENCE: u64 = 64;

#[derive(Clone, Copy, Debug, Default)]
pub struct Pacer {
    misses: u64,
    pause: u64,
    /// Its inferences would fill the trail, which is kept only below the root.
    stays_at_root: bool,
}

impl Pacer {
    pub fn new(stays_at_root: bool) -> Self {
        Self { stays_at_root, ..Self::default() }
    }

    /// Called at each wake.
    #[inline]
    pub fn is_due(&mut self, store: &Store) -> bool {
        let is_due = store.is_thorough || (self.pause == 0 && !(self.stays_at_root && store.level() > 0));
        self.pause = self.pause.saturating_sub(1);
        is_due
    }

    /// Reports a run over `tasks` tasks that took `work` steps.
    #[inline]
    pub fn record(&mut self, pruned: bool, work: usize, tasks: usize) {
        self.misses = if pruned { self.misses / 2 } else { MOST_MISSES.min(self.misses + 1) };
        self.pause = if pruned { 0 } else { self.misses * work as u64 / (PATIENCE * tasks as u64) };
    }
}

#[cfg(test)]
mod tests {
    use super::Pacer;

    fn runs_in(wakes: usize, pacer: &mut Pacer, pruned: bool, work: usize) -> usize {
        let engine = crate::kernel::Engine::new(false, &Default::default());
        (0..wakes)
            .filter(|_| pacer.is_due(&engine.store).then(|| pacer.record(pruned, work, 100)).is_some())
            .count()
    }

    #[test]
    fn backs_off_by_work_and_recovers() {
        let (mut cheap, mut dear) = (Pacer::default(), Pacer::default());
        let runs = [runs_in(100_000, &mut cheap, false, 1000), runs_in(100_000, &mut dear, false, 10_000)];
        assert!(0 < runs[1] && 3 * runs[1] < runs[0] && runs[0] < 5000, "{runs:?}");
        runs_in(1000, &mut dear, true, 10_000);
        assert_eq!(runs_in(100, &mut dear, true, 10_000), 100);
    }
}
