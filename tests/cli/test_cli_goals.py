"""Goals on the command line."""

import json
from pathlib import Path

import pytest
from goal_scenes import block, occupied, pad, scene


@pytest.fixture(autouse=True)
def goal_file(in_empty_folder):
    Path("goal.yaml").write_text(json.dumps(scene("(stableOn pad a)", pad=pad(0.5, 0.2), a=block(at=[0.45, -0.2]))))


def test_each_solution_gets_a_plan_and_a_skeleton_that_agree(run):
    code, out, _ = run(
        "solve", "goal.yaml", "--solutions", "2", "--write-skeleton", "found.yaml", "--forbid", "push,tool"
    )
    assert (code, out.count("(stableOn pad a)")) == (0, 2)
    assert run("check", "found-2.yaml", "plan-2.json")[0] == run("check", "goal.yaml", "plan.json")[0] == 0
    assert run("check", "found.yaml", "plan-2.json")[0] == 2
    code, out, _ = run("report", "plan.json")
    assert code == 0
    assert "carry 'a' to 'pad': it worked" in out


def test_a_failure_writes_no_skeleton_and_gives_the_reason_first(run):
    Path("goal.yaml").write_text(json.dumps(occupied()))
    code, out, _ = run("solve", "goal.yaml", "--forbid", "clear", "--write-skeleton", "found.yaml")
    assert code == 1
    assert out.splitlines()[1] == "line 1 (stableOn pad a): 'b' is in the way, and 'clear' is forbidden"
    assert not Path("found.yaml").exists()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--write-skeleton", "goal.yaml"], "the file that is being solved"),
        (["--write-skeleton", "plan.json"], "a plan's destination"),
        (["--write-skeleton", "nowhere/found.yaml"], "nowhere"),
        (["--solutions", "2", "-o", "-"], "written to files"),
        (["--forbid", "fly"], "unknown kind of action"),
    ],
)
def test_bad_options_are_refused_before_the_search(refusal, words, cause):
    assert cause in refusal("solve", "goal.yaml", *words)


def test_a_batch_sweeps_a_goal(run):
    pytest.importorskip("distributed")
    words = "batch", "goal.yaml", "-o", "out", "--workers", "1", "--vary", "objects.a.mass=0.1,0.2"
    assert run(*words)[0] == 0
    plans = [json.loads(path.read_text()) for path in Path("out").rglob("*.json")]
    assert [plan["status"] for plan in plans if "times" in plan] == ["feasible"] * 2
