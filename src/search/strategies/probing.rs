//! Probing at the root (Correia 2010, §11.4.3): tries both parts of each variable, and each value of a narrow one.
//! What all the cases imply holds.
//!
//! A trial is an ordinary decision. If it fails, the search recovers as from any conflict.

use crate::HashMap;
use crate::kernel::{Atom, Claim, Signed, State, Store, Update, Var};
use crate::search::{Context, Ending, Move, Plan, Reward, Strategy};
use crate::views::IntVar;

/// The most values that are tried one by one.
const NARROW: u64 = 16;
/// Proving this many atoms counts as one success.
const UNITS_PER_SUCCESS: f64 = 100.0;

#[derive(Default)]
struct Probing {
    vars: Vec<Var>,
    /// The index of the next variable. After the last comes the first again.
    cursor: usize,
    /// The cases of the current variable that are left; the last is being tried if `trying`.
    cases: Vec<Atom>,
    trying: bool,
    /// The bounds that every case so far implied.
    common: Option<HashMap<Signed, i64>>,
    inferred: Vec<Atom>,
}

pub fn build(_: &mut Plan, cx: &mut Context) -> Option<Box<dyn Strategy>> {
    let vars = cx.engine.store.vars().filter(|&x| cx.chooser.is_discrete(x)).collect();
    Some(Box::new(Probing { vars, ..Probing::default() }))
}

impl Strategy for Probing {
    fn is_ready(&self, cx: &Context) -> bool {
        cx.assumptions.firm().is_empty()
    }

    fn begin(&mut self, Context { round, tuning, .. }: &mut Context) {
        (round.probes_objective, round.makes_trials, round.stays_at_root) = (false, true, true);
        round.work_limit = round.started + tuning.probing_work;
        self.abandon_variable();
    }

    fn next(&mut self, cx: &mut Context) -> Option<Move> {
        self.probe(&mut cx.engine.store).or(Some(Move::Restart(Ending::Limit)))
    }

    /// A trial that is undone before its consequences were noted has failed, or was interrupted.
    fn on_backtrack(&mut self) {
        if self.trying {
            self.abandon_variable();
        }
    }

    fn end(&mut self, cx: &mut Context, _: Ending, reward: &mut Reward) -> Update {
        reward.success += f64::from(cx.round.units) / UNITS_PER_SUCCESS;
        Ok(())
    }
}

impl Probing {
    fn abandon_variable(&mut self) {
        (self.trying, self.common) = (false, None);
        self.cases.clear();
    }

    /// None after the last variable.
    fn probe(&mut self, store: &mut Store) -> Option<Move> {
        if std::mem::take(&mut self.trying) {
            self.note_consequences(store);
            return Some(Move::Retract(0));
        }
        if let Some(atom) = self.inferred.pop() {
            return Some(Move::Infer(atom));
        }
        while self.cases.is_empty() {
            let Some(&x) = self.vars.get(self.cursor) else {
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
        if x.size(store) > NARROW {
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
