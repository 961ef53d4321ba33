//! The disjunctive graph of a shop in which each machine has a sequence.
//!
//! A task's *head* is its earliest start, and its *tail* the longest path from its start to the makespan. A topological
//! order is kept from move to move (Marchetti-Spaccamela, Nanni and Rohnert 1996), so that a move recomputes only the heads
//! after it and the tails before it. The graph never has a cycle.

use std::ops::Range;

use super::serial::Plan;
use crate::analysis::schedule::{NEVER, Schedule};

#[derive(Clone, Default)]
pub struct Node {
    pub head: i64,
    pub tail: i64,
    /// What the head and the tail would be without the machine.
    pub ready: i64,
    pub rest: i64,
    release: i64,
    /// The lag to the next on its machine.
    gap: i64,
    /// Its neighbours on its machine, or [`Graph::nobody`].
    pub previous: u32,
    pub next: u32,
    /// Its place in the topological order.
    rank: u32,
    /// Where its arcs are: those that come in, then those that go out.
    arcs: [u32; 3],
}

/// A precedence as one of its two tasks sees it.
#[derive(Clone, Copy)]
pub struct Arc {
    pub other: u32,
    pub precedence: u32,
    pub lag: i64,
}

/// What a task is in one of its modes.
#[derive(Clone, Copy, Default)]
pub struct Operation {
    pub mode: usize,
    pub machine: Option<usize>,
    pub length: i64,
    seat: usize,
}

pub struct Graph<'a> {
    pub schedule: &'a Schedule,
    pub sink: usize,
    /// By task, and one more for nobody.
    pub nodes: Vec<Node>,
    pub operations: Vec<Operation>,
    /// By machine.
    pub sequences: Vec<Vec<u32>>,
    arcs: Vec<Arc>,
    order: Vec<u32>,
    is_marked: Vec<bool>,
    shifted: Vec<u32>,
    /// The nodes and arcs that it has looked at.
    pub steps: u64,
}

impl<'a> Graph<'a> {
    /// None unless the schedule is a shop: its cost is a makespan, and each mode takes at most one machine.
    pub fn new(schedule: &'a Schedule) -> Option<Self> {
        let is_shop = schedule.budgets.is_empty()
            && schedule.resources.iter().all(|resource| resource.is_machine())
            && schedule.tasks.iter().flat_map(|task| &task.modes).all(|mode| mode.uses.len() <= 1);
        let (sink, count) = (schedule.makespan().filter(|_| is_shop)?, schedule.tasks.len());
        let mut lists = vec![[Vec::new(), Vec::new()]; count];
        for (precedence, it) in (0..).zip(&schedule.precedences) {
            lists[it.after][0].push(Arc { other: it.before as u32, precedence, lag: 0 });
            lists[it.before][1].push(Arc { other: it.after as u32, precedence, lag: 0 });
        }
        let (mut nodes, mut arcs) = (Vec::new(), Vec::new());
        for [incoming, outgoing] in lists {
            let ends =
                [0, incoming.len(), incoming.len() + outgoing.len()].map(|at| (arcs.len() + at) as u32);
            nodes.push(Node { arcs: ends, ..Node::default() });
            arcs.extend(incoming.into_iter().chain(outgoing));
        }
        nodes.push(Node { head: -NEVER, tail: -NEVER, ..Node::default() });
        Some(Self {
            schedule,
            sink,
            nodes,
            operations: vec![Operation::default(); count + 1],
            sequences: vec![Vec::new(); schedule.resources.len()],
            arcs,
            order: (0..count as u32).collect(),
            is_marked: vec![false; count + 1],
            shifted: Vec::new(),
            steps: 0,
        })
    }

    /// Stands for the neighbour that the first and the last on a machine lack. No path leads through it.
    pub fn nobody(&self) -> usize {
        self.order.len()
    }

    pub fn makespan(&self) -> i64 {
        self.nodes[self.sink].head
    }

    #[inline]
    pub fn incoming(&self, task: usize) -> &[Arc] {
        let [first, last, _] = self.nodes[task].arcs;
        &self.arcs[first as usize..last as usize]
    }

    #[inline]
    pub fn outgoing(&self, task: usize) -> &[Arc] {
        let [_, first, last] = self.nodes[task].arcs;
        &self.arcs[first as usize..last as usize]
    }

    #[inline]
    pub fn operation(&self, task: usize, mode: usize) -> Operation {
        match self.schedule.tasks[task].modes[mode].uses.first() {
            Some(it) => Operation { mode, machine: Some(it.resource), length: it.length, seat: it.seat },
            None => Operation { mode, ..Operation::default() },
        }
    }

    /// The lag between two operations that follow each other on a machine.
    #[inline]
    pub fn gap(&self, from: &Operation, to: &Operation) -> i64 {
        from.length
            + to.machine.map_or(0, |machine| self.schedule.resources[machine].setup(from.seat, to.seat))
    }

    /// False only if no path leads from the one to the other, given that no lag is shorter than the task that it follows.
    #[inline]
    pub fn may_reach(&self, from: usize, to: usize) -> bool {
        let (a, b, length) = (&self.nodes[from], &self.nodes[to], self.operations[from].length);
        from == to
            || (a.rank < b.rank && a.head + length <= b.head && (a.tail >= b.tail + length || b.tail < 0))
    }

    /// The place of a task in the sequence of its machine, along which ranks rise.
    pub fn position(&self, machine: usize, task: usize) -> usize {
        self.sequences[machine]
            .partition_point(|&other| self.nodes[other as usize].rank < self.nodes[task].rank)
    }

    /// Takes the modes of a plan and its order on each machine, as far as that agrees with the precedences.
    pub fn load(&mut self, plan: &Plan) {
        let mut times = plan.starts.clone();
        self.schedule
            .precedences
            .iter()
            .for_each(|it| times[it.after] = times[it.after].max(times[it.before]));
        self.order.sort_unstable_by_key(|&task| (times[task as usize], task));
        self.sequences.iter_mut().for_each(Vec::clear);
        (0..self.nobody()).for_each(|task| self.operations[task] = self.operation(task, plan.modes[task]));
        for rank in 0..self.nobody() {
            let task = self.order[rank] as usize;
            self.nodes[task].rank = rank as u32;
            self.set_mode(task, plan.modes[task]);
            self.link(task, self.operations[task].machine.map_or(0, |machine| self.sequences[machine].len()));
        }
        self.steps += 60 * self.order.len() as u64;
        self.update(0..self.nobody());
    }

    /// Gives a task a mode, and a position among the others on that mode's machine. If that would make a cycle, it
    /// changes nothing and returns false.
    pub fn relocate(&mut self, task: usize, mode: usize, position: usize) -> bool {
        let (old, rank) = (self.operations[task], self.nodes[task].rank as usize);
        let old_position = old.machine.map_or(0, |machine| self.position(machine, task));
        let left = [self.nodes[task].previous, self.nodes[task].next];
        self.unlink(task, old_position);
        if mode != old.mode {
            self.set_mode(task, mode);
        }
        self.link(task, position);
        let (previous, next) = (self.nodes[task].previous as usize, self.nodes[task].next as usize);
        let is_sorted = if previous != self.nobody() && self.nodes[previous].rank as usize > rank {
            self.sort(previous, task)
        } else {
            next == self.nobody() || self.nodes[next].rank as usize > rank || self.sort(task, next)
        };
        if !is_sorted {
            self.unlink(task, position);
            self.set_mode(task, old.mode);
            self.link(task, old_position);
            return false;
        }
        // The heads of what it leads to have changed, and the tails of what leads to it.
        let rank_of = |other: u32| (other as usize != self.nobody()).then(|| self.nodes[other as usize].rank);
        let rank = self.nodes[task].rank;
        let (first, last) =
            (rank_of(left[1]).unwrap_or(rank).min(rank), rank_of(left[0]).unwrap_or(rank).max(rank));
        self.update(first as usize..last as usize + 1);
        true
    }

    fn set_mode(&mut self, task: usize, mode: usize) {
        self.operations[task] = self.operation(task, mode);
        self.nodes[task].release = self.schedule.tasks[task].modes[mode].earliest;
        let [first, middle, last] = self.nodes[task].arcs.map(|at| at as usize);
        for at in first..last {
            let Arc { other, precedence, .. } = self.arcs[at];
            let it = &self.schedule.precedences[precedence as usize];
            let lag = it.lag(self.operations[it.before].mode, self.operations[it.after].mode);
            // The other task's arcs of each direction are in the order of the precedences.
            let ends = &self.nodes[other as usize].arcs[usize::from(at < middle)..];
            let theirs = &mut self.arcs[ends[0] as usize..ends[1] as usize];
            theirs[theirs.partition_point(|arc| arc.precedence < precedence)].lag = lag;
            self.arcs[at].lag = lag;
        }
    }

    fn join(&mut self, from: usize, to: usize) {
        self.nodes[from].gap = self.gap(&self.operations[from], &self.operations[to]);
        (self.nodes[from].next, self.nodes[to].previous) = (to as u32, from as u32);
    }

    fn unlink(&mut self, task: usize, position: usize) {
        if let Some(machine) = self.operations[task].machine {
            self.sequences[machine].remove(position);
            self.join(self.nodes[task].previous as usize, self.nodes[task].next as usize);
        }
    }

    fn link(&mut self, task: usize, position: usize) {
        let mut neighbours = [self.nobody(); 2];
        if let Some(machine) = self.operations[task].machine {
            neighbours = self.neighbours(machine, position);
            self.sequences[machine].insert(position, task as u32);
        }
        self.join(neighbours[0], task);
        self.join(task, neighbours[1]);
    }

    /// The tasks before a position on a machine, and at it.
    #[inline]
    pub fn neighbours(&self, machine: usize, position: usize) -> [usize; 2] {
        [position.wrapping_sub(1), position]
            .map(|at| self.sequences[machine].get(at).map_or(self.nobody(), |&task| task as usize))
    }

    /// Mends the order for a new arc that goes against it, by moving all that `to` leads to behind `from`. False if that
    /// includes `from`.
    fn sort(&mut self, from: usize, to: usize) -> bool {
        let window = self.nodes[to].rank as usize..self.nodes[from].rank as usize + 1;
        self.steps += 2 * window.len() as u64;
        self.shifted.clear();
        for &task in &self.order[window.clone()] {
            let index = task as usize;
            if index == to
                || self.is_marked[self.nodes[index].previous as usize]
                || self.incoming(index).iter().any(|arc| self.is_marked[arc.other as usize])
            {
                self.is_marked[index] = true;
                self.shifted.push(task);
            }
        }
        let is_acyclic = !self.is_marked[from];
        if is_acyclic {
            let mut kept = window.start;
            for at in window.clone() {
                self.order[kept] = self.order[at];
                kept += usize::from(!self.is_marked[self.order[at] as usize]);
            }
            self.order[kept..window.end].copy_from_slice(&self.shifted);
            window.for_each(|rank| self.nodes[self.order[rank] as usize].rank = rank as u32);
        }
        self.shifted.iter().for_each(|&task| self.is_marked[task as usize] = false);
        is_acyclic
    }

    /// Recomputes the heads from the first of some ranks on, and the tails up to the last.
    fn update(&mut self, ranks: Range<usize>) {
        let (nodes, arcs) = (&mut self.nodes[..], &self.arcs[..]);
        for &task in &self.order[ranks.start..] {
            let node = &nodes[task as usize];
            let incoming = arcs[node.arcs[0] as usize..node.arcs[1] as usize].iter();
            let ready =
                incoming.fold(node.release, |time, arc| time.max(nodes[arc.other as usize].head + arc.lag));
            let previous = &nodes[node.previous as usize];
            let head = ready.max(previous.head + previous.gap);
            (nodes[task as usize].ready, nodes[task as usize].head) = (ready, head);
        }
        for &task in self.order[..ranks.end].iter().rev() {
            let node = &nodes[task as usize];
            let outgoing = arcs[node.arcs[1] as usize..node.arcs[2] as usize].iter();
            let least = if task as usize == self.sink { 0 } else { -NEVER };
            let rest = outgoing.fold(least, |time, arc| time.max(nodes[arc.other as usize].tail + arc.lag));
            let tail = rest.max(node.gap + nodes[node.next as usize].tail);
            (nodes[task as usize].rest, nodes[task as usize].tail) = (rest, tail);
        }
        let share = (self.order.len() - ranks.start + ranks.end) as u64;
        self.steps += share + share * (self.arcs.len() / 4) as u64 / self.order.len() as u64;
    }
}
