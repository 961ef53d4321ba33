//! What has changed since an algorithm last looked.
//!
//! Changes go into logs whose lengths are trailed, and each reader has a trailed place in them. So
//! a reader that was skipped or interrupted misses nothing, and a backtrack leaves nothing to clean up.

use super::{Context, Setup};
use crate::kernel::{Cell, Store};

/// The variables that lost values, or the relations that lost tuples, on the way to this node.
pub struct Log {
    entries: Vec<u32>,
    len: Cell,
    /// By item: the length of the log after its last entry.
    latest: Cell,
}

impl Log {
    /// At first, all `count` items have changed.
    pub fn new(store: &mut Store, count: usize) -> Self {
        let (len, latest) = (store.new_cell(count as i64), store.new_cells(1..=count as i64));
        Self { entries: (0..count as u32).collect(), len, latest }
    }

    #[inline]
    pub fn len(&self, store: &Store) -> i64 {
        store.cell(self.len)
    }

    #[inline]
    pub fn push(&mut self, store: &mut Store, item: usize) {
        let len = self.len(store);
        self.entries.truncate(len as usize);
        self.entries.push(item as u32);
        store.set_cell(self.len, len + 1);
        store.set_cell(self.latest.nth(item), len + 1);
    }

    /// Moves `place` past the next entry that no later one repeats, and returns its item.
    #[inline]
    pub fn read(&self, store: &mut Store, place: Cell) -> Option<usize> {
        let (from, len) = (store.cell(place), self.len(store));
        if from == len {
            return None;
        }
        let item = |at: i64| self.entries[at as usize] as usize;
        let at = (from..len).find(|&at| store.cell(self.latest.nth(item(at))) == at + 1)?;
        store.set_cell(place, at + 1);
        Some(item(at))
    }
}

/// One reader's view of a log. It yields each item of its part once at first, and again whenever the
/// item has changed since, whoever changed it.
pub struct Agenda {
    of_variables: bool,
    /// Ascending.
    items: Box<[usize]>,
    is_whole: bool,
    place: Cell,
}

impl Agenda {
    /// The relations of the part that lose live tuples.
    pub fn of_relations(setup: &mut Setup) -> Self {
        let is_whole = setup.part.len() == setup.network.relations.len();
        Self { of_variables: false, items: setup.part.into(), is_whole, place: setup.store.new_cell(0) }
    }

    /// The variables of the part that lose values.
    pub fn of_variables(setup: &mut Setup) -> Self {
        let items: Box<[usize]> = setup.network.variables_of(setup.part).into();
        let is_whole = items.len() == setup.network.variables.len();
        Self { of_variables: true, items, is_whole, place: setup.store.new_cell(0) }
    }

    /// The next item, by its index in the network.
    #[inline]
    pub fn next(&self, cx: &mut Context) -> Option<usize> {
        loop {
            cx.spend(1);
            let log = if self.of_variables { &cx.shared.variable_log } else { &cx.shared.relation_log };
            let item = log.read(cx.store, self.place)?;
            if self.is_whole || self.items.binary_search(&item).is_ok() {
                return Some(item);
            }
        }
    }

    /// Where the reader stands.
    pub fn mark(&self, cx: &Context) -> i64 {
        cx.store.cell(self.place)
    }

    /// Puts back what was taken since a mark of the same run: for a run that stops with work in hand.
    pub fn rewind(&self, cx: &mut Context, mark: i64) {
        cx.store.set_cell(self.place, mark);
    }
}

/// Items below a fixed number, first in, first out, none twice. It is not trailed: clear it when a run
/// starts.
pub struct Queue {
    items: std::collections::VecDeque<usize>,
    is_queued: Box<[bool]>,
}

impl Queue {
    pub fn new(count: usize) -> Self {
        Self { items: Default::default(), is_queued: vec![false; count].into() }
    }

    #[inline]
    pub fn push(&mut self, item: usize) {
        if !std::mem::replace(&mut self.is_queued[item], true) {
            self.items.push_back(item);
        }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<usize> {
        self.items.pop_front().inspect(|&item| self.is_queued[item] = false)
    }

    pub fn clear(&mut self) {
        while self.pop().is_some() {}
    }
}
