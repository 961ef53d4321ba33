//! The values that decisions lean towards, by variable.

use crate::kernel::{Atom, Claim, LIMIT, Store, Var};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Leaning {
    /// The last values held (Pipatsrisawat and Darwiche 2007).
    Last,
    /// Those of the best solution, and until there is one, the last.
    #[default]
    Best,
    /// Those of the best solution, and until there is one, those of the longest recent trail without a conflict
    /// (Biere and Fleury 2020).
    Target,
}

pub struct Phases {
    last: Vec<i64>,
    /// Empty until there are some, as are the next.
    best: Vec<i64>,
    target: Vec<i64>,
    /// The length of the target's trail, and the conflicts since that was last forgotten.
    target_len: usize,
    target_age: u32,
    target_life: u32,
}

impl Phases {
    pub fn new(var_count: usize, target_life: u32) -> Self {
        Self {
            last: vec![0; var_count],
            best: Vec::new(),
            target: Vec::new(),
            target_len: 0,
            target_age: 0,
            target_life,
        }
    }

    /// The variables that the search adds are costs, and lean low.
    pub fn grow(&mut self, var_count: usize) {
        self.kept().for_each(|values| values.resize(var_count, -LIMIT));
    }

    pub fn set(&mut self, x: Var, value: i64) {
        self.kept().for_each(|values| values[x.index()] = value);
    }

    fn kept(&mut self) -> impl Iterator<Item = &mut Vec<i64>> {
        [&mut self.last, &mut self.best, &mut self.target].into_iter().filter(|values| !values.is_empty())
    }

    #[inline]
    pub fn of(&self, x: Var, leaning: Leaning) -> i64 {
        let values = match leaning {
            Leaning::Best | Leaning::Target if self.has_best() => &self.best,
            Leaning::Target if !self.target.is_empty() => &self.target,
            _ => &self.last,
        };
        values[x.index()]
    }

    pub fn has_best(&self) -> bool {
        !self.best.is_empty()
    }

    pub fn best(&self) -> &[i64] {
        &self.best
    }

    /// Takes the values of a better solution. A variable that it leaves out keeps its last value.
    pub fn note_best(&mut self, values: impl IntoIterator<Item = (Var, i64)>) {
        values.into_iter().for_each(|(x, value)| self.last[x.index()] = value);
        self.best.clone_from(&self.last);
        self.target = Vec::new();
    }

    /// The store holds a conflict above the root.
    pub fn note_conflict(&mut self, store: &Store) {
        self.target_age = (self.target_age + 1) % self.target_life;
        let len = store.start_of(store.level());
        if !self.has_best() && (len > self.target_len || self.target_age == 0) {
            self.target_len = len;
            self.target.clone_from(&self.last);
            follow(&mut self.target, store.changes_from(1).take(len - 1));
        }
    }

    /// Called before the store goes back to `level`.
    #[inline]
    pub fn save(&mut self, store: &Store, level: u32) {
        follow(&mut self.last, store.changes_above(level));
    }
}

/// Moves each value as little as the changed bounds require.
#[inline]
fn follow(values: &mut [i64], changes: impl Iterator<Item = Atom>) {
    for change in changes {
        if let Claim::AtLeast(x, min) = change.claim() {
            let value = &mut values[x.var().index()];
            *value = x.orient(x.orient(*value).max(min));
        }
    }
}
