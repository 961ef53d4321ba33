//! What each thread of a free search specialises in.
//!
//! `-p N` takes the first N rows of one table, so a further thread only ever adds to the portfolio. The rows are in an
//! order that makes the first 2, 4, 8 and 16 each a mix of provers, users of the LP and improvers.

use crate::search::Emphasis::{
    self, Activity, Annotation, Balanced, Cores, Inference, Neighbourhoods, Recent, Tasks,
};
use LpUse::{Always, Delayed, Eager};

/// When a tree search turns to the LP under `--lp=auto`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LpUse {
    /// On trial, once an easy problem would be over.
    Delayed,
    /// From the start, with a greater share.
    Eager,
    Always,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Specialty {
    pub emphasis: Emphasis,
    /// The length of its restarts, in percent of the usual.
    pub restart_percent: u64,
    pub lp: Option<LpUse>,
    /// The workers that only improve solutions get this many times the work that they would earn on one thread. Above
    /// 1, they also start before the tree search.
    pub improving: u64,
}

const fn row(emphasis: Emphasis, restart_percent: u64, lp: Option<LpUse>, improving: u64) -> Specialty {
    Specialty { emphasis, restart_percent, lp, improving }
}

#[rustfmt::skip]
const LINEUP: [Specialty; 16] = [
    row(Annotation,      100, Some(Delayed),  1),
    row(Recent,          100, Some(Eager),    4),

    row(Cores,           100, None,           0),
    row(Neighbourhoods,  100, None,           8),

    row(Activity,        800, None,           0),
    row(Tasks,            50, Some(Always),   0),
    row(Recent,           25, None,          16),
    row(Inference,       100, None,           0),

    row(Tasks,           200, None,           0),
    row(Neighbourhoods,   50, Some(Eager),   16),
    row(Annotation,      800, None,           0),
    row(Activity,         25, None,          16),
    row(Cores,           200, Some(Always),   0),
    row(Recent,          400, None,           0),
    row(Balanced,        100, Some(Eager),    0),
    row(Inference,        25, None,          16),
];

impl Specialty {
    /// That of a thread which has to do everything.
    pub const ALONE: Self = row(Balanced, 100, Some(Delayed), 1);

    /// Past the end of the table, only the seeds differ.
    pub fn of(thread: usize) -> Self {
        LINEUP[thread % LINEUP.len()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_tree_searches_are_alike() {
        let search = |it: &Specialty| (it.emphasis, it.restart_percent, it.lp);
        for (at, specialty) in LINEUP.iter().enumerate() {
            assert!(LINEUP[..at].iter().all(|other| search(other) != search(specialty)), "{specialty:?}");
        }
    }
}
