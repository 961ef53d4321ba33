//! Delivering events to those who listen: clauses, differences and propagators.

use super::flat::Flat;
use super::listeners::{Audience, Difference, Listeners, Lists, Subscriber, Wake};
use super::queue::Queue;
use super::trail::Reason;
use super::{Atom, Claim, Engine, Propagator, Signed, State, Store, Update, Var};

impl Engine {
    /// Whether some propagator leaves inferences until the search is about to branch on their variable.
    #[inline]
    pub fn defers_inferences(&self) -> bool {
        !self.listeners.before_branching.is_empty()
    }

    /// Tells those propagators that `x` is next. Returns whether any has to run first.
    pub fn announce_branching(&mut self, x: Var) -> bool {
        let subscribers = self.listeners.before_branching.get(&x).into_iter().flatten();
        subscribers.fold(false, |any, subscriber| {
            any | subscriber.wake(0, &mut self.queue, &mut self.propagators, &mut self.store)
        })
    }

    /// The number of differences on either bound of `x`, open or not.
    pub fn difference_count(&self, x: Var) -> usize {
        [x.signed(), -x.signed()].iter().map(|x| self.listeners.bounds[x.index()].differences.len()).sum()
    }

    /// Each open `condition → x + y ≤ max` that the kernel enforces, with the slack that the minima leave it.
    pub fn open_differences(&self, x: Signed) -> impl Iterator<Item = (Atom, Signed, i64)> {
        let (store, differences) = (&self.store, &self.listeners.bounds[x.index()].differences);
        differences.iter().filter_map(move |&Difference { other, condition, max, .. }| {
            let condition = self.clauses.wide.unpack(condition);
            let is_open = store.truth(condition).is_none() && store.max(other) > max - store.max(x);
            is_open.then(|| (condition, other, (max - store.min(x)).saturating_sub(store.min(other))))
        })
    }

    /// Delivers the events before position `end`.
    #[inline]
    pub(super) fn deliver(&mut self, end: usize) -> Update {
        while self.delivered < end
            && let Some(event) = self.store.trail.get(self.delivered)
        {
            self.delivered += 1;
            match event.claim() {
                Claim::AtLeast(x, new) => self.deliver_bound(x, event.old, new, event.fixes())?,
                Claim::Differs(x, value) if self.listeners.values[x.index()].is_some() => {
                    self.deliver_value(x.signed().differs(value), |listeners| listeners.on_removal(x))?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn deliver_bound(&mut self, x: Signed, old: i64, new: i64, fixes: bool) -> Update {
        match &self.listeners.on_bound(x).lists {
            Lists::None => {}
            Lists::Single(list) if list.is_empty() => {}
            Lists::Single(_) => self.visit_watchers(x.at_least(new))?,
            _ => {
                let mut from = old + 1;
                while let Some(value) = self.listeners.on_bound(x).lists.next(from, new) {
                    self.visit_watchers(x.at_least(value))?;
                    from = value + 1;
                }
            }
        }
        let audience = &self.listeners.bounds[x.index()];
        // If the bound has moved on since, the later event will do.
        if !audience.differences.is_empty() && self.store.min(x) == new {
            self.propagate_differences(x, new)?;
        }
        let audience = &self.listeners.bounds[x.index()];
        audience.wake(new.wrapping_sub(old), &mut self.queue, &mut self.propagators, &mut self.store);
        if self.listeners.values[x.var().index()].is_some() {
            self.deliver_passed_values(x, old, new)?;
            if fixes {
                self.deliver_value(x.equals(new), |listeners| listeners.on_fix(x.var()))?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn propagate_differences(&mut self, x: Signed, min: i64) -> Update {
        let (store, wide) = (&mut self.store, &self.clauses.wide);
        let differences = &self.listeners.bounds[x.index()].differences;
        store.work += differences.len() as u64 / 4;
        for difference in differences {
            let (y, condition) = (difference.other, difference.condition);
            let max = difference.max - min;
            let violated = store.min(y) > max;
            // Few edges have anything to do, so decide with one branch.
            if (violated & !store.falsifies(condition, wide))
                | ((store.max(y) > max) & store.satisfies(condition, wide))
            {
                store.reason = Reason::Propagator { id: difference.propagator, token: 0 };
                store.set(if violated { !wide.unpack(condition) } else { y.at_most(max) })?;
            }
        }
        Ok(())
    }

    /// Tells the watchers of `x ≠ v` for the values that a bound has passed. Holes have told theirs.
    #[inline]
    fn deliver_passed_values(&mut self, x: Signed, old: i64, new: i64) -> Update {
        let var = x.var();
        let (mut from, to) = if x.is_negated() { (1 - new, -old) } else { (old, new - 1) };
        while let Some(value) = self.listeners.on_removal(var).lists.next(from, to) {
            if !self.store.holes.contains_passed(var, value) {
                self.visit_watchers(var.signed().differs(value))?;
            }
            from = value + 1;
        }
        Ok(())
    }

    #[inline]
    fn deliver_value(&mut self, atom: Atom, audience: impl Fn(&mut Listeners) -> &mut Audience) -> Update {
        if audience(&mut self.listeners).lists.next(atom.value, atom.value).is_some() {
            self.visit_watchers(atom)?;
        }
        audience(&mut self.listeners).wake(0, &mut self.queue, &mut self.propagators, &mut self.store);
        Ok(())
    }
}

type Propagators = Flat<Box<dyn Propagator>>;

impl Audience {
    /// Tells the subscribers of an event that raised a bound by `rise`.
    #[inline(always)]
    fn wake(&self, rise: i64, queue: &mut Queue, propagators: &mut Propagators, store: &mut Store) {
        store.work += (self.plain.len() / 8 + self.choosy.len() / 2) as u64;
        for &id in &self.plain {
            queue.schedule(id);
        }
        for subscriber in &self.choosy {
            subscriber.wake(rise, queue, propagators, store);
        }
    }
}

impl Subscriber {
    /// Returns whether the propagator is to run.
    #[inline(always)]
    pub(super) fn wake(
        self,
        rise: i64,
        queue: &mut Queue,
        propagators: &mut Propagators,
        store: &mut Store,
    ) -> bool {
        let id = self.propagator;
        let run = match self.wake {
            Wake::Always => true,
            _ if queue.is_subsumed(id) => false,
            Wake::Notify(tag) => propagators[id as usize].notify(store, tag),
            Wake::Spend { budget, weight } => {
                let slack = store.cell(budget.slack()) - rise * i64::from(weight);
                store.set_cell(budget.slack(), slack);
                slack < store.cell(budget.threshold())
            }
        };
        if run {
            queue.schedule(id);
        }
        run
    }
}
