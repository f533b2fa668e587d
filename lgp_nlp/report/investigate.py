"""From a failed plan to its diagnosis: the phase, then the conflict, then the cause, then a test of the advice."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from lgp_nlp.checker import check_start, worst_per_literal
from lgp_nlp.errors import InputError
from lgp_nlp.model.task import Task
from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.progress import Progress
from lgp_nlp.report import variants
from lgp_nlp.report.causes import CAUSES
from lgp_nlp.report.conflict import fewest_literals, fewest_obstacles, first_failing_phase, obstacles
from lgp_nlp.report.diagnosis import Culprit, Diagnosis
from lgp_nlp.report.trials import OutOfTime, Refuted, Trials
from lgp_nlp.report.words import placed, quoted
from lgp_nlp.scene import Scene
from lgp_nlp.solver.screening import objections

_UNKNOWN = Diagnosis("unknown", "could not tell why")
_MOST_REMEDIES = 3  # the lesser violations of a best attempt mostly follow from the worst


def diagnose(plan: CheckedPlan, time_limit: float, progress: Callable[[Progress], object] | None = None) -> Diagnosis:
    if plan.feasible:
        return Diagnosis("none", "the plan is valid")
    try:
        check_start(Scene(plan.task))
    except InputError as error:
        advice = (f"change the start: {placed(error.line, error.cause)}",)
        return Diagnosis("start", "the start itself is invalid", advice=advice)
    for found in objections(Scene(plan.task)):
        culprits = (Culprit(found.subject.text, found.subject.line),)
        return Diagnosis(found.cause, found.summary, found.phase or None, culprits, advice=found.advice)
    used = plan.solver.get("seed")
    trials = Trials(plan.task, used + 1 if type(used) is int and used >= 0 else 0, time_limit, progress)
    while True:
        investigation = _Investigation(trials)
        try:
            with suppress(Refuted):
                investigation.run()
                return _with_remedies(investigation.known, plan)
        except OutOfTime:
            return _with_remedies(replace(investigation.known, complete=False), plan)


def _with_remedies(diagnosis: Diagnosis, plan: CheckedPlan) -> Diagnosis:
    """Where the trials found no cause, what the check says about the best attempt comes first."""
    if diagnosis.cause != _UNKNOWN.cause:
        return diagnosis
    worst = worst_per_literal(violation for violation in plan.violations if violation.remedy)[:_MOST_REMEDIES]
    remedies = (f"for {placed(violation.line, violation.literal)}, {violation.remedy}" for violation in worst)
    return replace(diagnosis, advice=(*remedies, *diagnosis.advice))


class _Investigation:
    """`known` grows with each step, so that running out of time loses only the step at hand."""

    def __init__(self, trials: Trials) -> None:
        self.task, self.trials, self.known = trials.task, trials, _UNKNOWN

    def run(self) -> None:
        if plan := self.trials.solve(self.task, "with another seed"):
            self.known = self._solvable(plan)
            return
        if self.task.terms and self._blames_constraints():
            return
        self.task = replace(self.task, terms=())
        phase = first_failing_phase(self.task, self.trials)
        self.known = replace(self.known, phase=phase)
        conflict = variants.prefix(self.task, phase)
        for shrink in (fewest_obstacles, fewest_literals, fewest_obstacles):
            conflict = shrink(conflict, self.trials)
        self.trials.confirm(conflict, "the conflict again")
        self.known = replace(
            self.known,
            literals=tuple(Culprit(literal.text, literal.line) for literal in conflict.literals),
            obstacles=tuple(Culprit(name, conflict.objects[name].line) for name in obstacles(conflict)),
        )
        self._explain(conflict)

    def _blames_constraints(self) -> bool:
        """Whether there is a plan without the user's constraints. If so, drop each that the failure does not need."""
        task, needed = self.task, [term for term in self.task.terms if term.kind != "cost"]
        if not self.trials.solve(replace(task, terms=()), "without the added constraints"):
            return False
        for term in list(needed):
            others = [other for other in needed if other is not term]
            if others and not self.trials.solve(replace(task, terms=tuple(others)), f"without '{term.name}'"):
                needed = others
        names = [term.name for term in needed or task.terms]
        summary, evidence = f"the skeleton conflicts with {quoted(names)}", ("a plan was found without what was added",)
        culprits = tuple(Culprit(f"({name})", 0) for name in names)
        self.known = Diagnosis("constraint", summary, None, culprits, (), evidence, (f"ease {quoted(names)}",))
        return True

    def _solvable(self, plan: CheckedPlan) -> Diagnosis:
        summary = "the task has a valid plan, which this one is not"
        if plan.task == self.task:
            return Diagnosis("search", summary, advice=(f"solve again with seed {self.trials.seed}",), mends=True)
        evidence = ("a plan for an easier task turned out to be valid for this one too",)
        return Diagnosis("search", summary, evidence=evidence, advice=("solve again with other seeds",))

    def _explain(self, conflict: Task) -> None:
        finding = next(filter(None, (cause(conflict, self.trials) for cause in CAUSES)), None)
        if finding is None:
            evidence = ("no single change of timing, joint limits, friction, obstacles or reach gave a plan",)
            advice = ("check the literals in conflict against the geometry and the physics", "solve with other seeds")
            self.known = replace(self.known, evidence=evidence, advice=advice)
            return
        first, *others = finding.advice
        if finding.cause != "blocked" and obstacles(conflict):
            others.append(f"or move {quoted(obstacles(conflict))} out of the way")
        self.known = replace(
            self.known, cause=finding.cause, summary=finding.summary, evidence=finding.evidence, advice=(first, *others)
        )
        if finding.mend:
            mends = self.trials.solve(finding.mend(self.task), "the advice on the whole task") is not None
            result = "the whole task then solves" if mends else "that meets the conflict, but the whole task needs more"
            self.known = replace(self.known, advice=(f"{first}; {result}", *others), mends=mends)
