"""Tasks with cylinders and hulls are solved, move as physics says, and are caught when they penetrate."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sample_shapes import box_points, mesh_entry, pebble_points, prism_points
from scipy.spatial.transform import Rotation

import lgp_nlp

G = 9.81
TABLE = {"box": [2, 2, 0.1], "position": [0, 0, -0.05]}
HAND = {"hand": {"model": "floating_gripper", "position": [-0.25, 0, 0.3]}}
CAN = {"cylinder": {"radius": 0.03, "length": 0.12}}
GRASP = "(oppose finger1 finger2 thing) (stable gripper thing)"


def solved(objects, skeleton, **more):
    plan = lgp_nlp.solve({"objects": objects, "skeleton": skeleton, **more}, time_limit=60)
    assert plan.feasible, [str(violation) for violation in plan.violations[:3]]
    return plan


def passive(objects, contact, duration=0.4, steps=20):
    phases = [{"do": "()", "duration": duration, "steps": steps}]
    return solved(objects, phases, initially=f"(dynamic thing) {contact}")


def moved(shape, start, goal, **goal_keys):
    ghost = {"position": goal, "ghost": True, **goal_keys}
    return {"table": TABLE, "thing": shape | {"position": start}, "goal": shape | ghost}


@pytest.mark.parametrize("predicate", ["contact_stick", "contact_complementary"])
def test_a_cylinder_rolls_at_two_thirds(predicate):
    axes = Rotation.from_euler("y", 20, degrees=True).as_matrix()
    ramp = {"box": [4, 4, 0.2], "position": axes @ (0, 0, -0.1), "rpy_deg": [0, 20, 0]}
    roller = {"cylinder": {"radius": 0.05, "length": 0.2}, "position": axes @ (0, 0, 0.05), "rpy_deg": [90, 0, 0]}
    plan = passive({"ramp": ramp, "thing": roller}, f"({predicate} ramp thing friction=0.5)")
    down = plan.poses["thing"][:, :3] @ axes[:, 0]
    assert_allclose(down, 2 / 3 * G * np.sin(np.radians(20)) * plan.times**2 / 2, atol=2e-4)


def test_a_box_given_as_a_mesh_tumbles_as_the_box_does(tmp_path):
    size, shift, start = [0.1, 0.2, 0.15], np.array([0.3, -0.2, 0.1]), np.array([0, 0, 0.2])
    turn, contact = Rotation.from_euler("xyz", [20, 25, 0], degrees=True), "(contact_complementary table thing)"
    box = {"box": size, "position": start, "rpy_deg": [20, 25, 0]}
    mesh = mesh_entry(tmp_path, box_points(size, shift), position=start - turn.apply(shift), rpy_deg=[20, 25, 0])
    as_box, as_mesh = (passive({"table": TABLE, "thing": thing}, contact, 0.3).poses["thing"] for thing in (box, mesh))
    centres = as_mesh[:, :3] + Rotation.from_quat(as_mesh[:, [4, 5, 6, 3]]).apply(shift)
    assert_allclose(centres, as_box[:, :3], atol=2e-4)
    assert_allclose(as_mesh[:, 3:], as_box[:, 3:], atol=2e-3)


def test_a_ball_slides_down_a_wedge_given_as_a_mesh(tmp_path):
    wedge = np.array([(x, y, z) for x, z in ((-1, 0.5), (1, -0.5), (-1, -0.5)) for y in (-0.5, 0.5)])
    normal, down = np.array([1, 0, 2]) / 5**0.5, np.array([2, 0, -1]) / 5**0.5
    objects = {"wedge": mesh_entry(tmp_path, wedge), "thing": {"sphere": 0.05, "position": 0.05 * normal}}
    plan = passive(objects, "(contact wedge thing)")
    assert_allclose(plan.poses["thing"][:, :3] @ down, G / 5**0.5 * plan.times**2 / 2, atol=2e-4)


def test_a_pebble_is_dropped_on_a_drum(tmp_path):
    drum = {"cylinder": {"radius": 0.4, "length": 0.1}, "position": [0, 0, -0.05]}
    objects = {"drum": drum, "thing": mesh_entry(tmp_path, pebble_points(40), position=[0, 0, 0.12])}
    plan = passive(objects, "(contact_complementary drum thing friction=0.5)", 0.3)
    assert 0.03 < plan.poses["thing"][-1, 2] < 0.07


@pytest.mark.parametrize(("radius", "length", "roll", "height"), [(0.03, 0.12, 0, 0.06), (0.07, 0.05, 90, 0.07)])
def test_a_cylinder_is_grasped_where_it_fits_and_put_on_a_shelf(radius, length, roll, height):
    thing = {"cylinder": {"radius": radius, "length": length}, "position": [0, 0, height], "rpy_deg": [roll, 0, 0]}
    objects = {"table": TABLE, "thing": thing, "shelf": {"box": [0.3, 0.3, 0.1], "position": [0.4, 0, 0.05]}}
    plan = solved(objects, [GRASP, "(stableOn shelf thing)"], robots=HAND)
    assert plan.poses["thing"][-1, 2] == pytest.approx(0.1 + height, abs=1e-3)


def test_a_hull_with_its_origin_far_outside_is_put_on_a_shelf(tmp_path):
    shift = np.array([0.5, 0.2, 0.3])
    thing = mesh_entry(tmp_path, prism_points(6, 0.035, 0.1) + shift, position=-shift)
    objects = {"table": TABLE, "thing": thing, "shelf": {"box": [0.2, 0.2, 0.1], "position": [0.4, 0, 0.05]}}
    plan = solved(objects, [GRASP, "(stableOn shelf thing)"], robots=HAND)
    assert plan.poses["thing"][-1, 2] == pytest.approx(0.1 - 0.3, abs=1e-3)


@pytest.mark.parametrize("kind", ["cylinder", "hull"])
def test_pushed_to_a_goal_by_a_finger(kind, tmp_path):
    puck = {"cylinder": {"radius": 0.08, "length": 0.1}}
    shape, z = (puck, 0.05) if kind == "cylinder" else (mesh_entry(tmp_path, prism_points(5, 0.1, 0.1)), 0)
    skeleton = ["(quasiStaticOn table thing) (contact finger1 thing)", "(positionEq thing goal)"]
    solved(moved(shape, [0, 0, z], [0.25, 0.1, z]), skeleton, robots=HAND)


@pytest.mark.parametrize("kind", ["cylinder", "hull"])
def test_lifted_by_friction(kind, tmp_path):
    shape, z = (CAN, 0.06) if kind == "cylinder" else (mesh_entry(tmp_path, prism_points(6, 0.035, 0.1)), 0)
    pinch = "(oppose finger1 finger2 thing) (dynamic thing) (contact_stick finger1 thing) (contact_stick finger2 thing)"
    robots = {"hand": HAND["hand"] | {"fingers": "moving"}}
    solved(moved(shape, [0, 0, z], [0.1, 0, z + 0.2]), [pinch, "(positionEq thing goal)"], robots=robots)


@pytest.mark.parametrize("kind", ["cylinder", "hull"])
def test_an_obstacle_is_passed_and_the_check_sees_it_when_it_is_not(kind, tmp_path):
    post = {"cylinder": {"radius": 0.08, "length": 0.6}}
    obstacle = (post if kind == "cylinder" else mesh_entry(tmp_path, pebble_points(200, (0.08, 0.1, 0.3)))) | {
        "position": [0.3, 0.01, 0.1]
    }
    objects, skeleton = moved(CAN, [0, 0, 0.06], [0.6, 0, 0.06]), [GRASP, "(poseEq thing goal)"]
    solved(objects | {"obstacle": obstacle}, skeleton, robots=HAND)
    straight = solved(objects | {"obstacle": obstacle | {"position": [0.3, 0.8, 0.1]}}, skeleton, robots=HAND)
    task = {"objects": objects | {"obstacle": obstacle}, "skeleton": skeleton, "robots": HAND}
    found = lgp_nlp.check(task, straight)
    assert any(v.rule == "penetration" and set(v.bodies) == {"thing", "obstacle"} and v.error > 0.03 for v in found)


def test_a_margin_is_enforced_by_the_check():
    wall = {"cylinder": {"radius": 0.1, "length": 0.1}, "position": [0.16, 0, 0.5]}
    task = {"objects": {"wall": wall, "thing": CAN | {"position": [0, 0, 1]}}, "initially": "(dynamic thing)"}
    task["skeleton"] = [{"do": "()", "duration": 0.5, "steps": 20}]
    plan = lgp_nlp.solve(task)
    assert lgp_nlp.check(task | {"collisions": {"margin": 0.029}}, plan) == []
    worst = lgp_nlp.check(task | {"collisions": {"margin": 0.05}}, plan)[0]
    assert worst.error == pytest.approx(0.02, abs=1e-5)
    assert "safety margin" in str(worst)
