//! The view `±x + c`, which is also how a constant looks. It keeps every value of the domain apart, so
//! it is what propagators that reason about values work on.

use super::{Bounds, Side, View};
use crate::kernel::{Atom, Explanation, Inequality, Signed, State, Store, Subscriptions, Update, Var};

/// The offset is at most [`IntVar::MAX_OFFSET`], so that it can be taken from any value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct IntVar {
    signed: Signed,
    offset: i64,
}

impl From<Var> for IntVar {
    fn from(x: Var) -> Self {
        x.signed().into()
    }
}

impl From<Signed> for IntVar {
    fn from(signed: Signed) -> Self {
        Self { signed, offset: 0 }
    }
}

impl std::ops::Neg for IntVar {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { signed: -self.signed, offset: -self.offset }
    }
}

impl IntVar {
    pub const MAX_OFFSET: u64 = 1 << 60;

    /// `self + offset`, unless the offset grows too large.
    pub fn plus(self, offset: i64) -> Option<Self> {
        let offset = self.offset.checked_add(offset).filter(|sum| sum.unsigned_abs() <= Self::MAX_OFFSET)?;
        Some(Self { offset, ..self })
    }

    #[inline]
    pub fn var(self) -> Var {
        self.signed.var()
    }

    #[inline]
    pub fn signed(self) -> Signed {
        self.signed
    }

    #[inline]
    pub fn offset(self) -> i64 {
        self.offset
    }

    #[inline]
    pub fn at_least(self, value: i64) -> Atom {
        self.signed.at_least(value - self.offset)
    }

    #[inline]
    pub fn at_most(self, value: i64) -> Atom {
        self.signed.at_most(value - self.offset)
    }

    #[inline]
    pub fn equals(self, value: i64) -> Atom {
        self.signed.equals(value - self.offset)
    }

    #[inline]
    pub fn differs(self, value: i64) -> Atom {
        self.signed.differs(value - self.offset)
    }

    /// The value, if there is only one.
    #[inline]
    pub fn value(self, state: &impl State) -> Option<i64> {
        self.bounds(state).value()
    }

    #[inline]
    pub fn is_fixed(self, state: &impl State) -> bool {
        state.is_fixed(self.signed)
    }

    #[inline]
    pub fn contains(self, state: &impl State, value: i64) -> bool {
        state.contains(self.signed, value - self.offset)
    }

    #[inline]
    pub fn root_bounds(self, store: &Store) -> Bounds {
        Bounds::new(store.root_min(self.signed) + self.offset, store.root_max(self.signed) + self.offset)
    }

    #[inline]
    pub fn size(self, store: &Store) -> u64 {
        store.size(self.var())
    }

    /// The least value from `from` on.
    #[inline]
    pub fn next_value(self, store: &Store, from: i64) -> Option<i64> {
        store.next_value(self.signed, from - self.offset).map(|value| value + self.offset)
    }

    /// The least hole from `from` on.
    pub fn next_hole(self, store: &Store, from: i64) -> Option<i64> {
        store.next_hole(self.signed, from - self.offset).map(|value| value + self.offset)
    }

    /// Bit `i` tells whether `from + i` is in the domain.
    #[inline]
    pub fn window(self, store: &Store, from: i64) -> u64 {
        store.window(self.signed, from - self.offset)
    }

    /// The values in ascending order.
    #[inline]
    pub fn values(self, store: &Store) -> impl Iterator<Item = i64> {
        let mut cursor = self.cursor(store);
        std::iter::from_fn(move || cursor.next(store))
    }

    /// Removes the values that `keep` rejects.
    #[inline]
    pub fn retain(self, store: &mut Store, mut keep: impl FnMut(&mut Store, i64) -> bool) -> Update {
        let mut cursor = self.cursor(store);
        while let Some(value) = cursor.next(store) {
            if !keep(store, value) {
                self.remove(store, value)?;
            }
        }
        Ok(())
    }

    #[inline]
    pub fn fix(self, store: &mut Store, value: i64) -> Update {
        store.set(self.equals(value))
    }

    #[inline]
    pub fn remove(self, store: &mut Store, value: i64) -> Update {
        store.set(self.differs(value))
    }

    #[inline]
    fn cursor(self, store: &Store) -> Cursor {
        let from = self.min(store);
        Cursor { x: self, from, bits: self.window(store, from) }
    }
}

/// Walks a domain 64 values at a time, without borrowing the store.
struct Cursor {
    x: IntVar,
    from: i64,
    bits: u64,
}

impl Cursor {
    #[inline]
    fn next(&mut self, store: &Store) -> Option<i64> {
        if self.bits == 0 {
            self.from = self.x.next_value(store, self.from + 64)?;
            self.bits = self.x.window(store, self.from);
        }
        let value = self.from + i64::from(self.bits.trailing_zeros());
        self.bits &= self.bits - 1;
        Some(value)
    }
}

impl View for IntVar {
    #[inline]
    fn bounds(&self, state: &impl State) -> Bounds {
        Bounds::new(self.min(state), self.max(state))
    }

    #[inline]
    fn min(&self, state: &impl State) -> i64 {
        state.min(self.signed) + self.offset
    }

    #[inline]
    fn max(&self, state: &impl State) -> i64 {
        state.max(self.signed) + self.offset
    }

    #[inline]
    fn set_min(&self, store: &mut Store, min: i64) -> Update {
        store.set_min(self.signed, min - self.offset)
    }

    #[inline]
    fn set_max(&self, store: &mut Store, max: i64) -> Update {
        store.set_min(-self.signed, self.offset - max)
    }

    #[inline]
    fn explain_min(&self, why: &mut Explanation, min: i64) {
        why.push(self.at_least(min));
    }

    #[inline]
    fn explain_max(&self, why: &mut Explanation, max: i64) {
        why.push(self.at_most(max));
    }

    fn watch(&self, on: &mut Subscriptions, side: Side) {
        if side != Side::Max {
            on.min(self.signed);
        }
        if side != Side::Min {
            on.min(-self.signed);
        }
    }

    fn linearize(&self, _: &Store, factor: i128, into: &mut Inequality) -> Option<()> {
        into.terms.push(if factor < 0 { (-factor, -self.signed) } else { (factor, self.signed) });
        into.rhs = into.rhs.checked_sub(factor.checked_mul(self.offset.into())?)?;
        Some(())
    }

    fn as_var(&self) -> Option<IntVar> {
        Some(*self)
    }
}
