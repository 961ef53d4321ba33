//! What each algorithm did, for `-s`. The clock is read only for that report.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::{Algorithm, Context, Run, Stop};

/// Running totals of one network.
#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub work: u64,
    /// Tuples that were removed although they had lost no value.
    pub tuples: u64,
    pub values: u64,
}

/// The totals of one algorithm, over all its instances and threads.
#[derive(Clone, Copy, Debug, Default)]
pub struct Figures {
    pub name: &'static str,
    pub calls: u64,
    pub failures: u64,
    pub counts: Counts,
    pub time: Duration,
}

/// Where the figures go. Its clones share them.
#[derive(Clone, Debug, Default)]
pub struct ConsistencyProfile(Arc<Mutex<Vec<Figures>>>);

impl ConsistencyProfile {
    pub fn figures(&self) -> Vec<Figures> {
        self.lock().clone()
    }

    fn lock(&self) -> MutexGuard<'_, Vec<Figures>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Wraps an algorithm so that its runs are entered under `name`.
    pub(super) fn meter(&self, name: &'static str, inner: Box<dyn Algorithm>) -> Box<dyn Algorithm> {
        let mut all = self.lock();
        let row = all.iter().position(|figures| figures.name == name).unwrap_or_else(|| {
            all.push(Figures { name, ..Figures::default() });
            all.len() - 1
        });
        Box::new(Metered { inner, profile: self.clone(), row })
    }
}

struct Metered {
    inner: Box<dyn Algorithm>,
    profile: ConsistencyProfile,
    row: usize,
}

impl Metered {
    fn enter(&self, before: Counts, cx: &Context, result: Run, calls: u64, time: Duration) {
        let (figures, after) = (&mut self.profile.lock()[self.row], cx.shared.counts);
        figures.calls += calls;
        figures.failures += u64::from(result == Err(Stop::Conflict));
        figures.counts.work += after.work - before.work;
        figures.counts.tuples += after.tuples - before.tuples;
        figures.counts.values += after.values - before.values;
        figures.time += time;
    }
}

impl Algorithm for Metered {
    fn enforce(&mut self, cx: &mut Context) -> Run {
        let (before, start) = (cx.shared.counts, Instant::now());
        let result = self.inner.enforce(cx);
        self.enter(before, cx, result, 1, start.elapsed());
        result
    }

    fn maintain(&mut self, cx: &mut Context) -> Run {
        let (before, start) = (cx.shared.counts, Instant::now());
        let result = self.inner.maintain(cx);
        if result.is_err() || cx.shared.counts.work > before.work {
            self.enter(before, cx, result, 0, start.elapsed());
        }
        result
    }
}
