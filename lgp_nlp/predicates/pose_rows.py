"""Conditions that are one equation of some poses. The program gets its rows, and the start evaluates them."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import casadi as ca
import numpy as np
from casadi import SX
from numpy.typing import ArrayLike

from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.symbolic import Known
from lgp_nlp.model.task import Literal
from lgp_nlp.predicates.definition import Definition, Placed, Proposals
from lgp_nlp.program import Path, evaluate
from lgp_nlp.program.kernel import Equation, traced
from lgp_nlp.scene import Scene

_RESERVE = 0.2  # of the clearance: kept within a phase, since a smooth motion swings a little wider than its steps
_AT_THE_END = 300.0  # on scaled rows: other costs then take less than a millimetre from the room that a phase ends with


class Rows(NamedTuple):
    """`equation` takes the poses of `parts`, then the `known` numbers. Its rows are zero, or else not negative.

    An inequality has a cost where it has less than `clearance` to spare.
    """

    equation: Equation
    parts: Sequence[str]
    known: Sequence[ArrayLike]
    scale: float
    unit: str
    inequality: bool
    clearance: float = 0.0


RowsOf = Callable[[Scene, Literal], Rows]


def shortfall(rows: SX, wanted: Known) -> SX:
    """min(g − g*, 0)."""
    return ca.fmin(rows - wanted, 0)


def defined_by(rows_of: RowsOf, proposals: type[Proposals] = Proposals) -> Definition:
    return Definition(partial(_add, rows_of), proposals, partial(_breach, rows_of))


def _add(rows_of: RowsOf, path: Path, literal: Literal) -> None:
    own, steps = rows_of(path.scene, literal), path.steps_of(literal)
    for step in steps:
        rows = path.call(own.equation, *(path.pose(name, step) for name in own.parts), *map(path.constant, own.known))
        label, reserve = path.label(literal.predicate, literal, step, own.unit), _RESERVE * own.clearance
        if own.inequality:
            path.positive(rows, own.scale, label, reserve * (steps[0] < step < steps[-1]), own.clearance)
        else:
            path.equal(rows, own.scale, label)
    if own.clearance:  # so that a plan which is run with small errors still meets the condition
        short = path.call(shortfall, rows, path.constant(own.clearance / 2))
        path.cost(short, _AT_THE_END * own.scale**2, label._replace(rule="within bounds"))


@lru_cache(maxsize=64)
def _mapped(equation: Equation, sizes: tuple[int, ...], count: int) -> ca.Function:
    return traced(equation, sizes).function.map(count)


def _breach(rows_of: RowsOf, scene: Scene, literal: Literal, placed: Placed) -> Array:
    own = rows_of(scene, literal)
    columns = [placed(name) for name in own.parts]
    count = len(columns[0])
    columns += [np.tile(np.ravel(known), (count, 1)) for known in own.known]
    function = _mapped(own.equation, tuple(column.shape[1] for column in columns), count)
    rows = own.scale * np.nan_to_num(evaluate(function, np.hstack(columns)), posinf=0, neginf=0).reshape(count, -1)
    return np.minimum(rows, 0) if own.inequality else rows
