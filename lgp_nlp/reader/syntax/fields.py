"""The kinds of value that a key can hold. Each validates a node and describes itself as JSON Schema."""

import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from lgp_nlp.errors import shown, unknown_name
from lgp_nlp.faults import Faults
from lgp_nlp.model.vocabulary import EXAMPLE
from lgp_nlp.reader.bounds import LARGEST, MAX_NAME_LENGTH, SMALLEST
from lgp_nlp.reader.numerals import decimal_comma, to_number
from lgp_nlp.reader.places import KeyPath, Places
from lgp_nlp.reader.syntax.tree import Node

Schema = dict[str, Any]

NULLS = ("~", "null", "Null", "NULL")
_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


class Field(ABC):
    """A kind of value."""

    blanks: ClassVar[tuple[str, ...]] = NULLS  # the texts that mean the same as leaving the key out

    @abstractmethod
    def read(self, node: Node, path: KeyPath, places: Places) -> Any:
        """The value as normalised JSON data. Notes the lines of what it holds in `places`."""

    @abstractmethod
    def schema(self) -> Schema:
        """The JSON Schema of the value in its standard spelling."""


def subject(path: KeyPath) -> str:
    """How a message names the value at `path`."""
    if not path:
        return "the task"
    last = path[-1]
    return f"entry {last + 1} of {subject(path[:-1])}" if isinstance(last, int) else f"'{shown(last)}'"


def must_be(expected: str, node: Node, path: KeyPath, places: Places) -> Exception:
    return places.error(path, f"{subject(path)} must be {expected}, not {node.describe()}", node.line)


@dataclass(frozen=True)
class Number(Field):
    least: float = -LARGEST

    def read(self, node: Node, path: KeyPath, places: Places) -> float:
        try:
            number = to_number(node.value, subject(path), node.describe())
        except ValueError as error:
            raise places.error(path, str(error), node.line) from None
        if number < self.least:
            expected = "positive" if number <= 0 < self.least else f"at least {self.least:g}"
            raise must_be(expected, node, path, places)
        return number

    def schema(self) -> Schema:
        return {"type": "number", "minimum": self.least, "maximum": LARGEST}


NUMBER, NON_NEGATIVE, POSITIVE = Number(), Number(0), Number(SMALLEST)


@dataclass(frozen=True)
class Count(Field):
    most: int

    def read(self, node: Node, path: KeyPath, places: Places) -> int:
        number = NUMBER.read(node, path, places)
        if not (number.is_integer() and 1 <= number <= self.most):
            raise must_be(f"a whole number from 1 to {self.most:,}", node, path, places)
        return int(number)

    def schema(self) -> Schema:
        return {"type": "integer", "minimum": 1, "maximum": self.most}


@dataclass(frozen=True)
class Numbers(Field):
    """A list with any of the given lengths."""

    lengths: tuple[int, ...]
    item: Number = NUMBER

    def read(self, node: Node, path: KeyPath, places: Places) -> list[float]:
        expected = f"a list of {' or '.join(map(str, self.lengths))} numbers"
        if not isinstance(items := node.value, list):
            raise must_be(f"{expected} in square brackets", node, path, places)
        tails = [item for item in items if item.split_from]
        if tails and len(items) - len(tails) in self.lengths and len(tails) < len(items) - 1:
            raise places.error(path, decimal_comma(tails[0].split_from), tails[0].line)
        if len(items) not in self.lengths:
            cause = f"{subject(path)} must be {expected}, not of {len(items)}"
            if tails and len(items) > max(self.lengths):
                cause += "; decimals take a point, not a comma"
            elif any(isinstance(item.value, str) and " " in item.value for item in items):
                cause += "; separate them with commas"
            raise places.error(path, cause)
        return [self.item.read(item, (*path, index), places) for index, item in enumerate(items)]

    def schema(self) -> Schema:
        lengths = {"minItems": min(self.lengths), "maxItems": max(self.lengths)}
        return {"type": "array", "items": self.item.schema(), **lengths}


def _flag(node: Node) -> bool | None:
    if isinstance(node.value, bool):
        return node.value
    return _FLAGS.get(node.value.lower()) if isinstance(node.value, str) else None


class Flag(Field):
    def read(self, node: Node, path: KeyPath, places: Places) -> bool:
        if (flag := _flag(node)) is None:
            raise must_be("true or false", node, path, places)
        return flag

    def schema(self) -> Schema:
        return {"type": "boolean"}


class FlagOrScale(Field):
    def read(self, node: Node, path: KeyPath, places: Places) -> bool | float:
        if (flag := _flag(node)) is not None:
            return flag
        if isinstance(node.value, str) and node.value.isalpha():
            raise must_be("true, false or a positive number", node, path, places)
        return POSITIVE.read(node, path, places)

    def schema(self) -> Schema:
        return {"anyOf": [Flag().schema(), POSITIVE.schema()]}


@dataclass(frozen=True)
class Choice(Field):
    options: tuple[str, ...]
    expected: str = ""  # for messages, if more than the options would do

    def read(self, node: Node, path: KeyPath, places: Places) -> str:
        if not isinstance(node.value, str) or node.value.lower() not in self.options:
            expected = self.expected or " or ".join(f"'{option}'" for option in self.options)
            raise must_be(expected, node, path, places)
        return node.value.lower()

    def schema(self) -> Schema:
        return {"enum": list(self.options)}


def _control_character(text: str) -> str | None:
    return next((char for char in text if unicodedata.category(char) in ("Cc", "Cs")), None)


class Text(Field):
    blanks = ("", *NULLS)

    def read(self, node: Node, path: KeyPath, places: Places) -> str:
        if not isinstance(node.value, str):
            raise must_be("text", node, path, places)
        if char := _control_character("".join(node.value.split())):
            raise places.error(path, f"the character U+{ord(char):04X} is not allowed; delete it")
        return node.value

    def schema(self) -> Schema:
        return {"type": "string"}


class Argument(Field):
    """A single value that another program gets as text."""

    def read(self, node: Node, path: KeyPath, places: Places) -> str:
        if isinstance(node.value, bool | float):
            return repr(node.value).lower().removesuffix(".0")
        return Text().read(node, path, places)

    def schema(self) -> Schema:
        return {"type": ["string", "number", "boolean"]}


class Name(Field):
    """The name of an object or a robot, which may look like a number, a flag or YAML's null."""

    blanks = ()

    def read(self, node: Node, path: KeyPath, places: Places) -> str:
        name = str(int(node.value)) if isinstance(node.value, float) and node.value.is_integer() else node.value
        if not isinstance(name, str):
            raise must_be("a name", node, path, places)
        if not 1 <= len(name) <= MAX_NAME_LENGTH:
            raise places.error(path, f"a name must have 1 to {MAX_NAME_LENGTH} characters, not {len(name)}")
        if char := _control_character(name):
            raise places.error(path, f"a name cannot hold the character U+{ord(char):04X}")
        return name

    def schema(self) -> Schema:
        return {"type": ["string", "integer"], "minLength": 1, "maxLength": MAX_NAME_LENGTH}


@dataclass(frozen=True)
class Named(Field):
    """A map from the user's names to entries of one kind."""

    entry: Field
    most: int
    blanks = ("", *NULLS)

    def read(self, node: Node, path: KeyPath, places: Places) -> dict[str, Any]:
        if not isinstance(node.value, dict):
            value = "{...}" if isinstance(self.entry, Record) else "value"
            raise must_be(f"a map with one 'name: {value}' for each", node, path, places)
        if len(node.value) > self.most:
            what = path[-1] if isinstance(self.entry, Record) else "entries"
            raise places.error(path, f"{len(node.value):,} {what} are more than the limit of {self.most:,}")
        entries = {}
        with Faults() as faults:
            for name, child in node.value.items():
                places.note((*path, name), child.line)
                with faults.noted():
                    Name().read(Node(name), (*path, name), places)
                    entries[name] = self.entry.read(child, (*path, name), places)
        return entries

    def schema(self) -> Schema:
        return {"type": ["object", "null"], "additionalProperties": self.entry.schema(), "maxProperties": self.most}


@dataclass(frozen=True)
class Key:
    """A key of a record. `needs` names another key that must be there too."""

    field: Field
    help: str
    default: Any = None
    required: bool = False
    needs: str | None = None

    def schema(self) -> Schema:
        default = {} if self.default is None else {"default": self.default}
        return {"description": self.help, **self.field.schema(), **default}


@dataclass(frozen=True)
class Clash:
    """Two keys that cannot stand together, and what to do about it."""

    key: str
    other: str
    advice: str


@dataclass(frozen=True)
class Record(Field):
    """A map with fixed keys, in any letter case. It has exactly one of the keys in `one_of`."""

    keys: Mapping[str, Key]
    one_of: tuple[str, ...] = ()
    clashes: tuple[Clash, ...] = ()
    blanks = ("", *NULLS)

    def read(self, node: Node, path: KeyPath, places: Places) -> dict[str, Any]:
        values = {}
        with Faults() as faults:
            for key, child in self._entries(node, path, places, faults).items():
                field = self.keys[key].field
                places.note((*path, key), child.line)
                if child.value is not None and child.value not in field.blanks:
                    with faults.noted():
                        values[key] = field.read(child, (*path, key), places)
        self._check_combination(list(values), path, places)
        return values

    def with_defaults(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """What `read` gave, plus the default, or None, for every key that was left out."""
        return {name: key.default for name, key in self.keys.items()} | dict(values)

    def _entries(self, node: Node, path: KeyPath, places: Places, faults: Faults) -> dict[str, Node]:
        if not isinstance(node.value, dict):
            raise must_be(f"a map with keys such as '{next(iter(self.keys))}'", node, path, places)
        entries: dict[str, Node] = {}
        for written, child in node.value.items():
            key = written.lower()
            if key not in self.keys:
                if cause := self._misread_map(written, node.value):
                    raise places.error(path, cause, child.line)
                faults.add(places.error(path, unknown_name("key", written, self.keys), child.line))
                continue
            if key in entries and not child.merged:
                first = f"; it is already on line {entries[key].line}" if child.line else ""
                raise places.error(path, f"duplicate key '{key}'{first}", child.line)
            entries.setdefault(key, child)
        return entries

    def _misread_map(self, written: str, entries: Mapping[str, Node]) -> str | None:
        """A slip of syntax that leaves stray keys, after which the map's other faults mean nothing."""
        if written.lower().partition(":")[0] in self.keys:
            return f"put a space after the colon in '{shown(written)}'"
        if written.startswith("(") and "do" in self.keys:
            return f"in a map, the literals follow the key 'do', as in {{do: {EXAMPLE}, duration: 2}}"
        if any(key.count(")") > key.count("(") for key in entries):
            return "a comma cannot stand inside parentheses; a list takes square brackets, a literal takes spaces"
        return None

    def _check_combination(self, given: list[str], path: KeyPath, places: Places) -> None:
        chosen = [key for key in given if key in self.one_of]
        if self.one_of and not chosen:
            raise places.error(path, f"{subject(path)} needs one of the keys {', '.join(map(repr, self.one_of))}")
        if len(chosen) > 1:
            raise places.error(
                (*path, chosen[1]), f"{subject(path)} has both '{chosen[0]}' and '{chosen[1]}'; keep one"
            )
        for name, key in self.keys.items():
            if key.required and name not in given:
                raise places.error(path, f"{subject(path)} needs a value for '{name}'")
            if key.needs and name in given and key.needs not in given:
                raise places.error((*path, name), f"'{name}' goes only with '{key.needs}'")
        for clash in self.clashes:
            if clash.key in given and clash.other in given:
                cause = f"{subject(path)} has both '{clash.key}' and '{clash.other}'; {clash.advice}"
                raise places.error((*path, clash.key), cause)

    def schema(self) -> Schema:
        rules = {
            "required": [name for name, key in self.keys.items() if key.required],
            "dependencies": {name: [key.needs] for name, key in self.keys.items() if key.needs},
            "oneOf": [{"required": [name]} for name in self.one_of],
            "allOf": [{"not": {"required": [clash.key, clash.other]}} for clash in self.clashes],
        }
        return {
            "type": "object",
            "properties": {name: key.schema() for name, key in self.keys.items()},
            "additionalProperties": False,
            **{keyword: rule for keyword, rule in rules.items() if rule},
        }
