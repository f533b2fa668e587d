"""Impacts against their closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from passive_scenes import GRAVITY, G, around, attempt, ball, incline, slope, solved, spins

RADIUS = 0.05


def four_bounces(elasticity, height, *free_time):
    objects = {"floor": incline(size=(1, 1, 0.1), rounding=0.02), "ball": ball(RADIUS, [0, 0, height + RADIUS])}
    bounce = (f"(bounce ball floor elasticity={elasticity})", 0.2, 10, *free_time)
    return attempt(objects, "(dynamic ball)", *[bounce] * 4, ("()", 0.1, 5))


@pytest.mark.parametrize(("elasticity", "height"), [(0.9, 0.4), (0.6, 1.5), (1, 0.1)])
def test_four_bounce_times_match_the_closed_form(elasticity, height):
    plan = four_bounces(elasticity, height)
    flights = np.sqrt(2 * height / G) * np.r_[1, 2 * elasticity ** np.arange(1, 4)]
    assert plan.feasible
    assert_allclose(plan.times[10:41:10], np.cumsum(flights), rtol=0, atol=1e-6)


def test_the_same_bounces_are_infeasible_at_fixed_times():
    plan = four_bounces(0.9, 0.4, False)
    assert plan.status == "infeasible"
    assert plan.violations
    assert_allclose(plan.times[10:41:10], [0.2, 0.4, 0.6, 0.8])


def rebound(velocity, spin, normal, elasticity, friction):
    """A solid ball's velocity and spin after an impact. Stopping its slip takes an impulse of 2/7 m × slip."""
    pressing = -(1 + elasticity) * velocity @ normal
    slip = velocity - normal * (velocity @ normal) - RADIUS * np.cross(spin, normal)
    rubbing = -slip * min(2 / 7, friction * pressing / np.linalg.norm(slip))
    return velocity + pressing * normal + rubbing, spin - 2.5 / RADIUS * np.cross(normal, rubbing)


@pytest.mark.parametrize(
    ("predicate", "friction"), [("bounce_stick", 1), ("bounce", 1), ("bounce", 0.02), ("bounce", 0)]
)
def test_a_ball_takes_spin_from_a_ramp_and_trades_it_on_the_floor(predicate, friction):
    objects = {
        "ramp": incline(20, (0.2, 0.2, 0.04)),
        "floor": {"box": [6, 2, 0.1], "position": [1, 0, -0.55]},
        "ball": ball(RADIUS, [0, 0, 0.5], mass=0.3),
    }
    phases = [
        ("(bounce_stick ball ramp elasticity=0.7)", 0.3, 8),
        (f"({predicate} floor ball elasticity=0.7 friction={friction})", 0.5, 25),
    ]
    plan = solved(objects, "(dynamic ball)", *phases, ("()", 0.1, 5))

    arriving = GRAVITY * np.sqrt(2 * (0.5 - RADIUS / np.cos(np.radians(20))) / G)
    velocity, spin = rebound(arriving, np.zeros(3), slope(20)[:, 2], 0.7, 1)
    assert_allclose(around(plan, "ball", 8)[1], velocity, atol=1e-4)
    assert_allclose(spins(plan, "ball")[8:33], [spin] * 25, atol=1e-4 / RADIUS)

    velocity[2] = -np.sqrt(velocity[2] ** 2 + 2 * G * (0.5 - RADIUS + RADIUS / np.cos(np.radians(20))))
    velocity, spin = rebound(velocity, spin, np.array([0, 0, 1.0]), 0.7, friction)
    assert_allclose(around(plan, "ball", 33)[1], velocity, atol=1e-4)
    assert_allclose(spins(plan, "ball")[33:], [spin] * 5, atol=1e-4 / RADIUS)


def test_a_bounce_cannot_stick_with_too_little_friction():
    objects = {"ramp": incline(40), "ball": ball(RADIUS, [0, 0, 0.5])}
    least = 2 / 7 * np.tan(np.radians(40)) / 1.5
    statuses = [
        attempt(
            objects,
            "(dynamic ball)",
            (f"(bounce_stick ball ramp elasticity=0.5 friction={mu})", 0.3, 5),
            ("()", 0.05, 5),
        ).status
        for mu in (0.8 * least, 1.05 * least)
    ]
    assert statuses == ["infeasible", "feasible"]


@pytest.mark.parametrize("pair", ["heavy light", "light heavy"])
def test_two_moving_balls_exchange_momentum_along_their_line_of_centres(pair):
    masses = np.array([2.0, 0.5])
    objects = {
        "floor": incline(),
        "heavy": ball(0.1, [0, 0, 0.5], masses[0]),
        "light": ball(RADIUS, [0.04, 0.03, 1.1], masses[1]),
    }
    phases = ("(bounce heavy floor elasticity=1)", 0.3, 6), (f"(bounce {pair} elasticity=0.6)", 0.1, 6), ("()", 0.05, 4)
    plan = solved(objects, "(dynamic heavy) (dynamic light)", *phases)

    fall = np.sqrt(2 * 0.4 / G)
    closing, apart = 2 * G * fall, np.array([0.04, 0.03, np.sqrt(0.15**2 - 0.05**2)])
    assert plan.times[12] == pytest.approx(fall + (0.6 - apart[2]) / closing, abs=1e-6)

    before, after = np.stack([around(plan, name, 12) for name in ("heavy", "light")], axis=1)
    impulse = 1.6 * masses.prod() / masses.sum() * closing * apart[2] * apart / 0.15**2
    assert_allclose(masses @ after, masses @ before, atol=1e-5)
    assert_allclose(masses[:, None] * (after - before), [-impulse, impulse], atol=1e-4)
    track = plan.motion.contacts[1]
    assert_allclose(track.impulse[0], impulse if track.bodies == ("heavy", "light") else -impulse, atol=1e-4)
