"""The method of multipliers: rounds of IPOPT, with a rising penalty and with the near rows found anew."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from lgp_nlp.geometry.poses import Array
from lgp_nlp.program.compiled import Compiled
from lgp_nlp.program.kernel import Indices
from lgp_nlp.program.program import Label, Program, Term
from lgp_nlp.solver.elastic import Elastic
from lgp_nlp.solver.lookout import Lookout, Row
from lgp_nlp.solver.pulse import Pulse
from lgp_nlp.solver.schedules import SHARP, Schedule

_ROUGH, _STUCK, _NEARLY = 0.1, 0.02, 2e-3
_DRIFT, _DRIFT_AT_THE_END = 0.02, 1e-3
"""The near rows are looked for again once a variable has moved this much: about a centimetre, or half a millimetre."""

_BLIND = 0.1
"""A round that went this far past a row that it lacked can be taken back, and run again with that row."""


class Memory(NamedTuple):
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
        self._surveyed: Array | None = None
        self.violation = np.inf

    def solve(self, schedule: Schedule) -> float:
        """Leave the result in the program's variables, and give its worst violation."""
        penalty, smoothing, retreats, encores = (
            schedule.penalty,
            schedule.smoothing,
            schedule.retreats,
            schedule.encores,
        )
        elastic = self._elastic or self._rebuilt(self._survey(), None)
        variables, elastic.damping = elastic.compiled.variables, schedule.damping
        history: list[float] = []
        for _ in range(schedule.rounds):
            values = self.program.values
            values[self.program.smoothing.start], elastic.penalty, start = smoothing, penalty, values[variables]
            own = self._round(elastic, schedule)
            settled = own < schedule.tolerance and smoothing <= schedule.settled
            near, missed = self._missed(_DRIFT_AT_THE_END if settled else _DRIFT, schedule.tolerance)
            self.violation = max(own, missed)
            if missed > _BLIND and retreats:
                retreats, values[variables] = retreats - 1, start
                elastic = self._rebuilt([*self._near, *near], elastic)
                continue
            elastic.update_multipliers(values[variables], self._rows)
            if elastic.still_gaining and encores and self.violation < _ROUGH:
                encores -= 1
            else:
                history.append(self.violation)
                if (settled and missed < schedule.tolerance) or _stuck(history, penalty, schedule):
                    break
                penalty = min(penalty * (10 if self.violation < _NEARLY else 3), schedule.highest_penalty)
                smoothing = max(0.3 * smoothing, SHARP)
            if missed > max(schedule.tolerance, 0.3 * own):
                elastic = self._rebuilt(near, elastic)
        return self.violation

    def _missed(self, drift: float, tolerance: float) -> tuple[dict[Row, float], float]:
        """The near rows if the path has moved by `drift`, and how far off the worst is that the solver lacks."""
        near = self._survey() if self._drift() > drift else {}
        missed = -min((value for row, value in near.items() if row not in self._near), default=0.0)
        if missed > tolerance:
            self._surveyed = None
        return near, missed

    def memory(self) -> Memory:
        assert self._elastic
        return Memory(list(self._near), self._elastic.multipliers, self._elastic.bound_multipliers)

    def recall(self, memory: Memory) -> None:
        """Begin with the rows and multipliers of an earlier solve, which also finds its functions compiled."""
        elastic = self._rebuilt(memory.near, None)
        if (len(elastic.multipliers), len(elastic.bound_multipliers)) == tuple(map(len, memory[1:])):
            elastic.multipliers, elastic.bound_multipliers = memory[1:]

    def _survey(self) -> dict[Row, float]:
        self._surveyed = self.program.values.copy()
        return self._lookout.survey() if self._lookout else {}

    def _drift(self) -> float:
        """The most that a variable has moved since the last survey, as a share of its typical change."""
        if self._surveyed is None:
            return np.inf
        moved = self.program.values[self._compiled.variables] - self._surveyed[self._compiled.variables]
        return float(np.abs(moved / self._compiled.typical).max())

    def _round(self, elastic: Elastic, schedule: Schedule) -> float:
        """Run IPOPT once, and give the worst violation among the rows that it had."""
        enough = schedule.tolerance if schedule.eager else 0.0
        self._rows, self._compiled = elastic.run(schedule.iterations, enough), elastic.compiled
        violation = self._compiled.worst(self.program.values[self._compiled.variables], self._rows)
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
