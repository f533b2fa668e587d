"""Our Panda against the published one in example-robot-data."""

from itertools import combinations, pairwise

import numpy as np
import pinocchio as pin
import pytest
import yaml
from published_panda import covers, distances, mesh, placement, published, random_joints, shapes_of, solids, vertices

from lgp_nlp.files import shipped
from lgp_nlp.geometry import poses, shapes
from lgp_nlp.model.task import Limits, Robot
from lgp_nlp.robot.load import load_robot

ARM = [f"link{number}" for number in range(8)]
GRIPPER = ["gripper", "finger1", "finger2"]


def panda(moving_fingers=False):
    return load_robot(Robot("arm", "panda", moving_fingers=moving_fingers), Limits(), "test")


@pytest.mark.parametrize("moving_fingers", [False, True])
def test_kinematics_are_the_published_ones(moving_fingers):
    robot = panda(moving_fingers)
    ours, theirs = robot.model.createData(), published().createData()
    palm = pin.SE3(pin.rpy.rpyToMatrix(np.radians([180, 0, 45])), np.array([0, 0, 0.155]))
    for q in random_joints(robot, 50):
        pin.framesForwardKinematics(robot.model, ours, robot.configuration(q))
        pin.framesForwardKinematics(published(), theirs, np.r_[q[:7], 0, 0])
        for name in (f"panda_link{number}" for number in range(9)):
            expected = theirs.oMf[published().getFrameId(name)].homogeneous
            assert ours.oMf[robot.model.getFrameId(name)].homogeneous == pytest.approx(expected, abs=1e-9)
        side = 0.03 + (q[7] if moving_fingers else 0.04)
        for name, position in zip(GRIPPER, ([0, 0, 0], [side, 0, -0.05], [-side, 0, -0.05]), strict=True):
            (link,) = shapes_of(robot, name)
            expected = (theirs.oMi[7] * palm * pin.SE3(np.eye(3), np.array(position, float))).homogeneous
            assert (ours.oMi[link.joint] * placement(link.offset)).homogeneous == pytest.approx(expected, abs=1e-9)


def test_limits_are_the_published_ones():
    robot = panda(moving_fingers=True)
    assert list(robot.lower) == list(published().lowerPositionLimit[:8])
    assert list(robot.upper) == list(published().upperPositionLimit[:8])
    assert list(robot.speed) == list(published().velocityLimit[:8])
    assert list(robot.model.effortLimit) == list(published().effortLimit)


def test_inertias_are_the_published_ones():
    """Link 7 carries the palm here and the hand there."""
    model = panda(moving_fingers=True).model
    for joint in range(8):
        assert model.inertias[joint].matrix() == pytest.approx(published().inertias[joint].matrix(), abs=1e-12)
    assert [model.inertias[joint].mass for joint in (8, 9)] == [published().inertias[joint].mass for joint in (8, 9)]


def test_torques_differ_from_the_published_only_by_where_the_fingers_are():
    robot = panda()
    ours, theirs = robot.model.createData(), published().createData()
    for q in random_joints(robot, 50):
        v, a = robot.speed / 2, np.full(7, 2.0)
        expected = pin.rnea(published(), theirs, np.r_[q, 0.04, 0.04], np.r_[v, 0, 0], np.r_[a, 0, 0])[:7]
        assert pin.rnea(robot.model, ours, q, v, a) == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("number", range(8))
def test_shapes_cover_the_hull_with_under_a_millimetre_to_spare(number):
    links, points = shapes_of(panda(), ARM[number]), vertices(ARM[number])
    assert {link.joint for link in links} == {number}
    assert covers(links, points)
    assert not covers(links, points + 0.001 * poses.unit(points - points.mean(0)))


def excess(number, directions):
    """How much further than its mesh a link's shapes reach along each direction, in millimetres."""
    reach = [
        (poses.to_world(link.offset, shapes.corners(link.shape)) @ directions.T).max(0) + link.shape.radius
        for link in shapes_of(panda(), ARM[number])
    ]
    return 1000 * (np.max(reach, axis=0) - (vertices(ARM[number]) @ directions.T).max(0))


@pytest.mark.parametrize(
    ("number", "mean", "largest"),
    [(0, 18, 37), (1, 9, 26), (2, 9, 26), (3, 7, 28), (4, 7, 28), (5, 7, 17), (6, 7, 16), (7, 7, 16)],
)
def test_shapes_are_snug(number, mean, largest):
    """The base counts only sideways and upwards: below it is whatever it is bolted to."""
    directions = poses.unit(np.random.default_rng(0).normal(size=(20_000, 3)))
    found = excess(number, directions[directions[:, 2] >= 0] if number == 0 else directions)
    assert found.mean() < mean
    assert found.max() < largest


def test_link7_ends_at_the_flange():
    assert excess(7, np.array([[0.0, 0.0, 1.0]])) < 1.5


def test_link1_clears_the_table_under_the_base():
    for link in shapes_of(panda(), "link1"):
        assert 0.333 + poses.to_world(link.offset, shapes.corners(link.shape))[:, 2].min() - link.shape.radius > 0.1


def test_shapes_are_few():
    assert len(panda().links) <= 14


def hulls(robot):
    """The solids, with the published hulls for the arm."""
    found = {}
    for number, name in enumerate(ARM):
        mesh(name).buildConvexHull(False, "Qt")
        found[name] = (mesh(name).convex.clone(), number, pin.SE3.Identity())
    return found | {name: solids(robot)[name] for name in GRIPPER}


def link_pairs(robot):
    return sorted({(a.partition("#")[0], b.partition("#")[0]) for a, b in robot.self_pairs})


@pytest.mark.parametrize("moving_fingers", [False, True])
def test_self_pairs_are_shoulder_against_wrist_and_forearm_against_gripper(moving_fingers):
    robot = panda(moving_fingers)
    expected = [
        (a.name, b.name)
        for near, far in ((ARM[:3], ARM[5:] + GRIPPER), (["link5"], GRIPPER))
        for a in (link for name in near for link in shapes_of(robot, name))
        for b in (link for name in far for link in shapes_of(robot, name))
    ]
    assert sorted(robot.self_pairs) == sorted(expected)


def test_untested_pairs_stay_apart():
    robot = panda(moving_fingers=True)
    exempt = {*link_pairs(robot), *pairwise(ARM), *combinations(GRIPPER, 2), ("link5", "link7")}
    pairs = [pair for pair in combinations(ARM + GRIPPER, 2) if pair not in exempt]
    inner = random_joints(robot, 1500)
    often_at_limits = np.clip(2 * inner - (robot.lower + robot.upper) / 2, robot.lower, robot.upper)
    assert distances(robot, hulls(robot), pairs, often_at_limits).min() > 0.02


def test_self_pairs_miss_no_collision_and_forbid_few_free_poses():
    robot = panda()
    samples = random_joints(robot, 2000)
    free = distances(robot, hulls(robot), link_pairs(robot), samples).min(1) > 0
    allowed = distances(robot, solids(robot), robot.self_pairs, samples).min(1) > 0
    assert free[allowed].all()
    assert allowed[free].mean() > 0.97


def test_the_default_start_and_those_of_the_examples_are_free():
    robot = panda()
    starts = [robot.start]
    for path in shipped("skeletons").glob("*.yaml"):
        entries = yaml.safe_load(path.read_text(encoding="utf-8")).get("robots", {}).values()
        starts += [np.array(e["start"][:7], float) for e in entries if e["model"] == "panda" and "start" in e]
    assert len(starts) > 1
    assert distances(robot, solids(robot), robot.self_pairs, starts).min() > 0.02
