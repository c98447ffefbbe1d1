"""The benchmark families, independent of the product: data, compact MIPs, and their files."""

from __future__ import annotations

import ast
import math
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

Data = dict[str, Any]
Terms = dict[int, float]
INF = float("inf")


def read_dzn(path: Path) -> Data:
    """Reads the integers and flat integer arrays that the benchmark files hold."""
    text = re.sub(r"%.*", "", Path(path).read_text())
    pairs = (item.split("=", 1) for item in text.split(";") if "=" in item)
    return {name.strip(): ast.literal_eval(" ".join(value.split())) for name, value in pairs}


def write_dzn(data: Data, path: Path) -> None:
    path.write_text("".join(f"{name} = {value};\n" for name, value in data.items()))


@dataclass
class Mip:
    """Minimise `cost . x` over integers `0 <= x <= upper`. A row's block is None in the master."""

    cost: list[float] = field(default_factory=list)
    upper: list[float] = field(default_factory=list)
    rows: list[tuple[Terms, float, float, int | None]] = field(default_factory=list)

    def var(self, upper: float = 1, cost: float = 0) -> int:
        self.cost.append(cost)
        self.upper.append(upper)
        return len(self.cost) - 1

    def row(self, terms: Terms, low: float = -INF, high: float = INF, block: int | None = None) -> None:
        self.rows.append((terms, low, high, block))


def write_lp(mip: Mip, path: Path) -> None:
    """Variables are x0, x1, ... and rows r0, r1, ..., so that no name gives the structure away."""

    def total(terms: Terms) -> str:
        return "\n".join(f" {a:+.17g} x{j}" for j, a in terms.items())

    lines = ["Minimize", " obj:", total({j: cost for j, cost in enumerate(mip.cost) if cost}), "Subject To"]
    for number, (terms, low, high, _) in enumerate(mip.rows):
        side = f"= {low}" if low == high else f">= {low}" if high == INF else f"<= {high}"
        lines += [f" r{number}:", f"{total(terms)} {side}"]
    lines += ["Bounds", *(f" 0 <= x{j} <= {upper}" for j, upper in enumerate(mip.upper))]
    lines += ["General", *(f" x{j}" for j in range(len(mip.upper))), "End", ""]
    path.write_text("\n".join(lines))


def write_dec(mip: Mip, path: Path) -> None:
    blocks: dict[int | None, list[str]] = {}
    for number, (*_, block) in enumerate(mip.rows):
        blocks.setdefault(block, []).append(f"r{number}")
    master = blocks.pop(None, [])
    lines = ["PRESOLVED", "0", "NBLOCKS", str(len(blocks))]
    for number, rows in enumerate(blocks.values(), 1):
        lines += [f"BLOCK {number}", *rows]
    path.write_text("\n".join([*lines, "MASTERCONSS", *master, ""]))


def rest_windows(d: Data) -> list[tuple[int, int]]:
    """(truck, k): the truck runs at most once in any k periods in a row."""
    if "Limit" in d:
        return [(truck, k) for truck, k in enumerate(d["Limit"]) if k > 1]
    return [(d["Truck1"] - 1, 3), (d["Truck2"] - 1, 2)]


def trucking(d: Data) -> Mip:
    m, periods = Mip(), range(len(d["Demand"]))
    x = [[m.var(cost=cost) for _ in periods] for cost in d["Cost"]]
    for p in periods:
        m.row({x[t][p]: load for t, load in enumerate(d["Loads"])}, low=d["Demand"][p], block=p)
    for truck, k in rest_windows(d):
        for start in range(len(periods) - k + 1):
            m.row({x[truck][p]: 1 for p in range(start, start + k)}, high=1)
    return m


def cutstock(d: Data) -> Mip:
    m, lengths, demands = Mip(), d["i_length"], d["i_demand"]
    rolls = sum(demand // (d["L"] // length) + 1 for length, demand in zip(lengths, demands))
    cuts = []
    for k in range(rolls):
        used = m.var(cost=1)
        cuts.append([m.var(upper=min(demand, d["L"] // length)) for length, demand in zip(lengths, demands)])
        m.row({**dict(zip(cuts[k], lengths)), used: -d["L"]}, high=0, block=k)
    for i, demand in enumerate(demands):
        m.row({roll[i]: 1 for roll in cuts}, low=demand)
    return m


def first_fit_bins(d: Data) -> int:
    """Bins that first-fit levels, first-fit stacked, need: an upper bound."""
    levels: list[list[int]] = []
    for width, height in zip(d["ItemWidth"], d["ItemHeight"]):
        level = next((level for level in levels if level[0] + width <= d["W"]), None)
        if level is None:
            levels.append([width, height])
        else:
            level[0] += width
    bins: list[int] = []
    for _, height in levels:
        k = next((k for k, used in enumerate(bins) if used + height <= d["H"]), None)
        if k is None:
            bins.append(height)
        else:
            bins[k] += height
    return len(bins)


def level_packing(d: Data) -> Mip:
    """One block a bin, as in the paper, with only as many bins as first fit needs."""
    m, n, holds = Mip(), d["N"], []
    for k in range(first_fit_bins(d)):
        used, item = m.var(cost=1), [m.var() for _ in range(n)]
        x = {(i, j): m.var() for i in range(n) for j in range(i, n)}
        for i in range(n):
            widths = {x[i, j]: d["ItemWidth"][j] for j in range(i, n)}
            widths[x[i, i]] -= d["W"]
            m.row(widths, high=0, block=k)
            m.row({**{x[h, i]: 1 for h in range(i + 1)}, item[i]: -1}, low=0, high=0, block=k)
        m.row({**{x[i, i]: d["ItemHeight"][i] for i in range(n)}, used: -d["H"]}, high=0, block=k)
        holds.append(item)
    for j in range(n):
        m.row({item[j]: 1 for item in holds}, low=1)
    return m


def level_packing_by_leaders(d: Data) -> Mip:
    """Lodi, Martello and Vigo's symmetry-free model: what an expert gives a plain MIP solver."""
    m, n = Mip(), d["N"]
    widths, heights = d["ItemWidth"], d["ItemHeight"]
    x = {(i, j): m.var() for i in range(n) for j in range(i, n) if i == j or widths[i] + widths[j] <= d["W"]}
    z = {(k, i): m.var(cost=k == i) for k in range(n) for i in range(k, n)
         if k == i or heights[k] + heights[i] <= d["H"]}
    for j in range(n):
        m.row({x[i, j]: 1 for i in range(j + 1) if (i, j) in x}, low=1, high=1)
        m.row({**{z[k, j]: 1 for k in range(j + 1) if (k, j) in z}, x[j, j]: -1}, low=0, high=0)
        m.row({**{x[j, i]: widths[i] for i in range(j, n) if (j, i) in x}, x[j, j]: widths[j] - d["W"]}, high=0)
        m.row({**{z[j, i]: heights[i] for i in range(j, n) if (j, i) in z}, z[j, j]: heights[j] - d["H"]}, high=0)
    return m


def assignment(d: Data) -> Mip:
    m, jobs = Mip(), d["jobs"]
    x = [[m.var(cost=d["costs"][a * jobs + j]) for j in range(jobs)] for a in range(d["agents"])]
    for a, capacity in enumerate(d["capacity"]):
        m.row({x[a][j]: d["weights"][a * jobs + j] for j in range(jobs)}, high=capacity, block=a)
    for j in range(jobs):
        m.row({agent[j]: 1 for agent in x}, low=1, high=1)
    return m


def p_median(d: Data) -> Mip:
    m, points = Mip(), list(zip(d["x"], d["y"]))
    is_open = [m.var() for _ in points]
    x = [[m.var(cost=math.floor(math.dist(site, point))) for point in points] for site in points]
    for site, serves in enumerate(x):
        m.row({**dict(zip(serves, d["demand"])), is_open[site]: -d["capacity"]}, high=0, block=site)
    for point in range(len(points)):
        m.row({serves[point]: 1 for serves in x}, low=1, high=1)
    m.row(dict.fromkeys(is_open, 1), low=d["medians"], high=d["medians"])
    return m


FORMULATIONS = {
    "assignment": assignment,
    "p-median": p_median,
    "trucking": trucking,
    "cutstock": cutstock,
    "level-packing": level_packing,
    "level-packing-expert": level_packing_by_leaders,
}
