"""Under real physics, what plainly cannot work is refused before any attempt, and nothing else is."""

import subprocess
import sys

import pytest
from closed_forms import G, scene_of

import lgp_nlp
from lgp_nlp.solver.screening import doubts, objections

PICK, MOVE = "(stable gripper a)", "(stableOn mat a)"
CUBE = "box: [0.05, 0.05, 0.05], position: [0, 0, 0.025]"
WIDE = "box: [0.09, 0.1, 0.12], position: [0, 0, 0.06]"
HANDLE = "handle: {parent: a, box: [0.02, 0.02, 0.06], position: [0, 0, 0.09]}"
ON_TOP = "b: {box: [0.04, 0.04, 0.04], position: [0, 0, 0.07]}"
BESIDE = "b: {box: [0.04, 0.04, 0.04], position: [0, 0.2, 0.02]}"
HEAVIEST = 2 * 0.5 * 70 / (1.5 * G)
A, OTHER, FIRST = 7, 8, 11  # lines of the file


def text(a=CUBE, skeleton=(PICK, MOVE), other="", initially="()"):
    return f"""physics: real
robots: {{hand: {{model: floating_gripper, hand: franka, position: [0, 0, 0.4], rpy_deg: [180, 0, 0]}}}}
objects:
  floor: {{box: [1, 1, 0.1], position: [0, 0, -0.05]}}
  mat: {{box: [0.2, 0.2, 0.01], position: [0.3, 0, 0.005]}}
  goal: {{box: [0.05, 0.05, 0.05], position: [0, -0.2, 0.2], ghost: true}}
  a: {{{a}}}
  {other}
initially: {initially}
skeleton:
""" + "".join(f"  - {phase}\n" for phase in skeleton)


REFUSED = {
    "wide": (text(WIDE), "width", FIRST, "90 mm where it is narrowest, and the hand opens 80 mm"),
    "wide with a handle": (text(WIDE, other=HANDLE), "width", FIRST, "(oppose finger1 finger2 handle)"),
    "wide ball": (text("sphere: 0.045, position: [0, 0, 0.045]"), "width", FIRST, "90 mm"),
    "heavy": (text(f"{CUBE}, mass: {1.03 * HEAVIEST}"), "weight", FIRST, f"hold {HEAVIEST:.3g} kg at most"),
    "slippery": (text(f"{CUBE}, mass: 1, friction: 0.05"), "weight", FIRST, f"hold {HEAVIEST / 10:.3g} kg"),
    "heavy rider": (
        text(other=ON_TOP.replace("}", ", mass: 6}"), initially="(stableOn a b)"),
        "weight",
        FIRST,
        "with what it carries",
    ),
    "in the air": (text(CUBE.replace("0.025]", "0.03]")), "unsupported", A, "touches nothing"),
    "over the edge": (
        text(other="b: {box: [0.1, 0.1, 0.1], position: [0.52, 0.3, 0.05], mass: 1}"),
        "unsupported",
        OTHER,
        "leaving out its 'mass'",
    ),
    "from under, to a support": (text(other=ON_TOP), "unsupported", FIRST, "(stableOn a b) under 'initially'"),
    "from under, to a goal": (
        text(skeleton=(PICK, "(poseEq a goal)"), other=ON_TOP),
        "unsupported",
        FIRST,
        "'b' is left without support",
    ),
    "from under what is taken later": (
        text(skeleton=(PICK, MOVE, "(stable gripper b)"), other=ON_TOP),
        "unsupported",
        FIRST,
        "move 'b' away first",
    ),
    "from under, and only held": (text(skeleton=(PICK, "()"), other=ON_TOP), "unsupported", FIRST, "taken away"),
    "from under, with no margin": (
        text(other=ON_TOP) + "collisions: {margin: 0}",
        "unsupported",
        FIRST,
        "taken away",
    ),
    "a second pick": (text(skeleton=(PICK, "(stable gripper b)"), other=BESIDE), "grip", FIRST, "put 'a' down"),
}

PASSED = {
    "plain": text(),
    "only just fits": text("box: [0.078, 0.2, 0.2], position: [0, 0, 0.1]"),
    "by its handle": text(WIDE, (f"(oppose finger1 finger2 handle) {PICK}", MOVE), HANDLE),
    "only just light enough": text(f"{CUBE}, mass: {0.99 * HEAVIEST}"),
    "a finger fits under it": text("box: [0.3, 0.05, 0.02], position: [0.45, 0.3, 0.01], mass: 2, friction: 0.1"),
    "taken along": text(other=ON_TOP, initially="(stableOn a b)"),
    "cleared first": text(skeleton=("(stable gripper b)", "(stableOn floor b)", PICK, MOVE), other=ON_TOP),
    "need not move": text(skeleton=(PICK,), other=ON_TOP),
    "borne by others too": text(
        other="b: {box: [0.04, 0.4, 0.02], position: [0, 0, 0.06], mass: 1}\n"
        "  c: {box: [0.05, 0.05, 0.05], position: [0, 0.15, 0.025]}\n"
        "  d: {box: [0.05, 0.05, 0.05], position: [0, -0.15, 0.025]}"
    ),
    "held from the start": text("box: [0.05, 0.05, 0.05], position: [0, 0, 0.296]", [MOVE], initially=PICK),
    "falls from the start": text("sphere: 0.03, position: [0, 0.3, 0.3]", ["()"], initially="(dynamic a)"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_an_objection_has_its_line_and_remedy(name):
    source, cause, line, words = REFUSED[name]
    (found,) = objections(scene_of(source))
    assert (found.cause, found.subject.line) == (cause, line)
    assert found.advice and words in " ".join([found.summary, *found.advice])
    assert doubts(scene_of(source)) == []


@pytest.mark.parametrize("name", PASSED)
def test_what_may_work_meets_no_objection(name):
    assert objections(scene_of(PASSED[name])) == []


def test_the_papers_physics_takes_weight_and_support_on_trust():
    for name in ("heavy", "in the air", "from under, to a support"):
        assert objections(scene_of(REFUSED[name][0].replace("physics: real", "physics: paper"))) == []


@pytest.mark.parametrize("name", ["heavy", "in the air"])
def test_solve_tries_nothing_and_the_diagnosis_agrees(tmp_path, name):
    source, cause, line, words = REFUSED[name]
    (tmp_path / "task.yaml").write_text(source, encoding="utf-8")
    command = [sys.executable, "-m", "lgp_nlp", "solve", "task.yaml"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    verdict, reason, *_ = done.stdout.splitlines()
    assert (done.returncode, done.stderr) == (1, "") and verdict.startswith("infeasible: task.yaml cannot work")
    assert reason.startswith(f"line {line} (") and words in reason
    plan = lgp_nlp.Plan.load(tmp_path / "plan.json")
    diagnosis = lgp_nlp.diagnose(plan)
    assert (plan.solver["attempts"], diagnosis.cause, diagnosis.literals[0].line) == (0, cause, line)
