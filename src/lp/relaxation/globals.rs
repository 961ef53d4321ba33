//! Rows for global constraints, over the columns of their variables' values.

use std::collections::BTreeMap;

use super::encoding::Encoding;
use super::functions::offset;
use super::{Builder, Expr, Tour};
use crate::model::{Counting, Extensional, IntSet, Permutation, VarId};

/// The most pairs of a variable and a value in one constraint.
const MOST_PAIRS: usize = 40_000;
/// The most entries of a table whose tuples get a column each.
const MOST_ENTRIES: usize = 3000;

/// For each value, the 0/1 expressions that a variable takes it, times that variable's weight.
type Takers = BTreeMap<i64, Vec<Expr>>;

impl Builder<'_> {
    fn encodings(&mut self, vars: impl Iterator<Item = VarId> + Clone) -> Option<Vec<Encoding>> {
        vars.clone().map(|x| self.size(x)).sum::<Option<usize>>().filter(|&pairs| pairs <= MOST_PAIRS)?;
        vars.map(|x| self.encoding(x)).collect()
    }

    fn takers(&mut self, vars: &[VarId]) -> Option<Takers> {
        self.weighted_takers(&vars.iter().map(|&x| (x, 1)).collect::<Vec<_>>())
    }

    fn weighted_takers(&mut self, items: &[(VarId, i64)]) -> Option<Takers> {
        let mut takers = Takers::new();
        for (encoding, item) in self.encodings(items.iter().map(|item| item.0))?.into_iter().zip(items) {
            encoding
                .into_iter()
                .for_each(|(value, taken)| takers.entry(value).or_default().push(taken * item.1));
        }
        Some(takers)
    }

    pub(super) fn permutation(&mut self, permutation: &Permutation) -> Option<()> {
        match permutation {
            Permutation::AllDifferent { vars, except } => self.different(vars, except),
            Permutation::Inverse { f, g, .. } => self.encodings(f.iter().chain(g).copied()).map(drop),
            Permutation::Circuit { next, first, optional } => {
                self.different(next, &IntSet::default())?;
                let mut tour = Tour { nodes: next.len(), arcs: Vec::new() };
                for (from, encoding) in self.encodings(next.iter().copied())?.into_iter().enumerate() {
                    for (value, taken) in encoding.into_iter().filter(|arc| arc.1.value() != Some(0)) {
                        let Some(to) = offset(value, *first).filter(|&to| to < next.len()) else { continue };
                        let literal = match taken.value() {
                            Some(_) => None,
                            None => Some(taken.as_literal()?),
                        };
                        tour.arcs.extend((*optional || to != from).then_some((
                            from as u32,
                            to as u32,
                            literal,
                        )));
                    }
                }
                self.relaxation.tours.push(tour);
                Some(())
            }
        }
    }

    fn different(&mut self, vars: &[VarId], except: &IntSet) -> Option<()> {
        let Some(takers) = self.takers(vars) else {
            return if except.is_empty() { self.spread(vars) } else { None };
        };
        let is_onto = except.is_empty() && takers.len() == vars.len();
        for (_, takers) in takers.into_iter().filter(|(value, _)| !except.contains(*value)) {
            self.between(is_onto.then_some(1), takers.into_iter().sum(), Some(1));
        }
        Some(())
    }

    /// Different values add up to at least the least ones, and at most the greatest.
    fn spread(&mut self, vars: &[VarId]) -> Option<()> {
        let values: Vec<Expr> = vars.iter().map(|&x| self.value(x)).collect();
        let bounds: Vec<_> = values.iter().map(|x| self.bounds(x)).collect::<Option<_>>()?;
        let least_sum = |mut floors: Vec<i64>| {
            floors.sort_unstable();
            (1..floors.len()).for_each(|i| floors[i] = floors[i].max(floors[i - 1] + 1));
            floors.into_iter().try_fold(0, i64::checked_add)
        };
        let lower = least_sum(bounds.iter().map(|bounds| bounds.0).collect());
        let upper = least_sum(bounds.iter().map(|bounds| -bounds.1).collect()).and_then(i64::checked_neg);
        self.between(lower, values.into_iter().sum(), upper);
        Some(())
    }

    pub(super) fn counting(&mut self, counting: &Counting) -> Option<()> {
        let total = |takers: &Takers, value: i64| takers.get(&value).into_iter().flatten().cloned().sum();
        match counting {
            Counting::Count { vars, value, count } => {
                let (value, count) = (self.value(*value).value()?, self.value(*count));
                let taken = vars.iter().map(|&x| self.equals(x, value)).sum();
                self.equal(taken, count);
            }
            Counting::Among { vars, values, count } => {
                let taken = vars.iter().map(|&x| self.within(x, values)).sum::<Option<Expr>>()?;
                let count = self.value(*count);
                self.equal(taken, count);
            }
            Counting::Cardinalities { vars, counts } => {
                let takers = self.takers(vars)?;
                for &(value, count) in counts {
                    let count = self.value(count);
                    self.equal(total(&takers, value), count);
                }
            }
            Counting::CardinalityLimits { vars, limits } => {
                let takers = self.takers(vars)?;
                for &(value, (min, max)) in limits {
                    self.between(Some(min), total(&takers, value), Some(max));
                }
            }
            Counting::DistinctValues { vars, count } => {
                let mut used = Expr::from(0);
                for takers in self.takers(vars)?.into_values() {
                    let is_used = self.hidden(0, 1);
                    takers.iter().for_each(|taken| self.at_most(taken.clone(), is_used.clone()));
                    self.at_most(is_used.clone(), takers.into_iter().sum());
                    used = used + is_used;
                }
                let count = self.value(*count);
                self.equal(used, count);
            }
            Counting::Loads { items, loads, first } => {
                let takers = self.weighted_takers(items)?;
                for (i, &load) in loads.iter().enumerate() {
                    let load = self.value(load);
                    self.equal(total(&takers, first.checked_add(i as i64)?), load);
                }
            }
            Counting::Packing { items, capacity } => {
                for takers in self.weighted_takers(items)?.into_values() {
                    self.between(None, takers.into_iter().sum(), Some(*capacity));
                }
            }
        }
        Some(())
    }

    pub(super) fn extensional(&mut self, relation: &Extensional) -> Option<()> {
        let Extensional::Table { vars, tuples } = relation else { return None };
        if tuples.len() > MOST_ENTRIES {
            return None;
        }
        let encodings = self.encodings(vars.iter().copied())?;
        let place = |i: usize, value: i64| encodings[i].binary_search_by_key(&value, |entry| entry.0).ok();
        let places = |tuple: &[i64]| tuple.iter().enumerate().map(|(i, &value)| place(i, value)).collect();
        let tuples: Vec<Vec<usize>> = tuples.chunks(vars.len()).filter_map(places).collect();
        if let [xs, ys] = &encodings[..] {
            self.supports(xs, ys, tuples.iter().map(|tuple| (tuple[0], tuple[1])));
            self.supports(ys, xs, tuples.iter().map(|tuple| (tuple[1], tuple[0])));
            return Some(());
        }
        let mut supports: Vec<Vec<Expr>> =
            encodings.iter().map(|values| vec![0.into(); values.len()]).collect();
        for tuple in tuples {
            let taken = self.hidden(0, 1);
            for (supports, at) in supports.iter_mut().zip(tuple) {
                supports[at] = std::mem::replace(&mut supports[at], Expr::unknown()) + taken.clone();
            }
        }
        for (support, (_, taken)) in supports.into_iter().flatten().zip(encodings.into_iter().flatten()) {
            self.equal(support, taken);
        }
        Some(())
    }

    /// At most one is taken of the values of `x` that allow the same values of `y`, and the others of `y`.
    fn supports(&mut self, xs: &Encoding, ys: &Encoding, pairs: impl Iterator<Item = (usize, usize)>) {
        let mut allowed = vec![vec![false; ys.len()]; xs.len()];
        pairs.for_each(|(i, j)| allowed[i][j] = true);
        let mut classes = BTreeMap::<Vec<bool>, Vec<Expr>>::new();
        allowed
            .into_iter()
            .zip(xs)
            .for_each(|(allowed, x)| classes.entry(allowed).or_default().push(x.1.clone()));
        for (allowed, alike) in classes.into_iter().filter(|class| class.0.contains(&false)) {
            let excluded = ys.iter().zip(allowed).filter(|(_, allowed)| !allowed).map(|(y, _)| y.1.clone());
            self.between(None, alike.into_iter().chain(excluded).sum(), Some(1));
        }
    }
}
