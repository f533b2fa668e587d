"""The start of a new solve: what is left of the old plan, eased in from rest and bent towards the measured state."""

from collections.abc import Iterator
from dataclasses import replace
from math import ceil

import numpy as np

from lgp_nlp.checker import Replay
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import Phase
from lgp_nlp.sampling import Layout, States
from lgp_nlp.scene import ContactTrack, Motion
from lgp_nlp.solver.replanning.bending import bent
from lgp_nlp.solver.replanning.resuming import Resumption

_SPEEDING_UP, _SHORTEST = 0.3, 1.0  # s: what a start from rest loses, and the least that is left of a phase
_ROOMY = 2.0  # s: with the default length of a phase, an arm gets anywhere
_MOST_STEPS = 20  # that a phase of short steps gains; beyond that, they get longer


def rest_of_phase(plan: Replay, at: Resumption, roomy: bool) -> Phase:
    """In steps of the same length, with time to speed up. A `roomy` one has time for another way."""
    phase, (start, end) = plan.task.phases[at.phase - 1], plan.task.ends[at.phase - 1 : at.phase + 1]
    if not at.step and not roomy:
        return phase
    tau = float(plan.motion.times[end] - plan.motion.times[start]) / phase.steps
    left, whole = tau * (end - at.step), tau * phase.steps
    duration = max(min(left + _ROOMY, whole), _ROOMY) if roomy else max(left + _SPEEDING_UP, _SHORTEST)
    steps = ceil(duration / tau - 1e-6)
    return replace(phase, steps=min(steps, phase.steps + _MOST_STEPS), duration=round(steps * tau, 9))


def approach_before(phase: Phase, roomy: bool) -> Phase:
    """In which a pusher lets go and finds a new spot."""
    duration = _ROOMY if roomy else _SHORTEST
    return Phase(min(ceil(duration * phase.steps / phase.duration - 1e-6), _MOST_STEPS), duration, line=phase.line)


def warm_motion(plan: Replay, at: Resumption, layout: Layout) -> Motion:
    """A motion of the remaining task, whose scene is that of `layout`."""
    task, old = layout.scene.task, plan.motion
    first = len(task.phases) - (len(plan.task.phases) - at.phase)
    end, later = plan.task.ends[at.phase], np.arange(plan.task.ends[at.phase] + 1, plan.task.steps + 1)
    way = _eased(end - at.step, task.phases[first - 1].steps) if at.step else np.arange(task.ends[first] + 1)
    steps = np.r_[np.full(task.ends[first - 1], at.step), at.step + way[: task.phases[first - 1].steps + 1], later]
    taus = [phase.duration / phase.steps for phase in task.phases[:first] for _ in range(phase.steps)]
    times = np.cumsum([0.0, *taus, *np.diff(old.times)[end:]])
    before = np.minimum(steps.astype(int), plan.task.steps - 1)
    share = steps - before
    states = States(
        {name: q[before] + share[:, None] * (q[before + 1] - q[before]) for name, q in old.joints.items()},
        {name: poses.blend(rows[before], rows[before + 1], share) for name, rows in old.poses.items()},
    )
    states = bent(layout, states)
    return Motion(times, *states, tuple(_contacts(plan, steps, times, layout, states)))


def _eased(way: float, steps: int) -> Array:
    """So many steps of the old plan in so many new ones: from rest at a steady acceleration, then at the old pace."""
    k, lost = np.arange(steps + 1.0), max(steps - way, 1e-9)
    if 2 * lost >= steps:
        return way * (k / steps) ** 2
    return np.where(k < 2 * lost, k**2 / (4 * lost), k - lost) * way / (steps - lost)


def _contacts(plan: Replay, steps: Array, times: Array, layout: Layout, states: States) -> Iterator[ContactTrack]:
    """The old forces at the old plan's `steps`, where they act on the body that has been displaced."""
    task = layout.scene.task
    old_spans, spans = (np.convolve(np.diff(each), [0.5, 0.5]) for each in (plan.motion.times, times))
    for track in plan.motion.contacts:
        own = np.flatnonzero((track.steps[0] - 1 < steps) & (steps <= track.steps[-1]))
        own = own[own > 0] if track.acts_at[0] < track.steps[0] else own[steps[own] == track.steps[0]]
        acts_at, force = own - (track.steps[0] - track.acts_at[0]), track.impulse / old_spans[track.acts_at, None]
        rows = np.clip(np.searchsorted(track.steps, steps[own] - 0.5), 0, len(track.steps) - 1)
        name = next((name for name in track.bodies if any(law.driven for law in task.laws(name))), track.bodies[0])
        if own.size and name in layout.scene.parts:
            shift = poses.compose(layout.pose(name, states)[own], poses.inverse(plan.pose(name)[track.steps[rows]]))
            impulse = poses.rotate(shift[:, 3:], force[rows]) * spans[acts_at, None]
            yield ContactTrack(track.bodies, own, acts_at, poses.to_world(shift, track.poa[rows]), impulse)
