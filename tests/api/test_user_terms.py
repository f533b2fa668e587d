"""A user's named costs and constraints: in the program, the solver, the check, the report and the plan file."""

import json
import re
from pathlib import Path

import casadi as ca
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import lgp_nlp
from lgp_nlp.model.user_terms import ARITY
from lgp_nlp.report.text import report_lines

FLIGHT = {
    "robots": {"hand": {"model": "floating_gripper"}},
    "objects": {"goal": {"sphere": 0.01, "position": [1, 0, 0], "ghost": True}},
    "skeleton": ["(positionEq gripper goal)"],
}


def value(program, expression):
    return ca.Function("value", [program.nlp["x"]], [expression])(program.x0).full().squeeze()


def with_waypoint():
    program = lgp_nlp.compile_program(FLIGHT)
    program.add_constraint("over the fence", program.pose("gripper", step=10).position[2] >= 0.3)
    return program


def test_the_quantities_are_the_plans():
    plan = lgp_nlp.solve("push_by_fingertip")
    program, (contact,), (name, track) = lgp_nlp.compile_program(plan.task, plan), plan.contacts, *plan.poses.items()
    (a, b), step = contact.bodies, int(contact.steps[5])
    assert value(program, program.pose(name, phase=2).position) == approx(track[-1, :3], abs=1e-4)
    assert value(program, program.joints("panda", step=7)) == approx(plan.joints["panda"][7])
    assert value(program, program.force(a, b, step=step)) == approx(plan.forces[0][5], abs=1e-3)
    assert value(program, program.force(b, a, step=step)) == approx(-plan.forces[0][5], abs=1e-3)
    assert value(program, program.poa(a, b, step=step)) == approx(contact.poa[5], abs=1e-4)
    assert value(program, program.tau(phase=1)) == approx(plan.times[1])


def test_a_constraint_is_met_from_a_cold_start_and_by_nlpsol():
    program = with_waypoint()
    assert program.solve(seed=1, jobs=2).poses["hand"][10, :3] == approx([0.5, 0, 0.3], abs=1e-3)
    solver = ca.nlpsol("s", "ipopt", program.nlp, program.options | {"ipopt.print_level": 0, "print_time": False})
    x = solver(x0=program.x0, lbx=program.lbx, ubx=program.ubx, lbg=program.lbg, ubg=program.ubg)["x"]
    assert program.plan(x).poses["hand"][10, :3] == approx([0.5, 0, 0.3], abs=1e-3)
    assert program.rows[-1].rule == "over the fence" and len(program.rows) == len(program.lbg)


def test_a_cost_trades_against_the_control_cost():
    """Out and back by h in 1 s each costs 2 × 4 × 12 h². Against w (h − 1)², the best h is w / (w + 96)."""
    program = lgp_nlp.compile_program(FLIGHT)
    program.add_cost("high", program.pose("gripper", step=10).position[2] - 1, weight=96)
    plan = program.solve(polish=True)
    assert plan.poses["hand"][10, 2] == approx(0.5, abs=0.01) and plan.costs["high"] == approx(24, rel=0.03)


def test_forces_and_durations_can_be_constrained():
    program = lgp_nlp.compile_program("force_grasp")
    squeeze = ca.vertcat(*(ca.norm_2(program.force("finger1", "stick", step=k)) for k in range(21, 41)))
    program.add_constraint("firm", squeeze >= 6, tolerance=0.05, unit="N")
    plan = program.solve()
    assert plan.feasible and np.linalg.norm(plan.forces[0], axis=1).min() > 5.95
    program = lgp_nlp.compile_program(FLIGHT | {"skeleton": [{"do": "(positionEq gripper goal)", "free_time": True}]})
    program.add_constraint("in time", program.tau(phase=1) == 0.07, tolerance=1e-5, unit="s")
    assert program.solve().times[-1] == approx(1.4, abs=1e-3)


def test_the_check_the_report_and_the_file_know_a_constraint_by_name(tmp_path):
    program, straight = with_waypoint(), lgp_nlp.solve(FLIGHT)
    (violation,) = lgp_nlp.check(program.task, straight)
    assert (violation.rule, violation.step, violation.error) == ("over the fence", 10, approx(0.3, abs=1e-3))
    lgp_nlp.Plan.from_dict(straight.to_dict(), program.task).save(tmp_path / "plan.json")
    loaded = lgp_nlp.Plan.load(tmp_path / "plan.json")
    assert not loaded.feasible and any("over the fence" in line for line in report_lines(loaded))
    assert lgp_nlp.solve(loaded.task).poses["hand"][10, 2] == approx(0.3, abs=1e-3)


def test_the_diagnosis_names_the_constraint_at_fault():
    program = with_waypoint()
    program.add_constraint("stay near", program.pose("gripper", phase=1).position[0] <= 0.5)
    diagnosis = lgp_nlp.diagnose(program.solve())
    assert (diagnosis.cause, [culprit.text for culprit in diagnosis.literals]) == ("constraint", ["(stay near)"])


@pytest.mark.parametrize(
    "damage", [('"sub"', '"__import__"'), ('"gripper"], 10', '"nobody"], 10'), ('"positive"', "3")]
)
def test_a_damaged_term_is_refused(damage):
    text = json.dumps(with_waypoint().solve().to_dict())
    assert damage[0] in text
    with pytest.raises(lgp_nlp.InputError, match="cannot be used"):
        lgp_nlp.Plan.from_dict(json.loads(text.replace(*damage)))


@settings(max_examples=len(ARITY), derandomize=True, deadline=None)
@given(st.floats(0.1, 0.9), st.floats(0.1, 0.9))
def test_stored_arithmetic_gives_casadis_values(a, b):
    program = lgp_nlp.compile_program(FLIGHT)
    u, v, _ = ca.vertsplit(program.pose("gripper", step=3).position)
    rows = [getattr(ca, name)(*(u, v)[:count]) for name, count in ARITY.items() if hasattr(ca, name)]
    rows += [u**v, u**2.5, u**2, 2 * u, 1 / u, -u / v, ca.if_else(u < v, u, v), ca.logic_or(u > 0.5, v <= 0.5)]
    program.add_cost("all", ca.vertcat(*rows))
    program.x0[program.variables["pose hand"][2, :2]] = a, b
    expected, (term,) = value(program, ca.vertcat(*rows)), program.task.terms
    assert term.evaluate([*np.array([a, b, 0, 1, 0, 0, 0])], np) == approx(expected)
    assert [float(row) for row in term.evaluate([*map(ca.DM, (a, b, 0, 1, 0, 0, 0))], ca)] == approx(expected)


@pytest.mark.parametrize(
    ("misuse", "words"),
    [
        (lambda p: p.add_cost("raw", p.nlp["x"][0]), "uses x or another symbol"),
        (lambda p: p.add_constraint("bare", p.tau(phase=1)), "must be one comparison"),
        (lambda p: p.add_cost("over the fence", p.pose("goal", step=1).position), "already has"),
        (lambda p: p.pose("griper", step=1), "did you mean 'gripper'"),
        (lambda p: p.force("gripper", "goal", step=1), "no literal gives them one"),
        (lambda p: (p.nlp.update(f=2 * p.nlp["f"]), p.solve()), "changed by hand"),
        (lambda p: (p.ubx.fill(9), p.add_cost("c", p.pose("gripper", step=1).position), p.solve()), "changed by hand"),
    ],
)
def test_nothing_is_ignored_in_silence(misuse, words):
    with pytest.raises(lgp_nlp.LgpError, match=words):
        misuse(with_waypoint())


def test_the_manuals_examples_run():
    page, names = (Path(__file__).parents[2] / "docs" / "casadi.md").read_text(encoding="utf-8"), {}
    for code in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        exec(code, names)
    assert names["plan"].feasible and names["mine"].feasible
