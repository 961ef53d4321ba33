//! Keeps the fixed arcs of `circuit` and `subcircuit` from closing a cycle too early (Caseau and Laburthe
//! 1997), with the explanations of Francis and Stuckey (2014).
//!
//! The fixed arcs form paths, whose ends and lengths are trailed. An `all_different` must be
//! posted too: it is what fails when two arcs enter one node.

use std::cell::RefCell;

use crate::kernel::{
    Cell, Conflict, Cost, Explanation, Propagator, State, Status, Store, Subscriptions, Update,
};
use crate::views::{IntVar, View};

/// In place of the end of a path, for a node that starts none any more.
const ENTERED: i64 = -1;

pub struct Subtours {
    /// Successors, counted from 0 and within the array.
    next: Box<[IntVar]>,
    /// A node may stay out of the circuit, as its own successor.
    optional: bool,
    /// The arcs from the first `open` nodes are in no path yet.
    order: Box<[u32]>,
    open: Cell,
    /// By the last node of a path.
    starts: Cell,
    /// By the first node of a path, as is its number of nodes.
    ends: Cell,
    lengths: Cell,
    on_cycle: RefCell<Box<[bool]>>,
}

impl Subtours {
    pub fn new(store: &mut Store, next: &[IntVar], optional: bool) -> Self {
        let n = next.len();
        Self {
            next: next.into(),
            optional,
            order: (0..n as u32).collect(),
            open: store.new_cell(n as i64),
            starts: store.new_cells(0..n as i64),
            ends: store.new_cells(0..n as i64),
            lengths: store.new_cells(vec![1; n]),
            on_cycle: RefCell::new(vec![false; n].into()),
        }
    }

    /// Marks and visits the nodes of the fixed cycle through `start`.
    fn walk(on_cycle: &mut [bool], start: usize, mut successor: impl FnMut(usize) -> i64) {
        on_cycle.fill(false);
        let mut node = start;
        while !std::mem::replace(&mut on_cycle[node], true) {
            node = successor(node) as usize;
        }
    }

    /// A cycle has closed, so every other node stays out.
    fn close(&self, store: &mut Store, start: usize) -> Update {
        let on_cycle = &mut *self.on_cycle.borrow_mut();
        Self::walk(on_cycle, start, |node| self.next[node].min(store));
        store.because_of(start as u32);
        let mut outside = (0..self.next.len()).filter(|&node| !on_cycle[node]);
        outside.try_for_each(|node| self.next[node].fix(store, node as i64))
    }

    /// Keeps the path from `start` open if it has fewer than `needed` nodes.
    fn prevent(&self, store: &mut Store, start: usize, needed: usize) -> Update {
        if store.cell(self.lengths.nth(start)) as usize >= needed {
            return Ok(());
        }
        store.because_of(start as u32);
        self.next[store.cell(self.ends.nth(start)) as usize].remove(store, start as i64)
    }
}

impl Propagator for Subtours {
    fn subscribe(&self, on: &mut Subscriptions) {
        for (node, x) in (0..).zip(&self.next) {
            on.fixed(x.var());
            on.atom(x.differs(node));
        }
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let mut open = store.cell(self.open) as usize;
        for at in (0..open).rev() {
            let from = self.order[at] as usize;
            let Some(to) = self.next[from].value(store).map(|to| to as usize) else { continue };
            open -= 1;
            self.order.swap(at, open);
            let (start, end) = (store.cell(self.starts.nth(from)) as usize, store.cell(self.ends.nth(to)));
            if to == from || end == ENTERED {
                continue;
            }
            if to == start {
                return self.close(store, start).map(|()| Status::Subsumed);
            }
            let length = store.cell(self.lengths.nth(start)) + store.cell(self.lengths.nth(to));
            store.set_cell(self.lengths.nth(start), length);
            store.set_cell(self.ends.nth(start), end);
            store.set_cell(self.ends.nth(to), ENTERED);
            store.set_cell(self.starts.nth(end as usize), start as i64);
            if !self.optional {
                self.prevent(store, start, self.next.len())?;
            }
        }
        store.set_cell(self.open, open as i64);
        if self.optional {
            let needed = (0..).zip(&self.next).filter(|&(node, x)| !x.contains(store, node)).count();
            for &end in &self.order[..open] {
                let start = store.cell(self.starts.nth(end as usize));
                if start != i64::from(end) {
                    self.prevent(store, start as usize, needed)?;
                }
            }
        }
        Ok(Status::Unsure)
    }

    /// A cycle runs through node `token`, and misses a node that cannot stay out.
    fn explain(&self, why: &mut Explanation, token: u32) {
        let on_cycle = &mut *self.on_cycle.borrow_mut();
        Self::walk(on_cycle, token as usize, |node| {
            let to = self.next[node].min(why);
            why.push(self.next[node].equals(to));
            to
        });
        let mut missed =
            (0..self.next.len()).filter(|&i| !on_cycle[i]).map(|i| self.next[i].differs(i as i64));
        if !why.given(|given| missed.clone().any(|atom| given.is_true(atom))) {
            let earliest = missed.by_ref().filter(|&atom| why.is_true(atom));
            let earliest = earliest.min_by_key(|&atom| why.store().level_of(atom));
            why.push(earliest.expect("the cycle misses a node"));
        }
    }

    fn cost(&self) -> Cost {
        if self.optional { Cost::Linear } else { Cost::Constant }
    }
}
