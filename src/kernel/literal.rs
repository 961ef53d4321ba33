//! Atoms packed into eight bytes, for clauses and watch lists.

use std::collections::BTreeMap;

use super::atom::{Atom, ON_VALUE};

/// Set in the key of a literal whose value is an index into [`WideValues`].
const WIDE: u32 = 1 << 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Literal {
    pub key: u32,
    pub value: i32,
}

impl Literal {
    /// Whether this is a bound that carries its own value: the case that hot loops test first.
    #[inline]
    pub fn is_plain(self) -> bool {
        self.key & (ON_VALUE | WIDE) == 0
    }
}

/// The values of literals that need more than 32 bits.
#[derive(Default)]
pub(super) struct WideValues {
    values: Vec<i64>,
    indices: BTreeMap<i64, i32>,
}

impl WideValues {
    #[inline]
    pub fn pack(&mut self, Atom { key, value }: Atom) -> Literal {
        match i32::try_from(value) {
            Ok(value) => Literal { key, value },
            Err(_) => Literal { key: key | WIDE, value: self.index_of(value) },
        }
    }

    #[cold]
    fn index_of(&mut self, value: i64) -> i32 {
        *self.indices.entry(value).or_insert_with(|| {
            self.values.push(value);
            self.values.len() as i32 - 1
        })
    }

    #[inline]
    pub fn unpack(&self, Literal { key, value }: Literal) -> Atom {
        if key & WIDE == 0 {
            Atom { key, value: value.into() }
        } else {
            Atom { key: key & !WIDE, value: self.values[value as usize] }
        }
    }

    /// Moves a literal here from another table, so that values no longer in use can be dropped with it.
    #[inline]
    pub fn adopt(&mut self, literal: &mut Literal, from: &Self) {
        if literal.key & WIDE != 0 {
            *literal = self.pack(from.unpack(*literal));
        }
    }
}
