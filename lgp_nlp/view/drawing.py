"""The meshcat scene of a film: its bodies, their faults and the forces between them."""

from collections.abc import Mapping, Sequence

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.model.task import Shape
from lgp_nlp.reader.syntax.colors import rgba
from lgp_nlp.view.arrows import Arrow
from lgp_nlp.view.commands import Commands, node
from lgp_nlp.view.film import Film
from lgp_nlp.view.footage import Footage
from lgp_nlp.view.highlights import Span
from lgp_nlp.view.mesh import revolved, shape_mesh, turn_from_z
from lgp_nlp.view.pieces import Piece

_OFFENDER, _FORCE, _POINT = rgba("#f01414"), rgba("#ff8a00"), rgba("#3a2200")

# In lengths of the longest arrow.
_HEAD_LENGTH, _HEAD_RADIUS, _SHAFT_RADIUS, _POINT_RADIUS = 0.22, 0.075, 0.028, 0.045

_LONGEST_ARROW = 0.15  # as a share of the picture's size


def draw_bodies(
    commands: Commands,
    film: Film | Footage,
    pieces: Sequence[Piece],
    faults: Mapping[str, list[Span]],
    root: str = "/plan",
) -> None:
    """One node for each object and each joint, with its pieces below it."""
    owners = {owner: node(root, n, owner) for n, owner in enumerate([*film.scene.robots, *film.scene.bodies], 1)}
    placed = set()
    for number, piece in enumerate(pieces, 1):
        part = piece.part
        carrier = owners[part.owner] + ("" if part.joint is None else f"/joint {part.joint}")
        if carrier not in placed:
            placed.add(carrier)
            commands.move(carrier, film.times, film.carrier(part))
        path = node(carrier, number, part.name)
        commands.draw(path, piece.mesh, piece.color, part.name, piece.offset)
        if part.name in faults:
            commands.recolor_during(path, faults[part.name], piece.color, _OFFENDER)


def draw_forces(commands: Commands, arrows: Sequence[Arrow], picture_size: float) -> None:
    """An arrow's length goes with the root of its force, so that a push stays visible beside an impact."""
    longest = _LONGEST_ARROW * picture_size
    point = shape_mesh(Shape("sphere", (0.0, 0.0, 0.0), _POINT_RADIUS * longest))
    shaft = revolved([(0, 0), (_SHAFT_RADIUS, 0), (_SHAFT_RADIUS, 1), (0, 1)])
    head = revolved([(0, -_HEAD_LENGTH), (_HEAD_RADIUS, -_HEAD_LENGTH), (0, 0)])
    strongest = max([1e-6, *(np.linalg.norm(arrow.forces, axis=1).max() for arrow in arrows)])
    for number, arrow in enumerate(arrows, 1):
        label = f"{arrow.giver} on {arrow.taker}"
        path, times = node("/plan/forces", number, label), arrow.times
        length = longest * np.sqrt(np.linalg.norm(arrow.forces, axis=1) / strongest)
        girth = np.clip(length / (2 * _HEAD_LENGTH), 1e-4 * longest, longest)
        stem = np.maximum(length - _HEAD_LENGTH * girth, 1e-4 * longest)
        commands.draw(f"{path}/shaft", shaft, _FORCE, label, on_top=True)
        commands.draw(f"{path}/head", head, _FORCE, label, on_top=True)
        commands.draw(f"{path}/point", point, _POINT, label, on_top=True)
        commands.move(path, times, np.hstack([arrow.points, turn_from_z(poses.unit(arrow.forces))]))
        commands.show_during(path, arrow.shown)
        commands.animate(f"{path}/shaft", "scale", "vector3", times, np.column_stack([girth, girth, stem]))
        commands.animate(f"{path}/head", "scale", "vector3", times, np.outer(girth, [1, 1, 1]))
        commands.animate(f"{path}/head", "position", "vector3", times, np.outer(length, [0, 0, 1]))
