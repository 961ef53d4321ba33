//! `solve` and its workers: foreign solutions, turns, limits, cancelling, and runs inside runs.

use std::ops::ControlFlow;
use std::sync::Barrier;
use std::sync::mpsc::{self, Sender};
use std::time::Duration;

use fastrand::Rng;

use super::strategies::{covering, every_strategy};
use super::{cost, final_cost, read};
use crate::cancel::Cancel;
use crate::harness::compare::search;
use crate::harness::oracle::all_solutions;
use crate::harness::trials::{self, Trial};
use crate::model::{Model, Solution};
use crate::portfolio::{Error, Limits, Observer, Options, Outcome, Statistics, Switch, solve, solve_with};
use crate::shared::SharedState;
use crate::tuning::Tuning;
use crate::workers::{Build, Demand, KINDS, Setup, Turn, Worker};

/// A worker without a kernel, which demands a share and takes its turns by a closure.
struct Scripted<F>(f64, F);

impl<F: FnMut(&SharedState) -> Turn> Worker for Scripted<F> {
    fn run(&mut self, _: u64, shared: &SharedState) -> Turn {
        self.1(shared)
    }

    fn demand(&mut self, _: u64, _: &SharedState) -> Demand {
        Demand { share: self.0, overhead: 0 }
    }
}

pub fn scripted<'a>(share: f64, turn: impl FnMut(&SharedState) -> Turn + 'a) -> Option<Box<dyn Worker + 'a>> {
    Some(Box::new(Scripted(share, turn)))
}

#[derive(Default)]
pub struct Log {
    pub solutions: Vec<Solution>,
    pub finders: Vec<&'static str>,
    pub statistics: Statistics,
    /// None for an error.
    endings: Vec<Option<Outcome>>,
    /// Hears of each report.
    listener: Option<Sender<()>>,
}

impl Observer for Log {
    fn solution(&mut self, solution: &Solution, worker: &'static str) -> ControlFlow<()> {
        self.solutions.push(solution.clone());
        self.finders.push(worker);
        ControlFlow::Continue(())
    }

    fn progress(&mut self, statistics: &Statistics) {
        self.statistics = *statistics;
        self.listener.iter().for_each(|listener| _ = listener.send(()));
    }

    fn end(&mut self, ending: &Result<Outcome, Error>) {
        self.endings.push(ending.as_ref().ok().copied());
    }
}

/// The observer must be told once how the run ends.
pub fn run(kinds: &[Build], model: &Model, options: &Options) -> (Result<Outcome, Error>, Log) {
    let mut log = Log::default();
    let ending = solve_with(kinds, model, options, &mut log);
    assert_eq!(log.endings, [ending.as_ref().ok().copied()]);
    (ending, log)
}

fn beside_the_usual(build: Build) -> Vec<Build> {
    KINDS.iter().copied().chain([build]).collect()
}

/// Gives each variable that is not a constant the value for its name.
pub fn assignment(model: &Model, value: impl Fn(&str) -> i64) -> Solution {
    let ints = model.variables.iter().map(|it| it.domain.value().unwrap_or_else(|| value(&it.name)));
    Solution { ints: ints.collect(), ..Solution::default() }
}

/// No search will finish it.
fn pigeons() -> Model {
    let vars = (0..30).map(|i| format!("var 1..29: x{i};\n"));
    let pairs = (0..30).flat_map(|j| (0..j).map(move |i| format!("constraint int_ne(x{i}, x{j});\n")));
    read(&(vars.chain(pairs).collect::<String>() + "solve satisfy;"))
}

pub fn as_stated() -> Options {
    Options { presolve: Switch::Off, ..Options::small() }
}

#[test]
fn a_wrong_solution_reaches_nobody_and_ends_the_run() {
    let model = read("var 1..3: x :: output_var; var 1..3: y; constraint int_lt(x, y); solve maximize x;");
    let liar: Build = |setup| {
        scripted(1.0, move |shared| {
            assert!(shared.submit(
                "liar",
                &assignment(setup.model(), |name| if name == "x" { 1 } else { 2 }),
                false
            ));
            assert!(!shared.submit("liar", &assignment(setup.model(), |_| 3), false));
            assert_eq!((shared.best_cost(), shared.good_solutions().len()), (Some(-1), 1));
            Turn::Worked(1)
        })
    };
    let (ending, log) = run(&beside_the_usual(liar), &model, &as_stated());
    assert!(matches!(ending, Err(Error::WrongSolution(_))), "{ending:?}");
    assert_eq!(log.finders, ["liar"]);
}

#[test]
fn the_pool_keeps_the_best_distinct_solutions_and_only_news_is_reported() {
    let model = read("var 0..99: x :: output_var; var 0..1: y; solve minimize x;");
    let giver: Build = |setup| {
        scripted(1.0, move |shared| {
            for (x, y) in [(5, 0), (7, 0), (5, 0), (5, 1), (3, 0), (9, 0), (6, 0)] {
                shared.submit(
                    "giver",
                    &assignment(setup.model(), |name| if name == "x" { x } else { y }),
                    false,
                );
            }
            assert_eq!(Vec::from_iter(shared.good_solutions().iter().map(|found| found.cost)), [3, 5, 5, 6]);
            Turn::Retired
        })
    };
    let (ending, log) = run(&[giver], &model, &as_stated());
    assert_eq!(ending.unwrap(), Outcome::Stopped);
    assert_eq!(Vec::from_iter(log.solutions.iter().map(|solution| cost(&model, solution))), [5, 3]);
}

#[test]
fn a_tree_search_leans_towards_a_foreign_solution() {
    fn value(name: &str) -> i64 {
        name[1..].parse().map_or(1, |i: i64| 1 + 7 * i % 8)
    }
    let vars: String = (0..20).map(|i| format!("var 0..9: x{i} :: output_var;\n")).collect();
    let model = read(&format!("{vars}var 0..1: y :: output_var;\nsolve minimize y;"));
    let giver: Build = |setup| {
        scripted(1.0, move |shared| {
            shared.submit("giver", &assignment(setup.model(), value), false);
            Turn::Retired
        })
    };
    let (ending, log) = run(&beside_the_usual(giver), &model, &Options { one_tree: true, ..as_stated() });
    assert_eq!((ending.unwrap(), log.finders), (Outcome::Exhausted, vec!["giver", "learning"]));
    assert_eq!(log.solutions[1], assignment(&model, |name| if name == "y" { 0 } else { value(name) }));
}

#[test]
fn every_strategy_proves_the_optimum_among_foreign_solutions() {
    let guesser: Build = |setup| {
        let (solutions, mut rng) = (all_solutions(setup.model()), Rng::with_seed(setup.seed()));
        scripted(0.5, move |shared| {
            rng.choice(&solutions).inspect(|solution| _ = shared.submit("guesser", solution, false));
            Turn::Worked(50)
        })
    };
    let mut guessed = 0;
    trials::run("foreign solutions", 4, |Trial { rng, instance, .. }| {
        *instance = covering(6, if rng.bool() { "minimize total" } else { "maximize total" }, rng);
        let model = read(instance);
        let least = all_solutions(&model).iter().map(|solution| cost(&model, solution)).min();
        for options in every_strategy(rng) {
            let options = Options { presolve: Switch::Off, threads: options.threads.min(2), ..options };
            let (ending, log) = run(&beside_the_usual(guesser), &model, &options);
            assert_eq!(
                (ending.unwrap(), final_cost(&model, &log.solutions)),
                (Outcome::Exhausted, least),
                "{options:?}"
            );
            guessed += log.finders.iter().filter(|&&name| name == "guesser").count() as u64;
        }
    });
    trials::assert_met(guessed, "foreign solution");
}

#[test]
fn fresh_starts_reach_and_prove_the_optimum_by_themselves() {
    trials::run("fresh starts", 40, |Trial { rng, instance, .. }| {
        *instance = covering(7, if rng.bool() { "minimize total" } else { "maximize total" }, rng);
        let model = read(instance);
        let least = all_solutions(&model).iter().map(|solution| cost(&model, solution)).min();
        let tuning = Tuning { fresh_start_patience: 50, ..Tuning::small() };
        let options =
            Options { free: true, seed: rng.u64(..), threads: rng.usize(1..=2), tuning, ..as_stated() };
        let (ending, log) = run(&KINDS[KINDS.len() - 1..], &model, &options);
        assert_eq!((ending.unwrap(), final_cost(&model, &log.solutions)), (Outcome::Exhausted, least));
        assert!(log.finders.iter().all(|&finder| finder == "fresh-start"));
    });
}

#[test]
fn workers_get_the_work_that_they_demand() {
    /// Each turn is reported as this many moves, so that the total shows the turns of each worker.
    fn counter<'a>(
        setup: Setup<'a>,
        name: &'static str,
        share: f64,
        weight: u64,
    ) -> Option<Box<dyn Worker + 'a>> {
        let mut turns = 0;
        scripted(share, move |shared| {
            turns += 1;
            shared.report(setup.id(name), Statistics { moves: turns * weight, ..Statistics::default() });
            if turns == 300 {
                shared.end(Ok(Outcome::Stopped));
            }
            Turn::Worked(10)
        })
    }
    let kinds: [Build; 3] = [
        |setup| counter(setup, "main", 0.0, 1),
        |setup| counter(setup, "minor", 0.25, 1_000),
        |setup| counter(setup, "major", 0.75, 1_000_000),
    ];
    let moves = run(&kinds, &pigeons(), &as_stated()).1.statistics.moves;
    assert_eq!([moves % 1_000, moves / 1_000 % 1_000, moves / 1_000_000], [100, 100u64.div_ceil(3), 300]);
}

#[test]
fn a_worker_can_solve_another_model_and_its_run_stops_with_the_outer_one() {
    let nester: Build = |setup| {
        scripted(1.0, move |shared| {
            let options = Options { cancel: shared.stop.clone(), ..as_stated() };
            let first = search(setup.model(), &options).solutions.remove(0);
            assert!(!shared.is_over());
            shared.submit("nester", &first, false);
            assert_eq!(run(KINDS, &pigeons(), &options).0.unwrap(), Outcome::Stopped);
            Turn::Worked(1)
        })
    };
    let model = read("var 1..3: x :: output_var; var 1..3: y; constraint int_lt(x, y); solve satisfy;");
    assert_eq!(run(&[nester], &model, &as_stated()).1.finders, ["nester"]);
}

#[test]
fn each_limit_stops_a_run() {
    for threads in [1, 3] {
        let stopped = |model: &Model, limits| {
            let (ending, log) =
                run(KINDS, model, &Options { threads, limits, enumerate: true, ..as_stated() });
            assert_eq!(ending.unwrap(), Outcome::Stopped, "{limits:?}");
            log
        };
        stopped(&pigeons(), Limits { time: Some(Duration::from_millis(20)), ..Limits::default() });
        let log = stopped(&pigeons(), Limits { failures: Some(50), ..Limits::default() });
        assert!(log.statistics.search.failures >= 50);
        let model = read(
            "var 0..99: x :: output_var; solve :: int_search([x], input_order, indomain_max, complete) minimize x;",
        );
        assert_eq!(stopped(&model, Limits { solutions: Some(3), ..Limits::default() }).solutions.len(), 3);
        let log = stopped(&model, Limits { absolute_gap: 95.0, ..Limits::default() });
        assert!(final_cost(&model, &log.solutions).is_some_and(|cost| (1..=95).contains(&cost)));
    }
}

/// Cancels from another thread, once the search has started.
fn cancelled(model: &Model, options: Options) -> Outcome {
    let (listener, reports) = mpsc::channel();
    let (cancel, mut log) = (options.cancel.clone(), Log { listener: Some(listener), ..Log::default() });
    std::thread::scope(|scope| {
        scope.spawn(move || reports.recv().map(|()| cancel.cancel()));
        let outcome = solve(model, &options, &mut log).unwrap();
        assert_eq!(log.endings, [Some(outcome)]);
        outcome
    })
}

#[test]
fn cancelling_stops_a_search_whether_or_not_it_creeps() {
    assert_eq!(cancelled(&pigeons(), Options { threads: 2, ..as_stated() }), Outcome::Stopped);
    // No square leaves the remainder 2 by 3, but bounds cannot tell.
    let creeping = read(
        "var 0..2000000000: x :: output_var; var int: square; var int: third :: output_var;
        constraint int_times(x, x, square); constraint int_lin_eq([1, -3], [square, third], 2); solve satisfy;",
    );
    assert_eq!(
        cancelled(&creeping, Options { presolve: Switch::Off, ..Options::default() }),
        Outcome::Stopped
    );
}

#[test]
fn a_run_that_is_cancelled_before_it_starts_claims_nothing() {
    let cancel = Cancel::default();
    cancel.cancel();
    let model = read("var 1..3: x :: output_var; var 1..3: y; constraint int_lt(x, y); solve satisfy;");
    let (ending, log) = run(KINDS, &model, &Options { cancel, ..as_stated() });
    assert_eq!((ending.unwrap(), log.solutions.len()), (Outcome::Stopped, 0));
}

#[test]
fn a_thread_goes_on_while_the_observer_is_busy_with_another() {
    /// It does not return from a solution until the second thread has done its turn.
    struct Slow<'a>(&'a Barrier);
    impl Observer for Slow<'_> {
        fn solution(&mut self, _: &Solution, _: &'static str) -> ControlFlow<()> {
            (0..2).for_each(|_| _ = self.0.wait());
            ControlFlow::Break(())
        }
    }
    static MEETING: Barrier = Barrier::new(2);
    let pair: Build = |setup| {
        scripted(1.0, move |shared| {
            if setup.thread == 0 {
                assert!(shared.submit("first", &assignment(setup.model(), |_| 5), false));
            } else {
                MEETING.wait();
                shared.report(setup.id("second"), Statistics::default());
                shared.enforce_limits();
                // Nobody may build on the solution before it has been reported.
                let known = (shared.best_cost(), shared.good_solutions().len());
                MEETING.wait();
                assert_eq!(known, (None, 0));
            }
            Turn::Retired
        })
    };
    let (model, options) =
        (read("var 0..9: x :: output_var; solve minimize x;"), Options { threads: 2, ..as_stated() });
    assert_eq!(solve_with(&[pair], &model, &options, &mut Slow(&MEETING)).unwrap(), Outcome::Stopped);
}
