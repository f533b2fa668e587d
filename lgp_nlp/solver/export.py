"""The whole-path program as an ordinary constrained CasADi NLP, to inspect or to hand to another solver."""

from dataclasses import dataclass
from typing import Any

import casadi as ca
import numpy as np

from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import Literal, Task
from lgp_nlp.optimiser.active_set import ActiveSet
from lgp_nlp.optimiser.schedules import SHARP
from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.predicates.problem import Problem
from lgp_nlp.program import Compiled, Label
from lgp_nlp.program.compiled import CLEARANCE_WEIGHT
from lgp_nlp.sampling import Layout
from lgp_nlp.scene import Scene, require_fit
from lgp_nlp.start.guess import fill, fill_from_motion

_BAND = 1e-4
"""Surplus equations get this much room [m/s], since IPOPT refuses a program with more equations than variables."""


@dataclass(frozen=True, eq=False)
class CasadiProgram:
    """Minimise f(x) with lbx ≤ x ≤ ubx and lbg ≤ g(x) ≤ ubg.

    `casadi.nlpsol(name, "ipopt", nlp, options)` builds a solver: `options` has the sparse derivatives, with a
    Gauss-Newton Hessian. `rows` labels each entry of g, which is in SI units, and `costs` each term of f.
    `variables` maps a name such as "joints panda" to its indices in x, one row per step that has it.
    """

    nlp: dict[str, ca.MX]
    options: dict[str, Any]
    x0: Array
    lbx: Array
    ubx: Array
    lbg: Array
    ubg: Array
    rows: tuple[Label, ...]
    costs: tuple[Label, ...]
    variables: dict[str, Any]


def variable_name(key: tuple[str, object]) -> str:
    kind, owner = key
    return f"{kind} {owner.text} in phase {owner.phase}" if isinstance(owner, Literal) else f"{kind} {owner}"


def compile_program(task: Task, plan: CheckedPlan | None = None) -> CasadiProgram:
    """The program, started at `plan` or else with everything standing still.

    Collision and speed rows exist where they are near to binding at that start.
    """
    scene = Scene(task)
    problem, layout = Problem(scene), Layout(scene)
    problem.values[problem.smoothing.start] = SHARP
    if plan is None:
        fill(problem, layout, layout.start(len(problem.grid)), {})
    else:
        require_fit(scene, plan.motion, "<plan>")
        fill_from_motion(problem, layout, plan.motion)
    active_set = ActiveSet(problem, layout)
    compiled = Compiled(problem, [*problem.terms, *map(active_set.term, active_set.near_rows())])
    hard = np.flatnonzero(~compiled.is_cost)
    rows = tuple(compiled.label(row) for row in hard.tolist())
    band = _BAND * np.array([_is_surplus(label) for label in rows], float)
    position = {slot: number for number, slot in enumerate(compiled.variables.tolist())}
    return CasadiProgram(
        *_expressions(compiled, hard.tolist()),
        x0=problem.values[compiled.variables],
        lbx=compiled.lower,
        ubx=compiled.upper,
        lbg=compiled.least[hard] - band,
        ubg=np.where(compiled.is_positive[hard], np.inf, band),
        rows=rows,
        costs=tuple(term.label for term in compiled.terms if term.kind == "cost" or term.clearance),
        variables={variable_name(key): np.vectorize(position.get)(v.slots) for key, v in problem.variables.items()},
    )


def _is_surplus(label: Label) -> bool:
    """Coulomb's law already decides a complementary contact's friction. Sticking only rules out some outcomes."""
    return label.rule == "no slip" and label.literal is not None and label.literal.signature.timing == "complementary"


def _expressions(compiled: Compiled, hard: list[int]) -> tuple[dict[str, ca.MX], dict[str, Any]]:
    functions, x = compiled.functions, ca.MX.sym("x", len(compiled.variables))
    values, slopes = (function(x, compiled.parameters) for function in (functions.values, functions.slopes))
    rows = compiled.scale * (values - compiled.least)
    crowding = ca.DM(CLEARANCE_WEIGHT * (compiled.clearance > 0)) * (rows < compiled.clearance)
    weights, residuals = ca.DM(1.0 * compiled.is_cost) + crowding, rows - compiled.clearance
    f, g = ca.dot(weights, residuals**2), values[hard]
    costly = np.flatnonzero(compiled.is_cost | (compiled.clearance > 0)).tolist()
    curvature = ca.diag((2 * weights * compiled.scale**2)[costly])
    hessian = ca.triu(slopes[:, costly] @ curvature @ slopes[:, costly].T)
    p, factor, multipliers = ca.MX.sym("p", 0), ca.MX.sym("lam_f"), ca.MX.sym("lam_g", len(hard))
    options = {
        "grad_f": ca.Function(
            "grad_f", [x, p], [f, functions.gradient(slopes, 2 * weights * residuals * compiled.scale)]
        ),
        "jac_g": ca.Function("jac_g", [x, p], [g, slopes[:, hard].T]),
        "hess_lag": ca.Function("hess_lag", [x, p, factor, multipliers], [factor * hessian]),
        "calc_lam_p": False,
        "no_nlp_grad": True,
    }
    return {"x": x, "f": f, "g": g}, options
