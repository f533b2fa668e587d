"""What makes a throw forgiving: it aims at the middle of its target, and the hand goes along as it lets go."""

from collections.abc import Iterator

import casadi as ca
import numpy as np
from casadi import SX

from lgp_nlp.geometry import symbolic
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shapes import outer_half
from lgp_nlp.geometry.symbolic import Known
from lgp_nlp.model.task import Literal
from lgp_nlp.program import Path
from lgp_nlp.sampling.carrying import contacts_of, sides
from lgp_nlp.scene import Scene

_ROOM = 0.15  # m: a throw that comes down this far inside its target's edges has room enough
_AIM_WEIGHT = 5e3  # per m²: 14 mm too near to an edge cost one
_PLATE = 0.5  # a box that is thinner than this share of its width is met on a broad face
_LATENESS, _MISS_WEIGHT = 0.01, 5e4  # s: one command at 100 Hz; and per m²: the miss of 4.5 mm from that costs one
_SLOW = 0.3  # m/s: an object that moves sideways more slowly is dropped, and lands where it would however late


def off_middle(region: SX, body: SX, centre: Known, inner: Known, axes: Known) -> SX:
    """x − clip(x, ±inner) along some axes of a region, for the object's centre x in its frame [m]."""
    local = symbolic.to_local(region, symbolic.to_world(body, centre))
    return axes * (local - ca.fmin(ca.fmax(local, -inner), inner))


def lag(hand: SX, hand_after: SX, body: SX, body_after: SX, tau_before: SX, tau: SX, centre: Known) -> SX:
    """a − g, where a is the acceleration that the object's centre would have if the hand held on [m/s²].

    Letting go δ late changes its velocity by (a − g) δ. Upwards that only matters as the object moves sideways.
    """
    here, there = (symbolic.to_world(pose, centre) for pose in (body, body_after))
    apart = symbolic.to_world(hand_after, symbolic.to_local(hand, here)) - there
    sideways = symbolic.soft_norm((there - here)[:2] / tau, 1e-2)
    return ca.vertcat(apart[:2], apart[2] * sideways / ca.hypot(sideways, _SLOW)) / (tau * (tau_before + tau) / 2)


def is_thrown(scene: Scene, mode: Literal) -> bool:
    """Whether a robot lets go of the object as the mode begins, with nothing else to bear it."""
    task, body, step = scene.task, mode.args[-1], scene.task.ends[mode.phase]
    held = 0 < step < task.steps and task.law(body, step - 1).grasps and scene.bearer(body, step - 1) is not None
    return held and not contacts_of(task, body, mode.phase + 1)


def targets(scene: Scene, mode: Literal) -> Iterator[tuple[Literal, str, Array]]:
    """Each literal that brings the object to a face of a fixed box: that box, and which of its axes span the face.

    The paper's physics aims only at a support, whose edges may well have walls that the start has already cleared.
    """
    task, body = scene.task, mode.args[-1]
    for literal in task.literals:
        if mode.phase < literal.phase <= task.last_phase(mode) and (pair := sides(task, literal, body)):
            part = scene.parts[pair[1]]
            if part.shape.kind != "box" or scene.moves(part):
                continue
            half = outer_half(part.shape)
            if literal.signature.roles[0] == "support" and literal.args[0] == part.name:
                yield literal, part.name, np.array([1.0, 1.0, 0.0])
            elif task.real and literal.signature.meets and half.min() < _PLATE * np.median(half):
                yield literal, part.name, 1.0 * (half > half.min())


def add_aim(path: Path, mode: Literal) -> None:
    body = mode.args[-1]
    centre = path.constant(path.scene.masses[body].centre)
    faces = {(each.phase, name): (each, axes) for each, name, axes in targets(path.scene, mode)}
    for (phase, name), (literal, axes) in faces.items():
        step, inner = path.task.ends[phase], np.maximum(outer_half(path.scene.parts[name].shape) - _ROOM, 0)
        placed = path.pose(name, step), path.pose(body, step)
        off = path.call(off_middle, *placed, centre, path.constant(inner), path.constant(axes))
        path.cost(off, _AIM_WEIGHT, path.label("aim", literal, step, "m"))


def add_follow_through(path: Path, mode: Literal) -> None:
    """The cost is that of the miss (a − g) δ T after a flight of T."""
    task, body, step = path.task, mode.args[-1], path.task.ends[mode.phase]
    hand, flight = path.scene.bearer(body, step - 1), task.phases[mode.phase].duration
    assert hand
    placed = (path.pose(name, k) for name in (hand.name, body) for k in (step, path.following[step]))
    taus = path.tau(path.preceding[step]), path.tau(step)
    rows = path.call(lag, *placed, *taus, path.constant(path.scene.masses[body].centre))
    path.cost(rows, _MISS_WEIGHT * (_LATENESS * flight) ** 2, path.label("follow-through", mode, step, "m/s²"))
