"""From a user's CasADi expression to the plain arithmetic that the solver, the check and a plan file share."""

from collections.abc import Mapping
from math import isfinite

import casadi as ca

from lgp_nlp.errors import LgpError
from lgp_nlp.model.user_terms import ARITY, Quantity, UserTerm

_NAMES = {getattr(ca, f"OP_{name.upper()}"): name for name in ARITY}


def to_term(name: str, kind: str, rows: ca.MX, given: Mapping[Quantity, ca.MX], unit: str, tol: float) -> UserTerm:
    """`given` has the expression that was handed out for each quantity. Raises LgpError if `rows` uses more."""
    symbols = {quantity: ca.MX.sym(quantity.kind, quantity.size) for quantity in given}
    rows = ca.graph_substitute(rows, list(given.values()), list(symbols.values())) if given else rows
    free = {hash(symbol) for symbol in ca.symvar(rows)}
    used = {quantity: symbol for quantity, symbol in symbols.items() if hash(symbol) in free}
    if len(used) < len(free):
        raise LgpError(f"'{name}' uses x or another symbol; build it from pose, joints, force, poa and tau")
    if not used:
        raise LgpError(f"'{name}' depends on nothing in the plan")
    try:
        function = ca.Function("term", [ca.vertcat(*used.values())], [ca.densify(rows)]).expand()
    except RuntimeError:
        raise LgpError(f"'{name}' holds a function that is not plain arithmetic") from None
    return UserTerm(name, kind, unit, tol, tuple(used), *_listing(name, function))


def _listing(name: str, function: ca.Function) -> tuple[tuple[float, ...], tuple[tuple, ...], tuple[int, ...]]:
    """The constants, the operations and the results of a scalar function of one vector."""
    codes, inputs = [function.instruction_id(k) for k in range(function.n_instructions())], function.nnz_in(0)
    constants, operations, results, value_in = list[float](), [], {}, {}
    first_result = inputs + codes.count(ca.OP_CONST)
    for k, code in enumerate(codes):
        taken, made = function.instruction_input(k), function.instruction_output(k)
        if code == ca.OP_INPUT:
            value_in[made[0]] = taken[1]
        elif code == ca.OP_OUTPUT:
            results[made[1]] = value_in[taken[0]]
        elif code == ca.OP_CONST and isfinite(function.instruction_constant(k)):
            value_in[made[0]] = inputs + len(constants)
            constants.append(function.instruction_constant(k))
        elif code in _NAMES:
            operations.append((_NAMES[code], *(value_in[slot] for slot in taken[: ARITY[_NAMES[code]]])))
            value_in[made[0]] = first_result + len(operations) - 1
        else:
            raise LgpError(f"'{name}' holds NaN, infinity or an operation other than these: {', '.join(ARITY)}")
    return tuple(constants), tuple(operations), tuple(results[row] for row in sorted(results))
