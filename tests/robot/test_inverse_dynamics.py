"""The symbolic inverse dynamics against Pinocchio's RNEA, on a branching tree with every kind of joint."""

from dataclasses import replace

import casadi as ca
import numpy as np
import pinocchio as pin
import pytest

import lgp_nlp
from lgp_nlp.geometry import poses
from lgp_nlp.program.kernel import traced
from lgp_nlp.robot import dynamics
from lgp_nlp.robot.kinematics import tree_of
from lgp_nlp.scene.scene import Scene


def random_pose(rng):
    return np.r_[rng.normal(size=3) / 3, poses.unit(rng.normal(size=4))]


def se3(pose):
    return pin.SE3(poses.matrix(pose[3:]), pose[:3])


def random_body(rng):
    spread = rng.normal(size=(3, 3)) / 10
    return rng.uniform(0.5, 3), rng.normal(size=3) / 10, spread @ spread.T


def odd_tree(rng):
    """Revolute, prismatic and continuous joints, some skew, on two branches. The last mimics the second."""
    skew = [poses.unit(rng.normal(size=3)) for _ in range(2)]
    joints = [
        (0, pin.JointModelRUBZ()),
        (1, pin.JointModelRevoluteUnaligned(skew[0])),
        (2, pin.JointModelPrismaticUnaligned(skew[1])),
        (3, pin.JointModelRUBY()),
        (1, pin.JointModelPY()),
        (5, pin.JointModelRX()),
    ]
    model = pin.Model()
    for number, (parent, joint) in enumerate(joints, 1):
        model.addJoint(parent, joint, se3(random_pose(rng)), f"joint{number}")
        model.appendBodyToJoint(number, pin.Inertia(*random_body(rng)), pin.SE3.Identity())
    coupling = np.vstack([np.eye(5), [0, -0.7, 0, 0, 0]])
    return replace(panda(), model=model, coupling=coupling, rest=np.r_[np.zeros(5), 0.3])


def panda():
    return Scene(lgp_nlp.load_task("force_grasp")).robots["panda"]


def value(equation, *arguments):
    function = traced(equation, tuple(map(len, arguments))).function
    return function(ca.DM(np.concatenate(arguments))).full().ravel()


@pytest.mark.parametrize("floating", [False, True])
@pytest.mark.parametrize("build", [odd_tree, lambda rng: panda()], ids=["odd tree", "panda"])
def test_torques_with_a_payload_and_an_external_force_on_any_link(build, floating):
    rng = np.random.default_rng(0)
    robot = build(rng)
    tree, coupling = tree_of(robot), robot.coupling
    for joint in range(1, robot.model.njoints, 2):
        base, grip, body = random_pose(rng), random_pose(rng), random_body(rng)
        drive, (point, force) = rng.normal(size=(3, coupling.shape[1])), 5 * rng.normal(size=(2, 3))

        model = robot.model.copy()
        model.gravity = se3(base).actInv(pin.Motion(np.array([0, 0, -9.81]), np.zeros(3)))
        model.inertias[joint] = model.inertias[joint] + se3(grip).act(pin.Inertia(*body))
        data, q = model.createData(), robot.configuration(drive[0])
        pin.forwardKinematics(model, data, q)
        link = se3(base) * data.oMi[joint]
        external = [pin.Force.Zero() for _ in range(model.njoints)]
        external[joint] = link.actInv(pin.Force(force, np.cross(point, force)))
        expected = pin.rnea(model, data, q, coupling @ drive[1], coupling @ drive[2], external) @ coupling

        motion, held = (base, drive.ravel()), link * se3(grip)
        state = value(dynamics.link_state(tree, joint, floating), *motion)
        pose = np.r_[held.translation, poses.quaternion(held.rotation)]
        carrying = value(dynamics.inertial_wrench, state, pose, dynamics.mass_numbers(*body))
        resisting = -np.r_[force, np.cross(point, force)]
        own = value(dynamics.own_torques(tree, dynamics.inertias_of(robot), floating), *motion)
        loads = value(dynamics.load_torques(tree, joint, floating), *motion, carrying, resisting)
        assert own + loads == pytest.approx(expected, abs=1e-9)
