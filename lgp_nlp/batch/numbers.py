"""Every number of a skeleton by its path, such as `objects.box.position.x`, and how to change it."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from lgp_nlp.errors import unknown_name
from lgp_nlp.model.task import Task
from lgp_nlp.reader.places import KeyPath
from lgp_nlp.reader.schema import TASK
from lgp_nlp.reader.syntax.compound_fields import Either, ListOf
from lgp_nlp.reader.syntax.fields import Count, Field, FlagOrScale, Named, Number, Numbers, Record
from lgp_nlp.reader.syntax.phase_text import Phases, literal_texts

Document = dict[str, Any]

_XYZ = ("x", "y", "z")
_COMPONENTS = {
    "position": _XYZ,
    "box": _XYZ,
    "scale": _XYZ,
    "rpy_deg": ("roll", "pitch", "yaw"),
    "rpy": ("roll", "pitch", "yaw"),
    "quat_xyzw": (*_XYZ, "w"),
    "quat_wxyz": ("w", *_XYZ),
    "inertia": ("xx", "yy", "zz"),
}


@dataclass(frozen=True)
class Entry:
    """A number under a key or in a list. `siblings` is that list, which the file may leave to its default."""

    keys: KeyPath
    value: float | None
    siblings: Sequence[float] = ()

    def put(self, document: Document, value: float) -> None:
        holder: Any = document
        for key, following in pairwise(self.keys):
            if isinstance(holder, dict):
                holder.setdefault(key, list(self.siblings) if isinstance(following, int) else {})
            holder = holder[key]
        holder[self.keys[-1]] = value


@dataclass(frozen=True)
class Option:
    """An option of literal number `index` of a phase, both counted as in `Literal`."""

    phase: int
    index: int
    name: str
    value: float | None
    key: str = "do"

    def put(self, document: Document, value: float) -> None:
        holder, key = (document["skeleton"][self.phase - 1], self.key) if self.phase else (document, "initially")
        texts = literal_texts(holder[key])
        words, setting = texts[self.index][1:-1].split(" "), f"{self.name}={repr(value).removesuffix('.0')}"
        place = next((i for i, word in enumerate(words) if word.lower().startswith(f"{self.name.lower()}=")), None)
        words = [*words, setting] if place is None else [*words[:place], setting, *words[place + 1 :]]
        texts[self.index] = f"({' '.join(words)})"
        holder[key] = " ".join(texts)


Slot = Entry | Option


def numbers_of(task: Task) -> dict[str, Slot]:
    """The numbers that a task states, and those that it could state. A `value` of None is derived or off."""
    return dict(_entries(TASK, task.document, (), ())) | dict(_options(task))


def matching(numbers: dict[str, Slot], paths: str) -> dict[str, Slot]:
    """The numbers that a list of paths with commas names; `*` is any text. Raises ValueError with the cause."""
    found: dict[str, Slot] = {}
    for path in [paths] if paths in numbers else paths.split(","):
        pattern = re.compile(".*".join(map(re.escape, re.split(r"\*+", path.strip()))))
        names = [name for name in numbers if pattern.fullmatch(name)]
        if not names:
            raise ValueError(unknown_name("number", path, numbers))
        found |= {name: numbers[name] for name in names}
    return found


def _entries(field: Field | None, value: Any, keys: KeyPath, names: tuple[str, ...]) -> Iterator[tuple[str, Slot]]:
    if isinstance(field, Either):
        form = field.listed if isinstance(value, list) else field.mapped if isinstance(value, dict) else field.single
        yield from _entries(form, value, keys, names)
    elif isinstance(field, Number | Count | FlagOrScale):
        yield ".".join(names), Entry(keys, None if value is None or value is False else float(value))
    elif value is None:
        return
    elif isinstance(field, Record):
        for key in _open_keys(field, value):
            if key == "decompose":  # a job carries its hulls, and not the mesh to cut anew
                continue
            if key == "position" and "on" in value and key not in value:  # it follows from the other object
                continue
            yield from _entries(
                field.keys[key].field, value.get(key, field.keys[key].default), (*keys, key), (*names, key)
            )
    elif isinstance(field, Named):
        for name, entry in value.items():
            yield from _entries(field.entry, entry, (*keys, name), (*names, name))
    elif isinstance(field, Phases):
        for index, phase in enumerate(value):
            yield from _entries(field.phase, phase, (*keys, index), (*names, str(index + 1)))
    elif isinstance(field, Numbers | ListOf) and isinstance(field.item, Number):
        labels = _COMPONENTS.get(names[-1]) or [str(index + 1) for index in range(len(value))]
        for index, label in enumerate(labels[: len(value)]):
            yield ".".join((*names, label)), Entry((*keys, index), value[index], value)


def _open_keys(record: Record, given: Document) -> Iterator[str]:
    """The keys that are there, and those that could be added."""
    clashing = {a for c in record.clashes for a, b in ((c.key, c.other), (c.other, c.key)) if b in given}
    for name, key in record.keys.items():
        if name in given or not (name in record.one_of or name in clashing or (key.needs and key.needs not in given)):
            yield name


def _options(task: Task) -> Iterator[tuple[str, Slot]]:
    """A predicate goes by the file's spelling, and by its count too where a phase has it more than once."""
    written = [literal for literal in task.literals if not literal.is_implied]
    spelled = [(literal.phase, literal.text[1:-1].split(" ")[0]) for literal in written]
    total, seen, in_phase = Counter(spelled), Counter[tuple[int, str]](), Counter[tuple[int, str]]()
    for literal, (phase, predicate) in zip(written, spelled, strict=True):
        seen[phase, predicate] += 1
        prefix = f"skeleton.{phase}.{predicate}" if phase else f"initially.{predicate}"
        prefix += f".{seen[phase, predicate]}" if total[phase, predicate] > 1 else ""
        lasts = literal.signature.kind == "contact" and literal.signature.timing != "instant"
        key = "during" if literal.during else "do"
        options = literal.stated if literal.signature.jointed else literal.options  # a joint has one unit of two
        for name in dict.fromkeys([*options, *["until"] * lasts]):
            yield f"{prefix}.{name}", Option(phase, in_phase[phase, key], name, literal.options.get(name), key)
        in_phase[phase, key] += 1
