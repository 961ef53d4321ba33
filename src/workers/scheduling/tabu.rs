//! Tabu search for the makespan of a shop (Nowicki and Smutnicki 1996).
//!
//! Only a change on a longest path can shorten the schedule. A *block* is a stretch of such a path on one machine.
//!
//! | Move | Is tabu if |
//! |---|---|
//! | A task of a block goes to its front or its back, or the first or the last goes inside (Zhang et al. 2007) | It puts two tasks back in an order that they lately had |
//! | With set-up times, two neighbours in a block swap | The same |
//! | A task of the path takes another mode, at the best position on that machine (Mastrolilli and Gambardella 2000) | It lately left that mode |
//!
//! A move is judged by the longest path through what it moves, from the heads and tails as they are (Balas and Vazacopoulos
//! 1998). Making one takes time linear in the size of the shop.

use std::ops::RangeInclusive;

use fastrand::Rng;

use super::graph::Graph;
use super::serial::Plan;
use crate::analysis::schedule::NEVER;

/// A task passes at most this many others on its machine in one move.
const FARTHEST: usize = 48;
/// For how many moves an order of two tasks stays tabu, and a mode.
const ORDER_TENURE: RangeInclusive<u64> = 8..=20;
const MODE_TENURE: RangeInclusive<u64> = 4..=14;
/// The tabu list is a hash table in which a collision only makes a move wait.
const SLOT_BITS: u32 = 15;
/// The steps of the graph in a unit of work.
const STEPS_PER_WORK: u64 = 4;

#[derive(Clone, Copy, Default)]
struct Move {
    task: usize,
    mode: usize,
    position: usize,
}

/// The best of some moves, with ties broken at random.
struct Pick {
    chosen: Option<Move>,
    score: (i64, i64),
    ties: u32,
}

impl Pick {
    const NONE: Self = Self { chosen: None, score: (i64::MAX, 0), ties: 0 };

    fn offer(&mut self, it: Move, score: (i64, i64), rng: &mut Rng) {
        if score <= self.score {
            self.ties = if score < self.score { 1 } else { self.ties + 1 };
            self.score = score;
            self.chosen = if rng.u32(..self.ties) == 0 { Some(it) } else { self.chosen };
        }
    }
}

pub struct Tabu<'a> {
    graph: Graph<'a>,
    rng: Rng,
    /// By slot: the move from which what it stands for is allowed again.
    expiries: Vec<u64>,
    pub moves: u64,
    /// The best since it was last started: its makespan, the move that reached it, and its modes and heads.
    pub makespan: i64,
    improved_at: u64,
    best: Plan,
    /// A longest path, from its end.
    path: Vec<usize>,
    allowed: Pick,
    forbidden: Pick,
}

impl<'a> Tabu<'a> {
    pub fn new(graph: Graph<'a>, rng: Rng) -> Self {
        Self {
            graph,
            rng,
            expiries: vec![0; 1 << SLOT_BITS],
            moves: 0,
            makespan: NEVER,
            improved_at: 0,
            best: Plan::wanted(Vec::new(), Vec::new()),
            path: Vec::new(),
            allowed: Pick::NONE,
            forbidden: Pick::NONE,
        }
    }

    pub fn work(&self) -> u64 {
        self.graph.steps / STEPS_PER_WORK
    }

    pub fn sink(&self) -> usize {
        self.graph.sink
    }

    pub fn start(&mut self, plan: &Plan) {
        self.graph.load(plan);
        self.remember();
    }

    /// The best since the start, to be generated: the graph knows no deadline, and only the set-up times of neighbours.
    pub fn best(&self) -> Plan {
        self.best.clone()
    }

    fn remember(&mut self) {
        let count = self.graph.nobody();
        (self.makespan, self.improved_at) = (self.graph.makespan(), self.moves);
        self.best.modes.clear();
        self.best.modes.extend(self.graph.operations[..count].iter().map(|it| it.mode));
        self.best.starts.clear();
        self.best.starts.extend(self.graph.nodes[..count].iter().map(|node| node.head));
        self.graph.steps += count as u64;
    }

    /// Makes one move. False if there is none, or the last `patience` have brought no improvement.
    pub fn step(&mut self, patience: u64) -> bool {
        self.moves += 1;
        (self.allowed, self.forbidden) = (Pick::NONE, Pick::NONE);
        self.find_path();
        let path = std::mem::take(&mut self.path);
        let mut rest = &path[..];
        while !rest.is_empty() {
            let is_linked = |pair: &[usize]| self.graph.nodes[pair[0]].previous as usize == pair[1];
            let size = 1 + rest.windows(2).take_while(|pair| is_linked(pair)).count();
            if let Some(machine) = self.graph.operations[rest[0]].machine.filter(|_| size > 1) {
                let last = self.graph.position(machine, rest[0]);
                self.offer_block(machine, last + 1 - size, last);
            }
            rest = &rest[size..];
        }
        path.iter().for_each(|&task| self.offer_modes(task));
        self.path = path;
        let Some(chosen) = self.allowed.chosen.or(self.forbidden.chosen) else { return false };
        self.make(chosen);
        if self.graph.makespan() < self.makespan {
            self.remember();
        }
        self.moves - self.improved_at < patience
    }

    /// Where longest paths part, it takes one at random.
    fn find_path(&mut self) {
        let graph = &mut self.graph;
        self.path.clear();
        let mut next = Some(graph.sink);
        while let Some(task) = next.take() {
            self.path.push(task);
            let (node, mut count) = (&graph.nodes[task], 0);
            let previous = node.previous as usize;
            let on_machine = (previous, graph.gap(&graph.operations[previous], &graph.operations[task]));
            for (other, lag) in
                graph.incoming(task).iter().map(|arc| (arc.other as usize, arc.lag)).chain([on_machine])
            {
                if graph.nodes[other].head + lag == node.head {
                    count += 1;
                    next = if self.rng.u32(..count) == 0 { Some(other) } else { next };
                }
            }
            graph.steps += 8 + graph.incoming(task).len() as u64 / 2;
        }
    }

    /// The block is at the positions from `first` to `last`.
    fn offer_block(&mut self, machine: usize, first: usize, last: usize) {
        for inner in first + 1..=last.min(first + FARTHEST) {
            self.offer_shift(machine, inner, first);
            if inner > first + 1 {
                self.offer_shift(machine, first, inner);
            }
        }
        for inner in (first + 1).max(last.saturating_sub(FARTHEST))..last {
            self.offer_shift(machine, inner, last);
            if inner + 1 < last {
                self.offer_shift(machine, last, inner);
            }
        }
        if !self.graph.schedule.resources[machine].setups.is_empty() {
            (first + 1..last - 1).for_each(|inner| self.offer_shift(machine, inner, inner + 1));
        }
    }

    /// Offers to move the task at one position of a machine to another.
    fn offer_shift(&mut self, machine: usize, from: usize, to: usize) {
        let (graph, sequence) = (&self.graph, &self.graph.sequences[machine]);
        let (task, target) = (sequence[from] as usize, sequence[to] as usize);
        let may_close_cycle = if from < to {
            graph.outgoing(task).iter().any(|arc| graph.may_reach(arc.other as usize, target))
        } else {
            graph.incoming(task).iter().any(|arc| graph.may_reach(target, arc.other as usize))
        };
        if may_close_cycle {
            self.graph.steps += 4;
            return;
        }
        let passed = if from < to { &sequence[from + 1..=to] } else { &sequence[to..from] };
        let mut previous = graph.neighbours(machine, from.min(to))[0];
        let (mut head, mut longest) = (graph.nodes[previous].head, -NEVER);
        let mut visit = |next: usize| {
            let node = &graph.nodes[next];
            head = node.ready.max(head + graph.gap(&graph.operations[previous], &graph.operations[next]));
            (previous, longest) = (next, longest.max(head + node.rest));
        };
        if to < from {
            visit(task);
        }
        passed.iter().for_each(|&other| visit(other as usize));
        if from < to {
            visit(task);
        }
        let next = graph.neighbours(machine, from.max(to) + 1)[1];
        let gap = graph.gap(&graph.operations[previous], &graph.operations[next]);
        let longest = longest.max(head + gap + graph.nodes[next].tail);
        let is_tabu = longest <= self.allowed.score.0
            && passed.iter().any(|&other| {
                self.is_tabu(if from < to {
                    order_slot(other as usize, task)
                } else {
                    order_slot(task, other as usize)
                })
            });
        let it = Move { task, mode: graph.operations[task].mode, position: to };
        self.graph.steps += 10 + 2 * passed.len() as u64;
        self.offer(it, longest, 0, is_tabu);
    }

    /// Offers each other mode of a task, at its best position.
    fn offer_modes(&mut self, task: usize) {
        let (schedule, old) = (self.graph.schedule, self.graph.operations[task]);
        for mode in (0..schedule.tasks[task].modes.len()).filter(|&mode| mode != old.mode) {
            let graph = &self.graph;
            let (new, mut ready) = (graph.operation(task, mode), schedule.tasks[task].modes[mode].earliest);
            for arc in graph.incoming(task) {
                let lag = schedule.precedences[arc.precedence as usize]
                    .lag(graph.operations[arc.other as usize].mode, mode);
                ready = ready.max(graph.nodes[arc.other as usize].head + lag);
            }
            let mut rest = if task == graph.sink { 0 } else { -NEVER };
            for arc in graph.outgoing(task) {
                let lag = schedule.precedences[arc.precedence as usize]
                    .lag(mode, graph.operations[arc.other as usize].mode);
                rest = rest.max(graph.nodes[arc.other as usize].tail + lag);
            }
            let (mut best, mut steps) = (None, 14);
            match new.machine {
                None => best = Some((ready + rest, 0)),
                Some(machine) if new.machine == old.machine => {
                    let (node, position) = (&graph.nodes[task], graph.position(machine, task));
                    let (previous, next) = (node.previous as usize, node.next as usize);
                    let head =
                        ready.max(graph.nodes[previous].head + graph.gap(&graph.operations[previous], &new));
                    let tail = rest.max(graph.gap(&new, &graph.operations[next]) + graph.nodes[next].tail);
                    best = Some((head + tail, position));
                }
                Some(machine) => {
                    // It gains nothing by going before a task that ends before it is ready.
                    let sequence = &graph.sequences[machine];
                    let end = |other: usize| graph.nodes[other].head + graph.operations[other].length;
                    let first = sequence.partition_point(|&other| end(other as usize) <= ready);
                    for position in first..=sequence.len().min(first + FARTHEST) {
                        let [previous, next] = graph.neighbours(machine, position);
                        if graph
                            .outgoing(task)
                            .iter()
                            .any(|arc| graph.may_reach(arc.other as usize, previous))
                        {
                            break;
                        }
                        let head = ready
                            .max(graph.nodes[previous].head + graph.gap(&graph.operations[previous], &new));
                        let tail = graph.gap(&new, &graph.operations[next]) + graph.nodes[next].tail;
                        let longest = head + tail.max(rest);
                        best = best.filter(|&(least, _)| least <= longest).or(Some((longest, position)));
                        steps += 5;
                        if tail <= rest {
                            break;
                        }
                    }
                }
            }
            self.graph.steps += steps;
            if let Some((longest, position)) = best {
                let is_tabu = self.is_tabu(mode_slot(task, mode));
                self.offer(Move { task, mode, position }, longest, new.length - old.length, is_tabu);
            }
        }
    }

    /// Ties go to the move that makes its task least `longer`. If all moves are tabu, any one is made.
    fn offer(&mut self, it: Move, longest: i64, longer: i64, is_tabu: bool) {
        if !is_tabu || (longest < self.makespan && it.mode == self.graph.operations[it.task].mode) {
            self.allowed.offer(it, (longest, longer), &mut self.rng);
        } else {
            self.forbidden.offer(it, (0, 0), &mut self.rng);
        }
    }

    fn is_tabu(&self, slot: usize) -> bool {
        self.expiries[slot] > self.moves
    }

    fn make(&mut self, Move { task, mode, position }: Move) {
        let old = self.graph.operations[task];
        if let Some(machine) = old.machine.filter(|_| mode == old.mode) {
            let expiry = self.moves + self.rng.u64(ORDER_TENURE);
            let (from, sequence) = (self.graph.position(machine, task), &self.graph.sequences[machine]);
            for (at, &other) in
                sequence.iter().enumerate().take(from.max(position) + 1).skip(from.min(position))
            {
                let (a, b) = if at > from { (task, other as usize) } else { (other as usize, task) };
                self.expiries[order_slot(a, b)] = expiry;
            }
        } else {
            self.expiries[mode_slot(task, old.mode)] = self.moves + self.rng.u64(MODE_TENURE);
        }
        if !self.graph.relocate(task, mode, position) {
            // The estimate would be the same next time.
            let other = old
                .machine
                .filter(|_| mode == old.mode)
                .map(|it| self.graph.sequences[it][position] as usize);
            let slots = other.map_or([mode_slot(task, mode); 2], |other| {
                [order_slot(task, other), order_slot(other, task)]
            });
            slots.into_iter().for_each(|slot| self.expiries[slot] = self.moves + ORDER_TENURE.end());
        }
    }
}

/// Stands for one task coming before another.
fn order_slot(before: usize, after: usize) -> usize {
    let key = (before as u64) << 32 | after as u64;
    ((key ^ key >> 21).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - SLOT_BITS)) as usize
}

fn mode_slot(task: usize, mode: usize) -> usize {
    order_slot(task, u32::MAX as usize - mode)
}
