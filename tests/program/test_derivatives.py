"""The assembled derivatives of whole programs: their values, and how sparse they are."""

import casadi as ca
import numpy as np
import pytest
from every_predicate import SKELETONS, compiled_with_near_rows, problem_of, random_point
from numpy.testing import assert_allclose

from lgp_nlp.model.vocabulary import SIGNATURES
from lgp_nlp.program.compiled import Compiled


def jacobian(compiled, x):
    return compiled.scale[:, None] * compiled.functions.slopes(x, compiled.parameters).full().T


@pytest.fixture(scope="module", params=SKELETONS)
def compiled(request, tmp_path_factory):
    return compiled_with_near_rows(problem_of(request.param, tmp_path_factory.mktemp("task")))


def test_the_skeletons_use_every_predicate(tmp_path):
    used = {literal.predicate for name in SKELETONS for literal in problem_of(name, tmp_path).task.literals}
    assert used == {signature.name for signature in SIGNATURES.values() if not signature.measure}


@pytest.mark.parametrize("seed", [0, 1])
def test_the_jacobian_matches_finite_differences(compiled, seed):
    x, step = random_point(compiled, seed), 1e-6
    expected = np.array([compiled.rows(x + dx) - compiled.rows(x - dx) for dx in step * np.eye(len(x))]).T / (2 * step)
    errors = np.abs(jacobian(compiled, x) - expected).max(axis=1) / (1 + np.abs(expected).max(axis=1))
    assert errors.max() < 1e-5, compiled.label(errors.argmax())


def test_rows_and_derivatives_are_finite_with_everything_at_rest(compiled):
    """There, every norm and every turn is at its kink."""
    compiled.program.values[compiled.program.smoothing.start] = 0
    x = compiled.program.values[compiled.variables]
    assert np.isfinite(compiled.rows(x)).all()
    assert np.isfinite(jacobian(compiled, x)).all()


def test_every_variable_matters_to_some_row(compiled):
    assert np.abs(jacobian(compiled, random_point(compiled))).max(axis=0).min() > 1e-6


def test_gradient_and_hessian_are_gauss_newtons(compiled):
    rng, functions = np.random.default_rng(0), compiled.functions
    slopes = functions.slopes(random_point(compiled), compiled.parameters)
    dense, weights, damping = slopes.full().T, rng.uniform(size=slopes.shape[1]), rng.uniform(size=slopes.shape[0])
    assert_allclose(functions.gradient(slopes, weights).full().ravel(), dense.T @ weights, atol=1e-9)
    expected = np.triu(dense.T @ (weights[:, None] * dense) + np.diag(damping))
    assert_allclose(functions.gauss_newton(slopes, weights, damping).full(), expected, atol=1e-9)


def test_holding_some_variables_leaves_the_columns_of_the_others(compiled):
    x, problem = random_point(compiled), compiled.program
    kept = problem.values.copy()
    problem.values[compiled.variables] = x
    part = Compiled(problem, compiled.terms, compiled.variables[::3])
    rows, slopes = part.rows(x[::3]), jacobian(part, x[::3])
    problem.values[:] = kept
    assert_allclose(rows, compiled.rows(x), atol=1e-12)
    assert_allclose(slopes, jacobian(compiled, x)[:, ::3], atol=1e-9)


@pytest.mark.parametrize("name", SKELETONS)
def test_the_nonzeros_grow_linearly_with_the_steps(name, tmp_path):
    counts = []
    for steps in (4, 8, 12):
        functions = compiled_with_near_rows(problem_of(name, tmp_path, steps)).functions
        counts.append([functions.slopes.nnz_out(0), functions.gauss_newton.nnz_out(0)])
    assert (np.diff(counts, axis=0) > 0).all()
    assert not np.diff(counts, 2, axis=0).any()


def test_the_hessian_is_banded_but_for_what_holds_over_whole_phases(compiled):
    """Those are grips, placements, durations and the place where a sliding object stops: the last of their tracks."""
    step_of = np.full(compiled.program.size, np.nan)
    for variable in compiled.program.variables.values():
        step_of[variable.slots[:-1]] = variable.steps[:-1, None]
    rows, columns = ca.Sparsity.get_triplet(compiled.functions.gauss_newton.sparsity_out(0))
    steps = step_of[compiled.variables]
    assert np.nanmax(np.abs(steps[rows] - steps[columns])) == 2
