"""Whatever the reader accepts, the solver answers with a whole plan and a true verdict."""

import pytest
from random_skeletons import random_document

import lgp_nlp

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.mark.parametrize("seed", [*range(20), 29, 100, 170])
def test_a_random_skeleton_gets_a_plan_that_its_file_agrees_with(seed, tmp_path, monkeypatch):
    monkeypatch.setattr("lgp_nlp.solver.multistart._PATIENCE", ((1, -1.0),))
    monkeypatch.setattr("lgp_nlp.solver.multistart._PATIENCE_WITHOUT_ROBOTS", 1)
    document = random_document(seed)
    plan = lgp_nlp.solve(document)
    plan.save(tmp_path / "plan.json")
    assert plan.feasible == (lgp_nlp.check(document, tmp_path / "plan.json") == [])
    assert plan.feasible or plan.violations
