"""Typed access to a plan file's data, with errors that say which key is wrong."""

import json
from dataclasses import dataclass

import numpy as np

from lgp_nlp.errors import InputError
from lgp_nlp.geometry.poses import Array, Indices

_LARGEST_FLOAT = float(np.finfo(float).max)


@dataclass(frozen=True)
class Field:
    """The `value` at `path` in the file `source`."""

    value: object
    source: str
    path: str = ""

    def error(self, cause: str) -> InputError:
        return InputError(self.source, 0, f"'{self.path}' {cause}" if self.path else f"the plan {cause}")

    def wrong(self, expected: str) -> InputError:
        if isinstance(self.value, dict | list):
            got = f"a {'map' if isinstance(self.value, dict) else 'list'} of {len(self.value)}"
        else:
            got = f"{json.dumps(self.value, default=repr, ensure_ascii=False):.40}"
        return self.error(f"is {got}; expected {expected}")

    def __getitem__(self, key: str) -> "Field":
        entries = self.entries()
        if key not in entries:
            raise self.error(f"has no key '{key}'")
        return entries[key]

    def entries(self) -> dict[str, "Field"]:
        if not isinstance(self.value, dict):
            raise self.wrong("a map")
        prefix = f"{self.path}." if self.path else ""
        return {key: Field(item, self.source, f"{prefix}{key}") for key, item in self.value.items()}

    def items(self, count: int | None = None) -> list["Field"]:
        if not isinstance(self.value, list | tuple) or count not in (None, len(self.value)):
            raise self.wrong("a list" if count is None else f"a list of {count}")
        return [Field(item, self.source, f"{self.path}[{index}]") for index, item in enumerate(self.value)]

    def text(self) -> str:
        if not isinstance(self.value, str):
            raise self.wrong("a string")
        return self.value

    def number(self) -> float:
        value = self.value
        if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) <= _LARGEST_FLOAT:
            raise self.wrong("a finite number")
        return float(value)

    def whole_number(self) -> int:
        number = self.number()
        if not number.is_integer() or abs(number) > 2**53:
            raise self.wrong("a whole number")
        return int(number)

    def numbers(self, count: int | None = None) -> Array:
        return np.array([item.number() for item in self.items(count)], float)

    def whole_numbers(self, count: int | None = None) -> Indices:
        return np.array([item.whole_number() for item in self.items(count)], np.int64)

    def rows(self, count: int, width: int) -> Array:
        return np.array([row.numbers(width) for row in self.items(count)], float).reshape(count, width)
