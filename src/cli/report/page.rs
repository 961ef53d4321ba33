//! The report as HTML. The page has no script and loads nothing; all text that is not Oriel's own goes through
//! [`escape`].

use std::hash::Hash;
use std::sync::atomic::Ordering::Relaxed;

use super::{Figures, Group, Source, chart};
use crate::HashMap;
use crate::cli::progress::Progress;
use crate::flatzinc::output::Statistic;
use crate::kernel::Counters;

/// Stands for the predicate of propagators that no one constraint owns.
pub const ADDED: &str = "(added by Oriel)";

/// The rest of a longer table is summed in one row.
const MOST_ROWS: usize = 50;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Work {
    nanoseconds: u64,
    calls: u64,
    prunings: u64,
    failures: u64,
}

impl Work {
    fn of(counters: &Counters) -> Self {
        let Counters { calls, nanoseconds, prunings, failures } = counters;
        let [calls, nanoseconds, prunings, failures] =
            [calls, nanoseconds, prunings, failures].map(|n| n.load(Relaxed));
        Self { nanoseconds, calls, prunings, failures }
    }

    fn plus(self, other: Self) -> Self {
        Self {
            nanoseconds: self.nanoseconds + other.nanoseconds,
            calls: self.calls + other.calls,
            prunings: self.prunings + other.prunings,
            failures: self.failures + other.failures,
        }
    }
}

pub fn render(figures: &Figures, verdict: &str, statistics: &[(&str, Statistic)]) -> String {
    let (model, verdict, style) = (escape(&figures.model), escape(verdict), include_str!("style.css"));
    let mut page = format!(
        "<!DOCTYPE html>\n<html lang='en'>\n<meta charset='utf-8'>\n\
         <meta name='viewport' content='width=device-width, initial-scale=1'>\n\
         <meta http-equiv='Content-Security-Policy' content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <title>Oriel: {model}</title>\n<style>\n{style}</style>\n<h1>{model}</h1>\n<p class='verdict'>{verdict}</p>\n<dl>\n"
    );
    page.extend(statistics.iter().map(|(name, value)| format!("<div><dt>{name}<dd>{value}</div>\n")));
    page += "</dl>\n";
    page += &history(&figures.history);
    page += &finders(&figures.history);
    if !figures.depths.is_empty() {
        let (backtracks, calls): (Vec<_>, Vec<_>) =
            figures.depths.iter().map(|at| (at.backtracks, at.propagations)).unzip();
        for (title, counts) in [("Backtracks per depth", backtracks), ("Propagation calls per depth", calls)]
        {
            page += &format!("<h2>{title}</h2>\n{}", chart::bars(title, &counts));
        }
    }
    if !figures.searches.is_empty() {
        page += &constraints(figures);
    }
    page + "</html>\n"
}

fn history(history: &[Progress]) -> String {
    let series = |value: fn(&Progress) -> Option<i64>| -> Vec<(f64, f64)> {
        let real = |value, is_float| if is_float { crate::ordinal::value(value) } else { value as f64 };
        history
            .iter()
            .filter_map(|moment| Some((moment.elapsed.as_secs_f64(), real(value(moment)?, moment.is_float))))
            .collect()
    };
    let (objective, bound) = (series(|moment| moment.objective), series(|moment| moment.bound));
    let Some(&(seconds, _)) = objective.last().or(bound.last()) else { return String::new() };
    // The bound of a variable that was declared without one would flatten everything else.
    let is_telling = |point: &&(f64, f64)| point.1.abs() < 2f64.powi(60);
    let mut values = objective.iter().chain(bound.iter().filter(is_telling)).map(|point| point.1);
    let Some(first) = values.next() else { return String::new() };
    let range = values.fold((first, first), |(min, max), value| (min.min(value), max.max(value)));
    let title = "Objective and bound over time";
    format!(
        "<h2>{title}</h2>\n<p><span class='key objective'></span>best solution <span class='key bound'></span>bound</p>\n{}",
        chart::steps(title, &[("bound", &bound), ("objective", &objective)], seconds, range)
    )
}

/// A row for each series of solutions that one worker found.
fn finders(history: &[Progress]) -> String {
    let mut solutions: Vec<&Progress> = history.iter().filter(|moment| moment.objective.is_some()).collect();
    solutions.dedup_by_key(|moment| moment.solutions);
    let row = |series: &[&Progress]| {
        let (first, last) = (series[0], series[series.len() - 1]);
        let objective = Statistic::objective(last.objective?, last.is_float);
        let (from, to) = (first.elapsed.as_secs_f64(), last.elapsed.as_secs_f64());
        Some(format!(
            "<tr><th>{}<td>{from:.3}<td>{to:.3}<td>{}<td>{objective}\n",
            last.finder?, last.solutions
        ))
    };
    let rows: String = solutions.chunk_by(|a, b| a.finder == b.finder).filter_map(row).collect();
    if rows.is_empty() {
        return rows;
    }
    format!(
        "<h2>Who found the solutions</h2>\n<table>\n\
         <tr><th>Worker<th>From, s<th>To, s<th>Solutions by then<th>Objective by then\n{rows}</table>\n"
    )
}

fn constraints(figures: &Figures) -> String {
    let mut groups: Vec<(&Group, Work)> = Vec::new();
    let mut others = [("(clauses and events)", Work::default()), ("(learnt clauses)", Work::default())];
    for (profile, names) in &figures.searches {
        groups.extend(names.iter().zip(profile.groups.iter().map(Work::of)));
        for (other, counters) in others.iter_mut().zip([&profile.events, &profile.learnt_clauses]) {
            other.1 = other.1.plus(Work::of(counters));
        }
    }
    let total = groups
        .iter()
        .map(|group| group.1)
        .chain(others.map(|other| other.1))
        .fold(Work::default(), Work::plus);
    let kinds = groups.iter().map(|&(group, work)| (group.predicate, work)).chain(others);
    let sources = groups.iter().map(|&(group, work)| {
        let predicate = if matches!(group.source, Source::Line(_)) { group.predicate } else { "" };
        ((&group.source, predicate), work)
    });
    let describe = |&(source, predicate): &(&Source, &str)| match source {
        Source::Label(label) => label.to_string(),
        Source::Line(line) => format!("FlatZinc line {line}: {predicate}"),
        Source::Solver => ADDED.into(),
    };
    format!(
        "<h2>By kind of constraint</h2>\n\
         <p class='note'>Shares are of all propagation. The time of clauses, learnt or not, and of precedences \
         is under events.</p>\n{}\
         <h2>By name or place</h2>\n\
         <p class='note'>Name a constraint with <code>constraint :: \"name\"</code>, or run MiniZinc with \
         <code>--keep-paths</code> to see the lines of the model.</p>\n{}",
        table("Kind", kinds, |kind| (*kind).to_owned(), total),
        table("Constraint", sources, describe, total),
    )
}

/// Sums the work by key, and lists the keys that take the greatest share of anything first.
fn table<K: Eq + Hash>(
    heading: &str,
    items: impl Iterator<Item = (K, Work)>,
    describe: impl Fn(&K) -> String,
    total: Work,
) -> String {
    let mut sums = HashMap::<K, Work>::default();
    for (key, work) in items.filter(|item| item.1 != Work::default()) {
        sums.entry(key).and_modify(|sum| *sum = sum.plus(work)).or_insert(work);
    }
    let mut rows: Vec<_> = sums.into_iter().collect();
    let weight = |work: &Work| shares(*work, total).into_iter().fold(0.0, f64::max);
    rows.sort_unstable_by(|a, b| weight(&b.1).total_cmp(&weight(&a.1)));
    let rest = rows.split_off(rows.len().min(MOST_ROWS));
    let mut table = format!(
        "<table>\n<tr><th>{heading}<th>Calls<th colspan='2'>Time (ms)<th colspan='2'>Prunings<th colspan='2'>Failures\n"
    );
    table.extend(rows.iter().map(|(key, work)| row(&describe(key), *work, total)));
    if !rest.is_empty() {
        let work = rest.iter().map(|row| row.1).fold(Work::default(), Work::plus);
        table += &row(&format!("({} more)", rest.len()), work, total);
    }
    table + "</table>\n"
}

/// In percent: of the time, of the prunings and of the failures.
fn shares(work: Work, total: Work) -> [f64; 3] {
    [(work.nanoseconds, total.nanoseconds), (work.prunings, total.prunings), (work.failures, total.failures)]
        .map(|(part, whole)| 100.0 * part as f64 / whole.max(1) as f64)
}

fn row(name: &str, work: Work, total: Work) -> String {
    let amounts = [
        format!("{:.2}", work.nanoseconds as f64 / 1e6),
        work.prunings.to_string(),
        work.failures.to_string(),
    ];
    let mut row = format!("<tr><td>{}<td>{}", escape(name), work.calls);
    for (amount, share) in amounts.iter().zip(shares(work, total)) {
        row += &format!("<td>{amount}<td class='share' style='--share:{share:.1}%'>{share:.0}%");
    }
    row + "\n"
}

fn escape(text: &str) -> String {
    let replacements = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    replacements
        .into_iter()
        .fold(text.to_owned(), |text, (character, entity)| text.replace(character, entity))
}
