"""The cubic spline that follows a robot's plan most closely within its limits: a sparse quadratic program.

The spline has a knot at each step and half step. Its unknowns are the position, velocity and acceleration at each.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import casadi as ca
import numpy as np
from casadi import DM, MX

from lgp_nlp.checker import Loaded, Replay, tolerances
from lgp_nlp.checker.rules.joints import rates
from lgp_nlp.errors import LgpError
from lgp_nlp.execute.coordinates import coordinates
from lgp_nlp.execute.curves import Curve
from lgp_nlp.execute.switches import time_at
from lgp_nlp.execute.waypoints import Waypoint
from lgp_nlp.geometry.poses import Array

_UNIT = 0.01  # the deviation from an ordinary step that costs one [rad or m]

_FIRM, _LOOSE = 1e6, 16.0
"""How many steps a waypoint counts for: one that the skeleton depends on, and one along a lasting contact."""

_WITHIN = 1 - 1e-6
"""The share of a speed or acceleration limit that the spline may use, so that rounding does not exceed it."""

_TORQUE_NEAR, _TORQUE_AIM, _TORQUE_ENOUGH, _TORQUE_PASSES = 0.9, 0.994, 0.997, 4
"""Shares of a torque limit at the knots: from where it gets a row, what that asks, and what ends the passes."""

_IPOPT = {
    "print_level": 0,
    "sb": "yes",
    "option_file_name": "",  # or IPOPT obeys a stray ipopt.opt
    "max_iter": 300,
    "tol": 1e-6,
    "constr_viol_tol": 1e-9,
    "compl_inf_tol": 1e-9,
    "mu_strategy": "adaptive",
    "bound_relax_factor": 1e-10,
    "hessian_constant": "yes",
    "jac_c_constant": "yes",
    "jac_d_constant": "yes",
}
_JOINED = 1e-8
"""A result counts if no row is off by more. Whether it is near enough to the plan is for the check to say."""


class Balance(NamedTuple):
    """How much the plan's accelerations count against its steps, and a waypoint's velocity against its position [s]."""

    stiffness: float
    horizon: float


class _Rows(NamedTuple):
    """lower ≤ matrix x ≤ upper."""

    matrix: DM
    lower: Array
    upper: Array


def continuity(q: DM, v: DM, a: DM, h: DM) -> DM:
    """q′ = q + h v + h² (2 a + a′) / 6 and v′ = v + h (a + a′) / 2 from knot to knot, so that the curve is C²."""
    position = q[1:, :] - q[:-1, :] - h @ v[:-1, :] - h @ h @ (2 * a[:-1, :] + a[1:, :]) / 6
    return ca.vertcat(position, v[1:, :] - v[:-1, :] - h @ (a[:-1, :] + a[1:, :]) / 2)


def position_hull(q: DM, v: DM, h: DM) -> DM:
    """q + h v / 3 and q′ − h v′ / 3. A piece lies between these Bézier points and its ends [rad or m]."""
    return ca.vertcat(q[:-1, :] + h @ v[:-1, :] / 3, q[1:, :] - h @ v[1:, :] / 3)


def velocity_hull(v: DM, a: DM, h: DM) -> DM:
    """v + h a / 2. A piece's velocity lies between this Bézier point and its ends' [rad/s or m/s]."""
    return v[:-1, :] + h @ a[:-1, :] / 2


def smoothed(replay: Replay, name: str, waypoints: Sequence[Waypoint], balance: Balance) -> Curve:
    """The knots of a robot's spline. It starts and ends with no velocity and no acceleration.

    It minimises Σ |q − q_plan|² over the steps + stiffness Σ τ⁴ |q̈ − q̈_plan|² over the knots, and above all the
    errors at the waypoints. Position, speed and acceleration limits hold at every moment. Torque limits are linearised.
    """
    program, robot = _Program(replay, name, waypoints, balance), replay.scene.robots[name]
    if (curve := program.solve([])) is None:
        raise LgpError(f"the plan cannot be resampled: no smooth motion of robot '{name}' was found")
    if np.isinf(robot.torque).all():
        return curve
    loads = Loaded.by_step(replay, name)
    near: set[tuple[int, int]] = set()
    for _ in range(_TORQUE_PASSES):
        joints = curve.columns(slice(len(robot.torque)))
        used = {place: np.abs(torque / robot.torque).max() for place, torque in _torques(joints, loads)}
        if max(used.values()) <= _TORQUE_ENOUGH:
            break
        near |= {place for place, share in used.items() if share > _TORQUE_NEAR}
        rows = [program.torque_rows(joints, knot, loads[step], robot.torque) for knot, step in sorted(near)]
        if not (mended := program.solve(rows)):
            break
        curve = mended
    return curve


def _smoothing_times(knots: Array) -> Array:
    """τ at each knot, but falling off gradually beside longer steps, or short ones would mend their corner at once."""
    taus, slope = 2 * np.gradient(knots), knots / 3
    onwards, backwards = np.maximum.accumulate(taus + slope), np.maximum.accumulate((taus - slope)[::-1])[::-1]
    return np.maximum(onwards - slope, backwards + slope)


def _state(curve: Curve, knot: int) -> Array:
    return np.array([rows[knot] for rows in curve[1:]])


def _torques(joints: Curve, loads: list[Loaded]) -> Iterator[tuple[tuple[int, int], Array]]:
    """At the three knots of each step, under that step's load."""
    for step, loaded in enumerate(loads):
        for knot in range(2 * step, 2 * step + 3):
            yield (knot, step), loaded.torques(*_state(joints, knot))


class _Program:
    """All coordinates have the same matrices. Each has a column x of q, v and a at the knots, and its own limits."""

    def __init__(self, replay: Replay, name: str, waypoints: Sequence[Waypoint], balance: Balance) -> None:
        robot, planned = replay.scene.robots[name], coordinates(replay.motion, name)
        steps, width = np.arange(2 * len(planned) - 1) / 2, planned.shape[1]
        at_knots = [
            np.column_stack([np.interp(steps, replay.steps, column) for column in rows.T])
            for rows in (planned, *rates(planned, replay.taus))
        ]
        self.start, knots = Curve(time_at(replay.motion.times, steps), *at_knots), len(steps)
        self._weights, self._wanted = self._deviation(waypoints, balance)

        free = width - len(robot.joint_names)
        limits = -robot.lower, robot.upper, _WITHIN * robot.speed, _WITHIN * robot.acceleration
        below, upper, speed, acceleration = (np.r_[limit, np.full(free, np.inf)] for limit in limits)
        bounds = np.repeat(
            np.array([[-below, -speed, -acceleration], [upper, speed, acceleration]])[:, :, None], knots, 2
        )
        bounds[:, 0, 0], bounds[:, 1:, [0, -1]] = planned[0], 0.0
        self._bounds = bounds.reshape(2, -1, width)

        (q, v, a), h = ca.vertsplit(DM.eye(3 * knots), knots), ca.diag(np.diff(self.start.times))
        self._joined = continuity(q, v, a, h)
        sides = (
            np.repeat([*np.zeros((2, width)), p, p, s], knots - 1, 0) for p, s in ((-below, -speed), (upper, speed))
        )
        self._rows = _Rows(ca.vertcat(self._joined, position_hull(q, v, h), velocity_hull(v, a, h)), *sides)

    def _deviation(self, waypoints: Sequence[Waypoint], balance: Balance) -> tuple[Array, Array]:
        """The cost as Σ w (x − x*)²: the weights w, and x* for each coordinate."""
        weights = np.zeros((3, len(self.start.times)))
        weights[0, ::2], weights[2] = 1, balance.stiffness * _smoothing_times(self.start.times) ** 4
        pulls = weights[..., None] * self.start[1:]
        for waypoint in waypoints:
            knot, weight = round(2 * waypoint.step), _FIRM if waypoint.tolerance <= tolerances.LENGTH else _LOOSE
            for rate, wanted in enumerate((waypoint.position, waypoint.velocity)):
                if wanted is not None:
                    weights[rate, knot] += weight * balance.horizon ** (2 * rate)
                    pulls[rate, knot] += weight * balance.horizon ** (2 * rate) * wanted
        return weights.ravel() / _UNIT**2, (pulls / np.where(weights, weights, 1)[..., None]).reshape(weights.size, -1)

    def torque_rows(self, joints: Curve, knot: int, loaded: Loaded, limit: Array) -> _Rows:
        """|torque + slopes Δ(q, q̇, q̈)| ≤ limit at one knot, about the curve `joints`. They span all columns."""
        state, nudge, (size, width) = _state(joints, knot), 1e-6, self._wanted.shape
        torque = loaded.torques(*state)
        nudged = [loaded.torques(*(state + nudge * unit.reshape(state.shape))) for unit in np.eye(state.size)]
        slopes, matrix = (np.array(nudged) - torque).T / nudge, DM(len(limit), size * width)
        matrix[:, np.add.outer(knot + size // 3 * np.arange(3), size * np.arange(len(limit))).ravel().tolist()] = slopes
        offset = slopes @ state.ravel() - torque
        return _Rows(matrix, offset - _TORQUE_AIM * limit, offset + _TORQUE_AIM * limit)

    def solve(self, more: list[_Rows]) -> Curve | None:
        """None if the rows cannot all hold, which takes a torque row. IPOPT gets the coordinates that need it."""
        found = self._unlimited()
        limited = np.flatnonzero(_excess(self._rows, found).max(0) > _JOINED).tolist()
        limited = sorted(
            {*limited, *np.flatnonzero(np.abs(np.clip(found, *self._bounds) - found).max(0) > _JOINED).tolist()}
        )
        for columns in [list(range(found.shape[1]))] if more else [[column] for column in limited]:
            own = (_Rows(self._rows.matrix, *(side[:, column] for side in self._rows[1:])) for column in columns)
            matrices, *sides = zip(*own, *more, strict=True)
            matrix = ca.vertcat(ca.diagcat(*matrices[: len(columns)]), *matrices[len(columns) :])
            if (within := self._limited(columns, _Rows(matrix, *map(np.concatenate, sides)))) is None:
                return None
            found[:, columns] = within.reshape(len(columns), -1).T
        return Curve(self.start.times, *np.split(np.clip(found, *self._bounds), 3))

    def _unlimited(self) -> Array:
        """[W Cᵀ; C 0] (x, λ) = (W x*, c), where C x = c joins the pieces and fixes the ends."""
        fixed, size = np.flatnonzero((self._bounds[0] == self._bounds[1]).all(1)), len(self._weights)
        rows, weights = ca.vertcat(DM.eye(size)[fixed.tolist(), :], self._joined), self._weights / self._weights.max()
        system = ca.blockcat(ca.diag(weights), rows.T, rows, DM(rows.size1(), rows.size1()))
        sides = np.zeros((system.size1(), self._wanted.shape[1]))
        sides[: size + len(fixed)] = np.vstack([weights[:, None] * self._wanted, self._bounds[0, fixed]])
        return np.array(ca.solve(system, sides, "qr").full()[:size])

    def _limited(self, columns: list[int], rows: _Rows) -> Array | None:
        kept = np.flatnonzero(np.isfinite(rows.lower) | np.isfinite(rows.upper))
        rows = _Rows(rows.matrix[kept.tolist(), :], rows.lower[kept], rows.upper[kept])
        x0, wanted, lbx, ubx = (
            each[:, columns].ravel("F") for each in (np.vstack(self.start[1:]), self._wanted, *self._bounds)
        )
        x, factor, weights = MX.sym("x", len(x0)), MX.sym("factor"), np.tile(self._weights, len(columns))
        nlp, none = {"x": x, "f": ca.dot(weights, (x - wanted) ** 2), "g": rows.matrix @ x}, MX.sym("p", 0)
        derivatives = {
            "jac_g": ca.Function("jac_g", [x, none], [nlp["g"], MX(rows.matrix)]),
            "hess_lag": ca.Function(
                "hess_lag", [x, none, factor, MX.sym("lam", len(kept))], [2 * factor * ca.diag(weights)]
            ),
        }
        solver = ca.nlpsol("smoothing", "ipopt", nlp, {"ipopt": _IPOPT, "print_time": False, **derivatives})
        found = np.clip(solver(x0=x0, lbx=lbx, ubx=ubx, lbg=rows.lower, ubg=rows.upper)["x"].full().ravel(), lbx, ubx)
        return found if _excess(rows, found).max() < _JOINED else None


def _excess(rows: _Rows, x: Array) -> Array:
    values = (rows.matrix @ x).full().reshape(rows.lower.shape)
    return np.abs(values - np.clip(values, rows.lower, rows.upper))
