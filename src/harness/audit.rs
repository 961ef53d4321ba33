//! Random dives into an engine, with all that it infers checked against all its solutions.
//!
//! A reason is judged against the whole model, so a second constraint can hide a fault in the first.

use fastrand::Rng;

use super::solutions::Solutions;
use crate::kernel::{Atom, Engine, Levels, State, Store, Update, Var};

/// The number of propagations to a fixpoint in one audit.
const STEPS: usize = 40;

/// What must hold at every fixpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Consistency {
    /// Each bound is part of a solution within the others' bounds.
    Bounds,
    /// Each value is part of a solution within the others' domains.
    Domain,
}

/// How much the audits have checked.
#[derive(Debug, Default)]
pub struct Tally {
    pub inferences: u64,
    pub consistent_fixpoints: u64,
}

pub struct Audit<'a> {
    /// At the root's fixpoint.
    pub engine: &'a mut Engine,
    pub solutions: Solutions,
    /// The consistency promised, and on which variables.
    pub promise: Option<(Consistency, Vec<Var>)>,
    pub rng: &'a mut Rng,
    pub tally: &'a mut Tally,
}

impl Audit<'_> {
    pub fn run(mut self) {
        let mut decisions = Vec::new();
        // The levels that reached a fixpoint before the next was opened. Only they can be returned to.
        let mut settled = Vec::new();
        let mut state = Ok(());
        for _ in 0..STEPS {
            state = state.and_then(|()| self.engine.propagate());
            let level = self.engine.store.level();
            self.check_inferences(&decisions);
            let levels = match state {
                Ok(()) => {
                    self.check_fixpoint(&decisions);
                    if self.asks_for_deferred_inferences() {
                        continue;
                    }
                    if self.decide(&mut decisions) {
                        settled.push(level);
                        continue;
                    }
                    None
                }
                Err(_) => self.check_conflict(&decisions),
            };
            if settled.is_empty() {
                return;
            }
            state = self.retreat(levels, &settled);
            decisions.truncate(self.engine.store.level() as usize);
            settled.retain(|&level| level < self.engine.store.level());
        }
    }

    /// Announces some variables as the next to branch on. Returns whether a propagator has to run.
    fn asks_for_deferred_inferences(&mut self) -> bool {
        let vars = self.engine.store.vars().filter(|_| self.engine.defers_inferences() && self.rng.bool());
        vars.collect::<Vec<_>>().into_iter().fold(false, |any, x| any | self.engine.announce_branching(x))
    }

    /// Makes a decision, or a few with no propagation between them. False if all is fixed.
    fn decide(&mut self, decisions: &mut Vec<Atom>) -> bool {
        let before = decisions.len();
        for _ in 0..if self.rng.u8(..4) == 0 { self.rng.u8(2..=4) } else { 1 } {
            if let Some(atom) = undecided_atom(&self.engine.store, self.rng) {
                self.engine.decide(atom);
                decisions.push(atom);
            }
        }
        decisions.len() > before
    }

    /// Nogoods soon do the propagators' work for them, so only some are kept, at any level where they assert an atom.
    fn retreat(&mut self, levels: Option<Levels>, settled: &[u32]) -> Update {
        let level = levels.map(|levels| self.rng.u32(levels.asserting..levels.failing));
        match level.filter(|level| settled.contains(level) && self.rng.u8(..3) == 0) {
            Some(level) => {
                if self.rng.bool() {
                    self.engine.hasten_reduction();
                }
                self.engine.learn(level)
            }
            None => {
                self.engine.backtrack(settled[self.rng.usize(..settled.len())]);
                Ok(())
            }
        }
    }

    /// Old inferences are explained again at every node, as analysis may ask for them at any.
    fn check_inferences(&mut self, decisions: &[Atom]) {
        for change in self.engine.store.changes_above(0) {
            if let Some(lost) = self.solutions.find(decisions.iter().copied().chain([!change])) {
                panic!("lost solution {lost:?}: {change:?} was inferred after {decisions:?}");
            }
        }
        if !self.engine.store.is_learning() {
            return;
        }
        for (reason, conclusion) in self.engine.inferences_above(0) {
            self.tally.inferences += 1;
            if let Some(counterexample) = self.solutions.find(reason.iter().copied().chain([!conclusion])) {
                panic!(
                    "invalid explanation {reason:?} → {conclusion:?} after {decisions:?}: see {counterexample:?}"
                );
            }
        }
    }

    /// Returns where the conflict's nogood applies.
    fn check_conflict(&mut self, decisions: &[Atom]) -> Option<Levels> {
        if let Some(lost) = self.solutions.find(decisions.iter().copied()) {
            panic!("lost solution {lost:?}: {decisions:?} failed");
        }
        if !self.engine.store.is_learning() || decisions.is_empty() {
            return None;
        }
        let mut conflict = Vec::new();
        self.engine.explain_conflict(&mut conflict);
        let is_true = |&atom: &Atom| self.engine.store.is_true(atom);
        assert!(conflict.iter().all(is_true), "the conflict {conflict:?} is not true after {decisions:?}");
        if let Some(counterexample) = self.solutions.find(conflict.iter().copied()) {
            panic!("invalid conflict {conflict:?} after {decisions:?}: see {counterexample:?}");
        }
        let levels = self.engine.analyze();
        let asserting = levels.map(|levels| levels.asserting);
        let clause = if asserting.is_some() { self.engine.learnt_clause() } else { &[] };
        if let Some(counterexample) = self.solutions.find(clause.iter().map(|&atom| !atom)) {
            panic!("invalid learnt clause {clause:?} after {decisions:?}: see {counterexample:?}");
        }
        for (i, &atom) in clause.iter().enumerate() {
            let store = &self.engine.store;
            assert!(store.is_false(atom), "{atom:?} is not false in the learnt clause {clause:?}");
            let stays = Some(store.level_of(!atom)) <= asserting;
            assert_eq!(stays, i > 0, "{clause:?} does not assert its first atom at {asserting:?}");
        }
        levels
    }

    fn check_fixpoint(&mut self, decisions: &[Atom]) {
        let store = &self.engine.store;
        if store.vars().all(|x| store.is_fixed(x.signed())) {
            let row = store.vars().map(|x| x.signed().equals(store.min(x.signed())));
            assert!(self.solutions.find(row).is_some(), "wrong solution after {decisions:?}");
        }
        let Some((consistency, vars)) = &self.promise else { return };
        let sides = || vars.iter().flat_map(|x| [x.signed(), -x.signed()]);
        let (within, wanted): (Vec<Atom>, Vec<Atom>) = match consistency {
            Consistency::Bounds => {
                sides().map(|x| (x.at_least(store.min(x)), x.equals(store.min(x)))).unzip()
            }
            Consistency::Domain => {
                let atoms = |&x: &Var| values(store, x).map(move |value| x.signed().equals(value));
                // Nothing is promised about what follows from the variables of a decomposition.
                let own = decisions.iter().copied().filter(|decision| vars.contains(&decision.var()));
                (own.collect(), vars.iter().flat_map(atoms).collect())
            }
        };
        for atom in wanted {
            let support = self.solutions.find(within.iter().copied().chain([atom]));
            assert!(
                support.is_some(),
                "no {consistency:?} consistency: {atom:?} is left after {decisions:?}"
            );
        }
        self.tally.consistent_fixpoints += 1;
    }
}

fn values(store: &Store, x: Var) -> impl Iterator<Item = i64> {
    let x = x.signed();
    std::iter::successors(Some(store.min(x)), move |value| store.next_value(x, value + 1))
}

/// An atom of any of the four kinds. A bound may fall in a hole.
fn undecided_atom(store: &Store, rng: &mut Rng) -> Option<Atom> {
    let open: Vec<Var> = store.vars().filter(|x| !store.is_fixed(x.signed())).collect();
    let var = rng.choice(open)?;
    let x = if rng.bool() { var.signed() } else { -var.signed() };
    let anywhere = rng.i64(store.min(x) + 1..=store.max(x));
    let present = if store.size(var) <= 64 {
        x.orient(values(store, var).nth(rng.usize(..store.size(var) as usize))?)
    } else {
        store.next_value(x, anywhere)?
    };
    Some(match rng.u8(..6) {
        0 => x.equals(present),
        1 | 2 => x.differs(present),
        3 => x.at_least(anywhere),
        _ => x.at_least(present.max(store.min(x) + 1)),
    })
}
