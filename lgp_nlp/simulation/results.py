"""What came of simulating a plan, as data and in words."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import degrees

from lgp_nlp.geometry.poses import Array
from lgp_nlp.report.words import placed
from lgp_nlp.scene import Scene

_WORDS = {
    "not gripped": "was not gripped",
    "shifted": "was shifted by the closing fingers",
    "slipped": "slipped in the hand",
    "snagged": "snagged on {other}",
    "knocked": "was knocked by {other}",
    "tipped": "tipped",
    "fell": "fell",
    "slid": "slid or rolled away",
    "strayed": "strayed from its path",
    "carried": "was carried off its path by {other}",
    "pressed": "pressed on {other} with up to {force:.0f} N",
}


@dataclass(frozen=True)
class Departure:
    """When and why `body` first left the plan. `literal` is what governed it then, on `line` of the skeleton file.

    `other` is the part that did it or suffered it, if any, and `force` is in newtons.
    """

    body: str
    cause: str
    time: float
    phase: int
    line: int
    literal: str
    other: str | None = None
    force: float = 0.0

    def __str__(self) -> str:
        where = f"phase {self.phase}, {placed(self.line, self.literal)}".rstrip(", ")
        return (
            f"{self.body} {_WORDS[self.cause].format(other=self.other, force=self.force)} at {self.time:.2f} s: {where}"
        )


@dataclass(frozen=True)
class Outcome:
    """How far an object ended from the plan [m, rad], or a `bystander` from its start. Too far has a departure."""

    distance: float
    angle: float
    bystander: bool
    departure: Departure | None

    @property
    def worked(self) -> bool:
        return self.departure is None


@dataclass(frozen=True)
class Replanning:
    """At `time` [s] the robots had stopped since `body` had strayed. The planner then took `seconds` of wall time."""

    time: float
    body: str
    seconds: float
    failure: str | None = None  # why there was no new plan


@dataclass(frozen=True, eq=False, repr=False)
class Trial:
    """One run. `times`, `joints` and `poses` are as in a plan. `overloads` are where a robot pressed too hard.

    `replans` is None for a run in open loop.
    """

    number: int
    objects: dict[str, Outcome]
    overloads: tuple[Departure, ...]
    diverged: bool
    times: Array
    joints: dict[str, Array]
    poses: dict[str, Array]
    replans: tuple[Replanning, ...] | None = None

    @property
    def departures(self) -> list[Departure]:
        """Of the objects and the robots, the earliest first."""
        own = [outcome.departure for outcome in self.objects.values() if outcome.departure]
        return sorted([*self.overloads, *own], key=lambda departure: departure.time)

    @property
    def worked(self) -> bool:
        return not self.departures and not self.diverged

    def __repr__(self) -> str:
        return f"<Trial {self.number}: {'worked' if self.worked else 'failed'}>"

    def lines(self) -> list[str]:
        ends = [
            f"{name} moved {1000 * end.distance:.1f} mm"
            if end.bystander
            else f"{name} ended {1000 * end.distance:.1f} mm and {degrees(end.angle):.1f} deg from the plan"
            for name, end in self.objects.items()
            if not (end.bystander and end.worked)
        ]
        stop = [f"MuJoCo could not go on after {self.times[-1]:.2f} s"] * self.diverged
        lines = [*ends, *map(str, self.departures), *stop, *self._replanning()]
        return [f"trial {self.number} {'worked' if self.worked else 'failed'}", *(f"  {line}" for line in lines)]

    def _replanning(self) -> Iterator[str]:
        if not self.replans:
            yield from ["no need to replan"] * (self.replans is not None)
            return
        seconds = [each.seconds for each in self.replans]
        often = "once" if len(seconds) == 1 else f"{len(seconds)} times"
        yield f"replanned {often} in {sum(seconds):.2f} s" + f", the longest in {max(seconds):.2f} s" * (
            len(seconds) > 1
        )
        if failed := [each for each in self.replans if each.failure]:
            first = failed[0]
            yield f"{len(failed)} of these found no plan, first for {first.body} at {first.time:.2f} s: {first.failure}"


@dataclass(frozen=True, eq=False, repr=False)
class Simulation:
    """The trials of one plan. `mjcf` is the scene of trial 0, and `notes` are doubts about what was run."""

    trials: tuple[Trial, ...]
    mjcf: str
    notes: tuple[str, ...]
    scene: Scene

    @property
    def worked(self) -> bool:
        return all(trial.worked for trial in self.trials)

    @property
    def verdict(self) -> str:
        count = f"{sum(trial.worked for trial in self.trials)} of {len(self.trials)}"
        return f"the plan worked in {count} {'trial' if len(self.trials) == 1 else 'trials'}"

    def __repr__(self) -> str:
        return f"<Simulation: {self.verdict}>"

    def lines(self) -> list[str]:
        return [*(line for trial in self.trials for line in trial.lines()), *self.notes, self.verdict]

    def __str__(self) -> str:
        return "\n".join(self.lines())
