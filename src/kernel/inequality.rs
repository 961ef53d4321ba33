//! Linear inequalities that propagators imply, and the arithmetic by which the kernel adds them up along a cycle.

use super::store::BY_CYCLE;
use super::trail::Reason;
use super::{Atom, Origin, Signed, State, Store, Update};

/// Longer sums of creeping variables are given up.
const MAX_TERMS: usize = 64;
/// So is an inequality with more cases.
const MAX_CASES: usize = 4096;

/// `conditions → Σ coefficient · x ≤ rhs`. The coefficients are positive. A condition that does not hold
/// yet is refuted if the cycle fails.
#[derive(Clone, Debug, Default)]
pub struct Inequality {
    pub terms: Vec<(i128, Signed)>,
    pub rhs: i128,
    pub conditions: Vec<Atom>,
    /// It holds once some option of each choice is added to it: a maximum is at most one of its operands.
    pub choices: Vec<Vec<Inequality>>,
}

impl Inequality {
    pub fn new(condition: Atom, terms: Vec<(i128, Signed)>, rhs: i128) -> Self {
        Self { terms, rhs, conditions: vec![condition], choices: Vec::new() }
    }

    /// Whether it puts a lower bound on `x`, in some case.
    pub fn raises(&self, x: Signed) -> bool {
        self.coefficient(-x).is_some() || self.choices.iter().flatten().any(|option| option.raises(x))
    }

    /// Inequalities without choices, of which one holds.
    pub(super) fn cases(mut self) -> Option<Vec<Self>> {
        let Some(options) = self.choices.pop() else { return Some(vec![self]) };
        let mut cases = Vec::new();
        for mut option in options {
            option.terms.extend(&self.terms);
            option.rhs = option.rhs.checked_add(self.rhs)?;
            option.conditions.extend(&self.conditions);
            option.choices.extend_from_slice(&self.choices);
            cases.append(&mut option.cases()?);
            if cases.len() > MAX_CASES {
                return None;
            }
        }
        Some(cases)
    }

    /// What follows if one of the cases holds: the only one that the bounds allow, or else the least that any of them
    /// says about the minimum of `x`.
    pub(super) fn either(cases: Vec<Self>, x: Signed, store: &Store) -> Option<Self> {
        let mut conditions = Vec::new();
        let mut rest_on = |case: &Self, except: Option<Signed>| {
            conditions.extend(&case.conditions);
            let others = case.terms.iter().filter(|term| Some(term.1) != except);
            conditions.extend(others.map(|&(_, y)| y.at_least(store.min(y))));
        };
        let (refuted, mut open): (Vec<_>, Vec<_>) = cases.into_iter().partition(|case| case.fails(store));
        refuted.iter().for_each(|case| rest_on(case, None));
        let mut merged = match open.len() {
            0 => Self { rhs: -1, ..Self::default() },
            1 => open.pop()?,
            _ => {
                let mut room = 0;
                for case in &open {
                    room = room.max(case.slack(store)? / case.coefficient(-x)?);
                    rest_on(case, Some(-x));
                }
                Self { terms: vec![(1, -x)], rhs: room.checked_add(store.min(-x).into())?, ..Self::default() }
            }
        };
        merged.conditions.append(&mut conditions);
        Some(merged)
    }

    pub(super) fn fails(&self, store: &Store) -> bool {
        self.slack(store).is_some_and(|slack| slack < 0)
    }

    pub(super) fn coefficient(&self, x: Signed) -> Option<i128> {
        self.terms.iter().find(|term| term.1 == x).map(|term| term.0)
    }

    /// Merges the terms of each variable, replaces those that stand still by their bounds, and rounds.
    pub(super) fn simplified(mut self, store: &Store, is_creeping: impl Fn(Signed) -> bool) -> Option<Self> {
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
    pub(super) fn cancelling(&self, x: Signed, other: &Self) -> Option<Self> {
        let mut sum = Self::default();
        for (part, factor) in [(self, other.coefficient(-x)?), (other, self.coefficient(x)?)] {
            for &(a, y) in &part.terms {
                sum.terms.push((a.checked_mul(factor)?, y));
            }
            sum.rhs = sum.rhs.checked_add(part.rhs.checked_mul(factor)?)?;
            sum.conditions.extend(&part.conditions);
        }
        Some(sum)
    }

    fn slack(&self, store: &Store) -> Option<i128> {
        self.terms
            .iter()
            .try_fold(self.rhs, |slack, &(a, x)| slack.checked_sub(a.checked_mul(store.min(x).into())?))
    }

    pub(super) fn apply(&self, store: &mut Store) -> Update {
        let Some(slack) = self.slack(store) else { return Ok(()) };
        let (met, mut open): (Vec<Atom>, Vec<Atom>) =
            self.conditions.iter().partition(|&&atom| store.is_true(atom));
        open.sort_unstable();
        open.dedup();
        let conclude = |store: &mut Store, atom: Atom, except: Option<Signed>| {
            (store.running, store.reason) = (BY_CYCLE, Reason::Imposed(Origin::Cycle.pack()));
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
