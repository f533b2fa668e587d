"""Times solves for `speed.py`, with whichever version of the package is on the path. A line in, a line out, as JSON.

It imports the solver once and solves nothing itself, so each request's forked process starts with nothing traced.
"""

import importlib
import json
import multiprocessing
import pkgutil
import resource
import sys
import time
from typing import Any

import lgp_nlp

_NOT_IN_A_SOLVE = {"__main__", "batch", "cli", "report", "simulation", "view"}
_TIME_LIMIT = 120.0


def solved(task: str, seed: int, warm_start: str | None = None, save: str | None = None) -> dict[str, Any]:
    started = time.process_time()
    plan = lgp_nlp.solve(task, seed=seed, warm_start=warm_start, time_limit=_TIME_LIMIT)
    cpu, megabytes = time.process_time() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    if save:
        plan.save(save)
    skeleton = plan.task.document.get("skeleton")
    return {
        "feasible": plan.feasible,
        "cpu": cpu,
        "megabytes": megabytes,
        "cost": sum(plan.costs.values()),
        "skeleton": skeleton,
    }


def in_turn(jobs: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [solved(**job) for job in jobs]


def imported(package: Any) -> None:
    for module in pkgutil.iter_modules(package.__path__):
        if module.name not in _NOT_IN_A_SOLVE:
            own = importlib.import_module(f"{package.__name__}.{module.name}")
            if module.ispkg:
                imported(own)


if __name__ == "__main__":
    imported(lgp_nlp)
    for line in sys.stdin:
        with multiprocessing.get_context("fork").Pool(1) as pool:
            print(json.dumps(pool.apply(in_turn, [json.loads(line)])), flush=True)
