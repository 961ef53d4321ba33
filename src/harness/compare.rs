//! Whole searches, under every option, against the known solutions.

use std::ops::ControlFlow;

use fastrand::Rng;

use super::oracle::assert_same;
use crate::cli::choices::{HEURISTICS, SWITCH, VIEWS};
use crate::consistency::{Settings, every_algorithm};
use crate::model::{
    Annotations, Branching, Model, Restarts, SetId, Solution, ValueChoice as Value, VarChoice as Var, VarId,
};
use crate::portfolio::{Heuristic, Learning, Observer, Options, Outcome, Statistics, Switch, solve};

/// A search that needs more, beside some for each solution, fails its test rather than hang it.
const MOST_NODES: u64 = 1_000_000;

pub const VAR_CHOICES: [(Var, &str); 10] = [
    (Var::InputOrder, "input_order"),
    (Var::FirstFail, "first_fail"),
    (Var::AntiFirstFail, "anti_first_fail"),
    (Var::Smallest, "smallest"),
    (Var::Largest, "largest"),
    (Var::Occurrence, "occurrence"),
    (Var::MostConstrained, "most_constrained"),
    (Var::MaxRegret, "max_regret"),
    (Var::DomWDeg, "dom_w_deg"),
    (Var::Impact, "impact"),
];

pub const VALUE_CHOICES: [(Value, &str); 13] = [
    (Value::Min, "indomain_min"),
    (Value::Max, "indomain_max"),
    (Value::Middle, "indomain_middle"),
    (Value::Median, "indomain_median"),
    (Value::Random, "indomain_random"),
    (Value::Split, "indomain_split"),
    (Value::SplitRandom, "indomain_split_random"),
    (Value::ReverseSplit, "indomain_reverse_split"),
    (Value::Interval, "indomain_interval"),
    (Value::OutMin, "outdomain_min"),
    (Value::OutMax, "outdomain_max"),
    (Value::OutMedian, "outdomain_median"),
    (Value::OutRandom, "outdomain_random"),
];

/// Those under which a search ends by itself, `Auto` first.
pub fn complete_heuristics() -> impl Iterator<Item = Heuristic> {
    HEURISTICS.iter().map(|choice| choice.1).filter(|&heuristic| heuristic != Heuristic::Local)
}

/// The ways to search that must all give the same answers. A new option joins here.
pub fn every_option(rng: &mut Rng) -> Vec<Options> {
    let mut all = Vec::new();
    for free in [false, true] {
        for learning in [if rng.bool() { Learning::On } else { Learning::Auto }, Learning::Off] {
            let views = VIEWS[rng.usize(..VIEWS.len())].1;
            let heuristics: Vec<_> =
                complete_heuristics().take(if free && rng.bool() { usize::MAX } else { 1 }).collect();
            let (heuristic, threads) =
                (heuristics[rng.usize(..heuristics.len())], [1, 1, 1, 1, 1, 2, 3, 8][rng.usize(..8)]);
            let seed = rng.u64(..);
            // Mostly off, so that the propagators get the constraints that were drawn for them.
            let presolve =
                [Switch::On, Switch::Auto].get((seed % 6) as usize).copied().unwrap_or(Switch::Off);
            let symmetry =
                [Switch::On, Switch::Off].get((seed / 6 % 8) as usize).copied().unwrap_or_default();
            // Seldom, as an algorithm takes over from the propagators of the small constraints.
            let algorithms: Vec<&str> = every_algorithm().collect();
            let consistency = match algorithms.get((seed / 48) as usize % (8 * algorithms.len())) {
                Some(name) => Settings { spec: name.parse().unwrap(), memory: 1 << 17, ..Settings::plain() },
                None => Settings::default(),
            };
            all.push(Options {
                symmetry,
                consistency,
                learning,
                views,
                presolve,
                free,
                heuristic,
                threads,
                lp: SWITCH[rng.usize(..3)].1,
                seed,
                ..Options::small()
            });
        }
    }
    all
}

/// What a search reported.
#[derive(Default)]
pub struct Record {
    pub solutions: Vec<Solution>,
    pub statistics: crate::search::Statistics,
    pub views: crate::lower::ViewCounts,
    /// Each bound on the objective that differed from the one before.
    pub bounds: Vec<i64>,
    options: Options,
    first_only: bool,
}

impl Observer for Record {
    fn solution(&mut self, solution: &Solution, _: &'static str) -> ControlFlow<()> {
        self.solutions.push(solution.clone());
        if self.first_only { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn progress(&mut self, statistics: &Statistics) {
        assert!(
            statistics.search.nodes <= MOST_NODES + 1000 * self.solutions.len() as u64,
            "{:?} does not finish: {statistics:?}",
            self.options
        );
        self.bounds
            .extend(statistics.search.objective_bound.filter(|bound| self.bounds.last() != Some(bound)));
        (self.statistics, self.views) = (statistics.search, statistics.views);
    }
}

/// Searches to the end; in a satisfaction problem, to the first solution unless the options say more.
pub fn search(model: &Model, options: &Options) -> Record {
    let first_only = model.goal == crate::model::Goal::Satisfy && !options.enumerate;
    let mut record = Record { options: options.clone(), first_only, ..Record::default() };
    let outcome = solve(model, options, &mut record).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(outcome == Outcome::Stopped, first_only && !record.solutions.is_empty());
    record
}

/// Every search finds each of the sorted solutions once, and nothing else. All variables are printed.
pub fn assert_enumerates(model: &Model, expected: &[Solution], rng: &mut Rng) {
    for options in every_option(rng) {
        let options = Options { enumerate: true, ..options };
        assert_same(search(model, &options).solutions, expected, &options);
    }
}

pub fn random_annotations(model: &Model, rng: &mut Rng) -> Annotations {
    let some_vars = |rng: &mut Rng| {
        let mut vars: Vec<VarId> = model.var_ids().filter(|_| rng.u8(..4) > 0).collect();
        rng.shuffle(&mut vars);
        vars
    };
    let branching = |_| {
        let mut sets: Vec<SetId> = model.set_ids().filter(|_| rng.u8(..4) == 0).collect();
        rng.shuffle(&mut sets);
        Branching {
            vars: if sets.is_empty() { some_vars(rng) } else { Vec::new() },
            sets,
            floats: None,
            var_choice: VAR_CHOICES[rng.usize(..VAR_CHOICES.len())].0,
            value_choice: VALUE_CHOICES[rng.usize(..VALUE_CHOICES.len())].0,
        }
    };
    let mut annotations = Annotations::default();
    annotations.branchings.extend((0..2).map(branching));
    annotations.restarts =
        rng.choice([None, None, Some(Restarts::Luby(1)), Some(Restarts::Constant(2))]).flatten();
    annotations
}
