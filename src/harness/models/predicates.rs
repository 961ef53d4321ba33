//! The predicates of the core relations, as random models call them. The globals join by their declarations, which
//! [`super::calls`] follows.

use super::writer::Writer as W;

/// Writes one argument. The arrays of a constraint all have [`W::len`] items.
pub type Argument = fn(&mut W) -> String;

pub struct Row {
    pub names: &'static [&'static str],
    pub arguments: &'static [Argument],
}

const fn row(names: &'static [&'static str], arguments: &'static [Argument]) -> Row {
    Row { names, arguments }
}

pub const ROWS: &[Row] = &[
    row(&["int_eq", "int_ne", "int_le", "int_lt", "int_ge", "int_gt"], &[W::int, W::int]),
    row(&["int_eq", "int_ne", "int_le", "int_gt"], &[W::int, W::constant]),
    row(&["int_lin_eq", "int_lin_ne", "int_lin_le", "int_lin_lt"], &[W::constants, W::ints, W::constant]),
    row(&["int_lin_eq"], &[W::defining_coefficients, W::defining_terms, W::constant]),
    row(&["int_negate", "int_abs"], &[W::int, W::int_result]),
    row(&["int_plus", "int_minus", "int_times", "int_min", "int_max"], &[W::int, W::int, W::int_result]),
    row(&["int_times", "int_div", "int_mod", "int_pow"], &[W::int, W::int, W::int_result]),
    row(&["array_int_minimum", "array_int_maximum"], &[W::int_result, W::ints]),
    row(&["set_in"], &[W::int, W::set]),
    row(&["set_in"], &[W::int, W::set_var]),
    row(&["set_card"], &[W::set_var, W::int_result]),
    row(&["set_eq", "set_ne", "set_subset", "set_superset", "set_le", "set_lt"], &[W::set_var, W::set_var]),
    row(&["set_union", "set_intersect", "set_diff", "set_symdiff"], &[W::set_var, W::set_var, W::set_result]),
    row(&["set_card"], &[W::operation, W::int_result]),
    row(&["array_var_set_element"], &[W::int, W::set_vars, W::set_result]),
    row(&["bool2int"], &[W::bool, W::int_result]),
    row(&["bool_eq", "bool_not", "bool_le", "bool_lt"], &[W::bool, W::bool]),
    row(&["bool_and", "bool_or", "bool_xor", "bool_right_imp"], &[W::bool, W::bool, W::bool_result]),
    row(&["array_bool_and", "array_bool_or"], &[W::bools, W::bool_result]),
    row(&["array_bool_xor"], &[W::bools]),
    row(&["bool_clause", "oriel_bool_clause"], &[W::bools, W::bools]),
    row(&["bool_lin_eq"], &[W::constants, W::bools, W::int_result]),
    row(&["bool_lin_le", "bool_lin_ne"], &[W::constants, W::bools, W::constant]),
    row(&["array_int_element"], &[W::int, W::constants, W::int_result]),
    row(&["array_var_int_element"], &[W::int, W::ints, W::int_result]),
    row(&["array_var_bool_element"], &[W::int, W::bools, W::bool_result]),
    row(&["oriel_int_element"], &[W::int, |_| "-1".into(), W::ints, W::int_result]),
    row(
        &["oriel_int_element2d"],
        &[W::int, W::int, |_| "0, -1, 3".into(), |w| w.array(6, W::int), W::int_result],
    ),
];
