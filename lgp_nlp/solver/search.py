"""Attempts, one after another, until the independent check passes one."""

import sys
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from lgp_nlp.errors import Interrupted
from lgp_nlp.plan.check import check_start
from lgp_nlp.plan.plan import Plan
from lgp_nlp.predicates.problem import Problem
from lgp_nlp.scene import Scene
from lgp_nlp.solver.attempt import PROMISING, Attempt, Outcome, judged
from lgp_nlp.solver.compromise import compromise
from lgp_nlp.solver.guess import fill
from lgp_nlp.solver.layout import Layout
from lgp_nlp.solver.pulse import Progress, Pulse, Stopped
from lgp_nlp.task.model import Task

__all__ = ["Progress", "solve", "try_solve"]

_PATIENCE = ((12, 0.5), (50, PROMISING))
"""Give up after this many attempts if none came closer than this, in scaled rows: 0.5 is 5 cm."""

_PATIENCE_WITHOUT_ROBOTS = 4


def solve(
    task: Task, *, seed: int = 0, time_limit: float = 120.0, progress: Callable[[Progress], object] | None = None
) -> Plan:
    """The first valid plan, or else the best attempt. Raises Interrupted on Ctrl-C."""
    pulse = Pulse(time_limit, progress)
    with pulse.catching_ctrl_c():
        scene = Scene(task)
        check_start(scene)
        search = _Search(Layout(scene), seed, pulse)
        status = "infeasible"
        try:
            search.run()
        except Stopped:
            status = "interrupted" if pulse.interrupted else "time_limit"
        plan = search.plan(status)
    if pulse.interrupted:
        raise Interrupted(plan)
    return plan


def try_solve(task: Task, *, attempts: int, seed: int = 0, time_limit: float = 120.0) -> Plan | None:
    """A valid plan if one of the first few attempts finds it. Does no work on a best attempt."""
    pulse = Pulse(time_limit)
    search = _Search(Layout(Scene(task)), seed, pulse)
    with pulse.catching_ctrl_c(), suppress(Stopped):
        search.attempt(attempts)
    if pulse.interrupted:
        raise KeyboardInterrupt
    return search.plan("infeasible") if search.best.valid else None


def _badness(outcome: Outcome) -> tuple[int, float]:
    """Few broken literals first, then small errors."""
    return len({(v.line, v.literal) for v in outcome.violations}), max((v.ratio for v in outcome.violations), default=0)


class _Search:
    def __init__(self, layout: Layout, seed: int, pulse: Pulse) -> None:
        self.layout, self.seed, self.pulse = layout, seed, pulse
        self.attempts, self.iterations = 0, 0
        self.nearest, self.best, self.running = Outcome(), Outcome(), Attempt(layout, seed, 0, pulse)

    def run(self) -> None:
        self.attempt(sys.maxsize)
        if not self.best.valid:
            self.running = Attempt(self.layout, self.seed, self.attempts, self.pulse)
            self._keep(compromise(self.running, self.nearest))

    def attempt(self, most: int) -> None:
        for number in range(most):
            self.attempts = number + 1
            self.running = Attempt(self.layout, self.seed, number, self.pulse)
            self._keep(self.running.run())
            if self.best.valid or self._hopeless():
                return

    def _keep(self, outcome: Outcome) -> None:
        self.iterations += outcome.iterations
        if outcome.violation < self.nearest.violation or not self.nearest.tracks:
            self.nearest = outcome
        if outcome.motion and (not self.best.motion or _badness(outcome) < _badness(self.best)):
            self.best = outcome

    def _hopeless(self) -> bool:
        if not self.layout.scene.robots:
            return self.attempts >= _PATIENCE_WITHOUT_ROBOTS
        reached = 0.0 if self.best.motion else self.nearest.violation
        return any(self.attempts >= attempts and reached > violation for attempts, violation in _PATIENCE)

    def plan(self, failure: str) -> Plan:
        """The best whole path. With none, whatever is nearest, interpolated, or else the scene standing still."""
        scene, best = self.layout.scene, self.best
        if not best.motion:
            problem = Problem(scene)
            fill(problem, self.layout, self.layout.start(len(problem.grid)), {})
            problem.assign(self.nearest.tracks or (self.running.problem.tracks() if self.running.problem else {}))
            best = judged(problem, np.inf, {})
        assert best.motion
        solver = {"seed": self.seed, "attempts": self.attempts, "iterations": self.iterations, "history": best.history}
        return Plan(scene.task, best.motion, "feasible" if best.valid else failure, best.violations, best.costs, solver)
