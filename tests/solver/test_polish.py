"""Constrained IPOPT takes a valid plan to a local optimum, and its multipliers price the literals and limits."""

import subprocess
import sys

import pytest
from pytest import approx

import lgp_nlp
from lgp_nlp.solver import polish


def flight(distance):
    goal = {"sphere": 0.01, "position": [distance, 0, 0], "ghost": True}
    return {
        "robots": {"hand": {"model": "floating_gripper"}},
        "objects": {"goal": goal},
        "skeleton": ["(positionEq gripper goal)"],
    }


def account(task, **options):
    plan = lgp_nlp.solve(task, polish=True, **options)
    assert plan.feasible and sum(plan.costs.values()) == approx(plan.solver["polish"]["cost_after"])
    return plan.solver["polish"]


@pytest.mark.parametrize("name", ["force_grasp", "push_by_fingertip", "throw_and_bounce"])
def test_it_converges_to_a_cheaper_valid_plan(name):
    found = account(name)
    assert found["converged"] and found["cost_after"] < found["cost_before"] < 1.5 * found["cost_after"]


def test_a_goals_price_is_the_slope_of_the_closed_form():
    """Rest to rest over d in T = 2 s costs 4 × 12 d² / T³, so a millimetre less saves 12 d mm."""
    (price,) = account(flight(0.5))["prices"]
    assert (price["literal"], price["relaxed_by"]) == ("(positionEq gripper goal)", "1 mm")
    assert price["saving"] == approx(0.006, rel=0.02)


def test_a_limits_price_is_what_easing_it_saves():
    task = lgp_nlp.load_task("stable_grasp").document
    tight, eased = (account(task | {"limits": {"speed": speed}}) for speed in (0.3, 0.303))
    predicted = sum(price["saving"] for price in tight["prices"] if price["rule"] == "speed limit")
    assert predicted == approx(tight["cost_after"] - eased["cost_after"], rel=0.2) and predicted > 1e-3


def test_the_first_plan_is_kept_if_the_polished_one_is_invalid(monkeypatch):
    class Astray(polish._Run):
        def __init__(self, nlp, monitor):
            super().__init__(nlp, monitor)
            nlp.problem.values[nlp.compiled.variables] *= 0.9

    monkeypatch.setattr(polish, "_Run", Astray)
    plan = lgp_nlp.solve(flight(0.5), polish=True)
    assert not plan.solver["polish"]["converged"] and not plan.solver["polish"]["kept"]
    assert (plan.poses["hand"] == lgp_nlp.solve(flight(0.5)).poses["hand"]).all()


def test_the_summary_and_the_report_tell_of_it(tmp_path):
    def run(*arguments):
        return subprocess.run(
            [sys.executable, "-m", "lgp_nlp", *arguments], cwd=tmp_path, capture_output=True, text=True
        ).stdout

    assert "polish: converged to a local optimum; the cost fell from" in run("solve", "stable_grasp", "--polish")
    assert "(poseEq stick target), same pose: easing it by 1 mm saves" in run("report", "plan.json")
