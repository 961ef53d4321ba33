//! `count`, `among`, `global_cardinality`, `nvalue` and bin packing. Each is a tally of atoms for every
//! value, with propagators on top that reason across the values.

use super::permutation::{MOST_PAIRS, post_rows};
use super::{Halt, Lowering, Posted, Reification};
use crate::kernel::{Atom, LIMIT, State};
use crate::model::{Comparison, Counting, IntSet, Strength, VarId};
use crate::propagators::counting::{CardinalityFlow, DistinctValues, PackingBound, SubsetSum, Tally};
use crate::propagators::graph::Frame;
use crate::views::{IntVar, View};

impl Lowering<'_> {
    pub(super) fn counting(&mut self, counting: &Counting, strength: Strength) -> Posted {
        match counting {
            Counting::Count { vars, value, count } => {
                let (vars, value, count) = (self.ints(vars), self.int(*value), self.int(*count));
                let items = vars.iter().map(|&x| Ok((self.equality(x, value)?, 1))).collect::<Posted<_>>()?;
                self.tally(items, count)
            }
            Counting::Among { vars, values, count } => {
                let (vars, count) = (self.ints(vars), self.int(*count));
                let items =
                    vars.iter().map(|&x| Ok((self.membership(x, values)?, 1))).collect::<Posted<_>>()?;
                self.tally(items, count)
            }
            Counting::Cardinalities { vars, counts } => {
                let counts: Vec<_> = counts.iter().map(|&(value, count)| (value, self.int(count))).collect();
                let limits = counts.iter().map(|&(value, n)| n.value(self.store()).map(|n| (value, (n, n))));
                match (limits.collect::<Option<Vec<_>>>(), self.ints(vars)) {
                    (Some(limits), vars) => self.cardinality_limits(&vars, limits, strength),
                    (None, vars) => self.cardinalities(&vars, counts, strength),
                }
            }
            Counting::CardinalityLimits { vars, limits } => {
                let vars = self.ints(vars);
                self.cardinality_limits(&vars, limits.to_vec(), strength)
            }
            Counting::DistinctValues { vars, count } => {
                let (vars, count) = (self.ints(vars), self.int(*count));
                self.distinct_values(&vars, count, strength)
            }
            Counting::Loads { items, loads, first } => {
                for &(bin, _) in items {
                    let bin = self.int(bin);
                    self.confine(bin, *first, first + loads.len() as i64 - 1)?;
                }
                let (items, loads) =
                    (self.weighty(items), (*first..).zip(self.ints(loads)).collect::<Vec<_>>());
                self.loads(&items, &loads, strength)
            }
            Counting::Packing { items, capacity } => {
                let items = self.weighty(items);
                self.packing(&items, *capacity, strength)
            }
        }
    }

    /// An atom for `x = y`.
    fn equality(&mut self, x: IntVar, y: IntVar) -> Posted<Atom> {
        if let Some(value) = y.value(self.store()) {
            return Ok(x.equals(value));
        }
        if let Some(value) = x.value(self.store()) {
            return Ok(y.equals(value));
        }
        let atom = self.new_atom();
        self.linear([(1, x), (-1, y)], Comparison::Eq, 0, Reification::iff(atom))?;
        Ok(atom)
    }

    /// An atom for `x ∈ values`.
    fn membership(&mut self, x: IntVar, values: &IntSet) -> Posted<Atom> {
        if let Some(atom) = self.member_atom(x, values) {
            return Ok(atom);
        }
        let atom = self.new_atom();
        self.member(x, values, Reification::iff(atom))?;
        Ok(atom)
    }

    /// `total = Σ weight · [atom]`, for positive weights.
    fn tally(&mut self, mut items: Vec<(Atom, i64)>, total: IntVar) -> Posted {
        items.retain(|item| !self.store().is_false(item.0));
        let Some(weight) = narrow_sum(&items) else {
            let terms: Vec<_> =
                items.iter().map(|&(atom, weight)| (weight.into(), self.indicator(atom))).collect();
            return self.linear(
                terms.into_iter().chain([(-1, total)]),
                Comparison::Eq,
                0,
                Reification::ALWAYS,
            );
        };
        self.confine(total, 0, weight)?;
        items.iter_mut().for_each(|item| item.0 = self.settled(item.0));
        self.post_with(|store| Tally::new(store, &items, total))
    }

    fn cardinality_limits(
        &mut self,
        vars: &[IntVar],
        limits: Vec<(i64, (i64, i64))>,
        strength: Strength,
    ) -> Posted {
        let (n, mut open) = (vars.len() as i64, Vec::new());
        for (value, (min, max)) in limits {
            if min.max(0) > max.min(n) {
                return Err(Halt::Infeasible);
            } else if max == 0 {
                vars.iter().try_for_each(|x| self.require(x.differs(value)))?;
            } else if min > 0 || max < n {
                open.push((value, min.max(0), max.min(n)));
            }
        }
        let cover: IntSet = open.iter().map(|limit| limit.0).collect();
        let Some((first, last)) = cover.bounds() else { return Ok(()) };
        let is_onto = cover.len() == n as u64 && self.union_of(vars) == cover;
        if open.iter().all(|&(_, min, max)| max == 1 && (min == 0 || is_onto)) {
            let except = IntSet::from_ranges(cover.gaps().chain([(-LIMIT, first - 1), (last + 1, LIMIT)]));
            return self.all_different(vars, &except, strength);
        }
        let counts = open.into_iter().map(|(value, min, max)| (value, self.new_int(min, max))).collect();
        self.cardinalities(vars, counts, strength)
    }

    fn cardinalities(
        &mut self,
        vars: &[IntVar],
        mut counts: Vec<(i64, IntVar)>,
        strength: Strength,
    ) -> Posted {
        for &(value, count) in &counts {
            self.tally(vars.iter().map(|x| (x.equals(value), 1)).collect(), count)?;
        }
        counts.sort_by_key(|count| count.0);
        counts.dedup_by_key(|count| count.0);
        let (values, cover) = (self.union_of(vars), counts.iter().map(|count| count.0).collect::<IntSet>());
        let comparison = if cover.intersection(&values) == values { Comparison::Eq } else { Comparison::Le };
        self.linear(
            counts.iter().map(|count| (1, count.1)),
            comparison,
            vars.len() as i128,
            Reification::ALWAYS,
        )?;
        if matches!(strength, Strength::Bounds | Strength::Domain)
            && let Some(frame) = Frame::covering(self.store(), vars)
        {
            let bits = vars.len().max(frame.len() + 1);
            return post_rows!(self, bits, CardinalityFlow::new(vars, frame, &counts));
        }
        Ok(())
    }

    fn distinct_values(&mut self, vars: &[IntVar], count: IntVar, strength: Strength) -> Posted {
        let n = vars.len() as i64;
        self.confine(count, n.min(1), n)?;
        if count.min(self.store()) == n {
            return self.all_different(vars, &IntSet::default(), strength);
        }
        let values = self.union_of(vars);
        if values.len().saturating_mul(n as u64) <= MOST_PAIRS {
            let mut taken = Vec::new();
            for value in values.iter() {
                let atom = self.new_atom();
                self.any(&vars.iter().map(|x| x.equals(value)).collect::<Vec<_>>(), Reification::iff(atom))?;
                taken.push((atom, 1));
            }
            self.tally(taken, count)?;
        }
        self.post(DistinctValues::new(vars, count))
    }

    /// The items that weigh something.
    fn weighty(&mut self, items: &[(VarId, i64)]) -> Vec<(IntVar, i64)> {
        items.iter().filter(|item| item.1 > 0).map(|&(bin, weight)| (self.int(bin), weight)).collect()
    }

    /// `loads` has every bin that an item can have, in order.
    fn loads(&mut self, items: &[(IntVar, i64)], loads: &[(i64, IntVar)], strength: Strength) -> Posted {
        let weight = items.iter().map(|item| i128::from(item.1)).sum();
        self.linear(loads.iter().map(|load| (1, load.1)), Comparison::Eq, weight, Reification::ALWAYS)?;
        let is_strong = match strength {
            Strength::Default => !self.store().is_learning(),
            _ => strength != Strength::Value,
        } && narrow_sum(items).is_some();
        for &(bin, load) in loads {
            let atoms = items.iter().map(|&(x, weight)| (self.settled(x.equals(bin)), weight));
            let atoms: Vec<_> = atoms.filter(|item| item.0 != Atom::FALSE).collect();
            self.tally(atoms.clone(), load)?;
            if is_strong && atoms.iter().any(|item| item.1 > 1) {
                self.post(SubsetSum::new(&atoms, load))?;
            }
        }
        if is_strong { self.post(PackingBound::new(items, loads)) } else { Ok(()) }
    }

    fn packing(&mut self, items: &[(IntVar, i64)], capacity: i64, strength: Strength) -> Posted {
        let bins = self.union_of(&items.iter().map(|item| item.0).collect::<Vec<_>>());
        let n = items.len() as u64;
        if bins.len() <= n || bins.len().saturating_mul(n) <= MOST_PAIRS {
            let loads: Vec<_> = bins.iter().map(|bin| (bin, self.new_int(0, capacity))).collect();
            return self.loads(items, &loads, strength);
        }
        // There are too many bins to name, so each item stands for its own, with the items after it.
        for (i, &(bin, _)) in items.iter().enumerate() {
            let mut sharing = vec![(Atom::TRUE, items[i].1)];
            for &(other, weight) in &items[i + 1..] {
                sharing.push((self.equality(bin, other)?, weight));
            }
            let load = self.new_int(0, capacity);
            self.tally(sharing, load)?;
        }
        Ok(())
    }
}

/// The sum of the weights, unless it is too great for a [`Tally`].
fn narrow_sum<T>(items: &[(T, i64)]) -> Option<i64> {
    items
        .iter()
        .try_fold(0, |sum: i64, item| sum.checked_add(item.1).filter(|&sum| sum <= Tally::MOST_WEIGHT))
}
