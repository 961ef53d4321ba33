//! Every predicate in the registry against brute force, read from FlatZinc: on small arguments and on extreme ones.

use fastrand::Rng;

use super::calls::{Argument, draw};
use super::restriction::assert_restricts;
use super::{list, read};
use crate::analysis::Analysis;
use crate::constraints::{Signature, Sort, signatures};
use crate::harness::audit::Tally;
use crate::harness::oracle::{all_solutions, assert_same};
use crate::harness::trials::{self, Trial};
use crate::harness::{case, compare};
use crate::lower::lower;
use crate::model::{LIMIT, Model, Position, Relation, Role, Solution, VarId, Visitor};
use crate::portfolio::Options;
use crate::presolve::{Effort, Technique, reduce_by};

const INTS: [&str; 4] = ["a", "b", "c", "d"];
const BOOLS: [&str; 3] = ["p", "q", "r"];

fn small(rng: &mut Rng) -> i64 {
    rng.i64(-1..=4)
}

/// Near where a representation changes, or a product or a sum overflows.
fn extreme(rng: &mut Rng) -> i64 {
    let edge = 1 << rng.choice([0, 1, 6, 12, 31, 32, 48, 58, 59, 60, 61, 62]).unwrap();
    (if rng.bool() { edge } else { -edge } + rng.i64(-1..=1)).clamp(-LIMIT, LIMIT)
}

fn declarations(number: fn(&mut Rng) -> i64, rng: &mut Rng) -> String {
    let mut text = BOOLS.map(|name| format!("var bool: {name} :: output_var;\n")).concat();
    for name in INTS {
        let values = list([rng.i64(0..=1), rng.i64(1..=2), number(rng), number(rng)]);
        text += &format!("var {{{}}}: {name} :: output_var;\n", values.trim_matches(['[', ']']));
    }
    text
}

/// A constraint item with these arguments, and random variables in their places.
fn item(signature: &dyn Signature, arguments: &[Argument], rng: &mut Rng) -> String {
    let var = |sort, rng: &mut Rng| match (sort, rng.u8(..8)) {
        (Sort::Int, 0) => rng.i64(0..=2).to_string(),
        (Sort::Int, _) => rng.choice(INTS).unwrap().into(),
        (Sort::Bool, 0) => rng.bool().to_string(),
        (Sort::Bool, _) => rng.choice(BOOLS).unwrap().into(),
    };
    let write = |argument: &Argument| match *argument {
        Argument::Constant(ref text) => text.clone(),
        Argument::Var | Argument::Result => var(Sort::Int, rng),
        Argument::Vars(sort, length) => list((0..length).map(|_| var(sort, rng))),
    };
    let mut texts: Vec<String> = arguments.iter().map(write).collect();
    let suffix = if signature.is_reifiable() { rng.choice(["", "_reif", "_imp"]).unwrap() } else { "" };
    texts.extend((!suffix.is_empty()).then(|| var(Sort::Bool, rng)));
    let annotation = rng.choice(["", "", " :: domain", " :: bounds", " :: value_propagation"]).unwrap();
    format!("constraint {}{suffix}({}){annotation};\n", signature.name(), texts.join(", "))
}

/// Runs `test` on models of `calls` calls of one predicate, with the same constants. It tells whether there was a
/// solution, as there must be for each predicate at some time.
fn for_each_predicate(
    name: &str,
    number: fn(&mut Rng) -> i64,
    calls: usize,
    mut test: impl FnMut(&Model, &mut Rng) -> bool,
) {
    for signature in signatures() {
        let mut feasible = 0;
        let mut trial = |Trial { rng, instance, .. }: &mut Trial| {
            let arguments = draw(signature, rng.usize(..=3), number, rng);
            *instance = declarations(number, rng);
            instance.extend((0..calls).map(|_| item(signature, &arguments, rng)));
            *instance += "solve satisfy;\n";
            test(&read(instance), rng)
        };
        // Few random calls of some predicates have a solution, and those get further batches.
        for batch in 0..50 {
            if feasible == 0 {
                trials::run(&format!("{name} of {}, batch {batch}", signature.name()), 40, |it| {
                    feasible += u64::from(trial(it))
                });
            }
        }
        trials::assert_met(feasible, &format!("solution of {}", signature.name()));
    }
}

/// Solutions and explanations are right, unless a number is beyond a limit and the model is refused.
fn is_solved(model: &Model, may_refuse: bool, rng: &mut Rng) -> bool {
    let policy = case::keeping_variables(true);
    if may_refuse
        && lower(&Analysis::of(model), policy, &Default::default(), false, &Default::default()).is_err()
    {
        return false;
    }
    let expected = all_solutions(model);
    case::audit(model, &expected, policy, None, rng, &mut Tally::default());
    let options = rng.clone().choice(compare::every_option(rng)).unwrap();
    let options = Options { enumerate: true, ..options };
    assert_same(compare::search(model, &options).solutions, &expected, &options);
    assert_restricts(model, &expected, rng);
    !expected.is_empty()
}

#[test]
fn small_arguments() {
    for_each_predicate("small arguments", small, 1, |model, rng| is_solved(model, false, rng));
}

#[test]
fn extreme_arguments() {
    for_each_predicate("extreme arguments", extreme, 1, |model, rng| is_solved(model, true, rng));
}

/// Presolve merges constraints with equal forms, so a role that claims too much loses a constraint here.
#[test]
fn calls_with_the_same_form_say_the_same() {
    let mut merged = 0;
    for_each_predicate("forms", small, 3, |model, _| {
        let (expected, reduced) =
            (all_solutions(model), reduce_by(model, &[(Technique::Duplicates, Effort::Forced)]));
        merged += u64::from(reduced.model.constraints.len() < model.constraints.len());
        assert_same(all_solutions(&reduced.model), &expected, &"presolve");
        !expected.is_empty()
    });
    trials::assert_met(merged, "duplicate");
}

/// Reversing an argument that is declared `unordered`, or the tasks together with what belongs to them, changes nothing.
#[test]
fn interchangeable_variables_are_interchangeable() {
    /// For each place: its argument, and what another place must share with it to be interchangeable.
    #[derive(Default)]
    struct Classes(usize, Vec<(usize, Option<i64>, usize)>);

    impl Visitor for Classes {
        fn argument(&mut self, _: Role) {
            self.0 += 1;
        }

        fn var(&mut self, _: VarId, position: Position) {
            self.1.push(match position {
                Position::Labelled(label) => (self.0, Some(label), 0),
                Position::Bundled { part, .. } => (self.0, None, part),
            });
        }
    }

    for_each_predicate("roles", small, 1, |model, rng| {
        let Relation::Global(global) = &model.constraints[0].relation else { panic!("it is a global") };
        let (mut classes, mut vars) = (Classes::default(), Vec::new());
        global.visit(&mut classes);
        global.for_each_place(|x, _| vars.push(x));
        // Each place gets a variable of its own.
        let mut ids = (0..).map(VarId);
        let spread = global.remapped(&mut |_| ids.next().unwrap());
        let mirror = |at: usize| {
            let class: Vec<usize> =
                (0..vars.len()).filter(|&other| classes.1[other] == classes.1[at]).collect();
            class[class.len() - 1 - class.binary_search(&at).unwrap()]
        };
        let mut holds = false;
        for _ in 0..100 {
            let ints: Vec<i64> = vars
                .iter()
                .map(|&x| rng.choice(model[x].domain.iter().collect::<Vec<_>>()).unwrap())
                .collect();
            let mirrored = (0..ints.len()).map(|at| ints[mirror(at)]).collect();
            let [given, mirrored] = [ints, mirrored].map(|ints| Solution { ints, ..Solution::default() });
            assert_eq!(spread.holds(&given), spread.holds(&mirrored), "{given:?} and {mirrored:?}");
            holds |= spread.holds(&given);
        }
        holds
    });
}
