"""One equation, traced once into CasADi and then mapped over every step that uses it."""

import inspect
from collections.abc import Callable
from functools import cached_property, lru_cache

import casadi as ca
import numpy as np

from lgp_nlp.geometry.poses import Indices
from lgp_nlp.geometry.symbolic import Known

Equation = Callable[..., ca.SX]


class Kernel:
    """Maps columns of stacked arguments to columns of `size` results."""

    size: int

    def values(self, columns: ca.MX) -> ca.MX:
        raise NotImplementedError

    def linearised(self, columns: ca.MX) -> tuple[ca.MX, ca.MX]:
        """The results, and per column the nonzeros of their Jacobian in the order of `pattern`."""
        return self.values(columns), ca.MX(0, columns.shape[1])

    @property
    def pattern(self) -> tuple[Indices, Indices]:
        """Result and argument index of each nonzero. A kernel with none counts as locally constant."""
        return np.zeros(0, np.int64), np.zeros(0, np.int64)

    def curvature(self, columns: ca.MX, weights: ca.MX) -> tuple[ca.MX, Indices, Indices]:
        """Per column, the nonzeros of the Hessian of weights·results; and the two argument indices of each."""
        return ca.MX(0, columns.shape[1]), np.zeros(0, np.int64), np.zeros(0, np.int64)


class Traced(Kernel):
    """An equation written in CasADi's scalar expressions."""

    def __init__(self, equation: Equation, sizes: tuple[int, ...]) -> None:
        self._name = equation.__name__.strip("_")
        self._stacked = ca.SX.sym("arguments", sum(sizes))
        arguments = ca.vertsplit(self._stacked, [0, *np.cumsum(sizes).tolist()])
        self._result = ca.densify(equation(*arguments))
        self.size = self._result.numel()
        known = [parameter.annotation is Known for parameter in inspect.signature(equation).parameters.values()]
        known += known[-1:] * (len(sizes) - len(known))
        self._varying = np.flatnonzero(~np.repeat(known[: len(sizes)], sizes))

    @cached_property
    def function(self) -> ca.Function:
        return ca.Function(self._name, [self._stacked], [self._result])

    @cached_property
    def _jacobian(self) -> ca.SX:
        return ca.jacobian(self._result, self._stacked[self._varying.tolist()])

    @cached_property
    def _linearised(self) -> ca.Function:
        nonzeros = ca.sparsity_cast(self._jacobian, ca.Sparsity.dense(self._jacobian.nnz()))
        return ca.Function(f"{self._name}_linearised", [self._stacked], [self._result, nonzeros], {"cse": True})

    @cached_property
    def pattern(self) -> tuple[Indices, Indices]:
        results, arguments = self._jacobian.sparsity().get_triplet()
        return np.array(results, np.int64), self._varying[arguments]

    def values(self, columns: ca.MX) -> ca.MX:
        return self.function.map(columns.shape[1]).call([columns])[0]

    def linearised(self, columns: ca.MX) -> tuple[ca.MX, ca.MX]:
        results, nonzeros = self._linearised.map(columns.shape[1]).call([columns])
        return results, nonzeros

    @cached_property
    def _hessian(self) -> tuple[ca.Function, Indices, Indices]:
        weights, varying = ca.SX.sym("weights", self.size), self._stacked[self._varying.tolist()]
        hessian = ca.hessian(ca.dot(weights, self._result), varying)[0]
        nonzeros = ca.sparsity_cast(hessian, ca.Sparsity.dense(hessian.nnz()))
        rows, columns = (self._varying[indices] for indices in hessian.sparsity().get_triplet())
        return ca.Function(f"{self._name}_hessian", [self._stacked, weights], [nonzeros], {"cse": True}), rows, columns

    def curvature(self, columns: ca.MX, weights: ca.MX) -> tuple[ca.MX, Indices, Indices]:
        function, first, second = self._hessian
        return function.map(columns.shape[1]).call([columns, weights])[0], first, second


@lru_cache(maxsize=1024)
def traced(equation: Equation, sizes: tuple[int, ...]) -> Traced:
    return Traced(equation, sizes)
