//! How a relaxation hands values for the float variables to the search.

use std::cell::RefCell;
use std::rc::Rc;

/// A mailbox; clones share it. The search looks into it whenever the integers are all fixed, repairs
/// what it finds if need be, and accepts it only within the tolerance. A wrong proposal costs only time.
#[derive(Clone, Default)]
pub struct Proposal(Rc<RefCell<Vec<(usize, f64)>>>);

impl Proposal {
    /// Replaces the last proposal. A variable is named by its index in the model, and may be left out.
    pub fn offer(&self, values: impl IntoIterator<Item = (usize, f64)>) {
        let mut held = self.0.borrow_mut();
        held.clear();
        held.extend(values);
    }

    pub fn take(&self) -> Vec<(usize, f64)> {
        self.0.take()
    }
}
