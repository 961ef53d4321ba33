//! How one run is to go.

use std::time::Duration;

use super::Bool;
use crate::cancel::Cancel;
use crate::portfolio::{self, Switch};

/// The settings of a run. By default it has one thread and no limit, and stops at the first solution unless there is an
/// objective.
///
/// ```
/// use std::time::Duration;
///
/// let options = oriel::Options::new().threads(2).time_limit(Duration::from_secs(10));
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Options {
    pub(super) solver: portfolio::Options,
    pub(super) assumptions: Vec<Bool>,
}

fn switch(on: bool) -> Switch {
    if on { Switch::On } else { Switch::Off }
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    fn with(mut self, change: impl FnOnce(&mut portfolio::Options)) -> Self {
        change(&mut self.solver);
        self
    }

    /// Searches with this many threads, from 1 to 1,024. Another number counts as the nearest of those.
    pub fn threads(self, count: usize) -> Self {
        self.with(|solver| solver.threads = count.clamp(1, 1024))
    }

    /// Seeds the random choices. On one thread and with no time limit, a seed fixes the run.
    pub fn seed(self, seed: u64) -> Self {
        self.with(|solver| solver.seed = seed)
    }

    /// Goes on after the first solution of a problem without an objective, and finds each of the others once.
    pub fn all_solutions(self) -> Self {
        self.with(|solver| solver.enumerate = true)
    }

    /// Lets the search depart from the order given to [`Problem::branch`](crate::Problem::branch), or by annotations.
    pub fn free_search(self) -> Self {
        self.with(|solver| solver.free = true)
    }

    /// Turns presolve on or off. By default the solver decides.
    pub fn presolve(self, on: bool) -> Self {
        self.with(|solver| solver.presolve = switch(on))
    }

    /// Turns the linear relaxation on or off. By default the solver decides.
    pub fn linear_relaxation(self, on: bool) -> Self {
        self.with(|solver| solver.lp = switch(on))
    }

    /// Stops this long after the run starts.
    pub fn time_limit(self, time: Duration) -> Self {
        self.with(|solver| solver.limits.time = Some(time))
    }

    /// Stops once all threads together have failed this often.
    pub fn failure_limit(self, failures: u64) -> Self {
        self.with(|solver| solver.limits.failures = Some(failures))
    }

    /// Stops after this many solutions, at least one.
    pub fn solution_limit(self, solutions: u64) -> Self {
        self.with(|solver| solver.limits.solutions = Some(solutions))
    }

    /// Stops once the objective is within an absolute distance, or a fraction of itself, of its bound. 0 is no limit.
    pub fn gap_limit(self, absolute: f64, relative: f64) -> Self {
        self.with(|solver| (solver.limits.absolute_gap, solver.limits.relative_gap) = (absolute, relative))
    }

    /// Stops once the token is cancelled, which any thread may do.
    pub fn cancel_with(self, token: &Cancel) -> Self {
        self.with(|solver| solver.cancel = token.clone())
    }

    /// Requires these Booleans to be true in this run only, as well as those of earlier calls. If they cannot be,
    /// [`Outcome::core`](crate::Outcome::core) tells which are to blame.
    ///
    /// ```
    /// let mut problem = oriel::Problem::new();
    /// let x = problem.int(0..=9)?;
    /// let wishes = [problem.reify(x.ge(6))?, problem.reify(x.ne(7))?, problem.reify(x.le(2))?];
    /// assert_eq!(problem.solve(&oriel::Options::new().assume(wishes))?.core, [0, 2]);
    /// # Ok::<(), oriel::Error>(())
    /// ```
    pub fn assume(mut self, assumptions: impl IntoIterator<Item = Bool>) -> Self {
        self.assumptions.extend(assumptions);
        self
    }
}
