"""JSON as a plan file holds it: strict when read, and one row to a line when written."""

import json
import re
from collections import Counter
from collections.abc import Mapping
from math import isfinite
from typing import Any

import numpy as np

from lgp_nlp.errors import InputError

_STRING_OR_CONSTANT = re.compile(r'"(?:[^"\\]|\\.)*"|(NaN|-?Infinity)')
_WIDTH = 120


def parse(text: str, source: str) -> object:
    """The data in a JSON text. NaN, infinity and a key that occurs twice are errors."""

    def refuse_constant(word: str) -> None:
        start = next(found.start() for found in _STRING_OR_CONSTANT.finditer(text) if found[1])
        raise InputError(source, text.count("\n", 0, start) + 1, f"the plan contains {word}; expected a finite number")

    def unique_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
        mapping = dict(pairs)
        if len(mapping) < len(pairs):
            key, _ = Counter(key for key, _ in pairs).most_common(1)[0]
            raise InputError(source, 0, f"the key {key!r:.40} occurs twice")
        return mapping

    try:
        return json.loads(text, parse_constant=refuse_constant, object_pairs_hook=unique_keys)
    except json.JSONDecodeError as error:
        raise InputError(source, min(error.lineno, text.rstrip().count("\n") + 1), _cause(error)) from None
    except RecursionError:
        raise InputError(source, 0, "this is not a plan: it is nested too deeply") from None
    except ValueError:
        raise InputError(source, 0, "this is not a plan: it has a number with too many digits") from None


def _cause(error: json.JSONDecodeError) -> str:
    text = error.doc.strip()
    if not text.startswith("{"):
        return "this is not a plan: expected JSON that begins with '{'"
    if not text.endswith("}") or error.pos >= len(error.doc.rstrip()):
        return "the file ends in the middle of the plan; it may have been cut off"
    what = error.msg.removesuffix(" at").removesuffix(" starting")
    return f"this is not valid JSON: {what[0].lower()}{what[1:]} at column {error.colno}"


def plain(value: Any) -> Any:
    """The value in JSON's own types, with None for a number that is not finite."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not isfinite(value) else value


def dump(data: object) -> str:
    """The text of plain data, with the shortest digits that give each number back exactly."""
    return (_lines(data, "") + "\n").encode("utf-8", "backslashreplace").decode("utf-8")


def _lines(data: object, indent: str) -> str:
    if not isinstance(data, dict | list):
        return _line(data)
    nested = any(isinstance(item, dict | list) for item in (data.values() if isinstance(data, dict) else data))
    if (isinstance(data, list) and not nested) or (len(data) < _WIDTH and len(_line(data)) <= _WIDTH):
        return _line(data)
    inner = indent + " "
    if isinstance(data, dict):
        entries, ends = [f"{_line(key)}: {_lines(item, inner)}" for key, item in data.items()], "{}"
    else:
        entries, ends = [_lines(item, inner) for item in data], "[]"
    return f"{ends[0]}\n{inner}" + f",\n{inner}".join(entries) + f"\n{indent}{ends[1]}"


def _line(data: object) -> str:
    return json.dumps(data, ensure_ascii=False, allow_nan=False)
