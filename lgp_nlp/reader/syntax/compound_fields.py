"""Values that may be written in more than one form, and paths."""

from dataclasses import dataclass
from typing import Any

from lgp_nlp.reader.bounds import MAX_PATH_LENGTH
from lgp_nlp.reader.places import KeyPath, Places
from lgp_nlp.reader.syntax.fields import Field, Schema, Text, must_be, subject
from lgp_nlp.reader.syntax.tree import Node


@dataclass(frozen=True)
class Either(Field):
    """A value that is read by `single`, `listed` or `mapped`, whichever suits its form."""

    expected: str
    single: Field | None = None
    listed: Field | None = None
    mapped: Field | None = None

    def read(self, node: Node, path: KeyPath, places: Places) -> Any:
        forms: dict[type, Field | None] = {list: self.listed, dict: self.mapped}
        field = forms.get(type(node.value), self.single)
        if field is None:
            raise must_be(self.expected, node, path, places)
        return field.read(node, path, places)

    def schema(self) -> Schema:
        return {"anyOf": [field.schema() for field in (self.single, self.listed, self.mapped) if field]}


@dataclass(frozen=True)
class ListOf(Field):
    """A list of `least` to `most` items. `expected` describes it in messages."""

    item: Field
    expected: str
    most: int
    least: int = 0

    def read(self, node: Node, path: KeyPath, places: Places) -> list[Any]:
        if not isinstance(node.value, list):
            raise must_be(self.expected, node, path, places)
        if not self.least <= len(node.value) <= self.most:
            raise places.error(path, f"{subject(path)} must be {self.expected}, not a list of {len(node.value):,}")
        for index, item in enumerate(node.value):
            places.note((*path, index), item.line)
        return [self.item.read(item, (*path, index), places) for index, item in enumerate(node.value)]

    def schema(self) -> Schema:
        return {"type": "array", "items": self.item.schema(), "minItems": self.least, "maxItems": self.most}


class JointList(ListOf):
    """A number per joint. Only their count tells `0,5` from `0, 5`, so such commas are noted for whoever knows it."""

    def read(self, node: Node, path: KeyPath, places: Places) -> list[Any]:
        items = node.value if isinstance(node.value, list) else []
        places.tight_commas[path] = [item.split_from for item in items if item.split_from]
        return super().read(node, path, places)


@dataclass(frozen=True)
class FilePath(Field):
    """A path, with either kind of slash, or one of the `builtin` names in any letter case."""

    builtin: tuple[str, ...] = ()

    def read(self, node: Node, path: KeyPath, places: Places) -> str:
        if not isinstance(node.value, str) or not 0 < len(node.value) <= MAX_PATH_LENGTH or "\n" in node.value:
            raise must_be(" or ".join([*map(repr, self.builtin), "a path"]), node, path, places)
        text = Text().read(node, path, places)
        return text.lower() if text.lower() in self.builtin else text.replace("\\", "/")

    def schema(self) -> Schema:
        path = {"type": "string", "minLength": 1, "maxLength": MAX_PATH_LENGTH}
        return {"anyOf": [{"enum": list(self.builtin)}, path]} if self.builtin else path
