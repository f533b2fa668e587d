"""The triangles of a mesh file. STL and OBJ are read here, and other formats by coal's loader."""

import re
from itertools import pairwise
from pathlib import Path

import coal
import numpy as np

from lgp_nlp.geometry.polytope import Triangles
from lgp_nlp.geometry.poses import Array

LARGEST_FILE = 64 * 2**20  # in bytes

_STL_HEADER = 84
_STL_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
_STL_VERTEX = re.compile(rb"\bvertex\s+(\S+)\s+(\S+)\s+(\S+)", re.IGNORECASE)


def read_mesh(path: Path) -> tuple[Array, Triangles]:
    """The points, in the file's own unit, and the triangles between them. Raises ValueError with the cause."""
    try:
        if not path.is_file():
            raise ValueError("it is not a file" if path.exists() else "there is no such file")
        if path.stat().st_size > LARGEST_FILE:
            raise ValueError(f"the file is larger than {LARGEST_FILE >> 20} MB; export a coarser mesh")
        data = path.read_bytes()
    except OSError as error:
        raise ValueError(f"the file cannot be read: {error.strerror}") from None
    if not data.strip():
        raise ValueError("the file is empty")
    parse = {".stl": _stl, ".obj": _obj}.get(path.suffix.lower())
    return parse(data) if parse else _loaded(path)


def _stl(data: bytes) -> tuple[Array, Triangles]:
    """A binary file may begin with "solid" too, so its length decides."""
    count = int.from_bytes(data[_STL_HEADER - 4 : _STL_HEADER], "little")
    if len(data) >= _STL_HEADER + count * _STL_RECORD.itemsize:
        with np.errstate(invalid="ignore"):
            points = np.frombuffer(data, _STL_RECORD, count, _STL_HEADER)["corners"].astype(float).reshape(-1, 3)
    else:
        points = _points(_STL_VERTEX.findall(data))
        if len(points) % 3 or b"endsolid" not in data[-1024:].lower():
            raise ValueError("it is not an STL file, or it is cut short")
    return points, np.arange(len(points)).reshape(-1, 3)


def _obj(data: bytes) -> tuple[Array, Triangles]:
    """Polygons become fans of triangles. Points that no polygon uses are dropped, unless there is no polygon."""
    rows: list[list[bytes]] = []
    triangles: list[tuple[int, int, int]] = []
    for line in re.sub(rb"\\\r?\n", b" ", data.removeprefix(b"\xef\xbb\xbf")).splitlines():
        keyword, *words = line.partition(b"#")[0].split() or [b""]
        if keyword == b"v":
            rows.append(words[:3])
        elif keyword == b"f":
            ring = [_corner(word, len(rows)) for word in words]
            triangles += [(ring[0], b, c) for b, c in pairwise(ring[1:])]
    points = _points(rows)
    if not triangles:
        return points, np.zeros((0, 3), np.intp)
    used, renumbered = np.unique(triangles, return_inverse=True)
    if used[0] < 0 or used[-1] >= len(points):
        raise ValueError("a face names a vertex that the file does not have")
    return points[used], renumbered.reshape(-1, 3)


def _corner(word: bytes, known: int) -> int:
    """The index of a face's vertex. OBJ counts from 1, or back from the latest vertex."""
    number = word.partition(b"/")[0]
    if not re.fullmatch(rb"[+-]?\d{1,12}", number):
        raise ValueError("a face is not a list of vertex numbers")
    return int(number) + (known if int(number) < 0 else -1)


def _points(rows: list[list[bytes]]) -> Array:
    try:
        return np.array([(float(x), float(y), float(z)) for x, y, z in rows]).reshape(-1, 3)
    except ValueError:
        raise ValueError("a vertex is not three numbers") from None


def _loaded(path: Path) -> tuple[Array, Triangles]:
    try:
        model = coal.MeshLoader().load(str(path))
    except (ValueError, RuntimeError, MemoryError):
        raise ValueError("it is not a mesh in a known format, such as STL, OBJ or DAE") from None
    triangles = [(t[0], t[1], t[2]) for t in map(model.tri_indices, range(model.num_tris))]
    points = np.array(model.vertices(), float) if triangles else np.zeros(0)
    return points.reshape(-1, 3), np.array(triangles, np.intp).reshape(-1, 3)
