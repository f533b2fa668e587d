"""What a task takes from other files. It is read from disk once, and then travels with the task as JSON data."""

import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lgp_nlp.errors import InputError, InputWarning, MissingExtra
from lgp_nlp.model.task import Shape
from lgp_nlp.reader.assets.package_paths import find_file
from lgp_nlp.reader.bounds import LARGEST, MAX_HULL_VERTICES, SMALLEST

if TYPE_CHECKING:
    from lgp_nlp.geometry.mesh_parts import Parts

Hulls = list[dict[str, Any]]  # one mesh file at each `scale`: its largest hull's `vertices`, and any further `parts`

CONCAVITY = 0.05  # what `decompose: true` leaves, in CoACD's measure: a share of the mesh's size

OPTIONS = "\n"
"""In the name under which a file is stored, this parts its path from the options that it was read with."""


def stored_name(written: str, **options: Any) -> str:
    stated = {key: value for key, value in options.items() if value not in (None, [], {})}
    return written + OPTIONS + json.dumps(stated, sort_keys=True) if stated else written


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

    def mesh(
        self, written: str, scale: Sequence[float], decompose: bool | float | None
    ) -> tuple[list[Shape], list[str]]:
        """The hulls of an object's mesh, and what to warn of. Raises ValueError with a cause."""
        name, remarks = stored_name(written, decompose=decompose), []
        hulls = self.used.setdefault("meshes", {}).setdefault(name, [])
        if not any(hull["scale"] == list(scale) for hull in hulls):
            if known := self.known.get("meshes", {}).get(name):
                first, *others = _rescaled(known, scale)
            else:
                cut = (
                    {"most": 1} if decompose is False else {"concavity": CONCAVITY if decompose is True else decompose}
                )
                parts = self.read_parts(find_file(written, self.locate(""), {}), scale, **cut)
                first, *others = ([list(vertex) for vertex in shape.vertices] for shape in parts.shapes)
                remarks = parts.doubts + parts.losses
            hulls.append({"scale": list(scale), "vertices": first} | ({"parts": others} if others else {}))
        from lgp_nlp.geometry.hulls import hull_shape

        return [hull_shape(vertices) for vertices in _rescaled(hulls, scale)], remarks

    def read_parts(self, path: Path, scale: Sequence[float], **options: Any) -> "Parts":
        """The hulls of a mesh file. Raises ValueError with a cause."""
        from lgp_nlp.geometry.mesh_parts import read_parts

        self.paths.append(path)
        try:
            return read_parts(path, scale, **options)
        except MissingExtra as error:
            raise ValueError(str(error)) from None


def _rescaled(hulls: Hulls, scale: Sequence[float]) -> list[list[list[float]]]:
    """Scaling a mesh scales its hulls, so those at any scale serve."""
    hull = next((hull for hull in hulls if hull["scale"] == list(scale)), hulls[0])
    factors = [new / old for new, old in zip(scale, hull["scale"], strict=True)]
    return [
        [[factor * value for factor, value in zip(factors, vertex, strict=True)] for vertex in vertices]
        for vertices in (hull["vertices"], *hull.get("parts", ()))
    ]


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
        case {"scale": list(scale), "vertices": vertices, **rest} if isinstance(parts := rest.get("parts", []), list):
            return _is_vector(scale) and min(scale) >= SMALLEST and all(map(_are_vertices, [vertices, *parts]))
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
