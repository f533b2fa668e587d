"""Rules for the literals that hold at one instant."""

from collections.abc import Callable, Iterator

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.shapes import outer_half
from lgp_nlp.plan.check import tolerances
from lgp_nlp.plan.check.gaps import to_surface
from lgp_nlp.plan.check.instants import Indices
from lgp_nlp.plan.check.readings import Readings, Subject, length, pose_errors
from lgp_nlp.plan.check.replay import Replay
from lgp_nlp.task.model import Literal


def rules(replay: Replay) -> Iterator[Readings]:
    for literal in replay.task.of_kind("condition"):
        steps = np.array([replay.task.ends[literal.phase]])
        yield from _BUILT_IN.get(literal.predicate, own_measure)(replay, literal, steps)


def pose_eq(replay: Replay, literal: Literal, steps: Indices) -> Iterator[Readings]:
    """p_a = p_b [m] and R_a = R_b [rad]."""
    a, b = (replay.pose(name)[steps] for name in literal.args)
    yield from pose_errors("poseEq", Subject.of_literal(literal), steps, a, b, f"the {literal.args[1]}")


def position_eq(replay: Replay, literal: Literal, steps: Indices) -> Iterator[Readings]:
    """p_a = p_b [m]."""
    a, b = (replay.pose(name)[steps, :3] for name in literal.args)
    meaning = f"from the {literal.args[1]}"
    yield Readings("positionEq", Subject.of_literal(literal), steps, length(a - b), tolerances.LENGTH, "m", meaning)


def touch(replay: Replay, literal: Literal, steps: Indices) -> Iterator[Readings]:
    """d(a, b) = 0 [m]."""
    gap, _ = replay.gap_at(literal.args[0], literal.args[1], steps)
    yield Readings("touch", Subject.of_literal(literal), steps, np.abs(gap), tolerances.LENGTH, "m", "from touching")


def oppose(replay: Replay, literal: Literal, steps: Indices) -> Iterator[Readings]:
    """d₁n₁ + d₂n₂ = 0 [m], where dᵢnᵢ leads from the centre of finger i to the nearest point of the object."""
    *fingers, held = literal.args
    shape, total = replay.scene.parts[held].shape, np.zeros((len(steps), 3))
    for finger in fingers:
        distance, normal = to_surface(replay.pose(finger)[steps, :3], shape, replay.pose(held)[steps])
        total += distance[:, None] * normal
    meaning = f"from having the {held} centred between the fingers"
    yield Readings("oppose", Subject.of_literal(literal), steps, length(total), 2 * tolerances.LENGTH, "m", meaning)


def above(replay: Replay, literal: Literal, steps: Indices) -> Iterator[Readings]:
    """|x| ≤ hx, |y| ≤ hy and z ≥ 0 in the support's frame [m], for the object's origin and its centre of mass.

    A mesh's origin may be anywhere, so it does not count.
    """
    support, name = literal.args
    centres = [np.zeros(3)] + ([replay.scene.masses[name].centre] if name in replay.scene.masses else [])
    if replay.scene.parts[name].shape.kind == "hull":
        centres = centres[-1:]
    world = poses.to_world(replay.pose(name)[steps, None], centres)
    local = poses.to_local(replay.pose(support)[steps, None], world)
    beside = np.abs(local[..., :2]) - outer_half(replay.scene.parts[support].shape)[:2]
    error = np.maximum(beside.max(axis=-1), -local[..., 2]).max(axis=-1)
    meaning = f"from having its centre above the {support}"
    yield Readings("above", Subject.of_literal(literal), steps, error, tolerances.LENGTH, "m", meaning)


def own_measure(replay: Replay, literal: Literal, steps: Indices) -> Iterator[Readings]:
    """|error(poses, options)| ≤ tolerance for a user's condition. Without a measure, it never counts as met."""
    measure, subject = literal.signature.measure, Subject.of_literal(literal)
    if measure is None:
        yield Readings.forbid(literal.predicate, subject, steps, True, "has no measure to be checked by")
        return
    error = float(measure.error([replay.pose(name)[steps[0]].tolist() for name in literal.args], literal.options))
    meaning = "from holding" if measure.unit else f"is off by {abs(error):.3g}"
    yield Readings(literal.predicate, subject, steps, abs(error), measure.tolerance, measure.unit, meaning)


_BUILT_IN: dict[str, Callable[[Replay, Literal, Indices], Iterator[Readings]]] = {
    "poseEq": pose_eq,
    "positionEq": position_eq,
    "touch": touch,
    "oppose": oppose,
    "above": above,
}
