//! Standard output, and the end of the process.
//!
//! The transcript holds all that the last lines of a run need, as text and numbers, so any thread can end
//! the run at any moment without the solver's help. Whoever ends it keeps the lock until the process is
//! gone: solutions are never torn, and nothing follows the last lines.

use std::io::{self, ErrorKind, Write};
use std::panic::PanicHookInfo;
use std::process;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use super::profiler::Profiler;
use super::progress::{self, Progress};
use super::report::Report;
use crate::consistency::ConsistencyProfile;
use crate::flatzinc::output::{Statistic, Status, write_statistics, write_status};
use crate::model::Model;
use crate::portfolio::{Error, Outcome, Statistics};

/// The exit status after an error.
pub const FAILURE: i32 = 1;

/// Why a run ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// No further solution, or no better one, exists.
    Exhausted,
    Unbounded,
    /// By a limit or a signal.
    Stopped,
    /// With this message.
    Failed(String),
}

impl Ending {
    pub fn of(ending: &Result<Outcome, Error>) -> Self {
        match ending {
            Ok(Outcome::Exhausted) => Self::Exhausted,
            Ok(Outcome::Unbounded) => Self::Unbounded,
            Ok(Outcome::Stopped) => Self::Stopped,
            Err(error) => Self::Failed(error.to_string()),
        }
    }
}

pub struct Transcript {
    started: Instant,
    pub prints_statistics: bool,
    /// The lock is not fair: a solver that prints without pause could keep it from the watchdog for ever.
    interrupted: AtomicBool,
    /// The watchdog reads it, and must not wait for the lock.
    is_searching: AtomicBool,
    state: Mutex<State>,
    /// Both are finished after the last lines, which they therefore cannot delay.
    pub report: OnceLock<Report>,
    pub profiler: OnceLock<&'static Profiler>,
    pub consistency: ConsistencyProfile,
}

#[derive(Default)]
struct State {
    /// The text of the best solution, unless it has been printed, or of the smallest core.
    unprinted: Vec<u8>,
    /// There is no solution, and the run goes on only to find a smaller core.
    is_refuted: bool,
    solutions: u64,
    objective: Option<i64>,
    /// The worker that found the last solution.
    finder: Option<&'static str>,
    /// Known once the search has started.
    init_time: Option<Duration>,
    statistics: Statistics,
    /// The model's variables of each type, by the name of the statistic.
    variables: Vec<(&'static str, usize)>,
}

impl Transcript {
    pub fn new(started: Instant, prints_statistics: bool) -> Self {
        Self {
            started,
            prints_statistics,
            interrupted: AtomicBool::new(false),
            is_searching: AtomicBool::new(false),
            state: Mutex::default(),
            report: OnceLock::new(),
            profiler: OnceLock::new(),
            consistency: ConsistencyProfile::default(),
        }
    }

    /// A Boolean is any variable within 0..1, and a constant is no variable.
    pub fn count_variables(&self, model: &Model) {
        let bounds = model.variables.iter().filter_map(|x| x.domain.bounds()).filter(|(min, max)| min < max);
        let (all, booleans) = (bounds.clone().count(), bounds.filter(|&bounds| bounds == (0, 1)).count());
        self.lock().variables = vec![
            ("intVariables", all - booleans - usize::from(model.float_objective.is_some() && all > booleans)),
            ("boolVariables", booleans),
            ("floatVariables", model.floats.iter().filter(|x| !x.name.is_empty()).count()),
            ("setVariables", model.sets.iter().filter(|set| !set.is_constant()).count()),
        ];
    }

    /// Prints a solution, or keeps it in place of the one before.
    /// `text` is left as a spare buffer.
    pub fn add_solution(
        &self,
        text: &mut Vec<u8>,
        objective: Option<i64>,
        finder: &'static str,
        print: bool,
    ) {
        let mut state = self.lock();
        state.solutions += 1;
        state.finder = Some(finder);
        let has_changed = std::mem::replace(&mut state.objective, objective) != objective;
        self.record(&state, has_changed);
        if print {
            self.print(&state, text);
        } else {
            std::mem::swap(&mut state.unprinted, text);
        }
        if self.interrupted.load(Ordering::Relaxed) {
            self.conclude(state, Ending::Stopped);
        }
    }

    /// Prints the solution that is being kept, if any.
    pub fn print_best(&self) {
        let mut state = self.lock();
        let text = std::mem::take(&mut state.unprinted);
        self.print(&state, &text);
    }

    /// Keeps the text of a core for the end, in place of the one before.
    pub fn keep_core(&self, text: Vec<u8>) {
        let mut state = self.lock();
        (state.unprinted, state.is_refuted) = (text, true);
    }

    /// Prints lines as comments.
    pub fn comment(&self, lines: &[String]) {
        // A name may hold a line break.
        let text: String = lines
            .iter()
            .flat_map(|line| line.split(['\n', '\r']))
            .flat_map(|line| ["% ", line, "\n"])
            .collect();
        self.print(&self.lock(), text.as_bytes());
    }

    /// Calls `show` while nothing is being printed, and the run cannot end.
    pub fn while_silent<T>(&self, show: impl FnOnce(Progress) -> T) -> T {
        let state = self.lock();
        show(state.progress(self.started.elapsed()))
    }

    pub fn is_searching(&self) -> bool {
        self.is_searching.load(Ordering::Relaxed)
    }

    /// Keeps the statistics for the end. The first call marks the start of the search.
    pub fn publish(&self, statistics: &Statistics) {
        let mut state = self.lock();
        let has_changed = state.statistics.search.objective_bound != statistics.search.objective_bound;
        state.statistics = *statistics;
        self.record(&state, has_changed);
        if state.init_time.is_none() {
            state.init_time = Some(self.started.elapsed());
            self.is_searching.store(true, Ordering::Relaxed);
            drop(state);
            log::info!("searching with {} propagators", statistics.search.propagators);
        }
    }

    /// Prints the last lines and exits.
    pub fn end(&self, ending: Ending) -> ! {
        self.conclude(self.lock(), ending)
    }

    /// Ends the run from outside the solver's thread.
    pub fn interrupt(&self) -> ! {
        self.interrupted.store(true, Ordering::Relaxed);
        self.end(Ending::Stopped)
    }

    pub fn crash(&self, panic: &PanicHookInfo) -> ! {
        let backtrace = std::backtrace::Backtrace::capture();
        self.abandon(match backtrace.status() {
            std::backtrace::BacktraceStatus::Captured => format!("internal error: {panic}\n{backtrace}"),
            _ => format!("internal error: {panic}"),
        })
    }

    /// Ends the run with an error from anywhere. It saves the best solution if the lock comes free: this thread may hold it.
    pub fn abandon(&self, message: String) -> ! {
        for _ in 0..100 {
            if let Ok(state) = self.state.try_lock() {
                self.conclude(state, Ending::Failed(message));
            }
            std::thread::sleep(Duration::from_millis(1));
        }
        log::error!("{message}");
        process::exit(FAILURE)
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn record(&self, state: &State, has_changed: bool) {
        if let Some(report) = self.report.get().filter(|_| has_changed) {
            report.note(state.progress(self.started.elapsed()));
        }
    }

    fn print(&self, state: &State, text: &[u8]) {
        if let Err(status) = send(text) {
            self.leave(state, &Ending::Stopped, status);
        }
    }

    fn conclude(&self, mut state: MutexGuard<State>, ending: Ending) -> ! {
        let ending = if ending == Ending::Stopped && state.is_refuted { Ending::Exhausted } else { ending };
        let mut text = std::mem::take(&mut state.unprinted);
        let status = match (&ending, state.solutions) {
            (Ending::Exhausted, 0) => Some(Status::Unsatisfiable),
            (Ending::Exhausted, _) => Some(Status::Complete),
            (Ending::Unbounded, _) => Some(Status::Unbounded),
            (Ending::Stopped, 0) => Some(Status::Unknown),
            (Ending::Stopped | Ending::Failed(_), _) => None,
        };
        if let Some(status) = status {
            write_status(&mut text, status);
        }
        if self.prints_statistics && !matches!(ending, Ending::Failed(_)) {
            let figures = super::consistency::statistics(&self.consistency);
            let mut summary = state.summary(self.started.elapsed(), ending == Ending::Exhausted);
            summary.extend(figures.iter().map(|(name, figure)| (name.as_str(), *figure)));
            write_statistics(&mut text, summary);
        }
        let mut exit_status = send(&text).err().unwrap_or(0);
        match &ending {
            Ending::Exhausted => log::info!("the search is complete; solutions: {}", state.solutions),
            Ending::Unbounded => log::info!("the objective is unbounded"),
            Ending::Stopped => log::info!("stopped; solutions: {}", state.solutions),
            Ending::Failed(message) => {
                log::error!("{message}");
                exit_status = FAILURE;
            }
        }
        self.leave(&state, &ending, exit_status)
    }

    fn leave(&self, state: &State, ending: &Ending, mut exit_status: i32) -> ! {
        if let Some(report) = self.report.get() {
            let (mut end, exhausted) = (state.progress(self.started.elapsed()), *ending == Ending::Exhausted);
            end.bound = state.bound(exhausted);
            if let Err(message) =
                report.write(&state.verdict(ending), end, &state.summary(end.elapsed, exhausted))
            {
                log::error!("{message}");
                exit_status = FAILURE;
            }
        }
        if let Some(profiler) = self.profiler.get() {
            profiler.finish();
        }
        process::exit(exit_status)
    }
}

impl State {
    fn progress(&self, elapsed: Duration) -> Progress {
        Progress {
            elapsed,
            is_searching: self.init_time.is_some(),
            solutions: self.solutions,
            objective: self.objective,
            finder: self.finder,
            bound: self.bound(false),
            is_float: self.statistics.is_objective_float,
            failures: self.statistics.search.failures,
        }
    }

    fn bound(&self, exhausted: bool) -> Option<i64> {
        // The optimum of a float is proved only within a tolerance.
        if exhausted && !self.statistics.is_objective_float {
            self.objective
        } else {
            self.statistics.search.objective_bound
        }
    }

    fn shown(&self, objective: i64) -> Statistic {
        Statistic::objective(objective, self.statistics.is_objective_float)
    }

    fn verdict(&self, ending: &Ending) -> String {
        match (ending, self.objective.map(|value| self.shown(value)), self.solutions) {
            (Ending::Failed(message), ..) => format!("Error: {message}"),
            (Ending::Unbounded, ..) => "The objective is unbounded.".into(),
            (Ending::Exhausted, _, 0) => "There is no solution.".into(),
            (Ending::Exhausted, Some(objective), _) => format!("The optimum is {objective}."),
            (Ending::Exhausted, None, count) => format!("The search is complete. Solutions: {count}."),
            (Ending::Stopped, Some(objective), _) => {
                format!("Stopped. The best objective found is {objective}.")
            }
            (Ending::Stopped, None, count) => format!("Stopped. Solutions found: {count}."),
        }
    }

    /// The statistics under MiniZinc's standard names.
    fn summary(&self, elapsed: Duration, exhausted: bool) -> Vec<(&'static str, Statistic)> {
        use Statistic::{Count, Time};
        let Statistics { search, views, moves, .. } = &self.statistics;
        let init_time = self.init_time.unwrap_or(elapsed);
        let bound = self.bound(exhausted);
        let mut summary = vec![
            ("initTime", Time(init_time)),
            ("solveTime", Time(elapsed.saturating_sub(init_time))),
            ("nSolutions", Count(self.solutions)),
            ("variables", Count(search.variables)),
            ("propagators", Count(search.propagators)),
            ("removedVariables", Count(views.removed_variables)),
            ("typedNodes", Count(views.typed_nodes)),
            ("dynamicNodes", Count(views.dynamic_nodes)),
            ("propagations", Count(search.propagations)),
            ("nodes", Count(search.nodes)),
            ("failures", Count(search.failures)),
            ("restarts", Count(search.restarts)),
            ("openNodes", Count(if exhausted { 0 } else { search.open_nodes })),
            ("peakDepth", Count(search.peak_depth)),
            ("nogoods", Count(search.nogoods)),
            ("backjumps", Count(search.backjumps)),
            ("clauseReductions", Count(search.reductions)),
            ("sharedClauses", Count(search.shared_clauses)),
            ("neighbourhoods", Count(search.neighbourhoods)),
            ("cores", Count(search.cores)),
            ("lpFailures", Count(search.lp_failures)),
        ];
        summary.extend(self.variables.iter().map(|&(name, count)| (name, Count(count as u64))));
        summary.extend(super::memory::peak_megabytes().map(|peak| ("peakMem", Statistic::Float(peak))));
        summary.extend((*moves > 0).then_some(("moves", Count(*moves))));
        summary.extend((search.debug_checks > 0).then_some(("knownChecks", Count(search.debug_checks))));
        summary.extend(self.finder.map(|finder| ("foundBy", Statistic::Name(finder))));
        summary.extend(self.objective.map(|objective| ("objective", self.shown(objective))));
        summary.extend(bound.map(|bound| ("objectiveBound", self.shown(bound))));
        summary
    }
}

/// Writes and flushes whole lines. If it cannot, the run is over, with the exit status returned.
fn send(text: &[u8]) -> Result<(), i32> {
    progress::erase();
    let mut stdout = io::stdout().lock();
    stdout.write_all(text).and_then(|()| stdout.flush()).map_err(|error| match error.kind() {
        // The reader has seen all that it wants.
        ErrorKind::BrokenPipe => 0,
        _ => {
            log::error!("cannot write to standard output: {error}");
            FAILURE
        }
    })
}
