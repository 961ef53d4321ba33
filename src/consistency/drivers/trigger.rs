//! Runs an algorithm where the search thrashes, after PrePeak (Woodward et al. 2018).
//!
//! When the search has backtracked to one depth often enough, the algorithm runs at that depth and above
//! for as long as it refutes nodes. What it achieves sets how long the next wait is.

use crate::consistency::{Algorithm, Built, Context, Run, Setup, Spec, Stop};

struct Trigger {
    inner: Box<dyn Algorithm>,
    /// By level, since the last peak.
    backtracks: Vec<u64>,
    /// The store's count at the last run.
    seen: u64,
    threshold: u64,
    peak: Option<usize>,
}

pub fn build(setup: &mut Setup, spec: &Spec) -> Built {
    let (inner, threshold) = (super::only_child(setup, spec), spec.number("backtracks"));
    Ok(Box::new(Trigger { inner, backtracks: Vec::new(), seen: 0, threshold, peak: None }))
}

impl Algorithm for Trigger {
    fn enforce(&mut self, cx: &mut Context) -> Run {
        let (level, total) = (cx.store.level() as usize, cx.store.history().backtracks);
        self.backtracks.resize(self.backtracks.len().max(level + 1), 0);
        self.backtracks[level] += total - std::mem::replace(&mut self.seen, total);
        if self.backtracks[level] >= self.threshold {
            self.backtracks.clear();
            self.peak = Some(level);
        }
        if self.peak.is_none_or(|peak| level > peak) {
            return Ok(());
        }
        let (before, step) = (cx.shared.counts, self.threshold.div_ceil(5));
        let result = self.inner.enforce(cx);
        if result == Err(Stop::Conflict) {
            self.threshold = (self.threshold - step).max(1);
        } else {
            let pruned = cx.shared.counts.values > before.values;
            self.threshold = self.threshold.saturating_add(if pruned { step } else { 3 * step });
            self.peak = None;
        }
        result
    }

    fn maintain(&mut self, cx: &mut Context) -> Run {
        self.inner.maintain(cx)
    }
}
