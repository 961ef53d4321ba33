//! Chooses the propagators of an `all_different` by its annotation, its size and whether the search learns.

use super::AllDifferent;
use super::bounds::DifferentBounds;
use super::domains::DifferentDomains;
use super::owners::Owners;
use super::values::DifferentValues;
use crate::constraints::deferred::{AtRoot, Deferred};
use crate::constraints::graph::{Frame, post_on_bit_rows};
use crate::constraints::{Context, Halt, Post, Posted, Poster, Reification};
use crate::model::{IntSet, Strength};
use crate::views::IntVar;

/// Over this many values, matching costs about as much as Hall intervals do.
const SMALL: u64 = 64;

impl Post for AllDifferent {
    fn post(&self, cx: &mut dyn Context, _: Reification, strength: Strength) -> Posted {
        let vars = cx.ints(&self.vars);
        cx.all_different(&vars, &self.except, strength)
    }
}

impl Poster {
    /// No value outside `except` is taken twice. Variables may be fixed or repeated.
    pub fn all_different(&mut self, vars: &[IntVar], except: &IntSet, strength: Strength) -> Posted {
        let mut sorted = vars.to_vec();
        sorted.sort_unstable_by_key(|x| (x.signed(), x.offset()));
        for pair in sorted.windows(2).filter(|pair| pair[0] == pair[1]) {
            self.member(pair[0], except, Reification::ALWAYS)?;
        }
        if vars.len() < 2 {
            return Ok(());
        }
        let values = self.union_of(vars);
        let (except, count) = (except.intersection(&values), vars.len() as u64);
        if except.is_empty() && values.len() < count {
            return Err(Halt::Infeasible);
        }
        if self.defers_removals(vars, strength) {
            if except.is_empty() {
                self.post_with(|store| AtRoot(DifferentBounds::new(store, vars.iter().copied())))?;
            }
            return self.post_with(|store| Deferred::new(store, vars, Owners::new(except)));
        }
        self.post_with(|store| DifferentValues::new(store, vars, except.ranges()))?;
        if vars.len() == 2 {
            return Ok(());
        }
        // When every value is taken, a clause for each gives nogoods shorter reasons than Hall sets do.
        let is_learning = self.store().is_learning();
        let has_clauses = is_learning
            && except.is_empty()
            && values.len() == count
            && count * count <= Self::MOST_PAIRS
            && strength != Strength::Value;
        if has_clauses {
            values.iter().try_for_each(|value| self.clause(vars.iter().map(|x| x.equals(value))))?;
        }
        let is_small = values.bounds().is_some_and(|(min, max)| max.abs_diff(min) < SMALL) && count <= SMALL;
        let strength = match strength {
            Strength::Default if has_clauses || !except.is_empty() => Strength::Value,
            Strength::Default if is_small && !is_learning => Strength::Domain,
            Strength::Default => Strength::Bounds,
            asked => asked,
        };
        self.hall_sets(vars, &except, strength)
    }

    /// Whether the variables are so many, and share so many values, that a fixed one is not to take its value from all the
    /// others at once.
    pub fn defers_removals(&self, vars: &[IntVar], strength: Strength) -> bool {
        let pairs: u64 = vars.iter().map(|x| x.size(self.store()).min(vars.len() as u64)).sum();
        self.may_defer
            && matches!(strength, Strength::Default | Strength::Value)
            && pairs > self.tuning.most_eager_values
    }

    /// Adds the reasoning on Hall sets that `bounds` or `domain` asks for. Another propagator must already remove the
    /// value of a fixed variable from the others.
    pub fn hall_sets(&mut self, vars: &[IntVar], except: &IntSet, strength: Strength) -> Posted {
        if !matches!(strength, Strength::Bounds | Strength::Domain) {
            Ok(())
        } else if (strength == Strength::Domain || !except.is_empty())
            && vars.len() <= 64 * Frame::MOST_WORDS
            && let Some(frame) = Frame::covering(self.store(), vars)
        {
            let bits = frame.len().max(vars.len());
            post_on_bit_rows!(self, bits, DifferentDomains::new(vars, frame, except.ranges()))
        } else if except.is_empty() {
            self.post_with(|store| DifferentBounds::new(store, vars.iter().copied()))
        } else {
            Ok(())
        }
    }
}
