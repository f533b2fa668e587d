"""A keyframe per phase, drawn from the skeleton's meaning.

A swarm goes through the phases in order. Each literal that asks something of a hand gets many proposals. They are
thinned first by what the hand alone runs into, then by what the arm can reach. A choice that a later phase cannot
live with dies out there.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.predicates.resting import UP
from lgp_nlp.solver import proposals
from lgp_nlp.solver.carrying import carriers, free_pairs, holders, lasting_contacts, with_held
from lgp_nlp.solver.layout import Layout, States
from lgp_nlp.solver.object_moves import drag_along, move_free_objects, spot_to_touch, stated_goal
from lgp_nlp.solver.proposals import Spot
from lgp_nlp.solver.pulse import Pulse
from lgp_nlp.solver.reach import ARM, Hand
from lgp_nlp.solver.swarm import Swarm, flaw
from lgp_nlp.task.model import Literal

_FAR, _PER_METRE_OFF_CENTRE, _PER_METRE_OF_TWIST = 0.04, 4.0, 100.0
_PROPOSALS, _REACHES = 12, 3
"""Per surviving member: how many poses are proposed, and how many are given to inverse kinematics."""


class Demand(NamedTuple):
    """A hand, and what draws a displacement of it for each member of the swarm."""

    hand: Hand
    draw: Callable[[], Array]


def sample_keyframes(layout: Layout, rng: Generator, width: int, care: float, pulse: Pulse) -> Swarm:
    """The survivors of a swarm of about `width`, the best first."""
    swarm = Swarm(layout, rng, width, care)
    for phase in range(1, len(swarm.task.ends)):
        pulse.beat()
        swarm.breed(_PROPOSALS * width if layout.scene.robots else 1)
        before = swarm.now
        swarm.keyframes.append(States(dict(before.joints), dict(before.poses)))
        aimless = move_free_objects(swarm, phase)
        moved = {body for body in swarm.task.switches if not np.array_equal(swarm.now.poses[body], before.poses[body])}
        drag_along(swarm, phase, aimless, moved)
        for hand, draw in list(_demands(swarm, phase, aimless)):
            if hand.robot not in moved:
                moved.add(hand.robot)
                swarm.breed(_PROPOSALS * width)
                _send(swarm, phase, hand, draw(), [part for body in aimless for part in layout.owned[body]])
        swarm.keyframes[-1] = with_held(layout, swarm.now, swarm.keyframes[-2], phase)
        drag_along(swarm, phase, aimless, moved | set(holders(swarm.task, phase)))
        swarm.score += swarm.intrusion(layout.place(swarm.now), free_pairs(layout, phase))
        swarm.select(width)
    swarm.select(width, chance=0.2)
    return swarm


def _send(swarm: Swarm, phase: int, hand: Hand, shift: Array, riders: list[int]) -> None:
    """Displace the hand in each member, and keep the most promising. The parts `riders` have yet to move."""
    layout, carried = swarm.layout, hand.parts(phase)
    start = hand.pose(swarm.now)
    target, placed = poses.compose(shift, start), layout.place(swarm.now)
    placed[:, carried] = poses.compose(shift[:, None], placed[:, carried])
    arm = [number for number in layout.owned[hand.robot] if not carried[number]]
    wanted = free_pairs(layout, phase) & layout.involving(carried) & ~layout.involving(arm + riders)
    travel = np.sum((target - start)[:, :3] ** 2, 1) / (2 * ARM) ** 2 + np.sum(poses.turn(start, target) ** 2, 1) / 2
    effort = _per_radian_squared(swarm, phase)
    rows = swarm.select(_REACHES * swarm.width, swarm.score + swarm.intrusion(placed, wanted) + effort * travel)
    before = swarm.now
    if layout.scene.robots[hand.robot].floating:
        (reached, miss), travel = hand.reach(before, target[rows]), travel[rows]
    else:
        q = before.joints[hand.robot]
        shaken = q + hand.driving * swarm.rng.normal(size=q.shape) * proposals.spread(swarm.rng, len(q), 0, 0, 0, 0.7)
        reached, miss = hand.reach(States(before.joints | {hand.robot: shaken}, before.poses), target[rows])
        travel = np.sum((reached.joints[hand.robot] - q) ** 2, 1)
    swarm.keyframes[-1] = with_held(layout, reached, swarm.keyframes[-2], phase)
    swarm.score += flaw(miss, _FAR / swarm.care) + effort * travel


def _per_radian_squared(swarm: Swarm, phase: int) -> float:
    """Rest to rest in a time T costs 12 Δq² / T³. A short phase counts for less, as it may borrow from others."""
    return min(12 / swarm.task.phases[phase - 1].duration ** 3, 1.5) / swarm.care


def _demands(swarm: Swarm, phase: int, aimless: set[str]) -> Iterator[Demand]:
    """What the end of a phase asks of the hands, the most binding first."""
    task, layout = swarm.task, swarm.layout
    frames = dict(zip(swarm.scene.parts, carriers(layout, phase), strict=True))
    hands = {name: hand for name, frame in frames.items() if (hand := Hand.carrying(layout, frame))}
    literals = [literal for literal in task.literals if literal.phase == phase]
    for name in dict.fromkeys(task.body_of(name) for literal in literals for name in literal.args):
        if name in hands and stated_goal(swarm, name, phase) is not None:
            yield Demand(hands[name], partial(_to_goal, swarm, name, phase))
    for literal, tool, target in _tools(lasting_contacts(task, phase), hands):
        if task.body_of(target) not in aimless and (
            literal.signature.timing == "forced" or task.last_phase(literal) > phase
        ):
            yield Demand(hands[tool], partial(_follow, swarm, literal, tool, target, phase))
    for literal in literals:
        if literal.predicate == "oppose" and (hand := hands.get(literal.args[0])):
            if giver := hands.get(literal.args[2]):
                yield Demand(giver, partial(_offer, swarm, literal.args[2], literal.args[0]))
            yield Demand(hand, partial(_grasp, swarm, literal, hand))
    meeting = [literal for literal in literals if literal.predicate == "touch" or literal.signature.kind == "contact"]
    for literal, tool, target in _tools(meeting, hands):
        if target in hands:
            yield Demand(hands[target], partial(_offer, swarm, target, tool))
        yield Demand(hands[tool], partial(_touch, swarm, literal, tool, target))
    for literal in literals:
        if literal.predicate == "dynamic" and literal.args[0] in hands:
            yield Demand(hands[literal.args[0]], partial(_raise, swarm, literal.args[0]))


def _tools(literals: list[Literal], hands: dict[str, Hand]) -> Iterator[tuple[Literal, str, str]]:
    """The literals between something that a hand carries and something else, with those two."""
    for literal in literals:
        tool, target = sorted(literal.args, key=lambda name: name not in hands)
        if tool in hands:
            yield literal, tool, target


def _to_goal(swarm: Swarm, name: str, phase: int) -> Array:
    goal = stated_goal(swarm, name, phase)
    assert goal is not None
    return poses.compose(goal, poses.inverse(swarm.pose(name)))


def _grasp(swarm: Swarm, literal: Literal, hand: Hand) -> Array:
    first, second, held = (swarm.scene.parts[name] for name in literal.args)
    fingers = swarm.pose(first.name)[:, :3], swarm.pose(second.name)[:, :3]
    gap = float(np.linalg.norm(fingers[0][0] - fingers[1][0])) - first.shape.radius - second.shape.radius
    middle = (fingers[0] + fingers[1]) / 2
    others = [part for part in swarm.scene.parts_of(hand.robot) if part.joint == hand.joint]
    palms = [swarm.pose(part.name)[:, :3] for part in others if part.name not in literal.args]
    palm = min(palms, key=lambda at: np.linalg.norm(at[0] - middle[0]), default=hand.pose(swarm.now)[:, :3])
    shift = proposals.grasping(swarm.rng, held.shape, swarm.pose(held.name), fingers, palm, gap)
    if held.owner in swarm.scene.masses:
        centre = poses.to_world(swarm.pose(held.owner), swarm.scene.masses[held.owner].centre)
        torque = np.cross(centre - poses.to_world(shift, middle), UP)
        by_friction = swarm.task.mode_name(held.owner, swarm.task.ends[literal.phase]) == "dynamic"
        swarm.score += _PER_METRE_OFF_CENTRE * (6 if by_friction else 1) * np.linalg.norm(torque, axis=1)
        if by_friction:  # two fingertips cannot resist a torque about the line between them
            across = poses.rotate(shift[:, 3:], poses.unit(fingers[0] - fingers[1]))
            swarm.score += _PER_METRE_OF_TWIST * np.abs(np.sum(torque * across, 1))
    return shift


def _touch(swarm: Swarm, literal: Literal, tool: str, target: str) -> Array:
    spot = spot_to_touch(swarm, literal, tool, target)
    swarm.notes["spot", literal, target] = np.hstack(spot)
    return proposals.touching(
        swarm.rng, swarm.scene.parts[tool].shape, swarm.pose(tool), spot.moved(swarm.pose(target))
    )


def _follow(swarm: Swarm, literal: Literal, tool: str, target: str, phase: int) -> Array:
    """Move with the target. A lone contact lets the hand turn less than that: about the normal, or a ball anyhow."""
    pose, count = swarm.pose(target), len(swarm)
    shift = poses.compose(pose, poses.inverse(swarm.layout.pose(target, swarm.keyframes[-2])))
    noted = swarm.notes.get(("spot", literal, target))
    if noted is None or (literal.signature.sticks and swarm.scene.parts[tool].shape.kind != "sphere"):
        return shift
    shape, spot = swarm.scene.parts[tool].shape, Spot(noted[:, :3], noted[:, 3:]).moved(pose)
    undo = -poses.log(shift[:, 3:]) * swarm.rng.random((count, 1))
    undo += swarm.rng.normal(size=(count, 3)) * proposals.spread(swarm.rng, count, 0.0, 0.15, 0.4)
    if shape.kind == "sphere":
        pivot = poses.to_world(shift, swarm.pose(tool)[:, :3])
    else:
        pivot, undo = spot.point, spot.normal * np.sum(undo * spot.normal, 1, keepdims=True)
    return poses.compose(proposals.displacement(poses.exp(undo), pivot, pivot), shift)


def _offer(swarm: Swarm, name: str, taker: str) -> Array:
    """Carry something to about half way between here and another hand."""
    here, count = swarm.pose(name)[:, :3], len(swarm)
    there = here + (swarm.pose(taker)[:, :3] - here) * swarm.rng.uniform(0.2, 0.8, (count, 1))
    there += swarm.rng.normal(size=(count, 3)) * 0.08
    return proposals.displacement(proposals.random_turn(swarm.rng, count, 0.1, 0.5, 1.0), here, there)


def _raise(swarm: Swarm, name: str) -> Array:
    """Carry something up, where it has room to fly."""
    here, count = swarm.pose(name)[:, :3], len(swarm)
    there = here + swarm.rng.normal(size=(count, 3)) * 0.15 + swarm.rng.uniform(0.2, 0.7, (count, 1)) * (0, 0, 1)
    return proposals.displacement(proposals.random_turn(swarm.rng, count, 0.2, 0.6), here, there)
