"""A pile on a support neither tips nor slides. Wrenches are in the frame of the support, per weight of the pile."""

from collections.abc import Callable, Sequence

import casadi as ca
import numpy as np
from casadi import SX
from numpy.typing import ArrayLike

from lgp_nlp.geometry import footprints, poses, symbolic
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shapes import extent
from lgp_nlp.geometry.symbolic import Known
from lgp_nlp.model.task import GRAVITY, Literal
from lgp_nlp.program import Path, Signal
from lgp_nlp.program.path import PER_METRE
from lgp_nlp.robot.dynamics import mass_numbers
from lgp_nlp.scene import Scene

_ROOM = 0.01  # m: a centre of pressure nearer to an edge than this has a cost, as far as the footprint allows
_FRICTION_ROOM = 0.05  # of the weight: likewise for friction
_PLAY = 2e-5  # m: a point or a line has no width, so its rows get this much
_MOST_EDGES = 8

Chosen = Callable[[str, Sequence[ArrayLike]], Signal]  # from named numbers for each face, those of the chosen one


def weight_wrench(support: SX, pose: SX, body: Known) -> SX:
    """(F, c × F) with F = −m g: what a support at rest gives a body. `body` is its `mass_numbers` [N, N m]."""
    centre = symbolic.to_local(support, symbolic.to_world(pose, body[1:4]))
    force = symbolic.unrotate(support, ca.vertcat(0, 0, body[0] * GRAVITY))
    return ca.vertcat(force, ca.cross(centre, force))


def riding_wrench(before: SX, now: SX, after: SX, tau_before: SX, tau_after: SX, pose: SX, body: Known) -> SX:
    """`weight_wrench` + (m a, c × m a + I α + ω × I ω), for a body that is fixed on a moving support [N, N m]."""
    centre, lasts = symbolic.to_world(pose, body[1:4]), (tau_before + tau_after) / 2
    local, taus = symbolic.to_local(now, centre), (tau_before + 1e-9, tau_after + 1e-9)
    change = sum((symbolic.to_world(t, local) - centre) / tau for t, tau in zip((before, after), taus, strict=True))
    arriving, leaving = symbolic.turn(before, now) / taus[0], symbolic.turn(now, after) / taus[1]
    omega, alpha = (symbolic.unrotate(pose, rate) for rate in ((arriving + leaving) / 2, (leaving - arriving) / lasts))
    inertia, force = ca.reshape(body[4:], 3, 3), symbolic.unrotate(now, body[0] * change / lasts)
    moment = symbolic.unrotate(now, symbolic.rotate(pose, inertia @ alpha + ca.cross(omega, inertia @ omega)))
    return weight_wrench(now, pose, body) + ca.vertcat(force, moment + ca.cross(local, force))


def on_face(weight: Known, top: Known, *wrenches: SX) -> SX:
    """Σ (F, M) / W about the middle of the top face [1, m]."""
    total = sum(wrenches, SX.zeros(6)) / weight
    return ca.vertcat(total[:3], total[3:] - ca.cross(ca.vertcat(0, 0, top), total[:3]))


def room_on_face(load: SX, edges: Known) -> SX:
    """F_z (b − n·p) ≥ 0 for each edge (n, b): the centre of pressure p = (−M_y, M_x) / F_z is on the face [m]."""
    return ca.reshape(edges, 3, -1).T @ ca.vertcat(load[4], -load[3], load[2])


def room_on_footprint(load: SX, planar: SX, edges: Known) -> SX:
    """F_z (b − n·Rot(−θ)(p − (x, y))) ≥ 0 for each edge (n, b) of the footprint [m]."""
    x, y = -load[4] - load[2] * planar[0], load[3] - load[2] * planar[1]
    cos, sin = ca.cos(planar[2]), ca.sin(planar[2])
    return ca.reshape(edges, 3, -1).T @ ca.vertcat(-cos * x - sin * y, sin * x - cos * y, load[2])


def friction_room(load: SX, mu: Known, lever: Known) -> SX:
    """μ F_z − √(|F_xy|² + (M_z / r)²) ≥ 0, with M_z about the centre of pressure and r the footprint's lever."""
    twist = load[5] + (load[4] * load[1] + load[3] * load[0]) / ca.fmax(load[2], 0.1)
    return mu * load[2] - symbolic.soft_norm(ca.vertcat(load[:2], twist / lever), 1e-3) + 1e-3


def footprint(scene: Scene, body: str, standing: Array) -> Array:
    """The hull of what an object at a pose stands on [m]."""
    feet, _ = footprints.footprints([(p.shape, poses.compose(standing, p.offset)) for p in scene.parts_of(body)])
    return footprints.outline(np.vstack(feet))


def edges_of(foot: Array) -> Array:
    """A row (n, b) for each of a few edges of a footprint."""
    normals, offsets = footprints.half_planes(foot[:: -(-len(foot) // _MOST_EDGES)])
    return np.c_[normals, offsets + _PLAY]


def keep_standing(
    path: Path, mode: Literal, standing: Sequence[Array], planar: dict[int, Signal], chosen: Chosen
) -> None:
    """The rows for each step at which they could bind: not for a lone object on a level support at rest.

    `standing` has the object's pose on each face that it may stand on.
    """
    task, scene, (support, body) = path.task, path.scene, mode.args
    shape, feet = scene.parts[support].shape, [footprint(scene, body, pose) for pose in standing]
    face, outlines = footprints.top_edges(shape, not mode.signature.rigid), [*map(edges_of, feet)]
    edges = chosen("footprint", [np.resize(rows, (max(map(len, outlines)), 3)) for rows in outlines])
    room = min(_ROOM, max(np.vstack(outlines)[:, 2].min() - _PLAY, 0) / 2)
    on_top = min(room, footprints.top_rectangle(shape, not mode.signature.rigid)[1].min() / 2)
    rubbing, seen = (
        (path.constant(mode.options["friction"]), chosen("lever", [*map(footprints.twist_arm, feet)])),
        set(),
    )
    for step in (step for step in path.steps_of(mode) if task.mode(body, step) is mode):
        pile, still = task.pile(body, step), scene.is_still(support, step - 1) and scene.is_still(support, step)
        settled = still and all(scene.is_still(name, step) for name in pile)
        state = tuple(task.mode(name, step) for name in pile)
        if (settled and state in seen) or (still and len(pile) == 1 and scene.is_level(support, step)):
            continue
        seen |= {state} if settled else set()
        load, label = load_on(path, support, pile, step, still), path.label("stands", mode, step, "m")
        path.positive(path.call(room_on_face, load, path.constant(face)), PER_METRE, label, 0, on_top)
        path.positive(path.call(room_on_footprint, load, planar[step], edges), PER_METRE, label, 0, room)
        label = path.label("does not slide", mode, step, "weights")
        path.positive(path.call(friction_room, load, *rubbing), 1.0, label, 0, _FRICTION_ROOM)


def wrenches_for(path: Path, support: str, pile: list[str], step: int, still: bool) -> list[Signal]:
    """What each body of a pile needs from a part that it moves with, in that part's frame."""
    before, masses = path.preceding.get(step), [path.scene.masses[name] for name in pile]
    motion = [path.pose(support, step)]
    if not still:
        steps = step if before is None else before, step, path.following.get(step, step)
        motion = [*(path.pose(support, at) for at in steps), path.tau(before), path.tau(step)]
    bodies = (path.constant(mass_numbers(mass.mass, mass.centre, mass.inertia)) for mass in masses)
    equation = weight_wrench if still else riding_wrench
    return [path.call(equation, *motion, path.pose(n, step), body) for n, body in zip(pile, bodies, strict=True)]


def load_on(path: Path, support: str, pile: list[str], step: int, still: bool, *more: Signal) -> Signal:
    """What a support gives for a pile, and for `more` wrenches."""
    weight, top = (
        GRAVITY * sum(path.scene.masses[n].mass for n in pile),
        extent(path.scene.parts[support].shape, poses.UP),
    )
    wrenches = wrenches_for(path, support, pile, step, still)
    return path.call(on_face, path.constant(weight), path.constant(top), *wrenches, *more)
