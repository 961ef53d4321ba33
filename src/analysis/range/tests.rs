//! Which answers the range check doubts, and that its rules lose no solution.

use super::*;
use crate::model::check::satisfies;
use crate::model::{Control, IntSet, Solution, Variable};

const DECLARATIONS: &str = "var int: x; var int: y; var int: z; var bool: b; var bool: c;
    int: p30 = 0x40000000; int: p31 = 0x80000000; int: p40 = 0x10000000000; int: p62 = 0x4000000000000000;";

/// `constraints` are separated by `;`.
fn escaping(constraints: &str, goal: &str, best: Option<i64>) -> Option<String> {
    let items: String = constraints.split_terminator(';').map(|call| format!("constraint {call};")).collect();
    let model =
        crate::flatzinc::read("m.fzn", format!("{DECLARATIONS} {items} solve {goal};").as_bytes()).unwrap();
    escaping_variable(&model, best).map(|x| model[x].name.to_string())
}

#[test]
fn a_missing_solution_beyond_the_range_names_its_variable() {
    for (constraints, name) in [
        ("int_times(p40, y, x); int_le(p30, y); int_le(y, p31)", "x"),
        ("int_lin_eq([p40, 1], [y, x], 0); int_le(p30, y)", "x"),
        ("int_lt(p62, y)", "y"),
        ("int_div(x, p40, p30)", "x"),
        ("int_pow(x, y, z); set_in(x, 2..3); set_in(y, 1000..2000)", "z"),
        ("int_pow(x, y, z); set_in(x, 0..3); set_in(y, 0..2000)", "z"),
        ("int_times(p62, p62, x); int_times(x, x, y); int_times(y, y, z)", "x"),
        ("int_lt_reif(p62, y, b); bool_clause([b, c], []); bool_not(c, true)", "y"),
        ("int_lt_imp(p62, y, b); int_lt_imp(p62, z, c); bool_clause([b, c], [])", "y"),
        ("int_pow(2, y, z)", "z"),
        (
            "int_times(x, x, y); int_le_reif(p40, x, b); int_le_reif(x, -3000000000, c); bool_clause([b, c], [])",
            "y",
        ),
        ("int_lin_eq([p62, -1], [y, x], 0)", "x"),
    ] {
        assert_eq!(escaping(constraints, "satisfy", None).as_deref(), Some(name), "{constraints}");
    }
}

#[test]
fn a_polynomial_is_doubted_only_if_it_may_have_a_root_far_out() {
    let square = "int_times(x, x, y)";
    for (constraints, is_doubted) in [
        ("int_lin_eq([1, -5], [y, x], -6)", false),
        ("int_lin_le([1, -5000], [y, x], 9)", false),
        ("int_times(y, x, z); int_lin_eq([2, -9, 4], [z, y, x], 1)", false),
        ("int_lin_eq_reif([1, 1], [y, x], 6, b); int_eq_reif(x, 99, c); bool_clause([b, c], [])", false),
        ("int_lin_eq_reif([1, 1], [y, x], 6, b); int_le_reif(x, 99, c); bool_clause([b, c], [])", true),
        ("int_lin_le([-1, 5], [y, x], 6)", true),
        ("int_times(y, x, z); int_lin_le([1, 1], [z, y], 0)", true),
        ("int_lin_eq([1, -0x10000000000], [y, x], 0)", true),
    ] {
        assert_eq!(
            escaping(&format!("{square}; {constraints}"), "satisfy", None).is_some(),
            is_doubted,
            "{constraints}"
        );
    }
}

#[test]
fn an_optimum_that_the_range_limits_names_its_variable() {
    for (constraints, goal, best, name) in [
        ("", "maximize x", LIMIT, "x"),
        ("", "minimize x", -LIMIT, "x"),
        ("int_lin_eq([3, -1], [x, y], -1)", "maximize y", LIMIT, "y"),
        ("int_lin_eq([3, -1], [x, y], -1)", "maximize x", LIMIT / 3, "y"),
        (
            "int_times(x, y, z); set_in(x, 0..0x10000000000); set_in(y, 0..0x10000000000)",
            "maximize z",
            LIMIT,
            "z",
        ),
        ("int_div(x, p40, y)", "maximize y", 1 << 22, "x"),
        ("int_times(x, x, y)", "maximize x", 1 << 31, "y"),
        ("int_mod(x, 7, 0)", "maximize x", LIMIT / 7 * 7, "x"),
    ] {
        assert_eq!(escaping(constraints, goal, Some(best)).as_deref(), Some(name), "{constraints}");
    }
}

#[test]
fn plainly_right_answers_stand() {
    let cases = "int_lin_eq_imp([3, -1], [x, y], -1, b); int_eq_imp(y, 0, c); bool_not(b, c)";
    for (constraints, goal, best) in [
        ("int_lt(x, y); int_lt(y, x)", "satisfy", None),
        ("int_lt(x, y); int_lt(y, x); int_le(0, x)", "satisfy", None),
        ("int_lin_le([2, -1], [x, y], 0); int_lin_le([2, -1], [y, x], 0); int_le(1, x)", "satisfy", None),
        ("int_times(x, x, 2)", "satisfy", None),
        ("int_lin_eq([2, -2], [x, y], 1)", "satisfy", None),
        ("int_times(x, y, 12)", "satisfy", None),
        ("int_pow(x, y, 64); int_le(2, x)", "satisfy", None),
        ("int_times(p62, p62, x); int_lt(x, 0)", "satisfy", None),
        (&format!("{cases}; int_le(x, 5)"), "maximize y", Some(16)),
        (&format!("{cases}; int_le(x, p40)"), "maximize y", Some((3 << 40) + 1)),
        ("int_le(x, p62)", "maximize x", Some(LIMIT)),
        (
            "int_times(x, y, z); set_in(x, 1..0x10000000000); set_in(y, 1..0x10000000000)",
            "minimize z",
            Some(1),
        ),
    ] {
        assert_eq!(escaping(constraints, goal, best), None, "{constraints}");
    }
}

#[test]
fn a_bound_travels_down_a_long_chain_in_either_order() {
    let links: Vec<_> = (1..500).map(|i| format!("constraint int_lt(v[{i}], v[{}]);", i + 1)).collect();
    for chain in [links.concat(), links.iter().rev().cloned().collect()] {
        let start = LIMIT - 498;
        let text =
            format!("array [1..500] of var int: v; {chain} constraint int_le({start}, v[1]); solve satisfy;");
        let model = crate::flatzinc::read("m.fzn", text.as_bytes()).unwrap();
        assert_eq!(escaping_variable(&model, None).map(|x| &*model[x].name), Some("v[500]"));
    }
}

const INTS: u32 = 5;
const BOOLS: u32 = 3;

fn random_value(random: &mut fastrand::Rng) -> i64 {
    match random.u8(..8) {
        0 => [LIMIT, -LIMIT, 1 << 31, -1 << 31][random.usize(..4)],
        1 => random.i64(-30..=30),
        _ => random.i64(-3..=3),
    }
}

fn random_constraint(random: &mut fastrand::Rng) -> Constraint {
    let [x, y, z, w] = [(); 4].map(|()| VarId(random.u32(..INTS)));
    let [p, q, b] = [(); 3].map(|()| VarId(INTS + random.u32(..BOOLS)));
    let [i, j, k] = [(); 3].map(|()| random_value(random));
    let comparison = [Comparison::Eq, Comparison::Ne, Comparison::Le][random.usize(..3)];
    let literals = [(p, random.bool()), (q, random.bool())].into();
    let function = match random.u8(..9) {
        0 => Function::Abs(x),
        1 => Function::Times(x, y),
        2 => Function::Div(x, y),
        3 => Function::Mod(x, y),
        4 => Function::Pow(x, y),
        5 => Function::Min([x, y].into()),
        6 => Function::Max([x, y, w].into()),
        7 => Function::Element { index: x, first: i, array: [y, w].into() },
        _ => Function::Element2d { row: x, column: y, first: (0, -1), width: 2, array: [w, x, y, z].into() },
    };
    let relation = match random.u8(..20) {
        0 | 1 => Relation::Linear { terms: [(i, x), (j, y), (1, z)].into(), comparison, rhs: k },
        2 => Relation::Any(literals),
        3 => Relation::All(literals),
        4 => Relation::Odd([p, q].into()),
        5 => Relation::Member(x, IntSet::from_iter([i, j, k])),
        _ => Relation::Equals(function, z),
    };
    let control = [Control::Always, Control::Always, Control::Iff(b), Control::If(b)][random.usize(..4)];
    Constraint { control, ..Constraint::new(relation, "") }
}

#[test]
fn propagation_keeps_a_planted_solution() {
    for seed in 0..40_000 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let (mut model, mut planted) = (Model::default(), Solution::default());
        for is_bool in (0..INTS + BOOLS).map(|index| index >= INTS) {
            let value = if is_bool { random.i64(0..=1) } else { random_value(random) };
            let [below, above] = [(); 2].map(|()| [0, 1, 5, i64::MAX, i64::MAX][random.usize(..5)]);
            let (min, max) = if is_bool { (0, 1) } else { (-LIMIT, LIMIT) };
            let domain =
                IntSet::range(value.saturating_sub(below).max(min), value.saturating_add(above).min(max));
            let unbounded = !is_bool && random.bool();
            model.add_variable(Variable { name: "".into(), domain, unbounded, introduced: false });
            planted.ints.push(value);
        }
        let holding = std::iter::repeat_with(|| random_constraint(random)).filter(|c| satisfies(c, &planted));
        model.constraints = holding.take(1 + seed as usize % 8).collect();
        let mut intervals = Intervals::new(&model).unwrap();
        let is_kept = propagate(&model, &mut intervals).is_ok()
            && model.var_ids().all(|x| intervals[x].contains(planted[x].into()));
        assert!(is_kept, "seed {seed}: {planted:?}\n{:?}\n{:?}", model.variables, model.constraints);
    }
}

#[test]
fn an_end_too_large_to_hold_never_becomes_a_bound() {
    let limit = Interval::point(LIMIT);
    let cube = limit * limit * limit;
    assert!(cube.value().is_none() && !cube.is_infinite());
    assert!((cube + -cube).contains(0) && (cube + -cube).contains(1 << 124));
    assert!(cube.cofactor(limit).contains(1 << 124));
    assert!(cube.cofactor(cube).contains(1));
}
