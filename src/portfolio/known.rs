//! Checking a run against a known solution.
//!
//! The printed values are completed twice: once to a solution of the model, which the checker must accept, and then
//! for each kernel to its own variables, on a twin that is compiled in the same way. The checks end when a solution is
//! reported that makes the known one unwanted, since only then may a search cut it off.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::plan::plan;
use super::{Learning, Observer, Options, Statistics, Switch, Views};
use crate::consistency::Settings;
use crate::kernel::{Atom, State, Var};
use crate::lower::{Legend, Lowered, VariableMap, lower};
use crate::model::check::check;
use crate::model::{Goal, IntSet, Model, Printed, Solution};
use crate::search::{Pause, Role, Search, Style};

/// The failures that may go into improving an objective that the printed values leave open.
const PATIENCE: u64 = 10_000;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("--check-against cannot be used with {0}")]
    Unsupported(&'static str),
    #[error("the values given to --check-against are not those of a solution, as far as Oriel can tell")]
    NoSolution,
    #[error("the check against the known solution failed: {0}")]
    Unsound(String),
}

/// Clones serve one run.
#[derive(Clone, Debug)]
pub struct Known {
    solution: Arc<Solution>,
    is_released: Arc<AtomicBool>,
}

impl Known {
    pub fn new(solution: Solution) -> Self {
        Self { solution: Arc::new(solution), is_released: Arc::default() }
    }

    /// The solution of a model that [`Self::admit`] accepts with these printed values. It is sought by the plainest
    /// means, so that a fault elsewhere is left for the checks to name.
    pub fn complete(model: &Model, printed: &Printed) -> Result<Self, super::Error> {
        let mut pinned = model.clone();
        for &(x, value) in &printed.ints {
            let variable = &mut pinned.variables[x.index()];
            variable.domain = variable.domain.intersection(&IntSet::range(value, value));
            variable.unbounded = false;
        }
        for (id, value) in &printed.sets {
            let set = &mut pinned.sets[id.index()];
            if !set.required.is_subset(value) || !value.is_subset(&set.universe) {
                return Err(Error::NoSolution.into());
            }
            (set.required, set.universe) = (value.clone(), value.clone());
        }
        let options = Options {
            learning: Learning::On,
            views: Views::Off,
            consistency: Settings::plain(),
            presolve: Switch::Off,
            lp: Switch::Off,
            free: true,
            has_sequel: true,
            ..Options::default()
        };
        let mut completion =
            Completion { is_optimising: model.goal != Goal::Satisfy, ..Completion::default() };
        let outcome = super::solve(&pinned, &options, &mut completion);
        let Some(solution) = completion.best else {
            return Err(outcome.err().unwrap_or(Error::NoSolution.into()));
        };
        check(model, &solution)
            .map_err(|violation| Error::Unsound(format!("its completion is wrong: {violation}")))?;
        Ok(Self::new(solution))
    }

    /// A float solution holds only within a tolerance, and `on_restart` changes what a solution is.
    pub fn admit(model: &Model) -> Result<(), Error> {
        match (model.floats.is_empty(), model.on_restart.is_empty()) {
            (false, _) => Err(Error::Unsupported("float variables")),
            (_, false) => Err(Error::Unsupported("`on_restart` constraints")),
            _ => Ok(()),
        }
    }

    /// To be called before any search acts on a solution.
    pub(super) fn note_solution(&self, model: &Model, found: &Solution) {
        let known = &*self.solution;
        let is_unwanted = match model.goal {
            Goal::Minimize(x) => found[x] <= known[x],
            Goal::Maximize(x) => found[x] >= known[x],
            Goal::Satisfy => {
                model.output_vars().all(|x| found[x] == known[x])
                    && model.output_sets().all(|set| found[set] == known[set])
            }
        };
        if is_unwanted && !self.is_released.swap(true, Ordering::AcqRel) {
            log::info!("the known solution is no longer wanted, so the checks end");
        }
    }

    /// To be called when the search is complete.
    pub(super) fn note_exhaustion(&self) -> Result<(), Error> {
        let is_released = self.is_released.load(Ordering::Acquire);
        if is_released { Ok(()) } else { Err(Error::Unsound("the search ended without reaching it".into())) }
    }

    /// The values of the objective and of the printed variables.
    fn seen_atoms(&self, model: &Model, variables: &VariableMap) -> Vec<Atom> {
        let objective = match model.goal {
            Goal::Satisfy => None,
            Goal::Minimize(x) | Goal::Maximize(x) => Some(x),
        };
        let ints = model.output_vars().chain(objective).filter_map(|x| variables.atom(x, self.solution[x]));
        ints.chain(model.output_sets().flat_map(|set| variables.set_atoms(set, &self.solution[set])))
            .collect()
    }

    /// Has a kernel checked from now on. It has been given its plan.
    pub(super) fn watch(
        &self,
        options: &Options,
        style: Style,
        lowered: &mut Lowered,
    ) -> Result<Legend, super::Error> {
        let model = lowered.analysis.model;
        let unsound = |text: &str| Error::Unsound(text.into());
        let legend = lowered.legend();
        let consistency = Settings { is_quiet: true, ledger: None, ..options.consistency.clone() };
        let mut twin = lower(lowered.analysis, lowered.policy, &consistency, false)?
            .ok_or(unsound("compiling is not repeatable"))?;
        let mut plan = plan(model, options, style, Role::default(), &mut twin);
        // Compiling may tighten a variable that nobody sees, as from `b → c` to `b ↔ c`, so those are only hints.
        plan.warm_start = twin.variables.phases(&self.solution);
        let atoms = self.seen_atoms(model, &twin.variables);
        let (mut engine, store) = (twin.engine, &lowered.engine.store);
        if engine.store.var_count() != store.var_count() {
            return Err(unsound("compiling is not repeatable").into());
        }
        if let Some(atom) = atoms.into_iter().find(|&atom| engine.impose(atom).is_err()) {
            return Err(unsound(&format!("compiling rules out {}", legend.atom(atom))).into());
        }
        if engine.propagate().is_err() {
            return Err(unsound(&format!("{} refuses it", legend.source(engine.source_of_conflict()))).into());
        }
        let mut search = Search::new(engine, plan);
        loop {
            match search.resume() {
                Pause::Solution => break,
                Pause::Exhausted => {
                    return Err(unsound("it does not extend to the kernel's variables").into());
                }
                Pause::Progress | Pause::Idle => {}
            }
        }
        let vars = [Var::ZERO].into_iter().chain(store.vars());
        let values: Vec<i64> = vars.map(|x| search.store().min(x.signed())).collect();
        lowered.engine.check_against(&values, Arc::clone(&self.is_released));
        Ok(legend)
    }
}

#[derive(Default)]
struct Completion {
    is_optimising: bool,
    best: Option<Solution>,
    failures: u64,
}

impl Observer for Completion {
    fn solution(&mut self, solution: &Solution) -> ControlFlow<()> {
        self.best = Some(solution.clone());
        if self.is_optimising && !self.has_enough() {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }

    fn progress(&mut self, statistics: &Statistics) {
        self.failures = statistics.search.failures;
    }

    fn has_enough(&self) -> bool {
        self.best.is_some() && self.failures > PATIENCE
    }
}
