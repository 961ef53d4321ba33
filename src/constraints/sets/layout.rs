//! A set as membership atoms, and several sets side by side.
//!
//! One atom governs a whole span of elements, so a vast constant costs no more than a small one. In the
//! sets of a model, only a constant atom has a span of more than one element.

use std::rc::Rc;

use crate::kernel::Atom;
use crate::model::IntSet;

/// The least and the greatest of some consecutive elements.
pub type Span = (i64, i64);

pub fn size((min, max): Span) -> i128 {
    i128::from(max) - i128::from(min) + 1
}

pub fn is_constant(atom: Atom) -> bool {
    atom == Atom::TRUE || atom == Atom::FALSE
}

/// Sorted spans that do not overlap, each with the atom that it is in the set.
#[derive(Clone)]
pub struct Members(Rc<[(Span, Atom)]>);

impl FromIterator<(Span, Atom)> for Members {
    fn from_iter<I: IntoIterator<Item = (Span, Atom)>>(parts: I) -> Self {
        Self(parts.into_iter().filter(|part| part.1 != Atom::FALSE).collect())
    }
}

impl Members {
    pub fn constant(set: &IntSet) -> Self {
        set.ranges().iter().map(|&span| (span, Atom::TRUE)).collect()
    }

    pub fn parts(&self) -> &[(Span, Atom)] {
        &self.0
    }

    pub fn get(&self, element: i64) -> Atom {
        let at = self.0.partition_point(|&((_, max), _)| max < element);
        self.0.get(at).filter(|((min, _), _)| *min <= element).map_or(Atom::FALSE, |part| part.1)
    }

    /// The elements whose atoms are not constants.
    pub fn open(&self) -> impl Iterator<Item = (i64, Atom)> {
        self.0.iter().filter(|part| !is_constant(part.1)).map(|&((element, _), atom)| (element, atom))
    }

    /// The elements whose atoms pass a test.
    pub fn elements(&self, test: impl Fn(Atom) -> bool) -> IntSet {
        IntSet::from_ranges(self.0.iter().filter(|part| test(part.1)).map(|part| part.0))
    }
}

/// Cuts the elements that any of the sets may hold into spans, within which no set changes its atom.
pub fn spans<'a>(sets: impl IntoIterator<Item = &'a Members>) -> Vec<Span> {
    let parts = sets.into_iter().flat_map(Members::parts);
    let mut ends: Vec<(i64, i32)> = parts.flat_map(|&((min, max), _)| [(min, 1), (max + 1, -1)]).collect();
    ends.sort_unstable();
    let (mut spans, mut depth) = (Vec::new(), 0);
    for pair in ends.windows(2) {
        depth += pair[0].1;
        if depth > 0 && pair[0].0 < pair[1].0 {
            spans.push((pair[0].0, pair[1].0 - 1));
        }
    }
    spans
}

/// The [`spans`] of some sets, each with their atoms.
pub fn align<const N: usize>(sets: [&Members; N]) -> Vec<(Span, [Atom; N])> {
    spans(sets).into_iter().map(|span| (span, sets.map(|set| set.get(span.0)))).collect()
}
