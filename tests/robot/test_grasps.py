"""Plans under real physics, with each kind of hand and of shape. The grasps are measured here by rays from the pads."""

import csv

import numpy as np
import pinocchio as pin
import pytest
from own_grippers import LINKAGE, PAD, gantry, opening, reach
from published_panda import placement, published
from sample_shapes import box_points, mesh_entry, prism_points
from scipy.spatial import ConvexHull, KDTree

import lgp_nlp
from lgp_nlp.execute.formats import to_hand_csv
from lgp_nlp.execute.resample import resample

pytestmark = pytest.mark.filterwarnings("ignore::lgp_nlp.InputWarning")

FRANKA = {"model": "panda", "hand": "franka"}
OWN_PANDA = {
    "model": "package://example-robot-data/robots/panda_description/urdf/panda.urdf",
    "hand": {"fingers": ["panda_leftfinger", "panda_rightfinger"], "joint": "panda_finger_joint1", "force": 50},
    "start": [0, -0.8, 0, -2.3, 0, 1.6, 0.8],
    "max_acceleration": 5,
}
PARTS = {  # what is in the file, and how high its origin is over the table
    "cube": ({"box": [0.04, 0.04, 0.04]}, 0.02),
    "plate, 3 mm": ({"box": [0.04, 0.06, 0.003]}, 0.0015),
    "wide plate, 3 mm": ({"box": [0.071, 0.12, 0.003]}, 0.0015),
    "card on edge, 3 mm": ({"box": [0.003, 0.1, 0.05]}, 0.025),
    "can": ({"cylinder": {"radius": 0.03, "length": 0.1}}, 0.05),
    "coin, 3 mm": ({"cylinder": {"radius": 0.012, "length": 0.003}}, 0.0015),
    "pin, 3 mm": ({"cylinder": {"radius": 0.0015, "length": 0.1}, "rpy_deg": [90, 0, 25]}, 0.0015),
    "ball": ({"sphere": 0.02}, 0.02),
    "nut": (prism_points(6, 0.02, 0.015), 0),
    "tile, 3 mm": (prism_points(6, 0.03, 0.003), 0),
}
COVER = {"cube": (150, 12), "card on edge, 3 mm": (150, 12), "nut": (100, 12), "can": (0, 12)}
"""Where the table leaves room for more than the least: the area [mm²] and the length [mm] that touch each pad."""


def moved(robot, part, height):
    """The plan that takes the part 0.3 m across the table, and leaves it there."""
    part = {"rpy_deg": [0, 0, 25], "position": [0.45, -0.15, height]} | part
    goal = part | {"position": [0.45, 0.15, height], "ghost": True}
    objects = {"table": {"box": [1.6, 1.6, 0.1], "position": [0, 0, -0.05]}, "part": part, "goal": goal}
    skeleton = ["(oppose finger1 finger2 part) (stable gripper part)", "(poseEq part goal) (stableOn table part)", "()"]
    plan = lgp_nlp.solve(
        {"physics": "real", "robots": {"arm": robot}, "objects": objects, "skeleton": skeleton}, time_limit=25
    )
    assert plan.feasible, plan
    return plan


def franka_pads(q):
    """The published hand's pose, its opening, and its pads' middle along z and sizes along x and z."""
    data = published().createData()
    pin.framesForwardKinematics(published(), data, np.r_[q, q[7]])
    return data.oMf[published().getFrameId("panda_hand")].copy(), 2 * q[7], 0.1037, (0.0175, 0.0185)


def linkage_pads(q):
    palm = pin.SE3(pin.rpy.rpyToMatrix(np.pi, 0, -q[3]), q[:3] + np.array([0, 0, 0.4]))
    return palm, opening(q[4]), reach(q[4]), PAD[::2]


def planes_of(part):
    """Rows (n, b) with n·x + b ≤ 0 inside. Round shapes get facets, which are off by 0.04 mm at most."""
    if isinstance(part, dict) and "cylinder" in part:
        radius, length = part["cylinder"].values()
        part = prism_points(360, radius, length) - (0, 0, length / 2)
    elif isinstance(part, dict) and "sphere" in part:
        k = np.arange(2000) + 0.5
        z, angle = 1 - k / 1000, np.pi * (1 + 5**0.5) * k
        part = part["sphere"] * np.column_stack(
            [np.sqrt(1 - z**2) * np.cos(angle), np.sqrt(1 - z**2) * np.sin(angle), z]
        )
    elif isinstance(part, dict):
        part = box_points(part["box"])
    return np.unique(ConvexHull(part).equations.round(9), axis=0)


def contacts(plan, planes, pads):
    """For each pad: its gap [m], its least angle to a facet that it meets [°], and the points of it that touch [mm]."""
    step = plan.task.ends[1]
    hand, width, middle, size = pads(plan.joints["arm"][step])
    seen = placement(plan.poses["part"][step]).actInv(hand)
    x, z = (np.arange(-side / 2 + 1.25e-4, side / 2, 2.5e-4) for side in size)
    grid = np.stack(np.meshgrid(x, z), axis=-1).reshape(-1, 2)
    for side in (1, -1):
        origins = np.insert(np.add(grid, (0, middle)), 1, side * width / 2, axis=1) @ seen.rotation.T + seen.translation
        facing = planes[:, :3] @ (side * seen.rotation[:, 1])
        front, back = facing > 1e-9, facing <= 1e-9
        depths = (origins @ planes[front, :3].T + planes[front, 3]) / facing[front]
        hits = origins - depths.max(axis=1)[:, None] * side * seen.rotation[:, 1]
        on_it = (hits @ planes[back, :3].T + planes[back, 3]).max(axis=1) < 1e-6
        touching = on_it & (depths.max(axis=1) < depths.max(axis=1)[on_it].min() + 1e-4)
        met = depths[touching].max(axis=0) > depths[touching].max() - 1e-4
        angle = np.degrees(np.arccos(min(facing[front][met].max(), 1)))
        yield depths[touching].max(), angle, 1000 * grid[touching]


def assert_well_held(plan, name, pads):
    """A part reaches 4 mm onto each pad, or a quarter of its thickness. The ball's facets are 4.5° apart."""
    planes, half = planes_of(PARTS[name][0]), 500 * np.array(pads(plan.joints["arm"][0])[3])
    thickness = 1000 * min(-planes[:, 3] - planes[KDTree(planes[:, :3]).query(-planes[:, :3])[1], 3])
    area, length = COVER.get(name, (0, 0))
    for gap, angle, points in contacts(plan, planes, pads):
        assert abs(gap) < 1e-3 and angle < (1 if len(planes) < 1000 else 4.5)
        assert len(points) * 0.25**2 > area and np.ptp(points, axis=0).max() >= length
        assert (half - np.abs(points)).min(axis=1).max() >= min(4, thickness / 4)


@pytest.mark.parametrize("name", PARTS)
def test_the_franka_hand_is_square_to_the_surface_with_enough_of_each_pad_on_it(name, tmp_path):
    part, height = PARTS[name]
    plan = moved(FRANKA, part if isinstance(part, dict) else mesh_entry(tmp_path, part), height)
    assert_well_held(plan, name, franka_pads)


@pytest.mark.parametrize(
    ("kind", "name", "width"),
    [("panda", "cube", 0.04), ("linkage", "cube", 0.04), ("linkage", "card on edge, 3 mm", 0.003)],
)
def test_a_urdfs_own_hand_grasps_and_is_told_what_a_built_in_one_is(kind, name, width, tmp_path):
    (tmp_path / "gantry.urdf").write_text(gantry())
    linkage = {"model": str(tmp_path / "gantry.urdf"), "hand": LINKAGE, "max_acceleration": 5}
    (robot, pads), (part, height) = (
        (OWN_PANDA, franka_pads) if kind == "panda" else (linkage, linkage_pads),
        PARTS[name],
    )
    moved(robot, part, height).save(tmp_path / "plan.json")
    (tmp_path / "gantry.urdf").unlink()
    plan = lgp_nlp.Plan.load(tmp_path / "plan.json")
    assert plan.feasible
    assert_well_held(plan, name, pads)
    trajectory = resample(plan)
    assert not trajectory.violations
    header, *rows = csv.reader(to_hand_csv(trajectory).splitlines())
    time, widths, forces = np.array(rows, float).T
    assert header == ["time", "gripper.arm.width", "gripper.arm.force"]
    assert np.interp(plan.times, time, widths) == pytest.approx([pads(q)[1] for q in plan.joints["arm"]], abs=1e-4)
    carried = (time >= plan.times[plan.task.ends[1]]) & (time < plan.times[plan.task.ends[2]] - 0.1)
    assert widths[carried] == pytest.approx(width, abs=1e-3) and {*forces[carried]} == {robot["hand"]["force"]}
    assert forces[0] == forces[-1] == 0 and min(widths[0], widths[-1]) > width + 0.004
