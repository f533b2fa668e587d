"""One start, from sampled keyframes through a coarse program to the whole path."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.random import Generator

from lgp_nlp.checker import Violation, check, fragility, sensitivities
from lgp_nlp.execute.coordinates import movable_robots
from lgp_nlp.execute.resample import resampled
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shapes import corners
from lgp_nlp.model.task import Task
from lgp_nlp.optimiser.active_set import ActiveSet
from lgp_nlp.optimiser.multipliers import DualState, MethodOfMultipliers
from lgp_nlp.optimiser.schedules import COARSE, FINE, PRECISE, REAL_COARSE, REAL_FINE, REAL_WARM, SHARP, WARM, Schedule
from lgp_nlp.predicates.problem import Problem
from lgp_nlp.program import Key, Term, Track
from lgp_nlp.program.path import PER_METRE
from lgp_nlp.progress import SIMULATING, Monitor
from lgp_nlp.sampling import Layout, Setback
from lgp_nlp.sampling.carrying import lasting_contacts
from lgp_nlp.sampling.setbacks import LIMITS
from lgp_nlp.scene import Motion, Scene
from lgp_nlp.start.coarse_path import coarse_grid, in_between
from lgp_nlp.start.connect import connected
from lgp_nlp.start.guess import fill, fill_from_motion, keep_brief, keep_closed
from lgp_nlp.start.keyframes import sample_keyframes
from lgp_nlp.start.stepping import TimeStepper, passive_literals

PROMISING = 0.03  # a coarse solution with no scaled row further off than this goes on to the whole path

_WIDTH, _WIDENING, _WIDEST = 32, 8, 120  # particles: few suffice for an easy task, so only later attempts have more
_RRT_ROUNDS, _MORE_RRT_ROUNDS, _MOST_RRT_ROUNDS = 40, 20, 200  # likewise
_STRICTNESS = (
    1.0,
    2.0,
    4.0,
    1.0,
    8.0,
)  # in turn: lenient attempts find cheap plans, and strict ones get through tight spots
_STRICTER_IF_REAL = 3  # flat pads leave the program less freedom to mend a keyframe
_PENALTIES = (1.0, 0.2, 5.0)  # in turn, on the first penalty: even a task with nothing to sample gets varied

_AMONG_THE_WORST = 0.3  # of the worst row's violation
_WAY_IN_AND_OUT = 2  # under real physics, so many times the coarse path's effort are no detour yet

_LANDINGS = (0.0, 6e-4, -6e-4)
"""Gaps [m] at which successive attempts let a complementary contact begin to stick.

An object that lands at the very end of a step has no exact solution: sticking for that whole step would lift it off.
"""


@dataclass
class Outcome:
    """How far an attempt got. `motion` and `violations` exist once it has a whole path."""

    violation: float = np.inf
    tracks: dict[Key, Track] = field(default_factory=dict)
    motion: Motion | None = None
    violations: list[Violation] = field(default_factory=list)
    costs: dict[str, float] = field(default_factory=dict)
    iterations: int = 0
    history: list[dict[str, object]] = field(default_factory=list)
    detour: float = 0.0  # the control cost over that of the coarse path, which goes straight through obstacles
    fragility: float = 0.0  # beyond 1, a push would stray from its course if it were run open loop
    duals: DualState | None = None
    structure: tuple[object, ...] = ()
    landings: tuple[float, ...] = ()  # for each contact, the gap at which it began to act
    setback: Setback | None = None  # why it failed
    seconded: list[Setback] = field(default_factory=list)  # of the further draws that make a failure conclusive

    @property
    def cost(self) -> float:
        return sum(self.costs.values())

    @property
    def valid(self) -> bool:
        return self.motion is not None and not self.violations


class Attempt:
    """Depends on the scene, its random `key` and its number alone. Later attempts sample more widely.

    One that is not `final` is a piece of a plan. With no contact and all rows met, it is checked only in that plan.
    """

    def __init__(self, layout: Layout, key: tuple[int, ...], number: int, monitor: Monitor, final: bool = True) -> None:
        self.layout, self.scene, self.number, self.monitor = layout, layout.scene, number, monitor
        self.rng: Generator = np.random.default_rng(key)
        self.key, self._final, self._before = key, final, monitor.iterations
        self._choices: dict[Hashable, Array] = {}
        self.problem: Problem | None = None
        """The latest program. Its variables are the best that is known if the attempt is stopped."""

    def run(self, patience: float = np.inf) -> Outcome:
        """It ends with the keyframes if they are off by `patience` times what a program can usually mend."""
        outcome = coarse = self._coarse(patience)
        if coarse.violation < PROMISING and self.problem:
            problem, blocked = self.refined(self.problem)
            outcome = replace(coarse, setback=blocked) if blocked else self._whole(problem)
        if outcome.motion and outcome.valid:
            outcome.fragility = fragility(self.scene, sensitivities(self.scene, outcome.motion))
        effort, least = (each.costs.get("control", 0.0) for each in (outcome, coarse))
        return self.closed(
            replace(outcome, detour=effort / (least + 1) / (_WAY_IN_AND_OUT if self.scene.task.real else 1))
        )

    def resume(self, motion: Motion, earlier: Outcome | None) -> Outcome:
        """Start the whole path from an earlier plan instead, and from its solver's state if that is at hand."""
        self.monitor.checkpoint("warm start")
        problem = self.problem = Problem(self.scene)
        if not problem.variables:
            return judged(problem, np.inf, {})
        optimiser = self.optimiser(problem, problem.terms)
        if earlier and earlier.duals and earlier.structure == _structure(problem):
            problem.assign(earlier.tracks)
            optimiser.restore(earlier.duals)
        else:
            fill_from_motion(problem, self.layout, motion)
        return self.closed(self._solved(problem, optimiser, REAL_WARM if self._only_grasps else WARM))

    def optimiser(self, problem: Problem, terms: list[Term]) -> MethodOfMultipliers:
        return MethodOfMultipliers(problem, terms, self.monitor, ActiveSet(problem, self.layout))

    def closed(self, outcome: Outcome) -> Outcome:
        """The outcome with this attempt's statistics."""
        return replace(outcome, iterations=self.monitor.iterations - self._before, history=self.monitor.history)

    def _varied(self, schedule: Schedule) -> Schedule:
        return replace(schedule, penalty=schedule.penalty * _PENALTIES[self.number % len(_PENALTIES)])

    def _coarse(self, patience: float) -> Outcome:
        task = self.scene.task
        self.monitor.checkpoint("keyframes")
        width, strictness = min(_WIDTH + _WIDENING * self.number, _WIDEST), _STRICTNESS[self.number % len(_STRICTNESS)]
        strictness *= _STRICTER_IF_REAL if task.real else 1
        particles = sample_keyframes(self.layout, self.rng, width, strictness, self.monitor, patience)
        if particles.given_up:
            return Outcome(setback=particles.setback)
        problem, self._choices = Problem(self.scene, coarse_grid(self.scene)), particles.best_choices()
        fill(problem, self.layout, in_between(particles, problem.grid), self._choices)
        keep_brief(problem, self._choices)
        self.problem = problem
        if not problem.variables:
            outcome = judged(Problem(self.scene), np.inf, {})
            return replace(outcome, setback=setback_of(outcome.violations[0]) if outcome.violations else None)
        if not task.robots:  # the coarse grid would have every step
            return Outcome(0.0, problem.tracks())
        as_built = dict(problem.variables)
        if self.number % 2 == 0:
            keep_closed(problem)
        self.monitor.checkpoint("coarse path")
        optimiser = self.optimiser(problem, problem.terms)
        violation = optimiser.solve(self._varied(REAL_COARSE if task.real else COARSE))
        problem.variables = as_built
        setback = None if violation < PROMISING else particles.setback or _setback(optimiser, task, "coarse path")
        return Outcome(violation, problem.tracks(), costs=optimiser.costs(), setback=setback)

    @property
    def _simulates_flights(self) -> bool:
        """With no robot, only a plain ball's flights are first solved in one piece. Anything else may spin a lot."""
        task = self.scene.task
        balls = all([part.shape.kind for part in self.scene.parts_of(body)] == ["sphere"] for body in task.switches)
        lasting = any(lasting_contacts(task, phase) for phase in range(len(task.ends)))
        return not task.robots and (self.number > 0 or lasting or not balls)

    @property
    def _only_grasps(self) -> bool:
        """Under real physics, with nothing that contacts move."""
        task = self.scene.task
        return task.real and not task.of_kind("contact") and all(mode.signature.rigid for mode in task.of_kind("mode"))

    def _has_passive_phase(self) -> bool:
        phases = range(1, len(self.scene.task.ends))
        return any(passive_literals(self.layout, phase, self._simulates_flights) for phase in phases)

    def refined(self, coarse: Problem) -> tuple[Problem, Setback | None]:
        """The whole-path program, started from a coarse solution, and what blocks that start, if anything."""
        self.monitor.checkpoint("connecting")
        problem = Problem(self.scene) if self.scene.robots else coarse  # which then has every step already
        most = min(_RRT_ROUNDS + _MORE_RRT_ROUNDS * self.number, _MOST_RRT_ROUNDS)
        tracks, blocked = connected(coarse, self.layout, self.rng, self.monitor, most)
        problem.assign(coarse.tracks() | tracks)
        keep_brief(problem, self._choices)
        self.problem = problem
        for contact in problem.contacts:
            if contact.literal.signature.sticks:
                problem.values[contact.landing.start] += _LANDINGS[self.number % len(_LANDINGS)]
        self.monitor.checkpoint(SIMULATING)
        TimeStepper(problem, self.layout, self.monitor).run(self._simulates_flights)
        return problem, blocked

    def _whole(self, problem: Problem) -> Outcome:
        self.monitor.checkpoint("whole path")
        schedule = self._varied(REAL_FINE if self._only_grasps else FINE)
        if self._has_passive_phase():
            schedule = replace(schedule, penalty=100 * schedule.penalty, smoothing=SHARP)
        return self._solved(problem, self.optimiser(problem, problem.terms), schedule)

    def _solved(self, problem: Problem, optimiser: MethodOfMultipliers, schedule: Schedule) -> Outcome:
        """More digits are worth having with no robot, where the answer is unique, and where small errors add up."""
        converged, outcome = optimiser.solve(schedule) < schedule.tolerance, None
        if converged and not self._final and not problem.contacts:
            return Outcome(optimiser.violation, motion=problem.motion(), costs=optimiser.costs())
        if self.scene.robots or not converged:
            outcome = judged(problem, optimiser.violation, optimiser.costs(), self._final)
        if outcome is None or (converged and not outcome.valid):
            outcome = judged(problem, optimiser.solve(PRECISE), optimiser.costs())
        setback = None if converged or outcome.valid else _setback(optimiser, problem.task, "whole path")
        setback = setback or (setback_of(outcome.violations[0]) if outcome.violations else None)
        return replace(outcome, duals=optimiser.duals(), structure=_structure(problem), setback=setback)


def _setback(optimiser: MethodOfMultipliers, task: Task, stage: str) -> Setback | None:
    """A conflict is spread over many rows. A collision among the worst tells most, then a limit or a condition."""
    rows = optimiser.violated(_AMONG_THE_WORST * optimiser.violation)
    if not rows:
        return None
    asked = [row for row in rows if row[1].rule in LIMITS]
    asked += [row for row in rows if row[1].literal and row[1].literal.signature.kind == "condition"]
    size, label = next((row for row in rows if row[1].rule == "collision"), (asked or rows)[0])
    phase = max(task.phase_of(min(label.step + (label.rule in LIMITS) / 2, task.steps)), 1)
    if label.rule == "collision":
        return Setback("blocked", phase, label.bodies, size / PER_METRE, stage)
    return Setback("unmet", phase, label.bodies, size, stage, label.rule, label.line)


def setback_of(fault: Violation) -> Setback:
    """From the worst that the check finds."""
    if fault.rule.startswith("penetration"):
        return Setback("blocked", fault.phase, fault.bodies, fault.error, "check")
    return Setback("unmet", fault.phase, fault.bodies, fault.ratio, "check", fault.rule, fault.line)


def _structure(problem: Problem) -> tuple[object, ...]:
    """What must stay the same for one solve's variables and rows to make sense in another."""
    scene = problem.scene
    shapes = [(part.name, len(corners(part.shape))) for part in scene.parts.values()]
    return list(problem.variables), scene.task.ends, scene.task.limits, scene.pairs, shapes


def faults_of(scene: Scene, motion: Motion) -> list[Violation]:
    """Those that the independent check finds. Under real physics, a motion that passes must also export."""
    faults = check(scene, motion)
    if faults or not scene.task.real or not movable_robots(scene):
        return faults
    return resampled(scene, motion).violations


def judged(problem: Problem, violation: float, costs: dict[str, float], final: bool = True) -> Outcome:
    """The outcome of a whole-path program as it stands, with the independent check's verdict."""
    motion = problem.motion()
    landings = tuple(problem.values[contact.landing.start] for contact in problem.contacts)
    faults = (faults_of if final else check)(problem.scene, motion)
    return Outcome(violation, problem.tracks(), motion, faults, costs, landings=landings)
