"""The most telling failure: a motion that obeys everything except the literal that cannot be met.

Left alone, the method of multipliers spreads a conflict evenly, so that an object jumps a little, floats a little
and misses its goal a little. Letting go of one literal moves the whole error there.
"""

from dataclasses import replace

import numpy as np

from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import Literal
from lgp_nlp.optimiser.schedules import COARSE, FINE
from lgp_nlp.predicates.problem import Problem
from lgp_nlp.program import Key, Label, Term, Track
from lgp_nlp.sampling import Layout
from lgp_nlp.solver.attempt import PROMISING, Attempt, Outcome, judged
from lgp_nlp.start.coarse_path import coarse_grid
from lgp_nlp.start.guess import fill

_RELAXED_WEIGHT = 20.0
"""How hard a row that has become a cost pulls, at the size of the conflict. It should outweigh the control cost."""

_REQUESTS = ("point of attack", "pose at the switch")


def _is_request(label: Label) -> bool:
    """Whether a row is something that its literal asks for, and not a law of physics."""
    return label.literal is not None and (label.literal.signature.kind == "condition" or label.rule in _REQUESTS)


def _culprit(violated: list[tuple[float, Label]], dropped: set[Literal]) -> Literal | None:
    """The latest literal that asks for something and does not get it; a condition before a contact or a mode."""
    asking = [
        label.literal
        for size, label in violated
        if label.literal and label.literal not in dropped and size > 0.02 * violated[0][0]
        if _is_request(label)
    ]
    return max(asking, key=lambda literal: (literal.phase, literal.signature.kind == "condition"), default=None)


def _relaxed(problem: Problem, dropped: set[Literal], conflict: float) -> list[Term]:
    factor = (_RELAXED_WEIGHT / max(conflict, 0.02)) ** 0.5

    def softened(term: Term) -> Term:
        if term.label.literal not in dropped or not _is_request(term.label):
            return term
        if term.kind == "equal":
            return term._replace(kind="cost", scale=factor * term.scale)
        return term._replace(least=-1e3)

    return [softened(term) for term in problem.terms]


def least_violation(attempt: Attempt, nearest: Outcome) -> Outcome:
    """Solve again from a failed attempt, giving up literals one by one until the rest can hold."""
    if not nearest.tracks:
        return nearest
    attempt.monitor.checkpoint("best attempt")
    problem = attempt.problem = Problem(attempt.scene, coarse_grid(attempt.scene))
    dropped: set[Literal] = set()
    for _ in range(4):
        problem.assign(nearest.tracks)
        optimiser = attempt.optimiser(problem, _relaxed(problem, dropped, nearest.violation))
        if optimiser.solve(COARSE) < PROMISING or not (culprit := _culprit(optimiser.violated(0), dropped)):
            break
        dropped.add(culprit)
    whole, _ = attempt.refined(problem)
    optimiser = attempt.optimiser(whole, _relaxed(whole, dropped, nearest.violation))
    optimiser.solve(replace(FINE, rounds=12))
    return attempt.closed(judged(whole, nearest.violation, optimiser.costs()))


def interpolated(layout: Layout, tracks: dict[Key, Track]) -> Problem:
    """The whole path through an unfinished attempt, with nothing solved. What that lacks stands still."""
    problem, start = Problem(layout.scene), layout.start()
    fill(problem, layout, layout.start(len(problem.grid)), {})
    firsts: dict[Key, Array] = {("joints", name): q for name, q in start.joints.items()}
    firsts |= {("pose", name): start.poses[name] for name in problem.bases}
    late = {key: track for key, track in tracks.items() if key in firsts and track.steps[0] > 0}
    joined = {key: Track(np.r_[0, track.steps], np.vstack([firsts[key], track.values])) for key, track in late.items()}
    problem.assign(tracks | joined)
    return problem
