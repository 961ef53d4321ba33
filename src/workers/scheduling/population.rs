//! Good plans that differ from each other, and new ones that lie between two of them.

use fastrand::Rng;

use super::serial::Plan;

#[derive(Default)]
pub struct Population {
    pub members: Vec<Plan>,
    /// The starts that it has compared.
    pub steps: u64,
}

/// How far the tasks have moved. Another mode counts as a move by one unit of time.
fn distance(a: &Plan, b: &Plan) -> f64 {
    let moved = a.starts.iter().zip(&b.starts).fold(0u64, |sum, (x, y)| sum.wrapping_add(x.abs_diff(*y)));
    moved as f64 + a.modes.iter().zip(&b.modes).filter(|(x, y)| x != y).count() as f64
}

impl Population {
    /// The mean distance between a member and the next.
    pub fn spread(&self) -> f64 {
        self.members.windows(2).map(|pair| distance(&pair[0], &pair[1])).sum::<f64>()
            / self.members.len().max(2) as f64
    }

    /// A plan competes with the nearest member if that is within `radius`, and otherwise with the worst.
    pub fn offer(&mut self, plan: Plan, radius: f64) {
        let Some(worst) = (0..self.members.len()).max_by_key(|&at| self.members[at].cost) else { return };
        if plan.cost > self.members[worst].cost {
            return;
        }
        self.steps += (self.members.len() * plan.starts.len()) as u64;
        let near: Vec<usize> =
            (0..self.members.len()).filter(|&at| distance(&self.members[at], &plan) <= radius).collect();
        if near.iter().all(|&at| plan.cost <= self.members[at].cost) {
            let rival = near.into_iter().max_by_key(|&at| self.members[at].cost).unwrap_or(worst);
            self.members[rival] = plan;
        }
    }

    /// Two different members, if there are two.
    fn parents(&self, rng: &mut Rng) -> [&Plan; 2] {
        let (first, count) = (rng.usize(..self.members.len()), self.members.len());
        [first, (first + rng.usize(1..count.max(2))) % count].map(|at| &self.members[at])
    }

    /// A point on the path between two members: its priorities are a mean of their starts, so it keeps each order of two
    /// tasks that they agree on.
    pub fn blend(&self, rng: &mut Rng) -> Plan {
        let ([a, b], part) = (self.parents(rng), 0.3 + 0.4 * rng.f64());
        let priorities = a.starts.iter().zip(&b.starts).map(|(x, y)| x + (part * (y - x) as f64) as i64);
        let modes = a.modes.iter().zip(&b.modes).map(|(&x, &y)| if rng.f64() < part { y } else { x });
        Plan::wanted(modes.collect(), priorities.collect())
    }

    /// One member, with the tasks of some stretch of time in the order and the modes of another (Debels and Vanhoucke 2007).
    pub fn cross(&self, rng: &mut Rng) -> Plan {
        let [a, b] = self.parents(rng);
        let mut cuts = [0, 1].map(|_| a.starts[rng.usize(..a.starts.len())]);
        cuts.sort_unstable();
        let mut child = a.clone();
        let inside = || (0..a.starts.len()).filter(|&task| (cuts[0]..=cuts[1]).contains(&a.starts[task]));
        let (least, most) = inside()
            .fold((i64::MAX, i64::MIN), |it, task| (it.0.min(b.starts[task]), it.1.max(b.starts[task])));
        for start in child.starts.iter_mut().filter(|start| **start > cuts[1]) {
            *start += most - least;
        }
        for task in inside() {
            (child.modes[task], child.starts[task]) = (b.modes[task], cuts[0] + b.starts[task] - least);
        }
        child
    }
}
