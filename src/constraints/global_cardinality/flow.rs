//! `global_cardinality` on the domains of its variables, given the bounds of its counts (Régin 1996).
//!
//! Each variable is assigned a value, so that every value's load is within its bounds. The residual graph
//! has a node for each value, with an arc wherever one of its variables could move, and a sink that leads
//! to the values that can lose a variable and from those that can gain one. A variable can move only within
//! a strongly connected component. The counts are left to a `Tally` each.

use crate::constraints::graph::{Bits, Components, Frame, ValueGraph};
use crate::kernel::{Conflict, Cost, Explanation, Propagator, Status, Store, Subscriptions};
use crate::views::{Bounds, IntVar, Side, View};

#[derive(Clone)]
struct Value<const W: usize> {
    limits: Bounds,
    load: i64,
    vars: Bits<W>,
    successors: Bits<W>,
    /// The variable that would move here, in the search for a path.
    mover: u32,
}

pub struct CardinalityFlow<const W: usize> {
    graph: ValueGraph<W>,
    /// The values that some variable has, and the bit after the frame.
    all: Bits<W>,
    sink: usize,
    counts: Box<[(usize, IntVar)]>,
    values: Box<[Value<W>]>,
    /// By variable, and kept between runs.
    assigned: Box<[u32]>,
    components: Components<W>,
}

impl<const W: usize> CardinalityFlow<W> {
    /// `counts` has no value twice, and the rows have a bit to spare.
    pub fn new(store: &mut Store, vars: &[IntVar], frame: Frame, counts: &[(i64, IntVar)]) -> Self {
        let (sink, counts) =
            (frame.len(), counts.iter().filter_map(|&(value, n)| Some((frame.bit(value)?, n))));
        let counts: Vec<(usize, IntVar)> = counts.collect();
        let graph = ValueGraph::new(store, vars, frame);
        let all = graph.domains.iter().fold(Bits::EMPTY, |all, &domain| all | domain);
        let limits = Bounds::new(0, i64::MAX);
        Self {
            counts: counts.into_iter().filter(|count| all.contains(count.0)).collect(),
            values: vec![
                Value { limits, load: 0, vars: Bits::EMPTY, successors: Bits::EMPTY, mover: 0 };
                sink + 1
            ]
            .into(),
            assigned: vec![0; vars.len()].into(),
            components: Components::default(),
            graph,
            all,
            sink,
        }
    }

    fn assign(&mut self, i: usize, value: usize) {
        self.assigned[i] = value as u32;
        self.values[value].vars.insert(i);
        self.values[value].load += 1;
    }

    fn vars_at(&self, values: Bits<W>) -> Bits<W> {
        values.fold(Bits::EMPTY, |vars, value| vars | self.values[value].vars)
    }

    /// Moves variables along a path from one of `sources` to a value that `wants` one. Returns that source,
    /// or else all the values that they reach.
    fn shift(&mut self, sources: Bits<W>, wants: impl Fn(&Value<W>) -> bool) -> Result<usize, Bits<W>> {
        let (mut seen, mut frontier) = (sources, sources);
        let mut value = loop {
            if let Some(target) = frontier.into_iter().find(|&value| wants(&self.values[value])) {
                break target;
            }
            for i in self.vars_at(std::mem::replace(&mut frontier, Bits::EMPTY)) {
                let new = self.graph.domains[i] - seen;
                new.for_each(|value| self.values[value].mover = i as u32);
                seen |= new;
                frontier |= new;
            }
            if frontier.is_empty() {
                return Err(seen);
            }
        };
        while !sources.contains(value) {
            let i = self.values[value].mover as usize;
            let from = self.assigned[i] as usize;
            self.values[from].vars = self.values[from].vars - Bits::of(i);
            self.values[from].load -= 1;
            self.assign(i, value);
            value = from;
        }
        Ok(value)
    }

    /// Brings every load within its limits, or returns variables that are trapped in a set of nodes.
    fn repair(&mut self, store: &Store) -> Result<(), (Bits<W>, Bits<W>)> {
        for value in self.all {
            let value = &mut self.values[value];
            (value.load, value.vars, value.successors) = (0, Bits::EMPTY, Bits::EMPTY);
        }
        self.counts.iter().for_each(|&(value, count)| self.values[value].limits = count.bounds(store));
        let (has_room, mut unassigned) = (|value: &Value<W>| value.load < value.limits.max, Bits::<W>::EMPTY);
        for i in 0..self.assigned.len() {
            let value = self.assigned[i] as usize;
            if self.graph.read(store, i).contains(value) && has_room(&self.values[value]) {
                self.assign(i, value);
            } else {
                unassigned.insert(i);
            }
        }
        for i in unassigned {
            let value = self.shift(self.graph.domains[i], has_room);
            let value = value.map_err(|full| (self.vars_at(full) | Bits::of(i), full))?;
            self.assign(i, value);
        }
        let is_short = |value: &Value<W>| value.load < value.limits.min;
        for value in self.all {
            while is_short(&self.values[value]) {
                let shifted = self.shift(self.spare(), is_short);
                shifted.map_err(|reached| (self.vars_at(reached), reached | Bits::of(self.sink)))?;
            }
        }
        Ok(())
    }

    /// The values that can lose a variable.
    fn spare(&self) -> Bits<W> {
        self.all.filter(|&value| self.values[value].load > self.values[value].limits.min).collect()
    }

    fn because_trapped(&mut self, store: &mut Store, vars: Bits<W>, nodes: Bits<W>) {
        if store.is_explaining() {
            let token = self.graph.record(store, vars, nodes);
            store.because_of(token);
        }
    }
}

impl<const W: usize> Propagator for CardinalityFlow<W> {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.graph.subscribe(on);
        self.counts.iter().for_each(|(_, count)| count.watch(on, Side::Both));
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        if let Err((vars, nodes)) = self.repair(store) {
            self.because_trapped(store, vars, nodes);
            return store.fail();
        }
        for (&value, &domain) in self.assigned.iter().zip(&self.graph.domains) {
            self.values[value as usize].successors |= domain;
        }
        for value in self.all {
            if self.values[value].load < self.values[value].limits.max {
                self.values[value].successors.insert(self.sink);
            }
        }
        self.values[self.sink].successors = self.spare();
        let nodes = self.all | Bits::of(self.sink);
        self.components.start(nodes, Bits::EMPTY, nodes);
        while let Some((members, _)) = self.components.next(|node| self.values[node].successors) {
            let outside = self.vars_at(self.all - members);
            let outside: Bits<W> = outside.filter(|&i| self.graph.domains[i].meets(members)).collect();
            if outside.is_empty() {
                continue;
            }
            if store.is_explaining() {
                let closed = members.closure(Bits::EMPTY, |node| self.values[node].successors);
                self.because_trapped(store, self.vars_at(closed), closed);
            }
            for i in outside {
                (self.graph.domains[i] & members).try_for_each(|value| self.graph.remove(store, i, value))?;
            }
        }
        Ok(Status::Unsure)
    }

    /// The trapped variables fill their values or, if the sink is among those, the other values need all
    /// the other variables.
    fn explain(&self, why: &mut Explanation, token: u32) {
        let nodes = self.graph.recall(why, token);
        for &(value, count) in &self.counts {
            match (nodes.contains(self.sink), nodes.contains(value)) {
                (false, true) => why.push(count.at_most(count.max(why))),
                (true, false) => why.push(count.at_least(count.min(why))),
                _ => {}
            }
        }
    }

    fn cost(&self) -> Cost {
        Cost::Quadratic
    }
}
