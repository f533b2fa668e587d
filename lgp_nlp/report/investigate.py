"""From a failed plan to its diagnosis: the evidence, the phase, the cause, a test of the advice, and a repair."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from lgp_nlp.checker import check_start, worst_per_literal
from lgp_nlp.errors import InputError
from lgp_nlp.model.task import Task
from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.progress import Progress, Stopped
from lgp_nlp.report.causes import suspects
from lgp_nlp.report.conflict import first_failure, involved
from lgp_nlp.report.diagnosis import Culprit, Diagnosis
from lgp_nlp.report.repair import repair
from lgp_nlp.report.trials import QUICK, THOROUGH, OutOfTime, Refuted, Trials
from lgp_nlp.report.tried import Account, account_in
from lgp_nlp.report.verdict import evidence_in, obstacles, tally, verdict
from lgp_nlp.report.words import phases_up_to, placed, quoted
from lgp_nlp.scene import Scene
from lgp_nlp.search.account import why_no_skeleton
from lgp_nlp.solver.evidence import Evidence
from lgp_nlp.solver.screening import objections

_UNKNOWN = Diagnosis("unknown", "could not tell why")
_SELF_EVIDENT = ("unmoved", "width")  # no trial would add to what the evidence says
_OTHER_MOVES_HELP = ("blocked", "width", "thin", "weight", "reach", "joint_limit", "unsupported", "unknown")
_MOST_REMEDIES = 3  # the lesser violations of a best attempt mostly follow from the worst


def diagnose(plan: CheckedPlan, time_limit: float, progress: Callable[[Progress], object] | None = None) -> Diagnosis:
    if plan.feasible:
        return Diagnosis("none", "the plan is valid")
    try:
        check_start(Scene(plan.task))
    except InputError as error:
        advice = (f"change the start: {placed(error.line, error.cause)}",)
        return Diagnosis("start", "the start itself is invalid", advice=advice)
    if plan.task.goal and (account := account_in(plan)):
        return _of_a_search(plan, account)
    used = plan.solver.get("seed")
    trials = Trials(plan.task, used + 1 if type(used) is int and used >= 0 else 0, time_limit, progress)
    while True:
        investigation = _Investigation(trials, evidence_in(plan))
        try:
            with suppress(Refuted):
                investigation.run()
                return _with_remedies(investigation.known, plan)
        except (OutOfTime, Stopped):
            return _with_remedies(replace(investigation.known, complete=False), plan)


def _of_a_search(plan: CheckedPlan, account: Account) -> Diagnosis:
    """The search has made its own trials."""
    culprits = tuple(Culprit(literal.text, literal.line) for literal in plan.task.goal)
    more = "solve again with a longer time limit" if plan.status != "infeasible" else "solve with other seeds"
    advice = "give 'movable: true' to what may be moved, and forbid less", f"or {more}"
    evidence = tuple(why_no_skeleton(plan.task, account))
    return Diagnosis("goal", "no skeleton was found for the goal", None, culprits, (), evidence, advice)


def _with_remedies(diagnosis: Diagnosis, plan: CheckedPlan) -> Diagnosis:
    """Where the trials found no cause, what the check says about a finished best attempt comes first."""
    if diagnosis.cause != _UNKNOWN.cause or (diagnosis.phase and not plan.costs) or diagnosis.mends:
        return diagnosis
    worst = worst_per_literal(violation for violation in plan.violations if violation.remedy)[:_MOST_REMEDIES]
    remedies = (f"for {placed(violation.line, violation.literal)}, {violation.remedy}" for violation in worst)
    return replace(diagnosis, advice=(*remedies, *diagnosis.advice))


class _Investigation:
    """`known` grows with each step, so that running out of time loses only the step at hand."""

    def __init__(self, trials: Trials, evidence: Evidence) -> None:
        self.task, self.trials, self.known, self.earlier = trials.task, trials, _UNKNOWN, evidence
        self._take(self.task, evidence)

    def run(self) -> None:
        for found in objections(Scene(self.task))[:1]:
            culprits = (Culprit(found.subject.text, found.subject.line),)
            self.known = Diagnosis(found.cause, found.summary, found.phase or None, culprits, advice=found.advice)
            self._repair()
            return
        if plan := self.trials.solve(self.task, "with another seed"):
            self.known = self._solvable(plan)
            return
        self._take(self.task, self.trials.evidence(self.task))
        if self.task.terms:
            if self._blames_constraints():
                return
            self.task = replace(self.task, terms=())
        conflict = first_failure(self.task, self.trials)
        solved = (each for each in self.earlier.setbacks if each.stage != "keyframes")
        if sum(each.phase == len(conflict.phases) for each in solved) < THOROUGH - QUICK:
            self.trials.confirm(conflict, "the conflict again")
        self._take(conflict, self.trials.evidence(conflict), len(conflict.phases))
        self._explain(conflict)
        self._repair()

    def _take(self, task: Task, evidence: Evidence, phase: int | None = None) -> None:
        """What the evidence says by itself. `phase` is the first that fails, if trials have shown that."""
        scene = Scene(task)
        if not (found := verdict(scene, evidence, phase)):
            self.known = replace(self.known, phase=phase)
            return
        literals = tuple(dict.fromkeys(Culprit(each.text, each.line) for each in involved(scene, found)))
        before = (f"a plan was found for {phases_up_to(phase - 1)}",) if phase and phase > 1 else ()
        names = self._named(obstacles(scene, evidence.telling) if found.cause == "blocked" else ())
        told = (*before, tally(evidence))
        self.known = Diagnosis(found.cause, found.summary, found.phase, literals, names, told, found.advice)

    def _named(self, names: Sequence[str]) -> tuple[Culprit, ...]:
        return tuple(Culprit(name, self.task.objects[name].line) for name in names)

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
        known, evidence = self.known, self.trials.evidence(conflict)
        if known.cause in _SELF_EVIDENT:
            return
        finding = next(filter(None, (cause(conflict, self.trials) for cause in suspects(evidence))), None)
        if finding is None:
            if not evidence.conclusive:
                none = "no single change of timing, joint limits, friction, obstacles or reach gave a plan"
                advice = (*known.advice, "or solve with other seeds")
                self.known = replace(known, evidence=(*known.evidence, none), advice=advice)
            return
        first, *others = finding.advice
        self.known = replace(known, cause=finding.cause, summary=finding.summary, advice=finding.advice)
        told = (*known.evidence, *finding.evidence)
        self.known = replace(self.known, obstacles=self._named(finding.obstacles), evidence=told)
        if finding.mend:
            mends = self.trials.solve(finding.mend(self.task), "the advice on the whole task") is not None
            result = "the whole task then solves" if mends else "that meets the conflict, but the whole task needs more"
            self.known = replace(self.known, advice=(f"{first}; {result}", *others), mends=mends)

    def _repair(self) -> None:
        """Another skeleton is better advice than another scene."""
        known = self.known
        if known.phase and known.cause in _OTHER_MOVES_HELP and (found := repair(self.task, known.phase, self.trials)):
            first = f"use the skeleton below, to {found.change}; the whole task then solves"
            others = (line if line.startswith("or ") else f"or {line}" for line in known.advice)
            self.known = replace(known, advice=(first, *others), mends=True, skeleton=found.lines)
