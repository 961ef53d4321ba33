"""Seeded instances of nine standard problems, as data for the models in formulations/."""

import math
from collections.abc import Callable
from random import Random

Datum = int | set[int] | list["Datum"]
Data = dict[str, Datum]


def numbers(rng: Random, count: int, least: int, most: int) -> list[Datum]:
    return [rng.randint(least, most) for _ in range(count)]


def matrix(rng: Random, height: int, width: int, least: int, most: int) -> list[Datum]:
    return [numbers(rng, width, least, most) for _ in range(height)]


def symmetric(size: int, entry: Callable[[], int]) -> list[Datum]:
    upper = {(a, b): entry() for b in range(size) for a in range(b)}
    return [[upper.get((min(a, b), max(a, b)), 0) for b in range(size)] for a in range(size)]


def tour(rng: Random) -> Data:
    return {"n": 200, "x": numbers(rng, 200, 0, 1000), "y": numbers(rng, 200, 0, 1000)}


def deliveries(rng: Random) -> Data:
    places: Data = {"x": numbers(rng, 121, 0, 1000), "y": numbers(rng, 121, 0, 1000)}
    return {"n": 120, "vehicles": 20, "capacity": 200, "demand": numbers(rng, 120, 1, 50), **places}


def time_windows(rng: Random) -> Data:
    count, horizon = 80, 4000
    x, y = ([50] + [rng.randint(0, 100) for _ in range(count)] for _ in "xy")
    ways = [math.ceil(10 * math.hypot(a - 50, b - 50)) for a, b in zip(x[1:], y[1:], strict=True)]
    closes = [rng.randint(way, horizon - way - 100) for way in ways]
    return {
        "n": count,
        "vehicles": 20,
        "capacity": 200,
        "x": [*x],
        "y": [*y],
        "demand": [0, *numbers(rng, count, 1, 40)],
        "opens": [0, *(max(0, close - 600) for close in closes)],
        "closes": [horizon, *closes],
        "service": [0, *numbers(rng, count, 100, 100)],
    }


def flow_shop(rng: Random) -> Data:
    return {"jobs": 50, "machines": 10, "duration": matrix(rng, 50, 10, 1, 99)}


def layout(rng: Random) -> Data:
    distance, flow = (symmetric(30, lambda: rng.randint(0, 99)) for _ in range(2))
    return {"n": 30, "distance": distance, "flow": flow}


def cover(rng: Random) -> Data:
    rows: list[Datum] = [set(rng.sample(range(1, 2001), 40)) for _ in range(300)]
    return {"cost": numbers(rng, 2000, 1, 100), "covered_by": rows}


def assignment(rng: Random) -> Data:
    effort = [[rng.randint(1, 100) for _ in range(150)] for _ in range(10)]
    return {
        "agents": 10,
        "jobs": 150,
        "effort": [[*row] for row in effort],
        "cost": [[111 - value + rng.randint(-10, 10) for value in row] for row in effort],
        "capacity": [8 * sum(row) // 100 for row in effort],
    }


def colouring(rng: Random) -> Data:
    later: list[Datum] = [{b for b in range(a + 1, 201) if rng.random() < 0.3} for a in range(1, 201)]
    return {"n": 200, "later_neighbours": later}


def roster(rng: Random) -> Data:
    staff, days, shifts = 24, 28, 3

    def requests() -> list[Datum]:
        return [[rng.randint(1, most) for most in (staff, days, shifts, 3)] for _ in range(100)]

    return {
        "staff": staff,
        "days": days,
        "shifts": shifts,
        "minutes": [0, 480, 480, 600],
        "cannot_follow": [set(), set(), {1}, {1, 2}],
        "most_shifts": [[28, 28, rng.choice([0, 4, 8])] for _ in range(staff)],
        "most_minutes": numbers(rng, staff, 8640, 9120),
        "least_minutes": numbers(rng, staff, 7200, 7680),
        "longest_run": numbers(rng, staff, 5, 6),
        "shortest_run": numbers(rng, staff, 2, 2),
        "shortest_rest": numbers(rng, staff, 2, 2),
        "most_weekends": numbers(rng, staff, 2, 3),
        "days_off": [set(rng.sample(range(1, days + 1), 2)) for _ in range(staff)],
        "wishes": requests(),
        "dislikes": requests(),
        "cover": [[d, s, rng.randint(4, 8) if s < 3 else 2, 100, 1] for d in range(1, days + 1) for s in (1, 2, 3)],
    }


PROBLEMS: dict[str, Callable[[Random], Data]] = {
    generate.__name__.replace("_", "-"): generate
    for generate in (tour, deliveries, time_windows, flow_shop, layout, roster, cover, assignment, colouring)
}


def written(datum: Datum) -> str:
    if isinstance(datum, int):
        return str(datum)
    if isinstance(datum, set):
        return "{" + ", ".join(map(str, sorted(datum))) + "}"
    if isinstance(datum[0], list):
        return "[|" + " |".join(written(row)[1:-1] for row in datum) + " |]"
    return "[" + ", ".join(map(written, datum)) + "]"


def as_dzn(data: Data) -> str:
    """Arrays about places or shifts start at 0, for the depot or the day off."""
    from_zero = {"x", "y"} if "vehicles" in data else {"minutes", "cannot_follow"}
    from_zero |= {"demand", "opens", "closes", "service"} if "opens" in data else set()
    lines = []
    for name, datum in data.items():
        text = written(datum)
        if name in from_zero and isinstance(datum, list):
            text = f"array1d(0..{len(datum) - 1}, {text})"
        lines.append(f"{name} = {text};\n")
    return "".join(lines)
