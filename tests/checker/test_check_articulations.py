"""An object on a joint is judged by its own closed forms."""

import numpy as np
import pytest
from closed_forms import Case, G, X, Y, Z, lasting, track, weight_times
from pytest import approx

from lgp_nlp.scene import Motion

MASS, RESISTANCE = 2.0, 3.0


def drawer(extra=0.0):
    """A ball that is fixed to a flying gripper pushes a drawer 5 cm at a steady acceleration."""
    text = f"""
    robots:
      hand: {{model: floating_gripper, position: [-1, 0, 0]}}
    objects:
      drawer:
        box: [0.2, 0.2, 0.1]
        mass: {MASS}
        slide: {{axis: [1, 0, 0], range: [0, 0.1], resistance: {RESISTANCE}}}
      tip: {{sphere: 0.01, position: [-0.11, 0, 0]}}
    initially:
      - (stable gripper tip)
      - (onJoint drawer)
      - (contact tip drawer)
    skeleton:
      - {{do: (jointAt drawer m=0.05), duration: 1}}
    """
    times = np.linspace(0, 1, 21)
    along = np.outer(0.05 * times**2, X)
    contact = lasting(
        "tip", "drawer", (along - 0.1 * X)[1:], weight_times(times) * (RESISTANCE + MASS * 0.1 + extra) * X
    )
    moving = {"drawer": track(along), "tip": track(along - 0.11 * X), "hand": track(along - X)}
    return Case(text, Motion(times, {}, moving, (contact,)))


def test_a_push_that_overcomes_resistance_and_inertia_is_valid():
    assert drawer().broken() == set()


def test_a_weaker_push_moves_nothing_and_a_harder_one_is_not_balanced():
    assert drawer(-0.4).worst("still unless pushed", "(onJoint").error == approx(0.05)
    assert drawer(0.4).worst("joint friction", "(onJoint").error == approx(0.4)


def test_it_cannot_leave_its_joint_its_range_or_its_goal():
    case = drawer()
    case.motion.poses["drawer"][10, :3] += 0.003 * Y
    assert case.worst("joint position", "(onJoint").error == approx(0.003)
    short = drawer().edited("[0, 0.1]", "[0, 0.04]").edited("m=0.05", "m=0.04")
    assert short.worst("joint range", "(onJoint").error == short.worst("jointAt", "(jointAt").error == approx(0.01)


def lid(resistance, ends):
    text = f"""
    physics: real
    objects:
      lid:
        box: [0.2, 0.2, 0.01]
        mass: 1
        hinge: {{axis: [0, 1, 0], at: [-0.1, 0, 0], range_deg: {ends}, resistance: {resistance}}}
    skeleton: [{{do: (), steps: 1}}]
    """
    return Case(text, Motion(np.array([0.0, 2.0]), {}, {}, ()))


def test_a_lid_stays_only_at_its_stop_or_by_its_resistance():
    assert lid(0.1, [-90, 0]).broken() == lid(1.3, [-90, 90]).broken() == set()
    assert lid(1.1, [0, 90]).worst("stays on its joint", "lid:").error == approx(0.1 * G - 0.8 * 1.1)


@pytest.mark.parametrize("turns", [0.3, 1.7])
def test_a_hinge_counts_whole_turns(turns):
    text = f"""
    robots:
      hand: {{model: floating_gripper, position: [0, 0, 1]}}
    objects:
      wheel: {{cylinder: {{length: 0.02, radius: 0.1}}, hinge: {{axis: [0, 0, 1]}}}}
    initially: (stable gripper wheel)
    skeleton:
      - (jointAt wheel deg={360 * turns})
    """
    turned = np.outer(np.linspace(0, 2 * np.pi * turns, 21), Z)
    moving = {"wheel": track(0 * turned, turned), "hand": track(0 * turned + Z, turned)}
    case = Case(text, Motion(np.linspace(0, 2, 21), {}, moving, ()))
    assert case.broken() == set()
    assert case.edited(f"{360 * turns}", f"{360 * turns - 360}").worst("jointAt", "(jointAt").error == approx(2 * np.pi)
