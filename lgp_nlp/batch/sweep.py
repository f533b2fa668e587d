"""The values that a batch gives to the numbers that it varies."""

import hashlib
import math
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import product

from lgp_nlp.errors import shown
from lgp_nlp.reader.numerals import to_number

MAX_GRID = 100_000

_FORMS = "PATH=LOW:HIGH:COUNT for a grid, PATH=A,B,C for a list or PATH=LOW:HIGH to sample"


@dataclass(frozen=True)
class Parameter:
    """The numbers at `path` take each of `values`. If `sampled`, those are the two ends of a range."""

    path: str
    values: tuple[float, ...]
    sampled: bool = False

    def sample(self, seed: int, index: int) -> float:
        """Uniform in the range. No other parameter or sample has a say, so a larger sweep contains a smaller one."""
        digest = hashlib.sha256(ascii((seed, index, self.path)).encode()).digest()
        low, high = self.values
        return low + (high - low) * (int.from_bytes(digest[:6]) / 2**48)


def parse_parameter(text: str) -> Parameter:
    """Raises ValueError with the cause."""
    path, _, values = (part.strip() for part in text.rpartition("="))
    words = values.split(":")
    if not path or not values or len(words) > 3:
        raise ValueError(f"expected {_FORMS}, not '{shown(text)}'")
    if len(words) == 1:
        return Parameter(path, tuple(dict.fromkeys(map(_number, values.split(",")))))
    low, high = map(_number, words[:2])
    if low >= high:
        raise ValueError(f"LOW must be below HIGH in '{shown(values)}'")
    if len(words) == 2:
        return Parameter(path, (low, high), sampled=True)
    count = _number(words[2])
    if not (count.is_integer() and 2 <= count <= MAX_GRID):
        raise ValueError(f"COUNT in LOW:HIGH:COUNT must be a whole number from 2 to {MAX_GRID:,}, not {count:g}")
    return Parameter(path, _grid(low, high, int(count) - 1))


def _number(word: str) -> float:
    return to_number(word.strip(), "a value", f"'{shown(word, 40)}'") + 0.0


def _grid(low: float, high: float, gaps: int) -> tuple[float, ...]:
    """In decimals, so that a point is the number that a person would type, and a finer grid has it too."""
    first, last = Decimal(repr(low)), Decimal(repr(high))
    return tuple(dict.fromkeys(float((first * (gaps - i) + last * i) / gaps) + 0.0 for i in range(gaps + 1)))


@dataclass(frozen=True)
class Sweep:
    """Every combination of the parameters' values, for each of `samples` joint draws of the sampled ones."""

    parameters: tuple[Parameter, ...] = ()
    samples: int = 1
    seed: int = 0

    @property
    def size(self) -> int:
        return self.samples * math.prod(len(each.values) for each in self.parameters if not each.sampled)

    @property
    def axes(self) -> list[int]:
        """The indices of the parameters that take more than one value."""
        return [index for index, each in enumerate(self.parameters) if len(each.values) > 1]

    def __iter__(self) -> Iterator[tuple[float, ...]]:
        for index in range(self.samples):
            choices = ((each.sample(self.seed, index),) if each.sampled else each.values for each in self.parameters)
            yield from product(*choices)
