//! `--memory-limit`: watches the resident size of the process, in whatever phase it is.

use crate::kernel::Shortage;

/// At each of these percentages of the limit, the searches halve their learnt clauses.
const SHORTAGES: [usize; 3] = [70, 80, 90];
/// The rest is for what is allocated between two looks, and for the last lines.
const FULL: usize = 95;

const MEGABYTE: usize = 1 << 20;

pub struct MemoryGuard {
    megabytes: usize,
    shortage: Shortage,
    /// How many of [`SHORTAGES`] have been announced.
    announced: usize,
}

impl MemoryGuard {
    pub fn new(megabytes: usize, shortage: Shortage) -> Result<Self, String> {
        let guard = resident_bytes().map(|_| Self { megabytes, shortage, announced: 0 });
        guard.ok_or_else(|| "--memory-limit: this system does not say how much memory is in use".into())
    }

    /// The warning to stop with, once the memory is used up.
    pub fn look(&mut self) -> Option<String> {
        let (used, limit) = (resident_bytes()?, self.megabytes.saturating_mul(MEGABYTE));
        let percent = used / (limit / 100);
        if percent >= FULL {
            return Some(format!("stopped at the memory limit of {} MB", self.megabytes));
        }
        let due = SHORTAGES.partition_point(|&threshold| threshold <= percent);
        if due > self.announced {
            self.announced = due;
            self.shortage.announce(limit - used);
        }
        None
    }
}

pub fn resident_megabytes() -> Option<usize> {
    resident_bytes().map(|bytes| bytes / MEGABYTE)
}

/// The greatest resident size so far where the system keeps it, and otherwise the present one.
pub fn peak_megabytes() -> Option<f64> {
    let peak = std::fs::read_to_string("/proc/self/status").ok().and_then(|status| {
        let kilobytes =
            status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?;
        Some(kilobytes.parse::<usize>().ok()? << 10)
    });
    peak.or_else(resident_bytes).map(|bytes| (100.0 * bytes as f64 / MEGABYTE as f64).round() / 100.0)
}

fn resident_bytes() -> Option<usize> {
    memory_stats::memory_stats().map(|usage| usage.physical_mem)
}
