"""Colored meshes from a COLLADA file of triangles, such as the Panda's, thinned out to keep a page small."""

from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import Rgba
from lgp_nlp.reader.syntax.colors import rgba
from lgp_nlp.view.mesh import Mesh, from_triangles

_CELL = 0.003
"""In m. The vertices within one cube of this size become one."""


def read_collada(path: Path) -> dict[Rgba, Mesh]:
    """One mesh for each diffuse color."""
    colors, groups = zip(*_triangles(ElementTree.parse(path).getroot()), strict=True)
    vertices, faces = _welded(np.concatenate(groups))
    palette = list(dict.fromkeys(colors))
    shade = np.repeat([palette.index(color) for color in colors], [len(group) for group in groups])
    meshes = {color: from_triangles(vertices, faces[shade == index]) for index, color in enumerate(palette)}
    return {color: mesh for color, mesh in meshes.items() if len(mesh.faces)}


def _triangles(root: ElementTree.Element) -> Iterator[tuple[Rgba, Array]]:
    """Each group's color, and the three corners of each of its triangles."""
    by_url = {f"#{element.get('id')}": element for element in root.iterfind(".//*[@id]")}

    def follow(element: ElementTree.Element, path: str, attribute: str) -> ElementTree.Element:
        return by_url[element.findall(path)[0].attrib[attribute]]

    for node in root.iterfind(".//{*}node[{*}instance_geometry]"):
        matrix = _numbers(node, "{*}matrix").reshape(4, 4)
        for group in follow(node, "{*}instance_geometry", "url").iterfind(".//{*}triangles"):
            source = follow(follow(group, "{*}input[@semantic='VERTEX']", "source"), "{*}input", "source")
            points = _numbers(source, "{*}float_array").reshape(-1, 3) @ matrix[:3, :3].T + matrix[:3, 3]
            corners = _numbers(group, "{*}p").astype(np.intp).reshape(int(group.attrib["count"]), 3, -1)[..., 0]
            effect = follow(by_url[f"#{group.attrib['material']}"], "{*}instance_effect", "url")
            yield rgba(_numbers(effect, ".//{*}diffuse/{*}color").round(2).tolist()), points[corners]


def _numbers(element: ElementTree.Element, path: str) -> Array:
    return np.fromstring(element.findtext(path, ""), sep=" ")


def _welded(triangles: Array) -> tuple[Array, np.ndarray]:
    corners = triangles.reshape(-1, 3)
    cells = ((corners - corners.min(axis=0)) / _CELL).astype(np.intp)
    keys = np.ravel_multi_index(tuple(cells.T), cells.max(axis=0) + 1)
    _, merged, counts = np.unique(keys, return_inverse=True, return_counts=True)
    means = np.column_stack([np.bincount(merged, column) / counts for column in corners.T])
    return means, merged.reshape(-1, 3)
