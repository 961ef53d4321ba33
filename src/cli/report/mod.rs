//! `--report`: gathers what a run did, and writes it as one page when the run ends.
//!
//! Any thread may end the run at any moment, so the figures are kept where it can read them without the search's help.

mod chart;
mod page;

use std::fs::{self, OpenOptions};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::progress::Progress;
use crate::HashMap;
use crate::flatzinc::output::Statistic;
use crate::kernel::{Counters, Engine, PropagationProfile};
use crate::lower::Lowered;
use crate::model::Labels;
use crate::search::{Step, Tracer};

/// A longer history of the objective is thinned out.
const MOST_MOMENTS: usize = 2000;

pub struct Report {
    path: PathBuf,
    figures: Mutex<Figures>,
}

#[derive(Default)]
struct Figures {
    model: String,
    /// The moments at which the objective or its bound changed.
    history: Vec<Progress>,
    /// A moment sooner than this after the one before the last takes the last one's place.
    resolution: std::time::Duration,
    depths: Vec<Depth>,
    /// For each search: its profile, and the groups of constraints in that.
    searches: Vec<(Arc<PropagationProfile>, Vec<Group>)>,
}

/// The work done at one depth of the tree (Schneider 2022, §3.4.2).
#[derive(Clone, Copy, Default)]
struct Depth {
    backtracks: u64,
    propagations: u64,
}

/// The propagators of the constraints that have one predicate and one label.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Group {
    predicate: &'static str,
    source: Source,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Source {
    Label(Arc<str>),
    Line(u32),
    Solver,
}

impl Report {
    /// Fails now, not after the search, if the page cannot be written.
    pub fn new(path: &Path, model: &Path, title: String) -> Result<Self, String> {
        if fs::canonicalize(path).is_ok_and(|path| fs::canonicalize(model).is_ok_and(|model| model == path)) {
            return Err(format!("the report would overwrite the model, {}", model.display()));
        }
        // Under MiniZinc, a forgotten name makes the next argument, often the model, the report.
        let is_html = path
            .extension()
            .is_some_and(|end| end.eq_ignore_ascii_case("html") || end.eq_ignore_ascii_case("htm"));
        if !is_html && fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() > 0) {
            return Err(format!("the report would overwrite {}, which is not an .html file", path.display()));
        }
        OpenOptions::new()
            .create(true)
            .append(true)
            .open(path)
            .map_err(|error| cannot_write(path, &error))?;
        let figures = Figures { model: title, ..Figures::default() };
        Ok(Self { path: path.to_owned(), figures: Mutex::new(figures) })
    }

    /// Starts a profile in the kernel of a new search, and returns the tracer for that search.
    pub fn tracer(&'static self, lowered: &mut Lowered, labels: &Labels) -> Box<dyn Tracer> {
        let added = Group { predicate: page::ADDED, source: Source::Solver };
        let (mut groups, mut numbers) = (vec![added], HashMap::default());
        let of_constraints = lowered.analysis.model.constraints.iter().map(|constraint| {
            let source = labels.of(constraint).cloned().map_or(Source::Line(constraint.line), Source::Label);
            *numbers.entry(Group { predicate: constraint.predicate, source }).or_insert_with_key(|group| {
                groups.push(group.clone());
                groups.len() as u32 - 1
            })
        });
        let of_constraints = of_constraints.collect();
        let counters = groups.iter().map(|_| Counters::default()).collect();
        let profile = Arc::new(PropagationProfile { groups: counters, ..PropagationProfile::default() });
        lowered.engine.start_profile(Arc::clone(&profile), of_constraints);
        self.lock().searches.push((profile, groups));
        Box::new(DepthCounter { report: self, propagations: lowered.engine.propagations })
    }

    /// The objective or its bound has changed.
    pub fn note(&self, now: Progress) {
        let Figures { history, resolution, .. } = &mut *self.lock();
        if matches!(history[..], [.., before, _] if now.elapsed.saturating_sub(before.elapsed) < *resolution)
        {
            history.pop();
        }
        history.push(now);
        if history.len() > MOST_MOMENTS {
            *resolution = now.elapsed * 4 / MOST_MOMENTS as u32;
            history.dedup_by(|later, kept| later.elapsed.saturating_sub(kept.elapsed) <= *resolution);
            history.push(now);
        }
    }

    pub fn write(
        &self,
        verdict: &str,
        end: Progress,
        statistics: &[(&str, Statistic)],
    ) -> Result<(), String> {
        let mut figures = self.lock();
        figures.history.push(end);
        fs::write(&self.path, page::render(&figures, verdict, statistics))
            .map_err(|error| cannot_write(&self.path, &error))
    }

    fn lock(&self) -> MutexGuard<'_, Figures> {
        self.figures.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn cannot_write(path: &Path, error: &std::io::Error) -> String {
    format!("cannot write the report {}: {error}", path.display())
}

struct DepthCounter {
    report: &'static Report,
    /// The kernel's count at the last step.
    propagations: u64,
}

impl Tracer for DepthCounter {
    fn step(&mut self, step: Step, engine: &Engine) {
        let (depths, level) = (&mut self.report.lock().depths, engine.store.level() as usize);
        if depths.len() <= level {
            depths.resize(level + 1, Depth::default());
        }
        depths[level].backtracks += u64::from(step == Step::Fail);
        depths[level].propagations +=
            engine.propagations - std::mem::replace(&mut self.propagations, engine.propagations);
    }
}
