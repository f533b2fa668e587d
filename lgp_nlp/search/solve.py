"""From a task with a goal, or with a skeleton, to checked plans."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial
from itertools import islice

from lgp_nlp.checker import check_start
from lgp_nlp.errors import InputError, Interrupted
from lgp_nlp.model.task import Task
from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.progress import Monitor, Progress, Stopped
from lgp_nlp.reader.found import with_skeleton
from lgp_nlp.sampling import Layout
from lgp_nlp.scene import Motion, Scene
from lgp_nlp.search.best_first import Search
from lgp_nlp.search.trial import Job, Result, tried
from lgp_nlp.search.world import World
from lgp_nlp.solver import multistart, workers
from lgp_nlp.solver.attempt import Outcome
from lgp_nlp.solver.polish import polished
from lgp_nlp.solver.screening import objections


def solve(
    task: Task,
    seed: int = 0,
    time_limit: float = 120.0,
    progress: Callable[[Progress], object] | None = None,
    warm_start: Motion | None = None,
    jobs: int = 1,
    polish: bool = False,
) -> CheckedPlan:
    """A valid plan, or else the best attempt. Raises Interrupted on Ctrl-C."""
    if task.phases:
        return multistart.solve(task, seed, time_limit, progress, warm_start, jobs, polish)
    return solutions(task, 1, seed, time_limit, progress, jobs, polish)[0]


def solutions(
    task: Task,
    count: int,
    seed: int = 0,
    time_limit: float = 120.0,
    progress: Callable[[Progress], object] | None = None,
    jobs: int = 1,
    polish: bool = False,
) -> list[CheckedPlan]:
    """Up to `count` valid plans of different skeletons, as they are found; or else the one that came nearest."""
    if task.phases:
        raise InputError(task.source, 0, "several solutions need a 'goal' in place of the 'skeleton'; try other seeds")
    monitor, found, status = Monitor(time_limit, progress), list[CheckedPlan](), "infeasible"
    with monitor.catching_ctrl_c(), ExitStack() as stack:
        world, idle = World(task), Scene(with_skeleton(task, "", [{"do": "()"}]))
        check_start(idle)
        pool = stack.enter_context(workers.started(task, _trials, jobs, monitor)) if jobs > 1 else None

        def run(queue: Sequence[Job]) -> Result:
            monitor.begin(len(search.log) + 1)
            monitor.subject = str(queue[0].move or "finish")
            return pool.result({job.key: job for job in queue}) if pool else tried(world, queue[0], monitor)

        search = Search(world, seed, run, jobs)
        search.reasons += [("", f"{each.summary}; {each.advice[0]}") for each in objections(idle)]
        try:
            for scene, outcome in islice(search.solutions(), 0 if search.reasons else count):
                found.append(_plan(search, scene, outcome, "feasible"))
                if polish:
                    outcome, account = polished(Layout(scene), outcome, monitor)
                    found[-1] = _plan(search, scene, outcome, "feasible", polish=account)
        except Stopped:
            status = "interrupted" if monitor.interrupted else "time_limit"
        found = found or [_plan(search, *search.planned(search.furthest), status)]
    if monitor.interrupted:
        raise Interrupted(found[0])
    return found


def _trials(task: Task) -> Callable[[Job, Monitor], Result]:
    return partial(tried, World(task))


def _plan(search: Search, scene: Scene, outcome: Outcome, status: str, **more: object) -> CheckedPlan:
    """`search` in the solver's account has each move that was `tried`, and what was `ruled_out` without trying."""
    assert outcome.motion
    ruled_out = [{"object": body, "reason": why} for body, why in dict.fromkeys(search.reasons)]
    account = {"seed": search.seed, "attempts": len(search.log), "iterations": search.iterations, "history": []}
    account |= {"search": {"tried": [*search.log], "ruled_out": ruled_out}} | more
    status = "feasible" if outcome.valid else status
    return CheckedPlan(scene.task, outcome.motion, status, outcome.violations, outcome.costs, account)
