"""`hand: franka` against the published hand in example-robot-data, and against its data sheet."""

from functools import cache
from itertools import product

import numpy as np
import pinocchio as pin
import pytest
from published_panda import (
    PUBLISHED,
    covers,
    distances,
    mesh,
    placement,
    published,
    random_joints,
    shapes_of,
    solids,
    vertices,
)

import lgp_nlp
from lgp_nlp.geometry import poses, shapes
from lgp_nlp.model.task import Shape
from lgp_nlp.robot.model import Link
from lgp_nlp.scene import Scene

THEIRS = {"gripper": "panda_hand", "finger1": "panda_leftfinger", "finger2": "panda_rightfinger"}
UR5 = "package://example-robot-data/robots/ur_description/urdf/ur5_robot.urdf"


def load(**entry):
    task = lgp_nlp.load_task({"robots": {"arm": {"model": "panda", "hand": "franka"} | entry}, "skeleton": ["()"]})
    return Scene(task).robots["arm"]


@cache
def panda():
    return load()


def placed(robot, q, name):
    """The pose of a shape or of a link's origin in the base."""
    link = next(link for link in (*robot.links, *robot.frames) if link.name == name)
    return poses.compose(robot.frames_at(q)[link.joint], link.offset)


def in_link(name):
    """Our shapes of a link of the hand, at their poses in that link."""
    origin = next(frame for frame in panda().frames if frame.name == f"{name}#origin")
    links = shapes_of(panda(), name)
    return [Link(link.name, link.shape, 0, poses.relative(origin.offset, link.offset)) for link in links]


@cache
def published_boxes(name):
    """The corners of each of a finger's published collision boxes, in the finger's frame. The last is the pad."""
    geometry = pin.buildGeomFromUrdf(
        published(), str(PUBLISHED / "urdf/panda.urdf"), pin.COLLISION, package_dirs=[str(PUBLISHED.parents[2])]
    )
    own = [each for each in geometry.geometryObjects if each.name.startswith(THEIRS[name])]
    signs = np.array(list(product((-1, 1), repeat=3)))
    return [np.array([each.placement.act(corner) for corner in signs * each.geometry.halfSide]) for each in own]


def test_frames_and_finger_travel_are_the_published_ones():
    robot, theirs = panda(), published().createData()
    assert robot.joint_names[7:] == ("finger_joint",)
    for q in random_joints(robot, 30):
        pin.framesForwardKinematics(published(), theirs, np.r_[q, q[7]])
        for ours, name in THEIRS.items():
            expected = theirs.oMf[published().getFrameId(name)].homogeneous
            assert placement(placed(robot, q, f"{ours}#origin")).homogeneous == pytest.approx(expected, abs=1e-9)
    assert (robot.lower[7], robot.upper[7]) == (published().lowerPositionLimit[7], published().upperPositionLimit[7])


def test_masses_and_torques_are_the_published_ones():
    robot, ours, theirs = panda(), panda().model.createData(), published().createData()
    for joint in range(10):
        assert robot.model.inertias[joint].matrix() == pytest.approx(published().inertias[joint].matrix(), abs=1e-12)
    for q in random_joints(robot, 10):
        v, a = robot.speed / 2, np.full(8, 2.0)
        expected = pin.rnea(published(), theirs, *(np.r_[each, each[7]] for each in (q, v, a)))
        found = pin.rnea(robot.model, ours, robot.configuration(q), robot.coupling @ v, robot.coupling @ a)
        assert found[:7] == pytest.approx(expected[:7], abs=1e-9)


@pytest.mark.parametrize("opening", [0, 0.013, 0.04])
def test_the_pads_are_where_the_data_sheet_has_them(opening):
    robot, q = panda(), np.r_[panda().start[:7], opening]
    hand = placed(robot, q, "gripper#origin")
    in_link7 = poses.relative(robot.frames_at(q)[7], hand)
    assert in_link7[:3] == pytest.approx([0, 0, 0.107])
    assert poses.matrix(in_link7[3:]) == pytest.approx(pin.rpy.rpyToMatrix(0, 0, -np.pi / 4))
    for pad, face, side in zip(robot.jaw.pads, robot.jaw.faces, (1, -1), strict=True):
        assert 2 * shapes.outer_half(shapes_of(robot, pad)[0].shape) == pytest.approx([0.0175, 0.0152, 0.0185])
        found = poses.relative(hand, poses.compose(placed(robot, q, pad), face))
        assert found[:3] == pytest.approx([0, side * opening, 0.1037], abs=6e-5)
        assert pytest.approx(np.array([[0, 0, 1], [0, -1, 0]])) == poses.matrix(found[3:])[:, 1:].T
    assert 2 * robot.jaw.half == pytest.approx([0.0175, 0.0185], abs=1e-5)
    assert robot.jaw.width(q[None]) == pytest.approx(2 * opening)


def test_it_starts_open_and_has_the_data_sheets_limits():
    assert (panda().start[7], panda().speed[7], panda().jaw.force) == (0.04, 0.05, 70)


def test_its_figures_can_be_replaced():
    robot = load(start={"finger_joint": 0.01}, max_speed={"finger_joint": 0.02}, max_torque={"finger_joint": 30})
    assert (robot.start[7], robot.speed[7], robot.jaw.force) == (0.01, 0.02, 30)


def test_the_palm_covers_the_hull_of_its_mesh_with_under_a_millimetre_to_spare():
    points = vertices("hand")
    assert covers(in_link("gripper"), points)
    assert not covers(in_link("gripper"), points + 0.001 * poses.unit(points - points.mean(0)))


@pytest.mark.parametrize("name", ["finger1", "finger2"])
def test_a_finger_covers_its_published_boxes(name):
    """To 0.05 mm, as the published pad reaches 0.02 mm past the middle of the hand."""
    grown = [Link("", Shape("box", link.shape.half, 5e-5), 0, link.offset) for link in in_link(name)]
    for corners in published_boxes(name):
        assert covers(grown, corners)


def test_no_vertex_of_the_fingers_mesh_is_half_a_millimetre_outside():
    """The published URDF has boxes in its place, as the mesh is concave."""
    beyond = [np.abs(poses.to_local(link.offset, vertices("finger"))) - link.shape.half for link in in_link("finger1")]
    assert np.linalg.norm(np.maximum(beyond, 0), axis=-1).min(axis=0).max() < 5e-4


@pytest.mark.parametrize(("name", "mean", "largest"), [("gripper", 12, 24), ("finger1", 1, 7), ("finger2", 1, 7)])
def test_shapes_are_snug(name, mean, largest):
    directions = poses.unit(np.random.default_rng(0).normal(size=(20_000, 3)))
    points = vertices("hand") if name == "gripper" else np.vstack(published_boxes(name))
    reach = [
        (poses.to_world(link.offset, shapes.corners(link.shape)) @ directions.T).max(0) + link.shape.radius
        for link in in_link(name)
    ]
    excess = 1000 * (np.max(reach, axis=0) - (points @ directions.T).max(0))
    assert excess.mean() < mean and excess.max() < largest


def test_the_pairs_that_are_tested_miss_no_collision_of_the_hand_with_the_arm():
    robot, bodies = panda(), {}
    for joint, name in [*((number, f"link{number}") for number in range(8)), (7, "hand")]:
        mesh(name).buildConvexHull(False, "Qt")
        bodies[name] = (mesh(name).convex.clone(), joint, pin.SE3.Identity())
    bodies["hand"] = (*bodies["hand"][:2], published().frames[published().getFrameId("panda_hand")].placement)
    samples = random_joints(robot, 600)
    free = distances(robot, bodies, [(f"link{number}", "hand") for number in range(6)], samples).min(1) > 0
    allowed = distances(robot, solids(robot), robot.self_pairs, samples).min(1) > 0
    assert not free.all() and free[allowed].all()
    assert allowed[free].mean() > 0.9


def test_it_floats_or_is_mounted_on_a_users_flange():
    floating, mounted = load(model="floating_gripper"), load(model=UR5, gripper="tool0")
    assert placed(floating, floating.start, "finger1")[:3] == pytest.approx([0, 0.0476, 0.10365])
    flange = placed(mounted, mounted.start, "tool0")
    assert poses.relative(flange, placed(mounted, mounted.start, "finger1"))[:3] == pytest.approx([0, 0.0476, 0.10365])
    for robot in (floating, mounted):
        assert (robot.jaw.widths[[0, -1]], robot.jaw.force) == (pytest.approx([0, 0.08]), 70)
