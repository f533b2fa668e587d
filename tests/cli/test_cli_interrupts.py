"""Ctrl-C at each stage of a run."""

import copy
import json
import os
import signal
from pathlib import Path

import pytest

import lgp_nlp

pytestmark = pytest.mark.usefixtures("earlier_plan")

PRESS_DURING_IMPORT = """
import signal, sys
def press(event, arguments):
    if event == "import" and arguments[0] == {module!r}:
        try:
            signal.raise_signal(signal.SIGINT)
        except BaseException:
            pass  # as the imports of some libraries do
sys.addaudithook(press)
"""

PRESS_TWICE_DURING_WRITE = """
import os, signal
os.fsync = lambda descriptor: [signal.raise_signal(signal.SIGINT) for _ in range(2)]
"""


@pytest.fixture
def earlier_plan(in_empty_folder):
    Path("plan.json").write_text("an earlier plan")


@pytest.mark.parametrize("module", ["argparse", "yaml", "numpy", "casadi"])
def test_during_an_import(run, module):
    result = run("solve", "bouncing_ball", before=PRESS_DURING_IMPORT.format(module=module))
    assert result == (130, "", "lgp-nlp: interrupted\n")
    assert Path("plan.json").read_text() == "an earlier plan"


def test_during_the_search_the_best_attempt_is_kept(start, terminal):
    out_of_reach = copy.deepcopy(lgp_nlp.load_task("push_with_stick").document)
    out_of_reach["objects"]["target"]["position"] = [0, -5, 0.7]
    Path("far.yaml").write_text(json.dumps(out_of_reach))
    process = start("solve", "far.yaml", stdout=terminal.device, stderr=terminal.device)
    terminal.read_until(lambda: "iteration" in terminal.text or process.poll() is not None)
    process.send_signal(signal.SIGINT)
    terminal.read_until(lambda: process.poll() is not None)
    assert process.returncode == 130
    assert "\rinterrupted: " in terminal.text
    assert terminal.text.endswith("wrote the best attempt to plan.json\r\n")
    assert json.loads(Path("plan.json").read_text())["status"] == "interrupted"


def test_during_the_write_the_file_is_finished(run, skeleton):
    code, _, err = run("solve", skeleton(), before=PRESS_TWICE_DURING_WRITE)
    assert (code, err) == (130, "lgp-nlp: interrupted\n")
    assert json.loads(Path("plan.json").read_text())["status"] == "feasible"
    assert sorted(os.listdir()) == ["drop.yaml", "plan.json"]


def test_a_write_that_is_stuck_can_be_ended(start, terminal):
    os.mkfifo("unread")
    announce = "import os, sys; sys.addaudithook(lambda e, a: e == 'open' and a[0] == 'unread' and os.write(2, b'!'))"
    process = start("examples", "bouncing_ball", "-o", "unread", before=announce, stderr=terminal.device)
    terminal.read_until(lambda: "!" in terminal.text)
    terminal.read_until(lambda: process.send_signal(signal.SIGINT) or process.poll() is not None)
    assert process.returncode in (130, -signal.SIGINT)
    assert "Traceback" not in terminal.text


def test_a_background_job_goes_on_ignoring_it(run):
    code, _, err = run("examples", before=PRESS_DURING_IMPORT.format(module="yaml"), sigint=signal.SIG_IGN)
    assert (code, err) == (0, "")
