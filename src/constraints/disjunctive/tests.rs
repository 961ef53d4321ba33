//! `disjunctive` against brute force.

use super::Disjunctive;
use crate::constraints::scheduling::Task;
use crate::constraints::scheduling::generators::{crowded_tasks, extreme_sizes, extreme_tasks, tasks};
use crate::harness::{Case, Generator};
use crate::tuning::Tuning;

fn disjunctive_of(g: &mut Generator, tasks: Box<[Task]>) -> Disjunctive {
    Disjunctive { tasks, strict: g.one_in(2) }
}

#[test]
fn disjunctive() {
    Case::new("disjunctive").instances(600).check(|g| {
        let rarity = g.pick(&[2, 4, 12]);
        let tasks = tasks(g, 0..=6, 12, rarity);
        disjunctive_of(g, tasks)
    });
}

#[test]
fn disjunctive_short_of_time() {
    Case::new("crowded disjunctive").instances(300).check(|g| {
        let horizon = g.value(9..=14);
        let tasks = crowded_tasks(g, horizon);
        disjunctive_of(g, tasks)
    });
}

#[test]
fn extreme_times_and_sizes() {
    Case::new("extreme disjunctive").instances(150).check(|g| {
        let sizes = extreme_sizes(g);
        let tasks = extreme_tasks(g, sizes);
        disjunctive_of(g, tasks)
    });
}

#[test]
fn deferred_pushes() {
    Case::new("deferring disjunctive").tuned(Tuning::deferring()).instances(400).check(|g| {
        let (rarity, horizon) = (g.pick(&[2, 4, 12]), g.value(9..=14));
        let tasks = if g.one_in(2) { tasks(g, 2..=5, 12, rarity) } else { crowded_tasks(g, horizon) };
        disjunctive_of(g, tasks)
    });
}
