"""From a valid plan to a local optimum: constrained IPOPT, with the exact Hessian of the Lagrangian."""

from dataclasses import replace
from typing import Any

import casadi as ca
import numpy as np

from lgp_nlp.checker import amount
from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import Task
from lgp_nlp.optimiser.active_set import ActiveSet, Collision, Row
from lgp_nlp.optimiser.nlp import FORESIGHT, IPOPT, Nlp
from lgp_nlp.predicates.always import costly_gap
from lgp_nlp.predicates.problem import Problem
from lgp_nlp.program import Hook, Label
from lgp_nlp.program.path import PER_METRE
from lgp_nlp.progress import Monitor
from lgp_nlp.sampling import Layout
from lgp_nlp.solver.attempt import Outcome, judged
from lgp_nlp.start.guess import fill_from_motion

_RUNS, _ITERATIONS = 5, 150  # of IPOPT: each later run has the rows that were missed, and a fresh barrier
_HOLDS = 2e-4  # scaled: an iterate with no row further off may stand in for a run that went astray
_BLIND = 0.05  # scaled, so 5 mm: a run that went this far past a row that it lacked is taken back
_RELAXED = 0.01  # scaled: the relaxation whose saving is a row's price, such as 1 mm, or 1% of a limit
_PRICED = ("friction cone", "stands", "does not slide")  # besides conditions and limits; the rest are laws
_MOST_PRICES = 10


def polished(layout: Layout, first: Outcome, monitor: Monitor) -> tuple[Outcome, dict[str, Any]]:
    """The cheaper valid outcome, and an account of the polish as JSON data."""
    monitor.stage, problem, best = "polishing", Problem(layout.scene, curved=True), first
    if first.motion and not first.tracks:
        fill_from_motion(problem, layout, first.motion)
    problem.assign(first.tracks)
    for contact, landing in zip(problem.contacts, first.landings, strict=False):
        problem.values[contact.landing.start] = landing
    active_set, prices, converged, before = ActiveSet(problem, layout, FORESIGHT), [], False, monitor.iterations
    near = dict.fromkeys(active_set.near_rows())
    for _ in range(_RUNS if problem.variables else 0):
        nlp = Nlp(problem, active_set, near)
        start, run = nlp.x, _Run(nlp, monitor)
        found = active_set.near_rows()
        missed = min(
            (_spare(layout.scene.task, row, value) for row, value in found.items() if row not in near), default=0.0
        )
        outcome = judged(problem, 0.0, nlp.compiled.costs(nlp.compiled.rows(nlp.x)))
        if converged := run.converged and missed > -_HOLDS and outcome.valid:
            prices = _prices(nlp, run)
        if outcome.valid and missed > -_HOLDS and outcome.cost < best.cost:
            best = outcome
        if converged or monitor.stopped or (found.keys() <= near.keys() and np.array_equal(start, nlp.x)):
            break
        if min((value for row, value in found.items() if row not in near), default=0.0) < -_BLIND:
            problem.values[nlp.compiled.variables] = start
        near |= dict.fromkeys(found)
    account = {"converged": converged or not problem.variables, "kept": best is not first, "prices": prices}
    account |= {"iterations": monitor.iterations - before, "cost_before": first.cost, "cost_after": best.cost}
    return replace(best, history=first.history), account


def _spare(task: Task, row: Row, value: float) -> float:
    """How far a row is from binding or from costing."""
    return value - PER_METRE * costly_gap(task) * (isinstance(row, Collision) and row.step == int(row.step))


class _Run:
    """One run of IPOPT. It leaves its solution in the problem, or else its cheapest iterate at which all rows hold."""

    def __init__(self, nlp: Nlp, monitor: Monitor) -> None:
        compiled, self._least, self._cheapest = nlp.compiled, np.inf, nlp.x

        def noted(x: Array, f: Array, *_: object) -> list[bool]:
            monitor.iterations, monitor.violation = monitor.iterations + 1, compiled.worst(x, compiled.rows(x))
            if monitor.violation < _HOLDS and f[0] < self._least:
                self._least, self._cheapest = f[0], x.copy()
            return [not monitor.proceed()]

        x, g, one, none = (ca.Sparsity.dense(size) for size in (len(nlp.x), len(nlp.hard), 1, 0))
        callback, symbol = Hook("noted", [x, one, g, x, g, none], [one], noted), ca.MX.sym("x", x)
        options = {"ipopt": IPOPT | {"print_level": 0, "sb": "yes", "max_iter": _ITERATIONS}, "print_time": False}
        options |= {"iteration_callback": callback, "show_eval_warnings": False}
        program = dict(zip("xfg", (symbol, *nlp.expressions(symbol)), strict=True))
        solver = ca.nlpsol("polish", "ipopt", program, options | nlp.derivatives)
        result = solver(x0=nlp.x, lbx=compiled.lower, ubx=compiled.upper, lbg=nlp.lbg, ubg=nlp.ubg)
        self.converged = solver.stats()["return_status"] == "Solve_Succeeded"
        self.of_rows, self.of_bounds = (result[name].full().ravel() for name in ("lam_g", "lam_x"))
        nlp.problem.values[compiled.variables] = result["x"].full().ravel() if self.converged else self._cheapest


def _prices(nlp: Nlp, run: _Run) -> list[dict[str, Any]]:
    """What a small relaxation of each condition or limit would save, Σ |λ| Δ by the multipliers, the dearest first."""
    compiled, scene, savings = nlp.compiled, nlp.problem.scene, dict[tuple[int, str, str, str], float]()

    def add(label: Label, relaxed: float, multiplier: float) -> None:
        text = label.literal.text if label.literal else f"({' and '.join(label.bodies) or label.rule})"
        by = f"{relaxed:.0%} {label.unit}" if label.unit == "of the limit" else amount(relaxed, label.unit).strip()
        key = label.line, text, label.rule, by
        savings[key] = savings.get(key, 0.0) + multiplier * relaxed

    squares = np.bincount(compiled.term_of_row[nlp.hard], run.of_rows**2, len(compiled.terms))
    for term, square in zip(compiled.terms, squares, strict=True):
        literal, rule = term.label.literal, term.label.rule
        if square and (not literal or literal.signature.kind == "condition" or rule in _PRICED):
            add(term.label, _RELAXED / term.scale, float(np.sqrt(square)))
    for robot in nlp.problem.joints:
        summed = np.abs(run.of_bounds[nlp.indices(("joints", robot))]).sum(axis=0)
        for joint, multiplier in zip(scene.robots[robot].joint_names, summed.tolist(), strict=True):
            add(Label("joint limit", None, scene.task.robots[robot].line, (joint,), 0, "rad or m"), 0.005, multiplier)
    dearest = sorted(savings.items(), key=lambda item: -item[1])[:_MOST_PRICES]
    names = "line", "literal", "rule", "relaxed_by", "saving"
    return [dict(zip(names, (*key, saved), strict=True)) for key, saved in dearest if saved > dearest[0][1] / 1000]
