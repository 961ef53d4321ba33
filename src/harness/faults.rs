//! The harness can fail: each kind of fault, planted in a propagator, is found.

use std::sync::Arc;

use fastrand::Rng;

use super::audit::{Audit, Consistency, Tally};
use super::generator::{Generator, Shapes};
use super::{case, oracle};
use crate::analysis::Analysis;
use crate::kernel::{
    Atom, Conflict, Cost, Engine, Explanation, Flaw, Origin, Propagator, Signed, Source, State, Status,
    Store, Subscriptions, Violation,
};
use crate::lower::lower;
use crate::model::{Comparison, IntSet, Relation};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fault {
    None,
    ShortExplanation,
    ShortConflict,
    PrunesTooMuch,
    /// Only where a value was taken from the middle of a domain, which bisection never does.
    PrunesTooMuchAtHoles,
    PrunesTooLittle,
    Sleeps,
}

/// `x ≤ y`, but for its fault.
struct Faulty(Signed, Signed, Fault);

impl Propagator for Faulty {
    fn subscribe(&self, on: &mut Subscriptions) {
        if self.2 != Fault::Sleeps {
            on.domain(self.0.var());
            on.domain(self.1.var());
        }
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let Self(x, y, fault) = *self;
        let has_hole = store.next_hole(x, store.min(x)).is_some();
        if fault == Fault::PrunesTooMuch || (fault == Fault::PrunesTooMuchAtHoles && has_hole) {
            store.set(y.differs(4))?;
        }
        store.set(y.at_least(store.min(x)))?;
        if fault != Fault::PrunesTooLittle {
            store.set(x.at_most(store.max(y)))?;
        }
        Ok(Status::Unsure)
    }

    fn explain(&self, why: &mut Explanation, _: u32) {
        let Self(x, y, fault) = *self;
        let is_conflict = why.store().is_false(why.conclusion());
        if fault != if is_conflict { Fault::ShortConflict } else { Fault::ShortExplanation } {
            why.push(x.at_least(why.min(x)));
        }
        why.push(y.at_most(why.max(y)));
    }

    fn cost(&self) -> Cost {
        Cost::Constant
    }
}

/// Audits the faulty propagator in place of the true one.
fn audit(fault: Fault) {
    let (mut rng, mut tally) = (Rng::with_seed(0), Tally::default());
    let mut g = Generator::new(rng.fork(), Shapes::Intervals);
    let vars = [(); 2].map(|()| g.fresh(IntSet::range(0, 7)));
    let unconstrained = g.finish();
    let mut model = unconstrained.clone();
    let terms = [(1, vars[0]), (-1, vars[1])].into();
    model.constraints.push(Relation::Linear { terms, comparison: Comparison::Le, rhs: 0 }.into());
    let expected = oracle::all_solutions(&model);
    for _ in 0..20 {
        let analysis = Analysis::of(&unconstrained);
        let mut lowered = lower(
            &analysis,
            super::case::keeping_variables(true),
            &Default::default(),
            false,
            &Default::default(),
        )
        .unwrap()
        .unwrap();
        let [x, y] = vars.map(|x| lowered.int(x).signed());
        lowered.engine.post(|_| Faulty(x, y, fault)).unwrap();
        let solutions = case::enumerate(&mut lowered, &expected).unwrap();
        let (engine, promise) = (&mut lowered.engine, Some((Consistency::Bounds, vec![x.var(), y.var()])));
        Audit { engine, solutions, promise, rng: &mut rng, tally: &mut tally }.run();
    }
    assert!(tally.inferences > 0 && tally.consistent_fixpoints > 0);
}

#[test]
fn passes_a_sound_propagator() {
    audit(Fault::None);
}

#[test]
#[should_panic(expected = "invalid explanation")]
fn finds_a_short_explanation() {
    audit(Fault::ShortExplanation);
}

#[test]
#[should_panic(expected = "invalid conflict")]
fn finds_a_short_conflict() {
    audit(Fault::ShortConflict);
}

#[test]
#[should_panic(expected = "lost solution")]
fn finds_a_solution_lost_everywhere() {
    audit(Fault::PrunesTooMuch);
}

#[test]
#[should_panic(expected = "lost solution")]
fn finds_a_solution_lost_only_in_a_dive() {
    audit(Fault::PrunesTooMuchAtHoles);
}

#[test]
#[should_panic(expected = "wrong solution")]
fn finds_a_wrong_solution() {
    audit(Fault::Sleeps);
}

#[test]
#[should_panic(expected = "no Bounds consistency")]
fn finds_a_broken_promise_of_consistency() {
    audit(Fault::PrunesTooLittle);
}

#[test]
#[should_panic(expected = "vacuous")]
fn finds_a_case_without_solutions() {
    case::check("false", |_| Relation::Any([].into()));
}

/// What the check against the solution `x = 4, y = 4` finds in dives to an inference, a conflict and a hole.
fn violation(fault: Fault, learning: bool) -> Option<Violation> {
    let mut engine = Engine::new(learning, &crate::tuning::Tuning::small());
    let [x, y] = [(); 2].map(|()| engine.new_var(&[(0, 7)]).signed());
    engine.post(|_| Faulty(x, y, fault)).unwrap();
    engine.check_against(&[0, 4, 4], Arc::default());
    engine.propagate().unwrap();
    for dive in [&[x.at_least(5)][..], &[x.at_least(6), y.at_most(5)], &[x.differs(2)]] {
        dive.iter().for_each(|&atom| engine.decide(atom));
        if engine.propagate().is_err() {
            engine.check_conflict();
        }
        engine.backtrack(0);
    }
    assert!(engine.debug_checks() > 0);
    engine.violation().cloned()
}

#[test]
fn a_debug_solution_shows_up_each_unsound_step() {
    for learning in [false, true] {
        assert!(violation(Fault::None, learning).is_none());
        let mut faults = vec![Fault::PrunesTooMuch, Fault::PrunesTooMuchAtHoles];
        faults.extend([Fault::ShortExplanation, Fault::ShortConflict].into_iter().filter(|_| learning));
        for fault in faults {
            let found = violation(fault, learning).expect("the fault is found");
            assert_eq!((found.source, found.flaw), (Source::Propagator(0, Origin::Search), Flaw::CutsOff));
            assert_eq!(found.conclusion == Atom::FALSE, fault == Fault::ShortConflict);
        }
    }
}

#[test]
fn a_debug_solution_shows_up_a_wrong_clause_until_it_is_released() {
    for is_released in [false, true] {
        let mut engine = Engine::new(true, &crate::tuning::Tuning::small());
        let [x, y] = [(); 2].map(|()| engine.new_var(&[(0, 7)]).signed());
        engine.check_against(&[0, 4, 4], Arc::new(is_released.into()));
        engine.adopt_clause(&[x.at_most(4), y.differs(4)], 2).unwrap();
        assert!(engine.violation().is_none());
        engine.adopt_clause(&[x.at_most(3), y.differs(4)], 2).unwrap();
        assert_eq!(
            engine.violation().map(|found| found.source),
            (!is_released).then_some(Source::Clause(Origin::Imported))
        );
    }
}
