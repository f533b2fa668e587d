"""`lgp-nlp check`, on a free fall that is written from its closed form."""

import json
import os
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def fall(in_empty_folder):
    times = [0.05 * step for step in range(5)]
    ball = {"position": [[0, 0, 1 - 9.81 * time**2 / 2] for time in times], "quat_wxyz": [[1, 0, 0, 0]] * 5}
    plan = {"format": 1, "status": "feasible", "times": times, "robots": {}, "objects": {"ball": ball}, "contacts": []}
    Path("fall.json").write_text(json.dumps(plan))


def test_a_valid_plan(run, skeleton):
    assert run("check", skeleton(), "fall.json") == (0, "valid: 4 steps, 0.2 s of motion\n", "")


def test_an_invalid_plan_is_caught_whatever_status_it_claims(run, skeleton):
    code, out, err = run("check", skeleton("(positionEq ball goal)"), "fall.json")
    verdict, violation = out.splitlines()
    assert (code, err) == (1, "")
    assert verdict.startswith("invalid")
    assert violation.startswith("  line 7 (positionEq ball goal): 2.01 m ")
    assert violation.endswith(" at 0.2 s")


def test_a_plan_of_another_skeleton(refusal):
    assert refusal("check", "bouncing_ball", "fall.json").startswith("fall.json: the plan does not fit ")


def test_a_truncated_plan(refusal, skeleton):
    os.truncate("fall.json", 100)
    assert refusal("check", skeleton(), "fall.json").startswith("fall.json, line 1: ")


def test_a_closed_pipe_keeps_the_verdict(run, skeleton):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as closed:
        assert run("check", skeleton("(positionEq ball goal)"), "fall.json", stdout=closed) == (1, "", "")
