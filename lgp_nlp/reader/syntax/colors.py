"""The `color` of an object: a name, hex digits or a list of numbers."""

import re
from collections.abc import Sequence

from lgp_nlp.errors import unknown_name
from lgp_nlp.model.task import Rgba
from lgp_nlp.reader.places import KeyPath, Places
from lgp_nlp.reader.syntax.fields import NON_NEGATIVE, Field, Numbers, Schema, must_be
from lgp_nlp.reader.syntax.tree import Node

NAMES = {
    "black": "#26282b",
    "blue": "#3f7fd0",
    "brown": "#8d6240",
    "cyan": "#3fc1d9",
    "gray": "#8f949b",
    "green": "#4aa55a",
    "grey": "#8f949b",
    "magenta": "#cc4bc2",
    "orange": "#ee8f2f",
    "pink": "#f09cbb",
    "purple": "#8a63c7",
    "red": "#c9473f",
    "silver": "#c6cad0",
    "tan": "#d2b48c",
    "teal": "#2a9d94",
    "white": "#f7f7f7",
    "yellow": "#eecb3a",
}

QUOTE_HEX = "'#' starts a comment in YAML, so quote a hex color, as in color: \"#3f7fd0\""

_HEX = "^#?([0-9a-fA-F]{3,4}|[0-9a-fA-F]{6}|[0-9a-fA-F]{8})$"
_CHANNELS = Numbers((3, 4), NON_NEGATIVE)


def rgba(color: str | Sequence[float]) -> Rgba:
    """The channels of a valid color."""
    if isinstance(color, str):
        digits = NAMES.get(color, color).removeprefix("#")
        color = [byte / 255 for byte in bytes.fromhex(digits if len(digits) > 4 else re.sub("(.)", r"\1\1", digits))]
    red, green, blue, alpha = (*color, 1.0)[:4]
    return red, green, blue, alpha


class Color(Field):
    def read(self, node: Node, path: KeyPath, places: Places) -> str | list[float]:
        if isinstance(node.value, list):
            channels = _CHANNELS.read(node, path, places)
            if max(channels) > 1:
                cause = f"the numbers of 'color' run from 0 to 1, not to {max(channels):g}; divide bytes by 255"
                raise places.error(path, cause)
            return channels
        if not isinstance(node.value, str):
            raise must_be("a name, hex digits or a list of 3 or 4 numbers", node, path, places)
        text = node.value.lower()
        if text in NAMES or re.fullmatch(_HEX, text):
            return text
        if not text:
            raise places.error(path, f"'color' is empty; {QUOTE_HEX}")
        if text.startswith("#"):
            raise must_be("'#' and 3, 4, 6 or 8 hex digits", node, path, places)
        raise places.error(path, unknown_name("color", node.value, NAMES))

    def schema(self) -> Schema:
        channels = _CHANNELS.schema() | {"items": {"type": "number", "minimum": 0, "maximum": 1}}
        return {"anyOf": [{"enum": list(NAMES)}, {"type": "string", "pattern": _HEX}, channels]}
