"""Generated linear programs of the shapes that relaxations have, and their FlatZinc and LP files."""

from collections.abc import Callable
from dataclasses import dataclass, field
from random import Random

Terms = dict[int, float]


@dataclass
class Program:
    """Minimises the costs of columns that lie between 0 and their maxima."""

    costs: list[float] = field(default_factory=list)
    maxima: list[float] = field(default_factory=list)
    # Each is `terms <= rhs`, or an equation.
    rows: list[tuple[Terms, bool, float]] = field(default_factory=list)

    def column(self, cost: float, maximum: float) -> int:
        self.costs.append(round(cost, 3))
        self.maxima.append(maximum)
        return len(self.costs) - 1

    def at_most(self, terms: Terms, rhs: float) -> None:
        self.rows.append((terms, False, rhs))

    def equal(self, terms: Terms, rhs: float) -> None:
        self.rows.append((terms, True, rhs))

    def flatzinc(self) -> str:
        def item(terms: list[tuple[str, float]], relation: str, rhs: float) -> str:
            factors, names = ",".join(str(float(a)) for _, a in terms), ",".join(x for x, _ in terms)
            return f"constraint float_lin_{relation}([{factors}],[{names}],{float(rhs)});"

        lines = [f"var 0.0..{float(maximum)}: x{j};" for j, maximum in enumerate(self.maxima)]
        lines.append("var float: cost :: output_var;")
        for terms, is_equation, rhs in self.rows:
            lines.append(item([(f"x{j}", a) for j, a in terms.items()], "eq" if is_equation else "le", rhs))
        lines.append(item([*((f"x{j}", a) for j, a in enumerate(self.costs) if a), ("cost", -1)], "eq", 0))
        return "\n".join([*lines, "solve minimize cost;\n"])

    def lp_file(self) -> str:
        def total(terms: Terms) -> str:
            return "\n ".join(f"{a:+} x{j}" for j, a in terms.items())

        rows = [f" {total(terms)} {'=' if is_equation else '<='} {rhs}" for terms, is_equation, rhs in self.rows]
        bounds = [f" 0 <= x{j} <= {maximum}" for j, maximum in enumerate(self.maxima)]
        return "\n".join(["min", f" {total(dict(enumerate(self.costs)))}", "st", *rows, "bounds", *bounds, "end\n"])


def production(rows: int, rng: Random) -> Program:
    """Lot sizing over 25 weeks, in which each 20 products share a line."""
    program, weeks = Program(), 25
    for _ in range(max(1, rows // (41 * weeks))):
        loads: list[Terms] = [{program.column(40, 5000): -1} for _ in range(weeks)]
        for _ in range(20):
            demands, stock = [rng.randint(20, 170) for _ in range(weeks)], None
            holding, set_up_cost, set_up_time = rng.uniform(0.1, 1), rng.randint(200, 999), rng.randint(10, 50)
            for week, load in enumerate(loads):
                made, set_up, left = (
                    program.column(0, 5000),
                    program.column(set_up_cost, 1),
                    program.column(holding, 5000),
                )
                program.equal({made: 1, left: -1} | ({} if stock is None else {stock: 1}), demands[week])
                program.at_most({made: 1, set_up: -sum(demands[week : week + 4])}, 0)
                load |= {made: 1, set_up: set_up_time}
                stock = left
        for load in loads:
            program.at_most(load, 2050)
    return program


def flow(rows: int, rng: Random) -> Program:
    """A flow of least cost through a grid with capacities. A dear dump at each node keeps it feasible."""
    program, side = Program(), round(rows**0.5)
    balances: list[Terms] = [{program.column(200, 50): 1, program.column(200, 50): -1} for _ in range(side * side)]
    for node in range(side * side):
        for other in [node + 1] * (node % side < side - 1) + [node + side] * (node + side < side * side):
            for tail, head in [(node, other), (other, node)]:
                arc = program.column(rng.uniform(1, 30), rng.randint(5, 40))
                balances[tail][arc], balances[head][arc] = 1, -1
    for balance in balances:
        program.equal(balance, rng.randint(-20, 20) if rng.random() < 0.3 else 0)
    return program


def location(rows: int, rng: Random) -> Program:
    """Facility location, in which each customer can go to ten depots nearby."""
    program, customers = Program(), rows // 11
    depots = [program.column(rng.randint(200, 600), 1) for _ in range(customers // 3)]
    for customer in range(customers):
        near = [depots[(customer // 3 + step) % len(depots)] for step in rng.sample(range(20), 10)]
        parts = [program.column(rng.uniform(10, 100), 1) for _ in near]
        program.equal(dict.fromkeys(parts, 1), 1)
        for part, depot in zip(parts, near, strict=True):
            program.at_most({part: 1, depot: -1}, 0)
    return program


def covering(rows: int, rng: Random) -> Program:
    """Set covering, in which each set holds a few elements that lie close together."""
    program = Program()
    covers: list[Terms] = [{program.column(100, 1): -1} for _ in range(rows)]
    for _ in range(3 * rows):
        chosen, first = program.column(rng.uniform(1, 50), 1), rng.randrange(rows)
        for step in rng.sample(range(40), rng.randint(2, 6)):
            covers[(first + step) % rows][chosen] = -1
    for cover in covers:
        program.at_most(cover, -1)
    return program


PROGRAMS: list[Callable[[int, Random], Program]] = [production, flow, location, covering]
