//! The data of tables, which never changes. Constraints with equal tuples share it, in all the kernels of a model.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::{Matrix, Supports};
use crate::HashMap;
use crate::model::IntSet;

/// A set of tuples, and what has been built from it.
pub struct Tuples {
    arity: usize,
    /// Sorted, with no tuple twice.
    pub values: Arc<[i64]>,
    /// The values in each column.
    pub columns: Vec<IntSet>,
    supports: OnceLock<Arc<Supports>>,
    matrix: OnceLock<Option<Arc<Matrix>>>,
}

impl Tuples {
    fn new(values: Arc<[i64]>, arity: usize) -> Self {
        let columns = (0..arity).map(|c| values.chunks(arity).map(|row| row[c]).collect()).collect();
        Self { arity, values, columns, supports: OnceLock::new(), matrix: OnceLock::new() }
    }

    pub fn rows(&self) -> std::slice::Chunks<'_, i64> {
        self.values.chunks(self.arity)
    }

    pub fn supports(&self) -> Arc<Supports> {
        self.supports.get_or_init(|| Supports::new(&self.values, self.arity).into()).clone()
    }

    /// Only for pairs. None if a column's values lie too far apart.
    pub fn matrix(&self) -> Option<Arc<Matrix>> {
        self.matrix.get_or_init(|| Matrix::new(&self.values).map(Arc::new)).clone()
    }
}

/// Filled in by the first thread that needs it, which holds no lock on the other tables meanwhile.
type Slot = Arc<OnceLock<Arc<Tuples>>>;
/// An array of the model, held so that its address stays taken.
type Named = (Arc<[i64]>, Slot);
/// Each key includes the arity.
type Cache<K, V> = Mutex<HashMap<(K, usize), V>>;

/// The tables of one model so far.
#[derive(Default)]
pub struct Tables {
    by_content: Cache<Arc<[i64]>, Slot>,
    /// Spares the sorting when an array is named again.
    by_address: Cache<usize, Named>,
}

impl Tables {
    /// The tuples that follow one another in `values`, in any order and perhaps repeated.
    pub fn intern(&self, values: &[i64], arity: usize) -> Arc<Tuples> {
        let mut rows: Vec<&[i64]> = values.chunks(arity).collect();
        rows.sort_unstable();
        rows.dedup();
        let sorted: Arc<[i64]> = rows.concat().into();
        let (sorted, slot) = {
            let mut known = self.by_content.lock().unwrap_or_else(PoisonError::into_inner);
            let entry = known.entry((sorted, arity));
            (entry.key().0.clone(), entry.or_default().clone())
        };
        slot.get_or_init(|| Arc::new(Tuples::new(sorted, arity))).clone()
    }

    /// The same for an array of the model.
    pub fn intern_named(&self, values: &Arc<[i64]>, arity: usize) -> Arc<Tuples> {
        let slot = {
            let mut known = self.by_address.lock().unwrap_or_else(PoisonError::into_inner);
            known
                .entry((values.as_ptr().addr(), arity))
                .or_insert_with(|| (values.clone(), Slot::default()))
                .1
                .clone()
        };
        slot.get_or_init(|| self.intern(values, arity)).clone()
    }
}
