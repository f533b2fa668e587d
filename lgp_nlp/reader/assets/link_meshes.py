"""The hulls of a URDF's collision meshes."""

from collections.abc import Collection, Mapping
from copy import deepcopy
from dataclasses import replace
from pathlib import Path

from lgp_nlp.errors import shown
from lgp_nlp.faults import Faults
from lgp_nlp.reader.assets.package_paths import NotFound, find_file, packages_advice
from lgp_nlp.reader.assets.store import CONCAVITY, Assets
from lgp_nlp.reader.assets.urdf_text import PART, MeshUse
from lgp_nlp.reader.assets.xml_tree import Tag
from lgp_nlp.reader.bounds import MAX_ROBOT_SHAPES

Vertices = list[list[float]]

_LONGEST_LINK = 10.0
"""In metres. A larger mesh was more likely drawn in millimetres."""

_MOST_PARTS, _MOST_ADDED = 32, 200  # hulls of one mesh, and shapes that splitting meshes adds to one robot


def link_hulls(
    robot: Tag, decomposed: Collection[str], folder: Path, packages: Mapping[str, Path], assets: Assets
) -> dict[MeshUse, Vertices]:
    """Each hull of a valid URDF's meshes. A link gains a <collision> for each further hull, after its own ones."""
    collisions = [(link, collision) for link in robot.all("link") for collision in link.all("collision")]
    uses = [(link, tag, MeshUse.of(_shape(tag))) for link, tag in collisions if _shape(tag).name == "mesh"]
    cut = {use for link, _, use in uses if link.text("name") in decomposed}
    files, parts = _find_all([use for *_, use in uses], folder, packages), dict[MeshUse, list[Vertices]]()
    spare = min(_MOST_ADDED, MAX_ROBOT_SHAPES - len(collisions))
    with Faults() as faults:
        for use, file in sorted(files.items(), key=lambda item: item[0] not in cut):
            times = sum(other == use for *_, other in uses)
            with faults.noted():
                parts[use] = _hulls(use, file, min(_MOST_PARTS, 1 + spare // times), use in cut, assets)
                spare -= times * (len(parts[use]) - 1)
    hulls = {}
    for link, collision, use in uses:
        hulls[use] = parts[use][0]
        for number, vertices in enumerate(parts[use][1:], 2):
            link.children.append(deepcopy(collision))
            _shape(link.children[-1]).attributes[PART] = str(number)
            hulls[replace(use, part=str(number))] = vertices
    return hulls


def _shape(collision: Tag) -> Tag:
    return collision.child("geometry").children[0]


def _about(use: MeshUse) -> str:
    return f"mesh '{shown(use.filename, 200)}'"


def _find_all(uses: list[MeshUse], folder: Path, packages: Mapping[str, Path]) -> dict[MeshUse, Path]:
    """Raises one InputError for all that are missing, with the paths tried for the first."""
    files, missing = {}, dict[str, tuple[MeshUse, NotFound]]()
    for use in dict.fromkeys(uses):
        try:
            files[use] = find_file(use.filename, folder, packages, foreign=True)
        except NotFound as error:
            missing.setdefault(use.filename, (use, error))
        except ValueError as error:
            raise use.tag.error(f"{_about(use)}: {error}") from None
    if missing:
        (first, reason), *others = missing.values()
        listed = ", ".join(f"'{shown(use.filename, 200)}' (line {use.tag.line})" for use, _ in others)
        cause = f"{_about(first)}: no such file; tried {reason.tried}" + f"; also missing: {listed}" * bool(others)
        raise first.tag.error(cause + packages_advice(reason.package for _, reason in missing.values()))
    return files


def _hulls(use: MeshUse, file: Path, most: int, cut: bool, assets: Assets) -> list[Vertices]:
    """A link is rarely convex, so only a suspicious size is worth a warning. A negative scale mirrors."""
    scale, concavity = [abs(factor) for factor in use.scale], CONCAVITY if cut else None
    try:
        shapes, doubts, _ = assets.read_parts(file, scale, most=most, concavity=concavity, only_if_convex=True)
    except ValueError as error:
        raise use.tag.error(f"{_about(use)}: {error}") from None
    assets.warnings += [use.tag.warning(f"{_about(use)}: {doubt}") for doubt in doubts]
    every = [vertex for shape in shapes for vertex in shape.vertices]
    if (size := max(max(axis) - min(axis) for axis in zip(*every, strict=True))) > _LONGEST_LINK:
        cause = f'{_about(use)} is {size:.3g} m across; if it is in millimetres, add scale="0.001 0.001 0.001"'
        assets.warnings.append(use.tag.warning(cause))
    return [
        [[-x if factor < 0 else x for x, factor in zip(vertex, use.scale, strict=True)] for vertex in shape.vertices]
        for shape in shapes
    ]
