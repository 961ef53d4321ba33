//! `assume` and `--all-optimal`, on random models against brute force.

use fastrand::Rng;

use crate::support::{Run, minizinc, oriel, sorted};

/// Flags that must not change an answer.
const WAYS: [&str; 6] = ["", "-f", "--learning on", "--learning off", "-p 3", "-f -p 2 --views off"];

const NAMES: [&str; 4] = ["w", "x", "y", "z"];

/// `Σ a · x ≤ c` or `Σ a · x ≠ c`, over four variables in `0..3`.
pub struct Condition {
    weights: [i64; 4],
    differs: bool,
    constant: i64,
}

impl Condition {
    pub fn random(rng: &mut Rng) -> Self {
        let weights = [(); 4].map(|()| if rng.bool() { 0 } else { rng.i64(-2..=2) });
        Self { weights, differs: rng.u8(..4) == 0, constant: dot(weights, [(); 4].map(|()| rng.i64(0..4))) }
    }

    pub fn holds(&self, values: [i64; 4]) -> bool {
        let sum = dot(self.weights, values);
        if self.differs { sum != self.constant } else { sum <= self.constant }
    }

    pub fn item(&self, suffix: &str, control: &str) -> String {
        let relation = if self.differs { "ne" } else { "le" };
        format!(
            "constraint int_lin_{relation}{suffix}({:?}, [w, x, y, z], {}{control});\n",
            self.weights, self.constant
        )
    }
}

pub fn dot(weights: [i64; 4], values: [i64; 4]) -> i64 {
    weights.iter().zip(values).map(|(a, x)| a * x).sum()
}

pub fn satisfying<'c>(conditions: impl Iterator<Item = &'c Condition> + Clone) -> Vec<[i64; 4]> {
    let all = (0..256).map(|code| [6, 4, 2, 0].map(|shift| code >> shift & 3));
    all.filter(|&values| conditions.clone().all(|condition| condition.holds(values))).collect()
}

/// The four variables, a hidden one, and `cost`, which is their sum with `weights`; then `items` and `goal`.
pub fn model(weights: [i64; 4], declarations: &str, items: &str, goal: &str) -> String {
    let variables = NAMES.map(|name| format!("var 0..3: {name} :: output_var;\n")).concat();
    let weights = [&weights[..], &[-1]].concat();
    format!(
        "{variables} var 0..1: hidden; var -99..99: cost; {declarations}
        constraint int_lin_eq({weights:?}, [w, x, y, z, cost], 0); {items}
        solve :: int_search([hidden, w, x, y, z], input_order, indomain_min, complete) {goal};"
    )
}

pub fn found(run: &Run) -> Vec<[i64; 4]> {
    run.tuples(NAMES)
}

fn core(run: &Run) -> Vec<&str> {
    let line = run.stdout.strip_prefix("%%%mzn-core: [").unwrap_or_else(|| panic!("no core in {run:#?}"));
    line.split_once("]\n=====UNSATISFIABLE=====\n").unwrap().0.split_terminator(", ").collect()
}

fn optima(solutions: &[[i64; 4]], weights: [i64; 4]) -> Vec<[i64; 4]> {
    let best = solutions.iter().map(|&values| dot(weights, values)).min();
    solutions.iter().copied().filter(|&values| Some(dot(weights, values)) == best).collect()
}

#[test]
fn assumptions_hold_in_every_solution_or_else_give_a_minimal_core() {
    let (mut rng, mut sizes) = (Rng::with_seed(1), Vec::new());
    for round in 0..90 {
        let conditions: Vec<_> = (0..9).map(|_| Condition::random(&mut rng)).collect();
        let (firm, assumed) = conditions.split_at(3);
        let declarations: String = (0..6).map(|i| format!("var bool: b{i};")).collect();
        let mut items: String = firm.iter().map(|condition| condition.item("", "")).collect();
        for (i, condition) in assumed.iter().enumerate() {
            items += &condition.item(["_reif", "_imp"][i % 2], &format!(", b{i}"));
        }
        items += "constraint fzn_assume([b0, b1, true, b2, b0]); constraint fzn_assume([b3, b4, b5]);";
        let (weights, goal) = if rng.bool() { ([0; 4], "satisfy") } else { ([1, 0, -1, 0], "minimize cost") };
        let (model, way) = (model(weights, &declarations, &items, goal), WAYS[round % WAYS.len()]);
        let run = oriel(&format!("--all-optimal {way}"), &model).clean();

        let solutions = satisfying(conditions.iter());
        assert_eq!(sorted(found(&run)), optima(&solutions, weights), "{way}: {model}");
        if !solutions.is_empty() {
            assert!(run.is_complete() && !run.stdout.contains("mzn-core"));
            continue;
        }
        let core: Vec<usize> = core(&run).iter().map(|name| name[1..].parse().unwrap()).collect();
        let without = |left_out| {
            satisfying(firm.iter().chain(core.iter().filter(|&&i| Some(i) != left_out).map(|&i| &assumed[i])))
        };
        assert!(without(None).is_empty(), "{way}: {model}");
        assert!(core.iter().all(|&i| !without(Some(i)).is_empty()), "{way}: {core:?}: {model}");
        sizes.push(core.len());
    }
    assert!([0, 1, 2, 3].iter().all(|size| sizes.contains(size)) && sizes.len() < 80, "{sizes:?}");
}

#[test]
fn a_false_assumption_is_its_own_core() {
    let run = oriel("", "var bool: b; constraint fzn_assume([b, false]); solve satisfy;").clean();
    assert_eq!(core(&run), ["false"]);
    oriel("", "var 0..1: x; constraint fzn_assume([x]); solve satisfy;").fails_with(&["fzn_assume"]);
    oriel("", "constraint fzn_assume([], []); solve satisfy;").fails_with(&["expected 1 argument, found 2"]);
}

#[cfg(unix)]
#[test]
fn a_limit_or_a_signal_while_the_core_shrinks_keeps_the_refutation_and_the_core() {
    use crate::stopping::{read_through, signal, start};
    // The clash of `b` and `c` shows at once. Whether the pigeons fit without it is out of reach.
    let mut model = "var bool: a; var bool: b; var bool: c;".to_owned();
    model.extend((0..30).map(|i| format!("var 1..29: x{i};")));
    model += "constraint bool_clause([], [b, c]);";
    model.extend((0..30).flat_map(|i| (0..i).map(move |j| format!("constraint int_ne(x{i}, x{j});"))));
    model += "constraint fzn_assume([a, b, c]); solve satisfy;";
    assert_eq!(core(&oriel("--fail-limit 20", &model).clean()), ["b", "c"]);

    let mut process = start("-v", &model);
    read_through(&mut process.0.stderr, "to blame: 2");
    assert_eq!(core(&signal(process, "INT")), ["b", "c"]);
}

#[test]
fn minizinc_passes_assumptions_on() {
    let model = r#"include "experimental/assume/fzn_assume.mzn"; var 1..10: x; var 1..10: y;
        var bool: small = (x + y < 5); var bool: odd = (y mod 2 = 1); var bool: large = (x > 8);
        constraint fzn_assume([small, odd, large]);"#;
    let run = minizinc("", model).clean();
    assert_eq!((core(&run).len(), run.status()), (2, Some("=====UNSATISFIABLE=====")));
}

#[test]
fn every_optimal_solution_is_printed_once() {
    let (mut rng, mut most) = (Rng::with_seed(2), 0);
    for round in 0..48 {
        let conditions = [(); 3].map(|()| Condition::random(&mut rng));
        let items: String = conditions.iter().map(|condition| condition.item("", "")).collect();
        let weights = [(); 4].map(|()| rng.i64(-1..=1));
        let (sign, goal) = if rng.bool() { (1, "minimize cost") } else { (-1, "maximize cost") };
        let (model, way) = (model(weights.map(|a| sign * a), "", &items, goal), WAYS[round % WAYS.len()]);
        let expected = optima(&satisfying(conditions.iter()), weights);
        let run = oriel(&format!("-s --all-optimal {way}"), &model).clean();
        assert_eq!(
            (sorted(found(&run)), run.is_complete()),
            (expected.clone(), !expected.is_empty()),
            "{way}: {model}"
        );
        if let Some(&first) = expected.first() {
            assert_eq!(
                ["objective", "objectiveBound"].map(|name| run.statistic(name)),
                [sign * dot(weights, first); 2]
            );
        }
        most = most.max(expected.len());
    }
    assert!(most > 10);
}

#[test]
fn only_optimal_solutions_count_and_the_others_are_printed_on_request() {
    let model =
        "var 1..3: x; var 1..3: y; solve :: int_search([x, y], input_order, indomain_min) maximize x;";
    let printed = |flags: &str| {
        let run = minizinc(&format!("--all-optimal --non-unique {flags}"), model).clean();
        (run.tuples(["x", "y"]), run.is_complete())
    };
    assert_eq!(printed(""), (vec![[3, 1], [3, 2], [3, 3]], true));
    assert_eq!(printed("-i"), (vec![[1, 1], [2, 1], [3, 1], [3, 2], [3, 3]], true));

    let model = self::model([1, 0, 0, 0], "", "", "maximize cost");
    for count in [1, 5] {
        let run = oriel(&format!("--all-optimal -n {count}"), &model).clean();
        assert_eq!((run.values("w"), run.status()), (vec![3; count], None));
    }
}

#[test]
fn optimal_solutions_can_be_asked_for_by_each_spelling() {
    let model = "var 1..3: x; var 1..3: y; solve maximize x;";
    for (flags, count) in
        [("--all-opt", 3), ("-n-o 0", 3), ("--optimal-solutions 2", 2), ("--optimal-solutions 1", 1)]
    {
        assert_eq!(minizinc(flags, model).clean().values("x"), vec![3; count], "{flags}");
    }
    let flat = "var 1..3: x :: output_var; var 1..3: y :: output_var; solve maximize x;";
    for (flags, count) in [("-a-o", 3), ("-n-o 2", 2), ("--num-optimal 0", 3)] {
        assert_eq!(oriel(flags, flat).clean().values("x"), vec![3; count], "{flags}");
    }
    assert_eq!(minizinc("--all-optimal", "var 1..3: x;").clean().solutions().len(), 3);
}
