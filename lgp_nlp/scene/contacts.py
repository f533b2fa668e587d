"""What real physics asks of a contact: its margins, and a soft arm where nothing else gives way."""

from __future__ import annotations

from typing import TYPE_CHECKING

from lgp_nlp.geometry.shapes import core_box
from lgp_nlp.model.task import Literal, Shape

if TYPE_CHECKING:
    from lgp_nlp.scene.scene import Scene

CONE_MARGIN = 1.25  # a contact must stick, and a pushed object stand, with friction a fifth off what is stated
ON_SUPPORT = 0.01  # m: so far inside the flat of its support a sliding object keeps its centre
OF_FRICTION = 0.5  # of μ g: a sliding object that speeds up or slows down faster is not quasi-static
_EDGE_MARGIN = 0.004  # m: as the clearance, for what an arm and an object may be off together


def edge_margin(shape: Shape) -> float:
    """How far from the edges of a face, or the ends of a rod, a point of attack must be [m]. Less on a thin part."""
    half = core_box(shape)[1]
    return float(min(_EDGE_MARGIN, half[half > 0].min(initial=1) / 2))


def edged(scene: Scene, contact: Literal) -> list[list[str]]:
    """In each group, the point of attack must be clear of the edges of one part at least.

    An edge on the middle of a face cannot slip off. Of two rods, either could slip off the other's end.
    """
    kinds = {name: scene.parts[name].shape.kind for name in contact.args}
    faced = [name for name, kind in kinds.items() if kind not in ("sphere", "capsule")]
    return [faced] if faced else [[name] for name, kind in kinds.items() if kind == "capsule"]


def braced(scene: Scene, robot: str, step: int) -> list[str]:
    """The parts with which a robot presses, from `step` to the next, on what a joint, the world or a robot holds back.

    What only slides on its support gives way, as does what the robot bears alone.
    """
    task = scene.task

    def node(name: str) -> str | None:
        bearer, body = scene.bearer(name, step), task.body_of(name)
        if bearer:
            return bearer.owner if scene.moves(bearer) else None
        return body if task.law(body, step).driven else None

    lasting = [each.args for each in task.of_kind("contact") if task.span(each)[0] <= step < task.span(each)[1]]
    links, reached = [set(map(node, pair)) for pair in lasting], set[str | None]([robot])
    links += [{node(body), None} for body in scene.guides]
    for _ in links:
        reached = reached.union(*(link for link in links if link & reached - {None}))
    held_back = any(each is None or each in scene.robots for each in reached - {robot})
    return [name for pair in (*lasting, scene.guides) for name in pair if held_back and node(name) == robot]
