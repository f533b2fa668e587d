"""Rules for the literals that hold at one instant."""

from collections.abc import Iterator

import numpy as np

from lgp_nlp.checker import tolerances
from lgp_nlp.checker.playback.gaps import to_surface
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.readings import Readings, Subject, length, pose_errors
from lgp_nlp.checker.rules.literals import judges
from lgp_nlp.checker.rules.pads import pinched
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Indices
from lgp_nlp.geometry.shapes import outer_half
from lgp_nlp.model.task import Literal


@judges("poseEq")
def pose_eq(replay: Replay, literal: Literal) -> Iterator[Readings]:
    """p_a = p_b [m] and R_a = R_b [rad]."""
    steps = replay.steps_of(literal)[:1]
    a, b = (replay.pose(name)[steps] for name in literal.args)
    yield from pose_errors("poseEq", Subject.of_literal(literal), steps, a, b, f"the {literal.args[1]}")


@judges("positionEq")
def position_eq(replay: Replay, literal: Literal) -> Iterator[Readings]:
    """p_a = p_b [m]."""
    steps = replay.steps_of(literal)[:1]
    a, b = (replay.pose(name)[steps, :3] for name in literal.args)
    meaning = f"from the {literal.args[1]}"
    yield Readings("positionEq", Subject.of_literal(literal), steps, length(a - b), tolerances.LENGTH, "m", meaning)


@judges("touch")
def touch(replay: Replay, literal: Literal) -> Iterator[Readings]:
    """d(a, b) = 0 [m]."""
    steps = replay.steps_of(literal)[:1]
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
    steps = replay.steps_of(literal)[:1]
    *fingers, held = literal.args
    shape, total = replay.scene.parts[held].shape, np.zeros((len(steps), 3))
    for finger in fingers:
        distance, normal = to_surface(replay.pose(finger)[steps, :3], shape, replay.pose(held)[steps])
        total += distance[:, None] * normal
    meaning = f"from having the {held} centred between the fingers"
    yield Readings("oppose", Subject.of_literal(literal), steps, length(total), 2 * tolerances.LENGTH, "m", meaning)


def above(replay: Replay, literal: Literal, steps: Indices | None = None) -> Iterator[Readings]:
    """|x| ≤ hx, |y| ≤ hy and z ≥ hz in the support's frame [m], for the object's origin and its centre of mass.

    A mesh's origin may be anywhere, so it does not count.
    """
    (support, name), steps = literal.args, replay.steps_of(literal)[:1] if steps is None else steps
    centres = [np.zeros(3)] + ([replay.scene.masses[name].centre] if name in replay.scene.masses else [])
    if replay.scene.parts[name].shape.kind == "hull":
        centres = centres[-1:]
    world = poses.to_world(replay.pose(name)[steps, None], centres)
    local = poses.to_local(replay.pose(support)[steps, None], world)
    half = outer_half(replay.scene.parts[support].shape)
    error = np.maximum((np.abs(local[..., :2]) - half[:2]).max(axis=-1), half[2] - local[..., 2]).max(axis=-1)
    meaning = f"from having its centre above the {support}"
    yield Readings("above", Subject.of_literal(literal), steps, error, tolerances.LENGTH, "m", meaning)


judges("above")(above)
