"""The exceptions that callers may catch."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lgp_nlp.plan.plan import Plan


class LgpError(Exception):
    """Base of every error that this package raises on purpose."""


class Located(Exception):
    """A cause at a line of a file. Line 0 means the input as a whole."""

    def __init__(self, source: str, line: int, cause: str) -> None:
        super().__init__(source, line, cause)
        self.source, self.line, self.cause = source, line, cause

    def __str__(self) -> str:
        place = f"{self.source}, line {self.line}" if self.line else self.source
        return f"{place}: {self.cause}"


class InputError(Located, LgpError):
    """A file, or a dict standing in for one, cannot be used."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a solve. `plan` is its best attempt."""

    def __init__(self, plan: "Plan") -> None:
        super().__init__()
        self.plan = plan


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """The cause for a name that does not exist, with the nearest one that does."""
    spelled = {option.lower(): option for option in known}
    nearest = get_close_matches(name.lower(), spelled, n=1, cutoff=0)
    hint = f"; did you mean '{spelled[nearest[0]]}'?" if nearest else ""
    return f"unknown {what} '{name}'{hint}"
