//! Array access in one and two dimensions, with indices that may fall outside the array.

use std::sync::Arc;

use crate::harness::numbers::{large, large_value, reachable};
use crate::harness::{Case, Consistency, Generator, Mode};
use crate::model::{Function, IntSet, Relation, Strength, VarId};

fn case(name: &str) -> Case<'_> {
    Case::new(name).reified().strengths(&[Strength::Default, Strength::Bounds, Strength::Domain])
}

fn small_constant(g: &mut Generator) -> VarId {
    let value = g.value(-4..=5);
    g.constant(value)
}

/// An index, and its first valid value.
fn axis(g: &mut Generator, len: usize) -> (VarId, i64) {
    let first = g.pick(&[1, 1, 0, -2, 1 << 40]);
    (if g.one_in(12) { large(g) } else { g.int_in(first - 1..=first + len as i64) }, first)
}

fn access(g: &mut Generator, array: Arc<[VarId]>) -> Function {
    let (index, first) = axis(g, array.len());
    Function::Element { index, first, array }
}

fn grid_access(g: &mut Generator, entry: fn(&mut Generator) -> VarId) -> Function {
    let (height, width) = (g.size(0..=3), g.size(1..=3));
    let ((row, first_row), (column, first_column)) = (axis(g, height), axis(g, width));
    let array = (0..height * width).map(|_| entry(g)).collect();
    Function::Element2d { row, column, first: (first_row, first_column), width: width as u32, array }
}

#[test]
fn constants() {
    case("constants").consistent(Strength::Domain, Consistency::Domain).check(|g| {
        let array = g.several(0..=20, small_constant);
        Relation::Equals(access(g, array), g.int())
    });
}

#[test]
fn large_constants() {
    case("large constants").check(|g| {
        let values: Vec<i64> = g.several(1..=8, large_value);
        let array = values.into_iter().map(|value| g.constant(value)).collect();
        let function = access(g, array);
        reachable(g, function)
    });
}

#[test]
fn variables() {
    Case::new("variables").reified().instances(600).check(|g| {
        let array = g.ints(0..=4);
        Relation::Equals(access(g, array), g.int())
    });
}

#[test]
fn booleans() {
    Case::new("boolean entries").reified().check(|g| {
        let array = g.bools(0..=6);
        Relation::Equals(access(g, array), g.bool())
    });
}

#[test]
fn large_variables() {
    Case::new("large variables").reified().check(|g| {
        let array = g.several(1..=3, large);
        let function = access(g, array);
        reachable(g, function)
    });
}

#[test]
fn index_among_the_other_arguments() {
    case("index among the other arguments").check(|g| {
        let index = g.int_in(0..=4);
        let entry = if g.one_in(2) { small_constant } else { Generator::int };
        let array = g.several(2..=4, |g| if g.one_in(5) { index } else { entry(g) });
        Relation::Equals(
            Function::Element { index, first: 1, array },
            if g.one_in(2) { index } else { g.int() },
        )
    });
}

#[test]
fn grid_of_constants() {
    case("grid of constants")
        .consistent(Strength::Domain, Consistency::Domain)
        .check(|g| Relation::Equals(grid_access(g, small_constant), g.int()));
}

#[test]
fn grid_of_variables() {
    Case::new("grid of variables").reified().check(|g| {
        let entry = |g: &mut Generator| if g.one_in(2) { small_constant(g) } else { g.int() };
        Relation::Equals(grid_access(g, entry), g.int())
    });
}

/// They share the variable for the position.
#[test]
fn two_grids_at_one_position() {
    Case::new("two grids at one position").instances(200).check(|g| {
        let (row, column) = (g.int_in(0..=3), g.int_in(0..=3));
        let [first, second] = [(); 2].map(|()| {
            let array = g.several(9..=9, small_constant);
            Relation::Equals(Function::Element2d { row, column, first: (1, 1), width: 3, array }, g.int())
        });
        g.post(first);
        second
    });
}

#[test]
fn grid_too_large_for_clauses() {
    case("grid too large for clauses").modes(&[Mode::Always]).instances(3).check(|g| {
        g.space = u64::MAX;
        let [row, column] = [(); 2].map(|()| g.fresh(IntSet::range(1, 65)));
        let values: Vec<i64> = g.several(65 * 65..=65 * 65, |g| g.value(0..200));
        let array = values.into_iter().map(|value| g.constant(value)).collect();
        let function = Function::Element2d { row, column, first: (1, 1), width: 65, array };
        Relation::Equals(function, g.fresh(IntSet::range(10, 13)))
    });
}
