"""`physics`, `hand`, `friction` and `movable`: what they imply, and how they may be written."""

import json

import pytest

from lgp_nlp.errors import InputWarning
from lgp_nlp.model.task import Limits
from lgp_nlp.reader.read import embed, unembed

SCENE = """
robots: {arm: {model: panda, hand: franka}}
objects:
  table: {box: [1, 1, 0.1], friction: 0.8}
  mug: {box: [0.05, 0.05, 0.1], position: [0.4, 0, 0.1], friction: 0.6}
  handle: {box: [0.01, 0.03, 0.05], position: [0, 0.04, 0], parent: mug}
  ice: {box: [0.03, 0.03, 0.03], position: [0.4, 0.2, 0.065], friction: 0.1}
  die: {box: [0.03, 0.03, 0.03], position: [0.4, -0.2, 0.065], movable: true}
"""
REAL = "physics: real" + SCENE


def test_the_papers_physics_is_the_default_and_implies_nothing(read):
    task = read(SCENE + "skeleton: [(stable gripper mug), (contact finger1 ice)]")
    assert (task.real, task.limits, task.collisions.margin) == (False, Limits(), 0)
    assert [literal.predicate for literal in task.literals] == ["stable", "contact"]
    assert task.literals[1].options["friction"] == 0


def test_real_physics_turns_on_limits_and_a_clearance_unless_the_file_says_otherwise(read):
    task = read(REAL + "skeleton: [()]")
    assert (task.real, task.limits, task.collisions.margin) == (True, Limits(True, 1, 1, 1), 0.004)
    task = read(REAL + "skeleton: [()]\nlimits: {acceleration: 0.5, torque: false}\ncollisions: {margin: 0}")
    assert (task.limits, task.collisions.margin) == (Limits(True, 1, 0.5, None), 0)
    assert read(REAL + "skeleton: [()]\nlimits: {torque: null}").limits.torque == 1


@pytest.mark.parametrize(
    ("literal", "friction"),
    [
        ("(quasiStaticOn table mug)", 0.6),
        ("(quasiStaticOn table ice)", 0.1),
        ("(quasiStaticOn table die)", 0.5),
        ("(quasiStaticOn table ice friction=0.9)", 0.9),
        ("(contact finger1 table)", 0.8),
        ("(contact handle finger1)", 0.6),
        ("(contact finger1 handle friction=0)", 0),
        ("(dynamic ice) (contact table ice)", 0.1),
    ],
)
def test_a_pair_has_the_smaller_friction_and_a_robot_the_objects(read, literal, friction):
    assert read(REAL + f"skeleton: [{literal}, ()]").literals[-1].options["friction"] == friction


@pytest.mark.parametrize(
    ("skeleton", "pinched"),
    [
        ("(stable gripper mug)", [(1, "mug")]),
        ("(oppose finger1 finger2 handle) (stable gripper mug)", [(1, "handle")]),
        ("(oppose finger2 finger1 handle), (stable gripper mug)", [(1, "handle"), (2, "handle")]),
    ],
)
def test_under_real_physics_every_grasp_has_a_pinch(read, skeleton, pinched):
    task = read(REAL + f"skeleton: [{skeleton}]")
    assert [(each.phase, each.args[2]) for each in task.literals if each.signature.pinches] == pinched
    assert unembed(json.loads(json.dumps(embed(task)))).literals == task.literals


@pytest.mark.parametrize(
    ("physics", "entry", "moving"),
    [("paper", "", False), ("paper", "hand: franka", True), ("real", "", True), ("real", "fingers: fixed", False)],
)
def test_which_fingers_move(read, physics, entry, moving):
    task = read(f"physics: {physics}\nrobots: {{arm: {{model: panda, {entry}}}}}\nskeleton: [()]")
    assert task.robots["arm"].moving_fingers == moving


def test_the_franka_hand_cannot_be_fixed(read):
    with pytest.warns(InputWarning, match="line 1: this hand's fingers always move"):
        task = read("robots: {arm: {model: panda, hand: franka, fingers: fixed}}\nskeleton: [()]")
    assert task.robots["arm"].moving_fingers


def test_letter_case_does_not_count(read):
    task = read("Physics: REAL\nrobots: {arm: {model: panda, HAND: Franka}}\nskeleton: [()]")
    assert task.real and task.robots["arm"].hand == "franka"


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("real", "realistic", 1, "'paper' or 'real'"),
        ("real", "true", 1, "'paper' or 'real'"),
        ("franka", "panda", 2, "'franka'"),
        ("friction: 0.8", "friction: -0.1", 4, "'friction' must be"),
        ("friction: 0.8", "friction: [0.8, 0.1]", 4, "'friction' must be"),
        ("friction: 0.8", "friction: 0,8", 4, "comma"),
        ("movable: true", "movable: maybe", 8, "'movable' must be"),
        ("movable: true", "moveable: true", 8, "did you mean 'movable'?"),
        ("parent: mug", "parent: mug, movable: true", 6, "the object that has no parent"),
    ],
)
def test_refusals(refusal, old, new, line, cause):
    found = refusal(REAL.replace(old, new) + "skeleton: [()]")
    assert found[0] == line and cause in found[1], found
