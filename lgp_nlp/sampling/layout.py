"""Where every part stands, and which parts are near each other, for many states at once."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array, Indices, Mask
from lgp_nlp.geometry.queries import distances, query
from lgp_nlp.geometry.shapes import bounding_radius, core_box, corners, has_box_core
from lgp_nlp.geometry.surface import from_surface
from lgp_nlp.robot.kinematics import tree_of
from lgp_nlp.sampling.chain import chain_of
from lgp_nlp.scene import Scene

_REMEMBERED = 4  # batches of states whose frames are kept


class States(NamedTuple):
    """Rows of joint values per robot, and of poses per moving object and floating robot."""

    joints: dict[str, Array]
    poses: dict[str, Array]

    @property
    def size(self) -> int:
        return next((len(rows) for group in self for rows in group.values()), 1)

    @staticmethod
    def joined(pieces: list["States"]) -> "States":
        groups = zip(*pieces, strict=True)
        return States(*({name: np.vstack([rows[name] for rows in group]) for name in group[0]} for group in groups))

    def take(self, rows: Indices | list[int]) -> "States":
        return States(*({name: values[rows] for name, values in group.items()} for group in self))


class Near(NamedTuple):
    """One entry per pair that is near in a state: the state's row, the index in `Scene.pairs`, and metres."""

    row: Indices
    pair: Indices
    distance: Array

    def where(self, chosen: Mask) -> "Near":
        return Near(self.row[chosen], self.pair[chosen], self.distance[chosen])


def box_distance(half: Array, point: Array) -> Array:
    """Signed distance from local points to a sharp box [m]."""
    beyond = np.abs(point) - half
    outside = np.maximum(beyond, 0)
    return np.sqrt(np.einsum("...i,...i", outside, outside)) + np.minimum(beyond.max(-1), 0)


def box_separation(half_a: Array, half_b: Array, centre: Array, turn: Array) -> Array:
    """A lower bound on the distance of two sharp boxes, from each one's bounding box in the other's axes [m].

    `centre` and `turn` place a in b. It is zero where the bound cannot tell them apart.
    """
    spread, back = np.abs(turn), np.einsum("nij,ni->nj", turn, centre)
    in_b = np.maximum(np.abs(centre) - half_b - np.einsum("nij,nj->ni", spread, half_a), 0)
    in_a = np.maximum(np.abs(back) - half_a - np.einsum("nij,ni->nj", spread, half_b), 0)
    return np.sqrt(np.maximum(np.einsum("ni,ni->n", in_a, in_a), np.einsum("ni,ni->n", in_b, in_b)))


def _mounts(offsets: Array) -> Array:
    """For each offset (t, r), the matrix that takes a frame's (x, q, R) to the pose (x + R t, q r)."""
    mounts = np.zeros((len(offsets), 16, 7))
    mounts[:, :3, :3], mounts[:, 3:7, 3:] = np.eye(3), poses.multiply(np.eye(4), offsets[:, None, 3:])
    mounts[:, 7:, :3] = np.einsum("ik,pj->pijk", np.eye(3), offsets[:, :3]).reshape(-1, 9, 3)
    return mounts


class Layout:
    """A scene's parts and pairs as arrays. In each pair, `small` has the smaller bounding ball.

    `half` about `centre` is the smallest box round each core, and `ball` the radius about the origin that holds it.
    `margins` holds the least distance of each pair [m].
    """

    def __init__(self, scene: Scene) -> None:
        self.scene, self.parts, self.margins = scene, list(scene.parts.values()), scene.margins
        shapes = [part.shape for part in self.parts]
        self.centre, self.half = map(np.array, zip(*map(core_box, shapes), strict=True))
        self.radius, self.ball = np.array([s.radius for s in shapes]), np.array([bounding_radius(s) for s in shapes])
        self._is_box = np.array([has_box_core(s) for s in shapes])
        self._off_centre = np.flatnonzero(self.centre.any(axis=1))
        self._ball_about_centre = self.ball.copy()
        self._ball_about_centre[self._off_centre] = np.linalg.norm(self.half[self._off_centre], axis=1)
        pairs = np.array([[scene.index[name] for name in pair] for pair in scene.pairs], np.int64).reshape(-1, 2)
        self.small, self.large = np.where(
            (self.ball[pairs[:, 0]] > self.ball[pairs[:, 1]])[:, None], pairs[:, ::-1], pairs
        ).T
        self.pair_index = {pair: k for k, names in enumerate(scene.pairs) for pair in (names, names[::-1])}
        self._corners = np.full((len(shapes), max(len(corners(s)) for s in shapes), 3), np.nan)
        for number, shape in enumerate(shapes):
            self._corners[number, : len(corners(shape))] = corners(shape)
        self._offsets = np.array([part.offset for part in self.parts])
        self._mounts = _mounts(self._offsets)
        self.owned = {
            owner: np.array([number for number, part in enumerate(self.parts) if part.owner == owner])
            for owner in (*scene.bodies, *scene.robots)
        }
        self._start = poses.compose(np.array([scene.start_pose(part.owner) for part in self.parts]), self._offsets)
        self._axes = poses.matrix(self._start[:, 3:])
        self._frames: dict[tuple[str, bytes, bytes], Array] = {}
        self._moving = np.flatnonzero([scene.moves(part) for part in self.parts])

    def start(self, count: int = 1) -> States:
        """`count` copies of the scene at time zero."""
        robots, moving = self.scene.robots, [*self.scene.task.switches]
        moving += [name for name, robot in robots.items() if robot.floating]
        joints = {name: np.tile(robot.start, (count, 1)) for name, robot in robots.items() if robot.joint_names}
        return States(joints, {name: np.tile(self.scene.start_pose(name), (count, 1)) for name in moving})

    def _base(self, owner: str, states: States) -> Array:
        return (
            states.poses[owner] if owner in states.poses else self.scene.start_pose(owner)[None].repeat(states.size, 0)
        )

    def frames(self, robot: str, states: States) -> Array:
        """The pose of a robot's base and joints in each state. The same states are often asked for again soon."""
        base, model = self._base(robot, states), self.scene.robots[robot]
        if not model.joint_names:
            return base[:, None]
        if (key := (robot, base.tobytes(), states.joints[robot].tobytes())) not in self._frames:
            self._frames = dict([*self._frames.items()][-_REMEMBERED:])
            self._frames[key] = chain_of(tree_of(model)).frames(base, states.joints[robot])
            self._frames[key].flags.writeable = False
        return self._frames[key]

    def pose(self, name: str, states: States) -> Array:
        """One part's world pose in each state."""
        part = self.scene.parts[name]
        frame = self._base(part.owner, states) if part.joint is None else self.frames(part.owner, states)[:, part.joint]
        return frame if name == part.owner else poses.compose(frame, part.offset)

    def place(self, states: States) -> Array:
        """Every part's world pose in each state."""
        placed = self._start[None].repeat(states.size, 0)
        for owner, numbers in self.owned.items():
            if owner in self.scene.robots:
                frames = self.frames(owner, states).swapaxes(0, 1)
                axes = poses.matrix(frames[..., 3:]).reshape(len(frames), -1, 9)
                terms = np.concatenate([frames, axes], -1)[[self.parts[number].joint or 0 for number in numbers]]
                placed[:, numbers] = (terms @ self._mounts[numbers]).swapaxes(0, 1)
            elif owner in states.poses and len(numbers) == 1:
                placed[:, numbers[0]] = states.poses[owner]
            elif owner in states.poses:
                placed[:, numbers] = poses.compose(states.poses[owner][:, None], self._offsets[numbers])
        return placed

    def involving(self, parts: Mask | Indices | list[int]) -> Mask:
        """Which pairs have one of these parts."""
        chosen = np.zeros(len(self.parts), bool)
        chosen[parts] = True
        return chosen[self.small] | chosen[self.large]

    def with_objects(self, body: str) -> Mask:
        """Which pairs are of this object and another."""
        robots = [number for robot in self.scene.robots for number in self.owned[robot]]
        return self.involving(self.owned[body]) & ~self.involving(robots)

    def _boxes(self, placed: Array, turning: Indices) -> tuple[Callable[[Indices, Indices], Array], Array, Array]:
        """The axes by state and part. Then by part, world axis and state: each core's centre, and half its extent [m].

        Only the parts `turning` have other axes than at the start.
        """
        count, own = len(placed), poses.matrix(placed[:, turning, 3:].swapaxes(0, 1))
        table, first = np.concatenate([self._axes, own.reshape(-1, 3, 3)]), np.arange(len(self.parts))
        first[turning] = len(first) + count * np.arange(len(turning))
        rows = own.reshape(len(turning), 3 * count, 3)
        centre, reach = np.empty((2, len(self.parts), 3, count))
        reach[:] = np.abs(self._axes) @ self.half[..., None]
        reach[turning] = (np.abs(rows) @ self.half[turning, :, None]).reshape(-1, count, 3).swapaxes(1, 2)
        centre[:] = placed[..., :3].transpose(1, 2, 0)

        def rotation(row: Indices, part: Indices) -> Array:
            return table[first[part] + row * (first[part] >= len(first))]

        if (off := self._off_centre).size:
            centre[off] += np.einsum("psij,pj->pis", rotation(np.arange(count), off[:, None]), self.centre[off])
        return rotation, centre, reach

    def near(self, placed: Array, cutoff: float, wanted: Mask | None = None) -> Near:
        """The pairs closer than `cutoff` metres. `wanted` leaves pairs out, per state or in all of them."""
        asked = np.ones(len(self.small), bool) if wanted is None else wanted if wanted.ndim == 1 else wanted.any(0)
        used = np.zeros(len(self.parts), bool)
        used[self.small[asked]] = used[self.large[asked]] = True
        turning = self._moving[used[self._moving]]
        rotation, centre, reach = self._boxes(placed, turning)
        reach += (self.radius + cutoff / 2)[:, None, None]
        low, high = centre - reach, centre + reach
        lowest, highest = low.min(2), high.max(2)
        pairs = np.flatnonzero(asked)
        a, b = self.small[pairs], self.large[pairs]
        ever = ((lowest[a] < highest[b]) & (lowest[b] < highest[a])).all(1)
        pairs, a, b = pairs[ever], a[ever], b[ever]
        overlap = ((low[a] < high[b]) & (low[b] < high[a])).all(1).T
        row, column = np.nonzero(overlap if wanted is None or wanted.ndim == 1 else overlap & wanted[:, pairs])
        pair, a, b = pairs[column], a[column], b[column]
        axes_b = rotation(row, b)
        local = np.einsum("nji,nj->ni", axes_b, centre[a, :, row] - centre[b, :, row])
        distance = box_distance(self.half[b], local) - self.radius[b] - self._ball_about_centre[a]
        unsure = np.flatnonzero((distance < cutoff) & ((self.ball[a] > self.radius[a]) | ~self._is_box[b]))
        turn = axes_b[unsure].swapaxes(1, 2) @ rotation(row[unsure], a[unsure])
        apart = box_separation(self.half[a[unsure]], self.half[b[unsure]], local[unsure], turn)
        distance[unsure] = apart - self.radius[a[unsure]] - self.radius[b[unsure]]
        unsure = unsure[(distance[unsure] < cutoff) | (apart == 0)]
        queries = {
            k: query(self.parts[self.small[k]].shape, self.parts[self.large[k]].shape)
            for k in set(pair[unsure].tolist())
        }
        ends = placed[row[unsure], a[unsure]], placed[row[unsure], b[unsure]]
        distance[unsure] = distances([queries[k] for k in pair[unsure].tolist()], *ends)
        return Near(row, pair, distance).where(distance < cutoff)

    def corner_distances(self, pose_a: Array, a: Indices, pose_b: Array, b: Indices) -> Array:
        """Row by row, from the ball at each corner of the part a to the part b [m]; infinite where a has no more."""
        points = poses.to_world(poses.relative(pose_b, pose_a)[:, None], self._corners[a])
        found = box_distance(self.half[b, None], points) - (self.radius[a] + self.radius[b])[:, None]
        for part in set(b[~self._is_box[b]].tolist()):
            own = (b == part)[:, None] & ~np.isnan(found)
            found[own] = from_surface(self.parts[part].shape, points[own])[0] - self.radius[a[own.nonzero()[0]]]
        return np.where(np.isnan(found), np.inf, found)

    def penetration(self, states: States, wanted: Mask | None = None, allowed: float = 0.0) -> Array:
        """Per state, the summed depth of all overlaps beyond `allowed` metres. A pair's margin counts as solid."""
        near = self.near(self.place(states), self.margins.max(initial=0) - allowed, wanted)
        depth = np.maximum(self.margins[near.pair] - allowed - near.distance, 0)
        return np.bincount(near.row, depth, states.size).astype(float)
