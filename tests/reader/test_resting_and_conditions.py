"""Objects that start `on` others, and the conditions and placements that are refused."""

import numpy as np
import pytest
import yaml
from scipy.spatial.transform import Rotation

import lgp_nlp

SCENE = """\
robots:
  arm: {model: panda}
objects:
  table: {box: [1, 1, 0.04], position: [0.7, 0, -0.02]}
  mug: {box: [0.05, 0.05, 0.1], position: [0.5, 0.25], on: table}
  zone: {box: [0.1, 0.1, 0.3], position: [0.3, -0.4, 0.1], ghost: true}
  mark: {sphere: 0.01, position: [0.4, 0, 0.4], rpy_deg: [30, 0, 0], ghost: true}
skeleton:
  - (stable gripper mug)
"""


def heights(**objects):
    task = lgp_nlp.load_task({"objects": objects, "skeleton": ["()"]})
    return {name: entry.pose[:3] for name, entry in task.objects.items()}


def test_a_pile_in_any_order_on_a_part():
    found = heights(
        ball={"sphere": 0.03, "on": "can"},
        can={"cylinder": {"length": 0.1, "radius": 0.04}, "position": [1.1, 0], "on": "board"},
        rack={"box": [0.1, 0.1, 2], "position": [1, 0.3, 1]},
        board={"box": [0.5, 0.5, 0.02], "position": [0, -0.3, -0.5], "parent": "rack"},
    )
    assert (*found["can"], *found["ball"]) == pytest.approx((1.1, 0, 0.56, 1.1, 0, 0.64), abs=1e-6)


def test_turned_boxes_touch_with_their_lowest_corner_and_a_ball_on_a_slope_with_its_side():
    rng = np.random.default_rng(0)
    for turn in Rotation.random(20, rng):
        size, slope = rng.uniform(0.02, 0.3, 3), rng.uniform(0, 1)
        found = heights(
            floor={"box": [2, 2, 0.2]},
            box={"box": size, "quat_xyzw": turn.as_quat(), "position": rng.uniform(-0.5, 0.5, 2), "on": "floor"},
            ramp={"box": [1, 1, 0.2], "position": [5, 0, 0], "rpy": [slope, 0, 0]},
            ball={"sphere": 0.05, "on": "ramp"},
        )
        assert found["box"][2] == pytest.approx(0.1 + np.abs(turn.as_matrix()[2]) @ size / 2, abs=1e-6)
        assert found["ball"][2] == pytest.approx(0.15 / np.cos(slope), abs=1e-6)


def test_the_key_survives_pyyaml_which_makes_it_true():
    data = yaml.safe_load(SCENE)
    assert True in data["objects"]["mug"]
    assert lgp_nlp.load_task(data).objects["mug"].pose[2] == pytest.approx(0.05)


def refusal(tmp_path, text):
    (tmp_path / "task.yaml").write_text(text)
    with pytest.raises(lgp_nlp.InputError) as caught:
        lgp_nlp.solve(tmp_path / "task.yaml")
    return caught.value.line, caught.value.cause


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ("position: [0.5, 0.25, 0], on: table", "'position' takes x and y alone: [0.5, 0.25]"),
        ("position: [0.5, 0.25]", "x and y alone go with 'on'"),
        ("on: tabel", "unknown object 'tabel'; did you mean 'table'?"),
        ("on: mug", "'mug' is on itself"),
        ("position: [2, 0], on: table", "no part of 'mug' is over 'table'"),
        ("parent: table, on: table", "say it of the object that has no parent"),
    ],
)
def test_a_faulty_on(tmp_path, entry, cause):
    line, found = refusal(tmp_path, SCENE.replace("position: [0.5, 0.25], on: table", entry))
    assert line == 5
    assert cause in found


@pytest.mark.parametrize(
    ("phase", "cause"),
    [
        ("(poseEq mug mark) (upright mug)", "contradicts (poseEq mug mark) on line 10, which leaves it 0.436 rad more"),
        ("{do: (poseEq mug mark), during: (aligned mug table deg=10)}", "contradicts (poseEq mug mark)"),
        ("(poseEq gripper mark) (aligned gripper table)", "contradicts (poseEq gripper mark)"),
        ("(positionEq mug mark) (inside zone mug)", "leaves it 0.35 m from having its centre in the zone"),
        ("{do: (), during: (inside zone mug)}", "nothing that it names moves before its phase begins"),
        ("(stableOn table mug up=x) (upright mug)", "which tilts it by 90°"),
        ("(posture arm panda_joint4=1)", "panda_joint4 = 1 is outside its range, -3.0718 to -0.0698"),
        ("(posture arm panda_joint1=45)", "angles are in radians"),
        ("(home arm) (posture arm panda_joint1=1)", "contradicts (home arm) on line 10, which has panda_joint1 at 0"),
        ("(posture arm panda_joint9=1)", "unknown joint 'panda_joint9'"),
        ("(posture arm)", "give the position of at least one joint"),
        ("(home gripper)", "unknown robot 'gripper'"),
        ("(upright gripper)", "this takes an object"),
        ("(upright mug deg=-1)", "'deg' must be at least 0"),
        ("(inside mark mug)", "the region comes first and must be a box"),
        ("(aligned mug table axis=w)", "'axis' must be one of x, y, z, -x, -y, -z, not 'w'"),
        ("(straight mug)", "put it under 'during'"),
        ("{do: (), during: (dynamic mug)}", "'during' takes only conditions"),
        ("{do: (), during: (oppose finger1 finger2 mug)}", "cannot stand under 'during'"),
    ],
)
def test_a_condition_that_cannot_hold(tmp_path, phase, cause):
    line, found = refusal(tmp_path, f"{SCENE}  - {phase}\n")
    assert line == 10
    assert cause in found


def test_an_object_does_not_turn_over_between_two_supports(tmp_path):
    line, cause = refusal(tmp_path, f"{SCENE}  - (stableOn table mug up=x)\n  - (quasiStaticOn table mug)\n")
    assert line == 11
    assert "give both the same 'up'" in cause


def test_a_literal_under_during_has_its_own_line_in_the_plan_too(tmp_path):
    (tmp_path / "task.yaml").write_text(f"{SCENE}  - do: (home arm)\n    during:\n      - (upright mug)\n")
    plan = lgp_nlp.solve(tmp_path / "task.yaml")
    assert [each.line for each in lgp_nlp.Plan.from_dict(plan.to_dict()).task.literals] == [9, 10, 12]
