"""Success rates, times and memory, as Markdown tables: `python benchmarks/run.py [PART ...] [--seeds N]`.

Each solve has one thread and a process of its own with nothing cached. Failed restarts count; imports do not.
"""

import os

os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")

import argparse
import importlib.util
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from pathlib import Path
from statistics import geometric_mean, median

import cases
from measure import SECTIONS, Run, Tried, in_fresh_process, planned_and_simulated, polished, searched, solved
from variants import variant

from lgp_nlp.files import shipped

SCALED = ("stable_grasp", "push_with_stick", "lift_by_ring")
TASKS = sorted(Path(__file__).with_name("tasks").glob("*/*.yaml"))  # a folder for each kind
GOALS = [path for path in TASKS if path.parent.name == "goals"]  # these have no skeleton
TIME_LIMIT, TRIALS = 60.0, 3  # for each of those: seconds to plan, and runs in the simulator
GOAL_LIMIT = 30.0  # seconds


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(f'{cell:.2f}' if isinstance(cell, float) else str(cell) for cell in row)} |", flush=True)
    print()


def over_seeds(document: cases.Document, seeds: range) -> list[Run]:
    return [solved([document], seed)[0] for seed in seeds]


def count(verdicts: list[bool]) -> str:
    return f"{sum(verdicts)}/{len(verdicts)}"


def successes(runs: list[Run]) -> str:
    return count([run.feasible for run in runs])


def cpu(runs: list[Run]) -> float:
    return median(run.cpu for run in runs)


def memory(runs: list[Run]) -> int:
    return round(max(run.megabytes for run in runs))


def scenes(names: list[str], seeds: range) -> None:
    """Every scene as shipped."""

    def row(name: str) -> list[object]:
        runs = over_seeds(cases.document(name), seeds)
        total, walls = sum(run.cpu for run in runs), [run.wall for run in runs]
        split = [round(100 * sum(run.split.get(section, 0) for run in runs) / total) for section in SECTIONS]
        times = cpu(runs), max(run.cpu for run in runs), median(walls), max(walls)
        iterations, worst = round(median(run.iterations for run in runs)), max(run.worst for run in runs)
        return [name, successes(runs), *times, memory(runs), iterations, worst, *split]

    columns = "Scene", "Valid", "CPU s", "worst", "Wall s", "worst", "MB", "Iterations", "Worst error / tolerance"
    table([*columns, *(f"{section} %" for section in SECTIONS)], map(row, names))


def tasks(names: list[str], seeds: range) -> None:
    """Everyday tasks under real physics with a Franka Hand, in open and closed loop."""

    def row(name: str, tried: list[Tried]) -> list[object]:
        runs, replans = [each.run for each in tried], [replan for each in tried for replan in each.replans]
        works = count([each.works for each in tried]), count([each.works_closed for each in tried])
        shares = [share for valid, share in replans if valid]
        replanned = count([valid for valid, _ in replans]), *((median(shares), max(shares)) if shares else ("", ""))
        return [name, successes(runs), *works, cpu(runs), max(run.cpu for run in runs), memory(runs), *replanned]

    def rows(paths: Iterable[Path]) -> Iterator[list[object]]:
        every: list[Tried] = []
        for path in paths:
            tried = [in_fresh_process(planned_and_simulated, path, seed, TIME_LIMIT, TRIALS) for seed in seeds]
            every += tried
            yield row(path.stem, tried)
        yield row("All, failures included", every)

    columns = (
        "Feasible",
        "Works, open loop",
        "closed",
        "CPU s",
        "worst",
        "MB",
        "Replans valid",
        "Share of cold",
        "worst",
    )
    chosen = (path for path in TASKS if {path.stem, path.parent.name} & {*names} and path not in GOALS)
    for kind, paths in groupby(chosen, lambda path: path.parent.name):
        table([kind.capitalize(), *columns], rows(paths))


def goals(names: list[str], seeds: range) -> None:
    """From a goal alone: as written, among fifty more loose objects, and under real physics with a Franka Hand."""

    def row(path: Path) -> list[object]:
        document = cases.document(str(path))
        paper, crowded = (
            [in_fresh_process(searched, each, seed, GOAL_LIMIT, 0).run for seed in seeds]
            for each in (document, cases.with_bystanders(document, 50))
        )
        tried = [in_fresh_process(searched, cases.made_real(document), seed, GOAL_LIMIT, TRIALS) for seed in seeds]
        real, works = [each.run for each in tried], count([each.works for each in tried])
        own = successes(paper), cpu(paper), max(run.cpu for run in paper), f"{cpu(crowded) / cpu(paper):.1f}×"
        return [path.stem, *own, successes(real), works, cpu(real), max(run.cpu for run in real), memory(paper + real)]

    header = "Goal", "Feasible", "CPU s", "worst", "50 bystanders", "Real: feasible", "works", "CPU s", "worst", "MB"
    table(header, map(row, (path for path in GOALS if {path.stem, "goals"} & {*names})))


def polish(names: list[str], seeds: range) -> None:
    """The cost before and after `--polish`."""
    ratios: list[float] = []

    def row(name: str) -> list[object]:
        runs = [in_fresh_process(polished, name, seed) for seed in seeds]
        own = [run["cost_before"] / run["cost_after"] for run in runs]
        ratios.extend(own)
        costs = (f"{median(run[key] for run in runs):.3g}" for key in ("cost_before", "cost_after"))
        converged = f"{sum(run['converged'] for run in runs)}/{len(runs)}"
        return [name, *costs, median(own), max(own), converged, median(run["cpu"] for run in runs)]

    table(["Scene", "Cost before", "after", "Ratio", "worst", "Converged", "CPU s with polish"], map(row, names))
    if ratios:
        print(f"Median ratio over all scenes and seeds: {median(ratios):.2f}\n")


def variants(names: list[str], seeds: range) -> None:
    """Every scene turned and shifted, with other goals, sizes and masses."""

    def row(name: str) -> list[object]:
        runs = [solved([in_fresh_process(variant, cases.document(name), seed)], seed)[0] for seed in seeds]
        return [name, successes(runs), cpu(runs), max(run.cpu for run in runs)]

    table(["Variants of", "Valid", "CPU s", "worst"], map(row, names))


def authors(names: list[str], seeds: range) -> None:
    """Against the recorded times of the authors' solver, and against KOMO where it is installed."""
    ratios, rows = dict[str, float](), []
    for name in (name for name in cases.AUTHORS_SECONDS if name in names):
        document, theirs = cases.like_the_authors(name), cases.AUTHORS_SECONDS[name]
        runs = over_seeds(document, seeds)
        ratios[name] = theirs / cpu(runs)
        steps = sum(phase["steps"] for phase in document["skeleton"])
        rows.append([name, steps, successes(runs), cpu(runs), theirs, f"{ratios[name]:.1f}×"])
    for words, among in (("with a robot", cases.WITH_A_ROBOT), ("of all", cases.AUTHORS_SECONDS)):
        if own := [ratio for name, ratio in ratios.items() if name in among]:
            rows.append([f"Geometric mean {words}", "", "", "", "", f"{geometric_mean(own):.1f}×"])
    if rows:
        table(["Scene", "Steps", "Valid", "Our CPU s", "Authors' CPU s", "Speed-up"], rows)
    print(_komo(seeds), end="\n\n")


def _komo(seeds: range) -> str:
    if not importlib.util.find_spec("robotic"):
        return "KOMO was not timed: `robotic` is not installed."
    with tempfile.TemporaryDirectory() as folder:  # KOMO writes logs where it runs
        command = [sys.executable, str(Path(__file__).resolve().with_name("komo.py"))]
        done = [subprocess.run([*command, str(seed)], capture_output=True, text=True, cwd=folder) for seed in seeds]
    if failed := next((run for run in done if run.returncode), None):
        return f"KOMO was not timed: {(failed.stderr.strip().splitlines() or ['it crashed'])[-1]}"
    seconds = median(float(run.stdout.split()[-1]) for run in done)
    return f"KOMO's stable grasp, 80 steps, in its solver alone: {seconds:.2f} s of CPU."


def scaling(names: list[str], seeds: range) -> None:
    """Ten times the steps, and fifty obstacles away from the path."""

    def row(name: str) -> list[object]:
        documents = cases.document(name), cases.with_more_steps(name, 10), cases.with_obstacles(name, 50)
        plain, long, cluttered = (over_seeds(document, seeds) for document in documents)
        ratios = cpu(long) / cpu(plain), memory(long) / memory(plain), cpu(cluttered) / cpu(plain)
        return [name, successes(long + cluttered), *(f"{ratio:.2f}×" for ratio in ratios)]

    header = "Scene", "Valid", "Time, 10× steps", "Memory, 10× steps", "Time, 50 obstacles"
    table(header, map(row, (name for name in SCALED if name in names)))


def warm(names: list[str], seeds: range) -> None:
    """Solving again after the target has moved 2 cm."""

    def row(name: str) -> list[object]:
        cold, in_memory, from_file = [], [], []
        for seed in seeds:
            before = cases.document(name)
            after = cases.with_moved_target(before, seed)
            with tempfile.TemporaryDirectory() as folder:
                plan = Path(folder, "plan.json")
                cold += solved([before], seed, save=plan)
                in_memory += solved([before, after], seed)[1:]
                from_file += solved([after], seed, from_file=plan)
        shares = (cpu(runs) / cpu(cold) for runs in (in_memory, from_file))
        return [name, successes(in_memory + from_file), cpu(cold), *shares]

    header = "Scene", "Valid", "Cold CPU s", "Share of that, from Python", "Share, from a file"
    table(header, map(row, (name for name in cases.WITH_A_ROBOT if name in names)))


def startup(_: list[str], seeds: range) -> None:
    """Answers that need no solver."""

    def seconds(*arguments: str) -> float:
        started = time.perf_counter()
        subprocess.run([sys.executable, "-m", "lgp_nlp", *arguments], capture_output=True)
        return time.perf_counter() - started

    with tempfile.TemporaryDirectory() as folder:
        typo = Path(folder, "typo.yaml")
        typo.write_text((shipped("skeletons") / "push_with_stick.yaml").read_text().replace("poseEq", "posEq"))
        commands = {"`--help`": ["--help"], "A typo in a skeleton": ["solve", str(typo)]}
        table(["Answer to", "Wall s"], ([name, median(seconds(*c) for _ in seeds)] for name, c in commands.items()))


PARTS: dict[str, Callable[[list[str], range], None]] = {
    part.__name__: part for part in (scenes, tasks, goals, polish, authors, variants, scaling, warm, startup)
}


def main() -> None:
    examples = sorted(path.stem for path in shipped("skeletons").glob("*.yaml"))
    names = examples + sorted({name for path in TASKS for name in (path.parent.name, path.stem)})
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument(
        "--only", nargs="+", choices=names, default=names, metavar="NAME", help="scenes, tasks or kinds"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    for name in arguments.parts or PARTS:
        print(f"## {PARTS[name].__doc__}\n", flush=True)
        chosen = [each for each in dict.fromkeys(arguments.only) if name in ("tasks", "goals") or each in examples]
        PARTS[name](chosen, range(arguments.seeds))


if __name__ == "__main__":
    main()
