//! The flags that limit a run, apart from MiniZinc's standard ones for time and solutions.

use crate::portfolio::Limits;

#[derive(Clone, Copy, Debug, Default, clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitFlags {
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

impl LimitFlags {
    pub fn limits(&self) -> Limits {
        let Self { absolute_gap, relative_gap, fail_limit, .. } = *self;
        Limits {
            failures: (fail_limit > 0).then_some(fail_limit),
            absolute_gap,
            relative_gap,
            ..Limits::default()
        }
    }

    pub fn megabytes(&self) -> Option<usize> {
        (self.memory_limit > 0).then_some(self.memory_limit)
    }
}

fn parse_gap(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|gap: &f64| gap.is_finite() && *gap >= 0.0).ok_or("expected a number, 0 or more")
}
