"""Collision-free joint paths between keyframes, where the straight one is blocked."""

from itertools import pairwise

import numpy as np
from numpy.random import Generator

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array, Mask, continuous
from lgp_nlp.predicates.problem import Problem
from lgp_nlp.program import Key, Track
from lgp_nlp.progress import Monitor
from lgp_nlp.sampling import Hand, Layout, States
from lgp_nlp.sampling.carrying import carriers, dynamic_bodies, free_pairs, lasting_contacts, with_held

_GRAZE = 0.004
"""Keyframes touch things, so overlaps this shallow [m] count as free. The program removes them."""

MENDABLE = 0.03
"""A straight path that goes deeper than this into things [m] is blocked. The program may mend a shallower one."""

_RESOLUTION, _EDGE = 0.03, 0.8  # in radians: between the states tested on an edge, and the longest edge of a tree

_RETREATS = np.linspace(0.02, 0.4, 20)  # m: up to the length of a long tool
_FLOATING_SCALE = 2.0  # rad per metre, as in the control cost
_SPREADS, _BATCH = (0.2, 0.5, 1.0), 8  # rad about the straight path, and how many samples one collision query takes
_SHORTCUTS, _SHORTCUT_PASSES, _LEAST_GAIN = 6, 8, 0.02  # per pass, and in rad; the program does the fine smoothing
_PAST_ENDS = 0.15  # of a path's length: shortcuts are drawn past its ends, so that many begin or end right there


class Space:
    """One robot's configurations during a phase: its joints, or position and rotation vector if it floats.

    What it holds follows it. Everything else stays as in `start`.
    """

    def __init__(self, layout: Layout, robot: str, phase: int, start: States, end: States) -> None:
        self.layout, self.robot, self.phase, self.start = layout, robot, phase, start
        self.model = layout.scene.robots[robot]
        frames = carriers(layout, phase)
        moving = [number for number, frame in enumerate(frames) if frame and frame[0] == robot]
        others = [number for number, frame in enumerate(frames) if frame and frame[0] != robot]
        self._wanted = free_pairs(layout, phase) & layout.involving(moving) & ~layout.involving(others)
        self.hand = Hand.carrying(
            layout, (robot, max(frame[1] or 0 for frame in frames if frame and frame[0] == robot))
        )
        self._end = end
        self.ends = self.coordinates(start)[0], self.coordinates(end)[0]

    def coordinates(self, states: States) -> Array:
        if not self.model.floating:
            return states.joints[self.robot]
        pose = states.poses[self.robot]
        return np.hstack([_FLOATING_SCALE * pose[:, :3], poses.turn(self.start.poses[self.robot], pose)])

    def states(self, points: Array) -> States:
        states = self._end.take([0] * len(points))
        if self.model.floating:
            quat = poses.multiply(poses.exp(points[:, 3:]), self.start.poses[self.robot][:, 3:])
            states.poses[self.robot] = np.hstack([points[:, :3] / _FLOATING_SCALE, quat])
        else:
            states.joints[self.robot] = points
        return with_held(self.layout, states, self._end, self.phase)

    def depth(self, points: Array) -> Array:
        return self.layout.penetration(self.states(points), self._wanted, _GRAZE)

    def free(self, points: Array) -> Mask:
        return self.depth(points) == 0

    def progress(self, starts: Array, ends: Array) -> Array:
        """For each straight edge, the share of it that is free."""
        counts = np.ceil(np.linalg.norm(ends - starts, axis=1) / _RESOLUTION).astype(int) + 1
        edge = np.repeat(np.arange(len(starts)), counts)
        share = np.concatenate([np.arange(1, count + 1) / count for count in counts])
        blocked = ~self.free(starts[edge] + share[:, None] * (ends - starts)[edge])
        reached = np.ones(len(starts))
        np.minimum.at(reached, edge[blocked], (share - 1 / counts[edge])[blocked])
        return reached

    def sample(self, rng: Generator, count: int) -> Array:
        """Mostly near the straight path, where short detours are."""
        a, b = self.ends
        points = a + rng.random((count, 1)) * (b - a)
        noise = rng.normal(size=(count, len(a))) * rng.choice(_SPREADS, (count, 1))
        points += noise if self.model.floating or self.hand is None else noise * self.hand.driving
        return points if self.model.floating else np.clip(points, self.model.lower, self.model.upper)

    def retreats(self, point: Array) -> list[Array]:
        """Straight moves of the hand along the axes of what it carries: the ways out of a slot, or off a hook."""
        assert self.hand is not None
        states = self.states(point[None])
        carried = np.flatnonzero(self.hand.parts(self.phase))
        axes = np.vstack([np.eye(3)[2], *poses.matrix(self.layout.place(states)[0, carried, 3:]).swapaxes(1, 2)])
        axes = axes[~np.triu(np.abs(axes @ axes.T) > 0.99, 1).any(0)]
        directions = np.vstack([axes, -axes])
        start, states, rays = self.hand.pose(states), states.take([0] * len(directions)), []
        for distance in _RETREATS:
            states, _ = self.hand.reach(
                states, start + np.hstack([distance * directions, np.zeros((len(directions), 4))]), 2
            )
            rays.append(self.coordinates(states))
        points = np.stack(rays, 1)
        free = np.cumprod(self.free(points.reshape(-1, len(point))).reshape(len(directions), -1), 1).sum(1)
        return [ray[:count] for ray, count in zip(points, free, strict=True) if count]


class _Tree:
    def __init__(self, space: Space, root: Array) -> None:
        self.space, self.points, self.parents = space, root[None], [-1]
        self.tips = [0]
        for ray in space.retreats(root):
            self.parents += [0, *range(len(self.points), len(self.points) + len(ray) - 1)]
            self.points = np.vstack([self.points, ray])
            self.tips.append(len(self.points) - 1)

    def grow(self, goals: Array, longest: float) -> tuple[list[int], Mask]:
        """Go towards each goal while the way is free. Gives the node reached, and whether that is the goal."""
        origins = np.linalg.norm(goals[:, None] - self.points, axis=2).argmin(1)
        starts = self.points[origins]
        ways = goals - starts
        limit = np.minimum(1, longest / np.maximum(np.linalg.norm(ways, axis=1), 1e-9))
        share = limit * self.space.progress(starts, starts + limit[:, None] * ways)
        nodes = list(range(len(self.points), len(self.points) + len(goals)))
        self.points = np.vstack([self.points, starts + share[:, None] * ways])
        self.parents += origins.tolist()
        return nodes, share >= 1

    def branch(self, node: int) -> Array:
        nodes = [node]
        while self.parents[nodes[-1]] >= 0:
            nodes.append(self.parents[nodes[-1]])
        return self.points[nodes]


def _length(path: Array) -> Array:
    return np.r_[0, np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1))]


def along(path: Array, share: Array) -> Array:
    """The points at shares of a polyline's length."""
    length = _length(path)
    return np.stack([np.interp(share * length[-1], length, column) for column in path.T], 1)


def _shortened(space: Space, path: Array, rng: Generator) -> Array:
    """Try a batch of shortcuts, take the best, and again."""
    for _ in range(_SHORTCUT_PASSES):
        shares = np.sort(np.clip(rng.uniform(-_PAST_ENDS, 1 + _PAST_ENDS, (_SHORTCUTS, 2)), 0, 1))
        starts, ends, length = along(path, shares[:, 0]), along(path, shares[:, 1]), _length(path)
        gain = np.diff(shares)[:, 0] * length[-1] - np.linalg.norm(ends - starts, axis=1)
        if not (useful := np.flatnonzero(gain > _LEAST_GAIN)).size:
            continue
        if (free := useful[space.progress(starts[useful], ends[useful]) >= 1]).size:
            best = free[gain[free].argmax()]
            low, high = shares[best] * length[-1]
            path = np.vstack([path[length < low], starts[best], ends[best], path[length > high]])
    return path


def find_path(space: Space, rng: Generator, monitor: Monitor, rounds: int) -> Array | None:
    """RRT-Connect, in batches, from trees that begin with the straight retreats."""
    start, end = space.ends
    if space.progress(start[None], end[None])[0] >= 1:
        return np.vstack([start, end])
    trees = _Tree(space, start), _Tree(space, end)
    for number in range(rounds):
        monitor.checkpoint()
        one, other = trees[number % 2], trees[1 - number % 2]
        nodes = one.tips if number < 2 else one.grow(space.sample(rng, _BATCH), _EDGE)[0]
        met, reached = other.grow(one.points[nodes], np.inf)
        if reached.any():
            paths = [np.vstack([one.branch(nodes[k])[::-1], other.branch(met[k])]) for k in np.flatnonzero(reached)]
            path = min(paths, key=lambda path: _length(path)[-1])
            return _shortened(space, path[::-1] if number % 2 else path, rng)
    return None


def connected(
    coarse: Problem, layout: Layout, rng: Generator, monitor: Monitor, rounds: int
) -> tuple[dict[Key, Track], float]:
    """Each robot's track at every step: as the coarse solution has it, and round obstacles where that skips steps.

    Where no way round is found, the track is straight. The second result is how deep that goes into things [m].
    """
    task, grid, motion = coarse.task, coarse.grid, coarse.motion()
    states, steps = States(motion.joints, motion.poses), np.arange(task.steps + 1.0)
    tracks: dict[Key, Track] = {}
    depth = 0.0
    for robot, model in layout.scene.robots.items():
        if not (model.floating or model.joint_names):
            continue
        group = "poses" if model.floating else "joints"
        rows = Track(np.array(grid, float), getattr(states, group)[robot]).at(steps)
        for row, (first, last) in enumerate(pairwise(grid)):
            phase = task.phase_of(last)
            if last - first > 2 and not dynamic_bodies(task, phase) and not lasting_contacts(task, phase):
                space = Space(layout, robot, phase, states.take([row]), states.take([row + 1]))
                path = find_path(space, rng, monitor, rounds if depth < MENDABLE else 0)
                share = np.linspace(0, 1, last - first + 1)
                points = along(np.vstack(space.ends) if path is None else path, share**2 * (3 - 2 * share))
                depth = max(depth, space.depth(points).max()) if path is None else depth
                rows[first : last + 1] = getattr(space.states(points), group)[robot]
        tracks["pose" if model.floating else "joints", robot] = Track(
            steps, continuous(rows) if model.floating else rows
        )
    return tracks, depth
