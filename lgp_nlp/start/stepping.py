"""A start for objects that slide, roll or tumble on their own: solve one step after another, like a simulator."""

from collections import defaultdict

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Indices
from lgp_nlp.geometry.queries import distances, query
from lgp_nlp.model.task import Literal
from lgp_nlp.optimiser.augmented_lagrangian import DenseLagrangian
from lgp_nlp.optimiser.multipliers import MethodOfMultipliers
from lgp_nlp.optimiser.schedules import STEPPING
from lgp_nlp.predicates.contacts.contact import Contact
from lgp_nlp.predicates.problem import Problem
from lgp_nlp.program import Key, Term
from lgp_nlp.progress import Monitor
from lgp_nlp.sampling import Layout, States, hands_of
from lgp_nlp.sampling.carrying import lasting_contacts
from lgp_nlp.start.guess import contact_values

_TIMING_PASSES = 6  # secant steps on a free duration, each of which simulates its phase again


def passive_literals(layout: Layout, phase: int, flights: bool = False) -> set[Literal]:
    """The modes and lasting contacts of the dynamic objects that no hand touches in a phase.

    None if a robot's coarse solution has all their contacts right already, or, without `flights`, if they just fly.
    """
    task = layout.scene.task
    modes = {body: task.mode(body, task.ends[phase] - 1) for body in task.switches}
    loose = {body: mode for body, mode in modes.items() if mode and mode.signature.inertial}
    contacts = lasting_contacts(task, phase)
    touched = set(hands_of(layout, phase))
    for _ in contacts:
        for contact in contacts:
            if touched & {*contact.args, *map(task.body_of, contact.args)}:
                touched |= set(map(task.body_of, contact.args)) & set(loose)
    loose = {body: mode for body, mode in loose.items() if body not in touched}
    own = {contact for contact in contacts if any(task.body_of(name) in loose for name in contact.args)}
    if task.robots and all(contact.signature.timing == "forced" for contact in own):
        return set()
    return own | set(loose.values()) if own or flights else set()


class TimeStepper:
    """Simulates each phase's passive objects, with everything else held as it is."""

    def __init__(self, problem: Problem, layout: Layout, monitor: Monitor) -> None:
        self.problem, self.layout, self.monitor, self.task = problem, layout, monitor, problem.task
        self._terms: dict[tuple[Literal | None, float], list[Term]] = defaultdict(list)
        for term in problem.terms:
            if term.kind != "cost" or term.label.rule in ("quaternion length", "force"):
                self._terms[term.label.literal, term.label.step].append(term)

    def run(self, flights: bool) -> None:
        for phase in range(1, len(self.task.ends)):
            literals = passive_literals(self.layout, phase, flights)
            for _ in range(_TIMING_PASSES if literals else 0):
                for step in range(self.task.ends[phase - 1] + 1, self.task.ends[phase] + 1):
                    self._step([literal for literal in self.task.literals if literal in literals], step)
                if self.task.robots or not self._retimed(phase):
                    break
            for contact in self.problem.contacts if literals else ():
                if contact.literal.phase == phase:
                    self._place(contact, self.task.ends[phase])

    def _step(self, literals: list[Literal], step: int) -> None:
        """Solve for the poses at `step`, the forces on the way there, and any bounce that the way begins with."""
        problem, bodies = self.problem, {literal.args[-1] for literal in literals if literal.signature.kind == "mode"}
        wanted = [(literal, step) for literal in literals]
        self._predict(literals, step)
        for contact in problem.contacts:
            if contact.acts_at.get(step - 1) == step - 1 and bodies & set(map(self.task.body_of, contact.literal.args)):
                wanted.append((contact.literal, step - 1))
        free = np.concatenate([self._slots(key, at) for literal, at in wanted for key in self._keys(literal, at)])
        terms = [term for key in wanted for term in self._terms[key]]
        start, results = problem.values[free], []
        for schedule in STEPPING:
            problem.values[free] = start
            optimiser = MethodOfMultipliers(problem, terms, self.monitor, free=free, minimiser=DenseLagrangian)
            results.append((optimiser.solve(schedule), problem.values[free]))
            if results[-1][0] < 10 * schedule.tolerance or len(wanted) > len(literals):
                break
        problem.values[free] = min(results, key=lambda result: result[0])[1]

    def _keys(self, literal: Literal, step: int) -> list[Key]:
        return [key for key, variable in self.problem.variables.items() if key[1] == literal and step in variable.steps]

    def _slots(self, key: Key, step: int) -> Indices:
        variable = self.problem.variables[key]
        return variable.slots[np.searchsorted(variable.steps, step)]

    def _states(self) -> States:
        motion = self.problem.motion()
        return States(motion.joints, motion.poses)

    def _place(self, contact: Contact, step: int) -> None:
        """Put a contact's variables at the nearest points of its two parts."""
        values = contact_values(contact, self.layout, self._states().take([step]), {})
        for key in set(values) & set(self._keys(contact.literal, step)):
            self.problem.values[self._slots(key, step)] = values[key][0]

    def _predict(self, literals: list[Literal], step: int) -> None:
        """Poses go on as they went, and a contact stays as it was."""
        values, before, earlier = self.problem.values, step - 1, max(step - 2, 0)
        for literal in literals:
            for key in self._keys(literal, step):
                known = self.problem.variables[key].steps
                if key[0] != "pose":
                    if before in known:
                        values[self._slots(key, step)] = values[self._slots(key, before)]
                    continue
                if earlier in known:
                    last = np.array([values[self._slots(key, earlier)], values[self._slots(key, before)]])
                else:
                    last = self._states().poses[literal.args[0]][[earlier, before]]
                last[:, 3:] = poses.unit(last[:, 3:])
                ratio = self.problem.nominal_tau(before) / self.problem.nominal_tau(earlier)
                values[self._slots(key, step)] = poses.blend(last[1], last[0], -ratio)

    def _retimed(self, phase: int) -> bool:
        """Move the end of a free phase to where its simulated parts meet. False if it is there already."""
        meeting = [literal for literal in self.task.literals if literal.phase == phase and literal.signature.meets]
        if not meeting or not self.task.has_free_time(phase):
            return False
        states = self._states().take(list(range(self.task.ends[phase - 1], self.task.ends[phase] + 1)))
        pair = query(*(self.layout.scene.parts[name].shape for name in meeting[0].args))
        gap = distances([pair] * states.size, *(self.layout.pose(name, states) for name in meeting[0].args))
        if abs(gap[-1]) < 1e-5 and (gap[1:] > -1e-3).all():
            return False
        inside = np.flatnonzero((gap[1:] < 0) & (np.diff(gap) < 0))
        last = inside[0] + 1 if inside.size else len(gap) - 1
        closing = gap[last - 1] - gap[last]
        share = (last + gap[last] / closing) / (len(gap) - 1) if closing > 0 else np.inf
        self.problem.values[self.problem.durations[phase].start] *= np.clip(share, 0.1, 2.0)
        return True
