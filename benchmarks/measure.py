"""One solve, from file to checked plan, in a process of its own that has imported everything and solved nothing."""

import multiprocessing
import resource
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any

import numpy as np
import yaml

import lgp_nlp
from lgp_nlp.checker import measure
from lgp_nlp.optimiser.active_set import ActiveSet
from lgp_nlp.optimiser.augmented_lagrangian import AugmentedLagrangian
from lgp_nlp.predicates.problem import Problem
from lgp_nlp.program import witness
from lgp_nlp.program.compiled import Compiled
from lgp_nlp.program.graph import Probe
from lgp_nlp.sampling import layout
from lgp_nlp.scene.scene import Scene
from lgp_nlp.solver import attempt, multistart

REPLANNED_AT = (1 / 8, 3 / 8, 5 / 8, 7 / 8)  # of a plan's steps
_MEASURED_OFF, _REPLAN_LIMIT = 0.003, 20.0  # m, and seconds for each

SECTIONS: dict[str, list[tuple[object, str]]] = {
    "build": [
        (Scene, "__init__"),
        (Problem, "__init__"),
        (Probe, "__init__"),
        (Compiled, "__init__"),
        (AugmentedLagrangian, "__init__"),
        (AugmentedLagrangian._ipopt, "func"),
        (ActiveSet, "term"),
    ],
    "guess": [(attempt, name) for name in ("sample_keyframes", "in_between", "fill", "fill_from_motion", "connected")],
    "near rows": [(ActiveSet, "near_rows")],
    "functions": [(AugmentedLagrangian, name) for name in ("_at", "_gradient", "_hessian")],
    "coal": [(witness, "witnesses"), (layout, "distances")],
    "IPOPT": [(AugmentedLagrangian, "run")],
    "check": [(attempt, "check"), (multistart, "check_start")],
}
"""The calls whose own CPU time counts for each section. What is left of IPOPT's is its linear algebra."""


@dataclass(frozen=True)
class Run:
    """Times are in seconds. `worst` is the largest error that the check measured, in its tolerances."""

    feasible: bool
    cpu: float
    wall: float
    megabytes: float
    iterations: int
    worst: float
    split: dict[str, float]


def _instrument() -> Counter[str]:
    spent: Counter[str] = Counter()
    stack, mark = ["other"], [time.process_time()]

    def charge() -> None:
        now = time.process_time()
        spent[stack[-1]] += now - mark[0]  # type: ignore[assignment]
        mark[0] = now

    def timed(section: str, function: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(function)
        def call(*arguments: Any, **options: Any) -> Any:
            charge()
            stack.append(section)
            try:
                return function(*arguments, **options)
            finally:
                charge()
                stack.pop()

        return call

    for section, places in SECTIONS.items():
        for owner, name in places:
            setattr(owner, name, timed(section, getattr(owner, name)))
    return spent


def _timed_solve(
    task: Path | dict[str, Any], seed: int, spent: Counter[str], **options: Any
) -> tuple[Run, lgp_nlp.Plan]:
    spent.clear()
    cpu, wall = time.process_time(), time.perf_counter()
    plan = lgp_nlp.solve(task, seed=seed, **options)
    cpu, wall, split = time.process_time() - cpu, time.perf_counter() - wall, dict(spent)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    worst = max((reading.ratio for reading in measure(Scene(plan.task), plan.motion)), default=0.0)
    return Run(plan.feasible, cpu, wall, megabytes, plan.solver["iterations"], worst, split), plan


def _in_turn(paths: list[Path], seed: int, from_file: Path | None, save: Path | None) -> list[Run]:
    spent, runs, plan = _instrument(), [], None
    for path in paths:
        run, plan = _timed_solve(path, seed, spent, warm_start=plan or from_file)
        runs.append(run)
    if save and plan:
        plan.save(save)
    return runs


def in_fresh_process(function: Callable[..., Any], *arguments: Any) -> Any:
    with multiprocessing.get_context("fork").Pool(1) as pool:
        return pool.apply(function, arguments)


def solved(
    documents: list[dict[str, Any]], seed: int, from_file: Path | None = None, save: Path | None = None
) -> list[Run]:
    """Solve the documents in one fresh process, each warm-started from the plan before it."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"task{number}.yaml") for number in range(len(documents))]
        for path, document in zip(paths, documents, strict=True):
            path.write_text(yaml.safe_dump(document, sort_keys=False, default_flow_style=None), encoding="utf-8")
        return in_fresh_process(_in_turn, paths, seed, from_file, save)


@dataclass(frozen=True)
class Tried:
    """A plan's run, and whether it then worked in every trial of the simulation, in open loop and with replanning.

    `replans` has, for each of `REPLANNED_AT`, whether a valid plan was found, and its CPU time over the run's.
    """

    run: Run
    works: bool = False
    works_closed: bool = False
    replans: tuple[tuple[bool, float], ...] = ()


def planned_and_simulated(path: Path, seed: int, time_limit: float, trials: int) -> Tried:
    """The time and the memory are those of planning alone."""
    run, plan = _timed_solve(path, seed, Counter(), time_limit=time_limit)
    if not plan.feasible:
        return Tried(run)
    timed = [_timed_replan(plan, round(share * plan.task.steps), seed) for share in REPLANNED_AT]
    works = (lgp_nlp.simulate(plan, trials=trials, seed=seed, replan=closed).worked for closed in (False, True))
    return Tried(run, *works, tuple((valid, cpu / run.cpu) for valid, cpu in timed))


def searched(document: dict[str, Any], seed: int, time_limit: float, trials: int) -> Tried:
    """With no trials, the plan is not simulated."""
    run, plan = _timed_solve(document, seed, Counter(), time_limit=time_limit)
    return Tried(run, bool(plan.feasible and trials) and lgp_nlp.simulate(plan, trials=trials, seed=seed).worked)


def _timed_replan(plan: lgp_nlp.Plan, step: int, seed: int) -> tuple[bool, float]:
    """With all that the plan moves a little off, in a level direction. A refusal, as in a flight, is a failure."""
    angle = np.random.default_rng([seed, step]).uniform(0, 2 * np.pi)
    shift = _MEASURED_OFF * np.r_[np.cos(angle), np.sin(angle), np.zeros(5)]
    poses, started = {name: plan.poses[name][step] + shift for name in plan.task.switches}, time.process_time()
    try:
        valid = lgp_nlp.replan(plan, plan.times[step], poses=poses, seed=seed, time_limit=_REPLAN_LIMIT).feasible
    except lgp_nlp.InputError:
        valid = False
    return valid, time.process_time() - started


def polished(name: str, seed: int) -> dict[str, Any]:
    """The account of a polish, and the CPU time of the whole solve."""
    started = time.process_time()
    return lgp_nlp.solve(name, seed=seed, polish=True).solver["polish"] | {"cpu": time.process_time() - started}
