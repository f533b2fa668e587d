"""Rules on the impulses of a contact: pushing, friction, sticking and restitution.

n is the unit normal from a to b, J the impulse that a gives b, and V the velocity of b against a at the point of
attack. The indices n and t mark the parts along and across n.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lgp_nlp.checker import tolerances
from lgp_nlp.checker.playback.impulses import negligible
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.readings import Readings, Subject, dot, length
from lgp_nlp.checker.rules.dynamics import FALL
from lgp_nlp.geometry.poses import Array, Indices
from lgp_nlp.model.task import Literal
from lgp_nlp.scene import ContactTrack


@dataclass(frozen=True, eq=False)
class Load:
    """Jₙ as `pressing`, Jₜ as `rubbing` and Vₜ as `slip` for each sample, with the tolerances on J and on V."""

    literal: Literal
    steps: Indices
    friction: float
    pressing: Array
    rubbing: Array
    slip: Array
    impulse_tolerance: Array
    slip_tolerance: Array

    def readings(self, rule: str, errors: Array, tolerance: ArrayLike, unit: str, meaning: str) -> Readings:
        return Readings(rule, Subject.of_literal(self.literal), self.steps, errors, tolerance, unit, meaning)


def rules(replay: Replay, literal: Literal, track: ContactTrack) -> Iterator[Readings]:
    load = _load(replay, literal, track)
    yield from (only_pushes(load), friction_cone(load))
    if literal.signature.sticks:
        yield no_slip(load)
    elif load.friction:
        yield friction_opposes_slip(load)


def only_pushes(load: Load) -> Readings:
    """Jₙ ≥ 0 [N s]."""
    return load.readings("only pushes", -load.pressing, load.impulse_tolerance, "N s", "of pull")


def friction_cone(load: Load) -> Readings:
    """|Jₜ| ≤ μ Jₙ [N s]."""
    excess = length(load.rubbing) - load.friction * np.maximum(load.pressing, 0)
    meaning = f"more friction than a coefficient of {load.friction:g} gives"
    return load.readings("friction cone", excess, load.impulse_tolerance, "N s", meaning)


def no_slip(load: Load) -> Readings:
    """Vₜ = 0 [m/s] while a sticking contact carries a load."""
    return load.readings("no slip", length(load.slip), load.slip_tolerance, "m/s", "of slip")


def friction_opposes_slip(load: Load) -> Readings:
    """Jₜ = −μ Jₙ Vₜ / |Vₜ| [N s] while there is slip. The slower that is, the less certain is its direction."""
    slips, speed = length(load.slip) > load.slip_tolerance, np.maximum(length(load.slip), load.slip_tolerance)
    full = load.friction * load.pressing
    error = slips * length(load.rubbing + (full / speed)[:, None] * load.slip)
    allowed = load.impulse_tolerance + np.abs(full) * load.slip_tolerance / speed
    return load.readings("sliding friction", error, allowed, "N s", "from full friction against the slip")


def restitution(replay: Replay, literal: Literal, track: ContactTrack) -> Readings:
    """n·(V′ + β V) = 0 [m/s], with V just before the impact and V′ just after."""
    _, normal = replay.gap_at(*track.bodies, track.steps)
    before, after = track.steps, track.steps + 1
    arriving = dot(normal, _relative_velocity(replay, track, before)[0] + _fall(replay, track, before))
    leaving = dot(normal, _relative_velocity(replay, track, after)[0] - _fall(replay, track, after))
    elasticity = literal.options["elasticity"]
    error, allowed = np.abs(leaving + elasticity * arriving), tolerances.SPEED + tolerances.SHARE * np.abs(arriving)
    meaning = f"from the rebound that an elasticity of {elasticity:g} gives"
    return Readings("restitution", Subject.of_literal(literal), track.steps, error, allowed, "m/s", meaning)


def _load(replay: Replay, literal: Literal, track: ContactTrack) -> Load:
    _, normal = replay.gap_at(*track.bodies, track.steps)
    velocity, blur = _relative_velocity(replay, track, track.acts_at + 1)
    if literal.signature.timing == "instant":
        velocity -= _fall(replay, track, track.steps + 1)
    pressing = dot(normal, track.impulse)
    return Load(
        literal,
        track.steps,
        literal.options["friction"],
        pressing,
        rubbing=track.impulse - pressing[:, None] * normal,
        slip=velocity - dot(normal, velocity)[:, None] * normal,
        impulse_tolerance=negligible(replay, track.bodies) + tolerances.SHARE * length(track.impulse),
        slip_tolerance=tolerances.SPEED + blur,
    )


def _relative_velocity(replay: Replay, track: ContactTrack, rows: Indices) -> tuple[Array, Array]:
    """V = (v + ω × r)_b − (v + ω × r)_a [m/s] for these rows of `Movement`, with r = p − c at the sample's step.

    Also Σ |ω|² τ |r| / 2 [m/s], by which that can differ from a material point's mean velocity over a finite turn.
    """
    velocities, blur = [], np.zeros(len(rows))
    for moving in map(replay.movement, track.bodies):
        spin, arm = moving.angular[rows], track.poa - moving.centre[track.steps]
        velocities.append(moving.linear[rows] + np.cross(spin, arm))
        blur += dot(spin, spin) * replay.taus[rows] * length(arm) / 2
    return velocities[1] - velocities[0], blur


def _fall(replay: Replay, track: ContactTrack, rows: Indices) -> Array:
    """What gravity adds to V in half of each of these steps [m/s]: from an impact to the mean over the step."""
    a, b = (replay.is_dynamic(name, track.steps) for name in track.bodies)
    return ((b - a) * replay.taus[rows] / 2)[:, None] * FALL
