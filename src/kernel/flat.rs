//! A growing array whose indices are not checked in release builds.
//!
//! It holds the tables that the innermost loops read by variable or propagator id. An id is only ever
//! made by growing all of its tables, and none shrinks, so an id of the same engine is always in range.

use std::ops::{Index, IndexMut};

pub(super) struct Flat<T>(Vec<T>);

impl<T> Default for Flat<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Flat<T> {
    pub fn extend(&mut self, items: impl IntoIterator<Item = T>) {
        self.0.extend(items);
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.0.iter_mut()
    }
}

impl<T> Index<usize> for Flat<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, id: usize) -> &T {
        debug_assert!(id < self.0.len());
        // SAFETY: see the module's invariant.
        unsafe { self.0.get_unchecked(id) }
    }
}

impl<T> IndexMut<usize> for Flat<T> {
    #[inline(always)]
    fn index_mut(&mut self, id: usize) -> &mut T {
        debug_assert!(id < self.0.len());
        // SAFETY: see the module's invariant.
        unsafe { self.0.get_unchecked_mut(id) }
    }
}
