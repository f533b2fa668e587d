"""What the summary of a plan says was taken on trust."""

import pytest
from closed_forms import bounce, carry, place
from real_cases import lift

from lgp_nlp.cli.summary import after_solve
from lgp_nlp.plan.plan import CheckedPlan

CLAIMS = ("grasps", "supported", "near misses", "motors")


def after_verdict(case):
    plan = CheckedPlan(case.scene.task, case.motion, "feasible", solver={"attempts": 1, "iterations": 1})
    return after_solve(plan, 1.0)[1:]


@pytest.mark.parametrize(
    ("case", "claims"),
    [
        (carry, CLAIMS),
        (place, CLAIMS[:3]),
        (lambda: carry().edited("timing:", "limits: {acceleration: true, torque: true}\n    timing:"), CLAIMS[:3]),
        (lambda: place().edited("timing:", "collisions: {margin: 0.01}\n    timing:"), CLAIMS[:2]),
    ],
)
def test_one_line_names_what_applies_and_how_to_ask_for_more(case, claims):
    (line,) = after_verdict(case())
    assert line.startswith("taken on trust: ") and "add 'physics: real'" in line
    assert tuple(claim for claim in CLAIMS if claim in line) == claims


@pytest.mark.parametrize("case", [lift, bounce])
def test_nothing_is_said_where_nothing_was_trusted(case):
    assert after_verdict(case()) == []
