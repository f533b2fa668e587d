"""The triangles of a mesh file, read by trimesh. What that cannot read goes to coal's loader."""

import codecs
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import Any, NamedTuple

import coal
import numpy as np

from lgp_nlp.geometry.polytope import Triangles
from lgp_nlp.geometry.poses import Array

LARGEST_FILE = 256 * 2**20  # in bytes

_STL_HEADER, _STL_RECORD = 84, 50  # in bytes
_COLLADA_UNIT = re.compile(rb"""<unit\b[^>]*\bmeter\s*=\s*["']([^"']*)""")


class MeshFile(NamedTuple):
    """Points and the triangles between them. The points include `unit`, the file's own unit in m if it states one."""

    points: Array
    triangles: Triangles
    unit: float = 1.0


def read_mesh(path: Path) -> MeshFile:
    """All that a file's scene holds, in place. Raises ValueError with the cause.

    As in RViz and Pinocchio, the file's axes are kept, whichever of them it calls up.
    """
    data, kind = _contents(path), path.suffix.lower()
    if kind in (".stl", ".obj"):
        tidied = _plain_stl(data) if kind == ".stl" else _plain_obj(data)
        try:
            return _joined(path, tidied)
        except IndexError:
            raise ValueError("a face names a vertex that the file does not have") from None
        except (ValueError, TypeError):
            raise ValueError("a vertex is not three numbers, or a face is not a list of vertex numbers") from None
    mesh = None
    if kind in (".dae", ".ply", ".glb", ".gltf", ".off"):
        with suppress(Exception):  # each format's parser fails in its own way
            mesh = _joined(path, data)
    points, triangles, _ = mesh if mesh and len(mesh.points) else _read_by_coal(path)
    unit = _collada_unit(data) if kind == ".dae" else 1.0
    return MeshFile(unit * points, triangles, unit)


def placed_geometries(path: Path, data: bytes) -> Iterator[tuple[Any, Array]]:
    """Each of trimesh's meshes and point clouds in a file's scene, with its vertices in the scene's frame."""
    import trimesh

    options = {"process": False, "skip_materials": True, "split_objects": True, "split_groups": True}
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        resolver, kind = trimesh.resolvers.FilePathResolver(str(path)), path.suffix[1:].lower()
        scene = trimesh.load_scene(BytesIO(data), kind, resolver, ignore_broken=False, **options)
    for node in scene.graph.nodes_geometry:
        matrix, name = scene.graph[node]
        if isinstance(geometry := scene.geometry[name], trimesh.Trimesh | trimesh.PointCloud):
            with np.errstate(all="ignore"):
                points = np.asarray(geometry.vertices, float) @ matrix[:3, :3].T + matrix[:3, 3]
            yield geometry, points


def _contents(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise ValueError("it is not a file" if path.exists() else "there is no such file")
        if path.stat().st_size > LARGEST_FILE:
            raise ValueError(f"the file is larger than {LARGEST_FILE >> 20} MB; export a coarser mesh")
        data = path.read_bytes()
    except OSError as error:
        raise ValueError(f"the file cannot be read: {error.strerror}") from None
    if not data or data.isspace():
        raise ValueError("the file is empty")
    return data


def _joined(path: Path, data: bytes) -> MeshFile:
    points, triangles, count = [np.zeros((0, 3))], [np.zeros((0, 3), np.intp)], 0
    for geometry, placed in placed_geometries(path, data):
        faces = np.asarray(getattr(geometry, "faces", ()), np.intp).reshape(-1, 3)
        if faces.size and not 0 <= faces.min() <= faces.max() < len(placed):
            raise IndexError
        points.append(placed)
        triangles.append(faces + count)
        count += len(placed)
    return MeshFile(np.vstack(points), np.vstack(triangles))


def _ascii(data: bytes) -> bytes:
    """Text with spaces for tabs, line feeds for returns, and a question mark for each foreign byte."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", "replace").encode()
    table = bytes.maketrans(b"\t\r" + bytes(range(128, 256)), b" \n" + b"?" * 128)
    return data.removeprefix(codecs.BOM_UTF8).replace(b"\r\n", b"\n").translate(table)


def _plain_stl(data: bytes) -> bytes:
    """Without what misleads trimesh: padding after a binary file, and names in a text. Either may begin "solid"."""
    length = _STL_HEADER + _STL_RECORD * int.from_bytes(data[_STL_HEADER - 4 : _STL_HEADER], "little")
    if len(data) >= length:
        return data[:length]
    data = _ascii(data).lower()
    corners = re.findall(rb"vertex\s+(?:[-+.?\d]|nan|inf)\S*\s+\S+\s+\S+", data)
    if len(corners) % 3 or b"endsolid" not in data[-1024:]:
        raise ValueError("it is not an STL file, or it is cut short")
    return b"solid\n" + b"\n".join(corner.replace(b"\n", b" ") for corner in corners) + b"\nendsolid\n"


def _plain_obj(data: bytes) -> bytes:
    """Only vertices, faces and groups, with single spaces, and no negative index.

    trimesh skips lines in any other layout, and counts a negative index from the file's end, not from its own line.
    """
    data = re.sub(rb"  +", b" ", b"\n" + _ascii(data).replace(b"\\\n", b" ")).replace(b"\n ", b"\n")
    data = re.sub(rb"/\S*", b"", re.sub(rb"\n(?![vfog] )[^\n]*", b"", re.sub(rb"#[^\n]*", b"", data))) + b"\n"
    if re.search(rb"\nv (?!\S+ \S+ \S)", data):
        raise ValueError("a vertex is not three numbers")
    if not re.search(rb"\nf(?: \S+)*? [-0]", data):
        return data
    lines, count = data.split(b"\n"), 0
    for number, line in enumerate(lines):
        count += line.startswith(b"v ")
        if line.startswith(b"f "):
            words = (b"%d" % (count + 1 + int(w)) if re.fullmatch(rb"-\d{1,12}", w) else w for w in line.split())
            lines[number] = b" ".join(words)
            if re.search(rb" (-|0+\b)", lines[number]):
                raise ValueError("a face names a vertex that the file does not have")
    return b"\n".join(lines)


def _collada_unit(data: bytes) -> float:
    stated = _COLLADA_UNIT.search(re.sub(rb"(?s)<!--.*?-->", b"", data.replace(b"\0", b"")).partition(b"</asset>")[0])
    with suppress(ValueError):
        if stated and 0 < (unit := float(stated[1].replace(b",", b"."))) < np.inf:
            return unit
    return 1.0


def _read_by_coal(path: Path) -> MeshFile:
    try:
        model = coal.MeshLoader().load(str(path))
    except (ValueError, RuntimeError, MemoryError):
        raise ValueError("it is not a mesh in a known format, such as STL, OBJ, DAE, PLY or GLB") from None
    triangles = [(t[0], t[1], t[2]) for t in map(model.tri_indices, range(model.num_tris))]
    points = np.array(model.vertices(), float) if triangles else np.zeros(0)
    return MeshFile(points.reshape(-1, 3), np.array(triangles, np.intp).reshape(-1, 3))
