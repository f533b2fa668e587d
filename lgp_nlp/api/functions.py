"""The public functions. Each checks its arguments before it imports the numerical libraries."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Mapping
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

from lgp_nlp.errors import InputError, Interrupted, require
from lgp_nlp.examples import find_skeleton
from lgp_nlp.files import PathLike
from lgp_nlp.model.task import Task
from lgp_nlp.reader.found import forbidding, with_skeleton_of
from lgp_nlp.reader.read import read_task, task_from_dict

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from lgp_nlp.api.plan import Plan
    from lgp_nlp.api.program import CasadiProgram
    from lgp_nlp.checker import Violation
    from lgp_nlp.progress import Progress
    from lgp_nlp.report.diagnosis import Diagnosis
    from lgp_nlp.simulation.results import Simulation

TaskLike = Task | PathLike | Mapping[str, Any]


def load_task(source: TaskLike) -> Task:
    """The task in a skeleton file, in a shipped example given by name, or in a dict laid out like a skeleton file.

    A Task is returned as it is. Raises InputError with the file, the line and the cause.
    """
    if isinstance(source, Task):
        return source
    if isinstance(source, Mapping):
        return task_from_dict(source)
    if isinstance(source, str | os.PathLike):
        return read_task(find_skeleton(source))
    raise TypeError(f"a task must be a Task, a path, an example's name or a dict, not {type(source).__name__}")


def solve(
    task: TaskLike,
    *,
    seed: int = 0,
    time_limit: float = 120.0,
    progress: Callable[[Progress], object] | None = None,
    warm_start: Plan | PathLike | None = None,
    jobs: int = 1,
    polish: bool = False,
    forbid: Collection[str] = (),
) -> Plan:
    """Search for a valid plan for up to `time_limit` seconds, and return the best attempt: see `Plan.feasible`.

    `task` is anything that `load_task` takes. The same seed gives the same plan. `progress` is called often with the
    state of the search. `warm_start` is a plan, or a plan file, of the same skeleton with other numbers, to try first.
    `jobs` is how many starts run at once; it does not change the plan. `polish` takes a valid plan on to a local
    optimum. For a task with a goal the skeleton is searched too, without the kinds of action in `forbid`.

    Raises InputError for a task or a warm start that cannot be used, and Interrupted on Ctrl-C.
    """
    _require_limit_and_progress(time_limit, progress)
    loaded = _to_solve(task, seed, jobs, polish, forbid)

    from lgp_nlp.api.plan import Plan
    from lgp_nlp.plan.plan import read_motion
    from lgp_nlp.search import solve as search

    if not isinstance(warm_start, str | os.PathLike | Plan | None):
        raise TypeError(f"warm_start must be a Plan or the path of a plan file, not {type(warm_start).__name__}")
    earlier = None
    if warm_start is not None:
        loaded = loaded if loaded.phases else with_skeleton_of(loaded, _plan(warm_start).task)
        earlier = warm_start.motion if isinstance(warm_start, Plan) else read_motion(warm_start, loaded)
    try:
        return Plan._of(search.solve(loaded, int(seed), float(time_limit), progress, earlier, int(jobs), polish))
    except Interrupted as stop:
        stop.plan = Plan._of(stop.plan)
        raise


def solutions(
    task: TaskLike,
    count: int,
    *,
    seed: int = 0,
    time_limit: float = 120.0,
    progress: Callable[[Progress], object] | None = None,
    jobs: int = 1,
    polish: bool = False,
    forbid: Collection[str] = (),
) -> list[Plan]:
    """Up to `count` valid plans for a task with a goal, each of another skeleton. `solve` gives the first.

    If there is none, the list has the attempt that came nearest. The other arguments and the errors are `solve`'s.
    """
    _require(count, Integral, lambda: count > 0, "count must be a whole number above 0")
    _require_limit_and_progress(time_limit, progress)
    loaded = _to_solve(task, seed, jobs, polish, forbid)

    from lgp_nlp.api.plan import Plan
    from lgp_nlp.search import solve as search

    try:
        found = search.solutions(loaded, int(count), int(seed), float(time_limit), progress, int(jobs), polish)
    except Interrupted as stop:
        stop.plan = Plan._of(stop.plan)
        raise
    return [Plan._of(plan) for plan in found]


def _to_solve(task: TaskLike, seed: int, jobs: int, polish: bool, forbid: Collection[str]) -> Task:
    _require(seed, Integral, lambda: seed >= 0, "seed must be a whole number, 0 or more")
    _require(jobs, Integral, lambda: jobs > 0, "jobs must be a whole number above 0")
    if not isinstance(polish, bool):
        raise TypeError(f"polish must be True or False, not {polish!r}")
    return forbidding(load_task(task), [forbid] if isinstance(forbid, str) else [*map(str, forbid)])


def replan(
    plan: Plan | PathLike,
    time: float,
    *,
    joints: Mapping[str, ArrayLike] | None = None,
    poses: Mapping[str, ArrayLike] | None = None,
    seed: int = 0,
    time_limit: float = 120.0,
    progress: Callable[[Progress], object] | None = None,
) -> Plan:
    """A plan for what is left of `plan` after `time` seconds, from rest at what was measured: see `Plan.feasible`.

    `joints` has the positions of robots, and `poses` x y z qw qx qy qz of objects, each as one row of the plan's own
    arrays. What is left out is taken to be as planned. Grasps and contacts go on. The other arguments are `solve`'s.

    Raises InputError for a measurement that cannot be used, and Interrupted on Ctrl-C.
    """
    _require(time, Real, lambda: time >= 0, "time must be a number of seconds, 0 or more")
    _require(seed, Integral, lambda: seed >= 0, "seed must be a whole number, 0 or more")
    _require_limit_and_progress(time_limit, progress)

    from lgp_nlp.api.measurements import measured_state
    from lgp_nlp.api.plan import Plan
    from lgp_nlp.solver.replanning import replan as replanning

    old = replanning.replay_of(_plan(plan))
    measured = measured_state(old, float(time), {} if joints is None else joints, {} if poses is None else poses)
    try:
        return Plan._of(replanning.replan(old, float(time), measured, int(seed), float(time_limit), progress))
    except Interrupted as stop:
        stop.plan = Plan._of(stop.plan)
        raise


def check(task: TaskLike, plan: Plan | PathLike) -> list[Violation]:
    """Every rule of `task` that a plan, or a plan file, breaks, worst first. The plan is valid if there is none.

    Raises InputError if the plan has other robots, objects or steps than the task.
    """
    loaded = load_task(task)

    from lgp_nlp.api.plan import Plan
    from lgp_nlp.checker import check as check_motion
    from lgp_nlp.scene import Scene

    if isinstance(plan, Plan):
        return check_motion(Scene(with_skeleton_of(loaded, plan.task)), plan.motion)
    if isinstance(plan, str | os.PathLike):
        return list(Plan.load(plan, loaded).violations)
    raise TypeError(f"plan must be a Plan or the path of a plan file, not {type(plan).__name__}")


def diagnose(
    plan: Plan, *, time_limit: float = 60.0, progress: Callable[[Progress], object] | None = None
) -> Diagnosis:
    """Why a plan failed and what to try, found by solving parts and variants of its task for up to `time_limit` s.

    The same plan gives the same diagnosis unless the time runs out. `progress` is called before each of those solves.
    """
    _require_limit_and_progress(time_limit, progress)

    from lgp_nlp.api.plan import Plan
    from lgp_nlp.report import investigate

    if not isinstance(plan, Plan):
        raise TypeError(f"plan must be a Plan, as from solve or Plan.load, not {type(plan).__name__}")
    return investigate.diagnose(plan, float(time_limit), progress)


def simulate(
    plan: Plan | PathLike,
    *,
    trials: int = 3,
    seed: int = 0,
    replan: bool = False,
    progress: Callable[[Progress], object] | None = None,
) -> Simulation:
    """Run the exported commands of a plan, or a plan file, in MuJoCo: see `Simulation.worked`.

    All trials but the first vary friction, masses and start poses, as `seed` decides. With `replan`, the robots stop
    and get a new plan whenever an object strays. `progress` is called often, with the trial's number as `attempt`.

    Raises ImportError without the extra `sim`.
    """
    _require(trials, Integral, lambda: trials > 0, "trials must be a whole number above 0")
    _require(seed, Integral, lambda: seed >= 0, "seed must be a whole number, 0 or more")
    _require_progress(progress)
    if not isinstance(replan, bool):
        raise TypeError(f"replan must be True or False, not {replan!r}")
    require("mujoco", "a simulation", "sim")

    from lgp_nlp.simulation import trials as simulator

    return simulator.simulate(_plan(plan), int(trials), int(seed), progress, replan)


def _plan(plan: Plan | PathLike) -> Plan:
    from lgp_nlp.api.plan import Plan

    if not isinstance(plan, str | os.PathLike | Plan):
        raise TypeError(f"plan must be a Plan or the path of a plan file, not {type(plan).__name__}")
    return plan if isinstance(plan, Plan) else Plan.load(plan)


def compile_program(task: TaskLike, plan: Plan | None = None) -> CasadiProgram:
    """The task's nonlinear program in the form that `casadi.nlpsol` takes, starting from `plan` if one is given."""
    loaded = load_task(task)

    from lgp_nlp.api.plan import Plan
    from lgp_nlp.api.program import CasadiProgram

    if plan is not None and not isinstance(plan, Plan):
        raise TypeError(f"plan must be a Plan or None, not {type(plan).__name__}")
    if not loaded.phases and not plan:
        raise InputError(loaded.source, 0, "a goal has no program until its skeleton is found; give a plan of it too")
    return CasadiProgram(with_skeleton_of(loaded, plan.task) if plan else loaded, plan)


def _require_limit_and_progress(time_limit: float, progress: object) -> None:
    _require(time_limit, Real, lambda: time_limit > 0, "time_limit must be a number of seconds above 0")
    _require_progress(progress)


def _require_progress(progress: object) -> None:
    if progress is not None and not callable(progress):
        raise TypeError(f"progress must be a function or None, not {progress!r}")


def _require(value: object, kind: type, in_range: Callable[[], bool], rule: str) -> None:
    if isinstance(value, bool) or not isinstance(value, kind):
        raise TypeError(f"{rule}, not {value!r}")
    if not in_range():
        raise ValueError(f"{rule}, not {value!r}")
