//! Where a run stands, and the line of the terminal that shows it.

use std::fmt;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::flatzinc::output::Statistic;
use crate::portfolio::Gap;

/// Whether the terminal's last line is a line of progress.
static IS_DRAWN: AtomicBool = AtomicBool::new(false);

/// Where a run stands.
#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    pub elapsed: Duration,
    pub is_searching: bool,
    pub solutions: u64,
    /// The worker that found the last of them.
    pub finder: Option<&'static str>,
    pub objective: Option<i64>,
    pub bound: Option<i64>,
    /// The last two are the ordinals of floats.
    pub is_float: bool,
    pub failures: u64,
}

impl Progress {
    pub fn gap(&self) -> Option<Gap> {
        Some(Gap::between(self.objective?, self.bound?, self.is_float))
    }
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if !self.is_searching {
            return write!(f, "reading and compiling");
        }
        let shown = |value| Statistic::objective(value, self.is_float);
        match self.objective.map(shown) {
            Some(objective) => write!(f, "best {objective}")?,
            None => write!(f, "solutions {}", self.solutions)?,
        }
        if let Some(bound) = self.bound.map(shown) {
            write!(f, ", bound {bound}")?;
        }
        if let Some(gap) = self.gap() {
            write!(f, ", gap {:.2}%", 100.0 * gap.relative)?;
        }
        write!(f, ", conflicts {}", self.failures)
    }
}

pub fn draw(line: &str) {
    let mut terminal = io::stderr().lock();
    // Wrapping is off meanwhile, so that a narrow terminal cuts the line short and it can still be erased.
    let _ = terminal.write_all(format!("\r\x1b[K\x1b[?7l{line}\x1b[?7h").as_bytes());
    IS_DRAWN.store(true, Ordering::Relaxed);
}

/// Makes way for other output.
pub fn erase() {
    if IS_DRAWN.swap(false, Ordering::Relaxed) {
        let _ = io::stderr().write_all(b"\r\x1b[K");
    }
}
