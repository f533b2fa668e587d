"""Under the paper's physics, the least distance for each pair: the safety margin, unless the skeleton needs less.

One number holds for a pair throughout a plan, so a pair that must be close at any time may be as close at all times.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, product
from typing import TYPE_CHECKING

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.queries import distances, query
from lgp_nlp.geometry.shapes import bounding_radius

if TYPE_CHECKING:
    from lgp_nlp.scene.scene import Part, Scene

Pair = frozenset[str]


def pair_margins(scene: Scene) -> Array:
    """In metres, for each entry of `scene.pairs`."""
    margin = scene.task.collisions.margin
    if not margin:
        return np.zeros(len(scene.pairs))
    stated, meeting = {name: [*at.values()] for name, at in stated_poses(scene).items()}, set(_brought_together(scene))
    least: dict[Pair, float] = {}
    for names in scene.pairs:
        a, b = (scene.parts[name] for name in names)
        exempt = a.owner == b.owner or frozenset(names) in meeting
        least[frozenset(names)] = 0.0 if exempt else _closest(a, stated[a.name], b, stated[b.name], margin)
    least |= dict.fromkeys(_beside_handled(scene, [pair for pair, gap in least.items() if gap < margin]), 0.0)
    return np.array([least[frozenset(names)] for names in scene.pairs])


def _brought_together(scene: Scene) -> Iterator[Pair]:
    """The pairs of parts that some literal makes meet."""
    for literal in scene.task.literals:
        if literal.signature.measure is None and not literal.signature.bounds:
            for a, b in combinations(literal.args, 2):
                yield from map(frozenset, product(_with_neighbours(scene, a), _with_neighbours(scene, b)))


def _with_neighbours(scene: Scene, name: str) -> list[str]:
    """A part and what cannot help coming along: the rest of a moving object, of a link or of a hand."""
    part = scene.parts[name]
    if part.joint is None:
        return [other.name for other in scene.parts_of(part.owner)] if scene.moves(part) else [name]
    hand = scene.hand_of(part.owner)
    joints = {scene.parts[link].joint for link in hand if link in scene.parts} if name in hand else {part.joint}
    return [other.name for other in scene.parts_of(part.owner) if other.joint in joints]


def _beside_handled(scene: Scene, close: list[Pair]) -> Iterator[Pair]:
    """A finger that takes or touches an object must be free to come as near as that to what the object lies on."""
    near: dict[str, set[str]] = {}
    for a, b in ([scene.parts[name] for name in pair] for pair in close):
        if a.joint is None and b.joint is None:
            near.setdefault(a.owner, set()).add(b.name)
            near.setdefault(b.owner, set()).add(a.name)
    for literal in scene.task.literals:
        if literal.signature.pinches or literal.signature.touches or literal.signature.kind == "contact":
            for tool, handled in product((scene.parts[name] for name in literal.args), repeat=2):
                if tool.joint is not None and handled.owner in scene.task.switches:
                    yield from (frozenset((tool.name, name)) for name in near.get(handled.owner, ()))


def stated_poses(scene: Scene) -> dict[str, dict[int, Array]]:
    """Each part's world pose at step 0, and at the step of each goal. A goal of position alone turns nothing."""
    start = scene.at_start
    stated = {name: {0: pose} for name, pose in start.items()}
    for literal in scene.task.literals:
        if literal.signature.jointed and literal.signature.kind == "condition":
            guide = scene.guides[body := scene.task.body_of(literal.args[0])]
            pose = guide.pose(np.array(guide.joint.stated(literal.options)))
            for part in scene.parts_of(body):
                stated[part.name][scene.task.ends[literal.phase]] = poses.compose(pose, part.offset)
        if not literal.signature.locates:
            continue
        for name, goal in (literal.args, literal.args[::-1]):
            if not scene.moves(scene.parts[name]):
                continue
            turn = start[goal if literal.signature.orients else name][3:]
            shift = poses.compose(np.concatenate([start[goal][:3], turn]), poses.inverse(start[name]))
            for other in set(_with_neighbours(scene, name)) & set(start):
                stated[other][scene.task.ends[literal.phase]] = poses.compose(shift, start[other])
    return stated


def _closest(a: Part, poses_a: list[Array], b: Part, poses_b: list[Array], margin: float) -> float:
    """The least distance at these poses, from 0 to `margin`."""
    reach = bounding_radius(a.shape) + bounding_radius(b.shape) + margin
    near = [(p, q) for p, q in product(poses_a, poses_b) if np.linalg.norm(p[:3] - q[:3]) < reach]
    if not near:
        return margin
    first, second = map(np.array, zip(*near, strict=True))
    return float(np.clip(distances([query(a.shape, b.shape)] * len(near), first, second).min(), 0.0, margin))
