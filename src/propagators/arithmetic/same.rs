//! Equality and disequality of two variables, on their values.

use crate::kernel::{
    Atom, Claim, Conflict, Cost, Explanation, Inequality, Propagator, Signed, State, Status, Store,
    Subscriptions, Update,
};
use crate::propagators::refute;
use crate::views::{IntVar, View, explain_gap};

/// Wider domains share only their bounds.
const VALUE_SPAN: u64 = 1024;
/// In narrower domains, a reason speaks of values rather than bounds where it can.
const SMALL_SPAN: u64 = 64;

/// `if_equal → x = y` and `if_different → x ≠ y`, for two different variables.
pub struct Same {
    pub x: IntVar,
    pub y: IntVar,
    pub if_equal: Atom,
    pub if_different: Atom,
}

const DIFFERENT: u32 = 1;

impl Propagator for Same {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.atom(self.if_equal);
        on.atom(self.if_different);
        for x in [self.x, self.y] {
            if self.if_equal == Atom::FALSE { on.fixed(x.var()) } else { on.domain(x.var()) }
        }
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        if are_apart(store, self.x, self.y) {
            return refute(store, self.if_equal);
        }
        let (x, y) = (self.x.value(store), self.y.value(store));
        if x.is_some() && y.is_some() {
            store.because_of(DIFFERENT);
            return refute(store, self.if_different);
        }
        if store.is_true(self.if_equal) {
            return equate(store, self.x, self.y).map(|()| Status::Unsure);
        }
        if store.is_true(self.if_different) {
            store.because_of(DIFFERENT);
            match (x, y) {
                (Some(value), _) => self.y.remove(store, value)?,
                (_, Some(value)) => self.x.remove(store, value)?,
                _ => return Ok(Status::Fixpoint),
            }
            store.because_of(0);
            return refute(store, self.if_equal);
        }
        Ok(Status::Fixpoint)
    }

    fn explain(&self, why: &mut Explanation, token: u32) {
        if token == DIFFERENT {
            let value = self.x.min(why);
            why.push(self.if_different);
            why.push(self.x.equals(value));
            why.push(self.y.equals(value));
        } else {
            why.push(self.if_equal);
            explain_apart(why, self.x, self.y);
        }
    }

    fn cost(&self) -> Cost {
        Cost::Constant
    }

    fn inequality(&self, store: &Store, raised: Signed) -> Option<Inequality> {
        let sign = if raised == self.y.signed() || raised == -self.x.signed() { 1 } else { -1 };
        let mut row = Inequality { conditions: vec![self.if_equal], ..Inequality::default() };
        self.x.linearize(store, sign, &mut row)?;
        self.y.linearize(store, -sign, &mut row)?;
        Some(row)
    }
}

/// Whether bounds, or one fixed value, show that `x ≠ y`.
#[inline]
pub fn are_apart(state: &impl State, x: IntVar, y: IntVar) -> bool {
    let (a, b) = (x.bounds(state), y.bounds(state));
    !a.overlaps(b)
        || (a.min == a.max && !y.contains(state, a.min))
        || (b.min == b.max && !x.contains(state, b.min))
}

/// Gives two variables the same domain. Assuming the opposite of any step makes them [`are_apart`].
pub fn equate(store: &mut Store, x: IntVar, y: IntVar) -> Update {
    for (from, to) in [(x, y), (y, x)] {
        let bounds = from.bounds(store);
        if let Some(value) = bounds.value() {
            return to.fix(store, value);
        }
        to.set_min(store, bounds.min)?;
        to.set_max(store, bounds.max)?;
    }
    let bounds = x.bounds(store);
    if bounds.width() < 2 || bounds.width() > VALUE_SPAN {
        return Ok(());
    }
    for from in (bounds.min..=bounds.max).step_by(64) {
        let mut unshared = x.window(store, from) ^ y.window(store, from);
        while unshared != 0 {
            let value = from + i64::from(unshared.trailing_zeros());
            unshared &= unshared - 1;
            x.remove(store, value)?;
            y.remove(store, value)?;
        }
    }
    Ok(())
}

/// Adds atoms that imply `x ≠ y`, for variables that [`are_apart`].
pub fn explain_apart(why: &mut Explanation, x: IntVar, y: IntVar) {
    let (a, b) = (x.bounds(why), y.bounds(why));
    let on_bound =
        matches!(why.conclusion().claim(), Claim::AtLeast(z, _) if z.var() == x.var() || z.var() == y.var());
    let small = |z: IntVar| (2..SMALL_SPAN).contains(&z.root_bounds(why.store()).width());
    if a.overlaps(b) || (!on_bound && small(x) && small(y)) {
        for (fixed, other) in [(x, y), (y, x)] {
            if let Some(value) = fixed.value(why)
                && !other.contains(why, value)
            {
                why.push(fixed.equals(value));
                why.push(other.differs(value));
                return;
            }
        }
    }
    if a.min > b.max { explain_gap(why, &x, &y) } else { explain_gap(why, &y, &x) }
}
