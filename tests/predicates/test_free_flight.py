"""A body that an off-centre bounce sets spinning, against an integration of Euler's equations."""

from typing import NamedTuple

import numpy as np
import pytest
from numpy.testing import assert_allclose
from passive_scenes import GRAVITY, block, incline, orientations, solved, spins
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation

MASS, ELASTICITY, IMPACT, FLIGHT = 2.0, 0.9, 4, 0.4


class Body(NamedTuple):
    """Entries of `objects`, with the centre of mass and the inertia about it as a textbook gives them."""

    objects: dict
    centre: np.ndarray
    inertia: np.ndarray


def brick(rounding, rpy_deg=(66, 55, 10)):
    entry = block([0.3, 0.16, 0.06], [0, 0, 1], MASS, rpy_deg=rpy_deg, rounding=rounding)
    return Body({"body": entry}, np.zeros(3), np.diag(entry["inertia"]))


def molecule():
    """Three balls of one density. Neither the centre of mass nor the principal axes are those of the first."""
    radii, places = np.array([0.05, 0.06, 0.04]), np.array([[0, 0, 0], [0.04, 0.03, 0.2], [0.1, -0.08, 0.1]])
    masses = MASS * radii**3 / (radii**3).sum()
    centre = masses @ places / MASS
    inertia = sum(
        mass * ((0.4 * radius**2 + arm @ arm) * np.eye(3) - np.outer(arm, arm))
        for mass, radius, arm in zip(masses, radii, places - centre, strict=True)
    )
    objects = {f"part{n}": {"parent": "body", "sphere": radii[n], "position": places[n]} for n in (1, 2)}
    objects["body"] = {"sphere": radii[0], "position": [0, 0, 1], "rpy_deg": [5, -10, 30], "mass": MASS}
    return Body(objects, centre, inertia)


def flight(body, steps):
    phases = (f"(bounce body floor elasticity={ELASTICITY})", 0.4, IMPACT), ("()", FLIGHT, steps)
    return solved({"floor": incline(), **body.objects}, "(dynamic body)", *phases)


def integrated(start, inertia, spin, times, gyroscopic=True):
    """Orientations from I ω̇ = −ω × I ω and Ṙ = R [ω]×, with ω in the body's axes."""

    def rates(_, state):
        rotation, omega = state[:9].reshape(3, 3), state[9:]
        torque = -np.cross(omega, inertia @ omega) * gyroscopic
        return np.r_[np.cross(rotation, omega).ravel(), np.linalg.solve(inertia, torque)]

    first = np.r_[start.as_matrix().ravel(), start.inv().apply(spin)]
    states = solve_ivp(rates, times[[0, -1]], first, "DOP853", times, rtol=1e-10, atol=1e-12).y.T
    return Rotation.from_matrix(states[:, :9].reshape(-1, 3, 3))


@pytest.fixture(scope="module", params=[brick(0), molecule()], ids=["brick", "three parts"])
def flown(request):
    """The body, and its plans with coarse and with twice as fine steps."""
    return request.param, flight(request.param, 20), flight(request.param, 40)


def centres(body, plan):
    return plan.poses["body"][:, :3] + orientations(plan, "body").apply(body.centre)


def impact(body, plan):
    """The impulse, its lever about the centre of mass, and the inertia in world axes at that instant."""
    (track,), rotation = plan.motion.contacts, orientations(plan, "body")[IMPACT].as_matrix()
    return -track.impulse[0], track.poa[0] - centres(body, plan)[IMPACT], rotation @ body.inertia @ rotation.T


def test_the_centre_of_mass_flies_on_a_parabola(flown):
    body, plan, _ = flown
    time, since = plan.times[:, None], np.maximum(plan.times - plan.times[IMPACT], 0)[:, None]
    expected = centres(body, plan)[0] + GRAVITY * time**2 / 2 + impact(body, plan)[0] / MASS * since
    assert_allclose(centres(body, plan), expected, atol=1e-6)


def test_angular_momentum_is_kept_while_the_angular_velocity_wanders(flown):
    body, plan, _ = flown
    impulse, lever, _ = impact(body, plan)
    omega = spins(plan, "body")[IMPACT:]
    midway = Rotation.from_rotvec(omega * FLIGHT / 40) * orientations(plan, "body")[IMPACT:-1]
    momentum = midway.apply(midway.inv().apply(omega) @ body.inertia)
    assert_allclose(momentum, [np.cross(lever, impulse)] * 20, atol=1e-6)
    assert np.linalg.norm(omega - omega[0], axis=1).max() > 0.1 * np.linalg.norm(omega[0])


def test_a_glancing_bounce_that_spins_a_brick_at_five_turns_a_second_is_solved():
    plan = flight(brick(0.01, rpy_deg=(62, 48, 10)), 20)
    assert np.linalg.norm(spins(plan, "body")[IMPACT:], axis=1).min() > 25


def test_the_motion_approaches_that_of_eulers_equations_to_second_order(flown):
    body, *plans = flown

    def error(plan, gyroscopic=True):
        impulse, lever, inertia = impact(body, plan)
        turned, spin = orientations(plan, "body")[IMPACT:], np.linalg.solve(inertia, np.cross(lever, impulse))
        return (
            (turned * integrated(turned[0], body.inertia, spin, plan.times[IMPACT:], gyroscopic).inv())
            .magnitude()
            .max()
        )

    coarse, fine = map(error, plans)
    assert coarse / fine == pytest.approx(4, rel=0.1)
    assert fine < np.radians(1) < np.radians(20) < error(plans[1], gyroscopic=False)


def test_the_impulse_approaches_the_closed_form_for_an_eccentric_impact(flown):
    body, *plans = flown
    errors = []
    for plan in plans:
        impulse, lever, inertia = impact(body, plan)
        arm = np.cross(lever, (0, 0, 1))
        exact = -(1 + ELASTICITY) * GRAVITY * plan.times[IMPACT] / (1 / MASS + arm @ np.linalg.solve(inertia, arm))
        errors.append(np.linalg.norm(impulse - exact) / np.linalg.norm(exact))
    assert errors[1] < min(0.6 * errors[0], 0.01)
