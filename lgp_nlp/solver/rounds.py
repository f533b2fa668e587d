"""The method of multipliers: rounds of IPOPT, with a rising penalty and with the near rows found anew."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from lgp_nlp.program.compiled import Compiled
from lgp_nlp.program.kernel import Indices
from lgp_nlp.program.program import Label, Program, Term
from lgp_nlp.solver.elastic import Elastic
from lgp_nlp.solver.lookout import Lookout, Row
from lgp_nlp.solver.pulse import Pulse

SHARP = 1e-4
"""The smoothing of a finished plan."""

_STUCK = 0.02
_BLIND = 0.1
"""A round that went this far past a row that it lacked can be taken back, and run again with that row."""


@dataclass(frozen=True)
class Schedule:
    """How a solve tightens. It ends when no scaled row is off by `tolerance`, at a smoothing of at most `settled`."""

    penalty: float
    smoothing: float
    tolerance: float
    settled: float
    rounds: int
    iterations: int
    retreats: int = 0
    growth: float = 3.0
    highest_penalty: float = 1e6


def _stuck(history: list[float], penalty: float, schedule: Schedule) -> bool:
    """Far off and hardly moving although the penalty is high, or not moving although it is at its highest."""
    if len(history) < 4:
        return False
    if penalty > 1e4 and history[-1] > max(_STUCK, 0.7 * max(history[-4:-1])):
        return True
    return penalty >= schedule.highest_penalty and history[-1] > 0.9 * min(history[:-3])


class Rounds:
    """Solves some terms of a program for its `free` variables, together with the rows that a lookout finds."""

    def __init__(
        self,
        program: Program,
        terms: Sequence[Term],
        pulse: Pulse,
        lookout: Lookout | None = None,
        free: Indices | None = None,
    ) -> None:
        self.program, self._terms, self._pulse, self._lookout, self._free = program, list(terms), pulse, lookout, free
        self._near: dict[Row, Term] = {}
        self._elastic: Elastic | None = None
        self.violation = np.inf

    def solve(self, schedule: Schedule) -> float:
        """Leave the result in the program's variables, and give its worst violation."""
        penalty, smoothing, retreats = schedule.penalty, schedule.smoothing, schedule.retreats
        elastic = self._elastic or self._rebuilt(self._survey(), None)
        history: list[float] = []
        variables = elastic.compiled.variables
        for _ in range(schedule.rounds):
            values = self.program.values
            values[self.program.smoothing.start], elastic.penalty, start = smoothing, penalty, values[variables]
            own = self._round(elastic, schedule.iterations)
            near = self._survey()
            missed = -min((value for row, value in near.items() if row not in self._near), default=0.0)
            self.violation = max(own, missed)
            if missed > _BLIND and retreats:
                retreats, values[variables] = retreats - 1, start
                elastic = self._rebuilt([*self._near, *near], elastic)
                continue
            elastic.multipliers, elastic.bound_multipliers = (
                elastic.pull(self._rows),
                elastic.bound_pull(values[variables]),
            )
            history.append(self.violation)
            if self.violation < schedule.tolerance and smoothing <= schedule.settled:
                break
            if _stuck(history, penalty, schedule):
                break
            if missed > max(schedule.tolerance, 0.3 * own):
                elastic = self._rebuilt(near, elastic)
            penalty = min(penalty * schedule.growth, schedule.highest_penalty)
            smoothing = max(0.3 * smoothing, SHARP)
        return self.violation

    def _survey(self) -> dict[Row, float]:
        return self._lookout.survey() if self._lookout else {}

    def _round(self, elastic: Elastic, iterations: int) -> float:
        """Run IPOPT once, and give the worst violation among the rows that it had."""
        self._rows, self._compiled = elastic.run(iterations), elastic.compiled
        beyond = self._compiled.beyond_bounds(self.program.values[self._compiled.variables])
        errors = np.concatenate([self._compiled.violations(self._rows), beyond])
        violation = float(np.nan_to_num(errors, nan=1e9, posinf=1e9).max(initial=0))
        self._pulse.record(elastic.iterations, violation, float(np.sum(self._compiled.residuals(self._rows) ** 2)))
        return violation

    def _rebuilt(self, near: Iterable[Row], earlier: Elastic | None) -> Elastic:
        """A solver with these rows, and with those that the earlier one found binding."""
        fixed = sum(term.signal.size for term in self._terms)
        pulls = dict(zip(self._near, earlier.multipliers[fixed:].tolist(), strict=True)) if earlier else {}
        rows = [*(row for row, pull in pulls.items() if pull < 0), *near]
        self._near = {row: self._near.get(row) or self._lookout.term(row) for row in rows} if self._lookout else {}
        compiled = Compiled(self.program, [*self._terms, *self._near.values()], self._free)
        self._elastic = elastic = Elastic(compiled, self._pulse.proceed)
        if earlier:
            elastic.multipliers = np.r_[earlier.multipliers[:fixed], [pulls.get(row, 0) for row in self._near]]
            elastic.bound_multipliers, elastic.damping = earlier.bound_multipliers, earlier.damping
        return elastic

    def costs(self) -> dict[str, float]:
        """The objective after the last round, by kind of term."""
        squares = np.bincount(self._compiled.term_of_row, self._compiled.residuals(self._rows) ** 2)
        costs: dict[str, float] = {}
        for number in np.flatnonzero(squares):
            term = self._compiled.terms[number]
            name = term.label.rule if term.kind == "cost" else "clearance"
            costs[name] = costs.get(name, 0.0) + float(squares[number])
        return costs

    def violated(self, least: float) -> list[tuple[float, Label]]:
        """The scaled rows that were off by more than `least` after the last round, the worst first."""
        violations = self._compiled.violations(self._rows)
        rows = sorted(np.flatnonzero(violations > least), key=lambda row: -violations[row])
        return [(float(violations[row]), self._compiled.label(int(row))) for row in rows]
