//! All solutions of an engine, over the kernel's own variables, and which of them satisfy an atom.

use crate::HashMap;
use crate::kernel::{Atom, Engine, State, Store};

#[derive(Default)]
pub struct Solutions {
    /// Each has a value for every variable.
    rows: Vec<Vec<i64>>,
    /// A bit for each row.
    satisfying: HashMap<Atom, Vec<u64>>,
}

impl Solutions {
    /// Depth-first search that learns nothing and leaves the engine as it was, at a fixpoint.
    pub fn enumerate(engine: &mut Engine, visit: &mut dyn FnMut(&Store)) -> Self {
        let mut solutions = Self::default();
        solutions.descend(engine, visit);
        solutions
    }

    /// Adds the solutions in which the atoms hold, and tells whether there are any. Only at the root.
    pub fn extend(&mut self, engine: &mut Engine, atoms: impl IntoIterator<Item = Atom>) -> bool {
        let before = self.rows.len();
        let assume = |atom| {
            engine.store.truth(atom).unwrap_or_else(|| {
                engine.decide(atom);
                engine.propagate().is_ok()
            })
        };
        if atoms.into_iter().all(assume) {
            self.descend(engine, &mut |_| {});
        }
        engine.backtrack(0);
        self.rows.len() > before
    }

    fn descend(&mut self, engine: &mut Engine, visit: &mut dyn FnMut(&Store)) {
        let store = &engine.store;
        let open = store.vars().filter(|x| !store.is_fixed(x.signed()));
        let Some(x) = open.min_by_key(|&x| store.size(x)).map(|x| x.signed()) else {
            visit(store);
            return self
                .rows
                .push([0].into_iter().chain(store.vars().map(|x| store.min(x.signed()))).collect());
        };
        let (level, half) = (store.level(), x.at_most(store.min(x).midpoint(store.max(x) - 1)));
        for decision in [half, !half] {
            engine.decide(decision);
            if engine.propagate().is_ok() {
                self.descend(engine, visit);
            }
            engine.backtrack(level);
        }
    }

    /// Some solution in which all the atoms hold.
    pub fn find(&mut self, atoms: impl IntoIterator<Item = Atom>) -> Option<&[i64]> {
        let mut common = vec![u64::MAX; self.rows.len().div_ceil(64)];
        for atom in atoms.into_iter().chain([Atom::TRUE]) {
            let words = self.satisfying.entry(atom).or_insert_with(|| {
                let holds = |row: &Vec<i64>| u64::from(atom.holds_for(row[atom.var().index()]));
                let word = |rows: &[Vec<i64>]| rows.iter().rev().fold(0, |word, row| word << 1 | holds(row));
                self.rows.chunks(64).map(word).collect()
            });
            common.iter_mut().zip(words).for_each(|(common, word)| *common &= *word);
        }
        let at = common.iter().position(|&word| word != 0)?;
        Some(&self.rows[at * 64 + common[at].trailing_zeros() as usize])
    }
}
