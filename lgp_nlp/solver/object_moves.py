"""Where objects might be at the end of a phase, as the skeleton's meaning suggests."""

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shapes import bounding_radius, core_box, outer_half
from lgp_nlp.predicates.resting import UP, gyration_radius, stance
from lgp_nlp.solver import flights, proposals, tipping
from lgp_nlp.solver.carrying import carriers, lasting_contacts, sides
from lgp_nlp.solver.proposals import Spot
from lgp_nlp.solver.swarm import Swarm
from lgp_nlp.task.model import Literal

_MISALIGNED_PUSH = 6.0
_DRAWS = 12


def stated_goal(swarm: Swarm, body: str, phase: int) -> Array | None:
    """Poses for an object or a robot's part that meet what the end of a phase says about it."""
    task, current = swarm.task, swarm.pose(body)
    literals = [literal for literal in task.literals if literal.phase == phase]
    frames = carriers(swarm.layout, phase)
    for predicate in ("poseEq", "positionEq"):
        for literal in literals:
            if literal.predicate == predicate and (pair := sides(task, literal, body)):
                own, other = pair
                if frames[swarm.scene.index[other]] is not None and own != literal.args[0]:
                    continue
                goal = swarm.pose(other)
                if predicate == "positionEq":
                    goal[:, 3:] = poses.multiply(
                        proposals.random_turn(swarm.rng, len(swarm), 0, 0.3), swarm.pose(own)[:, 3:]
                    )
                return poses.compose(goal, poses.relative(swarm.pose(own), current))
    for literal in literals:
        if literal.predicate in ("stableOn", "quasiStaticOn") and literal.args[1] == body:
            return _placement(swarm, literal)
    for literal in literals:
        if literal.predicate == "above" and task.body_of(literal.args[1]) == body:
            current[:, :3] += _way_above(swarm, *literal.args)
            return current
    return None


def _way_above(swarm: Swarm, support: str, name: str) -> Array:
    """A shift that takes a part over a support's top face: clear of it, or at least no lower than the part is."""
    frame, here = swarm.pose(support), swarm.pose(name)[:, :3]
    half, local = outer_half(swarm.scene.parts[support].shape), poses.to_local(frame, here)
    share = proposals.spread(swarm.rng, len(swarm), 0.1, 0.5, 1.0)
    there = (1 - share) * np.clip(local, -half, half) + share * swarm.rng.uniform(-0.8, 0.8, local.shape) * half
    clear = half[2] + bounding_radius(swarm.scene.parts[name].shape) * swarm.rng.uniform(0, 1.5, len(swarm))
    there[:, 2] = np.maximum(local[:, 2], clear)
    return poses.to_world(frame, there) - here


def _placement(swarm: Swarm, literal: Literal) -> Array:
    """On a support, from near where the object is to anywhere on the face."""
    rng, count, standing = swarm.rng, len(swarm), stance(swarm.scene, literal)
    support = swarm.pose(literal.args[0])
    planar = standing.planar(poses.relative(support, swarm.pose(literal.args[1])))
    room = np.maximum(standing.room - 0.7 * outer_half(swarm.scene.parts[literal.args[1]].shape).min(), 0)
    share = proposals.spread(rng, count, 0.0, 0.3, 1.0)
    planar[:, :2] = (1 - share) * np.clip(planar[:, :2], -room, room) + share * rng.uniform(-room, room, (count, 2))
    planar[:, 2:] += rng.normal(size=(count, 1)) * proposals.spread(rng, count, 0.0, 0.3, 1.5)
    return poses.compose(support, standing.place(planar))


def move_free_objects(swarm: Swarm, phase: int) -> set[str]:
    """Put each sliding or dynamic object where it might end the phase. Gives those with no aim of their own."""
    task, aimless = swarm.task, set()
    for body in task.switches:
        mode = task.mode(body, task.ends[phase] - 1)
        contacts = [literal for literal in lasting_contacts(task, phase) if sides(task, literal, body)]
        goal = None
        if mode and mode.predicate == "quasiStaticOn" and contacts:
            goal = _slid(swarm, mode, phase)
        elif mode and mode.predicate == "dynamic":
            goal = _borne(swarm, mode, phase) if contacts else stated_goal(swarm, body, phase)
            if goal is None and not contacts:
                goal = flights.flown(swarm, body, phase)
        else:
            continue
        if goal is None:
            aimless.add(body)
        else:
            swarm.now.poses[body] = goal
    return aimless


def _dynamic_goal(swarm: Swarm, mode: Literal, phase: int) -> tuple[Array, int] | None:
    """The next pose that is stated, or that meets something, while an object stays on a footing; and its phase."""
    body = mode.args[0]
    for later in range(phase, swarm.task.last_phase(mode) + 1):
        foot = tipping.footing(swarm.scene, body, later)
        if later > phase and not foot:
            break
        if ("goal", body, later) not in swarm.notes:
            goal, met = stated_goal(swarm, body, later), flights.meeting(swarm, body, later)
            if goal is None and met and foot and _tips(swarm, body, foot):
                goal = tipping.tipped_against(swarm, body, *met[1:])
            elif goal is None and met:
                goal = flights.against(swarm, body, met[1], flights.aimed(swarm, body, met, later))
            if goal is None:
                continue
            swarm.notes["goal", body, later] = goal
        return swarm.notes["goal", body, later], later
    return None


def _tips(swarm: Swarm, body: str, foot: Literal) -> bool:
    """Always if the object cannot slip, never if it is round, and otherwise as often as friction is high."""
    if swarm.scene.parts[body].shape.kind == "sphere":
        return False
    return foot.signature.sticks or swarm.rng.random() < foot.options["friction"] / 2


def _borne(swarm: Swarm, mode: Literal, phase: int) -> Array | None:
    """A dynamic object in lasting contact is at its goal, or some of the way to a later one."""
    if not (found := _dynamic_goal(swarm, mode, phase)):
        return None
    goal, later = found
    if later == phase:
        return goal
    return tipping.screwed(swarm.pose(mode.args[0]), goal, swarm.rng.uniform(0.1, 0.5, len(swarm)))


def drag_along(swarm: Swarm, phase: int, aimless: set[str], moved: set[str]) -> None:
    """Move each aimless object as one with a moved part that it stays in contact with, and so on down a chain."""
    for _ in list(aimless):
        for literal in lasting_contacts(swarm.task, phase):
            for own, other in (literal.args, literal.args[::-1]):
                body = swarm.task.body_of(own)
                if body in aimless and swarm.scene.parts[other].owner in moved:
                    before = swarm.keyframes[-2]
                    held = poses.relative(swarm.layout.pose(other, before), before.poses[body])
                    swarm.now.poses[body] = poses.compose(swarm.pose(other), held)
                    aimless.remove(body)
                    moved.add(body)


def _planar(swarm: Swarm, mode: Literal, pose: Array) -> Array:
    return stance(swarm.scene, mode).planar(poses.relative(swarm.pose(mode.args[0]), pose))


def _next_goal(swarm: Swarm, mode: Literal, phase: int) -> tuple[Array, int] | None:
    """The twist to a slider's next goal from `phase` on, and that goal's phase. A member keeps the goal it drew.

    A careful swarm leaves a goal to a later push, if there is one, so that this push may go anywhere to prepare it.
    """
    task, body = swarm.task, mode.args[1]
    pushes = [contact for contact in task.of_kind("contact") if sides(task, contact, body)]
    ends = max((task.last_phase(contact) for contact in pushes if contact.phase < phase), default=phase)
    relieved = swarm.care > 1 and any(ends <= contact.phase < task.last_phase(mode) for contact in pushes)
    for later in range(phase, (ends if relieved else task.last_phase(mode)) + 1):
        if ("goal", body, later) not in swarm.notes and (drawn := _slider_goal(swarm, body, later)) is not None:
            swarm.notes["goal", body, later] = drawn
        if (goal := swarm.notes.get(("goal", body, later))) is not None:
            return proposals.twist_between(_planar(swarm, mode, swarm.pose(body)), _planar(swarm, mode, goal)), later
    return None


def _slider_goal(swarm: Swarm, body: str, phase: int) -> Array | None:
    """A stated pose, or against the part that the slider is to meet, which it may go on to push."""
    goal, met = stated_goal(swarm, body, phase), flights.meeting(swarm, body, phase)
    if goal is not None or not met:
        return goal
    literal, own, other = met
    task = swarm.task
    if not any(sides(task, contact, body) for contact in lasting_contacts(task, phase)):
        return None
    return flights.against(swarm, body, own, spot_to_touch(swarm, literal, own, other).moved(swarm.pose(other)))


def _slid(swarm: Swarm, mode: Literal, phase: int) -> Array | None:
    """Part of the way to the next goal, or else as far as the chosen push goes."""
    standing, start = stance(swarm.scene, mode), _planar(swarm, mode, swarm.pose(mode.args[1]))
    goal = _next_goal(swarm, mode, phase)
    twist = goal[0] / (goal[1] - phase + 1) if goal else swarm.notes.pop(("push", mode), None)
    if twist is None:
        return None
    return poses.compose(swarm.pose(mode.args[0]), standing.place(proposals.screw(start, twist)))


def spot_to_touch(swarm: Swarm, literal: Literal, tool: str, target: str) -> Spot:
    """Where, in its own frame, a tool should touch a part so as to move it the way that the skeleton goes on."""
    task, rng, part = swarm.task, swarm.rng, swarm.scene.parts[target]
    pose, phase = swarm.pose(target), literal.phase
    mode = task.mode(part.owner, task.ends[phase]) if literal.signature.kind == "contact" else None
    if mode and mode.predicate == "quasiStaticOn":
        return _spot_to_push(swarm, mode, target, phase + 1)
    if mode and mode.predicate == "dynamic":
        others = [c for c in lasting_contacts(task, phase + 1) if c is not literal and sides(task, c, part.owner)]
        if not others:
            centre = poses.to_local(pose, poses.to_world(swarm.pose(part.owner), swarm.scene.masses[part.owner].centre))
            underside = proposals.flattened(part.shape, proposals.to_axes(pose, -UP))
            return proposals.spot_facing(part.shape, underside, centre)
        if found := _dynamic_goal(swarm, mode, phase + 1):
            behind = poses.unit((swarm.pose(part.owner) - found[0])[:, :3] * (1, 1, 0))
            behind += 0.3 * rng.normal(size=(len(swarm), 3))
            return proposals.random_spot(rng, part.shape, proposals.to_axes(pose, poses.unit(behind)))
    towards = poses.unit(swarm.pose(tool)[:, :3] - pose[:, :3]) + rng.normal(size=(len(swarm), 3))
    return proposals.random_spot(rng, part.shape, proposals.to_axes(pose, poses.unit(towards)))


def _spot_to_push(swarm: Swarm, mode: Literal, target: str, phase: int) -> Spot:
    """With a goal, the best of several spots for the twist towards it. With none, any spot, and a push from there."""
    rng, count, body = swarm.rng, len(swarm), mode.args[1]
    shape, standing, mass = swarm.scene.parts[target].shape, stance(swarm.scene, mode), swarm.scene.masses[body]
    frame = poses.relative(swarm.pose(mode.args[0]), swarm.pose(target))
    start, goal = _planar(swarm, mode, swarm.pose(body)), _next_goal(swarm, mode, phase)
    draws = _DRAWS if goal else 1
    frames, headings = np.repeat(frame, draws, 0), rng.uniform(0, 2 * np.pi, count * draws)
    level = np.stack([np.cos(headings), np.sin(headings), 0 * headings], -1)
    spot = proposals.random_spot(rng, shape, proposals.to_axes(frames, level), flat=0.9)
    middle, off_centre = core_box(shape)[0], proposals.spread(rng, count * draws, 0.0, 1.0, 1.0 if goal else 0.0)
    spot = proposals.spot_facing(shape, spot.normal, middle + off_centre * (spot.point - middle))
    gyration = gyration_radius(mass, standing)
    point, normal = spot.moved(frames)
    arm = point[:, :2] - np.repeat(start[:, :2], draws, 0)
    torque = arm[:, 1] * normal[:, 0] - arm[:, 0] * normal[:, 1]
    push = poses.unit(np.column_stack([-normal[:, :2], torque / gyration]))
    if goal:
        wanted = poses.unit(goal[0] * (1, 1, gyration))
        off = np.linalg.norm(push.reshape(count, draws, 3) - wanted[:, None], axis=-1)
        best = (off - 0.1 * rng.gumbel(size=off.shape)).argmin(1)
        swarm.score += _MISALIGNED_PUSH * off[np.arange(count), best]
        rows = np.arange(count) * draws + best
        return Spot(spot.point[rows], spot.normal[rows])
    twist = push / (1, 1, gyration) * rng.uniform(0.1, 2.5, (count, 1)) * bounding_radius(shape)
    shares = np.linspace(0, 1, 16)[:, None, None]
    supported = (np.abs(proposals.screw(start, shares * twist)[..., :2]) <= standing.room).all(-1)
    twist *= shares[np.maximum(np.cumprod(supported, 0).sum(0) - 1, 0), 0]
    swarm.notes["push", mode] = twist
    end = poses.compose(swarm.pose(mode.args[0]), standing.place(proposals.screw(start, twist)))
    swarm.score += swarm.intrusion_of(body, end)
    return spot
