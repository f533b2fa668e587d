"""What the planner puts down stands, what it throws clears things in mid-step, and its fingers close."""

import numpy as np
import pytest
from pytest import approx

import lgp_nlp
from lgp_nlp.geometry import poses

FLOOR = {"box": [2, 2, 0.1], "position": [0, 0, -0.05]}


def solve(objects, skeleton, fingers="moving", **more):
    robots = {"hand": {"model": "floating_gripper", "position": [0, 0, 0.4], "fingers": fingers}}
    plan = lgp_nlp.solve({"robots": robots, "objects": {"floor": FLOOR} | objects, "skeleton": skeleton} | more)
    assert plan.feasible, plan.violations[0]
    return plan


def cube(x, y, side=0.06):
    return {"box": [side] * 3, "position": [x, y, side / 2]}


def pick(name):
    return f"(oppose finger1 finger2 {name}) (stable gripper {name})"


def test_a_tower_is_straight():
    cubes = {f"c{k}": cube(0.15 * k, 0.2 * bool(k)) for k in range(4)}
    plan = solve(cubes, [entry for k in (1, 2, 3) for entry in (pick(f"c{k}"), f"(stableOn c{k - 1} c{k})")])
    assert max(np.linalg.norm(plan.poses[f"c{k}"][-1, :2]) for k in (1, 2, 3)) < 0.003


def test_a_free_placement_is_well_inside_and_a_stated_one_is_where_it_is_stated():
    objects = {"cube": cube(0, 0), "shelf": {"box": [0.3, 0.3, 0.2], "position": [0.6, 0, 0.1]}}
    assert solve(objects, [pick("cube"), "(stableOn shelf cube)"]).poses["cube"][-1, 0] > 0.45 + 0.03 + 0.005
    objects["goal"] = {"sphere": 0.01, "position": [0.46, 0, 0.23], "ghost": True}
    plan = solve(objects, [pick("cube"), "(stableOn shelf cube) (positionEq cube goal)"])
    assert "overhang" not in plan.costs


def test_a_stool_is_put_on_its_legs():
    legs = {
        f"leg{k}": {"box": [0.02, 0.05, 0.06], "position": [x, 0, -0.04], "parent": "seat"}
        for k, x in enumerate((-0.06, 0.06))
    }
    objects = {"seat": {"box": [0.14, 0.05, 0.02], "position": [0, 0, 0.07]}, **legs}
    plan = solve(
        objects | {"mat": {"box": [0.3, 0.3, 0.02], "position": [0.5, 0, 0.01]}}, [pick("seat"), "(stableOn mat seat)"]
    )
    assert plan.poses["seat"][-1, 2] == approx(0.09, abs=1e-4)


def test_a_tall_glass_on_a_fast_tray_is_balanced():
    objects = {
        "tray": {"box": [0.3, 0.3, 0.02], "position": [0.2, 0, 0.3]},
        "glass": {"cylinder": {"radius": 0.02, "length": 0.2}, "position": [0.25, 0, 0.41]},
        "goal": {"box": [0.3, 0.3, 0.02], "position": [0.2, 0.5, 0.3], "ghost": True},
    }
    skeleton = [{"do": "(poseEq tray goal)", "duration": 0.8, "steps": 30}]
    plan = solve(objects, skeleton, "fixed", initially="(stable gripper tray) (stableOn tray glass)")
    glass = plan.poses["glass"]
    felt = np.diff(glass[:, :3], 2, axis=0) / (0.8 / 30) ** 2 + [0, 0, 9.81]
    local = poses.rotate(poses.conjugate(glass[1:-1, 3:]), felt)
    lean = np.linalg.norm(felt[:, :2], axis=1) / felt[:, 2]
    assert np.median(lean) > 0.02 / 0.1  # a level tray would have tipped it
    assert np.median(np.linalg.norm(local[:, :2], axis=1) / local[:, 2]) < 0.9 * np.median(lean)


def test_a_throw_in_two_steps_clears_a_ceiling_along_its_parabola():
    objects = {
        "ball": {"sphere": 0.03, "position": [0, 0, 0.34]},
        "ceiling": {"box": [3, 3, 2], "position": [0, 0, 1.65]},
        "goal": {"sphere": 0.01, "position": [1, 0, 0.45], "ghost": True},
    }
    skeleton = [{"do": "(dynamic ball)", "duration": 1}, {"do": "(positionEq ball goal)", "duration": 0.45, "steps": 1}]
    plan = solve(objects, skeleton, "fixed", initially="(stable gripper ball)")
    (start, end), share = plan.poses["ball"][-2:, 2], np.linspace(0, 1, 101)
    assert (start + share * (end - start) + 9.81 * 0.45**2 * share * (1 - share) / 2).max() == approx(0.62, abs=0.002)


def test_fingers_close_on_what_they_hold_and_open_for_a_wider_one():
    objects = {"small": cube(0, 0, 0.04), "large": cube(0.3, 0.2, 0.07)}
    opening = solve(objects, [pick("small"), "(stableOn floor small)", pick("large"), "()"]).joints["hand"][:, 0]
    assert opening[20:41] == approx(0.02, abs=5e-4) and opening[60:] == approx(0.035, abs=5e-4)
    assert np.ptp(opening[20:41]) < 1e-5


def test_a_hand_that_starts_round_an_object_closes_on_it():
    ball = {"ball": {"sphere": 0.025, "position": [0, 0, 0.35]}}
    assert solve(ball, ["()"], initially="(stable gripper ball)").joints["hand"][5:, 0] == approx(0.025, abs=1e-4)


@pytest.mark.parametrize(("steps", "rule"), [(slice(20, None), "fingers closed"), (slice(30, None), "fingers stay")])
def test_the_check_sees_fingers_that_are_open(steps, rule):
    plan = solve({"cube": cube(0, 0)}, [pick("cube"), "()"])
    plan.joints["hand"][steps] += 0.002
    assert {violation.rule for violation in lgp_nlp.check(plan.task, plan)} == {rule}
