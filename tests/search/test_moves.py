"""Which actions arithmetic leaves, and where things are put aside."""

import numpy as np
import pytest
from goal_scenes import at_start, block, case, occupied, pad, scene

from lgp_nlp.search.enclosure import walls_round
from lgp_nlp.search.moves import Options
from lgp_nlp.search.places import spots
from lgp_nlp.search.stacking import Lessons, next_step

ZONE = {"box": [0.1, 0.1, 0.3], "position": [0.5, 0.2, 0.1], "ghost": True}
ROD = {"box": [0.6, 0.03, 0.03], "on": "table", "position": [0.4, -0.4], "mass": 0.1, "movable": True}
TWO_ARMS = {
    "left": {"model": "panda", "hand": "franka", "position": [0, 0.65, 0]},
    "right": {"model": "panda", "hand": "franka", "position": [0, -0.65, 0]},
}


def options(document):
    now = at_start(document)
    return Options(now, next_step(now, Lessons()))


def best(document):
    return min(options(document).moves, key=lambda move: move.cost).kind


def into_zone(zone=ZONE, physics="real", forbid=None, **changes):
    return scene("(inside zone a)", physics=physics, forbid=forbid, zone=zone, a=block(at=[0.5, -0.2]) | changes)


@pytest.mark.parametrize(
    ("document", "kind"),
    [
        (into_zone(), "carry"),
        (into_zone(box=[0.1, 0.1, 0.1]), "push"),
        (into_zone(mass=8), "push"),
        (into_zone(mass=8, physics="paper"), "carry"),
        (into_zone(forbid=["carry", "regrasp"]), "push"),
        (into_zone(ZONE | {"position": [1.25, 0.5, 0.1]}), "throw"),
        (scene("(stableOn pad a)", pad=pad(0.5, 0.2), a=block(at=[1.15, 0]), rod=ROD), "tool"),
        (
            scene("(stableOn pad a)", TWO_ARMS, forbid=["regrasp"], pad=pad(0.4, 0.6), a=block(at=[0.4, -0.6])),
            "handover",
        ),
    ],
)
def test_the_action_follows_from_width_weight_and_reach(document, kind):
    assert best(document) == kind


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"box": [0.1, 0.1, 0.1]}, "'a' is wider than the hand opens"),
        ({"mass": 8}, "'a' is too heavy for the hand"),
        ({"position": [1.2, -0.2]}, "beyond the reach of 'panda'"),
    ],
)
def test_no_action_says_why(changes, why):
    found = options(occupied(physics="real", b=block(at=[0.3, 0.4]), a=block(at=[0.5, -0.2]) | changes))
    assert not found.moves
    assert any(why in refusal for refusal in found.refusals)


def test_the_reach_is_the_pandas_published_one():
    shoulder, reach = at_start(occupied()).world.reach("panda")
    assert shoulder == pytest.approx([0, 0, 0.333])
    assert 0.855 < reach < 0.855 + 0.15  # to the flange, and the hand beyond it


def test_spare_spots_are_on_the_support_and_clear_of_all_else():
    points, _ = spots(at_start(occupied()), "b", "table", ["panda"])
    assert len(points) > 20
    assert points[:, 2] == pytest.approx(0.025)
    for other in ([0.5, 0.2], [0.45, -0.2], [0, 0]):
        assert np.linalg.norm(points[:, :2] - other, axis=1).min() > 0.07


@pytest.mark.parametrize(("lid", "sealed"), [(0.2, True), (0.17, True), (0.09, False)])
def test_a_case_seals_a_cube_in_unless_a_gap_lets_it_pass(lid, sealed):
    document = scene("(stableOn pad a)", pad=pad(0.5, 0.3), a=block(at=[0.5, -0.2]), **case(0.5, -0.2, lid))
    assert bool(walls_round(at_start(document), "a")) == sealed


def test_a_target_in_a_case_is_sealed_off_and_a_support_that_runs_under_it_is_not():
    mark = {"sphere": 0.01, "position": [0.5, -0.2, 0.025], "ghost": True}
    objects = {"pad": pad(0.5, 0.3), "a": block("pad"), "mark": mark, **case(0.5, -0.2)}
    assert "lid" in walls_round(at_start(scene("(positionEq a mark)", **objects)), "a")
    assert not walls_round(at_start(scene("(stableOn table a)", **objects | case(0, 0))), "a")


def test_a_throw_waits_for_the_other_moves():
    document = into_zone(ZONE | {"position": [1.25, 0.5, 0.1]})
    document["objects"] |= {"pad": pad(0.5, 0.2), "b": block(at=[0.4, 0])}
    found = options(document | {"goal": "(inside zone a) (stableOn pad b)"})
    assert found.goes_last
    assert not found.moves
