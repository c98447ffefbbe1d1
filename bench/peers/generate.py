#!/usr/bin/env python3
"""Writes seeded instances as .dzn files, and on request as flat .lp and .dec files too.

    generate.py OUT [--flat] [--seeds 3] [FAMILY...]

The same family, size and seed always give the same file.
"""

from __future__ import annotations

import argparse
import math
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from random import Random

from problems import FORMULATIONS, Data, write_dec, write_dzn, write_lp

Generator = Callable[[Random], Data]


def cutting_stock(capacity: int, sizes: list[int]) -> Data:
    """Bin packing as data for the cutting-stock model: equal items make one demand."""
    demands = sorted(Counter(sizes).items(), reverse=True)
    return {
        "N": len(demands),
        "L": capacity,
        "i_length": [size for size, _ in demands],
        "i_demand": [count for _, count in demands],
    }


def uniform(items: int, capacity: int, random: Random) -> Data:
    """Sizes between 2/15 and 2/3 of the capacity."""
    return cutting_stock(capacity, [random.randint(capacity * 2 // 15, capacity * 2 // 3) for _ in range(items)])


def singly(kind: Callable[[int, int, Random], Data], items: int, capacity: int, random: Random) -> Data:
    """Each item has a demand of its own, even if it equals another."""
    merged = kind(items, capacity, random)
    sizes = [size for size, count in zip(merged["i_length"], merged["i_demand"]) for _ in range(count)]
    random.shuffle(sizes)
    return {"N": len(sizes), "L": capacity, "i_length": sizes, "i_demand": [1] * len(sizes)}


def ranged(low: int, high: int, items: int, capacity: int, random: Random) -> Data:
    """Sizes between `low` and `high` per cent of the capacity."""
    least, most = max(1, capacity * low // 100), capacity * high // 100
    return cutting_stock(capacity, [random.randint(least, most) for _ in range(items)])


def triplets(items: int, capacity: int, random: Random) -> Data:
    """Each bin of an optimal packing holds three items and is full, so the optimum is `items // 3`."""
    sizes = []
    for _ in range(items // 3):
        large = random.randint(capacity * 38 // 100, capacity * 49 // 100)
        small = random.randint(capacity // 4, (capacity - large) // 2)
        sizes += [large, small, capacity - large - small]
    return cutting_stock(capacity, sizes)


def assignment(agents: int, jobs: int, correlated: bool, random: Random) -> Data:
    """Capacities are 80% of an even share. Correlated costs fall as weights rise, which is harder."""
    low, high = (1, 100) if correlated else (5, 25)
    weight = [[random.randint(low, high) for _ in range(jobs)] for _ in range(agents)]
    cost = [111 - w + random.randint(-10, 10) if correlated else random.randint(10, 50) for row in weight for w in row]
    return {
        "agents": agents,
        "jobs": jobs,
        "capacity": [sum(row) * 8 // (10 * agents) for row in weight],
        "weights": [w for row in weight for w in row],
        "costs": cost,
    }


def p_median(points: int, medians: int, random: Random) -> Data:
    """Points in a square of side 100. The demand fills 85% of the medians' capacity."""
    demand = [random.randint(1, 20) for _ in range(points)]
    return {
        "points": points,
        "medians": medians,
        "capacity": max(20, math.ceil(sum(demand) / (0.85 * medians))),
        "demand": demand,
        "x": [random.randint(0, 100) for _ in range(points)],
        "y": [random.randint(0, 100) for _ in range(points)],
    }


def bin_packing_sizes(kind: Callable[[int, int, Random], Data], counts: list[int]) -> dict[str, Generator]:
    return {f"n{n}-c{c}": partial(kind, n, c) for n in counts for c in (100, 1_000, 10_000, 100_000)}


# For each family: the formulation that reads it, and a generator for each size.
FAMILIES: dict[str, tuple[str, dict[str, Generator]]] = {
    "uniform": ("cutstock", bin_packing_sizes(uniform, [100, 250, 500, 1000])),
    "triplets": ("cutstock", bin_packing_sizes(triplets, [120, 249, 501, 999])),
    "single-items": (
        "cutstock",
        {f"uniform-n{n}-c{c}": partial(singly, uniform, n, c) for n in (120, 250, 500, 1000) for c in (150, 1000)}
        | {f"triplets-n{n}-c1000": partial(singly, triplets, n, 1000) for n in (120, 249, 501, 999)},
    ),
    "size-ranges": (
        "cutstock",
        {
            f"{low}to{high}-n{n}-c{c}": partial(ranged, low, high, n, c)
            for low, high in [(0, 100), (1, 20), (1, 50), (10, 70), (15, 20), (20, 35), (20, 80)]
            for n, c in [(200, 100_000), (1000, 1000), (1000, 100_000)]
        },
    ),
    "threads": ("assignment", {f"{m}x{n}": partial(assignment, m, n, False) for m, n in [(8, 32), (12, 48)]}),
    "assignment": (
        "assignment",
        {f"plain-{m}x{n}": partial(assignment, m, n, False) for m, n in [(5, 50), (10, 60), (10, 100), (20, 100)]}
        | {f"correlated-{m}x{n}": partial(assignment, m, n, True) for m, n in [(5, 30), (10, 40)]},
    ),
    "p-median": (
        "p-median",
        {f"n{n}-p{p}": partial(p_median, n, p) for n, p in [(30, 5), (50, 5), (50, 12), (80, 20)]},
    ),
}


def generate(family: str, out: Path, seeds: int, flat: bool = False) -> Iterator[Path]:
    """Writes the family into `out/family`, and yields each .dzn file."""
    formulation, sizes = FAMILIES[family]
    (out / family).mkdir(parents=True, exist_ok=True)
    for size, generator in sizes.items():
        for seed in range(1, seeds + 1):
            path = out / family / f"{family}-{size}-s{seed}.dzn"
            data = generator(Random(path.stem))
            write_dzn(data, path)
            if flat:
                mip = FORMULATIONS[formulation](data)
                write_lp(mip, path.with_suffix(".lp"))
                write_dec(mip, path.with_suffix(".dec"))
            yield path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("out", type=Path)
    parser.add_argument("families", nargs="*", metavar="FAMILY", help=f"{', '.join(FAMILIES)}; all by default")
    parser.add_argument("--seeds", type=int, default=3, help="instances of each size")
    parser.add_argument("--flat", action="store_true", help="also write the compact MIP and its decomposition")
    arguments = parser.parse_intermixed_args()
    for family in arguments.families or FAMILIES:
        if family not in FAMILIES:
            parser.error(f"unknown family {family!r}; choose from {', '.join(FAMILIES)}")
        count = len(list(generate(family, arguments.out, arguments.seeds, arguments.flat)))
        print(f"{arguments.out / family}: {count} instances")


if __name__ == "__main__":
    main()
