//! Serial generation and the graph against their definitions, on schedules with lags of any sign and lengths of 0.

use std::borrow::Cow;

use fastrand::Rng;

use super::graph::Graph;
use super::justification::Justifier;
use super::serial::{Generator, Plan, Rules};
use crate::analysis::schedule::{Mode, NEVER, Precedence, Resource, Schedule, Task, Use};
use crate::harness::trials::{self, Trial};

/// Resources 0 and 1 are machines, the first with set-up times. The last task is the makespan.
fn draw(rng: &mut Rng, is_shop: bool) -> Schedule {
    let count = rng.usize(3..12);
    let setups = (0..count).map(|_| (0..count).map(|_| rng.i64(0..8)).collect()).collect();
    let mut resources = vec![Resource { capacity: 1, setups }, Resource { capacity: 1, setups: Vec::new() }];
    resources.extend((!is_shop).then_some(Resource { capacity: 4, setups: Vec::new() }));
    let mode = |seat: usize, rng: &mut Rng| {
        let machine = Use { resource: rng.usize(..2), offset: 0, length: rng.i64(0..5), demand: 1, seat };
        let share =
            Use { resource: 2, offset: rng.i64(0..3), length: rng.i64(1..5), demand: rng.i64(1..=4), seat };
        let uses = [(rng.u8(..5) > 0).then_some(machine), (!is_shop).then_some(share)]
            .into_iter()
            .flatten()
            .collect();
        Mode { earliest: rng.i64(0..4), latest: NEVER, uses, ..Mode::default() }
    };
    let task =
        |seat| Task { time: None, weight: 0, modes: (0..rng.usize(1..4)).map(|_| mode(seat, rng)).collect() };
    let mut tasks: Vec<Task> = (0..count).map(task).collect();
    tasks.push(Task { time: None, weight: 1, modes: vec![Mode { latest: NEVER, ..Mode::default() }] });
    let mut precedences = Vec::new();
    for (after, before) in (0..=count).flat_map(|after| (0..after).map(move |before| (after, before))) {
        if after == count || rng.u8(..5) == 0 {
            let parts =
                [before, after].map(|task| tasks[task].modes.iter().map(|_| rng.i64(-1..4)).collect());
            precedences.push(Precedence { before, after, parts });
        }
    }
    Schedule { tasks, precedences, resources, budgets: Vec::new(), assumed: Vec::new(), has_true_cost: true }
}

fn any_plan(schedule: &Schedule, rng: &mut Rng) -> Plan {
    let (modes, priorities) =
        schedule.tasks.iter().map(|task| (rng.usize(..task.modes.len()), rng.i64(0..30))).unzip();
    Plan::wanted(modes, priorities)
}

fn is_feasible(schedule: &Schedule, Plan { modes, starts, .. }: &Plan) -> bool {
    let mode = |task: usize| &schedule.tasks[task].modes[modes[task]];
    let of_task = |task: usize| mode(task).uses.iter().map(move |it| (starts[task] + it.offset, it));
    let uses: Vec<(i64, &Use)> = (0..modes.len()).flat_map(of_task).collect();
    let fits = |(at, &(start, it)): (usize, &(i64, &Use))| {
        let resource = &schedule.resources[it.resource];
        let others =
            uses.iter().enumerate().filter(|other| other.0 != at && other.1.1.resource == it.resource);
        let mut others = others.map(|other| *other.1);
        let precedes =
            |a: (i64, &Use), b: (i64, &Use)| a.0 + a.1.length + resource.setup(a.1.seat, b.1.seat) <= b.0;
        if resource.is_machine() {
            return others.all(|other| precedes(other, (start, it)) || precedes((start, it), other));
        }
        let running = others.filter(|other| (other.0..other.0 + other.1.length).contains(&start));
        it.demand + running.map(|other| other.1.demand).sum::<i64>() <= resource.capacity
    };
    let holds =
        |it: &Precedence| starts[it.before] + it.lag(modes[it.before], modes[it.after]) <= starts[it.after];
    uses.iter().enumerate().all(fits)
        && schedule.precedences.iter().all(holds)
        && (0..modes.len()).all(|task| starts[task] >= mode(task).earliest)
}

#[test]
fn generated_and_justified_plans_are_feasible_and_no_task_can_start_earlier() {
    let mut improved = 0;
    trials::run("serial generation", 500, |Trial { rng, .. }| {
        let schedule = draw(rng, false);
        let (mut generator, mut plan) = (Generator::new(Cow::Borrowed(&schedule)), any_plan(&schedule, rng));
        let chooses: Vec<bool> = plan.modes.iter().map(|_| rng.bool()).collect();
        generator.generate(&mut plan, Rules { chooses: &chooses, ..Rules::NONE });
        assert!(is_feasible(&schedule, &plan));
        for (task, start) in
            plan.starts.iter().enumerate().flat_map(|(task, &start)| (0..start).map(move |it| (task, it)))
        {
            let mut earlier = plan.clone();
            earlier.starts[task] = start;
            assert!(!is_feasible(&schedule, &earlier), "task {task} can start at {start}");
        }
        let before = plan.cost;
        Justifier::new(&schedule).improve(&mut plan, &mut generator);
        assert!(
            is_feasible(&schedule, &plan) && plan.cost.objective == plan.starts[plan.starts.len() - 1].into()
        );
        improved += u64::from(plan.cost < before);
    });
    trials::assert_met(improved, "plan that justification improves");
}

/// The heads and the tails, by relaxing all arcs until nothing changes.
fn longest_paths(graph: &Graph) -> (Vec<i64>, Vec<i64>) {
    let (schedule, operations) = (graph.schedule, &graph.operations);
    let lag = |it: &Precedence| it.lag(operations[it.before].mode, operations[it.after].mode);
    let mut arcs: Vec<_> = schedule.precedences.iter().map(|it| (it.before, it.after, lag(it))).collect();
    for pair in graph.sequences.iter().flat_map(|sequence| sequence.windows(2)) {
        let (a, b) = (pair[0] as usize, pair[1] as usize);
        arcs.push((a, b, graph.gap(&operations[a], &operations[b])));
    }
    let mut heads: Vec<i64> =
        schedule.tasks.iter().zip(operations).map(|(task, it)| task.modes[it.mode].earliest).collect();
    let mut tails: Vec<i64> =
        (0..heads.len()).map(|task| if task == graph.sink { 0 } else { -NEVER }).collect();
    for &(a, b, lag) in arcs.iter().cycle().take(arcs.len() * heads.len()) {
        (heads[b], tails[a]) = (heads[b].max(heads[a] + lag), tails[a].max(tails[b] + lag));
    }
    (heads, tails)
}

#[test]
fn heads_and_tails_stay_right_under_any_moves() {
    let (mut made, mut refused) = (0, 0);
    trials::run("disjunctive graph", 200, |Trial { rng, .. }| {
        let schedule = draw(rng, true);
        let mut graph = Graph::new(&schedule).unwrap();
        graph.load(&any_plan(&schedule, rng));
        for _ in 0..40 {
            let task = rng.usize(..schedule.tasks.len());
            let mode = rng.usize(..schedule.tasks[task].modes.len());
            let others =
                |machine: usize| graph.sequences[machine].iter().filter(|&&it| it as usize != task).count();
            let position = rng.usize(..=graph.operation(task, mode).machine.map_or(0, others));
            let sequences = graph.sequences.clone();
            let is_made = graph.relocate(task, mode, position);
            assert!(is_made || graph.sequences == sequences);
            *if is_made { &mut made } else { &mut refused } += 1;
            let nodes = graph.nodes[..graph.nobody()].iter().map(|node| (node.head, node.tail));
            assert_eq!(nodes.unzip(), longest_paths(&graph));
        }
    });
    trials::assert_met(made, "move");
    trials::assert_met(refused, "move that closes a cycle");
}
