"""The jobs of a batch: each variant of each skeleton with each seed, as plain data."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from lgp_nlp.api.functions import load_task
from lgp_nlp.batch.numbers import Document, Slot, matching, numbers_of
from lgp_nlp.batch.sweep import Sweep
from lgp_nlp.errors import InputError, shown
from lgp_nlp.model.task import Task
from lgp_nlp.reader.read import embed


@dataclass(frozen=True)
class Job:
    """`task` is what `embed` gives. A job of a file that cannot be read has none, and a `refusal` instead."""

    id: str
    skeleton: str
    values: tuple[float, ...]
    seed: int
    task: dict[str, Any] | None = None
    refusal: str = ""


class Jobs:
    """Reads each file once, and makes the jobs anew, one at a time, whenever it is iterated.

    Raises InputError if no file can be read, or if one that can lacks a number of the sweep.
    """

    def __init__(self, files: Sequence[str], sweep: Sweep, seeds: int) -> None:
        self.files, self.sweep, self.seeds = list(dict.fromkeys(files)), sweep, seeds
        self.unreadable: dict[str, InputError] = {}
        self._readable: dict[str, tuple[dict[str, Any], list[list[Slot]]]] = {}
        for file in self.files:
            try:
                task = load_task(file)
            except InputError as error:
                self.unreadable[file] = error
            else:
                self._readable[file] = embed(task), _slots(task, sweep)
        if not self._readable:
            raise self.unreadable[self.files[0]]

    @property
    def size(self) -> int:
        return len(self.files) * self.sweep.size * self.seeds

    def __iter__(self) -> Iterator[Job]:
        for file in self.files:
            name = shown(file, len(file))
            yield from self._variants(file, name) if file in self._readable else self._refused(file, name)

    def _variants(self, file: str, name: str) -> Iterator[Job]:
        base, slots = self._readable[file]
        text, models = json.dumps(base["document"]), _digest(base.get("files", {}))
        for values in self.sweep:
            document = json.loads(text)
            for tied, value in zip(slots, values, strict=True):
                for slot in tied:
                    slot.put(document, value)
            task, identity = base | {"document": document}, _digest([_essence(document), models])
            for seed in range(self.seeds):
                yield Job(f"j{identity}-{seed}", name, values, seed, task)

    def _refused(self, file: str, name: str) -> Iterator[Job]:
        message = str(self.unreadable[file])
        for values in self.sweep:
            for seed in range(self.seeds):
                yield Job(f"j{_digest([file, values])}-{seed}", name, values, seed, refusal=message)


def _slots(task: Task, sweep: Sweep) -> list[list[Slot]]:
    numbers, taken, slots = numbers_of(task), set[str](), []
    for parameter in sweep.parameters:
        try:
            found = matching(numbers, parameter.path)
        except ValueError as error:
            raise InputError(task.source, 0, f"{error} (--list-numbers shows them all)") from None
        if twice := taken & found.keys():
            raise InputError(task.source, 0, f"'{shown(min(twice))}' is varied twice")
        taken |= found.keys()
        slots.append(list(found.values()))
    return slots


def _essence(document: Document) -> object:
    """What the solver sees. The order of bodies is part of that; the order of keys and the description are not."""
    bodies = {section: list(document.get(section, {}).items()) for section in ("robots", "objects")}
    return json.loads(json.dumps(document | bodies | {"description": ""}), parse_int=float)


def _digest(data: object) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:20]
