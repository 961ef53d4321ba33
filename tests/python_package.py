"""Oriel through the Python package `minizinc`. `scripts/test` builds the program and runs this."""

import asyncio
import os
import shutil
import subprocess
import tempfile
import unittest
from datetime import timedelta
from pathlib import Path

import minizinc
from minizinc import Instance, Result, Solver, Status

PROJECT = Path(__file__).resolve().parent.parent
ORIEL = Path(os.environ.get("CARGO_TARGET_DIR") or PROJECT / "target") / "debug" / "fzn-oriel"

# The annotation meets the objective values 1 to 4 in turn.
CLIMB = "var 1..4: x; solve :: int_search([x], input_order, indomain_min) maximize x;"

# A Golomb ruler far too long to prove optimal. Solutions come at once.
RULER = """
include "all_different.mzn";
array[1..20] of var 0..2000: mark;
constraint forall (i in 1..19) (mark[i] < mark[i + 1]);
constraint all_different([mark[j] - mark[i] | i, j in 1..20 where i < j]);
solve :: int_search(mark, input_order, indomain_min) minimize mark[20];
"""


def setUpModule() -> None:
    home = tempfile.mkdtemp()
    unittest.addModuleCleanup(shutil.rmtree, home)
    os.environ["HOME"] = home
    os.environ.pop("MZN_SOLVER_PATH", None)
    subprocess.run([ORIEL, "--register"], check=True, stdout=subprocess.DEVNULL)
    if name := os.environ.get("MINIZINC"):
        minizinc.Driver(Path(shutil.which(name) or name)).make_default()


def instance(model: str) -> Instance:
    made = Instance(Solver.lookup("oriel"))
    made.add_string(model)
    return made


class PythonPackage(unittest.TestCase):
    def test_the_example_is_solved_with_statistics(self) -> None:
        result = instance((PROJECT / "examples/workshop.mzn").read_text(encoding="utf-8")).solve()
        self.assertEqual((result.status, result["finish"]), (Status.OPTIMAL_SOLUTION, 13))
        self.assertEqual((result.statistics["objective"], result.statistics["objectiveBound"]), (13, 13))
        self.assertIsInstance(result.statistics["solveTime"], timedelta)
        self.assertIsInstance(result.statistics["failures"], int)

    def test_data_goes_in_and_all_solutions_come_out(self) -> None:
        subsets = instance("int: n; var set of 1..n: s; constraint card(s) = 2;")
        subsets["n"] = 3
        result = subsets.solve(all_solutions=True)
        self.assertEqual(result.status, Status.ALL_SOLUTIONS)
        self.assertEqual(sorted(sorted(result[i, "s"]) for i in range(len(result))), [[1, 2], [1, 3], [2, 3]])
        self.assertEqual(len(subsets.solve(nr_solutions=2)), 2)

    def test_intermediate_solutions_improve(self) -> None:
        result = instance(CLIMB).solve(intermediate_solutions=True)
        self.assertEqual([result[i, "x"] for i in range(len(result))], [1, 2, 3, 4])

    def test_solutions_arrive_before_the_search_ends(self) -> None:
        async def first_result() -> Result:
            async for result in instance(RULER).solutions(intermediate_solutions=True):
                return result
            raise AssertionError("no result")

        self.assertEqual(asyncio.run(first_result()).status, Status.SATISFIED)

    def test_a_time_limit_keeps_the_best_solution_and_the_bound(self) -> None:
        # On a busy machine, a short limit may come before the first solution.
        results = (instance(RULER).solve(time_limit=timedelta(seconds=1 << power)) for power in range(6))
        result = next(result for result in results if result.status != Status.UNKNOWN)
        self.assertEqual(result.status, Status.SATISFIED)
        self.assertEqual(result.statistics["objective"], result["mark"][-1])
        bound = result.statistics["objectiveBound"]
        assert isinstance(bound, int | float)
        self.assertLess(bound, result["mark"][-1])

    def test_standard_options_and_those_of_oriel_reach_it(self) -> None:
        pigeons = instance("array[1..6] of var 1..5: h; constraint forall (i, j in 1..6 where i < j) (h[i] != h[j]);")
        on, off = (pigeons.solve(learning=mode, presolve="off") for mode in ["on", "off"])
        self.assertEqual((on.status, off.status), (Status.UNSATISFIABLE, Status.UNSATISFIABLE))
        self.assertNotEqual(on.statistics["nogoods"], 0)
        self.assertEqual(off.statistics["nogoods"], 0)
        self.assertEqual(instance(CLIMB).solve(free_search=True, processes=2, random_seed=7).objective, 4)

    def test_an_error_of_the_solver_is_an_exception(self) -> None:
        with self.assertRaisesRegex(minizinc.MiniZincError, "unknown constraint `elsewhere`"):
            instance("predicate elsewhere(var int: x); var 1..3: x; constraint elsewhere(x);").solve()


if __name__ == "__main__":
    unittest.main()
