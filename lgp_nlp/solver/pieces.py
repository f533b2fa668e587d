"""A long task, cut where everything is at rest, and solved one piece after another."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from math import ceil, inf
from sys import maxsize

import numpy as np

from lgp_nlp.progress import Monitor
from lgp_nlp.sampling import Layout, Setback
from lgp_nlp.scene import Motion, Scene
from lgp_nlp.scene.excerpts import excerpt, rests
from lgp_nlp.solver.attempt import Attempt, Outcome, faults_of, setback_of
from lgp_nlp.solver.evidence import second_opinions
from lgp_nlp.solver.least_violation import interpolated

_TRIES = 4  # at one piece from one start, before the piece that led there is done again
_FAILURES, _FAILURES_PER_PIECE = 4, 2  # end the attempt
_MOVES = {True: (1, maxsize), False: (6, 6, 6, 6, 1, maxsize)}
"""The most moves in a piece, for one attempt after another, under real physics and under the paper's.

A piece knows nothing of those after it, so longer ones give cheaper plans. They fail whenever any of their grasps does,
which under the paper's physics is rare.
"""


def attempt_at(layout: Layout, seed: int, number: int, monitor: Monitor) -> Attempt:
    monitor.begin(number + 1)
    return (Piecewise if cuts(layout.scene, number) else Whole)(layout, (seed, number), number, monitor)


def cuts(scene: Scene, number: int) -> list[int]:
    """The steps at which an attempt cuts a task into pieces of about equally many moves."""
    steps, most = rests(scene), _MOVES[scene.task.real]
    moves = len(steps) + 1
    pieces = ceil(moves / most[number % len(most)])
    return [steps[moves * piece // pieces - 1] for piece in range(1, pieces)]


class Whole(Attempt):
    """The first attempt asks for second opinions, once, when a program cannot mend its keyframes."""

    _asked = False

    def run(self, patience: float = inf) -> Outcome:
        outcome = super().run(patience)
        return replace(outcome, seconded=self._seconded(outcome.setback))

    def _seconded(self, setback: Setback | None) -> list[Setback]:
        if self.number or self._asked or not setback or setback.stage != "keyframes":
            return []
        self._asked = True
        return second_opinions(self.layout, self.key, self.monitor)


class Piecewise(Whole):
    """A depth-first search. Only a piece that fails is tried again, and then those before it."""

    def run(self, patience: float = inf) -> Outcome:
        """A failure has the setback of the piece that came furthest."""
        ends, failures, setbacks = [*cuts(self.scene, self.number), self.scene.task.steps], 0, list[Setback]()
        self._patience = patience
        motions, solved = [Motion.start_of(self.scene)], list[Outcome]()
        trying, draws = [self._tries(motions[0], ends[0], 0)], count(1)
        while failures < _FAILURES + _FAILURES_PER_PIECE * len(ends):
            piece = len(trying) - 1
            del motions[piece + 1 :], solved[piece:]
            if (outcome := next(trying[-1], None)) is None:
                trying.pop()
            elif not (outcome.motion and outcome.valid):
                failures += 1
                setbacks += [outcome.setback] if outcome.setback else []
                if seconded := self._seconded(outcome.setback):
                    motion = self._ending_with(motions[-1], outcome)
                    faults = faults_of(self.scene, motion)
                    return self.closed(Outcome(inf, {}, motion, faults, setback=outcome.setback, seconded=seconded))
            else:
                motions.append(motions[-1].followed_by(outcome.motion, ends[piece] + 1 - len(motions[-1].times)))
                solved.append(outcome)
                if piece + 1 < len(ends):
                    trying.append(self._tries(motions[-1], ends[piece + 1], next(draws)))
                    continue
                costs = sum((Counter(each.costs) for each in solved), Counter[str]())
                whole = Outcome(0.0, {}, motions[-1], faults_of(self.scene, motions[-1]), dict(costs))
                whole.fragility = max(each.fragility for each in solved)
                whole.setback = setback_of(whole.violations[0]) if whole.violations else None
                if whole.valid or failures:
                    return self.closed(whole)
                failures += 1
                del trying[1 + sum(end <= whole.violations[0].step for end in ends[:-1]) :]
        return self.closed(Outcome(setback=max(reversed(setbacks), key=lambda each: each.phase, default=None)))

    def _ending_with(self, before: Motion, failed: Outcome) -> Motion:
        """The pieces that worked, the one that has just failed, and then everything standing still."""
        motion = before.followed_by(interpolated(self._piece, failed.tracks).motion(), self._piece.scene.task.steps)
        taus = [phase.duration / phase.steps for phase in self.scene.task.phases for _ in range(phase.steps)]
        left = taus[len(motion.times) - 1 :]
        return motion.followed_by(Motion(np.cumsum([0, *left]), {}, {}, ()), len(left))

    def _tries(self, before: Motion, last: int, draw: int) -> Iterator[Outcome]:
        """Attempts at one piece; without end for the first. A hand that waits to open needs a step beyond that."""
        task = self.scene.task
        layout = Layout(excerpt(self.scene, before, last + (last not in task.ends)))
        for number in range(_TRIES) if draw else count():
            self._piece = layout
            attempt = Attempt(layout, (*self.key, draw, number), number, self.monitor, final=False)
            outcome, skipped = attempt.run(self._patience), sum(end < len(before.times) for end in task.ends[1:])
            setback = outcome.setback and outcome.setback._replace(phase=outcome.setback.phase + skipped)
            yield replace(outcome, setback=setback)
