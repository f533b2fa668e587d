"""Pushes, pivots and grasps by contacts under real physics: against statics, Pinocchio and the simulator."""

import csv
import io
from functools import cache

import numpy as np
import pinocchio as pin
import pytest
import yaml
from pytest import approx

import lgp_nlp
from lgp_nlp.execute import formats
from lgp_nlp.execute.resample import resample
from lgp_nlp.geometry import poses

TABLE = {"box": [1.2, 1.2, 0.04], "position": [0.4, 0, -0.02]}
TIN = {"box": [0.08, 0.06, 0.05], "position": [0.4, 0, 0.025], "mass": 0.3, "friction": 0.4}
CARTON = {"box": [0.12, 0.16, 0.06], "position": [0.5, 0, 0.03], "mass": 0.25, "friction": 0.7}
LEANING = [0.56 - 0.06 * np.cos(0.7) - 0.03 * np.sin(0.7), 0, 0.06 * np.sin(0.7) + 0.03 * np.cos(0.7)]
TASKS = {
    "push": {
        "objects": {
            "table": TABLE,
            "tin": TIN,
            "goal": {"box": TIN["box"], "position": [0.6, 0.06, 0.025], "rpy_deg": [0, 0, 30], "ghost": True},
        },
        "skeleton": ["(quasiStaticOn table tin) (contact finger1 tin)", {"do": "(poseEq tin goal)", "duration": 3}],
    },
    "pivot": {
        "objects": {
            "table": TABLE | {"friction": 0.25},
            "carton": CARTON,
            "wall": {"box": [0.04, 0.4, 0.1], "position": [0.58, 0, 0.05], "friction": 0.25},
            "goal": {"box": CARTON["box"], "position": LEANING, "rpy_deg": [0, np.degrees(0.7), 0], "ghost": True},
        },
        "skeleton": [
            "(dynamic carton) (contact table carton) (contact wall carton) (contact finger1 carton)",
            {"do": "(poseEq carton goal)", "duration": 3, "steps": 30},
        ],
    },
}
SHIPPED = ["real_stick_push", "real_book", "real_ring", "real_force_grasp"]


@cache
def plan_of(name):
    robot = {"physics": "real", "robots": {"arm": {"model": "panda", "hand": "franka"}}}
    plan = lgp_nlp.solve(robot | TASKS[name] if name in TASKS else name)
    assert plan.feasible, plan.violations[0]
    return plan


def columns_of(plan):
    text = formats.to_csv(resample(plan), {name: list(range(8)) for name in plan.joints})
    head, *rows = csv.reader(io.StringIO(text))
    return dict(zip(head, np.array(rows, float).T, strict=True))


@pytest.mark.parametrize("name", [*TASKS, *SHIPPED])
def test_the_plan_works_in_the_simulator(name):
    pytest.importorskip("mujoco")
    simulation = lgp_nlp.simulate(plan_of(name), trials=2)
    assert simulation.worked, str(simulation)


def test_both_fingers_push_with_the_friction_that_the_weight_gives():
    plan = plan_of("push")
    assert [track.bodies for track in plan.contacts] == [("finger1", "tin"), ("finger2", "tin")]
    force = sum(plan.forces)[5:-5]
    friction = 0.4 * (0.3 * 9.81 - force[:, 2])
    assert (np.linalg.norm(force[:, :2], axis=1) / friction) == approx(0.98, abs=0.025)


def test_a_push_along_a_line_corrects_the_heading_and_the_plan_says_so():
    plan = plan_of("push")
    (found,) = plan.sensitivity
    assert found.to_start[1] < np.radians(0.2) and 0.5e-3 < found.to_start[0] < 2.5e-3
    assert plan.to_dict()["sensitivity"][0]["to_start"] == approx(found.to_start)


def test_only_an_arm_that_presses_is_commanded_a_stiffness():
    assert not any(name.startswith(("stiffness", "torque")) for name in columns_of(plan_of("push")))
    columns = columns_of(plan_of("pivot"))
    stiffness = np.array([rows for name, rows in columns.items() if name.startswith("stiffness")])
    assert len(stiffness) == 7 and stiffness.min() >= 10
    assert (stiffness[:, columns["time"] < 1.5] == 3000).all() and (stiffness[:, columns["time"] > 2] < 3000).all()


def test_the_torque_fed_forward_is_that_of_the_planned_forces_and_the_arms_inertia():
    plan, step = plan_of("pivot"), 35
    trajectory = resample(plan)
    robot, row = trajectory.scene.robots["arm"], round(100 * plan.times[step])
    _, q, speed, acceleration = (rows[row] for rows in trajectory.samples["arm"])
    model, data, at = robot.model, robot.model.createData(), robot.configuration(q)
    wanted = np.array(pin.rnea(model, data, at, robot.coupling @ speed, robot.coupling @ acceleration))
    wanted -= pin.computeGeneralizedGravity(model, data, at)
    pin.computeJointJacobians(model, data, at)
    for track, force in zip(plan.contacts, plan.forces, strict=True):
        if track.bodies[0].startswith("finger"):
            (k,) = np.flatnonzero(track.steps == step)
            wanted += (
                pin.getJointJacobian(model, data, 7, pin.WORLD).T @ np.r_[force[k], np.cross(track.poa[k], force[k])]
            )
    assert np.abs(wanted[:7]).max() > 0.5
    assert trajectory.impedances["arm"].torque[row, :7] == approx(wanted[:7], abs=0.02)
    points = yaml.safe_load(formats.to_joint_trajectory(trajectory, "arm", list(range(7))))["points"]
    assert points[row]["effort"] == approx(wanted[:7], abs=0.02)


def test_a_grasp_by_contacts_waits_for_its_fingers_and_does_not_pivot():
    plan = plan_of("real_force_grasp")
    trajectory = resample(plan)
    assert [(event.action, event.time) for event in trajectory.events] == [("close", approx(1.8))]
    assert np.abs(np.diff(plan.joints["panda"][18:22, :7], axis=0)).max() < 1e-4
    held = poses.relative(trajectory.scene.robots["panda"].frames_at(plan.joints["panda"])[:, 7], plan.poses["stick"])
    assert np.abs(poses.turn(held[20], held[20:])).max() < 1e-3
