"""Commands for meshcat's viewer, as JSON data."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import IDENTITY, Rgba
from lgp_nlp.view.highlights import Span
from lgp_nlp.view.mesh import Mesh

Json = dict[str, Any]

_DISCRETE, _LINEAR = 2300, 2301  # three.js's codes for how a track passes from one key to the next

_UNITS = 4000
"""Vertices are whole numbers up to this, which are short in JSON. An object's matrix scales them back."""


class Commands:
    """Builds a scene and its animation. Objects refer to `geometries` by index, so that each is stored once."""

    def __init__(self, duration: float) -> None:
        self.geometries: list[Json] = []
        self._duration = duration
        self._indices: dict[Mesh, int] = {}
        self._commands: list[Json] = []
        self._tracks: dict[str, list[Json]] = {}

    def lowered(self) -> list[Json]:
        if not self._duration:
            return self._commands
        # The empty clip keeps the clock running in a plan where nothing moves.
        clips = [
            {"path": path, "clip": {"name": "plan", "fps": 1, "duration": self._duration, "tracks": tracks}}
            for path, tracks in {"/plan": [], **self._tracks}.items()
        ]
        return [*self._commands, {"type": "set_animation", "animations": clips, "options": {"play": False}}]

    def draw(
        self, path: str, mesh: Mesh, color: Rgba, label: str, offset: ArrayLike = IDENTITY, on_top: bool = False
    ) -> None:
        """Put a mesh at `offset` in the node `path`. One that is `on_top` shows through everything else."""
        unit = np.abs(mesh.vertices).max() / _UNITS
        if mesh not in self._indices:
            self._indices[mesh] = len(self.geometries)
            self.geometries.append(_geometry(mesh, unit))
        solid = color[3] == 1 and not on_top
        placed = {"matrix": _matrix(np.asarray(offset), unit), "renderOrder": int(on_top), "userData": {"label": label}}
        description = {
            "metadata": {"version": 4.5, "type": "Object"},
            "geometries": [self._indices[mesh]],
            "materials": [_material(color, on_top)],
            "object": {"uuid": path, "type": "Mesh", "geometry": "geometry", "material": "material", **placed},
        }
        self._commands.append({"type": "set_object", "path": path, "object": description})
        for name in () if solid else ("castShadow", "receiveShadow"):
            self._set(path, name, False)

    def move(self, path: str, times: Array, track: Array) -> None:
        """Give a node its pose at each time, or its only pose."""
        self._commands.append({"type": "set_transform", "path": path, "matrix": _matrix(track[0])})
        if len(track) > 1:
            self.animate(path, "position", "vector3", times, track[:, :3])
            self.animate(path, "quaternion", "quaternion", times, track[:, [4, 5, 6, 3]])

    def show_during(self, path: str, span: Span) -> None:
        times, inside = self._switches([span])
        self._add(path, "visible", "bool", times, inside, _DISCRETE)

    def recolor_during(self, path: str, spans: Iterable[Span], usual: Rgba, color: Rgba) -> None:
        times, inside = self._switches(spans)
        values = [channel for flag in inside for channel in (color if flag else usual)[:3]]
        self._add(_mesh_at(path), "material.color", "color", times, values, _DISCRETE)
        if inside[0]:
            self._set(path, "color", color[:3] + usual[3:])

    def animate(self, path: str, name: str, kind: str, times: Array, values: Array) -> None:
        self._add(path, name, kind, times.tolist(), values.round(5).ravel().tolist(), _LINEAR)

    def _set(self, path: str, name: str, value: object) -> None:
        self._commands.append({"type": "set_property", "path": _mesh_at(path), "property": name, "value": value})

    def _add(self, path: str, name: str, kind: str, times: list[float], values: list[Any], passage: int) -> None:
        keys = {"times": [round(time, 6) for time in times], "values": values}
        self._tracks.setdefault(path, []).append({"name": f".{name}", "type": kind, "interpolation": passage, **keys})

    def _switches(self, spans: Iterable[Span]) -> tuple[list[float], list[bool]]:
        """The times at which a span begins or ends, and whether it begins. One that reaches the end stays on."""
        switches = {0.0: False}
        for start, end in spans:
            switches[max(start, 0.0)] = True
            if end < self._duration:
                switches[end] = False
        return list(switches), list(switches.values())


def node(parent: str, number: int, name: str) -> str:
    """A child's path. The number keeps it unique, and keeps names such as `constructor` from meshcat's tables."""
    return f"{parent}/{number} {name.replace('/', '∕')}"


def _mesh_at(path: str) -> str:
    return f"{path}/<object>"


def _matrix(pose: Array, scale: float = 1.0) -> list[float]:
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = scale * poses.matrix(pose[3:]), pose[:3]
    return [float(f"{entry:.9g}") for entry in matrix.T.ravel()]


def _geometry(mesh: Mesh, unit: float) -> Json:
    def attribute(kind: str, values: Array, normalized: bool) -> Json:
        array = np.rint(values).astype(int).ravel().tolist()
        return {"itemSize": 3, "type": kind, "array": array, "normalized": normalized}

    attributes = {
        "position": attribute("Float32Array", mesh.vertices / unit, False),
        "normal": attribute("Int8Array", 99 * mesh.normals, True),
    }
    index = {"type": "Uint32Array", "array": mesh.faces.ravel().tolist()}
    return {"uuid": "geometry", "type": "BufferGeometry", "data": {"attributes": attributes, "index": index}}


def _material(color: Rgba, on_top: bool) -> Json:
    *channels, opacity = color
    packed = int.from_bytes(round(255 * channel) for channel in channels)
    material = {"uuid": "material", "type": "MeshPhongMaterial", "color": packed, "specular": 0x141414}
    if on_top:
        return material | {"transparent": True, "depthTest": False}
    if opacity < 1:
        # The offset keeps a ghost from flickering on the object that has reached it.
        nearer = {"polygonOffset": True, "polygonOffsetFactor": -1, "polygonOffsetUnits": -4}
        return material | {"transparent": True, "opacity": opacity, "depthWrite": False, **nearer}
    return material
