"""Conditions: rows that hold at one instant."""

from collections.abc import Callable

import casadi as ca
from casadi import SX

from lgp_nlp.geometry import symbolic
from lgp_nlp.predicates.path import PER_METRE, PER_RADIAN, Path, kink_width
from lgp_nlp.program.kernel import Known
from lgp_nlp.program.program import Label
from lgp_nlp.program.tape import Signal
from lgp_nlp.task.model import Literal


def offset(a: SX, b: SX) -> SX:
    """x_b − x_a [m]."""
    return b[:3] - a[:3]


def finger_centre(finger: SX, body: SX) -> SX:
    """T_body⁻¹ x_finger [m]."""
    return symbolic.to_local(body, finger[:3])


def opposition(finger1: SX, finger2: SX, body: SX, shape1: Known, shape2: Known, smoothing: Known) -> SX:
    """v₁ + v₂, where vᵢ leads from finger i to its nearest point on the body, whose shape there is `shapeᵢ` [m]."""
    total = SX.zeros(3)
    for finger, shape in ((finger1, shape1), (finger2, shape2)):
        centre = finger_centre(finger, body)
        to_core = symbolic.nearest_in_core(shape, centre, kink_width(smoothing)) - centre
        total += to_core * (1 - shape[3] / symbolic.soft_norm(to_core, 1e-5))
    return total


def room_above(support: SX, body: SX, shape: Known, centre: Known) -> SX:
    """(h_x ± x, h_y ± y, z − h_z) ≥ 0 for the body's centre in the support's frame [m]."""
    local, half = symbolic.to_local(support, symbolic.to_world(body, centre)), shape[:3] + shape[3]
    return ca.vertcat(half[:2] + local[:2], half[:2] - local[:2], local[2] - half[2])


def equate_poses(path: Path, a: Signal, b: Signal, label: Label) -> None:
    path.equal(path.call(offset, a, b), PER_METRE, label._replace(unit="m"))
    path.equal(path.call(symbolic.turn, a, b), PER_RADIAN, label._replace(unit="rad"))


def _pose_eq(path: Path, literal: Literal, step: int) -> None:
    a, b = (path.pose(name, step) for name in literal.args)
    equate_poses(path, a, b, path.label("same pose", literal, step, ""))


def _position_eq(path: Path, literal: Literal, step: int) -> None:
    apart = path.call(offset, *(path.pose(name, step) for name in literal.args))
    path.equal(apart, PER_METRE, path.label("same position", literal, step, "m"))


def _touch(path: Path, literal: Literal, step: int) -> None:
    a, b = literal.args
    path.equal(path.distance(a, b, step), PER_METRE, path.label("touch", literal, step, "m"))


def _oppose(path: Path, literal: Literal, step: int) -> None:
    *fingers, body = (path.pose(name, step) for name in literal.args)
    shapes = (path.shape_near(literal.args[2], finger_centre, finger, body) for finger in fingers)
    rows = path.call(opposition, *fingers, body, *shapes, path.smoothing)
    path.equal(rows, PER_METRE, path.label("oppose", literal, step, "m"))


def _above(path: Path, literal: Literal, step: int) -> None:
    support, body = literal.args
    origin = (0.0, 0.0, 0.0)
    centre = tuple(path.scene.masses[body].centre) if body in path.scene.masses else origin
    arbitrary_origin = path.scene.parts[body].shape.kind == "hull"
    for point in sorted({centre} if arbitrary_origin else {origin, centre}):
        poses = path.pose(support, step), path.pose(body, step)
        room = path.call(room_above, *poses, path.shape(support), path.constant(point))
        path.positive(room, PER_METRE, path.label("above", literal, step, "m"))


CONDITIONS: dict[str, Callable[[Path, Literal, int], None]] = {
    "poseEq": _pose_eq,
    "positionEq": _position_eq,
    "touch": _touch,
    "oppose": _oppose,
    "above": _above,
}
