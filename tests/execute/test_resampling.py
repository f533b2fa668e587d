"""The resampled motion is smooth, keeps what the plan depends on, and is judged again."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import lgp_nlp
from lgp_nlp.checker import check
from lgp_nlp.checker.playback.instants import Instants
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.rules.joints import largest_torques, rates
from lgp_nlp.execute.coordinates import coordinates, robots_motion, turning
from lgp_nlp.execute.curves import Curve
from lgp_nlp.execute.recheck import recheck
from lgp_nlp.execute.resample import resample
from lgp_nlp.execute.switches import gripper_events
from lgp_nlp.geometry import poses
from lgp_nlp.scene.motion import Motion
from lgp_nlp.scene.scene import Scene

START = [0, -1, 0, -2, 0, 2, 0]


@cache
def exported(name):
    plan = lgp_nlp.solve(name)
    return plan, resample(plan, 1000)


def gripper_poses(scene, rows):
    steps = np.arange(float(len(rows)))
    return Instants(scene, robots_motion(scene, steps, {"panda": rows}), steps).pose("gripper")


def swing(speeds, joint, limits):
    """The valid plan in which one joint has these speeds, for 0.1 s each."""
    data = {"robots": {"panda": {"model": "panda", "start": START}}, "limits": limits}
    data["objects"] = {"far": {"sphere": 0.1, "position": [5, 0, 0]}}
    task = lgp_nlp.load_task(data | {"skeleton": [{"do": "()", "steps": len(speeds), "duration": len(speeds) / 10}]})
    q = np.tile(np.array(START, float), (len(speeds) + 1, 1))
    q[1:, joint] += np.cumsum(speeds) / 10
    motion = Motion(np.arange(len(q)) / 10, {"panda": q}, {}, ())
    assert check(Scene(task), motion) == []
    return lgp_nlp.Plan(task, motion, "feasible")


@pytest.mark.parametrize("name", ["throw_within_limits", "stack_blocks", "force_grasp", "push_with_floating_gripper"])
def test_the_motion_is_valid_twice_differentiable_and_from_rest_to_rest(name):
    plan, trajectory = exported(name)
    assert trajectory.violations == []
    ((robot, (times, q, v, a)),) = trajectory.samples.items()
    assert np.diff(times) == pytest.approx(1e-3) and 0 <= times[-1] - plan.times[-1] + 1e-9 < 1e-3
    assert q[[0, -1]] == pytest.approx(coordinates(plan.motion, robot)[[0, -1]], abs=1e-5)
    assert np.abs([v[[0, -1]], a[[0, -1]]]).max() < 1e-9
    assert np.abs(np.diff(q, axis=0) / 1e-3 - (v[1:] + v[:-1]) / 2).max() < 1e-4
    assert np.abs(np.diff(v, axis=0) / 1e-3 - (a[1:] + a[:-1]) / 2).max() < 0.02 * np.abs(a).max()
    planned = rates(coordinates(plan.motion, robot), np.r_[0, np.diff(plan.times), 0])[1]
    assert np.abs(a).max() < 1.6 * np.abs(planned).max()


def test_the_hand_is_still_when_it_closes_and_opens_and_does_not_press_down():
    plan, trajectory = exported("stack_blocks")
    assert [event.action for event in trajectory.events] == ["close", "open"] * 2
    hand = gripper_poses(trajectory.scene, trajectory.samples["panda"].position)[:, :3]
    planned = gripper_poses(trajectory.scene, plan.joints["panda"])[list(plan.task.ends[1:5]), :3]
    for event, place in zip(trajectory.events, planned, strict=True):
        row = round(1000 * event.time)
        assert hand[row] == pytest.approx(place, abs=2e-4)
        assert np.linalg.norm(hand[row + 1] - hand[row - 1]) / 2e-3 < 1e-3
        holding = hand[row : row + 200] if event.action == "close" else hand[row - 200 : row]
        assert holding[:, 2].min() > place[2] - 5e-4


def test_a_ball_let_go_at_the_stated_time_flies_as_planned():
    plan, trajectory = exported("throw_within_limits")
    opens, (release, bounce) = trajectory.events[1], plan.task.ends[2:4]
    grip = poses.relative(gripper_poses(trajectory.scene, plan.joints["panda"]), plan.poses["ball"])[release]
    around = trajectory.samples["panda"].as_quintic(opens.time + np.array([-1e-5, 0, 1e-5]))
    before, now, after = poses.compose(gripper_poses(trajectory.scene, around.position), grip)[:, :3]
    flight = plan.times[bounce] - opens.time
    lands = now + flight * (after - before) / 2e-5 - [0, 0, 9.81 * flight**2 / 2]
    assert np.linalg.norm(lands - plan.poses["ball"][bounce, :3]) < 4e-3


@pytest.mark.parametrize(
    ("skeleton", "expected"),
    [
        (["(stable a.gripper x)", "(stable b.gripper x)", "()"], ["1.05 a close", "2 a open", "2 b close"]),
        (["(stable a.gripper x)", "(stable a.gripper x)", "(stableOn table x)"], ["1.05 a close", "2.95 a open"]),
        (["(stable a.gripper x)", "(dynamic x)", "(stable b.gripper x)"], ["1.05 a close", "1.95 a open", "3 b close"]),
        (["(quasiStaticOn table x) (contact a.finger1 x) (contact a.finger2 x)", "()"], []),
        (
            [
                "(oppose a.finger1 a.finger2 x) (dynamic x) (contactStick a.finger1 x) (contactStick x a.finger2)",
                "(stableOn table x)",
                "()",
            ],
            ["1 a close", "2 a open"],
        ),
    ],
)
def test_gripper_events(skeleton, expected):
    robots = {name: {"model": "floating_gripper", "position": [k, 0, 1]} for k, name in enumerate("ab")}
    objects = {"table": {"box": [1, 1, 0.1]}, "x": {"sphere": 0.03, "position": [0, 0, 0.08]}}
    timing = {"steps_per_phase": 10}
    task = lgp_nlp.load_task({"robots": robots, "objects": objects, "timing": timing, "skeleton": skeleton})
    events = gripper_events(Scene(task), np.arange(task.steps + 1) / 10)
    assert [f"{event.time:g} {event.robot} {event.action}" for event in events] == expected


def test_a_plan_that_rides_its_speed_and_acceleration_limits_stays_within_them():
    ramp = [0.75, 2.175]
    trajectory = resample(swing([*ramp, *[2.175] * 6, *ramp[::-1], *[0] * 6], 0, {"acceleration": True}), 2000)
    _, _, v, a = trajectory.samples["panda"]
    assert trajectory.violations == []
    assert 2.17 < np.abs(v).max() <= 2.175 and 14.9 < np.abs(a).max() <= 15


def test_a_plan_that_runs_into_a_position_limit_does_not_overshoot_it():
    trajectory = resample(swing([*[2.8973 / 2] * 20, *[0] * 5], 0, {}), 2000)
    assert trajectory.violations == []
    assert 2.897 < trajectory.samples["panda"].position[:, 0].max() < 2.8973 + 1e-9


def test_a_plan_that_rides_a_torque_limit_is_smoothed_within_it():
    speeds = [0.5, 1.5, 1.5, 1.5, 0.5, 0, 0, 0]
    free = swing(speeds, 1, {})
    replay = Replay(Scene(free.task), free.motion)
    used = (largest_torques(replay, "panda", *rates(free.joints["panda"], replay.taus)) / ([87] * 4 + [12] * 3)).max()
    plan = swing(speeds, 1, {"torque": float(used)})
    heedless = recheck(Replay(Scene(plan.task), plan.motion), resample(free).samples, {"panda": []})
    assert {violation.rule for violation in heedless} == {"joint torque"}
    assert resample(plan, 1000).violations == []


def test_a_plan_that_no_smooth_motion_can_follow_is_reported():
    trajectory = resample(swing([0.75, 0.75], 0, {"acceleration": True}))
    assert not trajectory.too_coarse
    assert "(panda): " in str(trajectory.violations[0]) and "mm off the plan at 0.2 s" in str(trajectory.violations[0])


def test_a_held_object_follows_the_resampled_hand_into_a_collision():
    plan, trajectory = exported("stack_blocks")
    curve, closes = trajectory.samples["panda"], trajectory.events[0]
    sagging = curve.position.copy()
    sagging[:, 1] += 0.04 * np.exp(-(((curve.times - closes.time - 0.15) / 0.05) ** 2))
    found = recheck(Replay(trajectory.scene, plan.motion), {"panda": curve._replace(position=sagging)}, {"panda": []})
    (hit,) = (v for v in found if v.rule == "penetration" and set(v.bodies) == {closes.body, "table"})
    assert hit.time == pytest.approx(closes.time + 0.15, abs=0.03)


def test_a_spline_that_would_swing_into_an_obstacle_is_drawn_back_to_the_plan():
    objects = {"wall": {"box": [0.2, 1, 1], "position": [0.2, 0, 0]}}
    skeleton = [{"do": "()", "steps": 7, "duration": 0.7}]
    hand = {"model": "floating_gripper", "position": [-0.2, 0, 0]}
    task = lgp_nlp.load_task({"robots": {"hand": hand}, "objects": objects, "skeleton": skeleton})
    track = np.array([[x, 0, 0, 1, 0, 0, 0] for x in (-0.2, -0.18, -0.1, 0, 0, -0.1, -0.18, -0.2)])
    motion = Motion(np.arange(8) / 10, {}, {"hand": track}, ())
    assert check(Scene(task), motion) == []
    trajectory = resample(lgp_nlp.Plan(task, motion, "feasible"))
    assert trajectory.violations == [] and trajectory.samples["hand"].position[:, 0].max() < 5e-3


def test_a_rate_that_loses_the_throw_is_reported():
    """The whole plan lies between two samples, and the hand is at rest in both."""
    objects = {"ball": {"sphere": 0.03, "position": [0, 0, -0.05]}}
    objects["goal"] = {"sphere": 0.01, "position": [0.6, 0, -0.05], "ghost": True}
    skeleton = [{"do": "(dynamic ball)", "duration": 0.5}, {"do": "(positionEq ball goal)", "duration": 0.4}]
    task = {"robots": {"hand": {"model": "floating_gripper"}}, "objects": objects, "skeleton": skeleton}
    plan = lgp_nlp.solve(task | {"initially": "(stable gripper ball)"})
    assert plan.feasible and resample(plan).violations == []
    trajectory = resample(plan, 1)
    assert trajectory.too_coarse
    assert any("(dynamic ball)" in str(v) and v.rule == "planned velocity" for v in trajectory.violations)


def test_a_floating_base_turns_as_its_quaternion_does_whatever_its_sign():
    plan, trajectory = exported("push_with_floating_gripper")
    ((name, curve),) = trajectory.samples.items()
    omega, alpha = turning(curve.columns(slice(-4, None)))
    pose = np.hstack([curve.position[:, -7:-4], poses.unit(curve.position[:, -4:])])
    assert poses.turn(pose[:-1], pose[1:]) / 1e-3 == pytest.approx((omega[1:] + omega[:-1]) / 2, abs=1e-4)
    assert np.diff(omega, axis=0) / 1e-3 == pytest.approx((alpha[1:] + alpha[:-1]) / 2, abs=1e-2)
    flipped = plan.poses[name].copy()
    flipped[1::2, 3:] *= -1
    motion = replace(plan.motion, poses=plan.poses | {name: flipped})
    assert np.array_equal(coordinates(motion, name), coordinates(plan.motion, name))


def test_quintic_interpolation_is_exact_for_a_quintic():
    def sampled(times):
        shape = np.polynomial.Polynomial([1, -2, 3, 0.5, -1, 0.25])
        return Curve(times, *(shape.deriv(n)(times)[:, None] for n in range(3)))

    between = np.linspace(0, 2, 9)
    assert np.allclose(sampled(np.array([0, 0.7, 2])).as_quintic(between)[1:], sampled(between)[1:])


@pytest.mark.parametrize("rate", [0, -1, float("nan"), 1e9])
def test_a_rate_out_of_range_is_refused(rate):
    with pytest.raises(lgp_nlp.InputError, match="expected 1 to 10000"):
        resample(swing([0.1], 0, {}), rate)
