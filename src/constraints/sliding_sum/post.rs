//! Posts `sliding_sum` as one propagator, or where that would be slow, as constraints on the sums of its prefixes or windows.

use super::SlidingSum;
use super::propagator::SlidingSumPropagator;
use crate::constraints::{Context, Post, Posted, Poster, Reification};
use crate::kernel::{Atom, LIMIT};
use crate::model::{Comparison, Strength};
use crate::views::{IntVar, View};

/// A run of the propagator may walk the whole sequence for each variable with a wider range than two values. Unless
/// an annotation asks for it, it is used only while that makes at most this many steps.
const MOST_STEPS: usize = 1 << 12;
/// Either way, each decision may take time in proportion to the length. So a longer sequence, if its windows are short, gets
/// a sum for each window.
const MOST_LENGTH: usize = 512;

impl Post for SlidingSum {
    fn post(&self, cx: &mut dyn Context, _: Reification, strength: Strength) -> Posted {
        let Some(window) = usize::try_from(self.window).ok().filter(|&window| window <= self.vars.len())
        else {
            return Ok(());
        };
        if window == 0 {
            return cx.require(Atom::TRUE.is(self.low <= 0 && 0 <= self.up));
        }
        let vars = cx.ints(&self.vars);
        if strength == Strength::Default && vars.len() > MOST_LENGTH.max(window * window) {
            return vars.windows(window).try_for_each(|items| {
                let terms = |sign| items.iter().map(move |&x| (sign, x));
                cx.linear(terms(1), Comparison::Le, self.up.into(), Reification::ALWAYS)?;
                cx.linear(terms(-1), Comparison::Le, -i128::from(self.low), Reification::ALWAYS)
            });
        }
        let bounds = || vars.iter().map(|x| x.bounds(cx.store()));
        let prefers_prefixes = match strength {
            Strength::Value => true,
            Strength::Bounds | Strength::Domain => false,
            Strength::Default | Strength::Implied => {
                bounds().filter(|x| x.width() > 1).count() * vars.len() > MOST_STEPS
            }
        };
        if prefers_prefixes && bounds().map(|x| i128::from(x.magnitude())).sum::<i128>() <= LIMIT.into() {
            cx.sliding_sum_by_prefixes(&vars, window, self.low, self.up)
        } else {
            cx.post(SlidingSumPropagator::new(vars, window, self.low, self.up))
        }
    }
}

impl Poster {
    /// A variable for the sum of each prefix, all of which fit one (Brand et al. 2007).
    fn sliding_sum_by_prefixes(&mut self, vars: &[IntVar], window: usize, low: i64, up: i64) -> Posted {
        let (mut prefixes, mut min, mut max) = (vec![self.constant(0)], 0, 0);
        for &x in vars {
            (min, max) = (min + x.min(self.store()), max + x.max(self.store()));
            let (before, after) = (prefixes[prefixes.len() - 1], self.new_int(min, max));
            self.linear([(1, before), (1, x), (-1, after)], Comparison::Eq, 0, Reification::ALWAYS)?;
            prefixes.push(after);
        }
        for (&start, &end) in prefixes.iter().zip(&prefixes[window..]) {
            self.linear([(1, end), (-1, start)], Comparison::Le, up.into(), Reification::ALWAYS)?;
            self.linear([(1, start), (-1, end)], Comparison::Le, -i128::from(low), Reification::ALWAYS)?;
        }
        Ok(())
    }
}
