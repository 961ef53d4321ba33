//! Solutions as an iterator.
//!
//! The solver reports by callback, so it runs on a thread of its own, which hands over each solution and then waits
//! until the next is asked for.

use std::ops::ControlFlow;
use std::panic;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::JoinHandle;

use super::solving::{refused_thread, solver_thread};
use super::{DetailedError, Direction, Error, Event, Expr, Options, Outcome, Problem, Shape, Solution};
use crate::cancel::Cancel;

type Ending = Result<Outcome, DetailedError>;

/// The search of a [`Problem`], which runs as it is iterated. Dropping it stops the search.
///
/// The iteration also ends at a limit or an error, and [`Self::finish`] tells why it did.
#[must_use]
pub struct Solutions {
    /// Until the first solution is asked for.
    waiting: Option<Box<(Problem, Options)>>,
    running: Option<Search>,
    ending: Option<Box<Ending>>,
    cancel: Cancel,
}

struct Search {
    requests: Sender<()>,
    solutions: Receiver<Solution>,
    thread: JoinHandle<Ending>,
}

impl Search {
    fn start(problem: Problem, options: Options) -> Result<Self, DetailedError> {
        let ((requests, requested), (found, solutions)) = (mpsc::channel(), mpsc::channel());
        let mut hand_over = move |event: Event| match event {
            Event::Solution(solution)
                if found.send(solution.clone()).is_err() || requested.recv().is_err() =>
            {
                ControlFlow::Break(())
            }
            _ => ControlFlow::Continue(()),
        };
        let thread =
            solver_thread().spawn(move || problem.run(&options, &mut hand_over)).map_err(refused_thread)?;
        Ok(Self { requests, solutions, thread })
    }

    /// With no more requests to come, the solver stops at its next solution, if not before.
    fn join(self) -> std::thread::Result<Ending> {
        drop(self.requests);
        self.thread.join()
    }
}

impl Solutions {
    /// Stops the search if it is still going, and tells what it has shown.
    ///
    /// ```
    /// let mut problem = oriel::Problem::new();
    /// problem.int(1..=3)?;
    /// let mut solutions = problem.solutions();
    /// assert_eq!(solutions.by_ref().count(), 3);
    /// assert_eq!(solutions.finish()?.status, oriel::Status::AllSolutions);
    /// # Ok::<(), oriel::Error>(())
    /// ```
    pub fn finish(mut self) -> Result<Outcome, DetailedError> {
        self.cancel.cancel();
        self.start();
        self.wait();
        *self.ending.take().expect("a search that has been started and waited for has an ending")
    }

    /// Tells whether the search was still waiting to start.
    fn start(&mut self) -> bool {
        let Some(waiting) = self.waiting.take() else { return false };
        match Search::start(waiting.0, waiting.1) {
            Ok(search) => self.running = Some(search),
            Err(error) => self.ending = Some(Box::new(Err(error))),
        }
        true
    }

    fn wait(&mut self) {
        if let Some(search) = self.running.take() {
            self.ending = Some(Box::new(search.join().unwrap_or_else(|cause| panic::resume_unwind(cause))));
        }
    }
}

impl Iterator for Solutions {
    type Item = Solution;

    fn next(&mut self) -> Option<Solution> {
        let is_first = self.start();
        let search = self.running.as_ref()?;
        let is_asked = is_first || search.requests.send(()).is_ok();
        let solution = is_asked.then(|| search.solutions.recv().ok()).flatten();
        if solution.is_none() {
            self.wait();
        }
        solution
    }
}

impl Drop for Solutions {
    fn drop(&mut self) {
        self.cancel.cancel();
        // Nobody is left to hear how the search ended.
        drop(self.running.take().map(Search::join));
    }
}

/// Solving by iteration.
impl Problem {
    /// Every solution, once. If there is an [objective](Self::set_objective), ever better solutions instead.
    pub fn solutions(self) -> Solutions {
        self.solutions_with(Options::new())
    }

    /// The same under options. [`Options::all_solutions`] is implied, and a time limit counts from the first call of
    /// `next`.
    pub fn solutions_with(self, options: Options) -> Solutions {
        let cancel = options.solver.cancel.child();
        let options = options.all_solutions().cancel_with(&cancel);
        Solutions { waiting: Some(Box::new((self, options))), running: None, ending: None, cancel }
    }

    /// Ever better solutions. The last is optimal.
    ///
    /// ```
    /// let mut problem = oriel::Problem::new();
    /// let (width, height) = (problem.int(1..=12)?, problem.int(1..=12)?);
    /// problem.post((width * height).ge(12))?;
    /// let best = problem.minimize(width + height)?.last().unwrap();
    /// assert_eq!(best[width] + best[height], 7);
    /// # Ok::<(), oriel::Error>(())
    /// ```
    pub fn minimize(mut self, objective: Expr<impl Shape>) -> Result<Solutions, Error> {
        self.set_objective(Direction::Minimize, objective).map(|()| self.solutions())
    }

    /// Solutions with an ever greater objective. The last is optimal.
    pub fn maximize(mut self, objective: Expr<impl Shape>) -> Result<Solutions, Error> {
        self.set_objective(Direction::Maximize, objective).map(|()| self.solutions())
    }
}
