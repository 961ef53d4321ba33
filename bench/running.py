"""How the benchmarks find and run solvers, and print their tables."""

import json
import os
import platform
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

BENCH = Path(__file__).resolve().parent
PROJECT = BENCH.parent
MINIZINC = os.environ.get("MINIZINC") or "minizinc"


class BenchError(Exception):
    """A reason why there can be no trustworthy figures."""


@dataclass(frozen=True)
class Peer:
    version: str
    configuration: str
    executable: str


def output_of(command: list[str], limit: float | None = None) -> str:
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=limit, check=False)
    except OSError as error:
        raise BenchError(f"cannot run {command[0]}: {error.strerror}") from error
    except subprocess.TimeoutExpired as error:
        raise BenchError(f"{' '.join(command)} took more than {limit} s") from error
    if done.returncode != 0:
        raise BenchError(f"{' '.join(command)} ended with status {done.returncode}:\n{done.stderr.strip()}")
    return done.stdout


def build_oriel() -> str:
    print("building fzn-oriel", file=sys.stderr)
    manifest = f"--manifest-path={PROJECT / 'Cargo.toml'}"
    command = ["cargo", "build", "--release", "--locked", manifest, "--message-format=json-render-diagnostics"]
    for line in output_of(command).splitlines():
        if executable := json.loads(line).get("executable"):
            return str(executable)
    raise BenchError("cargo built no executable")


def find_peer(name: str, solver_id: str) -> Peer:
    """The newest version of a FlatZinc solver that MiniZinc knows of."""
    found = [
        solver
        for solver in json.loads(output_of([MINIZINC, "--solvers-json"]))
        if solver["id"] == solver_id and solver.get("extraInfo", {}).get("executable")
    ]
    if not found:
        raise BenchError(f"{MINIZINC} knows of no {name}; set MINIZINC to one that does")
    newest = max(found, key=lambda solver: [int(part) for part in re.findall(r"\d+", solver["version"])])
    return Peer(newest["version"], newest["extraInfo"]["configFile"], newest["extraInfo"]["executable"])


def processor() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    if cpuinfo.exists() and (name := re.search(r"^model name\s*: (.+)$", cpuinfo.read_text(), re.MULTILINE)):
        return name[1]
    return platform.processor() or platform.machine()


def print_row(cells: list[str]) -> None:
    print("|", " | ".join(cells), "|", flush=True)
