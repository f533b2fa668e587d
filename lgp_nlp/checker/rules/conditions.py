"""Rules for conditions, at the end of a phase or at each of its steps."""

from collections.abc import Iterator

import numpy as np

from lgp_nlp.checker import tolerances
from lgp_nlp.checker.playback.gaps import to_surface
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.readings import Readings, Subject, dot, length, pose_errors
from lgp_nlp.checker.rules.joints import planned_joints
from lgp_nlp.checker.rules.literals import judges
from lgp_nlp.checker.rules.pads import pinched
from lgp_nlp.geometry import footprints, poses
from lgp_nlp.geometry.poses import UP, Array, Indices
from lgp_nlp.geometry.shapes import extent, outer_half
from lgp_nlp.model.task import Literal
from lgp_nlp.model.vocabulary import AXES


@judges("poseEq")
def pose_eq(replay: Replay, literal: Literal) -> Iterator[Readings]:
    """p_a = p_b [m] and R_a = R_b [rad]."""
    steps = replay.steps_of(literal)
    a, b = (replay.pose(name)[steps] for name in literal.args)
    yield from pose_errors("poseEq", Subject.of_literal(literal), steps, a, b, f"the {literal.args[1]}")


@judges("positionEq")
def position_eq(replay: Replay, literal: Literal) -> Iterator[Readings]:
    """p_a = p_b [m]."""
    steps = replay.steps_of(literal)
    a, b = (replay.pose(name)[steps, :3] for name in literal.args)
    meaning = f"from the {literal.args[1]}"
    yield Readings("positionEq", Subject.of_literal(literal), steps, length(a - b), tolerances.LENGTH, "m", meaning)


@judges("touch")
def touch(replay: Replay, literal: Literal) -> Iterator[Readings]:
    """d(a, b) = 0 [m]."""
    steps = replay.steps_of(literal)
    gap, _ = replay.gap_at(literal.args[0], literal.args[1], steps)
    yield Readings("touch", Subject.of_literal(literal), steps, np.abs(gap), tolerances.LENGTH, "m", "from touching")


@judges("oppose")
def oppose(replay: Replay, literal: Literal) -> Iterator[Readings]:
    """d₁n₁ + d₂n₂ = 0 [m], where dᵢnᵢ leads from the centre of finger i to the nearest point of the object.

    Flat pads, and under real physics any, have rules of their own.
    """
    if pinch := replay.scene.pinches.get(literal):
        yield from pinched(replay, pinch)
        return
    steps = replay.steps_of(literal)
    *fingers, held = literal.args
    shape, total = replay.scene.parts[held].shape, np.zeros((len(steps), 3))
    for finger in fingers:
        distance, normal = to_surface(replay.pose(finger)[steps, :3], shape, replay.pose(held)[steps])
        total += distance[:, None] * normal
    meaning = f"from having the {held} centred between the fingers"
    yield Readings("oppose", Subject.of_literal(literal), steps, length(total), 2 * tolerances.LENGTH, "m", meaning)


def above(replay: Replay, literal: Literal, steps: Indices | None = None) -> Iterator[Readings]:
    """(x, y) is on the support's top face, and z no lower [m], for the object's origin and its centre of mass.

    A mesh's origin may be anywhere, so it does not count.
    """
    (support, name), steps = literal.args, replay.steps_of(literal) if steps is None else steps
    centres = [np.zeros(3)] + ([replay.scene.masses[name].centre] if name in replay.scene.masses else [])
    if replay.scene.parts[name].shape.kind == "hull":
        centres = centres[-1:]
    world = poses.to_world(replay.pose(name)[steps, None], centres)
    local = poses.to_local(replay.pose(support)[steps, None], world)
    shape = replay.scene.parts[support].shape
    beside = footprints.beyond(footprints.top(shape, rounded=True), local[..., :2])
    error = np.maximum(beside, extent(shape, UP) - local[..., 2]).max(axis=-1)
    meaning = f"from having its centre above the {support}"
    yield Readings("above", Subject.of_literal(literal), steps, error, tolerances.LENGTH, "m", meaning)


judges("above")(above)


def _tilt(literal: Literal, steps: Indices, one: Array, other: Array, what: str) -> Readings:
    """∠(u, v) ≤ `deg` [rad]."""
    beyond = np.arctan2(length(np.cross(one, other)), dot(one, other)) - np.radians(literal.options["deg"])
    meaning = f"more than {literal.options['deg']:g}° " * bool(literal.options["deg"]) + f"from {what}"
    return Readings(literal.predicate, Subject.of_literal(literal), steps, beyond, tolerances.ANGLE, "rad", meaning)


@judges("upright")
def upright(replay: Replay, literal: Literal) -> Iterator[Readings]:
    """Between what was up at the start, or the stated `up`, and the vertical."""
    steps, body = replay.steps_of(literal), replay.task.body_of(literal.args[0])
    yield _tilt(literal, steps, poses.rotate(replay.pose(body)[steps, 3:], replay.scene.up_of(body)), UP, "upright")


@judges("aligned")
def aligned(replay: Replay, literal: Literal) -> Iterator[Readings]:
    """Between an axis of each body."""
    steps, words = replay.steps_of(literal), [literal.words.get(option, "z") for option in ("axis", "along")]
    a, b = (poses.rotate(replay.pose(name)[steps, 3:], AXES[w]) for name, w in zip(literal.args, words, strict=True))
    yield _tilt(literal, steps, a, b, f"the {words[1]} axis of the {literal.args[1]}")


@judges("inside")
def inside(replay: Replay, literal: Literal) -> Iterator[Readings]:
    """|x| ≤ hx, |y| ≤ hy and |z| ≤ hz in the region's frame [m], for the object's centre."""
    (region, name), steps = literal.args, replay.steps_of(literal)
    centre = poses.to_world(replay.pose(name)[steps], replay.scene.centre_of(name))
    beyond = np.abs(poses.to_local(replay.pose(region)[steps], centre)) - outer_half(replay.scene.parts[region].shape)
    meaning = f"from having its centre in the {region}"
    yield Readings("inside", Subject.of_literal(literal), steps, beyond.max(axis=1), tolerances.LENGTH, "m", meaning)


@judges("straight")
def straight(replay: Replay, literal: Literal) -> Iterator[Readings]:
    """The body's centre is `within` so far of the segment between its first place and its last [m]."""
    (name,), steps = literal.args, replay.steps_of(literal)
    gone = poses.to_world(replay.pose(name)[steps], replay.scene.centre_of(name))
    gone = gone - gone[0]
    direction = poses.unit(gone[-1])
    off = length(gone - np.clip(gone @ direction, 0, length(gone[-1]))[:, None] * direction) - literal.options["within"]
    meaning = "too far from a straight line"
    yield Readings("straight", Subject.of_literal(literal), steps, off, tolerances.LENGTH, "m", meaning)


@judges("home")
@judges("posture")
def posture(replay: Replay, literal: Literal) -> Iterator[Readings]:
    """q = the stated position, or that at home [rad or m]."""
    (robot, columns, positions), steps = replay.scene.posture(literal), replay.steps_of(literal)
    joints = list(planned_joints(replay, robot))
    for joint, wanted in zip((joints[column] for column in columns), positions, strict=True):
        off, allowed = np.abs(joint.positions[steps] - wanted), {"rad": tolerances.ANGLE, "m": tolerances.LENGTH}
        meaning = f"from {joint.robot.joint_names[joint.index]} = {wanted:.4g}"
        subject = Subject.of_literal(literal)
        yield Readings(literal.predicate, subject, steps, off, allowed[joint.unit], joint.unit, meaning)
