"""A mode and a condition that are written in their three homes, as docs/contributing.md does, work everywhere."""

import ast
import re
from pathlib import Path

import pytest

import lgp_nlp
from lgp_nlp.checker.rules.literals import RULES
from lgp_nlp.execute.resample import resample
from lgp_nlp.model.vocabulary import SIGNATURES, spellings
from lgp_nlp.predicates.definition import DEFINITIONS
from lgp_nlp.report.text import report_lines
from lgp_nlp.view.page import page_content

ROOT = Path(__file__).parents[2]
TASK = {
    "robots": {"hand": {"model": "floating_gripper", "position": [0, 0.3, 0.3]}},
    "objects": {
        "rail": {"box": [1, 0.01, 0.01], "rpy_deg": [0, 0, 90], "ghost": True},
        "bead": {"sphere": 0.02, "position": [0, -0.2, 0], "rpy_deg": [0, 0, 90]},
        "stop": {"sphere": 0.01, "position": [0, 0.1, 0], "ghost": True},
        "post": {"sphere": 0.01, "position": [0.3, 0, 0]},
    },
    "collisions": {"margin": 0.01},
    "initially": "(onRail rail bead)",
    "skeleton": ["(positionEq bead stop)", "(apart bead post by=0.5) (touch finger1 bead)"],
}


@pytest.fixture(scope="module")
def plan():
    registries = [(registry, dict(registry)) for registry in (SIGNATURES, DEFINITIONS, RULES)]
    page = (ROOT / "docs" / "contributing.md").read_text(encoding="utf-8")
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), {})
    yield lgp_nlp.solve(TASK)
    for registry, before in registries:
        registry.clear()
        registry.update(before)


def test_they_solve(plan):
    assert plan.feasible
    assert plan.poses["bead"][20, :3] == pytest.approx([0, 0.1, 0], abs=1e-4)
    assert plan.poses["bead"][40, :3] == pytest.approx([0, 0.4, 0], abs=1e-3)  # 0.3² + 0.4² = 0.5²


@pytest.mark.parametrize(("step", "axis", "rule"), [(10, 0, "rail position"), (40, 1, "apart")])
def test_their_rules_judge_them(plan, step, axis, rule):
    data = plan.to_dict()
    data["objects"]["bead"]["position"][step][axis] -= 0.01
    assert rule in {violation.rule for violation in lgp_nlp.Plan.from_dict(data).violations}


def test_a_mode_without_rules_is_never_valid(plan, monkeypatch):
    monkeypatch.delitem(RULES, "onRail")
    assert [violation.rule for violation in lgp_nlp.check(plan.task, plan)] == ["onRail"]


def test_the_report_the_export_and_the_viewer_need_no_change(plan):
    assert any("motor" in line for line in report_lines(plan))
    assert resample(plan).violations == []
    assert "(onRail rail bead)" in str(page_content(plan, meshes=False))


def test_only_its_homes_name_a_built_in_predicate():
    names = {*spellings("mode"), "poseEq", "positionEq", "oppose", "touch"}
    for path in (ROOT / "lgp_nlp").rglob("*.py"):
        texts = {node.value for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.Constant)}
        if texts & names:
            assert re.search(r"lgp_nlp/(model/vocabulary.py|predicates/|checker/rules/)", path.as_posix())
