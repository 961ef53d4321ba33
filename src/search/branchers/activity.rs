//! Atoms ordered by their part in recent conflicts (after Moskewicz et al. 2001).
//!
//! Each bound and each value of a narrow variable has an activity of its own. In a wide variable,
//! neighbouring values share one, which stands for the last of their atoms to be met.

use crate::kernel::{Atom, Claim, State, Store};

/// A variable has at most this many activities for bounds, and as many for values.
const SLOTS: u64 = 128;
const DECAY: f64 = 0.95;
const ABSENT: u32 = u32::MAX;

/// Value `v` has the slots `first + 2 · ((v - min) >> shift)` for its bound and the next for itself.
#[derive(Clone, Copy)]
struct Layout {
    min: i64,
    first: u32,
    shift: u32,
}

const UNSEEN: Layout = Layout { min: 0, first: ABSENT, shift: 0 };

#[derive(Clone, Copy)]
struct Slot {
    /// `x ≥ v` or `x = v`.
    atom: Atom,
    activity: f64,
    /// Its index in the heap.
    place: u32,
}

pub struct Activity {
    /// By variable.
    layouts: Vec<Layout>,
    slots: Vec<Slot>,
    /// A binary max-heap, with each activity beside its slot.
    heap: Vec<(f64, u32)>,
    /// By level: slots taken from the heap because their atoms were decided there.
    parked: Vec<Vec<u32>>,
    increment: f64,
}

impl Activity {
    pub fn new(var_count: usize) -> Self {
        let layouts = vec![UNSEEN; var_count];
        Self { layouts, slots: Vec::new(), heap: Vec::new(), parked: Vec::new(), increment: 1.0 }
    }

    pub fn grow(&mut self, var_count: usize) {
        self.layouts.resize(var_count, UNSEEN);
    }

    /// The atom is not decided at the root.
    #[inline]
    pub fn bump(&mut self, store: &Store, atom: Atom) {
        let (atom, value, kind) = match store.normalize(atom).claim() {
            Claim::AtLeast(x, min) if x.is_negated() => (!x.at_least(min), -min, 0),
            Claim::AtLeast(x, min) => (x.at_least(min), min - 1, 0),
            Claim::Equals(x, value) | Claim::Differs(x, value) => (x.signed().equals(value), value, 1),
        };
        let mut layout = self.layouts[atom.var().index()];
        if layout.first == ABSENT {
            layout = self.lay_out(store, atom);
        }
        let id = layout.first + 2 * (value.abs_diff(layout.min) >> layout.shift) as u32 + kind;
        let slot = &mut self.slots[id as usize];
        slot.activity += self.increment;
        let changed = std::mem::replace(&mut slot.atom, atom) != atom;
        if slot.place != ABSENT {
            let (place, entry) = (slot.place as usize, (slot.activity, id));
            self.sift_up(place, entry);
        } else if changed {
            self.insert(id);
        }
    }

    /// Ranks an atom by a number from 0 to 1, below any that takes part in a conflict.
    pub fn suggest(&mut self, store: &Store, atom: Atom, rank: f64) {
        let increment = self.increment;
        self.increment *= 1e-6 * rank;
        self.bump(store, atom);
        self.increment = increment;
    }

    #[cold]
    fn lay_out(&mut self, store: &Store, atom: Atom) -> Layout {
        let x = atom.var().signed();
        let (min, last) = (store.root_min(x), store.root_max(x).abs_diff(store.root_min(x)) - 1);
        let layout =
            Layout { min, first: self.slots.len() as u32, shift: u64::BITS - (last / SLOTS).leading_zeros() };
        let count = if last == 0 { 1 } else { 2 * ((last >> layout.shift) as usize + 1) };
        self.slots.resize(self.slots.len() + count, Slot { atom: Atom::TRUE, activity: 0.0, place: ABSENT });
        self.layouts[atom.var().index()] = layout;
        layout
    }

    /// Makes later conflicts count for more.
    pub fn decay(&mut self) {
        self.increment /= DECAY;
        if self.increment > 1e250 {
            self.increment *= 1e-250;
            self.slots.iter_mut().for_each(|slot| slot.activity *= 1e-250);
            self.heap.iter_mut().for_each(|entry| entry.0 *= 1e-250);
        }
    }

    /// The most active atom that is undecided.
    pub fn top(&mut self, store: &Store) -> Option<Atom> {
        loop {
            let id = self.heap.first()?.1;
            let atom = self.slots[id as usize].atom;
            let Some(truth) = store.truth(atom) else { return Some(atom) };
            let level = store.level_of(atom.is(truth)) as usize;
            if self.parked.len() <= level {
                self.parked.resize_with(level + 1, Vec::new);
            }
            self.parked[level].push(id);
            self.pop();
        }
    }

    /// Called before the store goes back to `level`.
    pub fn backtrack(&mut self, store: &Store, level: u32) {
        for undone in level as usize + 1..self.parked.len().min(store.level() as usize + 1) {
            while let Some(id) = self.parked[undone].pop() {
                if self.slots[id as usize].place == ABSENT {
                    self.insert(id);
                }
            }
        }
    }

    fn insert(&mut self, id: u32) {
        let entry = (self.slots[id as usize].activity, id);
        self.heap.push(entry);
        self.sift_up(self.heap.len() - 1, entry);
    }

    fn pop(&mut self) {
        let (_, top) = self.heap.swap_remove(0);
        self.slots[top as usize].place = ABSENT;
        let Some(&entry) = self.heap.first() else { return };
        let mut place = 0;
        while let Some(&left) = self.heap.get(2 * place + 1) {
            let child = 2 * place
                + 1
                + usize::from(self.heap.get(2 * place + 2).is_some_and(|right| right.0 > left.0));
            if self.heap[child].0 <= entry.0 {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, entry);
    }

    #[inline]
    fn sift_up(&mut self, mut place: usize, entry: (f64, u32)) {
        while place > 0 && self.heap[(place - 1) / 2].0 < entry.0 {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, entry);
    }

    #[inline]
    fn put(&mut self, place: usize, entry: (f64, u32)) {
        self.heap[place] = entry;
        self.slots[entry.1 as usize].place = place as u32;
    }
}
