//! Running the solver on a problem, and what comes back.

use std::borrow::Cow;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::{panic, thread};

use super::expression::Owner;
use super::{DetailedError, Error, Options, Problem, Solution, Value};
use crate::model::{self, Goal, Model, Output, VarId};
use crate::ordinal;
use crate::portfolio::{self, Observer};

/// Room for recursion over deep expressions, whatever stack the caller has. Pages that are never touched cost nothing.
const STACK_BYTES: usize = 256 << 20;

/// What a run has shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// No solution is better than the last.
    Optimal,
    /// All solutions were asked for, and have been found.
    AllSolutions,
    /// There is a solution, and the run stopped without showing more.
    Feasible,
    /// There is no solution, or none under the assumptions.
    Infeasible,
    /// There are solutions with an objective as good as one likes.
    Unbounded,
    /// The run stopped before it found a solution.
    Unknown,
}

/// The work of all threads so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// The solutions found.
    pub solutions: u64,
    /// The nodes of the search trees.
    pub nodes: u64,
    /// The nodes that failed.
    pub failures: u64,
    /// Those of the failures that the linear relaxation caused.
    pub lp_failures: u64,
    /// The calls of propagators.
    pub propagations: u64,
    /// The restarts.
    pub restarts: u64,
    /// The clauses learnt.
    pub nogoods: u64,
    /// The variables that the solver works on, after presolve.
    pub variables: u64,
    /// Its propagators.
    pub propagators: u64,
}

/// The result of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// What it has shown.
    pub status: Status,
    /// The last solution found, which is the best.
    pub solution: Option<Solution>,
    /// No solution has a better objective than this.
    pub bound: Option<Value>,
    /// If the status is [`Status::Infeasible`]: the positions, in order, of [assumptions](Options::assume) that cannot
    /// hold together. It is empty if there is no solution even without them, and is minimal unless that takes long to
    /// show or the problem has floats.
    pub core: Vec<usize>,
    /// The work that it took.
    pub statistics: Statistics,
}

/// What a run tells its callback.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A new solution. If there is an objective, it is better than all before it.
    Solution(&'a Solution),
    /// The bound on the objective has moved.
    Bound(Value),
    /// Comes when the search starts, before each solution, and every so many nodes.
    Progress(&'a Statistics),
}

type Callback<'a> = dyn FnMut(Event) -> ControlFlow<()> + Send + 'a;

/// Solving. The problem is unchanged, so it can be extended and solved again.
impl Problem {
    /// Finds a solution, or the best if there is an [objective](Self::set_objective).
    pub fn solve(&self, options: &Options) -> Result<Outcome, DetailedError> {
        self.solve_with(options, |_| ControlFlow::Continue(()))
    }

    /// The same, with a callback that hears of each [`Event`] and can stop the run. It is called from the solver's
    /// threads, one at a time, and they wait for it.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use oriel::{Direction, Event, Options, Problem, Status};
    ///
    /// let mut problem = Problem::new();
    /// let (x, y) = (problem.int(0..=99)?, problem.int(0..=99)?);
    /// problem.post((x + y).le(100))?;
    /// problem.set_objective(Direction::Maximize, x * y)?;
    /// let outcome = problem.solve_with(&Options::new(), |event| match event {
    ///     Event::Solution(found) if found[x] * found[y] >= 2000 => ControlFlow::Break(()),
    ///     _ => ControlFlow::Continue(()),
    /// })?;
    /// assert_eq!(outcome.status, Status::Feasible);
    /// # Ok::<(), oriel::Error>(())
    /// ```
    pub fn solve_with(
        &self,
        options: &Options,
        mut callback: impl FnMut(Event) -> ControlFlow<()> + Send,
    ) -> Result<Outcome, DetailedError> {
        thread::scope(|scope| {
            let solver = solver_thread().spawn_scoped(scope, || self.run(options, &mut callback));
            solver.map_err(refused_thread)?.join().unwrap_or_else(|cause| panic::resume_unwind(cause))
        })
    }

    /// Solves on the current thread.
    pub(super) fn run(&self, options: &Options, callback: &mut Callback) -> Result<Outcome, DetailedError> {
        let assumed = options.assumptions.iter().map(|b| self.admit(b.0.facts).map(|()| b.id()));
        let assumed: Vec<VarId> = assumed.collect::<Result<_, _>>()?;
        let (mut model, decisions) = (Cow::Borrowed(&self.model), self.decisions.outputs());
        if !assumed.is_empty() || !decisions.is_empty() {
            model.to_mut().assumptions.extend(&assumed);
            model.to_mut().outputs.extend(decisions);
        }
        let mut listener = Listener {
            model: &model,
            owner: self.owner,
            outputs: self.model.outputs[..].into(),
            callback,
            is_stopped: false,
            last: None,
            bound: None,
            core: Vec::new(),
            statistics: Statistics::default(),
        };
        let options = portfolio::Options { learning: self.learning, ..options.solver.clone() };
        let ending = portfolio::solve(&model, &options, &mut listener).map_err(|error| {
            let is_internal = matches!(error, portfolio::Error::WrongSolution(_));
            DetailedError::new(if is_internal { Error::Internal } else { Error::Unsolvable }, error)
        })?;
        Ok(listener.into_outcome(ending, &assumed))
    }
}

pub(super) fn solver_thread() -> thread::Builder {
    thread::Builder::new().name("solver".into()).stack_size(STACK_BYTES)
}

pub(super) fn refused_thread(error: std::io::Error) -> DetailedError {
    DetailedError::new(Error::Unsolvable, format!("cannot start a thread for the solver: {error}"))
}

/// Passes what the solver reports on to the callback, and keeps the latest of it.
struct Listener<'a> {
    model: &'a Model,
    owner: Owner,
    outputs: Arc<[Output]>,
    callback: &'a mut Callback<'a>,
    /// The callback has asked to stop, and is not called again.
    is_stopped: bool,
    last: Option<Solution>,
    bound: Option<i64>,
    core: Vec<VarId>,
    statistics: Statistics,
}

impl Listener<'_> {
    fn tell(&mut self, event: Event) {
        self.is_stopped = self.is_stopped || (self.callback)(event).is_break();
    }

    /// The solver holds a float objective as its ordinal.
    fn objective_value(&self, value: i64) -> Value {
        if self.model.float_objective.is_some() {
            Value::Float(ordinal::value(value))
        } else {
            Value::Int(value)
        }
    }

    fn into_outcome(self, ending: portfolio::Outcome, assumed: &[VarId]) -> Outcome {
        use portfolio::Outcome::{Exhausted, Stopped, Unbounded};
        let status = match (ending, &self.last) {
            (Unbounded, _) => Status::Unbounded,
            (Stopped, None) => Status::Unknown,
            (Stopped, Some(_)) => Status::Feasible,
            (Exhausted, None) => Status::Infeasible,
            (Exhausted, Some(_)) if self.model.goal == Goal::Satisfy => Status::AllSolutions,
            (Exhausted, Some(_)) => Status::Optimal,
        };
        let bound = match ending {
            Exhausted => self.last.as_ref().and_then(Solution::objective),
            Stopped => self.bound.map(|bound| self.objective_value(bound)),
            Unbounded => None,
        };
        // A Boolean that was assumed twice is named by its first position.
        let mut blamed: fxhash::FxHashSet<VarId> = self.core.into_iter().collect();
        let core = (0..assumed.len()).filter(|&at| blamed.remove(&assumed[at])).collect();
        Outcome { status, solution: self.last, bound, core, statistics: self.statistics }
    }
}

impl Observer for Listener<'_> {
    fn has_enough(&self) -> bool {
        self.is_stopped
    }

    fn solution(&mut self, values: &model::Solution, _worker: &'static str) -> ControlFlow<()> {
        let objective = match self.model.goal {
            Goal::Satisfy => None,
            Goal::Minimize(x) | Goal::Maximize(x) => Some(self.objective_value(values[x])),
        };
        let solution = Solution {
            values: values.clone(),
            owner: self.owner,
            outputs: Arc::clone(&self.outputs),
            objective,
        };
        self.statistics.solutions += 1;
        self.tell(Event::Solution(&solution));
        self.last = Some(solution);
        if self.is_stopped { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn core(&mut self, assumptions: &[VarId]) {
        self.core = assumptions.to_vec();
    }

    fn progress(&mut self, now: &portfolio::Statistics) {
        let search = &now.search;
        let statistics = Statistics {
            solutions: self.statistics.solutions,
            nodes: search.nodes,
            failures: search.failures,
            lp_failures: search.lp_failures,
            propagations: search.propagations,
            restarts: search.restarts,
            nogoods: search.nogoods,
            variables: search.variables,
            propagators: search.propagators,
        };
        self.statistics = statistics;
        if let Some(bound) = search.objective_bound.filter(|&bound| self.bound != Some(bound)) {
            self.bound = Some(bound);
            self.tell(Event::Bound(self.objective_value(bound)));
        }
        self.tell(Event::Progress(&statistics));
    }
}
