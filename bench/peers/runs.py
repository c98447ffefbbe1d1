"""One run of one solver on one instance, and the file that keeps the runs."""

from __future__ import annotations

import csv
import json
import math
import os
import subprocess
import sys
import time
from dataclasses import astuple, dataclass, fields
from pathlib import Path

from suites import Contestant, Suite


@dataclass(frozen=True)
class Run:
    """All benchmarks minimise. What is not known is infinite, or for the last two fields 0."""

    suite: str
    solver: str
    instance: str
    status: str
    limit: float
    seconds: float
    objective: float = math.inf
    bound: float = -math.inf
    inner_seconds: float = 0  # rewriting and solving, as Spelter reports them
    megabytes: float = 0

    @property
    def proved(self) -> bool:
        return self.status == "optimal" and self.seconds <= self.limit

    @property
    def charged(self) -> float:
        """A miss counts as the limit."""
        return self.seconds if self.proved else self.limit


def read_runs(path: Path) -> list[Run]:
    rows = list(csv.reader(path.read_text().splitlines(), delimiter="\t"))[1:] if path.exists() else []
    return [Run(suite, solver, name, status, *map(float, rest)) for suite, solver, name, status, *rest in rows]


def append_run(run: Run, path: Path) -> None:
    header = [] if path.exists() else [tuple(field.name for field in fields(Run))]
    with path.open("a", newline="") as file:
        csv.writer(file, delimiter="\t", lineterminator="\n").writerows([*header, astuple(run)])


@dataclass(frozen=True)
class Runner:
    spelter: Path
    pythons: dict[str, Path]  # an interpreter for each peer
    scratch: Path
    cpu_time: bool = False

    def run(self, name: str, suite: Suite, contestant: Contestant, instance: Path) -> Run:
        measure = self.run_peer if contestant.peer else self.run_spelter
        status, *figures = measure(suite, contestant, instance)
        return Run(name, contestant.name, instance.stem, str(status), suite.limit, *map(float, figures))

    def run_spelter(self, suite: Suite, contestant: Contestant, instance: Path) -> list[str | float]:
        """Times the whole process."""
        command: list[str | Path] = [self.spelter, "solve", suite.model, instance, "--json", "-q"]
        start = time.perf_counter()
        process = subprocess.Popen([*command, "-t", f"{suite.limit}s", *contestant.options], stdout=subprocess.PIPE)
        assert process.stdout is not None
        with process.stdout as pipe:
            output = pipe.read()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = usage.ru_utime + usage.ru_stime if self.cpu_time else time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            return ["failed", seconds]
        answer = json.loads(output)
        return [
            answer["status"],
            seconds,
            math.inf if answer["objective"] is None else answer["objective"],
            -math.inf if answer["bound"] is None else answer["bound"],
            sum(answer["statistics"][phase] or 0 for phase in ("rewrite_seconds", "solve_seconds")),
            usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10),
        ]

    def run_peer(self, suite: Suite, contestant: Contestant, instance: Path) -> list[str | float]:
        """Takes the peer's own time for the solve."""
        if contestant.formulation == "exported":
            export = self.scratch / "export.lp"
            command: list[str | Path] = [self.spelter, "rewrite", suite.model, instance, "--format", "lp", "-o", export]
            subprocess.run(command, check=True, stderr=subprocess.DEVNULL)
            instance = export
        script = Path(__file__).with_name("peers.py")
        arguments = [contestant.peer, contestant.formulation, str(suite.limit), str(instance)]
        row = subprocess.check_output([self.pythons[contestant.peer], "-B", script, *arguments], text=True)
        status, objective, bound, seconds = row.strip().split("\t")[-4:]
        return [status, seconds, objective, bound]
