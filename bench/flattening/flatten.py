"""Times the way from a model to linear FlatZinc, beside MiniZinc's, and as a model grows tenfold."""

import argparse
import os
import resource
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

GROWING_MODELS = Path(__file__).parent / "models"
SMALL, LARGE = 2_000, 20_000


@dataclass
class Cost:
    """The processor time and the peak memory of one run."""

    seconds: float
    megabytes: float


def measure(command: list[str], limit: int) -> Cost | None:
    """Runs a command. Gives nothing if it fails, or needs more than `limit` seconds."""
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    resource.prlimit(process.pid, resource.RLIMIT_CPU, (limit, limit))
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    return None if process.returncode else Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


@dataclass
class Flatteners:
    """The two commands. Each writes its FlatZinc to `output`."""

    executable: str
    output: str
    limit: int

    def spelter(self, inputs: list[str]) -> Cost | None:
        options = ["--solver", "mip", "--format", "fzn", "-o", self.output]
        return measure([self.executable, "rewrite", *options, *inputs], self.limit)

    def minizinc(self, inputs: list[str]) -> Cost | None:
        options = ["--solver", "org.minizinc.mzn-fzn", "-G", "linear", "--no-output-ozn", "--fzn", self.output]
        return measure(["minizinc", "-c", *options, *inputs], self.limit)


def smallest(files: list[Path]) -> Path:
    return min(files, key=lambda file: (file.stat().st_size, str(file)))


def smallest_instance(problem: Path) -> list[str]:
    """The first model that MiniZinc accepts with the smallest data file or, with no data, the smallest model."""
    models, data = sorted(problem.glob("*.mzn"), key=str), list(problem.rglob("*.dzn"))
    if not data:
        return [str(smallest(models))]
    instances = [[str(model), str(smallest(data))] for model in models]
    check = ["minizinc", "-G", "std", "--solver", "gecode", "--instance-check-only"]
    return next((instance for instance in instances[:-1] if measure(check + instance, 60)), instances[-1])


def cells(cost: Cost | None) -> str:
    return f"{cost.seconds:.3f} s | {cost.megabytes:.0f} MB" if cost else "none | none"


def compare(folder: Path, flatteners: Flatteners) -> None:
    print("| Problem | Spelter | | MiniZinc | |\n|---|---|---|---|---|")
    results = []
    for problem in sorted({model.parent for model in folder.glob("*/*.mzn")}):
        instance = smallest_instance(problem)
        ours, theirs = flatteners.spelter(instance), flatteners.minizinc(instance)
        print(f"| {problem.name} | {cells(ours)} | {cells(theirs)} |", flush=True)
        results.append((ours, theirs))
    finished = [sum(result[side] is not None for result in results) for side in (0, 1)]
    print(f"\nOf {len(results)} problems, Spelter flattens {finished[0]} and MiniZinc {finished[1]}.")
    both = [(ours, theirs) for ours, theirs in results if ours and theirs]
    times = [ours.seconds / theirs.seconds for ours, theirs in both]
    memories = [ours.megabytes / theirs.megabytes for ours, theirs in both]
    for name, ratios in [("Time", times), ("Memory", memories)] if both else []:
        mean, above = geometric_mean(ratios), sum(ratio > 1 for ratio in ratios)
        print(f"{name}, Spelter's over MiniZinc's: geometric mean {mean:.3f}, above 1 on {above} of {len(both)}.")


def grow(flatteners: Flatteners) -> None:
    print(f"| Model | n = {SMALL:,} | n = {LARGE:,} | Ratio |\n|---|---|---|---|")
    for model in sorted(GROWING_MODELS.glob("*.mzn")):
        runs = [[flatteners.spelter([str(model), "-D", f"n = {n}"]) for _ in range(3)] for n in (SMALL, LARGE)]
        small, large = (min((run.seconds for run in size if run), default=float("nan")) for size in runs)
        print(f"| {model.stem} | {small:.3f} s | {large:.3f} s | {large / small:.1f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", type=Path, nargs="?", help="a folder with one folder for each problem")
    parser.add_argument("--spelter", default="target/release/spelter", help="the executable (default: %(default)s)")
    parser.add_argument("--limit", type=int, default=20, help="seconds for one run (default: %(default)s)")
    arguments = parser.parse_args()
    if arguments.problems and not any(arguments.problems.glob("*/*.mzn")):
        parser.error(f"no folder in {arguments.problems} holds a .mzn file")
    with tempfile.TemporaryDirectory() as scratch:
        flatteners = Flatteners(arguments.spelter, f"{scratch}/model.fzn", arguments.limit)
        try:
            grow(flatteners)
            if arguments.problems:
                print()
                compare(arguments.problems, flatteners)
        except FileNotFoundError as error:
            parser.error(f"cannot run {error.filename}")


if __name__ == "__main__":
    main()
