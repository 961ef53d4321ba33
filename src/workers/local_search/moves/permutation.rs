//! Moves that keep a permutation: swap two items, move some and shift the rest, or reverse a stretch.
//!
//! If the objective pays for each item that follows another, the moves bring an item next to one of its nearest.

use std::collections::VecDeque;

use fastrand::Rng;
use smallvec::SmallVec;

use super::arcs::{Allowed, ArcCosts, MOST_NODES};
use crate::invariants::{Source, Term};
use crate::workers::local_search::formulation::Arrangement;
use crate::workers::local_search::state::State;

/// The most items that move together.
const LONGEST_BLOCK: usize = 3;

#[derive(Clone, Copy, Debug)]
pub enum PermutationMove {
    Swap,
    Shift,
    Reverse,
    /// Two stretches of different lengths change places.
    Exchange,
}

pub struct Permutation {
    /// By slot.
    items: Vec<Source>,
    /// By item.
    slots: Vec<Source>,
    allowed: Allowed,
    /// The slots that may hold more than one item.
    open: Vec<usize>,
    arcs: Option<ArcCosts>,
}

impl Permutation {
    /// As it is, and with slots and items exchanged.
    pub fn both_ways(arrangement: &Arrangement, state: &State) -> [Self; 2] {
        let Arrangement { items, slots, .. } = arrangement;
        [(items, slots, false), (slots, items, true)].map(|(items, slots, is_transposed)| {
            let (allowed, count) = (Allowed::new(arrangement, is_transposed), items.len());
            let open = (0..count)
                .filter(|&slot| (0..count).filter(|&item| allowed.has(slot, item)).nth(1).is_some())
                .collect();
            Self { arcs: arc_costs(items, state), items: items.clone(), slots: slots.clone(), allowed, open }
        })
    }

    pub fn kinds(&self, is_first_way: bool) -> Vec<PermutationMove> {
        let mut kinds = vec![PermutationMove::Shift, PermutationMove::Reverse, PermutationMove::Exchange];
        kinds.extend((is_first_way || self.arcs.is_some()).then_some(PermutationMove::Swap));
        kinds
    }

    pub fn describe(both_ways: &[Self]) -> String {
        let costs = if both_ways.iter().any(|way| way.arcs.is_some()) {
            ", with costs between neighbours"
        } else {
            ""
        };
        format!("a permutation of {}{costs}", both_ways[0].items.len())
    }

    /// A random matching of slots and the items that they allow, by augmenting paths. If there is none, some slots get
    /// an item that they do not allow.
    pub fn start(&self, assignment: &mut [i64], rng: &mut Rng) {
        let count = self.items.len();
        let mut unused: Vec<usize> = (0..count).collect();
        rng.shuffle(&mut unused);
        let (mut item_of, mut slot_of) = (vec![None; count], vec![None::<usize>; count]);
        for slot in 0..count {
            let (mut queue, mut reached_from) = (VecDeque::from([slot]), crate::HashMap::default());
            while let Some(from) = queue.pop_front() {
                let Some(at) = unused.iter().rposition(|&item| self.allowed.has(from, item)) else {
                    for item in (0..count).filter(|&item| self.allowed.has(from, item)) {
                        reached_from.entry(item).or_insert_with(|| {
                            queue.extend(slot_of[item]);
                            from
                        });
                    }
                    continue;
                };
                let mut step = Some((from, unused.swap_remove(at)));
                while let Some((slot, item)) = step {
                    slot_of[item] = Some(slot);
                    step = item_of[slot].replace(item).map(|old| (reached_from[&old], old));
                }
                break;
            }
        }
        for (slot, item) in item_of.into_iter().enumerate() {
            let item = item.or_else(|| unused.pop()).expect("there are as many items as slots");
            (assignment[self.items[slot].index()], assignment[self.slots[item].index()]) =
                (item as i64, slot as i64);
        }
    }

    /// Fills the slots in order, each with the allowed item that is nearest to the one before. None without costs
    /// between neighbours, or if that leaves a slot no item.
    pub fn chain_nearest(&self, state: &mut State) -> Option<()> {
        let arcs = self.arcs.as_ref()?;
        let is_open = |slot: &usize| self.open.binary_search(slot).is_ok();
        let mut unused: Vec<usize> = self.open.iter().map(|&slot| self.item(slot, state)).collect();
        let (mut placed, mut last) = (Vec::new(), None);
        for slot in 0..self.items.len() {
            let allowed = (0..unused.len()).filter(|&at| self.allowed.has(slot, unused[at]));
            let item = match is_open(&slot) {
                true => {
                    unused.swap_remove(allowed.min_by_key(|&at| last.map(|last| arcs.of(last, unused[at])))?)
                }
                false => self.item(slot, state),
            };
            placed.push((slot, *last.insert(item)));
        }
        state.network.steps += placed.len().pow(2) as u64 / 4;
        self.place(&placed, state);
        Some(())
    }

    #[inline]
    fn item(&self, slot: usize, state: &State) -> usize {
        state.value(self.items[slot]) as usize
    }

    #[inline]
    fn slot(&self, item: usize, state: &State) -> usize {
        state.value(self.slots[item]) as usize
    }

    #[inline]
    pub fn make(&self, kind: PermutationMove, limit: f64, state: &mut State) -> Option<()> {
        let count = self.items.len();
        let a = *self.open.get(state.rng.usize(..self.open.len().max(1)))?;
        let (a, b) = match &self.arcs {
            // The slot before or after `a` is to get a neighbour of its item, which is now at `b`.
            Some(arcs) if state.rng.u32(..16) > 0 => {
                let b = self.slot(arcs.random_neighbour(self.item(a, state), state)?, state);
                (if state.rng.bool() { a + 1 } else { a.checked_sub(1)? }, b)
            }
            _ if state.rng.bool() => (a, self.open[state.rng.usize(..self.open.len())]),
            _ => {
                let reach = 1 << state.rng.u32(..=count.ilog2());
                (a, a + state.rng.usize(1..=reach))
            }
        };
        let (first, last) =
            Some((a.min(b), a.max(b))).filter(|&(first, last)| first < last && last < count)?;
        let block = |state: &mut State| if state.rng.bool() { 1 } else { state.rng.usize(1..=LONGEST_BLOCK) };
        let (head, tail) = match kind {
            PermutationMove::Reverse => return self.reverse(first, last, limit, state),
            PermutationMove::Swap if self.arcs.is_none() => return self.swap(first, last, state),
            PermutationMove::Swap => (1, 1),
            PermutationMove::Shift if b == first || (self.arcs.is_none() && state.rng.bool()) => {
                (block(state), 0)
            }
            PermutationMove::Shift => (0, block(state)),
            PermutationMove::Exchange => {
                (state.rng.usize(..=2 * LONGEST_BLOCK), state.rng.usize(..=2 * LONGEST_BLOCK))
            }
        };
        // The block that has the item at `b` starts or ends with it, so that this item comes to lie at `a`.
        let (first, end) = if b == last {
            (first, last + tail.max(1))
        } else {
            ((first + 1).checked_sub(head.max(1))?, last + 1)
        };
        let cuts = [first, first + head, end.checked_sub(tail)?, end];
        (cuts.is_sorted() && end <= count && self.may_pay(cuts, limit, state))
            .then(|| self.exchange(cuts, state))?
    }

    /// Of the three blocks between the cuts, the outer two are to change places.
    #[inline]
    fn may_pay(&self, cuts: [usize; 4], limit: f64, state: &State) -> bool {
        let Some(arcs) = self.arcs.as_ref().filter(|_| cuts[0] > 0 && cuts[3] < self.items.len()) else {
            return true;
        };
        // The last item before each cut, and the first after it.
        let (mut ends, mut starts) = ([0; 4], [0; 4]);
        for (at, &cut) in cuts.iter().enumerate() {
            (ends[at], starts[at]) = (self.item(cut - 1, state), self.item(cut, state));
        }
        let (mut change, mut before) = (-arcs.of(ends[3], starts[3]), ends[0]);
        for block in [2, 1, 0] {
            if cuts[block] < cuts[block + 1] {
                change += arcs.of(before, starts[block]) - arcs.of(ends[block], starts[block]);
                before = ends[block + 1];
            }
        }
        arcs.may_pay(change + arcs.of(before, starts[3]), limit, state)
    }

    fn exchange(&self, [first, head_end, tail_start, end]: [usize; 4], state: &mut State) -> Option<()> {
        if head_end - first == end - tail_start {
            return self.rearrange(
                (first..head_end).zip(tail_start..end).flat_map(|(a, b)| [(a, b), (b, a)]),
                state,
            );
        }
        self.rearrange(
            (first..end).zip((tail_start..end).chain(head_end..tail_start).chain(first..head_end)),
            state,
        )
    }

    fn reverse(&self, first: usize, last: usize, limit: f64, state: &mut State) -> Option<()> {
        if let Some(arcs) =
            self.arcs.as_ref().filter(|arcs| arcs.is_symmetric && first > 0 && last + 1 < self.items.len())
        {
            let [before, a, b, after] = [first - 1, first, last, last + 1].map(|slot| self.item(slot, state));
            let change = arcs.of(before, b) + arcs.of(a, after) - arcs.of(before, a) - arcs.of(b, after);
            arcs.may_pay(change, limit, state).then_some(())?;
        }
        self.rearrange((first..=last).zip((first..=last).rev()), state)
    }

    /// The slot takes the item, and gives its own to the slot that had it.
    pub fn fetch(&self, slot: usize, item: usize, state: &mut State) -> Option<()> {
        self.swap(slot, self.slot(item, state), state)
    }

    #[inline]
    fn swap(&self, a: usize, b: usize, state: &mut State) -> Option<()> {
        let placed = [(a, self.item(b, state)), (b, self.item(a, state))];
        placed.iter().all(|&(slot, item)| self.allowed.has(slot, item)).then(|| self.place(&placed, state))
    }

    /// The item of one slot moves to another, and those between make room.
    pub fn shift(&self, from: usize, to: usize, state: &mut State) -> Option<()> {
        self.exchange(
            if from < to { [from, from + 1, to + 1, to + 1] } else { [to, to, from, from + 1] },
            state,
        )
    }

    /// The first slot of each pair takes the item of the second, if all of that is allowed.
    #[inline]
    fn rearrange(&self, pairs: impl Iterator<Item = (usize, usize)>, state: &mut State) -> Option<()> {
        let mut placed = SmallVec::<[_; 32]>::new();
        for (slot, from) in pairs {
            placed.push(
                Some((slot, self.item(from, state))).filter(|&(slot, item)| self.allowed.has(slot, item))?,
            );
        }
        self.place(&placed, state);
        Some(())
    }

    #[inline]
    fn place(&self, placed: &[(usize, usize)], state: &mut State) {
        for &(slot, item) in placed {
            state.set(self.items[slot], item as i64);
            state.set(self.slots[item], slot as i64);
        }
    }
}

/// The table, if the objective looks nearly all pairs of neighbouring slots up in the same one.
fn arc_costs(items: &[Source], state: &State) -> Option<ArcCosts> {
    /// The terms at the ends of the sequence may be missing, or of another form.
    const ENDS: usize = 4;
    let (terms, count) = (state.network.terms(state.objective.sum()?), items.len());
    let between_neighbours = |term| match term {
        &Term::Pair(own, ref pair)
            if (items[0]..items[count - 1]).contains(&own) && pair.other.index() == own.index() + 1 =>
        {
            Some(pair)
        }
        _ => None,
    };
    let pairs: Vec<_> = terms.iter().filter_map(between_neighbours).collect();
    let model = pairs.get(pairs.len() / 2).filter(|_| count <= MOST_NODES)?;
    let alike = pairs.iter().filter(|pair| pair.is_like(model)).count();
    (alike + ENDS >= count).then(|| {
        let costs = (0..count as i64).flat_map(|a| (0..count as i64).map(move |b| model.at(a, b))).collect();
        let arcs = ArcCosts::new(costs, count, alike + ENDS >= terms.len());
        arcs.with_neighbours(&vec![false; count], |_, _| true)
    })
}
