//! Schedules jobs that each pass through the machines in an order of their own, with fewer operators than machines,
//! so that the last job is done as early as possible.
//!
//! Run it with `cargo run --release --example job_shop`.

use std::ops::ControlFlow;
use std::time::Duration;

use oriel::{DetailedError, Direction, Event, Int, Options, Problem};

const MACHINES: usize = 4;
const OPERATORS: i64 = 3;
/// The steps of each job, as a machine and a duration.
const JOBS: [[(usize, i64); MACHINES]; 5] = [
    [(0, 3), (1, 6), (2, 2), (3, 4)],
    [(1, 5), (0, 4), (3, 3), (2, 5)],
    [(2, 4), (3, 2), (1, 3), (0, 6)],
    [(3, 6), (2, 3), (0, 2), (1, 4)],
    [(0, 2), (2, 5), (3, 5), (1, 2)],
];

struct Task {
    machine: usize,
    duration: i64,
    start: Int,
}

fn main() -> Result<(), DetailedError> {
    let mut problem = Problem::new();
    let horizon = JOBS.iter().flatten().map(|step| step.1).sum();
    let makespan = problem.int(0..=horizon)?;

    let mut tasks = Vec::new();
    for &(machine, duration) in JOBS.iter().flatten() {
        tasks.push(Task { machine, duration, start: problem.int(0..=horizon)? });
    }
    for job in tasks.chunks(MACHINES) {
        let next_starts = job[1..].iter().map(|task| task.start).chain([makespan]);
        for (task, next) in job.iter().zip(next_starts) {
            problem.post((task.start + task.duration).le(next))?;
        }
    }
    for machine in 0..MACHINES {
        let its_tasks = || tasks.iter().filter(|task| task.machine == machine);
        problem.disjunctive(its_tasks().map(|task| task.start), its_tasks().map(|task| task.duration))?;
    }
    let (starts, durations) = (tasks.iter().map(|task| task.start), tasks.iter().map(|task| task.duration));
    problem.cumulative(starts, durations, vec![1; tasks.len()], OPERATORS)?;
    problem.set_objective(Direction::Minimize, makespan)?;

    let options = Options::new().threads(2).time_limit(Duration::from_secs(10));
    let outcome = problem.solve_with(&options, |event| {
        if let Event::Solution(schedule) = event {
            println!("done at {}", schedule[makespan]);
        }
        ControlFlow::Continue(())
    })?;

    println!("{:?}, after {} failures", outcome.status, outcome.statistics.failures);
    if let Some(schedule) = outcome.solution {
        for (number, job) in tasks.chunks(MACHINES).enumerate() {
            println!(
                "job {number} starts its steps at {:?}",
                job.iter().map(|task| schedule[task.start]).collect::<Vec<_>>()
            );
        }
    }
    Ok(())
}
