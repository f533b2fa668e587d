"""What there is to draw in a scene: colored meshes, each fixed to an object or to a robot's joint."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import cycle

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shapes import extent
from lgp_nlp.model.robot_kinds import ORIGIN
from lgp_nlp.model.task import Rgba, Shape
from lgp_nlp.reader.syntax.colors import rgba
from lgp_nlp.scene import Part, Scene
from lgp_nlp.view.mesh import Mesh, shape_mesh, turn_from_z
from lgp_nlp.view.panda_looks import DARK, WHITE, franka_hand_looks, panda_looks

# Red is kept for offenders, and orange for forces.
_MOVERS = [rgba(name) for name in ("blue", "yellow", "teal", "purple", "brown", "cyan")]
_SCENERY = [rgba(digits) for digits in ("#cfc6b6", "#a9b4c0", "#b4bfae", "#bbb0bd")]
_GHOST, _GHOST_OPACITY = rgba("green"), 0.38
_PLANNED_OPACITY = 0.3
_AXIS_RADIUS = 0.002  # m


@dataclass(frozen=True, eq=False)
class Piece:
    """A mesh that stands for `part`, at `offset` in the frame that the part's own offset refers to."""

    part: Part
    mesh: Mesh
    offset: Array
    color: Rgba


def pieces_of(scene: Scene, meshes: bool) -> list[Piece]:
    """`meshes` allows a robot's published meshes in place of primitives."""
    return [*_objects(scene), *(piece for robot in scene.robots for piece in _robot(scene, robot, meshes))]


def planned_pieces(scene: Scene) -> list[Piece]:
    """The objects that a plan moves, as ghosts beside a simulated run."""
    moving = (piece for piece in _objects(scene) if scene.moves(piece.part) and not piece.part.ghost)
    return [replace(piece, color=(*piece.color[:3], _PLANNED_OPACITY)) for piece in moving]


def link_of(name: str) -> str:
    """A robot's part without the number that tells the shapes of one link apart."""
    link, mark, number = name.rpartition("#")
    return link if mark and number.isdigit() else name


def _objects(scene: Scene) -> Iterator[Piece]:
    objects, movers, scenery = scene.task.objects, cycle(_MOVERS), cycle(_SCENERY)
    solid = [body for body in scene.bodies if scene.parts_of(body)]
    defaults = {body: next(movers if body in scene.task.switches else scenery) for body in solid}
    for name, entry in objects.items():
        part = scene.parts[name]
        while entry.color is None and entry.parent is not None:
            entry = objects[entry.parent]
        red, green, blue, opacity = entry.color or (_GHOST if part.ghost else defaults[part.owner])
        if part.ghost and opacity == 1:
            opacity = _GHOST_OPACITY
        meshes = [shape_mesh(part.shape)]
        if part.shape.kind == "sphere" and name in scene.task.switches:
            meshes = _chequered(meshes[0])
        for mesh, shade in zip(meshes, (1.0, 0.7), strict=False):
            yield Piece(part, mesh, part.offset, (shade * red, shade * green, shade * blue, opacity))
        if name in scene.guides:
            yield _axis(scene, part)


def _axis(scene: Scene, body: Part) -> Piece:
    """A thin rod along an object's joint, a little longer than the object."""
    joint, parts = scene.guides[body.name].joint, scene.parts_of(body.name)
    axis, at = np.array(joint.axis), np.array(joint.at)
    ends = [
        (part.offset[:3] - at) @ axis + way * extent(part.shape, way * poses.matrix(part.offset[3:]).T @ axis)
        for part in parts
        for way in (-1, 1)
    ]
    rod = Shape("capsule", (0.0, 0.0, 0.6 * float(np.ptp(ends))), _AXIS_RADIUS)
    return Piece(
        body, shape_mesh(rod), np.r_[at + (min(ends) + max(ends)) / 2 * axis, turn_from_z(axis[None])[0]], DARK
    )


def _chequered(ball: Mesh) -> list[Mesh]:
    """Alternate octants, whose two shades show how a ball spins."""
    even = ball.vertices[ball.faces].mean(axis=1).prod(axis=1) > 0
    return [replace(ball, faces=ball.faces[side]) for side in (even, ~even)]


def _robot(scene: Scene, robot: str, meshes: bool) -> Iterator[Piece]:
    """A link with no looks of its own is drawn as its collision shapes."""
    entry, model, fingers = scene.task.robots[robot], scene.robots[robot], scene.fingers_of(robot)
    looks = panda_looks(meshes, entry.hand) if entry.model == "panda" else {}
    looks |= franka_hand_looks(meshes) if entry.hand == "franka" else {}
    origins = {frame.name: frame.offset for frame in model.frames}
    for link in model.links:
        part = scene.parts[scene.part_name(robot, link.name)]
        if link_of(link.name) not in looks:
            yield Piece(part, shape_mesh(part.shape), part.offset, DARK if part in fingers else WHITE)
        for color, mesh in looks.get(link.name, ()):
            yield Piece(part, mesh, origins[link.name + ORIGIN], color)
