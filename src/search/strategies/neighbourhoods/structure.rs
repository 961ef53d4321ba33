//! The shape of a model, as far as neighbourhoods care.

use fastrand::Rng;

use crate::kernel::Var;
use crate::views::IntVar;

#[derive(Default)]
pub struct Structure {
    /// The variables that the modeller thinks of as decisions, as the model groups them.
    pub arrays: Vec<Vec<IntVar>>,
    /// The start times of all tasks.
    pub starts: Vec<IntVar>,
    pub graph: Graph,
    /// `relax_and_reconstruct`: variables, and the chance in 100 that each keeps its value.
    pub asked: Option<(Vec<IntVar>, u8)>,
}

/// Lists of numbers, end to end.
#[derive(Default)]
struct Lists {
    items: Vec<u32>,
    ends: Vec<u32>,
}

impl Lists {
    fn get(&self, i: usize) -> &[u32] {
        let start = if i == 0 { 0 } else { self.ends[i - 1] };
        &self.items[start as usize..self.ends[i] as usize]
    }

    /// For each of `count` numbers, the lists that have it.
    fn transposed(&self, count: usize) -> Self {
        let mut ends = vec![0; count];
        self.items.iter().for_each(|&item| ends[item as usize] += 1);
        let mut total = 0;
        for end in &mut ends {
            total += std::mem::replace(end, total);
        }
        let mut items = vec![0; self.items.len()];
        for i in 0..self.ends.len() {
            for &item in self.get(i) {
                items[ends[item as usize] as usize] = i as u32;
                ends[item as usize] += 1;
            }
        }
        Self { items, ends }
    }
}

/// Which variables meet in a constraint. Its nodes are the model's variables, so that a path may lead
/// through one that the kernel has no place for.
#[derive(Default)]
pub struct Graph {
    vars: Vec<Option<Var>>,
    scopes: Lists,
    /// By node. Made on first use.
    constraints: Option<Lists>,
}

impl Graph {
    /// Of a longer list, a step follows only this many items.
    const FAN_OUT: usize = 6;

    pub fn new(vars: Vec<Option<Var>>) -> Self {
        Self { vars, ..Self::default() }
    }

    /// `list` appends the nodes of a constraint.
    pub fn add_constraint(&mut self, list: impl FnOnce(&mut Vec<u32>)) {
        list(&mut self.scopes.items);
        self.scopes.ends.push(self.scopes.items.len() as u32);
    }

    pub fn nodes(&self) -> &[Option<Var>] {
        &self.vars
    }

    /// Visits the variables around `seed`, nearer ones first on the whole, for as long as `visit` says so.
    /// Returns the number of steps.
    pub fn explore(&mut self, seed: u32, rng: &mut Rng, mut visit: impl FnMut(Var) -> bool) -> u64 {
        let constraints = self.constraints.get_or_insert_with(|| self.scopes.transposed(self.vars.len()));
        let mut seen = vec![false; self.vars.len()];
        seen[seed as usize] = true;
        let (mut queue, mut next) = (vec![seed], 0);
        while let Some(&node) = queue.get(next) {
            if self.vars[node as usize].is_some_and(|x| !visit(x)) {
                break;
            }
            next += 1;
            for constraint in sample(constraints.get(node as usize), rng.fork()) {
                let scope = sample(self.scopes.get(constraint as usize), rng.fork());
                queue.extend(scope.filter(|&other| !std::mem::replace(&mut seen[other as usize], true)));
            }
        }
        (10 * next + self.vars.len() / 100) as u64
    }
}

fn sample(items: &[u32], mut rng: Rng) -> impl Iterator<Item = u32> {
    let is_long = items.len() > Graph::FAN_OUT;
    (0..items.len().min(Graph::FAN_OUT))
        .map(move |i| items[if is_long { rng.usize(..items.len()) } else { i }])
}
