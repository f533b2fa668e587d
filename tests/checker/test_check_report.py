"""What the check returns, and how it treats numbers that make no sense."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from closed_forms import GOOD, Case, bounce, carry, pinch, push

from lgp_nlp.checker import Violation, check, measure, worst_per_literal
from lgp_nlp.errors import InputError


@pytest.mark.parametrize("name", GOOD)
def test_closed_forms_are_valid_with_room_to_spare(name):
    case = GOOD[name]()
    assert check(case.scene, case.motion) == []
    assert 0 <= measure(case.scene, case.motion)[0].ratio < 0.5


def test_violation_is_in_the_users_terms():
    case = carry().edited("position: [0, 0.5545, 0.5265]", "position: [1.13, 0.5545, 0.5265]")
    (violation,) = check(case.scene, case.motion)
    assert str(violation) == "line 10 (poseEq ball goal): 1.13 m from the goal at 4.0 s"
    assert (violation.bodies, violation.phase, violation.step, violation.unit) == (("ball", "goal"), 2, 40, "m")
    assert violation.ratio == pytest.approx(1130)


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        ({}, "line 3 (touch a b): 2.35 mm from touching at 0.333 s"),
        ({"line": 0}, "(touch a b): 2.35 mm from touching at 0.333 s"),
        ({"error": 1234.5}, "line 3 (touch a b): 1230 m from touching at 0.333 s"),
        ({"unit": "", "meaning": "has no impulse"}, "line 3 (touch a b): has no impulse at 0.333 s"),
        ({"error": np.inf, "time": np.nan}, "line 3 (touch a b): immeasurably far from touching at step 4"),
    ],
)
def test_wording(changes, text):
    violation = Violation("touch", 3, "(touch a b)", ("a", "b"), 1, 4.0, 1 / 3, 0.002349, 1e-3, "m", "from touching")
    assert str(replace(violation, **changes)) == text


def test_check_is_the_broken_part_of_measure_and_both_are_worst_first():
    case = push()
    case.motion.poses["box"][12:, 0] += 0.004
    broken, everything = check(case.scene, case.motion), measure(case.scene, case.motion)
    assert broken == [record for record in everything if record.error > record.tolerance]
    assert [record.ratio for record in everything] == sorted((record.ratio for record in everything), reverse=True)
    assert sorted(record.step for record in everything if record.rule == "contact gap") == list(range(21))
    summary = worst_per_literal(broken)
    assert [record.literal for record in summary] == ["(contact finger1 box)"]
    assert summary[0] == broken[0]


def test_the_motion_is_left_as_it_was():
    case, twin = pinch(), pinch()
    case.motion.poses["ball"][:, 3:] *= 1 + 1e-6
    measure(case.scene, case.motion)
    assert np.array_equal(case.motion.poses["ball"][:, 3:], twin.motion.poses["ball"][:, 3:] * (1 + 1e-6))
    assert np.array_equal(case.motion.contacts[1].impulse, twin.motion.contacts[1].impulse)


@pytest.mark.parametrize("number", [np.nan, np.inf, -np.inf, 1e300])
def test_no_array_can_hide_a_number_that_is_not_finite(number):
    for index in range(6):
        case = pinch()
        motion, contact = case.motion, case.motion.contacts[0]
        arrays = motion.times, *motion.joints.values(), *motion.poses.values(), contact.poa, contact.impulse
        arrays[index].flat[5] = number
        found = check(case.scene, motion)
        assert "finite numbers" in {violation.rule for violation in found}
        assert all(violation.error > violation.tolerance and str(violation) for violation in found)


@pytest.mark.parametrize("size", [1, 1e3, 1e8])
def test_wild_numbers_get_a_verdict(size):
    case, random = carry(steps=3), np.random.default_rng(0)
    case.motion.joints["panda"][1:] = random.uniform(-size, size, (6, 7))
    case.motion.poses["ball"][1:, :3] = random.uniform(-size, size, (6, 3))
    assert "held position" in case.broken()


@pytest.mark.parametrize("scale", [0, 1.01])
def test_quaternions_have_length_one(scale):
    case = bounce()
    case.motion.poses["ball"][7, 3:] *= scale
    assert case.worst("unit quaternion", "ball:").step == 7


def test_the_sign_of_a_quaternion_does_not_matter():
    case = bounce(slope=0.4)
    case.motion.poses["ball"][::2, 3:] *= -1
    assert not case.broken()


def test_times_start_at_zero():
    case = bounce()
    case.motion.times[:] += 0.5
    assert case.broken() == {"starts at zero"}


@pytest.mark.parametrize("back", [0.1, 0.3])
def test_time_advances(back):
    case = carry()
    case.motion.times[25] -= back
    violation = case.worst("time advances", "poseEq")
    assert (violation.step, violation.error) == (25, pytest.approx(back - 0.1 + 1e-4))


def test_a_short_step_does_not_hide_other_faults():
    case = carry()
    case.motion.times[30] = case.motion.times[29] + 1e-6
    assert case.broken() == {"time advances", "equal steps", "joint speed"}


def test_steps_of_a_phase_are_equal():
    case = carry()
    case.motion.times[5] += 1e-3
    assert case.worst("equal steps", "oppose").error == pytest.approx(2e-3)


def test_a_phase_lasts_as_stated_unless_its_time_is_free():
    violation = bounce().edited("steps: 10}", "steps: 10, free_time: false}").worst("duration", "(bounce")
    assert (violation.literal, violation.error) == ("(phase 1)", pytest.approx(2 - np.sqrt(0.9 / 9.81)))
    assert not bounce().edited("duration: 0.2", "duration: 1, free_time: true").broken()


def test_a_motion_of_another_scene_is_refused():
    with pytest.raises(InputError, match="it has 21 times, but the skeleton's 40 steps need 41"):
        Case(carry().text, bounce().motion).broken()


def test_the_check_shares_no_code_with_the_solver():
    code = "import sys, lgp_nlp.plan.plan; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not [name for name in loaded if name.startswith(("casadi", "lgp_nlp.program", "lgp_nlp.predicates"))]
    assert "lgp_nlp.solver" not in loaded
