"""How the Panda and the Franka Hand look: their published meshes if those are installed, else primitives."""

from functools import cache
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path

import numpy as np

from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.robot_kinds import HAND
from lgp_nlp.model.task import Rgba, Shape, Vector
from lgp_nlp.reader.syntax.colors import rgba
from lgp_nlp.view.collada import read_collada
from lgp_nlp.view.mesh import Mesh, joined, revolved, shape_mesh, turn_from_z

Looks = dict[str, list[tuple[Rgba, Mesh]]]  # for each link, its meshes in its own frame

WHITE, DARK = rgba("#f4f5f6"), rgba("#4a4e55")

_HUB = rgba("#aab1bb")
_PUBLISHED = "cmeel.prefix/share/example-robot-data/robots/panda_description/meshes/visual"
_LINKS = tuple(f"link{number}" for number in range(8))
_ARM_CELL, _HAND_CELL = 0.003, 0.001  # m: how far the meshes are thinned out, to keep a page small


def panda_looks(meshes: bool, hand: str) -> Looks:
    """The sphere gripper stands off from the flange, on a coupling."""
    looks = (meshes and _published(_LINKS, _ARM_CELL)) or _primitives()
    coupling = [(DARK, _barrel((0, 0, 0.105), (0, 0, 0.143), 0.02))] if hand == "spheres" else []
    return looks | {"link7": [*looks["link7"], *coupling]}


def franka_hand_looks(meshes: bool) -> Looks:
    """Nothing without the published meshes, since the hand's collision shapes are near to its outline."""
    if not meshes or not (looks := _published(("hand", "finger"), _HAND_CELL)):
        return {}
    opposite = [(color, mesh.placed(np.array([0.0, 0, 0, 0, 0, 0, 1]))) for color, mesh in looks["finger"]]
    return dict(zip(HAND, (looks["hand"], looks["finger"], opposite), strict=True))


def _published(names: tuple[str, ...], cell: float) -> Looks:
    """Empty unless all are installed."""
    try:
        folder = Path(str(distribution("example-robot-data").locate_file(_PUBLISHED)))
    except PackageNotFoundError:
        return {}
    files = tuple(folder / f"{name}.dae" for name in names)
    return _read(files, cell) if all(file.is_file() for file in files) else {}


@cache
def _read(files: tuple[Path, ...], cell: float) -> Looks:
    return {file.stem: list(read_collada(file, cell).items()) for file in files}


@cache
def _primitives() -> Looks:
    foot = shape_mesh(Shape("box", (0.09, 0.07, 0.005), 0.015)).placed(np.array([-0.03, 0, 0.02, 1, 0, 0, 0]))
    limbs = {
        "link0": [foot, _barrel((0, 0, 0.02), (0, 0, 0.14), 0.064)],
        "link1": [_barrel((0, 0, -0.19), (0, 0, -0.1), 0.057), _limb((0, 0, -0.11), (0, -0.05, 0), 0.055)],
        "link2": [_limb((0, 0, 0.05), (0, -0.11, 0), 0.055), _barrel((0, -0.1, 0), (0, -0.193, 0), 0.057)],
        "link3": [_barrel((0, 0, -0.12), (0, 0, -0.07), 0.057), _limb((0, 0, -0.075), (0.0825, 0.045, 0), 0.05)],
        "link4": [
            _limb((0, 0, 0.045), (-0.0825, 0.075, 0), 0.05),
            _barrel((-0.0825, 0.07, 0), (-0.0825, 0.122, 0), 0.057),
        ],
        "link5": [_barrel((0, 0, -0.259), (0, 0, -0.19), 0.057), _limb((0, 0.018, -0.2), (0, 0.08, -0.01), 0.036)],
        "link6": [_limb((0, 0, 0), (0.088, 0, 0), 0.04), _barrel((0.088, -0.05, 0), (0.088, 0.075, 0), 0.044)],
        "link7": [],
    }
    hubs = {
        "link1": _barrel((0, -0.001, 0), (0, -0.115, 0), 0.058),
        "link2": _barrel((0, 0, 0.001), (0, 0, 0.115), 0.058),
        "link3": _barrel((0.0825, 0.001, 0), (0.0825, 0.103, 0), 0.053),
        "link4": _barrel((0, 0, 0.001), (0, 0, 0.103), 0.053),
        "link5": _barrel((0, 0.042, 0), (0, 0.122, 0), 0.045),
        "link6": _barrel((0, 0, -0.041), (0, 0, 0.044), 0.045),
        "link7": _barrel((0, 0, 0.052), (0, 0, 0.107), 0.043),
    }
    looks: Looks = {link: [(WHITE, joined(meshes))] if meshes else [] for link, meshes in limbs.items()}
    for link, hub in hubs.items():
        looks[link].append((_HUB, hub))
    return looks


def _limb(start: Vector, end: Vector, radius: float) -> Mesh:
    pose, half = _along(start, end)
    return shape_mesh(Shape("capsule", (0.0, 0.0, half), radius)).placed(pose)


def _barrel(start: Vector, end: Vector, radius: float) -> Mesh:
    """A cylinder with chamfered rims."""
    pose, half = _along(start, end)
    rim = radius / 10
    top = [(radius, half - rim), (radius - rim, half), (0.0, half)]
    return revolved([(r, -z) for r, z in reversed(top)] + top).placed(pose)


def _along(start: Vector, end: Vector) -> tuple[Array, float]:
    """The pose midway between two points whose z axis joins them, and half their distance."""
    axis = np.subtract(end, start)
    length = float(np.linalg.norm(axis))
    return np.concatenate([start + axis / 2, turn_from_z(axis / length)]), length / 2
