//! Runs that are cancelled at a random step of the search: what they report is true, and they claim no more.

use std::ops::ControlFlow;

use super::strategies::{covering, every_strategy};
use super::{final_cost, read};
use crate::cancel::Cancel;
use crate::harness::compare::search;
use crate::harness::trials::{self, Trial};
use crate::kernel::Engine;
use crate::lower::Lowered;
use crate::model::Solution;
use crate::portfolio::{Observer, Options, Outcome, Statistics, Switch, solve};
use crate::search::{Step, Tracer, Tracers};

/// Cancels the run once a search has taken this many more steps.
#[derive(Clone)]
struct Countdown(u32, Cancel);

impl Tracer for Countdown {
    fn step(&mut self, _: Step, _: &Engine) {
        match self.0.checked_sub(1) {
            Some(left) => self.0 = left,
            None => self.1.cancel(),
        }
    }
}

struct Watcher {
    countdown: Countdown,
    solutions: Vec<Solution>,
    bounds: Vec<i64>,
}

impl Observer for Watcher {
    fn tracers(&mut self, _: &mut Lowered) -> Tracers {
        Tracers(vec![Box::new(self.countdown.clone())])
    }

    fn solution(&mut self, solution: &Solution, _: &'static str) -> ControlFlow<()> {
        self.solutions.push(solution.clone());
        ControlFlow::Continue(())
    }

    fn progress(&mut self, statistics: &Statistics) {
        self.bounds.extend(statistics.search.objective_bound);
    }
}

#[test]
fn a_run_that_is_cancelled_at_any_step_claims_only_what_is_true() {
    let (mut stopped, mut exhausted) = (0, 0);
    trials::run("cancelling", 20, |Trial { rng, instance, .. }| {
        *instance = covering(10, "minimize total", rng);
        let model = read(instance);
        let least = final_cost(&model, &search(&model, &Options::small()).solutions);
        for options in every_strategy(rng) {
            let lp = if rng.bool() { Switch::On } else { Switch::Auto };
            let options = Options { lp, threads: options.threads.min(2), ..options };
            let countdown = Countdown(rng.u32(..200), options.cancel.clone());
            let mut watcher = Watcher { countdown, solutions: Vec::new(), bounds: Vec::new() };
            let outcome = solve(&model, &options, &mut watcher).unwrap();
            let found = final_cost(&model, &watcher.solutions);
            assert!(outcome == Outcome::Stopped || found == least, "{outcome:?} at {found:?}: {options:?}");
            let is_true = |&bound: &i64| least.is_none_or(|least| bound <= least);
            assert!(watcher.bounds.iter().all(is_true), "{:?} {options:?}", watcher.bounds);
            stopped += u64::from(outcome == Outcome::Stopped && found != least);
            exhausted += u64::from(outcome == Outcome::Exhausted);
        }
    });
    trials::assert_met(stopped, "run that stopped short of the optimum");
    trials::assert_met(exhausted, "run that ended first");
}
