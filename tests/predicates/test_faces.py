"""Placements on another face, on one that the planner chooses, and on the flat top of a cylinder or a hull."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import lgp_nlp
from lgp_nlp.predicates.modes.faces import orientations
from lgp_nlp.scene import Scene

GRASP = "(oppose finger1 finger2 brick) (stable gripper brick)"
WEDGE = [(1.4, -0.1, 0.1), (1.6, -0.1, 0.1), (1.4, 0.1, 0.1), (1.3, -0.2, 0), (1.7, -0.2, 0), (1.3, 0.2, 0)]


def task_of(*skeleton, **objects):
    table = {"box": [1, 1.2, 0.04], "position": [0.35, 0, -0.02]}
    brick = {"box": [0.04, 0.05, 0.2], "position": [0.5, 0.3], "on": "table"}
    return {
        "robots": {"hand": {"model": "floating_gripper", "position": [0.3, 0.3, 0.4]}},
        "objects": {"table": table, "brick": brick} | objects,
        "skeleton": [GRASP, *skeleton],
    }


def placed(task):
    """The plan, the brick's last position, and its own direction that is then up."""
    plan = lgp_nlp.solve(task)
    assert plan.feasible
    pose = plan.poses["brick"][-1]
    return plan, pose[:3], Rotation.from_quat(pose[[4, 5, 6, 3]]).inv().apply([0, 0, 1])


@pytest.mark.parametrize(("side", "up", "height"), [("x", (1, 0, 0), 0.02), ("-y", (0, -1, 0), 0.025)])
def test_a_stated_face(side, up, height):
    plan, position, found = placed(task_of(f"(stableOn table brick up={side})"))
    assert (position[2], *found) == pytest.approx((height, *up), abs=1e-3)
    (violation,) = lgp_nlp.check(task_of("(stableOn table brick)"), plan)
    assert (violation.rule, violation.error) == ("upright", pytest.approx(np.pi / 2, abs=1e-2))


def test_a_goal_tells_the_face():
    mark = {"box": [0.04, 0.05, 0.2], "position": [0.5, -0.2], "rpy_deg": [90, 0, 30], "on": "table", "ghost": True}
    _, position, up = placed(task_of("(stableOn table brick up=any) (poseEq brick mark)", mark=mark))
    assert (*position, *up) == pytest.approx((0.5, -0.2, 0.025, 0, 1, 0), abs=1e-3)


def test_the_planner_lays_down_what_is_too_tall_and_a_warm_start_keeps_that():
    shelf, roof = ({"box": [0.3, 0.3, 0.02], "position": [0.6, -0.2, z]} for z in (0.2, 0.38))
    task = task_of("(stableOn shelf brick up=any)", shelf=shelf, roof=roof)
    plan, _, up = placed(task)
    assert up[2] == pytest.approx(0, abs=1e-3)
    again = lgp_nlp.solve(task, warm_start=lgp_nlp.Plan.from_dict(plan.to_dict()))
    assert again.poses["brick"][-1] == pytest.approx(plan.poses["brick"][-1], abs=0.02)


@pytest.mark.parametrize(
    ("shape", "count"),
    [
        ({"box": [0.04, 0.05, 0.2]}, 6),
        ({"box": [0.004, 0.1, 0.2]}, 2),  # on an edge, it tips at atan(4 / 100) = 2.3°
        ({"cylinder": {"length": 0.1, "radius": 0.03}}, 2),
        ({"sphere": 0.03}, 1),
    ],
)
def test_only_firm_faces_are_chosen(shape, count):
    scene = Scene(lgp_nlp.load_task(task_of("(stableOn table brick up=any)", brick=shape | {"on": "table"})))
    assert len(orientations(scene, scene.task.literals[-1])) == count


def test_a_round_top_bears_up_to_its_rim_and_not_in_the_corners_of_its_square():
    post = {"cylinder": {"length": 0.1, "radius": 0.1}, "position": [0.5, -0.2], "on": "table"}

    def towards(x, y):
        mark = {"sphere": 0.01, "position": [0.5 + x, y - 0.2, 0.2], "ghost": True}
        return task_of("(stableOn post brick) (positionEq brick mark)", post=post, mark=mark)

    plan, position, _ = placed(towards(0.09, 0))
    assert position == pytest.approx([0.59, -0.2, 0.2], abs=1e-3)
    data = plan.to_dict()
    data["objects"]["brick"]["position"][-1][1] += 0.09
    above = next(each for each in lgp_nlp.Plan.from_dict(data).violations if each.rule == "above")
    assert above.error == pytest.approx(0.09 * 2**0.5 - 0.1, abs=1e-3)


def test_a_hulls_top_far_from_its_origin(tmp_path):
    faces = ("1 2 3", "4 6 5", "1 4 5", "1 5 2", "2 5 6", "2 6 3", "3 6 4", "3 4 1")
    lines = [*(f"v {x} {y} {z}" for x, y, z in WEDGE), *(f"f {face}" for face in faces)]
    (tmp_path / "wedge.obj").write_text("\n".join(lines))
    wedge = {"mesh": tmp_path / "wedge.obj", "position": [-1, -0.2], "on": "table"}
    _, (x, y, z), _ = placed(task_of("(above wedge brick)", "(stableOn wedge brick)", wedge=wedge))
    assert z == pytest.approx(0.2, abs=1e-3)
    assert min(x - 0.4, y + 0.3, 0.3 - x - y) > 0.01
