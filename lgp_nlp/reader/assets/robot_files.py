"""A robot's URDF, SRDF and meshes: from the disk, or from the copy that a task carries."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from lgp_nlp.errors import InputWarning, shown
from lgp_nlp.files import read_text
from lgp_nlp.model.description import Description
from lgp_nlp.reader.assets.package_paths import find_file
from lgp_nlp.reader.assets.store import Assets
from lgp_nlp.reader.assets.urdf_text import MeshUse, describe, disabled_pairs
from lgp_nlp.reader.assets.xml_tree import Tag, parse_xml
from lgp_nlp.reader.bounds import MAX_XML_BYTES
from lgp_nlp.reader.places import KeyPath, Places

_LONGEST_LINK = 10.0
"""In metres. A larger mesh was more likely drawn in millimetres."""


class RobotFiles:
    """The files of one entry under `robots`. `description` is there at once; the meshes wait for `finished`."""

    def __init__(self, entry: Mapping[str, Any], path: KeyPath, places: Places, assets: Assets) -> None:
        self._entry, self._path, self._places, self._assets = entry, path, places, assets
        self._packages = {name: assets.locate(folder) for name, folder in entry["packages"].items() if assets.folder}
        self._folder = Path()
        stored = assets.stored("robots", entry["model"])
        if stored is None:
            file = self._find("model")
            description, self._meshes = describe(self._parse(file))
            self._folder, pairs = file.parent, self._pairs_beside(file)
        else:
            description, self._meshes = describe(parse_xml(stored["urdf"], shown(entry["model"])))
            pairs = stored["disabled"]
        self._record = {"urdf": description.urdf, "disabled": pairs, "hulls": stored and stored["hulls"]}
        if entry["srdf"]:
            pairs = self._stated_pairs()
        self.description = replace(description, disabled=None if pairs is None else frozenset(map(frozenset, pairs)))

    def finished(self) -> Description:
        """The description with its meshes' hulls."""
        from lgp_nlp.geometry.hulls import hull_shape

        model, assets = self._entry["model"], self._assets
        record = assets.stored("robots", model) or self._record | {"hulls": list(map(self._hull, self._meshes))}
        try:
            if len([hull_shape(vertices) for vertices in record["hulls"]]) != len(self._meshes):
                raise ValueError("a hull is missing")
        except ValueError as error:
            raise self._places.error(self._path, f"the copy of '{shown(model)}' is damaged: {error}") from None
        assets.used.setdefault("robots", {})[model] = record
        return replace(self.description, hulls=tuple(tuple(map(tuple, vertices)) for vertices in record["hulls"]))

    def _find(self, key: str) -> Path:
        try:
            return find_file(self._entry[key], self._assets.locate(""), self._packages)
        except ValueError as error:
            raise self._places.error((*self._path, key), f"{key} '{shown(self._entry[key])}': {error}") from None

    def _parse(self, file: Path) -> Tag:
        self._assets.paths.append(file)
        return parse_xml(read_text(file, MAX_XML_BYTES, comment="<!--"), os.fspath(file))

    def _pairs_beside(self, urdf: Path) -> list[list[str]] | None:
        """From an SRDF of the same name, beside the URDF or in a folder `srdf` beside its folder."""
        name = f"{urdf.stem}.srdf"
        found = next(filter(os.path.isfile, (urdf.parent / name, urdf.parent / ".." / "srdf" / name)), None)
        return disabled_pairs(self._parse(found)) if found and not self._entry["srdf"] else None

    def _stated_pairs(self) -> list[list[str]]:
        pairs: list[list[str]] | None = self._assets.stored("srdfs", self._entry["srdf"])
        if pairs is None:
            pairs = disabled_pairs(self._parse(self._find("srdf")))
        self._assets.used.setdefault("srdfs", {})[self._entry["srdf"]] = pairs
        return pairs

    def _hull(self, use: MeshUse) -> list[list[float]]:
        """A link is rarely convex, so only a suspicious size is worth a warning. A negative scale mirrors."""
        about = f"mesh '{shown(use.filename, 200)}'"
        try:
            file = find_file(use.filename, self._folder, self._packages)
            vertices, _ = self._assets.read_vertices(file, [abs(factor) for factor in use.scale])
        except ValueError as error:
            raise use.tag.error(f"{about}: {error}") from None
        if (size := max(max(axis) - min(axis) for axis in zip(*vertices, strict=True))) > _LONGEST_LINK:
            cause = f'{about} is {size:.3g} m across; if it is in millimetres, add scale="0.001 0.001 0.001"'
            self._assets.warnings.append(InputWarning(use.tag.source, use.tag.line, cause))
        return [[-x if factor < 0 else x for x, factor in zip(vertex, use.scale, strict=True)] for vertex in vertices]
