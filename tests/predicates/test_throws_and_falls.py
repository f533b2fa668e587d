"""Objects that are thrown, toppled or rolled: their starts against closed forms, and their plans when they are run."""

import re
from pathlib import Path

import numpy as np
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import lgp_nlp
from lgp_nlp.execute.resample import resample
from lgp_nlp.geometry import poses
from lgp_nlp.predicates.modes import tipping
from lgp_nlp.scene import Scene
from lgp_nlp.solver.screening import doubts

G, PANDA = 9.81, {"panda": {"model": "panda", "fingers": "moving"}}
REAL = {"physics": "real", "robots": {"panda": {"model": "panda", "hand": "franka"}}}
TABLE = {"box": [1, 1.2, 0.04], "position": [0.35, 0, -0.02]}


def topple(width=0.06, height=0.22):
    box, flat = {"box": [width, 0.16, height]}, [0.5 + (width + height) / 2, 0, width / 2]
    objects = {
        "table": TABLE,
        "box": box | {"position": [0.5, 0, height / 2], "mass": 0.4},
        "flat": box | {"position": flat, "rpy_deg": [0, 90, 0], "ghost": True},
    }
    skeleton = [
        "(dynamic box) (contact_stick table box) (contact finger1 box friction=0.5 until=2)",
        {"do": "()", "duration": 1},
        {"do": "(poseEq box flat)", "duration": 0.3, "free_time": True},
    ]
    return {"robots": PANDA, "objects": objects, "skeleton": skeleton}


def toss():
    walls = {
        f"wall{k}": {"box": [0.01, 0.26, 0.12], "rpy_deg": [0, 0, 90 * k], "parent": "bin"}
        | {"position": [0.125 * x, 0.125 * y, 0.065]}
        for k, (x, y) in enumerate([(1, 0), (0, 1), (-1, 0), (0, -1)])
    }
    objects = {
        "table": TABLE,
        "ball": {"sphere": 0.03, "position": [0.45, -0.1, 0.03], "mass": 0.05},
        "bin": {"box": [0.26, 0.26, 0.01], "position": [1.2, 0.2, -0.2]},
    }
    skeleton = [
        "(oppose finger1 finger2 ball) (stable gripper ball)",
        {"do": "(dynamic ball)", "duration": 2, "steps": 40},
        {"do": "(touch bin ball) (above bin ball)", "duration": 0.5},
    ]
    return {"robots": PANDA, "objects": objects | walls, "skeleton": skeleton}


def fall_of(task, friction):
    scene = Scene(lgp_nlp.load_task(task))
    return tipping.fall(scene, "box", scene.at_start["box"], scene.at_start["flat"], friction)


def friction_needed(first, last):
    """By a block whose diagonal falls from rest between two angles to the vertical. It has I = 4 m R² / 3."""
    angle = np.linspace(first, last, 200)
    sin, cos = np.sin(angle), np.cos(angle)
    up = 1 - 0.75 * sin**2 - 1.5 * cos * (np.cos(first) - cos)
    return np.inf if up.min() <= 0 else np.max(np.abs(0.75 * sin * (3 * cos - 2 * np.cos(first))) / up)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.floats(0.03, 0.1), st.floats(0.15, 0.3), st.floats(0.3, 2))
def test_a_fall_begins_as_early_as_a_pendulum_allows_and_lasts_as_long(width, height, friction):
    lean, fall = np.arctan2(width, height), fall_of(topple(width, height), friction)
    last = np.pi / 2 - lean
    first = last if fall is None else fall.share * np.pi / 2 - lean
    if fall is None or fall.lowered:
        assert friction_needed(first - np.radians(1), last) > 0.98 * friction
    if fall:
        assert friction_needed(first, last) < 1.02 * friction
        root = (np.arange(2000) + 0.5) / 2000 * np.sqrt(last - first)
        speed = np.sqrt(3 * G / np.hypot(width, height) * (np.cos(first) - np.cos(first + root**2)))
        assert fall.time == approx(np.sum(2 * root / speed) * 2 * root[0], rel=0.02)


def test_a_tall_box_cannot_fall_without_slipping_below_a_friction_of_063():
    assert friction_needed(*[np.arctan2(0.22, 0.06)] * 2) == approx(0.63, abs=0.005)
    assert fall_of(topple(), 0.62) is None and fall_of(topple(), 0.7).lowered
    assert not fall_of(topple(), None).lowered


def test_real_physics_warns_of_that_unless_the_edge_may_slip():
    (warning,) = doubts(Scene(lgp_nlp.load_task(topple() | REAL)))
    assert "'box' slips if it is left to fall; allow that with (contact table box)" in str(warning)
    slipping = yaml.safe_load(yaml.safe_dump(topple() | REAL).replace("contact_stick", "contact"))
    assert doubts(Scene(lgp_nlp.load_task(slipping))) == doubts(Scene(lgp_nlp.load_task(topple()))) == []


def test_a_box_is_toppled_on_a_sticking_edge():
    plan = lgp_nlp.solve(topple())
    assert plan.feasible
    edge = poses.to_world(plan.poses["box"], np.array([0.03, 0, -0.11]))
    assert np.abs(edge[:, 2]).max() < 0.01 and edge[-1] == approx(edge[0], abs=2e-3)


def test_the_manuals_box_topples_when_it_is_run():
    page = (Path(__file__).parents[2] / "docs" / "real-physics.md").read_text(encoding="utf-8")
    plan = lgp_nlp.solve(yaml.safe_load(re.search(r"## Throws and falls.*?```yaml\n(.*?)```", page, re.DOTALL)[1]))
    assert plan.feasible and plan.poses["cereal"][-1, :3] == approx([0.643, 0, 0.03], abs=3e-3)
    assert lgp_nlp.simulate(plan, trials=2).worked


def test_a_shoved_ball_rolls_on_at_a_steady_speed():
    ball = {"sphere": 0.03, "position": [0.4, 0, 0.03]}
    objects = {"table": TABLE | {"box": [2, 1.2, 0.04]}, "ball": ball | {"mass": 0.1}}
    objects["goal"] = ball | {"position": [1.2, -0.3, 0.03], "ghost": True}
    skeleton = [
        "(dynamic ball) (contact_stick table ball) (contact finger1 ball until=2)",
        {"do": "()", "duration": 0.6},
        {"do": "(positionEq ball goal)", "duration": 1.5},
    ]
    plan = lgp_nlp.solve({"robots": PANDA, "objects": objects, "skeleton": skeleton})
    way = plan.poses["ball"][plan.task.ends[2] :]
    moved = np.diff(way[:, :3], axis=0)
    assert plan.feasible and np.ptp(moved, axis=0).max() < 1e-4
    assert 0.03 * np.cross(poses.turn(way[:-1], way[1:]), poses.UP) == approx(moved, abs=2e-4)


@pytest.fixture(scope="module")
def tossed():
    return lgp_nlp.solve(toss() | REAL)


def test_a_toss_lands_in_the_middle_of_its_bin_under_either_physics(tossed):
    for plan in (tossed, lgp_nlp.solve(toss())):
        assert plan.feasible and plan.poses["ball"][-1, :3] == approx([1.2, 0.2, -0.165], abs=0.02)


def test_the_fingers_open_at_their_full_speed_as_the_squeeze_ends(tossed):
    trajectory = resample(tossed)
    (width, force), times = trajectory.hands["panda"].T, trajectory.samples["panda"].times
    first = np.flatnonzero(force)[-1] + 1
    assert 0 <= times[first] - trajectory.events[-1].time < 0.01
    assert np.diff(width[first : first + 5]) == approx(2 * 0.05 * 0.01)
    assert np.abs(np.diff(width[first:])).max() < 1.02 * 2 * 0.05 * 0.01 and width.max() <= 0.08 + 1e-9


def test_throws_work_when_they_are_run(tossed):
    assert lgp_nlp.simulate(tossed, trials=2).worked
    assert lgp_nlp.simulate(lgp_nlp.solve("real_throw"), trials=1).worked
