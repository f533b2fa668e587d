"""Under real physics, the least distance of each pair at each step: the margin, except while the two must meet."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.queries import nearest, query
from lgp_nlp.geometry.shapes import bounding_radius, extent, outer_half
from lgp_nlp.model.task import Literal
from lgp_nlp.scene.grips import stroke_time
from lgp_nlp.scene.margins import stated_poses

if TYPE_CHECKING:
    from lgp_nlp.scene.scene import Part, Scene

_RAMP = 0.2  # s: two parts that have met are the whole margin apart this long after, as if at a steady acceleration
_OF_PLAY = 2 / 3  # of the gap that the scene itself leaves, as round a peg in its hole
_OF_SPEED = 2 / 3  # of the fingers' speed: so fast must the gap to an object that they have thrown grow
_OF_THICKNESS = 0.25  # of a thin object: so near may the fingers that take it come to what it lies on
_RESTING, _UPWARD = 1e-3, 0.7  # a part lies on another if it is this near [m], and their normal has this much of z


class _Meeting(NamedTuple):
    """Parts that may touch from one step to another. Unless it is `sudden`, they come and go gradually.

    With `parting` they do so steadily, and are the whole margin apart in that time [s].
    """

    ones: Sequence[Part]
    others: Sequence[Part]
    first: int
    last: int
    sudden: bool = False
    parting: float = 0.0


def real_clearances(scene: Scene) -> Array:
    """In metres, with a row for each step and a column for each entry of `scene.pairs`."""
    task, column = scene.task, {frozenset(pair): number for number, pair in enumerate(scene.pairs)}
    owners = [[scene.parts[name].owner for name in pair] for pair in scene.pairs]
    most = np.array([task.collisions.margin * (a != b) for a, b in owners], float)

    def columns(ones: Iterable[Part], others: Iterable[Part]) -> list[int]:
        pairs = (frozenset((a.name, b.name)) for a, b in product(ones, others))
        return [column[pair] for pair in pairs if pair in column]

    meetings = [*_of_grips(scene), *(meeting for literal in task.literals for meeting in _of_literal(scene, literal))]
    meeting = {frozenset((a.name, b.name)) for each in meetings for a, b in product(each.ones, each.others)}
    for a, b, step, gap, lies in _near_as_stated(scene, task.collisions.margin / _OF_PLAY):
        if guided := _guided(scene, a, b):
            most[columns(*guided)] = 0
        elif lies:
            upper = [a.owner, b.owner][lies < 0]
            moved = next((k for k in task.ends if k >= step and not scene.is_still(upper, k)), task.steps)
            meetings.append(_Meeting([a], [b], step - 1, _settled(scene, moved)))
        elif not step and (_leaves(scene, a, b, meeting) or _leaves(scene, b, a, meeting)):
            meetings.append(_Meeting([a], [b], 0, 1))
        else:
            np.minimum.at(most, columns([a], [b]), _OF_PLAY * max(gap, 0))
    for fingers, parts, room in _tight_for_fingers(scene, meetings):
        np.minimum.at(most, columns(fingers, parts), room)
    times = np.r_[0, np.cumsum([phase.duration / phase.steps for phase in task.phases for _ in range(phase.steps)])]
    share = np.ones((len(times), len(most)))
    for ones, others, first, last, sudden, parting in meetings:
        if chosen := columns(ones, others):
            first, last = max(first, 0), min(last, task.steps)
            apart = np.maximum(np.maximum(times[first] - times, times - times[last]), 0)
            ramp = apart > 0 if sudden else np.minimum(apart / parting if parting else (apart / _RAMP) ** 2, 1)
            share[:, chosen] = np.minimum(share[:, chosen], ramp[:, None])
    return most * share


def _leaves(scene: Scene, own: Part, other: Part, meeting: set[frozenset[str]]) -> bool:
    """Whether a robot that starts near a part is at work there, or is letting go of it. It needs its margin later."""
    lets_go = own.joint is not None and own in scene.fingers_of(own.owner) and other.owner in scene.task.switches
    return lets_go or (frozenset((own.name, other.name)) in meeting and scene.bearer(own.name, 0) is not None)


def _guided(scene: Scene, a: Part, b: Part) -> tuple[list[Part], list[Part]] | None:
    """All parts of both, if one is on a joint and the other fixed or on one too: their gap is not the robot's doing."""
    guided = [part.owner in scene.guides for part in (a, b)]
    fixed = [part.joint is None and not scene.moves(part) for part in (a, b)]
    if any(guided) and all(one or other for one, other in zip(guided, fixed, strict=True)):
        return scene.parts_of(a.owner), scene.parts_of(b.owner)
    return None


def _settled(scene: Scene, step: int) -> int:
    """The last step at which an object that is taken at `step` is still at rest."""
    return max([step + 1, *(grip.closing.stop - 1 for grip in scene.grips if grip.first == step)])


def _of_grips(scene: Scene) -> Iterator[_Meeting]:
    """The fingers are clear of their object as the hand comes to a stop, and again as it moves off or as they open."""
    for grip in scene.grips:
        if grip.pinch:
            fingers, parts = scene.fingers_of(grip.robot), grip.pinch.parts
            first = grip.closing.start + 1 if grip.closing else 0
            yield _Meeting(fingers, parts, first, max(grip.opening.stop - 2, grip.last), sudden=True)
            if not grip.opening:
                parting = stroke_time(scene, grip.robot, scene.task.collisions.margin) / _OF_SPEED
                yield _Meeting(fingers, parts, grip.last, grip.last, parting=parting)


def _of_literal(scene: Scene, literal: Literal) -> Iterator[_Meeting]:
    """An object and what it stands on, and two parts that touch. Velocities match over a step beyond a switch."""
    signature, (first, last) = literal.signature, scene.task.span(literal)
    parts = [scene.parts[name] for name in literal.args]
    if signature.kind == "mode" and literal.carrier and not any(grip.mode is literal for grip in scene.grips):
        under = _flush_with(scene, parts[0]) if signature.rests else _with_neighbours(scene, parts[0])
        yield _Meeting(under, scene.parts_of(parts[1].owner), first - 1, _settled(scene, last))
    elif signature.kind == "contact" or signature.touches:
        yield _Meeting(_with_neighbours(scene, parts[0]), _with_neighbours(scene, parts[1]), first, last)
    elif signature.pinches and not any(grip.pinch and grip.pinch.literal is literal for grip in scene.grips):
        yield _Meeting(
            [near for finger in parts[:2] for near in _with_neighbours(scene, finger)], parts[2:], first, last
        )


def _with_neighbours(scene: Scene, part: Part) -> list[Part]:
    """A part and what cannot help coming along: the rest of a moving object or of a link, or the other finger."""
    if part.joint is None:
        return scene.parts_of(part.owner) if scene.moves(part) else [part]
    fingers = scene.fingers_of(part.owner)
    return fingers if part in fingers else [own for own in scene.parts_of(part.owner) if own.joint == part.joint]


def _flush_with(scene: Scene, support: Part) -> list[Part]:
    """A support, and the parts whose tops are so little below its own that what stands on it is near them too."""
    at, reach = scene.at_start, scene.task.collisions.margin / _OF_PLAY
    found = []
    for part in scene.parts.values():
        if part.joint is None and (part.owner == support.owner or not scene.moves(part)):
            local = poses.relative(at[support.name], at[part.name])
            top = local[2] + extent(part.shape, poses.matrix(local[3:])[2]) - extent(support.shape, poses.UP)
            found += [part] * bool(-reach < top < _RESTING / 2)
    return found


def _near_as_stated(scene: Scene, reach: float) -> Iterator[tuple[Part, Part, int, float, int]]:
    """The pairs that are near at the start or at a goal: the step, the gap, and 1 if the first lies on the second.

    It is −1 if the second lies on the first, and 0 if neither does.
    """
    stated, task = stated_poses(scene), scene.task
    radii = {name: bounding_radius(part.shape) for name, part in scene.parts.items()}
    asked = [
        (a, b, max(i, j), p, q)
        for a, b in ([scene.parts[name] for name in pair] for pair in scene.pairs)
        if a.owner != b.owner
        for (i, p), (j, q) in product(stated[a.name].items(), stated[b.name].items())
        if sum((p[:3] - q[:3]) ** 2) < (radii[a.name] + radii[b.name] + reach) ** 2
        if i == j
        or task.mode((a if i < j else b).owner, max(i, j) - 1) is task.mode((a if i < j else b).owner, min(i, j))
    ]
    if asked:
        ones, others, steps, first, second = zip(*asked, strict=True)
        queries = [query(a.shape, b.shape) for a, b in zip(ones, others, strict=True)]
        gaps, _, normals = nearest(queries, np.array(first), np.array(second))
        for a, b, step, gap, up in zip(ones, others, steps, gaps.tolist(), normals[:, 2].tolist(), strict=True):
            lies = a.joint is None and b.joint is None and abs(gap) < _RESTING and abs(up) > _UPWARD
            if gap < reach and (gap > -_RESTING or not step):
                yield a, b, step, gap, lies * (1 if up < 0 else -1)


def _tight_for_fingers(scene: Scene, meetings: list[_Meeting]) -> Iterator[tuple[list[Part], Iterable[Part], float]]:
    """Fingers have little room round an object that all but fills the hand, and beside a thin one on its support."""
    for pinch in scene.pinches.values():
        play = (pinch.jaw.widths[-1] - min(site.width for site in pinch.sites)) / 2
        yield scene.fingers_of(pinch.robot), pinch.parts, _OF_PLAY * max(play, 0)
    for fingers, handled, *_ in [*meetings, *(_Meeting(m.others, m.ones, 0, 0) for m in meetings)]:
        if all(part.joint is not None for part in fingers):
            for part in (part for part in handled if part.joint is None and scene.moves(part)):
                under = [near for m in meetings for own, beside in (m[:2], m[1::-1]) if part in own for near in beside]
                room = _OF_THICKNESS * 2 * outer_half(part.shape).min()
                yield list(fingers), [near for near in under if near.joint is None], room
