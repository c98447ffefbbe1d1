"""The comparison's table, its plot of instances proved against time, and its check of the answers."""

from __future__ import annotations

import math
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean
from xml.sax.saxutils import escape

from runs import Run

COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7"]  # told apart by colour-blind readers too
WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 400, 260, 45, 385, 30, 215
SHORTEST = 1e-3
VARIANT = "Spelter with "  # begins the name of a run with a switch off, or with another master

Suites = dict[str, dict[str, list[Run]]]


def grouped(runs: list[Run]) -> Suites:
    suites: Suites = defaultdict(lambda: defaultdict(list))
    for run in runs:
        suites[run.suite][run.solver].append(run)
    return suites


def table(runs: list[Run]) -> str:
    lines = [
        "| Suite | Solver | Proved | Within 2 s | With a solution | Mean, s | Of Spelter's | Rewrite and solve, s "
        "| Peak, MB |",
        "|---|---|--:|--:|--:|--:|--:|--:|--:|",
    ]
    for suite, solvers in grouped(runs).items():
        ours = {run.instance: run.charged for run in solvers.get("Spelter", [])}
        for solver, own in solvers.items():
            ratios = [max(run.charged, 1e-6) / ours[run.instance] for run in own if run.instance in ours]
            inner = [run.inner_seconds for run in own if run.inner_seconds]
            cells = [
                suite,
                solver,
                f"{sum(run.proved for run in own)} of {len(own)}",
                str(sum(run.proved and run.seconds <= 2 for run in own)),
                str(sum(run.objective < math.inf for run in own)),
                f"{geometric_mean(max(run.charged, 1e-6) for run in own):.3g}",
                f"{geometric_mean(ratios):.3g}" if ratios else "",
                f"{geometric_mean(inner):.3g}" if inner else "",
                f"{max(run.megabytes for run in own):.0f}" if inner else "",
            ]
            lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines) + "\n"


def variants(runs: list[Run]) -> str:
    """Each variant's mean time over the default's, with the number of proofs that it lost or won."""
    suites = grouped(runs)

    def cell(solvers: dict[str, list[Run]], variant: str) -> str:
        usual = {run.instance: run for run in solvers["Spelter"]}
        pairs = [(run, usual[run.instance]) for run in solvers.get(variant, [])]
        if not pairs:
            return ""
        won = sum(run.proved - other.proved for run, other in pairs)
        return f"{geometric_mean(run.charged / other.charged for run, other in pairs):.1f}" + f" ({won:+})" * (won != 0)

    lines = [f"| | {' | '.join(suites)} |", "|---|" + "--:|" * len(suites)]
    for variant in dict.fromkeys(run.solver for run in runs if run.solver.startswith(VARIANT)):
        cells = [variant.removeprefix(VARIANT), *(cell(solvers, variant) for solvers in suites.values())]
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines) + "\n"


def faults(runs: list[Run], bounds: Path) -> list[str]:
    """Runs that failed, and solutions that lie below some proved bound, be it a run's or one from `bounds`."""
    lower: dict[str, list[tuple[float, str]]] = defaultdict(list)
    upper: dict[str, list[tuple[float, str]]] = defaultdict(list)
    for line in bounds.read_text().splitlines()[1:] if bounds.exists() else []:
        instance, low, high = line.split("\t")
        lower[instance].append((float(low), bounds.name))
        upper[instance].append((float(high), bounds.name))
    found = []
    for run in runs:
        lower[run.instance].append((run.objective if run.status == "optimal" else run.bound, run.solver))
        upper[run.instance].append((run.objective, run.solver))
        if run.status in ("failed", "infeasible", "unbounded"):
            found.append(f"{run.instance}: {run.solver} ended as {run.status}")
    for instance in lower:
        (bound, prover), (value, finder) = max(lower[instance]), min(upper[instance])
        if bound > value + 1e-4:
            found.append(f"{instance}: {prover} proves at least {bound:g}, but {finder} has {value:g}")
    return found


def panel(suite: str, solvers: dict[str, list[Run]]) -> list[str]:
    count = max(len(runs) for runs in solvers.values())
    limit = max(run.limit for runs in solvers.values() for run in runs)

    def x(seconds: float) -> float:
        return LEFT + (RIGHT - LEFT) * math.log(max(seconds, SHORTEST) / SHORTEST) / math.log(limit / SHORTEST)

    def y(proved: int) -> float:
        return BOTTOM - (BOTTOM - TOP) * proved / count

    shapes = [f'<text x="{LEFT}" y="18" font-weight="bold">{escape(suite)}: instances proved</text>']
    for tick in (10.0**power for power in range(-3, math.floor(math.log10(limit)) + 1)):
        shapes.append(f'<path d="M{x(tick):.1f} {TOP}V{BOTTOM}" stroke="#ddd"/>')
        shapes.append(f'<text x="{x(tick):.1f}" y="{BOTTOM + 16}" text-anchor="middle">{tick:g} s</text>')
    for level in (0, count // 2, count):
        shapes.append(f'<path d="M{LEFT} {y(level):.1f}H{RIGHT}" stroke="#ddd"/>')
        shapes.append(f'<text x="{LEFT - 6}" y="{y(level) + 4:.1f}" text-anchor="end">{level}</text>')
    legend = []
    for (solver, runs), colour in zip(solvers.items(), COLOURS):
        times = sorted(run.seconds for run in runs if run.proved)
        steps = "".join(f"H{x(seconds):.1f}V{y(rank):.1f}" for rank, seconds in enumerate(times, 1))
        shapes.append(f'<path d="M{LEFT} {BOTTOM}{steps}H{RIGHT}" fill="none" stroke="{colour}" stroke-width="2"/>')
        legend.append(f'<tspan fill="{colour}" dx="10">&#9632; {escape(solver)}</tspan>')
    return [*shapes, f'<text x="{LEFT - 10}" y="{BOTTOM + 34}">{"".join(legend)}</text>']


def plot(runs: list[Run]) -> str:
    """An SVG with a panel for each suite."""
    suites = grouped(runs)
    size = f'width="{2 * WIDTH}" height="{HEIGHT * ((len(suites) + 1) // 2)}"'
    lines = [f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12">']
    lines.append(f'<rect {size} fill="white"/>')
    for index, (suite, solvers) in enumerate(suites.items()):
        place = f"translate({index % 2 * WIDTH} {index // 2 * HEIGHT})"
        lines += [f'<g transform="{place}">', *panel(suite, solvers), "</g>"]
    return "\n".join([*lines, "</svg>", ""])
