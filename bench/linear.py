"""Runs Oriel and COIN-BC on one MiniZinc model, each on the FlatZinc that is flattened for it."""

import re
import time
from dataclasses import dataclass
from pathlib import Path

from running import MINIZINC, PROJECT, BenchError, output_of

ORIEL = str(PROJECT / "share/minizinc/solvers/oriel.msc")
COIN_BC = "org.minizinc.mip.coin-bc"
HIGHS = "org.minizinc.mip.highs"
TOLERANCE = 1e-6
# By default the MIP solvers call a solution optimal that is merely close.
EXACT_GAPS = ["--relGap", "1e-9", "--absGap", "1e-9"]


@dataclass(frozen=True)
class Answer:
    # "optimal", "unsatisfiable", "unbounded" or "unknown".
    status: str
    objective: float | None
    seconds: float
    # Without reading the FlatZinc, as the solver reports it.
    solve_seconds: float | None

    def agrees_with(self, other: "Answer") -> bool:
        if self.objective is None or other.objective is None or self.status != other.status:
            return self.status == other.status != "unknown"
        gap = abs(self.objective - other.objective)
        return self.status == "optimal" and gap <= TOLERANCE * max(1.0, abs(other.objective))


def flatten(solver: str, model: Path, data: list[str], target: Path) -> Path:
    options = ["--compile", "--no-output-ozn", "--fzn", str(target), *(f"-D{item}" for item in data)]
    output_of([MINIZINC, "--solver", solver, *options, str(model)])
    return target


def answer_of(command: list[str], limit: float) -> Answer:
    start = time.perf_counter()
    output = output_of(command, limit + 10)
    seconds = time.perf_counter() - start
    marks = {"==========": "optimal", "=====UNSATISFIABLE=====": "unsatisfiable", "=====UNBOUNDED=====": "unbounded"}
    status = next((marks[line] for line in output.splitlines() if line in marks), "unknown")
    figures = dict(re.findall(r"^%%%mzn-stat:? (objective|solveTime)=(\S+)$", output, re.MULTILINE))
    if status == "optimal" and "objective" not in figures:
        raise BenchError(f"{' '.join(command)} reported no objective")
    objective = float(figures["objective"]) if status == "optimal" else None
    return Answer(status, objective, seconds, float(figures["solveTime"]) if "solveTime" in figures else None)


def run_oriel(oriel: str, flatzinc: Path, flags: list[str], limit: float) -> Answer:
    return answer_of([oriel, "-s", "-t", str(int(1000 * limit)), *flags, str(flatzinc)], limit)


def run_coin_bc(flatzinc: Path, limit: float) -> Answer:
    options = ["-s", *EXACT_GAPS, "--time-limit", str(int(1000 * limit))]
    return answer_of([MINIZINC, "--solver", COIN_BC, *options, str(flatzinc)], limit)
