//! One constraint's test: what to try, and the checks that each instance goes through.

use std::fmt::Write;

use fastrand::Rng;

use super::audit::{Audit, Consistency, Tally};
use super::generator::{Generator, Shapes};
use super::solutions::Solutions;
use super::{compare, oracle, trials};
use crate::analysis::{Analysis, Policy};
use crate::consistency::Settings;
use crate::lower::{Extent, Lowered, lower};
use crate::lp::Lp;
use crate::model::{Constraint, Control, Goal, Model, Solution, Strength};
use crate::tuning::Tuning;
use crate::views::IntVar;
use crate::workers::local_search;

/// How a Boolean governs the relation under test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Always,
    Iff,
    If,
}

pub struct Case<'a> {
    name: &'a str,
    modes: Vec<Mode>,
    strengths: Vec<Strength>,
    promises: Vec<(Strength, Consistency)>,
    instances: u64,
    tuning: Tuning,
}

/// Tests a constraint as it is drawn: with no reification or annotation added.
pub fn check<C: Into<Constraint>>(name: &str, draw: impl Fn(&mut Generator) -> C) {
    Case::new(name).check(draw);
}

impl<'a> Case<'a> {
    pub fn new(name: &'a str) -> Self {
        let (modes, strengths) = (vec![Mode::Always], vec![Strength::Default]);
        Self { name, modes, strengths, promises: Vec::new(), instances: 400, tuning: Tuning::small() }
    }

    pub fn modes(self, modes: &[Mode]) -> Self {
        Self { modes: modes.to_vec(), ..self }
    }

    /// Tries all three modes.
    pub fn reified(self) -> Self {
        self.modes(&[Mode::Always, Mode::Iff, Mode::If])
    }

    pub fn strengths(self, strengths: &[Strength]) -> Self {
        Self { strengths: strengths.to_vec(), ..self }
    }

    /// Also tries `strength`, under which the constraint, if it is not reified and has no variable
    /// twice, keeps this consistency.
    pub fn consistent(mut self, strength: Strength, consistency: Consistency) -> Self {
        if !self.strengths.contains(&strength) {
            self.strengths.push(strength);
        }
        self.promises.push((strength, consistency));
        self
    }

    /// The audits use these thresholds, to reach a form that [`Tuning::small`] does not.
    pub fn tuned(self, tuning: Tuning) -> Self {
        Self { tuning, ..self }
    }

    /// The number of instances in a default run, which should take about half a second.
    pub fn instances(self, instances: u64) -> Self {
        Self { instances, ..self }
    }

    pub fn check<C: Into<Constraint>>(self, draw: impl Fn(&mut Generator) -> C) {
        let (mut tally, mut solutions, mut measured) = (Tally::default(), 0, 0);
        trials::run(self.name, self.instances, |trial| {
            let (model, promise) = self.instance(&mut trial.rng, &|g| draw(g).into());
            trial.instance = describe(&model);
            let expected = oracle::all_solutions(&model);
            solutions += expected.len() as u64;
            let policy = |learning| Policy { tuning: self.tuning, ..keeping_variables(learning) };
            audit(&model, &expected, policy(true), promise, &mut trial.rng, &mut tally);
            if trial.rng.u8(..4) == 0 {
                audit(&model, &expected, policy(false), promise, &mut trial.rng, &mut tally);
            }
            compare::assert_enumerates(&model, &expected, &mut trial.rng);
            measured += local_search::audit(&model, &expected, &mut trial.rng);
        });
        trials::assert_met(solutions, "solution");
        trials::assert_met(measured, "assignment of a local search");
        trials::assert_met(tally.inferences, "inference");
        if !self.promises.is_empty() {
            trials::assert_met(tally.consistent_fixpoints, "instance to which the consistency applies");
        }
    }

    /// A model, and the consistency that it must keep.
    fn instance(
        &self,
        rng: &mut Rng,
        draw: &dyn Fn(&mut Generator) -> Constraint,
    ) -> (Model, Option<Consistency>) {
        let mode = self.modes[rng.usize(..self.modes.len())];
        let strength = self.strengths[rng.usize(..self.strengths.len())];
        let promise = self.promises.iter().find(|promise| promise.0 == strength).map(|promise| promise.1);
        let shapes = match promise.filter(|_| mode == Mode::Always && rng.bool()) {
            Some(Consistency::Bounds) => Shapes::Intervals,
            Some(Consistency::Domain) => Shapes::Distinct,
            None => Shapes::Any,
        };
        let mut g = Generator::new(rng.fork(), shapes);
        let mut constraint = draw(&mut g);
        match mode {
            Mode::Always => {}
            Mode::Iff => constraint.control = Control::Iff(g.bool()),
            Mode::If => constraint.control = Control::If(g.bool()),
        }
        if strength != Strength::Default {
            constraint.strength = strength;
        }
        g.post(constraint);
        let mut model = g.finish();
        model.annotations = compare::random_annotations(&model, rng);
        let promise = promise.filter(|&consistency| mode == Mode::Always && applies(consistency, &model));
        (model, promise)
    }
}

/// A consistency is promised for one constraint on distinct variables. Supports for bounds may lie in
/// holes, where the oracle does not look.
fn applies(consistency: Consistency, model: &Model) -> bool {
    let [constraint] = &model.constraints[..] else { return false };
    let (mut seen, mut distinct) = (vec![false; model.variables.len()], true);
    constraint.for_each_var(&mut |x| {
        distinct &= !std::mem::replace(&mut seen[x.index()], true) || model[x].domain.len() == 1;
    });
    let mut seen = vec![false; model.sets.len()];
    constraint.for_each_set(&mut |set| {
        distinct &= !std::mem::replace(&mut seen[set.index()], true) || model[set].is_constant();
    });
    let has_holes = model.variables.iter().any(|variable| variable.domain.ranges().len() > 1);
    distinct && !(consistency == Consistency::Bounds && has_holes)
}

/// Compiles a model in which every variable is printed so that each stays a variable.
pub(super) fn keeping_variables(learning: bool) -> Policy {
    Policy { learning, free: true, enumerate: true, ..Policy::small() }
}

/// Compiles the model, compares the engine's solutions with the expected ones, and audits it.
pub(super) fn audit(
    model: &Model,
    expected: &[Solution],
    policy: Policy,
    promise: Option<Consistency>,
    rng: &mut Rng,
    tally: &mut Tally,
) {
    audit_with(model, expected, policy, &Settings::default(), promise, rng, tally);
}

pub(super) fn audit_with(
    model: &Model,
    expected: &[Solution],
    policy: Policy,
    settings: &Settings,
    promise: Option<Consistency>,
    rng: &mut Rng,
    tally: &mut Tally,
) {
    let analysis = Analysis::of(model);
    let Some(mut lowered) = lower(&analysis, policy, settings, false, &Default::default())
        .unwrap_or_else(|error| panic!("{error}"))
    else {
        return oracle::assert_same(Vec::new(), expected, &"compilation");
    };
    let promise = promise.map(|promise| {
        let mut vars: Vec<_> = model.var_ids().map(|x| lowered.int(x).var()).collect();
        vars.extend(model.set_ids().flat_map(|set| lowered.open_members(set)).map(|member| member.1.var()));
        (promise, vars)
    });
    if model.floats.is_empty() && rng.u8(..4) == 0 {
        relax(model, &mut lowered, rng);
    }
    if let Some(solutions) = enumerate(&mut lowered, expected) {
        Audit { engine: &mut lowered.engine, solutions, promise, rng, tally }.run();
    }
}

/// Adds the linear relaxation. Any objective will do, as it only steers what is inferred.
pub(super) fn relax(model: &Model, lowered: &mut Lowered, rng: &mut Rng) -> Lp {
    let objective = match model.goal {
        Goal::Minimize(x) => Some(lowered.int(x)),
        _ => rng.choice(lowered.engine.store.vars().collect::<Vec<_>>()).map(IntVar::from),
    };
    Lp::post(lowered.rows.build(&lowered.engine.store, objective, Extent::WithOrders), &mut lowered.engine)
}

/// The engine's solutions, which must be the expected ones. None if it fails at the root.
pub(super) fn enumerate(lowered: &mut Lowered, expected: &[Solution]) -> Option<Solutions> {
    let (variables, engine) = (&lowered.variables, &mut lowered.engine);
    let mut found = Vec::new();
    let solutions = engine.propagate().ok().map(|()| {
        Solutions::enumerate(engine, &mut |store| {
            let mut solution = Solution::default();
            variables.read(store, &mut solution);
            found.push(solution);
        })
    });
    // The model's variables need not determine the kernel's.
    found.sort();
    found.dedup();
    oracle::assert_same(found, expected, &"bisection");
    solutions
}

fn describe(model: &Model) -> String {
    let mut text = String::new();
    for x in model.var_ids() {
        writeln!(text, "{x:?} in {:?}", model[x].domain.ranges()).unwrap();
    }
    for set in model.set_ids() {
        writeln!(text, "{set:?} from {:?} to {:?}", model[set].required, model[set].universe).unwrap();
    }
    for Constraint { relation, control, strength, .. } in &model.constraints {
        writeln!(text, "{relation:?}, {control:?}, {strength:?}").unwrap();
    }
    text + &format!("{:?}", model.annotations)
}
