"""Attempts, one after another, until the independent check passes one."""

import sys
import warnings
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial
from itertools import product
from weakref import WeakKeyDictionary

import numpy as np

from lgp_nlp.checker import check_start
from lgp_nlp.errors import Interrupted
from lgp_nlp.model.task import Task
from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.progress import Monitor, Progress, Stopped
from lgp_nlp.sampling import Layout
from lgp_nlp.scene import Motion, Scene, require_fit
from lgp_nlp.solver import workers
from lgp_nlp.solver.attempt import PROMISING, Attempt, Outcome, judged
from lgp_nlp.solver.evidence import Evidence
from lgp_nlp.solver.least_violation import interpolated, least_violation
from lgp_nlp.solver.pieces import attempt_at
from lgp_nlp.solver.polish import polished
from lgp_nlp.solver.screening import doubts, objections

_PATIENCE = ((12, 0.5), (50, PROMISING))
"""Give up after this many attempts if none came closer than this, in scaled rows: 0.5 is 5 cm."""

_PATIENCE_WITHOUT_ROBOTS, _PATIENCE_WHEN_BLOCKED = 4, 12
"""The latter counts attempts whose keyframes held but could not be joined."""

_DETOUR, _EXTRA_ATTEMPTS = 2.0, 3
"""A plan with this many times its coarse path's control cost takes a detour.

So many attempts look for a better plan then, and also if a push is fragile.
"""

_OUTCOMES: WeakKeyDictionary[Motion, Outcome] = WeakKeyDictionary()
"""The solver's state behind each plan that is still in memory, for warm starts."""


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
    monitor = Monitor(time_limit, progress)
    with monitor.catching_ctrl_c():
        scene = Scene(task)
        check_start(scene)
        for doubt in doubts(scene):
            warnings.warn(doubt, stacklevel=3)
        return searched(scene, seed, monitor, warm_start, jobs, polish)


def searched(
    scene: Scene, seed: int, monitor: Monitor, warm_start: Motion | None = None, jobs: int = 1, polish: bool = False
) -> CheckedPlan:
    """`solve`, for a scene whose start has been checked."""
    with monitor.catching_ctrl_c():
        search, status = _Search(Layout(scene), seed, monitor), "infeasible"
        try:
            if not (warm_start and search.warm(warm_start)):
                search.cold(jobs)
            if polish and search.best.valid:
                search.polish()
        except Stopped:
            status = "interrupted" if monitor.interrupted else "time_limit"
        plan = search.plan(status)
    if monitor.interrupted:
        raise Interrupted(plan)
    return plan


def try_solve(task: Task, *, attempts: int, seed: int = 0, time_limit: float = 120.0) -> CheckedPlan | Evidence:
    """A valid plan if one of the first few attempts finds it, or else what they show. It makes no best attempt."""
    monitor = Monitor(time_limit)
    search = _Search(Layout(Scene(task)), seed, monitor)
    with monitor.catching_ctrl_c(), suppress(Stopped):
        search.until_valid(attempts)
    if monitor.interrupted:
        raise KeyboardInterrupt
    return search.plan("infeasible") if search.best.valid else search.evidence


def try_warm(layout: Layout, earlier: Motion, seed: int, monitor: Monitor) -> CheckedPlan | None:
    """A valid plan if the warm start alone gives one."""
    search = _Search(layout, seed, monitor)
    return search.plan("infeasible") if search.warm(earlier) else None


def try_in_turn(scenes: Sequence[Scene], attempts: int, seed: int, monitor: Monitor) -> CheckedPlan | None:
    """The first valid plan of any of some tasks, which get one attempt after another."""
    searches = [_Search(Layout(scene), seed, monitor) for scene in scenes]
    for most, search in product(range(1, attempts + 1), searches):
        search.until_valid(most)
        if search.best.valid:
            return search.plan("infeasible")
    return None


def _attempts(task: Task) -> Callable[[tuple[int, int], Monitor], Outcome]:
    """What a worker does with a seed and an attempt's number."""
    layout = Layout(Scene(task))
    return lambda job, monitor: attempt_at(layout, *job, monitor).run()


def _badness(outcome: Outcome) -> tuple[int, float, float, float]:
    """Few broken literals first, then small errors, then pushes that keep their course, then a low cost."""
    broken = {(violation.line, violation.literal) for violation in outcome.violations}
    worst = max((violation.ratio for violation in outcome.violations), default=0)
    return len(broken), worst, max(outcome.fragility, 1), outcome.cost


class _Search:
    def __init__(self, layout: Layout, seed: int, monitor: Monitor) -> None:
        self.layout, self.seed, self.monitor = layout, seed, monitor
        self.attempts, self.iterations, self.blocked, self.promising = 0, 0, 0, False
        self.nearest, self.best, self.running = Outcome(), Outcome(), attempt_at(layout, seed, 0, monitor)
        self.account: dict[str, object] = {}
        self.evidence = Evidence()
        self._objected = bool(objections(layout.scene))
        self._outcome_of: Callable[[int], Outcome] = lambda number: self._started(number).run()

    def _started(self, number: int) -> Attempt:
        self.running = attempt_at(self.layout, self.seed, number, self.monitor)
        return self.running

    def _from_workers(self, pool: workers.Workers[tuple[int, int], Outcome], ahead: int, number: int) -> Outcome:
        self.monitor.begin(number + 1)
        outcome = pool.result({each: (self.seed, each) for each in range(number, number + ahead)})
        self.monitor.iterations += outcome.iterations
        return outcome

    def warm(self, earlier: Motion) -> bool:
        require_fit(self.layout.scene, earlier, "<warm start>")
        outcome = self._started(0).resume(earlier, _OUTCOMES.get(earlier))
        self.iterations += outcome.iterations
        if outcome.valid:
            self.best, self.attempts = outcome, 1
        return outcome.valid

    def cold(self, jobs: int) -> None:
        """The best attempt is prepared early, so that one exists whenever the search is stopped.

        Under real physics, an objection leaves nothing to try.
        """
        if self._objected and self.layout.scene.task.real:
            return
        with ExitStack() as stack:
            if jobs > 1:
                pool = stack.enter_context(workers.started(self.layout.scene.task, _attempts, jobs, self.monitor))
                self._outcome_of = partial(self._from_workers, pool, 2 * jobs)
            self.until_valid(_PATIENCE[0][0])
            if not self.best.valid and self._is_worth_easing():
                self._keep(least_violation(self._started(self.attempts), self.nearest))
                self.until_valid(sys.maxsize)
            for _ in range(_EXTRA_ATTEMPTS if self.layout.scene.robots else 0):
                if self.best.valid and (self.best.detour > _DETOUR or self.best.fragility > 1):
                    self._next()

    def _is_worth_easing(self) -> bool:
        """Once the cause is known, an attempt that shows it will do. Only one that stops short is quickly had."""
        short = self.evidence.conclusive and self.evidence.telling[0].cause == "reach"
        return not self.evidence.conclusive or (short and not self.layout.scene.task.real)

    def polish(self) -> None:
        self.best, self.account["polish"] = polished(self.layout, self.best, self.monitor)
        self.monitor.checkpoint()

    def until_valid(self, most: int) -> None:
        while self.attempts < most and not self.best.valid and not self._hopeless():
            self._next()

    def _next(self) -> None:
        self.attempts += 1
        outcome = self._outcome_of(self.attempts - 1)
        self.promising |= outcome.motion is not None
        self.blocked += outcome.motion is None and outcome.violation < PROMISING
        self.evidence = self.evidence.with_more(outcome.setback, outcome.seconded)
        self._keep(outcome)

    def _keep(self, outcome: Outcome) -> None:
        self.iterations += outcome.iterations
        if outcome.tracks and (outcome.violation < self.nearest.violation or not self.nearest.tracks):
            self.nearest = outcome
        if outcome.motion and (not self.best.motion or _badness(outcome) < _badness(self.best)):
            self.best = outcome

    def _hopeless(self) -> bool:
        """Against an objection there is one attempt, which shows how near a plan can come."""
        if self.evidence.conclusive or (self.attempts and self._objected):
            return True
        if not self.layout.scene.robots:
            return self.attempts >= _PATIENCE_WITHOUT_ROBOTS
        if self.promising:
            return False
        far = any(self.attempts >= attempts and self.nearest.violation > violation for attempts, violation in _PATIENCE)
        return far or self.blocked >= _PATIENCE_WHEN_BLOCKED

    def plan(self, failure: str) -> CheckedPlan:
        """The best whole path. With none, whatever is nearest, interpolated, or else the scene standing still."""
        scene, best = self.layout.scene, self.best
        if not best.motion:
            tracks = self.nearest.tracks or (self.running.problem.tracks() if self.running.problem else {})
            best = judged(interpolated(self.layout, tracks), np.inf, {})
        assert best.motion
        _OUTCOMES[best.motion] = replace(best, motion=None)
        solver = {"seed": self.seed, "attempts": self.attempts, "iterations": self.iterations, "history": best.history}
        solver |= self.account | ({} if best.valid else {"evidence": self.evidence.to_data()})
        return CheckedPlan(
            scene.task, best.motion, "feasible" if best.valid else failure, best.violations, best.costs, solver
        )
