//! Faulty files, and what is said of each.

use super::error;
use crate::flatzinc::read;

#[test]
fn each_error_has_its_position_and_cause() {
    // Each item stands on the second line, and `^` marks where its error points.
    for (item, cause) in [
        ("constraint ^own(x);", "unknown constraint `own`"),
        ("constraint float_eq(^x, 1.0);", "expected a float, but `x` is an integer variable"),
        ("constraint ^int_eq(x);", "`int_eq`: expected 2 arguments, found 1"),
        ("constraint ^int_eq(x, x, b);", "expected 2 arguments, found 3"),
        ("constraint ^int_eq_imp(x, x);", "expected 3 arguments, found 2"),
        ("constraint ^bool_and(b, b);", "expected 3 arguments, found 2"),
        ("constraint int_eq(x, ^b);", "expected an integer, but `b` is a Boolean variable"),
        ("constraint int_eq(x, ^1.5);", "expected an integer, found a float"),
        ("constraint int_eq(x, ^a);", "but `a` is an array of integers"),
        ("constraint int_eq_reif(x, x, ^1);", "expected a Boolean, found an integer"),
        ("constraint bool_clause(^a, []);", "expected an array of Booleans"),
        ("constraint int_lin_eq([1, ^x], [x, x], 0);", "expected an integer constant"),
        ("constraint int_lin_eq(a, ^[x], 0);", "unequal lengths, 2 and 1"),
        ("constraint set_in(x, ^3);", "expected a set of integers"),
        ("constraint oriel_int_element2d(x, x, 1, 1, 0, ^a, x);", "2 elements do not make rows of width 0"),
        ("constraint int_eq(x, ^y); var int: y;", "`y` is not declared"),
        ("constraint int_eq(x, a[^3]);", "index 3 is outside 1..2"),
        ("constraint int_eq(x, a[^0]);", "index 0 is outside 1..2"),
        ("constraint int_eq(x, ^x[1]);", "`x` is not an array"),
        ("constraint int_le(x, ^4611686018427387905);", "`int_le`: a number lies beyond ±2^62"),
        ("constraint int_le(x, ^0x100000000000000000000000000000000);", "beyond ±2^62"),
        ("constraint int_le(x, ^12ab);", "expected a number, found `12ab`"),
        ("constraint int_le(x ^x);", "expected `,` or `)`, found `x`"),
        ("constraint int_le(x, x) ^constraint", "expected `;`, found `constraint`"),
        ("var ^-9223372036854775808..0: y;", "`y`: a number lies beyond ±2^62"),
        ("var ^{1, 9223372036854775807}: y;", "`y`: a number lies beyond ±2^62"),
        ("/* é */ var bool: ^x;", "`x`: the name is declared twice"),
        ("var int: y = ^y;", "`y` is not declared"),
        ("var float: f = ^infinity;", "a float variable cannot be infinite"),
        ("var set of int: ^s;", "needs a universe of at most 1000000 elements"),
        ("var set of 0..1000000: ^s;", "needs a universe of at most 1000000 elements"),
        ("array [1..21] of var set of 1..1000000: ^s;", "exceed the limit of 20000000 elements"),
        ("var set of ^bool: s;", "all that a set variable can hold"),
        ("var set of 1..3: s = ^x;", "expected a set of integers, but `x` is an integer variable"),
        ("var set of 1..3: s; constraint int_eq(x, ^s);", "but `s` is a set variable"),
        ("constraint oriel_all_disjoint(^a);", "expected an array of sets of integers"),
        ("constraint oriel_sum_set(a, ^[1], {}, x);", "unequal lengths, 2 and 1"),
        ("constraint oriel_link_set_to_booleans({}, [b, b], ^4611686018427387904);", "beyond 2^62"),
        ("constraint ^oriel_all_disjoint_reif([], b);", "has no reified or half-reified form"),
        ("var set of 1..3: s; solve :: warm_start([s], ^[s]) satisfy;", "`s` is a variable"),
        ("var ^: y;", "expected a type"),
        ("int: ^n;", "a parameter needs a value"),
        ("1..3: n = ^4;", "4 is outside the declared domain"),
        ("array [1..3] of var int: c = ^[x];", "the index set is 1..3, but the array has length 1"),
        ("array [^0..1] of int: c = a;", "must start at 1"),
        ("array [1..2] of var int: c :: ^output_array([1..3]) = a;", "do not fit 2 elements"),
        ("array [^1..1000000000000] of var int: c;", "exceed the limit"),
        ("array [1..99999999] of var int: ^c;", "exceed the limit"),
        ("array [1..9000000] of var int: c; array [1..9000000] of var bool: ^d;", "exceed the limit"),
        ("array [1..9000000] of var set of 1..9: ^s;", "exceed the limit of 20000000 elements"),
        ("var int: y :: n(\"open);^", "expected a closing `\"`, found the end of the line"),
        ("^/* open", "a comment with no end"),
        ("solve satisfy; ^constraint int_eq(x, x);", "expected nothing after the solve item"),
        ("solve ^minimise x;", "expected `satisfy`, `minimize` or `maximize`"),
        ("solve minimize ^a;", "in the objective"),
        ("solve :: int_search([^y], first_fail, indomain, complete) satisfy;", "`y` is not declared"),
        ("solve :: ^int_search([x]) satisfy;", "expected 4 arguments"),
    ] {
        let column = item.chars().position(|c| c == '^').unwrap() + 1;
        let item = item.replace('^', "");
        let message = error(&format!(
            "var int: x; var bool: b; array [1..2] of int: a = [1, 2];\n{item}\nsolve satisfy;"
        ));
        assert!(
            message.starts_with(&format!("m.fzn:2:{column}: ")) && message.contains(cause),
            "{item}\n{message}"
        );
    }
}

#[test]
fn every_truncation_is_an_error() {
    for whole in [super::TEXT.trim_end(), super::JSON] {
        for length in 0..whole.len() {
            assert!(read("m.fzn", &whole.as_bytes()[..length]).is_err(), "{}", &whole[..length]);
        }
    }
    assert_eq!(error(""), "m.fzn:1:1: expected a solve item, found the end of the file");
}

#[test]
fn deep_nesting_is_refused() {
    for opening in ["[", "a(", "a["] {
        assert!(
            error(&format!("solve :: {}", opening.repeat(100_000))).contains("nesting exceeds the limit")
        );
    }
}

#[test]
fn a_file_meant_for_minizinc_gets_the_command() {
    for (name, text, command) in [
        ("q.mzn", "var 1..3: x; constraint x > 1; solve satisfy;", "q.mzn"),
        ("q.mzn", "var 1..3: x; solve satisfy;", "q.mzn"),
        ("d.dzn", "n = 3;", "model.mzn d.dzn"),
        ("d.json", r#"{"n": 3}"#, "model.mzn d.json"),
        ("-", "% Queens\ninclude \"globals.mzn\";", "model.mzn"),
    ] {
        let message = read(name, text.as_bytes()).unwrap_err().to_string();
        assert!(message.ends_with(&format!("minizinc --solver oriel {command}")), "{message}");
    }
    assert!(read("flat.mzn", super::TEXT.as_bytes()).is_ok());
    assert!(!error("var int x;").contains("minizinc"));
}
