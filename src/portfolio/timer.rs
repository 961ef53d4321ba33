//! The time limit. A thread sleeps until then and cancels the run, so no worker ever reads the clock.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::Error;
use crate::cancel::Cancel;

/// Calls `work`, and cancels the token if it has not returned within the limit.
pub fn within<T>(
    limit: Option<Duration>,
    cancel: &Cancel,
    work: impl FnOnce() -> Result<T, Error>,
) -> Result<T, Error> {
    let Some(limit) = limit else { return work() };
    thread::scope(|scope| {
        // Dropping the sender wakes the timer, also if `work` panics.
        let (_working, done) = mpsc::channel::<()>();
        let timer = move || {
            if done.recv_timeout(limit) == Err(RecvTimeoutError::Timeout) {
                cancel.cancel();
            }
        };
        thread::Builder::new().name("timer".into()).spawn_scoped(scope, timer).map_err(Error::Timer)?;
        work()
    })
}
