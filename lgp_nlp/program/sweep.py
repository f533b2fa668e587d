"""A graph's numbers, kernel by kernel. That needs no expression of the whole, which takes long to build."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lgp_nlp.geometry.poses import Array, Indices
from lgp_nlp.program.kernel import Kernel


class Call(NamedTuple):
    """A kernel and, per use, the positions of its arguments among the inputs and earlier results."""

    level: int
    kernel: Kernel
    arguments: Indices


class Sweep:
    """Gives the numbers at the positions `results`. With `slopes`, it leaves each call's Jacobian in `nonzeros`."""

    def __init__(self, inputs: int, calls: Sequence[Call], results: Indices, slopes: bool) -> None:
        self._inputs, self._results = inputs, results
        ends = np.cumsum([inputs, *(call.kernel.size * len(call.arguments) for call in calls)]).tolist()
        own = np.cumsum([0, *(slopes and len(call.kernel.pattern[0]) * len(call.arguments) for call in calls)]).tolist()
        self._known, self.nonzeros, self._steps = np.empty(ends[-1]), np.empty(own[-1]), []
        for k, (_, kernel, positions) in enumerate(calls):
            arguments = np.empty(positions.shape)
            values, nonzeros = self._known[ends[k] : ends[k + 1]], self.nonzeros[own[k] : own[k + 1]]
            run = kernel.bound(arguments, values.reshape(len(positions), -1), nonzeros.reshape(len(positions), -1))
            self._steps.append((positions, arguments, run))

    def __call__(self, x: Array, parameters: Array) -> Array:
        known = self._known
        known[: len(x)], known[len(x) : self._inputs] = x, parameters
        for positions, arguments, run in self._steps:
            known.take(positions, None, arguments, "clip")  # that mode needs no copy
            run()
        return known[self._results]
