"""NumPy inside CasADi: crossing between the two without copies, and a function of rows as a kernel."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import casadi as ca
import numpy as np

from lgp_nlp.geometry.poses import Array
from lgp_nlp.program.kernel import Kernel


class Evaluator:
    """A function from the nonzeros of its arguments to those of its results. It keeps its work space between calls."""

    def __init__(self, function: ca.Function) -> None:
        self._buffer, self._run = function.buffer()
        self._sizes = [function.nnz_out(number) for number in range(function.n_out())]

    def __call__(self, *arguments: Any) -> list[Array]:
        held, results = [], []
        for number, argument in enumerate(arguments):
            held.append(np.ascontiguousarray(argument, float).ravel())
            self._buffer.set_arg(number, held[-1].data)
        for number, size in enumerate(self._sizes):
            results.append(np.empty(size))
            self._buffer.set_res(number, results[-1].data)
        self._run()
        return results


def evaluate(function: ca.Function, *arguments: Any) -> Array:
    """The nonzeros of the first result, from the nonzeros of each argument."""
    return Evaluator(function)(*arguments)[0]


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
        values = self._run(*[None if argument is None else np.frombuffer(argument) for argument in arguments])
        for result, value in zip(results, values, strict=True):
            if result is not None:
                np.frombuffer(result)[:] = value
        return 0


class _Constant(Hook):
    """A hook of one argument and one result, whose derivatives of every order are zero."""

    def has_jac_sparsity(self, result: int, argument: int) -> bool:
        return True

    def get_jac_sparsity(self, result: int, argument: int, symmetric: bool) -> ca.Sparsity:
        return ca.Sparsity(self.numel_out(0), self.numel_in(0))

    def has_forward(self, count: int) -> bool:
        return True

    has_reverse = has_forward

    def get_forward(self, count: int, *naming: Any) -> ca.Function:
        return self._zero(self.size_in(0), self.size_out(0), count, *naming)

    def get_reverse(self, count: int, *naming: Any) -> ca.Function:
        return self._zero(self.size_out(0), self.size_in(0), count, *naming)

    def _zero(self, seed: tuple[int, int], result: tuple[int, int], count: int, name: str, *naming: Any) -> ca.Function:
        shapes = self.size_in(0), self.size_out(0), (seed[0], count * seed[1])
        unused = [ca.MX.sym("unused", ca.Sparsity(*shape)) for shape in shapes]
        return ca.Function(name, unused, [ca.MX(result[0], count * result[1])], *naming)


class Callback(Kernel):
    """One call of `answer` for all rows of a batch. Its `size` results per row count as locally constant."""

    def __init__(self, name: str, size: int, answer: Callable[[Array], Array]) -> None:
        self.size, self._name, self._answer = size, name, answer
        self._hooks: dict[int, Hook] = {}

    def values(self, columns: ca.MX) -> ca.MX:
        count = columns.shape[1]
        if count not in self._hooks:
            shapes = [columns.sparsity()], [ca.Sparsity.dense(self.size, count)]
            self._hooks[count] = _Constant(self._name, *shapes, lambda rows: [_remembered(self, rows.tobytes(), count)])
        return self._hooks[count].call([columns])[0]

    def bound(self, arguments: Array, results: Array, nonzeros: Array) -> Callable[[], object]:
        return lambda: np.copyto(results, self.answer(arguments))

    def answer(self, rows: Array) -> Array:
        return self._answer(rows) if np.isfinite(rows).all() else np.full((len(rows), self.size), np.nan)


@lru_cache(maxsize=32)
def _remembered(callback: Callback, rows: bytes, count: int) -> Array:
    """IPOPT asks for values and then for derivatives at each iterate; the answer is computed once."""
    return callback.answer(np.frombuffer(rows).reshape(count, -1)).ravel()
