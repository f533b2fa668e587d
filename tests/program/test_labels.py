"""Every row and cost says where it comes from, and `costs:` reaches the terms that it names."""

from dataclasses import fields

import numpy as np
import pytest
from every_predicate import SKELETONS, compiled_with_near_rows, problem_of, random_point

from lgp_nlp.model.task import Costs

UNITLESS = {"time", "complementarity", "quaternion length"}


@pytest.mark.parametrize("name", SKELETONS)
def test_every_term_has_its_literal_line_bodies_step_and_unit(name, tmp_path):
    problem = problem_of(name, tmp_path)
    task, scene, lines = problem.task, problem.scene, (tmp_path / "task.yaml").read_text().splitlines()
    joints = {joint for robot in scene.robots.values() for joint in robot.joint_names}
    labels = [term.label for term in compiled_with_near_rows(problem).terms]
    for label in labels:
        assert label.rule
        assert bool(label.unit) == (label.rule not in UNITLESS), label
        assert 0 <= label.step <= task.steps
        if label.literal:
            first, last = task.span(label.literal)
            assert label.literal.text in lines[label.line - 1]
            assert label.bodies == label.literal.args
            assert first <= label.step <= last, label
        elif label.rule in ("time", "collision"):
            assert label.line == task.phases[task.phase_of(label.step) - 1].line > 0
            assert len(set(label.bodies) & set(scene.parts)) == (2 if label.rule == "collision" else 0)
        else:
            assert "model:" in lines[label.line - 1]
            assert len(set(label.bodies) & {*scene.robots, *joints}) == 1
    assert {label.literal for label in labels} - {None} == set(task.literals)


def test_a_row_is_in_the_unit_of_its_label(tmp_path):
    """With everything still at its start, the crate misses its goal by known amounts."""
    problem = problem_of("force grasp", tmp_path)
    compiled = compiled_with_near_rows(problem)
    values = compiled.rows(problem.values[compiled.variables]) / compiled.scale

    def rows(rule, step, unit):
        return values[
            [
                compiled.label(row)[::4] == (rule, step) and compiled.label(row).unit == unit
                for row in range(len(values))
            ]
        ]

    assert rows("same position", 6, "m") == pytest.approx([0.18, 0.07, -0.07])
    assert rows("Newton-Euler", 5, "m/s") == pytest.approx([0, 0, 9.81 * 0.2])


def costs_by_rule(folder, more=""):
    """At one fixed point, together with the rows that must hold."""
    compiled = compiled_with_near_rows(problem_of("force grasp", folder, more=more))
    rows, costs = compiled.rows(random_point(compiled)), {}
    for row in np.flatnonzero(compiled.is_cost):
        costs[compiled.label(row).rule] = costs.get(compiled.label(row).rule, 0) + rows[row] ** 2
    return costs, rows[~compiled.is_cost]


@pytest.mark.parametrize("key", [field.name for field in fields(Costs)])
def test_a_factor_scales_its_own_term_and_nothing_else(key, tmp_path):
    plain, rows = costs_by_rule(tmp_path)
    tripled, same_rows = costs_by_rule(tmp_path, f"costs: {{{key}: 3}}")
    assert plain[key] > 0
    assert tripled == pytest.approx(plain | {key: 3 * plain[key]})
    assert np.array_equal(rows, same_rows)
    assert costs_by_rule(tmp_path, f"costs: {{{key}: 0}}")[0].keys() == plain.keys() - {key}
