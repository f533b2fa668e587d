"""The paths in a task's document: absolute while it is on this machine, and without folders when it travels."""

import os
from collections.abc import Callable, Mapping
from copy import deepcopy
from itertools import count
from pathlib import Path
from typing import Any

from lgp_nlp.reader.assets.package_paths import ABSOLUTE
from lgp_nlp.reader.assets.store import OPTIONS, Assets

Data = dict[str, Any]

_REFERENCES = {  # for each kind of stored file, the sections and keys that name one
    "meshes": [("objects", "mesh")],
    "robots": [("robots", "model"), ("furniture", "model")],
    "srdfs": [("robots", "srdf")],
}


def anchored(document: Data, assets: Assets) -> tuple[Data, Data]:
    """The document and its files, with absolute paths for what was read from disk, so that it reads alike anywhere."""
    if assets.folder is None or not assets.used:
        return document, assets.used
    folder = Path(os.path.abspath(assets.folder))

    def absolute(path: str) -> str:
        return path if "://" in path else (folder / os.path.expanduser(path)).as_posix()

    document, files = _renamed(
        document,
        assets.used,
        lambda path, kind, _: path if path in _paths(assets.known.get(kind, {})) else absolute(path),
    )
    for entry in _from_urdfs(document):
        if "packages" in entry:
            entry["packages"] = {name: absolute(path) for name, path in entry["packages"].items()}
    return document, files


def portable(document: Mapping[str, Any], files: Mapping[str, Any]) -> tuple[Data, Data]:
    """Copies in which an absolute path is `files/1/NAME`, and no package has a folder."""

    def relative(path: str, kind: str, taken: Data) -> str:
        names = (f"files/{number}/{path.rpartition('/')[2]}" for number in count(1))
        free = (name for name in names if name not in _paths({**taken, **files[kind]}))
        return next(free) if ABSOLUTE.match(path) else path

    document, copied = _renamed(document, deepcopy(dict(files)), relative)
    for entry in _from_urdfs(document):
        entry.pop("packages", None)
    return document, copied


def relocated(document: Mapping[str, Any], folder: str) -> Data:
    """A copy whose absolute paths are relative to a folder, where one can lead there."""

    def relative(path: str) -> str:
        near = ABSOLUTE.match(path) and "://" not in path and Path(path).anchor == Path(folder).anchor
        return Path(os.path.relpath(path, folder)).as_posix() if near else path

    moved = deepcopy(dict(document))
    for section, key in (reference for references in _REFERENCES.values() for reference in references):
        for entry in (entry for entry in moved.get(section, {}).values() if key in entry):
            entry[key] = relative(entry[key])
    for entry in (entry for entry in _from_urdfs(moved) if "packages" in entry):
        entry["packages"] = {name: relative(path) for name, path in entry["packages"].items()}
    return moved


def _paths(files: Mapping[str, Any]) -> set[str]:
    return {name.partition(OPTIONS)[0] for name in files}


def _renamed(document: Mapping[str, Any], files: Data, rename: Callable[[str, str, Data], str]) -> tuple[Data, Data]:
    """`rename` takes a path, its kind of file, and the files of that kind that have their new names already."""
    document, renamed = deepcopy(dict(document)), Data()
    for kind, references in _REFERENCES.items():
        names: dict[str, str] = {}
        for stored, content in files.get(kind, {}).items():
            path = stored.partition(OPTIONS)[0]
            names[path] = names.get(path) or rename(path, kind, renamed.setdefault(kind, {}))
            name = names[path] + stored.removeprefix(path)
            earlier = renamed[kind].get(name, []) if kind == "meshes" else None
            renamed[kind][name] = content if earlier is None else earlier + content
        for section, key in references:
            for entry in (entry for entry in document.get(section, {}).values() if entry.get(key) in names):
                entry[key] = names[entry[key]]
    return document, renamed


def _from_urdfs(document: Data) -> list[Data]:
    return [entry for section, _ in _REFERENCES["robots"] for entry in document.get(section, {}).values()]
