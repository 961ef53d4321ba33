//! Lexicographic order, precedence chains, `arg_max` and `arg_min`.

use super::assert_like_std;

#[test]
fn lex() {
    let model =
        "array[0..2] of var 0..2: x; array[3..4] of var {-1000000, 1, 2}: y; array[1..2] of var bool: b;
        constraint lex_lesseq(y, x) /\\ lex_less([x[2], 1, x[0]], x) /\\ lex_lesseq(x, x);
        constraint b[1] <-> lex_less([x[1], x[2]], y);
        constraint b[2] \\/ lex_lesseq(x, y);";
    assert!(
        assert_like_std(model, &["oriel_int_lex_less", "oriel_int_lex_lesseq", "oriel_int_lex_less_reif"])
            > 0
    );
    let model = "array[-1..1] of var bool: p; array[1..3] of var bool: q; var bool: b;
        constraint lex_less(p, q) /\\ lex_lesseq([q[3], true], [q[2], p[1], p[1]]);
        constraint b <-> lex_lesseq([q[2], q[3]], [p[0], p[1]]);";
    assert!(
        assert_like_std(
            model,
            &["oriel_bool_lex_less", "oriel_bool_lex_lesseq", "oriel_bool_lex_lesseq_reif"]
        ) > 0
    );
    assert_eq!(assert_like_std("array[1..2] of var 1..2: x; constraint lex_less(x, x);", &[]), 0);
}

#[test]
fn precedence() {
    let model = "array[0..3] of var 0..3: x;
        constraint value_precede_chain(array1d(2..4, [3, 0, 2]), x) /\\ value_precede(1, 0, [x[3], 3, x[2], x[2]]);";
    assert!(assert_like_std(model, &["oriel_value_precede_chain"]) > 0);
    let model = "array[1..3] of var 0..3: x;
        constraint value_precede_chain([1, 2, 3, 2], x) /\\ value_precede(0, 0, [x[1], x[2]]);";
    assert_eq!(assert_like_std(model, &["oriel_value_precede_chain"]), 2);
    let model = "array[-1..2] of var -1..4: x; constraint seq_precede_chain(x ++ [x[0], 3]);";
    assert!(assert_like_std(model, &["oriel_seq_precede_chain"]) > 0);
}

#[test]
fn arg_max_and_arg_min() {
    let model = "array[-1..1] of var 0..2: x; var -3..3: i; var 0..9: j; var bool: b;
        constraint i = arg_max(x) /\\ j = arg_min([x[0], 1, x[1], x[0]]);
        constraint b <-> arg_max([x[1], x[0]]) = 1;";
    assert_eq!(assert_like_std(model, &["oriel_int_arg_max", "oriel_int_arg_min"]), 27);
    let model = "array[3..5] of var bool: p; var 0..9: i; var 0..9: j;
        constraint i = arg_max(p) /\\ j = arg_min(p);";
    assert_eq!(assert_like_std(model, &["oriel_bool_arg_max", "oriel_bool_arg_min"]), 8);
}
