"""Several faults of one kind in one refusal, so that a single round of edits mends them all."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Self

from lgp_nlp.errors import InputError

_MOST = 50  # after so many faults, the search for more stops


class Faults:
    """A block that goes on after an InputError within `noted`, and at its end raises one that tells of them all."""

    def __init__(self) -> None:
        self._found: dict[str, InputError] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, InputError):
            self._keep(error)
        elif error:
            return
        if self._found:
            raise _joined(list(self._found.values())) from None

    @contextmanager
    def noted(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.add(error)

    def add(self, error: InputError) -> None:
        self._keep(error)
        if len(self._found) > _MOST:
            raise error

    def _keep(self, error: InputError) -> None:
        for fault in getattr(error, "faults", [error]):
            self._found.setdefault(str(fault), fault)


def _joined(faults: list[InputError]) -> InputError:
    """It stands at the first fault's line, and keeps the single `faults` for an enclosing block."""
    first, causes = faults[0], [faults[0].cause]
    for fault in faults[1:_MOST]:
        place = f"line {fault.line}: " if fault.line else ""
        causes.append(place + fault.cause if fault.source == first.source else str(fault))
    error = InputError(first.source, first.line, " | ".join(causes + ["and more"] * (len(faults) > _MOST)))
    vars(error)["faults"] = faults
    return error
