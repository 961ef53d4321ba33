//! Ends the run at the memory limit, or on SIGINT or SIGTERM, whatever the solver's thread is doing.
//!
//! The solver keeps the time limit itself. The watchdog steps in if the search has not started by then, since reading
//! and presolve cannot be cancelled, or if the solver is slow to stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};
use std::{io, process, thread};

use signal_hook::consts::{SIGINT, SIGTERM};

use super::memory::MemoryGuard;
use super::transcript::{FAILURE, Transcript};

/// A flag that is polled is the one way to hear of signals that works on every platform.
const POLL_INTERVAL: Duration = Duration::from_millis(10);

/// How long after the time limit a search may take to stop by itself.
const GRACE: Duration = Duration::from_millis(10);

/// How long after a signal the last lines may wait for a reader that has stopped reading.
const PATIENCE: Duration = Duration::from_secs(5);

pub struct Watchdog {
    deadline: Option<Instant>,
    signalled: Arc<AtomicBool>,
}

impl Watchdog {
    /// From here on, signals no longer kill the process.
    pub fn new(deadline: Option<Instant>) -> io::Result<Self> {
        let signalled = Arc::new(AtomicBool::new(false));
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, Arc::clone(&signalled))?;
        }
        Ok(Self { deadline, signalled })
    }

    pub fn watch(self, transcript: &'static Transcript, memory: Option<MemoryGuard>) -> ! {
        let warning = self.wait_for_signal(self.deadline, memory);
        if warning.is_none() && transcript.is_searching() {
            self.wait_for_signal(Some(Instant::now() + GRACE), None);
        }
        let interrupt = move || {
            if let Some(warning) = warning {
                log::warn!("{warning}");
            }
            transcript.interrupt()
        };
        // The last lines can block on a full pipe, and a signal must end the process even then.
        if thread::Builder::new().spawn(interrupt).is_err() {
            transcript.interrupt();
        }
        self.wait_for_signal(None, None);
        thread::sleep(PATIENCE);
        process::exit(FAILURE)
    }

    /// Returns a warning if it is the memory that ran out.
    fn wait_for_signal(&self, deadline: Option<Instant>, mut memory: Option<MemoryGuard>) -> Option<String> {
        while !self.signalled.load(Ordering::Relaxed) {
            if let Some(warning) = memory.as_mut().and_then(MemoryGuard::look) {
                return Some(warning);
            }
            let left = deadline.map_or(POLL_INTERVAL, |end| end.saturating_duration_since(Instant::now()));
            if left.is_zero() {
                break;
            }
            thread::sleep(left.min(POLL_INTERVAL));
        }
        None
    }
}
