"""A plan's contacts as arrows: where each force acts, and when it is shown."""

from dataclasses import dataclass, replace

import numpy as np

from lgp_nlp.geometry.poses import Array
from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.scene import Scene
from lgp_nlp.view.film import Film, finite
from lgp_nlp.view.highlights import Span

_GLIMPSE = 0.1  # in s: how long after its instant a bounce is still shown, so that the eye catches it

_APART, _NO_FORCE = 1e-3, 1e-3
"""In m and N. A complementary contact has no point of attack while it is open."""


@dataclass(frozen=True, eq=False)
class Arrow:
    """The force [N] that `giver` exerts on `taker` at `points`, at `times` in an unbroken run of steps."""

    giver: str
    taker: str
    times: Array
    points: Array
    forces: Array
    shown: Span


def arrows_of(plan: CheckedPlan, film: Film) -> list[Arrow]:
    """Each contact's force on whichever of its bodies is the freer to move."""
    found = []
    for track, forces in zip(film.motion.contacts, replace(plan, motion=film.motion).forces, strict=True):
        giver, taker = track.bodies
        if _freedom(film.scene, giver) > _freedom(film.scene, taker):
            giver, taker, forces = taker, giver, -forces
        gap, _ = film.replay.gap_at(giver, taker, track.steps)
        touching = (gap < _APART) | (np.linalg.norm(finite(forces), axis=1) > _NO_FORCE)
        for rows in _runs(track.steps, np.flatnonzero(touching)):
            times = film.time_at(track.steps[rows])
            start, end = film.time_at([track.steps[rows[0]] - 0.5, track.steps[rows[-1]] + 0.5]).tolist()
            if len(rows) == 1:
                end = max(end, times[0] + _GLIMPSE)
            found.append(Arrow(giver, taker, times, track.poa[rows], finite(forces[rows]), (start, end)))
    return found


def _freedom(scene: Scene, name: str) -> tuple[bool, bool]:
    return any(law.driven for law in scene.task.laws(name)), scene.moves(scene.parts[name])


def _runs(steps: np.ndarray, rows: np.ndarray) -> list[list[int]]:
    """The rows, split into runs of consecutive steps. Samples that share a step go into different runs."""
    runs: list[list[int]] = []
    ending_at: dict[int, list[list[int]]] = {}
    for row in sorted(rows.tolist(), key=lambda row: steps[row]):
        step = int(steps[row])
        if ending_at.get(step - 1):
            run = ending_at[step - 1].pop(0)
        else:
            runs.append(run := [])
        run.append(row)
        ending_at.setdefault(step, []).append(run)
    return runs
