"""Errors that each step's tolerance lets pass, and samples that a rule skips, do not add up to a wrong plan."""

from dataclasses import replace

import numpy as np
import pytest
from closed_forms import Case, G, X, Y, Z, block, bounce, instant, lasting, pinch, push, roll, scene_of, toss, track
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from lgp_nlp.checker import check
from lgp_nlp.geometry import poses
from lgp_nlp.scene import ContactTrack, Motion

seeded = settings(max_examples=25, derandomize=True, deadline=None)
headings, shares = st.floats(0, 2 * np.pi), st.floats(0.3, 0.9)


def level(heading):
    return np.cos(heading) * X + np.sin(heading) * Y


def falling(shape, steps=50, duration=1.0, more=""):
    text = f"""
    objects:
      body: {{{shape}, position: [0, 0, 10], mass: 0.3}}
      {more}
    initially: (dynamic body)
    skeleton: [{{do: (), duration: {duration}, steps: {steps}}}]
    """
    times = np.linspace(0, duration, steps + 1)
    return Case(text, Motion(times, {}, {"body": track(np.outer(10 - G * times**2 / 2, Z))}, ()))


def resting(literal, shape="box: [0.2, 0.2, 0.1]", steps=100, duration=2.0):
    """On a level floor, beside a hand, so that the energy rule does not apply."""
    text = f"""
    robots:
      hand: {{model: floating_gripper, position: [0, 0, 1]}}
    objects:
      floor: {{box: [4, 4, 0.1], position: [0, 0, -0.05]}}
      body: {{{shape}, position: [0, 0, 0.05], mass: 1}}
    initially: (dynamic body) ({literal})
    skeleton: [{{do: (), duration: {duration}, steps: {steps}}}]
    """
    times, still = np.linspace(0, duration, steps + 1), np.ones((steps + 1, 1))
    weight = G * duration / steps * np.r_[0.5, np.ones(steps - 1)][:, None] * Z
    contact = lasting("floor", "body", np.zeros((steps, 3)), weight)
    return Case(text, Motion(times, {}, {"hand": track(still * Z), "body": track(still * 0.05 * Z)}, (contact,)))


def shifted(case, shifts):
    """The body and its points of attack moved together."""
    case.motion.poses["body"][:, :3] += shifts
    for contact in case.motion.contacts:
        contact.poa[:] += shifts[contact.steps]
    return case


def test_the_unbent_plans_are_valid():
    for case in (falling("box: [0.6, 0.04, 0.04]"), resting("contact floor body"), resting("contact_stick floor body")):
        assert not case.broken()


@seeded
@given(headings, st.floats(-1, 1), shares)
def test_a_flight_cannot_be_steered(heading, up, share):
    case = falling("sphere: 0.05")
    way = poses.unit(level(heading) + up * Z) * share * 0.01 * G
    shifted(case, np.outer(case.motion.times**2 / 2, way))
    assert case.broken() <= {"drift position", "energy"}
    assert case.worst("drift position", "dynamic").error == approx(np.linalg.norm(way) / 2, rel=1e-6)


@seeded
@given(st.sampled_from([X, Y, Z]), shares)
def test_a_falling_bar_does_not_start_to_turn(axis, share):
    case = falling("box: [0.6, 0.04, 0.04]")
    case.motion.poses["body"][:, 3:] = poses.exp(np.outer(share * 0.01 / 0.02 * case.motion.times**2 / 2, axis))
    assert case.broken() == {"drift angle"}


def test_each_principal_axis_has_a_tolerance_of_its_own():
    case = falling("box: [0.6, 0.04, 0.04]")
    case.motion.poses["body"][:, 3:] = poses.exp(np.outer(0.5 * case.motion.times, X))
    assert case.worst("angular momentum", "dynamic").error == approx(0.5 * 0.3 * 2 * 0.04**2 / 12)


@seeded
@given(headings, shares, st.booleans())
def test_nothing_moves_a_block_on_a_frictionless_floor(heading, share, claims_friction):
    case, way = resting("contact floor body"), share * 0.01 * G * level(heading)
    (contact,) = case.motion.contacts
    if claims_friction:
        contact.impulse[:] += contact.impulse[:, 2:] * way / G
        contact.poa[:] -= 0.05 * way / G
    assert shifted(case, np.outer(case.motion.times**2 / 2, way)).broken() == {"drift position"}


@seeded
@given(headings, shares, st.sampled_from(["contact_stick floor body", "contact floor body friction=0.5"]))
def test_a_block_that_friction_holds_does_not_creep(heading, share, literal):
    case = resting(literal)
    ramp = np.minimum(case.motion.times / 0.5, 1)
    way = share * 0.01 * np.cumsum(np.r_[0, ramp[1:] * 0.02])
    assert shifted(case, np.outer(way, level(heading))).broken() == {"creep"}
    assert case.worst("creep", "contact").error == approx(way[-1])


@seeded
@given(headings, shares)
def test_the_play_in_a_point_of_attack_does_not_spin_a_ball(heading, share):
    case, lever = resting("contact floor body", "sphere: 0.05"), share * 4e-4 * level(heading)
    case.motion.contacts[0].poa[:] += lever
    spin_up = np.cross(lever, G * Z) / (0.4 * 0.05**2)
    case.motion.poses["body"][:, 3:] = poses.exp(np.outer(case.motion.times**2 / 2, spin_up))
    assert case.broken() == {"drift angle"}


@seeded
@given(st.sampled_from([-1, 1]), shares)
def test_a_pushed_box_is_not_steered(side, share):
    case = push()
    shifts = np.outer(np.arange(21) * side * share * 4e-4, Y)
    for name in ("hand", "box"):
        case.motion.poses[name][:, :3] += shifts
    case.motion.contacts[0].poa[:] += shifts[1:]
    assert case.broken() == {"drift position"}


def test_an_error_of_force_that_the_floor_takes_up_is_no_drift():
    for case in (resting("contact floor body"), resting("contact_stick floor body")):
        case.motion.contacts[0].impulse[:] *= 1.005
        case.motion.contacts[0].poa[:] += 3e-4 * X
        assert not case.broken()
    assert not roll().broken() and not block().broken()


def test_many_samples_that_are_too_small_to_judge_bear_nothing():
    case = falling("sphere: 0.05", 2, 0.1, "floor: {box: [1, 1, 0.1]}")
    case = case.edited("(dynamic body)", "(dynamic body) (contact_complementary floor body)")
    case.motion.poses["body"][:, 2] = 10
    steps = np.repeat([1, 2], [2000, 4000])
    crumbs = ContactTrack(("floor", "body"), steps, steps - 1, np.tile(9.95 * Z, (6000, 1)), np.zeros((6000, 3)))
    crumbs.impulse[:, 2] = 0.3 * G * 0.025 / 2000
    assert case.with_contacts(crumbs).broken() == {"linear momentum"}


def test_the_tolerance_on_a_hard_squeeze_bears_no_weight():
    case = pinch().edited("contact_stick finger1", "contact finger1").edited("contact_stick ball", "contact ball")
    for contact in case.motion.contacts:
        contact.impulse[:, 0] *= 100
    assert "friction cone" not in case.broken()
    assert "linear momentum" in case.broken()


def test_the_play_in_a_grip_does_not_throw():
    case = toss()
    case.motion.poses["hammer"][10:, :3] += np.outer(1 + np.arange(11), 9e-4 * Y)
    assert case.broken() == {"linear momentum"}


def test_a_grip_does_not_slip_a_little_with_each_new_literal():
    text = """
    robots: {hand: {model: floating_gripper, position: [0, 0, 0.06]}}
    objects: {ball: {sphere: 0.02}}
    initially: (stable gripper ball)
    timing: {steps_per_phase: 1}
    skeleton: [(stable gripper ball), (stable gripper ball), ()]
    """
    tracks = {"hand": track(np.tile(0.06 * Z, (4, 1))), "ball": track(np.outer(np.arange(4), 9e-4 * Y))}
    assert Case(text, Motion(np.arange(4) * 2.0, {}, tracks, ())).worst("held position", "skeleton").error == approx(
        27e-4
    )


def test_a_floor_does_not_kick_within_the_tolerance_of_its_gap():
    case = resting("contact_complementary floor body", steps=2, duration=0.002)
    case.motion.poses["body"][2, 2] += 9e-4
    case.motion.contacts[0].impulse[1, 2] += 0.9
    assert case.broken() == {"kick"}


def test_a_rebound_is_not_a_percent_too_fast():
    assert bounce(elasticity=0.808).edited("elasticity=0.808", "elasticity=0.8").broken() == {"restitution"}


def test_a_body_at_rest_gains_no_energy_from_longer_steps():
    case = block(slope=0).edited(
        "- {do: (), duration: 0.4}", "[{do: (), duration: 0.2, steps: 10}, {do: (), steps: 10}]"
    )
    times = np.r_[np.linspace(0, 0.2, 11), np.linspace(0.4, 2.2, 10)]
    case.motion.contacts[0].impulse[:, 2] = G * np.convolve(np.diff(times), [0.5, 0.5])[:-1]
    assert not Case(case.text, replace(case.motion, times=times)).broken()


def _lob(height):
    """After a bounce, a ball rises and falls within one step, whose chord stays near the floor."""
    text = f"""
    objects:
      floor: {{box: [1, 1, 0.1], position: [0, 0, -0.1]}}
      ball: {{sphere: 0.05, position: [0, 0, 0.5], mass: 1}}
      rail: {{box: [1, 0.02, 0.02], position: [0, 0.05, {height}]}}
    initially: (dynamic ball)
    timing: {{steps_per_phase: 1}}
    skeleton: [(bounce floor ball elasticity=1), (touch floor ball)]
    """
    fall = np.sqrt(1 / G)
    impact = instant("floor", "ball", 1, -0.05 * Z, 2 * G * fall * Z)
    return Case(text, Motion(np.array([0, fall, 3 * fall]), {}, {"ball": track([0.5 * Z, 0 * Z, 0 * Z])}, (impact,)))


@pytest.mark.parametrize(("height", "hit"), [(0.3, True), (0.7, False)])
def test_a_flight_is_checked_along_its_parabola(height, hit):
    case = _lob(height)
    steps = {int(v.step) for v in check(case.scene, case.motion) if v.rule == "penetration between steps"}
    assert steps == ({0, 1} if hit else set())


def test_a_thin_part_does_not_cross_another_between_steps():
    text = """
    robots: {hand: {model: floating_gripper, position: [0, 0, 0.5]}}
    objects:
      needle: {sphere: 0.001, position: [0, 0, 0.0503]}
      sheet: {box: [0.1, 0.1, 0.001]}
    initially: (stable gripper needle)
    skeleton: [{do: (), steps: 1}]
    """
    down = np.outer([0, -0.1], Z)
    case = Case(
        text, Motion(np.array([0, 2.0]), {}, {"hand": track(0.5 * Z + down), "needle": track(0.0503 * Z + down)}, ())
    )
    assert case.broken() == {"penetration between steps"}
    assert scene_of(text).crossing_depths.min() == approx(0.0015)
