"""Crossing between CasADi functions and numpy without copies through CasADi's own matrix type."""

from collections.abc import Callable, Sequence
from typing import Any

import casadi as ca
import numpy as np

from lgp_nlp.geometry.poses import Array


def evaluate(function: ca.Function, *arguments: Any) -> Array:
    """The nonzeros of the first result, from the nonzeros of each argument."""
    buffer, run = function.buffer()
    held = [np.ascontiguousarray(argument, float).ravel() for argument in arguments]
    result = np.empty(function.nnz_out(0))
    for number, argument in enumerate(held):
        buffer.set_arg(number, argument.data)
    buffer.set_res(0, result.data)
    run()
    return result


class Hook(ca.Callback):
    """A Python function on nonzeros as a CasADi function. CasADi does not keep it alive, so its user must."""

    def __init__(
        self,
        name: str,
        inputs: Sequence[ca.Sparsity],
        outputs: Sequence[ca.Sparsity],
        run: Callable[..., Sequence[Any]],
    ) -> None:
        ca.Callback.__init__(self)
        self._inputs, self._outputs, self._run = inputs, outputs, run
        self.construct(name, {})

    def get_n_in(self) -> int:
        return len(self._inputs)

    def get_n_out(self) -> int:
        return len(self._outputs)

    def get_sparsity_in(self, number: int) -> ca.Sparsity:
        return self._inputs[number]

    def get_sparsity_out(self, number: int) -> ca.Sparsity:
        return self._outputs[number]

    def has_eval_buffer(self) -> bool:
        return True

    def eval_buffer(self, arguments: Any, results: Any) -> int:
        values = self._run(*(None if argument is None else np.frombuffer(argument) for argument in arguments))
        for result, value in zip(results, values, strict=True):
            if result is not None:
                np.frombuffer(result)[:] = value
        return 0
