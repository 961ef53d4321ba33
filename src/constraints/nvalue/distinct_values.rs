//! `nvalue` on bounds (Beldiceanu 2001). Disjoint intervals need a value each, and a greedy choice finds the
//! most of them. When they use up the count, the choices from either end bracket each value that is taken.
//! From above, the count is bounded by the fixed variables that repeat a value. When no more may, bounds skip the taken values.

use std::cell::RefCell;

use crate::kernel::{Conflict, Cost, Explanation, Propagator, State, Status, Store, Subscriptions, Update};
use crate::views::{Bounds, IntVar, Side, View};

/// The tokens: there are more values than the count allows, or fewer.
const TOO_MANY: u32 = 0;
const TOO_FEW: u32 = 1;

/// The widest domain whose bounds are moved by however little.
const STEPWISE: u64 = 1 << 12;

/// Variables with their bounds, by maximum and then by minimum.
#[derive(Clone)]
struct Sorted(Box<[(Bounds, IntVar)]>);

impl Sorted {
    fn new(vars: impl Iterator<Item = IntVar>) -> Self {
        Self(vars.map(|x| (Bounds::EMPTY, x)).collect())
    }

    fn read(&mut self, state: &impl State) {
        self.0.iter_mut().for_each(|(bounds, x)| *bounds = x.bounds(state));
        self.0.sort_unstable_by_key(|(bounds, _)| (bounds.max, bounds.min));
    }

    /// The most disjoint intervals, each ending as early as it can.
    fn disjoint(&self) -> impl Iterator<Item = (Bounds, IntVar)> {
        let mut end = i64::MIN;
        self.0.iter().copied().filter(move |(bounds, _)| {
            let is_next = bounds.min > end;
            end = if is_next { bounds.max } else { end };
            is_next
        })
    }

    /// Neighbours that are fixed to one value.
    fn repeats(&self) -> impl Iterator<Item = &[(Bounds, IntVar)]> {
        self.0.windows(2).filter(|pair| pair[0].0 == pair[1].0 && pair[0].0.value().is_some())
    }
}

pub struct DistinctValues {
    /// The variables, and their negations.
    sides: [Sorted; 2],
    count: IntVar,
    /// For each side: the greatest that its first, second and later values can be.
    ends: [Vec<i64>; 2],
    past: RefCell<Sorted>,
}

impl DistinctValues {
    pub fn new(vars: &[IntVar], count: IntVar) -> Self {
        let sides = [Sorted::new(vars.iter().copied()), Sorted::new(vars.iter().map(|&x| -x))];
        Self { past: RefCell::new(sides[0].clone()), sides, count, ends: Default::default() }
    }

    /// Moves the bounds of the open variables past the values that are taken.
    fn avoid_repeats(&self, store: &mut Store) -> Update {
        let vars = &self.sides[0].0;
        let taken: Vec<i64> = vars.iter().filter_map(|(bounds, _)| bounds.value()).collect();
        for &(_, x) in vars.iter().filter(|(bounds, _)| bounds.value().is_none()) {
            for (side, sign) in [(x, 1), (-x, -1)] {
                while taken.binary_search(&(sign * side.min(store))).is_ok() {
                    side.remove(store, side.min(store))?;
                }
            }
        }
        Ok(())
    }
}

impl Propagator for DistinctValues {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.count.watch(on, Side::Both);
        self.sides[0].0.iter().for_each(|(_, x)| x.watch(on, Side::Both));
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        self.sides[0].read(store);
        let least = self.sides[0].disjoint().count();
        if least as i64 == self.count.max(store) {
            self.sides[1].read(store);
            for (ends, side) in self.ends.iter_mut().zip(&self.sides) {
                ends.clear();
                ends.extend(side.disjoint().map(|(bounds, _)| bounds.max));
            }
            for side in [0, 1] {
                for &(bounds, x) in &self.sides[side].0 {
                    let earlier = self.ends[side].partition_point(|&end| end < bounds.min);
                    let min = -self.ends[1 - side][least - 1 - earlier];
                    // Small steps in a wide domain could go on for ever against other constraints.
                    if bounds.width() < STEPWISE || min.abs_diff(bounds.min) >= bounds.width() / 8 {
                        x.set_min(store, min)?;
                    }
                }
            }
        }
        store.because_of(TOO_MANY);
        self.count.set_min(store, least as i64)?;
        store.because_of(TOO_FEW);
        let most = (self.sides[0].0.len() - self.sides[0].repeats().count()) as i64;
        self.count.set_max(store, most)?;
        if self.count.min(store) == most {
            self.avoid_repeats(store)?;
        }
        Ok(Status::Unsure)
    }

    fn explain(&self, why: &mut Explanation, token: u32) {
        let (past, count) = (&mut *self.past.borrow_mut(), self.count.bounds(why));
        past.read(why);
        if token == TOO_FEW {
            for pair in past.repeats().take((past.0.len() as i64 + 1 - count.min).max(0) as usize) {
                pair.iter().for_each(|(bounds, x)| why.push(x.equals(bounds.min)));
            }
            return why.push(self.count.at_least(count.min));
        }
        let mut chosen = past.disjoint().take((count.max + 1).max(0) as usize).peekable();
        while let (Some((bounds, x)), Some((_, later))) = (chosen.next(), chosen.peek()) {
            why.push(x.at_most(bounds.max));
            why.push(later.at_least(bounds.max + 1));
        }
        why.push(self.count.at_most(count.max));
    }

    fn cost(&self) -> Cost {
        Cost::Sorting
    }
}
