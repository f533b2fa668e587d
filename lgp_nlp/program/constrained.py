"""Compiled terms as an ordinary constrained program, whose exact sparse derivatives CasADi finds by itself."""

from functools import cached_property

import casadi as ca
import numpy as np

from lgp_nlp.program.compiled import CLEARANCE_WEIGHT, Compiled

_OPAQUE = {"never_inline": True}


class Constrained:
    """f(x), and the rows g(x) in SI units, of which `hard` has the indices among the compiled rows."""

    def __init__(self, compiled: Compiled) -> None:
        self.compiled, self.hard = compiled, np.flatnonzero(~compiled.is_cost)
        self._x = x = ca.MX.sym("x", len(compiled.variables))
        self._weights = ca.MX.sym("weights", 1 + len(self.hard))
        functions, self._costly = compiled.functions, np.flatnonzero(compiled.is_cost | (compiled.clearance > 0))
        self._values, self._slopes = (f(x, compiled.parameters) for f in (functions.values, functions.slopes))
        rows = compiled.scale * (self._values - compiled.least)
        crowded = ca.DM(CLEARANCE_WEIGHT * (compiled.clearance > 0)) * (rows < compiled.clearance)
        self._counts, self._residuals = ca.DM(1.0 * compiled.is_cost) + crowded, rows - compiled.clearance
        self._by_value = 2 * self._counts * self._residuals * compiled.scale

    def _both(self) -> ca.MX:
        """(f, g)."""
        return ca.densify(ca.vertcat(ca.dot(self._counts, self._residuals**2), _rows(self._values, self.hard)))

    def _both_slopes(self) -> ca.MX:
        gradient = ca.mtimes(self._slopes[:, self._costly.tolist()], _rows(self._by_value, self._costly))
        return ca.horzcat(gradient, self._slopes[:, self.hard.tolist()])

    def _hessian(self) -> ca.MX:
        """Of the Lagrangian σ f + λ·g: the costs' Gauss–Newton term, and the curvature of every row."""
        compiled, factor, costly = self.compiled, self._weights[0], self._slopes[:, self._costly.tolist()]
        spread = ca.Sparsity.triplet(len(compiled.scale), 1 + len(self.hard), self.hard.tolist(), _after_f(self.hard))
        weights = factor * self._by_value + ca.mtimes(ca.DM(spread, 1.0), self._weights)
        stiffness = ca.diag(_rows(2 * factor * self._counts * compiled.scale**2, self._costly))
        return costly @ stiffness @ costly.T + compiled.functions.curvature(self._x, compiled.parameters, weights)

    @cached_property
    def derivatives(self) -> dict[str, ca.Function]:
        """Of f and g as they are, by the names and in the form of `nlpsol`'s options."""
        x, p, both, slopes = self._x, ca.MX.sym("p", 0), self._both(), self._both_slopes()
        factor, multipliers = ca.MX.sym("lam_f"), ca.MX.sym("lam_g", len(self.hard))
        hessian = ca.Function("hessian", [x, self._weights], [ca.triu(self._hessian())])
        rows = _after_f(self.hard)
        return {
            "grad_f": ca.Function("grad_f", [x, p], [both[0], ca.densify(slopes[:, 0])]),
            "jac_g": ca.Function("jac_g", [x, p], [_rows(both, np.array(rows)), slopes[:, rows].T]),
            "hess_lag": ca.Function(
                "hess_lag", [x, p, factor, multipliers], [hessian(x, ca.vertcat(factor, multipliers))]
            ),
        }

    def expressions(self, x: ca.MX) -> tuple[ca.MX, ca.MX]:
        """f and g at x. They carry the chain rule's derivatives, which are many times quicker than CasADi's own."""
        own, weights, both, slopes = self._x, self._weights, self._both(), self._both_slopes()
        out, out_gradient = (
            ca.MX.sym("out", ca.Sparsity(both.numel(), 1)),
            ca.MX.sym("out", ca.Sparsity(own.numel(), 1)),
        )
        jacobian = ca.Function("jac_values", [own, out], [slopes.T])
        values = ca.Function("values", [own], [both], _OPAQUE | {"custom_jacobian": jacobian, "jac_penalty": 0})
        blocks = [self._hessian(), ca.MX(own.numel(), out.numel()), slopes]
        hessian = ca.Function("jac_adj1_program", [own, out, weights, out_gradient], blocks)
        options = _OPAQUE | {"custom_jacobian": hessian, "jac_penalty": 0}
        gradient = ca.Function("adj1_program", [own, out, weights], [ca.densify(slopes @ weights)], options)
        both = ca.Function("program", [own], [values(own)], _OPAQUE | {"cache": {gradient.name(): gradient}})(x)
        return both[0], _rows(both, np.array(_after_f(self.hard)))


def _rows(vector: ca.MX, indices: np.ndarray) -> ca.MX:
    return ca.vec(vector[indices.tolist()]) if len(indices) else ca.MX(0, 1)


def _after_f(rows: np.ndarray) -> list[int]:
    return list(range(1, 1 + len(rows)))
