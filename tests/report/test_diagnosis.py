"""Each cause is told from the others, on more than one scene."""

import json
import re
import signal
from dataclasses import replace
from functools import cache

import failing_tasks as tasks
import numpy as np
import pytest

import lgp_nlp
from lgp_nlp.report import trials, variants
from lgp_nlp.sampling import Setback
from lgp_nlp.solver.evidence import Evidence


@cache
def diagnosed(name):
    return lgp_nlp.diagnose(tasks.standing_still(getattr(tasks, name)), time_limit=600)


def texts(culprits):
    return [culprit.text for culprit in culprits]


def number_after(word, text):
    return float(re.search(rf"{word}([\d.]+\d|\d)", text)[1])


@pytest.mark.parametrize(
    ("name", "cause", "phase", "words", "mends"),
    [
        ("FAR_GOAL", "reach", 2, "out of reach: 'target'", True),
        ("FAR_OBJECT", "reach", 1, "out of reach: 'egg'", True),
        ("GOAL_IN_WALL", "blocked", 2, "blocked by 'wall'", True),
        ("SHELF_UNDER_BALL", "blocked", 1, "blocked by 'shelf'", True),
        ("SOLID_GOAL", "blocked", 2, "'ghost: true'", True),
        ("HURRIED_GRASP", "speed", 1, "too fast for joint", True),
        ("HURRIED_ELBOW", "speed", 1, "too fast for joint 4", True),
        ("ABRUPT_GRASP", "acceleration", 1, "too abrupt for panda_joint", True),
        ("HEAVY_BALL", "torque", 1, "too heavy for panda_joint", True),
        ("SLIPPERY_RAMP", "friction", 1, "needs more friction at (contact_stick ramp ball", True),
        ("SLIPPERY_BOUNCE", "friction", 2, "needs more friction at (bounce_stick ramp ball", True),
        ("FIXED_BOUNCES", "timing", 1, "'free_time: true' on phases 1, 2, 3 and 4", True),
        ("MISTIMED_FALL", "timing", 1, "takes 0.4515 s, not 0.2 s", True),
        ("TURNED_WAIST", "joint_limit", 1, "panda_joint1", None),
        ("BENT_SHOULDER", "joint_limit", 1, "panda_joint2", None),
        ("NO_MODE", "unmoved", 1, "give one of them a mode", None),
        ("LATE_MODE", "unmoved", 1, "(poseEq stick target)", None),
        ("SIDEWAYS_FALL", "unknown", 1, "'same position' does not hold for 'ball' and 'goal'", None),
        ("RISING_BOUNCE", "unknown", 2, "does not hold for 'ball'", None),
    ],
)
def test_the_cause_and_the_phase(name, cause, phase, words, mends):
    diagnosis = diagnosed(name)
    assert (diagnosis.cause, diagnosis.phase, diagnosis.mends, diagnosis.complete) == (cause, phase, mends, True)
    assert words in str(diagnosis)
    assert "not a proof" in str(diagnosis)
    assert diagnosis.literals and diagnosis.evidence and diagnosis.advice


@pytest.mark.parametrize(
    ("name", "cause", "phase", "words"),
    [
        ("WIDE_BALL", "width", 1, "0.16 m where it is narrowest, and the hand opens 80 mm"),
        ("WIDE_STICK", "width", 1, "'stick' is too wide to grasp: 98 mm"),
        ("OFF_THE_TABLE", "support", 2, "with its centre 0.3 m beyond the edge"),
        ("FLOATING_GOAL", "support", 2, "20 mm above the plane in which it slides"),
    ],
)
def test_causes_that_need_only_arithmetic(name, cause, phase, words):
    diagnosis = diagnosed(name)
    assert (diagnosis.cause, diagnosis.phase) == (cause, phase)
    assert words in diagnosis.summary and diagnosis.literals and diagnosis.advice


def test_the_conflict_keeps_only_what_it_needs():
    assert texts(diagnosed("FAR_OBJECT").literals) == ["(oppose finger1 finger2 egg)", "(stable gripper egg)"]
    assert texts(diagnosed("FAR_GOAL").obstacles) == []
    assert texts(diagnosed("GOAL_IN_WALL").obstacles) == ["wall"]
    assert texts(diagnosed("SHELF_UNDER_BALL").obstacles) == ["shelf"]


def test_a_grasp_stays_with_the_goal_that_it_serves():
    expected = ["(oppose finger1 finger2 stick)", "(stable gripper stick)", "(poseEq stick target)"]
    assert texts(diagnosed("FAR_GOAL").literals) == expected


def test_an_object_that_has_nothing_to_do_with_it_is_left_out():
    document = tasks.SIDEWAYS_FALL | {"initially": "(dynamic ball) (dynamic other)"}
    document["objects"] = document["objects"] | {"other": {"sphere": 0.05, "position": [1, 1, 1]}}
    diagnosis = lgp_nlp.diagnose(tasks.standing_still(document))
    assert texts(diagnosis.literals) == ["(dynamic ball)", "(positionEq ball goal)"]


def test_two_obstacles_that_must_both_go():
    second = {"post": {"box": [0.05, 0.4, 0.3], "position": [-0.3, 0, 0.95]}}
    document = tasks.GOAL_IN_WALL | {"objects": tasks.GOAL_IN_WALL["objects"] | second}
    diagnosis = lgp_nlp.diagnose(tasks.standing_still(document))
    assert (sorted(texts(diagnosis.obstacles)), diagnosis.mends) == (["post", "wall"], True)


def test_the_friction_is_just_above_that_of_a_rolling_ball():
    needed = 2 / 7 * np.tan(np.radians(30))
    assert needed < number_after("friction=", diagnosed("SLIPPERY_RAMP").advice[0]) < 2 * needed


def test_the_advised_position_works_and_is_near_the_edge_of_the_workspace():
    position = json.loads(re.search(r"\[.*\]", diagnosed("FAR_OBJECT").advice[0])[0])
    assert 0.75 < position[0] < 1.05
    assert lgp_nlp.solve(tasks.FAR_OBJECT | {"objects": {"egg": {"sphere": 0.03, "position": position}}}).feasible


def test_the_advised_duration_works():
    phase = tasks.HURRIED_ELBOW["skeleton"][0]
    duration = number_after("duration: ", diagnosed("HURRIED_ELBOW").advice[0])
    assert lgp_nlp.solve(tasks.HURRIED_ELBOW | {"skeleton": [phase | {"duration": duration}]}).feasible


def test_advice_that_leaves_a_second_fault_says_so():
    twice = tasks.HURRIED_ELBOW | {"skeleton": [*tasks.HURRIED_ELBOW["skeleton"], "(positionEq gripper moon)"]}
    twice["objects"] = twice["objects"] | {"moon": {"sphere": 0.01, "position": [0, 0, 9], "ghost": True}}
    diagnosis = lgp_nlp.diagnose(tasks.standing_still(twice))
    assert (diagnosis.cause, diagnosis.mends) == ("speed", False)
    assert "the whole task needs more" in diagnosis.advice[0]


def test_it_is_the_same_each_time_and_under_other_names():
    renamed = json.loads(json.dumps(tasks.FAR_OBJECT).replace("egg", "wall"))
    assert str(lgp_nlp.diagnose(tasks.standing_still(renamed))) == str(diagnosed("FAR_OBJECT")).replace("egg", "wall")


def test_a_solvable_task_is_not_blamed():
    plan = replace(tasks.standing_still("bouncing_ball"), solver={"seed": 4})
    diagnosis = lgp_nlp.diagnose(plan)
    assert (diagnosis.cause, diagnosis.phase, diagnosis.advice) == ("search", None, ("solve again with seed 5",))
    valid = lgp_nlp.solve("bouncing_ball", seed=5)
    assert lgp_nlp.diagnose(valid).cause == "none"


def test_a_change_that_helped_by_luck_is_not_taken_for_the_cause(monkeypatch):
    task = lgp_nlp.load_task(tasks.changed("bouncing_ball", objects={"vase": {"sphere": 0.1, "position": [3, 0, 0]}}))
    task = replace(variants.prefix(task, 1), document={})
    solve, blamed = trials.try_solve, Evidence((Setback("blocked", 1, ("ball", "vase"), 0.01, "whole path"),))
    monkeypatch.setattr(trials, "try_solve", lambda t, **options: blamed if t == task else solve(t, **options))
    assert lgp_nlp.diagnose(tasks.standing_still(task)).cause == "search"


def test_a_start_in_collision():
    plan = tasks.standing_still(tasks.changed("bouncing_ball", objects={"ball": {"position": [0, 0, 0.56]}}))
    diagnosis = lgp_nlp.diagnose(plan)
    assert diagnosis.cause == "start"
    assert "'ball' starts in collision with 'floor'" in diagnosis.advice[0]


def test_running_out_of_time_concludes_nothing():
    diagnosis = lgp_nlp.diagnose(tasks.standing_still(tasks.FAR_GOAL), time_limit=1e-3)
    assert (diagnosis.cause, diagnosis.phase, diagnosis.complete) == ("unknown", None, False)
    assert "time limit" in str(diagnosis)


def test_with_no_time_the_plan_s_own_evidence_still_names_the_cause():
    diagnosis = lgp_nlp.diagnose(lgp_nlp.solve(tasks.GOAL_IN_WALL), time_limit=1e-6)
    assert (diagnosis.cause, diagnosis.phase, diagnosis.complete) == ("blocked", 2, False)
    assert texts(diagnosis.obstacles) == ["wall"]


def test_progress_and_ctrl_c():
    stages = []

    def press_at_the_second(state):
        stages.append(state.stage)
        if state.attempt == 2:
            signal.default_int_handler(signal.SIGINT, None)

    with pytest.raises(KeyboardInterrupt):
        lgp_nlp.diagnose(tasks.standing_still(tasks.FAR_OBJECT), progress=press_at_the_second)
    assert stages == ["with another seed", "phase 1"]


def test_wrong_arguments():
    with pytest.raises(TypeError, match="plan must be a Plan"):
        lgp_nlp.diagnose("plan.json")
    with pytest.raises(ValueError, match="time_limit must be"):
        lgp_nlp.diagnose(tasks.standing_still(tasks.NO_MODE), time_limit=0)


def test_a_prefix_ends_its_contacts_and_leaves_out_a_last_catch():
    book = variants.prefix(lgp_nlp.load_task("book_from_shelf"), 1)
    assert [book.span(literal) for literal in book.literals] == [(20, 20), (20, 20)]
    catch = variants.prefix(lgp_nlp.load_task("catch_ball"), 3)
    assert [literal.predicate for literal in catch.literals] == ["dynamic", "bounce", "bounce", "oppose"]
