"""The verdict on a plan, in words."""

import shlex
from collections.abc import Sequence

from lgp_nlp.checker import Violation, fragility, worst_per_literal
from lgp_nlp.model.task import Task
from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.report.polish import polish_lines
from lgp_nlp.report.words import listed
from lgp_nlp.sampling import Setback
from lgp_nlp.scene import Scene
from lgp_nlp.search.account import why_no_skeleton

_SHOWN_AFTER_SOLVE = 5

_FAILURES = {
    "infeasible": "infeasible: found no valid plan and gave up after",
    "time_limit": "time limit: found no valid plan in",
    "interrupted": "interrupted: stopped after",
}


def after_solve(plan: CheckedPlan, seconds: float) -> list[str]:
    counts = [_count(plan.solver[f"{noun}s"], noun) for noun in ("attempt", "iteration")]
    effort = f"{seconds:.1f} s ({', '.join(counts)})"
    if plan.feasible:
        notes = [*found_skeleton(plan), *polish_lines(plan)[:1], *_sensitivity(plan), *_taken_on_trust(plan.task)]
        return [f"feasible: {_extent(plan)}, found in {effort}", *notes]
    if "search" in plan.solver:
        return [f"{_FAILURES[plan.status]} {effort}", *why_no_skeleton(plan.task, plan.solver["search"])]
    from lgp_nlp.report.verdict import cause_lines, evidence_in
    from lgp_nlp.solver.screening import objections

    reasons = cause_lines(plan)
    if plan.task.real and plan.status == "infeasible" and objections(Scene(plan.task)):
        return [f"infeasible: {plan.task.source} cannot work under real physics, so nothing was tried", *reasons]
    lines = [f"{_FAILURES[plan.status]} {effort}", *reasons]
    if not (reasons or plan.costs) and plan.status != "infeasible":
        lines.append("no attempt had time to end, so nothing is known to be wrong")
    elif plan.violations and _shows_more(plan, evidence_in(plan).telling, bool(reasons)):
        worst = _listed(plan.violations)
        lines += ["the best attempt violates, worst first:", *worst[:_SHOWN_AFTER_SOLVE]]
        if len(worst) > _SHOWN_AFTER_SOLVE:
            lines.append(f"  and {len(worst) - _SHOWN_AFTER_SOLVE} more, which 'lgp-nlp report' lists")
    return lines


def _shows_more(plan: CheckedPlan, setbacks: Sequence[Setback], told: bool) -> bool:
    """What an unfinished attempt violates is mostly noise, and so is what one does that is forced through things."""
    return not told or (bool(plan.costs) and not any(each.cause == "blocked" or each.at_a_limit for each in setbacks))


def found_skeleton(plan: CheckedPlan) -> list[str]:
    """The phases, if a search has found them."""
    phases = enumerate(plan.task.document["skeleton"] if "search" in plan.solver else (), 1)
    return [f"  {number:2}  {phase['do']}" for number, phase in phases]


def _sensitivity(plan: CheckedPlan) -> list[str]:
    if not plan.sensitivity:
        return []
    scene, lines = Scene(plan.task), [f"pushed open loop, {each}" for each in plan.sensitivity]
    fragile = [each for each in plan.sensitivity if fragility(scene, [each]) > 1]
    advice = "measure and replan on the way, as 'simulate --replan' does, or push a flat side with a flat tool"
    return lines + [f"line {each.line}: this push of {each.body} will stray; {advice}" for each in fragile]


def _taken_on_trust(task: Task) -> list[str]:
    """One line on what the paper's physics did not check in this task, if there is any such thing."""
    if task.real:
        return []
    scene, limits = Scene(task), task.limits
    loose = [body for body in scene.bodies if task.is_loose(body) and scene.parts_of(body)]
    arms = any(not robot.floating for robot in scene.robots.values())
    trusted = {
        "grasps close at once and never slip": any(mode.signature.grasps for mode in task.of_kind("mode")),
        "objects at rest are supported": any(scene.is_still(body, step) for body in loose for step in task.ends),
        "near misses miss": bool(scene.robots) and not task.collisions.margin,
        "the motors suffice": arms and not (limits.acceleration and limits.torque),
    }
    claims = [claim for claim, applies in trusted.items() if applies]
    return [f"taken on trust: {listed(claims)}; add 'physics: real' to have that checked"] if claims else []


def report_hint(plan_file: str) -> str:
    name = f"./{plan_file}" if plan_file.startswith("-") else plan_file
    return f"to find out why, run: lgp-nlp report {shlex.quote(name)}"


def after_check(plan: CheckedPlan) -> list[str]:
    if plan.feasible:
        return [f"valid: {_extent(plan)}", *_sensitivity(plan)]
    return ["invalid: the plan violates, worst first:", *_listed(plan.violations)]


def _listed(violations: Sequence[Violation]) -> list[str]:
    return [f"  {violation}" for violation in worst_per_literal(violations)]


def _extent(plan: CheckedPlan) -> str:
    return f"{_count(plan.task.steps, 'step')}, {round(float(plan.times[-1]), 3):g} s of motion"


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
