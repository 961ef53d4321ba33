//! `cumulative` against brute force.

use super::Cumulative;
use crate::constraints::scheduling::Task;
use crate::constraints::scheduling::generators::{
    among, crowded_tasks, extreme_sizes, extreme_tasks, size, tasks,
};
use crate::harness::{Case, Generator};
use crate::tuning::Tuning;

fn cumulative_of(g: &mut Generator, tasks: Box<[Task]>, rarity: u32) -> Cumulative {
    let demands = g.several(tasks.len()..=tasks.len(), |g| size(g, -1..=3, rarity));
    let capacity = g.value(2..=5);
    let capacity = if g.one_in(rarity) { g.int_in(-1..=6) } else { g.constant(capacity) };
    Cumulative { tasks, demands, capacity }
}

#[test]
fn cumulative() {
    Case::new("cumulative").instances(800).check(|g| {
        let rarity = g.pick(&[2, 4, 12]);
        let tasks = tasks(g, 0..=5, 6, rarity);
        cumulative_of(g, tasks, rarity)
    });
}

#[test]
fn cumulative_short_of_energy() {
    Case::new("crowded cumulative").instances(200).check(|g| {
        let horizon = g.value(5..=8);
        let tasks = crowded_tasks(g, horizon);
        cumulative_of(g, tasks, 12)
    });
}

#[test]
fn short_task_beside_long_ones() {
    Case::new("short and long tasks").instances(150).check(|g| {
        let tasks = g.several(3..=3, |g| {
            let (length, starts) =
                if g.one_in(2) { (g.value(1..=2), 0..=22) } else { (g.value(9..=14), 0..=4) };
            Task {
                start: g.int_in(starts),
                duration: g.constant(length),
                present: g.one_in(5).then(|| g.bool()),
            }
        });
        cumulative_of(g, tasks, 8)
    });
}

#[test]
fn extreme_times_and_sizes() {
    Case::new("extreme cumulative").instances(150).check(|g| {
        let sizes = extreme_sizes(g);
        let tasks = extreme_tasks(g, sizes);
        let demands = g.several(tasks.len()..=tasks.len(), |g| among(g, sizes));
        Cumulative { tasks, demands, capacity: among(g, sizes) }
    });
}

#[test]
fn deferred_pushes() {
    Case::new("deferring cumulative").tuned(Tuning::deferring()).instances(600).check(|g| {
        let (rarity, horizon) = (g.pick(&[2, 4, 12]), g.value(5..=8));
        let tasks = if g.one_in(2) { tasks(g, 2..=5, 8, rarity) } else { crowded_tasks(g, horizon) };
        cumulative_of(g, tasks, rarity)
    });
}
