"""A numpy function of rows as a kernel of the program."""

from collections.abc import Callable
from functools import lru_cache

import casadi as ca
import numpy as np

from lgp_nlp.geometry.poses import Array
from lgp_nlp.program.hook import Hook
from lgp_nlp.program.kernel import Kernel


class Callback(Kernel):
    """One call of `answer` for all rows of a batch. Its `size` results per row count as locally constant."""

    def __init__(self, name: str, size: int, answer: Callable[[Array], Array]) -> None:
        self.size, self._name, self._answer = size, name, answer
        self._hooks: dict[int, Hook] = {}

    def values(self, columns: ca.MX) -> ca.MX:
        count = columns.shape[1]
        if count not in self._hooks:
            shapes = [columns.sparsity()], [ca.Sparsity.dense(self.size, count)]
            self._hooks[count] = Hook(self._name, *shapes, lambda rows: [_remembered(self, rows.tobytes(), count)])
        return self._hooks[count].call([columns])[0]

    def answer(self, rows: Array) -> Array:
        return self._answer(rows) if np.isfinite(rows).all() else np.full((len(rows), self.size), np.nan)


@lru_cache(maxsize=32)
def _remembered(callback: Callback, rows: bytes, count: int) -> Array:
    """IPOPT asks for values and then for derivatives at each iterate; the answer is computed once."""
    return callback.answer(np.frombuffer(rows).reshape(count, -1)).ravel()
