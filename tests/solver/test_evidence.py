"""When failures are conclusive, and when they are not."""

import json
from pathlib import Path

import pytest

import lgp_nlp
from lgp_nlp.progress import Monitor
from lgp_nlp.sampling import Layout, Setback
from lgp_nlp.scene import Scene
from lgp_nlp.solver.evidence import Evidence, second_opinions

WRONG = Path(__file__).parents[1] / "report" / "wrong"
GRASPING = Path(__file__).parents[2] / "benchmarks" / "tasks" / "grasping"
OCCUPIED = Scene(lgp_nlp.load_task(WRONG / "occupied.yaml"))
DEEP = Setback("blocked", 2, ("a", "b"), 0.05, "keyframes")


@pytest.mark.parametrize("seed", range(3))
def test_draws_agree_on_the_depth_of_two_blocks_on_one_pad(seed):
    """Both are 5 cm wide, on a pad of 6 cm. A hand that misses the pad must not pass for a way out."""
    found = second_opinions(Layout(OCCUPIED), (seed, 0), Monitor(60))
    assert len(found) >= 4
    assert {(each.cause, each.phase, *sorted(each.bodies)) for each in found} == {("blocked", 2, "a", "b")}
    assert all(0.02 < each.size <= 0.071 for each in found)


@pytest.mark.parametrize("seed", range(4))
def test_a_task_that_most_grasps_fail_at_is_not_given_up(seed):
    layout = Layout(Scene(lgp_nlp.load_task(GRASPING / "box_onto_shelf.yaml")))
    assert second_opinions(layout, (seed, 0), Monitor(60)) == []


def test_keyframes_say_nothing_where_a_contact_begins():
    """They put a finger under the block, though its sides are free."""
    touched = "(dynamic a) (contact_stick finger1 a) (contact_stick finger2 a)"
    task = lgp_nlp.load_task({**OCCUPIED.task.document, "skeleton": [touched]})
    assert second_opinions(Layout(Scene(task)), (0, 0), Monitor(60)) == []


def test_the_tries_that_came_furthest_tell():
    early, solved = DEEP._replace(phase=1), Setback("unmet", 1, ("a",), 0.1, "whole path", "oppose", 10)
    assert Evidence((early, early, DEEP)).telling == [DEEP]
    assert Evidence((DEEP, DEEP, solved)).telling == [solved]


def test_a_limit_is_conclusive_only_if_most_attempts_meet_it_and_none_gets_further():
    hurried = Setback("unmet", 2, ("panda_joint1",), 0.3, "coarse path", "speed limit", 3)
    assert not Evidence((hurried,) * 4).with_more(hurried, []).conclusive
    assert Evidence((hurried,) * 5).with_more(hurried, []).conclusive
    assert not Evidence((*[hurried._replace(rule="oppose")] * 3, *[hurried] * 5)).with_more(hurried, []).conclusive
    assert not Evidence((DEEP._replace(stage="whole path"), *[hurried] * 8)).with_more(hurried, []).conclusive


def test_evidence_survives_json():
    evidence = Evidence((DEEP,), True)
    assert Evidence.from_data(OCCUPIED, json.loads(json.dumps(evidence.to_data()))) == evidence


@pytest.mark.parametrize(
    "change", [{"phase": 9}, {"bodies": ["a", "moon"]}, {"bodies": []}, {"size": None}, {"cause": 1}, {"stage": "x"}]
)
def test_damaged_evidence_is_no_evidence(change):
    data = Evidence((DEEP,), True).to_data()
    data["setbacks"][0] |= change
    assert Evidence.from_data(OCCUPIED, data) == Evidence.from_data(OCCUPIED, None) == Evidence()
