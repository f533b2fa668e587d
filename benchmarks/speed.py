"""CPU time against a release, run in turn with it: `python benchmarks/speed.py [PART ...] [--seeds N]`.

The release is unpacked from git's history, and both versions use this Python's libraries. A first run is the first
solve of its process. A later run is the next solve there, with another seed. Failed restarts count; imports do not.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from math import nan
from pathlib import Path
from statistics import geometric_mean, mean
from typing import Any, NamedTuple

import cases
import yaml
from run import count, table

RELEASE = "9e0622b"
TOP = Path(__file__).resolve().parents[1]
GRASPS = ("lift_cube", "stack_two_cubes", "swap_two_blocks", "can_between_bins", "box_onto_shelf")
GOALS = ("occupied", "swap", "blocked", "tower6")
PASSIVE = ("bouncing_ball", "tumbling_box")

Run = dict[str, Any]
Solver = Callable[..., list[Run]]
Side = tuple[Solver, cases.Document]


class Target(NamedTuple):
    """`first` and `later` are to be at least `bound`, or with `at_most` no more."""

    work: str
    measure: str
    bound: float
    first: float
    later: float | None = None
    at_most: bool = False

    def row(self) -> list[object]:
        met = self.first <= self.bound if self.at_most else self.first >= self.bound
        wanted = f"{'≤' if self.at_most else '≥'} {self.bound:g}"
        return [self.work, self.measure, wanted, self.first, self.later or "", "Yes" if met else "No"]


@contextmanager
def solver_in(root: Path, folder: Path) -> Iterator[Solver]:
    """(document, seeds, options) → the runs of one fresh process that has the package at `root`."""
    own = {"PYTHONPATH": str(root), "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    command, pipe = [sys.executable, str(TOP / "benchmarks/timed.py")], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, cwd=folder, env=os.environ | own) as server:

        def solve(document: cases.Document, seeds: Sequence[int], **options: str) -> list[Run]:
            (folder / "task.yaml").write_text(yaml.safe_dump(document, sort_keys=False, default_flow_style=None))
            jobs = [{"task": "task.yaml", "seed": seed, **options} for seed in seeds]
            print(json.dumps(jobs), file=server.stdin, flush=True)
            return json.loads(server.stdout.readline() or sys.exit(f"the solver in {root} has ended"))

        yield solve


def unpacked(commit: str, folder: Path) -> Path:
    archive = subprocess.run(["git", "-C", TOP, "archive", commit], capture_output=True)
    if archive.returncode:
        sys.exit(f"commit {commit} is not in this checkout's history: {archive.stderr.decode().strip()}")
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    return folder


def cpu(runs: Sequence[Run]) -> float:
    """The mean, so that a seed with many restarts counts."""
    return mean(run["cpu"] for run in runs)


def valid(runs: Sequence[Run]) -> str:
    return count([run["feasible"] for run in runs])


def cost(runs: Sequence[Run]) -> float:
    """The geometric mean over the valid plans, each by its own version's objective."""
    costs = [run["cost"] for run in runs if run["feasible"]]
    return geometric_mean(costs) if costs else nan


class Benchmark:
    """Each part prints its own table, and gives its rows of the table of targets."""

    def __init__(self, release: Solver, now: Solver, seeds: int) -> None:
        self.release, self.now, self.seeds = release, now, range(seeds)

    def _in_turn(self, *sides: Side) -> list[tuple[tuple[Run, ...], ...]]:
        """For each side, its first runs and its later ones."""
        runs = [[solve(task, [seed, seed + len(self.seeds)]) for solve, task in sides] for seed in self.seeds]
        return [tuple(zip(*own, strict=True)) for own in zip(*runs, strict=True)]

    def _compared(
        self, names: tuple[str, str], groups: Sequence[tuple[Side, dict[str, Side]]]
    ) -> dict[str, list[float]]:
        """For each named side, the time of its group's first side over its own, in first runs and in later ones."""
        ratios: dict[str, list[float]] = {}

        def rows(first: Side, others: dict[str, Side]) -> Iterator[list[object]]:
            one, *rest = self._in_turn(first, *others.values())
            for name, other in zip(others, rest, strict=True):
                ratios[name] = [cpu(a) / cpu(b) for a, b in zip(one, other, strict=True)]
                both = one[0] + one[1], other[0] + other[1]
                times = (cell for a, b in zip(one, other, strict=True) for cell in (cpu(a), cpu(b), cpu(a) / cpu(b)))
                costs = ", ".join(f"{cost(runs):.3g}" for runs in both)
                yield [name, *times, ", ".join(map(valid, both)), costs, f"{cost(both[1]) / cost(both[0]) - 1:+.0%}"]

        times = [
            cell for run in ("First run", "Later") for cell in (f"{run}: {names[0]}, s", f"{names[1]}, s", "Ratio")
        ]
        table(["Task", *times, "Valid", "Cost", "Change"], (row for group in groups for row in rows(*group)))
        return ratios

    def _against_the_release(self, tasks: dict[str, cases.Document]) -> dict[str, list[float]]:
        groups = [((self.release, task), {name: (self.now, task)}) for name, task in tasks.items()]
        return self._compared(("release", "now"), groups)

    def scenes(self) -> Iterator[Target]:
        """The scenes that the authors' solver has, at its step counts."""
        ratios = self._against_the_release({name: cases.like_the_authors(name) for name in cases.AUTHORS_SECONDS})
        yield Target("The authors' ten scenes", "Speed-up, geometric mean", 2, *_geometric(ratios))
        yield from (Target(f"`{name}`", "Speed-up", 3, *ratios[name]) for name in PASSIVE)

    def tower(self) -> Iterator[Target]:
        """A long task with the paper's physics and gripper, which are all that the release has."""
        ratios = self._against_the_release({"tower_of_six": cases.as_in_the_paper(cases.task("tower_of_six"))})
        yield Target("`tower_of_six`", "Speed-up", 5, *ratios["tower_of_six"])

    def length(self) -> Iterator[Target]:
        """Many moves in a row, under real physics. First runs only."""
        tasks = {
            "4 moves": cases.moves(4),
            "40 moves": cases.moves(40),
            "clear_ten_items": cases.task("clear_ten_items"),
        }
        runs = zip(*([self.now(task, [seed])[0] for task in tasks.values()] for seed in self.seeds), strict=True)
        rows = [(valid(own), cpu(own), max(run["megabytes"] for run in own)) for own in runs]
        table(
            ["Task", "Valid", "CPU s", "MB"],
            ([name, *row[:2], round(row[2])] for name, row in zip(tasks, rows, strict=True)),
        )
        for column, measure in ((1, "Time"), (2, "Memory")):
            yield Target("40 moves", f"{measure} over that of 4", 12, rows[1][column] / rows[0][column], at_most=True)
        yield Target("`clear_ten_items`", "Seconds", 15, rows[2][1], at_most=True)

    def goals(self) -> Iterator[Target]:
        """The search from a goal, against the release with the skeleton that the search found on seed 0."""
        groups = []
        for name in GOALS:
            goal = cases.task(name)
            given = cases.with_skeleton(goal, self.now(goal, [0])[0]["skeleton"])
            groups.append(
                ((self.release, given), {name: (self.now, goal), f"{name}, skeleton given": (self.now, given)})
            )
        ratios = self._compared(("release", "now"), groups)
        yield from (Target(f"The goal `{name}`", "Speed-up", 1, *ratios[name]) for name in GOALS)

    def physics(self) -> Iterator[Target]:
        """Real physics against the paper's, both with the Franka Hand."""
        tasks = {name: cases.task(name) for name in GRASPS}
        groups = [((self.now, task), {name: (self.now, task | {"physics": "paper"})}) for name, task in tasks.items()]
        ratios = self._compared(("real", "paper"), groups)
        worst = map(max, zip(*ratios.values(), strict=True))
        yield Target("`physics: real`", "Time over the paper's, geometric mean", 2, *_geometric(ratios), at_most=True)
        yield Target("`physics: real`", "The same, worst task", 2, *worst, at_most=True)

    def warm(self) -> Iterator[Target]:
        """From a plan's file, after the target has moved 2 cm."""
        shares: dict[str, list[float]] = {}

        def row(name: str) -> list[object]:
            task, cold, warm = cases.document(name), [], []
            for seed in self.seeds:
                cold += self.now(task, [seed], save="plan.json")
                warm += self.now(cases.with_moved_target(task, seed), [seed, seed], warm_start="plan.json")
            shares[name] = [cpu(warm[later::2]) / cpu(cold) for later in (0, 1)]
            return [name, valid(warm), cpu(cold), *shares[name]]

        table(["Scene", "Valid", "Cold, s", "Share of that: first run", "Later"], map(row, cases.WITH_A_ROBOT))
        yield Target("`--warm-start` from a file", "Share of a cold solve", 0.2, *_geometric(shares), at_most=True)


def _geometric(ratios: dict[str, list[float]]) -> Iterator[float]:
    return map(geometric_mean, zip(*ratios.values(), strict=True))


PARTS = ("scenes", "tower", "length", "goals", "physics", "warm")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--against", default=RELEASE, metavar="COMMIT", help=f"default: {RELEASE}")
    arguments, targets = parser.parse_args(), list[Target]()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    if arguments.seeds < 1:
        parser.error("--seeds must be 1 or more")
    with ExitStack() as stack:
        release, work = (Path(stack.enter_context(tempfile.TemporaryDirectory())) for _ in range(2))
        solvers = [stack.enter_context(solver_in(root, work)) for root in (unpacked(arguments.against, release), TOP)]
        for name in arguments.parts or PARTS:
            part = getattr(Benchmark(*solvers, arguments.seeds), name)
            print(f"## {part.__doc__}\n", flush=True)
            targets += part()
    print("## The targets\n")
    table(["Work", "Measure", "Target", "First run", "Later runs", "Met"], map(Target.row, targets))


if __name__ == "__main__":
    main()
