//! Arrays of variables with no right-hand side, which cost memory but no text.

use super::Builder;
use crate::flatzinc::limits::{MAX_SET_ELEMENTS, MAX_SET_UNIVERSE, MAX_UNLISTED_VARIABLES};
use crate::flatzinc::source::{Fault, Position, Result};
use crate::flatzinc::syntax::{Base, Declaration};

/// Before there are more such variables than this, all the declarations that follow are held to the limits.
const UNCHECKED: usize = 1 << 18;

#[derive(Clone, Copy, Default)]
pub struct Unlisted {
    variables: usize,
}

impl Unlisted {
    /// Each of the variables has its own copy of a domain with this many ranges.
    pub fn reserve(&mut self, length: usize, ranges: usize, at: Position) -> Result<()> {
        self.variables = self.variables.saturating_add(length.saturating_mul(ranges.div_ceil(8).max(1)));
        if self.variables > MAX_UNLISTED_VARIABLES {
            let cause = format!(
                "arrays with no right-hand side exceed the limit of {MAX_UNLISTED_VARIABLES} variables"
            );
            return Err(Fault::new(at, cause));
        }
        Ok(())
    }
}

impl<'a> Builder<'a> {
    /// If `next` is the first declaration to take much memory, fails at once where it and the `later` ones are sure to exceed
    /// a limit.
    pub fn check_ahead(
        &self,
        next: &Declaration<'a>,
        later: impl Iterator<Item = Declaration<'a>>,
    ) -> Result<()> {
        let so_far = self.unlisted.variables;
        if so_far > UNCHECKED || self.unlisted_length(next).is_none_or(|length| so_far + length <= UNCHECKED)
        {
            return Ok(());
        }
        let (mut unlisted, mut elements) = (self.unlisted, 0u64);
        let mut check = |declaration: &Declaration<'a>| {
            let Some(length) = self.unlisted_length(declaration) else { return Ok(()) };
            let domain = declaration.element.domain.as_ref().and_then(|domain| self.scope.set(domain).ok());
            unlisted.reserve(length, domain.as_ref().map_or(1, |set| set.ranges().len()), declaration.at)?;
            if declaration.element.base == Base::Set {
                elements += length as u64 * domain.map_or(u64::MAX, |set| set.len()).min(MAX_SET_UNIVERSE);
            }
            let cause = || format!("the set variables exceed the limit of {MAX_SET_ELEMENTS} elements");
            if elements > MAX_SET_ELEMENTS { Err(Fault::new(declaration.at, cause())) } else { Ok(()) }
        };
        let mut named =
            |declaration: &Declaration<'a>| check(declaration).map_err(super::within(declaration.name));
        named(next).and_then(|()| later.into_iter().try_for_each(|declaration| named(&declaration)))
    }

    /// None for any other declaration, and where the length is not yet known.
    fn unlisted_length(&self, declaration: &Declaration<'a>) -> Option<usize> {
        let is_unlisted = declaration.element.is_var && declaration.value.is_none();
        self.length(declaration.index_set.as_ref().filter(|_| is_unlisted)?).ok()
    }
}
