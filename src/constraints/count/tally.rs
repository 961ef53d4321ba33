//! `total = Σ weight · [atom]`: a count, or the load of a bin. It hears of its own atoms only, and keeps
//! the weights of the true and the false ones in cells, so most events cost an addition.

use crate::kernel::{
    Atom, Cell, Conflict, Cost, Explanation, Propagator, State, Status, Store, Subscriptions,
};
use crate::views::{IntVar, Side, View};

pub struct Tally {
    /// Heaviest first. The weights are positive, and sum to at most [`Tally::MOST_WEIGHT`].
    items: Box<[(Atom, i64)]>,
    weight: i64,
    /// By truth: the total, and the sum of all weights less the total, which the false atoms make up.
    totals: [IntVar; 2],
    /// The weights of the false and the true atoms, and the number of leading items known to be decided.
    cells: Cell,
}

impl Tally {
    pub const MOST_WEIGHT: i64 = 1 << 60;

    pub fn new(store: &mut Store, items: &[(Atom, i64)], total: IntVar) -> Self {
        let mut items: Box<[(Atom, i64)]> = items.into();
        items.sort_by_key(|item| -item.1);
        let decided =
            |truth| items.iter().filter(|item| store.truth(item.0) == truth).map(|item| item.1).sum();
        let cells = [decided(Some(false)), decided(Some(true)), 0];
        let weight = items.iter().map(|item| item.1).sum();
        Self { items, weight, totals: [-total, total], cells: store.new_cells(cells) }
    }

    /// What to add to `totals[truth]` for the weight of the atoms with that truth.
    #[inline]
    fn shift(&self, truth: usize) -> i64 {
        if truth == 0 { self.weight } else { 0 }
    }

    /// A full side settles all open atoms for one reason. If they are many, stating it once saves analysis a
    /// scan for each.
    fn share_reason(&self, store: &mut Store, truth: usize) {
        let open = self.weight - store.cell(self.cells) - store.cell(self.cells.nth(1));
        if open / 8 >= self.items[0].1 {
            store.because(|why| {
                why.push(self.totals[truth].at_most(self.totals[truth].max(why)));
                for atom in self.items.iter().map(|item| item.0.is(truth == 1)) {
                    if why.store().is_true(atom) {
                        why.push(atom);
                    }
                }
            });
        }
    }
}

impl Propagator for Tally {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.totals[1].watch(on, Side::Both);
        for (i, &(atom, _)) in (0..).zip(&self.items) {
            on.tagged(2 * i, |on| on.atom(!atom));
            on.tagged(2 * i + 1, |on| on.atom(atom));
        }
    }

    fn notify(&mut self, store: &mut Store, tag: u32) -> bool {
        let (truth, cell) = (tag as usize % 2, self.cells.nth(tag as usize % 2));
        let weight = store.cell(cell) + self.items[tag as usize / 2].1;
        store.set_cell(cell, weight);
        let (total, least) = (self.totals[truth].bounds(store), weight - self.shift(truth));
        let heaviest = self.items.get(store.cell(self.cells.nth(2)) as usize).map_or(0, |item| item.1);
        least > total.min || least + heaviest > total.max
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let mut room = [0; 2];
        for truth in [0, 1] {
            store.because_of(truth as u32);
            self.totals[truth].set_min(store, store.cell(self.cells.nth(truth)) - self.shift(truth))?;
        }
        for truth in [0, 1] {
            room[truth] =
                self.totals[truth].max(store) + self.shift(truth) - store.cell(self.cells.nth(truth));
        }
        let (truth, mut next) = (usize::from(room[1] < room[0]), store.cell(self.cells.nth(2)) as usize);
        store.because_of(truth as u32);
        if room[truth] == 0 && store.is_explaining() {
            self.share_reason(store, truth);
        }
        while let Some(&(atom, weight)) = self.items.get(next) {
            if store.truth(atom).is_none() {
                if weight <= room[truth] {
                    break;
                }
                store.set(atom.is(truth == 0))?;
            }
            next += 1;
        }
        store.set_cell(self.cells.nth(2), next as i64);
        let decided = store.cell(self.cells) + store.cell(self.cells.nth(1));
        Ok(if decided == self.weight { Status::Subsumed } else { Status::Unsure })
    }

    /// The atoms with the truth `token` weigh too much. Those that cost nothing come first, then heavy ones.
    fn explain(&self, why: &mut Explanation, token: u32) {
        let (total, mut least) = (self.totals[token as usize], -self.shift(token as usize));
        let (max, items) =
            (total.max(why), self.items.iter().map(|&(atom, weight)| (atom.is(token == 1), weight)));
        least += why.given(|given| {
            items.clone().filter(|item| given.is_true(item.0)).map(|item| item.1).sum::<i64>()
        });
        for (atom, weight) in items {
            if least > max {
                break;
            }
            if why.is_true(atom) && !why.given(|given| given.is_true(atom)) {
                why.push(atom);
                least += weight;
            }
        }
        why.push(total.at_most(least - 1));
    }

    fn cost(&self) -> Cost {
        Cost::Constant
    }
}
