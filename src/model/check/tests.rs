//! The checker, at the edges of its arithmetic and in what it reports.

use super::arithmetic::evaluate;
use super::*;
use crate::model::{Function, IntSet, LIMIT, VarId, Variable};

const X: VarId = VarId(0);
const Y: VarId = VarId(1);

fn solution(values: &[i64]) -> Solution {
    Solution { ints: values.to_vec(), ..Solution::default() }
}

fn constraint(relation: Relation, control: Control) -> Constraint {
    Constraint { control, line: 7, ..Constraint::new(relation, "p") }
}

#[test]
fn sums_are_exact_beyond_128_bits() {
    let sum = |ups: usize, downs: usize, comparison, rhs| {
        let terms = [vec![(LIMIT, X); ups], vec![(-LIMIT, X); downs]].concat().into();
        holds(&Relation::Linear { terms, comparison, rhs }, &solution(&[LIMIT]))
    };
    // Sixteen terms make 2^128, which wraps to 0.
    assert!(!sum(16, 0, Comparison::Eq, 0));
    assert!(sum(0, 16, Comparison::Ne, 0));
    assert!(!sum(9, 0, Comparison::Le, 0));
    assert!(sum(0, 9, Comparison::Le, 0));
    assert!(sum(100, 100, Comparison::Eq, 0));
    assert!(!sum(100, 100, Comparison::Le, -1));
}

#[test]
fn functions_follow_minizinc_on_negative_and_undefined_arguments() {
    let (div, rem, pow) = (Function::Div(X, Y), Function::Mod(X, Y), Function::Pow(X, Y));
    for (function, x, y, expected) in [
        (&div, -7, 2, Some(-3)),
        (&div, 7, 0, None),
        (&rem, -7, 2, Some(-1)),
        (&rem, 7, -2, Some(1)),
        (&rem, 7, 0, None),
        (&pow, 0, 0, Some(1)),
        (&pow, 0, -1, None),
        (&pow, 0, LIMIT, Some(0)),
        (&pow, -1, -3, Some(-1)),
        (&pow, -1, LIMIT, Some(1)),
        (&pow, 2, -1, Some(0)),
        (&pow, -2, 3, Some(-8)),
        (&pow, 2, 62, Some(LIMIT)),
        (&pow, 2, 64, None),
        (&pow, 2, 1 << 32, None),
        (&Function::Times(X, Y), LIMIT, 4, None),
        (&Function::Max([].into()), 0, 0, None),
    ] {
        assert_eq!(evaluate(function, &solution(&[x, y])), expected, "{function:?} on {x}, {y}");
    }
}

#[test]
fn an_element_is_undefined_outside_either_dimension() {
    let array = (2..6).map(VarId).collect();
    let grid = Function::Element2d { row: X, column: Y, first: (0, 5), width: 2, array };
    let at = |row, column| evaluate(&grid, &solution(&[row, column, 10, 11, 12, 13]));
    assert_eq!([at(0, 5), at(0, 6), at(1, 5), at(1, 6)], [10, 11, 12, 13].map(Some));
    assert_eq!([at(0, 7), at(1, 4), at(2, 5), at(-1, 6), at(LIMIT, 5)], [None; 5]);
}

#[test]
fn controls_govern_the_relation() {
    let table = |control| {
        let constraint = constraint(Relation::Odd([X].into()), control);
        [[0, 0], [0, 1], [1, 0], [1, 1]].map(|values| satisfies(&constraint, &solution(&values)))
    };
    assert_eq!(table(Control::Always), [false, false, true, true]);
    assert_eq!(table(Control::Iff(Y)), [true, false, false, true]);
    assert_eq!(table(Control::If(Y)), [true, false, true, true]);
}

#[test]
fn a_violation_names_its_variable_or_constraint() {
    let mut model = Model::default();
    let domain = IntSet::range(1, 3);
    model.add_variable(Variable { name: "x".into(), domain, unbounded: false, introduced: false });
    model.constraints.push(constraint(Relation::Member(X, IntSet::range(2, 9)), Control::Always));
    let message = |values: &[i64]| check(&model, &solution(values)).unwrap_err().to_string();
    assert_eq!(check(&model, &solution(&[2])), Ok(()));
    assert_eq!(message(&[4]), "the value 4 is outside the domain of `x`");
    assert_eq!(message(&[1]), "the constraint `p` on line 7 does not hold");
    assert_eq!(message(&[]), "the solution has 0 values for 1 variables");
}
