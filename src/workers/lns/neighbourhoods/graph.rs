//! Decisions that are near each other in the constraint graph.

use fastrand::Rng;

use super::Selection;
use crate::model::{Function, Relation, VarId};

/// Of a longer list of constraints or variables, a step follows only this many.
const FAN_OUT: usize = 6;
/// The most places from which one neighbourhood grows.
const MOST_SEEDS: usize = 3;
/// The roots that are looked at to find the decisions behind one cost.
const SOURCE_STEPS: usize = 200;

pub fn connected(selection: &mut Selection) {
    let decisions = &selection.space.decisions;
    let seed = decisions.roots(selection.rng.u32(decisions.all()))[0];
    selection.grow_from(vec![seed]);
}

/// Starts from the decisions behind a few costs, each drawn in proportion to what it could save.
pub fn around_costs(selection: &mut Selection) {
    let (space, centre) = (selection.space, selection.centre);
    let mut total = 0.0;
    let sums = space.costs.iter().map(|&(weight, x, cheapest)| {
        total += weight * centre[x].abs_diff(cheapest) as f64;
        total
    });
    let sums: Vec<f64> = sums.collect();
    selection.work += sums.len() as u64;
    let (count, wanted, mut seeds) = (selection.rng.usize(1..=MOST_SEEDS), selection.wanted, Vec::new());
    for _ in 0..count {
        let point = selection.rng.f64() * total;
        let term = space.costs.get(sums.partition_point(|&sum| sum <= point)).map(|term| term.1);
        let Some(cost) = term.or(space.objective()).map(|it| critical_part(selection, it)) else { break };
        let sources = space.decisions.sources(cost, SOURCE_STEPS, selection.rng);
        selection.take(sources.into_iter().take(wanted.div_ceil(count + 1)));
        seeds.push(cost);
    }
    seeds.extend(selection.chosen().iter().map(|&decision| space.decisions.roots(decision)[0]));
    selection.grow_from(seeds);
}

/// If the root is the greatest or the least of some variables, one of them that has its value.
fn critical_part(selection: &mut Selection, root: VarId) -> VarId {
    let (space, centre) = (selection.space, selection.centre);
    let attaining = space.incidence.constraints(root).iter().take(FAN_OUT).find_map(|&index| {
        match &space.model.constraints[index as usize].relation {
            Relation::Equals(Function::Max(parts) | Function::Min(parts), y)
                if space.incidence.root(*y) == Some(root) =>
            {
                let attaining = parts.iter().filter(|&&x| centre[x] == centre[*y]);
                Some(attaining.filter_map(|&x| space.incidence.root(x)).collect::<Vec<_>>())
            }
            _ => None,
        }
    });
    attaining.and_then(|parts| selection.rng.choice(parts)).unwrap_or(root)
}

impl Selection<'_> {
    /// Fills it by a search of the constraint graph from these roots, nearer ones first on the whole.
    pub fn grow_from(&mut self, seeds: Vec<VarId>) {
        let (incidence, decisions) = (&self.space.incidence, &self.space.decisions);
        let mut is_seen = vec![false; self.space.model.variables.len()];
        // Everything is near the objective.
        let objective = self.space.objective();
        objective.iter().chain(&seeds).for_each(|root| is_seen[root.index()] = true);
        let is_link = |scope: &&[u32]| {
            scope.len() <= FAN_OUT
                || objective.is_none_or(|it| !scope.ends_with(&[it.0]) && !scope.starts_with(&[it.0]))
        };
        let (mut queue, mut next) = (seeds, 0);
        while let Some(&root) = queue.get(next).filter(|_| !self.is_full()) {
            next += 1;
            self.work += 10;
            self.take(decisions.anchor(root));
            let scopes = sample(incidence.constraints(root), self.rng.fork()).map(|it| incidence.scope(it));
            for scope in scopes.filter(is_link) {
                let others = sample(scope, self.rng.fork());
                queue.extend(
                    others.filter(|&it| !std::mem::replace(&mut is_seen[it as usize], true)).map(VarId),
                );
            }
        }
        self.fill_at_random();
    }
}

/// All of a short list from a random start, and random items of a long one.
fn sample(items: &[u32], mut rng: Rng) -> impl Iterator<Item = u32> {
    let first = rng.usize(..FAN_OUT);
    (0..items.len().min(FAN_OUT)).map(move |at| {
        items[if items.len() > FAN_OUT { rng.usize(..items.len()) } else { (first + at) % items.len() }]
    })
}
