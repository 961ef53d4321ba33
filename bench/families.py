"""An easy satisfiable model for each native constraint, whose size is the parameter `n`.

Each declares an array `x` of decisions, or `s` of sets or `f` of floats. Taken in order and from their least values,
they lead to a solution with few failures or none. `pick(i, m)` is a scrambled number in `0..m - 1`.
"""

from dataclasses import dataclass

PRELUDE = """include "globals.mzn";
int: n;
function int: pick(int: i, int: m) = (i * i mod 7919 * 31 + i * 17) mod m;
"""
SEARCHES = {
    "x": "int_search(array1d(x), input_order, indomain_min)",
    "s": "set_search(array1d(s), input_order, indomain_min)",
    "f": "float_search(array1d(f), 0.01, input_order, indomain_split)",
}


@dataclass(frozen=True)
class Family:
    name: str
    # The usual size.
    n: int
    statement: str
    decisions: str = "x"

    def model(self) -> str:
        return f"{PRELUDE}{self.statement}\nsolve :: {SEARCHES[self.decisions]} satisfy;\n"


def over(name: str, n: int, domain: str, constraint: str, more: str = "") -> Family:
    """A family with `n` variables over one domain."""
    return Family(name, n, f"array[1..n] of var {domain}: x; {more}\nconstraint {constraint};")


def over_sets(name: str, n: int, constraint: str, more: str = "") -> Family:
    """A family with `n` subsets of `1..20`."""
    return Family(name, n, f"array[1..n] of var set of 1..20: s; {more}\nconstraint {constraint};", "s")


def over_groups(name: str, constraint: str, more: str = "") -> Family:
    """A family with ten subsets of `1..n`."""
    return Family(name, 100, f"array[1..10] of var set of 1..n: s; {more}\nconstraint {constraint};", "s")


def over_graph(name: str, constraint: str) -> Family:
    """A family with `n` nodes, of which the first and the last are chosen, and edges from each to the next two."""
    graph = """array[int] of int: from = [i | i in 1..n - 1] ++ [i | i in 1..n - 2];
        array[int] of int: to = [i | i in 2..n] ++ [i | i in 3..n];
        array[1..n] of var bool: ns; array[index_set(from)] of var bool: es; array[int] of var int: x = es ++ ns;"""
    return Family(name, 100, f"{graph}\nconstraint ns[1] /\\ ns[n] /\\ {constraint};")


def neighbours(condition: str) -> str:
    """The condition on each `x[i]` and those that follow it."""
    return f"forall(i in 1..n - 3)({condition})"


LENGTHS = "[1 + pick(i, 9) | i in 1..n]"
DEMANDS = "[1 + pick(i + 5, 4) | i in 1..n]"
SIDES = "[1 + pick(i, 4) | i in 1..n], [1 + pick(i + 3, 4) | i in 1..n]"
BOXES = f"""array[1..n, 1..2] of var 0..8 * ceil(sqrt(n)): x; constraint {{}}(x[.., 1], x[.., 2], {SIDES});"""
OPTIONAL = "array[1..n] of var opt 0..10 * n: start; array[1..n] of var int: x = [deopt(t) | t in start];"
MOSTLY_PRESENT = "forall(i in 1..n where i mod 5 > 0)(occurs(start[i]))"
AUTOMATON = "10, 4, array2d(1..10, 1..4, [1 + pick(k, 10) | k in 1..40]), 1, 1..10"
WEIGHTS = "array2d(1..10, 1..4, [pick(k + 50, 10) | k in 1..40])"
TUPLES = "array[int, int] of int: rows = array2d(1..n, 1..6, [pick(k, 31) | k in 1..6 * n]);"
# Two nodes in each layer count the ones so far, modulo 2.
PARITY = """int: nodes = 2 * n - 1;
array[1..nodes] of int: level = [1] ++ [2 + k div 2 | k in 0..nodes - 2];
array[int] of int: source = [k | k in 1..nodes, bit in 0..1];
array[int] of set of int: label = [{bit} | k in 1..nodes, bit in 0..1];
array[int] of int: target = [if level[k] = n then 0 else 2 * level[k] + ((if k = 1 then 0 else k endif) + bit) mod 2
    endif | k in 1..nodes, bit in 0..1];"""

BUILTINS = [
    over("Sum", 5000, "0..9", "sum(i in 1..n)((1 + pick(i, 20)) * x[i]) >= 40 * n"),
    over("Equation", 2000, "0..9", "sum(x) = 4 * n"),
    over("Sum with an unbounded term", 2000, "0..1", "t <= sum(i in 1..n)((1 + pick(i, 97)) * x[i])", "var int: t;"),
    over("Disequation", 2000, "0..9", "sum(x) != 0"),
    over("Chain of inequalities", 5000, "0..2 * n", "forall(i in 1..n - 1)(x[i] < x[i + 1])"),
    over("Reified comparisons", 1000, "0..99", neighbours(r"x[i] < x[i + 1] \/ x[i] = x[i + 2] + 3 \/ x[i] > 50")),
    over("Clauses", 5000, "bool", neighbours(r"x[i] \/ not x[i + 1] \/ x[i + 3]")),
    over("Parity", 5000, "bool", "xorall(x)"),
    over("Products", 2000, "1..99", neighbours("x[i] * x[i + 1] >= 20 + pick(i, 50)")),
    over("Quotients", 2000, "1..99", neighbours("x[i + 1] div x[i] + x[i + 2] mod x[i] <= 20")),
    over("Powers", 2000, "2..9", neighbours("pow(x[i], 3) >= 5 * x[i + 1]")),
    over("Absolute values", 2000, "0..99", neighbours("abs(x[i] - x[i + 1]) >= 1 + pick(i, 30)")),
    over("Maximum", 2000, "0..n", r"max(x) >= n div 2 /\ min(x) <= 5"),
    over("Membership", 2000, "0..999", neighbours(r"x[i] in {3, 17, 400, 800} \/ x[i + 1] in 500..600")),
    over("Element of constants", 200, "1..n", "forall(v in x)(c[v] >= 50)", "any: c = [pick(i, 99) | i in 1..n];"),
    over("Element of variables", 2000, "0..99", "x[k] >= 50", "var 1..n: k;"),
    over("Element of Booleans", 2000, "bool", "x[k]", "var 1..n: k;"),
    Family(
        "Element of a matrix",
        200,
        "array[1..n, 1..10] of var 0..99: x; array[1..n, 1..10] of var bool: b; var 1..n: i; var 1..10: j;\n"
        r"constraint x[i, j] >= 50 /\ b[i, j];",
    ),
    Family(
        "Float sums",
        200,
        "array[1..n] of var 0.0..100.0: f; constraint forall(i in 1..n - 1)(f[i] + 2.0 * f[i + 1] >= 7.5);",
        "f",
    ),
    Family(
        "Float products",
        200,
        "array[1..n] of var 1.0..100.0: f; constraint forall(i in 1..n - 1)(f[i] * f[i + 1] >= 7.5);",
        "f",
    ),
]

GLOBALS = [
    over("all_different", 500, "1..n", "all_different(x)"),
    over("all_different, roomy", 500, "1..10 * n", "all_different(x)"),
    over("all_different :: domain", 100, "1..n", "all_different(x) :: domain"),
    over("alldifferent_except_0", 500, "0..n", r"alldifferent_except_0(x) /\ forall(i in 1..n div 2)(x[2 * i] > 0)"),
    over("inverse", 200, "1..n", "inverse(x, y)", "array[1..n] of var 1..n: y;"),
    over("circuit", 200, "1..n", "circuit(x)"),
    over("subcircuit", 200, "1..n", r"subcircuit(x) /\ forall(i in 1..n div 2)(x[2 * i] != 2 * i)"),
    over("count", 5000, "0..9", "count(x, 3) = n div 3"),
    over("among", 5000, "0..9", "among(n div 3, x, {3, 5, 8})"),
    over("global_cardinality", 1000, "1..20", "global_cardinality(x, [v | v in 1..20], [n div 20 | v in 1..20])"),
    over(
        "global_cardinality_low_up",
        1000,
        "1..20",
        "global_cardinality(x, [v | v in 1..20], [n div 40 | v in 1..20], [n div 10 | v in 1..20])",
    ),
    over("nvalue", 100, "1..n", "nvalue(n div 2, x)"),
    over("sliding_sum", 1000, "0..1", "sliding_sum(3, 5, 7, x)"),
    over("bin_packing", 100, "1..n div 2", f"bin_packing(20, x, {LENGTHS})"),
    over(
        "bin_packing_load",
        100,
        "1..n div 2",
        f"bin_packing_load(load, x, {LENGTHS})",
        "array[1..n div 2] of var 0..20: load;",
    ),
    over("lex_less", 5000, "0..9", "lex_less(y, x)", "array[1..n] of var 0..9: y;"),
    over("lex_less on Booleans", 5000, "bool", "lex_less(y, x)", "array[1..n] of var bool: y;"),
    over("increasing", 5000, "0..n", r"increasing(x) /\ x[n div 2] >= 7"),
    over("value_precede_chain", 1000, "1..20", r"value_precede_chain([21 - v | v in 1..20], x) /\ x[n] = 1"),
    over("seq_precede_chain", 200, "1..n", r"seq_precede_chain(x) /\ x[n] = n div 2"),
    over("arg_max", 2000, "0..99", r"arg_max(x) = n div 2 /\ arg_min(x) <= 5"),
    over("table", 2000, "0..30", "forall(k in 0..9)(table([x[6 * k + i] | i in 1..6], rows))", TUPLES),
    over("table, negated", 2000, "0..30", "forall(k in 0..9)(not table([x[6 * k + i] | i in 1..6], rows))", TUPLES),
    over("regular", 1000, "1..4", f"regular(x, {AUTOMATON})"),
    over("cost_regular", 400, "1..4", f"cost_regular(x, {AUTOMATON}, {WEIGHTS}, c)", "var 4 * n..5 * n: c;"),
    over("mdd", 50, "0..1", "mdd(x, nodes, level, 2 * nodes, source, label, target)", PARITY),
    over("cumulative", 200, "0..10 * n", f"cumulative(x, {LENGTHS}, {DEMANDS}, 10)"),
    over("disjunctive", 100, "0..10 * n", f"disjunctive(x, {LENGTHS})"),
    over("disjunctive_strict", 100, "0..10 * n", "disjunctive_strict(x, [pick(i, 9) | i in 1..n])"),
    Family(
        "cumulative, optional",
        100,
        rf"{OPTIONAL} constraint {MOSTLY_PRESENT} /\ cumulative(start, {LENGTHS}, {DEMANDS}, 10);",
    ),
    Family("disjunctive, optional", 100, rf"{OPTIONAL} constraint {MOSTLY_PRESENT} /\ disjunctive(start, {LENGTHS});"),
    Family(
        "alternative",
        100,
        rf"{OPTIONAL} var 5..10 * n: t; var 1..9: d; constraint alternative(t, d, start, {LENGTHS});",
    ),
    Family(
        "span",
        100,
        rf"{OPTIONAL} var 0..9: t; var 0..20 * n: d; constraint {MOSTLY_PRESENT} /\ span(t, d, start, {LENGTHS});",
    ),
    over_graph("connected", "connected(from, to, ns, es)"),
    over_graph("dreachable", "dreachable(from, to, 1, ns, es)"),
    over_graph(
        "steiner", "let {var int: k} in steiner(n, 2 * n - 3, from, to, [pick(e, 9) | e in 1..2 * n - 3], ns, es, k)"
    ),
    over_graph("dpath", "dpath(from, to, 1, n, ns, es)"),
    over_graph("dag", "dag(from, to, ns, es) /\\ sum(es) >= n"),
    Family("diffn", 60, BOXES.format("diffn")),
    Family("diffn_nonstrict", 20, BOXES.format("diffn_nonstrict")),
]

SETS = [
    over_sets("Set operations", 200, "forall(i in 1..n - 2)(s[i] union s[i + 1] superset s[i + 2] diff s[1])"),
    over_sets("Set cardinality", 200, "forall(i in 1..n - 1)(card(s[i] intersect s[i + 1]) = 3)"),
    over_groups("Ordered sets", "forall(i in 1..9)(s[i] < s[i + 1])"),
    over_sets("Element of sets", 200, "card(s[k]) = 3", "var 1..n: k;"),
    over_groups("all_disjoint", r"all_disjoint(s) /\ forall(t in s)(card(t) = n div 20)"),
    over_groups("partition_set", r"partition_set(s, 1..n) /\ forall(t in s)(card(t) = n div 10)"),
    over_sets("sum_set", 200, "forall(t in s)(sum_set([i | i in 1..20], [1 + pick(i, 9) | i in 1..20], t, 30))"),
    over_groups("int_set_channel", "int_set_channel(y, s)", "array[1..n] of var 1..10: y;"),
    over_sets(
        "link_set_to_booleans",
        200,
        "forall(i in 1..n)(link_set_to_booleans(s[i], b[i, ..]))",
        "array[1..n, 1..20] of var bool: b;",
    ),
]

FAMILIES = BUILTINS + GLOBALS + SETS

# Those whose time grows faster than `n`, for the reasons in docs/performance.md.
SUPERLINEAR = {
    "Element of constants",
    "Float sums",
    "all_different :: domain",
    "seq_precede_chain",
    "cost_regular",
    "disjunctive_strict",
    "diffn",
    "diffn_nonstrict",
    "connected",
    "dreachable",
    "steiner",
    "dpath",
    "dag",
}
