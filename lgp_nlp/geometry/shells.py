"""The separate surfaces that a mesh's triangles form."""

import numpy as np
from numpy.typing import NDArray

from lgp_nlp.geometry.polytope import Triangles
from lgp_nlp.geometry.poses import Array, Indices, Mask

_SAME_POINT = 1e-7  # as a share of the mesh's size


def distinct(points: Array) -> tuple[Array, Indices]:
    """The points without repeats, and where each one is among those. Sorting digests is faster than sorting rows."""
    x, y, z = (points + 0.0).view(np.uint64).T
    _, index = np.unique(_mixed(_mixed(_mixed(x) + y) + z), return_inverse=True)
    kept = np.empty((index.max(initial=-1) + 1, 3))
    kept[index] = points
    return kept, index


def shells(points: Array, triangles: Triangles) -> tuple[Indices, Mask]:
    """The number of each triangle's shell, and whether each shell is closed.

    Solids that touch are told apart by the file's own vertex numbers, or else by the order of their triangles.
    """
    shell, closed = np.zeros(len(triangles), np.intp), np.zeros(1, bool)
    if len(points) < triangles.size:
        shell, closed = _runs(triangles)
    if (rest := ~closed[shell]).any():
        welded = distinct(np.rint(points / (_SAME_POINT * np.ptp(points, axis=0).max())))[1]
        more, more_closed = _runs(welded[triangles[rest]])
        shell[rest], closed = more + len(closed), np.concatenate([closed, more_closed])
    used, shell = np.unique(shell, return_inverse=True)
    return shell, closed[used]


def _runs(triangles: Triangles) -> tuple[Indices, Mask]:
    """Connected triangles, cut wherever those so far have used each edge twice: their edges' digests then cancel."""
    from trimesh.graph import connected_component_labels

    edges = triangles[:, [0, 1, 1, 2]].reshape(-1, 2)
    component = connected_component_labels(edges, int(triangles.max()) + 1)[triangles[:, 0]]
    order = np.argsort(component, stable=True)
    a = triangles[order].astype(np.uint64)
    b = np.roll(a, 1, axis=1)
    digests = np.bitwise_xor.reduce(np.where(a == b, 0, _mixed(_mixed(np.minimum(a, b)) + np.maximum(a, b))), axis=1)
    running, first = np.bitwise_xor.accumulate(digests), np.diff(component[order], prepend=-1) != 0
    closes = running == (running ^ digests)[first][np.cumsum(first) - 1]
    begins = first | (np.roll(closes, 1) & (digests != 0))
    run = np.empty(len(order), np.intp)
    run[order] = np.cumsum(begins) - 1
    return run, closes[np.roll(begins, -1)]


def _mixed(numbers: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """SplitMix64's digest."""
    numbers = numbers + np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        numbers = (numbers ^ (numbers >> np.uint64(shift))) * np.uint64(factor)
    return numbers ^ (numbers >> np.uint64(31))
