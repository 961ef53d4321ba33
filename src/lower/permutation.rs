//! `all_different`, `inverse`, `circuit` and `subcircuit`: which propagators each gets.

use smallvec::SmallVec;

use super::{Halt, Lowering, Posted, Reification};
use crate::HashMap;
use crate::model::{Comparison, Control, IntSet, Order, Permutation, Relation, Strength, VarId};
use crate::propagators::graph::Frame;
use crate::propagators::permutation::{
    Connected, DifferentBounds, DifferentDomains, DifferentValues, Inverse, Subtours,
};
use crate::views::IntVar;

/// The most pairs of a variable and a value that get an atom each.
pub(super) const MOST_PAIRS: u64 = 1 << 18;

/// Over this many values, matching costs about as much as Hall intervals do.
const SMALL: u64 = 64;

/// Posts `$propagator::<W>::new(store, ...)` with the shortest rows that have `$bits` bits, if any do.
macro_rules! post_rows {
    ($lowering:expr, $bits:expr, $propagator:ident::new($($argument:expr),*)) => {
        match usize::div_ceil($bits, 64) {
            0..=1 => $lowering.post_with(|store| $propagator::<1>::new(store, $($argument),*)),
            2 => $lowering.post_with(|store| $propagator::<2>::new(store, $($argument),*)),
            3..=8 => $lowering.post_with(|store| $propagator::<8>::new(store, $($argument),*)),
            9..=Frame::MOST_WORDS => {
                $lowering.post_with(|store| $propagator::<{ Frame::MOST_WORDS }>::new(store, $($argument),*))
            }
            _ => Ok(()),
        }
    };
}

pub(super) use post_rows;

impl Lowering<'_> {
    pub(super) fn permutation(&mut self, permutation: &Permutation, strength: Strength) -> Posted {
        match permutation {
            Permutation::AllDifferent { vars, except } => {
                let vars = self.ints(vars);
                self.all_different(&vars, except, strength)
            }
            Permutation::Inverse { f, g, .. } if f.len() != g.len() => Err(Halt::Infeasible),
            Permutation::Inverse { f, g, first } => {
                let (f, g) = (self.positions(f, first.1, g.len())?, self.positions(g, first.0, f.len())?);
                self.post_with(|store| Inverse::new(store, &f, &g))?;
                self.hall_sets(&f, &IntSet::default(), strength)
            }
            &Permutation::Circuit { ref next, first, optional } => {
                let next = self.positions(next, first, next.len())?;
                if !optional {
                    (0..).zip(&next).try_for_each(|(node, x)| self.require(x.differs(node)))?;
                }
                self.all_different(&next, &IntSet::default(), strength)?;
                self.post_with(|store| Subtours::new(store, &next, optional))?;
                if strength == Strength::Value {
                    return Ok(());
                }
                post_rows!(self, next.len(), Connected::new(&next, optional))
            }
        }
    }

    /// The variables as positions, from 0, in an array of `len` items that is indexed from `first`.
    pub(super) fn positions(&mut self, vars: &[VarId], first: i64, len: usize) -> Posted<Vec<IntVar>> {
        let position = |&x: &VarId| {
            let x = self.int(x);
            self.confine(x, first, first + len as i64 - 1)?;
            x.plus(-first).ok_or(Halt::Refused("the index set lies too far from zero"))
        };
        vars.iter().map(position).collect()
    }

    /// The values that some variable has.
    pub(super) fn union_of(&self, vars: &[IntVar]) -> IntSet {
        let (store, mut ranges) = (self.store(), Vec::new());
        for x in vars {
            let bounds = x.root_bounds(store);
            let mut from = Some(bounds.min);
            while let Some(min) = from {
                let max = x.next_hole(store, min).map_or(bounds.max, |hole| hole - 1);
                ranges.push((min, max));
                from = x.next_value(store, max + 1);
            }
        }
        IntSet::from_ranges(ranges)
    }

    pub(super) fn all_different(&mut self, vars: &[IntVar], except: &IntSet, strength: Strength) -> Posted {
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
        self.post_with(|store| DifferentValues::new(store, vars, except.ranges()))?;
        if vars.len() == 2 {
            return Ok(());
        }
        // When every value is taken, a clause for each gives nogoods shorter reasons than Hall sets do.
        let is_learning = self.store().is_learning();
        let has_clauses = is_learning
            && except.is_empty()
            && values.len() == count
            && count * count <= MOST_PAIRS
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

    /// Adds what `bounds` or `domain` asks for to variables whose fixed values already leave the others.
    fn hall_sets(&mut self, vars: &[IntVar], except: &IntSet, strength: Strength) -> Posted {
        if !matches!(strength, Strength::Bounds | Strength::Domain) {
            Ok(())
        } else if (strength == Strength::Domain || !except.is_empty())
            && vars.len() <= 64 * Frame::MOST_WORDS
            && let Some(frame) = Frame::covering(self.store(), vars)
        {
            let bits = frame.len().max(vars.len());
            post_rows!(self, bits, DifferentDomains::new(vars, frame, except.ranges()))
        } else if except.is_empty() {
            self.post_with(|store| DifferentBounds::new(store, vars.iter().copied()))
        } else {
            Ok(())
        }
    }

    /// Posts `x < y` where the model has `x ≤ y` and an `all_different` over both. Neither constraint
    /// alone sees that a chain of these spreads its variables out.
    pub(super) fn sharpen_orders(&mut self) -> Posted {
        let model = self.model;
        let relations =
            model.constraints.iter().filter(|c| c.control == Control::Always).map(|c| &c.relation);
        let mut groups: HashMap<VarId, SmallVec<[usize; 2]>> = HashMap::default();
        for (group, relation) in relations.clone().enumerate() {
            if let Relation::Permutation(Permutation::AllDifferent { vars, except }) = relation
                && except.is_empty()
            {
                vars.iter().for_each(|&x| groups.entry(x).or_default().push(group));
            }
        }
        let mut sharpen = |x: VarId, y: VarId| match (groups.get(&x), groups.get(&y)) {
            (Some(of_x), Some(of_y))
                if x != y && of_x.iter().any(|group| of_y.binary_search(group).is_ok()) =>
            {
                let (x, y) = (self.int(x), self.int(y));
                self.linear([(1, x), (-1, y)], Comparison::Le, -1, Reification::ALWAYS)
            }
            _ => Ok(()),
        };
        for relation in relations {
            match relation {
                Relation::Linear { terms, comparison: Comparison::Le, rhs: 0 } => {
                    if let [(1, x), (-1, y)] | [(-1, y), (1, x)] = terms[..] {
                        sharpen(x, y)?;
                    }
                }
                Relation::Order(Order::Increasing(vars)) => {
                    vars.windows(2).try_for_each(|pair| sharpen(pair[0], pair[1]))?;
                }
                _ => {}
            }
        }
        Ok(())
    }
}
