"""A task's nonlinear program for a CasADi user: to hand to `nlpsol`, to add to, and to turn back into a plan."""

from collections.abc import Callable
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

import casadi as ca
import numpy as np
from numpy.typing import ArrayLike

from lgp_nlp.api import functions
from lgp_nlp.api.expressions import to_term
from lgp_nlp.api.plan import Plan
from lgp_nlp.checker import check
from lgp_nlp.errors import LgpError, unknown_name
from lgp_nlp.model.robot_kinds import ORIGIN, robot_parts
from lgp_nlp.model.task import Task
from lgp_nlp.model.user_terms import Quantity, UserTerm
from lgp_nlp.optimiser.active_set import ActiveSet
from lgp_nlp.optimiser.nlp import FORESIGHT, IPOPT, Nlp, variable_name
from lgp_nlp.predicates.custom import Frame, frame_of
from lgp_nlp.predicates.problem import Problem
from lgp_nlp.predicates.user_terms import label_of, signal_of
from lgp_nlp.program import Compiled, slots
from lgp_nlp.program.graph import Graph, functions_of
from lgp_nlp.sampling import Layout
from lgp_nlp.scene import Scene, require_fit
from lgp_nlp.start.guess import fill, fill_from_motion

_POSE = ca.SX.sym("pose", 7)
_ROTATION = ca.Function("rotation", [_POSE], [frame_of(_POSE).rotation])


class _Options(dict[str, Any]):
    """Options for `nlpsol`. The built-in terms' derivatives can be looked up, but are not among the entries, since
    they would hide whatever a user adds."""

    def __init__(self, entries: dict[str, Any], derivatives: Callable[[], dict[str, ca.Function]]) -> None:
        super().__init__(entries)
        self._derivatives = derivatives

    def __missing__(self, name: str) -> ca.Function:
        return self._derivatives()[name]


class CasadiProgram:
    """Minimise f(x) with lbx ≤ x ≤ ubx and lbg ≤ g(x) ≤ ubg. docs/casadi.md is its manual.

    `casadi.nlpsol(name, "ipopt", nlp, options)` builds a solver. `rows` labels each entry of g, which is in SI units,
    and `costs` each term of f. `variables` maps a name such as "joints panda" to its indices in x.
    """

    def __init__(self, task: Task, plan: Plan | None) -> None:
        self.task, self._scene = task, Scene(task, every_origin=True)
        self._problem = problem = Problem(self._scene, curved=True)
        layout = Layout(self._scene)
        if plan is None:
            fill(problem, layout, layout.start(len(problem.grid)), {})
        else:
            require_fit(self._scene, plan.motion, "<plan>")
            fill_from_motion(problem, layout, plan.motion)
        active_set = ActiveSet(problem, layout, FORESIGHT)
        self._nlp = nlp = Nlp(problem, active_set, active_set.near_rows())
        self._x, self._given = ca.MX.sym("x", len(nlp.x)), dict[Quantity, ca.MX]()
        self.nlp = dict(zip("xfg", (self._x, *nlp.expressions(self._x)), strict=True))
        self.options = _Options({f"ipopt.{key}": value for key, value in IPOPT.items()}, lambda: nlp.derivatives)
        self.x0, self.lbx, self.ubx = nlp.x, nlp.compiled.lower.copy(), nlp.compiled.upper.copy()
        self.lbg, self.ubg, self.rows = nlp.lbg, nlp.ubg, nlp.rows
        self.costs = tuple(term.label for term in nlp.compiled.terms if term.kind == "cost" or term.clearance)
        self.variables = {variable_name(key): nlp.indices(key) for key in problem.variables}
        self._known, self._edited = self._fingerprint(), False

    def pose(self, body: str, *, step: int | None = None, phase: int | None = None) -> Frame:
        """The `position` [m] and the `rotation` matrix of an object or a robot's part, at a step or a phase's end."""
        name = body + ORIGIN if body + ORIGIN in robot_parts(self.task.robots) else body
        pose = self._quantity("pose", (name,), step, phase)
        return Frame(pose[:3], _ROTATION(pose))

    def joints(self, robot: str, *, step: int | None = None, phase: int | None = None) -> ca.MX:
        """A robot's planned joints [rad or m]."""
        return self._quantity("joints", (robot,), step, phase)

    def force(self, a: str, b: str, *, step: int | None = None, phase: int | None = None) -> ca.MX:
        """What the part a exerts on the part b, in world axes [N]."""
        return self._quantity("force", (a, b), step, phase)

    def poa(self, a: str, b: str, *, step: int | None = None, phase: int | None = None) -> ca.MX:
        """The point of attack of that force, in the world [m]."""
        return self._quantity("poa", (a, b), step, phase)

    def tau(self, *, step: int | None = None, phase: int | None = None) -> ca.MX:
        """The length of the step that leads to `step`, or of each step of a phase [s]."""
        return self._quantity("tau", (), step, phase)

    def add_cost(self, name: str, residual: ca.MX, *, weight: float = 1.0) -> None:
        """Add `weight` × |residual|² to the objective."""
        rows = _positive(weight, "weight") ** 0.5 * ca.vec(_expression(residual, "a residual"))
        term = self._added(name, "cost", rows, "", 1.0)
        self.nlp["f"] = self.nlp["f"] + ca.sumsqr(rows)
        self.costs += tuple(label_of(term, row) for row in range(rows.numel()))
        self._known = self._fingerprint()

    def add_constraint(self, name: str, relation: ca.MX, *, tolerance: float = 1e-3, unit: str = "m") -> None:
        """Add a == b, a <= b or a >= b, entry by entry. The check lets each miss by `tolerance`, in `unit`."""
        if _expression(relation, "a relation").op() not in (ca.OP_EQ, ca.OP_LE, ca.OP_LT):
            raise LgpError(f"'{name}' must be one comparison, as in a == b or a <= b; stack vectors before comparing")
        rows, equal = ca.vec(relation.dep(1) - relation.dep(0)), relation.op() == ca.OP_EQ
        term = self._added(name, "equal" if equal else "positive", rows, unit, _positive(tolerance, "tolerance"))
        self.nlp["g"], zeros = ca.vertcat(self.nlp["g"], rows), np.zeros(rows.numel())
        self.lbg, self.ubg = np.r_[self.lbg, zeros], np.r_[self.ubg, zeros + (0 if equal else np.inf)]
        self.rows += tuple(label_of(term, row) for row in range(rows.numel()))
        self._known = self._fingerprint()

    def solve(self, **options: Any) -> Plan:
        """`lgp_nlp.solve` for the task with what was added by name. It takes the same keyword arguments."""
        if self._edited or self._fingerprint() != self._known:
            cause = "nlp or a bound was changed by hand, which only nlpsol would see"
            raise LgpError(f"{cause}; use add_cost and add_constraint, or call casadi.nlpsol yourself")
        return functions.solve(self.task, **options)

    def plan(self, x: ArrayLike) -> Plan:
        """The plan that a vector of the variables stands for, judged by the check and the named constraints."""
        values = np.asarray(x, float).ravel()
        if values.shape != self.x0.shape or not np.isfinite(values).all():
            raise ValueError(f"x must be {len(self.x0)} finite numbers, like x0; this has {values.size}")
        problem = Problem(Scene(self.task))
        for key, variable in problem.variables.items():
            problem.values[variable.slots] = values[self._nlp.indices(key)]
        motion, active_set = problem.motion(), ActiveSet(problem, Layout(problem.scene))
        violations = check(problem.scene, motion)
        compiled = Compiled(problem, [*problem.terms, *map(active_set.term, active_set.near_rows())])
        costs = compiled.costs(compiled.rows(values)) if len(values) else {}
        return Plan(self.task, motion, "infeasible" if violations else "feasible", violations, costs)

    def _fingerprint(self) -> list[object]:
        bounds = (np.asarray(bound, float).tobytes() for bound in (self.lbx, self.ubx, self.lbg, self.ubg))
        return [*((key, hash(value)) for key, value in self.nlp.items()), *bounds]

    def _added(self, name: str, kind: str, rows: ca.MX, unit: str, tolerance: float) -> UserTerm:
        if not isinstance(name, str) or not name.strip():
            raise TypeError(f"the name comes first, and must be text, not {name!r}")
        if name in (term.name for term in self.task.terms):
            raise LgpError(f"this program already has a term called '{name}'")
        term = to_term(name, kind, rows, self._given, str(unit), tolerance)
        self._edited |= self._fingerprint() != self._known
        self.task = replace(self.task, terms=(*self.task.terms, term))
        return term

    def _quantity(self, kind: str, names: tuple[str, ...], step: int | None, phase: int | None) -> ca.MX:
        step = self._step(step, phase)
        if (size := self._scene.size_of(kind, names, step)) is None:
            raise LgpError(self._why_missing(kind, names, step))
        if (quantity := Quantity(kind, names, step, size)) not in self._given:
            problem, variables = self._problem, self._nlp.compiled.variables
            results = slots([signal_of(problem, problem.contacts, quantity)])
            used = np.flatnonzero(np.isin(variables, Graph(problem, results, variables[:0]).parameters))
            graph = Graph(problem, results, variables[used])
            picked = ca.vec(self._x[used.tolist()]) if len(used) else ca.MX(0, 1)
            self._given[quantity] = functions_of(graph).values(picked, ca.MX(ca.DM(problem.values[graph.parameters])))
        return self._given[quantity]

    def _step(self, step: int | None, phase: int | None) -> int:
        if (step is None) == (phase is None):
            raise TypeError("give either step= or phase=")
        what, number, last = (
            ("phase", phase, len(self.task.phases)) if step is None else ("step", step, self.task.steps)
        )
        if not isinstance(number, Integral) or not 0 <= int(number) <= last:
            raise ValueError(f"{what} must be a whole number from 0 to {last}, not {number!r}")
        return self.task.ends[int(number)] if step is None else int(number)

    def _why_missing(self, kind: str, names: tuple[str, ...], step: int) -> str:
        if kind == "joints":
            return unknown_name("robot with joints", names[0], self._problem.joints)
        for name in (name for name in names if name not in self._scene.parts):
            return unknown_name("body", name, (part for part in self._scene.parts if not part.endswith(ORIGIN)))
        steps = self._scene.contact_steps(names)
        known = f"they have one at steps {steps[0]} to {steps[-1]}" if steps else "no literal gives them one"
        return f"'{names[0]}' and '{names[1]}' have no contact force at step {step}; {known}"


def _expression(value: object, what: str) -> ca.MX:
    if not isinstance(value, ca.MX):
        raise TypeError(f"{what} must be a casadi.MX built from the program's quantities, not {value!r}")
    return value


def _positive(value: float, what: str) -> float:
    if not isinstance(value, Real) or not 0 < value < np.inf:
        raise ValueError(f"{what} must be a positive number, not {value!r}")
    return float(value)
