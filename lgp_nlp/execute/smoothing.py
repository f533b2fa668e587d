"""The cubic spline that follows a robot's plan most closely within its limits: a sparse quadratic program.

The spline has a knot at each step and half step. Its unknowns are the position, velocity and acceleration at each.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import casadi as ca
import numpy as np
from casadi import MX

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
    values: MX
    lower: Array | float
    upper: Array | float


def continuity(q: MX, v: MX, a: MX, h: MX) -> MX:
    """q′ = q + h v + h² (2 a + a′) / 6 and v′ = v + h (a + a′) / 2 from knot to knot, so that the curve is C²."""
    position = q[1:, :] - q[:-1, :] - h * v[:-1, :] - h**2 * (2 * a[:-1, :] + a[1:, :]) / 6
    return ca.vertcat(position, v[1:, :] - v[:-1, :] - h * (a[:-1, :] + a[1:, :]) / 2)


def position_hull(q: MX, v: MX, h: MX) -> MX:
    """q + h v / 3 and q′ − h v′ / 3. A piece lies between these Bézier points and its ends [rad or m]."""
    return ca.vertcat(q[:-1, :] + h * v[:-1, :] / 3, q[1:, :] - h * v[1:, :] / 3)


def velocity_hull(v: MX, a: MX, h: MX) -> MX:
    """v + h a / 2. A piece's velocity lies between this Bézier point and its ends' [rad/s or m/s]."""
    return v[:-1, :] + h * a[:-1, :] / 2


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
    loads = [Loaded(replay, name, step, step) for step in range(replay.task.steps)]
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
    def __init__(self, replay: Replay, name: str, waypoints: Sequence[Waypoint], balance: Balance) -> None:
        robot, planned = replay.scene.robots[name], coordinates(replay.motion, name)
        steps, width = np.arange(2 * len(planned) - 1) / 2, planned.shape[1]
        at_knots = [
            np.column_stack([np.interp(steps, replay.steps, column) for column in rows.T])
            for rows in (planned, *rates(planned, replay.taus))
        ]
        self.start = Curve(time_at(replay.motion.times, steps), *at_knots)
        self._x = MX.sym("x", 3 * len(steps) * width)
        self._q, self._v, self._a = q, v, a = ca.vertsplit(ca.reshape(self._x, -1, width), len(steps))

        free = width - len(robot.joint_names)
        limits = -robot.lower, robot.upper, _WITHIN * robot.speed, _WITHIN * robot.acceleration
        below, upper, speed, acceleration = (np.r_[limit, np.full(free, np.inf)] for limit in limits)
        self._bounds = np.array([[-below, -speed, -acceleration], [upper, speed, acceleration]])
        self._bounds = np.repeat(self._bounds[:, :, None], len(steps), axis=2)
        self._bounds[:, 0, 0], self._bounds[:, 1:, [0, -1]] = planned[0], 0.0

        h = MX(np.tile(np.diff(self.start.times)[:, None], width))
        self._rows = [
            _Rows(continuity(q, v, a, h), 0.0, 0.0),
            _Rows(position_hull(q, v, h), -below, upper),
            _Rows(velocity_hull(v, a, h), -speed, speed),
        ]
        self._cost = self._deviation(planned, waypoints, balance) / _UNIT**2

    def _deviation(self, planned: Array, waypoints: Sequence[Waypoint], balance: Balance) -> MX:
        taus = _smoothing_times(self.start.times)
        bending = (self._a - self.start.acceleration) * np.tile(taus[:, None] ** 2, planned.shape[1])
        cost = ca.sumsqr(self._q[::2, :] - planned) + balance.stiffness * ca.sumsqr(bending)
        for waypoint in waypoints:
            knot, weight = round(2 * waypoint.step), _FIRM if waypoint.tolerance <= tolerances.LENGTH else _LOOSE
            cost += weight * ca.sumsqr(self._q[knot, :].T - waypoint.position)
            if waypoint.velocity is not None:
                cost += weight * balance.horizon**2 * ca.sumsqr(self._v[knot, :].T - waypoint.velocity)
        return cost

    def torque_rows(self, joints: Curve, knot: int, loaded: Loaded, limit: Array) -> _Rows:
        """|torque + slopes Δ(q, q̇, q̈)| ≤ limit at one knot, about the curve `joints`."""
        state, nudge = _state(joints, knot), 1e-6
        torque = loaded.torques(*state)
        nudged = [loaded.torques(*(state + nudge * unit.reshape(state.shape))) for unit in np.eye(state.size)]
        unknown = ca.horzcat(*(rows[knot, : len(limit)] for rows in (self._q, self._v, self._a)))
        values = torque[None] + ca.mtimes(unknown - state.reshape(1, -1), (np.array(nudged) - torque) / nudge)
        return _Rows(values, -_TORQUE_AIM * limit, _TORQUE_AIM * limit)

    def solve(self, more: list[_Rows]) -> Curve | None:
        """None if the rows cannot all hold, which takes a torque row."""
        rows = [*self._rows, *more]
        lbg, ubg = (
            np.concatenate([np.broadcast_to(row[side], row.values.shape).ravel("F") for row in rows]) for side in (1, 2)
        )
        limited = np.flatnonzero(np.isfinite(lbg) | np.isfinite(ubg))
        nlp = {"x": self._x, "f": self._cost, "g": ca.veccat(*(row.values for row in rows))[limited.tolist()]}
        solver = ca.nlpsol("smoothing", "ipopt", nlp, {"ipopt": _IPOPT, "print_time": False, "expand": True})
        x0, lbx, ubx = (np.vstack(list(states)).ravel("F") for states in (self.start[1:], *self._bounds))
        result = solver(x0=x0, lbx=lbx, ubx=ubx, lbg=lbg[limited], ubg=ubg[limited])
        found, values = np.clip(result["x"].full().ravel(), lbx, ubx), result["g"].full().ravel()
        if not np.abs(values - np.clip(values, lbg[limited], ubg[limited])).max() < _JOINED:
            return None
        return Curve(self.start.times, *np.split(found.reshape(self._q.shape[1], -1).T, 3))
