//! Each predicate, in each form, against its meaning written out in Rust.

use super::model;
use crate::model::check::check;
use crate::model::{Model, Solution};

/// The integers `x`, `y`, `z` and the Booleans `p`, `q`, `r`.
struct Values {
    x: i64,
    y: i64,
    z: i64,
    p: bool,
    q: bool,
    r: bool,
}

type Meaning = fn(&Values) -> bool;

fn pick<T: Copy>(items: &[T], offset: i64) -> Option<T> {
    items.get(usize::try_from(offset).ok()?).copied()
}

fn weighted(v: &Values) -> i64 {
    2 * i64::from(v.p) - i64::from(v.q)
}

fn is_power(x: i64, y: i64, z: i64) -> bool {
    let magnitude = x.pow(y.unsigned_abs() as u32);
    if y >= 0 { magnitude == z } else { 1i64.checked_div(magnitude) == Some(z) }
}

const MEANINGS: &[(&str, Meaning)] = &[
    ("int_eq(x, y", |v| v.x == v.y),
    ("int_ne(x, 1", |v| v.x != 1),
    ("int_le(x, y", |v| v.x <= v.y),
    ("int_lt(x, y", |v| v.x < v.y),
    ("int_ge(x, y", |v| v.x >= v.y),
    ("int_gt(x, y", |v| v.x > v.y),
    ("int_negate(x, y", |v| -v.x == v.y),
    ("int_plus(x, y, z", |v| v.x + v.y == v.z),
    ("int_minus(x, y, z", |v| v.x - v.y == v.z),
    ("int_lin_eq([2, -1], [x, y], 1", |v| 2 * v.x - v.y == 1),
    ("int_lin_ne([2, -1], [x, y], 1", |v| 2 * v.x - v.y != 1),
    ("int_lin_le([2, -1], [x, y], 1", |v| 2 * v.x - v.y <= 1),
    ("int_lin_lt([2, -1], [x, y], 1", |v| 2 * v.x - v.y < 1),
    ("int_lin_ge([2, -1], [x, y], 1", |v| 2 * v.x - v.y >= 1),
    ("int_lin_gt([2, -1], [x, y], 1", |v| 2 * v.x - v.y > 1),
    ("int_abs(x, y", |v| v.x.abs() == v.y),
    ("int_times(x, y, z", |v| v.x * v.y == v.z),
    ("int_div(x, y, z", |v| v.y != 0 && v.x / v.y == v.z),
    ("int_mod(x, y, z", |v| v.y != 0 && v.x % v.y == v.z),
    ("int_pow(x, y, z", |v| is_power(v.x, v.y, v.z)),
    ("int_pow_fixed(x, 2, z", |v| v.x * v.x == v.z),
    ("int_min(x, y, z", |v| v.x.min(v.y) == v.z),
    ("int_max(x, y, z", |v| v.x.max(v.y) == v.z),
    ("array_int_minimum(x, [y, z, 1]", |v| v.x == v.y.min(v.z).min(1)),
    ("array_int_maximum(x, [y, z, 1]", |v| v.x == v.y.max(v.z).max(1)),
    ("set_in(x, {-1, 2}", |v| v.x == -1 || v.x == 2),
    ("bool2int(p, x", |v| i64::from(v.p) == v.x),
    ("bool_eq(p, q", |v| v.p == v.q),
    ("bool_ne(p, q", |v| v.p != v.q),
    ("bool_not(p, q", |v| v.p != v.q),
    ("bool_xor(p, q", |v| v.p != v.q),
    ("bool_le(p, q", |v| v.p <= v.q),
    ("bool_lt(p, q", |v| !v.p && v.q),
    ("bool_ge(p, q", |v| v.p >= v.q),
    ("bool_gt(p, q", |v| v.p && !v.q),
    ("array_bool_xor([p, q, r]", |v| v.p ^ v.q ^ v.r),
    ("bool_clause([p, false], [q, r]", |v| v.p || !v.q || !v.r),
    ("bool_lin_eq([2, -1], [p, q], x", |v| weighted(v) == v.x),
    ("bool_lin_ne([2, -1], [p, q], x", |v| weighted(v) != v.x),
    ("bool_lin_le([2, -1], [p, q], 1", |v| weighted(v) <= 1),
    ("bool_lin_lt([2, -1], [p, q], x", |v| weighted(v) < v.x),
    ("bool_lin_ge([2, -1], [p, q], x", |v| weighted(v) >= v.x),
    ("bool_lin_gt([2, -1], [p, q], x", |v| weighted(v) > v.x),
    ("array_int_element(x, [2, -1], y", |v| pick(&[2, -1], v.x - 1) == Some(v.y)),
    ("array_bool_element(x, [true, false], p", |v| pick(&[true, false], v.x - 1) == Some(v.p)),
    ("array_var_int_element(x, [y, 1], z", |v| pick(&[v.y, 1], v.x - 1) == Some(v.z)),
    ("array_var_int_element_nonshifted(x, [y, 1], z", |v| pick(&[v.y, 1], v.x - 1) == Some(v.z)),
    ("array_var_bool_element(x, [p, q], r", |v| pick(&[v.p, v.q], v.x - 1) == Some(v.r)),
    ("array_var_bool_element_nonshifted(x, [p, q], r", |v| pick(&[v.p, v.q], v.x - 1) == Some(v.r)),
    ("oriel_int_element(x, -1, [y, 1], z", |v| pick(&[v.y, 1], v.x + 1) == Some(v.z)),
    ("oriel_bool_element(x, 0, [p, q], r", |v| pick(&[v.p, v.q], v.x) == Some(v.r)),
    ("oriel_int_element2d(x, y, 0, -1, 3, [0, 1, 2, -2, -1, 0], z", |v| {
        pick(&[[0, 1, 2], [-2, -1, 0]], v.x).and_then(|row| pick(&row, v.y + 1)) == Some(v.z)
    }),
    ("oriel_int_element2d(x, y, 1, 1, 0, [], z", |_| false),
    ("oriel_bool_element2d(x, y, 1, 0, 1, [p, q], r", |v| {
        v.y == 0 && pick(&[v.p, v.q], v.x - 1) == Some(v.r)
    }),
];

/// Predicates whose plain form has one more argument, for the truth of the rest.
const WITH_TRUTH: &[(&str, Meaning)] = &[
    ("bool_and(p, q", |v| v.p && v.q),
    ("bool_or(p, q", |v| v.p || v.q),
    ("bool_xor(p, q", |v| v.p != v.q),
    ("bool_right_imp(p, q", |v| !v.p || v.q),
    ("bool_left_imp(p, q", |v| v.p || !v.q),
    ("array_bool_and([p, q]", |v| v.p && v.q),
    ("array_bool_and([]", |_| true),
    ("array_bool_or([p, q]", |v| v.p || v.q),
    ("array_bool_or([]", |_| false),
    ("array_bool_xor([p, q]", |v| v.p != v.q),
];

/// Whether the declared values extend to the constants and to any Boolean that the reader added.
fn accepts(model: &Model, declared: [i64; 7]) -> bool {
    [0, 1].into_iter().any(|added| {
        let rest = model.variables[declared.len()..].iter().map(|x| x.domain.value().unwrap_or(added));
        check(model, &Solution { ints: declared.into_iter().chain(rest).collect(), ..Solution::default() })
            .is_ok()
    })
}

/// `meaning` also gets the value of the Boolean `c`.
fn assert_means(call: &str, suffix: &str, more: &str, meaning: impl Fn(&Values, bool) -> bool) {
    let call = format!("{}{more})", call.replacen('(', &format!("{suffix}("), 1));
    let model = model(&format!(
        "var int: x; var int: y; var int: z; var bool: p; var bool: q; var bool: r; var bool: c;
         constraint {call}; solve satisfy;"
    ));
    for case in 0..125 * 16 {
        let [x, y, z] = [1, 5, 25].map(|unit| case / 16 / unit % 5 - 2);
        let [p, q, r, c] = [0, 1, 2, 3].map(|bit| case >> bit & 1);
        let expected = meaning(&Values { x, y, z, p: p == 1, q: q == 1, r: r == 1 }, c == 1);
        let values = [x, y, z, p, q, r, c];
        assert_eq!(accepts(&model, values), expected, "{call} with x, y, z, p, q, r, c = {values:?}");
    }
}

#[test]
fn predicates_mean_what_they_should_in_each_form() {
    for &(call, meaning) in MEANINGS {
        assert_means(call, "", "", |v, _| meaning(v));
    }
    for &(call, meaning) in MEANINGS.iter().chain(WITH_TRUTH) {
        assert_means(call, "_reif", ", c", |v, c| c == meaning(v));
        assert_means(call, "_imp", ", c", |v, c| !c || meaning(v));
    }
}

#[test]
fn a_final_boolean_holds_the_truth_and_can_itself_be_governed() {
    for &(call, meaning) in WITH_TRUTH {
        assert_means(call, "", ", r", |v, _| v.r == meaning(v));
        assert_means(call, "", ", true", |v, _| meaning(v));
        assert_means(call, "", ", false", |v, _| !meaning(v));
        assert_means(call, "_reif", ", r, c", |v, c| c == (v.r == meaning(v)));
        assert_means(call, "_imp", ", r, c", |v, c| !c || v.r == meaning(v));
    }
}
