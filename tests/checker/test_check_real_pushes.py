"""Under real physics, a push is judged in true newtons, and each margin is where statics has it."""

import numpy as np
import pytest
from closed_forms import Case, G, X, Y, Z, ease, lasting, track, weight_times
from pytest import approx

from lgp_nlp.checker import Sensitivity, fragility, sensitivities
from lgp_nlp.scene import Motion

MU, MASS, SLIDE, PUSH = 0.4, 0.5, "(quasiStaticOn", "(contact"


def push(height=0.02, force=MU * MASS * G, way=0.1, duration=2.0, length=0.06, aside=0.0, down=0.0, kind="contact"):
    """A flying ball pushes a tall box straight along x, at a height above the table."""
    tip = (-length / 2 - 0.01) * X + aside * Y + height * Z
    text = f"""
    physics: real
    robots:
      hand: {{model: floating_gripper, hand: franka, position: {(tip - 0.2 * X + 0.3 * Z).tolist()}}}
    objects:
      table: {{box: [2, 2, 0.1], position: [0, 0, -0.05], friction: {MU}}}
      box: {{box: [{length}, 0.1, 0.2], position: [0, 0, 0.1], mass: {MASS}}}
      tip: {{sphere: 0.01, position: {tip.tolist()}}}
    initially:
      - (stable gripper tip)
      - (quasiStaticOn table box)
      - ({kind} tip box)
    skeleton:
      - {{do: (), duration: {duration}}}
    """
    times, along = np.linspace(0, duration, 21), np.outer(way * ease(20), X)
    moving = {"box": 0.1 * Z, "tip": tip, "hand": tip - 0.2 * X + 0.3 * Z}
    impulse = weight_times(times) * (force * X - down * Z)
    contact = lasting("tip", "box", (tip + 0.01 * X + along)[1:], impulse)
    return Case(
        text,
        Motion(
            times,
            {"hand": np.full((21, 1), 0.04)},
            {name: track(at + along) for name, at in moving.items()},
            (contact,),
        ),
    )


def broken(case):
    """The tip is not between the fingers, which is not the matter here."""
    return case.broken() - {"joint start", "on the pads", "fingers closed"}


def test_a_low_push_with_the_force_of_friction_is_valid():
    assert broken(push()) == set()


def test_a_weaker_push_moves_nothing():
    assert "still unless pushed" in broken(push(force=0.9 * MU * MASS * G))


def test_a_harder_push_is_not_balanced():
    assert push(force=1.1 * MU * MASS * G).worst("limit surface", SLIDE).error == approx(0.1 * MU * MASS * G)


def test_pressing_down_adds_to_the_friction():
    assert broken(push(force=MU * (MASS * G + 0.5), down=0.5)) == set()


@pytest.mark.parametrize("height", [0.07, 0.1, 0.18])
def test_a_high_push_shifts_the_pressure_by_mu_times_its_height(height):
    worst = push(height).worst("does not tip", SLIDE)
    assert worst.error == approx(1.25 * MU * height - 0.03, abs=1e-6) and "lower" in worst.remedy


def test_a_push_just_low_enough_is_valid():
    assert broken(push(0.059)) == set()


def test_a_push_off_the_centre_must_turn_the_box():
    assert "moves as pushed" in broken(push(aside=0.005))


def test_a_hasty_push_is_not_quasi_static():
    assert "longer 'duration'" in push(duration=0.5).worst("quasi-static", SLIDE).remedy


def test_a_push_near_an_edge_could_slip_off():
    assert push(0.198, length=0.3).worst("clear of edges", PUSH).error == approx(0.002, abs=1e-6)


def test_a_sticking_push_keeps_room_in_its_cone():
    def at(share):
        force = MU * MASS * G / (1 - MU * 0.5 * share)
        return broken(push(force=force, down=0.5 * share * force, kind="contact_stick", height=0.03))

    assert at(0.75) == set() and at(0.95) == {"room in the cone"}


def test_errors_grow_behind_a_point_as_they_do_behind_a_reversing_trailer():
    """θ′ = y / (L² + ρ²) and y′ = L θ′, with the centre of pressure L ahead of the sticking point and y beside it."""
    case, cells = push(0.011, way=0.04), np.linspace(-1, 1, 200)
    lever, radius = 0.03 + MU * 0.011, np.hypot(0.03 * cells, 0.05 * cells[:, None]).mean()
    (found,) = sensitivities(case.scene, case.motion)
    turned = 0.001 / lever * np.expm1(0.04 * lever / (lever**2 + radius**2))
    assert found.to_start[1] == approx(np.radians(1) + turned, rel=0.08)
    assert found.to_friction == approx((0, 0), abs=1e-9) and found.line == case.line(SLIDE)


def can_pushed_by_a_cube(turn_deg, ahead):
    """The cube's front, which is a face or an upright edge, is `ahead` of its centre."""
    tip, along, times = (-0.03 - ahead) * X + 0.02 * Z, np.outer(0.2 * ease(20), X), np.linspace(0, 2, 21)
    text = f"""
    physics: real
    robots:
      hand: {{model: floating_gripper, hand: franka, position: [0, 0, 0.5]}}
    objects:
      table: {{box: [2, 2, 0.1], position: [0, 0, -0.05], friction: {MU}}}
      can: {{cylinder: {{radius: 0.03, length: 0.06}}, position: [0, 0, 0.03], mass: {MASS}}}
      tip: {{box: [0.03, 0.03, 0.03], position: {tip.tolist()}, rpy_deg: [0, 0, {turn_deg}]}}
    initially: (stable gripper tip) (quasiStaticOn table can) (contact tip can)
    skeleton: [()]
    """
    moving = {"can": track(0.03 * Z + along), "hand": track(0.5 * Z + along)}
    moving["tip"] = track(tip + along, np.radians(turn_deg) * Z)
    contact = lasting("tip", "can", (tip + ahead * X + along)[1:], weight_times(times) * MU * MASS * G * X)
    case = Case(text, Motion(times, {"hand": np.full((21, 1), 0.04)}, moving, (contact,)))
    return case.scene, list(sensitivities(case.scene, case.motion))


def test_a_can_keeps_its_error_before_a_flat_face():
    scene, found = can_pushed_by_a_cube(0, 0.015)
    assert found[0].to_start[0] == approx(0.001, rel=0.05)
    assert fragility(scene, found) == approx(0.1, rel=0.05)


def test_a_can_slips_off_an_upright_edge():
    scene, found = can_pushed_by_a_cube(45, 0.015 * 2**0.5)
    assert found[0].to_start[0] > 10 * 0.001 and fragility(scene, found) > 1


def test_only_a_turn_that_can_be_seen_is_fragile():
    def turned(body):
        return [Sensitivity(body, 0, (0.001, 0.0), (0.0, np.radians(10)))]

    assert fragility(push().scene, turned("box")) == approx(2)
    assert fragility(can_pushed_by_a_cube(0, 0.015)[0], turned("can")) == approx(0.1)
