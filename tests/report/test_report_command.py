"""`lgp-nlp report`, as a user runs it."""

import json
import os
import pty
import select
import signal
import subprocess
import sys
from pathlib import Path

import failing_tasks as tasks
import pytest

import lgp_nlp
from lgp_nlp.report.content import grouped, variables_per_phase

FALL = """\
objects:
  ball: {sphere: 0.05, position: [0, 0, 1]}
  goal: {sphere: 0.05, position: [0, 0, 0], ghost: true}
initially: (dynamic ball)
skeleton:
  - {do: (positionEq ball goal), duration: 0.2, steps: 5}
"""


def run(*words, before=""):
    code = f"{before}\nimport runpy; runpy.run_module('lgp_nlp', run_name='__main__')"
    done = subprocess.run([sys.executable, "-c", code, *map(str, words)], capture_output=True, text=True, timeout=120)
    return done.returncode, done.stdout, done.stderr


@pytest.fixture(scope="module")
def failed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("failed")
    (folder / "fall.yaml").write_text(FALL)
    lgp_nlp.solve(folder / "fall.yaml").save(folder / "plan.json")
    return folder / "plan.json"


def test_a_failed_plan_in_words(failed):
    code, out, err = run("report", failed)
    assert (code, err) == (1, "")
    headings = [line for line in out.splitlines() if line and not line.startswith(" ")]
    assert headings[1:] == ["Cause", "Violations, worst first", "Costs", "Variables", "Diagnosis"]
    assert "  line 6 (positionEq ball goal), bodies: ball, goal\n" in out
    assert "0.804 m from the goal (tolerance 1 mm) at 0.2 s in phase 1" in out
    assert "in conflict: line 4 (dynamic ball)" in out
    assert "set 'free_time: true' on phase 1; the whole task then solves" in out


def test_a_failed_plan_as_json(failed):
    code, out, _ = run("report", failed, "--json")
    report = json.loads(out)
    assert (code, report["status"], report["diagnosis"]["cause"]) == (1, "infeasible", "timing")
    assert report["diagnosis"]["literals"][1] == {"text": "(positionEq ball goal)", "line": 6}
    rule = report["violations"][0]["rules"][0]
    assert (rule["line"], rule["bodies"], rule["unit"], rule["tolerance"]) == (6, ["ball", "goal"], "m", 1e-3)
    assert rule["error"] == pytest.approx(1 - 9.81 * 0.2**2 / 2, abs=1e-3)
    assert report["phases"][0]["variables"] == {"pose": 35}


def test_the_diagnosis_can_be_skipped_or_cut_short(failed):
    assert json.loads(run("report", failed, "--json", "--no-diagnosis")[1])["diagnosis"] is None
    assert "the time limit ended the diagnosis early" in run("report", failed, "--time-limit", "1e-6")[1]


def test_a_valid_plan_needs_no_diagnosis_and_no_extra(tmp_path):
    lgp_nlp.solve("bouncing_ball").save(tmp_path / "plan.json")
    absent = "import sys; sys.modules.update(matplotlib=None, pandas=None)"
    code, out, err = run("report", tmp_path / "plan.json", before=absent)
    assert (code, err) == (0, "")
    assert "Violations, worst first\n  none\n" in out and "Diagnosis" not in out


@pytest.mark.parametrize(("name", "magic"), [("r.PNG", b"\x89PNG"), ("r.svg", b"<?xml"), ("r.pdf", b"%PDF")])
def test_the_plot(failed, tmp_path, name, magic):
    assert run("report", failed, "--no-diagnosis", "--plot", tmp_path / name)[0] == 1
    assert (tmp_path / name).read_bytes().startswith(magic)


@pytest.mark.parametrize(
    ("words", "before", "cause"),
    [
        (["missing.json"], "", "no such file"),
        (["plan.json", "--plot", "r.gif"], "", "ends in .png, .svg or .pdf"),
        (["plan.json", "--plot", "nowhere/r.png"], "", "cannot write"),
        (["plan.png", "--plot", "plan.png"], "", "the plan file itself"),
        (["plan.json", "--plot", "r.png"], "import sys; sys.modules['matplotlib'] = None", "lgp-nlp[notebooks]"),
    ],
)
def test_refusals(failed, tmp_path, monkeypatch, words, before, cause):
    monkeypatch.chdir(tmp_path)
    for name in ("plan.json", "plan.png"):
        Path(name).write_bytes(failed.read_bytes())
    code, out, err = run("report", *words, before=before)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert cause in err
    assert sorted(os.listdir()) == ["plan.json", "plan.png"]


def test_a_terminal_shows_progress_and_ctrl_c_keeps_what_was_printed(tmp_path):
    tasks.standing_still(tasks.FAR_GOAL).save(tmp_path / "plan.json")
    master, device = pty.openpty()
    with subprocess.Popen(
        [sys.executable, "-m", "lgp_nlp", "report", tmp_path / "plan.json"],
        stdout=subprocess.PIPE,
        stderr=device,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert select.select([master], [], [], 60)[0]
        assert b"with another seed" in os.read(master, 1000)
        process.send_signal(signal.SIGINT)
        out = process.communicate(timeout=10)[0]
    os.close(master)
    os.close(device)
    assert process.returncode == 130
    assert b"Violations" in out and b"Diagnosis" not in out


def test_groups_and_their_rules_come_worst_first():
    violations = tasks.standing_still("sliding_box").violations + tasks.standing_still("push_with_stick").violations
    groups = grouped(violations)
    assert sum(rule.count for rules in groups for rule in rules) == len(violations)
    assert all(len({rule.worst.literal for rule in rules}) == 1 for rules in groups)
    for ratios in ([rules[0].worst.ratio for rules in groups], *([r.worst.ratio for r in rules] for rules in groups)):
        assert ratios == sorted(ratios, reverse=True)


@pytest.mark.parametrize("example", ["push_with_stick", "bouncing_ball", "sliding_box"])
def test_the_phases_share_out_all_variables(example):
    counts = variables_per_phase(lgp_nlp.load_task(example))
    assert sum(sum(count.values()) for count in counts) == len(lgp_nlp.compile_program(example).x0)
