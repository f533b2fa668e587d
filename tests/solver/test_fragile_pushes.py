"""Pushes that keep their course are preferred, and what has been pushed is grasped and put down with care."""

from pathlib import Path

import casadi as ca
import numpy as np
import pytest
from pytest import approx

import lgp_nlp
from lgp_nlp.checker import Replay, Sensitivity
from lgp_nlp.cli.summary import after_check
from lgp_nlp.predicates.contacts.margins import off_edge
from lgp_nlp.scene import Scene
from lgp_nlp.search.account import why_dropped
from lgp_nlp.solver import attempt

GOALS = Path(__file__).parents[2] / "benchmarks" / "tasks" / "goals"
TIN = {"box": [0.12, 0.1, 0.09], "position": [0.45, 0, 0.045], "mass": 0.3}
PUSH = {
    "physics": "real",
    "robots": {"arm": {"model": "panda", "hand": "franka"}},
    "objects": {
        "table": {"box": [1.2, 1.2, 0.04], "position": [0.4, 0, -0.02]},
        "tin": TIN,
        "mark": {"box": TIN["box"], "position": [0.6, 0, 0.045], "ghost": True},
    },
}
WAYS = {
    "goal": "(poseEq tin mark)",
    "skeleton": ["(quasiStaticOn table tin) (contact finger1 tin)", "(poseEq tin mark)"],
}


def real(name):
    document = lgp_nlp.load_task(GOALS / f"{name}.yaml").document
    return document | {"physics": "real", "robots": {"panda": document["robots"]["panda"] | {"hand": "franka"}}}


def judged_as(monkeypatch, *fragilities):
    """The first valid pushes get these, and all later ones the last. Gives the motions that were judged."""
    motions, left = [], [*fragilities]

    def found(scene, motion):
        if motion.contacts:
            motions.append(motion)
            yield Sensitivity("tin", 0, (0.01 * (left.pop(0) if left[1:] else left[0]), 0), (0, 0))

    monkeypatch.setattr(attempt, "sensitivities", found)
    return motions


@pytest.mark.parametrize(
    ("point", "normal", "expected"),
    [((0.02, 0, -0.02), (1, 0, 0), 0), ((0.02, 0.02, 0), (0.5**0.5, 0.5**0.5, 0), 0.012 * 0.5**0.5)],
)
def test_a_level_edge_of_a_cube_costs_nothing_and_an_upright_one_does(point, normal, expected):
    place, cube = ca.SX(ca.DM([*point, *normal])), ca.SX(ca.DM([0.02, 0.02, 0.02, 0]))
    found = ca.evalf(off_edge(ca.SX(ca.DM([0, 0, 0, 1, 0, 0, 0])), place, place, cube)).full().ravel()
    assert found == approx([expected] * 2, abs=1e-5)


@pytest.mark.parametrize("key", WAYS)
def test_a_fragile_push_gives_way_to_one_that_keeps_its_course(key, monkeypatch):
    motions = judged_as(monkeypatch, 9, 0.2)
    plan = lgp_nlp.solve(PUSH | {key: WAYS[key]})
    assert plan.feasible and len(motions) == 2
    assert plan.joints["arm"][:40] == approx(motions[1].joints["arm"][:40])


@pytest.mark.parametrize("key", WAYS)
def test_if_all_pushes_are_fragile_the_least_so_is_taken(key, monkeypatch):
    motions = judged_as(monkeypatch, 9, 2, 9)
    plan = lgp_nlp.solve(PUSH | {key: WAYS[key]})
    assert plan.feasible and plan.joints["arm"][:40] == approx(motions[1].joints["arm"][:40])
    if key == "goal":
        assert any("would stray" in why_dropped(entry) for entry in plan.solver["search"]["tried"])


def test_the_verdict_names_the_line_of_a_push_that_will_stray():
    plan = lgp_nlp.solve(PUSH | {"skeleton": WAYS["skeleton"]})
    assert "stray" not in " ".join(after_check(plan))
    vars(plan)["sensitivity"] = (Sensitivity("tin", 7, (0.2, 0), (0, 0)),)
    assert after_check(plan)[-1].startswith("line 7: this push of tin will stray; measure and replan")


def test_a_hook_fetches_a_can_in_the_simulator():
    pytest.importorskip("mujoco")
    simulation = lgp_nlp.simulate(lgp_nlp.solve(real("far_can_sideways")), trials=2)
    assert simulation.worked, str(simulation)


def test_a_pushed_book_is_grasped_near_its_centre_and_comes_down_from_above():
    plan = lgp_nlp.solve(real("book_at_wall"))
    scene, book = Scene(plan.task), plan.poses["book"]
    (grip,), replay = scene.grips, Replay(scene, plan.motion)
    pads = grip.pinch.frame(*(replay.pose(pad)[grip.first] for pad in grip.pinch.pads))
    assert np.linalg.norm(pads[:3] - book[grip.first, :3]) < 0.075
    assert book[grip.last - 3, 2] - book[grip.last, 2] > 0.015
