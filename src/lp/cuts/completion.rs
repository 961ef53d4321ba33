//! Completion times: tasks that share a resource cannot all be early (Queyranne 1993).
//!
//! Let each task have the energy `e`, its duration times its demand, and let a set of them have the energy `E` and the earliest
//! release `r`. Their midpoints, weighted by `e`, average at least `r + E / 2C`, as they would if they filled the capacity `C` from
//! `r` on. The sets that are tried are the first tasks by their midpoints, of those released from some time on.

use super::Separator;
use super::cut::Cut;
use crate::constraints::relaxation::{Load, Resource, Row};
use crate::lp::program::Program;

/// How many times of release are tried for one resource.
const RELEASES: usize = 8;

pub struct CompletionTimes;

impl Separator for CompletionTimes {
    fn separate(&mut self, program: &mut Program, cuts: &mut Vec<Row>) {
        let mut work = 0;
        for Resource { capacity, loads } in &program.relaxation.resources {
            let midpoint = |load: &Load| Some(load.start.at(&program.point)? + load.duration as f64 / 2.0);
            let mut order = Vec::from_iter(loads.iter().filter_map(|load| Some((midpoint(load)?, load))));
            order.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mut releases = Vec::from_iter(loads.iter().map(|load| load.release));
            releases.sort_unstable();
            releases.dedup();
            for &release in releases.iter().step_by(releases.len().div_ceil(RELEASES).max(1)) {
                let late = Vec::from_iter(order.iter().copied().filter(|task| task.1.release >= release));
                let set = &late[..most_crowded(&late, release, *capacity)];
                cuts.extend(cut(set, release, *capacity).and_then(|cut| cut.into_row(program)));
                work += 3 * loads.len() + 10 * set.len();
            }
        }
        program.work += work as u64;
    }
}

/// The number of first tasks whose cut the midpoints miss by most, or 0.
fn most_crowded(tasks: &[(f64, &Load)], release: i64, capacity: i64) -> usize {
    let (mut energy, mut moment, mut length, mut best) = (0.0, 0.0, 0.0, (0.01, 0));
    for (count, &(midpoint, load)) in (1..).zip(tasks) {
        let own = load.duration as f64 * load.demand as f64;
        (energy, moment, length) =
            (energy + own, moment + own * (midpoint - release as f64), length + own * own);
        let depth = (energy * energy / (2.0 * capacity as f64) - moment) / f64::sqrt(length);
        best = if depth > best.0 { (depth, count) } else { best };
    }
    best.1
}

/// `2C Σ e (start + duration / 2 - r) ≥ E²`.
fn cut(tasks: &[(f64, &Load)], release: i64, capacity: i64) -> Option<Cut> {
    let (mut cut, mut energy) = (Cut::default(), 0i64);
    for (_, load) in tasks {
        let own = load.duration.checked_mul(load.demand)?;
        let weight = own.checked_mul(capacity)?;
        cut.add_expr(-weight, &((load.start.clone() - release) * 2 + load.duration))?;
        energy = energy.checked_add(own)?;
    }
    cut.max = cut.max.checked_sub(i128::from(energy).pow(2))?;
    Some(cut)
}
