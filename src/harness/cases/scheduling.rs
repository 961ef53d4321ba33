//! Resources and packings. Test builds switch between propagators at sizes that brute force can reach.

use std::ops::RangeInclusive;

use crate::harness::{Case, Generator};
use crate::model::{IntSet, LIMIT, Rectangle, Relation, Scheduling, Task, VarId};

/// A constant from the upper part of the range, or once in `rarity` times any integer in it.
fn size(g: &mut Generator, range: RangeInclusive<i64>, rarity: u32) -> VarId {
    if g.one_in(rarity) {
        return g.int_in(range);
    }
    let value = g.value(1..=*range.end());
    g.constant(value)
}

fn tasks(g: &mut Generator, counts: RangeInclusive<usize>, horizon: i64, rarity: u32) -> Box<[Task]> {
    g.several(counts, |g| Task {
        start: g.int_in(-1..=horizon),
        duration: size(g, -1..=4, rarity),
        present: g.one_in(rarity + 1).then(|| g.bool()),
    })
}

/// Tasks with wide windows and little else to vary, as the rules on sets of tasks need.
fn crowded_tasks(g: &mut Generator, horizon: i64) -> Box<[Task]> {
    g.space = 4000;
    g.several(4..=5, |g| {
        let (length, est) = (g.value(1..=4), g.value(0..=2));
        let lst = est.max(horizon - length - g.value(0..=3));
        // Holes keep the space small while the bounds stay apart.
        let starts = (est..=lst).filter(|&t| t == est || t == lst || !g.one_in(3)).collect();
        let duration = if g.one_in(12) { g.int_in(length..=length + 1) } else { g.constant(length) };
        Task { start: g.int_over(starts), duration, present: g.one_in(10).then(|| g.bool()) }
    })
}

fn cumulative_of(g: &mut Generator, tasks: Box<[Task]>, rarity: u32) -> Relation {
    let demands = g.several(tasks.len()..=tasks.len(), |g| size(g, -1..=3, rarity));
    let capacity = g.value(2..=5);
    let capacity = if g.one_in(rarity) { g.int_in(-1..=6) } else { g.constant(capacity) };
    Relation::Scheduling(Scheduling::Cumulative { tasks, demands, capacity })
}

fn disjunctive_of(g: &mut Generator, tasks: Box<[Task]>) -> Relation {
    Relation::Scheduling(Scheduling::Disjunctive { tasks, strict: g.one_in(2) })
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
fn diffn() {
    Case::new("diffn").instances(400).check(|g| {
        let rarity = g.pick(&[3, 12]);
        g.space = g.space.min(256);
        let rectangles = g.several(0..=5, |g| Rectangle {
            origin: [(); 2].map(|()| g.int_in(-1..=3)),
            size: [(); 2].map(|()| size(g, -1..=3, rarity)),
        });
        Relation::Scheduling(Scheduling::Diffn { rectangles, strict: g.one_in(2) })
    });
}

#[test]
fn extreme_times_and_sizes() {
    fn among(g: &mut Generator, values: &[i64]) -> VarId {
        let domain: IntSet = g.several(1..=3, |g| g.pick(values));
        g.int_over(domain)
    }
    Case::new("extreme scheduling").instances(400).check(|g| {
        let times = [-LIMIT, -LIMIT + 1, 0, 1, 1 << 50, LIMIT - 1, LIMIT];
        let sizes: &[i64] = g.pick(&[&[0, 1, 2, 1 << 50][..], &[0, 1, 2, LIMIT]]);
        g.space = g.space.min(256);
        if g.one_in(3) {
            let rectangles = g.several(2..=4, |g| Rectangle {
                origin: [(); 2].map(|()| among(g, &times)),
                size: [(); 2].map(|()| among(g, sizes)),
            });
            return Relation::Scheduling(Scheduling::Diffn { rectangles, strict: g.one_in(2) });
        }
        let tasks: Box<[Task]> =
            g.several(2..=4, |g| Task { start: among(g, &times), duration: among(g, sizes), present: None });
        if g.one_in(2) {
            return disjunctive_of(g, tasks);
        }
        let demands = g.several(tasks.len()..=tasks.len(), |g| among(g, sizes));
        Relation::Scheduling(Scheduling::Cumulative { tasks, demands, capacity: among(g, sizes) })
    });
}
