"""The input before validation: a tree of values, from YAML or from Python."""

import os
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral, Real

from lgp_nlp.errors import shown
from lgp_nlp.reader.bounds import MAX_BYTES, MAX_DEPTH, MAX_VALUES
from lgp_nlp.reader.places import KeyPath, Places

Row = tuple[int, str]  # a line's number and its text

TOO_DEEP = f"lists and maps are nested more than {MAX_DEPTH} deep"

_ODD_SPACES = "\x0b\x0c\x85\xa0\u2028\u2029\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B)))
_INVISIBLE = "\xad\u200b\u200e\u200f\u2060\ufeff"
_TIDY = str.maketrans(_ODD_SPACES, " " * len(_ODD_SPACES), _INVISIBLE)


@dataclass(frozen=True)
class Node:
    """A value and its line. Every scalar from YAML is still text: its key decides what it means."""

    value: "dict[str, Node] | list[Node] | str | float | bool | None"
    line: int = 0
    rows: tuple[Row, ...] = ()  # a text as it is laid out in the file, before YAML folds its lines
    split_from: str = ""
    """Set to `0,5` on the 5 of `[0,5]`, which may be the tail of a decimal comma."""
    merged: bool = False  # whether a merge key brought this entry in, so that the map's own entries override it

    def describe(self) -> str:
        """The value, as a message names it."""
        if isinstance(self.value, dict | list):
            return "a map" if isinstance(self.value, dict) else "a list"
        if self.value is None or self.value == "":
            return "empty"
        if isinstance(self.value, str):
            return f"'{shown(self.value, 40)}'"
        return str(self.value).lower() if isinstance(self.value, bool) else f"{self.value:g}"


@dataclass
class Size:
    """How much a tree holds, counting a shared value each time that it is used."""

    values: int = 0
    characters: int = 0

    def add(self, values: int, characters: int) -> str | None:
        """Count more, and name the limit that is now passed, if any."""
        self.values += values
        self.characters += characters
        if self.values > MAX_VALUES:
            return f"more than the limit of {MAX_VALUES:,} values"
        return f"more than the limit of {MAX_BYTES:,} characters" if self.characters > MAX_BYTES else None


def tidy(text: str) -> str:
    """Undo what pasting does to text: odd spaces, invisible marks and accents stored apart from their letters."""
    return text if text.isascii() else unicodedata.normalize("NFC", text.translate(_TIDY))


def tree_from_data(data: object, places: Places) -> Node:
    """The tree of Python data. Tuples, paths and NumPy's scalars and arrays count as their plain equivalents."""
    size = Size()

    def count(text: str) -> str:
        if excess := size.add(0, len(text)):
            raise places.error((), f"the task holds {excess}")
        return tidy(text).strip()

    def key_text(key: object, path: KeyPath) -> str:
        if key is True and len(path) == 2 and path[0] == "objects":  # as PyYAML's loaders give the key `on`
            return "on"
        if isinstance(key, bool) or not isinstance(key, str | Integral):
            raise places.error(path, f"a key must be text, not {shown(repr(key), 40)}")
        return count(str(key))

    def convert(value: object, path: KeyPath) -> Node:
        if excess := size.add(1, 0):
            raise places.error((), f"the task holds {excess}")
        if len(path) > MAX_DEPTH:
            raise places.error((), TOO_DEEP)
        if callable(to_plain := getattr(value, "tolist", None)) and not isinstance(value, type):
            value = to_plain()
        if isinstance(value, os.PathLike):
            value = os.fsdecode(value)
        if isinstance(value, Mapping):
            entries: dict[str, Node] = {}
            for key, item in value.items():
                if (name := key_text(key, path)) in entries:
                    raise places.error(path, f"duplicate key '{shown(name)}'")
                entries[name] = convert(item, (*path, name))
            return Node(entries)
        if isinstance(value, list | tuple):
            return Node([convert(item, (*path, index)) for index, item in enumerate(value)])
        if isinstance(value, str):
            text = count(value)
            return Node(text, rows=tuple((0, row) for row in text.splitlines()))
        if value is None or isinstance(value, bool):
            return Node(value)
        if isinstance(value, Real):
            try:
                return Node(float(value))
            except OverflowError:
                raise places.error(path, "this number is too large") from None
        raise places.error(path, f"a value of type {type(value).__name__} cannot be used in a task")

    return convert(data, ())
