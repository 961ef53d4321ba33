//! Reading domains, whether as they are or as they were.

use super::{Atom, Claim, Explanation, Signed, Store, Var};

/// The two kinds of [`State`], for code behind a virtual call, which cannot be generic.
pub enum Moment<'a> {
    Now(&'a Store),
    Then(&'a Explanation<'a>),
}

/// The domains at one moment.
pub trait State {
    fn min(&self, x: Signed) -> i64;

    /// Whether a value between the bounds is missing.
    fn is_hole(&self, x: Var, value: i64) -> bool;

    fn moment(&self) -> Moment<'_>;

    #[inline]
    fn max(&self, x: Signed) -> i64 {
        -self.min(-x)
    }

    #[inline]
    fn is_fixed(&self, x: Signed) -> bool {
        self.min(x) == self.max(x)
    }

    #[inline]
    fn contains(&self, x: Signed, value: i64) -> bool {
        self.min(x) <= value && value <= self.max(x) && !self.is_hole(x.var(), x.orient(value))
    }

    #[inline(always)]
    fn is_true(&self, atom: Atom) -> bool {
        match atom.claim() {
            Claim::AtLeast(x, min) => self.min(x) >= min,
            Claim::Equals(x, value) => (self.min(x.signed()) == value) & (self.max(x.signed()) == value),
            Claim::Differs(x, value) => !self.contains(x.signed(), value),
        }
    }

    #[inline]
    fn is_false(&self, atom: Atom) -> bool {
        self.is_true(!atom)
    }

    /// The atom's truth, if the domains decide it.
    #[inline]
    fn truth(&self, atom: Atom) -> Option<bool> {
        if self.is_true(atom) { Some(true) } else { self.is_false(atom).then_some(false) }
    }
}
