"""What a task takes from other files. It is read from disk once, and then travels with the task as JSON data."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from lgp_nlp.errors import InputError, InputWarning
from lgp_nlp.model.task import Shape
from lgp_nlp.reader.assets.package_paths import find_file
from lgp_nlp.reader.bounds import LARGEST, MAX_HULL_VERTICES, SMALLEST

Hulls = list[dict[str, Any]]  # one mesh file's hulls, each with its `scale` and its `vertices`


class Assets:
    """The files that one task refers to.

    `known` is another task's `files`, which is preferred to the disk. Relative paths start at `folder`; without one,
    the disk is never read. `used` collects this task's `files`, and `paths` the files that were opened.
    """

    def __init__(self, source: str, folder: Path | None, known: Any = None) -> None:
        if not _is_sound({} if known is None else known):
            raise InputError(source, 0, "the copy of the task's meshes and robot files is damaged")
        self.folder = folder
        self.known: Mapping[str, Any] = known or {}
        self.used: dict[str, dict[str, Any]] = {}
        self.paths: list[Path] = []
        self.warnings: list[InputWarning] = []

    def stored(self, kind: str, written: str) -> Any:
        """What this task or the known one holds of a file; None if it has yet to be read."""
        return self.used.get(kind, {}).get(written, self.known.get(kind, {}).get(written))

    def locate(self, written: str) -> Path:
        """Where a path in the skeleton leads. Raises ValueError if the disk may not be read."""
        if self.folder is None:
            raise ValueError("the task does not carry a copy of this file")
        return self.folder / os.path.expanduser(written)

    def mesh(self, written: str, scale: Sequence[float]) -> tuple[Shape, list[str]]:
        """The hull of an object's mesh, and what to warn of. Raises ValueError with a cause."""
        hulls = self.used.setdefault("meshes", {}).setdefault(written, [])
        remarks: list[str] = []
        if not any(hull["scale"] == list(scale) for hull in hulls):
            if known := self.known.get("meshes", {}).get(written):
                hulls.append({"scale": list(scale), "vertices": _rescaled(known, scale)})
            else:
                vertices, remarks = self.read_vertices(find_file(written, self.locate(""), {}), scale)
                hulls.append({"scale": list(scale), "vertices": vertices})
        from lgp_nlp.geometry.hulls import hull_shape

        return hull_shape(_rescaled(hulls, scale)), remarks

    def read_vertices(self, path: Path, scale: Sequence[float]) -> tuple[list[list[float]], list[str]]:
        """The vertices of a mesh file's hull, and what to warn of. Raises ValueError with a cause."""
        from lgp_nlp.geometry.hulls import read_hull

        x, y, z = scale
        hull = read_hull(path, (x, y, z))
        self.paths.append(path)
        return [list(vertex) for vertex in hull.shape.vertices], list(hull.warnings)


def _rescaled(hulls: Hulls, scale: Sequence[float]) -> list[list[float]]:
    """Scaling a mesh scales its hull, so a hull at any scale serves."""
    hull = next((hull for hull in hulls if hull["scale"] == list(scale)), hulls[0])
    factors = [new / old for new, old in zip(scale, hull["scale"], strict=True)]
    return [[factor * value for factor, value in zip(factors, vertex, strict=True)] for vertex in hull["vertices"]]


def _is_sound(files: object) -> bool:
    if not isinstance(files, Mapping):
        return False
    meshes, robots, srdfs = (files.get(kind, {}) for kind in ("meshes", "robots", "srdfs"))
    return (
        isinstance(meshes, dict)
        and all(isinstance(hulls, list) and all(map(_is_hull, hulls)) for hulls in meshes.values())
        and isinstance(robots, dict)
        and all(map(_is_robot, robots.values()))
        and isinstance(srdfs, dict)
        and all(map(_are_pairs, srdfs.values()))
    )


def _is_hull(data: object) -> bool:
    match data:
        case {"scale": list(scale), "vertices": vertices}:
            return _is_vector(scale) and min(scale) >= SMALLEST and _are_vertices(vertices)
    return False


def _is_robot(data: object) -> bool:
    match data:
        case {"urdf": str(), "disabled": pairs, "hulls": list(hulls)}:
            return (pairs is None or _are_pairs(pairs)) and all(map(_are_vertices, hulls))
    return False


def _are_pairs(data: object) -> bool:
    return isinstance(data, list) and all(type(pair) is list and list(map(type, pair)) == [str, str] for pair in data)


def _are_vertices(data: object) -> bool:
    return isinstance(data, list) and 4 <= len(data) <= MAX_HULL_VERTICES and all(map(_is_vector, data))


def _is_vector(data: object) -> bool:
    if not isinstance(data, list) or len(data) != 3:
        return False
    return all(type(value) in (int, float) and abs(value) <= LARGEST for value in data)
