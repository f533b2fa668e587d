"""One try at one move, from the motion so far: keyframes first, then the path. A failure says what was in the way."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.model import vocabulary as words
from lgp_nlp.progress import Monitor
from lgp_nlp.reader.found import Entry, with_skeleton
from lgp_nlp.sampling import Layout, Setback, States
from lgp_nlp.sampling.carrying import free_pairs
from lgp_nlp.scene import Motion, Scene
from lgp_nlp.scene.excerpts import excerpt, let_go_at
from lgp_nlp.search.moves import Move, phases_of
from lgp_nlp.search.places import chosen_spot, destination, is_small, spots, stated_pose
from lgp_nlp.search.world import Arrangement, World
from lgp_nlp.solver.attempt import Attempt
from lgp_nlp.start.keyframes import sample_keyframes

_AIM = 0.04  # m: the side of the square in which a spare place is met
_OPENINGS = (0.85, 0.6, 0.95, 0.4)  # in turn, the shares of its way to the far stop by which a joint is moved aside
_UNSTATED = {True: np.pi / 2, False: 0.25}  # that way, for a hinge and a slide with no range [rad, m]
_CHANCE = 0.04  # m: for each earlier try, how much worse a spare place may be than the best
_GRAZE = 0.003  # m: an object that is less deep in the way need not move
_STOPS, _STRICT = 20, 30.0  # poses along a slide; and how much keyframes with room care for it
_WIDTH = 48  # keyframes among which the one with the fewest things in its way is sought


class Prefix(NamedTuple):
    """The skeleton so far, and its motion until the hands are free."""

    initially: str
    phases: tuple[Entry, ...]
    motion: Motion


class Job(NamedTuple):
    """With no `move`, the robots leave and take their last posture. `key` seeds it, and `number` counts its tries."""

    prefix: Prefix
    move: Move | None
    number: int
    key: tuple[int, ...]


class Result(NamedTuple):
    """The longer prefix, its costs and its pushes' fragility; or else the setback, and what would have to leave."""

    prefix: Prefix | None
    costs: dict[str, float]
    iterations: int
    setback: Setback | None = None
    blockers: tuple[str, ...] = ()
    fragility: float = 0.0


def arrangement_after(world: World, prefix: Prefix) -> Arrangement:
    return Arrangement(world, prefix.motion.state(len(prefix.motion.times) - 1))


def tried(world: World, job: Job, monitor: Monitor) -> Result:
    prefix, move, rng = job.prefix, job.move, np.random.default_rng(job.key)
    now, first, before = arrangement_after(world, prefix), len(prefix.phases) + 1, monitor.iterations
    ghosts, aims = _aims(now, move, job.number, rng) if move else ({}, {})
    leaving = [{"do": " ".join(literal.text for literal in world.postures) or "()"}]
    stated, aimed = (phases_of(move, now, first, own) if move else leaving for own in ({}, aims))
    goes_on = bool(move and move.kind != "throw" and (move.place.support or move.body in now.scene.guides))
    if move and not goes_on and world.postures:
        stated, aimed = (
            [*own[:-1], {**own[-1], "do": f"{own[-1]['do']} {leaving[0]['do']}"}] for own in (stated, aimed)
        )
    task = with_skeleton(world.task, prefix.initially, [*prefix.phases, *aimed, *[{"do": "()"}] * goes_on], ghosts)
    scene = Scene(task)
    last = let_go_at(scene, len(task.phases) - goes_on)
    layout = Layout(excerpt(scene, prefix.motion, last + (last not in task.ends)))
    outcome = Attempt(layout, job.key, job.number, monitor, final=False).run(patience=1.0 + job.number / 2)
    if outcome.motion and outcome.valid:
        motion = prefix.motion.followed_by(outcome.motion, last + 1 - len(prefix.motion.times))
        longer = Prefix(prefix.initially, (*prefix.phases, *stated), motion)
        return Result(longer, outcome.costs, outcome.iterations, fragility=outcome.fragility)
    setback, in_way = outcome.setback, tuple[str, ...]()
    if setback and setback.cause != "unmet":
        in_way, setback = blockers(layout, setback, world.movable, rng, monitor)
    if setback and move and not in_way and setback.stage != "keyframes" and job.number % 2:
        in_way = _on_the_way(now, move) or _crowding(layout, setback, world.movable, rng, monitor)
    return Result(None, {}, monitor.iterations - before, setback, in_way)


def _aims(now: Arrangement, move: Move, number: int, rng: Generator) -> tuple[dict[str, Any], dict[str, str]]:
    """Ghosts, and conditions on them, that say where the planner wants an object. The skeleton will not have them."""
    world, body, support, targets = now.world, move.body, move.place.support, {}
    if (guide := now.scene.guides.get(body)) and move.place.spare:
        joint, here = guide.joint, float(guide.position(now.pose(body), guide.joint.start))
        far = max(joint.lower, joint.upper, key=lambda end: abs(end - here))
        far = far if np.isfinite(far) else here + (-1) ** number * _UNSTATED[joint.turns]
        position = here + _OPENINGS[number % len(_OPENINGS)] * (far - here)
        return {}, {
            body: words.JOINT_AT.said(body, **{joint.option: np.degrees(position) if joint.turns else position})
        }
    helped = number % 2 and move.kind == "carry" and stated_pose(now, body) is None  # the goal leaves a choice
    if support and (move.place.spare or helped) and not is_small(now, support, body):
        found = spots(now, body, support, [move.robot, *[move.other] * (move.kind == "regrasp")], move.place.spare)
        if len(found[0]):
            targets[body] = chosen_spot(rng, *found, _CHANCE * number) - now.centre(body)
    if move.kind == "tool":
        targets[world.task.body_of(move.other)] = np.zeros(3)
    ghosts, aims = dict[str, Any](), {}
    for name, shift in targets.items():
        label = next(
            label for k in count() if (label := f"place{k}") not in {*now.scene.parts, *now.scene.robots, *ghosts}
        )
        at = poses.to_world(now.pose(name), now.scene.centre_of(name)) + shift
        ghosts[label] = {"box": [_AIM, _AIM, 1.0], "position": at.tolist(), "ghost": True}
        aims[name] = words.INSIDE.said(label, name)
        if move.kind == "regrasp" and not move.place.side and (goal := stated_pose(now, body)) is not None:
            quat = poses.multiply(poses.exp(_turn_on_the_way(now.pose(body), goal, rng) * poses.UP), now.pose(body)[3:])
            ghosts[label] |= {"position": (now.pose(body)[:3] + shift).tolist(), "quat_wxyz": quat.tolist()}
            aims[name] = words.SAME_POSE.said(name, label)
    return ghosts, aims


def _turn_on_the_way(start: Array, goal: Array, rng: Generator) -> float:
    """About the vertical: half of the goal's turn, and the more at random the more the goal tilts the object [rad]."""
    turn = poses.turn(start, goal)
    return float(turn[2] / 2 + rng.uniform(-1, 1) * np.linalg.norm(turn[:2]))


def _on_the_way(now: Arrangement, move: Move) -> tuple[str, ...]:
    """What a pushed object would meet if it slid straight to its place."""
    if move.kind not in ("push", "tool") or move.place.spare or move.body in now.scene.guides:
        return ()
    way = np.r_[destination(now, move.body).point - now.centre(move.body), np.zeros(4)]
    stops = (now.moved({move.body: now.pose(move.body) + share * way}) for share in np.linspace(0, 1, _STOPS))
    met = (part.owner for there in stops for part, *_ in there.near(move.body, -_GRAZE))
    return tuple(name for name in dict.fromkeys(met) if name in now.world.movable)


def _crowding(
    layout: Layout, setback: Setback, movable: Collection[str], rng: Generator, monitor: Monitor
) -> tuple[str, ...]:
    """What keeps the robot from keyframes that have room, and so has driven it against something fixed."""
    return blockers(layout, setback._replace(stage="keyframes"), movable, rng, monitor, _STRICT)[0]


def blockers(
    layout: Layout, setback: Setback, movable: Collection[str], rng: Generator, monitor: Monitor, strictness: float = 2
) -> tuple[tuple[str, ...], Setback]:
    """The fewest of some objects that must leave for a skeleton to go on. If none would help, what else stops it.

    Keyframes are drawn as if those objects that the skeleton does not move were not there.
    """
    scene, task = layout.scene, layout.scene.task
    named = {task.body_of(name) for literal in task.literals for name in literal.args}
    idle = [body for body in movable if body not in named]
    owners = [scene.parts[name].owner for name in setback.bodies if name in scene.parts]
    if setback.stage != "keyframes" or not idle:
        return tuple(owner for owner in owners if owner in idle), setback
    gone = {name: replace(entry, ghost=True) for name, entry in task.objects.items() if task.body_of(name) in idle}
    free = Layout(Scene(replace(task, objects={**task.objects, **gone})))
    particles = sample_keyframes(free, rng, _WIDTH, strictness, monitor, patience=1.0)
    if particles.setback:
        return (), particles.setback
    depths = _depths(layout, particles.keyframes, idle)
    best = int(((depths > _GRAZE).sum(1) + depths.sum(1) + 0.01 * particles.score).argmin())
    return tuple(body for body, depth in zip(idle, depths[best], strict=True) if depth > _GRAZE), setback


def _depths(layout: Layout, keyframes: Sequence[States], bodies: list[str]) -> Array:
    """For each particle and each of some objects, the most that anything is inside its margin at a keyframe [m]."""
    column = np.array([bodies.index(part.owner) if part.owner in bodies else len(bodies) for part in layout.parts])
    depths = np.zeros((keyframes[-1].size, len(bodies) + 1))
    for phase, states in enumerate(keyframes[1:], 1):
        near = layout.near(layout.place(states), layout.margins.max(initial=0), free_pairs(layout, phase))
        for side in (layout.small, layout.large):
            np.maximum.at(depths, (near.row, column[side[near.pair]]), layout.margins[near.pair] - near.distance)
    return depths[:, :-1]
