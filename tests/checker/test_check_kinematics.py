"""Spoiled joints, conditions and attachments."""

import numpy as np
import pytest
from closed_forms import X, Y, Z, carry, pinch, place, toss, track
from pytest import approx

from lgp_nlp.geometry import poses
from lgp_nlp.model.vocabulary import SIGNATURES, Measure, Signature


def test_joints_start_as_stated():
    case = carry()
    case.motion.joints["panda"][0, 2] = 1e-4
    violation = case.worst("joint start", "panda:")
    assert (violation.literal, violation.error, violation.unit) == ("(panda_joint3 of panda)", 1e-4, "rad")


def test_joint_limits_hold_unless_turned_off():
    case = carry()
    case.motion.joints["panda"][9, 6] = 2.9
    violation = case.worst("joint limit", "panda:")
    assert (violation.step, violation.error) == (9, approx(2.9 - 2.8973))
    assert "joint limit" not in case.edited("timing:", "limits: {position: false}\n    timing:").broken()


def test_speed_limits_are_scaled_or_turned_off():
    fastest = np.diff(carry().motion.joints["panda"][:, 0]).max() / 0.1
    halved = carry().edited("timing:", "limits: {speed: 0.5}\n    timing:")
    assert halved.worst("joint speed", "panda:").error == approx(fastest - 2.175 / 2)
    hurried = carry().edited("{steps_per_phase", "{phase_duration: 0.2, steps_per_phase")
    hurried.motion.times[:] /= 10
    assert hurried.broken() == {"joint speed"}
    assert not hurried.edited("timing:", "limits: {speed: false}\n    timing:").broken()


def test_fingers_have_a_start_limits_and_a_speed_in_metres():
    case = pinch()
    case.motion.joints["hand"][0] = 0.07
    assert case.worst("joint start", "hand:").error == approx(0.03)
    assert str(case.worst("joint limit", "hand:")) == "line 3 (finger_joint of hand): 30 mm beyond its limit at 0.0 s"
    violation = case.worst("joint speed", "hand:")
    assert (violation.error, violation.unit) == (approx(0.32 - 0.2), "m/s")


def test_a_floating_gripper_starts_as_stated():
    assert place().edited("[0, 0, 0.41]", "[0, 0.002, 0.41]").worst("start position", "hand:").error == approx(0.002)


def test_pose_eq_judges_the_angle_and_position_eq_does_not():
    case = carry().edited("[0, 0, 90]", "[0, 0, 91]")
    assert case.worst("poseEq angle", "poseEq").error == approx(np.radians(1))
    case = case.edited("poseEq", "positionEq")
    assert not case.broken()
    assert case.edited("[0, 0.5545,", "[0, 0.5565,").worst("positionEq", "positionEq").error == approx(0.002)


def test_oppose_wants_the_object_midway():
    case = carry().edited("[0.5545, 0, 0.5265]", "[0.5545, 0.003, 0.5265]")
    case.motion.poses["ball"][:21, 1] += 0.003
    assert case.worst("oppose", "oppose").error == approx(0.006)


def test_touch_and_stable_on_want_no_gap():
    case = place().edited("[0.5, 0, 0.05]", "[0.5, 0, 0.047]")
    assert case.worst("touch", "stableOn").error == approx(0.003)
    assert case.edited(" (touch shelf block)", "").worst("touch", "stableOn").literal == "(stableOn shelf block)"


def test_the_centre_is_above_the_support():
    case = place().edited("[0.5, 0, 0.05]", "[0.61, 0, 0.05]")
    assert case.worst("above", "(above").error == approx(0.01)
    assert case.edited("(above shelf block)", "()").worst("above", "stableOn").error == approx(0.01)


def test_the_centre_of_mass_is_above_the_support_too():
    arm = "  arm: {parent: block, box: [0.05, 0.05, 0.05], position: [0, 0.3, 0]}\n    initially"
    assert place().edited("initially", arm).worst("above", "(above").error == approx(0.05)


def test_stable_on_keeps_the_same_side_up():
    case = place()
    case.motion.poses["block"][20:, 3:] = poses.exp(np.pi / 2 * X)
    assert case.worst("upright", "stableOn").error == approx(np.pi / 2)


def test_a_held_object_neither_slips_nor_turns():
    case = carry()
    case.motion.poses["ball"][30] = poses.compose(case.motion.poses["ball"][30], track([0.002 * Z], 0.1 * Y)[0])
    assert case.broken() == {"held position", "held angle"}
    assert (case.worst("held position", "stable").step, case.worst("held angle", "stable").error) == (30, approx(0.1))


def test_an_object_waits_for_its_first_mode():
    case = carry()
    case.motion.poses["ball"][20, 2] -= 0.002
    violation = case.worst("stays put position", "ball:")
    assert (violation.step, violation.phase, violation.error) == (20, 1, approx(0.002))


def test_a_listed_object_without_a_mode_stays_put():
    case = place()
    case.motion.poses["shelf"] = track(np.tile([0.5, 0, 0.05], (31, 1)))
    assert not case.broken()
    case.motion.poses["shelf"][3, 1] = 0.1
    assert case.worst("stays put position", "shelf:").error == approx(0.1)


def test_a_listed_part_stays_on_its_body():
    case = toss()
    case.motion.poses["head"] = poses.compose(case.motion.poses["hammer"], case.scene.parts["head"].offset)
    assert not case.broken()
    case.motion.poses["head"][4, 0] += 0.01
    assert case.worst("part position", "head:").error == approx(0.01)


def test_velocity_is_continuous_where_an_object_is_set_down():
    case = place()
    for name in ("hand", "block"):
        case.motion.poses[name][19, 2] += 0.01
        case.motion.poses[name][19, 3:] = poses.exp(0.05 * Z)
    assert case.broken() == {"switch velocity", "switch spin"}
    assert case.worst("switch velocity", "stableOn").error == approx(0.05)
    assert case.worst("switch spin", "stableOn").error == approx(0.25)


@pytest.mark.parametrize(("height", "error"), [(0.5265, None), (0.5, 0.0265), (0.6, 0.0735)])
def test_a_users_condition_is_judged_by_its_measure(monkeypatch, height, error):
    measure = Measure(lambda placed, options: placed[0][2] - options["z"], "m", 1e-3)
    monkeypatch.setitem(SIGNATURES, "level", Signature("level", "condition", ("a",), {"z": 0.0}, measure=measure))
    case = carry().edited("(poseEq ball goal)", f"(level ball z={height})")
    assert not case.broken() if error is None else case.worst("level", "level").error == approx(error)


@pytest.mark.parametrize("measure", [None, Measure(lambda placed, options: np.nan, "m", 1e-3)])
def test_a_users_condition_that_cannot_be_measured_fails(monkeypatch, measure):
    name = "unmeasured" if measure is None else "undefined"
    monkeypatch.setitem(SIGNATURES, name, Signature(name, "condition", ("a",), measure=measure))
    assert carry().edited("(poseEq ball goal)", f"({name} ball)").worst(name, name).ratio > 1
