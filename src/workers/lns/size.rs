//! The size of a neighbourhood. It settles where half of them are searched to the end, as in CP-SAT.

#[derive(Clone, Copy)]
pub struct Size {
    pub value: f64,
    changes: u32,
}

/// The first neighbourhood has this many decisions, unless that is more than the greatest part of all.
const FIRST_COUNT: f64 = 20.0;
const GREATEST_FIRST_PART: f64 = 0.3;
/// The first and the least part by which a step changes a size.
const STEPS: (f64, f64) = (0.6, 0.06);

impl Size {
    pub fn new(value: f64) -> Self {
        Self { value, changes: 0 }
    }

    /// A part of so many decisions to start with.
    pub fn first(decisions: usize) -> Self {
        Self::new((FIRST_COUNT / decisions as f64).min(GREATEST_FIRST_PART))
    }

    /// Takes a step, or this part of one. Steps get smaller.
    pub fn adapt(&mut self, was_easy: bool, part: f64) {
        self.changes = self.changes.saturating_add(1);
        let factor = 1.0 + part * (STEPS.0 / f64::from(self.changes).sqrt()).max(STEPS.1);
        self.value = if was_easy { self.value * factor } else { self.value / factor };
    }
}
