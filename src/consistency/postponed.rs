//! Advice from a consistency algorithm to a free search: the variables that are best decided last.

use std::cell::OnceCell;
use std::rc::Rc;

use crate::kernel::{Cell, Store, Var};

/// Clones share the marks, which are trailed cells, one for each variable that there was at the first mark.
#[derive(Clone, Default)]
pub struct Postponed(Rc<OnceCell<(Cell, usize)>>);

impl Postponed {
    /// It holds below the current node.
    pub(super) fn insert(&self, store: &mut Store, x: Var) {
        let count = store.var_count();
        let &(marks, count) = self.0.get_or_init(|| (store.new_cells(vec![0; count]), count));
        if x.index() < count {
            store.set_cell(marks.nth(x.index()), 1);
        }
    }

    #[inline]
    pub fn contains(&self, store: &Store, x: Var) -> bool {
        self.0.get().is_some_and(|&(marks, count)| x.index() < count && store.cell(marks.nth(x.index())) == 1)
    }
}
