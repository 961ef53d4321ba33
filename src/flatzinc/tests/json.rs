//! FlatZinc JSON.

use super::{JSON, error, fingerprint, model, var};

#[test]
fn json_gives_the_same_model_as_text() {
    // The blank lines put the constraints where they are in the JSON.
    let text = "var 1..5: x; var {1, 3, 7}: y :: var_is_introduced; var int: z; var bool: b :: output_var;
        var 2..9: w = x; array [1..3] of var int: all :: output_array([1..3]) = [x, y, 3];\n\n\n\n\n\n\n\n
        constraint int_lin_le_reif([2, -15], [x, y], 31, b) :: domain :: defines_var(b);
        constraint set_in(w, {1, 2, 5});
        constraint bool_clause([b, false], []);
        solve :: int_search(all, largest, indomain_max, complete) maximize z;";
    assert_eq!(fingerprint(&model(JSON)), fingerprint(&model(text)));
}

#[test]
fn keys_may_be_escaped_and_in_any_order() {
    let model = model(
        r#"{"solve": {"objective": "a", "method": "minimize"}, "output": ["a", "a", "é"], "constraints": [],
            "variables": {"a": {"rhs": "b", "type": "int", "domain": [[0, 4]]}, "b": {"type": "int", "rhs": "é"},
                          "\u00e9": {"domain": [[2, 9]], "type": "int"}}}"#,
    );
    let target = var(&model, "é");
    assert_eq!(model[target].domain.bounds(), Some((2, 4)));
    assert_eq!(model.output_vars().collect::<Vec<_>>(), [target, target]);
}

#[test]
fn errors_in_json_have_a_position_and_a_cause() {
    for (from, to, expected) in [
        (
            r#"["x", "y"], 31"#,
            r#"["x", "q"], 31"#,
            "11:58: in the constraint `int_lin_le_reif`: `q` is not declared",
        ),
        (r#""set_in""#, r#""own""#, "12:13: unknown constraint `own`"),
        (r#""z": {"#, r#""x": {"#, "5:5: in the declaration of `x`: the name is declared twice"),
        (r#""z": {"#, r#""z" {"#, "5:9: expected `:`"),
        (r#"{ "type": "int" }"#, "{ }", "5:5: the field \"type\" is missing"),
        (r#"{ "type": "int" }"#, "3", "5:10: invalid type: integer `3`, expected an object"),
        (r#""rhs": "x""#, r#""rhs": "w""#, "7:54: in the declaration of `w`: `w` is not declared"),
        (r#""rhs": "x""#, r#""rhs": "x", "rhs": "y""#, "the field \"rhs\" is repeated"),
        ("[[1, 5]]", "[[1, 4611686018427387905]]", "`x`: a number lies beyond ±2^62"),
        ("[[1, 5]]", "[[1, 99999999999999999999999]]", "found a set with a number beyond ±2^62"),
        ("[[1, 5]]", "[1, 5]", "expected an array of [min, max] pairs"),
        ("31", "99999999999999999999999", "a number beyond ±2^62"),
        (r#""y", 3]"#, r#""y", true]"#, "in the declaration of `all`: expected a"),
        (r#""constraints""#, r#""constraint""#, "1:1: the field \"constraints\" is missing"),
        (r#""maximize""#, r#""max""#, "16:24: expected \"satisfy\""),
        ("\"1.0\"\n}", "\"1.0\"\n", "20:1: the JSON ends too early"),
        ("31", &format!("{}{}", "[".repeat(100_000), "]".repeat(100_000)), "nesting exceeds the limit"),
    ] {
        let message = error(&JSON.replacen(from, to, 1));
        assert!(message.contains(expected), "{message}\nshould contain\n{expected}");
    }
}
