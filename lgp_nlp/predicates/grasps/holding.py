"""While a hand holds: its fingers stay shut and, under real physics, it waits for them and their friction suffices."""

from collections.abc import Callable
from itertools import pairwise, product

import casadi as ca
from casadi import SX

from lgp_nlp.geometry import symbolic
from lgp_nlp.geometry.pinches import POINT_ARM
from lgp_nlp.geometry.symbolic import Known
from lgp_nlp.model.task import GRAVITY
from lgp_nlp.predicates.conditions import equate_poses
from lgp_nlp.predicates.contacts.contact import Contact
from lgp_nlp.predicates.grasps.pinch import FLAT, Pads, relative_pose
from lgp_nlp.predicates.modes.mode import difference
from lgp_nlp.program import Path, Signal
from lgp_nlp.program.path import PER_METRE
from lgp_nlp.scene import Grip
from lgp_nlp.scene.contacts import CONE_MARGIN
from lgp_nlp.scene.pinching import GRIP_MARGIN

_PLANNED_MARGIN = 1.04 * GRIP_MARGIN  # the check measures the patch anew, and finds its middle a little elsewhere
_SPARE = 0.55  # of the hand's force: a grasp that leaves less in reserve has a cost

_TWIST_WEIGHT, _SHORT_LEVER = 6e4, 0.008  # per m² s: a lever of 4 mm for a second costs about one; and ℓ₀ [m]
_SWING_WEIGHT = 600.0  # per m² s: enough to make a grasp deep
_SHUT = 50.0  # the scale of the rows that keep pads shut, per metre: their errors add up over the steps of a hold
_STILL = 5.0  # the scale of a waiting arm's rows, per radian: 0.1 mm at the hand counts as it does elsewhere


def twist_arm(diagonal: SX, flat: SX) -> SX:
    """r ≈ |e| / 2 + 0.075 e_x e_y / |e|: the mean distance from a patch's middle, exact for a line [m]."""
    length = symbolic.soft_norm(diagonal, 1e-4)
    return ca.fmax(length / 2 + 0.075 * flat * ca.fabs(diagonal[0] * diagonal[1]) / length, POINT_ARM)


def least_squeeze(wrench: SX, patch: SX, flat: SX, width: SX, mu: SX) -> SX:
    """N = |F_z| / 2 + √((|F_xy| / 2μ + |M_xy| / (μ w + d))² + (M_z / 2μr)²), about the patch's middle [N].

    Two pads resist tilting with opposite friction forces, and by shifting their pressure over the half width d.
    """
    force, moment = wrench[:3], wrench[3:] - ca.cross(ca.vertcat(patch[:2], 0), wrench[:3])
    lever = mu * width + flat * ca.fmax(ca.fmin(patch[2], patch[3]), 0)
    shear = symbolic.soft_norm(force[:2], 1e-2) / (2 * mu) + symbolic.soft_norm(moment[:2], 1e-4) / lever
    twist = moment[2] / (2 * mu * twist_arm(patch[2:], flat))
    return symbolic.soft_norm(force[2], 1e-2) / 2 + symbolic.soft_norm(ca.vertcat(shear, twist), 0)


def grip_room(wrench: SX, width: SX, patch: SX, site: Known, law: Known) -> SX:
    """1 − margin × N / N_max ≥ 0. `law` is μ and N_max / margin."""
    return 1 - least_squeeze(wrench, patch, site[FLAT], ca.fmax(width, 1e-4), law[0]) / law[1]


def squeeze_room(pressure: SX, most: Known) -> SX:
    """1 − λ / λ_max ≥ 0."""
    return 1 - pressure / most


def twisting(wrench: SX, patch: SX, weight: Known) -> SX:
    """ℓ / (1 + (ℓ / ℓ₀)²)^0.4, where ℓ = M_z / W is the load's lever about the line between the pads [m].

    Pads resist that twist least. It levels off beyond ℓ₀, so that a lever which cannot be helped distorts nothing.
    """
    lever = (wrench[5] - patch[0] * wrench[1] + patch[1] * wrench[0]) / weight
    return lever / (1 + (lever / _SHORT_LEVER) ** 2) ** 0.4


def to_centre(hand: SX, centre: Known) -> SX:
    """c − p_G in the object's frame: pads that close on it askew turn it, and so move it in step with this arm [m]."""
    return centre - hand[:3]


def in_frame(frame: SX, *wrenches: SX) -> SX:
    """The sum of some wrenches, in the axes and about the origin of a frame that is given in theirs [N, N m]."""
    wrench = sum(wrenches, SX.zeros(6))
    moment = wrench[3:] - ca.cross(frame[:3], wrench[:3])
    return ca.vertcat(symbolic.unrotate(frame, wrench[:3]), symbolic.unrotate(frame, moment))


def on_the_way(start: SX, now: SX, end: SX, share: Known) -> SX:
    """q − (q₀ + s (q₁ − q₀)) = 0: the fingers move at a steady speed."""
    return now - start - share * (end - start)


def add_grip(path: Path, grip: Grip) -> None:
    """Moving fingers touch what they take, and then stand still."""
    steps = [step for step in path.grid if grip.first <= step <= grip.last]
    for finger, part in grip.pads if steps and not grip.pinch else ():
        label = path.label("fingers closed", grip.mode, steps[0], "m")
        path.equal(path.distance(finger, part, steps[0]), PER_METRE, label)
    scale = _SHUT if grip.pinch else PER_METRE
    for joint, step in product(() if grip.by_contacts else grip.joints, steps[1:]):
        ends = (path.joints[grip.robot][k].part(joint, 1) for k in (path.preceding[step], step))
        path.equal(path.call(difference, *ends), scale, path.label("fingers stay", grip.mode, step, "m"))
    for dwell in (grip.closing, grip.opening):
        for before, step in pairwise(k for k in path.grid if k in dwell):
            _wait(path, grip, before, step)
    strokes = [(grip.closing.start, grip.first)] * bool(grip.closing)
    strokes += [(grip.last, grip.opening.stop - 1)] * bool(grip.opening)
    for first, last in strokes:
        for joint, step in product(grip.joints, range(first + 1, last)):
            if step in path.grid:
                ends = (path.joints[grip.robot][k].part(joint, 1) for k in (first, step, last))
                rows = path.call(on_the_way, *ends, path.constant((step - first) / (last - first)))
                path.equal(rows, PER_METRE, path.label("fingers move", grip.mode, step, "m"))


def _wait(path: Path, grip: Grip, before: int, step: int) -> None:
    """The hand stands still, and so does another that bears the object. It goes along with one that flies."""
    holder, body = grip.mode.args
    label = path.label("hand waits", grip.mode, step, "rad")
    if path.task.law(body, grip.first - 1).inertial and step in grip.closing:
        if step <= grip.first:
            grips = (path.call(relative_pose, path.pose(holder, k), path.pose(body, k)) for k in (before, step))
            equate_poses(path, next(grips), next(grips), label)
        return
    bearer = path.scene.bearer(body, before)
    for robot in dict.fromkeys([grip.robot, *([bearer.owner] if bearer else [])]):
        if robot in path.bases:
            equate_poses(path, path.base_pose(robot, before), path.base_pose(robot, step), label)
        if robot in path.joints:
            fingers = {joint for other in path.scene.grips if other.robot == robot for joint in other.joints}
            moved = path.call(difference, path.joints[robot][before], path.joints[robot][step])
            for joint in sorted(set(range(moved.size)) - fingers):
                path.equal(moved.part(joint, 1), _STILL, label)


def hold_by_contacts(path: Path, grip: Grip, contacts: list[Contact]) -> None:
    """Pads are flat, so the object does not pivot between them. They press no harder than the hand safely can."""
    (palm, body), steps = grip.mode.args, [step for step in path.grid if grip.first <= step <= grip.last]
    held = [path.call(relative_pose, path.pose(palm, step), path.pose(body, step)) for step in steps]
    for step, pose in zip(steps[1:], held[1:], strict=True):
        equate_poses(path, held[0], pose, path.label("held", grip.mode, step, ""))
    assert grip.pinch
    for contact in (contact for contact in contacts if {*contact.literal.args} & {*grip.pinch.literal.args[:2]}):
        most = path.constant(min(grip.pinch.jaw.force * CONE_MARGIN / _PLANNED_MARGIN, 1e6) / contact.weight)
        for step in (step for step in steps[1:] if step in contact.pressures):
            label = path.label("grasp holds", grip.mode, step, "of the hand's force")
            path.positive(path.call(squeeze_room, contact.pressures[step], most), 1.0, label)


def add_friction(path: Path, grip: Grip, pads: Pads, load_at: Callable[[int], list[Signal]]) -> None:
    """At each step, the pads bear the weight and inertia of the object and its load, and what those push with."""
    body, pinch = grip.mode.args[1], pads.pinch
    law = path.constant((max(pinch.friction, 1e-3), pinch.jaw.force / _PLANNED_MARGIN))
    fixed = pads.frame.part(7, 1), pads.patch, pads.site, law
    for step in (step for step in path.grid if grip.first <= step <= grip.last):
        held = min(step, grip.last - 1) if grip.last > grip.first else step
        pile = path.task.pile(body, held)
        label = path.label("grasp holds", grip.mode, step, "of the hand's force")
        load = path.call(in_frame, pads.hand_in(body), *load_at(step))
        path.positive(path.call(grip_room, load, *fixed), 1.0, label, 0, _SPARE)
        weight = path.constant(GRAVITY * sum(path.scene.masses[name].mass for name in pile))
        lasts = (path.nominal_tau(path.preceding.get(step)) + path.nominal_tau(step)) / 2
        label = label._replace(rule="twist in the hand", unit="m")
        path.cost(path.call(twisting, load, pads.patch, weight), _TWIST_WEIGHT * lasts, label)
        if path.task.was_pushed(grip.mode) and path.task.law(body, grip.last).rests:
            arm = path.call(to_centre, pads.hand_in(body), path.constant(path.scene.masses[body].centre))
            path.cost(arm, _SWING_WEIGHT * lasts, label._replace(rule="swing in the hand"))
