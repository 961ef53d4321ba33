//! Subtour and capacity cuts for tours, trees and routes that a model states by positions, depths or loads.
//!
//! A row of three terms may say that a literal implies `y ≥ x + c`, with `c > 0`. Such *arcs* form no cycle. So if at most one enters
//! each node, those within a set form at least one tree. If also at most one leaves each node, they form chains, and enough of
//! them for the sum of their steps to fit the range of the nodes (Laporte, Nobert and Desrochers 1985). Sets grow from each node, by
//! the node to which they are most strongly joined.

use std::collections::BTreeMap;

use super::Separator;
use super::cut::Cut;
use crate::HashMap;
use crate::constraints::relaxation::{Literal, Row};
use crate::lp::program::Program;

/// The most nodes in a set, and the most steps for one round.
const LARGEST_SET: usize = 100;
const MOST_STEPS: usize = 2_000_000;
const LEAST_EXCESS: f64 = 0.05;
/// Columns with greater bounds are no nodes.
const GREATEST: i64 = 1 << 40;

#[derive(Default)]
pub struct Chains(Option<Vec<Graph>>);

impl Separator for Chains {
    fn separate(&mut self, program: &mut Program, cuts: &mut Vec<Row>) {
        let graphs = self.0.get_or_insert_with(|| {
            program.work += 4 * program.relaxation.size() as u64;
            Graph::all_of(program)
        });
        graphs.iter_mut().for_each(|graph| graph.separate(program, cuts));
    }
}

#[derive(Clone, Copy)]
struct Arc {
    /// Columns, until the graph is made, and then nodes.
    tail: usize,
    head: usize,
    step: i64,
    taken: Literal,
}

struct Node {
    min: i64,
    max: i64,
    /// At most one of them is taken.
    entering: Vec<Arc>,
    /// The least step of any of them, or 0.
    demand: i64,
}

struct Graph {
    nodes: Vec<Node>,
    /// At most one arc leaves each node.
    is_chained: bool,
    /// Where the next round starts, if the last ran out of steps.
    cursor: usize,
}

/// The arcs that the rows state, one for each side at most.
fn stated_arcs(program: &Program) -> Vec<Arc> {
    let is_binary = |column: u32| program.root[column as usize] == (0, 1);
    let is_node = |column: u32| {
        !is_binary(column) && program.range(column).0.abs().max(program.range(column).1) < GREATEST as f64
    };
    let arc = |row: &Row, sign: f64, side: f64| {
        let with = |a: f64| {
            row.terms.iter().find(|term| sign * term.1 == a && is_node(term.0)).map(|term| term.0 as usize)
        };
        let (column, a) =
            row.terms.iter().find(|term| is_binary(term.0)).map(|term| (term.0, sign * term.1))?;
        let step =
            Some(a.max(0.0) - sign * side).filter(|step| (1.0..GREATEST as f64).contains(step))? as i64;
        Some(Arc { tail: with(1.0)?, head: with(-1.0)?, step, taken: Literal { column, negated: a < 0.0 } })
    };
    let rows = program.relaxation.rows[..program.first_cut]
        .iter()
        .filter(|row| !row.is_real && row.terms.len() == 3);
    rows.flat_map(|row| [arc(row, 1.0, row.upper), arc(row, -1.0, row.lower)]).flatten().collect()
}

/// For each literal: the rows which say that at most one of their literals is true, and have it.
fn exclusions(program: &Program) -> HashMap<Literal, Vec<usize>> {
    let mut exclusions: HashMap<Literal, Vec<usize>> = HashMap::default();
    for (i, row) in program.relaxation.rows[..program.first_cut].iter().enumerate() {
        let is_unit = |&(column, a): &(u32, f64)| a == 1.0 && program.root[column as usize].0 >= 0;
        if !row.is_real && row.upper == 1.0 && row.terms.iter().all(is_unit) {
            row.terms.iter().for_each(|&(column, _)| {
                exclusions.entry(Literal { column, negated: false }).or_default().push(i)
            });
        }
    }
    exclusions
}

/// Of the arcs at each `end`, the most that one row makes exclusive.
fn exclusive(
    mut arcs: Vec<Arc>,
    end: fn(&Arc) -> usize,
    exclusions: &HashMap<Literal, Vec<usize>>,
) -> Vec<Arc> {
    arcs.sort_by_key(|arc| (end(arc), arc.taken));
    arcs.dedup_by_key(|arc| (end(arc), arc.taken));
    let rows_of = |arc: &Arc| exclusions.get(&arc.taken).map_or(&[][..], Vec::as_slice);
    let mut kept = Vec::new();
    for same in arcs.chunk_by(|a, b| end(a) == end(b)) {
        let mut counts = BTreeMap::<usize, usize>::new();
        same.iter().flat_map(rows_of).for_each(|&row| *counts.entry(row).or_default() += 1);
        match counts.into_iter().max_by_key(|count| count.1) {
            Some((row, _)) => kept.extend(same.iter().filter(|arc| rows_of(arc).binary_search(&row).is_ok())),
            None => kept.push(same[0]),
        }
    }
    kept
}

impl Graph {
    /// That of the columns and that of their negations, in which the arcs are reversed, if they have enough arcs.
    fn all_of(program: &Program) -> Vec<Self> {
        let arcs = stated_arcs(program);
        if arcs.is_empty() {
            return Vec::new();
        }
        let (exclusions, reversed) = (
            exclusions(program),
            arcs.iter().map(|&arc| Arc { tail: arc.head, head: arc.tail, ..arc }).collect(),
        );
        let graphs = [(arcs, 1), (reversed, -1)].into_iter().filter_map(|(arcs, sign)| {
            let trees = exclusive(arcs, |arc| arc.head, &exclusions);
            let chains = exclusive(trees.clone(), |arc| arc.tail, &exclusions);
            let is_chained = 10 * chains.len() >= 9 * trees.len();
            Self::new(if is_chained { chains } else { trees }, is_chained, sign, program)
        });
        graphs.collect()
    }

    fn new(arcs: Vec<Arc>, is_chained: bool, sign: i64, program: &Program) -> Option<Self> {
        let mut columns = Vec::from_iter(arcs.iter().flat_map(|arc| [arc.tail, arc.head]));
        columns.sort_unstable();
        columns.dedup();
        let node = |&column: &usize| {
            let [a, b] = <[i64; 2]>::from(program.root[column]).map(|end| sign * end);
            Node { min: a.min(b), max: a.max(b), entering: Vec::new(), demand: 0 }
        };
        let mut nodes = Vec::from_iter(columns.iter().map(node));
        for &arc in &arcs {
            let [tail, head] =
                [arc.tail, arc.head].map(|column| columns.partition_point(|&other| other < column));
            nodes[head].entering.push(Arc { tail, head, ..arc });
        }
        nodes
            .iter_mut()
            .for_each(|node| node.demand = node.entering.iter().map(|arc| arc.step).min().unwrap_or(0));
        (arcs.len() > nodes.len()).then_some(Self { nodes, is_chained, cursor: 0 })
    }

    fn separate(&mut self, program: &mut Program, cuts: &mut Vec<Row>) {
        let (count, mut steps) = (self.nodes.len(), 0);
        let mut neighbours = vec![Vec::new(); count];
        for arc in self.nodes.iter().flat_map(|node| &node.entering) {
            if let value @ 1e-6.. = arc.taken.value(&program.point) {
                neighbours[arc.tail].push((arc.head, value));
                neighbours[arc.head].push((arc.tail, value));
            }
            steps += 2;
        }
        let mut is_covered = vec![false; count];
        for seed in (self.cursor..self.cursor + count).map(|node| node % count) {
            if steps > MOST_STEPS {
                self.cursor = seed;
                break;
            }
            let Some((mut set, parts)) =
                (!is_covered[seed]).then(|| self.grow(seed, &neighbours, &mut steps)).flatten()
            else {
                continue;
            };
            set.sort_unstable();
            let mut cut = Cut::at_most(set.len() as i128 - i128::from(parts));
            for &node in &set {
                let within =
                    self.nodes[node].entering.iter().filter(|arc| set.binary_search(&arc.tail).is_ok());
                within.for_each(|arc| cut.add(1, Some(arc.taken)));
                (is_covered[node], steps) = (true, steps + 8 * self.nodes[node].entering.len());
            }
            cuts.extend(cut.into_row(program));
        }
        program.work += steps as u64 / 3;
    }

    /// Of the sets on the way, the one whose cut is most violated for its size, with the fewest parts that it can fall into.
    fn grow(
        &self,
        seed: usize,
        neighbours: &[Vec<(usize, f64)>],
        steps: &mut usize,
    ) -> Option<(Vec<usize>, i64)> {
        let (mut set, mut joined, mut best) = (Vec::new(), vec![(seed, 0.0)], None);
        let (mut within, mut demand, mut base, mut top, mut greatest) = (0.0, 0, i64::MAX, i64::MIN, 0.0);
        while let Some(at) = (0..joined.len())
            .max_by(|&a, &b| f64::total_cmp(&joined[a].1, &joined[b].1))
            .filter(|_| set.len() < LARGEST_SET)
        {
            let (next, weight) = joined.swap_remove(at);
            set.push(next);
            for &(other, value) in neighbours[next].iter().filter(|it| !set.contains(&it.0)) {
                match joined.iter_mut().find(|it| it.0 == other) {
                    Some(known) => known.1 += value,
                    None => joined.push((other, value)),
                }
            }
            *steps += 10 + (1 + neighbours[next].len()) * (set.len() + joined.len()) / 2;
            // The demands along any chain add up to at most `top - base`.
            let node = &self.nodes[next];
            (within, demand, base, top) =
                (within + weight, demand + node.demand, base.min(node.min - node.demand), top.max(node.max));
            let parts = if self.is_chained && demand > 0 { 1 + (demand - 1) / (top - base) } else { 1 };
            let excess = within + parts as f64 - set.len() as f64;
            if excess > LEAST_EXCESS && excess / (set.len() as f64).sqrt() > greatest {
                (best, greatest) = (Some((set.len(), parts)), excess / (set.len() as f64).sqrt());
            }
        }
        best.map(|(size, parts)| (set[..size].to_vec(), parts))
    }
}
