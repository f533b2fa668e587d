"""Conditions that users define in Python."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import casadi as ca
import numpy as np
from casadi import SX

from lgp_nlp.errors import LgpError
from lgp_nlp.geometry import symbolic
from lgp_nlp.predicates.conditions import CONDITIONS
from lgp_nlp.predicates.path import Path
from lgp_nlp.task.model import Literal
from lgp_nlp.task.vocabulary import SIGNATURES, Measure, Signature, spelling_key

_SCALED_TOLERANCE = 0.01
"""What the check's tolerance becomes in the program's scaled rows, as one millimetre does."""


@dataclass(frozen=True)
class Frame:
    """A body's pose in the world, as CasADi expressions: `position` is 3 by 1 [m], and `rotation` 3 by 3."""

    position: SX
    rotation: SX


def _frame(pose: SX) -> Frame:
    return Frame(pose[:3], ca.horzcat(*(symbolic.rotate(pose, axis) for axis in np.eye(3))))


def condition(
    name: str, *, unit: str = "m", tolerance: float = 1e-3, inequality: bool = False
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Make the decorated function a predicate that skeletons loaded from now on can use.

    Each positional parameter is a body, given as a frame with `position` and `rotation`. Each keyword-only
    parameter is an option with its default. The result is zero where the condition holds or, with `inequality`,
    not negative. The check allows each entry to be off by `tolerance`, in `unit`.
    """

    def register(define: Callable[..., Any]) -> Callable[..., Any]:
        roles, options = _arguments(name, define, tolerance)
        poses, numbers = [SX.sym(role, 7) for role in roles], SX.sym("options", len(options) + 1)
        result = define(*map(_frame, poses), **{option: numbers[k] for k, option in enumerate(options)})
        rows = ca.veccat(*map(SX, result if isinstance(result, list | tuple) else [result]))
        function = ca.Function("condition", [*poses, numbers], [rows])

        def equation(*arguments: SX) -> SX:
            return function(*arguments)

        def values(given: Mapping[str, float]) -> list[float]:
            return [*(given[option] for option in options), 0.0]

        def error(placed: Sequence[Sequence[float]], given: Mapping[str, float]) -> float:
            found = function(*placed, values(given)).full()
            return float(np.max(np.maximum(-found, 0) if inequality else np.abs(found)))

        def add(path: Path, literal: Literal, step: int) -> None:
            signal = path.call(
                equation, *(path.pose(body, step) for body in literal.args), path.constant(values(literal.options))
            )
            (path.positive if inequality else path.equal)(
                signal, _SCALED_TOLERANCE / tolerance, path.label(name, literal, step, unit)
            )

        SIGNATURES[spelling_key(name)] = Signature(
            name, "condition", roles, options, measure=Measure(error, unit, tolerance)
        )
        CONDITIONS[name] = add
        return define

    return register


def _arguments(name: str, define: Callable[..., Any], tolerance: float) -> tuple[tuple[str, ...], dict[str, float]]:
    """The bodies and options of a definition. A user's predicate may be defined again; a built-in one may not."""
    if not name.isidentifier():
        raise LgpError(f"a predicate's name must be one word of letters, digits and underscores, not {name!r}")
    if (taken := SIGNATURES.get(spelling_key(name))) and not taken.measure:
        raise LgpError(f"'{name}' is the built-in predicate {taken.name}; choose another name")
    if not 0 < tolerance < np.inf:
        raise LgpError(f"the tolerance of '{name}' must be a positive number, not {tolerance!r}")
    parameters = inspect.signature(define).parameters.values()
    roles = tuple(parameter.name for parameter in parameters if parameter.kind is not parameter.KEYWORD_ONLY)
    options = {parameter.name: parameter.default for parameter in parameters if parameter.name not in roles}
    if not roles:
        raise LgpError(f"'{name}' must take at least one body")
    for option, default in options.items():
        if not isinstance(default, int | float):
            raise LgpError(f"the option '{option}' of '{name}' needs a number as its default")
    return roles, {option: float(default) for option, default in options.items()}
