//! The lowering as constraints see it: a poster that also knows the model's variables.

use std::ops::{Deref, DerefMut};

use super::Lowering;
use crate::constraints::{Context, Poster};
use crate::kernel::Atom;
use crate::model::VarId;
use crate::views::IntVar;

impl Context for Lowering<'_> {
    fn int(&mut self, x: VarId) -> IntVar {
        Self::int(self, x)
    }

    fn atom(&mut self, b: VarId) -> Atom {
        Self::atom(self, b)
    }

    fn fixed_value(&self, x: VarId) -> Option<i64> {
        self.aliases.value(x)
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
