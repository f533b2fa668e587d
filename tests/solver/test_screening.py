"""What arithmetic can tell is said at once, with its line and what to do."""

import subprocess
import sys

import pytest

import lgp_nlp
from lgp_nlp.scene import Scene
from lgp_nlp.solver.screening import doubts, objections

PICK = "(oppose finger1 finger2 a) (stable gripper a)"
CUBE = "box: [0.05, 0.05, 0.05], position: [0, 0, 0.025]"
BAR = "box: [0.15, 0.025, 0.025], position: [{}, 0, 0.0125]"
LYING = "box: [0.05, 0.05, 0.15], position: [0, 0, 0.025], rpy_deg: [90, 0, 0]"
GOAL = "goal: {{box: [0.05, 0.05, 0.15], position: [0.2, 0, {}], rpy_deg: {}, ghost: true}}"
ON_TOP = "b: {box: [0.04, 0.04, 0.04], position: [0, 0, 0.07]}"


def write(folder, a, skeleton, other="", initially="()"):
    text = "robots: {hand: {model: floating_gripper, position: [0, 0, 0.4]}}\nobjects:\n"
    text += f"  floor: {{box: [1, 1, 0.1], position: [0, 0, -0.05]}}\n  a: {{{a}}}\n  {other}\n"
    text += f"initially: {initially}\nskeleton:\n" + "".join(f"  - {phase}\n" for phase in skeleton)
    (folder / "task.yaml").write_text(text, encoding="utf-8")
    return folder / "task.yaml"


@pytest.mark.parametrize(
    ("a", "skeleton", "other", "line", "words"),
    [
        (BAR.format(0), [PICK], "", 8, "too thin for these fingers: it rises 25 mm above 'floor'"),
        (
            LYING,
            [PICK, "(stableOn floor a) (poseEq a goal)"],
            GOAL.format(0.075, [0, 0, 0]),
            9,
            "(stableOn floor a up=any)",
        ),
        (LYING, [PICK, "(stableOn floor a)", "(poseEq goal a)"], GOAL.format(0.075, [0, 0, 0]), 9, "same side up"),
        (
            "box: [0.05, 0.05, 0.2], position: [0, 0, 0.3], rpy_deg: [30, 0, 0]",
            [PICK, "(stableOn floor a)"],
            "",
            9,
            "cannot stand",
        ),
    ],
)
def test_an_objection_ends_the_search_and_is_the_diagnosis(tmp_path, a, skeleton, other, line, words):
    path = write(tmp_path, a, skeleton, other)
    done = subprocess.run(
        [sys.executable, "-m", "lgp_nlp", "solve", path], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 1 and "(1 attempt" in done.stdout
    assert done.stdout.splitlines()[1].startswith(f"line {line} ") and words in done.stdout
    diagnosis = lgp_nlp.diagnose(lgp_nlp.Plan.load(tmp_path / "plan.json"))
    assert diagnosis.literals[0].line == line and words in str(diagnosis)


@pytest.mark.parametrize(
    ("a", "skeleton", "other"),
    [
        (BAR.format(0.48), [PICK], ""),
        (LYING, [PICK, "(stableOn floor a) (poseEq a goal)"], GOAL.format(0.025, [90, 0, 70])),
        (LYING, [PICK, "(stable floor a) (poseEq a goal)"], GOAL.format(0.075, [0, 0, 0])),
    ],
)
def test_what_has_a_plan_meets_no_objection(tmp_path, a, skeleton, other):
    task = lgp_nlp.load_task(write(tmp_path, a, skeleton, other))
    assert objections(Scene(task)) == [] and lgp_nlp.solve(task).feasible


def test_an_object_left_in_the_air_gets_a_warning_unless_it_rides_along(tmp_path):
    with pytest.warns(lgp_nlp.InputWarning, match="line 8: .* 'b' lies on 'a' and has no mode"):
        lgp_nlp.solve(write(tmp_path, CUBE, [PICK, "()"], ON_TOP))
    assert doubts(Scene(lgp_nlp.load_task(write(tmp_path, CUBE, [PICK, "()"], ON_TOP, "(stableOn a b)")))) == []


def test_a_second_pick_gets_a_warning_unless_the_first_is_put_down(tmp_path):
    second, other = PICK.replace(" a)", " b)"), f"b: {{{CUBE.replace('[0, 0,', '[0.3, 0,')}}}"
    (doubt,) = doubts(Scene(lgp_nlp.load_task(write(tmp_path, CUBE, [PICK, second], other))))
    assert doubt.line == 9 and "still holds 'a'" in doubt.cause
    assert doubts(Scene(lgp_nlp.load_task(write(tmp_path, CUBE, [PICK, "(stableOn floor a)", second], other)))) == []
