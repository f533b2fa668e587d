"""Where a long task is cut, what its pieces are, and how the search goes back when one fails."""

from dataclasses import replace

import numpy as np
import pytest
from closed_forms import scene_of
from pytest import approx

from lgp_nlp.checker import Violation, check
from lgp_nlp.progress import Monitor
from lgp_nlp.sampling import Layout
from lgp_nlp.scene import Motion
from lgp_nlp.scene.excerpts import excerpt, rests
from lgp_nlp.solver import pieces
from lgp_nlp.solver.attempt import Attempt, Outcome

A, B, C = ((f"(stable gripper {name})", f"(stableOn mat {name})") for name in "abc")
OPENING = 2  # steps of 0.1 s


def scene(*phases, physics="real"):
    return scene_of(
        f"""physics: {physics}
robots: {{arm: {{model: panda, hand: franka}}}}
objects:
  table: {{box: [1, 1, 0.04], position: [0.3, 0, -0.02]}}
  mat: {{box: [0.2, 0.3, 0.01], position: [0.45, 0.25, 0.005]}}
  a: {{box: [0.04, 0.04, 0.04], position: [0.5, -0.1, 0.02]}}
  b: {{box: [0.04, 0.04, 0.04], position: [0.4, -0.2, 0.02]}}
  c: {{box: [0.04, 0.04, 0.04], position: [0.5, -0.3, 0.02]}}
  spot: {{sphere: 0.01, position: [0.45, 0.25, 0.03], ghost: true}}
skeleton:
"""
        + "".join(f"  - {phase}\n" for phase in phases)
    )


def standing_still(of):
    start = Motion.start_of(of)
    held = (
        {name: np.repeat(row, of.task.steps + 1, 0) for name, row in rows.items()}
        for rows in (start.joints, start.poses)
    )
    return Motion(np.arange(of.task.steps + 1) / 10, *held, ())


def test_a_task_is_cut_where_the_hand_has_opened():
    assert rests(scene(*A, *B, *C, "()")) == [40 + OPENING, 80 + OPENING]
    assert rests(scene(*A, *B, *C, physics="paper")) == [40, 80]


@pytest.mark.parametrize(
    "phases",
    [
        (*A, "()"),
        (*A, *B, "(positionEq a spot)"),
        (A[0], "(stableOn b a)", *B),
        (*A, f"{{do: {B[0]}, steps: 8}}", B[1]),
        (*A, f"{{do: {B[0]}, free_time: true}}", B[1]),
        (A[0], "(dynamic a)", *B),
    ],
    ids=["nothing follows", "a later goal for it", "it rides later", "few steps left", "free time", "it falls"],
)
def test_it_is_not_cut_where_the_pieces_would_depend_on_each_other(phases):
    assert not [cut for cut in rests(scene(*phases)) if cut < 60]


def test_an_excerpt_starts_as_the_motion_ends_and_keeps_the_times_lines_and_clearances():
    whole = scene(*A, *B, *C, "()")
    before = Motion.start_of(whole).followed_by(standing_still(whole), 42)
    before.joints["arm"][-1, 0] += 0.3
    before.poses["a"][-1, :3] = 0.45, 0.25, 0.03
    part = excerpt(whole, before, 82)
    assert [phase.steps for phase in part.task.phases] == [18, 20, 2]
    assert [phase.duration for phase in part.task.phases] == approx([1.8, 2, 0.2])
    modes = [(mode.phase, mode.text, mode.line) for mode in part.task.of_kind("mode") if mode.args[-1] == "b"]
    assert modes == [(1, B[0], 13), (2, B[1], 14)] and "c" not in part.task.switches
    assert part.robots["arm"].start == approx(before.joints["arm"][-1])
    assert part.start_pose("a") == approx(before.poses["a"][-1])
    for column, pair in enumerate(part.pairs):
        assert np.array_equal(part.clearances[:, column], whole.clearances[42:83, whole.pairs.index(pair)])


def test_an_excerpt_keeps_the_modes_of_the_pile_that_it_builds_on():
    whole = scene(*A, B[0], "(stableOn a b)", C[0], "(stableOn b c)")
    part = excerpt(whole, Motion.start_of(whole).followed_by(standing_still(whole), 82), 120)
    assert {literal.text for literal in part.task.literals if not literal.phase} >= {"(stableOn a b)"}
    assert part.task.pile("a", 38) == ["a", "b", "c"]


@pytest.mark.parametrize(
    ("phases", "physics", "number", "kind"),
    [
        ((*A, *B), "real", 0, pieces.Piecewise),
        ((*A, *B), "real", 1, pieces.Whole),
        (A, "real", 0, pieces.Whole),
        ((*A, *B, *C), "paper", 0, pieces.Whole),
        ((*A, *B, *C), "paper", 4, pieces.Piecewise),
    ],
)
def test_some_attempts_at_a_long_task_are_in_pieces(phases, physics, number, kind):
    assert type(pieces.attempt_at(Layout(scene(*phases, physics=physics)), 0, number, Monitor(60))) is kind


@pytest.mark.parametrize(("moves", "cuts"), [(6, []), (7, [3]), (12, [6]), (13, [4, 8])])
def test_under_the_papers_physics_a_piece_has_up_to_six_moves(moves, cuts):
    phases = ((*A, *B, *C) * 5)[: 2 * moves]
    assert pieces.cuts(scene(*phases, physics="paper"), 0) == [40 * cut for cut in cuts]


def test_the_pieces_join_to_a_valid_plan_of_the_whole():
    whole = scene(*A, *B, "()")
    outcome = pieces.Piecewise(Layout(whole), (0, 0), 0, Monitor(120)).run()
    assert outcome.valid and check(whole, outcome.motion) == []
    assert outcome.motion.times == approx(np.arange(101) / 10)
    assert [outcome.motion.poses[name][-1, 2] for name in "ab"] == approx([0.03, 0.03], abs=1e-3)


def searched(monkeypatch, fails, faults=()):
    """The outcome and the object of each try, if a try fails as `fails` says from those so far."""
    tried, left = [], list(faults)

    def run(attempt, patience):
        tried.append(next(mode.args[-1] for mode in attempt.scene.task.of_kind("mode") if mode.phase))
        return (
            Outcome()
            if fails("".join(tried))
            else Outcome(0, motion=standing_still(attempt.scene), costs={"control": 1})
        )

    monkeypatch.setattr(Attempt, "run", run)
    monkeypatch.setattr(pieces, "faults_of", lambda *_: [left.pop()] if left else [])
    return pieces.Piecewise(Layout(scene(*A, *B, *C)), (0, 0), 0, Monitor(60)).run(), "".join(tried)


def test_only_the_piece_that_fails_is_tried_again(monkeypatch):
    outcome, tried = searched(monkeypatch, lambda tried: tried == "ab")
    assert tried == "abbc" and outcome.valid and outcome.costs == {"control": 3}


def test_a_piece_that_keeps_failing_has_the_one_before_it_done_again(monkeypatch):
    outcome, tried = searched(monkeypatch, lambda tried: tried.endswith("c") and tried.count("b") == 1)
    assert tried == "abccccbc" and outcome.valid and len(outcome.motion.times) == 121 and outcome.cost == 3


def test_a_fault_of_the_joined_plan_has_its_piece_done_again_once(monkeypatch):
    fault = Violation("penetration", 0, "", (), 3, 50, 5.0, 1.0, 1e-3, "m")
    outcome, tried = searched(monkeypatch, lambda _: False, [fault])
    assert tried == "abcbc" and outcome.valid
    outcome, tried = searched(monkeypatch, lambda _: False, [fault, replace(fault, step=100)])
    assert tried == "abcc" and outcome.violations == [fault]


def test_the_search_gives_up_on_a_piece_that_never_holds(monkeypatch):
    outcome, tried = searched(monkeypatch, lambda tried: tried.endswith("b"))
    assert outcome.motion is None and tried == "abbbbabbbbabb"
