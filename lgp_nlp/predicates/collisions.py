"""Rows that keep two parts from penetrating."""

from casadi import SX

from lgp_nlp.geometry.shapes import corners
from lgp_nlp.predicates.path import PER_METRE, Path
from lgp_nlp.program.kernel import Known
from lgp_nlp.program.program import Label, Term


def clearance(distance: SX, least: Known) -> SX:
    """d₁₂ − d_min ≥ 0 [m]."""
    return distance - least


def collision(path: Path, a: str, b: str, corner: int | None, step: float, least: float) -> Term:
    """The row for the whole of a, or for the ball at one corner of its core.

    Between parallel faces the witness points jump with the slightest tilt. A row per corner sees both tilts at once.
    """
    shape = path.scene.parts[a].shape
    if corner is None:
        distance = path.distance(a, b, step)
    else:
        distance = path.ball_distance(a, (*corners(shape)[corner], shape.radius), b, step)
    line = path.task.phases[path.task.phase_of(step) - 1].line
    room = path.call(clearance, distance, path.constant(least))
    return Term("positive", room, PER_METRE, Label("collision", None, line, (a, b), step, "m"))
