"""Kernels on arrays, against CasADi's own evaluation."""

from concurrent.futures import ThreadPoolExecutor

import casadi as ca
import numpy as np
import pytest
from numpy.testing import assert_allclose

from lgp_nlp.geometry import symbolic
from lgp_nlp.program import Compiled, Label, Program
from lgp_nlp.program.batched import bound
from lgp_nlp.program.path import mean_twist

UNARY = [ca.sin, ca.cos, ca.fabs, ca.sign, ca.logic_not, lambda a: -a, lambda a: 2 * a, lambda a: a * a]
UNARY += [lambda a: ca.sqrt(a * a + 0.5), lambda a: 1 / (2 + a * a)]
BINARY = [ca.plus, ca.minus, ca.times, ca.atan2, ca.fmin, ca.fmax, ca.lt, ca.le, ca.eq]
BINARY += [lambda a, b: a / (1 + b * b), lambda a, b: ca.if_else(a > 0, a, b)]


def random_function(rng, unary):
    x = ca.SX.sym("x", 5)
    pool = [*ca.vertsplit(x), ca.SX(0.7)]
    for _ in range(60):
        a, b = (pool[k] for k in rng.integers(len(pool), size=2))
        pool.append(rng.choice(unary)(a) if rng.random() < 0.4 else rng.choice(BINARY)(a, b))
    return ca.Function("f", [x], [ca.vertcat(*pool[::2]), ca.vertcat(*pool[1::2])])


@pytest.mark.parametrize("count", [1, 7, 300])
@pytest.mark.parametrize("unary", [UNARY, [*UNARY, ca.erf]], ids=["all in NumPy", "one that NumPy lacks"])
@pytest.mark.parametrize("seed", range(5))
def test_a_bound_function_follows_its_arguments(seed, unary, count):
    rng = np.random.default_rng(seed)
    function, arguments = random_function(rng, unary), np.empty((count, 5))
    results = [np.empty((count, function.nnz_out(number))) for number in range(2)]
    run = bound(function, arguments, results)
    for _ in range(2):
        arguments[:] = rng.normal(size=arguments.shape)
        run()
        for found, expected in zip(results, function.map(count)(arguments.T), strict=True):
            assert_allclose(found, expected.full().T, rtol=1e-10, atol=1e-12)


def chain_of_poses(count):
    """With constant arguments, with a slot that a call gets twice, and with a call on constants alone."""
    program, label = Program(), Label("twist", None, 1, (), 0, "")
    track = program.variable(("pose", "a"), range(count), np.eye(7)[3])
    offset = program.call(symbolic.normalised, program.constant(np.arange(7.0)))
    for step in range(1, count):
        twice = program.call(symbolic.compose, track[step], track[step])
        moved = program.call(symbolic.compose, track[step - 1], offset)
        program.equal(program.call(mean_twist, moved, twice, program.constant(0.1)), 2.0, label)
    return Compiled(program, program.terms)


@pytest.mark.parametrize("count", [3, 100])
def test_a_solves_slopes_are_finite_differences(count):
    compiled, rng = chain_of_poses(count), np.random.default_rng(count)
    x, direction = rng.normal(size=(2, 7 * count))
    rows, own = compiled.linearised(x)
    compiled.linearised(x + 1)  # must not spoil the slopes that are still to be asked for
    transposed = ca.DM(compiled.functions.chain_rule.sparsity_out(0), compiled.functions.numbers.slopes(own)).full()
    expected = (compiled.rows(x + 1e-6 * direction) - compiled.rows(x - 1e-6 * direction)) / 2e-6
    assert_allclose(rows, 2 * compiled.functions.values(x, compiled.parameters).full().ravel(), atol=1e-9)
    assert_allclose(2 * direction @ transposed, expected, rtol=1e-4, atol=1e-4)


def test_threads_that_share_a_graph_do_not_share_its_work_space():
    compiled, points = chain_of_poses(600), np.random.default_rng(0).normal(size=(40, 7 * 600))
    with ThreadPoolExecutor(4) as pool:
        assert np.array_equal(list(pool.map(compiled.rows, points)), [compiled.rows(x) for x in points])
