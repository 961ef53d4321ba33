//! `all_different` on domains (Régin 1994), with each domain a few words of bits.
//!
//! A matching is kept between runs and repaired. A value stays in a domain if it lies in the same strongly
//! connected component as the variable's mate. Fixed variables are left to [`DifferentValues`](super::values::DifferentValues),
//! which must be posted too.

use crate::constraints::graph::{Bits, Components, Frame, ValueGraph};
use crate::kernel::{Cell, Conflict, Cost, Explanation, Propagator, Status, Store, Subscriptions, Update};
use crate::views::IntVar;

pub struct DifferentDomains<const W: usize> {
    graph: ValueGraph<W>,
    /// The first `open` variables were not fixed at the last run.
    order: Box<[u32]>,
    open: Cell,
    /// The values that may repeat. A variable that has one needs no mate.
    except: Bits<W>,
    mates: Box<[u32]>,
    /// By value, as are the next two: the variable that it is matched to.
    owners: Box<[u32]>,
    /// The variable from which the search for an augmenting path came to it.
    reached_from: Box<[u32]>,
    /// The reason why only its Hall set can take it.
    tokens: Box<[u32]>,
    unmatched: Vec<u32>,
    components: Components<W>,
    status: Status,
}

impl<const W: usize> DifferentDomains<W> {
    pub fn new(store: &mut Store, vars: &[IntVar], frame: Frame, except: &[(i64, i64)]) -> Self {
        let by_value = || vec![0; 64 * W].into_boxed_slice();
        let is_excepted = |value: i64| except.iter().any(|range| (range.0..=range.1).contains(&value));
        Self {
            except: (0..frame.len()).filter(|&bit| is_excepted(frame.value(bit))).collect(),
            graph: ValueGraph::new(store, vars, frame),
            order: (0..vars.len() as u32).collect(),
            open: store.new_cell(vars.len() as i64),
            mates: vec![0; vars.len()].into(),
            owners: by_value(),
            reached_from: by_value(),
            tokens: by_value(),
            unmatched: Vec::with_capacity(vars.len()),
            components: Components::default(),
            status: if super::are_independent(store, vars) { Status::Fixpoint } else { Status::Unsure },
        }
    }

    fn owners_of(&self, values: Bits<W>) -> Bits<W> {
        values.map(|value| self.owners[value] as usize).collect()
    }

    /// Finds a mate for `start` along a shortest augmenting path.
    fn augment(&mut self, store: &mut Store, start: usize, matched: &mut Bits<W>) -> Update {
        let (mut seen, mut frontier, mut layer, mut i) = (Bits::EMPTY, Bits::EMPTY, Bits::EMPTY, start);
        let mut value = loop {
            let new = self.graph.domains[i] - seen;
            if let Some(free) = (new - *matched).first() {
                break free;
            }
            new.for_each(|value| self.reached_from[value] = i as u32);
            seen |= new;
            frontier |= new;
            if layer.is_empty() {
                layer = std::mem::replace(&mut frontier, Bits::EMPTY);
            }
            let Some(value) = layer.next() else {
                store.because(|why| self.graph.confine(why, self.owners_of(seen) | Bits::of(start), seen));
                return store.fail();
            };
            i = self.owners[value] as usize;
        };
        matched.insert(value);
        loop {
            self.owners[value] = i as u32;
            value = std::mem::replace(&mut self.mates[i], value as u32) as usize;
            if i == start {
                return Ok(());
            }
            i = self.reached_from[value] as usize;
        }
    }

    /// Removes values that belong to Hall sets.
    #[inline]
    fn prune(&self, store: &mut Store, i: usize, values: Bits<W>) -> Update {
        for value in values {
            store.because_of(self.tokens[value]);
            self.graph.remove(store, i, value)?;
        }
        Ok(())
    }
}

impl<const W: usize> Propagator for DifferentDomains<W> {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.graph.subscribe(on);
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let (mut open, mut at) = (store.cell(self.open) as usize, 0);
        let (mut matched, mut values) = (Bits::EMPTY, Bits::EMPTY);
        self.unmatched.clear();
        while at < open {
            let i = self.order[at] as usize;
            if self.graph.vars[i].is_fixed(store) {
                open -= 1;
                self.order.swap(at, open);
                continue;
            }
            at += 1;
            let (domain, mate) = (self.graph.read(store, i), self.mates[i] as usize);
            if domain.meets(self.except) {
                continue;
            }
            values |= domain;
            if (domain - matched).contains(mate) {
                matched.insert(mate);
                self.owners[mate] = i as u32;
            } else {
                self.unmatched.push(i as u32);
            }
        }
        store.set_cell(self.open, open as i64);
        // A Hall set that prunes has two open variables, and a third outside.
        if open < 3 {
            return Ok(Status::Subsumed);
        }
        while let Some(i) = self.unmatched.pop() {
            self.augment(store, i as usize, &mut matched)?;
        }

        // The free values lead everywhere, so whatever leads to one joins their component, which ends last.
        let mut tight = Bits::EMPTY;
        self.components.start(matched, values - matched, matched);
        while let Some((members, successors)) =
            self.components.next(|value| self.graph.domains[self.owners[value] as usize])
        {
            if self.components.is_finished() {
                break;
            }
            if successors.meets(tight) {
                for i in members.map(|value| self.owners[value] as usize) {
                    self.prune(store, i, self.graph.domains[i] & tight)?;
                    self.graph.domains[i] = self.graph.domains[i] - tight;
                }
            }
            if members == matched && members.len() == open {
                return Ok(self.status);
            }
            if store.is_explaining() {
                let token = self.graph.record(store, self.owners_of(members), members);
                members.for_each(|value| self.tokens[value] = token);
            }
            tight |= members;
        }
        if !tight.is_empty() {
            for i in self.order[..open].iter().map(|&i| i as usize) {
                let domain = self.graph.domains[i];
                if !(domain - tight).is_empty() {
                    self.prune(store, i, domain & tight)?;
                }
            }
        }
        Ok(self.status)
    }

    fn explain(&self, why: &mut Explanation, token: u32) {
        self.graph.recall(why, token);
    }

    fn cost(&self) -> Cost {
        Cost::Sorting
    }
}
