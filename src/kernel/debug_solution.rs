//! Checking a search against a debug solution: one that it must not lose. This is done only on request.
//!
//! Whatever the kernel derives is a clause that every solution still wanted must satisfy: an inference with its
//! reason, a conflict, a nogood, a fact at the root. Without reasons, the decisions stand in for them. The checks
//! change nothing, so a run with them takes the same path as one without.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::origin::PackedOrigin;
use super::trail::{Position, Reason};
use super::{Atom, Claim, Engine, Signed, Source, State, Update, Var};

pub(super) struct DebugSolution {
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
pub enum Flaw {
    /// The solution satisfies the premises, and not the conclusion.
    CutsOff,
    /// A premise was not true before the conclusion.
    Unfounded,
}

impl DebugSolution {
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
        let values = values.iter().copied().map(Some).collect();
        self.debug_solution =
            Some(Box::new(DebugSolution { values, is_released, checks: 0, violation: None }));
        self.store.vars().for_each(|x| self.check_domain(x));
    }

    /// Gives the debug solution a value for a new variable, which stands for `Σ terms + constant`.
    pub fn define_as_sum(&mut self, x: Var, terms: impl Iterator<Item = Signed>, constant: i64) {
        let Some(solution) = &mut self.debug_solution else { return };
        solution.values.resize(x.index() + 1, None);
        let sum: Option<i128> =
            terms.map(|y| solution.values[y.var().index()].map(|value| i128::from(y.orient(value)))).sum();
        solution.values[x.index()] = sum.and_then(|sum| (sum + i128::from(constant)).try_into().ok());
        self.check_domain(x);
    }

    pub fn debug_checks(&self) -> u64 {
        self.debug_solution.as_ref().map_or(0, |solution| solution.checks)
    }

    /// The first one. Nothing is checked after it.
    pub fn violation(&self) -> Option<&Violation> {
        self.debug_solution.as_ref()?.violation.as_ref()
    }

    /// Checks the events of a propagation that began at position `since`. Those of a fixpoint at the root are left
    /// to [`Self::check_root`].
    #[inline]
    pub(super) fn check_propagation(&mut self, since: usize, result: Update) {
        if self.debug_solution.is_some() && (self.store.level() > 0 || result.is_err()) {
            let since = if self.store.level() > 0 { since } else { 1 };
            self.check(&|engine, solution| engine.examine_events(solution, since));
        }
    }

    /// Checks the root's events before they leave the trail.
    #[inline]
    pub(super) fn check_root(&mut self) {
        if self.debug_solution.is_some() {
            self.check(&|engine, solution| engine.examine_events(solution, 1));
        }
    }

    /// Checks the conflict in the store.
    #[inline]
    pub fn check_conflict(&mut self) {
        if self.debug_solution.is_some() {
            self.check(&Self::examine_conflict);
        }
    }

    /// Checks a clause that is about to be stored.
    #[inline]
    pub(super) fn check_clause(&mut self, atoms: &[Atom], origin: PackedOrigin) {
        if self.debug_solution.is_some() {
            self.check(&|_, solution| {
                let source = Source::Clause(origin.unpack());
                let premises: Vec<Atom> = atoms.iter().map(|&atom| !atom).collect();
                solution.checks += 1;
                let flaw = solution.satisfies(&premises).then_some(Flaw::CutsOff)?;
                Some(Violation { source, flaw, premises, conclusion: Atom::FALSE })
            });
        }
    }

    fn check_domain(&mut self, x: Var) {
        self.check(&|engine, solution| {
            let value = solution.values[x.index()]?;
            solution.checks += 1;
            let flaw = (!engine.store.contains(x.signed(), value)).then_some(Flaw::CutsOff)?;
            let conclusion = x.signed().differs(value);
            let source = Source::Domain(engine.origin_of_var(x));
            Some(Violation { source, flaw, premises: Vec::new(), conclusion })
        });
    }

    #[cold]
    fn check(&mut self, examine: &dyn Fn(&Self, &mut DebugSolution) -> Option<Violation>) {
        let Some(mut solution) = self.debug_solution.take() else { return };
        if solution.violation.is_none() && !solution.is_released.load(Ordering::Acquire) {
            solution.violation = examine(self, &mut solution);
        }
        self.debug_solution = Some(solution);
    }

    /// The decisions in force, if the solution satisfies them all.
    fn decisions_towards(&self, solution: &DebugSolution) -> Option<Vec<Atom>> {
        let events =
            self.store.trail.iter().filter(|event| event.level > 0 && event.reason == Reason::Decision);
        events.map(|event| Some(event.atom()).filter(|&atom| solution.truth(atom) == Some(true))).collect()
    }

    fn examine_events(&self, solution: &mut DebugSolution, since: usize) -> Option<Violation> {
        let decisions =
            if self.store.is_explaining() { None } else { Some(self.decisions_towards(solution)?) };
        for (at, event) in self.store.trail.iter().enumerate().skip(since) {
            if event.level > 0 && event.reason == Reason::Decision {
                continue;
            }
            solution.checks += 1;
            if solution.truth(event.atom()) != Some(false) {
                continue;
            }
            let source = self.source(event.reason, event.atom(), &mut 0);
            if event.level == 0 || decisions.is_some() {
                let premises = decisions.filter(|_| event.level > 0).unwrap_or_default();
                return Some(Violation { source, flaw: Flaw::CutsOff, premises, conclusion: event.atom() });
            }
            // The weaker the bound that is asked for, the more an explanation may leave out.
            let weakest = match (event.claim(), solution.values[event.atom().var().index()]) {
                (Claim::AtLeast(x, _), Some(value)) => x.at_least(x.orient(value).max(event.old) + 1),
                _ => event.atom(),
            };
            for conclusion in [event.atom()].into_iter().chain((weakest != event.atom()).then_some(weakest)) {
                let mut premises = Vec::new();
                self.explain_event(at as Position, conclusion, &mut premises);
                if let Some(flaw) = self.flaw(solution, &premises, at) {
                    return Some(Violation { source, flaw, premises, conclusion });
                }
            }
        }
        None
    }

    fn examine_conflict(&self, solution: &mut DebugSolution) -> Option<Violation> {
        // A conflict that arose outside propagation may come with events that were not seen.
        if let Some(violation) = self.examine_events(solution, self.delivered) {
            return Some(violation);
        }
        let mut premises = Vec::new();
        let flaw = if self.store.is_explaining() {
            self.explain_conflict(&mut premises);
            self.flaw(solution, &premises, self.store.trail.len())
        } else {
            premises = self.decisions_towards(solution)?;
            Some(Flaw::CutsOff)
        };
        solution.checks += 1;
        flaw.map(|flaw| Violation {
            source: self.source_of_conflict(),
            flaw,
            premises,
            conclusion: Atom::FALSE,
        })
    }

    /// What is wrong with the premises of a conclusion, drawn at position `at`, that the solution falsifies.
    fn flaw(&self, solution: &DebugSolution, premises: &[Atom], at: usize) -> Option<Flaw> {
        let is_founded = |&atom: &Atom| {
            let mut last = 0;
            self.store.is_true(atom) && {
                self.store.locate(atom, |position, _| last = last.max(position as usize));
                last < at
            }
        };
        if premises.iter().all(is_founded) {
            solution.satisfies(premises).then_some(Flaw::CutsOff)
        } else {
            Some(Flaw::Unfounded)
        }
    }
}
