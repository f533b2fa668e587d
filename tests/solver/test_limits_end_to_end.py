"""Plans keep the limits and margins that are on, and the check sees when one does not."""

from dataclasses import replace
from functools import cache

import numpy as np
import pinocchio as pin
import pytest
import yaml

import lgp_nlp
from lgp_nlp.checker import check, measure
from lgp_nlp.checker.playback.loads import Loaded
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.rules.joints import largest_torques, rates
from lgp_nlp.files import shipped
from lgp_nlp.geometry import poses
from lgp_nlp.scene.motion import ContactTrack
from lgp_nlp.scene.scene import Scene

ACCELERATION, TORQUE = np.array([15, 7.5, 10, 12.5, 15, 20, 20]), np.array([87.0] * 4 + [12.0] * 3)


def example(name, **sections):
    return yaml.safe_load((shipped("skeletons") / f"{name}.yaml").read_text()) | sections


def scene_of(data):
    return Scene(lgp_nlp.load_task(data))


@cache
def unlimited(name):
    return lgp_nlp.solve(name)


def shares(plan):
    """The largest share of the Panda's published acceleration and torque limits that a plan uses."""
    replay = Replay(Scene(plan.task), plan.motion)
    speed, acceleration = rates(plan.joints["panda"], replay.taus)
    torques = largest_torques(replay, "panda", speed, acceleration)
    return np.abs(acceleration / ACCELERATION).max(), (torques / TORQUE).max()


def test_a_throw_holds_limits_that_bind():
    plan = lgp_nlp.solve(example("throw_within_limits", limits={"acceleration": 0.3, "torque": 0.5}))
    assert plan.feasible, plan.violations[0]
    acceleration, torque = shares(plan)
    assert 0.28 < acceleration <= 0.3 and 0.47 < torque <= 0.5


def test_a_load_borne_through_a_contact_is_planned_for():
    data = example("lift_by_ring", limits={"torque": 0.5})
    plan = lgp_nlp.solve(data)
    assert plan.feasible, plan.violations[0]
    assert 0.47 < shares(plan)[1] <= 0.5


def test_a_margin_is_kept_although_it_is_wider_than_what_counts_as_near():
    data = example("reach_round_pillar", collisions={"margin": 0.05})
    assert check(scene_of(data), unlimited("reach_round_pillar").motion)
    plan = lgp_nlp.solve(data)
    assert plan.feasible, plan.violations[0]


def test_a_jolt_is_reported_with_its_joint_time_and_amount():
    motion = unlimited("stable_grasp").motion
    q = motion.joints["panda"].copy()
    q[8, 1] += 0.05
    jolted = replace(motion, joints={"panda": q})
    (worst, *_) = check(scene_of(example("stable_grasp", limits={"acceleration": True})), jolted)
    excess = abs(q[7, 1] - 2 * q[8, 1] + q[9, 1]) / 0.1**2 - 7.5
    assert (worst.rule, worst.error) == ("joint acceleration", pytest.approx(excess))
    assert f"(panda_joint2 of panda): {excess:.3g} rad/s² over its acceleration limit of 7.5 rad/s² at 0.8 s" in str(
        worst
    )
    assert check(scene_of(example("stable_grasp")), jolted) == []


@pytest.mark.parametrize(("moved", "step"), [(slice(1, None), 0), (slice(-1, None), 40)])
def test_leaving_and_reaching_rest_count(moved, step):
    motion = unlimited("stable_grasp").motion
    q = np.tile(motion.joints["panda"][0], (41, 1))
    q[moved, 0] += 0.1
    found = check(
        scene_of(example("stable_grasp", limits={"acceleration": True})), replace(motion, joints={"panda": q})
    )
    assert [(v.step, v.error) for v in found if v.rule == "joint acceleration"] == [(step, pytest.approx(20 - 15))]


def test_a_heavier_object_breaks_the_torque_limit_only_while_it_is_held():
    data, motion = example("stable_grasp", limits={"torque": True}), unlimited("stable_grasp").motion
    assert check(scene_of(data), motion) == []
    data["objects"]["stick"]["mass"] = 20
    found = check(scene_of(data), motion)
    assert {v.rule for v in found} == {"joint torque"}
    assert {v.step for v in found} == set(range(20, 41))
    assert " N m over its torque limit of " in str(found[0])


def test_squeezing_loads_the_finger_joint_with_both_fingers_forces():
    plan, scene = unlimited("force_grasp"), scene_of(example("force_grasp", limits={"torque": True}))
    assert check(scene, plan.motion) == []
    outwards = poses.rotate(Replay(scene, plan.motion).pose("gripper")[30, 3:], [1.0, 0, 0])
    squeezes = [
        ContactTrack(
            track.bodies, track.steps[10:11], track.acts_at[10:11], track.poa[10:11], 6 * sign * outwards[None]
        )
        for track, sign in zip(plan.contacts, (-1, 1), strict=True)
    ]
    (found,) = (v for v in check(scene, replace(plan.motion, contacts=tuple(squeezes))) if v.rule == "joint torque")
    assert (found.step, found.unit, found.error) == (30, "N", pytest.approx(2 * 60 - 100, abs=0.05))
    assert "(finger_joint of panda)" in str(found) and "over its force limit of 100 N" in str(found)


@pytest.mark.parametrize("scale", [0.3, 1.0])
def test_a_quasi_static_push_counts_as_the_weight_that_it_slides(scale):
    plan = unlimited("push_by_fingertip")
    scene, (track,) = Scene(plan.task), plan.contacts
    robot, row = scene.robots["panda"], len(track.steps) // 2
    step, rest = int(track.acts_at[row]), np.zeros(7)
    q = plan.joints["panda"][step]

    def torques(*contacts):
        return Loaded(Replay(scene, replace(plan.motion, contacts=contacts)), "panda", step, step).torques(
            q, rest, rest
        )

    added = torques(replace(track, impulse=scale * track.impulse)) - torques()
    data = robot.model.createData()
    pin.computeJointJacobians(robot.model, data, robot.configuration(q))
    force = np.linalg.lstsq(data.J.T, added, rcond=None)[0][:3]
    (body,) = plan.task.switches
    assert np.linalg.norm(force) == pytest.approx(9.81 * scene.masses[body].mass)


def test_limits_that_are_off_are_not_measured():
    plan = unlimited("stable_grasp")
    assert not {"joint acceleration", "joint torque"} & {v.rule for v in measure(Scene(plan.task), plan.motion)}
