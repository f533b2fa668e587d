"""An object on a joint, played back: the joint's position, and the loads along it [N m or N]."""

from weakref import WeakKeyDictionary

import numpy as np

from lgp_nlp.checker.playback.impulses import FALL, loads, wrench
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.readings import dot
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import Literal
from lgp_nlp.scene.articulations import WRIST_LEVER, lever

_DRIVING: WeakKeyDictionary[Replay, dict[Literal, tuple[Array, Array, Array]]] = WeakKeyDictionary()
_CREEP = 1e-3  # m/s at the object's far end: a slower one resists a hand in proportion


class Swing:
    """`speeds` has a row that leads up to each step and one more, as `Replay.taus` has."""

    def __init__(self, replay: Replay, body: str) -> None:
        self.replay, self.body, guide = replay, body, replay.scene.guides[body]
        self.joint, self.lever = guide.joint, lever(replay.scene, body)
        self.positions = guide.positions(replay.pose(body))
        self.speeds = np.pad(np.diff(self.positions) / replay.taus[1:-1], 1)
        self._axis, self._at = (
            poses.rotate(guide.origin[3:], guide.joint.axis),
            poses.to_world(guide.origin, guide.joint.at),
        )
        self._spin = self._axis * guide.joint.turns
        self._lasts = (replay.taus[:-1] + replay.taus[1:]) / 2

    def way_of(self, points: Array) -> Array:
        """The velocity of points of the object, for a unit speed of the joint."""
        return np.cross(self._axis, points - self._at) if self.joint.turns else self._axis + 0 * points

    def needed(self, moving: bool = True) -> Array:
        """I q̈ − Σ m g·u at each step, over the object and what it carries, where u is `way_of` a centre of mass."""
        replay, total = self.replay, np.zeros(len(self.positions))
        piles = [replay.task.pile(self.body, min(step, replay.task.steps - 1)) for step in replay.steps.tolist()]
        for name in sorted({name for pile in piles for name in pile}):
            mass, pose = replay.scene.masses[name], replay.pose(name)
            way, spin = (
                self.way_of(poses.to_world(pose, mass.centre)),
                poses.rotate(poses.conjugate(pose[:, 3:]), self._spin),
            )
            inertia = mass.mass * dot(way, way) + dot(spin @ mass.inertia, spin)
            own = moving * inertia * np.diff(self.speeds) / self._lasts - mass.mass * way @ FALL
            total += own * [name in pile for pile in piles]
        return total

    def pushed(self) -> Array:
        """What contacts give along the joint at each step."""
        replay = self.replay
        given = wrench(replay, self.body, [load.track for load in loads(replay)]) / self._lasts[:, None]
        centre = replay.movement(self.body).centre[np.minimum(replay.steps + 1, replay.task.steps)]
        return dot(given[:, :3], self.way_of(centre)) + given[:, 3:] @ self._spin

    def from_hand(self, mode: Literal) -> tuple[Array, Array, Array]:
        """At each step, the point at which a holder has the object, and the least force and moment there that drive it.

        They are Q (u, ℓ² ω) / (|u|² + ℓ² |ω|²), with Q = I q̈ − Σ m g·u + r sign(q̇) − what contacts give.
        """
        replay, speed = self.replay, self.lever * self.speeds[1:]
        pinch = next((grip.pinch for grip in replay.scene.grips if grip.mode is mode), None)
        point = (pinch.frame(*map(replay.pose, pinch.pads)) if pinch else replay.pose(mode.args[0]))[:, :3]
        load, way = (
            self.needed() - self.pushed() + self.joint.resistance * speed / np.hypot(speed, _CREEP),
            self.way_of(point),
        )
        share = (load / (dot(way, way) + WRIST_LEVER**2 * self.joint.turns))[:, None]
        return point, share * way, share * WRIST_LEVER**2 * self._spin


def driving(replay: Replay, mode: Literal) -> tuple[Array, Array, Array]:
    """`Swing.from_hand`, worked out once for each hold."""
    known = _DRIVING.setdefault(replay, {})
    if mode not in known:
        known[mode] = Swing(replay, mode.args[-1]).from_hand(mode)
    return known[mode]
