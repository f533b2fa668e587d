"""The exceptions that callers may catch, and how their messages quote a user's text."""

from collections.abc import Iterable
from difflib import get_close_matches
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lgp_nlp.plan.plan import CheckedPlan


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


class InputWarning(Located, UserWarning):
    """Something in a task can be used, but looks like a mistake."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a solve. `plan` is its best attempt."""

    def __init__(self, plan: "CheckedPlan") -> None:
        super().__init__()
        self.plan = plan


def shown(text: str, length: int = 100) -> str:
    """A user's text, cut short and made safe for a one-line message."""
    cut = text if len(text) <= length else text[:length] + "..."
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in cut)


def unknown_name(what: str, name: str, known: Iterable[str]) -> str:
    """The cause for a name that does not exist, with the nearest one that does."""
    name, spelled = shown(name), {option.lower(): option for option in known}
    nearest = get_close_matches(name.lower(), spelled, n=1, cutoff=0)
    hint = f"; did you mean '{spelled[nearest[0]]}'?" if nearest else ""
    return f"unknown {what} '{name}'{hint}"


class MissingExtra(LgpError, ImportError):
    """An optional library is not installed."""


def require(module: str, purpose: str, extra: str = "notebooks") -> ModuleType:
    """Import a library, or say what needs it and how to get it."""
    try:
        return import_module(module)
    except ModuleNotFoundError as error:
        missing = (error.name or module).partition(".")[0]
        raise MissingExtra(f"{purpose} needs {missing}, which comes with: pip install 'lgp-nlp[{extra}]'") from None
