//! The `fzn-oriel` program: flags in, the FlatZinc protocol out.
//!
//! One thread reads and solves the model. The main thread is the [`watchdog`]. Either may end the process, and does so
//! through the [`Transcript`], which owns standard output. Nothing is dropped on the way out: freeing a large model takes
//! longer than MiniZinc waits.

mod allocator;
pub mod choices;
mod consistency;
mod flags;
mod limits;
mod memory;
mod profiler;
mod progress;
mod receiver;
mod registration;
mod report;
mod ticker;
mod transcript;
mod watchdog;

pub use allocator::Allocator;

use std::io::{self, Read, Write};
use std::path::Path;
use std::time::Instant;
use std::{fs, panic, thread};

use clap::Parser;
use log::{Level, LevelFilter};

use crate::model::Model;
use crate::portfolio::{DebugSolution, Options, complete_debug_solution, root_domains, solve};
use flags::Flags;
use memory::MemoryGuard;
use profiler::Profiler;
use receiver::Receiver;
use report::Report;
use transcript::{Ending, Transcript};
use watchdog::Watchdog;

/// Room for recursion over deeply nested input. Pages that are never touched cost nothing.
const SOLVER_STACK_BYTES: usize = 256 << 20;

/// Runs `fzn-oriel` on the arguments of the process, and exits.
pub fn main() -> ! {
    let started = Instant::now();
    let flags = Flags::parse_from(std::env::args_os().map(flags::long_form));
    start_log(flags.verbose, started);
    let Some(file) = flags.file.clone() else {
        let outcome = flags.registration.run().inspect_err(|message| log::error!("{message}"));
        std::process::exit(if outcome.is_ok() { 0 } else { transcript::FAILURE })
    };
    let transcript: &Transcript = Box::leak(Box::new(Transcript::new(started, flags.statistics)));
    panic::set_hook(Box::new(|panic| transcript.crash(panic)));
    allocator::report_to(transcript);

    let deadline = flags.time_limit().and_then(|limit| started.checked_add(limit));
    let watchdog = Watchdog::new(deadline)
        .unwrap_or_else(|error| transcript.end(Ending::Failed(format!("cannot handle signals: {error}"))));
    let memory = flags.limits.megabytes().map(|limit| MemoryGuard::new(limit, flags.shortage.clone()));
    let memory = memory.transpose().unwrap_or_else(|message| transcript.end(Ending::Failed(message)));
    attach_watchers(&file, &flags, transcript)
        .unwrap_or_else(|message| transcript.end(Ending::Failed(message)));
    let solver = thread::Builder::new().name("solver".into()).stack_size(SOLVER_STACK_BYTES);
    if let Err(error) = solver.spawn(move || run(&file, &flags, deadline, transcript)) {
        transcript.end(Ending::Failed(format!("cannot start the solver's thread: {error}")));
    }
    watchdog.watch(transcript, memory)
}

fn attach_watchers(file: &Path, flags: &Flags, transcript: &'static Transcript) -> Result<(), String> {
    if let Some(path) = flags.report() {
        let report = Report::new(path, file, title(file))?;
        transcript.report.get_or_init(|| report);
    }
    if let Some(address) = flags.cp_profiler {
        let profiler = Profiler::connect(address, &title(file))?;
        transcript.profiler.get_or_init(|| Box::leak(Box::new(profiler)));
    }
    ticker::start(transcript, flags.verbose);
    Ok(())
}

/// What the report and the profiler call a run.
fn title(file: &Path) -> String {
    let name = file.file_name().filter(|&name| name != "-");
    name.map_or("standard input".into(), |name| name.to_string_lossy().into())
}

fn run(file: &Path, flags: &Flags, deadline: Option<Instant>, transcript: &'static Transcript) {
    let model = load(file).unwrap_or_else(|message| transcript.end(Ending::Failed(message)));
    log::info!("read {} variables and {} constraints", model.variables.len(), model.constraints.len());
    transcript.count_variables(&model);
    let mut receiver = Receiver::new(&model, flags.prints_each(model.goal), transcript);
    let mut options = flags.options(model.goal);
    options.consistency.profile = flags.statistics.then(|| transcript.consistency.clone());
    if flags.print_domains {
        print_domains(&model, &options, transcript);
    }
    let debug_solution = flags.check_against().map(|path| load_debug_solution(path, &model)).transpose();
    options.debug_solution = debug_solution.unwrap_or_else(|message| transcript.end(Ending::Failed(message)));
    options.limits.time = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
    transcript.end(Ending::of(&solve(&model, &options, &mut receiver)))
}

fn print_domains(model: &Model, options: &Options, transcript: &Transcript) -> ! {
    transcript.end(match root_domains(model, options) {
        Ok(Some(lines)) => {
            transcript.comment(&lines);
            Ending::Stopped
        }
        Ok(None) => Ending::Exhausted,
        Err(error) => Ending::Failed(error.to_string()),
    })
}

fn load(path: &Path) -> Result<Model, String> {
    let (name, bytes) = if path == Path::new("-") {
        let mut bytes = Vec::new();
        ("<stdin>".into(), io::stdin().read_to_end(&mut bytes).map(|_| bytes))
    } else {
        (path.to_string_lossy(), fs::read(path))
    };
    let bytes = bytes.map_err(|error| format!("cannot read {name}: {error}"))?;
    crate::flatzinc::read(&name, &bytes).map_err(|error| error.to_string())
}

fn load_debug_solution(path: &Path, model: &Model) -> Result<DebugSolution, String> {
    DebugSolution::admit(model).map_err(|error| error.to_string())?;
    let name = path.to_string_lossy();
    let bytes = fs::read(path).map_err(|error| format!("cannot read {name}: {error}"))?;
    let printed = crate::flatzinc::read_solution(&name, &bytes, model).map_err(|error| error.to_string())?;
    complete_debug_solution(model, &printed).map_err(|error| error.to_string())
}

/// Sends errors and warnings, and progress if `verbose`, to standard error.
fn start_log(verbose: bool, started: Instant) {
    env_logger::Builder::new()
        .filter_level(if verbose { LevelFilter::Info } else { LevelFilter::Warn })
        .format(move |line, record| {
            progress::erase();
            match record.level() {
                Level::Error => writeln!(line, "error: {}", record.args()),
                Level::Warn => writeln!(line, "warning: {}", record.args()),
                _ => writeln!(line, "[{:8.3} s] {}", started.elapsed().as_secs_f64(), record.args()),
            }
        })
        .init();
}
