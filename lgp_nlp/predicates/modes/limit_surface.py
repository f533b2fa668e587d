"""Under real physics, an object slides against Coulomb friction and must not tip.

A `load` is the wrench that the support gives, per weight, in its axes and about the middle of its face.
"""

import casadi as ca
from casadi import SX

from lgp_nlp.geometry import footprints, poses, symbolic
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.symbolic import Known
from lgp_nlp.model.task import GRAVITY, Literal
from lgp_nlp.predicates.modes import standing
from lgp_nlp.program import Path, Signal
from lgp_nlp.program.path import PER_METRE
from lgp_nlp.scene import Scene
from lgp_nlp.scene.contacts import CONE_MARGIN, OF_FRICTION

_SLIP_SCALE = 0.1  # m/s: the sliding that counts as much as one weight of force. The law holds exactly for any value
_SHIFT_WEIGHT = 2.0  # per second: a centre of pressure half way to the footprint's edge costs a half
_PLANNED = 0.98  # of what the check allows


def against_pushes(support: SX, pose: SX, centre: Known, tau_before: SX, tau: SX, *impulses: SX) -> SX:
    """−Σ (F, T + c × F): what the support must give for the contacts' wrenches about the centre c [N, N m]."""
    wrench = sum(impulses, SX.zeros(6)) / ((tau_before + tau) / 2)
    force, torque = symbolic.unrotate(support, wrench[:3]), symbolic.unrotate(support, wrench[3:])
    return -ca.vertcat(force, torque + ca.cross(symbolic.to_local(support, symbolic.to_world(pose, centre)), force))


def centre_of_pressure(load: SX, planar: SX) -> SX:
    """p = (−M_y, M_x) / F_z, from the object's centre [m]. A high push shifts it forwards."""
    return (ca.vertcat(-load[4], load[3]) - load[2] * planar[:2]) / ca.fmax(load[2], 0.2)


def sliding_twist(before: SX, after: SX, tau: SX, point: SX, radius: Known) -> SX:
    """u = (v + ω × p, ρ ω) at the end of a step along an arc, where v is half the turn on from the chord [m/s]."""
    x, y, turn = ca.vertsplit(after - before)
    cos, sin = ca.cos(turn / 2), ca.sin(turn / 2)
    return ca.vertcat(cos * x - sin * y - turn * point[1], sin * x + cos * y + turn * point[0], radius * turn) / tau


def limit_surface(load: SX, before: SX, after: SX, tau: SX, mu: Known, radius: Known, smoothing: Known) -> SX:
    """w − proj(w − u / V₀) = 0 on the ball of radius μ F_z, with w = (F_xy, M_z / ρ) about the centre of pressure.

    So w is on the ellipsoidal limit surface and against the twist u, or inside it while the object is at rest.
    """
    point = centre_of_pressure(load, after)
    x, y = ca.vertsplit(after[:2] + point)
    wrench = ca.vertcat(load[:2], (load[5] - x * load[1] + y * load[0]) / radius)
    trial = wrench - sliding_twist(before, after, tau, point, radius) / _SLIP_SCALE
    length = symbolic.soft_norm(trial, smoothing)
    return wrench - trial * symbolic.soft_min(length, mu * load[2], smoothing / 2) / length


def room_on_face(load: SX, planar: SX, half: Known) -> SX:
    """h ± (c + margin × p) ≥ 0: the centre of pressure stays on the support's face, were friction higher too [m]."""
    pressed = planar[:2] + CONE_MARGIN / _PLANNED * centre_of_pressure(load, planar)
    return ca.vertcat(half + pressed, half - pressed)


def shift(load: SX, planar: SX, room: Known) -> SX:
    """The centre of pressure, in the distance from the centre to the footprint's nearest edge."""
    return centre_of_pressure(load, planar) / room


def gentleness(before: SX, now: SX, after: SX, tau_before: SX, tau: SX, most: Known) -> SX:
    """1 − |a| / a_max ≥ 0: the inertia that a quasi-static model leaves out is small beside friction."""
    change = (after - now)[:2] / (tau + 1e-9) - (now - before)[:2] / (tau_before + 1e-9)
    return 1 - symbolic.soft_norm(change / ((tau_before + tau) / 2), 1e-2) / most


def friction_radius(scene: Scene, body: str, pose: Array) -> float:
    """ρ of the limit surface, for an object that stands in a pose [m]."""
    placed = [(part.shape, poses.compose(pose, part.offset)) for part in scene.parts_of(body)]
    return footprints.mean_radius(footprints.footprints(placed)[0])


def slide(path: Path, mode: Literal, pose: Array, planar: dict[int, Signal]) -> None:
    """The rows of each step on which something may push."""
    scene, (support, body), mu = path.scene, mode.args, mode.options["friction"]
    law = path.constant(mu), path.constant(friction_radius(scene, body, pose)), path.smoothing
    edges = standing.edges_of(standing.footprint(scene, body, pose)) / (1, 1, CONE_MARGIN / _PLANNED)
    flat, room = path.constant(scene.parts[support].shape.half[:2]), path.constant(max(edges[:, 2].min(), 1e-3))
    pushed = [step for step in path.steps_of(mode)[:-1] if (body, step) in path.wrenches]
    for step in pushed:
        after, taus = path.following[step], (path.tau(path.preceding.get(step)), path.tau(step))
        placed = path.pose(support, after), path.pose(body, after), path.constant(scene.masses[body].centre)
        pushes = path.call(against_pushes, *placed, *taus, *path.wrenches[body, step])
        load = standing.load_on(path, support, path.task.pile(body, step), after, scene.is_still(support, step), pushes)
        rows = path.call(limit_surface, load, planar[step], planar[after], taus[1], *law)
        path.equal(rows, 2.0, path.label("limit surface", mode, after, "weights"))
        label = path.label("does not tip", mode, after, "m")
        path.positive(path.call(room_on_face, load, planar[after], flat), 5 * PER_METRE, label)
        path.positive(
            path.call(standing.room_on_footprint, load, planar[after], path.constant(edges)), 5 * PER_METRE, label
        )
        weight, label = _SHIFT_WEIGHT * path.nominal_tau(step), label._replace(rule="low push", unit="")
        path.cost(path.call(shift, load, planar[after], room), weight, label)
    most = path.constant(_PLANNED * OF_FRICTION * max(mu, 1e-3) * GRAVITY)
    for step in sorted({*pushed, *(path.following[step] for step in pushed)}):
        before = path.preceding.get(step)
        near = (planar.get(step if at is None else at, planar[step]) for at in (before, step, path.following.get(step)))
        spare = path.call(gentleness, *near, path.tau(before), path.tau(step), most)
        path.positive(spare, 1.0, path.label("quasi-static", mode, step, "of the limit"))
