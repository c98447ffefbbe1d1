#!/usr/bin/env python3
"""Runs Spelter beside its peers, one run at a time, and writes runs.tsv, table.md and solved.svg.

    compare.py OUT --gcg gcg/bin/python --highs mip/bin/python [SUITE...]
    compare.py OUT cutstock --every 10 --switch diving --master highs

Runs that OUT already holds are kept, so the same command goes on after an interrupt.
The exit status is 1 if a run failed or two answers contradict each other.
"""

from __future__ import annotations

import argparse
import os
import re
import subprocess
import sys
from dataclasses import replace
from itertools import product
from pathlib import Path

import report
from runs import Runner, append_run, read_runs
from suites import ROOT, SPELTER, SUITES, Contestant


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("out", type=Path)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"{', '.join(SUITES)}; all by default")
    parser.add_argument("--spelter", type=Path, default=ROOT / "target/release/spelter")
    data = os.environ.get("SPELTER_DATA", ROOT.parent / "shared/data")
    parser.add_argument("--data", type=Path, default=data, help="the public instances; $SPELTER_DATA by default")
    parser.add_argument("--gcg", type=Path, metavar="PYTHON", help="an interpreter that has pygcgopt")
    parser.add_argument("--highs", type=Path, metavar="PYTHON", help="an interpreter that has highspy")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take only every Nth instance")
    parser.add_argument("--peers-every", type=int, default=1, metavar="N", help="give slow peers every Nth of those")
    parser.add_argument("--limit", type=float, metavar="SECONDS", help="in place of each suite's own time limit")
    parser.add_argument("--switch", action="append", default=[], metavar="NAME", help="run with it off too, or all")
    parser.add_argument("--master", action="append", default=[], metavar="NAME", help="run with this master too")
    parser.add_argument("--cpu-time", action="store_true", help="time Spelter by the processor, on a busy machine")
    parser.add_argument("--again", action="store_true", help="drop Spelter's earlier runs of these suites")
    arguments = parser.parse_intermixed_args()
    arguments.suites = arguments.suites or list(SUITES)
    for name in set(arguments.suites) - set(SUITES):
        parser.error(f"unknown suite {name!r}; choose from {', '.join(SUITES)}")
    for program in filter(None, [arguments.spelter, arguments.gcg, arguments.highs]):
        if not os.access(program, os.X_OK):
            parser.error(f"{program} is not a program")
    if min(arguments.every, arguments.peers_every) < 1 or (arguments.limit is not None and arguments.limit < 0.01):
        parser.error("--every and --peers-every must be at least 1, and --limit at least 0.01")
    if "all" in arguments.switch:
        listing = subprocess.check_output([arguments.spelter, "solvers"], text=True)
        arguments.switch = re.findall(r"^([a-z_]+)  ", listing.rsplit("\n\n", 1)[-1], re.MULTILINE)
    return arguments


def variants(arguments: argparse.Namespace) -> list[Contestant]:
    """Spelter with one thing changed. These run in place of a suite's rivals."""
    options = [(f"{name} off", "--switch", f"{name}=off") for name in arguments.switch]
    options += [(f"master {name}", "--annotate", f'colgen_solver("{name}")') for name in arguments.master]
    return [Contestant(f"{report.VARIANT}{label}", (option, value)) for label, option, value in options]


def run_suite(name: str, arguments: argparse.Namespace, runner: Runner, log: Path) -> None:
    suite = replace(SUITES[name], limit=arguments.limit or SUITES[name].limit)
    instances = suite.instances(arguments.data, arguments.out / "instances")[:: arguments.every]
    if suite.edit:
        edited = arguments.out / f"{name}{suite.model.suffix}"
        edited.write_text(suite.model.read_text().replace(*suite.edit))
        suite = replace(suite, model=edited)
    if not instances:
        print(f"{name}: skipped, since {arguments.data} does not have its instances", file=sys.stderr)
    done = {(run.suite, run.solver, run.instance) for run in read_runs(log)}
    contestants = []
    for contestant in [SPELTER, *(variants(arguments) or suite.rivals)]:
        if contestant.peer and contestant.peer not in runner.pythons:
            print(f"{name}: {contestant.name} skipped, for want of --{contestant.peer}", file=sys.stderr)
        else:
            contestants.append(contestant)
    # Contestants take turns on each instance, so that a drift in the machine's speed meets them alike.
    for (position, instance), contestant in product(enumerate(instances), contestants):
        is_left_out = contestant.peer and suite.slow_peers and position % arguments.peers_every
        if not is_left_out and (name, contestant.name, instance.stem) not in done:
            run = runner.run(name, suite, contestant, instance)
            append_run(run, log)
            print(f"{name}: {run.solver} on {run.instance}: {run.status}, {run.seconds:.3f} s", file=sys.stderr)


def main() -> int:
    arguments = parse_arguments()
    out, log = arguments.out, arguments.out / "runs.tsv"
    out.mkdir(parents=True, exist_ok=True)
    if arguments.again:
        kept = [run for run in read_runs(log) if run.suite not in arguments.suites or "Spelter" not in run.solver]
        log.unlink(missing_ok=True)
        for run in kept:
            append_run(run, log)
    pythons = {peer: python for peer, python in [("gcg", arguments.gcg), ("highs", arguments.highs)] if python}
    for name in arguments.suites:
        run_suite(name, arguments, Runner(arguments.spelter.absolute(), pythons, out, arguments.cpu_time), log)

    runs = sorted(read_runs(log), key=lambda run: (list(SUITES).index(run.suite), run.solver != SPELTER.name))
    main_runs = [run for run in runs if not run.solver.startswith(report.VARIANT)]
    timed = [run for run in main_runs if not run.suite.startswith(("start-up", "demand"))]
    (out / "solved.svg").write_text(report.plot(timed))
    tables = report.table(main_runs) + (f"\n{report.variants(runs)}" if runs != main_runs else "")
    (out / "table.md").write_text(tables)
    print(tables)
    faults = report.faults(runs, arguments.data / "bounds.tsv")
    for fault in faults:
        print(f"fault: {fault}", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
