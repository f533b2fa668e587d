"""A program has only the variables that its phases need. Each phase here has ten steps."""

from collections import Counter

import pytest

from lgp_nlp.predicates.problem import Problem
from lgp_nlp.reader.read import task_from_dict
from lgp_nlp.scene.scene import Scene

OBJECTS = {
    "table": {"box": [2, 2, 0.1], "position": [0, 0, -0.05]},
    "crate": {"box": [0.1, 0.1, 0.1], "position": [0.5, 0, 0.05]},
    "handle": {"parent": "crate", "sphere": 0.02, "position": [0, 0, 0.06]},
    "ball": {"sphere": 0.05, "position": [0.5, 0.5, 0.5]},
    "goal": {"sphere": 0.01, "ghost": True},
}
HAND = {"model": "floating_gripper", "position": [0, 0, 1]}


def variables(*skeleton, initially="()", robot=HAND):
    document = {"objects": OBJECTS, "robots": {"robot": robot}, "initially": initially, "skeleton": skeleton}
    return Problem(Scene(task_from_dict(document | {"timing": {"steps_per_phase": 10}}))).variables


def counts(*skeleton, **more):
    """Numbers per kind of variable, the robot's aside."""
    found = Counter()
    for (kind, owner), variable in variables(*skeleton, **more).items():
        if owner != "robot":
            found[kind] += variable.slots.size
    return found


@pytest.mark.parametrize(
    ("robot", "per_step"),
    [
        ({"model": "panda"}, {"joints": 7}),
        ({"model": "panda", "fingers": "moving"}, {"joints": 8}),
        (HAND, {"pose": 7}),
        (HAND | {"fingers": "moving"}, {"joints": 1, "pose": 7}),
    ],
)
def test_a_robot_has_variables_at_every_step_but_the_start(robot, per_step):
    found = variables("()", "()", robot=robot)
    assert {kind: v.slots.shape for (kind, _), v in found.items()} == {kind: (20, n) for kind, n in per_step.items()}


def test_objects_at_rest_and_conditions_have_none():
    conditions = "(oppose finger1 finger2 crate) (touch gripper ball)", "(poseEq gripper goal) (above table finger1)"
    assert counts(*conditions, "(positionEq finger1 goal)") == {}


def test_a_grasp_has_one_relative_pose_however_long_it_lasts():
    assert counts("(stable gripper crate)", "()", "()", "()") == {"grip": 7}


def test_a_regrasp_has_two_grips_and_one_placement():
    regrasp = "(stable gripper crate)", "(stableOn table crate)", "()", "(stable gripper crate)", "()"
    assert counts(*regrasp) == {"grip": 14, "planar": 3}


def test_a_sliding_object_has_three_per_step_while_it_is_pushed():
    assert counts("(quasiStaticOn table crate) (contact finger1 handle)", "()", "()")["planar"] == 3 * 20
    assert counts("(quasiStaticOn table crate) (contact finger1 crate until=2)", "()", "()")["planar"] == 3 * 10
    assert counts("(quasiStaticOn table crate)", "()") == {}


def test_an_object_that_is_put_down_to_slide_has_a_free_place():
    assert counts("(stable gripper crate)", "(quasiStaticOn table crate)", "()") == {"grip": 7, "planar": 3}


def test_a_dynamic_object_has_a_pose_per_step_until_its_next_mode():
    assert counts("()", "(dynamic crate)", "()") == {"pose": 7 * 10}
    assert counts("()", "(stable gripper crate)", "()", initially="(dynamic crate)") == {"pose": 7 * 20, "grip": 7}


@pytest.mark.parametrize(
    ("literal", "expected"),
    [
        ("contact table crate", {"poa": 3 * 11, "normal": 3 * 11, "pressure": 10}),
        ("contact table crate friction=0.5", {"poa": 3 * 11, "normal": 3 * 11, "pressure": 10, "friction": 3 * 10}),
        ("contact_stick table crate", {"poa": 3 * 11, "normal": 3 * 11, "pressure": 10, "friction": 3 * 10}),
        ("contact_complementary table crate", {"poa": 3 * 10, "normal": 3 * 10, "pressure": 10, "gap": 10}),
        (
            "contact_complementary_stick table crate",
            {"poa": 3 * 10, "normal": 3 * 10, "pressure": 10, "friction": 3 * 10, "gap": 10},
        ),
    ],
)
def test_a_contact_has_variables_only_while_it_lasts(literal, expected):
    """A forced contact also touches at its first step, before any force acts."""
    assert counts("()", f"(dynamic crate) ({literal} until=3)", "()", "()") == {"pose": 7 * 20} | expected


def test_a_contact_ends_with_the_next_mode_of_either_body():
    assert counts("(dynamic crate) (contact table handle)", "(stable gripper crate)", "()")["pressure"] == 10


@pytest.mark.parametrize(("literal", "friction"), [("bounce", {}), ("bounce_stick", {"friction": 3})])
def test_a_bounce_has_one_point_and_one_force(literal, friction):
    expected = {"pose": 7 * 20, "duration": 1, "poa": 3, "normal": 3, "pressure": 1} | friction
    assert counts(f"({literal} ball table)", "()", initially="(dynamic ball)") == expected


@pytest.mark.parametrize(
    ("phase", "free"),
    [
        ("()", False),
        ("(bounce ball table)", True),
        ("(touch ball table)", True),
        ("(contact ball table)", True),
        ("(contact_complementary ball table)", False),
        ("(touch finger1 table)", False),
        ("(dynamic crate) (contact finger1 crate)", False),
        ({"do": "(bounce ball table)", "free_time": False}, False),
        ({"do": "()", "free_time": True}, True),
    ],
)
def test_only_a_free_phase_has_a_duration_and_only_one(phase, free):
    found = variables("()", phase, "()", initially="(dynamic ball)")
    assert {owner: v.slots.size for (kind, owner), v in found.items() if kind == "duration"} == ({2: 1} if free else {})
