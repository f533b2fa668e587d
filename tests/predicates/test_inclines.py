"""Lasting contacts against the closed forms for an incline."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from passive_scenes import G, attempt, ball, block, incline, orientations, slope, solved, spins

DEGREES, HEIGHT, RADIUS, MASS = 25, 0.1, 0.05, 0.7
AXES = slope(DEGREES)
SINE, COSINE = np.sin(np.radians(DEGREES)), np.cos(np.radians(DEGREES))
HALF_A_SECOND = ("()", 0.5, 10)

lasting = pytest.mark.parametrize("predicate", ["contact", "contact_complementary"])
edges = pytest.mark.parametrize("rounding", [0, 0.02], ids=["sharp", "rounded"])


def block_on_incline(rounding, **ramp):
    box = block([0.3, 0.2, HEIGHT], AXES @ (0, 0, HEIGHT / 2), MASS, rpy_deg=[0, DEGREES, 0], rounding=rounding)
    return {"ramp": incline(DEGREES, rounding=rounding, **ramp), "body": box}


def assert_accelerates(plan, acceleration, height):
    """Straight downhill from rest, to a tenth of a millimetre."""
    expected = np.outer(acceleration * plan.times**2 / 2, (1, 0, 0)) + np.array([0, 0, height])
    assert_allclose(plan.poses["body"][:, :3] @ AXES, expected, atol=1e-4)


def forces(plan):
    """On the body, in the incline's axes. The first impulse lasts half a step."""
    (track,) = plan.motion.contacts
    return track.impulse @ AXES / np.convolve(np.diff(plan.times), [0.5, 0.5])[track.acts_at, None]


def levers(plan):
    """From the body's centre to the point of attack, in the incline's axes."""
    (track,) = plan.motion.contacts
    return (track.poa - plan.poses["body"][track.steps, :3]) @ AXES


@edges
@lasting
@pytest.mark.parametrize("friction", [0, 0.3, 0.6])
def test_a_block_slides_or_stays_as_coulomb_says(friction, predicate, rounding):
    literals = f"(dynamic body) ({predicate} ramp body friction={friction})"
    plan = solved(block_on_incline(rounding), literals, HALF_A_SECOND)
    used = min(friction, SINE / COSINE)
    assert_accelerates(plan, G * (SINE - used * COSINE), HEIGHT / 2)
    assert_allclose(spins(plan, "body"), 0, atol=0.01)
    assert_allclose(forces(plan)[2:] / (MASS * G * COSINE), [(-used, 0, 1)] * 8, atol=0.01)
    assert_allclose(levers(plan)[2:], [np.array([used, 0, -1]) * HEIGHT / 2] * 8, atol=1e-3)


@pytest.mark.parametrize("predicate", ["contact_stick", "contact_complementary_stick"])
def test_a_block_can_stick_only_within_the_friction_angle(predicate):
    holds, slips = (
        attempt(block_on_incline(0.02), f"(dynamic body) ({predicate} ramp body friction={friction})", ("()", 0.3, 4))
        for friction in (1.05 * SINE / COSINE, 0.8 * SINE / COSINE)
    )
    assert (holds.status, slips.status) == ("feasible", "infeasible")
    assert_accelerates(holds, 0, HEIGHT / 2)


def ball_on_incline(predicate, friction):
    objects = {"ramp": incline(DEGREES), "body": ball(RADIUS, AXES @ (0, 0, RADIUS), MASS)}
    return solved(objects, f"(dynamic body) ({predicate} ramp body friction={friction})", HALF_A_SECOND)


@pytest.mark.parametrize(
    "predicate", ["contact_stick", "contact_complementary_stick", "contact", "contact_complementary"]
)
def test_a_ball_rolls_at_five_sevenths(predicate):
    plan, acceleration = ball_on_incline(predicate, 0.5), 5 / 7 * G * SINE
    assert_accelerates(plan, acceleration, RADIUS)
    midway = (plan.times[1:] + plan.times[:-1]) / 2
    assert_allclose(RADIUS * spins(plan, "body"), np.outer(acceleration * midway, (0, 1, 0)), atol=1e-3)


@lasting
def test_a_ball_skids_and_spins_up_with_too_little_friction_to_roll(predicate):
    plan = ball_on_incline(predicate, 0.05)
    assert_accelerates(plan, G * (SINE - 0.05 * COSINE), RADIUS)
    midway = (plan.times[1:] + plan.times[:-1]) / 2
    assert_allclose(RADIUS * spins(plan, "body"), np.outer(2.5 * 0.05 * G * COSINE * midway, (0, 1, 0)), atol=1e-3)


@edges
@lasting
def test_the_point_of_attack_moves_from_the_face_to_the_edge(predicate, rounding):
    """It stays under the block's centre until that reaches the ramp's edge. There it stops, and the block tips."""
    edge = 0.1
    objects = block_on_incline(rounding, size=(2 * (edge + rounding), 1, 0.2))
    plan = solved(objects, f"(dynamic body) ({predicate} ramp body)", ("()", 0.3, 30))
    (track,) = plan.motion.contacts
    centre, poa = plan.poses["body"][1:, :3] @ AXES[:, 0], track.poa @ AXES
    tilt = (orientations(plan, "body")[0].inv() * orientations(plan, "body")[1:]).as_rotvec()[:, 1]
    on_face = centre < edge
    assert 15 < on_face.sum() < 25
    assert_allclose(poa[:, 0], np.minimum(centre, edge) + rounding * np.sin(tilt), atol=1e-3)
    assert_allclose(poa[:, 1:], 0, atol=1e-3)
    assert_allclose(tilt[on_face], 0, atol=1e-3)
    assert (np.diff(tilt[~on_face], 2) > 0).all()
    assert tilt[-1] > np.radians(2)
