//! Trying values one at a time: singleton consistency with the look-ahead heuristic (Correia 2010, ch. 10),
//! and probing at the root (§11.4.3).
//!
//! A trial is an ordinary decision. If it fails, the search recovers as from any conflict, which removes the
//! value; if not, its effect is noted and it is retracted.

use super::Move;
use crate::HashMap;
use crate::kernel::{Atom, Claim, Signed, State, Store, Var};
use crate::views::IntVar;

/// The values of a wider domain are not tried one by one.
const WIDEST: u64 = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Singleton {
    /// After a removal, all variables are revised again: SC rather than RSC.
    pub repeats: bool,
    /// Only domains of two values are revised.
    pub small: bool,
}

/// What the trials of one variable left of the search space, as logarithms.
#[derive(Clone, Copy, Default)]
struct Promise {
    sum: f64,
    best: Option<(f64, i64)>,
}

pub struct LookAhead {
    vars: Vec<IntVar>,
    promises: Vec<Promise>,
    /// The variable being revised, and the least value that is still to be tried.
    cursor: (usize, Option<i64>),
    /// The variables to revise before the next real decision.
    left: usize,
    trial: Option<i64>,
}

impl LookAhead {
    pub fn new(vars: Vec<IntVar>) -> Self {
        let promises = vec![Promise::default(); vars.len()];
        Self { left: vars.len(), vars, promises, cursor: (0, None), trial: None }
    }

    /// The trial in progress, if any, is over.
    pub fn note_backtrack(&mut self, singleton: Singleton) {
        if self.trial.take().is_some() && singleton.repeats {
            (self.left, self.cursor.1) = (self.vars.len(), None);
        }
    }

    /// None if no variable is left that is narrow enough.
    pub fn next(&mut self, store: &mut Store, singleton: Singleton) -> Option<Move> {
        if let Some(value) = self.trial.take() {
            store.work += 2 * self.vars.len() as u64;
            let space: f64 = self.vars.iter().map(|x| log2(x.size(store))).sum();
            let promise = &mut self.promises[self.cursor.0];
            promise.sum += space;
            promise.best = promise.best.filter(|best| best.0 >= space).or(Some((space, value)));
            return Some(Move::Retract);
        }
        let widest = if singleton.small { 2 } else { WIDEST };
        while self.left > 0 {
            let (i, from) = self.cursor;
            let x = self.vars[i];
            if from.is_none() {
                self.promises[i] = Promise::default();
            }
            let from = from.unwrap_or_else(|| crate::views::View::min(&x, store));
            if let Some(value) = x.next_value(store, from).filter(|_| (2..=widest).contains(&x.size(store))) {
                (self.trial, self.cursor.1) = (Some(value), Some(value + 1));
                return Some(Move::Decide(store.normalize(x.equals(value))));
            }
            (self.left, self.cursor) = (self.left - 1, ((i + 1) % self.vars.len(), None));
        }
        self.left = self.vars.len();
        let candidates = self.vars.iter().zip(&self.promises).filter_map(|(x, promise)| {
            let decision = x.equals(promise.best?.1);
            store.truth(decision).is_none().then_some((promise.sum, decision))
        });
        let (_, decision) = candidates.min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(Move::Decide(store.normalize(decision)))
    }
}

/// Exact at powers of two and linear between them, which is the same on every platform.
pub fn log2(size: u64) -> f64 {
    let power = size.ilog2();
    f64::from(power) + (size as f64 / (1u64 << power) as f64 - 1.0)
}

/// Tries both halves of each variable, and each value of a narrow one. What all cases imply holds.
#[derive(Default)]
pub struct Probing {
    /// The next variable. The sweep goes round and round.
    cursor: usize,
    /// The cases of the current variable that are left; the last is being tried if `trying`.
    cases: Vec<Atom>,
    trying: bool,
    /// The bounds that every case so far implied.
    common: Option<HashMap<Signed, i64>>,
    inferred: Vec<Atom>,
}

impl Probing {
    /// The most values that are tried one by one.
    const NARROW: u64 = 16;

    /// A trial failed, or the search has other things to do.
    pub fn note_backtrack(&mut self) {
        if std::mem::take(&mut self.trying) {
            self.interrupt();
        }
    }

    pub fn interrupt(&mut self) {
        (self.trying, self.common) = (false, None);
        self.cases.clear();
    }

    /// None at the end of a sweep.
    pub fn next(&mut self, store: &mut Store, vars: &[Var]) -> Option<Move> {
        if std::mem::take(&mut self.trying) {
            self.note_consequences(store);
            return Some(Move::Retract);
        }
        if let Some(atom) = self.inferred.pop() {
            return Some(Move::Infer(atom));
        }
        while self.cases.is_empty() {
            let Some(&x) = vars.get(self.cursor) else {
                self.cursor = 0;
                return None;
            };
            self.cursor += 1;
            store.work += 1;
            self.list_cases(store, x.into());
        }
        let case = self.cases.pop()?;
        self.trying = true;
        Some(Move::Decide(store.normalize(case)))
    }

    fn list_cases(&mut self, store: &Store, x: IntVar) {
        let (min, max) = (store.min(x.signed()), store.max(x.signed()));
        if x.size(store) > Self::NARROW {
            let edge = (max.abs_diff(min) / 8) as i64;
            let low = x.at_most(min + edge);
            self.cases.extend([low, !low]);
        } else if min < max {
            self.cases.extend(x.values(store).map(|value| x.equals(value)));
        }
    }

    fn note_consequences(&mut self, store: &mut Store) {
        let mut common = self.common.take().unwrap_or_else(|| {
            let bound = |change: Atom| match change.claim() {
                Claim::AtLeast(x, min) => Some((x, min)),
                _ => None,
            };
            store.changes_above(0).filter_map(bound).collect()
        });
        store.work += 4 * common.len() as u64;
        common.retain(|&x, min| {
            *min = store.min(x).min(*min);
            *min > store.root_min(x)
        });
        if self.cases.is_empty() {
            self.inferred.extend(common.into_iter().map(|(x, min)| x.at_least(min)));
        } else {
            self.common = Some(common);
        }
    }
}
