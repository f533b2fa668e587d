"""Collision-free joint paths between keyframes, where the straight one is blocked."""

from functools import partial
from itertools import pairwise

import numpy as np
from numpy.random import Generator

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array, Mask, continuous
from lgp_nlp.predicates.definition import breaches
from lgp_nlp.predicates.problem import Problem
from lgp_nlp.program import Key, Track
from lgp_nlp.progress import Monitor
from lgp_nlp.sampling import Hand, Layout, Setback, States, deepest
from lgp_nlp.sampling.carrying import carriers, dynamic_bodies, free_pairs, is_guided, with_held

_GRAZE = 0.004
"""Keyframes touch things, so overlaps this shallow [m] count as free. The program removes them."""

_MENDABLE = 0.03
"""A straight path that goes deeper than this into things [m] is blocked. The program may mend a shallower one."""

_RESOLUTION, _EDGE = 0.03, 0.8  # in radians: between the states tested on an edge, and the longest edge of a tree

_FIRST_LOOK, _LONG = 8, 100  # of more states than this, one in eight goes first: none beyond a blocked one is tested

_RETREATS = np.linspace(0.02, 0.4, 20)  # m: up to the length of a long tool
_LOOKS = (0, 2, 7, len(_RETREATS))  # they are tested in these stretches, since most are blocked at once
_FLOATING_SCALE = 2.0  # rad per metre, as in the control cost
_SPREADS, _BATCH = (0.2, 0.5, 1.0), 8  # rad about the straight path, and how many samples one collision query takes
_SHORTCUTS, _SHORTCUT_PASSES, _LEAST_GAIN = 6, 8, 0.02  # per pass, and in rad; the program does the fine smoothing
_PAST_ENDS = 0.15  # of a path's length: shortcuts are drawn past its ends, so that many begin or end right there
_SLACK = 0.4  # of a lasting condition's scaled rows, so 4 cm or 11°: the program mends that much
_PROJECTIONS, _NUDGE, _DAMPING = 3, 1e-5, 1e-3  # Gauss-Newton steps, that of their differences [rad], and their λ


class Space:
    """The configurations of all robots during a phase: joints, or position and rotation vector for one that floats.

    What they hold follows them. Everything else stays as in `end`. The conditions that last must nearly hold.
    """

    def __init__(self, layout: Layout, phase: int, start: States, end: States) -> None:
        self.layout, self.phase, self.start, self._end = layout, phase, start, end
        self._lasting = layout.scene.task.throughout(phase)
        self.robots = {
            name: model for name, model in layout.scene.robots.items() if model.floating or model.joint_names
        }
        frames = carriers(layout, phase)
        moving = [number for number, frame in enumerate(frames) if frame and frame[0] in self.robots]
        self._wanted = free_pairs(layout, phase) & layout.involving(moving)
        last = {name: max(frame[1] or 0 for frame in frames if frame and frame[0] == name) for name in self.robots}
        self.hands = [hand for frame in last.items() if (hand := Hand.carrying(layout, frame))]
        self.ends = self.coordinates(start)[0], self.coordinates(end)[0]
        endless = np.full(6, np.inf)
        columns = [
            (-endless, endless, np.ones(6)) if model.floating else (model.lower, model.upper, hand.driving)
            for model, hand in zip(self.robots.values(), self.hands, strict=True)
        ]
        self._lower, self._upper, self._driving = map(np.concatenate, zip(*columns, strict=True))
        self._splits = np.cumsum([len(column[0]) for column in columns])[:-1]

    def coordinates(self, states: States) -> Array:
        def own(name: str) -> Array:
            if not self.robots[name].floating:
                return states.joints[name]
            pose = states.poses[name]
            return np.hstack([_FLOATING_SCALE * pose[:, :3], poses.turn(self.start.poses[name], pose)])

        return np.hstack([own(name) for name in self.robots])

    def states(self, points: Array) -> States:
        states = self._end.take([0] * len(points))
        for name, own in zip(self.robots, np.hsplit(points, self._splits), strict=True):
            if self.robots[name].floating:
                quat = poses.multiply(poses.exp(own[:, 3:]), self.start.poses[name][:, 3:])
                states.poses[name] = np.hstack([own[:, :3] / _FLOATING_SCALE, quat])
            else:
                states.joints[name] = own
        return with_held(self.layout, states, self._end, self.phase)

    def depth(self, points: Array) -> Array:
        return self.layout.penetration(self.states(points), self._wanted, _GRAZE)

    def in_the_way(self, points: Array) -> Setback:
        depths, pairs = deepest(self.layout, self.layout.place(self.states(points)), self._wanted)
        return Setback("blocked", self.phase, pairs[depths.argmax()], float(depths.max()), "connecting")

    def free(self, points: Array) -> Mask:
        return (self.depth(points) == 0) & (np.abs(self._breach(points)).max(1, initial=0) < _SLACK)

    def _breach(self, points: Array) -> Array:
        placed = partial(self.layout.pose, states=self.states(points)) if self._lasting else None
        return np.hstack([points[:, :0], *(breaches(self.layout.scene, self._lasting, placed) if placed else ())])

    def projected(self, points: Array) -> Array:
        """q ← q − (JᵀJ + λ I)⁻¹ Jᵀ e, for the rows e of the lasting conditions that do not hold."""
        count, size = points.shape
        for _ in range(_PROJECTIONS if self._lasting else 0):
            nudged = points[:, None] + _NUDGE * np.vstack([np.zeros(size), np.diag(self._driving)])
            error, moved = np.split(self._breach(nudged.reshape(-1, size)).reshape(count, size + 1, -1), [1], axis=1)
            slopes = (moved - error) / _NUDGE
            step = np.linalg.solve(
                slopes @ slopes.swapaxes(1, 2) + _DAMPING * np.eye(size), slopes @ error.swapaxes(1, 2)
            )[..., 0]
            step /= np.maximum(np.linalg.norm(step, axis=1, keepdims=True) / _EDGE, 1)
            points = np.clip(points - step, self._lower, self._upper)
        return points

    def progress(self, starts: Array, ends: Array) -> Array:
        """For each straight edge, the share of it that is free."""
        counts = np.ceil(np.linalg.norm(ends - starts, axis=1) / _RESOLUTION).astype(int) + 1
        edge = np.repeat(np.arange(len(starts)), counts)
        share = np.concatenate([np.arange(1, count + 1) / count for count in counts])
        reached, early = np.ones(len(starts)), np.arange(len(edge)) % (_FIRST_LOOK if len(edge) > _LONG else 1) == 0
        for chosen in (early, ~early):
            if (rows := np.flatnonzero(chosen & (share <= reached[edge] + 1e-9))).size:
                rows = rows[~self.free(starts[edge[rows]] + share[rows, None] * (ends - starts)[edge[rows]])]
                np.minimum.at(reached, edge[rows], share[rows] - 1 / counts[edge[rows]])
        return reached

    def sample(self, rng: Generator, count: int) -> Array:
        """Mostly near the straight path, where short detours are."""
        a, b = self.ends
        points = a + rng.random((count, 1)) * (b - a)
        noise = rng.normal(size=(count, len(a))) * rng.choice(_SPREADS, (count, 1))
        return self.projected(np.clip(points + noise * self._driving, self._lower, self._upper))

    def retreats(self, point: Array) -> list[Array]:
        """Straight moves of each hand along the axes of what it carries: the ways out of a slot, or off a hook."""
        states = self.states(point[None])
        placed = self.layout.place(states)[0]
        return [ray for hand in self.hands for ray in self._rays(hand, states, placed[hand.parts(self.phase)])]

    def _rays(self, hand: Hand, states: States, carried: Array) -> list[Array]:
        """Each as far as it is free."""
        axes = np.vstack([np.eye(3)[2], *poses.matrix(carried[:, 3:]).swapaxes(1, 2)])
        axes = axes[~np.triu(np.abs(axes @ axes.T) > 0.99, 1).any(0)]
        directions = np.hstack([np.vstack([axes, -axes]), np.zeros((2 * len(axes), 4))])
        start, going, free = hand.pose(states), np.arange(len(directions)), np.zeros(len(directions), int)
        states, points = states.take([0] * len(going)), np.empty((len(going), len(_RETREATS), len(self._lower)))
        for first, last in pairwise(_LOOKS):
            for number in range(first, last):
                states = hand.descend(states, start + _RETREATS[number] * directions[going], 2)
                points[going, number] = self.coordinates(states)
            found = self.free(points[going, first:last].reshape(-1, points.shape[2])).reshape(len(going), -1)
            free[going] += np.cumprod(found, 1).sum(1)
            states, going = states.take(np.flatnonzero(found.all(1))), going[found.all(1)]
            if not going.size:
                break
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
) -> tuple[dict[Key, Track], Setback | None]:
    """Each robot's track at every step: as the coarse solution has it, and round obstacles where that skips steps.

    Where no way round is found, the track is straight. If that is too deep in things to mend, it is a setback.
    """
    task, grid, motion = coarse.task, coarse.grid, coarse.motion()
    states, steps = States(motion.joints, motion.poses), np.arange(task.steps + 1.0)
    joints = {name: Track(np.array(grid, float), q).at(steps) for name, q in motion.joints.items()}
    bases = {name: Track(np.array(grid, float), motion.poses[name]).at(steps) for name in coarse.bases}
    setback = None
    for row, (first, last) in enumerate(pairwise(grid) if joints or bases else ()):
        phase = task.phase_of(last)
        if last - first > 2 and not dynamic_bodies(task, phase) and not is_guided(task, phase):
            space = Space(layout, phase, states.take([row]), states.take([row + 1]))
            path = find_path(space, rng, monitor, 0 if setback else rounds)
            share = np.linspace(0, 1, last - first + 1)
            points = along(np.vstack(space.ends) if path is None else path, share**2 * (3 - 2 * share))
            if path is None and not setback and space.depth(points).max() >= _MENDABLE:
                setback = space.in_the_way(points)
            for tracks, found in zip((joints, bases), space.states(points), strict=True):
                for name, rows in tracks.items():
                    rows[first : last + 1] = found[name]
    keyed: dict[Key, Track] = {("joints", name): Track(steps, rows) for name, rows in joints.items()}
    return keyed | {("pose", name): Track(steps, continuous(rows)) for name, rows in bases.items()}, setback
