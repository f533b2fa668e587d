"""A record of which equation is applied to which numbers.

Every variable, constant and result owns slots in one long vector. Recording a call costs a few list
appends; CasADi sees each equation once, however many steps use it.
"""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lgp_nlp.geometry.poses import Array, Indices
from lgp_nlp.program.kernel import Equation, Kernel, traced


class Signal(NamedTuple):
    """A run of slots. `level` counts the calls between it and the variables, and is −1 for a constant."""

    start: int
    size: int
    level: int

    def part(self, offset: int, size: int) -> "Signal":
        return Signal(self.start + offset, size, self.level)


def slots(signals: list[Signal]) -> Indices:
    """The slots of the signals, end to end."""
    starts = np.array([signal.start for signal in signals], np.int64)
    sizes = np.array([signal.size for signal in signals], np.int64)
    return np.repeat(starts - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())


@dataclass
class Batch:
    """All calls of one kernel at one level: per call, the first slot of each argument and then of the result."""

    kernel: Kernel
    sizes: tuple[int, ...]
    starts: list[list[int]] = field(default_factory=list)
    _table: Indices | None = None

    def table(self) -> tuple[Indices, Indices]:
        """The argument slots and the result slots, one row per call."""
        if self._table is None or len(self._table) != len(self.starts):
            sizes = [*self.sizes, self.kernel.size]
            within = np.concatenate([np.arange(size) for size in sizes])
            self._table = np.repeat(np.array(self.starts, np.int64), sizes, axis=1) + within
        return self._table[:, : -self.kernel.size], self._table[:, -self.kernel.size :]


@lru_cache(maxsize=4096)
def _kernel(equation: Equation | Kernel, sizes: tuple[int, ...], levels: tuple[int, ...]) -> Kernel:
    return equation if isinstance(equation, Kernel) else traced(equation, sizes, tuple(level < 0 for level in levels))


class Tape:
    """The calls so far, and the current value of every variable and constant."""

    def __init__(self) -> None:
        self.size = 0
        self.values: Array = np.zeros(4096)
        self.batches: dict[tuple[int, Kernel], Batch] = {}
        self._results: dict[tuple[object, ...], Signal] = {}
        self._constants: dict[bytes, Signal] = {}

    def _allocate(self, size: int, level: int) -> Signal:
        self.size += size
        if self.size > len(self.values):
            self.values = np.concatenate([self.values, np.zeros(self.size)])
        return Signal(self.size - size, size, level)

    def input(self, value: ArrayLike) -> Signal:
        """Slots of their own, for a variable or for a number that is changed between solves."""
        value = np.asarray(value, float).ravel()
        signal = self._allocate(value.size, 0)
        self.values[signal.start : self.size] = value
        return signal

    def constant(self, value: ArrayLike) -> Signal:
        key = np.asarray(value, float).tobytes()
        if key not in self._constants:
            self._constants[key] = self.input(value)._replace(level=-1)
        return self._constants[key]

    def call(self, equation: Equation | Kernel, *arguments: Signal) -> Signal:
        """The result of an equation. The same call twice gives the same slots."""
        key = (equation, *arguments)
        result = self._results.get(key)
        if result is None:
            starts, sizes, levels = zip(*arguments, strict=True)
            kernel, level = _kernel(equation, sizes, levels), max(0, *levels) + 1
            result = self._results[key] = self._allocate(kernel.size, level)
            if (batch := self.batches.get((level, kernel))) is None:
                batch = self.batches[level, kernel] = Batch(kernel, sizes)
            batch.starts.append([*starts, result.start])
        return result
