"""The part of a tape that some results need, as a CasADi expression with its sparse Jacobian."""

from functools import cached_property, lru_cache
from itertools import groupby
from typing import NamedTuple

import casadi as ca
import numpy as np

from lgp_nlp.geometry.poses import Array, Indices, Mask
from lgp_nlp.program.hook import evaluate
from lgp_nlp.program.kernel import Kernel
from lgp_nlp.program.tape import Tape

_UNUSED = np.iinfo(np.int64).max


def _in_order_of_use(first_use: Indices) -> Indices:
    """Ordering by use, not by when things were recorded, makes equal programs give equal graphs."""
    used = np.flatnonzero(first_use != _UNUSED)
    return used[np.argsort(first_use[used], stable=True)]


class Call(NamedTuple):
    """A kernel and, per use, the positions of its arguments among the inputs and earlier results."""

    level: int
    kernel: Kernel
    arguments: Indices


class Graph:
    """The slots `results` as a function of the slots `variables` and of the other inputs, `parameters`."""

    def __init__(self, tape: Tape, results: Indices, variables: Indices) -> None:
        first_use, kept, uses = np.full(tape.size, _UNUSED), [], len(results)
        np.minimum.at(first_use, results, np.arange(uses))
        for level in sorted({level for level, _ in tape.batches}, reverse=True):
            batches = [(kernel, *batch.table()) for (own, kernel), batch in tape.batches.items() if own == level]
            for kernel, arguments, outputs in sorted(batches, key=lambda batch: first_use[batch[2]].min()):
                if (used := _in_order_of_use(first_use[outputs].min(axis=1))).size:
                    arguments, outputs = arguments[used], outputs[used].ravel()
                    np.minimum.at(first_use, arguments.ravel(), uses + np.arange(arguments.size))
                    kept.append((level, kernel, arguments, outputs))
                    uses += arguments.size
        kept.reverse()
        first_use[np.concatenate([variables, *(outputs for *_, outputs in kept)])] = _UNUSED
        self.variables, self.parameters = variables, _in_order_of_use(first_use)
        order = np.concatenate([variables, self.parameters, *(outputs for *_, outputs in kept)])
        position = np.zeros(tape.size, np.int64)
        position[order] = np.arange(len(order))
        self._calls = [Call(level, kernel, position[arguments]) for level, kernel, arguments, _ in kept]
        self._results = position[results]
        calls = tuple((level, kernel, arguments.tobytes()) for level, kernel, arguments in self._calls)
        self._structure = len(variables), len(self.parameters), calls, self._results.tobytes()

    def __hash__(self) -> int:
        return hash(self._structure)

    def __eq__(self, other: object) -> bool:
        """Graphs are equal if they differ only in the numbers that they are given."""
        return isinstance(other, Graph) and self._structure == other._structure

    def values(self, x: ca.MX, p: ca.MX) -> ca.MX:
        known = ca.vertcat(x, p)
        for _, calls in groupby(self._calls, key=lambda call: call.level):
            known = ca.veccat(known, *(call.kernel.values(_gather(known, call)) for call in calls))
        return _pick(known, self._results)

    def linearised(self, x: ca.MX, p: ca.MX) -> list[ca.MX]:
        """The transpose of the results' Jacobian, by the chain rule level by level, and the results."""
        known, slopes, _ = self._linearised(x, p)
        return [ca.mtimes(slopes, self._chosen(known.numel())), _pick(known, self._results)]

    def curvature(self, x: ca.MX, p: ca.MX, weights: ca.MX) -> ca.MX:
        """The Hessian of weights·results: Σ S K Sᵀ over the calls, with S the slopes of a call's arguments, and K
        its own Hessian weighted by the derivative of that sum by its results."""
        known, slopes, levels = self._linearised(x, p)
        adjoint, entries, rows, columns = (
            ca.densify(ca.mtimes(self._chosen(known.numel()), weights)),
            list[ca.MX](),
            [],
            [],
        )
        for calls, local in reversed(levels):
            start, own = local.size1(), adjoint[local.size1() :]
            for call in calls:
                end = start + call.kernel.size * len(call.arguments)
                own_weights = ca.reshape(adjoint[start:end], call.kernel.size, -1)
                nonzeros, row, column = call.kernel.curvature(_gather(known, call), own_weights)
                entries, start = [*entries, nonzeros], end
                rows.append(call.arguments[:, row].ravel())
                columns.append(call.arguments[:, column].ravel())
            adjoint = adjoint[: local.size1()] + ca.mtimes(local, own)
        row, column = (np.concatenate([np.zeros(0, np.int64), *indices]) for indices in (rows, columns))
        varying = np.diff(slopes.sparsity().colind()) > 0
        own = _summed(ca.veccat(*entries), row, column, varying[row] & varying[column], (known.numel(),) * 2)
        return ca.mtimes(ca.mtimes(slopes, own), slopes.T)

    def _chosen(self, known: int) -> ca.DM:
        rows = len(self._results)
        return ca.DM(ca.Sparsity(known, rows, list(range(rows + 1)), self._results.tolist()), 1.0)

    def _linearised(self, x: ca.MX, p: ca.MX) -> tuple[ca.MX, ca.MX, list[tuple[list[Call], ca.MX]]]:
        """Every input and result, their derivatives by x as columns, and each level's calls and own derivative."""
        count, levels = len(self.variables), []
        known, slopes = ca.vertcat(x, p), ca.horzcat(ca.MX.eye(count), ca.MX(count, len(self.parameters)))
        for _, level in groupby(self._calls, key=lambda call: call.level):
            calls = list(level)
            results, nonzeros = zip(*(call.kernel.linearised(_gather(known, call)) for call in calls), strict=True)
            local = self._local_slopes(calls, ca.veccat(*nonzeros), known.numel())
            known, slopes = ca.veccat(known, *results), ca.horzcat(slopes, ca.mtimes(slopes, local))
            levels.append((calls, local))
        return known, slopes, levels

    def _local_slopes(self, calls: list[Call], nonzeros: ca.MX, known: int) -> ca.MX:
        """The derivative of one level's results (columns) by everything before them (rows)."""
        rows, columns, width = [], [], 0
        for _, kernel, arguments in calls:
            result, argument = kernel.pattern
            rows.append(arguments[:, argument].ravel())
            columns.append((width + kernel.size * np.arange(len(arguments))[:, None] + result).ravel())
            width += kernel.size * len(arguments)
        row, first = np.concatenate(rows), len(self.variables)
        varying = (row < first) | (row >= first + len(self.parameters))
        return _summed(nonzeros, row, np.concatenate(columns), varying, (known, width))


def _summed(nonzeros: ca.MX, row: Indices, column: Indices, wanted: Mask, shape: tuple[int, int]) -> ca.MX:
    """A sparse matrix of the wanted nonzeros. Those that share a place add, as when a call gets a slot twice."""
    (height, width), kept = shape, np.flatnonzero(wanted)
    places, source, target = np.unique((column * height + row)[kept], return_index=True, return_inverse=True)
    if len(places) == len(kept):
        entries = _pick(nonzeros, kept[source])
    else:
        adder = ca.Sparsity.triplet(len(places), len(row), target.tolist(), kept.tolist())
        entries = ca.mtimes(ca.DM(adder, 1.0), nonzeros)
    starts = np.searchsorted(places, height * np.arange(width + 1))
    return ca.sparsity_cast(entries, ca.Sparsity(height, width, starts.tolist(), (places % height).tolist()))


def _pick(vector: ca.MX, positions: Indices) -> ca.MX:
    return ca.vec(vector.nz[positions.tolist()]) if len(positions) else ca.MX(0, 1)


def _gather(known: ca.MX, call: Call) -> ca.MX:
    count, size = call.arguments.shape
    return ca.reshape(known.get_nz(False, call.arguments.ravel().tolist()), size, count)


class Functions:
    """A graph as CasADi functions of its variables x and parameters p, each built when first used."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._inputs = [ca.MX.sym("x", len(graph.variables)), ca.MX.sym("p", len(graph.parameters))]

    @cached_property
    def values(self) -> ca.Function:
        """(x, p) → c."""
        return ca.Function("values", self._inputs, [self._graph.values(*self._inputs)])

    @cached_property
    def linearised(self) -> ca.Function:
        """(x, p) → Jᵀ, the transpose of c's sparse Jacobian, and c."""
        return ca.Function("linearised", self._inputs, self._graph.linearised(*self._inputs))

    @cached_property
    def slopes(self) -> ca.Function:
        """(x, p) → Jᵀ."""
        return ca.Function("slopes", self._inputs, self._graph.linearised(*self._inputs)[:1])

    @cached_property
    def curvature(self) -> ca.Function:
        """(x, p, w) → the Hessian of w·c."""
        (x, p), weights = self._inputs, self._weighted()[1]
        return ca.Function("curvature", [x, p, weights], [self._graph.curvature(x, p, weights)])

    @cached_property
    def gradient(self) -> ca.Function:
        """(Jᵀ, w) → Jᵀ w."""
        slopes, weights = self._weighted()
        return ca.Function("gradient", [slopes, weights], [ca.densify(ca.mtimes(slopes, weights))])

    @cached_property
    def gauss_newton(self) -> ca.Function:
        """(Jᵀ, w, d) → the upper triangle of Jᵀ diag(w) J + diag(d)."""
        (slopes, weights), damping = self._weighted(), ca.MX.sym("d", len(self._graph.variables))
        product = ca.triu(ca.mtimes(ca.mtimes(slopes, ca.diag(weights)), slopes.T))
        return ca.Function("gauss_newton", [slopes, weights, damping], [product + ca.diag(damping)])

    @cached_property
    def gauss_newton_places(self) -> tuple[Indices, Indices]:
        """The row and the column of each of its nonzeros."""
        rows, columns = self.gauss_newton.sparsity_out(0).get_triplet()
        return np.array(rows), np.array(columns)

    def _weighted(self) -> tuple[ca.MX, ca.MX]:
        pattern = self.linearised.sparsity_out(0)
        return ca.MX.sym("slopes", pattern), ca.MX.sym("w", pattern.size2())


functions_of = lru_cache(maxsize=24)(Functions)


class Probe:
    """Reads the current values of some slots of a tape."""

    def __init__(self, tape: Tape, results: Indices) -> None:
        self._tape, self._graph = tape, Graph(tape, results, np.zeros(0, np.int64))
        self._function = functions_of(self._graph).values

    def __call__(self) -> Array:
        return evaluate(self._function, [], self._tape.values[self._graph.parameters])
