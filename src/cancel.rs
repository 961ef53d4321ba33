//! Stopping a run from outside it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

/// An order to stop, which any thread may give. Clones share it, and it is never taken back.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<Token>);

#[derive(Debug, Default)]
struct Token {
    is_cancelled: AtomicBool,
    children: Mutex<Vec<Weak<Token>>>,
}

impl Cancel {
    /// Stops every run that was given this token, now or later.
    pub fn cancel(&self) {
        self.0.is_cancelled.store(true, Ordering::SeqCst);
        let children = std::mem::take(&mut *self.children());
        children.iter().filter_map(Weak::upgrade).for_each(|child| Self(child).cancel());
    }

    /// Whether the order has been given.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.0.is_cancelled.load(Ordering::Relaxed)
    }

    /// A token that is cancelled with this one, and can also be cancelled by itself.
    pub(crate) fn child(&self) -> Self {
        let (child, mut children) = (Self::default(), self.children());
        child.0.is_cancelled.store(self.0.is_cancelled.load(Ordering::SeqCst), Ordering::SeqCst);
        children.retain(|child| child.strong_count() > 0);
        children.push(Arc::downgrade(&child.0));
        child
    }

    fn children(&self) -> MutexGuard<'_, Vec<Weak<Token>>> {
        self.0.children.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_order_reaches_descendants_and_no_others() {
        let root = Cancel::default();
        let [first, second] = [root.child(), root.child()];
        let grandchild = second.child();
        first.cancel();
        assert!(first.is_cancelled() && !root.is_cancelled() && !second.is_cancelled());
        root.cancel();
        assert!(grandchild.is_cancelled() && root.child().is_cancelled());
    }
}
