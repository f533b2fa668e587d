"""The spline is the optimum of its stated cost, as SciPy's cubic splines and least squares find it."""

import numpy as np
import pytest
from pytest import approx
from scipy.interpolate import CubicSpline
from scipy.linalg import null_space
from scipy.optimize import LinearConstraint, minimize

import lgp_nlp
from lgp_nlp.checker import Replay
from lgp_nlp.execute.smoothing import Balance, smoothed
from lgp_nlp.scene import Motion, Scene

START, TAU, STIFFNESS = [0, -1, 0, -2, 0, 2, 0], 0.1, 0.1
PLANNED = np.r_[0, np.cumsum([0.2, 0.5, 1.4, 1.5, 0.6, -0.4, -0.2, -0.1]) * TAU]  # the first joint's angles
KNOTS = np.arange(2 * len(PLANNED) - 1) * TAU / 2


def spline(limits):
    data = {"robots": {"panda": {"model": "panda", "start": START}}, "limits": limits}
    data["objects"] = {"far": {"sphere": 0.1, "position": [5, 0, 0]}}
    task = lgp_nlp.load_task(
        data | {"skeleton": [{"do": "()", "steps": len(PLANNED) - 1, "duration": KNOTS[-1].item()}]}
    )
    motion = Motion(KNOTS[::2], {"panda": START + np.outer(PLANNED, np.eye(7)[0])}, {}, ())
    return smoothed(Replay(Scene(task), motion), "panda", [], Balance(STIFFNESS, 0.05))


def least_squares():
    """A and b of the cost |A z − b|², and the knots' positions and accelerations, over splines from rest to rest."""
    basis = CubicSpline(KNOTS, np.eye(len(KNOTS)), bc_type="clamped")
    free = null_space(np.vstack([basis(KNOTS[:1]), basis(KNOTS[[0, -1]], 2)]))
    position, acceleration = free, basis(KNOTS, 2) @ free
    planned = np.diff(np.r_[0, np.diff(PLANNED) / TAU, 0]) / np.r_[TAU / 2, [TAU] * (len(PLANNED) - 2), TAU / 2]
    weight = STIFFNESS**0.5 * TAU**2
    wanted = np.r_[PLANNED, weight * np.interp(KNOTS, KNOTS[::2], planned)]
    return np.vstack([position[::2], weight * acceleration]), wanted, position, acceleration


def test_within_its_limits_it_is_the_least_squares_spline():
    matrix, wanted, position, acceleration = least_squares()
    best, curve = np.linalg.lstsq(matrix, wanted)[0], spline({})
    assert curve.position[:, 0] == approx(position @ best, abs=1e-8)
    assert curve.acceleration[:, 0] == approx(acceleration @ best, abs=1e-5)
    assert curve.position[:, 1:] == approx(np.tile(START[1:], (len(KNOTS), 1)))


@pytest.mark.parametrize("share", [0.5, 0.3])
def test_at_an_acceleration_limit_it_is_the_constrained_optimum(share):
    (matrix, wanted, position, acceleration), limit = least_squares(), 15 * share
    best = minimize(
        lambda z: (np.sum((matrix @ z - wanted) ** 2), 2 * matrix.T @ (matrix @ z - wanted)),
        np.zeros(matrix.shape[1]),
        jac=True,
        method="SLSQP",
        constraints=LinearConstraint(acceleration / limit, -1, 1),
        tol=1e-14,
    ).x
    curve = spline({"acceleration": share})
    assert np.abs(curve.acceleration[:, 0]).max() == approx(limit, rel=1e-4)
    assert curve.position[:, 0] == approx(position @ best, abs=1e-5)
