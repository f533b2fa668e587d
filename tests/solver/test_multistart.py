"""Restarts, giving up, warm starts and parallel attempts."""

import multiprocessing
from copy import deepcopy

import numpy as np
import pytest

import lgp_nlp
from lgp_nlp.solver.multistart import try_solve


def document(name, **moved):
    data = deepcopy(dict(lgp_nlp.load_task(name).document))
    for body, shift in moved.items():
        data["objects"][body]["position"] = np.add(data["objects"][body]["position"], shift).tolist()
    return data


def test_an_unreachable_goal_is_the_only_thing_blamed():
    plan = lgp_nlp.solve(document("stable_grasp", target=[0, -2, 0]))
    assert plan.status == "infeasible"
    assert plan.solver["attempts"] == 1
    assert {violation.literal for violation in plan.violations} == {"(poseEq stick target)"}
    assert 0.8 < plan.violations[0].error < 2


def test_an_unreachable_object_is_blamed_on_the_grasp():
    plan = lgp_nlp.solve(document("stable_grasp", stick=[0, -1.1, 0], target=[0, -1.1, 0]))
    assert {violation.literal for violation in plan.violations} == {"(oppose finger1 finger2 stick)"}


def test_a_task_with_nothing_to_move_is_only_judged():
    objects = {"a": {"sphere": 0.1}, "b": {"sphere": 0.1, "position": [0.5, 0, 0]}}
    plan = lgp_nlp.solve({"objects": objects, "skeleton": ["(touch a b)"]})
    assert [(violation.literal, round(violation.error, 9)) for violation in plan.violations] == [("(touch a b)", 0.3)]


def test_the_time_limit_leaves_a_whole_best_attempt():
    plan = lgp_nlp.solve("lift_by_ring", time_limit=1e-6)
    assert plan.status == "time_limit"
    assert plan.joints["panda"].shape == (91, 7)


def test_few_attempts_give_a_plan_or_the_evidence():
    assert try_solve(lgp_nlp.load_task("stable_grasp"), attempts=1).feasible
    evidence = try_solve(lgp_nlp.load_task(document("stable_grasp", target=[0, -2, 0])), attempts=1)
    assert {setback.cause for setback in evidence.setbacks} == {"reach"}


def test_what_a_progress_function_raises_reaches_the_caller():
    def fail(progress):
        if progress.iterations:
            raise ZeroDivisionError("from the caller's own code")

    with pytest.raises(ZeroDivisionError, match="own code"):
        lgp_nlp.solve("stable_grasp", progress=fail)


@pytest.mark.parametrize("name", ["push_with_stick", "force_grasp", "throw_and_bounce"])
def test_a_warm_start_stays_near_its_plan_and_needs_fewer_iterations(name, tmp_path):
    cold, moved = lgp_nlp.solve(name), document(name, target=[0.02, 0, 0])
    cold.save(tmp_path / "plan.json")
    for earlier in (cold, tmp_path / "plan.json"):
        warm = lgp_nlp.solve(moved, warm_start=earlier, seed=5)
        assert warm.feasible
        assert {entry["stage"] for entry in warm.solver["history"]} == {"warm start"}
        assert warm.solver["iterations"] < cold.solver["iterations"] / 2
        assert np.abs(warm.joints["panda"] - cold.joints["panda"]).max() < 0.3


def test_a_useless_warm_start_falls_back_on_a_cold_one():
    standing = lgp_nlp.solve("lift_by_ring", time_limit=1e-6)
    plan = lgp_nlp.solve("lift_by_ring", warm_start=standing)
    assert plan.feasible
    assert plan.solver["history"][-1]["stage"] == "whole path"


def test_a_warm_start_of_another_skeleton_is_refused():
    with pytest.raises(lgp_nlp.InputError, match="it has 46 times, but the skeleton's 40 steps need 41"):
        lgp_nlp.solve("stable_grasp", warm_start=lgp_nlp.solve("bouncing_ball"))


@pytest.mark.parametrize(
    "task", ["push_by_fingertip", document("stable_grasp", target=[0, -2, 0])], ids=["valid", "failed"]
)
def test_the_number_of_jobs_changes_no_byte(task):
    alone, together = (lgp_nlp.solve(task, seed=3, jobs=jobs).to_dict() for jobs in (1, 3))
    assert alone == together
    assert multiprocessing.active_children() == []


def test_the_time_limit_leaves_no_worker():
    assert lgp_nlp.solve("lift_by_ring", time_limit=0.02, jobs=2).status == "time_limit"
    assert multiprocessing.active_children() == []
