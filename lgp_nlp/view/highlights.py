"""When each body of a failed plan is at fault."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from lgp_nlp.checker import Violation
from lgp_nlp.checker.playback.broad_phase import candidates
from lgp_nlp.checker.rules import collisions
from lgp_nlp.scene import Part
from lgp_nlp.view.film import Film
from lgp_nlp.view.pieces import link_of

Span = tuple[float, float]  # from one time to another [s]


def collisions_at_start(film: Film) -> list[Violation]:
    """The overlaps in a film of the start alone, for which `solve` would refuse the task."""
    rules = collisions.at_steps(film.replay, candidates(film.replay))
    return [record for readings in rules for record in readings.records(film.scene.task, film.times, True)]


def spans_of(film: Film, violations: Iterable[Violation]) -> list[Span]:
    """The times within half a step of a violation, in order."""
    runs: list[list[float]] = []
    for step in sorted({violation.step for violation in violations}):
        if runs and step - 0.5 <= runs[-1][1]:
            runs[-1][1] = step + 0.5
        else:
            runs.append([step - 0.5, step + 0.5])
    return [(start, end) for start, end in film.time_at(runs).tolist()]


def highlights(film: Film, violations: Sequence[Violation]) -> dict[str, list[Span]]:
    """For each part that is ever at fault, when it is.

    A collision marks its two parts alone. Any other rule that names an object or a robot marks all of it.
    """
    by_part: dict[str, list[Violation]] = defaultdict(list)
    by_owner: dict[str, list[Violation]] = defaultdict(list)
    for violation in violations:
        for name in violation.bodies:
            part = film.scene.parts.get(name)
            by_part[_drawn_as(part) if part else name].append(violation)
            if not violation.rule.startswith("penetration"):
                by_owner[name].append(violation)
    found = {name: by_part[_drawn_as(part)] + by_owner[part.owner] for name, part in film.scene.parts.items()}
    return {name: spans_of(film, faults) for name, faults in found.items() if faults}


def _drawn_as(part: Part) -> str:
    return part.name if part.joint is None else link_of(part.name)
