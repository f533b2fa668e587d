"""A user's own costs and constraints as plain data: arithmetic on a plan's quantities, which any library can run."""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from types import ModuleType
from typing import Any, NamedTuple

_OPERATORS: dict[str, Callable[..., Any]] = {
    **{name: getattr(operator, name) for name in ("add", "sub", "mul", "neg")},
    **{name: lambda a, b, name=name: 1.0 * getattr(operator, name)(a, b) for name in ("lt", "le", "eq", "ne")},
    "div": operator.truediv,
    "pow": operator.pow,
    "constpow": operator.pow,
    "sq": lambda a: a * a,
    "twice": lambda a: 2 * a,
    "inv": lambda a: 1 / a,
    "not": lambda a: 1.0 * (a == 0),
    "and": lambda a, b: 1.0 * (a != 0) * (b != 0),
    "or": lambda a, b: 1 - 1.0 * (a == 0) * (b == 0),
}
_OF_ONE = "neg sq twice inv not sqrt exp expm1 log log1p sin cos tan asin acos atan sinh cosh tanh fabs sign floor ceil"
_OF_TWO = "add sub mul div pow constpow lt le eq ne and or if_else_zero atan2 hypot fmin fmax fmod copysign"
ARITY = dict.fromkeys(_OF_ONE.split(), 1) | dict.fromkeys(_OF_TWO.split(), 2)
"""The operations, by CasADi's names. NumPy has the same names for those that are not operators."""


class Quantity(NamedTuple):
    """`size` numbers of a plan at a step: a "pose", "joints", a "force", a "poa" or "tau", of what `names` names."""

    kind: str
    names: tuple[str, ...]
    step: int
    size: int


@dataclass(frozen=True)
class UserTerm:
    """Rows that are zero (`equal`), not negative (`positive`), or squared and summed (`cost`).

    Values are numbered: first the quantities' numbers, then the `constants`, then the result of each of `operations`,
    which is a name and the values that it takes. `results` are the rows.
    """

    name: str
    kind: str
    unit: str
    tolerance: float
    quantities: tuple[Quantity, ...]
    constants: tuple[float, ...]
    operations: tuple[tuple[Any, ...], ...]
    results: tuple[int, ...]

    def evaluate(self, numbers: Sequence[Any], library: ModuleType) -> list[Any]:
        """The rows, from the quantities' numbers end to end. `library` is numpy or casadi."""
        values = [*numbers, *(getattr(library, "float64", float)(constant) for constant in self.constants)]
        for name, *taken in self.operations:
            arguments = [values[number] for number in taken]
            if name == "if_else_zero":
                values.append(getattr(library, "where" if hasattr(library, "float64") else "if_else")(*arguments, 0.0))
            else:
                values.append((_OPERATORS.get(name) or getattr(library, name))(*arguments))
        return [values[number] for number in self.results]

    @cached_property
    def steps(self) -> list[frozenset[int]]:
        """For each row, the steps on which it depends."""
        found = [frozenset([q.step]) for q in self.quantities for _ in range(q.size)]
        found += [frozenset[int]()] * len(self.constants)
        for _, *taken in self.operations:
            found.append(frozenset[int]().union(*(found[number] for number in taken)))
        return [found[number] for number in self.results]
