"""Modes and contacts in sequences that no shipped skeleton has."""

from pathlib import Path

import pytest

import lgp_nlp


@pytest.mark.parametrize("path", sorted(Path(__file__).with_name("tasks").glob("*.yaml")), ids=lambda path: path.stem)
def test_sequence_is_solved(path):
    plan = lgp_nlp.solve(path)
    assert plan.feasible, plan.violations[0]
