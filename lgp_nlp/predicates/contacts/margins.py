"""Under real physics, what keeps a contact from slipping: room in its cone, room from edges, and a long line."""

import casadi as ca
from casadi import SX

from lgp_nlp.geometry import symbolic
from lgp_nlp.geometry.shapes import CYLINDER_NUMBERS
from lgp_nlp.geometry.symbolic import Known
from lgp_nlp.program import Path, Signal, witness
from lgp_nlp.scene.contacts import edge_margin

_LIGHT = 0.05  # weights: under less pressure than this, the direction of a force matters less
_FINGER = 0.05  # m
_EDGE = 0.012  # m
_FIRM = 0.3  # weights: more than a fifth of friction or of mass can take from a contact
_WIDE = 3  # times the margin from an edge is worth having where a contact may creep
_INSIDE = 1.3  # of the edge margin: so deep lies the point whose depth tells a hull's face from its edges


def cone_share(pressure: SX, friction: SX, mu: Known) -> SX:
    """t / (μ λ): how much of the friction cone a sticking contact uses."""
    return friction / (mu * (ca.fmax(pressure, 0) + _LIGHT))


def imbalance(one: SX, other: SX) -> SX:
    """(λ₁ − λ₂) / (λ₁ + λ₂): how far the centre of pressure is from the middle of a line towards an end."""
    return (one - other) / (ca.fmax(one + other, 0) + _LIGHT)


def shortness(one: SX, other: SX, wanted: Known) -> SX:
    """1 − |p₁ − p₂| / L for the level distance between the ends of a line, until that is L."""
    return ca.fmax(1 - symbolic.soft_norm((one - other)[:2], 1e-3) / wanted, 0)


def slope(one: SX, other: SX) -> SX:
    """Δz |Δxy| / |Δ| between the ends of a line: zero if it is level, or else upright [m]."""
    apart = one[:3] - other[:3]
    return apart[2] * apart[:2] / symbolic.soft_norm(apart, 1e-3)


def off_edge(tool: SX, one: SX, other: SX, shape: Known) -> SX:
    """d(p ± ℓ t) from a tool, with t level and across the normal: zero if it has a level edge that far each way [m].

    p is half way between the ends of a line, or the one point on a round side. An object would slip off a corner.
    """
    middle, across = (one + other)[:3] / 2, ca.cross(SX([0, 0, 1]), one[3:])
    ends = (symbolic.to_local(tool, middle + way * across) for way in (_EDGE, -_EDGE))
    return ca.vertcat(*(symbolic.signed_distance(shape, end) for end in ends))


def lightness(pressure: SX) -> SX:
    """1 − λ / λ₀, until the pressure is λ₀: how near a contact is to lifting off."""
    return ca.fmax(1 - pressure / _FIRM, 0)


def retreat(place: SX, touching: SX, now: SX, outward: Known) -> SX:
    """± n·(p′ − p): how far the point with which a tool touched has moved off along the normal [m]."""
    return outward * ca.dot(place[3:], symbolic.to_world(now, symbolic.to_local(touching, place[:3])) - place[:3])


def shortfall(room: SX) -> SX:
    return ca.fmin(room, 0)


def haste(twist: SX) -> SX:
    """(v, ℓ ω) of a tool, with ℓ about the length of a finger [m/s]."""
    return ca.vertcat(twist[:3], _FINGER * twist[3:])


def below_surface(part: SX, place: SX, depth: Known) -> SX:
    """p − d n in a part's frame, with n out of the host [m]."""
    return symbolic.to_local(part, place[:3] - depth * place[3:])


def room_on_side(part: SX, place: SX, outward: Known, shape: Known, margin: Known) -> SX:
    """(h − |x| − margin) (1 − n²) ≥ 0 along each axis of a core: x is on one face, and away from its edges [m].

    A cylinder has the axes z and r. A rod has only z, whatever the normal.
    """
    core, across = below_surface(part, place, outward * shape[3]), 1 - symbolic.unrotate(part, place[3:]) ** 2
    spare = shape[:3] - ca.fabs(core) - margin
    if shape.numel() == CYLINDER_NUMBERS:
        return ca.vertcat((shape[0] - symbolic.soft_norm(core[:2], 0) - margin) * (1 - across[2]), spare[2] * across[2])
    return ca.if_else(shape[0] > 0, spare * across, spare[2])


def room_on_hull(inside: SX, plane: Known, margin: Known) -> SX:
    """The depth of a point a little below a hull's surface, less the margin. Near an edge it is shallower [m]."""
    return plane[3] - ca.dot(plane[:3], inside) - margin


def either(one: SX, other: SX) -> SX:
    """Positive if all rows of one of the two are."""
    return ca.fmax(ca.mmin(one), ca.mmin(other))


def room_from_edges(path: Path, name: str, step: int, place: Signal, outward: float, wide: bool) -> Signal:
    """For one part of a contact. `outward` is 1 if the normal points out of it, and otherwise −1."""
    shape, pose = path.scene.parts[name].shape, path.pose(name, step)
    margin = edge_margin(shape) * (_WIDE if wide else 1)
    if shape.kind != "hull":
        return path.call(room_on_side, pose, place, path.constant(outward), path.shape(name), path.constant(margin))
    inside = path.call(below_surface, pose, place, path.constant(outward * (shape.radius + _INSIDE * margin)))
    plane = path.call(witness.TANGENT_PLANES, inside, path.shape(name))
    return path.call(room_on_hull, inside, plane, path.constant(margin))
