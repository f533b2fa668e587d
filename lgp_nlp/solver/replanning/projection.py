"""The state nearest to a measured one in which nothing overlaps, and in which the contacts that go on touch."""

from collections.abc import Collection

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array, Indices
from lgp_nlp.geometry.queries import nearest, query
from lgp_nlp.geometry.shapes import bounding_radius
from lgp_nlp.model.task import Literal
from lgp_nlp.sampling import Layout, States
from lgp_nlp.sampling.carrying import free_pairs
from lgp_nlp.scene import State
from lgp_nlp.solver.replanning.resuming import FORGIVEN, carriers_first, carrying_frame, is_flat, pinch_of, pose_in

_OVERLAP = 1e-4  # m: a shallower one is left alone, as is so small a gap in a contact
_ROUNDS, _NUDGE, _DAMPING = 6, 1e-6, 1e-8  # of Gauss-Newton; the step of its differences; for dependent rows
_ROBOT, _HELD = 0.03, 0.1  # of a loose object's error: that of an encoder per radian, and that of a pose in a hand
_PLANAR = [0, 1, 5]  # x, y and the turn about z, of a twist


def projected(layout: Layout, state: State, phase: int, contacts: Collection[Literal]) -> State:
    """min |δ|² with d = 0 for the contacts and d ≥ 0 for all other pairs, where δ counts in errors of measurement.

    Objects give way along what bears them, and a robot only where nothing else can. Gaps and overlaps of more than
    `FORGIVEN` are no error of measurement, and are left as they are.
    """
    freedoms, scene = _Freedoms(layout, state, phase), layout.scene
    shift, wanted = np.zeros(len(freedoms.scales)), free_pairs(layout, phase)
    closing = {layout.pair_index[a, b] for a, b in (c.args for c in contacts) if (a, b) in layout.pair_index}
    rows: set[int] = set()
    for _ in range(_ROUNDS):
        near = layout.near(freedoms.placed(shift[None]), FORGIVEN, wanted)
        off = np.where(np.isin(near.pair, list(closing)), np.abs(near.distance), -near.distance)
        if not (chosen := (off > _OVERLAP) & (off <= FORGIVEN)).any() or not shift.size:
            break
        rows |= set(near.pair[chosen | (np.isin(near.pair, list(closing)) & (off <= FORGIVEN))].tolist())
        placed = freedoms.placed(shift + np.vstack([0 * shift, _NUDGE * np.eye(len(shift))]))
        gaps, slopes = _linearised(layout, placed, np.array(sorted(rows)))
        step = -slopes.T @ np.linalg.solve(slopes @ slopes.T + _DAMPING * np.eye(len(rows)), gaps)
        shift += step * min(1, FORGIVEN / max(np.abs(step * freedoms.scales).max(), 1e-12))
    joints, placed_at = freedoms.states(shift[None])
    joints = {name: np.clip(q, scene.robots[name].lower, scene.robots[name].upper) for name, q in joints.items()}
    return State(*({name: row[0] for name, row in group.items()} for group in (joints, placed_at)))


def gap_of(layout: Layout, state: State, contact: Literal) -> float:
    """Between the two parts of a contact [m]."""
    states = States(*({name: row[None] for name, row in group.items()} for group in state))
    a, b = (layout.scene.parts[name] for name in contact.args)
    return float(nearest([query(a.shape, b.shape)], layout.pose(a.name, states), layout.pose(b.name, states))[0][0])


def _linearised(layout: Layout, placed: Array, pairs: Indices) -> tuple[Array, Array]:
    """d [m] in the first state, and δd = n·(δp_b − δp_a) for the witness p, per nudge of each further state."""
    a, b = layout.small[pairs], layout.large[pairs]
    queries = [query(layout.parts[one].shape, layout.parts[other].shape) for one, other in zip(a, b, strict=True)]
    gaps, point, normal = nearest(queries, placed[0, a], placed[0, b])
    on_a, on_b = (poses.to_world(placed[1:, part], poses.to_local(placed[0, part], point)) for part in (a, b))
    return gaps, np.sum(normal * (on_b - on_a), axis=-1).T / _NUDGE


class _Freedoms:
    """The ways in which a state can change without breaking a mode. `scales` has each one's share of the error."""

    def __init__(self, layout: Layout, state: State, phase: int) -> None:
        self.layout, self.state, self.step = layout, state, layout.scene.task.ends[phase] - 1
        scene, task = layout.scene, layout.scene.task
        self.joints = {name: np.full(len(q), _ROBOT) for name, q in state.joints.items()}
        self.twists = {name: np.full(6, _ROBOT) for name in state.poses if name in scene.robots}
        for body in carriers_first(scene, self.step):
            if task.is_loose(body) and (parts := scene.parts_of(body)):
                mode = task.mode(body, self.step)
                free = np.isin(np.arange(6), _PLANAR) if is_flat(scene, mode) else np.ones(6)
                self.twists[body] = free * (_HELD if mode and mode.signature.grasps else 1.0)
                self.twists[body][3:] /= 2 * max(bounding_radius(p.shape) + np.linalg.norm(p.offset[:3]) for p in parts)
                if (pinch := pinch_of(scene, mode)) and pinch.jaw.joint is not None:
                    self.joints[pinch.robot][pinch.jaw.joint] = 0
        self.scales = np.concatenate([np.zeros(0), *self.joints.values(), *self.twists.values()])

    def states(self, shifts: Array) -> States:
        """One for each row. An object turns about its centre, in the axes of its carrier, and goes along with that."""
        scene, state, count = self.layout.scene, self.state, len(shifts)
        sizes = np.cumsum([len(each) for each in (*self.joints.values(), *self.twists.values())])
        own = iter(np.hsplit(shifts * self.scales, sizes[:-1]))
        joints = {name: state.joints[name] + next(own) for name in self.joints}
        moved = States(joints, {name: np.tile(pose, (count, 1)) for name, pose in state.poses.items()})
        for name, twist in zip(self.twists, own, strict=False):
            mode = scene.task.mode(name, self.step)
            frame, centre = carrying_frame(scene, state, mode), scene.masses[name].centre if name in scene.masses else 0
            pose = poses.relative(frame, state.poses[name])
            quat = poses.multiply(poses.exp(twist[:, 3:]), pose[3:])
            place = poses.to_world(pose, centre * np.ones(3)) + twist[:, :3] - poses.rotate(quat, centre * np.ones(3))
            if mode and mode.carrier:
                carrier = self.layout.pose(mode.carrier, moved)
                frame = poses.compose(carrier, poses.relative(pose_in(scene, state, mode.carrier), frame))
            moved.poses[name] = poses.compose(frame, np.hstack([place, quat]))
        return moved

    def placed(self, shifts: Array) -> Array:
        return self.layout.place(self.states(shifts))
