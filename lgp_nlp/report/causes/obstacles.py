"""Obstacles: those that the failed attempts ran into, and without which there is a plan."""

import numpy as np

from lgp_nlp.checker import amount
from lgp_nlp.model.task import Task
from lgp_nlp.report import variants
from lgp_nlp.report.diagnosis import Finding
from lgp_nlp.report.trials import Trials
from lgp_nlp.report.verdict import obstacles, ways_past
from lgp_nlp.report.words import quoted
from lgp_nlp.sampling import Layout
from lgp_nlp.scene import Scene
from lgp_nlp.search.trial import blockers

_MOST_ROUNDS = 5  # of taking away what the attempts run into next


def in_the_way(conflict: Task, trials: Trials) -> Finding | None:
    scene, names = Scene(conflict), list[str]()

    def solves(gone: list[str]) -> bool:
        return trials.solve(variants.with_ghosts(conflict, gone), f"without {quoted(gone)}") is not None

    for _ in range(_MOST_ROUNDS):
        if not (more := _next_in_the_way(variants.with_ghosts(conflict, names), trials)):
            return None
        if solves(names := [*names, *more]):
            break
    else:
        return None
    for spare in names[: -len(more)]:
        names = others if solves(others := [name for name in names if name != spare]) else names
    violations = trials.relax(conflict, variants.with_ghosts(conflict, names), f"without {quoted(names)}")
    evidence = f"without {quoted(names)} a plan was found"
    if hits := [each for each in violations if each.rule.startswith("penetration")]:
        deepest = max(hits, key=lambda hit: hit.error)
        evidence += (
            f", in which {quoted(deepest.bodies)} overlap by {amount(deepest.error, 'm')} at {deepest.time:.3g} s"
        )
    setbacks = [each._replace(phase=len(conflict.phases)) for each in trials.evidence(conflict).telling]
    advice = ways_past(scene, setbacks, names)
    if not any(name in literal.args for name in names for literal in conflict.literals):
        advice = (f"take {quoted(names)} out of the scene", f"or {advice[0]}", *advice[1:])

    def mend(task: Task) -> Task:
        """An obstacle that a later phase moves has to stay."""
        return variants.with_ghosts(task, [name for name in names if name not in task.switches])

    return Finding("blocked", f"blocked by {quoted(names)}", (evidence,), advice, mend, tuple(names))


def _next_in_the_way(failed: Task, trials: Trials) -> list[str]:
    """The fewest loose objects that leave room for keyframes, or else what the attempts ran into most."""
    scene, evidence = Scene(failed), trials.evidence(failed)
    loose = [body for body in scene.bodies if failed.is_loose(body) and scene.parts_of(body)]
    if (found := evidence.telling) and found[0].cause == "blocked" and found[0].stage == "keyframes":
        rng, monitor = np.random.default_rng(trials.seed), trials.monitor("what is in the way")
        if fewest := blockers(Layout(scene), found[0], loose, rng, monitor)[0]:
            return [*fewest]
    hit = (*obstacles(scene, found), *obstacles(scene, evidence.setbacks))
    return [name for name in hit if failed.body_of(name) not in failed.switches][:1]
