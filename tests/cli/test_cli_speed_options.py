"""--warm-start and --jobs."""

import copy
import json
import signal
import time
from pathlib import Path

import pytest

import lgp_nlp


def write_moved(name, target):
    data = copy.deepcopy(lgp_nlp.load_task("stable_grasp").document)
    data["objects"]["target"]["position"] = target
    Path(name).write_text(json.dumps(data))


def children(process):
    return Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_a_plan_can_be_its_own_warm_start(run):
    write_moved("moved.yaml", [-0.3, 0.22, 0.9])
    assert run("solve", "stable_grasp")[0] == 0
    assert run("solve", "moved.yaml", "--warm-start", "plan.json")[0] == 0
    plan = lgp_nlp.Plan.load("plan.json")
    assert plan.poses["stick"][-1, :3] == pytest.approx([-0.3, 0.22, 0.9], abs=1e-4)
    assert {entry["stage"] for entry in plan.solver["history"]} == {"warm start"}


def test_bad_values_are_refused(run, refusal):
    assert run("solve", "bouncing_ball", "-o", "other.json")[0] == 0
    assert "other.json" in refusal("solve", "stable_grasp", "--warm-start", "other.json")
    assert "missing.json" in refusal("solve", "stable_grasp", "--warm-start", "missing.json")
    assert "1 or more, not '0'" in refusal("solve", "stable_grasp", "--jobs", "0")


@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="finds the workers through /proc")
@pytest.mark.parametrize(("sent", "code"), [(signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)])
def test_no_worker_outlives_the_command(start, sent, code):
    write_moved("far.yaml", [0, -5, 0.9])
    process = start("solve", "far.yaml", "--jobs", "2")
    wait_until(lambda: len(children(process)) == 2)
    workers = children(process)
    process.send_signal(sent)
    assert process.wait(30) == code
    wait_until(lambda: not any(map(is_running, workers)))
    assert b"Traceback" not in process.stderr.read()
