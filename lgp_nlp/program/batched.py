"""A traced function on many rows of arguments, from arrays into arrays that stay where they are.

CasADi interprets each operation once for each row. From some dozens of rows on, one NumPy call for each operation is
quicker. The operations and their order are the same either way.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import casadi as ca
import numpy as np

from lgp_nlp.geometry.poses import Array

_MANY = 80  # rows, for which CasADi takes as long as one call of NumPy


def _if_else_zero(condition: Array, value: Array, out: Array) -> None:
    out[:] = np.where(condition, value, 0)


_UFUNCS: dict[int, Callable[..., object]] = {
    ca.OP_ADD: np.add,
    ca.OP_SUB: np.subtract,
    ca.OP_MUL: np.multiply,
    ca.OP_DIV: np.divide,
    ca.OP_NEG: np.negative,
    ca.OP_INV: np.reciprocal,
    ca.OP_SQ: np.square,
    ca.OP_SQRT: np.sqrt,
    ca.OP_SIN: np.sin,
    ca.OP_COS: np.cos,
    ca.OP_ATAN2: np.arctan2,
    ca.OP_FABS: np.absolute,
    ca.OP_SIGN: np.sign,
    ca.OP_FMIN: np.fmin,
    ca.OP_FMAX: np.fmax,
    ca.OP_LT: np.less,
    ca.OP_LE: np.less_equal,
    ca.OP_EQ: np.equal,
    ca.OP_NOT: np.logical_not,
    ca.OP_IF_ELSE_ZERO: _if_else_zero,
}


class _Listing(NamedTuple):
    """Each step is a function with the lines of a table that it reads, and last the one that it writes.

    The table's lines are the arguments, the results, the work space and the `constants`, with a column for each row.
    """

    steps: list[tuple[Callable[..., object], list[int]]]
    constants: list[float]
    lines: int


@lru_cache(maxsize=1024)
def _listing(function: ca.Function) -> _Listing | None:
    """None if NumPy has no match for one of the operations."""
    starts = np.cumsum([function.nnz_in(0), *map(function.nnz_out, range(function.n_out()))]).tolist()
    steps: list[tuple[Callable[..., object], list[int]]] = []
    lines, constants, line_of = starts[-1] + function.sz_w(), list[float](), dict[int, int]()
    for k in range(function.n_instructions()):
        code, reads, writes = function.instruction_id(k), function.instruction_input(k), function.instruction_output(k)
        if code == ca.OP_INPUT:
            line_of[writes[0]] = reads[1]
        elif code == ca.OP_CONST:
            line_of[writes[0]] = lines + len(constants)
            constants.append(function.instruction_constant(k))
        elif code == ca.OP_OUTPUT:
            steps.append((np.positive, [line_of[reads[0]], starts[writes[0]] + writes[1]]))
        elif ufunc := np.add if code == ca.OP_TWICE else _UFUNCS.get(code):
            operands = [line_of[place] for place in reads] * (1 + (code == ca.OP_TWICE))
            line_of[writes[0]] = starts[-1] + writes[0]
            steps.append((ufunc, [*operands, line_of[writes[0]]]))
        else:
            return None
    return _Listing(steps, constants, lines)


def bound(function: ca.Function, arguments: Array, results: Sequence[Array]) -> Callable[[], object]:
    """What fills each of `results` from `arguments` as they are then. All are contiguous, with a row for each use."""
    if len(arguments) >= _MANY and (listing := _listing(function)):
        return _in_numpy(listing, arguments, results)
    buffer, run = function.map(len(arguments)).buffer()
    buffer.set_arg(0, arguments.ravel().data)
    for number, result in enumerate(results):
        if result.size:
            buffer.set_res(number, result.ravel().data)
    return partial(_keeping, run, buffer, arguments, results)


def _keeping(run: Callable[[], object], *_: object) -> None:
    """CasADi does not keep a buffer or its arrays alive."""
    run()


def _in_numpy(listing: _Listing, arguments: Array, results: Sequence[Array]) -> Callable[[], None]:
    table = np.empty((listing.lines + len(listing.constants), len(arguments)))
    table[listing.lines :] = np.array(listing.constants)[:, None]
    given, *found = np.split(table, np.cumsum([each.shape[1] for each in (arguments, *results)]))[:-1]
    lines = list(table)
    steps = [partial(ufunc, *[lines[line] for line in places]) for ufunc, places in listing.steps]

    def run() -> None:
        given[:] = arguments.T
        with np.errstate(all="ignore"):
            for step in steps:
                step()
        for result, own in zip(results, found, strict=True):
            result[:] = own.T

    return run
