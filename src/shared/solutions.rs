//! The solutions that a run remembers: a few good ones to search around, and those that it has listed.

use std::sync::Arc;

use crate::HashMap;
use crate::model::{IntSet, Model, Solution};

/// A solution of the presolved model, which the checker has accepted for the original.
pub struct Found {
    pub solution: Solution,
    /// The value of the objective, negated if it is maximised.
    pub cost: i64,
    pub worker: &'static str,
}

/// Two solutions are alike if they differ in fewer than one in this many of their integers.
const ALIKE_PARTS: usize = 50;

/// Good solutions that differ from each other, best first. Of two with one cost, the earlier stands first.
///
/// A solution takes the place of the members that it is like, unless one of them is better. So a search that moves in
/// small steps does not crowd out all others, and one that drifts at one cost is followed.
pub struct Pool {
    members: Vec<Arc<Found>>,
    capacity: usize,
}

impl Pool {
    /// It has room for at least one.
    pub fn new(capacity: usize) -> Self {
        Self { members: Vec::new(), capacity: capacity.max(1) }
    }

    pub fn members(&self) -> &[Arc<Found>] {
        &self.members
    }

    pub fn admits(&self, solution: &Solution, cost: i64) -> bool {
        let (better, others) =
            self.members.split_at(self.members.partition_point(|member| member.cost < cost));
        better.len() < self.capacity
            && !better.iter().any(|member| are_alike(&member.solution, solution))
            && !others.iter().any(|member| member.cost == cost && member.solution == *solution)
    }

    /// If it is full, the oldest of the worst members goes.
    pub fn insert(&mut self, found: Found) {
        self.members
            .retain(|member| member.cost < found.cost || !are_alike(&member.solution, &found.solution));
        let place = self.members.partition_point(|member| member.cost <= found.cost);
        self.members.insert(place, Arc::new(found));
        if self.members.len() > self.capacity {
            let worst = self.members[self.capacity].cost;
            self.members.remove(self.members.partition_point(|member| member.cost < worst));
        }
    }
}

fn are_alike(a: &Solution, b: &Solution) -> bool {
    let most = a.ints.len() / ALIKE_PARTS;
    most > 0
        && a.ints.iter().zip(&b.ints).filter(|pair| pair.0 != pair.1).nth(most - 1).is_none()
        && a.sets == b.sets
}

/// The values that tell solutions apart.
type Printed = (Box<[i64]>, Box<[IntSet]>);

/// The listed solutions of a satisfaction problem that a worker may come upon again.
#[derive(Default)]
pub struct Listed {
    seen: HashMap<Printed, ()>,
    /// Roughly their size.
    pub bytes: usize,
    /// The one kind of worker whose solutions still count, if the other has given up.
    pub sole_lister: Option<&'static str>,
}

impl Listed {
    /// Whether no solution so far is printed like this one. It is remembered only if it `may_recur`.
    pub fn is_new(&mut self, model: &Model, solution: &Solution, may_recur: bool) -> bool {
        if !may_recur {
            return self.seen.is_empty() || !self.seen.contains_key(&printed(model, solution));
        }
        let printed = printed(model, solution);
        let size = 64 + size_of_val(&*printed.0) + 2 * size_of_val(&*printed.1);
        let is_new = self.seen.insert(printed, ()).is_none();
        self.bytes += size * usize::from(is_new);
        is_new
    }
}

fn printed(model: &Model, solution: &Solution) -> Printed {
    let sets = model.output_sets().map(|set| solution[set].clone());
    let floats = model.output_floats().map(|x| leading_digits(solution[x]));
    (model.output_vars().map(|x| solution[x]).chain(floats).collect(), sets.collect())
}

/// A value as far as it tells solutions apart: neighbouring boxes may lead to one root.
fn leading_digits(value: f64) -> i64 {
    /// Ten decimal digits, and a little.
    const BITS: u32 = 34;
    const DROPPED: u32 = f64::MANTISSA_DIGITS - 1 - BITS;
    if value.abs() < 1.0 {
        return (value * (1u64 << BITS) as f64).round() as i64;
    }
    let above_one = (value.abs().to_bits() - 1f64.to_bits() + (1 << (DROPPED - 1))) >> DROPPED;
    (above_one as i64 + (1 << BITS)) * value.signum() as i64
}
