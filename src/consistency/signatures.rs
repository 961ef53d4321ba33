//! A set of *signatures*: what the tuples of one relation have in some columns. The tuples with one
//! signature are a *block*. It is a hash table that keeps one tuple for each, and copies no value.

use super::{Relation, Value};

const VACANT: u32 = u32::MAX;

#[derive(Default)]
pub struct Signatures {
    slots: Vec<u32>,
    columns: Vec<usize>,
}

impl Signatures {
    /// Empties the set, which is to hold at most `count` signatures on `columns`.
    pub fn reset(&mut self, columns: impl IntoIterator<Item = usize>, count: usize) {
        self.slots.clear();
        self.slots.resize((2 * count).next_power_of_two().max(2), VACANT);
        self.columns.clear();
        self.columns.extend(columns);
    }

    /// Adds the signature of tuple `t`. If it was there, returns the tuple that brought it.
    #[inline]
    pub fn insert(&mut self, relation: &Relation, t: usize) -> Option<usize> {
        let slot = self.slot(relation, relation.tuple(t), &self.columns);
        if self.slots[slot] != VACANT {
            return Some(self.slots[slot] as usize);
        }
        self.slots[slot] = t as u32;
        None
    }

    /// Whether it has what a tuple of any relation has in `columns`.
    #[inline]
    pub fn contains(&self, relation: &Relation, tuple: &[Value], columns: &[usize]) -> bool {
        self.slots[self.slot(relation, tuple, columns)] != VACANT
    }

    #[inline]
    fn slot(&self, relation: &Relation, tuple: &[Value], columns: &[usize]) -> usize {
        let mix = |hash: u64, &c: &usize| {
            (hash.rotate_left(23) ^ u64::from(tuple[c])).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let mut slot = (columns.iter().fold(1, mix) >> (64 - self.slots.len().ilog2())) as usize;
        while self.slots[slot] != VACANT {
            let kept = relation.tuple(self.slots[slot] as usize);
            if self.columns.iter().zip(columns).all(|(&k, &c)| kept[k] == tuple[c]) {
                break;
            }
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }
}
