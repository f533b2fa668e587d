"""`lgp-nlp simulate`: its exit codes, its files and Ctrl-C."""

import json
import signal
from pathlib import Path

import mujoco
import pytest

import lgp_nlp


@pytest.fixture
def plan(skeleton):
    lgp_nlp.solve(skeleton()).save("plan.json")
    return "plan.json"


def test_a_plan_that_works_and_its_files(run, plan):
    code, out, err = run("simulate", plan, "--trials", "2", "--mjcf", "scene.xml", "--html", "run.html")
    assert (code, err) == (0, "") and "the plan worked in 2 of 2 trials" in out
    assert mujoco.MjModel.from_xml_path("scene.xml").body("body:ball").mass == 1
    assert {path.name for path in Path().iterdir()} == {"drop.yaml", "plan.json", "scene.xml", "run.html"}


def test_a_plan_that_fails_names_the_line_and_leaves_standard_output_to_the_scene(run, skeleton):
    file = Path(skeleton())
    file.write_text(file.read_text().replace("ghost: true", "mass: 1"))
    lgp_nlp.solve(file).save("plan.json")
    code, out, err = run("simulate", "plan.json", "--trials", "1", "--mjcf", "-")
    assert code == 1 and out.startswith("<mujoco") and out.endswith("</mujoco>\n")
    assert "goal fell at 0.02 s: phase 1, line 7\n" in err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--trials", "0"], "expected a whole number, 1 or more"),
        (["--mjcf", "plan.json"], "this is the plan file too; give --mjcf another name"),
        (["--mjcf", "a", "--html", "a"], "give --html another name"),
        (["--mjcf", "nowhere/scene.xml"], "there is no folder"),
    ],
)
def test_bad_options(refusal, plan, words, cause):
    assert cause in refusal("simulate", plan, *words)


def test_a_plan_whose_times_stand_still_is_refused(refusal, plan):
    data = json.loads(Path(plan).read_text())
    Path(plan).write_text(json.dumps(data | {"times": [0] * len(data["times"])}))
    assert "cannot be simulated" in refusal("simulate", plan)


def test_without_mujoco_it_names_the_extra(refusal, plan):
    assert "pip install 'lgp-nlp[sim]'" in refusal("simulate", plan, before="import sys; sys.modules['mujoco'] = None")


def test_progress_is_shown_and_ctrl_c_stops_it(start, terminal, plan):
    process = start("simulate", plan, "--trials", "100000", "--mjcf", "scene.xml", stderr=terminal.device)
    terminal.read_until(lambda: "| trial " in terminal.text or process.poll() is not None)
    process.send_signal(signal.SIGINT)
    terminal.read_until(lambda: process.poll() is not None)
    assert process.returncode == 130 and terminal.text.endswith("\rlgp-nlp: interrupted\r\n")
    assert not Path("scene.xml").exists()
