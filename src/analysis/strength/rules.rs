//! The rule databases of constraints and functions (Correia 2010, §7.3.4), and one step of composition.
//!
//! The rules speak of fixpoints. Two things set real views apart from the ideal ones of a view model: they
//! are told of a lower and an upper bound separately, and they forget both. So a function has rules only in
//! those places where this loses nothing.

use super::lattice::{Model, Rule, UpperBound};
use super::{Consistency, Root, Strength};

/// The bounds of the image, and of an interval's preimage, are found at corners: holes do not move them.
const CORNERS: Rule = Rule::new(b"bb .. bb", b"db .. bb");
/// The image of a box has no holes.
const ONTO: Rule = Rule::new(b"bb ee ..", b"bd ee ..");
/// An interval's preimage within a box leaves no holes in the operands.
const CONVEX_IN_BOX: Rule = Rule::new(b"b. .. bb", b"b. .. bd");
/// Nor does it within any domains.
const CONVEX: Rule = Rule::new(b".. .. bb", b".. .. bd");
/// The constraint looks only at the ends of the image, so the holes in it do not matter.
const ENDS_SUFFICE: Rule = ONTO;
/// Rules for any function and any place.
const GENERAL: [Rule; 3] = [
    // The operands of the constraint are independent, so their images form a product (Proposition 7.32)...
    Rule::new(b".d ee ..", b".e ee .."),
    // ...and so do their preimages.
    Rule::new(b".. ee d.", b".. ee e."),
    // Every `Place` has supported values in such a pattern that their hull gives the operands the same bounds.
    Rule::new(b".. ee bb", b".. ee db"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    /// By a factor other than ±1, whose sign is dealt with apart.
    Scale,
    Sum,
    Extremum,
    Product,
    Abs,
    Square,
}

/// Which values of an operand have a support, in the constraint above it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// Those up to a limit.
    AtMost,
    /// Those from a limit on.
    AtLeast,
    /// Those outside an interval.
    Outside,
    /// Those in an interval.
    Within,
    /// Those in either of two intervals.
    Split,
}

impl std::ops::Neg for Place {
    type Output = Self;

    fn neg(self) -> Self {
        match self {
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            symmetric => symmetric,
        }
    }
}

/// A function's rules in some place, and the place of its operands.
pub type Entry = (&'static [Rule], Place);
pub type Database = fn(Place, Function) -> Option<Entry>;

/// The rules that hold for Oriel's views.
pub fn database(place: Place, function: Function) -> Option<Entry> {
    use Function::{Abs, Extremum, Product, Scale, Square, Sum};
    use Place::{AtLeast, AtMost, Outside, Split, Within};
    Some(match (place, function) {
        (AtMost | AtLeast | Outside, Scale | Sum | Extremum) => (&[ENDS_SUFFICE, CORNERS, CONVEX], place),
        (AtMost | AtLeast, Product) | (AtLeast, Abs | Square) => (&[ENDS_SUFFICE, CORNERS], Outside),
        // The least magnitude may lie in a hole.
        (AtMost, Abs | Square) => (&[ENDS_SUFFICE, CONVEX_IN_BOX], Within),
        (Within | Split, Scale) => (&[CORNERS, CONVEX], place),
        (Within | Split, Sum) => (&[ONTO, CORNERS, CONVEX_IN_BOX], place),
        (Within | Split, Extremum) => (&[ONTO, CONVEX_IN_BOX], place),
        (Within, Abs) => (&[ONTO], Split),
        // A value may meet each limit with a different support, or fall into a gap that no bound expresses.
        (Within | Split | Outside, Product | Square) | (Split | Outside, Abs) => return None,
    })
}

/// What is known of a constraint that functions are about to be put under.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Known {
    pub strength: Strength,
    /// Whether one pass is enough, even if the operands forget what they are told (§7.3.7).
    idempotent: bool,
}

impl Known {
    /// The root over variables, or over a variable and a constant if `unary`, and its operands' places.
    pub fn of_root(root: Root, unary: bool) -> (Self, [Place; 2]) {
        use Consistency::{BoundsD, Domain, Range};
        let (reached, places): (&[_], _) = match root {
            Root::Le => (&[Domain], [Place::AtMost, Place::AtLeast]),
            Root::Eq if unary => (&[Domain], [Place::Within; 2]),
            Root::Eq => (&[Range, BoundsD], [Place::Within; 2]),
        };
        (Self { strength: reached.iter().copied().collect(), idempotent: true }, places)
    }

    /// What is known once `function` stands in `place`, and the place of its operands.
    pub fn compose(self, database: Database, place: Place, function: Function) -> Option<(Self, Place)> {
        let (function_rules, below) = database(place, function)?;
        let two_sided = matches!(place, Place::Within | Place::Split);
        // Of the functions, only a scaling shows in its own bounds what it was told.
        let forgets = two_sided && function != Function::Scale;
        if forgets && !self.idempotent {
            return None;
        }
        // Bounds(D) finds its supports at the narrowed ends of the image, which a view must then attain.
        let usable = self.strength.reached().filter(|&reached| !(forgets && reached == Consistency::BoundsD));
        let rules: Vec<_> =
            usable.filter_map(constraint_rule).chain(GENERAL).chain(function_rules.iter().copied()).collect();
        let bound = UpperBound::find(Model::BOXES, &rules);
        let strength =
            Consistency::ALL.into_iter().filter(|&one| bound.contains(Model::enforcing(one))).collect();
        let rounds = two_sided && function == Function::Scale;
        Some((Self { strength, idempotent: self.idempotent && !rounds }, below))
    }
}

/// That a propagator on boxes reaches `consistency`, as a rule.
fn constraint_rule(consistency: Consistency) -> Option<Rule> {
    let to = match consistency {
        Consistency::Sound => return None,
        Consistency::BoundsZ => b".b ee b.",
        Consistency::BoundsD => b".d ee b.",
        Consistency::Range => b".b ee d.",
        Consistency::Domain => b".d ee d.",
    };
    Some(Rule::new(b".b bb b.", to))
}
