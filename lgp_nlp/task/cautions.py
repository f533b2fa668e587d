"""Warnings about input that can be used, but may not be what its author meant."""

import warnings

from lgp_nlp.task.places import KeyPath, Places


class InputWarning(UserWarning):
    """Something in a task looks like a mistake. Line 0 means the input as a whole."""

    def __init__(self, source: str, line: int, cause: str) -> None:
        super().__init__(source, line, cause)
        self.source, self.line, self.cause = source, line, cause

    def __str__(self) -> str:
        place = f"{self.source}, line {self.line}" if self.line else self.source
        return f"{place}: {self.cause}"


def caution(places: Places, path: KeyPath, cause: str) -> InputWarning:
    """A warning that points where an error at `path` would."""
    error = places.error(path, cause)
    return InputWarning(error.source, error.line, error.cause)


def issue(cautions: list[InputWarning]) -> None:
    for warning in cautions:
        warnings.warn(warning, stacklevel=4)
