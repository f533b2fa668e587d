"""The Hessian of a distance, from its witness points, against finite differences of its gradient."""

import casadi as ca
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from lgp_nlp.geometry import poses, symbolic
from lgp_nlp.geometry.hulls import hull_shape
from lgp_nlp.geometry.shapes import to_numbers
from lgp_nlp.model.task import Shape
from lgp_nlp.program import Program, slots
from lgp_nlp.program.graph import Graph, functions_of
from lgp_nlp.program.witness import curved_distance, witness_callback

SHAPES = {
    "box": Shape("box", (0.1, 0.06, 0.03), 0.0),
    "capsule": Shape("capsule", (0.0, 0.0, 0.1), 0.02),
    "cylinder": Shape("cylinder", (0.05, 0.05, 0.08), 0.0),
    "hull": hull_shape(np.random.default_rng(0).normal(size=(12, 3)) * 0.05),
}


@pytest.mark.parametrize("pair", ["box box", "box capsule", "capsule capsule", "cylinder box", "hull box"])
@settings(max_examples=20, derandomize=True, deadline=None)
@given(seed=st.integers(0, 10**6))
def test_the_hessian_is_that_of_the_true_distance(pair, seed):
    rng, tape = np.random.default_rng(seed), Program()
    starts = [np.r_[at, poses.unit(rng.normal(size=4))] for at in (np.zeros(3), 0.25 * poses.unit(rng.normal(size=3)))]
    free = [tape.input(start) for start in starts]
    given = [tape.call(symbolic.normalised, pose) for pose in free]
    given += [tape.constant(to_numbers(SHAPES[name])) for name in pair.split()]
    found = tape.call(witness_callback(given[2].size, given[3].size, True), *given)
    graph = Graph(tape, slots([tape.call(curved_distance, *given, found)]), slots(free))
    functions, x, p, direction = (
        functions_of(graph),
        np.concatenate(starts),
        tape.values[graph.parameters],
        rng.normal(size=14),
    )
    assume(float(functions.values(x, p)) > 0.01)
    near, far = (
        (functions.slopes(x + h * direction, p) - functions.slopes(x - h * direction, p)) / (2 * h)
        for h in (1e-4, 2e-4)
    )
    assume(float(ca.norm_inf(near - far)) < 1e-2)  # no change of nearest features within the stencil
    assert (functions.curvature(x, p, 1) @ direction).full() == pytest.approx(near.full(), abs=0.03)
