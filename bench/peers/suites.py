"""What the comparison runs: suites of instances, each with its model, time limit and contestants."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from generate import generate
from problems import read_dzn, write_dzn

ROOT = Path(__file__).resolve().parents[2]
CUTSTOCK = ROOT / "bench/models/cutstock.mzn"
LEVELS = ROOT / "bench/models/level-packing.zinc"
ASSIGNMENT = ROOT / "examples/generalised-assignment.mzn"

# From the folder of public instances and a folder to write in, to the data files.
Instances = Callable[[Path, Path], list[Path]]


@dataclass(frozen=True)
class Contestant:
    """Spelter with some options if `peer` is empty, or else a peer on one of the formulations of problems.py."""

    name: str
    options: tuple[str, ...] = ()
    peer: str = ""
    formulation: str = ""


@dataclass(frozen=True)
class Suite:
    model: Path
    instances: Instances
    limit: float
    rivals: tuple[Contestant, ...] = ()
    slow_peers: bool = True  # whether --peers-every applies
    edit: tuple[str, str] | None = None  # a text in the model, and what to put in its place


SPELTER = Contestant("Spelter")
GCG_ON_EXPORT = Contestant("GCG", peer="gcg", formulation="exported")


def public(folder: str, *stems: str) -> Instances:
    return lambda data, _: sorted(path for stem in stems or ["*"] for path in data.glob(f"{folder}/{stem}.dzn"))


def generated(family: str, seeds: int = 3) -> Instances:
    return lambda _, out: list(generate(family, out, seeds))


def hundredfold(data: Path, out: Path) -> list[Path]:
    """The first instance of each type of cutting stock, with 100 times the demand."""
    (out / "hundredfold").mkdir(parents=True, exist_ok=True)
    scaled = []
    for path in public("cutstock", "*_TEST1")(data, out):
        instance = read_dzn(path)
        instance["i_demand"] = [100 * demand for demand in instance["i_demand"]]
        scaled.append(out / "hundredfold" / f"{path.stem}x100.dzn")
        write_dzn(instance, scaled[-1])
    return scaled


def tiny(_: Path, out: Path) -> list[Path]:
    """Twenty copies of an instance that takes no time to solve."""
    (out / "tiny").mkdir(parents=True, exist_ok=True)
    paths = [out / "tiny" / f"tiny-{copy}.dzn" for copy in range(20)]
    for path in paths:
        write_dzn({"N": 2, "L": 10, "i_length": [3, 4], "i_demand": [2, 2]}, path)
    return paths


SUITES = {
    "start-up": Suite(CUTSTOCK, tiny, 20),
    "trucking": Suite(
        ROOT / "bench/models/trucking.mzn",
        public("trucking"),
        20,
        (Contestant("GCG", (), "gcg", "trucking"), Contestant("HiGHS", (), "highs", "trucking")),
        slow_peers=False,
    ),
    "cutstock": Suite(CUTSTOCK, public("cutstock"), 20, (Contestant("GCG", (), "gcg", "cutstock"),)),
    "demand-x1": Suite(CUTSTOCK, public("cutstock", "*_TEST1"), 20),
    "demand-x100": Suite(CUTSTOCK, hundredfold, 20),
    "uniform": Suite(CUTSTOCK, generated("uniform"), 5),
    "triplets": Suite(CUTSTOCK, generated("triplets"), 5),
    "single-items": Suite(CUTSTOCK, generated("single-items", seeds=2), 5),
    "size-ranges": Suite(CUTSTOCK, generated("size-ranges", seeds=1), 5),
    "assignment": Suite(ASSIGNMENT, generated("assignment"), 20, (GCG_ON_EXPORT,)),
    "p-median": Suite(ROOT / "examples/p-median.mzn", generated("p-median"), 20, (GCG_ON_EXPORT,)),
    "threads": Suite(
        ASSIGNMENT,
        generated("threads"),
        20,
        (Contestant("Spelter, 2 threads", ("--threads", "2")),),
        edit=('"knapsack"', '"highs"'),
    ),
    "level-packing-30": Suite(
        LEVELS,
        public("level-packing", "*_20_1", "*_60_1", "*_100_1"),
        20,
        (Contestant("HiGHS, symmetry-free model", (), "highs", "level-packing-expert"),),
    ),
    "level-packing": Suite(LEVELS, public("level-packing"), 30),
}
