//! Decisions on domains that are too wide to go through a value at a time.

use super::{BY_VALUE, Chooser};
use crate::HashMap;
use crate::kernel::{Atom, Claim, Engine, Signed, State, Store, Var};
use crate::views::{Bounds, IntVar, View};

/// A refutation is a small step if it takes less than one part in this many off a domain.
const SMALL_PARTS: u64 = 256;
/// So many small steps of one variable, within so many failures, have it halved for this many failures more.
const STEPS: u32 = 32;
const WITHIN: u64 = 128;
const HALVED_FOR: u64 = 1024;
/// A bound this far out, on a side where the model has none, comes from the range of the integers.
const FAR: i64 = 1 << 30;

#[derive(Clone, Copy, Default)]
struct Pace {
    /// The small steps since that count of failures.
    steps: u32,
    since: u64,
    halved_until: u64,
}

pub struct WideDomains {
    /// Ascending: the annotation's variables, or their negations, that the model does not bound from below.
    unbounded: Vec<Signed>,
    /// Narrower domains may be gone through in small steps.
    least_width: u64,
    paces: HashMap<Var, Pace>,
    /// The greatest of the paces' `halved_until`.
    halves_until: u64,
}

impl WideDomains {
    pub fn new(mut unbounded: Vec<Signed>, least_width: u64) -> Self {
        unbounded.sort_unstable();
        Self { unbounded, least_width, paces: HashMap::default(), halves_until: 0 }
    }

    /// If the minimum of `x` is only the end of the integers: a decision that cuts it off, near zero. Each time that this
    /// fails, the next goes twice as far out.
    #[inline]
    pub fn first_window(&self, x: Signed, store: &Store) -> Option<Atom> {
        self.unbounded.binary_search(&x).ok()?;
        let (min, edge) = (store.min(x), store.max(x).min(0).saturating_mul(2));
        (min < edge && (min == store.root_min(x) || min < -FAR)).then(|| x.at_least(edge))
    }

    #[inline]
    pub fn note_refutation(&mut self, atom: Atom, store: &Store, failures: u64) {
        let width = IntVar::from(atom.var()).bounds(store).width();
        let is_small = || match atom.claim() {
            Claim::AtLeast(x, min) => min.abs_diff(store.min(x)) < width / SMALL_PARTS,
            claim => matches!(claim, Claim::Differs(..)),
        };
        if width > self.least_width && is_small() {
            let pace = self.paces.entry(atom.var()).or_default();
            if failures > pace.since + WITHIN {
                (pace.steps, pace.since) = (0, failures);
            }
            pace.steps += 1;
            if pace.steps >= STEPS {
                self.halve(atom.var(), failures);
            }
        }
    }

    fn halve(&mut self, x: Var, failures: u64) {
        self.halves_until = failures + HALVED_FOR;
        self.paces.entry(x).or_default().halved_until = self.halves_until;
    }
}

impl Chooser {
    /// The decision, or another if propagation or the search has been creeping.
    #[inline]
    pub fn without_creeping(&mut self, decision: Atom, engine: &Engine, failures: u64) -> Atom {
        if failures >= self.wide.halves_until && !engine.has_stalled() {
            return decision;
        }
        engine.stalled_vars().for_each(|x| self.wide.halve(x, failures));
        let (store, x) = (&engine.store, decision.var());
        let is_wide = IntVar::from(x).bounds(store).width() > BY_VALUE;
        // An annotation is left only where it would creep too.
        let case = (self.free || is_wide).then(|| self.case_of_stall(decision, engine)).flatten();
        let is_halved = self.wide.paces.get(&x).is_some_and(|pace| failures < pace.halved_until);
        case.or_else(|| {
            (is_wide && is_halved && self.is_discrete(x)).then(|| self.halving(decision, store))?
        })
        .unwrap_or(decision)
    }

    /// A split on a narrow variable of the creeping constraints, or on a sign. Either may make their cycle a linear one.
    #[cold]
    fn case_of_stall(&self, instead_of: Atom, engine: &Engine) -> Option<Atom> {
        let (store, is_eligible) = (&engine.store, |x: Var| self.eligible[x.index()]);
        let is_allowed = |&x: &Var| self.is_discrete(x) && (is_eligible(x) || !is_eligible(instead_of.var()));
        let open = || engine.stalled_vars().filter(is_allowed).map(IntVar::from);
        let narrow = open().min_by_key(|x| x.size(store)).filter(|x| x.size(store) <= BY_VALUE);
        narrow.map(|x| self.towards_phase(x, store)).or_else(|| {
            let x = open().find(|x| x.min(store) < 0 && x.max(store) > 0)?;
            Some(self.as_preferred(x.at_least(0), store))
        })
    }

    /// A decision that keeps about half of the domain, on the side of the given one. None if that is to stay.
    #[cold]
    fn halving(&self, decision: Atom, store: &Store) -> Option<Atom> {
        let x = IntVar::from(decision.var());
        let (bounds, phase) = (x.bounds(store), self.phase(x, store));
        let target = match decision.claim() {
            // An annotation that keeps most of the domain has its own order for that part.
            Claim::AtLeast(side, min)
                if !self.free && min.abs_diff(store.min(side)) <= bounds.width() / 2 =>
            {
                return None;
            }
            Claim::AtLeast(side, min) => side.orient(side.orient(phase).max(min)),
            Claim::Equals(_, value) => value,
            Claim::Differs(..) => phase,
        };
        Some(half_towards(x, bounds, target))
    }
}

/// Halves the domain, or if that reaches far beyond the magnitude of `target`, keeps only the values of that magnitude.
fn half_towards(x: IntVar, bounds: Bounds, target: i64) -> Atom {
    let reach = target.unsigned_abs() + BY_VALUE;
    if bounds.max.abs_diff(target) / 2 > reach {
        x.at_most(target + reach as i64)
    } else if bounds.min.abs_diff(target) / 2 > reach {
        x.at_least(target - reach as i64)
    } else {
        let middle = bounds.min + (bounds.width() / 2) as i64;
        x.at_most(middle).is(target <= middle)
    }
}
