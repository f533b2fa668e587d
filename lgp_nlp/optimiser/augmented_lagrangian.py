"""One round of the method of multipliers, solved by IPOPT.

As in algorithm NCL, each row c gets a slack r with the cost y r + ρ r² / 2. The best r has a closed form and is
eliminated. So is that of each bound. IPOPT is left with one objective in a loose box, so its steps improve all rows
and costs together. With the slacks kept, its filter takes steps that mend one row by driving a body through a wall.
"""

import weakref
from collections.abc import Callable
from typing import Any

import casadi as ca
import numpy as np

from lgp_nlp.geometry.poses import Array
from lgp_nlp.program import Compiled, Hook, evaluate

_BARRIER = 1e-6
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
    "accept_after_max_steps": 12,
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


class AugmentedLagrangian:
    """Minimises (Σ residuals² + Σ (y + ρ c)² / ρ) / 2, where an inequality counts only while y + ρ c < 0.

    `proceed` is asked after each iteration, and may end the round.
    """

    def __init__(self, compiled: Compiled, proceed: Callable[[], bool]) -> None:
        self.compiled, self._proceed = compiled, proceed
        self.multipliers = np.zeros(len(compiled.scale))
        self.bound_multipliers = np.zeros(len(compiled.variables))
        self.penalty, self.damping, self.iterations = 1.0, _LEAST_DAMPING, 0
        x, one, none = ca.Sparsity.dense(len(compiled.variables)), ca.Sparsity.dense(1), ca.Sparsity.dense(0)
        hessian, me = compiled.functions.gauss_newton.sparsity_out(0), weakref.proxy(self)
        self._objective = Hook("merit", [x], [one], lambda x: [me._merit(x)])
        self._hooks = {
            "grad_f": Hook("grad_f", [x, none], [one, x], lambda x, _: [me._merit(x), me._gradient(x)]),
            "hess_lag": Hook("hess_lag", [x, none, one, none], [hessian], lambda x, *_: [me._hessian(x)]),
            "iteration_callback": Hook("step", [x, one, none, x, none, none], [one], lambda x, *_: [me._finished(x)]),
        }
        symbol = ca.MX.sym("x", x)
        nlp = {"x": symbol, "f": self._objective.call([symbol])[0]}
        self._ipopt = ca.nlpsol("lagrangian", "ipopt", nlp, self._hooks | _CASADI | {"ipopt": _IPOPT})

    def run(self, iterations: int, enough: float) -> Array:
        """Improve the program's variables in place, and give their scaled rows. Ends if none is off by `enough`."""
        compiled, values = self.compiled, self.compiled.program.values
        self._rows_at = b""
        self._enough, self._gain = enough, 0.0
        self._budget, self._last, self.iterations, self._trials = iterations, np.inf, 0, 0
        start, (lowest, highest) = values[compiled.variables], compiled.domain
        start = np.clip(start, lowest + 1e-6, highest - 1e-6)
        barrier = _BARRIER / (highest - start) - _BARRIER / (start - lowest)
        x = evaluate(self._ipopt, start, [], lowest, highest, [], [], barrier, [])
        values[compiled.variables] = x if np.isfinite(x).all() and np.isfinite(self._rows(x)).all() else start
        return self._rows(values[compiled.variables])

    @property
    def still_gaining(self) -> bool:
        """Whether the last round was cut short while each iteration still lowered the merit noticeably."""
        return self.iterations >= self._budget and self._gain > _GAINING * self._last

    def update_multipliers(self, x: Array, rows: Array) -> None:
        """y ← y + ρ c."""
        self.multipliers, self.bound_multipliers = self.estimate(rows), self.bound_estimate(x)

    def estimate(self, rows: Array) -> Array:
        """y + ρ c, or zero for an inequality that does not bind: the next estimate of the multipliers."""
        estimate = np.where(self.compiled.is_cost, 0, self.multipliers + self.penalty * rows)
        return np.where(self.compiled.is_positive, np.minimum(estimate, 0), estimate)

    def bound_estimate(self, x: Array) -> Array:
        """`estimate` for the bounds: positive beyond an upper one, negative beyond a lower one."""
        compiled = self.compiled
        shifted = x + self.bound_multipliers / (self.penalty * compiled.bound_scale)
        return self.penalty * compiled.bound_scale * (shifted - np.clip(shifted, compiled.lower, compiled.upper))

    def _rows(self, x: Array) -> Array:
        if (key := x.tobytes()) != self._rows_at:
            self._rows_at, (self._known_rows, self._known_slopes) = key, self.compiled.linearised(x)
            self._trials += 1
        return self._known_rows

    def _slopes(self, x: Array) -> Array:
        """They come with the rows, since most trial points are accepted."""
        self._rows(x)
        return self._known_slopes

    def _merit(self, x: Array) -> float:
        rows = self._rows(x)
        residuals, estimate = (
            self.compiled.residuals(rows),
            np.concatenate([self.estimate(rows), self.bound_estimate(x)]),
        )
        return float(residuals @ residuals + estimate @ estimate / self.penalty) / 2

    def _gradient(self, x: Array) -> Array:
        rows, compiled = self._rows(x), self.compiled
        by_row = compiled.residuals(rows) * compiled.residual_slopes(rows) + self.estimate(rows)
        gradient = evaluate(compiled.functions.gradient, self._slopes(x), compiled.scale * by_row)
        return gradient + compiled.bound_scale * self.bound_estimate(x)

    def _hessian(self, x: Array) -> Array:
        """Gauss-Newton's Jᵀ W J, with Levenberg-Marquardt damping that rises when the line search had to step back."""
        if self.iterations:
            factor = _DAMPING_UP ** min(self._trials - 1, 4) if self._trials > 1 else _DAMPING_DOWN
            self.damping = max(_LEAST_DAMPING, factor * self.damping)
        rows, compiled = self._rows(x), self.compiled
        self.iterations, self._trials = self.iterations + 1, 0
        binding = np.where(compiled.is_positive, self.estimate(rows) < 0, ~compiled.is_cost)
        weights = (compiled.residual_slopes(rows) ** 2 + self.penalty * binding) * compiled.scale**2
        diagonal = self.damping / compiled.typical**2 + self.penalty * compiled.bound_scale**2 * (
            self.bound_estimate(x) != 0
        )
        return evaluate(compiled.functions.gauss_newton, self._slopes(x), weights, diagonal)

    def _finished(self, x: Array) -> bool:
        merit = self._merit(x)
        gain, self._last = self._last - merit, merit
        self._gain = gain if self.iterations == 1 else (self._gain + gain) / 2 if self.iterations else 0.0
        stalled = self.iterations > 0 and self._trials <= 1 and gain < _STALL * merit + 1e-14
        holds = self.compiled.worst(x, self._rows(x)) < self._enough
        return not self._proceed() or self.iterations >= self._budget or stalled or holds
