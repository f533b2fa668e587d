"""The symbolic kinematics against Pinocchio's own."""

from xml.etree.ElementTree import fromstring

import casadi as ca
import numpy as np
import pinocchio as pin
import pytest
from numpy.testing import assert_allclose

from lgp_nlp.geometry.symbolic import SLOPES
from lgp_nlp.model.task import Limits, Robot
from lgp_nlp.predicates.problem import Problem
from lgp_nlp.program.graph import Probe
from lgp_nlp.program.tape import slots
from lgp_nlp.reader.read import task_from_dict
from lgp_nlp.robot.build import build_robot
from lgp_nlp.robot.kinematics import all_frames, joint_frame, tree_of
from lgp_nlp.robot.load import load_robot
from lgp_nlp.sampling.chain import Chain
from lgp_nlp.scene.scene import Scene

LIMIT = '<limit lower="-2" upper="2" velocity="1" effort="1"/>'
BRANCHED = f"""
<robot name="branched">
  <link name="base"/><link name="a"/><link name="b"/><link name="c"/><link name="d"/>
  <joint name="skew" type="revolute">
    <parent link="base"/><child link="a"/><origin xyz="0.1 0 0.2" rpy="0.3 -0.2 1"/><axis xyz="0.6 0 -0.8"/>{LIMIT}
  </joint>
  <joint name="slide" type="prismatic">
    <parent link="a"/><child link="b"/><origin xyz="0 0.3 0" rpy="1 0 0"/><axis xyz="0 0.8 0.6"/>{LIMIT}
  </joint>
  <joint name="wheel" type="continuous">
    <parent link="b"/><child link="c"/><origin xyz="0.2 0 0.1"/><axis xyz="0 -1 0"/>
  </joint>
  <joint name="follower" type="revolute">
    <parent link="a"/><child link="d"/><origin xyz="0 0 0.4"/><axis xyz="1 0 0"/>{LIMIT}
    <mimic joint="skew" multiplier="-0.5" offset="0.2"/>
  </joint>
</robot>"""


def shipped(model, moving_fingers):
    return load_robot(Robot("robot", model, moving_fingers=moving_fingers), Limits(), "task.yaml")


def branched():
    start = dict.fromkeys(("skew", "slide", "wheel"), 0.0)
    return build_robot(fromstring(BRANCHED), floating=False, start=start, locked=set(), disabled=set())


ROBOTS = {
    "panda": lambda: shipped("panda", False),
    "panda with moving fingers": lambda: shipped("panda", True),
    "floating with moving fingers": lambda: shipped("floating_gripper", True),
    "branched": branched,
}


@pytest.fixture(params=ROBOTS)
def robot(request):
    return ROBOTS[request.param]()


def se3(pose):
    return pin.XYZQUATToSE3(np.ravel(pose)[[0, 1, 2, 4, 5, 6, 3]])


def random_pose(rng):
    quat = rng.normal(size=4)
    return np.r_[rng.normal(size=3), quat / np.linalg.norm(quat)]


def states(robot):
    rng = np.random.default_rng(0)
    return [(random_pose(rng), rng.uniform(-3, 3, len(robot.start))) for _ in range(10)]


def placements(robot, base, q):
    data = robot.model.createData()
    pin.forwardKinematics(robot.model, data, robot.configuration(q))
    return [se3(base) * placement for placement in data.oMi]


def twists(pose, rates):
    """From rates of (position, quaternion), one per column, to (v, ω) in world axes: ω = 2 vec(q̇ q*)."""
    w, vector = pose[3], pose[4:]
    return np.vstack([rates[:3], 2 * np.c_[-vector, w * np.eye(3) + pin.skew(vector)] @ rates[3:]])


def test_every_joint_is_where_pinocchio_puts_it(robot):
    frames = all_frames(tree_of(robot), len(robot.start))
    for base, q in states(robot):
        for found, expected in zip(frames(base, q), placements(robot, base, q), strict=True):
            assert_allclose(se3(found.full()).homogeneous, expected.homogeneous, atol=1e-12)
            assert np.linalg.norm(found.full()[3:]) == pytest.approx(1, abs=1e-12)


def test_so_is_it_for_many_states_at_once(robot):
    given = states(robot)
    found = Chain(tree_of(robot)).frames(*map(np.array, zip(*given, strict=True)))
    for frames, (base, q) in zip(found, given, strict=True):
        for frame, expected in zip(frames, placements(robot, base, q), strict=True):
            assert_allclose(se3(frame).homogeneous, expected.homogeneous, atol=1e-12)


def test_the_closed_form_slopes_are_those_of_the_pose(robot):
    base_symbol, q_symbol = ca.SX.sym("base", 7), ca.SX.sym("q", len(robot.start))
    for joint in range(1, robot.model.njoints):
        equation = joint_frame(tree_of(robot), joint, False)
        pose, slopes = SLOPES[equation](base_symbol, q_symbol)
        errors = pose - equation(base_symbol, q_symbol), slopes[:, 7:] - ca.jacobian(pose, q_symbol)
        function = ca.Function("errors", [base_symbol, q_symbol], [ca.horzcat(*errors)])
        for base, q in states(robot):
            assert_allclose(function(base, q).full(), 0, atol=1e-12)


def test_the_jacobians_are_pinocchios(robot):
    base_symbol, q_symbol, data = ca.SX.sym("base", 7), ca.SX.sym("q", len(robot.start)), robot.model.createData()
    for joint in range(1, robot.model.njoints):
        pose = joint_frame(tree_of(robot), joint, robot.floating)(base_symbol, q_symbol)
        function = ca.Function("pose", [base_symbol, q_symbol], [pose, ca.jacobian(pose, q_symbol)])
        for base, q in states(robot):
            pin.computeJointJacobians(robot.model, data, robot.configuration(q))
            in_base = pin.getJointJacobian(robot.model, data, joint, pin.LOCAL_WORLD_ALIGNED) @ robot.coupling
            value, rates = (result.full() for result in function(base, q))
            assert_allclose(twists(value.ravel(), rates), np.kron(np.eye(2), se3(base).rotation) @ in_base, atol=1e-12)


def test_a_floating_base_carries_its_fingers_rigidly():
    robot, symbol, rng = shipped("floating_gripper", True), ca.SX.sym("base", 7), np.random.default_rng(1)
    pose = joint_frame(tree_of(robot), 2, True)(symbol, ca.SX([0.02]))
    base, rates = random_pose(rng), rng.normal(size=(7, 6))
    rates[3:] -= np.outer(base[3:], base[3:] @ rates[3:])
    value, slopes = (result.full() for result in ca.Function("f", [symbol], [pose, ca.jacobian(pose, symbol)])(base))
    lever = pin.SE3(np.eye(3), base[:3] - value.ravel()[:3])
    assert_allclose(twists(value.ravel(), slopes @ rates), lever.action @ twists(base, rates), atol=1e-12)


@pytest.mark.parametrize("fingers", ["fixed", "moving"])
@pytest.mark.parametrize("model", ["panda", "floating_gripper"])
def test_the_program_places_every_part_as_pinocchio_does(model, fingers):
    entry = {"model": model, "fingers": fingers, "position": [1, -2, 0.5], "rpy_deg": [10, 20, 130]}
    scene = Scene(task_from_dict({"robots": {"robot": entry}, "skeleton": [{"do": "()", "steps": 3}]}))
    problem, robot, rng = Problem(scene), scene.robots["robot"], np.random.default_rng(2)
    for variable in problem.variables.values():
        problem.values[variable.slots] = rng.normal(size=variable.slots.shape)
    tracks = {kind: track.values for (kind, _), track in problem.tracks().items()}
    base = tracks["pose"][1] if robot.floating else scene.start_pose("robot")
    q = tracks["joints"][1] if robot.joint_names else np.zeros(0)
    joints = placements(robot, np.r_[base[:3], base[3:] / np.linalg.norm(base[3:])], q)
    found = Probe(problem, slots([problem.pose(name, 2) for name in scene.parts]))().reshape(-1, 7)
    expected = [(joints[part.joint] * se3(part.offset)).homogeneous for part in scene.parts.values()]
    assert_allclose([se3(pose).homogeneous for pose in found], expected, atol=1e-12)
