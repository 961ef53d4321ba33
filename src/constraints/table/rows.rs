//! A column for each tuple of a small table, or for two variables, rows against the pairs that it lacks.

use std::collections::BTreeMap;

use super::Table;
use crate::constraints::relaxation::{Encoding, Expr, Relax, RowWriter};

/// The most entries of a table whose tuples get a column each.
const MOST_ENTRIES: usize = 3000;

impl Relax for Table {
    fn relax(&self, rows: &mut RowWriter) -> Option<()> {
        let Self { vars, tuples } = self;
        if tuples.len() > MOST_ENTRIES {
            return None;
        }
        let encodings = rows.encodings(vars.iter().copied())?;
        let place = |i: usize, value: i64| encodings[i].binary_search_by_key(&value, |entry| entry.0).ok();
        let places = |tuple: &[i64]| tuple.iter().enumerate().map(|(i, &value)| place(i, value)).collect();
        let tuples: Vec<Vec<usize>> = tuples.chunks(vars.len()).filter_map(places).collect();
        if let [xs, ys] = &encodings[..] {
            rows.supports(xs, ys, tuples.iter().map(|tuple| (tuple[0], tuple[1])));
            rows.supports(ys, xs, tuples.iter().map(|tuple| (tuple[1], tuple[0])));
            return Some(());
        }
        let mut supports: Vec<Vec<Expr>> =
            encodings.iter().map(|values| vec![0.into(); values.len()]).collect();
        for tuple in tuples {
            let taken = rows.hidden(0, 1);
            for (supports, at) in supports.iter_mut().zip(tuple) {
                supports[at] = std::mem::replace(&mut supports[at], Expr::unknown()) + taken.clone();
            }
        }
        for (support, (_, taken)) in supports.into_iter().flatten().zip(encodings.into_iter().flatten()) {
            rows.equal(support, taken);
        }
        Some(())
    }
}

impl RowWriter<'_> {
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
