//! View models, rules that order them, and the procedure FindUb (Correia 2010, §7.2 and §7.3).
//!
//! A view model of `c ∘ f` takes the image of the domains under `f`, propagates `c` on it, and takes the
//! preimage of what is left. Each stage may widen the sets that it reads and writes, in six places in all.

use super::Consistency;

/// How far a set of tuples is widened, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Approximation {
    /// φ: not at all.
    Exact,
    /// δ: to the product of its projections.
    Domains,
    /// β: to its bounding box.
    Box,
}

/// The approximations of the input and output of the image, of the propagator, and of the preimage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Model([Approximation; 6]);

impl Model {
    /// The weakest model, ⊤, which is the one that box views implement.
    pub const BOXES: Self = Self([Approximation::Box; 6]);

    /// The model that enforces exactly `consistency` (Proposition 7.7).
    pub fn enforcing(consistency: Consistency) -> Self {
        use Approximation::{Box, Domains, Exact};
        if consistency == Consistency::Sound {
            return Self::BOXES;
        }
        let input = if consistency.respects_holes() { Domains } else { Box };
        let output = if consistency.covers_every_value() { Domains } else { Box };
        Self([input, Exact, Exact, Exact, Exact, output])
    }

    fn trivially_stronger(self, other: Self) -> bool {
        self.0.iter().zip(other.0).all(|(&own, other)| own <= other)
    }
}

/// Says that a model which matches `from` prunes at least as much as the one that `to` makes of it.
#[derive(Clone, Copy, Debug)]
pub struct Rule {
    from: [Option<Approximation>; 6],
    to: [Option<Approximation>; 6],
}

impl Rule {
    /// A pattern has a pair of letters for each stage: `e` is φ, `d` is δ, `b` is β, and `.` is left as it is.
    pub const fn new(from: &[u8; 8], to: &[u8; 8]) -> Self {
        const fn pattern(text: &[u8; 8]) -> [Option<Approximation>; 6] {
            const fn letter(letter: u8) -> Option<Approximation> {
                match letter {
                    b'e' => Some(Approximation::Exact),
                    b'd' => Some(Approximation::Domains),
                    b'b' => Some(Approximation::Box),
                    b'.' => None,
                    _ => panic!("not an approximation"),
                }
            }
            [
                letter(text[0]),
                letter(text[1]),
                letter(text[3]),
                letter(text[4]),
                letter(text[6]),
                letter(text[7]),
            ]
        }
        Self { from: pattern(from), to: pattern(to) }
    }

    /// The strongest result of rewriting `model` or any model that is trivially weaker.
    fn rewrite(&self, model: Model) -> Option<Model> {
        let applies = model.0.iter().zip(self.from).all(|(&own, from)| from.is_none_or(|from| own <= from));
        applies.then(|| Model(std::array::from_fn(|i| self.to[i].unwrap_or(model.0[i]))))
    }
}

/// Models that prune no more than a given one. Those trivially weaker than a member are left implicit.
pub struct UpperBound(Vec<Model>);

impl UpperBound {
    /// FindUb: the closure of `model` under `rules` and the trivial order.
    pub fn find(model: Model, rules: &[Rule]) -> Self {
        let mut bound = Self(vec![model]);
        let mut unvisited = vec![model];
        while let Some(model) = unvisited.pop() {
            for found in rules.iter().filter_map(|rule| rule.rewrite(model)) {
                if !bound.contains(found) {
                    bound.0.retain(|&member| !found.trivially_stronger(member));
                    bound.0.push(found);
                    unvisited.push(found);
                }
            }
        }
        bound
    }

    pub fn contains(&self, model: Model) -> bool {
        self.0.iter().any(|member| member.trivially_stronger(model))
    }
}
