"""Warnings about input that can be used, but may not be what its author meant."""

import warnings

from lgp_nlp.errors import Located
from lgp_nlp.task.places import KeyPath, Places


class InputWarning(Located, UserWarning):
    """Something in a task looks like a mistake."""


def caution(places: Places, path: KeyPath, cause: str) -> InputWarning:
    """A warning that points where an error at `path` would."""
    error = places.error(path, cause)
    return InputWarning(error.source, error.line, error.cause)


def issue(cautions: list[InputWarning]) -> None:
    for warning in cautions:
        warnings.warn(warning, stacklevel=4)
