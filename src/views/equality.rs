//! Reasoning about two variables that are, or cannot be, equal.

use super::{IntVar, View, explain_gap};
use crate::kernel::{Claim, Explanation, State, Store, Update};

/// Wider domains share only their bounds.
const VALUE_SPAN: u64 = 1024;
/// In narrower domains, a reason speaks of values rather than bounds where it can.
const SMALL_SPAN: u64 = 64;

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
