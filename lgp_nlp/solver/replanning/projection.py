"""The state nearest to a measured one in which nothing overlaps, and in which the contacts that go on touch."""

from collections.abc import Collection

import numpy as np

from lgp_nlp.checker import amount
from lgp_nlp.checker.playback.nonnegative import least_residual
from lgp_nlp.errors import InputError
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array, Indices
from lgp_nlp.geometry.queries import nearest, query
from lgp_nlp.geometry.shapes import bounding_radius
from lgp_nlp.model.task import Literal
from lgp_nlp.sampling import Layout, States
from lgp_nlp.scene import State
from lgp_nlp.scene.articulations import lever
from lgp_nlp.solver.replanning.resuming import FORGIVEN, carriers_first, carrying_frame, is_flat, pinch_of, pose_in

_OVERLAP = 1e-4  # m: a shallower one is left alone, as is so small a gap in a contact
_ROUNDS, _NUDGE = 12, 1e-6  # of linearising, and the step of its differences
_SLACK = 1e-3  # of a loose object's error: how much a row gives way, so that rows in conflict have an answer
_RIGID = 3e-3  # likewise: a pair that yields less cannot be parted, as an object and the face that it slides on
_ROBOT, _HELD = 0.03, 0.1  # of a loose object's error: that of an encoder per radian, and that of a pose in a hand
_PLANAR = [0, 1, 5]  # x, y and the turn about z, of a twist


def projected(layout: Layout, state: State, phase: int, contacts: Collection[Literal]) -> State:
    """min |δ|² with d = 0 for the contacts and d ≥ 0 for all other pairs, where δ counts in errors of measurement.

    Objects give way along what bears them, and a robot only where nothing else can. The rows of earlier rounds stay,
    since the deepest point between two faces jumps from corner to corner. Raises InputError for a deep overlap.
    """
    freedoms, scene = _Freedoms(layout, state, phase), layout.scene
    shift = np.zeros(len(freedoms.scales))
    closing = [layout.pair_index[a, b] for a, b in (c.args for c in contacts) if (a, b) in layout.pair_index]
    rows, bounds = np.zeros((0, len(shift))), np.zeros(0)
    for _ in range(_ROUNDS if shift.size else 0):
        near = layout.near(freedoms.placed(shift[None]), 2 * FORGIVEN)
        if not shift.any() and near.distance.min(initial=0) < -FORGIVEN:
            raise _too_deep(layout, int(near.pair[near.distance.argmin()]), float(-near.distance.min()))
        if not (np.where(np.isin(near.pair, closing), np.abs(near.distance), -near.distance) > _OVERLAP).any():
            break
        placed = freedoms.placed(shift + np.vstack([0 * shift, _NUDGE * np.eye(len(shift))]))
        gaps, slopes = _linearised(layout, placed, near.pair)
        yields = np.linalg.norm(slopes, axis=1) > _RIGID
        slopes, touch, closes = slopes[yields], (slopes @ shift - gaps)[yields], np.isin(near.pair[yields], closing)
        rows, bounds = np.vstack([rows, slopes]), np.r_[bounds, touch - _OVERLAP / 2]
        before, shift = shift, _shortest(np.vstack([rows, -slopes[closes]]), np.r_[bounds, -touch[closes]])
        if np.abs(shift - before).max() < _OVERLAP / 10:
            break
    joints, placed_at = freedoms.states(shift[None])
    joints = {name: np.clip(q, scene.robots[name].lower, scene.robots[name].upper) for name, q in joints.items()}
    return State(*({name: row[0] for name, row in group.items()} for group in (joints, placed_at)))


def gap_of(layout: Layout, state: State, contact: Literal) -> float:
    """Between the two parts of a contact [m]."""
    states = States(*({name: row[None] for name, row in group.items()} for group in state))
    a, b = (layout.scene.parts[name] for name in contact.args)
    return float(nearest([query(a.shape, b.shape)], layout.pose(a.name, states), layout.pose(b.name, states))[0][0])


def _too_deep(layout: Layout, pair: int, depth: float) -> InputError:
    a, b = layout.scene.pairs[pair]
    found = f"'{a}' and '{b}' overlap by {amount(depth, 'm')} as measured, and {amount(FORGIVEN, 'm')} are forgiven"
    return InputError("<poses>", 0, f"{found}; measure joints and poses at one moment, in the world's frame")


def _shortest(rows: Array, bounds: Array) -> Array:
    """min |δ| with G δ ≥ h, from the residual of its dual (Lawson and Hanson)."""
    dual = np.vstack([rows.T, _SLACK * np.eye(len(rows)), bounds / FORGIVEN])
    left = least_residual(dual, np.eye(len(dual))[-1])
    return -FORGIVEN * left[: rows.shape[1]] / left[-1]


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
            if body in scene.guides:
                self.twists[body] = np.array([(not scene.bearer(body, self.step)) / lever(scene, body)])
            elif task.is_loose(body) and (parts := scene.parts_of(body)):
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
            if guide := scene.guides.get(name):
                moved.poses[name] = guide.pose(guide.position(state.poses[name], guide.joint.start) + twist[:, 0])
                continue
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
