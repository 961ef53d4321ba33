//! Rows for the Booleans that order pairs of boxes. A free search branches on them, and the model does not have them.

use smallvec::SmallVec;

use crate::HashMap;
use crate::constraints::relaxation::{Expr, MOST_TERMS, RowWriter};
use crate::kernel::Atom;
use crate::views::IntVar;

/// The ways in which two boxes can lie apart, each as `origin + size ≤ next`.
pub(super) type Ways = SmallVec<[[IntVar; 3]; 2]>;

/// The pairs that have been kept apart by Booleans.
#[derive(Default)]
pub struct PairOrders {
    /// If the atom is true, `origin + size ≤ next`.
    ways: Vec<(Atom, [IntVar; 3])>,
    /// For each pair: how many of the ways are its own, and that each of its boxes is present.
    pairs: Vec<(usize, [Atom; 2])>,
    /// Where the ways of a pair first stand in `ways`.
    places: HashMap<Ways, usize>,
}

impl PairOrders {
    pub(super) fn atoms_of(&self, ways: &Ways) -> Option<Vec<Atom>> {
        Some(self.ways[*self.places.get(ways)?..][..ways.len()].iter().map(|way| way.0).collect())
    }

    /// If both boxes are present, one of the atoms is true, and each implies its way.
    pub(super) fn record(&mut self, ways: Ways, atoms: &[Atom], present: [Atom; 2]) {
        let place = self.ways.len();
        self.ways.extend(atoms.iter().copied().zip(ways.iter().copied()));
        self.pairs.push((ways.len(), present));
        self.places.entry(ways).or_insert(place);
    }

    pub fn relax(&self, rows: &mut RowWriter) {
        let mut ways = self.ways.iter();
        for &(count, present) in &self.pairs {
            if rows.terms > MOST_TERMS {
                return;
            }
            let mut escapes: Expr = present.iter().map(|&atom| rows.atom(!atom)).sum();
            for &(atom, vars) in ways.by_ref().take(count) {
                let (condition, [origin, size, next]) = (rows.atom(atom), vars.map(|x| rows.int(x)));
                rows.implies(&condition, origin + size - next);
                escapes = escapes + condition;
            }
            rows.between(Some(1), escapes, None);
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::analysis::{Analysis, Policy};
    use crate::constraints::relaxation::Column;
    use crate::lower::{Extent, lower};

    #[test]
    fn the_rows_know_every_variable_of_a_machine() {
        let text = "array[1..3] of var 0..9: s; constraint oriel_disjunctive(s, [2, 3, 4]); solve satisfy;";
        let model = crate::flatzinc::read("machine.fzn", text.as_bytes()).unwrap();
        let (analysis, policy) =
            (Analysis::of(&model), Policy { learning: true, free: true, ..Policy::small() });
        let lowered =
            lower(&analysis, policy, &Default::default(), false, &Default::default()).unwrap().unwrap();
        let store = &lowered.engine.store;
        assert!(lowered.rows.build(store, None, Extent::Stated).rows.is_empty());

        let relaxation = lowered.rows.build(store, None, Extent::WithOrders);
        // The first column is the objective.
        let mut known: Vec<_> = relaxation.columns.iter().copied().skip(1).filter_map(Column::var).collect();
        known.sort();
        // Three pairs have a Boolean each, and a row for each of its values.
        assert_eq!((known, relaxation.rows.len()), (store.vars().collect(), 6));
    }
}
