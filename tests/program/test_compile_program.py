"""The exported program, used as docs/python-api.md describes."""

from functools import cache
from pathlib import Path

import casadi as ca
import numpy as np
import pytest
from numpy.testing import assert_allclose

from lgp_nlp import compile_program, solve
from lgp_nlp.errors import InputError
from lgp_nlp.reader.read import read_task

SKELETONS = Path(__file__).parents[2] / "skeletons"
QUIET = {"print_time": False, "ipopt": {"print_level": 0, "sb": "yes", "max_iter": 200}}


@cache
def solved(name):
    plan = solve(read_task(SKELETONS / f"{name}.yaml"), seed=0)
    assert plan.feasible
    return plan, compile_program(plan.task, plan)


def f_and_g(program):
    function = ca.Function("nlp", [program.nlp["x"]], [program.nlp["f"], program.nlp["g"]])
    return lambda x: [value.full().ravel() for value in function(x)]


def violations(program, x):
    g = f_and_g(program)(x)[1]
    return np.maximum(program.lbg - g, g - program.ubg)


def ipopt(program):
    solver = ca.nlpsol("solver", "ipopt", program.nlp, program.options | QUIET)
    result = solver(x0=program.x0, lbx=program.lbx, ubx=program.ubx, lbg=program.lbg, ubg=program.ubg)
    assert solver.stats()["return_status"] == "Solve_Succeeded"
    return result["x"].full().ravel()


@pytest.mark.parametrize("name", ["spinning_bounce", "tumbling_box", "stable_grasp", "push_by_fingertip"])
def test_a_solved_plan_satisfies_the_rows_and_has_their_cost(name):
    plan, program = solved(name)
    found = violations(program, program.x0)
    assert len(found) == len(program.rows)
    assert found.max() < 1e-3, program.rows[found.argmax()]
    assert (program.lbx <= program.x0).all()
    assert (program.x0 <= program.ubx).all()
    assert f_and_g(program)(program.x0)[0] == pytest.approx(sum(plan.costs.values()), rel=1e-3)
    assert {label.rule.replace("collision", "clearance") for label in program.costs} >= plan.costs.keys()


@pytest.mark.parametrize("name", ["stable_grasp", "tumbling_box"])
def test_ipopt_goes_on_from_a_plan_to_an_exact_solution(name):
    program = solved(name)[1]
    assert violations(program, ipopt(program)).max() < 1e-6


def test_ipopt_alone_finds_the_bounce_times_from_a_standing_start():
    program = compile_program(read_task(SKELETONS / "bouncing_ball.yaml"))
    x = ipopt(program)
    durations = [x[program.variables[f"duration {phase}"]].item() for phase in (1, 2, 3, 4)]
    assert_allclose(durations, np.sqrt(2 * 0.4 / 9.81) * np.array([1, 1.8, 1.62, 1.458]), atol=1e-6)


def test_the_named_variables_cover_x_and_hold_the_plan():
    plan, program = solved("stable_grasp")
    assert list(program.variables) == ["joints panda", "grip (stable gripper stick) in phase 1"]
    assert sorted(np.concatenate([index.ravel() for index in program.variables.values()])) == list(range(40 * 7 + 7))
    assert_allclose(program.x0[program.variables["joints panda"]], plan.joints["panda"][1:], atol=1e-6)


def test_the_derivatives_handed_to_ipopt_are_those_of_f_and_g():
    program, rng = solved("stable_grasp")[1], np.random.default_rng(0)
    x, function = program.x0 + 0.02 * rng.normal(size=len(program.x0)), f_and_g(program)
    gradient, jacobian = (program.options[name](x, [])[1] for name in ("grad_f", "jac_g"))
    assert "collision" in {label.rule for label in program.rows}
    for direction in rng.normal(size=(5, len(x))):
        ahead, behind = function(x + 1e-6 * direction), function(x - 1e-6 * direction)
        assert_allclose(gradient.full().T @ direction, (ahead[0] - behind[0]) / 2e-6, rtol=1e-5)
        assert_allclose(jacobian.full() @ direction, (ahead[1] - behind[1]) / 2e-6, atol=1e-4)


def test_the_hessian_is_exact_where_the_costs_are_quadratic():
    """So they are for an arm's accelerations at fixed times. The rows' curvature is left out."""
    program = compile_program(read_task(SKELETONS / "stable_grasp.yaml"))
    direction = np.zeros(len(program.x0))
    direction[program.variables["joints panda"]] = np.random.default_rng(0).normal(size=(40, 7))
    upper = program.options["hess_lag"](program.x0, [], 3.0, np.ones(len(program.rows)))
    ahead, behind = (program.options["grad_f"](program.x0 + step * direction, [])[1] for step in (1e-6, -1e-6))
    assert upper.is_triu()
    assert upper.nnz() < 0.1 * upper.numel()
    assert_allclose(ca.triu2symm(upper).full() @ direction, 3 * (ahead - behind).full().ravel() / 2e-6, atol=1e-3)


def test_the_plan_of_another_task_is_refused():
    with pytest.raises(InputError, match="<plan>"):
        compile_program(read_task(SKELETONS / "bouncing_ball.yaml"), solved("stable_grasp")[0])


def test_a_task_in_which_nothing_moves_has_an_empty_program(tmp_path):
    (tmp_path / "still.yaml").write_text("objects: {a: {sphere: 1}}\nskeleton: [()]")
    program = compile_program(read_task(tmp_path / "still.yaml"))
    assert (len(program.x0), program.rows, program.variables) == (0, (), {})
