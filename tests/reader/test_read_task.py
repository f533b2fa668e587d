"""What the reader makes of well-formed tasks, from files, dicts and plans."""

import json
import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pinocchio as pin
import pytest

from lgp_nlp.errors import InputError
from lgp_nlp.files import shipped
from lgp_nlp.model.task import IDENTITY, Costs, Limits, Literal, Object, Phase, Shape
from lgp_nlp.model.vocabulary import SIGNATURES, Measure, Signature
from lgp_nlp.reader.placements import world_pose
from lgp_nlp.reader.read import embed, read_task, task_from_dict, unembed

EXAMPLES = sorted(shipped("skeletons").glob("*.yaml"))
BALL = {"objects": {"ball": {"sphere": 0.1}}, "skeleton": ["()"]}

FULL = """\
description: Everything.
robots:
  arm: {model: panda, fingers: moving, position: [0, 0.5, 0], start: [0, -1, 0, -2, 0, 2, 0, 0.02]}
  hand: {model: floating_gripper, quat_wxyz: [0, 0, 0, 2]}
objects:
  table: {box: [1, 2, 0.5], rounding: 0.125}
  stick:
    capsule: {length: 0.6, radius: 0.02}
    inertia: [1, 2, 3]
  knob: {sphere: 0.03, parent: stick, position: [0, 0, 0.3]}
  goal: {sphere: 0.1, ghost: true, mass: 2}
timing: {steps_per_phase: 5, phase_duration: 0.5}
limits: {position: false, speed: 0.5}
costs: {control: 0, sliding: 10}
initially: (dynamic stick)
skeleton:
  - (bounce knob table friction=0.2)
    (Contact_Slide arm.link7 stick until=3)
  - ()
  - steps: 7
    duration: 3
    free_time: true
    do: (poseEq hand.gripper goal)
"""


def test_objects(read):
    objects = read(FULL).objects
    assert list(objects.values()) == [
        Object("table", Shape("box", (0.375, 0.875, 0.125), 0.125), line=6),
        Object("stick", Shape("capsule", (0, 0, 0.3), 0.02), inertia=(1, 2, 3), line=7),
        Object("knob", Shape("sphere", (0, 0, 0), 0.03), (0, 0, 0.3, 1, 0, 0, 0), parent="stick", line=10),
        Object("goal", Shape("sphere", (0, 0, 0), 0.1), mass=2, ghost=True, line=11),
    ]


def test_robots(read):
    arm, hand = read(FULL).robots.values()
    assert (arm.model, arm.moving_fingers, arm.line) == ("panda", True, 3)
    assert (arm.start, arm.pose) == ((0, -1, 0, -2, 0, 2, 0, 0.02), (0, 0.5, 0, 1, 0, 0, 0))
    assert (hand.model, hand.moving_fingers, hand.start) == ("floating_gripper", False, None)
    assert hand.pose == (0, 0, 0, 0, 0, 0, 1)


def test_skeleton(read):
    task = read(FULL)
    assert task.phases == (Phase(5, 0.5, None, 17), Phase(5, 0.5, None, 19), Phase(7, 3, True, 20))
    slide = "(Contact_Slide arm.link7 stick until=3)"
    assert task.literals == (
        Literal("dynamic", ("stick",), {}, 0, 15, "(dynamic stick)"),
        Literal(
            "bounce", ("knob", "table"), {"friction": 0.2, "elasticity": 0.9}, 1, 17, "(bounce knob table friction=0.2)"
        ),
        Literal("contact", ("arm.link7", "stick"), {"friction": 0, "until": 3}, 1, 18, slide),
        Literal("poseEq", ("hand.gripper", "goal"), {}, 3, 23, "(poseEq hand.gripper goal)"),
    )


def test_settings(read):
    task = read(FULL)
    assert (task.description, task.limits) == ("Everything.", Limits(position=False, speed=0.5))
    assert task.costs == Costs(control=0, sliding=10)


def test_defaults():
    task = task_from_dict(BALL)
    assert (task.phases, task.literals, task.robots) == ((Phase(20, 2),), (), {})
    assert (task.costs, task.limits, task.description, task.source) == (Costs(), Limits(), "", "<task>")
    assert task.objects["ball"].pose == IDENTITY


@pytest.mark.parametrize(("speed", "scale"), [(False, None), (True, 1), ("off", None), (1, 1), (2.5, 2.5)])
def test_speed_limits(speed, scale):
    assert task_from_dict(BALL | {"limits": {"speed": speed}}).limits.speed == scale


def test_poses_agree_with_pinocchio():
    entries = {
        "a": {"sphere": 1, "position": [1, 2, 3], "rpy_deg": [10, -70, 200]},
        "b": {"sphere": 1, "position": [0.3, -0.2, 0.1], "rpy_deg": [45, 20, -30], "parent": "a"},
    }
    a, b = (
        pin.SE3(pin.rpy.rpyToMatrix(np.radians(e["rpy_deg"])), np.array(e["position"], float)) for e in entries.values()
    )
    objects = task_from_dict(BALL | {"objects": entries}).objects
    for pose, expected in ((objects["a"].pose, a), (world_pose("b", objects), a * b)):
        assert pose[:3] == pytest.approx(expected.translation)
        assert pin.Quaternion(*pose[3:]).matrix() == pytest.approx(expected.rotation)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_examples_survive_a_plan_file(path):
    task = read_task(path)
    assert unembed(json.loads(json.dumps(embed(task)))) == replace(task, source=path.name)
    assert task_from_dict(task.document).document == task.document


def test_a_plan_keeps_every_line_but_no_folder(read, tmp_path):
    task = read(FULL.replace("goal", "a/b~c"))
    stored = json.dumps(embed(task), sort_keys=True)
    assert tmp_path.name not in stored
    assert unembed(json.loads(stored)) == replace(task, source="task.yaml")


def test_the_document_gives_the_same_task_without_lines(read):
    task = read(FULL)
    again = task_from_dict(json.loads(json.dumps(task.document)))
    assert again.literals == tuple(replace(literal, line=0) for literal in task.literals)
    assert again.phases == tuple(replace(phase, line=0) for phase in task.phases)
    assert again.objects == {name: replace(entry, line=0) for name, entry in task.objects.items()}
    assert again.robots == {name: replace(entry, line=0) for name, entry in task.robots.items()}
    assert unembed(embed(again)) == again


@pytest.mark.parametrize("damage", [{"source": 1}, {"document": []}, {"lines": None}, {"lines": {"/objects": "3"}}])
def test_a_damaged_copy_in_a_plan(damage):
    with pytest.raises(InputError, match="the plan's copy of its task is damaged"):
        unembed(embed(task_from_dict(BALL)) | damage)


def test_an_edited_copy_in_a_plan_is_validated_again(read):
    stored = embed(read(FULL))
    stored["document"]["objects"]["knob"]["sphere"] = -1
    with pytest.raises(InputError) as caught:
        unembed(stored)
    assert str(caught.value) == "task.yaml, line 10: 'sphere' must be positive, not -1"


def test_dicts_may_hold_numpy_values_tuples_and_none():
    ball = {"sphere": np.float32(0.5), "position": np.arange(3), "rpy_deg": (0, 0, np.int64(0)), "ghost": np.False_}
    data = {"objects": {7: ball | {"mass": None}}, "skeleton": ({"do": np.str_("(dynamic 7)"), "steps": np.int32(3)},)}
    assert json.loads(json.dumps(task_from_dict(data).document)) == {
        "objects": {"7": {"sphere": 0.5, "position": [0, 1, 2], "rpy_deg": [0, 0, 0], "ghost": False}},
        "skeleton": [{"do": "(dynamic 7)", "steps": 3}],
    }


def looped():
    entry = {}
    entry["again"] = entry
    return entry


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"objects": {"a": {"sphere": 1, "mass": -1}}}, "objects.a.mass: 'mass' must be positive, not -1"),
        ({"objects": {"a": {"sphere": True}}}, "objects.a.sphere: 'sphere' must be a number, not true"),
        ({"objects": {"a": {"sphere": 10**400}}}, "objects.a.sphere: this number is too large"),
        ({"objects": {"a": {"sphre": 1}}}, "objects.a: unknown key 'sphre'; did you mean 'sphere'?"),
        (
            {"objects": {"a": {"box": [1, math.nan, 1]}}},
            "objects.a.box[1]: entry 2 of 'box' must be a finite number, not nan",
        ),
        ({"objects": {"a": {"box": {1, 2}}}}, "objects.a.box: a value of type set cannot be used in a task"),
        ({"objects": {False: {"sphere": 1}}}, "objects: a key must be text, not False"),
        ({"objects": {1: {"sphere": 1}, "1": {"sphere": 1}}}, "objects: duplicate key '1'"),
        ({"skeleton": ["()", "(dynamic bal)"]}, "skeleton[1]: (dynamic bal): unknown body 'bal'; did you mean 'ball'?"),
        (
            {"initially": "(dynamic ball) (dynamic ball)"},
            "initially: (dynamic ball): 'ball' already gets a mode in this phase,"
            " from (dynamic ball) under 'initially'",
        ),
        ({"objects": looped()}, "lists and maps are nested more than 20 deep"),
        ({"objects": [[0] * 1000] * 1000}, "the task holds more than the limit of 50,000 values"),
    ],
)
def test_errors_in_a_dict_name_the_key_path(change, message):
    with pytest.raises(InputError) as caught:
        task_from_dict(BALL | change, "mine")
    assert str(caught.value) == f"mine: {message}"


def test_a_condition_added_at_run_time(monkeypatch):
    measure = Measure(lambda poses, options: 0.0, "m", 1e-3)
    signature = Signature("higherThan", "condition", ("support",), {"minGap": 0.1, "friction": 0}, measure=measure)
    monkeypatch.setitem(SIGNATURES, "higherthan", signature)
    (literal,) = task_from_dict(BALL | {"skeleton": ["(higher_than ball MINGAP=2 friction=-1)"]}).literals
    assert (literal.predicate, literal.options) == ("higherThan", {"minGap": 2, "friction": -1})
    with pytest.raises(InputError, match="did you mean 'higherThan'"):
        task_from_dict(BALL | {"skeleton": ["(higherThen ball)"]})


def test_reading_imports_no_numerical_library():
    script = (
        "import sys; from lgp_nlp.reader.read import read_task; read_task(sys.argv[1]);"
        "print([name for name in ('numpy', 'casadi', 'pinocchio', 'coal') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", script, EXAMPLES[0]], text=True) == "[]\n"
