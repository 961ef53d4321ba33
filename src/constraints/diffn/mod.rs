//! `diffn` and `diffn_nonstrict`: rectangles that do not overlap.

mod check;
mod post;
#[cfg(test)]
mod tests;
mod violation;

use super::arguments::Argument;
use super::signature::{Reading, Sort, Source, Variant};
use super::{Predicate, Relax, Signature, arguments};
use crate::model::{Global, VarId};
use crate::model::{Position, Role, Visitor};

arguments! {
    /// Of any two rectangles, one ends before the other begins along some axis. Unless `strict`, a size of 0
    /// exempts a rectangle.
    pub struct Diffn {
        pub rectangles: Box<[Rectangle]>,
        pub strict: bool,
    }
}

pub const SIGNATURES: &[&dyn Signature] = &[
    &Predicate::<Diffn>::new("oriel_diffn").with(|diffn| diffn.strict = true),
    &Predicate::<Diffn>::new("oriel_diffn_nonstrict"),
];

impl Global for Diffn {}

impl Relax for Diffn {}

#[derive(Clone, Copy, Debug)]
pub struct Rectangle {
    pub origin: [VarId; 2],
    pub size: [VarId; 2],
}

/// Rectangles in any order: arrays of the two coordinates of their origins, and of their widths and heights.
impl Argument for Box<[Rectangle]> {
    fn arity(_: Role, _: Variant) -> usize {
        4
    }

    fn read(source: &mut dyn Source, _: Role, _: Variant) -> Reading<Self> {
        let x = source.vars(Sort::Int, None)?;
        let mut next = || source.vars(Sort::Int, Some(x.len()));
        let (y, width, height) = (next()?, next()?, next()?);
        Ok((0..x.len()).map(|i| Rectangle { origin: [x[i], y[i]], size: [width[i], height[i]] }).collect())
    }

    fn visit(&self, _: Role, visitor: &mut dyn Visitor) {
        for (bundle, rectangle) in self.iter().enumerate() {
            for (part, x) in rectangle.origin.into_iter().chain(rectangle.size).enumerate() {
                visitor.var(x, Position::Bundled { bundle, part });
            }
        }
    }

    fn remapped(&self, image: &mut dyn FnMut(VarId) -> VarId) -> Self {
        let remap =
            |r: &Rectangle| Rectangle { origin: r.origin.map(&mut *image), size: r.size.map(&mut *image) };
        self.iter().map(remap).collect()
    }
}
