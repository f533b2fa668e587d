"""From keyframes to a rough motion, on a grid just fine enough to show the physics."""

from itertools import pairwise

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.predicates.definition import Segment, proposals_of
from lgp_nlp.predicates.modes.articulated import way_on_joint
from lgp_nlp.predicates.modes.tipping import left_alone, rolls
from lgp_nlp.sampling import Hand, Layout, Particles, States, hands_of
from lgp_nlp.sampling.carrying import (
    between,
    contacts_of,
    dynamic_bodies,
    held_on_joints,
    is_guided,
    lasting_contacts,
    with_held,
)
from lgp_nlp.scene import Scene

_CONTACT_SLICES = 6  # enough for a push to curve one way and then the other
_STEPS_IN_A_SLICE = 5  # a longer push gets more, or it would leap past what is in its way
_FLIGHT_SLICES = 3  # a parabola is exact on any grid; these steps show what it runs into


def coarse_grid(scene: Scene) -> list[int]:
    """The phases' ends, a few steps wherever physics acts, and single steps where a velocity or first force matters."""
    if not (task := scene.task).robots:
        return list(range(task.steps + 1))
    steps = {*task.ends, *(k for grip in scene.grips for k in (*grip.closing[:1], *grip.opening[-1:]))}
    steps |= {grip.last for grip in scene.grips if grip.opening}
    spins = any(literal.signature.timing == "instant" and literal.options["friction"] for literal in task.literals)
    for phase, (first, last) in enumerate(pairwise(task.ends), 1):
        led = is_guided(task, phase) or any(each.signature.confines for each in task.throughout(phase))
        slices = max(_CONTACT_SLICES, (last - first) // _STEPS_IN_A_SLICE) if led else 1
        if bodies := dynamic_bodies(task, phase):
            quick = any(rolls(scene, body, phase) or left_alone(scene, body, phase) for body in bodies)
            slices = last - first if spins or quick else max(slices, _FLIGHT_SLICES)
        steps |= set(np.linspace(first, last, slices + 1).round().astype(int).tolist())
    for body, switches in task.switches.items():
        for switch in switches:
            step, earlier = task.ends[switch.phase], task.law(body, task.ends[switch.phase] - 1)
            if switch.signature.inertial:
                steps |= {step - 1} if earlier.grasps else set()
                steps |= {step + 1} if task.real or contacts_of(task, body, switch.phase + 1) else set()
            elif switch.signature.grasps and earlier.inertial:
                steps |= {step - 1, step + 1}
    return sorted(step for step in steps if 0 <= step <= task.steps)


def in_between(particles: Particles, grid: list[int]) -> States:
    """The best particle's states on a grid."""
    steps, pieces, grips = np.array(grid), [particles.keyframes[0].take([0])], particles.scene.grips
    for phase, (first, last) in enumerate(pairwise(particles.task.ends), 1):
        leaves = max([first, *(grip.opening[-1] for grip in grips if first in grip.opening)])
        arrives = min([last, *(grip.closing[0] for grip in grips if last in grip.closing and last == grip.first)])
        share = (steps[(first < steps) & (steps <= last)] - leaves) / max(arrives - leaves, 1)
        pieces.append(_during(particles, phase, np.r_[np.clip(share[:-1], 0, 1), 1]))
    states, phases = States.joined(pieces), np.searchsorted(particles.task.ends, steps)
    for mode in particles.task.of_kind("mode"):
        (first, last), way = particles.task.span(mode), states.poses[mode.args[-1]]
        own = (first <= steps) & (steps <= last)
        way[own] = proposals_of(particles, mode).finished(way[own], phases[own].tolist())
    for grip in grips:
        if grip.pinch and (width := particles.best_choices().get(("width", grip.pinch.literal))) is not None:
            held = (grip.first <= steps) & (steps <= grip.last)
            states.joints[grip.robot][held, grip.pinch.jaw.joint] = grip.pinch.jaw.position(width)
    return states


def _during(particles: Particles, phase: int, share: Array) -> States:
    """Each object takes the way that its mode proposes, and hands stay with what they touch."""
    task, layout = particles.task, particles.layout
    before, after = (particles.keyframes[k].take([0] * len(share)) for k in (phase - 1, phase))
    modes = (task.mode(body, task.ends[phase] - 1) for body in task.switches)
    paces = (proposals_of(particles, mode).pace(phase, share) for mode in modes if mode)
    gentle = share**2 * (3 - 2 * share) if is_guided(task, phase) else share
    share = next((pace for pace in paces if pace is not None), gentle)
    states = between(layout, before, after, share, phase)

    def move(body: str, in_hand: bool) -> None:
        segment = Segment(phase, share, before, states, after)
        if body in layout.scene.guides:
            states.poses[body] = way_on_joint(particles, body, segment)
        elif mode := task.mode(body, task.ends[phase] - 1):
            states.poses[body] = proposals_of(particles, mode).way(segment, in_hand)

    for body in task.switches:
        move(body, False)
    for hand, body in _followed(layout, phase).items():
        move(body, True)
        start, end = (poses.relative(known.poses[body], hand.pose(known)) for known in (before, after))
        targets = poses.compose(states.poses[body], poses.blend(start, end, share))
        if ("way", body, phase) in particles.choices and hand.robot in states.joints:
            reached = before.take([0])
            for q, target in zip(states.joints[hand.robot], targets, strict=True):
                reached = hand.descend(reached, target[None], 5)
                q[hand.driving] = reached.joints[hand.robot][0, hand.driving]
        states, _ = hand.reach(states, targets)
    return with_held(layout, states, after, phase)


def _followed(layout: Layout, phase: int) -> dict[Hand, str]:
    """For each hand in lasting contact with objects that move, the first of them."""
    task, hands, followed = layout.scene.task, hands_of(layout, phase), dict[Hand, str]()
    for contact in lasting_contacts(task, phase):
        for tool, target in (contact.args, contact.args[::-1]):
            if tool in hands and task.body_of(target) in task.switches:
                followed.setdefault(hands[tool], task.body_of(target))
    return {hands[body]: body for body in held_on_joints(task, phase) if body in hands} | followed
