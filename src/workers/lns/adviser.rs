//! Chooses the kind, the size and the method of each neighbourhood by what they have earned.
//!
//! One bandit shares the work among the kinds and another among the methods. A size is the product of a part for the
//! kind and a factor for the method, so that what one neighbourhood shows is learnt for many pairs.

use super::neighbourhoods::Kind;
use super::size::Size;
use super::space::Space;
use super::sub_model::Method;
use crate::search::{Bandit, Heuristic, Reward};

/// The methods with their base shares.
#[rustfmt::skip]
const METHODS: [(Method, f64); 6] = [
    (Method { heuristic: Heuristic::Activity, orders_pairs: false, uses_lp: false, effort: 0.12 }, 0.3),
    (Method { heuristic: Heuristic::Auto,     orders_pairs: true,  uses_lp: false, effort: 0.6 },  0.2),
    (Method { heuristic: Heuristic::Activity, orders_pairs: true,  uses_lp: false, effort: 0.6 },  0.15),
    (Method { heuristic: Heuristic::Auto,     orders_pairs: true,  uses_lp: false, effort: 4.0 },  0.15),
    (Method { heuristic: Heuristic::Cores,    orders_pairs: false, uses_lp: false, effort: 0.8 },  0.1),
    (Method { heuristic: Heuristic::Auto,     orders_pairs: false, uses_lp: true,  effort: 2.0 },  0.1),
];

#[derive(Clone, Copy)]
pub struct Advice {
    pub kind: Kind,
    pub method: Method,
    /// The part of the decisions to set free.
    pub size: f64,
}

pub struct Adviser {
    kinds: Bandit<(Kind, Size)>,
    methods: Bandit<(Method, Size)>,
    /// The size of one decision.
    least: f64,
}

impl Adviser {
    pub fn new(space: &Space, may_use_lp: bool) -> Self {
        let kinds: Vec<_> =
            Kind::ALL.into_iter().filter(|it| it.suits(space) && (may_use_lp || !it.needs_lp())).collect();
        let total: f64 = kinds.iter().map(|kind| kind.weight()).sum();
        let size = Size::first(space.decisions.len());
        let applies = |method: &Method| {
            (may_use_lp || !method.uses_lp)
                && (method.heuristic != Heuristic::Cores || !space.costs.is_empty())
        };
        let methods = METHODS.into_iter().filter(|it| applies(&it.0));
        Self {
            kinds: Bandit::new(kinds.iter().map(|&kind| ((kind, size), kind.weight() / total))),
            methods: Bandit::new(methods.map(|(method, share)| ((method, Size::new(1.0)), share))),
            least: 1.0 / space.decisions.len() as f64,
        }
    }

    pub fn advise(&mut self, is_available: impl Fn(Kind) -> bool) -> Advice {
        let (kind, part) = *self.kinds.choose(|arm| is_available(arm.0));
        let (method, factor) = *self.methods.choose(|_| true);
        Advice { kind, method, size: (part.value * factor.value).min(1.0) }
    }

    /// Hears how its last advice turned out: whether the search came to its end, what it gained and what it took.
    pub fn learn(&mut self, was_complete: bool, gain: f64, work: u64) {
        let ((_, part), (_, factor)) = (self.kinds.current(), self.methods.current());
        let size = part.value * factor.value;
        let has_room = if was_complete { size < 1.0 } else { size > self.least };
        if has_room {
            part.adapt(was_complete, 1.0);
            factor.adapt(was_complete, 0.4);
        }
        let reward = Reward { gain, success: gain.min(1.0), base_share: None };
        self.kinds.settle(work, reward);
        self.methods.settle(work, reward);
    }
}
