"""The method of multipliers: rounds of IPOPT, with a rising penalty and with the near rows found anew."""

from collections.abc import Iterable, Sequence
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from lgp_nlp.geometry.poses import Array, Indices
from lgp_nlp.optimiser.active_set import ActiveSet, Row
from lgp_nlp.optimiser.augmented_lagrangian import AugmentedLagrangian
from lgp_nlp.optimiser.passing import Pass
from lgp_nlp.optimiser.schedules import SHARP, Schedule
from lgp_nlp.program import Compiled, Label, Program, Term
from lgp_nlp.progress import Monitor

_ROUGH, _STUCK, _NEARLY = 0.3, 0.02, 2e-3
_DRIFT, _DRIFT_AT_THE_END = 0.02, 1e-3
"""The near rows are looked for again once a variable has moved this much: about a centimetre, or half a millimetre."""

_BLIND = 0.1  # a round that went this far past a row that it lacked can be taken back, and run again with that row


class DualState(NamedTuple):
    """What a solve knows beyond its variables."""

    near: list[Row]
    multipliers: Array
    bound_multipliers: Array


def _stuck(history: list[float], penalty: float, schedule: Schedule) -> bool:
    """Far off and hardly moving although the penalty is high, or not moving although it is at its highest."""
    if len(history) < 4:
        return False
    if penalty > 1e4 and history[-1] > max(_STUCK, 0.7 * max(history[-4:-1])):
        return True
    return penalty >= schedule.highest_penalty and history[-1] > 0.9 * min(history[:-3])


class MethodOfMultipliers:
    """Solves some terms of a program for its `free` variables, together with the rows of an active set."""

    def __init__(
        self,
        program: Program,
        terms: Sequence[Term],
        monitor: Monitor,
        active_set: ActiveSet | None = None,
        free: Indices | None = None,
        minimiser: type[AugmentedLagrangian] = AugmentedLagrangian,
    ) -> None:
        self.program, self._terms, self._free = program, list(terms), free
        self._monitor, self._active_set, self._minimiser = monitor, active_set, minimiser
        self._near: dict[Row, Term] = {}
        self._lagrangian: AugmentedLagrangian | None = None
        self._updated_at: Array | None = None
        self.violation = np.inf

    def solve(self, schedule: Schedule) -> float:
        """Leave the result in the program's variables, and give its worst violation."""
        penalty, smoothing = schedule.penalty, schedule.smoothing
        backtracks, repeats = schedule.backtracks, schedule.repeats
        lagrangian = self._lagrangian or self._rebuilt(self._update_active_set(), None)
        variables, lagrangian.damping = lagrangian.compiled.variables, schedule.damping
        history: list[float] = []
        for _ in range(schedule.rounds):
            values = self.program.values
            values[self.program.smoothing.start], lagrangian.penalty, start = smoothing, penalty, values[variables]
            own = self._round(lagrangian, schedule)
            settled = own < schedule.tolerance and smoothing <= schedule.settled
            near, missed = self._missed(_DRIFT_AT_THE_END if settled else _DRIFT, schedule.tolerance)
            moved = -min((value for row, value in near.items() if isinstance(row, Pass)), default=0.0)
            self.violation = max(own, missed, moved)
            if missed > _BLIND and backtracks:
                backtracks, self.program.values[variables] = backtracks - 1, start
                if any(isinstance(row, Pass) for row in near):
                    self._update_active_set()
                lagrangian = self._rebuilt([*self._near, *near], lagrangian)
                continue
            lagrangian.update_multipliers(values[variables], self._rows)
            if lagrangian.still_gaining and repeats and self.violation < _ROUGH:
                repeats -= 1
            else:
                history.append(self.violation)
                if (settled and self.violation < schedule.tolerance) or (
                    own >= self.violation and _stuck(history, penalty, schedule)
                ):
                    break
                penalty = min(penalty * (10 if self.violation < _NEARLY else 3), schedule.highest_penalty)
                smoothing = max(0.3 * smoothing, SHARP)
            if missed > max(schedule.tolerance, 0.3 * own):
                lagrangian = self._rebuilt(near, lagrangian)
        return self.violation

    def _missed(self, drift: float, tolerance: float) -> tuple[dict[Row, float], float]:
        """The near rows if the path has moved by `drift`, and how far off the worst is that the solver lacks."""
        near = self._update_active_set() if self._drift() > drift else {}
        missed = -min((value for row, value in near.items() if row not in self._near), default=0.0)
        if max([missed, *(-value for row, value in near.items() if isinstance(row, Pass))]) > tolerance:
            self._updated_at = None
        return near, missed

    def duals(self) -> DualState:
        assert self._lagrangian
        return DualState(list(self._near), self._lagrangian.multipliers, self._lagrangian.bound_multipliers)

    def restore(self, duals: DualState) -> None:
        """Begin with the rows and multipliers of an earlier solve, which also finds its functions compiled."""
        lagrangian = self._rebuilt(duals.near, None)
        if (len(lagrangian.multipliers), len(lagrangian.bound_multipliers)) == tuple(map(len, duals[1:])):
            lagrangian.multipliers, lagrangian.bound_multipliers = duals[1:]

    def _update_active_set(self) -> dict[Row, float]:
        self._updated_at = self.program.values.copy()
        return self._active_set.near_rows() if self._active_set else {}

    def _drift(self) -> float:
        """The most that a variable has moved since the active set was updated, as a share of its typical change."""
        if self._updated_at is None:
            return np.inf
        moved = self.program.values[self._compiled.variables] - self._updated_at[self._compiled.variables]
        return float(np.abs(moved / self._compiled.typical).max())

    def _round(self, lagrangian: AugmentedLagrangian, schedule: Schedule) -> float:
        """Run IPOPT once, and give the worst violation among the rows that it had."""
        enough = schedule.tolerance if schedule.early_exit else 0.0
        self._rows, self._compiled = lagrangian.run(schedule.iterations, enough), lagrangian.compiled
        violation = self._compiled.worst(self.program.values[self._compiled.variables], self._rows)
        self._monitor.record(lagrangian.iterations, violation, float(np.sum(self._compiled.residuals(self._rows) ** 2)))
        return violation

    def _rebuilt(self, near: Iterable[Row], earlier: AugmentedLagrangian | None) -> AugmentedLagrangian:
        """A solver with these rows, and with those that the earlier one found binding."""
        fixed, estimates = sum(term.signal.size for term in self._terms), dict[Row, list[float]]()
        if earlier:
            left = iter(earlier.multipliers[fixed:].tolist())
            estimates = {row: list(islice(left, term.signal.size)) for row, term in self._near.items()}
        rows = [*(row for row, estimate in estimates.items() if min(estimate) < 0), *near]
        self._near = (
            {row: self._near.get(row) or self._active_set.term(row) for row in rows} if self._active_set else {}
        )
        compiled = Compiled(self.program, [*self._terms, *self._near.values()], self._free)
        self._lagrangian = lagrangian = self._minimiser(compiled, self._monitor.proceed)
        if earlier:
            kept = (estimates.get(row) or [0.0] * term.signal.size for row, term in self._near.items())
            lagrangian.multipliers = np.r_[earlier.multipliers[:fixed], list(chain.from_iterable(kept))]
            lagrangian.bound_multipliers, lagrangian.damping = earlier.bound_multipliers, earlier.damping
        return lagrangian

    def costs(self) -> dict[str, float]:
        """The objective after the last round, by kind of term."""
        return self._compiled.costs(self._rows)

    def violated(self, least: float) -> list[tuple[float, Label]]:
        """The scaled rows that were off by more than `least` after the last round, the worst first."""
        violations = self._compiled.violations(self._rows)
        rows = sorted(np.flatnonzero(violations > least), key=lambda row: -violations[row])
        return [(float(violations[row]), self._compiled.label(int(row))) for row in rows]
