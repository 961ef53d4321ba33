//! `f[i] = j ↔ g[j] = i`, on domains. Each variable's domain is compared with a trailed copy, so only
//! the values that it has lost since are passed on.

use crate::kernel::{Cell, Conflict, Cost, Propagator, Status, Store, Subscriptions, Update};
use crate::views::IntVar;

pub struct InversePropagator {
    /// `f` and then `g`, of equal length, with their values counted from 0 and within the other.
    vars: Box<[IntVar]>,
    /// `words` words for each variable: the values whose loss has not been passed on.
    known: Cell,
    words: usize,
    /// Variables to look at. One that has not changed does no harm.
    changed: Vec<u32>,
    is_listed: Box<[bool]>,
}

impl InversePropagator {
    pub fn new(store: &mut Store, f: &[IntVar], g: &[IntVar]) -> Self {
        let (n, words) = (f.len(), f.len().div_ceil(64));
        let all = (0..words).map(|word| (u64::MAX >> (64 * (word + 1)).saturating_sub(n)) as i64);
        Self {
            vars: [f, g].concat().into(),
            known: store.new_cells((0..2 * n).flat_map(|_| all.clone())),
            words,
            changed: (0..2 * n as u32).collect(),
            is_listed: vec![true; 2 * n].into(),
        }
    }

    fn pass_on(&self, store: &mut Store, at: usize) -> Update {
        let (x, (f, g)) = (self.vars[at], self.vars.split_at(self.vars.len() / 2));
        let (i, others) = if at < f.len() { (at as i64, g) } else { ((at - f.len()) as i64, f) };
        if let Some(j) = x.value(store) {
            store.because(|why| why.push(x.equals(j)));
            others[j as usize].fix(store, i)?;
        }
        for word in 0..self.words {
            let (cell, from) = (self.known.nth(at * self.words + word), 64 * word as i64);
            let present = x.window(store, from);
            let mut lost = store.cell(cell) as u64 & !present;
            if lost != 0 {
                store.set_cell(cell, present as i64);
            }
            while lost != 0 {
                let j = from + i64::from(lost.trailing_zeros());
                lost &= lost - 1;
                if others[j as usize].contains(store, i) {
                    store.because(|why| why.push(x.differs(j)));
                    others[j as usize].remove(store, i)?;
                }
            }
        }
        Ok(())
    }
}

impl Propagator for InversePropagator {
    fn subscribe(&self, on: &mut Subscriptions) {
        for (at, x) in (0..).zip(&self.vars) {
            on.tagged(at, |on| on.domain(x.var()));
        }
    }

    fn notify(&mut self, _: &mut Store, at: u32) -> bool {
        if !std::mem::replace(&mut self.is_listed[at as usize], true) {
            self.changed.push(at);
        }
        true
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        while let Some(at) = self.changed.pop() {
            self.is_listed[at as usize] = false;
            self.pass_on(store, at as usize)?;
        }
        Ok(Status::Unsure)
    }

    fn cancel(&mut self) {
        self.changed.drain(..).for_each(|at| self.is_listed[at as usize] = false);
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }
}
