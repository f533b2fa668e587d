"""Runs in which the world is not as the plan has it, with and without replanning."""

import numpy as np
import pytest
from pytest import approx

import lgp_nlp
from lgp_nlp.errors import InputError
from lgp_nlp.execute.curves import Curve
from lgp_nlp.simulation import closed_loop
from lgp_nlp.simulation.commands import Commands
from lgp_nlp.simulation.run import Run

PUSH = {
    "physics": "real",
    "robots": {"panda": {"model": "panda", "hand": "franka"}},
    "objects": {
        "table": {"box": [1, 1, 0.04], "position": [0.3, 0, -0.02]},
        "box": {"box": [0.06, 0.06, 0.04], "position": [0.4, 0, 0.02], "mass": 0.2},
        "goal": {"sphere": 0.01, "position": [0.55, 0, 0.02], "ghost": True},
    },
    "skeleton": ["(quasiStaticOn table box) (contact finger1 box)", "(positionEq box goal)"],
}


@pytest.fixture(scope="module")
def push():
    return lgp_nlp.solve(PUSH)


def shift_once(monkeypatch, body, at, by):
    """In each run, someone moves an object at that time."""
    frame = Run._frame

    def disturbed(run, *arguments):
        if abs(run.world.data.time - at) < 1e-6:
            run.world.data.qpos[run.world.pose_slots(body)[:3]] += by
        frame(run, *arguments)

    monkeypatch.setattr(Run, "_frame", disturbed)


def test_without_need_the_run_is_that_of_the_open_loop(push):
    opened, closed = (lgp_nlp.simulate(push, trials=1, replan=replan).trials[0] for replan in (False, True))
    assert opened.replans is None and closed.replans == () and closed.lines()[-1] == "  no need to replan"
    assert closed.worked and closed.poses["box"] == approx(opened.poses["box"], abs=1e-6)


@pytest.mark.parametrize("at", [0.5, 2.5], ids=["before the push", "during it"])
def test_a_box_that_is_moved_reaches_its_goal_only_in_closed_loop(monkeypatch, push, at):
    shift_once(monkeypatch, "box", at, (0.002, 0.014, 0))
    assert not lgp_nlp.simulate(push, trials=1).worked
    trial = lgp_nlp.simulate(push, trials=1, replan=True).trials[0]
    assert trial.worked and np.linalg.norm(trial.poses["box"][-1, :3] - (0.55, 0, 0.02)) < 0.006
    assert (trial.replans[0].body, trial.replans[0].failure) == ("box", None)
    assert at + 0.4 <= trial.replans[0].time <= at + 0.6 and "replanned" in trial.lines()[-1]
    assert np.abs(np.diff(trial.joints["panda"][:, :7], 2, axis=0)).max() / 0.01**2 < 20


def test_a_block_that_is_moved_is_grasped_where_it_is(monkeypatch):
    shift_once(monkeypatch, "block", 0.2, (0.04, 0.03, 0))
    trial = lgp_nlp.simulate(lgp_nlp.solve("pick_and_place"), trials=1, replan=True).trials[0]
    assert trial.worked and trial.poses["block"][-1, 2] == approx(0.07 + 0.025, abs=1e-3)


def test_without_a_new_plan_the_old_one_is_finished_and_the_trial_says_why(monkeypatch, push):
    def refuse(*_):
        raise InputError("<poses>", 0, "no way")

    shift_once(monkeypatch, "box", 0.5, (0, 0.014, 0))
    monkeypatch.setattr(closed_loop, "replan", refuse)
    trial = lgp_nlp.simulate(push, trials=1, replan=True).trials[0]
    assert not trial.worked and [each.failure for each in trial.replans] == ["no way"] * 3
    assert "3 of these found no plan, first for box at 1.00 s: no way" in trial.lines()[-1]
    assert trial.joints["panda"][-1, :7] == approx(push.joints["panda"][-1, :7], abs=2e-3)


def test_commands_on_another_clock_obey_the_chain_rule():
    """q = s³ and s = t² / 2 give q = t⁶ / 8."""
    s, t = np.linspace(0, 2, 201)[:, None], np.linspace(0, 1.5, 16)[:, None]
    commands = Commands(("joint",), Curve(s[:, 0], s**3, 3 * s**2, 6 * s), hand=np.hstack([s, 0 * s]))
    slow = commands.along(Curve(t[:, 0], t**2 / 2, t, np.ones_like(t)))
    assert np.hstack(slow.curve[1:]) == approx(np.hstack([t**6 / 8, 3 * t**5 / 4, 15 * t**4 / 4]), abs=1e-6)
    assert slow.hand[:, 0] == approx(t[:, 0] ** 2 / 2, abs=0.01)
