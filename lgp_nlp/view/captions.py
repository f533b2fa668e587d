"""The words beside the picture, and the times at which they apply."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from lgp_nlp.checker import Subject, Violation, worst_per_literal
from lgp_nlp.view.arrows import Arrow
from lgp_nlp.view.commands import Json
from lgp_nlp.view.film import Film
from lgp_nlp.view.highlights import spans_of


def literals(film: Film) -> list[Json]:
    """Each literal takes effect at the end of `phase`, and lasts through the phase `last`, or holds `during` it."""
    task = film.scene.task
    return [
        {"text": Subject.of_literal(literal).text, "phase": literal.phase, "last": task.last_phase(literal)}
        | ({"during": True} if literal.during else {})
        for literal in task.literals
    ]


def forces(arrows: Sequence[Arrow]) -> list[Json]:
    return [
        {
            "text": f"{arrow.giver} on {arrow.taker}",
            "span": arrow.shown,
            "times": arrow.times.round(6).tolist(),
            "newtons": np.linalg.norm(arrow.forces, axis=1).round(4).tolist(),
        }
        for arrow in arrows
    ]


def faults(film: Film, violations: Sequence[Violation]) -> list[Json]:
    """The worst moment of each literal, pair or joint, worst first, and all the times at which it is violated."""
    groups = defaultdict(list)
    for violation in violations:
        groups[violation.line, violation.literal].append(violation)
    return [
        {
            "text": str(worst),
            "time": float(film.time_at(worst.step)),
            "spans": spans_of(film, groups[worst.line, worst.literal]),
        }
        for worst in worst_per_literal(violations)
    ]
