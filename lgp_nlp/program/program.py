"""Named variables, rows and costs on a tape."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lgp_nlp.geometry.poses import Array, Indices
from lgp_nlp.model.task import Literal
from lgp_nlp.program.tape import Signal, Tape, slots


class Label(NamedTuple):
    """Where a term comes from. A term that no literal asks for has the line of its robot or phase."""

    rule: str
    literal: Literal | None
    line: int
    bodies: tuple[str, ...]
    step: float
    unit: str


class Term(NamedTuple):
    """Rows that are zero (`equal`), at least `least` (`positive`), or squared and summed (`cost`).

    The signal is in the label's SI unit. Times `scale`, it is of order one when it is badly off.
    A positive row also costs a little where it has less than `clearance` to spare.
    """

    kind: str
    signal: Signal
    scale: float
    label: Label
    least: float = 0.0
    clearance: float = 0.0


class Track(NamedTuple):
    """Values at some steps, one row each."""

    steps: Array
    values: Array

    def at(self, steps: ArrayLike) -> Array:
        """Linear between the steps, constant beyond them."""
        return np.stack([np.interp(np.asarray(steps, float), self.steps, column) for column in self.values.T], -1)


Key = tuple[str, Hashable]  # what a variable is, and whose: a robot's, an object's, a literal's or a phase's


@dataclass(frozen=True)
class Variable:
    """One quantity at each of `steps`. `typical` is a change that counts as large."""

    steps: Array
    slots: Indices
    lower: Array
    upper: Array
    typical: Array


class Program(Tape):
    """A nonlinear program under construction. `smoothing` rounds the kinks of its piecewise rows."""

    def __init__(self) -> None:
        super().__init__()
        self.variables: dict[Key, Variable] = {}
        self.settings: dict[Key, Signal] = {}
        self.terms: list[Term] = []
        self.smoothing = self.input(0.0)

    def variable(
        self,
        key: Key,
        steps: Sequence[int],
        start: ArrayLike,
        typical: ArrayLike = 1.0,
        bounds: tuple[ArrayLike, ArrayLike] = (-np.inf, np.inf),
    ) -> dict[int, Signal]:
        """A new variable for each step, shaped like `start` and set to it."""
        signals = {step: self.input(start) for step in steps}
        if signals:
            table = slots(list(signals.values())).reshape(len(steps), -1)
            lower, upper, large = (np.broadcast_to(np.asarray(v, float), table.shape) for v in (*bounds, typical))
            self.variables[key] = Variable(np.array(steps, float), table, lower, upper, large)
        return signals

    def setting(self, key: Key, value: ArrayLike) -> Signal:
        """Numbers that the start chooses and the solver leaves alone. They go along with the variables' `tracks`."""
        self.settings[key] = self.input(value)
        return self.settings[key]

    def equal(self, signal: Signal, scale: float, label: Label) -> None:
        self.terms.append(Term("equal", signal, scale, label))

    def positive(self, signal: Signal, scale: float, label: Label, least: float = 0.0, clearance: float = 0.0) -> None:
        self.terms.append(Term("positive", signal, scale, label, least, clearance))

    def cost(self, signal: Signal, weight: float, label: Label) -> None:
        """Add `weight` times the signal's squared norm to the objective."""
        if weight > 0:
            self.terms.append(Term("cost", signal, weight**0.5, label))

    def tracks(self) -> dict[Key, Track]:
        """The current value of every variable and setting."""
        chosen = {key: Track(np.zeros(1), self.values[slots([signal])][None]) for key, signal in self.settings.items()}
        return chosen | {key: Track(each.steps, self.values[each.slots]) for key, each in self.variables.items()}

    def assign(self, tracks: dict[Key, Track]) -> None:
        """Set the variables that `tracks` has, interpolating where its steps differ from theirs."""
        for key, variable in self.variables.items():
            if key in tracks:
                self.values[variable.slots] = np.clip(tracks[key].at(variable.steps), variable.lower, variable.upper)
        for key, signal in self.settings.items():
            if key in tracks:
                self.values[slots([signal])] = tracks[key].values[0]
