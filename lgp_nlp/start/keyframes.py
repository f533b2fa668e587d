"""A keyframe per phase, drawn from the skeleton's meaning.

Particles go through the phases in order. Each literal that asks something of a hand gets many proposals. They are
thinned first by what the hand alone runs into, then by what the arm can reach. A choice that a later phase cannot
live with dies out there.
"""

from collections.abc import Iterator
from copy import copy
from functools import partial

import numpy as np
from numpy.random import Generator

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.predicates.contacts.proposals import Touching
from lgp_nlp.predicates.definition import HandMove, breaches, proposals_at, proposals_of, stated_goal
from lgp_nlp.predicates.modes.articulated import moved_on_joint
from lgp_nlp.progress import Monitor
from lgp_nlp.sampling import ARM, Hand, Layout, Particles, Setback, States, deepest, draws, hands_of, huber
from lgp_nlp.sampling.carrying import free_pairs, holders, lasting_contacts, sides, with_held

_PROPOSALS, _REACHES = 12, 3  # per surviving particle: the poses proposed, and those given to inverse kinematics
_MORE_PROPOSALS, _CLEAR = (1, 4), 0.1  # under real physics, a phase is drawn again unless some keyframe scores this
_FAR = 0.04  # m: a hand that misses its target by this much scores one
_UNMET = 0.4  # of a condition's scaled rows: 4 cm or 11° score one
_MENDABLE, _JUDGED = 0.012, 6  # m of overlap that the program can remove; so many keyframes are looked at closely
_SHAKES = (0, 0, 0, 0.7)  # rad: one in four descents starts elsewhere, to find the arm's other branches
_MOST_EFFORT = 1.5  # per rad², as for a phase of 2 s: a shorter one may borrow time from its neighbours
_ON_THE_WAY = 0.2  # of the score for penetration: between keyframes, the program can bend a path much further
_FINAL_CHANCE = 0.2  # the last selection is nearly greedy, since only its winner is used


def sample_keyframes(
    layout: Layout, rng: Generator, width: int, strictness: float, monitor: Monitor, patience: float = np.inf
) -> Particles:
    """About `width` surviving particles, the best first. They give up where all are `patience` times too far off."""
    particles, task = Particles(layout, rng, width, strictness), layout.scene.task
    for phase in range(1, len(task.ends)):
        earlier = particles
        for factor in _MORE_PROPOSALS if task.real else (1,):
            monitor.checkpoint()
            particles = copy(earlier)
            if _advance(particles, phase, factor * _PROPOSALS * width).min() < _CLEAR * strictness:
                break
        off, setback = _verdict(particles, phase)
        particles.setback = particles.setback or (setback if off > 1 else None)
        if off > patience:
            particles.setback, particles.given_up = setback, True
            break
        particles.select(width)
    particles.select(width, chance=_FINAL_CHANCE)
    return particles


def _verdict(particles: Particles, phase: int) -> tuple[float, Setback | None]:
    """How far the best keyframe of a phase is off, in what the program can mend, and in which way.

    A hand that misses its place is judged there too, or missing would be a way out of a collision.
    """
    layout, depth, count = particles.layout, particles.choices.pop("depth"), len(particles)
    misses = {robot: particles.choices.pop(("miss", robot), np.zeros(count)) for robot in particles.task.robots}
    miss = np.max([np.zeros(count), *misses.values()], axis=0)
    dodged, pair = particles.choices.pop("dodged", np.zeros((count, 2))).T
    scores = depth, huber(miss, _FAR / particles.strictness), huber(dodged, _MENDABLE / particles.strictness)
    rows = np.argsort(np.max(np.broadcast_arrays(*scores), axis=0), stable=True)[:_JUDGED]
    if depth[rows[0]] < 1 and miss[rows[0]] < _FAR and dodged[rows[0]] < _MENDABLE:
        return 0.0, None
    depths, pairs = deepest(layout, layout.place(particles.now.take(rows)), free_pairs(layout, phase))
    for number, row in enumerate(rows):
        if dodged[row] > depths[number]:
            depths[number], pairs[number] = dodged[row], layout.scene.pairs[int(pair[row])]
    off = np.maximum(depths / _MENDABLE, miss[rows] / _FAR)
    best, row = off.argmin(), rows[off.argmin()]
    if miss[row] / _FAR >= off[best]:
        robot = max(misses, key=lambda name: misses[name][row], default="")
        return float(off[best]), Setback("reach", phase, (robot,), float(miss[row]), "keyframes")
    return float(off[best]), Setback("blocked", phase, pairs[best], float(depths[best]), "keyframes")


def _advance(particles: Particles, phase: int, proposals: int) -> Array:
    """Give each particle the keyframe of a phase. The result is the part of its score that is for penetration."""
    task, layout = particles.task, particles.layout
    particles.replicate(proposals if task.robots else 1)
    before = particles.now
    particles.keyframes.append(States(dict(before.joints), dict(before.poses)))
    passive = _move_objects(particles, phase)
    moved = {body for body in task.switches if not np.array_equal(particles.now.poses[body], before.poses[body])}
    _move_joints(particles, phase)
    _drag_along(particles, phase, passive, moved)
    for hand, draw, with_body in list(_hand_moves(particles, phase, passive)):
        if hand.robot not in moved:
            moved.add(hand.robot)
            particles.replicate(proposals)
            riders = [part for body in passive for part in layout.owned[body]]
            _send(particles, phase, hand, draw(), riders, with_body)
    particles.keyframes[-1] = with_held(layout, particles.now, particles.keyframes[-2], phase)
    _drag_along(particles, phase, passive, moved | set(holders(task, phase)))
    placed = layout.place(particles.now)
    depth = particles.penetration(placed, free_pairs(layout, phase)) + _unmet(particles, phase, placed)
    particles.score += depth
    particles.choices["depth"] = depth
    return depth + particles.choices.pop("foreseen", 0)


def _unmet(particles: Particles, phase: int, placed: Array) -> Array:
    """The score for the conditions that are due, and that parts at `placed` break."""
    found = breaches(particles.scene, particles.task.due(phase), lambda name: placed[:, particles.scene.index[name]])
    return sum((huber(np.abs(rows).max(1), _UNMET / particles.strictness) for rows in found), np.zeros(len(placed)))


def _move_joints(particles: Particles, phase: int) -> None:
    for proposals in proposals_at(particles, phase):
        if joints := proposals.joints():
            posed = States(particles.now.joints | joints, particles.now.poses)
            particles.keyframes[-1] = with_held(particles.layout, posed, particles.keyframes[-2], phase)


def _move_objects(particles: Particles, phase: int) -> set[str]:
    """Put each object that is not fixed to another where its mode proposes. Gives the passive ones, with no goal."""
    task, passive = particles.task, set()
    for body in task.switches:
        if (mode := task.mode(body, task.ends[phase] - 1)) and not mode.signature.rigid:
            if (goal := proposals_of(particles, mode).end_poses(phase)) is None:
                passive.add(body)
            else:
                particles.now.poses[body] = goal
    return passive


def _drag_along(particles: Particles, phase: int, passive: set[str], moved: set[str]) -> None:
    """Move each passive object as one with a moved part that it stays in contact with, and so on down a chain."""
    for _ in list(passive):
        for literal in lasting_contacts(particles.task, phase):
            for own, other in (literal.args, literal.args[::-1]):
                body, before = particles.task.body_of(own), particles.keyframes[-2]
                if body in passive and particles.scene.parts[other].owner in moved:
                    held = poses.relative(particles.layout.pose(other, before), before.poses[body])
                    particles.now.poses[body] = poses.compose(particles.pose(other), held)
                    passive.remove(body)
                    moved.add(body)


def _hand_moves(particles: Particles, phase: int, passive: set[str]) -> Iterator[HandMove]:
    """What the end of a phase asks of the hands, the most binding first."""
    task, hands = particles.task, hands_of(particles.layout, phase)
    named = (name for each in task.due(phase) if each.signature.confines or not each.during for name in each.args)
    for name in dict.fromkeys(map(task.body_of, named)):
        if name in hands and stated_goal(particles, name, phase) is not None:
            yield HandMove(hands[name], partial(_to_goal, particles, name, phase), name)
    for contact in lasting_contacts(task, phase):
        yield from Touching(particles, contact).following(hands, phase, passive)
    for proposals in proposals_at(particles, phase):
        yield from proposals.hand_moves(hands)


def _to_goal(particles: Particles, name: str, phase: int) -> Array:
    goal = stated_goal(particles, name, phase)
    assert goal is not None
    if name in particles.scene.guides:
        goal = moved_on_joint(particles, name, phase, goal)
    return poses.compose(goal, poses.inverse(particles.pose(name)))


def _send(particles: Particles, phase: int, hand: Hand, shift: Array, riders: list[int], body: str | None) -> None:
    """Displace the hand in each particle, and keep the most promising. The parts `riders` have yet to move.

    Rest to rest in a time T costs 12 Δq² / T³.
    """
    layout, rng, carried, start = particles.layout, particles.rng, hand.parts(phase), hand.pose(particles.now)
    target, placed = poses.compose(shift, start), layout.place(particles.now)
    placed[:, carried] = poses.compose(shift[:, None], placed[:, carried])
    arm = [number for number in layout.owned[hand.robot] if not carried[number]]
    wanted = free_pairs(layout, phase) & layout.involving(carried) & ~layout.involving(arm + riders)
    travel = np.sum((target - start)[:, :3] ** 2, 1) / (2 * ARM) ** 2 + np.sum(poses.turn(start, target) ** 2, 1) / 2
    effort = min(12 / particles.task.phases[phase - 1].duration ** 3, _MOST_EFFORT) / particles.strictness
    score = particles.score + particles.penetration(placed, wanted) + effort * travel + _unmet(particles, phase, placed)
    if particles.task.real:
        particles.choices["foreseen"] = _foreseen(particles, phase, hand, placed)
        score += particles.choices["foreseen"]
    rows, before = particles.select(_REACHES * particles.width, score), particles.now
    particles.score += particles.choices.get("foreseen", 0)
    if layout.scene.robots[hand.robot].floating:
        (reached, miss), travel = hand.reach(before, target[rows]), travel[rows]
    elif body and ("way", body, phase) in particles.choices:
        reached, miss, travel = _tracked(particles, phase, hand, target[rows], body)
    else:
        q = before.joints[hand.robot]
        shaken = q + hand.driving * rng.normal(size=q.shape) * draws.spread(rng, len(q), *_SHAKES)
        reached, miss = hand.reach(States(before.joints | {hand.robot: shaken}, before.poses), target[rows])
        travel = np.sum((reached.joints[hand.robot] - q) ** 2, 1)
    particles.keyframes[-1] = with_held(layout, reached, particles.keyframes[-2], phase)
    particles.score += huber(miss, _FAR / particles.strictness) + effort * travel
    particles.choices["miss", hand.robot] = miss
    if (astray := miss > _MENDABLE).any():
        depths, pairs = deepest(layout, placed[rows[astray]], wanted)
        particles.choices["dodged"] = np.zeros((len(miss), 2))
        particles.choices["dodged"][astray] = np.c_[depths, [layout.pair_index[a[0], a[1]] if a else 0 for a in pairs]]


def _tracked(particles: Particles, phase: int, hand: Hand, target: Array, body: str) -> tuple[States, Array, Array]:
    """Follow an object along its way, so that the arm stays on one branch, and score what the robot runs into.

    Gives the last states, the worst miss [m] and the square of the joints' travel [rad²].
    """
    layout, states, way = particles.layout, particles.now, particles.choices["way", body, phase].swapaxes(0, 1)
    ends = poses.relative(particles.keyframes[-2].poses[body], hand.pose(states)), poses.relative(way[-1], target)
    wanted = free_pairs(layout, phase) & layout.involving(layout.owned[hand.robot])
    wanted &= ~layout.involving(layout.owned[body])
    worst, travel, deepest = np.zeros((3, len(target)))
    for number, pose in enumerate(way, 1):
        grip, q = poses.blend(*ends, np.full(len(target), number / len(way))), states.joints[hand.robot]
        states, miss = hand.reach(States(states.joints, states.poses | {body: pose}), poses.compose(pose, grip), 5)
        worst, travel = np.maximum(worst, miss), travel + np.linalg.norm(states.joints[hand.robot] - q, axis=1)
        placed = layout.place(with_held(layout, states, particles.keyframes[-2], phase))
        deepest = np.maximum(deepest, particles.penetration(placed, wanted))
    particles.score += _ON_THE_WAY * deepest
    return states, worst, travel**2


def _foreseen(particles: Particles, phase: int, hand: Hand, placed: Array) -> Array:
    """The score for what a hand at `placed` would run into, were it to take what it grasps to its stated poses."""
    task, layout, score = particles.task, particles.layout, np.zeros(len(placed))
    moving = [part for body in task.switches for part in layout.owned[body]]
    arms = [part for robot in task.robots for part in layout.owned[robot] if not hand.parts(phase)[part]]
    wanted = layout.involving(hand.parts(phase)) & ~layout.involving(moving + arms)
    for grip in (grip for grip in particles.scene.grips if (grip.robot, grip.mode.phase) == (hand.robot, phase)):
        body, own = grip.mode.args[1], hand.parts(phase)
        for goal in (
            goal
            for goal in task.literals
            if (goal.signature.orients or goal.side) and phase < goal.phase and sides(task, goal, body)
        ):
            if (
                goal.phase <= task.last_phase(grip.mode)
                and (pose := stated_goal(particles, body, goal.phase)) is not None
            ):
                there = placed.copy()
                there[:, own] = poses.compose(
                    poses.compose(pose, poses.inverse(particles.pose(body)))[:, None], placed[:, own]
                )
                score += particles.penetration(there, wanted)
    return score
