import json
import os
from pathlib import Path

import pytest


def written(path="plan.json"):
    return json.loads(Path(path).read_text(encoding="utf-8"))


def test_an_example_is_solved_by_name_and_passes_the_check(run):
    code, out, err = run("solve", "bouncing_ball")
    verdict, where = out.splitlines()
    assert (code, err) == (0, "")
    assert verdict.startswith("feasible: 45 steps, ")
    assert where == "wrote the plan to plan.json"
    assert os.listdir() == ["plan.json"]
    assert written()["status"] == "feasible"
    assert run("check", "bouncing_ball", "plan.json")[0] == 0


def test_the_same_seed_gives_the_same_bytes(start):
    processes = [
        start("solve", "stable_grasp", "--seed", "3", "-o", f"{name}.json", env={"PYTHONHASHSEED": name})
        for name in "12"
    ]
    assert [process.wait(120) for process in processes] == [0, 0]
    assert written("1.json")["solver"]["seed"] == 3
    assert Path("1.json").read_bytes() == Path("2.json").read_bytes()


def test_an_impossible_task_gives_up_and_names_the_line(run, skeleton):
    code, out, err = run("solve", skeleton("(positionEq ball goal)"), "--time-limit", "3600")
    assert (code, err) == (1, "")
    assert out.startswith("infeasible: ")
    assert "\n  line 7 (positionEq ball goal): " in out
    assert out.endswith("wrote the best attempt to plan.json\nto find out why, run: lgp-nlp report plan.json\n")
    assert written()["status"] == "infeasible"


def test_the_time_limit_still_leaves_an_attempt(run):
    code, out, err = run("solve", "stable_grasp", "--time-limit", "0.001")
    assert (code, err) == (1, "")
    assert out.startswith("time limit: ")
    assert written()["status"] == "time_limit"


def test_a_start_in_collision_is_bad_input(refusal):
    Path("sunk.yaml").write_text(
        "objects:\n  floor: {box: [1, 1, 0.1]}\n  ball: {sphere: 0.05}\ninitially: (dynamic ball)\nskeleton: [()]\n"
    )
    Path("plan.json").write_text("an earlier plan")
    message = refusal("solve", "sunk.yaml")
    assert message.startswith("sunk.yaml, line ")
    assert "starts in collision" in message


@pytest.mark.parametrize("output", ["-", "/dev/stdout"])
def test_a_plan_on_standard_output_is_alone_there(run, skeleton, output):
    code, out, err = run("solve", skeleton(), "-o", output)
    assert (code, json.loads(out)["status"]) == (0, "feasible")
    assert err.startswith("feasible: ")
    assert os.listdir() == ["drop.yaml"]


def test_a_terminal_shows_one_live_line_and_then_the_summary(start, terminal):
    process = start("solve", "bouncing_ball", stdout=terminal.device, stderr=terminal.device)
    terminal.read_until(lambda: process.poll() is not None)
    live, _, summary = terminal.text.partition("\rfeasible: ")
    *frames, last = live.split("\r")[1:]
    assert process.returncode == 0
    assert "\n" not in live
    assert " | attempt 1 | " in frames[0]
    assert all(len(frame) < 60 for frame in frames)
    assert last == " " * max(map(len, frames))
    assert summary.endswith("wrote the plan to plan.json\r\n")
