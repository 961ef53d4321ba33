//! The lowering as constraints see it: a poster that also knows the model's variables.

use std::ops::{Deref, DerefMut};

use super::Lowering;
use crate::constraints::{Context, Poster};
use crate::kernel::Atom;
use crate::model::{Model, VarId};
use crate::views::IntVar;

impl Lowering<'_> {
    pub(super) fn context(&mut self) -> &mut dyn Context {
        self
    }
}

impl Context for Lowering<'_> {
    fn model(&self) -> &Model {
        self.model
    }

    fn int(&mut self, x: VarId) -> IntVar {
        Self::int(self, x)
    }

    fn atom(&mut self, b: VarId) -> Atom {
        Self::atom(self, b)
    }

    fn fixed_value(&self, x: VarId) -> Option<i64> {
        self.aliases.value(x)
    }

    fn leeway(&self, x: VarId) -> [bool; 2] {
        let alias = self.aliases.of(x);
        let used = self.usage[alias.root];
        let is_seen = used.printed || used.branched || used.objective;
        if is_seen || self.aliases.domain(alias.root).ranges().len() > 1 {
            return [false; 2];
        }
        let locks =
            if alias.negated { [used.up_locks, used.down_locks] } else { [used.down_locks, used.up_locks] };
        // The one lock is that of the constraint itself.
        locks.map(|locks| locks == 1)
    }
}

impl Deref for Lowering<'_> {
    type Target = Poster;

    #[inline]
    fn deref(&self) -> &Poster {
        &self.poster
    }
}

impl DerefMut for Lowering<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Poster {
        &mut self.poster
    }
}
