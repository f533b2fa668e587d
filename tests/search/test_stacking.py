"""The order of moves, against known optima."""

from itertools import pairwise

import pytest
from goal_scenes import at_start, block, occupied, pad, scene
from hypothesis import given, settings
from hypothesis import strategies as st

from lgp_nlp.search.stacking import Lessons, Stuck, next_step


def moves_needed(document, lessons=None):
    step = next_step(at_start(document), lessons or Lessons())
    return step.left + 1 if step else 0


def pile(names, on="table", at=None):
    """From the bottom up."""
    return {names[0]: block(on, at, movable=True)} | {top: block(under, movable=True) for under, top in pairwise(names)}


def stacked(names):
    return " ".join(f"(stableOn {under} {top})" for under, top in pairwise(names))


def test_a_goal_that_holds_needs_no_move():
    assert moves_needed(scene("(stableOn pad a)", pad=pad(0.5, 0), a=block("pad"))) == 0


def test_what_stands_on_the_place_leaves_first():
    step = next_step(at_start(occupied()), Lessons())
    assert (step.body, step.place.support, step.place.spare, step.left) == ("b", "table", True, 1)


def test_a_swap_takes_three_moves():
    pads = {"p": pad(0.5, 0.2), "q": pad(0.5, -0.2)}
    assert moves_needed(scene("(stableOn q a) (stableOn p b)", **pads, a=block("p"), b=block("q"))) == 3


def test_the_sussman_anomaly_takes_three_moves():
    objects = pile("ac", at=[0.5, 0.2]) | {"b": block(at=[0.5, -0.2])}
    assert moves_needed(scene(stacked("cba"), **objects)) == 3


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.permutations("abcd"))
def test_a_pile_is_rebuilt_elsewhere_in_the_fewest_moves(order):
    """A block moves once if all that must be under it is above it now, and else twice."""
    once = sum(all(other > name for other in order[:k]) for k, name in enumerate(order))
    document = scene(stacked(["pad", *order]), pad=pad(0.5, 0.2), **pile("abcd", at=[0.5, -0.2]))
    assert moves_needed(document) == 2 * len(order) - once


def test_bystanders_change_nothing():
    crowd = {f"x{k}": block(at=[0.9 + 0.08 * (k % 5), -0.4 + 0.08 * (k // 5)], movable=True) for k in range(50)}
    assert next_step(at_start(occupied(**crowd)), Lessons()) == next_step(at_start(occupied()), Lessons())


def test_a_lesson_puts_the_blocker_first():
    document = scene("(stableOn pad a)", pad=pad(0.5, 0.2), a=block(at=[0.5, -0.2]), x=block(at=[0.4, 0], movable=True))
    assert moves_needed(document) == 1
    assert next_step(at_start(document), Lessons(blocks=frozenset({("x", "a")}))).body == "x"


@pytest.mark.parametrize(
    ("document", "why"),
    [
        (occupied(forbid=["clear"]), "'b' is in the way, and 'clear' is forbidden"),
        (occupied(b=block("a")), "'b' lies on 'a' and may not be moved"),
    ],
)
def test_no_order_says_why(document, why):
    with pytest.raises(Stuck, match=why):
        next_step(at_start(document), Lessons())
