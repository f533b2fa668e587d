"""Under real physics, each way to spoil a grasp is caught where a closed form says, with its line and a remedy."""

from dataclasses import replace

import numpy as np
import pytest
from closed_forms import G, Z, carry
from real_cases import LIFTING, PAD_HALF, handover, lift, passing, ramp, throw

from lgp_nlp.checker import check

GRASP, RELEASE = "(stable gripper bar)", "(stableOn table bar)"
FORCE, MARGIN, MU = 70, 1.5, 0.5


def twist_lever():
    """The mean distance from the middle of a whole pad."""
    cells = (np.arange(400) + 0.5) / 400
    return np.hypot(PAD_HALF[0] * cells, PAD_HALF[1] * cells[:, None]).mean()


@pytest.mark.parametrize("case", [lift, handover, throw])
def test_the_unspoiled_motions_are_valid(case):
    assert check(case().scene, case().motion) == []


def test_a_hand_that_is_not_open_enough_as_it_comes_in():
    case = lift()
    case.motion.joints["hand"][:20, 0] = np.interp(np.arange(20), [0, 5], [0.04, 0.021])
    worst = case.worst("penetration", GRASP)
    assert worst.error == pytest.approx(0.003, abs=1e-6) and worst.time < 2
    assert "as the hand comes in" in str(worst) and "must come in open" in str(worst)
    assert case.broken() <= {"penetration", "penetration between steps"}


def test_an_open_hand_that_brushes_the_object_on_its_way_in():
    case = lift()
    case.motion.poses["hand"][14:17, 1] += 0.008
    worst = case.worst("penetration", GRASP)
    assert worst.error == pytest.approx(0.003, abs=1e-6) and 14 <= worst.step <= 16
    assert worst.bodies[0] == "bar" and worst.bodies[1].startswith("finger")


def test_a_hand_that_is_still_moving_while_its_fingers_close():
    case = lift()
    case.motion.poses["hand"][18, :3] += 0.005 * Z
    worst = case.worst("hand waits position", GRASP)
    assert worst.error == pytest.approx(0.005) and case.broken() == {"hand waits position"}
    assert worst.remedy == f"give phase 1, on line {case.line(GRASP)}, a longer 'duration'"


def test_fingers_that_have_too_little_time_to_close():
    case = lift()
    case.motion.joints["hand"][:19] = 0.04
    case.motion.joints["hand"][19] = 0.03
    worst = case.worst("time for the fingers", GRASP)
    assert worst.error == pytest.approx(0.02 / 0.2 - 0.05) and "can close" in str(worst) and "phase 1" in worst.remedy


def test_a_hand_that_lifts_before_the_squeeze_has_built_up():
    case = lift()
    for name in ("hand", "bar"):
        case.motion.poses[name][21:23, :3] += 0.0018 * Z
    assert case.worst("object waits position", GRASP).step == 21


def test_a_hand_that_leaves_before_it_has_let_go():
    case = lift()
    case.motion.poses["hand"][:, :3] += np.outer(0.02 * ramp(40, 42), Z)
    worst = case.worst("hand waits position", RELEASE)
    assert worst.error == pytest.approx(0.02) and "fingers open" in str(worst) and "phase 3" in worst.remedy


def test_a_hand_that_waits_but_never_opens():
    case = lift()
    case.motion.joints["hand"][40:] = 0.02
    worst = case.worst("penetration", RELEASE)
    assert worst.error == pytest.approx(0.004, abs=1e-6) and "must let go first" in str(worst)


def test_fingers_that_stop_short_of_the_object():
    case = lift()
    case.motion.joints["hand"][20:41] += 0.002
    assert case.worst("fingers closed", GRASP).error == pytest.approx(0.002, abs=1e-6)


@pytest.mark.parametrize("mu", [0.2, 0.5, 1.0])
def test_the_heaviest_load_is_two_mu_f_over_the_margin_and_g(mu):
    def case(share):
        mass = share * 2 * mu * FORCE / (MARGIN * (G + LIFTING))
        return lift(mass).edited("bar: {", f"bar: {{friction: {mu}, ")

    assert case(0.99).broken() == set()
    worst = case(1.1).worst("grasp holds", GRASP)
    assert worst.error == pytest.approx(0.1 * FORCE, rel=1e-3) and "'mass'" in worst.remedy


@pytest.mark.parametrize("offset", [0.03, 0.1])
def test_a_bar_taken_off_its_middle_twists_out(offset):
    def case(share):
        return lift(share * FORCE * 2 * MU / (MARGIN * (G + LIFTING) * np.hypot(1, offset / twist_lever())), offset)

    assert case(0.99).broken() == set()
    worst = case(1.1).worst("grasp holds", GRASP)
    assert worst.error == pytest.approx(0.1 * FORCE, rel=0.02) and "nearer to its centre" in worst.remedy


def test_a_load_that_holds_at_rest_slips_when_it_is_jerked_up():
    mass, rise = 3.5, 0.3
    assert lift(mass, rise=rise).broken() == set()
    worst = lift(mass, rise=rise, within=4).worst("grasp holds", GRASP)
    acceleration = 4 * rise / 0.4**2
    assert worst.error + FORCE == pytest.approx(MARGIN * mass * (G + acceleration) / (2 * MU), rel=1e-3)
    assert worst.remedy.startswith("give phase 2")


def test_what_rides_on_the_object_weighs_on_the_grasp():
    def case(mass):
        rider = f"rider: {{box: [0.03, 0.03, 0.03], position: [0.1, 0, 0.055], mass: {mass}}}"
        built = lift(other=rider, initially="(stableOn bar rider)")
        built.motion.poses["rider"] = built.motion.poses["bar"] + np.r_[0.1, 0, 0.035, 0, 0, 0, 0]
        return built

    assert case(0.2).broken() == set()
    worst = case(0.6).worst("grasp holds", GRASP)
    assert worst.error + FORCE == pytest.approx(
        MARGIN * (G + LIFTING) * np.hypot(0.8, 0.06 / twist_lever()) / (2 * MU), rel=2e-3
    )
    assert "nearer to its centre" in worst.remedy


def test_the_second_hand_of_a_handover_must_bear_the_torque():
    worst = handover(mass=1).worst("grasp holds", "(stable two.gripper bar)")
    assert worst.error + FORCE == pytest.approx(MARGIN * G * np.hypot(1, 0.09 / twist_lever()) / (2 * MU), rel=2e-3)


def test_the_first_hand_of_a_handover_holds_on_until_the_second_squeezes():
    case = handover()
    case.motion.joints["one"][21] += 0.004
    assert case.worst("fingers stay", "(stable one.gripper bar)").step == 21


def test_a_throw_needs_the_squeeze_for_its_acceleration():
    assert throw(mass=2, acceleration=20).broken() == set()
    worst = throw(mass=2, acceleration=40).worst("grasp holds", "(stable gripper cube)")
    assert worst.error + FORCE == pytest.approx(MARGIN * 2 * np.hypot(G, 40) / (2 * MU), rel=1e-3)


def test_pads_that_are_barely_on_the_surface():
    def case(overlap):
        return lift(mass=0.05, height=0.04 + PAD_HALF[1] - overlap)

    assert case(0.004).broken() == set()
    worst = case(0.001).worst("on the pads", GRASP)
    assert worst.error == pytest.approx(0.003, abs=1e-5) and worst.remedy


def test_an_oblique_grasp():
    worst, yaw = lift(yaw=2).worst("square", GRASP), np.radians(2)
    assert worst.error == pytest.approx(0.3 * np.sin(yaw) + 0.04 * np.cos(yaw) - 0.04, rel=1e-3) and worst.remedy
    assert "square" not in lift(yaw=0.05).broken()


def test_a_hold_needs_fingers_that_close():
    assert "'fingers: moving'" in swing().worst("nothing holds it", "(stable gripper ball)").remedy


def test_clearance_holds_between_steps_too():
    assert passing(0.0045).broken() == set()
    case = passing(0.001)
    worst = case.worst("penetration between steps", "post:")
    assert worst.error == pytest.approx(0.003, abs=1e-5) and 2 < worst.step < 3 and "'margin'" in worst.remedy
    assert case.broken() == {"penetration between steps"}
    assert case.edited("physics: real", "physics: paper").broken() == set()


def swing(limits="{}", mass=0.1, seconds=4):
    case = carry().edited("    timing: {", f"    physics: real\n    limits: {limits}\n    timing: {{")
    case = case.edited("model: panda,", "model: panda, fingers: fixed,").edited("ball: {", f"ball: {{mass: {mass}, ")
    case.motion = replace(case.motion, times=case.motion.times * seconds / 4)
    return case


def test_acceleration_limits_are_on_unless_the_file_says_otherwise():
    assert not {"joint acceleration", "joint torque"} & swing().broken()
    worst = swing(seconds=1).worst("joint acceleration", "panda:")
    q = swing().motion.joints["panda"][:, 0]
    assert worst.error == pytest.approx(np.abs(np.diff(q, 2)).max() / 0.025**2 - 15) and "phase 2" in worst.remedy
    assert "joint acceleration" not in swing("{acceleration: false}", seconds=1).broken()


def test_torque_limits_are_on_unless_the_file_says_otherwise():
    assert "lighten the load" in swing(mass=20).worst("joint torque", "panda:").remedy
    assert "joint torque" not in swing("{torque: false}", mass=20).broken()
