//! Checking a search against a known solution, kept only when somebody asks.
//!
//! Whatever the kernel derives is a clause that every solution still wanted must satisfy: an inference with its
//! reason, a conflict, a nogood, a fact at the root. Without reasons, the decisions stand in for them. The checks
//! change nothing, so a run with them takes the same path as one without.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::trail::{Position, Reason};
use super::{Atom, Claim, Engine, Signed, State, Update, Var};

pub(super) struct Witness {
    /// By variable. One that the search adds has a value only if it is [defined](Engine::define_as_sum).
    values: Vec<Option<i64>>,
    /// Set before any search may rightly cut the solution off.
    is_released: Arc<AtomicBool>,
    checks: u64,
    violation: Option<Violation>,
}

/// A step that is not sound.
#[derive(Clone, Debug)]
pub struct Violation {
    pub source: Source,
    pub flaw: Flaw,
    pub premises: Vec<Atom>,
    /// [`Atom::FALSE`] for a failure or a nogood.
    pub conclusion: Atom,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Propagator(usize),
    /// A stated reason does not record its author. This propagator has all its variables.
    LikelyPropagator(usize),
    /// The linear relaxation, the sum of a creeping cycle, or the search itself.
    Other,
    Clause,
    LearntClause,
    ImportedClause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// The solution satisfies the premises, and not the conclusion.
    CutsOff,
    /// A premise was not true before the conclusion.
    Unfounded,
}

impl Witness {
    fn truth(&self, atom: Atom) -> Option<bool> {
        Some(atom.holds_for((*self.values.get(atom.var().index())?)?))
    }

    fn satisfies(&self, atoms: &[Atom]) -> bool {
        atoms.iter().all(|&atom| self.truth(atom) == Some(true))
    }
}

impl Engine {
    /// From now on, checks every step against a solution, which has a value for each variable. Only at the root.
    pub fn check_against(&mut self, values: &[i64], is_released: Arc<AtomicBool>) {
        let known = values.iter().copied().map(Some).collect();
        self.witness = Some(Box::new(Witness { values: known, is_released, checks: 0, violation: None }));
        self.store.vars().for_each(|x| self.check_domain(x));
    }

    /// Gives the known solution a value for a new variable, which stands for `Σ terms + constant`.
    pub fn define_as_sum(&mut self, x: Var, terms: impl Iterator<Item = Signed>, constant: i64) {
        let Some(witness) = &mut self.witness else { return };
        witness.values.resize(x.index() + 1, None);
        let sum: Option<i128> =
            terms.map(|y| witness.values[y.var().index()].map(|value| i128::from(y.orient(value)))).sum();
        witness.values[x.index()] = sum.and_then(|sum| (sum + i128::from(constant)).try_into().ok());
        self.check_domain(x);
    }

    pub fn known_checks(&self) -> u64 {
        self.witness.as_ref().map_or(0, |witness| witness.checks)
    }

    /// The first one. Nothing is checked after it.
    pub fn violation(&self) -> Option<&Violation> {
        self.witness.as_ref()?.violation.as_ref()
    }

    /// Checks the events of a propagation that began at position `since`. Those of a fixpoint at the root are left
    /// to [`Self::check_root`].
    #[inline]
    pub(super) fn check_propagation(&mut self, since: usize, result: Update) {
        if self.witness.is_some() && (self.store.level() > 0 || result.is_err()) {
            let since = if self.store.level() > 0 { since } else { 1 };
            self.check(&|engine, witness| engine.examine_events(witness, since));
        }
    }

    /// Checks the root's events before they leave the trail.
    #[inline]
    pub(super) fn check_root(&mut self) {
        if self.witness.is_some() {
            self.check(&|engine, witness| engine.examine_events(witness, 1));
        }
    }

    /// Checks the conflict in the store.
    #[inline]
    pub fn check_conflict(&mut self) {
        if self.witness.is_some() {
            self.check(&Self::examine_conflict);
        }
    }

    /// Checks a clause that is about to be stored.
    #[inline]
    pub(super) fn check_clause(&mut self, atoms: &[Atom], is_learnt: bool) {
        if self.witness.is_some() {
            self.check(&|engine, witness| {
                let source = match (is_learnt, engine.store.level()) {
                    (false, _) => Source::Clause,
                    (true, 0) => Source::ImportedClause,
                    (true, _) => Source::LearntClause,
                };
                let premises: Vec<Atom> = atoms.iter().map(|&atom| !atom).collect();
                witness.checks += 1;
                let flaw = witness.satisfies(&premises).then_some(Flaw::CutsOff)?;
                Some(Violation { source, flaw, premises, conclusion: Atom::FALSE })
            });
        }
    }

    fn check_domain(&mut self, x: Var) {
        self.check(&|engine, witness| {
            let value = witness.values[x.index()]?;
            witness.checks += 1;
            let flaw = (!engine.store.contains(x.signed(), value)).then_some(Flaw::CutsOff)?;
            let conclusion = x.signed().differs(value);
            Some(Violation { source: Source::Other, flaw, premises: Vec::new(), conclusion })
        });
    }

    #[cold]
    fn check(&mut self, examine: &dyn Fn(&Self, &mut Witness) -> Option<Violation>) {
        let Some(mut witness) = self.witness.take() else { return };
        if witness.violation.is_none() && !witness.is_released.load(Ordering::Acquire) {
            witness.violation = examine(self, &mut witness);
        }
        self.witness = Some(witness);
    }

    /// The decisions in force, if the solution satisfies them all.
    fn decisions_towards(&self, witness: &Witness) -> Option<Vec<Atom>> {
        let events =
            self.store.trail.iter().filter(|event| event.level > 0 && event.reason == Reason::Decision);
        events.map(|event| Some(event.atom()).filter(|&atom| witness.truth(atom) == Some(true))).collect()
    }

    fn examine_events(&self, witness: &mut Witness, since: usize) -> Option<Violation> {
        let decisions =
            if self.store.is_explaining() { None } else { Some(self.decisions_towards(witness)?) };
        for (at, event) in self.store.trail.iter().enumerate().skip(since) {
            if event.level > 0 && event.reason == Reason::Decision {
                continue;
            }
            witness.checks += 1;
            if witness.truth(event.atom()) != Some(false) {
                continue;
            }
            if event.level == 0 || decisions.is_some() {
                let premises = decisions.filter(|_| event.level > 0).unwrap_or_default();
                return Some(self.blame(event.reason, Flaw::CutsOff, premises, event.atom()));
            }
            // The weaker the bound that is asked for, the more an explanation may leave out.
            let weakest = match (event.claim(), witness.values[event.atom().var().index()]) {
                (Claim::AtLeast(x, _), Some(value)) => x.at_least(x.orient(value).max(event.old) + 1),
                _ => event.atom(),
            };
            for conclusion in [event.atom()].into_iter().chain((weakest != event.atom()).then_some(weakest)) {
                let mut premises = Vec::new();
                self.explain_event(at as Position, conclusion, &mut premises);
                if let Some(flaw) = self.flaw(witness, &premises, at) {
                    return Some(self.blame(event.reason, flaw, premises, conclusion));
                }
            }
        }
        None
    }

    fn examine_conflict(&self, witness: &mut Witness) -> Option<Violation> {
        // A conflict that arose outside propagation may come with events that were not seen.
        if let Some(violation) = self.examine_events(witness, self.delivered) {
            return Some(violation);
        }
        let mut premises = Vec::new();
        let flaw = if self.store.is_explaining() {
            self.explain_conflict(&mut premises);
            self.flaw(witness, &premises, self.store.trail.len())
        } else {
            premises = self.decisions_towards(witness)?;
            Some(Flaw::CutsOff)
        };
        witness.checks += 1;
        Some(self.blame(self.store.conflict.1, flaw?, premises, Atom::FALSE))
    }

    /// What is wrong with the premises of a conclusion, drawn at position `at`, that the solution falsifies.
    fn flaw(&self, witness: &Witness, premises: &[Atom], at: usize) -> Option<Flaw> {
        let is_founded = |&atom: &Atom| {
            let mut last = 0;
            self.store.is_true(atom) && {
                self.store.locate(atom, |position, _| last = last.max(position as usize));
                last < at
            }
        };
        if premises.iter().all(is_founded) {
            witness.satisfies(premises).then_some(Flaw::CutsOff)
        } else {
            Some(Flaw::Unfounded)
        }
    }

    fn blame(&self, reason: Reason, flaw: Flaw, premises: Vec<Atom>, conclusion: Atom) -> Violation {
        let has_all = |&id: &usize| {
            let mut vars = premises.iter().chain([&conclusion]).map(|atom| atom.var());
            vars.all(|x| x == Var::ZERO || self.scope(id).contains(&x))
        };
        let source = match reason {
            Reason::Propagator { id, .. } => Source::Propagator(id as usize),
            _ if conclusion == Atom::FALSE && self.failed_in_run => {
                Source::Propagator(self.store.running as usize)
            }
            Reason::Clause(_) | Reason::Binary(_) => Source::Clause,
            Reason::Stated { .. } if reason != Reason::NONE => {
                (0..self.propagator_count()).find(has_all).map_or(Source::Other, Source::LikelyPropagator)
            }
            _ => Source::Other,
        };
        Violation { source, flaw, premises, conclusion }
    }

    /// Who caused the last conflict.
    pub fn source_of_conflict(&self) -> Source {
        self.blame(self.store.conflict.1, Flaw::CutsOff, Vec::new(), Atom::FALSE).source
    }
}
