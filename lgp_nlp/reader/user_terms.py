"""A user's own costs and constraints in a plan file. What is read is arithmetic, and is never run as code."""

from collections.abc import Sequence
from dataclasses import asdict
from math import isfinite
from typing import Any

from lgp_nlp.errors import InputError
from lgp_nlp.model.user_terms import ARITY, Quantity, UserTerm


def terms_to_data(terms: Sequence[UserTerm]) -> list[dict[str, Any]]:
    return [asdict(term) for term in terms]


def terms_from_data(data: Any) -> tuple[UserTerm, ...]:
    """Raises InputError for anything but what `terms_to_data` gives. The scene judges the quantities."""
    try:
        return tuple(map(_term, data))
    except (TypeError, ValueError, LookupError, OverflowError):
        raise InputError("<plan>", 0, "the plan's copy of its user's costs and constraints is damaged") from None


def _term(entry: dict[str, Any]) -> UserTerm:
    quantities = tuple(
        Quantity(str(k), tuple(map(str, n)), int(at), int(size)) for k, n, at, size in entry["quantities"]
    )
    constants, tolerance = tuple(map(float, entry["constants"])), float(entry["tolerance"])
    operations, results = tuple(map(tuple, entry["operations"])), tuple(entry["results"])
    known = sum(quantity.size for quantity in quantities) + len(constants)
    taken = [(number, known + at) for at, (_, *numbers) in enumerate(operations) for number in numbers]
    taken += [(number, known + len(operations)) for number in results]
    if (
        any(type(number) is not int or not 0 <= number < bound for number, bound in taken)
        or any(ARITY[name] != len(numbers) for name, *numbers in operations)
        or not (results and quantities and all(map(isfinite, (*constants, tolerance))) and tolerance > 0)
        or entry["kind"] not in ("equal", "positive", "cost")
    ):
        raise ValueError
    name, unit = str(entry["name"]), str(entry["unit"])
    return UserTerm(name, entry["kind"], unit, tolerance, quantities, constants, operations, results)
