"""Ways to go on from a measured state, tried from the quickest to the most thorough."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from lgp_nlp.checker import Replay, check_start
from lgp_nlp.checker.rules.numbers import can_be_replayed
from lgp_nlp.errors import InputError
from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.progress import Monitor, Progress, Stopped
from lgp_nlp.reader.restate import restated
from lgp_nlp.sampling import Layout
from lgp_nlp.scene import Scene, State
from lgp_nlp.scene.excerpts import pushes, remainder, under_way
from lgp_nlp.solver import multistart
from lgp_nlp.solver.replanning.projection import gap_of, projected
from lgp_nlp.solver.replanning.resuming import FORGIVEN, Resumption, resumption, step_at
from lgp_nlp.solver.replanning.retiming import approach_before, rest_of_phase, warm_motion

_ATTEMPTS = 10  # with one new push, and with two, before the search keeps to one


def replay_of(plan: CheckedPlan) -> Replay:
    """Raises InputError for a plan that cannot be taken up at any time."""
    if not can_be_replayed(plan.motion) or np.diff(plan.times).min() <= 0:
        raise InputError(
            plan.task.source, 0, "the plan cannot be replanned: its numbers must be usable, and times rise"
        )
    if plan.task.terms:
        raise InputError(plan.task.source, 0, "the plan cannot be replanned: terms added from Python name its steps")
    return Replay(Scene(plan.task), plan.motion)


def replan(
    old: Replay,
    time: float,
    measured: State,
    seed: int = 0,
    time_limit: float = 120.0,
    progress: Callable[[Progress], object] | None = None,
) -> CheckedPlan:
    """A plan for what is left after `time` [s], from rest at the measured state; or else the best attempt.

    First the old plan is bent to that state, with its pushes going on and then with them begun anew. If neither
    works, the phase gets more time, and the search starts afresh. It also tries two pushes
    in place of one, since one that sticks can shift an object a little to the side only by a long way round.
    """
    monitor, layout = Monitor(time_limit, progress), Layout(old.scene)
    at = resumption(old, step_at(old, time), measured)
    _refuse_flights(old, at)
    contacts = [each for each in under_way(old.scene, at.phase) if each.signature.timing == "forced"]
    pushing = pushes(old.task, at.phase)
    touching = all(gap_of(layout, at.state, contact) <= FORGIVEN for contact in pushing)
    at = at._replace(state=projected(layout, at.state, at.phase, [c for c in contacts if touching or c not in pushing]))
    with monitor.catching_ctrl_c(), suppress(Stopped):
        for anew in [0] * touching + [1] * bool(pushing):
            rest = Layout(_remaining(old, at, anew, roomy=False))
            if found := multistart.try_warm(rest, warm_motion(old, at, rest), seed, monitor):
                return found
        ways = [_remaining(old, at, anew, roomy=True) for anew in (1, 2) if pushing]
        if found := multistart.try_in_turn(ways, _ATTEMPTS, seed + 1, monitor):
            return found
    return multistart.searched(_remaining(old, at, int(bool(pushing)), roomy=True), seed, monitor)


def _remaining(old: Replay, at: Resumption, anew: int, roomy: bool) -> Scene:
    """With the pushes that are under way begun `anew` so many times."""
    rest = rest_of_phase(old, at, roomy)
    phases = [approach_before(rest, roomy), rest] * anew or [rest]
    task = remainder(old.scene, at.state, at.phase, phases, old.motion.joint_positions(old.scene, int(at.step)))
    scene = Scene(restated(task, old.task))
    check_start(scene)
    return scene


def _refuse_flights(old: Replay, at: Resumption) -> None:
    task, step = old.task, min(int(at.step), old.task.steps - 1)
    for body in task.switches if at.step else ():
        mode = task.mode(body, task.ends[at.phase] - 1)
        if mode and mode.signature.inertial and old.airborne(body)[min(step, task.ends[at.phase] - 1)]:
            cause = (
                f"{mode.text}: '{body}' is in flight at that time, but a plan starts at rest; replan before or after"
            )
            raise InputError(task.source, mode.line, cause)
