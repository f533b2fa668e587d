"""Rules for where a parallel gripper's pads meet what they pinch."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lgp_nlp.checker import tolerances
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.readings import Readings, Subject
from lgp_nlp.geometry import footprints, pinches, poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import Shape
from lgp_nlp.scene import Pinch

_SIDES = (-1, 1)


class Touch(NamedTuple):
    """For each pad, its patch on a shape at `pose` in the frame between them, its gap and how far it misses [m]."""

    shape: Shape
    pose: Array
    patches: list[Array]
    gaps: Array
    misses: Array


def touch_of(replay: Replay, pinch: Pinch) -> Touch:
    """On that hull of the part which the pads are nearest to pinching."""
    step, half = replay.task.ends[pinch.literal.phase], pinch.jaw.half
    pads, part = [replay.pose(pad)[step] for pad in pinch.pads], replay.pose(pinch.parts[0].name)[step]
    seen = [poses.relative(face, part) for face in pinch.faces(*pads)]

    def on(shape: Shape) -> Touch:
        patches, gaps = zip(
            *(pinches.patch(shape, at, half, side) for at, side in zip(seen, _SIDES, strict=True)), strict=True
        )
        inner = (half - pinches.bite(shape, half)) * np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)])
        faces = (footprints.face(shape, at, side)[0] for at, side in zip(seen, _SIDES, strict=True))
        misses = [_apart(face, footprints.outline(inner)) for face in faces]
        return Touch(shape, poses.relative(pinch.frame(*pads), part), list(patches), np.abs(gaps), np.array(misses))

    return min((on(each.shape) for each in pinch.parts), key=lambda touch: (touch.gaps + touch.misses).sum())


def _apart(a: Array, b: Array) -> float:
    """How far two polygons are from overlapping, along the edge's normal that parts them most [m]."""
    sides = ((footprints.half_planes(one), other) for one, other in ((a, b), (b, a)))
    return max(0.0, *(float(((other @ normals.T).min(axis=0) - offsets).max()) for (normals, offsets), other in sides))


def pinched(replay: Replay, pinch: Pinch) -> Iterator[Readings]:
    """Each pad touches, well in from its edges, and no small turn of the part would let the pads close further [m]."""
    touch, subject, name = touch_of(replay, pinch), Subject.of_literal(pinch.literal), pinch.literal.args[2]
    step, across = replay.task.ends[pinch.literal.phase], poses.matrix(touch.pose[3:])[2]
    meaning, remedy = (
        f"from having both pads on the {name}",
        "give the hand room and time to close on two opposite faces",
    )
    yield Readings("fingers closed", subject, step, touch.gaps.max(), tolerances.LENGTH, "m", meaning, remedy)
    meaning = f"short of having enough of each pad on the {name}"
    remedy = "leave more of it free for the fingers to reach, or grasp another part of it"
    yield Readings("on the pads", subject, step, touch.misses.max(), tolerances.LENGTH / 2, "m", meaning, remedy)
    meaning = f"wider than if the pads were square to the {name}, which they would turn as they close"
    remedy = "turn it so that the hand can reach two opposite faces, or grasp another part of it"
    yield Readings(
        "square", subject, step, pinches.narrowing(touch.shape, across), pinches.SQUARE, "m", meaning, remedy
    )
