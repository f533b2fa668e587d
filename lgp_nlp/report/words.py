"""Small pieces of English."""

from collections.abc import Iterable

from lgp_nlp.model.task import Literal


def listed(names: Iterable[str]) -> str:
    """`a, b and c`."""
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def quoted(names: Iterable[str]) -> str:
    return listed(f"'{name}'" for name in names)


def placed(line: int, text: str) -> str:
    """A task from a dict has no lines."""
    return f"line {line} {text}" if line else text


def mention(literal: Literal) -> str:
    return placed(literal.line, literal.text)


def phases(numbers: Iterable[int]) -> str:
    names = [str(number) for number in numbers]
    return f"{'phase' if len(names) == 1 else 'phases'} {listed(names)}"


def phases_up_to(last: int) -> str:
    return phases(range(1, last + 1)) if last < 3 else f"phases 1 to {last}"
