//! Singleton consistency with the look-ahead heuristic (Correia 2010, ch. 10): before each decision every value is
//! tried, and the search branches on the variable whose trials left least of the search space.
//!
//! A trial is an ordinary decision. If it fails, the search recovers as from any conflict, which removes the
//! value; if not, its effect is noted and it is retracted.

use crate::kernel::{State, Store};
use crate::search::branchers::{Chooser, log2};
use crate::search::{Context, Heuristic, Move, Plan, Strategy, Style};
use crate::views::IntVar;

/// The values of a wider domain are not tried one by one.
const WIDEST: u64 = 256;

/// What the trials of one variable left of the search space, as logarithms.
#[derive(Clone, Copy, Default)]
struct Promise {
    sum: f64,
    best: Option<(f64, i64)>,
}

struct LookAhead {
    /// After a removal, all variables are revised again: SC rather than RSC.
    repeats: bool,
    /// The size of the largest domain that is revised.
    widest: u64,
    /// Other strategies wait for their rounds, so this one's work is limited.
    is_mixed: bool,
    vars: Vec<IntVar>,
    promises: Vec<Promise>,
    /// The variable being revised, and the least value that is still to be tried.
    cursor: (usize, Option<i64>),
    /// The variables to revise before the next real decision.
    left: usize,
    trial: Option<i64>,
}

pub fn build(plan: &mut Plan, cx: &mut Context) -> Option<Box<dyn Strategy>> {
    use Heuristic::{LookAheadSc, LookAheadScSmall, LookAheadSmall};
    let vars = cx.chooser.main_vars().to_vec();
    Some(Box::new(LookAhead {
        repeats: matches!(plan.style, Style::Free(LookAheadSc | LookAheadScSmall)),
        widest: if matches!(plan.style, Style::Free(LookAheadSmall | LookAheadScSmall)) { 2 } else { WIDEST },
        is_mixed: plan.style == Style::Free(Heuristic::Auto),
        promises: vec![Promise::default(); vars.len()],
        cursor: (0, None),
        left: vars.len(),
        trial: None,
        vars,
    }))
}

impl Strategy for LookAhead {
    fn begin(&mut self, Context { chooser, round, tuning, .. }: &mut Context) {
        (chooser.preference.counts_failures, round.makes_trials) = (true, true);
        if self.is_mixed {
            round.work_limit =
                round.started.saturating_add(round.cutoff.saturating_mul(tuning.look_ahead_work));
        }
    }

    fn next(&mut self, cx: &mut Context) -> Option<Move> {
        self.revise(&mut cx.engine.store).or_else(|| cx.branch(Chooser::by_dom_wdeg))
    }

    /// The trial in progress, if any, is over.
    fn on_backtrack(&mut self) {
        if self.trial.take().is_some() && self.repeats {
            (self.left, self.cursor.1) = (self.vars.len(), None);
        }
    }
}

impl LookAhead {
    /// None if no variable is left that is narrow enough.
    fn revise(&mut self, store: &mut Store) -> Option<Move> {
        if let Some(value) = self.trial.take() {
            store.work += 2 * self.vars.len() as u64;
            let space: f64 = self.vars.iter().map(|x| log2(x.size(store))).sum();
            let promise = &mut self.promises[self.cursor.0];
            promise.sum += space;
            promise.best = promise.best.filter(|best| best.0 >= space).or(Some((space, value)));
            return Some(Move::Retract(store.level() - 1));
        }
        while self.left > 0 {
            let (i, from) = self.cursor;
            let x = self.vars[i];
            if from.is_none() {
                self.promises[i] = Promise::default();
            }
            let from = from.unwrap_or_else(|| crate::views::View::min(&x, store));
            if let Some(value) =
                x.next_value(store, from).filter(|_| (2..=self.widest).contains(&x.size(store)))
            {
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
