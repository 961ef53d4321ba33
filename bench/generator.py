"""Seeded random MiniZinc models that take a solver some thousands of conflicts.

Every term carries its value at each of a few sample points. The share of the points that meet a constraint tells
how much it cuts, so constraints are added until about the wanted number of solutions is left. The values steer
only that: no answer is judged by them.
"""

import itertools
import math
import random
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

POINTS = 32
VARIABLE_CHOICES = "input_order first_fail anti_first_fail smallest largest occurrence most_constrained max_regret"
VALUE_CHOICES = "indomain_min indomain_max indomain_median indomain_random indomain_split indomain_reverse_split"
RARE_VALUE_CHOICES = "indomain_middle indomain_split_random indomain_interval outdomain_min outdomain_median"
RESTARTS = ["restart_luby(30)", "restart_geometric(1.3, 20)", "restart_linear(50)", "restart_constant(300)"]
STRENGTHS = ["", "", " :: domain", " :: bounds", " :: value_propagation"]
SIGNED = """\
function var int: times(var int: a, var int: b) = a * b;
function var int: quotient(var int: a, var int: b) = a div b;
function var int: remainder(var int: a, var int: b) = a mod b;
"""
# The same for Chuffed, which has no set variables, stops at a `set_in_reif` whose result is fixed, and multiplies and
# divides only numbers of a known sign.
UNSIGNED = """\
include "nosets.mzn";
predicate set_in_reif(var int: x, set of int: s, var bool: b) = (b <-> exists(v in s intersect dom(x))(x = v));
function var int: signed(var int: n, var int: a, var int: b) = [n, -n][1 + ((a < 0) != (b < 0))];
function var int: times(var int: a, var int: b) = signed(abs(a) * abs(b), a, b);
function var int: quotient(var int: a, var int: b) =
  let { constraint b != 0 } in signed(abs(a) div max(1, abs(b)), a, b);
function var int: remainder(var int: a, var int: b) = a - times(quotient(a, b), b);
"""
COMPARISONS: dict[str, Callable[[int, int], bool]] = {
    "<": int.__lt__,
    "<=": int.__le__,
    ">=": int.__ge__,
    "!=": int.__ne__,
    "=": int.__eq__,
}


@dataclass(frozen=True)
class Term:
    """An integer, Boolean, set or array expression."""

    text: str
    values: list[Any]

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Model:
    # "satisfy", "count", "minimize" or "maximize".
    goal: str
    # All but the solve item. It prints one array, whose first item is the objective.
    body: str
    annotation: str

    def text(self, annotated: bool, prelude: str = SIGNED) -> str:
        goal = "satisfy" if self.goal in ("satisfy", "count") else f"{self.goal} objective"
        return f"{prelude}{self.body}solve {self.annotation if annotated else ''} {goal};\n"


def term(text: str, meaning: Callable[..., object], *parts: Term) -> Term:
    return Term(text, [meaning(*values) for values in zip(*(part.values for part in parts), strict=True)])


def constant(value: int) -> Term:
    return Term(f"({value})", [value] * POINTS)


def array(items: Sequence[Term]) -> Term:
    return term(f"[{', '.join(map(str, items))}]", lambda *values: list(values), *items)


def literal(values: Sequence[int]) -> str:
    return "{" + ", ".join(map(str, values)) + "}"


def quotient(a: int, b: int) -> int:
    return int(a / b) if b else 0


def peak(starts: list[int], durations: list[int], demands: list[int]) -> int:
    tasks = list(zip(starts, durations, demands, strict=False))
    return max(sum(r for s, d, r in tasks if s <= time < s + d) for time in starts)


class Writer:
    def __init__(self, seed: int) -> None:
        self.rng = random.Random(seed)
        self.lines = ['include "globals.mzn";']
        self.groups: list[list[Term]] = []
        self.ints: list[Term] = []
        self.bools: list[Term] = []
        self.sets: list[Term] = []
        self.costs: list[Term] = []
        # The logarithm of the estimated number of solutions.
        self.bits = 0.0

    def declare(self, kind: str, values: list[Any]) -> Term:
        name = f"v{len(self.lines)}"
        self.lines.append(f"var {kind}: {name};")
        return Term(name, values)

    def post(self, text: str) -> None:
        self.lines.append(f"constraint {text};")

    def group(self, domains: Sequence[Sequence[int]], fits: Callable[[list[int], int], bool]) -> list[Term]:
        """New variables, sampled from left to right so that each prefix fits at its point, where it can."""
        rows = []
        for point in range(POINTS):
            for attempt in range(1, 20):
                row: list[int] = []
                ways = 1
                for domain in domains:
                    options = [value for value in domain if ways and fits([*row, value], point)]
                    ways *= len(options)
                    row.append(self.rng.choice(options or domain))
                if ways:
                    self.bits += math.log2(ways / attempt) / POINTS
                    break
            rows.append(row)
        xs = [self.declare(literal(domain), [row[i] for row in rows]) for i, domain in enumerate(domains)]
        self.groups.append(xs)
        self.ints += xs
        return xs

    def holed(self, low: int, high: int) -> list[int]:
        return [value for value in range(low, high + 1) if value in (low, high) or self.rng.random() < 0.85]

    def free(self, count: int, low: int, high: int) -> list[Term]:
        return self.group([self.holed(low, high) for _ in range(count)], lambda *_: True)

    def numbers(self, count: int, low: int, high: int) -> list[int]:
        return [self.rng.randint(low, high) for _ in range(count)]

    def sizes(self, count: int, high: int) -> Term:
        """Durations, demands or widths: mostly constants, and now and then a variable that may be 0."""
        sizes = self.numbers(count, 1, high)
        return array([self.free(1, n - 1, n + 1)[0] if self.rng.random() < 0.15 else constant(n) for n in sizes])

    # Blocks: new variables, under a global constraint.

    def integers(self) -> None:
        low = self.rng.choice([-4, -1, 0, 1])
        self.free(self.rng.randint(3, 7), low, low + self.rng.choice([1, 2, 3, 4, 6, 9, 9, 70]))

    def booleans(self) -> None:
        for _ in range(self.rng.randint(4, 12)):
            self.bools.append(self.declare("bool", [self.rng.random() < 0.5 for _ in range(POINTS)]))
            self.ints.append(term(f"bool2int({self.bools[-1]})", int, self.bools[-1]))
            self.bits += 1
        odd = array(self.rng.sample(self.bools, 4))
        if sum(odd.values[0]) % 2:
            self.post(f"xorall({odd})")
            self.bits -= 1

    def permutation(self) -> None:
        n, strength = self.rng.randint(5, 10), self.rng.choice(STRENGTHS)
        kind = self.rng.choice(["all_different", "alldifferent_except_0", "inverse", "circuit", "subcircuit"])

        def fits(row: list[int], _: int) -> bool:
            node, length = row[-1], 1
            if node and node in row[:-1]:
                return False
            while "circuit" in kind and node < len(row):
                node, length = row[node - 1], length + 1
            is_loop = kind == "subcircuit" and length == 1
            return "circuit" not in kind or node > len(row) or len(row) == n or is_loop

        high = n + (self.rng.choice([0, 0, 1, 3]) if kind == "all_different" else 0)
        xs = self.group([self.holed(int("except" not in kind), high) for _ in range(n)], fits)
        arguments = str(array(xs))
        if kind == "inverse":
            places = [[row.index(v) + 1 if v in row else 1 for row in array(xs).values] for v in range(1, n + 1)]
            ys = [self.declare(f"1..{n}", values) for values in places]
            self.ints += ys
            arguments += f", {array(ys)}"
        self.post(f"{kind}({arguments}){strength}")
        self.costs += [self.lookup(x) for x in xs]

    def schedule(self) -> None:
        n, capacity = self.rng.randint(4, 8), self.rng.choice([1, 1, 3, 4, 6])
        durations = self.sizes(n, 5)
        demands = self.sizes(n, capacity - 1) if capacity > 1 else array([constant(1)] * n)
        energy = sum(d * r for d, r in zip(durations.values[0], demands.values[0], strict=True))
        first = self.rng.choice([0, 0, -5])
        domains = [self.holed(first, first + energy // capacity + 3) for _ in range(n)]
        starts = self.group(domains, lambda row, k: peak(row, durations.values[k], demands.values[k]) <= capacity)
        tasks = str(array(starts))
        if self.bools and self.rng.random() < 0.4:
            optional = [self.declare(f"opt {first}..{first + energy + 3}", []) for _ in starts]
            for task, start in zip(optional, starts, strict=True):
                self.post(f"deopt({task}) = {start} \\/ absent({task})")
                self.post(f"occurs({task}) = {self.rng.choice([*self.bools, 'true'])}")
            tasks = f"[{', '.join(map(str, optional))}]"
        if capacity == 1:
            self.post(f"{self.rng.choice(['disjunctive', 'disjunctive_strict'])}({tasks}, {durations})")
        else:
            limit = self.free(1, capacity - 1, capacity + 1)[0] if self.rng.random() < 0.3 else constant(capacity)
            self.post(f"cumulative({tasks}, {durations}, {demands}, {limit})")
            self.costs.append(limit)
        ends = f"max(i in 1..{n})({array(starts)}[i] + {durations}[i])"
        self.costs += [term(ends, lambda s, d: max(map(int.__add__, s, d)), array(starts), durations), *starts]

    def rectangles(self) -> None:
        n = self.rng.randint(3, 6)
        widths, heights = self.sizes(n, 3), self.sizes(n, 3)

        def fits(row: list[int], k: int) -> bool:
            boxes = list(zip(row[::2], row[1::2], widths.values[k], heights.values[k], strict=False))
            pairs = itertools.combinations(boxes, 2)
            return not any(-w < x - a < c and -h < y - b < d for (x, y, w, h), (a, b, c, d) in pairs)

        corners = self.group([self.holed(0, n - 1) for _ in range(2 * n)], fits)
        name = self.rng.choice(["diffn", "diffn_nonstrict"])
        self.post(f"{name}({array(corners[::2])}, {array(corners[1::2])}, {widths}, {heights})")

    def bins(self) -> None:
        n, count = self.rng.randint(6, 11), self.rng.randint(2, 4)
        weights, strength = self.numbers(n, 1, 9), self.rng.choice(STRENGTHS)
        room = max(9, sum(weights) // count + self.rng.randint(1, 4))

        def load(row: list[int], place: int) -> int:
            return sum(weight for weight, at in zip(weights, row, strict=False) if at == place)

        xs = array(self.group([self.holed(1, count) for _ in range(n)], lambda row, _: load(row, row[-1]) <= room))
        if self.rng.random() < 0.5:
            loads = [self.declare(f"0..{room}", [load(row, b + 1) for row in xs.values]) for b in range(count)]
            self.ints += loads
            self.post(f"bin_packing_load({array(loads)}, {xs}, {weights}){strength}")
        else:
            name, rooms = self.rng.choice([("bin_packing", room), ("bin_packing_capa", [room] * count)])
            self.post(f"{name}({rooms}, {xs}, {weights}){strength}")

    def cardinalities(self) -> None:
        n, high = self.rng.randint(6, 10), self.rng.randint(3, 5)
        most = [n // high + extra for extra in self.numbers(high, 1, 2)]
        xs = array(self.group([self.holed(1, high) for _ in range(n)], lambda r, _: r.count(r[-1]) <= most[r[-1] - 1]))
        cover = list(range(1, high + self.rng.randint(0, 1)))
        name = "global_cardinality" + ("_closed" if len(cover) == high and self.rng.random() < 0.5 else "")
        if self.rng.random() < 0.5:
            counts = [self.declare(f"0..{most[v - 1]}", [row.count(v) for row in xs.values]) for v in cover]
            self.ints += counts
            limits = str(array(counts))
        else:
            limits = f"{self.numbers(len(cover), 0, 1)}, {most[: len(cover)]}"
        self.post(f"{name}({xs}, {cover}, {limits}){self.rng.choice(STRENGTHS)}")

    def word(self) -> None:
        n, states, symbols = self.rng.randint(6, 12), self.rng.randint(3, 6), self.rng.randint(2, 4)
        moves = [[self.rng.randint(int(s == 0), states) for s in range(symbols)] for _ in range(states)]

        def fits(row: list[int], _: int) -> bool:
            state = 1
            for symbol in row:
                state = state and moves[state - 1][symbol - 1]
            return state > 0

        def matrix(items: list[int]) -> str:
            return f"array2d(1..{states}, 1..{symbols}, {items})"

        xs, kind = array(self.group([self.holed(1, symbols) for _ in range(n)], fits)), self.rng.random()
        table = list(itertools.chain(*moves))
        automaton = f"{xs}, {states}, {symbols}, {matrix(table)}, 1, {literal(self.holed(1, states))}"
        if kind < 0.4:
            self.post(f"regular({automaton})")
        elif kind < 0.7:
            self.costs.append(self.declare(f"0..{5 * n}", [2 * n] * POINTS))
            self.post(f"cost_regular({automaton}, {matrix(self.numbers(states * symbols, 0, 5))}, {self.costs[-1]})")
        else:
            nodes, edges = [(0, 1)], []
            for source, (level, state) in enumerate(nodes):
                for symbol, to in enumerate(moves[state - 1]):
                    if to and level + 1 < n and (level + 1, to) not in nodes:
                        nodes.append((level + 1, to))
                    if to:
                        edges.append((source + 1, symbol + 1, nodes.index((level + 1, to)) + 1 if level + 1 < n else 0))
            sources, labels, targets = zip(*edges, strict=True)
            sets = ", ".join(literal([label]) for label in labels)
            levels = [level + 1 for level, _ in nodes]
            self.post(f"mdd({xs}, {len(nodes)}, {levels}, {len(edges)}, {list(sources)}, [{sets}], {list(targets)})")

    def ordered(self) -> None:
        n, high = self.rng.randint(5, 9), self.rng.randint(3, 5)
        if self.rng.random() < 0.3:
            xs = self.group([self.holed(i, i + high) for i in range(n)], lambda row, _: row == sorted(row))
            self.post(f"increasing({array(xs)})")
            return
        xs = self.group([self.holed(1, high) for _ in range(n)], lambda row, _: row[-1] <= max([0, *row[:-1]]) + 1)
        chain = f"value_precede_chain({list(range(1, high + 1))}, "
        self.post(f"{self.rng.choice(['seq_precede_chain(', chain])}{array(xs)})")

    def subsets(self) -> None:
        n, count = self.rng.randint(4, 7), self.rng.randint(2, 4)
        kind = self.rng.choice(["partition_set", "all_disjoint", "int_set_channel", "link_set_to_booleans"])
        if kind == "int_set_channel":
            owners = array(self.free(n, 1, count))
        else:
            owners = Term("", [self.numbers(n, int(kind == "partition_set"), count) for _ in range(POINTS)])
            self.bits += n * (count if kind == "link_set_to_booleans" else math.log2(count + 0.5))
        members = [[{i + 1 for i in range(n) if row[i] == s + 1} for row in owners.values] for s in range(count)]
        sets = [self.declare(f"set of 1..{n}", values) for values in members]
        self.sets += sets
        if kind == "link_set_to_booleans":
            flags = [self.declare("bool", [i + 1 in value for value in members[0]]) for i in range(n)]
            self.bools += flags
            self.post(f"{kind}({sets[0]}, {array(flags)})")
        else:
            arguments = {"partition_set": f"{array(sets)}, 1..{n}", "int_set_channel": f"{owners}, {array(sets)}"}
            self.post(f"{kind}({arguments.get(kind, array(sets))})")
        for s in sets:
            weights = self.numbers(n, 0, 6)
            total = self.declare(f"0..{sum(weights)}", [sum(weights[i - 1] for i in value) for value in s.values])
            self.post(f"sum_set({list(range(1, n + 1))}, {weights}, {s}, {total})")
            self.ints += [total, term(f"card({s})", len, s)]

    # Terms over the variables that there are. A variable may occur in one twice.

    def some(self, low: int, high: int) -> list[Term]:
        pool = self.rng.choice(self.groups) if self.rng.random() < 0.4 else self.ints
        count = self.rng.randint(low, high)
        if len(pool) < count or self.rng.random() < 0.15:
            return self.rng.choices(self.ints, k=count)
        return self.rng.sample(pool, count)

    def typical(self, x: Term) -> int:
        return int(self.rng.choice(x.values))

    def lookup(self, index: Term) -> Term:
        """The index of a point that was not sampled may be outside the array."""
        low, high = min(index.values), max(index.values)
        items = self.numbers(high - low + 1, 0, 20)
        return term(f"array1d({low}..{high}, {items})[{index}]", lambda i: items[i - low], index)

    def weighted(self, xs: Sequence[Term], low: int, high: int) -> Term:
        weights = [weight or 1 for weight in self.numbers(len(xs), low, high)]
        text = " + ".join(f"{weight} * {x}" for weight, x in zip(weights, xs, strict=True))
        return term(f"({text})", lambda row: sum(map(int.__mul__, weights, row)), array(xs))

    def number(self, depth: int) -> Term:
        if depth == 0:
            return self.rng.choice(self.ints)
        a, b = self.number(self.rng.randrange(depth)), self.number(self.rng.randrange(depth))
        xs, v = array(self.some(3, 6)), self.typical(a)
        size, near = len(xs.values[0]), self.holed(v - 1, v + 2)

        def choice() -> Term:
            test = self.condition(depth - 1)
            return term(f"(if {test} then {a} else {b} endif)", lambda t, a, b: a if t else b, test, a, b)

        makers: list[Callable[[], Term]] = [
            lambda: self.weighted(self.some(2, 8), -5, 5),
            lambda: self.weighted(self.some(3, 12), 1, 9),
            lambda: self.weighted([a, b], -1, 1),
            lambda: term(f"times({a}, {b})", int.__mul__, a, b),
            lambda: term(f"quotient({a}, {b})", quotient, a, b),
            lambda: term(f"remainder({a}, {b})", lambda a, b: a - b * quotient(a, b), a, b),
            lambda: term(f"quotient({a}, {size})", lambda a: quotient(a, size), a),
            lambda: term(f"remainder({a}, {size})", lambda a: a - size * quotient(a, size), a),
            lambda: term(f"abs({a} - {b})", lambda a, b: abs(a - b), a, b),
            lambda: term(f"min({a}, {b})", min, a, b),
            lambda: term(f"max({xs})", max, xs),
            lambda: term(f"min({xs})", min, xs),
            lambda: term(f"count({xs}, {v})", lambda row: row.count(v), xs),
            lambda: term(f"count({xs}, {a})", list.count, xs, a),
            lambda: term(f"among({xs}, {literal(near)})", lambda row: sum(x in near for x in row), xs),
            lambda: term(f"nvalue({xs})", lambda row: len(set(row)), xs),
            lambda: term(f"arg_max({xs})", lambda row: row.index(max(row)) + 1, xs),
            lambda: term(f"arg_min({xs})", lambda row: row.index(min(row)) + 1, xs),
            lambda: term(f"{xs}[remainder(abs({a}), {size}) + 1]", lambda row, a: row[abs(a) % size], xs, a),
            lambda: self.lookup(self.rng.choice(self.ints)),
            lambda: term(f"bool2int({(test := self.condition(depth - 1))})", int, test),
            choice,
        ]
        return self.rng.choice(makers)()

    def comparison(self, depth: int) -> Term:
        a, (sign, meaning) = self.number(depth), self.rng.choice(list(COMPARISONS.items()))
        b = self.number(self.rng.randint(0, depth)) if self.rng.random() < 0.4 else constant(self.typical(a))
        return term(f"({a} {sign} {b})", meaning, a, b)

    def table(self) -> Term:
        xs, density = self.some(2, 4), self.rng.uniform(0.4, 0.9)
        columns = [range(min(x.values), max(x.values) + 1) for x in xs]
        if math.prod(map(len, columns)) > 1500:
            return self.comparison(1)
        rows = {row for row in itertools.product(*columns) if self.rng.random() < density}
        rows.add(tuple(array(xs).values[0]))
        matrix = f"array2d(1..{len(rows)}, 1..{len(xs)}, {[value for row in sorted(rows) for value in row]})"
        return term(f"table({array(xs)}, {matrix})", lambda row: tuple(row) in rows, array(xs))

    def set_condition(self) -> Term:
        if not self.sets:
            return self.comparison(1)
        (s, t, u), x = self.rng.choices(self.sets, k=3), self.rng.choice(self.ints)
        choices = [
            term(f"({x} in {s})", lambda x, s: x in s, x, s),
            term(f"({s} subset ({t} union {u}))", lambda s, t, u: s <= t | u, s, t, u),
            term(f"(card({s} symdiff {t}) >= {x})", lambda s, t, x: len(s ^ t) >= x, s, t, x),
            term(f"(({s} diff {t}) != ({u} intersect {s}))", lambda s, t, u: s - t != u & s, s, t, u),
        ]
        return self.rng.choice(choices)

    def condition(self, depth: int) -> Term:
        if depth == 0:
            return self.rng.choice(self.bools) if self.bools and self.rng.random() < 0.4 else self.comparison(0)
        p, q, r = (self.condition(self.rng.randrange(depth)) for _ in range(3))
        size = self.rng.randint(2, 4)
        xs, ys, x = array(self.some(size, size)), array(self.some(size, size)), self.number(depth - 1)
        near = self.holed(self.typical(x) - 3, self.typical(x) + 3)
        makers: list[Callable[[], Term]] = [
            *[lambda: self.comparison(depth)] * 5,
            *[lambda: term(f"({p} \\/ {q} \\/ {r})", lambda *tests: any(tests), p, q, r)] * 2,
            *[self.table, self.set_condition] * 2,
            lambda: term(f"({p} -> {q})", lambda p, q: q or not p, p, q),
            lambda: term(f"({p} <-> ({q} /\\ {r}))", lambda p, q, r: p == (q and r), p, q, r),
            # Not `xorall`: within a disjunction, MiniZinc 2.10 wrongly half-reifies its arguments.
            lambda: term(f"(({p} xor {q}) xor {r})", lambda p, q, r: p ^ q ^ r, p, q, r),
            lambda: term(f"({x} in {literal(near)})", lambda x: x in near, x),
            lambda: term(f"all_different({xs})", lambda row: len(set(row)) == size, xs),
            lambda: term(f"lex_less({xs}, {ys})", list.__lt__, xs, ys),
            lambda: term(f"lex_lesseq({xs}, {ys})", list.__le__, xs, ys),
            lambda: term(f"lex_lesseq([{p}, {q}], [{r}, {p}])", lambda p, q, r: (p, q) <= (r, p), p, q, r),
        ]
        return self.rng.choice(makers)()

    def constrain(self, bits: float, is_planted: bool) -> None:
        """Cuts the solutions down to about 2^bits. Loose constraints make for more search than tight ones."""
        rng = self.rng
        kinds: list[Callable[[], Term]] = [
            lambda: self.condition(rng.randint(1, 2)),
            lambda: self.condition(1),
            rng.choice([self.table, lambda: self.comparison(1), lambda: self.condition(2)]),
        ]
        if rng.random() < 0.15:
            kinds = [self.table]
        for _ in range(1500):
            if self.bits <= bits:
                return
            test = rng.choice(kinds)()
            if not test.values[0] and (is_planted or rng.random() < 0.95):
                test = term(f"(not {test})", lambda holds: not holds, test)
            share = sum(test.values) / POINTS
            # A constraint on few variables is used up by propagation.
            is_wide = len(set(re.findall(r"v\d+", test.text))) >= 3 or rng.random() < 0.1
            if is_wide and 0.4 < share < 0.95:
                self.post(test.text)
                self.bits += math.log2(share)

    def objective(self) -> Term:
        terms = self.costs if len(self.costs) > 3 and self.rng.random() < 0.6 else self.ints
        terms = [*self.rng.sample(terms, min(len(terms), 40)), *(self.number(1) for _ in range(self.rng.randint(0, 4)))]
        if self.rng.random() < 0.2:
            sums = array([self.weighted(terms[i::3], 1, 5) for i in range(3)])
            return term(f"max({sums})", max, sums)
        return self.weighted(terms, self.rng.choice([-9, 1, 1]), self.rng.choice([1, 9, 9, 200]))

    def annotation(self, is_optimising: bool) -> str:
        rng, searches = self.rng, []
        if rng.random() < 0.15:
            return ""
        for xs in rng.sample(self.groups, rng.randint(1, len(self.groups))):
            variable = rng.choice([*VARIABLE_CHOICES.split(), "dom_w_deg", "dom_w_deg", "impact"])
            value = rng.choice((VALUE_CHOICES if rng.random() < 0.8 else RARE_VALUE_CHOICES).split())
            searches.append(f"int_search({array(xs)}, {variable}, {value})")
        for name, xs in [("bool_search", self.bools), ("set_search", self.sets)]:
            if xs and rng.random() < 0.6:
                searches.append(f"{name}({array(xs)}, input_order, indomain_{rng.choice(['min', 'max'])})")
        rng.shuffle(searches)
        xs = rng.choice(self.groups)
        extras = [rng.choice(RESTARTS), f"warm_start({array(xs)}, {array(xs).values[1]})"]
        extras += [f"relax_and_reconstruct({array(xs)}, 70)"] * is_optimising
        chosen = [f"seq_search([{', '.join(searches)}])", *(extra for extra in extras if rng.random() < 0.2)]
        return " ".join(f":: {annotation}" for annotation in chosen)


def random_model(seed: int) -> Model:
    writer = Writer(seed)
    rng = writer.rng
    goal = rng.choice(["satisfy", "count", "count", "minimize", "minimize", "maximize"])
    is_optimising = goal in ("minimize", "maximize")
    blocks = [writer.integers, writer.booleans, writer.permutation, writer.permutation, writer.schedule]
    blocks += [writer.schedule, writer.rectangles, writer.bins, writer.cardinalities, writer.word, writer.ordered]
    blocks += [writer.subsets]
    size = rng.uniform(*{"satisfy": (90, 140), "count": (40, 70)}.get(goal, (55, 110)))
    while writer.bits < size or not writer.groups:
        rng.choice(blocks)()
    left = writer.bits * rng.uniform(0.5, 0.85) if is_optimising else rng.uniform(-2, 8)
    writer.constrain(left, is_planted=goal != "satisfy" or rng.random() < 0.5)
    objective = writer.objective() if is_optimising else constant(0)
    # With only some of the variables shown, solutions that differ in the others count as one.
    shown = rng.sample(writer.ints, min(len(writer.ints), rng.choice([5, 9, 14, 100])))
    writer.lines.append(f"var int: objective = {objective};")
    writer.lines.append(f"array[0..{len(shown)}] of var int: shown :: add_to_output;")
    writer.post(f"forall(i in 0..{len(shown)})(shown[i] = ([objective] ++ {array(shown)})[i + 1])")
    return Model(goal, "\n".join(writer.lines) + "\n", writer.annotation(is_optimising))
