"""Under real physics, the rules for a hold: there are fingers, the hand waits for them, and their friction suffices."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lgp_nlp.checker import tolerances
from lgp_nlp.checker.playback.articulations import driving
from lgp_nlp.checker.playback.impulses import loads, wrench
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.readings import Readings, Subject, length, pose_errors
from lgp_nlp.checker.rules.joints import more_time, planned_joints, speed_limit
from lgp_nlp.checker.rules.pads import touch_of
from lgp_nlp.checker.rules.standing import needed
from lgp_nlp.geometry import footprints, pinches, poses
from lgp_nlp.geometry.poses import Array, Indices
from lgp_nlp.model.task import Literal, Task
from lgp_nlp.scene import Grip, Pinch
from lgp_nlp.scene.contacts import CONE_MARGIN
from lgp_nlp.scene.grips import unheld
from lgp_nlp.scene.pinching import GRIP_MARGIN


def rules(replay: Replay) -> Iterator[Readings]:
    if not replay.task.real:
        return
    for mode, step, cause, remedy in unheld(replay.scene):
        yield Readings.forbid("nothing holds it", Subject.of_literal(mode), step, True, cause, remedy)
    for grip in replay.scene.grips:
        if grip.pinch:
            yield from (*waits(replay, grip), *fingers_have_time(replay, grip))
            yield from (pads_hold if grip.by_contacts else friction_bears)(replay, grip, grip.pinch)


def waits(replay: Replay, grip: Grip) -> Iterator[Readings]:
    """X_hand⁻¹ X_object is as in the hold while the fingers close and open [m, rad]. So is X_object, unless caught."""
    (holder, body), palm = grip.mode.args, replay.scene.hand_of(grip.robot)[0]
    held = poses.relative(replay.pose(body), replay.pose(palm if palm in replay.scene.parts else holder))
    for dwell, step, verb in ((grip.closing, grip.first, "close"), (grip.opening, grip.last + 1, "open")):
        if dwell:
            subject, steps = Subject.of_literal(answers_for(replay.task, grip, step)), np.array(dwell)
            place, remedy = f"its place at the {body}, while its fingers {verb},", more_time(replay.task, step)
            yield from pose_errors("hand waits", subject, steps, held[steps], held[grip.first], place, remedy)
            if not any(replay.task.law(body, k).inertial for k in dwell):
                at, place = replay.pose(body), f"standing still while the fingers {verb}"
                yield from pose_errors(
                    "object waits", subject, steps, at[steps], at[min(step, grip.last)], place, remedy
                )


def fingers_have_time(replay: Replay, grip: Grip) -> Iterator[Readings]:
    """|q̇| ≤ limit for the fingers' joint while the hand waits [rad/s or m/s]."""
    for joint in (joint for joint in planned_joints(replay, grip.robot) if joint.index in grip.joints):
        for dwell, step, verb in ((grip.closing, grip.first, "close"), (grip.opening, grip.last + 1, "open")):
            if (steps := np.array(dwell[1:], np.intp)).size:
                speed = (joint.positions[steps] - joint.positions[steps - 1]) / replay.taus[steps]
                yield replace(
                    speed_limit(joint, steps, speed),
                    rule="time for the fingers",
                    subject=Subject.of_literal(answers_for(replay.task, grip, step)),
                    meaning=f"faster than the fingers can {verb}",
                    remedy=more_time(replay.task, step),
                )


def answers_for(task: Task, grip: Grip, step: float) -> Literal:
    """The literal that takes the object, or after the hold the one that has it from then on."""
    later = task.mode(grip.mode.args[1], grip.last) if step > grip.last else None
    return later or grip.mode


def pads_hold(replay: Replay, grip: Grip, pinch: Pinch) -> Iterator[Readings]:
    """In a grasp by contacts, X_hand⁻¹ X_object is fixed [m, rad], and margin × Jₙ / τ ≤ the hand's force [N].

    The margin is what the contacts' own, in the cone, leaves of a grasp's.
    """
    (palm, body), subject = grip.mode.args, Subject.of_literal(grip.mode)
    held, steps = poses.relative(replay.pose(palm), replay.pose(body)), replay.steps[grip.first : grip.last + 1]
    yield from pose_errors("held", subject, steps, held[steps], held[grip.first], "its place between the flat pads")
    for load in (load for load in loads(replay) if {*load.track.bodies} & {*pinch.literal.args[:2]}):
        lasts, most = (replay.taus[load.track.acts_at] + replay.taus[load.track.acts_at + 1]) / 2, pinch.jaw.force
        need = GRIP_MARGIN / CONE_MARGIN * load.pressing / lasts * np.isin(load.track.steps, steps)
        words = f"more squeeze than the hand's {most:g} N", f"state the true 'mass' and 'friction' of the {body}"
        if np.isfinite(most):
            yield Readings("grasp holds", subject, load.track.steps, need - most, tolerances.SHARE * most, "N", *words)


def friction_bears(replay: Replay, grip: Grip, pinch: Pinch) -> Iterator[Readings]:
    """margin × (|F_z| / 2 + √((|F_xy| / 2μ + |M_xy| / (μ w + d))² + (M_z / 2μr)²)) ≤ the hand's force [N].

    F and M are what the pads must give, about the middle of their patches. r is the patches' lever against twisting,
    d their half width, and w the opening.
    """
    patches, body = touch_of(replay, pinch).patches, grip.mode.args[1]
    if not all(map(len, patches)):
        return
    middle = np.mean([footprints.centroid(patch) for patch in patches], axis=0)
    arm = np.mean([pinches.twist_arm(patch) for patch in patches])
    depth = np.mean([max(-float(footprints.beyond(patch, footprints.centroid(patch))), 0) for patch in patches])
    frame = poses.compose(pinch.frame(*map(replay.pose, pinch.pads)), np.r_[middle, 0, 1, 0, 0, 0])
    steps = replay.steps[grip.first : grip.last + (replay.task.mode(body, grip.last) is grip.mode)]
    force, moment, weight = needed(replay, frame, body, steps)
    pushed = _pushes(replay, frame, body, steps)
    force, moment = force - pushed[:, :3], moment - pushed[:, 3:]
    if body in replay.scene.guides:
        point, force, moment = (rows[steps] for rows in driving(replay, grip.mode))
        moment = moment + np.cross(point - frame[steps, :3], force)
        force, moment = (poses.rotate(poses.conjugate(frame[steps, 3:]), rows) for rows in (force, moment))
    mu, width = max(pinch.friction, 1e-9), float(pinch.jaw.width(replay.motion.joints[grip.robot])[grip.first])

    def squeeze(force: Array, moment: Array) -> Array:
        shear = length(force[:, :2]) / (2 * mu) + length(moment[:, :2]) / (mu * width + depth)
        return GRIP_MARGIN * (np.abs(force[:, 2]) / 2 + np.hypot(shear, moment[:, 2] / (2 * mu * arm)))

    most, subject, need = pinch.jaw.force, Subject.of_literal(grip.mode), squeeze(force, moment)
    if np.isinf(most) or not steps.size:
        return
    worst, up = int(need.argmax()), poses.rotate(poses.conjugate(frame[steps, 3:]), poses.UP)
    load = up * weight[:, None]
    if body in replay.scene.guides:
        remedy = f"grasp the {body} further from its axis, or state its true 'resistance' and 'friction'"
    elif squeeze(load, 0 * load)[worst] > most:
        remedy = f"state the true 'mass' and 'friction' of the {body}, or use a stronger hand"
    elif squeeze(load, np.cross(_centre(replay, frame, body, int(steps[worst])), load))[worst] > most:
        remedy = "leave room for a grasp nearer to its centre of mass, or state a higher 'friction' if it has that"
    else:
        remedy = more_time(replay.task, int(steps[worst]))
    meaning = f"more squeeze than the hand's {most:g} N, so the {body} slips"
    yield Readings("grasp holds", subject, steps, need - most, tolerances.SHARE * most, "N", meaning, remedy)


def _centre(replay: Replay, frame: Array, body: str, step: int) -> Array:
    """The centre of mass of an object and its load, in a frame [m]."""
    masses = {name: replay.scene.masses[name] for name in replay.task.pile(body, step)}
    centres = [poses.to_world(replay.pose(name)[step], own.centre) for name, own in masses.items()]
    return poses.to_local(frame[step], np.average(centres, axis=0, weights=[own.mass for own in masses.values()]))


def _pushes(replay: Replay, frame: Array, body: str, steps: Indices) -> Array:
    """The force and the moment that contacts put on a held object and its load, in a frame [N, N m]."""
    total, lasts = np.zeros((len(steps), 6)), (replay.taus[steps] + replay.taus[steps + 1])[:, None] / 2
    if tracks := [load.track for load in loads(replay)]:
        piles = [replay.task.pile(body, step) for step in steps.tolist()]
        for name in sorted({name for pile in piles for name in pile}):
            own = wrench(replay, name, tracks)[steps] / lasts * np.array([name in pile for pile in piles])[:, None]
            later = np.minimum(steps + 1, replay.task.steps)
            lever = replay.movement(name).centre[later] - frame[later, :3]
            total += np.hstack([own[:, :3], own[:, 3:] + np.cross(lever, own[:, :3])])
    back = poses.conjugate(frame[steps, 3:])
    return np.hstack([poses.rotate(back, total[:, :3]), poses.rotate(back, total[:, 3:])])
