//! Nothing moves through a wide domain a step at a time: neither a cycle of inequalities nor an objective.

use std::ops::ControlFlow;

use fastrand::Rng;

use super::{final_cost, read};
use crate::harness::compare::{every_option, search};
use crate::harness::trials::{self, Trial};
use crate::model::{Goal, LIMIT, Model, Solution};
use crate::portfolio::{Learning, Observer, Options, Statistics, solve};

/// Far below the width of any domain here. A node at which a cycle is suspended takes some thousands.
const PROPAGATIONS: u64 = 1_000_000;
const SOLUTIONS: usize = 1000;

struct Bounded(Vec<Solution>, Goal);

impl Observer for Bounded {
    fn solution(&mut self, solution: &Solution, _: &'static str) -> ControlFlow<()> {
        self.0.push(solution.clone());
        assert!(self.0.len() <= SOLUTIONS, "the objective creeps");
        if self.1 == Goal::Satisfy { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn progress(&mut self, statistics: &Statistics) {
        assert!(
            statistics.search.propagations.max(statistics.search.nodes) <= PROPAGATIONS,
            "search creeps: {statistics:?}"
        );
    }
}

/// Solves a model over the integers `x`, `y`, `z`, `u`, the Booleans `p`, `q` and an index `i`, for several
/// widths `MAX` and searches. `cost` gives the optimum for a width: 0 if any solution will do.
fn assert_solved(constraints: &str, goal: &str, cost: impl Fn(i64) -> Option<i64>) {
    let searches = [
        "",
        ":: int_search([p, q], input_order, indomain_max, complete)",
        ":: int_search([i, x, y, z, u], input_order, indomain_split, complete)",
    ];
    for (max, search) in
        [1_000_000_000, 1 << 45, LIMIT].into_iter().flat_map(|max| searches.map(|s| (max, s)))
    {
        let mut text =
            ["x", "y", "z", "u"].map(|name| format!("var 0..MAX: {name} :: output_var;\n")).concat();
        text += "var bool: p;\nvar bool: q;\nvar 1..2: i;\n";
        text.extend(constraints.split(';').map(|constraint| format!("constraint {};\n", constraint.trim())));
        let text = format!("{text}solve {search} {goal};\n").replace("MAX", &max.to_string());
        println!("MAX = {max} {search}");
        assert_bounded(&read(&text), cost(max), &mut Rng::with_seed(0));
    }
}

fn assert_bounded(model: &Model, cost: Option<i64>, rng: &mut Rng) {
    for options in every_option(rng) {
        // The work of several threads depends on how they are scheduled, and has no such bound.
        let options = Options { threads: 1, ..options };
        println!("{options:?}");
        let mut found = Bounded(Vec::new(), model.goal);
        solve(model, &options, &mut found).unwrap();
        assert_eq!(final_cost(model, &found.0), cost);
    }
}

/// Ways to say `A ≤ B`, or something stronger, with a wide natural `W`, an `I` in `1..2` and a Boolean `P`.
const LINKS: [&str; 14] = [
    "int_le(A, B)",
    "int_lt(A, B)",
    "int_plus(A, W, B)",
    "int_lin_le([3, -3], [A, B], 2)",
    "int_lin_le([2, -2, 1], [A, B, I], 2)",
    "int_max(A, W, B)",
    "int_min(B, W, A)",
    "array_int_maximum(B, [W, A, I])",
    "int_max(A, A, B)",
    "int_abs(A, B)",
    "int_times(A, I, B)",
    "int_div(B, I, A)",
    "int_lt_reif(B, A, P); bool_clause([], [P])",
    "int_eq_imp(A, B, P); bool_clause([P], [])",
];

/// The kernel sees through a cycle with one open index. The search has to decide any others.
const CHOICE: &str = "array_var_int_element(I, [A, A], B)";

#[test]
fn random_cycles() {
    trials::run("random cycles", 300, |Trial { rng, instance, .. }| {
        let max = rng.choice([1_000_000_000, 1 << 45, LIMIT]).unwrap();
        let len = if rng.u8(..4) == 0 { rng.usize(1..40) } else { rng.usize(1..6) };
        let mut constraints = vec![format!("int_lt(x{len}, x0)")];
        for k in 0..=len {
            *instance +=
                &format!("var 0..{max}: x{k};\nvar 0..{max}: w{k};\nvar 1..2: i{k};\nvar bool: p{k};\n");
        }
        for k in 0..len {
            let link = if k < 3 && rng.u8(..4) == 0 { CHOICE } else { rng.choice(LINKS).unwrap() };
            let mut link = link.replace('B', &format!("x{}", k + 1));
            for (letter, name) in [('A', 'x'), ('W', 'w'), ('I', 'i'), ('P', 'p')] {
                link = link.replace(letter, &format!("{name}{k}"));
            }
            constraints.extend(link.split("; ").map(String::from));
        }
        rng.shuffle(&mut constraints);
        instance.extend(constraints.iter().map(|constraint| format!("constraint {constraint};\n")));
        *instance += "solve satisfy;\n";
        assert_bounded(&read(instance), None, rng);
    });
}

macro_rules! models {
    ($($name:ident: $constraints:literal, $goal:literal => $cost:expr;)*) => {$(
        #[test]
        fn $name() {
            assert_solved($constraints, $goal, $cost);
        }
    )*};
}

models! {
    pair: "int_lt(x, y); int_lt(y, x)", "satisfy" => |_| None;
    triangle: "int_lt(x, y); int_le(y, z); int_le(z, x)", "satisfy" => |_| None;
    sum: "int_plus(x, y, z); int_lt(z, x)", "satisfy" => |_| None;
    two_sums: "int_lin_le([1, 1, -1], [x, y, z], -1); int_lin_le([1, 1, -1], [z, u, x], 0)", "satisfy" => |_| None;
    maximum: "int_max(x, y, z); int_lt(z, x)", "satisfy" => |_| None;
    above_a_maximum: "int_max(x, 5, z); int_lt(x, z); int_le(9, z)", "satisfy" => |_| None;
    below_a_maximum: "int_max(x, y, z); int_lt(x, z); int_lt(y, z)", "satisfy" => |_| None;
    above_a_minimum: "array_int_minimum(z, [x, y, u]); int_lt(z, x); int_lt(z, y); int_lt(z, u)", "satisfy" => |_| None;
    one_operand_left: "array_int_maximum(z, [x, y, 77]); int_lt(x, z); int_lt(y, z)", "maximize z" => |_| Some(-77);
    two_maxima: "int_max(x, y, z); int_max(z, y, u); int_lt(x, u); int_lt(y, u)", "satisfy" => |_| None;
    minimum: "array_int_minimum(z, [x, y, u]); int_lt(y, z)", "satisfy" => |_| None;
    absolute_value: "int_abs(x, y); int_lt(y, x)", "satisfy" => |_| None;
    above_an_absolute_value: "int_abs(x, y); int_lt(x, y)", "satisfy" => |_| None;
    element: "array_var_int_element(i, [x, y], z); int_lt(z, x); int_lt(z, y)", "satisfy" => |_| None;
    one_entry: "array_var_int_element(i, [x, y], z); int_lt(z, x)", "minimize i" => |_| Some(2);
    constant_factor: "int_times(x, 3, y); int_lin_le([1, -3], [y, x], -1)", "satisfy" => |_| None;
    narrow_factor: "int_times(x, i, y); int_lt(y, x)", "satisfy" => |_| None;
    quotient: "int_div(x, 2, y); int_lin_le([1, -2], [x, y], -1)", "satisfy" => |_| None;
    narrow_divisor: "int_div(x, i, y); int_lt(x, y)", "satisfy" => |_| None;
    remainder: "int_mod(x, y, z); int_lt(x, z)", "satisfy" => |_| None;
    remainder_above_its_divisor: "int_mod(x, y, z); int_le(y, z)", "satisfy" => |_| None;
    divisor_of_one: "int_div(x, i, y); int_lt(y, x)", "minimize i" => |_| Some(2);
    reified: "int_lt_reif(x, y, p); int_le_reif(x, y, q); bool_lt(q, p)", "satisfy" => |_| None;
    implied: "int_lt_imp(x, y, p); int_lt_imp(y, x, q); bool_clause([p, q], [])", "satisfy" => |_| Some(0);
    reified_equality: "int_eq_reif(x, y, p); int_lt(x, y); bool_or(p, q, true); bool_eq(p, q)",
        "satisfy" => |_| None;
    parity: "int_times(y, 2, x); int_lin_eq([1, -2], [x, z], 1)", "satisfy" => |_| None;
    remainders: "int_mod(x, 2, 0); int_mod(x, 4, 1)", "satisfy" => |_| None;
    coprime_remainders: "int_mod(x, 3, 2); int_mod(x, 5, 3); int_mod(x, 7, 2)", "minimize x" => |_| Some(23);
    geometric: "int_lin_le([1000, -999], [x, y], 0); int_le(y, x)", "maximize x" => |_| Some(0);
    slow_geometric: "int_lin_le([1000000, -999999], [x, y], 77); int_le(y, x)", "maximize x" => |_| Some(-77);
    rising_objective: "int_le(x, y)", "maximize x" => |max| Some(-max);
    falling_objective: "int_plus(x, y, MAX); int_le(7, y)", "minimize y" => |_| Some(7);
    objective_of_a_sum: "int_plus(x, y, z); int_lt(x, y)", "maximize z" => |max| Some(-max);
    objective_short_of_its_bound: "int_plus(x, y, z); int_le(x, y)", "maximize x" => |max| Some(-max / 2);
}

#[test]
fn no_heuristic_lets_a_sum_of_wide_terms_creep() {
    let model = read(
        "var 0..1000000: x; var 0..1000000: y; var 0..1000000: z; var int: total;
        constraint int_lt(x, y); constraint int_lt(z, y);
        constraint int_lin_eq([1, 2, 1, -1], [x, y, z, total], 0);
        solve :: int_search([x, y, z], input_order, indomain_min, complete) maximize total;",
    );
    for heuristic in crate::harness::compare::complete_heuristics() {
        for learning in [Learning::On, Learning::Off] {
            let found =
                search(&model, &Options { heuristic, learning, free: true, ..Options::small() }).solutions;
            assert!(found.len() <= SOLUTIONS, "the objective creeps under {heuristic:?} {learning:?}");
            assert_eq!(final_cost(&model, &found), Some(2 - 4_000_000), "{heuristic:?} {learning:?}");
        }
    }
}

/// Each is a sum of squares and products with one least value, far from where propagation starts.
#[test]
fn quadratic_objectives() {
    trials::run("quadratic objectives", 6, |Trial { rng, instance, .. }| {
        let domain = rng.choice(["-1000000..1000000", "-1000000000..1000000000", "int"]).unwrap();
        let [a, b, c, d, e] =
            [rng.i64(1..=3), rng.i64(1..=3), rng.i64(-1..=1), rng.i64(-20..=20), rng.i64(-20..=20)];
        *instance = format!(
            "var {domain}: x :: output_var; var {domain}: y :: output_var; var int: xx; var int: yy; var int: xy;
            var int: cost; constraint int_times(x, x, xx); constraint int_times(y, y, yy); constraint int_times(x, y, xy);
            constraint int_lin_eq([{a}, {b}, {c}, {d}, {e}, -1], [xx, yy, xy, x, y, cost], 0); solve minimize cost;"
        );
        let points = (-40..=40).flat_map(|x| (-40..=40).map(move |y| (x, y)));
        let least = points.map(|(x, y)| a * x * x + b * y * y + c * x * y + d * x + e * y).min();
        let model = read(instance);
        for (learning, free) in [(Learning::On, false), (Learning::On, true), (Learning::Off, false)] {
            let options = Options { learning, free, ..Options::default() };
            assert_eq!(final_cost(&model, &search(&model, &options).solutions), least, "{learning:?}");
        }
    });
}
