"""The exported program, used as docs/casadi.md describes."""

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


@pytest.mark.parametrize("name", ["stable_grasp", "tumbling_box", "force_grasp", "push_by_fingertip"])
def test_ipopt_goes_on_from_a_plan_to_a_valid_one(name):
    program = solved(name)[1]
    x = ipopt(program)
    assert violations(program, x).max() < program.options["ipopt.constr_viol_tol"] and program.plan(x).feasible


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


@pytest.mark.parametrize("name", ["stable_grasp", "push_with_stick", "throw_and_bounce"])
def test_casadis_own_derivatives_are_sparse_and_agree_with_finite_differences(name):
    program, rng = solved(name)[1], np.random.default_rng(0)
    x, both = program.nlp["x"], ca.vertcat(program.nlp["f"], program.nlp["g"])
    hessian, gradient = ca.hessian(ca.dot(rng.normal(size=both.numel()), both), x)
    function = ca.Function("all", [x], [both, ca.jacobian(both, x), gradient, hessian])
    at, direction = program.x0 + 1e-3 * rng.normal(size=x.numel()), rng.normal(size=x.numel())
    here, ahead, behind = (function(at + step * direction) for step in (0, 1e-7, -1e-7))
    assert "collision" in {label.rule for label in program.rows}
    for value, derivative in ((0, 1), (2, 3)):
        assert here[derivative].nnz() < 0.1 * here[derivative].numel()
        assert_allclose(here[derivative] @ direction, (ahead[value] - behind[value]) / 2e-7, rtol=1e-4, atol=0.02)


@pytest.mark.parametrize("with_options", [True, False])
def test_what_a_user_adds_to_f_and_g_counts(with_options):
    plan, program = solved("stable_grasp")
    x, (first, second) = program.nlp["x"], program.variables["joints panda"][9, :2]
    wanted = plan.joints["panda"][10, :2] + 0.1
    nlp = {
        "x": x,
        "f": program.nlp["f"] + 1e5 * (x[first] - wanted[0]) ** 2,
        "g": ca.vertcat(program.nlp["g"], x[second]),
    }
    solver = ca.nlpsol("solver", "ipopt", nlp, (program.options if with_options else {}) | QUIET)
    bounds = {"lbg": np.r_[program.lbg, wanted[1]], "ubg": np.r_[program.ubg, wanted[1]]}
    changed = program.plan(solver(x0=program.x0, lbx=program.lbx, ubx=program.ubx, **bounds)["x"])
    assert solver.stats()["success"] and (changed.feasible or not with_options)
    assert_allclose(changed.joints["panda"][10, :2], wanted, atol=1e-3)


def test_a_vector_becomes_a_checked_plan():
    plan, program = solved("push_by_fingertip")
    again = program.plan(program.x0)
    assert again.feasible and again.costs == pytest.approx(plan.costs, rel=1e-2, abs=1e-6)
    assert_allclose(again.forces[0], plan.forces[0], atol=1e-3)
    assert not program.plan(program.x0 + 0.01).feasible
    with pytest.raises(ValueError, match="finite numbers"):
        program.plan(program.x0[1:])


def test_the_plan_of_another_task_is_refused():
    with pytest.raises(InputError, match="<plan>"):
        compile_program(read_task(SKELETONS / "bouncing_ball.yaml"), solved("stable_grasp")[0])


def test_a_task_in_which_nothing_moves_has_an_empty_program(tmp_path):
    (tmp_path / "still.yaml").write_text("objects: {a: {sphere: 1}}\nskeleton: [()]")
    program = compile_program(read_task(tmp_path / "still.yaml"))
    assert (len(program.x0), program.rows, program.variables) == (0, (), {})
