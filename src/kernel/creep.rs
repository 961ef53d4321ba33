//! Cutting short a cycle of inequalities that moves bounds a step at a time.
//!
//! `x < y` and `y < x` refute each other only after as many steps as the domains are wide. When one
//! fixpoint keeps raising the same bounds, the kernel adds up the inequalities along one lap of the
//! cycle. The moving variables cancel, and what is left either fails or makes all the steps at once.

use super::store::NO_PROPAGATOR;
use super::trail::Reason;
use super::{Atom, Claim, Engine, Origin, Signed, State, Store, Update};

/// A bound is creeping once it has risen this often since the last look.
const REPEATS: usize = 4;
/// How many creeping bounds one look tries to start a lap from.
const ATTEMPTS: usize = 8;
/// Longer sums of creeping variables are given up.
const MAX_TERMS: usize = 64;

/// `conditions → Σ coefficient · x ≤ rhs`. The coefficients are positive. A condition that does not hold
/// yet is refuted if the cycle fails.
#[derive(Clone, Debug, Default)]
pub struct Inequality {
    pub terms: Vec<(i128, Signed)>,
    pub rhs: i128,
    pub conditions: Vec<Atom>,
}

impl Inequality {
    /// Whether it puts a lower bound on `x`.
    pub fn raises(&self, x: Signed) -> bool {
        self.coefficient(-x).is_some()
    }

    fn coefficient(&self, x: Signed) -> Option<i128> {
        self.terms.iter().find(|term| term.1 == x).map(|term| term.0)
    }

    /// Merges the terms of each variable, replaces those that stand still by their bounds, and rounds.
    fn simplified(mut self, store: &Store, is_creeping: impl Fn(Signed) -> bool) -> Option<Self> {
        let mut terms = std::mem::take(&mut self.terms);
        terms.sort_unstable_by_key(|term| term.1);
        for same in terms.chunk_by(|a, b| a.1.var() == b.1.var()) {
            let net = same
                .iter()
                .try_fold(0i128, |sum, &(a, x)| sum.checked_add(if x.is_negated() { -a } else { a }))?;
            let x = if net < 0 { -same[0].1.var().signed() } else { same[0].1.var().signed() };
            if net != 0 && (is_creeping(x) || is_creeping(-x)) {
                self.terms.push((net.checked_abs()?, x));
            } else if net != 0 {
                self.rhs = self.rhs.checked_sub(net.checked_abs()?.checked_mul(store.min(x).into())?)?;
                self.conditions.push(x.at_least(store.min(x)));
            }
        }
        let divisor = self.terms.iter().fold(0, |divisor, term| num_integer::gcd(divisor, term.0)).max(1);
        self.terms.iter_mut().for_each(|term| term.0 /= divisor);
        self.rhs = self.rhs.div_euclid(divisor);
        (self.terms.len() <= MAX_TERMS).then_some(self)
    }

    /// The sum of multiples of the two in which `x`, a term of this one, cancels.
    fn cancelling(&self, x: Signed, other: &Self) -> Option<Self> {
        let mut sum = Self::default();
        for (part, factor) in [(self, other.coefficient(-x)?), (other, self.coefficient(x)?)] {
            for &(a, y) in &part.terms {
                sum.terms.push((a.checked_mul(factor)?, y));
            }
            sum.rhs = sum.rhs.checked_add(part.rhs.checked_mul(factor)?)?;
        }
        Some(sum)
    }

    fn slack(&self, store: &Store) -> Option<i128> {
        self.terms
            .iter()
            .try_fold(self.rhs, |slack, &(a, x)| slack.checked_sub(a.checked_mul(store.min(x).into())?))
    }

    fn apply(&self, store: &mut Store) -> Update {
        let Some(slack) = self.slack(store) else { return Ok(()) };
        let (met, mut open): (Vec<Atom>, Vec<Atom>) =
            self.conditions.iter().partition(|&&atom| store.is_true(atom));
        open.sort_unstable();
        open.dedup();
        let conclude = |store: &mut Store, atom: Atom, except: Option<Signed>| {
            (store.running, store.reason) = (NO_PROPAGATOR, Reason::Imposed(Origin::Cycle.pack()));
            store.because(|why| {
                met.iter().for_each(|&atom| why.push(atom));
                let others = self.terms.iter().filter(|term| Some(term.1) != except);
                others.for_each(|&(_, x)| why.push(x.at_least(why.min(x))));
            });
            store.set(atom)
        };
        match open[..] {
            [] if slack < 0 => conclude(store, Atom::FALSE, None),
            [condition] if slack < 0 => conclude(store, !condition, None),
            [] => self.terms.iter().try_for_each(|&(a, x)| {
                let max = i128::from(store.min(x)).saturating_add(slack / a);
                if max < store.max(x).into() {
                    conclude(store, x.at_most(max as i64), Some(x))
                } else {
                    Ok(())
                }
            }),
            _ => Ok(()),
        }
    }
}

impl Engine {
    /// Looks for a cycle among the events from `since` on, and draws its conclusion.
    #[cold]
    pub(super) fn stop_creeping(&mut self, since: usize) -> Update {
        let raised = |at: usize| match (self.store.trail[at].claim(), self.store.trail[at].reason) {
            (Claim::AtLeast(x, _), Reason::Propagator { id, .. }) if !self.store.is_fixed(x) => Some((x, id)),
            _ => None,
        };
        let steps: Vec<(Signed, u32)> = (since..self.store.trail.len()).rev().filter_map(raised).collect();
        let mut bounds: Vec<Signed> = steps.iter().map(|step| step.0).collect();
        bounds.sort_unstable();
        let creeping: Vec<Signed> =
            bounds.chunk_by(|a, b| a == b).filter(|run| run.len() >= REPEATS).map(|run| run[0]).collect();
        let is_creeping = |x: Signed| creeping.binary_search(&x).is_ok();

        // Rounding shows only from some of a cycle's bounds, so each lap starts from another.
        let mut tried = Vec::new();
        for (start, &(origin, _)) in steps.iter().enumerate() {
            if tried.len() == ATTEMPTS.min(creeping.len()) {
                break;
            }
            if !is_creeping(origin) || tried.contains(&origin) {
                continue;
            }
            tried.push(origin);
            let Some(lap) = self.sum_lap(&steps[start..], 2 * creeping.len(), is_creeping) else { continue };
            lap.apply(&mut self.store)?;
        }
        Ok(())
    }

    /// Adds up the inequalities behind the first of `steps`, which go back in time, until the bound that
    /// it raised turns out to rest on itself, or `most` have been added.
    fn sum_lap(
        &self,
        steps: &[(Signed, u32)],
        mut most: usize,
        is_creeping: impl Fn(Signed) -> bool + Copy,
    ) -> Option<Inequality> {
        let behind = |&(x, id): &(Signed, u32)| {
            self.propagators[id as usize].inequality(&self.store, x)?.simplified(&self.store, is_creeping)
        };
        let (origin, mut sum) = (steps[0].0, behind(&steps[0])?);
        // Many waves may go round at once, so every other bound may rise between two steps of this one.
        for step in steps[1..].iter().take(most * most) {
            // The origin's other bound may creep too, but its term is what the sum concludes about.
            if step.0 != -origin
                && sum.coefficient(step.0).is_some()
                && let Some(mut next) = behind(step)
                && let Some(mut combined) = sum.cancelling(step.0, &next)
            {
                combined.conditions = std::mem::take(&mut sum.conditions);
                combined.conditions.append(&mut next.conditions);
                sum = combined.simplified(&self.store, is_creeping)?;
                most -= 1;
                if most == 0 || sum.slack(&self.store)? < 0 || !sum.raises(origin) {
                    break;
                }
            }
        }
        Some(sum)
    }
}
