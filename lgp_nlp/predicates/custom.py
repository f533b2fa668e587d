"""Conditions that users define in Python."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import casadi as ca
import numpy as np
from casadi import SX

from lgp_nlp.errors import LgpError
from lgp_nlp.geometry import symbolic
from lgp_nlp.model.task import Literal
from lgp_nlp.model.vocabulary import RESERVED, SIGNATURES, Measure, Signature, declare, spelling_key
from lgp_nlp.predicates.definition import DEFINITIONS, USERS
from lgp_nlp.predicates.pose_rows import Rows, defined_by
from lgp_nlp.predicates.user_terms import SCALED_TOLERANCE
from lgp_nlp.scene import Scene

_COMPARISONS = (ca.OP_LT, ca.OP_LE, ca.OP_EQ, ca.OP_NE)


@dataclass(frozen=True)
class Frame:
    """A body's pose in the world, as CasADi expressions: `position` is 3 by 1 [m], and `rotation` 3 by 3."""

    position: SX
    rotation: SX


@dataclass(frozen=True, eq=False)
class _Rows:
    """A user's rows as a function of the bodies' poses and of the options. Called, it gives the check their error."""

    function: ca.Function
    options: tuple[str, ...]
    inequality: bool

    def rows(self, *arguments: SX) -> SX:
        return self.function(*arguments)

    def __call__(self, placed: Sequence[Sequence[float]], given: Mapping[str, float]) -> float:
        found = self.function(*placed, *(given[option] for option in self.options)).full()
        return float(np.max(np.maximum(-found, 0) if self.inequality else np.abs(found)))


def condition(
    name: str, *, unit: str = "m", tolerance: float = 1e-3, inequality: bool = False
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Make the decorated function a predicate that skeletons loaded from now on can use.

    Each positional parameter is a body, given as a frame with `position` and `rotation`. Each keyword-only
    parameter is an option with its default. The result is zero where the condition holds or, with `inequality`,
    not negative. The check allows each entry to be off by `tolerance`, in `unit`.

    A user's predicate may be defined again, and may replace a built-in condition whose name is not reserved. Raises
    LgpError for a faulty definition.
    """
    if not isinstance(name, str):
        raise LgpError('condition needs the name of the predicate, as in @condition("aimedAt")')
    if not name.isidentifier():
        raise LgpError(f"a predicate's name must be one word of letters, digits and underscores, not {name!r}")
    if (key := spelling_key(name)) in RESERVED:
        raise LgpError(f"'{name}' is the built-in predicate {SIGNATURES[key].name}; choose another name")
    if not isinstance(tolerance, Real) or not 0 < tolerance < np.inf:
        raise LgpError(f"the tolerance of '{name}' must be a positive number, not {tolerance!r}")

    def register(define: Callable[..., Any]) -> Callable[..., Any]:
        roles, options = _arguments(name, define)
        definition = _Rows(_traced(name, define, roles, tuple(options)), tuple(options), inequality)
        measure = Measure(definition, unit, tolerance)
        declare(Signature(name, "condition", roles, options, measure=measure))
        return define

    return register


def _rows(scene: Scene, literal: Literal) -> Rows:
    """The rows of the definition that held when the literal was read, which is the one that the check uses."""
    measure = literal.signature.measure
    assert measure and isinstance(measure.error, _Rows)
    own, scale = measure.error, SCALED_TOLERANCE / measure.tolerance
    return Rows(
        own.rows, literal.args, [literal.options[key] for key in own.options], scale, measure.unit, own.inequality
    )


def _arguments(name: str, define: Callable[..., Any]) -> tuple[tuple[str, ...], dict[str, float]]:
    """The bodies of a definition, and its options with their defaults."""
    roles, options = [], {}
    for key, parameter in inspect.signature(define).parameters.items():
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            raise LgpError(f"'{name}' must name each of its bodies and options, and not take {parameter}")
        if parameter.kind is parameter.KEYWORD_ONLY:
            if not isinstance(parameter.default, Real):
                raise LgpError(f"the option '{key}' of '{name}' needs a number as its default")
            options[key] = float(parameter.default)
        elif parameter.default is not parameter.empty:
            raise LgpError(f"the body '{key}' of '{name}' cannot have a default; to make it an option, put * before it")
        else:
            roles.append(key)
    if not roles:
        raise LgpError(f"'{name}' must take at least one body")
    return tuple(roles), options


def frame_of(pose: SX) -> Frame:
    return Frame(pose[:3], ca.horzcat(*(symbolic.rotate(pose, axis) for axis in np.eye(3))))


def _traced(name: str, define: Callable[..., Any], roles: tuple[str, ...], options: tuple[str, ...]) -> ca.Function:
    """Run a definition once on symbols. What would silently always hold, or never, is refused."""
    poses, numbers = [SX.sym(role, 7) for role in roles], {option: SX.sym(option) for option in options}
    try:
        result = define(*map(frame_of, poses), **numbers)
    except RuntimeError as error:
        raise LgpError(
            f"'{name}' cannot be evaluated on CasADi symbols: {str(error).rpartition(': ')[2]} Vectors are columns, "
            "so write u.T @ v or casadi.dot(u, v); for if, min and max use casadi.if_else, fmin and fmax"
        ) from error
    try:
        rows = ca.densify(ca.veccat(SX(), *map(SX, result if isinstance(result, list | tuple) else [result])))
    except NotImplementedError:
        raise LgpError(f"'{name}' must return an expression or a list of them, not {result!r}") from None
    function = ca.Function("condition", [*poses, *numbers.values()], [rows])
    constants = (k for k in range(function.n_instructions()) if function.instruction_id(k) == ca.OP_CONST)
    if any(np.isnan(function.instruction_constant(k)) for k in constants):
        raise LgpError(f"'{name}' gives NaN, as functions from math do for a symbol; use those from casadi")
    if any(row.op() in _COMPARISONS for row in rows.nonzeros()):
        raise LgpError(f"'{name}' returns a comparison; return a - b for a == b, and with inequality=True for a >= b")
    if not ca.depends_on(rows, ca.vertcat(*poses)):
        raise LgpError(f"'{name}' returns nothing that depends on its bodies")
    return function


DEFINITIONS[USERS] = defined_by(_rows)
