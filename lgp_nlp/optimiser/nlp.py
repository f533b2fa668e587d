"""A whole-path problem with its rows as real constraints, in the form that `casadi.nlpsol` takes."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import Literal
from lgp_nlp.optimiser.active_set import ActiveSet, Row
from lgp_nlp.optimiser.schedules import SHARP
from lgp_nlp.predicates.problem import Problem
from lgp_nlp.program import Compiled, Key, Label
from lgp_nlp.program.constrained import Constrained

FORESIGHT = 3.0  # IPOPT cannot add rows as it goes, so it gets those from three times as far
_BAND = 5e-5
"""The room of an equation, scaled: 5 µm. Rows are dependent where bodies touch, as IPOPT's equations must not be."""

IPOPT: dict[str, Any] = {
    "option_file_name": "",  # or IPOPT obeys a stray ipopt.opt
    "max_iter": 500,
    "tol": 1e-3,
    "constr_viol_tol": 1e-5,
    # A plan is nearly optimal and on its bounds, so the barrier starts low and the start is not pushed inwards.
    "mu_init": 1e-6,
    "bound_push": 1e-8,
    "bound_frac": 1e-8,
    "slack_bound_push": 1e-8,
    "slack_bound_frac": 1e-8,
    # At a kink, such as an edge under a finger, the gradient never settles though the rows hold and the cost is still.
    "acceptable_iter": 15,
    "acceptable_obj_change_tol": 1e-5,
    "acceptable_constr_viol_tol": 1e-5,
    "acceptable_tol": 1e6,
}


def variable_name(key: Key) -> str:
    kind, owner = key
    return f"{kind} {owner.text} in phase {owner.phase}" if isinstance(owner, Literal) else f"{kind} {owner}"


class Nlp(Constrained):
    """A problem's own terms and some rows of its active set, with `lbg` ≤ g ≤ `ubg`. Momentum and bounces are exact."""

    def __init__(self, problem: Problem, active_set: ActiveSet, near: Iterable[Row]) -> None:
        problem.values[problem.smoothing.start] = SHARP
        super().__init__(compiled := Compiled(problem, [*problem.terms, *map(active_set.term, near)]))
        self.problem, self.rows = problem, tuple(compiled.label(row) for row in self.hard.tolist())
        positive, least = compiled.is_positive[self.hard], compiled.least[self.hard]
        band = _BAND / compiled.scale[self.hard] * ~(positive | np.array([*map(_is_exact, self.rows)], bool))
        self.lbg, self.ubg = least - band, np.where(positive, np.inf, band)

    @property
    def x(self) -> Array:
        """The problem's current values."""
        return self.problem.values[self.compiled.variables]

    def indices(self, key: Key) -> np.ndarray:
        """Where a variable stands in x, with one row for each step that has it."""
        return np.searchsorted(self.compiled.variables, self.problem.variables[key].slots)


def _is_exact(label: Label) -> bool:
    return bool(label.literal and (label.literal.signature.inertial or label.literal.signature.timing == "instant"))
