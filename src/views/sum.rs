//! Explaining sums, spending the slack on a shorter and weaker reason.

use smallvec::SmallVec;

use super::View;
use crate::kernel::Explanation;

/// Adds atoms that imply `Σ terms ≥ min`, which holds. Later terms are left out first.
#[inline]
pub fn explain_sum<V: View>(why: &mut Explanation, terms: impl Iterator<Item = V>, min: i64) {
    let mut surplus = -min;
    let mut raised: SmallVec<[(V, i64, i64); 16]> = SmallVec::new();
    for term in terms {
        let (now, given) = (term.min(why), why.given(|given| term.min(given)));
        surplus += now;
        if now > given {
            raised.push((term, now, now - given));
        }
    }
    debug_assert!(surplus >= 0);
    for (_, _, rise) in raised.iter_mut().rev() {
        if *rise <= surplus {
            surplus -= std::mem::take(rise);
        }
    }
    for (term, now, _) in raised.iter().filter(|(_, _, rise)| *rise > 0) {
        term.explain_min(why, now - std::mem::take(&mut surplus));
    }
}

/// Adds atoms that imply `above > below`, which their bounds show.
#[inline]
pub fn explain_gap(why: &mut Explanation, above: &impl View, below: &impl View) {
    let (min, max) = (above.min(why), below.max(why));
    debug_assert!(min > max);
    // Put the divide where one side holds for free, if there is such a place.
    let (given_min, given_max) = why.given(|given| (above.min(given), below.max(given)));
    if given_min > max {
        below.explain_max(why, (given_min - 1).min(given_max));
    } else if given_max < min {
        above.explain_min(why, given_max + 1);
    } else {
        above.explain_min(why, max + 1);
        below.explain_max(why, max);
    }
}
