//! Generators of a graph's automorphisms, by individualisation and refinement.
//!
//! Variables are singled out in order until none has a like. Then, from the last to the first, each is mapped
//! to those of its cell that are not yet in its orbit. Two partitions are refined side by side, and the search
//! stops as soon as the identity can map what is left (Darga, Sakallah and Markov 2008), so that generators
//! move few variables. Interchangeable things thus come out as swaps of neighbours, which order them all.

use super::super::Budget;
use super::Generator;
use super::graph::Graph;
use super::partition::Partition;
use crate::model::VarId;

/// How many images are tried for a variable before a mapping is given up.
const MOST_TRIED: usize = 4;

pub type Verifier<'a> = &'a mut dyn FnMut(&Generator, &mut Budget) -> bool;

/// Generators that `verify` accepts and that move some of `roots`. They may not generate the whole group.
pub fn generators(graph: &Graph, roots: &[VarId], budget: &mut Budget, verify: Verifier) -> Vec<Generator> {
    let mut left = Partition::new(graph);
    left.refine(budget);
    let (mut base, reserve) = (Vec::new(), budget.0 / 4 * 3);
    for root in roots {
        if !left.is_alone(root.0) && budget.0 > reserve.max(0) {
            base.push((root.0, left.splits().len()));
            left.single_out(root.0, budget);
        }
    }
    if base.is_empty() {
        return Vec::new();
    }
    let mut ranks = vec![u32::MAX; graph.variables as usize];
    (0..).zip(roots).for_each(|(rank, root)| ranks[root.index()] = rank);
    let mut matcher = Matcher { right: left.clone(), left, variables: graph.variables, mark: 0, budget };
    let mut orbits = Orbits((0..graph.variables).collect());
    let mut found = Vec::new();
    for (x, mark) in base.into_iter().rev() {
        matcher.return_to(mark);
        let mut likes = matcher.left.members(matcher.left.cell_of(x)).to_vec();
        likes.sort_unstable_by_key(|&y| ranks[y as usize]);
        matcher.budget.spend(likes.len());
        for y in likes {
            if matcher.budget.is_spent() {
                return found;
            }
            if orbits.find(x) == orbits.find(y) {
                continue;
            }
            if let Some(generator) = matcher.map(x, y).filter(|generator| verify(generator, matcher.budget)) {
                generator.iter().for_each(|&(a, b)| orbits.join(a.0, b.0));
                found.push(generator);
            }
            matcher.return_to(mark);
        }
    }
    found
}

/// A partial mapping: each cell on the left goes to the cell of the same name on the right.
struct Matcher<'a> {
    left: Partition<'a>,
    right: Partition<'a>,
    variables: u32,
    /// Up to this mark, the two are the same.
    mark: usize,
    budget: &'a mut Budget,
}

impl Matcher<'_> {
    fn return_to(&mut self, mark: usize) {
        self.left.undo(mark);
        self.right.undo(mark);
        self.mark = mark;
    }

    /// A likely automorphism that takes `x` to `y`.
    fn map(&mut self, x: u32, y: u32) -> Option<Generator> {
        self.pair(x, &[y])?;
        loop {
            let moved = self.moved()?;
            let Some(&open) = moved.iter().find(|&&v| !self.left.is_alone(v)) else {
                let image = |v: u32| self.right.members(self.left.cell_of(v))[0];
                return Some(moved.into_iter().map(|v| (VarId(v), VarId(image(v)))).collect());
            };
            // Its image is best the variable that goes to it, which makes a swap, or else the earliest.
            let (cell, sources) = (self.left.cell_of(open), self.left.members(self.right.cell_of(open)));
            let source = (sources.len() == 1).then_some(sources[0]);
            let images = source.into_iter().chain(moved).filter(|&v| self.right.cell_of(v) == cell);
            let images: Vec<u32> =
                images.chain(self.right.members(cell).iter().copied()).take(MOST_TRIED).collect();
            self.pair(open, &images)?;
        }
    }

    /// Maps `x` to the first of `images` for which both sides refine alike.
    fn pair(&mut self, x: u32, images: &[u32]) -> Option<()> {
        let mark = self.left.splits().len();
        let trace = self.left.single_out(x, self.budget);
        for &image in images {
            let agree = self.right.single_out(image, self.budget) == trace;
            if agree && self.left.splits()[mark..] == self.right.splits()[mark..] {
                return Some(());
            }
            self.right.undo(mark);
        }
        None
    }

    /// The variables whose cells differ between the sides; none if the budget runs out.
    fn moved(&mut self) -> Option<Vec<u32>> {
        let (left, right, mut moved) = (&self.left, &self.right, Vec::new());
        let cells = &left.splits()[self.mark..];
        self.budget.spend(cells.len());
        // Variables come first in a partition.
        for &cell in cells.iter().filter(|&&cell| cell < self.variables) {
            self.budget.spend(left.members(cell).len());
            let members = left.members(cell).iter().chain(right.members(cell));
            moved.extend(members.filter(|&&v| left.cell_of(v) != right.cell_of(v)));
        }
        moved.sort_unstable();
        moved.dedup();
        self.budget.spend(moved.len()).then_some(moved)
    }
}

/// A union-find forest over the variables.
struct Orbits(Vec<u32>);

impl Orbits {
    fn find(&mut self, mut x: u32) -> u32 {
        while self.0[x as usize] != x {
            self.0[x as usize] = self.0[self.0[x as usize] as usize];
            x = self.0[x as usize];
        }
        x
    }

    fn join(&mut self, x: u32, y: u32) {
        let (x, y) = (self.find(x), self.find(y));
        self.0[x.max(y) as usize] = x.min(y);
    }
}
