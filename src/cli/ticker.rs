//! A line of progress each second on standard error: logged under `-v`, and otherwise redrawn in place if a person
//! is watching. It has a thread of its own, so that a slow reader holds up neither the search nor a signal.

use std::io::{self, IsTerminal};
use std::time::Duration;
use std::{env, thread};

use super::memory::resident_megabytes;
use super::progress::draw;
use super::transcript::Transcript;

const INTERVAL: Duration = Duration::from_secs(1);

pub fn start(transcript: &'static Transcript, verbose: bool) {
    let is_watched = io::stderr().is_terminal() && env::var_os("TERM").is_none_or(|name| name != "dumb");
    let show = move || {
        loop {
            thread::sleep(INTERVAL);
            let memory = resident_megabytes().map_or_else(String::new, |size| format!(", memory {size} MB"));
            if verbose {
                let progress = transcript.while_silent(|progress| progress);
                log::info!("{progress}{memory}");
            } else {
                transcript.while_silent(|now| draw(&format!("{} s: {now}{memory}", now.elapsed.as_secs())));
            }
        }
    };
    if (verbose || is_watched)
        && let Err(error) = thread::Builder::new().name("progress".into()).spawn(show)
    {
        log::warn!("cannot show progress: {error}");
    }
}
