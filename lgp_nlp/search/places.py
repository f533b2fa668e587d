"""Where an object is to go: the place that its goal means, or a spare one out of the way."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.footprints import top, top_edges, top_rectangle
from lgp_nlp.geometry.poses import UP, Array
from lgp_nlp.geometry.shapes import extent, outer_half
from lgp_nlp.geometry.surface import from_surface
from lgp_nlp.model.vocabulary import GRASP
from lgp_nlp.scene import Part
from lgp_nlp.scene.workspace import EASY
from lgp_nlp.search.world import Arrangement

_GRID = 14  # spots along each side of a face, or of the part of it that is in reach
_HAND_ROOM, _LEAST_ROOM = 0.09, 0.02  # m round an object: what a hand would like, and what a spot must have
_HEADROOM = (0.0, 0.12)  # m above an object's centre at which that room is measured: for itself, and for the hand
_PER_METRE_SHORT, _PER_STRETCH = (
    12.0,
    5.0,
)  # the score of lacking room and of an awkward reach, in metres of the way there
_PER_METRE_UP = 3.0  # and of lifting: what is put aside stays low, where the arm comes from above
_LEVEL = 0.9999  # the least z of a top face's normal
_OVERLAP = 1e-3  # m


class Place(NamedTuple):
    """On a `support`, or else in the air. `conditions` are the goal's own. A `spare` place is the planner's choice.

    `mode` is the literal that keeps the object there, if that is not the usual one. `side` is an axis that is to be up.
    """

    support: str | None
    conditions: tuple[str, ...] = ()
    spare: bool = False
    mode: str = ""
    side: str = ""


class Destination(NamedTuple):
    """An object's goal: its place, about where that is, what must be in place first, and what is in the way now."""

    place: Place
    point: Array
    anchors: frozenset[str]
    occupants: frozenset[str]


def _height(now: Arrangement, body: str) -> float:
    """Of an object's centre of mass above its lowest point [m]."""
    parts = ((part, now.pose(part.name)) for part in now.scene.parts_of(body))
    return float(now.centre(body)[2] - min(at[2] - extent(p.shape, poses.matrix(at[3:])[2] * -1) for p, at in parts))


def _radius(now: Arrangement, body: str) -> float:
    """From an object's centre of mass to its farthest side, on the level [m]."""
    parts, centre = [(part, now.pose(part.name)) for part in now.scene.parts_of(body)], now.centre(body)
    ways = [np.array([np.cos(turn), np.sin(turn), 0]) for turn in np.arange(8) * np.pi / 4]
    return max((at[:3] - centre) @ way + extent(p.shape, way @ poses.matrix(at[3:])) for p, at in parts for way in ways)


def _top(now: Arrangement, support: str) -> Array:
    return poses.to_world(now.pose(support), extent(now.scene.parts[support].shape, UP) * UP)


def _onto(now: Arrangement, support: str, points: Array, inset: float, height: float) -> Array:
    """The places nearest to some points that are `inset` within a support's top, and `height` above it [m]."""
    shape, frame = now.scene.parts[support].shape, now.pose(support)
    centre, half = top_rectangle(shape)
    inner = np.maximum(half - inset, 0)
    flat = centre + np.clip(poses.to_local(frame, points)[:, :2] - centre, -inner, inner)
    return poses.to_world(frame, np.c_[flat, np.full(len(flat), extent(shape, UP) + height)])


def is_small(now: Arrangement, support: str, body: str) -> bool:
    """Whether a support has room for only one such object."""
    return bool(np.ptp(top(now.scene.parts[support].shape), axis=0).max() < 3 * _radius(now, body))


def supports(now: Arrangement, body: str) -> Iterator[Part]:
    """The parts of other objects whose top is flat and level."""
    for part, pose in zip(now.world.solid, now.placed, strict=True):
        if part.owner != body and poses.matrix(pose[3:])[2, 2] > _LEVEL and now.world.has_flat_top(part.name):
            yield part


def stated_pose(now: Arrangement, body: str) -> Array | None:
    """Where the goal locates an object, if it does. A goal of position alone turns nothing."""
    for literal in sorted(now.world.goals.get(body, ()), key=lambda each: not each.signature.orients):
        if literal.signature.locates:
            own, target = sorted(literal.args, key=lambda name: now.world.task.body_of(name) != body)
            wanted = np.r_[now.pose(target)[:3], now.pose(target if literal.signature.orients else own)[3:]]
            return poses.compose(wanted, poses.inverse(now.scene.parts[own].offset))
    return None


def destination(now: Arrangement, body: str) -> Destination:
    task, goals = now.world.task, now.world.goals[body]
    conditions = tuple(each.text for each in goals if each.signature.kind == "condition")
    support = next((each.args[0] for each in goals if each.signature.rests), None)
    region = next((each.args[0] for each in goals if each.signature.roles[0] == "region"), None)
    point, occupants = now.centre(body), set[str]()
    mode = next((each.text for each in goals if each.signature.rests), "")
    if body in now.scene.guides:
        return Destination(Place(None, conditions), point, frozenset(), frozenset())
    if (pose := stated_pose(now, body)) is not None:
        others = {name: at for name in now.world.goals if (at := stated_pose(now, name)) is not None}
        there = now.moved({body: pose})
        under = [*now.moved(others).beneath(body), *there.beneath(body)]
        support = support or next((part.name for part in supports(now.moved(others), body) if part.name in under), None)
        if support and poses.rotate(pose[3:], now.scene.up_of(body))[2] < _LEVEL:
            mode = mode or GRASP.said(support, body)
        point, occupants = there.centre(body), {part.owner for part, *_ in there.near(body, -_OVERLAP)}
    elif region:
        support, point = support or _under_region(now, body, region), now.pose(region)[:3]
    elif support:
        point = _nearest_on(now, support, body)
    else:
        support = next(iter(now.beneath(body)), None) or next(iter(spare_supports(now, body)), None)
    if support and is_small(now, support, body):
        occupants |= {name for name in now.above(task.body_of(support)) if support in now.beneath(name)}
    anchors = {task.body_of(name) for name in (*(name for each in goals for name in each.args), support or body)}
    movable = {*now.world.movable} - {body}
    place = Place(support, conditions, mode=mode)
    return Destination(place, point, frozenset(anchors & movable), frozenset(occupants & movable))


def _nearest_on(now: Arrangement, support: str, body: str) -> Array:
    """Where an object's centre would be on a support, as near to a robot's shoulder as it can be."""
    shoulders = np.array([now.world.reach(robot)[0] for robot in now.scene.robots])
    places = _onto(now, support, shoulders, _radius(now, body), _height(now, body))
    return np.asarray(places[np.linalg.norm(places - shoulders, axis=1).argmin()])


def _under_region(now: Arrangement, body: str, region: str) -> str | None:
    """The support on which an object can stand nearest to the middle of a region, and in it."""
    frame, half, height = now.pose(region), outer_half(now.scene.parts[region].shape), _height(now, body)
    found = {}
    bystanders = {*now.world.movable} - {*now.world.goals, *now.scene.guides}
    for part in (part for part in supports(now, body) if part.owner not in bystanders):
        local = poses.to_local(frame, _onto(now, part.name, frame[None, :3], 0, height)[0])
        if (np.abs(local) < half).all():
            found[part.name] = round(float(np.linalg.norm(local[:2])), 3), -_top(now, part.name)[2]
    return min(found, key=found.__getitem__, default=None)


def spots(now: Arrangement, body: str, support: str, robots: Sequence[str], spare: bool = True) -> tuple[Array, Array]:
    """Free places for an object's centre on a support that all of some robots reach, and a score for each.

    They keep away from other objects. `spare` ones also keep from where the goal wants any; others are in its regions.
    """
    world, frame, shape = now.world, now.pose(support), now.scene.parts[support].shape
    radius, height = _radius(now, body), _height(now, body)
    shoulder, reach = world.reach(robots[0])
    about = poses.to_local(frame, shoulder if np.isfinite(reach) else now.centre(body))[:2] + min(reach, 1) * np.array(
        [[-1], [1]]
    )
    polygon, edges, inset = top(shape), top_edges(shape), radius + _LEAST_ROOM
    middle, inner = (polygon.max(0) + polygon.min(0)) / 2, np.maximum(np.ptp(polygon, axis=0) / 2 - inset, 0)
    ends = np.clip(about, middle - inner, middle + inner)
    grid = np.unique(np.stack(np.meshgrid(*np.linspace(ends[0], ends[1], _GRID).T), -1).reshape(-1, 2), axis=0)
    within = (edges[:, 2] - grid @ edges[:, :2].T).min(1)
    grid = grid[within >= min(inset, within.max()) - 1e-9]
    points = poses.to_world(frame, np.c_[grid, np.full(len(grid), extent(shape, UP) + height)])
    for region in (each.args[0] for each in world.goals.get(body, ()) if each.signature.roles[0] == "region"):
        inside = (np.abs(poses.to_local(now.pose(region), points)) < outer_half(now.scene.parts[region].shape)).all(1)
        points = points[inside | spare]
    stretch = np.array([world.stretch(robot, points) for robot in robots])
    points, stretch = points[(stretch < 0.95).all(0)], stretch[:, (stretch < 0.95).all(0)]
    room, level = np.full(len(points), np.inf), _top(now, support)[2]
    for part, pose in _obstacles(now, body, support) if len(points) else ():
        if spare if part.ghost else pose[2] + extent(part.shape, poses.matrix(pose[3:])[2]) > level + _OVERLAP:
            lifted = points + np.multiply.outer((-height + _OVERLAP, *_HEADROOM), UP)[:, None]
            room = np.minimum(room, from_surface(part.shape, poses.to_local(pose, lifted))[0].min(0) - radius)
    awkward = np.maximum(np.maximum(EASY[0] - stretch, stretch - EASY[1]), 0).sum(0) * np.isfinite(reach)
    score = np.linalg.norm(points - now.centre(body), axis=1) + _PER_STRETCH * awkward
    score += _PER_METRE_UP * np.maximum(points[:, 2] - now.centre(body)[2], 0)
    score += _PER_METRE_SHORT * np.maximum(_HAND_ROOM - room, 0)
    return points[room > _LEAST_ROOM], score[room > _LEAST_ROOM]


def _obstacles(now: Arrangement, body: str, support: str) -> Iterator[tuple[Part, Array]]:
    """Other objects, the object where it is now, the robots' bases, and the goal's targets and regions."""
    scene, on_small = now.scene, is_small(now, support, body)
    for part, pose in zip(now.world.solid, now.placed, strict=True):
        if part.name != support and not (on_small and part.owner == body):
            yield part, pose
    for name in {name for literal in now.world.task.goal for name in literal.args if name in scene.task.objects}:
        if scene.parts[name].ghost:
            yield scene.parts[name], now.pose(name)
    for part in (part for robot in scene.robots for part in scene.parts_of(robot) if (part.joint or 0) <= 1):
        if not scene.robots[part.owner].floating:
            yield part, scene.at_start[part.name]


def spare_supports(now: Arrangement, body: str) -> list[str]:
    """The fixed supports with room for several objects, and a free spot that some robot reaches; the best first."""
    found = {}
    for part in supports(now, body):
        if part.owner not in now.world.movable and not is_small(now, part.name, body):
            scores = [spots(now, body, part.name, [robot])[1] for robot in now.scene.robots]
            if (best := np.concatenate(scores).min(initial=np.inf)) < np.inf:
                found[part.name] = best + any(part.name in each.args for each in now.world.task.goal)
    return sorted(found, key=found.__getitem__)


def chosen_spot(rng: Generator, points: Array, score: Array, chance: float) -> Array:
    """The best, or with more `chance` [m] any that is not much worse."""
    return np.asarray(points[(score - chance * rng.gumbel(size=len(score))).argmin()])
