"""A robot's URDF, SRDF and meshes: from the disk, or from the copy that a task carries."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from lgp_nlp.errors import shown, unknown_name
from lgp_nlp.faults import Faults
from lgp_nlp.files import read_text
from lgp_nlp.model.description import Description
from lgp_nlp.reader.assets.link_meshes import link_hulls
from lgp_nlp.reader.assets.package_paths import find_file
from lgp_nlp.reader.assets.store import Assets, stored_name
from lgp_nlp.reader.assets.urdf_limits import fold_limits
from lgp_nlp.reader.assets.urdf_review import fold_shapes, unheeded
from lgp_nlp.reader.assets.urdf_text import describe, disabled_pairs, first_macro
from lgp_nlp.reader.assets.xacro_files import expanded
from lgp_nlp.reader.assets.xml_tree import Tag, parse_xml
from lgp_nlp.reader.bounds import MAX_XML_BYTES
from lgp_nlp.reader.places import KeyPath, Places

Record = dict[str, Any]  # a robot as a task stores it: its plain `urdf`, its `disabled` pairs and its `hulls`


class RobotFiles:
    """The files of one entry under `robots`."""

    def __init__(self, entry: Mapping[str, Any], path: KeyPath, places: Places, assets: Assets) -> None:
        self._entry, self._path, self._places, self._assets = entry, path, places, assets
        self._packages = {name: assets.locate(folder) for name, folder in entry["packages"].items() if assets.folder}

    def description(self, limits: Mapping[str, Any]) -> Description:
        """The robot with its meshes' hulls. `limits`, the skeleton's section, decides what is worth a warning."""
        entry, assets = self._entry, self._assets
        name = stored_name(entry["model"], xacro_args=entry["xacro_args"], decompose=entry["decompose"])
        record = assets.stored("robots", name) or self._read(limits)
        description, meshes = describe(parse_xml(record["urdf"], shown(entry["model"])))
        try:
            if len(record["hulls"]) != len(meshes):
                raise ValueError("a hull is missing")
            for vertices in record["hulls"]:
                from lgp_nlp.geometry.hulls import hull_shape

                hull_shape(vertices)
        except ValueError as error:
            raise self._places.error(self._path, f"the copy of '{shown(entry['model'])}' is damaged: {error}") from None
        assets.used.setdefault("robots", {})[name] = record
        pairs = self._stated_pairs() if entry["srdf"] else record["disabled"]
        hulls = tuple(tuple(map(tuple, vertices)) for vertices in record["hulls"])
        return replace(description, hulls=hulls, disabled=None if pairs is None else frozenset(map(frozenset, pairs)))

    def _read(self, limits: Mapping[str, Any]) -> Record:
        """All that the files say, folded into the few elements that a stored URDF has."""
        file, assets = self._find("model"), self._assets
        robot = self._parse(file, self._entry["xacro_args"])
        description, _ = describe(robot)
        with Faults() as faults:
            for link in self._entry["decompose"]:
                if link not in dict(description.links):
                    cause = unknown_name("link", link, dict(description.links))
                    faults.add(self._places.error((*self._path, "decompose"), cause))
        assets.warnings += [*unheeded(robot, limits), *fold_shapes(robot), *fold_limits(robot, description)]
        hulls = link_hulls(robot, self._entry["decompose"], file.parent, self._packages, assets)
        description, meshes = describe(robot)
        return {"urdf": description.urdf, "disabled": self._pairs_beside(file), "hulls": [hulls[use] for use in meshes]}

    def _find(self, key: str) -> Path:
        try:
            return find_file(self._entry[key], self._assets.locate(""), self._packages)
        except ValueError as error:
            raise self._places.error((*self._path, key), f"{key} '{shown(self._entry[key])}': {error}") from None

    def _parse(self, file: Path, arguments: Mapping[str, str]) -> Tag:
        self._assets.paths.append(file)
        text, unused = read_text(file, MAX_XML_BYTES, comment="<!--"), list(arguments)
        if macro := first_macro(root := parse_xml(text, os.fspath(file))):
            root, unused = expanded(text, file, macro, arguments, self._packages, self._assets.paths)
        if unused and file == self._find("model"):
            cause = f"'{shown(file.name)}' has no xacro argument {shown(', '.join(map(repr, unused)), 400)}"
            self._assets.warnings.append(self._places.warning((*self._path, "xacro_args"), cause))
        return root

    def _pairs_beside(self, urdf: Path) -> list[list[str]] | None:
        """From an SRDF of the same name, beside the URDF or in a folder `srdf` beside its folder."""
        names = dict.fromkeys(f"{stem}.srdf" for stem in (urdf.stem, urdf.stem.removesuffix(".urdf")))
        files = (folder / name for name in names for folder in (urdf.parent, urdf.parent / ".." / "srdf"))
        found = next(filter(os.path.isfile, files), None)
        return disabled_pairs(self._parse(found, {})) if found and not self._entry["srdf"] else None

    def _stated_pairs(self) -> list[list[str]]:
        name = stored_name(self._entry["srdf"], xacro_args=self._entry["xacro_args"])
        pairs: list[list[str]] | None = self._assets.stored("srdfs", name)
        if pairs is None:
            pairs = disabled_pairs(self._parse(self._find("srdf"), self._entry["xacro_args"]))
        self._assets.used.setdefault("srdfs", {})[name] = pairs
        return pairs
