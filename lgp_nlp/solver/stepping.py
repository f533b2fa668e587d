"""A start for objects that slide, roll or tumble on their own: solve one step after another, like a simulator."""

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.predicates.problem import Problem
from lgp_nlp.program.kernel import Indices
from lgp_nlp.program.program import Key, Term
from lgp_nlp.solver.carrying import carriers, lasting_contacts
from lgp_nlp.solver.layout import Layout
from lgp_nlp.solver.pulse import Pulse
from lgp_nlp.solver.reach import Hand
from lgp_nlp.solver.rounds import SHARP, Rounds, Schedule
from lgp_nlp.task.model import Literal

_SCHEDULES = (
    Schedule(penalty=1e5, smoothing=1e-3, tolerance=1e-4, settled=3 * SHARP, rounds=4, iterations=12),
    Schedule(penalty=1e3, smoothing=0.1, tolerance=1e-4, settled=3 * SHARP, rounds=12, iterations=25),
    Schedule(penalty=1e2, smoothing=1.0, tolerance=1e-4, settled=3 * SHARP, rounds=14, iterations=40),
)
"""Tried in turn: most steps are like the one before, and an impact needs the kinks rounded."""


def passive_literals(layout: Layout, phase: int) -> set[Literal]:
    """The modes and lasting contacts of the dynamic objects that no hand touches in a phase.

    None if they just fly, or if a robot's coarse solution has all their contacts right already.
    """
    task, frames = layout.scene.task, carriers(layout, phase)
    modes = {body: task.mode(body, task.ends[phase] - 1) for body in task.switches}
    loose = {body: mode for body, mode in modes.items() if mode and mode.predicate == "dynamic"}
    contacts = lasting_contacts(task, phase)
    touched = {name for name, frame in zip(layout.scene.parts, frames, strict=True) if Hand.carrying(layout, frame)}
    for _ in contacts:
        for contact in contacts:
            if touched & {task.body_of(name) for name in contact.args}:
                touched |= {task.body_of(name) for name in contact.args} & set(loose)
    loose = {body: mode for body, mode in loose.items() if body not in touched}
    own = {contact for contact in contacts if any(task.body_of(name) in loose for name in contact.args)}
    if task.robots and all(contact.signature.timing == "forced" for contact in own):
        return set()
    return own | set(loose.values()) if own else set()


def step_forward(problem: Problem, layout: Layout, pulse: Pulse) -> None:
    """Simulate each phase's passive objects, with everything else held as it is."""
    task, grid = problem.task, problem.grid
    by_step: dict[float, list[Term]] = {}
    for term in problem.terms:
        if term.kind != "cost" or term.label.rule in ("quaternion length", "force"):
            by_step.setdefault(term.label.step, []).append(term)
    for phase in range(1, len(task.ends)):
        literals = passive_literals(layout, phase)
        for step in [k for k in grid if task.ends[phase - 1] < k <= task.ends[phase]] if literals else []:
            keys = [key for key, variable in problem.variables.items() if key[1] in literals and step in variable.steps]
            free = np.concatenate([_slots(problem, key, step) for key in keys])
            _predict(problem, keys, step)
            start = problem.values[free]
            rounds = [term for term in by_step[step] if term.label.literal in literals]
            for schedule in _SCHEDULES:
                problem.values[free] = start
                if Rounds(problem, rounds, pulse, free=free).solve(schedule) < 10 * schedule.tolerance:
                    break


def _slots(problem: Problem, key: Key, step: int) -> Indices:
    variable = problem.variables[key]
    return variable.slots[np.searchsorted(variable.steps, step)]


def _predict(problem: Problem, keys: list[Key], step: int) -> None:
    """Poses go on as they went, and a contact stays as it was."""
    before = problem.preceding[step]
    for key in keys:
        steps, literal = problem.variables[key].steps, key[1]
        if key[0] != "pose":
            if before in steps:
                problem.values[_slots(problem, key, step)] = problem.values[_slots(problem, key, before)]
            continue
        assert isinstance(literal, Literal)
        earlier = problem.preceding.get(before, before)
        if earlier in steps:
            known = [problem.values[_slots(problem, key, k)] for k in (earlier, before)]
        else:
            known = list(problem.motion().poses[literal.args[0]][[problem.grid.index(k) for k in (earlier, before)]])
        ratio = problem.nominal_tau(before) / (problem.nominal_tau(earlier) or 1.0)
        first, second = (np.r_[pose[:3], poses.unit(pose[3:])] for pose in known)
        problem.values[_slots(problem, key, step)] = poses.blend(second, first, -ratio)
