"""Rules against penetration, at the steps and everywhere between them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from lgp_nlp.checker import tolerances
from lgp_nlp.checker.playback.broad_phase import NEAR, Candidates, candidates
from lgp_nlp.checker.playback.gaps import gaps
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.readings import Readings, Subject
from lgp_nlp.checker.rules.holding import answers_for
from lgp_nlp.checker.rules.joints import more_time
from lgp_nlp.checker.violation import amount
from lgp_nlp.geometry.poses import Array, Indices, Mask

_RESOLUTION = 0.2  # of the tolerance: a stretch in which a gap can change by less is not halved again
_MOST_HALVINGS = 20
_MOST_STRETCHES_PER_STEP = 200


@dataclass(frozen=True, eq=False)
class Stretches:
    """Pieces of steps, all equally long, in which a pair may still penetrate.

    `start` is a fractional step. `ends` has two columns: lower bounds on the gap where the stretch begins and ends.
    `way` is how much the gap can change along it [m].
    """

    pair: Indices
    start: Array
    ends: Array
    way: Array

    def deepest(self) -> Array:
        """The most that the pair can penetrate within the stretch: (way − d₀ − d₁) / 2 [m]."""
        return (self.way - self.ends.sum(axis=1)) / 2

    def select(self, rows: Mask) -> "Stretches":
        return Stretches(self.pair[rows], self.start[rows], self.ends[rows], self.way[rows])

    def halved(self, middle: Array, gap: Array) -> "Stretches":
        ends = np.vstack([np.column_stack([self.ends[:, 0], gap]), np.column_stack([gap, self.ends[:, 1]])])
        return Stretches(np.tile(self.pair, 2), np.concatenate([self.start, middle]), ends, np.tile(self.way / 2, 2))


def rules(replay: Replay) -> Iterator[Readings]:
    near = candidates(replay)
    yield from at_steps(replay, near)
    yield from between_steps(replay, near)


def at_steps(replay: Replay, near: Candidates) -> Iterator[Readings]:
    """d(a, b) ≥ margin [m] at every step. This replaces the bounds of near pairs by their gaps."""
    for pair in np.flatnonzero((near.bounds < NEAR).any(axis=1)).tolist():
        steps = np.flatnonzero(near.bounds[pair] < NEAR)
        gap = replay.gap_at(near.names[near.a[pair]], near.names[near.b[pair]], steps)[0]
        gap = gap - near.margins[pair, steps]
        near.bounds[pair, steps] = gap
        allowed = np.minimum(tolerances.LENGTH, tolerances.OF_CROSSING / 2 * near.crossing_depths[pair])
        if replay.task.real:
            allowed = np.minimum(allowed, _of_margin(near.margins[pair, steps], tolerances.OF_MARGIN))
        yield from _told("penetration", replay, near, pair, steps, -gap, allowed)


def between_steps(replay: Replay, near: Candidates) -> Iterator[Readings]:
    """d(a, b) ≥ margin [m] at every moment between two steps; reported for the deepest moment found in each step.

    A step in which a pair may touch is cut into quarters, and halved further until each piece provably keeps the
    tolerance or is seen to break it. So nothing tunnels, however thin or fast.
    """
    stretches, found = _whole_steps(near), []
    margins = _margins_between(near)
    allowed = np.minimum(tolerances.DEPTH_BETWEEN_STEPS, tolerances.OF_CROSSING * near.crossing_depths)[:, None]
    allowed = np.minimum(allowed, _of_margin(margins, tolerances.OF_MARGIN) if replay.task.real else np.inf + margins)
    for halvings in range(_MOST_HALVINGS + 1):
        stretches = _undecided(
            stretches, allowed[stretches.pair, stretches.start.astype(int)], finer_than_quarters=halvings >= 2
        )
        too_many = halvings >= 2 and len(stretches.pair) > _MOST_STRETCHES_PER_STEP * max(len(replay.steps), 100)
        if too_many or halvings == _MOST_HALVINGS or not len(stretches.pair):
            break
        middle = stretches.start + 0.5 ** (halvings + 1)
        gap = _gaps_between(replay, near, stretches.pair, middle) - margins[stretches.pair, middle.astype(int)]
        found.append((stretches.pair, middle, -gap))
        stretches = stretches.halved(middle, gap)
    if found:
        for pair, steps, depth in _deepest_per_step(*map(np.concatenate, zip(*found, strict=True))):
            most = allowed[pair, steps.astype(int)]
            yield from _told("penetration between steps", replay, near, pair, steps, depth, most)
    for pair, steps, _ in _deepest_per_step(stretches.pair, stretches.start, stretches.deepest()):
        meaning = "move too far within one step to rule out a collision"
        yield Readings.forbid("too fast to check", _subject(replay, near, pair), steps, True, meaning)


def _of_margin(margins: Array, share: float) -> Array:
    """Under real physics, how far a pair may go below its margin [m]. One with none may touch."""
    return np.where(margins > 0, np.maximum(share * margins, tolerances.LENGTH / 2), 1.5 * tolerances.LENGTH)


def _margins_between(near: Candidates) -> Array:
    return np.minimum(near.margins[:, :-1], near.margins[:, 1:])


def _whole_steps(near: Candidates) -> Stretches:
    travel, gaps, margins = near.travel, near.bounds + near.margins, _margins_between(near)
    first = gaps[:, :-1] - margins
    last = gaps[:, 1:] - margins - travel.slip[near.a] - travel.slip[near.b]
    pair, step = np.nonzero(travel.total[near.a] + travel.total[near.b] > first + last)
    ends = np.column_stack([first[pair, step], last[pair, step]])
    stretches = Stretches(pair, step.astype(float), ends, travel.relative(near.a[pair], near.b[pair], step))
    return stretches.select(stretches.way > 0)


def _undecided(stretches: Stretches, allowed: Array, finer_than_quarters: bool) -> Stretches:
    if not finer_than_quarters:
        return stretches.select(stretches.deepest() > 0)
    unbroken = stretches.ends.min(axis=1) >= -allowed
    return stretches.select(unbroken & (stretches.deepest() > allowed) & (stretches.way > _RESOLUTION * allowed))


def _gaps_between(replay: Replay, near: Candidates, pairs: Indices, steps: Array) -> Array:
    moments, rows = np.unique(steps, return_inverse=True)
    instants, parts, gap = replay.between(moments), replay.scene.parts, np.empty(len(pairs))
    for pair in sorted(set(pairs.tolist())):
        own, a, b = pairs == pair, near.names[near.a[pair]], near.names[near.b[pair]]
        gap[own], _ = gaps(parts[a].shape, instants.pose(a)[rows[own]], parts[b].shape, instants.pose(b)[rows[own]])
    return gap


def _deepest_per_step(pairs: Indices, steps: Array, depth: Array) -> Iterator[tuple[int, Array, Array]]:
    """For each pair, the moment and the depth of its deepest sample in each step."""
    for pair in sorted(set(pairs.tolist())):
        own = np.flatnonzero(pairs == pair)
        own = own[np.argsort(-np.nan_to_num(depth[own], nan=np.inf), stable=True)]
        own = own[np.unique(np.floor(steps[own]), return_index=True)[1]]
        yield pair, steps[own], depth[own]


def _told(
    rule: str, replay: Replay, near: Candidates, pair: int, steps: ArrayLike, depth: Array, allowed: ArrayLike
) -> Iterator[Readings]:
    """Under real physics, a finger that brushes what it takes or leaves answers to the nearest grasp or release."""
    task, subject = replay.task, _subject(replay, near, pair)
    readings = Readings(rule, subject, steps, depth, allowed, "m", _meaning(near, pair))
    if not (task.real and readings.broken()):
        yield readings
        return
    first, second = (replay.scene.parts[name] for name in subject.bodies)
    grips = [
        grip
        for grip in replay.scene.grips
        if grip.pinch and grip.mode.args[1] == first.owner and second in replay.scene.fingers_of(grip.robot)
    ]
    if not grips:
        yield replace(readings, remedy="leave more room there, or lower 'margin' under 'collisions'")
        return
    for step, error, most in zip(*np.broadcast_arrays(steps, depth, allowed), strict=True):
        grip = min(grips, key=lambda grip: max(grip.first - step, step - grip.last))
        if step < grip.first:
            when, remedy = "as the hand comes in", "it must come in open: leave more room round the object"
        elif step > grip.last:
            when, remedy = "as the hand leaves", f"it must let go first: {more_time(task, grip.last + 1)}"
        else:
            when, remedy = "as the hand holds it", "grasp a part of it that fits between the fingers"
        named = replace(Subject.of_literal(answers_for(task, grip, step)), bodies=subject.bodies)
        meaning = f"too little room between {second.name} and the {first.name} {when},"
        yield Readings(rule, named, step, error, most, "m", meaning, remedy)


def _meaning(near: Candidates, pair: int) -> str:
    margin = float(near.margins[pair].max())
    return f"inside their safety margin of {amount(margin, 'm')}" if margin else "deep in each other"


def _subject(replay: Replay, near: Candidates, pair: int) -> Subject:
    """A pair answers to the line of an object that moves, else of its other object, else of its robot."""
    scene = replay.scene
    parts = [scene.parts[near.names[side[pair]]] for side in (near.a, near.b)]
    first, second = sorted(parts, key=lambda part: (part.joint is not None, not scene.moves(part)))
    line = Subject.of_entry(replay.task, first.name if first.joint is None else first.owner).line
    return Subject(line, f"({first.name} and {second.name})", (first.name, second.name))
