"""Everyday mistakes: what `solve` says at once, and the repairs that the diagnosis offers."""

import json
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
import yaml

import lgp_nlp
from lgp_nlp.cli.summary import after_solve
from lgp_nlp.report.content import to_data
from lgp_nlp.report.text import report_lines

WRONG = Path(__file__).with_name("wrong")


def text(name, physics="paper"):
    paper = (WRONG / f"{name}.yaml").read_text(encoding="utf-8")
    return paper if physics == "paper" else paper.replace("fingers: moving", "hand: franka") + "physics: real\n"


@cache
def refused(name, physics="paper"):
    return lgp_nlp.solve(WRONG / f"{name}.yaml" if physics == "paper" else yaml.safe_load(text(name, physics)))


@pytest.mark.parametrize(
    ("name", "physics", "cause", "advice"),
    [
        ("occupied", "paper", "line 11 (stableOn pad a): blocked by 'b'", "move 'b' out of the way"),
        ("clutter", "paper", "line 13 (oppose finger1 finger2 a): blocked by 'p", "out of the way"),
        ("flat_plate", "real", "(oppose finger1 finger2 plate): no room to grasp 'plate'", "push it to an edge"),
        ("low_shelf", "real", "(stableOn shelf bottle): blocked by 'board'", "move the goal clear of 'board'"),
        ("shut_door", "paper", "line 19 (oppose finger1 finger2 can): blocked by 'door'", "open 'door' first"),
        ("tower_marks", "real", "(poseEq b mark): blocked by 'a'", "put 'a' elsewhere than (stableOn table a)"),
        ("hurried", "paper", "line 10 (stableOn pad cube): too fast", "give phase 2 a longer 'duration'"),
    ],
)
def test_solve_gives_up_early_with_the_cause_alone(name, physics, cause, advice):
    plan = refused(name, physics)
    _, first, second, *rest = after_solve(plan, 0)
    assert plan.status == "infeasible" and plan.solver["evidence"]["conclusive"] and plan.solver["attempts"] <= 6
    assert first.startswith(cause) and advice in second
    assert all(line.startswith("  or ") for line in rest)


def test_an_unfinished_attempt_leaves_its_start_without_a_jump():
    assert not [each for each in refused("occupied").violations if each.rule == "joint speed"]


def test_the_plan_file_keeps_the_pieces_that_worked_and_the_evidence(tmp_path):
    refused("tower_marks", "real").save(tmp_path / "plan.json")
    plan = lgp_nlp.Plan.load(tmp_path / "plan.json")
    assert plan.poses["a"][-1, :3] == pytest.approx([0.5, 0.2, 0.025], abs=1e-3)
    assert report_lines(plan)[2] == "Cause" and "blocked by 'a'" in report_lines(plan)[3]


@pytest.mark.parametrize(("name", "moved"), [("occupied", "b"), ("flat_plate", "plate")])
def test_the_lines_to_paste_solve(name, moved):
    diagnosis = lgp_nlp.diagnose(refused(name), time_limit=600)
    assert diagnosis.mends and f"'{moved}'" in diagnosis.advice[0]
    assert "table" not in [culprit.text for culprit in diagnosis.obstacles]
    assert str(diagnosis).endswith("\n".join(diagnosis.skeleton))
    scene, phases = text(name).split("skeleton:\n")
    assert [line for line in diagnosis.skeleton[1:] if not line.endswith("# new")] == phases.splitlines()
    assert lgp_nlp.solve(yaml.safe_load(scene + "\n".join(diagnosis.skeleton))).feasible


def test_a_repair_keeps_the_later_phases_and_their_until():
    document = yaml.safe_load(text("occupied"))
    document["skeleton"][2:] = ["(quasiStaticOn pad a) (contact finger1 a until=4)", "()", "(home panda)"]
    lines = lgp_nlp.diagnose(lgp_nlp.solve(document), time_limit=600).skeleton
    assert lines[-3:] == ("  - (quasiStaticOn pad a) (contact finger1 a until=6)", "  - ()", "  - (home panda)")


def test_a_hurried_phase_gets_a_duration_that_works():
    diagnosis = lgp_nlp.diagnose(refused("hurried"), time_limit=600)
    assert (diagnosis.cause, diagnosis.phase, diagnosis.mends) == ("speed", 2, True)
    assert diagnosis.advice[0].startswith("give phase 2 'duration: ")


def test_a_push_that_is_never_let_go():
    document = yaml.safe_load(text("no_release"))
    document["objects"]["mark"]["position"][0] = 0.5
    document["skeleton"][2:] = ["(positionEq box mark) (oppose finger1 finger2 cube) (stable gripper cube)"]
    diagnosis = lgp_nlp.diagnose(lgp_nlp.solve(document, time_limit=1e-6), time_limit=600)
    assert (diagnosis.cause, diagnosis.phase, diagnosis.mends) == ("release", 3, True)
    assert "until=2" in diagnosis.advice[0]


def goal(**sections):
    document = yaml.safe_load(text("occupied"))
    del document["skeleton"]
    return lgp_nlp.solve(document | {"goal": "(stableOn pad a)"} | sections)


def test_a_plan_from_a_goal_shows_what_was_tried():
    plan = lgp_nlp.Plan.from_dict(json.loads(json.dumps(goal().to_dict())))
    lines = report_lines(plan)
    tried = lines[lines.index("Moves that the search tried") + 1 : lines.index("Violations, worst first") - 1]
    assert any("carry 'b' to a spare place" in line for line in tried)
    assert sum(line.endswith("it worked") for line in tried) >= 2
    assert to_data(plan, None)["search"] == plan.solver["search"]
    assert "Moves that the search tried" not in report_lines(replace(plan, solver={"search": {"tried": [1]}}))


def test_a_goal_with_no_skeleton_is_not_blamed_on_its_best_attempt():
    diagnosis = lgp_nlp.diagnose(goal(forbid=["carry", "push", "regrasp"]))
    assert diagnosis.cause == "goal" and [each.text for each in diagnosis.literals] == ["(stableOn pad a)"]
    assert any("forbidden" in line for line in diagnosis.evidence)
