//! Tasks are checked in order of time, since there may be thousands; rectangles pair by pair.

use crate::model::{Rectangle, Scheduling, Solution, Task};

pub fn holds(relation: &Scheduling, solution: &Solution) -> bool {
    let value = |x| i128::from(solution[x]);
    let interval = |task: &Task| {
        let start = value(task.start);
        task.present.is_none_or(|b| value(b) != 0).then(|| (start, start + value(task.duration)))
    };
    let are_sound = |tasks: &[Task]| tasks.iter().all(|task| value(task.duration) >= 0);
    match relation {
        Scheduling::Cumulative { tasks, demands, capacity } => {
            let mut changes = Vec::new();
            for (task, &demand) in tasks.iter().zip(demands) {
                if let Some((start, end)) = interval(task) {
                    changes.extend([(start, value(demand)), (end, -value(demand))]);
                }
            }
            // At each time, releases come before claims.
            changes.sort_unstable();
            let (mut used, mut peak) = (0, 0);
            for (_, change) in changes {
                used += change;
                peak = peak.max(used);
            }
            are_sound(tasks)
                && demands.iter().all(|&r| value(r) >= 0)
                && (tasks.is_empty() || peak <= value(*capacity))
        }
        Scheduling::Disjunctive { tasks, strict } => {
            let mut intervals: Vec<_> = tasks.iter().filter_map(interval).collect();
            intervals.retain(|(start, end)| *strict || start < end);
            intervals.sort_unstable();
            are_sound(tasks) && intervals.windows(2).all(|pair| pair[0].1 <= pair[1].0)
        }
        Scheduling::Diffn { rectangles, strict } => {
            let counted: Vec<_> =
                rectangles.iter().filter(|r| *strict || r.size.iter().all(|&s| value(s) != 0)).collect();
            let precedes = |a: &Rectangle, b: &Rectangle| {
                (0..2).any(|axis| value(a.origin[axis]) + value(a.size[axis]) <= value(b.origin[axis]))
            };
            counted
                .iter()
                .enumerate()
                .all(|(i, a)| counted[..i].iter().all(|b| precedes(a, b) || precedes(b, a)))
        }
    }
}
