"""Rules on the impulses of a contact: pushing, friction, sticking and restitution. `Load` explains the symbols."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from lgp_nlp.checker import tolerances
from lgp_nlp.checker.playback.impulses import Load
from lgp_nlp.checker.readings import Readings, Subject, dot, length
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.scene.contacts import CONE_MARGIN


def rules(load: Load) -> Iterator[Readings]:
    yield from (only_pushes(load), friction_cone(load))
    if load.literal.signature.sticks:
        yield no_slip(load)
        if load.replay.task.real and load.literal.signature.timing == "forced":
            yield room_in_cone(load)
    elif load.friction:
        yield friction_opposes_slip(load)
    if load.literal.signature.timing == "instant":
        yield restitution(load)
    elif load.literal.signature.sticks or load.friction:
        yield no_creep(load)


def _readings(load: Load, rule: str, errors: Array, tolerance: ArrayLike, unit: str, meaning: str) -> Readings:
    return Readings(rule, Subject.of_literal(load.literal), load.track.steps, errors, tolerance, unit, meaning)


def only_pushes(load: Load) -> Readings:
    """Jₙ ≥ 0 [N s]."""
    return _readings(load, "only pushes", -load.pressing, load.impulse_tolerance, "N s", "of pull")


def friction_cone(load: Load) -> Readings:
    """|Jₜ| ≤ μ Jₙ [N s]."""
    meaning = f"more friction than a coefficient of {load.friction:g} gives"
    return _readings(load, "friction cone", load.beyond_cone, load.impulse_tolerance, "N s", meaning)


def room_in_cone(load: Load) -> Readings:
    """|Jₜ| ≤ μ Jₙ / margin [N s]: under real physics, a contact sticks with less friction than is stated too."""
    error = length(load.rubbing) - load.friction / CONE_MARGIN * np.maximum(load.pressing, 0)
    meaning = f"more friction than is safe with a coefficient of {load.friction:g}"
    readings = _readings(load, "room in the cone", error, load.impulse_tolerance, "N s", meaning)
    return replace(readings, remedy="give the phase more time, or state a higher 'friction' if the surfaces have it")


def no_slip(load: Load) -> Readings:
    """Vₜ = 0 [m/s] while a sticking contact carries a load."""
    return _readings(load, "no slip", length(load.slip), load.slip_tolerance, "m/s", "of slip")


def friction_opposes_slip(load: Load) -> Readings:
    """Jₜ = −μ Jₙ Vₜ / |Vₜ| [N s] while there is slip."""
    return _readings(load, "sliding friction", *load.off_full_friction, "N s", "from full friction against the slip")


def no_creep(load: Load) -> Readings:
    """Σ Vₜ τ = 0 [m] over the slips that are too slow for the rules above, unless full friction opposes them."""
    acts_at, slip = load.track.acts_at, load.least_slip
    opposed = -dot(poses.unit(slip), load.rubbing) > 0.9 * load.friction * load.pressing
    slow = length(load.slip) <= load.slip_tolerance
    counts = slow & (load.literal.signature.sticks | ~(opposed | load.sliding))
    taus = load.replay.taus[acts_at + 1] / np.bincount(acts_at)[acts_at]
    crept, doubt = np.zeros((acts_at.max() + 1, 3)), np.zeros(acts_at.max() + 1)
    np.add.at(crept, acts_at, (counts * taus)[:, None] * slip)
    np.add.at(doubt, acts_at, taus * (load.slip_tolerance - tolerances.SPEED))
    allowed = tolerances.LENGTH + tolerances.SHARE * np.cumsum(doubt)[acts_at]
    return _readings(load, "creep", length(np.cumsum(crept, axis=0))[acts_at], allowed, "m", "of slip, summed so far")


def restitution(load: Load) -> Readings:
    """n·(V′ + β V) = 0 [m/s], with V just before the impact and V′ just after."""
    before, after, elasticity = load.track.steps, load.track.steps + 1, load.literal.options["elasticity"]
    arriving, leaving = load.velocity(before)[0] + load.fall(before), load.velocity(after)[0] - load.fall(after)
    error = np.abs(dot(load.normal, leaving + elasticity * arriving))
    allowed = tolerances.REBOUND + tolerances.DRIFT_SHARE * length(arriving)
    meaning = f"from the rebound that an elasticity of {elasticity:g} gives"
    return _readings(load, "restitution", error, allowed, "m/s", meaning)
