"""Forward kinematics for many states at once, in NumPy. CasADi's interpreter takes several times as long for each."""

from functools import lru_cache

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.robot.kinematics import Tree


class Chain:
    """A joint at θ turns its parent's quaternion by A cos(θ/2) + B sin(θ/2), and shifts its origin by R (t + θ u)."""

    def __init__(self, tree: Tree) -> None:
        self._parents = [joint.parent for joint in tree]
        _, placement, motion, self._coupling, rest = (np.array(column) for column in zip(*tree, strict=True))
        self._rest, self._half_rate = rest[:, None], np.linalg.norm(motion[:, 3:], axis=1, keepdims=True) / 2
        turned = poses.multiply(placement[:, 3:], np.c_[np.zeros(len(tree)), motion[:, 3:]])
        factors = np.stack([placement[:, 3:], turned], 1)
        self._turns = poses.multiply(np.eye(4), factors[:, :, None]).swapaxes(2, 3).reshape(-1, 8, 4)
        self._shifts = np.stack([placement[:, :3], poses.rotate(placement[:, 3:], motion[:, :3])], -1)
        self._carries = np.eye(len(tree) + 1)
        for number, parent in enumerate(self._parents, 1):
            self._carries[number] += self._carries[parent]

    def frames(self, base: Array, q: Array) -> Array:
        """For rows of base poses and of planned joints, the world pose of the base and of each joint."""
        values, count = self._coupling @ q.T + self._rest, len(q)
        weights = np.stack([np.cos(self._half_rate * values), np.sin(self._half_rate * values)], 1)[:, :, None]
        found = np.empty((len(values) + 1, 7, count))
        found[0] = base.T
        for number, parent in enumerate(self._parents):
            cosine, sine = (self._turns[number] @ found[parent, 3:]).reshape(2, 4, count) * weights[number]
            np.add(cosine, sine, out=found[number + 1, 3:])
        axes = poses.matrix(found[self._parents, 3:].swapaxes(1, 2)).reshape(len(values), -1, 3)
        shifts = (axes @ self._shifts).reshape(len(values), count, 3, 2).transpose(3, 0, 2, 1)
        found[1:, :3] = shifts[0] + shifts[1] * values[:, None]
        found[:, :3] = (self._carries @ found[:, :3].reshape(len(found), -1)).reshape(len(found), 3, count)
        return np.ascontiguousarray(found.transpose(2, 0, 1))


chain_of = lru_cache(maxsize=64)(Chain)
