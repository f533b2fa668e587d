"""Throughput and memory of `lgp-nlp batch`, as Markdown tables: `python benchmarks/batch.py [throughput] [memory]`.

Throughput needs two idle cores. The exit code is 1 if a target is missed.
"""

import argparse
import csv
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path

import psutil

LEAST_SPEEDUP = 1.7
MOST_GROWTH = 0.1
"""Of a process's memory, from the first fifth of the jobs to the last, while bounded logs and caches fill."""

PUSHES = ("push_with_stick", "--vary=objects.target.position.x=0.17:0.23", "--vary=objects.target.position.y=0:0.05")

SMALL = """\
objects:
  ball: {sphere: 0.05, position: [0, 0, 1], mass: 1}
  floor: {box: [1, 1, 0.1]}
timing: {steps_per_phase: 4, phase_duration: 0.2}
initially: (dynamic ball)
skeleton:
  - {do: (), duration: 0.1}
"""
DROPS = ("--vary=objects.ball.position.z=0.5:1.5", "--vary=objects.ball.sphere=0.03:0.08")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"| {' | '.join(header)} |\n|{'---|' * len(header)}")
    print(*(f"| {' | '.join(map(str, row))} |" for row in rows), "", sep="\n", flush=True)


def batch(folder: Path, *words: str, watch: Callable[[psutil.Process], object] = id, pause: float = 0.1) -> float:
    """Run the command, and return its wall time."""
    started = time.monotonic()
    command = [sys.executable, "-m", "lgp_nlp", "batch", *words, "-o", str(folder)]
    with psutil.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                watch(process)
            time.sleep(pause)
    if process.returncode:
        sys.exit(f"the batch exited with {process.returncode}")
    return time.monotonic() - started


def throughput(scratch: Path, jobs: int) -> bool:
    """The same pushes with one worker and with two. The whole command counts, from imports to the table."""
    seconds, rows = {}, []
    for workers in (1, 2):
        folder = scratch / f"workers{workers}"
        seconds[workers] = batch(folder, *PUSHES, f"--samples={jobs}", f"--workers={workers}", "--time-limit=10")
        with (folder / "results.csv").open(encoding="utf-8") as file:
            results = list(csv.DictReader(file))
        feasible, solving = sum(r["status"] == "feasible" for r in results), sum(float(r["seconds"]) for r in results)
        figures = f"{seconds[workers]:.1f}", f"{solving / workers:.1f}", f"{jobs / seconds[workers]:.2f}"
        rows.append((workers, f"{feasible}/{jobs}", *figures, f"{seconds[1] / seconds[workers]:.2f}×"))
    table(("Workers", "Feasible", "Wall [s]", "Solving, per worker [s]", "Jobs/s", "Throughput"), rows)
    return seconds[1] / seconds[2] >= LEAST_SPEEDUP


def megabytes(client: psutil.Process) -> Counter[str]:
    """Resident memory by role. The local scheduler lives in the client's process."""
    used = Counter({"Client and scheduler": client.memory_info().rss})
    for child in client.children(recursive=True):
        command = " ".join(child.cmdline())
        for role, sign in (("Dask worker", "spawn_main"), ("Solver", "lgp_nlp.batch.serve")):
            used[role] += child.memory_info().rss * (sign in command)
    return Counter({role: size // 2**20 for role, size in used.items()})


def memory(scratch: Path, jobs: int) -> bool:
    """One worker, and other numbers in each job."""
    (skeleton := scratch / "drop.yaml").write_text(SMALL, encoding="utf-8")
    folder, marks = scratch / "memory", [jobs * fifth // 5 for fifth in range(1, 6)]
    readings: dict[int, Counter[str]] = {}

    def watch(client: psutil.Process) -> None:
        done, used = len(list(folder.glob("plans/*.json"))), megabytes(client)
        if done < jobs and all(used.values()):
            readings[next(mark for mark in marks if done < mark)] = used

    batch(folder, str(skeleton), *DROPS, f"--samples={jobs}", "--workers=1", watch=watch, pause=0.2)
    first, last = readings[min(readings)], readings[max(readings)]
    growth = {role: last[role] / first[role] - 1 for role in first}
    rows = ((role, *(used[role] for used in readings.values()), f"{growth[role]:+.1%}") for role in first)
    table(("Resident memory [MiB] after", *(f"{mark} jobs" for mark in readings), "Growth"), rows)
    return max(growth.values()) <= MOST_GROWTH


def main() -> int:
    parts = {"throughput": (throughput, 100), "memory": (memory, 500)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{' or '.join(parts)} (default: both)")
    parser.add_argument("--jobs", type=int, metavar="N", help="in place of 100 pushes and 500 small jobs")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - parts.keys():
        parser.error(f"unknown part '{min(unknown)}'")
    missed = []
    with tempfile.TemporaryDirectory() as scratch:
        for name in dict.fromkeys(arguments.parts or parts):
            measure, jobs = parts[name]
            if not measure(Path(scratch), arguments.jobs or jobs):
                missed.append(name)
    print(f"Missed the target for {' and '.join(missed)}." if missed else "Every target is met.")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
