"""Colored meshes from a COLLADA file, such as the Panda's, thinned out to keep a page small."""

from pathlib import Path

import numpy as np

from lgp_nlp.geometry.mesh_files import placed_geometries
from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import Rgba
from lgp_nlp.reader.syntax.colors import rgba
from lgp_nlp.view.mesh import Mesh, from_triangles


def read_collada(path: Path, cell: float) -> dict[Rgba, Mesh]:
    """One mesh for each diffuse color. The vertices within one cube of the size `cell` [m] become one."""
    placed = list(placed_geometries(path, path.read_bytes()))
    colors = [rgba((mesh.visual.material.main_color / 255).round(2).tolist()) for mesh, _ in placed]
    groups = [points[mesh.faces] for mesh, points in placed]
    vertices, faces = _welded(np.concatenate(groups), cell)
    palette = list(dict.fromkeys(colors))
    shade = np.repeat([palette.index(color) for color in colors], [len(group) for group in groups])
    meshes = {color: from_triangles(vertices, faces[shade == index]) for index, color in enumerate(palette)}
    return {color: mesh for color, mesh in meshes.items() if len(mesh.faces)}


def _welded(triangles: Array, cell: float) -> tuple[Array, np.ndarray]:
    corners = triangles.reshape(-1, 3)
    cells = ((corners - corners.min(axis=0)) / cell).astype(np.intp)
    keys = np.ravel_multi_index(tuple(cells.T), cells.max(axis=0) + 1)
    _, merged, counts = np.unique(keys, return_inverse=True, return_counts=True)
    means = np.column_stack([np.bincount(merged, column) / counts for column in corners.T])
    return means, merged.reshape(-1, 3)
