"""Some terms of a program as CasADi functions of some of its variables."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from lgp_nlp.geometry.poses import Array, Indices
from lgp_nlp.program.graph import Graph, functions_of
from lgp_nlp.program.program import Label, Program, Term
from lgp_nlp.program.tape import slots

CLEARANCE_WEIGHT = 2.0


class Compiled:
    """One row per entry of each term. The variables that are not `free` count as parameters."""

    def __init__(self, program: Program, terms: Sequence[Term], free: Indices | None = None) -> None:
        self.program, self.terms = program, list(terms)
        columns = [
            np.concatenate([np.zeros(0), *(getattr(variable, name).ravel() for variable in program.variables.values())])
            for name in ("slots", "lower", "upper", "typical")
        ]
        chosen = slice(None) if free is None else np.isin(columns[0], free)
        variables, self.lower, self.upper, self.typical = (column[chosen] for column in columns)
        self.variables: Indices = variables.astype(np.int64)
        self.bound_scale = 3 / self.typical
        self.term_of_row = np.repeat(np.arange(len(terms)), [term.signal.size for term in terms])
        numbers = np.array([(term.scale, term.least, term.clearance) for term in terms]).reshape(-1, 3)
        self.scale, self.least, clearance = numbers[self.term_of_row].T
        kind = np.array([term.kind for term in terms])[self.term_of_row]
        self.is_cost, self.is_positive = kind == "cost", kind == "positive"
        self.clearance = self.scale * clearance * ~self.is_cost
        self._costly_below = np.where(self.is_cost, np.inf, np.where(self.clearance > 0, self.clearance, -np.inf))
        self._root_weight = np.where(self.is_cost, 1, CLEARANCE_WEIGHT**0.5)
        self.graph = Graph(program, slots([term.signal for term in terms]), self.variables)
        self.functions = functions_of(self.graph)

    @property
    def parameters(self) -> Array:
        return self.program.values[self.graph.parameters]

    @cached_property
    def domain(self) -> tuple[Array, Array]:
        """A box well outside the bounds, in which every row is defined. It keeps a duration positive."""
        return np.where(self.lower > 0, self.lower / 2, self.lower - self.typical), self.upper + self.typical

    def worst(self, x: Array, rows: Array) -> float:
        """The largest scaled violation of a row or a bound."""
        beyond = self.bound_scale * np.maximum(self.lower - x, x - self.upper)
        worst = np.concatenate([self.violations(rows), beyond]).max()
        return float(worst) if worst < np.inf else 1e9

    def rows(self, x: Array) -> Array:
        """The scaled rows: zero where an equation holds, and where an inequality just holds."""
        return self.scale * (self.functions.numbers.values(x, self.parameters) - self.least)

    def linearised(self, x: Array) -> tuple[Array, Array]:
        """`rows`, and what `Numbers.slopes` takes for the rows before scaling."""
        values, own = self.functions.numbers.linearised(x, self.parameters)
        return self.scale * (values - self.least), own

    def label(self, row: int) -> Label:
        return self.terms[self.term_of_row[row]].label

    def violations(self, rows: Array) -> Array:
        """How far each scaled row is from holding; zero for costs."""
        return np.where(self.is_cost, 0, np.where(self.is_positive, np.maximum(-rows, 0), np.abs(rows)))

    def residuals(self, rows: Array) -> Array:
        """The objective is the sum of their squares. They are zero for rows that cost nothing."""
        return self.residual_slopes(rows) * (rows - self.clearance)

    def residual_slopes(self, rows: Array) -> Array:
        """The derivative of each residual by its row."""
        return self._root_weight * (rows < self._costly_below)

    def costs(self, rows: Array) -> dict[str, float]:
        """The objective by kind of term."""
        squares, costs = np.bincount(self.term_of_row, self.residuals(rows) ** 2), dict[str, float]()
        for number in np.flatnonzero(squares):
            name = self.terms[number].label.rule if self.terms[number].kind == "cost" else "clearance"
            costs[name] = costs.get(name, 0.0) + float(squares[number])
        return costs
