//! Random dives with learning, in which every reason, conflict and nogood is held against the grid.

use fastrand::Rng;

use super::instance::{Instance, Sources};
use crate::analysis::{Analysis, Policy};
use crate::floats::FloatVar;
use crate::harness::solutions::Solutions;
use crate::harness::trials;
use crate::kernel::{Atom, Engine, State};
use crate::lower::lower;
use crate::model::FloatId;

#[test]
fn no_inference_or_explanation_loses_a_solution() {
    let mut inferences = 0;
    trials::run("float explanations", 300, |trial| {
        let sources = trial.rng.choice([Sources::Integers, Sources::Listed, Sources::Continuous]).unwrap();
        let instance = Instance::draw(&mut trial.rng, sources);
        let model = instance.model(trial, "satisfy");
        let analysis = Analysis::of(&model);
        let result = lower(
            &analysis,
            Policy { learning: true, ..Policy::small() },
            &Default::default(),
            false,
            &Default::default(),
        )
        .unwrap();
        let Some(lowered) = result else { return assert!(instance.solutions.is_empty()) };
        let named = (0..).map(FloatId).zip(&model.floats).filter(|(_, float)| !float.name.is_empty());
        let floats: Vec<FloatVar> = named.map(|(x, _)| lowered.variables.float(x)).collect();
        let mut engine = lowered.engine;
        if engine.propagate().is_err() {
            return assert!(instance.solutions.is_empty());
        }
        let mut solutions = Solutions::default();
        for values in &instance.solutions {
            let atoms =
                floats.iter().zip(values).flat_map(|(x, &value)| [x.at_least(value), x.at_most(value)]);
            assert!(solutions.extend(&mut engine, atoms), "lost the solution {values:?}");
        }
        for _ in 0..4 {
            inferences += dive(&mut engine, &floats, &mut solutions, &mut trial.rng);
            engine.backtrack(0);
        }
    });
    trials::assert_met(inferences, "inference");
}

/// Returns the number of explanations that it checked.
fn dive(engine: &mut Engine, floats: &[FloatVar], solutions: &mut Solutions, rng: &mut Rng) -> u64 {
    let (mut count, mut decisions) = (0, Vec::new());
    for _ in 0..12 {
        let x = rng.choice(engine.store.vars().collect::<Vec<_>>()).filter(|&x| engine.store.size(x) < 100);
        let atom = match x {
            Some(x) => {
                x.signed().equals(rng.i64(engine.store.min(x.signed())..=engine.store.max(x.signed())))
            }
            None => floats[rng.usize(..floats.len())].at_least(f64::from(rng.i8(-8..=8)) / 4.0),
        };
        if engine.store.truth(atom).is_some() {
            continue;
        }
        decisions.push(atom.is(rng.bool()));
        engine.decide(decisions[decisions.len() - 1]);
        let state = engine.propagate();
        for (reason, conclusion) in engine.inferences_above(engine.store.level() - 1) {
            let counterexample = solutions.find(reason.iter().copied().chain([!conclusion]));
            assert!(
                counterexample.is_none(),
                "invalid explanation {reason:?} → {conclusion:?}: see {counterexample:?}"
            );
            count += 1;
        }
        if state.is_err() {
            let mut conflict = Vec::new();
            engine.explain_conflict(&mut conflict);
            let nogood: Vec<Atom> = match engine.analyze() {
                Some(_) => engine.learnt_clause().iter().map(|&atom| !atom).collect(),
                None => Vec::new(),
            };
            for atoms in [decisions, conflict, nogood] {
                let counterexample = solutions.find(atoms.iter().copied());
                assert!(counterexample.is_none(), "{atoms:?} is no conflict: see {counterexample:?}");
            }
            break;
        }
    }
    count
}
