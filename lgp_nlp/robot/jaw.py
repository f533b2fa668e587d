"""Find the pads of a parallel gripper, and how far it opens, from its shapes and its kinematics."""

from functools import lru_cache

import numpy as np

from lgp_nlp.geometry import footprints, poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shapes import core_box, extent
from lgp_nlp.robot.model import Jaw, Link, RobotModel

_OPENINGS = 41  # at which the width is tabulated; a linkage's is then right to a hundredth of a millimetre
_PARALLEL = np.radians(1.0)  # how far the fingers may turn against each other as they close
_FLUSH = 1e-3  # m: of a finger's shapes that reach this near to its inside, the outermost is the pad


@lru_cache(maxsize=32)
def find_jaw(robot: RobotModel, fingers: tuple[tuple[str, ...], ...], joint: str) -> Jaw:
    """The jaw of two fingers, each a link and those fixed to it, with no force. Raises ValueError with the cause."""
    shapes = [[link for link in robot.links if link.name.partition("#")[0] in finger] for finger in fingers]
    chains = [list(robot.model.supports[own[0].joint]) for own in shapes]
    index = robot.joint_names.index(joint) if joint in robot.joint_names else None
    q = np.tile(robot.start, (1 if index is None else _OPENINGS, 1))
    if index is not None:
        if not 0 < robot.upper[index] - robot.lower[index] < np.inf:
            raise ValueError(f"its joint '{joint}' needs a lower and an upper limit")
        q[:, index] = np.linspace(robot.lower[index], robot.upper[index], _OPENINGS)
    frames = robot.frames_at(q)
    second = poses.relative(frames[:, chains[0][-1]], frames[:, chains[1][-1]])  # in the first finger's frame
    if np.linalg.norm(poses.turn(second[0], second), axis=1).max() > _PARALLEL:
        raise ValueError("its fingers turn against each other as they close, and only parallel grippers can grasp")
    apart = poses.to_world(second, _middle(shapes[1])) - _middle(shapes[0])
    rows = np.arange(len(q))[:: 1 if np.linalg.norm(apart[-1]) >= np.linalg.norm(apart[0]) else -1]
    across = poses.unit(apart[rows[-1]] - (index is not None) * apart[rows[0]])
    palm = max(set(chains[0]) & set(chains[1]))
    roots = [chain[chain.index(palm) + 1] for chain in chains if chain[-1] != palm] or [palm]
    root = poses.to_local(frames[rows[-1], chains[0][-1]], frames[rows[-1], roots, :3].mean(axis=0))
    axes = _axes(across, _middle(shapes[0]) + apart[rows[-1]] / 2 - root, shapes[0])
    placed = [poses.inverse(axes), poses.relative(axes, second[rows[-1]])]
    pads, faces, half = _pads(shapes, placed)
    ends = poses.compose(pads[0].offset, faces[0]), poses.compose(second, poses.compose(pads[1].offset, faces[1]))
    widths = poses.relative(*ends)[rows, 2]
    if (np.diff(widths) <= 0).any() or widths[-1] <= 0:
        raise ValueError(f"its joint '{joint}' does not open it steadily from one limit to the other")
    positions = np.zeros(1) if index is None else q[rows, index]
    names = tuple(finger[0] for finger in fingers)
    return Jaw(names, tuple(pad.name for pad in pads), faces, half, palm, index, positions, widths, np.inf)


def squeeze(jaw: Jaw, effort: float) -> float:
    """F = τ / max |dw/dq|: by virtual work, what a joint's effort τ gives each finger at every opening w [N]."""
    return float(effort / np.abs(np.diff(jaw.widths) / np.diff(jaw.positions)).max())


def _middle(shapes: list[Link]) -> Array:
    return np.mean([poses.to_world(link.offset, core_box(link.shape)[0]) for link in shapes], axis=0)


def _axes(across: Array, outward: Array, shapes: list[Link]) -> Array:
    """A pose with z along `across`, and y along that axis of the finger's shapes which is nearest to `outward`."""
    own = np.vstack([poses.matrix(link.offset[3:]).T for link in shapes])
    own = np.vstack([own, -own])
    own = own[np.abs(own @ across) < 0.7]
    along = own[(own @ outward).argmax()]
    along = poses.unit(along - across * (along @ across))
    return np.r_[0, 0, 0, poses.quaternion(np.column_stack([np.cross(along, across), along, across]))]


def _pads(shapes: list[list[Link]], placed: list[Array]) -> tuple[list[Link], Array, Array]:
    """Each finger's pad, the pose of its face in it, and the half sizes of what the two faces share.

    `placed` has each finger's frame in the jaw's axes. A shape that ends in the half of a finger next to the palm, as
    a rack or a slider does, is no pad.
    """
    found = []
    for own, frame, inward in zip(shapes, placed, (1, -1), strict=True):
        each = [(link, poses.compose(frame, link.offset)) for link in own]
        tips, roots = (np.array([_reach(*entry, 1, way) for entry in each]) for way in (1, -1))
        each = [entry for entry, tip in zip(each, tips, strict=True) if tip >= (tips.max() - roots.max()) / 2]
        reach = [_reach(*entry, 2, inward) for entry in each]
        inner = [entry for entry, far in zip(each, reach, strict=True) if far > max(reach) - _FLUSH]
        pad, pose = max(inner, key=lambda entry: _middle([Link("", entry[0].shape, 0, entry[1])])[1])
        found.append((pad, pose, *footprints.face(pad.shape, pose, inward)))
    pads, at, (one, other), levels = zip(*found, strict=True)
    if not len(shared := footprints.overlap(one, other)):
        raise ValueError("its pads do not face each other")
    centre, half = footprints.inner_rectangle(shared)
    faces = [poses.relative(pose, np.r_[centre, level, 1, 0, 0, 0]) for pose, level in zip(at, levels, strict=True)]
    return list(pads), np.array(faces), half


def _reach(link: Link, pose: Array, axis: int, way: int) -> float:
    """How far a shape at a pose reaches along an axis (`way` 1) or against it (−1) [m]."""
    return float(way * pose[axis] + extent(link.shape, way * poses.matrix(pose[3:])[axis]))
