"""Small skeletons, and processes of the command and of Dask that a test can watch and kill."""

import csv
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil

PATIENCE = 90

FALL = """\
objects:
  ball: {sphere: 0.05, position: [0, 0, 1], mass: 1}
  floor: {box: [1, 1, 0.1]}
timing: {steps_per_phase: 4, phase_duration: 0.1}
initially: (dynamic ball)
skeleton:
  - ()
"""
BOUNCE = FALL.replace("- ()", "- (bounce ball floor)\n  - {do: (), duration: 0.05, steps: 2}")
MISS = FALL.replace("- ()", "- (positionEq ball floor)")
HEIGHT = "objects.ball.position.z"


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")
    return name


def rows(folder="out"):
    with Path(folder, "results.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def plans(folder="out"):
    return sorted(Path(folder).glob("plans/*.json"))


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.01)
    return value


def alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def solvers(process):
    """The solvers' processes below `process`. The parent of each is a Dask worker."""
    found = []
    for child in process.children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            found += [child] * ("lgp_nlp.batch.serve" in child.cmdline())
    return found


class Processes:
    """Each in a process group of its own, as in a shell. What is left of them at the end is killed."""

    def __init__(self):
        self._started = []

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        for process in self._started:
            with process, suppress(psutil.NoSuchProcess):
                for member in [process, *process.children(recursive=True)]:
                    with suppress(psutil.NoSuchProcess):
                        member.kill()

    def python(self, *words, env=None, **streams):
        process = psutil.Popen(
            [sys.executable, *words],
            env=os.environ | (env or {}),
            process_group=0,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            text=True,
            **{"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams},
        )
        self._started.append(process)
        return process

    def batch(self, *words, **options):
        return self.python("-m", "lgp_nlp", "batch", *words, **options)

    def finished(self, *words, **options):
        return outcome(self.batch(*words, **options))


def outcome(process):
    """The exit code, standard output and standard error."""
    out, err = process.communicate(timeout=PATIENCE)
    return process.returncode, out, err
