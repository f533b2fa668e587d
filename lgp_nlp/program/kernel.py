"""One equation, traced once into CasADi and then mapped over every step that uses it."""

import inspect
from collections.abc import Callable
from functools import cached_property, lru_cache

import casadi as ca
import numpy as np

from lgp_nlp.geometry.poses import Array, Indices
from lgp_nlp.geometry.symbolic import SLOPES, Known
from lgp_nlp.program.batched import bound

Equation = Callable[..., ca.SX]


class Kernel:
    """Maps columns of stacked arguments to columns of `size` results."""

    size: int

    def values(self, columns: ca.MX) -> ca.MX:
        raise NotImplementedError

    def linearised(self, columns: ca.MX) -> tuple[ca.MX, ca.MX]:
        """The results, and per column the nonzeros of their Jacobian in the order of `pattern`."""
        return self.values(columns), ca.MX(0, columns.shape[1])

    def bound(self, arguments: Array, results: Array, nonzeros: Array) -> Callable[[], object]:
        """What does the same on numbers, from and into these arrays of a row for each use. `nonzeros` may be empty."""
        raise NotImplementedError

    @property
    def pattern(self) -> tuple[Indices, Indices]:
        """Result and argument index of each nonzero. A kernel with none counts as locally constant."""
        return np.zeros(0, np.int64), np.zeros(0, np.int64)

    def curvature(self, columns: ca.MX, weights: ca.MX) -> tuple[ca.MX, Indices, Indices]:
        """Per column, the nonzeros of the Hessian of weights·results; and the two argument indices of each."""
        return ca.MX(0, columns.shape[1]), np.zeros(0, np.int64), np.zeros(0, np.int64)


class _Trace:
    """An equation written in CasADi's scalar expressions, of its arguments end to end."""

    def __init__(self, equation: Equation, sizes: tuple[int, ...]) -> None:
        self.name, self.stacked = equation.__name__.strip("_"), ca.SX.sym("arguments", sum(sizes))
        arguments = ca.vertsplit(self.stacked, [0, *np.cumsum(sizes).tolist()])
        self.slopes: ca.SX | None
        result, self.slopes = own(*arguments) if (own := SLOPES.get(equation)) else (equation(*arguments), None)
        self.result = ca.densify(result)
        self.function = ca.Function(self.name, [self.stacked], [self.result])
        known = [parameter.annotation is Known for parameter in inspect.signature(equation).parameters.values()]
        self.known = np.array((known + known[-1:] * (len(sizes) - len(known)))[: len(sizes)])


class Traced(Kernel):
    """A trace with its derivatives, by the arguments that are neither `Known` nor `constant`."""

    def __init__(self, trace: _Trace, sizes: tuple[int, ...], constant: tuple[bool, ...]) -> None:
        self._trace, self._name, self._stacked, self._result = trace, trace.name, trace.stacked, trace.result
        self.function, self.size = trace.function, trace.result.numel()
        self._varying = np.flatnonzero(~np.repeat(trace.known | (constant or False), sizes))

    @cached_property
    def _jacobian(self) -> ca.SX:
        """As the equation states it, or else by forward or reverse mode, whichever takes fewer sweeps."""
        if self._trace.slopes is not None:
            return self._trace.slopes[:, self._varying.tolist()]
        other = "allow_forward" if self.size <= len(self._varying) else "allow_reverse"
        return ca.jacobian(self._result, self._stacked[self._varying.tolist()], {other: False})

    @cached_property
    def _linearised(self) -> ca.Function:
        """Looking for common subexpressions would take longer than the twentieth of the operations that it saves."""
        nonzeros = ca.sparsity_cast(self._jacobian, ca.Sparsity.dense(self._jacobian.nnz()))
        return ca.Function(f"{self._name}_linearised", [self._stacked], [self._result, nonzeros])

    @cached_property
    def pattern(self) -> tuple[Indices, Indices]:
        results, arguments = self._jacobian.sparsity().get_triplet()
        return np.array(results, np.int64), self._varying[arguments]

    def values(self, columns: ca.MX) -> ca.MX:
        return self.function.map(columns.shape[1]).call([columns])[0]

    def linearised(self, columns: ca.MX) -> tuple[ca.MX, ca.MX]:
        results, nonzeros = self._linearised.map(columns.shape[1]).call([columns])
        return results, nonzeros

    def bound(self, arguments: Array, results: Array, nonzeros: Array) -> Callable[[], object]:
        if nonzeros.size:
            return bound(self._linearised, arguments, [results, nonzeros])
        return bound(self.function, arguments, [results])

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


_trace_of = lru_cache(maxsize=1024)(_Trace)


@lru_cache(maxsize=2048)
def traced(equation: Equation, sizes: tuple[int, ...], constant: tuple[bool, ...] = ()) -> Traced:
    trace = _trace_of(equation, sizes)
    if constant and (more := tuple((~trace.known & constant).tolist())) != constant:
        return traced(equation, sizes, more)
    return Traced(trace, sizes, constant)
