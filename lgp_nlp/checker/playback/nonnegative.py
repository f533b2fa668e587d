"""Least squares with no negative unknown, for the few dozen rows of a pile's statics."""

import numpy as np

from lgp_nlp.geometry.poses import Array

_FLAT = 1e-10  # of |b|: a unit column along which the residual falls by less is of no use


def least_residual(matrix: Array, wanted: Array) -> Array:
    """A x − b for the x ≥ 0 that makes it shortest, by the active set of Lawson and Hanson."""
    sizes = np.linalg.norm(matrix, axis=0)
    matrix = matrix[:, sizes > 0] / sizes[sizes > 0]
    x, left = np.zeros(matrix.shape[1]), -wanted
    barred = np.zeros(len(x), bool)
    for _ in range(3 * len(x)):
        gain = np.where((x > 0) | barred, 0, -left @ matrix)
        if gain[best := int(gain.argmax())] <= _FLAT * np.linalg.norm(wanted):
            break
        trial = _with_column(matrix, wanted, x, best)
        after = matrix @ trial - wanted
        if after @ after < left @ left:
            x, left, barred[:] = trial, after, False
        else:
            barred[best] = True
    return left


def _with_column(matrix: Array, wanted: Array, x: Array, column: int) -> Array:
    """The least squares on the columns in use and one more. Those that would turn negative on the way are dropped."""
    x, used = x.copy(), np.r_[np.flatnonzero(x), column]
    while True:
        free = np.linalg.lstsq(matrix[:, used], wanted)[0]
        if not (blocked := np.flatnonzero(free <= 0)).size:
            x[used] = free
            return x
        shares = x[used[blocked]] / np.maximum(x[used[blocked]] - free[blocked], 1e-300)
        x[used] = np.maximum(x[used] + shares.min() * (free - x[used]), 0)
        x[used[blocked[shares.argmin()]]] = 0
        used = used[x[used] > 0]
