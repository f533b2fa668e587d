"""The start of a new solve: what is left of the old plan, eased in from rest and bent towards the measured state."""

from collections.abc import Iterator
from dataclasses import replace
from math import ceil

import numpy as np

from lgp_nlp.checker import Replay
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import Phase
from lgp_nlp.sampling import Layout, States, hands_of
from lgp_nlp.sampling.carrying import lasting_contacts, with_held
from lgp_nlp.scene import ContactTrack, Motion
from lgp_nlp.solver.replanning.resuming import Resumption

_SPEEDING_UP, _SHORTEST = 0.3, 1.0  # s: what a start from rest loses, and the least that is left of a phase
_ROOMY = 2.0  # s: with the default length of a phase, an arm gets anywhere
_MOST_STEPS = 20  # that a phase of short steps gains; beyond that, they get longer
_DESCENTS = 4  # of inverse kinematics, which suffice for centimetres


def rest_of_phase(plan: Replay, at: Resumption, roomy: bool) -> Phase:
    """In steps of the same length, with time to speed up. A `roomy` one has all of its time again."""
    phase, (start, end) = plan.task.phases[at.phase - 1], plan.task.ends[at.phase - 1 : at.phase + 1]
    if not at.step and not roomy:
        return phase
    tau = float(plan.motion.times[end] - plan.motion.times[start]) / phase.steps
    duration = max(tau * phase.steps, _ROOMY) if roomy else max(tau * (end - at.step) + _SPEEDING_UP, _SHORTEST)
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
    bent = _bent(layout, states, first)
    return Motion(times, *bent, tuple(_contacts(plan, steps, times, layout, bent)))


def _eased(way: float, steps: int) -> Array:
    """So many steps of the old plan in so many new ones: from rest at a steady acceleration, then at the old pace."""
    k, lost = np.arange(steps + 1.0), max(steps - way, 1e-9)
    if 2 * lost >= steps:
        return way * (k / steps) ** 2
    return np.where(k < 2 * lost, k**2 / (4 * lost), k - lost) * way / (steps - lost)


def _bent(layout: Layout, planned: States, phase: int) -> States:
    """Each error at the start fades by the end of `phase`, and hands go along with what they push."""
    task, start = layout.scene.task, layout.start(planned.size)
    steps, (begins, ends) = np.arange(planned.size), task.ends[phase - 1 : phase + 1]

    def fading(first: int, last: int) -> Array:
        share = np.clip((steps - first) / (last - first), 0, 1)
        return 1 - share**2 * (3 - 2 * share)

    states = States(dict(planned.joints), dict(planned.poses))
    for name, rows in planned.poses.items():
        displaced = poses.compose(rows, poses.relative(rows[0], start.poses[name][0]))
        states.poses[name] = poses.blend(rows, displaced, fading(begins, ends))
    for name in (name for name in layout.scene.robots if name in states.poses):
        states.poses[name] = planned.poses[name]
    hands = hands_of(layout, phase)
    for contact in lasting_contacts(task, phase):
        for tool, target in (contact.args, contact.args[::-1]):
            if tool in hands and target not in hands and (body := task.body_of(target)) in states.poses:
                grip = poses.relative(planned.poses[body], hands[tool].pose(planned))
                states = hands[tool].descend(states, poses.compose(states.poses[body], grip), _DESCENTS)
    left = fading(0, task.ends[1])
    for name, q in states.joints.items():
        states.joints[name] = q + left[:, None] * (start.joints[name] - q[0])
    for name in (name for name in layout.scene.robots if name in states.poses):
        rows = states.poses[name]
        states.poses[name] = poses.blend(rows, poses.compose(rows, poses.relative(rows[0], start.poses[name])), left)
    held = with_held(layout, states, start, 1)
    for name, rows in held.poses.items():
        states.poses[name] = np.where((steps < ends)[:, None], rows, states.poses[name])
    return states


def _contacts(plan: Replay, steps: Array, times: Array, layout: Layout, bent: States) -> Iterator[ContactTrack]:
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
            shift = poses.compose(layout.pose(name, bent)[own], poses.inverse(plan.pose(name)[track.steps[rows]]))
            impulse = poses.rotate(shift[:, 3:], force[rows]) * spans[acts_at, None]
            yield ContactTrack(track.bodies, own, acts_at, poses.to_world(shift, track.poa[rows]), impulse)
