"""Plans with doors and drawers, against closed forms and the simulator."""

from functools import cache

import casadi as ca
import numpy as np
import pinocchio as pin
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import lgp_nlp
from lgp_nlp.execute.resample import resample
from lgp_nlp.geometry import poses
from lgp_nlp.model.task import Articulation
from lgp_nlp.predicates.modes.articulated import joint_pose
from lgp_nlp.scene import Scene
from lgp_nlp.scene.articulations import Guide

VECTORS = st.tuples(*[st.floats(-1, 1)] * 3)


@cache
def plan_of(name):
    plan = lgp_nlp.solve(name)
    assert plan.feasible, plan.violations[0]
    return plan


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.booleans(), VECTORS.filter(lambda v: np.linalg.norm(v) > 0.1), VECTORS, st.floats(-6, 6))
def test_a_joints_pose_is_the_exponential_of_its_screw(turns, axis, at, position):
    origin = np.r_[0.1, 0.2, 0.3, poses.exp(np.array([0.3, -1, 0.5]))]
    guide = Guide(Articulation(turns, tuple(poses.unit(np.array(axis))), at, start=0.4), origin)
    moved = pin.exp6((position - 0.4) * guide.screw)
    wanted = poses.compose(origin, np.r_[moved.translation, poses.quaternion(moved.rotation)])
    traced = ca.evalf(joint_pose(*(ca.SX(ca.DM(each)) for each in (position, origin, guide.screw, 0.4)))).full()[:, 0]
    for found in (traced, guide.pose(np.array(position))):
        assert np.r_[found[:3] - wanted[:3], poses.turn(found, wanted)] == approx(0, abs=1e-6)
    assert guide.position(wanted, position + 1) == approx(position, abs=1e-6)


@pytest.mark.parametrize("name", ["door", "drawer"])
def test_the_plan_works_in_the_simulator(name):
    pytest.importorskip("mujoco")
    simulation = lgp_nlp.simulate(plan_of(name), trials=2)
    assert simulation.worked, str(simulation)


def test_there_is_one_variable_for_each_step_in_which_the_door_can_move():
    program = lgp_nlp.compile_program("door")._problem
    assert sum(own.slots.size for key, own in program.variables.items() if key[0] == "joint") == 30 + 30


def test_the_fingers_push_the_door_against_its_resistance_and_inertia():
    plan = plan_of("door")
    angle = Scene(plan.task).guides["door"].positions(plan.poses["door"])
    arms = (track.poa - (0.657, 0.19, 0) for track in plan.contacts)
    closing = sum(np.cross(arm, force)[:, 2] for arm, force in zip(arms, plan.forces, strict=True))
    inertia = 0.8 * 0.28**2 / 3
    assert closing[5:25] == approx(0.2 - inertia * np.diff(angle, 2)[94:114] / 0.1**2, abs=0.01)


def test_what_lies_in_the_drawer_rides_along():
    plan = plan_of("drawer")
    held = poses.relative(plan.poses["drawer"], plan.poses["die"])[80:]
    assert held == approx(np.tile(held[0], (len(held), 1)), abs=1e-6)
    assert plan.poses["die"][-1, 0] - plan.poses["die"][80, 0] == approx(0.17, abs=1e-3)


def test_the_arm_is_soft_and_pulls_with_the_resistance():
    plan = plan_of("drawer")
    trajectory = resample(plan)
    robot, (stiffness, torque) = trajectory.scene.robots["panda"], trajectory.impedances["panda"]
    _, q, speed, _ = (rows[300] for rows in trajectory.samples["panda"])
    drawn = -np.gradient(plan.poses["drawer"][:, 0], plan.times)
    model, at = robot.model, robot.configuration(q)
    own = pin.rnea(
        model, model.createData(), at, robot.coupling @ speed, robot.coupling @ trajectory.samples["panda"][3][300]
    )
    own = (own - pin.computeGeneralizedGravity(model, model.createData(), at)) @ robot.coupling
    wanted = 3 + 0.7 * np.gradient(drawn, plan.times)[30]
    assert (torque[300] - own)[:7] @ speed[:7] / drawn[30] == approx(wanted, abs=0.1)
    assert stiffness[300, :7].max() < 1500 and stiffness[0].min() == 3000


def test_a_free_lid_swings_as_a_pendulum():
    lid = {
        "box": [0.01, 0.1, 0.3],
        "rpy_deg": [0, 10, 0],
        "hinge": {"axis": [0, 1, 0], "at": [0, 0, 0.15], "resistance": 0},
    }
    plan = lgp_nlp.solve(
        {
            "objects": {"lid": lid},
            "initially": "(dynamic lid)",
            "skeleton": [{"do": "()", "duration": 0.6, "steps": 60}],
        }
    )
    assert plan.feasible, plan.violations[0]
    angle = Scene(plan.task).guides["lid"].positions(plan.poses["lid"])
    assert angle == approx(np.radians(10) * (np.cos(np.sqrt(1.5 * 9.81 / 0.3) * plan.times) - 1), abs=3e-3)
