"""Rules for an object with a hinge or a slide."""

from collections.abc import Iterator

import numpy as np

from lgp_nlp.checker import tolerances
from lgp_nlp.checker.playback.articulations import Swing
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.readings import Readings, Subject, pose_errors
from lgp_nlp.checker.rules.literals import judges
from lgp_nlp.geometry.poses import Array, Indices
from lgp_nlp.model.task import GRAVITY, Literal
from lgp_nlp.scene.articulations import SURE_RESISTANCE


def rules(replay: Replay) -> Iterator[Readings]:
    for body in replay.scene.guides:
        swing = Swing(replay, body)
        for mode in replay.task.switches.get(body, ()):
            yield from keeps_to_joint(swing, mode)
        if replay.task.real:
            yield from stays_where_left(swing)


def _units(swing: Swing) -> tuple[float, str, str]:
    """The tolerance of a position, its unit, and that of a load."""
    return (tolerances.ANGLE, "rad", "N m") if swing.joint.turns else (tolerances.LENGTH, "m", "N")


def keeps_to_joint(swing: Swing, mode: Literal) -> Iterator[Readings]:
    """X = X₀ exp((q − q₀) S) for some q in the range [m, rad]."""
    replay, subject, (allowed, unit, _) = swing.replay, Subject.of_literal(mode), _units(swing)
    steps = replay.steps_of(mode)
    q, joint = swing.positions[steps], swing.joint
    on_joint = replay.scene.guides[swing.body].pose(q)
    yield from pose_errors(
        "joint", subject, steps, replay.pose(swing.body)[steps], on_joint, "where its joint lets it be"
    )
    beyond = np.maximum(joint.lower - q, q - joint.upper)
    if np.isfinite(joint.upper):
        yield Readings("joint range", subject, steps, beyond, allowed / 2, unit, "beyond the range of its joint")


@judges("jointAt")
def joint_at(replay: Replay, literal: Literal) -> Iterator[Readings]:
    """q = q* [rad or m]."""
    swing, steps = Swing(replay, replay.task.body_of(literal.args[0])), replay.steps_of(literal)
    wanted, (allowed, unit, _) = swing.joint.stated(literal.options), _units(swing)
    error, meaning = np.abs(swing.positions[steps] - wanted), f"from {swing.joint.spelled(wanted)}"
    yield Readings("jointAt", Subject.of_literal(literal), steps, error, allowed, unit, meaning)


@judges("onJoint")
def moves_as_pushed(replay: Replay, mode: Literal) -> Iterator[Readings]:
    """Where something may move it, the load Q that is left for the joint is within ±r, unless a stop bears it [N m, N].

    It moves only while Q = ±r, and then that way: all other motion sums to zero [rad or m].
    """
    swing, subject, steps = Swing(replay, mode.args[0]), Subject.of_literal(mode), replay.steps_of(mode)[:-1]
    free, (allowed, unit, load_unit) = (
        np.array([replay.task.may_move(swing.body, k) for k in steps], bool),
        _units(swing),
    )
    load, r = (swing.pushed() - swing.needed())[steps] * free, swing.joint.resistance
    slack, meaning = _slack(swing), "of load that the joint's resistance does not balance"
    yield Readings("joint friction", subject, steps + 1, _unborne(swing, load, steps + 1, r), slack, load_unit, meaning)
    moved = np.diff(swing.positions)[steps]
    crept = np.abs(np.cumsum(moved * ~(free & (np.sign(moved) * load >= r - slack))))
    meaning = "of motion on its joint that no push explains"
    yield Readings("still unless pushed", subject, steps + 1, crept, allowed, unit, meaning)


def stays_where_left(swing: Swing) -> Iterator[Readings]:
    """Under real physics, a share of the resistance, or a stop, bears the weight of what nothing holds [N m or N]."""
    task, body = swing.replay.task, swing.body
    load, words = -swing.needed(moving=False), "of its weight that the joint does not bear, so it moves by itself"
    remedy = "leave it at a stop or go on holding it, or state its true 'resistance'"
    for step in (step for step in task.ends if not task.may_move(body, step)):
        mode, steps = task.mode(body, step), np.array([step])
        subject = Subject.of_literal(mode) if mode else Subject.of_entry(task, body)
        error = _unborne(swing, load[steps], steps, SURE_RESISTANCE * swing.joint.resistance)
        yield Readings("stays on its joint", subject, steps, error, _slack(swing), _units(swing)[2], words, remedy)


def _unborne(swing: Swing, load: Array, steps: Indices, resistance: float) -> Array:
    stop = np.where(load > 0, swing.joint.upper, swing.joint.lower)
    return (np.abs(load) - resistance) * (np.abs(swing.positions[steps] - stop) > _units(swing)[0])


def _slack(swing: Swing) -> float:
    weight = GRAVITY * swing.replay.scene.masses[swing.body].mass * swing.lever
    return tolerances.SLIDE_SHARE * swing.joint.resistance + tolerances.DRIFT_SHARE * weight
