//! The tree search on schedules: its strategies for tasks, its bound, and the size of its trail.

use std::ops::ControlFlow;

use fastrand::Rng;

use super::{cost, final_cost, list, read};
use crate::harness::compare::search;
use crate::harness::oracle::all_solutions;
use crate::harness::trials::{self, Trial};
use crate::kernel::Engine;
use crate::lower::Lowered;
use crate::model::{Goal, Solution, VarId};
use crate::portfolio::{Heuristic, Learning, Observer, Options, Statistics, solve_with};
use crate::search::{Step, Tracer, Tracers};
use crate::tuning::Tuning;
use crate::workers::{Build, learning};

const TREE_ALONE: &[Build] = &[learning::build];

/// Tasks that each need the resource for their length, and then their tail of time before the end.
fn resource(
    lengths: &[i64],
    tails: &[i64],
    horizon: i64,
    constraint: impl Fn(&str, &str) -> String,
) -> String {
    let starts = list((0..lengths.len()).map(|i| format!("s{i}")));
    let mut text: String =
        (0..lengths.len()).map(|i| format!("var 0..{horizon}: s{i} :: output_var;\n")).collect();
    text += &format!("var 0..{horizon}: end :: output_var;\n");
    for (i, (length, tail)) in lengths.iter().zip(tails).enumerate() {
        text += &format!("constraint int_lin_le([1, -1], [s{i}, end], {});\n", -length - tail);
    }
    text + &format!("constraint {};\n", constraint(&starts, &list(lengths)))
}

fn machine(starts: &str, lengths: &str) -> String {
    format!("oriel_disjunctive({starts}, {lengths})")
}

fn small_schedule(rng: &mut Rng) -> String {
    let [lengths, tails, demands] =
        [1..=3, 0..=2, 1..=2].map(|range| [(); 4].map(|()| rng.i64(range.clone())));
    let is_machine = rng.bool();
    let constraint = |starts: &str, lengths: &str| match is_machine {
        true => machine(starts, lengths),
        false => format!("oriel_cumulative({starts}, {lengths}, {}, 3)", list(demands)),
    };
    resource(&lengths, &tails, 10, constraint) + "solve minimize end;"
}

#[test]
fn every_thread_proves_the_optimum_of_a_schedule_and_reports_only_true_bounds() {
    trials::run("schedules", 12, |Trial { rng, instance, .. }| {
        *instance = small_schedule(rng);
        let model = read(instance);
        let least = all_solutions(&model).iter().map(|solution| cost(&model, solution)).min();
        for (tuning, threads) in
            [Tuning::small(), Tuning::deferring()].into_iter().flat_map(|it| [(it, 1), (it, 6)])
        {
            let learning = if rng.u8(..3) == 0 { Learning::Off } else { Learning::On };
            let options = Options { tuning, threads, learning, seed: rng.u64(..), ..Options::small() };
            let record = search(&model, &options);
            assert_eq!(final_cost(&model, &record.solutions), least, "{options:?}");
            assert!(
                record.bounds.iter().all(|&bound| least.is_none_or(|least| bound <= least)),
                "{options:?}"
            );
        }
    });
}

/// Stops the run as soon as the objective's bound has reached a value.
struct AwaitedBound {
    value: i64,
    bound: Option<i64>,
    best: Option<i64>,
    objective: VarId,
}

impl Observer for AwaitedBound {
    fn has_enough(&self) -> bool {
        self.bound >= Some(self.value)
    }

    fn solution(&mut self, solution: &Solution, _: &'static str) -> ControlFlow<()> {
        self.best = Some(solution[self.objective]);
        ControlFlow::Continue(())
    }

    fn progress(&mut self, statistics: &Statistics) {
        self.bound = statistics.search.objective_bound;
    }
}

#[test]
fn the_bound_of_a_makespan_counts_a_machine_and_its_least_tail_before_any_solution_attains_it() {
    let (lengths, tails): (Vec<i64>, Vec<i64>) = (0..30).map(|i| (5 + i % 7, 20 + 13 * i % 60)).unzip();
    let model = read(&(resource(&lengths, &tails, 1_000, machine) + "solve minimize end;"));
    let Goal::Minimize(objective) = model.goal else { unreachable!() };
    let mut awaited =
        AwaitedBound { value: lengths.iter().sum::<i64>() + 20, bound: None, best: None, objective };
    let tuning = Tuning { pause_nodes: 1, ..Tuning::default() };
    solve_with(TREE_ALONE, &model, &Options { tuning, ..Options::default() }, &mut awaited).unwrap();
    assert_eq!(awaited.bound, Some(awaited.value));
    assert!(awaited.best.is_none_or(|best| best > awaited.value), "{:?}", awaited.best);
}

/// Fails if the trail of a search ever has more events than this.
struct TrailLimit(usize);

impl Tracer for TrailLimit {
    fn step(&mut self, _: Step, engine: &Engine) {
        assert!(engine.store.trail_len() <= self.0, "the trail has {} events", engine.store.trail_len());
    }
}

impl Observer for TrailLimit {
    fn tracers(&mut self, _: &mut Lowered) -> Tracers {
        Tracers(vec![Box::new(Self(self.0))])
    }

    fn solution(&mut self, _: &Solution, _: &'static str) -> ControlFlow<()> {
        self.0 = 0;
        ControlFlow::Break(())
    }
}

#[test]
fn the_trail_of_a_large_schedule_grows_with_its_tasks_and_not_with_their_square() {
    const TASKS: usize = 1_500;
    let lengths: Vec<i64> = (0..TASKS as i64).map(|i| 1 + i * i % 23).collect();
    let pool = |starts: &str, lengths: &str| {
        format!("oriel_cumulative({starts}, {lengths}, {}, 3)", list([1; TASKS]))
    };
    let in_order = format!(
        ":: int_search({}, input_order, indomain_min, complete)",
        list((0..TASKS).map(|i| format!("s{i}")))
    );
    for text in
        [resource(&lengths, &[0; TASKS], 50_000, machine), resource(&lengths, &[0; TASKS], 50_000, pool)]
    {
        for (annotation, heuristic) in [("", Heuristic::Activity), (&in_order[..], Heuristic::Auto)] {
            let (model, mut limit) =
                (read(&format!("{text}solve {annotation} minimize end;")), TrailLimit(10 * TASKS));
            solve_with(TREE_ALONE, &model, &Options { heuristic, ..Options::default() }, &mut limit).unwrap();
            assert_eq!(limit.0, 0, "no solution");
        }
    }
}
