"""From keyframes to a rough motion, on a grid just fine enough to show the physics."""

from itertools import pairwise

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.predicates.resting import UP, stance
from lgp_nlp.solver import proposals, tipping
from lgp_nlp.solver.carrying import between, carriers, dynamic_bodies, lasting_contacts, sides, with_held
from lgp_nlp.solver.layout import Layout, States
from lgp_nlp.solver.reach import Hand
from lgp_nlp.solver.swarm import Swarm
from lgp_nlp.task.model import GRAVITY, Task

_CONTACT_SLICES, _FLIGHT_SLICES = 6, 3
_LIFTS = (0.0, 0.03, 0.08, 0.15, 0.3)
"""The heights [m] of the arcs on which a carried object may travel."""


def coarse_grid(task: Task) -> list[int]:
    """The phases' ends, a few steps wherever physics acts, and single steps where a velocity or first force matters."""
    if not task.robots:
        return list(range(task.steps + 1))
    steps = set(task.ends)
    spins = any(literal.signature.timing == "instant" and literal.options["friction"] for literal in task.literals)
    for phase, (first, last) in enumerate(pairwise(task.ends), 1):
        slices = _CONTACT_SLICES if lasting_contacts(task, phase) else 1
        if dynamic_bodies(task, phase):
            slices = last - first if spins else max(slices, _FLIGHT_SLICES)
        steps |= set(np.linspace(first, last, slices + 1).round().astype(int).tolist())
    for body, switches in task.switches.items():
        for switch in switches:
            step, earlier = task.ends[switch.phase], task.mode_name(body, task.ends[switch.phase] - 1)
            touched = any(sides(task, contact, body) for contact in lasting_contacts(task, switch.phase + 1))
            if switch.predicate == "dynamic":
                steps |= {step - 1} if earlier == "stable" else set()
                steps |= {step + 1} if touched else set()
            elif switch.predicate == "stable" and earlier == "dynamic":
                steps |= {step - 1, step + 1}
    return sorted(step for step in steps if 0 <= step <= task.steps)


def in_between(swarm: Swarm, grid: list[int]) -> States:
    """The best member's states on a grid."""
    steps, pieces = np.array(grid), [swarm.keyframes[0].take([0])]
    for phase, (first, last) in enumerate(pairwise(swarm.task.ends), 1):
        pieces.append(_during(swarm, phase, (steps[(first < steps) & (steps <= last)] - first) / (last - first)))
    return States.joined(pieces)


def _during(swarm: Swarm, phase: int, share: Array) -> States:
    """Flights follow a parabola, sliders a screw and carried objects an arc, and hands stay with what they touch."""
    task, layout, touching = swarm.task, swarm.layout, bool(lasting_contacts(swarm.task, phase))
    before, after = (swarm.keyframes[k].take([0] * len(share)) for k in (phase - 1, phase))
    share = share**2 * (3 - 2 * share) if touching else share
    states = between(layout, before, after, share, phase)
    for body in dynamic_bodies(task, phase):
        if not touching:
            lasts = swarm.best_notes().get(("duration", phase), task.phases[phase - 1].duration)
            states.poses[body][:, 2] += GRAVITY * lasts**2 * share * (1 - share) / 2
        elif task.robots and tipping.footing(layout.scene, body, phase):
            states.poses[body] = _object_path(layout, body, phase, (before, states, after), share)
    for hand, body in _followed(layout, phase).items():
        states.poses[body] = _object_path(layout, body, phase, (before, states, after), share)
        start, end = (poses.relative(known.poses[body], hand.pose(known)) for known in (before, after))
        states, _ = hand.reach(states, poses.compose(states.poses[body], poses.blend(start, end, share)))
    return with_held(layout, states, after, phase)


def _followed(layout: Layout, phase: int) -> dict[Hand, str]:
    """For each hand in lasting contact with objects that move, the first of them."""
    task, frames = layout.scene.task, carriers(layout, phase)
    followed: dict[Hand, str] = {}
    for contact in lasting_contacts(task, phase):
        for tool, target in (contact.args, contact.args[::-1]):
            hand, body = Hand.carrying(layout, frames[layout.scene.index[tool]]), task.body_of(target)
            if hand and body in task.switches:
                followed.setdefault(hand, body)
    return followed


def _object_path(layout: Layout, body: str, phase: int, states: tuple[States, States, States], share: Array) -> Array:
    task, (before, straight, after) = layout.scene.task, states
    mode = task.mode(body, task.ends[phase] - 1)
    if mode and mode.predicate == "quasiStaticOn":
        standing, support = stance(layout.scene, mode), layout.pose(mode.args[0], straight)
        start, end = (standing.planar(poses.relative(support, ends.poses[body])) for ends in (before, after))
        planar = proposals.screw(start, share[:, None] * proposals.twist_between(start, end))
        return poses.compose(support, standing.place(planar))
    if not mode or mode.predicate != "dynamic":
        return straight.poses[body]
    if tipping.footing(layout.scene, body, phase):
        return tipping.screwed(before.poses[body], after.poses[body], share)
    robots = [number for robot in layout.scene.robots for number in layout.owned[robot]]
    wanted = layout.involving(layout.owned[body]) & ~layout.involving(robots)

    def lifted(share: Array, height: float) -> Array:
        pose = poses.blend(before.poses[body][0], after.poses[body][0], share)
        return pose + height * np.sqrt(4 * share * (1 - share))[:, None] * np.r_[UP, np.zeros(4)]

    def badness(height: float) -> float:
        probe = straight.take([0] * 19)
        probe.poses[body] = lifted(np.linspace(0.05, 0.95, 19), height)
        return float(layout.penetration(probe, wanted).sum()) + 0.05 * height

    return lifted(share, min(_LIFTS, key=badness))
