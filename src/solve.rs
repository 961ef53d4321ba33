//! From a model to its solutions: compiles it, plans the search, and reports what that finds.

use std::ops::ControlFlow;

use crate::HashMap;
use crate::compile::{self, Compiler, ViewCounts};
use crate::model::{Goal, IntSet, Model, Solution, VarId};
pub use crate::presolve::Views;
use crate::presolve::{Policy, escaping_variable};
use crate::search::{self, Brancher, Pause, Plan, Search, SetChoice, SetScope};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Learning {
    #[default]
    Auto,
    On,
    Off,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub learning: Learning,
    pub views: Views,
    /// The observer is to be told how the model was compiled.
    pub explain_model: bool,
    pub free: bool,
    pub seed: u64,
    /// More than one solution of a satisfaction problem is wanted.
    pub enumerate: bool,
    /// Once the optimum is proved, every solution that attains it is wanted.
    pub all_optimal: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    pub search: search::Statistics,
    pub views: ViewCounts,
}

pub trait Observer {
    /// The report that [`Options::explain_model`] asks for, before the search starts.
    fn explanation(&mut self, _lines: &[String]) {}

    /// Each improving solution, or each distinct assignment of the output variables. Not yet checked.
    fn solution(&mut self, solution: &Solution) -> ControlFlow<()>;

    /// Called when search starts, before each solution, every so many nodes, and at the end.
    fn progress(&mut self, statistics: &Statistics);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// No further, or no better, solution exists.
    Exhausted,
    /// The observer asked to stop.
    Stopped,
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Compile(#[from] compile::Error),
    #[error("variable `{0}` may need a value beyond ±2^62, the range that Oriel searches; give it bounds")]
    OutOfRange(Box<str>),
    #[error("float variables are not supported")]
    Floats,
}

pub fn solve(model: &Model, options: &Options, observer: &mut dyn Observer) -> Result<Outcome, Error> {
    if !model.floats.is_empty() {
        return Err(Error::Floats);
    }
    let mut best = None;
    let enumerate = options.enumerate && model.goal == Goal::Satisfy;
    let free = options.free || model.strategy.branchings.is_empty();
    let policy =
        Policy { views: options.views, learning: options.learning != Learning::Off, free, enumerate };
    if let Some(mut compiler) = compile::compile(model, policy, options.explain_model)? {
        observer.explanation(&compiler.take_report());
        let plan = plan(model, options, &mut compiler);
        let (reader, views) = (compiler.reader(), compiler.counts);
        let mut search = Search::new(compiler.engine, plan);
        let mut printed = (enumerate && search.may_repeat()).then(HashMap::<Shown, ()>::default);
        let mut solution = Solution::default();
        let mut pause = Pause::Progress;
        let outcome = loop {
            let mut statistics = search.statistics();
            if matches!(model.goal, Goal::Maximize(_)) {
                statistics.objective_bound = statistics.objective_bound.map(|bound| -bound);
            }
            observer.progress(&Statistics { search: statistics, views });
            match pause {
                Pause::Exhausted => break Outcome::Exhausted,
                Pause::Progress => {}
                Pause::Solution => {
                    reader.read(search.store(), &mut solution);
                    best = objective(model).map(|x| solution[x]);
                    let is_new = printed
                        .as_mut()
                        .is_none_or(|printed| printed.insert(shown(model, &solution), ()).is_none());
                    if is_new && observer.solution(&solution).is_break() {
                        break Outcome::Stopped;
                    }
                }
            }
            pause = search.resume();
        };
        // Freeing a large kernel takes a while, which the process, about to end, can save.
        if cfg!(not(test)) {
            std::mem::forget(search);
        }
        if outcome == Outcome::Stopped {
            return Ok(outcome);
        }
    } else {
        observer.progress(&Statistics::default());
    }
    match escaping_variable(model, best) {
        Some(x) => Err(Error::OutOfRange(model[x].name.clone())),
        None => Ok(Outcome::Exhausted),
    }
}

/// The values that tell solutions apart.
type Shown = (Box<[i64]>, Box<[IntSet]>);

fn shown(model: &Model, solution: &Solution) -> Shown {
    let sets = model.output_sets().map(|set| solution[set].clone());
    (model.output_vars().map(|x| solution[x]).collect(), sets.collect())
}

fn objective(model: &Model) -> Option<VarId> {
    match model.goal {
        Goal::Satisfy => None,
        Goal::Minimize(x) | Goal::Maximize(x) => Some(x),
    }
}

fn plan(model: &Model, options: &Options, compiler: &mut Compiler) -> Plan {
    let strategy = &model.strategy;
    let printed: Vec<VarId> = model.output_vars().filter(|&x| !compiler.is_removed(x)).collect();
    let branchers = strategy.branchings.iter().map(|branching| {
        if !branching.sets.is_empty() {
            let scope =
                |&set| SetScope { members: compiler.open_members(set), degree: compiler.set_degree(set) };
            let sets = branching.sets.iter().map(scope).collect();
            let choice = SetChoice::new(sets, branching.var_choice, branching.value_choice, options.seed);
            return Brancher::over_sets(&mut compiler.engine.store, choice);
        }
        let vars = branching.vars.iter().map(|&x| (compiler.int(x), compiler.degree(x))).collect();
        Brancher::new(&mut compiler.engine.store, vars, branching.var_choice, branching.value_choice)
    });
    let mut plan = Plan {
        branchers: branchers.collect(),
        distinguishing: compiler.ints(&printed),
        objective: objective(model)
            .map(|x| if model.goal == Goal::Maximize(x) { -compiler.int(x) } else { compiler.int(x) }),
        restarts: strategy.restarts,
        warm_start: strategy.warm_start.iter().map(|&(x, value)| (compiler.int(x), value)).collect(),
        free: options.free,
        enumerate: options.enumerate && model.goal == Goal::Satisfy,
        adaptive: options.learning == Learning::Auto,
        seed: options.seed,
    };
    for set in model.output_sets() {
        plan.distinguishing.extend(compiler.open_members(set).into_iter().map(|member| member.1));
    }
    for (set, value) in &strategy.warm_sets {
        let members = compiler.open_members(*set).into_iter();
        plan.warm_start.extend(members.map(|(element, x)| (x, value.contains(element).into())));
    }
    plan
}
