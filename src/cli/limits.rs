//! When a search has done enough. These rules read counts and never the clock, so with one thread a run stops
//! at the same place every time.

use crate::ordinal;

#[derive(Clone, Copy, Debug, Default, clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct Limits {
    /// Stop once the objective is within this much of its bound; 0 is no limit
    #[arg(long, value_name = "GAP", default_value = "0.0", value_parser = parse_gap)]
    absolute_gap: f64,

    /// Stop once the objective is within this fraction of its bound; 0 is no limit
    #[arg(long, value_name = "FRACTION", default_value = "0.0", value_parser = parse_gap)]
    relative_gap: f64,

    /// Stop after this many failures; 0 is no limit
    #[arg(long, value_name = "N", default_value_t = 0)]
    fail_limit: u64,

    /// Drop learnt clauses, and then stop, to stay within this many megabytes; 0 is no limit
    #[arg(long, value_name = "MB", default_value_t = 0)]
    memory_limit: usize,
}

/// How far the best solution may be from the optimum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gap {
    pub absolute: f64,
    pub relative: f64,
}

impl Gap {
    pub fn between(objective: i64, bound: i64, is_float: bool) -> Self {
        let (absolute, objective) = if is_float {
            ((ordinal::value(objective) - ordinal::value(bound)).abs(), ordinal::value(objective))
        } else {
            (objective.abs_diff(bound) as f64, objective as f64)
        };
        Self { absolute, relative: absolute / objective.abs().max(1.0) }
    }
}

impl Limits {
    pub fn failures(&self) -> Option<u64> {
        (self.fail_limit > 0).then_some(self.fail_limit)
    }

    pub fn megabytes(&self) -> Option<usize> {
        (self.memory_limit > 0).then_some(self.memory_limit)
    }

    /// A closed gap is no reason to stop: the search is about to end by itself, with a proof.
    pub fn accepts(&self, gap: Gap) -> bool {
        gap.absolute > 0.0 && (gap.absolute <= self.absolute_gap || gap.relative <= self.relative_gap)
    }
}

fn parse_gap(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|gap: &f64| gap.is_finite() && *gap >= 0.0).ok_or("expected a number, 0 or more")
}
