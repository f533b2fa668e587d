"""Conditions on poses and joints, at an instant and all through a phase: solved, checked, exported and replanned."""

from functools import cache

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import lgp_nlp
from lgp_nlp.batch.numbers import numbers_of
from lgp_nlp.checker import Replay
from lgp_nlp.execute.recheck import recheck
from lgp_nlp.execute.resample import resample
from lgp_nlp.model.vocabulary import SIGNATURES
from lgp_nlp.predicates.bounds import room_to_tilt
from lgp_nlp.program.kernel import traced
from lgp_nlp.report.variants import prefix
from lgp_nlp.sampling import Layout, States
from lgp_nlp.scene import Motion, Scene
from lgp_nlp.scene.excerpts import excerpt, rests
from lgp_nlp.start.connect import Space
from lgp_nlp.view.page import page_content

GRASP = "(oppose finger1 finger2 mug) (stable gripper mug)"
OBJECTS = {
    "table": {"box": [1, 1.2, 0.04], "position": [0.35, 0, -0.02]},
    "mug": {"box": [0.05, 0.05, 0.1], "position": [0.5, 0.25], "on": "table"},
    "zone": {"box": [0.06, 0.06, 0.3], "position": [0.3, -0.4, 0.1], "ghost": True},
    "mark": {"sphere": 0.01, "position": [0.4, -0.35, 0.4], "ghost": True},
}
SKELETONS = {
    "carry": [
        GRASP,
        {"do": "(stableOn table mug) (inside zone mug)", "during": "(upright mug deg=2)"},
        "(home arm)",
    ],
    "line": [
        GRASP,
        {"do": "(positionEq mug mark)", "during": "(straight mug)"},
        "(aligned mug table along=-y) (posture arm panda_joint1=0.8)",
    ],
}


def task_of(skeleton, **more):
    return {"robots": {"arm": {"model": "panda"}}, "objects": OBJECTS, "skeleton": skeleton} | more


@cache
def solved(name):
    plan = lgp_nlp.solve(task_of(SKELETONS[name]))
    assert plan.feasible
    return plan


def axis_of(poses, axis=(0, 0, 1)):
    return Rotation.from_quat(poses[..., [4, 5, 6, 3]]).apply(axis)


def tilts(poses):
    return np.degrees(np.arccos(np.clip(axis_of(poses)[..., 2], -1, 1)))


def test_a_mug_is_carried_upright_into_a_zone_and_the_arm_goes_home():
    plan = solved("carry")
    assert tilts(plan.poses["mug"]).max() <= 2
    assert np.abs(plan.poses["mug"][40, :2] - (0.3, -0.4)).max() <= 0.025  # well within its half width of 0.03
    assert plan.joints["arm"][-1] == pytest.approx(plan.joints["arm"][0], abs=1e-3)


def test_without_the_condition_it_tilts():
    plan = lgp_nlp.solve(task_of([GRASP, "(positionEq mug mark)"]))
    assert tilts(plan.poses["mug"]).max() > 5
    strict = task_of([GRASP, {"do": "(positionEq mug mark)", "during": "(upright mug deg=2)"}])
    worst = lgp_nlp.check(strict, plan)[0]
    assert (worst.rule, np.degrees(worst.error)) == ("upright", pytest.approx(tilts(plan.poses["mug"]).max() - 2))


def test_a_line_an_axis_and_a_joint():
    plan = solved("line")
    gone = plan.poses["mug"][20:41, :3] - plan.poses["mug"][20, :3]
    assert np.linalg.norm(np.cross(gone, gone[-1]), axis=1).max() / np.linalg.norm(gone[-1]) <= 0.002
    assert axis_of(plan.poses["mug"][-1]) == pytest.approx([0, -1, 0], abs=1e-3)
    assert plan.joints["arm"][-1, 0] == pytest.approx(0.8, abs=1e-3)


@pytest.mark.parametrize(
    ("name", "key", "step", "column", "rule", "error"),
    [
        ("carry", "positions", 60, 2, "home", 0.1),
        ("line", "positions", 60, 0, "posture", 0.1),
        ("line", "position", 30, 0, "straight", None),
        ("carry", "position", 40, 0, "inside", None),
    ],
)
def test_the_check_catches_a_spoiled_step(name, key, step, column, rule, error):
    data = solved(name).to_dict()
    (data["robots"]["arm"] if key == "positions" else data["objects"]["mug"])[key][step][column] += 0.1
    (found,) = [each for each in lgp_nlp.Plan.from_dict(data).violations if each.rule == rule]
    assert found.step == step
    assert error is None or found.error == pytest.approx(error, abs=1e-3)


@pytest.mark.parametrize("name", SKELETONS)
def test_the_export_keeps_them(name):
    assert resample(solved(name)).violations == []


def test_the_second_check_sees_a_tilt_between_two_steps():
    plan = solved("carry")
    curve = resample(plan).samples["arm"]
    between = (curve.times > 3.02) & (curve.times < 3.08)
    swung = curve._replace(position=curve.position + 0.2 * np.outer(between, np.eye(7)[5]))
    (found,) = [
        v for v in recheck(Replay(Scene(plan.task), plan.motion), {"arm": swung}, {"arm": []}) if v.unit == "rad"
    ]
    assert found.rule == "upright"
    assert 30 < found.step < 31


def test_replanning_keeps_the_vertical_and_the_home_of_the_first_start():
    plan = solved("carry")
    again = lgp_nlp.replan(plan, 3.0)
    assert again.feasible
    assert [each.text for each in again.task.throughout(1)] == ["(upright mug deg=2)"]
    assert tilts(again.poses["mug"]).max() <= 2
    assert lgp_nlp.Plan.from_dict(again.to_dict()).feasible
    assert again.joints["arm"][-1] == pytest.approx(plan.joints["arm"][0], abs=1e-3)


def test_a_piece_has_the_conditions_of_the_phase_in_which_it_is_cut():
    skeleton = [GRASP, "(stableOn table mug)", {"do": "(home arm)", "during": "(aligned gripper table deg=170)"}]
    for physics, during in (("paper", False), ("real", True)):
        scene = Scene(lgp_nlp.load_task(task_of(skeleton, physics=physics)))
        (cut,) = rests(scene)
        piece = excerpt(scene, Motion.start_of(scene), cut).task
        (carried,) = [each for each in piece.literals if each.signature.bounds]
        assert (piece.span(carried), carried.during) == ((40, cut), during)


def test_a_robots_home_may_be_stated():
    home = [0.5, -0.3, 0, -2, 0, 1.8, 0]
    plan = lgp_nlp.solve({"robots": {"arm": {"model": "panda", "home": home}}, "skeleton": ["(home arm)"]})
    assert plan.feasible
    assert plan.joints["arm"][-1] == pytest.approx(home, abs=1e-3)


def test_a_users_condition_lasts_and_may_take_a_name_that_was_free(monkeypatch):
    monkeypatch.setitem(SIGNATURES, "upright", SIGNATURES["upright"])

    @lgp_nlp.condition("upright", inequality=True)
    def low(body, *, below=1.0):
        return below - body.position[2]

    wall = {"box": [0.1, 0.02, 0.6], "position": [0, 0, 0.05]}
    goal = {"sphere": 0.01, "position": [0, 0.3, 0.3], "ghost": True}
    plan = lgp_nlp.solve(
        {
            "robots": {"hand": {"model": "floating_gripper", "position": [0, -0.3, 0.3]}},
            "objects": {"wall": wall, "goal": goal},
            "skeleton": [{"do": "(positionEq gripper goal)", "during": "(upright gripper below=0.31)"}],
        }
    )
    assert plan.feasible
    assert plan.poses["hand"][:, 2].max() <= 0.311
    data = plan.to_dict()
    data["objects"]["hand"]["position"][3][2] = 0.4
    assert [(v.step, v.error) for v in lgp_nlp.Plan.from_dict(data).violations] == [(3, pytest.approx(0.09))]


def test_the_search_for_a_way_draws_states_that_nearly_meet_the_condition():
    plan = solved("carry")
    layout, states = Layout(Scene(plan.task)), States(plan.motion.joints, plan.motion.poses)
    space = Space(layout, 2, states.take([20]), states.take([40]))
    drawn = space.states(space.sample(np.random.default_rng(0), 40))
    assert np.median(tilts(drawn.poses["mug"])) < 3
    assert not space.free(space.coordinates(states.take([30])) + np.eye(7)[5] / 2).any()


def test_the_pyramid_is_within_its_cone_and_near_to_it():
    rng, rows = np.random.default_rng(0), traced(room_to_tilt, (7, 7, 3, 7, 1)).function
    for a, b in zip(Rotation.random(50, rng), Rotation.random(50, rng), strict=True):
        placed = [np.r_[0, 0, 0, turn.as_quat()[[3, 0, 1, 2]]] for turn in (a, b)]
        angle = np.arccos(a.apply([1, 0, 0]) @ b.apply([0, 0, 1]))
        for share, holds in ((0.999, False), (1.02, True)):
            room = rows(np.r_[*placed, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, share * angle]).full()
            assert (room.min() >= 0) == holds


def test_sweeps_the_viewer_and_the_reports_variants_know_during():
    plan = solved("carry")
    document = plan.to_dict()["task"]["document"]
    numbers_of(plan.task)["skeleton.2.upright.deg"].put(document, 7.0)
    assert document["skeleton"][1]["during"] == "(upright mug deg=7)"
    assert "'text': '(upright mug deg=2)', 'phase': 2, 'last': 2, 'during': True" in str(
        page_content(plan, meshes=False)
    )
    assert prefix(plan.task, 2).span(plan.task.throughout(2)[0]) == (20, 40)
