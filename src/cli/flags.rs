//! The command line. Its names are a promise: the standard flags have MiniZinc's.
//!
//! A flag of Oriel's own is a field under "Solver options" here, a line in [`Flags::options`], an entry
//! in `extraFlags` of `oriel.msc` and a row in `docs/usage.md`. Tests compare the last two with it. Its label in
//! `oriel.msc` is a few words: the IDE puts the control after the longest label, where it may be out of sight.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::choices::{self, LEARNING, SWITCH, Search, VIEWS, one_of};
use super::limits::LimitFlags;
use super::profiler::Address;
use super::registration::Registration;
use crate::consistency::{self, Settings, Spec};
use crate::kernel::Shortage;
use crate::model::Goal;
use crate::portfolio::{Heuristic, Learning, Limits, Options, Switch, Views};
use crate::tuning::Tuning;

/// Each thread has a kernel of its own, so more would only run out of memory.
const MOST_THREADS: u32 = 256;

/// Solves a FlatZinc model. For a MiniZinc model, use `minizinc --solver oriel`.
#[derive(Debug, clap::Parser)]
#[command(name = "fzn-oriel", version, args_override_self = true)]
pub struct Flags {
    /// The model, as FlatZinc text or JSON; - reads standard input
    #[arg(required = true)]
    pub file: Option<PathBuf>,

    /// Print every solution, or every improving one when optimising
    #[arg(short, long)]
    all_solutions: bool,

    /// Stop after N solutions, printing each; 0 is the same as -a
    #[arg(short, long, value_name = "N")]
    num_solutions: Option<u64>,

    /// Print every improving solution when optimising
    #[arg(short, long, alias = "intermediate-solutions")]
    intermediate: bool,

    /// Allow the search to depart from the model's annotations
    #[arg(short, long)]
    free_search: bool,

    /// Print statistics at the end
    #[arg(short, long, alias = "solver-statistics")]
    pub statistics: bool,

    /// Log progress on standard error
    #[arg(short, long, alias = "verbose-solving")]
    pub verbose: bool,

    /// Search with N threads
    #[arg(short, long, value_name = "N", default_value_t = 1)]
    parallel: u32,

    /// Seed the random choices
    #[arg(short, long, value_name = "SEED", default_value_t = 0)]
    #[arg(value_parser = parse_seed, allow_negative_numbers = true)]
    random_seed: u64,

    /// Stop this many milliseconds after the process starts; 0 is no limit
    #[arg(short, long, value_name = "MS", alias = "solver-time-limit")]
    time_limit: Option<u64>,

    /// Print every optimal solution
    #[arg(long)]
    all_optimal: bool,

    /// The same as --all-optimal; so is -a-o
    #[arg(long)]
    all_opt: bool,

    /// Print N optimal solutions; 0 is all. So does -n-o N
    #[arg(long, value_name = "N", default_value_t = 1, alias = "num-optimal")]
    optimal_solutions: u64,

    /// Send the search tree to CP-Profiler, on this port of this machine
    #[arg(long, value_name = "ID,PORT", allow_hyphen_values = true)]
    pub cp_profiler: Option<Address>,

    /// Write a page about the search to this HTML file
    #[arg(long, value_name = "FILE")]
    report: Option<OsString>,

    #[command(flatten)]
    pub limits: LimitFlags,

    /// Where the memory limit tells the search that it is near.
    #[arg(skip)]
    pub shortage: Shortage,

    /// Whether to learn clauses from conflicts
    #[arg(long, default_value = "auto", value_parser = one_of(LEARNING), help_heading = "Solver options")]
    learning: Learning,

    /// What leads the search; any choice but auto and annotation implies -f
    #[arg(long, default_value = "auto", value_parser = choices::search(), help_heading = "Solver options")]
    search: Search,

    /// How to compile the expressions that flattening took apart
    #[arg(long, default_value = "auto", value_parser = one_of(VIEWS), help_heading = "Solver options")]
    views: Views,

    /// The consistency to keep beyond GAC; `help` lists the choices
    #[arg(long, value_name = "SPEC", default_value = "auto", value_parser = parse_spec)]
    #[arg(help_heading = "Solver options")]
    consistency: Spec,

    /// The megabytes that a consistency algorithm may take, with its tables
    #[arg(long, value_name = "MB", default_value_t = Settings::default().memory >> 20)]
    #[arg(help_heading = "Solver options")]
    consistency_memory: u64,

    /// Print the domains of the output variables after propagation at the root, and stop
    #[arg(long, help_heading = "Solver options")]
    pub print_domains: bool,

    /// Whether to simplify the model before solving it
    #[arg(long, default_value = "auto", value_parser = one_of(SWITCH), help_heading = "Solver options")]
    presolve: Switch,

    /// Whether to find and break symmetries among the variables
    #[arg(long, default_value = "auto", value_parser = one_of(SWITCH), help_heading = "Solver options")]
    symmetry: Switch,

    /// Whether to bound and prune by the linear relaxation
    #[arg(long, default_value = "auto", value_parser = one_of(SWITCH), help_heading = "Solver options")]
    lp: Switch,

    /// Print the recovered expressions, their views and their strength before solving
    #[arg(long, help_heading = "Solver options")]
    explain_model: bool,

    /// Check every inference against the last solution in this output of an earlier run
    #[arg(long, value_name = "FILE", help_heading = "Solver options")]
    check_against: Option<OsString>,

    #[command(flatten)]
    pub registration: Registration,
}

impl Flags {
    pub fn options(&self, goal: Goal) -> Options {
        let (free, heuristic, tuning) = match self.search {
            Search::Led(heuristic) => (self.free_search, heuristic, Tuning::default()),
            Search::Annotation => {
                let (least_skipped_steps, float_search_solutions) = (u64::MAX, u64::MAX);
                (
                    false,
                    Heuristic::Auto,
                    Tuning { least_skipped_steps, float_search_solutions, ..Tuning::default() },
                )
            }
        };
        Options {
            learning: self.learning,
            views: self.views,
            consistency: Settings {
                spec: self.consistency.clone(),
                memory: self.consistency_memory.saturating_mul(1 << 20),
                ..Settings::default()
            },
            presolve: self.presolve,
            symmetry: self.symmetry,
            lp: self.lp,
            explain_model: self.explain_model,
            free,
            heuristic,
            tuning,
            threads: self.parallel.min(MOST_THREADS) as usize,
            seed: self.random_seed,
            enumerate: goal == Goal::Satisfy && self.solution_limit(goal) != Some(1),
            all_optimal: self.lists_optima(goal),
            limits: Limits { solutions: self.solution_limit(goal), ..self.limits.limits() },
            one_tree: self.cp_profiler.is_some(),
            shortage: self.shortage.clone(),
            ..Options::default()
        }
    }

    fn lists_optima(&self, goal: Goal) -> bool {
        self.all_optimal || self.all_opt || (goal != Goal::Satisfy && self.optimal_solutions != 1)
    }

    fn solution_limit(&self, goal: Goal) -> Option<u64> {
        let optima = Some(self.optimal_solutions).filter(|&count| goal != Goal::Satisfy && count != 1);
        match optima.or(self.num_solutions) {
            Some(count) => (count > 0).then_some(count),
            None => (goal == Goal::Satisfy && !self.all_solutions && !self.lists_optima(goal)).then_some(1),
        }
    }

    /// Whether each solution is printed when it is found. Otherwise only the last is, at the end. Under `--all-optimal`,
    /// this concerns the solutions up to the first optimal one.
    pub fn prints_each(&self, goal: Goal) -> bool {
        let is_counted = self.num_solutions.is_some() && !self.lists_optima(goal);
        goal == Goal::Satisfy || self.intermediate || self.all_solutions || is_counted
    }

    /// The IDE passes an empty name when its field is left blank.
    pub fn report(&self) -> Option<&Path> {
        self.report.as_deref().filter(|name| !name.is_empty()).map(Path::new)
    }

    pub fn check_against(&self) -> Option<&Path> {
        self.check_against.as_deref().filter(|name| !name.is_empty()).map(Path::new)
    }

    pub fn time_limit(&self) -> Option<Duration> {
        self.time_limit.filter(|&milliseconds| milliseconds > 0).map(Duration::from_millis)
    }
}

/// Two of MiniZinc's standard flags have a spelling that would be read as a cluster of letters.
pub fn long_form(argument: OsString) -> OsString {
    match argument.to_str() {
        Some("-a-o") => "--all-optimal".into(),
        Some("-n-o") => "--optimal-solutions".into(),
        _ => argument,
    }
}

/// `help` ends the process, as `--help` does. The IDE passes an empty spec when its field is left blank.
fn parse_spec(text: &str) -> Result<Spec, String> {
    if text == "help" {
        let written = std::io::Write::write_all(&mut std::io::stdout(), consistency::help().as_bytes());
        std::process::exit(written.is_err().into());
    }
    if text.trim().is_empty() { "auto" } else { text }.parse()
}

/// MiniZinc passes on whatever seed it was given, signed or not.
fn parse_seed(text: &str) -> Result<u64, std::num::ParseIntError> {
    text.parse().or_else(|_| text.parse().map(i64::cast_unsigned))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use clap::{Arg, CommandFactory};
    use serde_json::{Value, json};

    use super::Flags;

    fn configuration() -> Value {
        serde_json::from_str(include_str!("../../share/minizinc/solvers/oriel.msc")).unwrap()
    }

    /// MiniZinc's flags, all but one of which have a letter, and Oriel's.
    fn standard_and_extra() -> (Vec<Arg>, Vec<Arg>) {
        let command = Flags::command();
        let flags = command.get_arguments().filter(|arg| !arg.is_positional() && !arg.is_exclusive_set());
        flags.cloned().partition(|arg| arg.get_short().is_some() || arg.get_id() == "cp_profiler")
    }

    /// The entry of `extraFlags` that describes `flag`, less its label and range: name, type and default.
    fn extra_flag(flag: &Arg) -> Value {
        let choices: Vec<_> = flag.get_possible_values().iter().map(|c| c.get_name().to_owned()).collect();
        let unset = if flag.get_action().takes_values() { "" } else { "false" };
        let default = flag.get_default_values().first().map_or(unset, |value| value.to_str().unwrap());
        let kind = match default {
            _ if !flag.get_action().takes_values() => "bool".to_owned(),
            _ if !choices.is_empty() => format!("opt:{}", choices.join(":")),
            number if number.parse::<i64>().is_ok() => "int".to_owned(),
            number if number.parse::<f64>().is_ok() => "float".to_owned(),
            _ => "string".to_owned(),
        };
        json!([format!("--{}", flag.get_long().unwrap()), kind, default])
    }

    /// The entries of `extraFlags`: name, label, type and default.
    fn declared() -> Vec<[String; 4]> {
        serde_json::from_value(configuration()["extraFlags"].take()).unwrap()
    }

    #[test]
    fn the_solver_configuration_declares_every_flag() {
        let (standard, extra) = standard_and_extra();
        let spelling =
            |f: &Arg| f.get_short().map_or(format!("--{}", f.get_long().unwrap()), |c| format!("-{c}"));
        // If `-a-o` were declared, MiniZinc would no longer pass on `--all-optimal` under `solve satisfy`.
        let letters: BTreeSet<_> = standard.iter().map(spelling).chain(["-n-o".to_owned()]).collect();
        assert_eq!(configuration()["stdFlags"], json!(letters));
        let plain = |[name, _, kind, default]: [String; 4]| {
            json!([
                name,
                if kind.starts_with("opt") { &kind } else { kind.split(':').next().unwrap() },
                default
            ])
        };
        assert_eq!(
            Vec::from_iter(declared().into_iter().map(plain)),
            Vec::from_iter(extra.iter().map(extra_flag))
        );
    }

    #[test]
    fn every_value_that_the_ide_offers_is_accepted() {
        for [name, _, kind, default] in declared().into_iter().filter(|entry| entry[2] != "bool") {
            for value in kind.split(':').skip(1).chain([&*default]) {
                let parsed = Flags::command().try_get_matches_from(["fzn-oriel", &name, value, "model.fzn"]);
                assert!(parsed.is_ok(), "{name} `{value}`");
            }
        }
    }

    #[test]
    fn the_solver_configuration_has_the_version_of_the_crate() {
        assert_eq!(configuration()["version"], env!("CARGO_PKG_VERSION"));
    }

    #[test]
    fn the_usage_page_has_a_row_for_every_flag() {
        let mut sections = include_str!("../../docs/usage.md").split("\n## ");
        let table = sections.find(|section| section.starts_with("Flags")).unwrap();
        let first_cells = table.lines().filter_map(|row| row.split('|').nth(1));
        let documented: BTreeSet<_> =
            first_cells.filter_map(|cell| cell.split_once("`--")?.1.split([' ', '`']).next()).collect();
        let command = Flags::command();
        let defined = command.get_arguments().filter_map(Arg::get_long).collect();
        assert_eq!(documented, defined);
    }
}
