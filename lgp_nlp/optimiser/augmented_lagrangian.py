"""One round of the method of multipliers, solved by IPOPT.

As in algorithm NCL, each row c gets a slack r with the cost y r + ρ r² / 2. The best r has a closed form and is
eliminated. So is that of each bound. IPOPT is left with one objective in a loose box, so its steps improve all rows
and costs together. With the slacks kept, its filter takes steps that mend one row by driving a body through a wall.
"""

import weakref
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import casadi as ca
import numpy as np

from lgp_nlp.geometry.poses import Array
from lgp_nlp.program import Compiled, Evaluator, Hook

_BARRIER = 1e-6
_HALVINGS = 12  # of a step, after which the line search takes it as it is
_IPOPT: dict[str, Any] = {
    "print_level": 0,
    "sb": "yes",
    "option_file_name": "",  # or IPOPT obeys a stray ipopt.opt
    "tol": 1e-12,  # `AugmentedLagrangian._finished` ends a round
    "acceptable_iter": 0,
    "bound_relax_factor": 0.0,
    "nlp_scaling_method": "none",
    "mu_init": _BARRIER,
    "mu_target": _BARRIER,
    "warm_start_init_point": "yes",
    "warm_start_bound_push": 1e-9,
    "warm_start_bound_frac": 1e-9,
    "warm_start_mult_bound_push": 1e-12,
    "watchdog_shortened_iter_trigger": 0,
    "max_soc": 0,
    "accept_after_max_steps": _HALVINGS,
    # The matrix is positive definite and nearly banded: no pivoting, scaling or refinement is needed.
    "fast_step_computation": "yes",
    "mumps_pivot_order": 0,
    "mumps_permuting_scaling": 0,
    "mumps_scaling": 0,
    "mumps_pivtol": 0.0,
    "mumps_mem_percent": 30,
}
_CASADI = {"print_time": False, "show_eval_warnings": False, "calc_lam_p": False, "no_nlp_grad": True}
_LEAST_DAMPING, _DAMPING_UP, _DAMPING_DOWN = 0.3, 2.5, 0.5
_STALL, _GAINING = 1e-3, 2e-3


class _Point(NamedTuple):
    """All that is known at one x."""

    rows: Array
    residuals: Array
    residual_slopes: Array
    estimate: Array
    bound_estimate: Array
    merit: float


class AugmentedLagrangian:
    """Minimises (Σ residuals² + Σ (y + ρ c)² / ρ) / 2, where an inequality counts only while y + ρ c < 0.

    `proceed` is asked after each iteration, and may end the round.
    """

    def __init__(self, compiled: Compiled, proceed: Callable[[], bool]) -> None:
        self.compiled, self._proceed = compiled, proceed
        self.multipliers = np.zeros(len(compiled.scale))
        self.bound_multipliers = np.zeros(len(compiled.variables))
        self.penalty, self.damping, self.iterations = 1.0, _LEAST_DAMPING, 0
        self._is_row, self._highest = 1.0 * ~compiled.is_cost, np.where(compiled.is_positive, 0, np.inf)
        self._is_equation = ~(compiled.is_cost | compiled.is_positive)
        self._numbers = compiled.functions.numbers
        self._linearised_at = b"", b""

    @cached_property
    def _ipopt(self) -> Evaluator:
        x, one, none = ca.Sparsity.dense(len(self.compiled.variables)), ca.Sparsity.dense(1), ca.Sparsity.dense(0)
        hessian, me = self.compiled.functions.gauss_newton.sparsity_out(0), weakref.proxy(self)
        self._objective = Hook("merit", [x], [one], lambda x: [me._at(x).merit])
        self._hooks = {
            "grad_f": Hook("grad_f", [x, none], [one, x], lambda x, _: [me._at(x).merit, me._gradient(x)]),
            "hess_lag": Hook("hess_lag", [x, none, one, none], [hessian], lambda x, *_: [me._hessian(x)]),
            "iteration_callback": Hook("step", [x, one, none, x, none, none], [one], lambda x, *_: [me._finished(x)]),
        }
        symbol = ca.MX.sym("x", x)
        nlp = {"x": symbol, "f": self._objective.call([symbol])[0]}
        return Evaluator(ca.nlpsol("lagrangian", "ipopt", nlp, self._hooks | _CASADI | {"ipopt": _IPOPT}))

    def run(self, iterations: int, enough: float) -> Array:
        """Improve the program's variables in place, and give their scaled rows. Ends if none is off by `enough`."""
        compiled, values = self.compiled, self.compiled.program.values
        self._point_at, self._parameters = b"", compiled.parameters.tobytes()
        self._enough, self._gain = enough, 0.0
        self._budget, self._last, self.iterations, self._trials = iterations, np.inf, 0, 0
        start, (lowest, highest) = values[compiled.variables], compiled.domain
        start = np.minimum(np.maximum(start, lowest + 1e-6), highest - 1e-6)
        with np.errstate(invalid="ignore", over="ignore"):
            x = self._descended(start, lowest, highest)
            values[compiled.variables] = x if np.isfinite(x).all() and np.isfinite(self._at(x).rows).all() else start
            return self._at(values[compiled.variables]).rows

    def _descended(self, start: Array, lowest: Array, highest: Array) -> Array:
        barrier = _BARRIER / (highest - start) - _BARRIER / (start - lowest)
        return self._ipopt(start, [], lowest, highest, [], [], barrier, [])[0]

    @property
    def still_gaining(self) -> bool:
        """Whether the last round was cut short while each iteration still lowered the merit noticeably."""
        return self.iterations >= self._budget and self._gain > _GAINING * self._last

    def update_multipliers(self, x: Array, rows: Array) -> None:
        """y ← y + ρ c."""
        self.multipliers, self.bound_multipliers = self.estimate(rows), self.bound_estimate(x)

    def estimate(self, rows: Array) -> Array:
        """y + ρ c, or zero for an inequality that does not bind: the next estimate of the multipliers."""
        return np.minimum(self._is_row * (self.multipliers + self.penalty * rows), self._highest)

    def bound_estimate(self, x: Array) -> Array:
        """`estimate` for the bounds: positive beyond an upper one, negative beyond a lower one."""
        compiled, stiffness = self.compiled, self.penalty * self.compiled.bound_scale
        shifted = x + self.bound_multipliers / stiffness
        return stiffness * (shifted - np.minimum(np.maximum(shifted, compiled.lower), compiled.upper))

    def _at(self, x: Array) -> _Point:
        """A round that begins where the last one ended has its rows already."""
        if (key := x.tobytes()) != self._point_at:
            if (key, self._parameters) != self._linearised_at:
                self._linearised_at, self._linearised = (key, self._parameters), self.compiled.linearised(x)
                self._known_slopes: Array | None = None
            rows = self._linearised[0]
            weights, own, bounds = self.compiled.residual_slopes(rows), self.estimate(rows), self.bound_estimate(x)
            residuals = weights * (rows - self.compiled.clearance)
            merit = float(residuals @ residuals + (own @ own + bounds @ bounds) / self.penalty) / 2
            self._point_at, self._point = key, _Point(rows, residuals, weights, own, bounds, merit)
            self._trials += 1
        return self._point

    def _slopes(self) -> Array:
        """Jᵀ at the latest point. One that the line search rejects never needs it."""
        if self._known_slopes is None:
            self._known_slopes = self._numbers.slopes(self._linearised[1])
        return self._known_slopes

    def _gradient(self, x: Array) -> Array:
        at, compiled = self._at(x), self.compiled
        by_row = at.residuals * at.residual_slopes + at.estimate
        return (
            self._numbers.gradient(self._slopes(), compiled.scale * by_row)[0]
            + compiled.bound_scale * at.bound_estimate
        )

    def _hessian(self, x: Array) -> Array:
        """Gauss-Newton's Jᵀ W J, with Levenberg-Marquardt damping that rises when the line search had to step back."""
        if self.iterations:
            factor = _DAMPING_UP ** min(self._trials - 1, 4) if self._trials > 1 else _DAMPING_DOWN
            self.damping = max(_LEAST_DAMPING, factor * self.damping)
        at, compiled = self._at(x), self.compiled
        self.iterations, self._trials = self.iterations + 1, 0
        weights = (at.residual_slopes**2 + self.penalty * (self._is_equation | (at.estimate < 0))) * compiled.scale**2
        bounded = self.penalty * compiled.bound_scale**2 * (at.bound_estimate != 0)
        return self._numbers.gauss_newton(self._slopes(), weights, self.damping / compiled.typical**2 + bounded)[0]

    def _finished(self, x: Array) -> bool:
        at = self._at(x)
        gain, self._last = self._last - at.merit, at.merit
        self._gain = gain if self.iterations == 1 else (self._gain + gain) / 2 if self.iterations else 0.0
        stalled = self.iterations > 0 and self._trials <= 1 and gain < _STALL * at.merit + 1e-14
        holds = self._enough > 0 and self.compiled.worst(x, at.rows) < self._enough
        return not self._proceed() or self.iterations >= self._budget or stalled or holds


class DenseLagrangian(AugmentedLagrangian):
    """The same steps for the few unknowns of one simulated step, where IPOPT's own upkeep would be most of the work."""

    def _descended(self, start: Array, lowest: Array, highest: Array) -> Array:
        (rows, columns), x = self.compiled.functions.gauss_newton_places, start
        hessian = np.zeros((len(x), len(x)))
        while not self._finished(x) and np.isfinite(merit := self._at(x).merit):
            gradient = self._gradient(x)
            hessian[rows, columns] = hessian[columns, rows] = self._hessian(x)
            try:
                step = -np.linalg.solve(hessian, gradient)
            except np.linalg.LinAlgError:
                break
            step /= max(1, 1.01 * np.maximum(step / (highest - x), step / (lowest - x)).max())
            for _ in range(_HALVINGS):
                if self._at(x + step).merit <= merit * (1 + 1e-14):
                    break
                step /= 2
            x = x + step
        return x
