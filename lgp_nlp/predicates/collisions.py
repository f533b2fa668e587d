"""Rows that keep two parts from penetrating."""

from lgp_nlp.geometry.shapes import corners
from lgp_nlp.predicates.path import PER_METRE, Path
from lgp_nlp.program.program import Label, Term

COMFORT = 0.015
"""Passing closer than this many metres has a cost, so that plans keep clear where they can."""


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
    return Term(
        "positive",
        distance,
        PER_METRE,
        Label("collision", None, line, (a, b), step, "m"),
        least,
        COMFORT * (step == int(step)),
    )
