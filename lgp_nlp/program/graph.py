"""The part of a tape that some results need, as a CasADi expression with its sparse Jacobian."""

import threading
import weakref
from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import groupby
from typing import NamedTuple

import casadi as ca
import numpy as np

from lgp_nlp.geometry.poses import Array, Indices, Mask
from lgp_nlp.program.hook import Evaluator
from lgp_nlp.program.sweep import Call, Sweep
from lgp_nlp.program.tape import Tape

_UNUSED = np.iinfo(np.int64).max


def _in_order_of_use(first_use: Indices) -> Indices:
    """Ordering by use, not by when things were recorded, makes equal programs give equal graphs."""
    used = (first_use != _UNUSED).nonzero()[0]
    return used[first_use[used].argsort(stable=True)]


class _Places(NamedTuple):
    """Where some of `among` nonzeros stand in a sparse matrix. Those that share a place add."""

    sparsity: ca.Sparsity
    among: int
    sources: Indices
    targets: Indices | None  # None if each place has one source, and those are in order

    @staticmethod
    def of(row: Indices, column: Indices, wanted: Mask, shape: tuple[int, int]) -> "_Places":
        (height, width), kept = shape, np.flatnonzero(wanted)
        kept = kept[np.argsort((places := column * height + row)[kept], stable=True)]
        is_first = np.diff(places[kept], prepend=-1) > 0
        first = kept[is_first]
        starts = np.searchsorted(column[first], np.arange(width + 1))
        sparsity = ca.Sparsity.compressed(np.concatenate([shape, starts, row[first]]).tolist(), False)
        return _Places(sparsity, len(row), kept, None if is_first.all() else np.cumsum(is_first) - 1)

    def matrix(self, nonzeros: ca.MX) -> ca.MX:
        if self.targets is None:
            return ca.sparsity_cast(_pick(nonzeros, self.sources), self.sparsity)
        adder = ca.Sparsity.triplet(self.sparsity.nnz(), self.among, self.targets.tolist(), self.sources.tolist())
        return ca.sparsity_cast(ca.mtimes(ca.DM(adder, 1.0), nonzeros), self.sparsity)

    def entries(self, nonzeros: Array) -> Array:
        """The same on numbers."""
        if self.targets is None:
            return nonzeros[self.sources]
        return np.bincount(self.targets, nonzeros[self.sources]).astype(float)


class Graph:
    """The slots `results` as a function of the slots `variables` and of the other inputs, `parameters`."""

    def __init__(self, tape: Tape, results: Indices, variables: Indices) -> None:
        first_use, kept, uses = np.full(tape.size, _UNUSED), [], len(results)
        np.minimum.at(first_use, results, np.arange(uses))
        for level in sorted({level for level, _ in tape.batches}, reverse=True):
            batches = ((kernel, *batch.table()) for (own, kernel), batch in tape.batches.items() if own == level)
            needed = [(first_use[batch[2]].min(axis=1), *batch) for batch in batches]
            for first, kernel, arguments, outputs in sorted(needed, key=lambda batch: batch[0].min()):
                if (used := _in_order_of_use(first)).size:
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

    def slopes(self, x: ca.MX, p: ca.MX) -> ca.MX:
        """The transpose of the results' Jacobian, by the chain rule level by level."""
        known, slopes, _ = self._linearised(x, p)
        return ca.mtimes(slopes, self._chosen(known.numel()))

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
        own = _Places.of(row, column, varying[row] & varying[column], (known.numel(),) * 2).matrix(ca.veccat(*entries))
        return ca.mtimes(ca.mtimes(slopes, own), slopes.T)

    def _chosen(self, known: int) -> ca.DM:
        rows = len(self._results)
        return ca.DM(ca.Sparsity.compressed([known, rows, *range(rows + 1), *self._results.tolist()], False), 1.0)

    def _linearised(self, x: ca.MX, p: ca.MX) -> tuple[ca.MX, ca.MX, list[tuple[list[Call], ca.MX]]]:
        """Every input and result, their derivatives by x as columns, and each level's calls and own derivative."""
        known, levels = ca.vertcat(x, p), []
        for calls, places in self.levels():
            results, nonzeros = zip(*(call.kernel.linearised(_gather(known, call)) for call in calls), strict=True)
            known = ca.veccat(known, *results)
            levels.append((calls, places.matrix(ca.veccat(*nonzeros))))
        return known, self._chained([local for _, local in levels]), levels

    def _chained(self, own: list[ca.MX]) -> ca.MX:
        """The derivative by x of every input and result, as columns, from each level's own derivative."""
        slopes = ca.horzcat(ca.MX.eye(len(self.variables)), ca.MX(len(self.variables), len(self.parameters)))
        for local in own:
            slopes = ca.horzcat(slopes, ca.mtimes(slopes, local))
        return slopes

    def chain_rule(self, places: list[_Places]) -> ca.Function:
        """Each level's own derivative → Jᵀ."""
        own = [ca.MX.sym("local", level.sparsity) for level in places]
        slopes = self._chained(own)
        return ca.Function("chain_rule", own, [ca.mtimes(slopes, self._chosen(slopes.size2()))])

    def levels(self) -> Iterator[tuple[list[Call], _Places]]:
        """Each level's calls, and the places of the derivative of its results (columns) by all before them (rows)."""
        varies = np.arange(len(self.variables) + len(self.parameters)) < len(self.variables)
        for _, level in groupby(self._calls, key=lambda call: call.level):
            calls, rows, columns, width = list(level), [], [], 0
            for _, kernel, arguments in calls:
                result, argument = kernel.pattern
                rows.append(arguments[:, argument].ravel())
                columns.append((width + kernel.size * np.arange(len(arguments))[:, None] + result).ravel())
                width += kernel.size * len(arguments)
            row, column = np.concatenate(rows), np.concatenate(columns)
            yield calls, _Places.of(row, column, varies[row], (len(varies), width))
            varies = np.concatenate([varies, np.bincount(column[varies[row]], minlength=width) > 0])

    def sweep(self, slopes: bool) -> Sweep:
        return Sweep(len(self.variables) + len(self.parameters), self._calls, self._results, slopes)


def _pick(vector: ca.MX, positions: Indices) -> ca.MX:
    return ca.vec(vector.nz[positions.tolist()]) if len(positions) else ca.MX(0, 1)


def _gather(known: ca.MX, call: Call) -> ca.MX:
    count, size = call.arguments.shape
    return ca.reshape(known.get_nz(False, call.arguments.ravel().tolist()), size, count)


class Numbers(threading.local):
    """A graph's functions on arrays. Each thread has its own work space for them, which is made when first used."""

    def __init__(self, functions: "Functions", graph: Graph) -> None:
        self._functions, self._graph = functions, graph

    @cached_property
    def values(self) -> Sweep:
        return self._graph.sweep(slopes=False)

    @cached_property
    def _sweep(self) -> Sweep:
        return self._graph.sweep(slopes=True)

    def linearised(self, x: Array, parameters: Array) -> tuple[Array, Array]:
        """c, and the nonzeros of every call's own Jacobian."""
        return self._sweep(x, parameters), self._sweep.nonzeros.copy()

    def slopes(self, nonzeros: Array) -> Array:
        """From those, the nonzeros of Jᵀ."""
        own, start = [], 0
        for places in self._functions.places:
            own.append(places.entries(nonzeros[start : (start := start + places.among)]))
        return self._chain_rule(*own)[0]

    @cached_property
    def _chain_rule(self) -> Evaluator:
        return Evaluator(self._functions.chain_rule)

    @cached_property
    def gradient(self) -> Evaluator:
        return Evaluator(self._functions.gradient)

    @cached_property
    def gauss_newton(self) -> Evaluator:
        return Evaluator(self._functions.gauss_newton)


class Functions:
    """A graph as CasADi functions of its variables x and parameters p, each built when first used."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self.numbers = Numbers(weakref.proxy(self), graph)

    @cached_property
    def _inputs(self) -> list[ca.MX]:
        return [ca.MX.sym("x", len(self._graph.variables)), ca.MX.sym("p", len(self._graph.parameters))]

    @cached_property
    def places(self) -> list[_Places]:
        return [places for _, places in self._graph.levels()]

    @cached_property
    def chain_rule(self) -> ca.Function:
        return self._graph.chain_rule(self.places)

    @cached_property
    def values(self) -> ca.Function:
        """(x, p) → c."""
        return ca.Function("values", self._inputs, [self._graph.values(*self._inputs)])

    @cached_property
    def slopes(self) -> ca.Function:
        """(x, p) → Jᵀ, the transpose of c's sparse Jacobian."""
        return ca.Function("slopes", self._inputs, [self._graph.slopes(*self._inputs)])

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
        pattern = self.chain_rule.sparsity_out(0)
        return ca.MX.sym("slopes", pattern), ca.MX.sym("w", pattern.size2())


functions_of = lru_cache(maxsize=24)(Functions)


class Probe:
    """Reads the current values of some slots of a tape."""

    def __init__(self, tape: Tape, results: Indices) -> None:
        self._tape, self._graph = tape, Graph(tape, results, np.zeros(0, np.int64))
        self._functions = functions_of(self._graph)

    def __call__(self) -> Array:
        return self._functions.numbers.values(np.zeros(0), self._tape.values[self._graph.parameters])
