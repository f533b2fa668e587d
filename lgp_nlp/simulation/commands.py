"""All that a simulated robot is told: the columns of the export."""

from dataclasses import dataclass, replace

import numpy as np

from lgp_nlp.execute.curves import Curve
from lgp_nlp.execute.resample import Trajectory
from lgp_nlp.geometry.poses import Array


@dataclass(frozen=True, eq=False)
class Commands:
    """For one robot, a row per sample. `curve` has a column for each of `joints`, then the base's pose if it floats.

    `hand` has the width [m] and the force [N]. `stiffness` [N·m/rad] and `torque` [N·m] have a column for each of
    `joints`; without them the arm is under stiff position control.
    """

    joints: tuple[str, ...]
    curve: Curve
    hand: Array | None = None
    stiffness: Array | None = None
    torque: Array | None = None

    def along(self, clock: Curve) -> "Commands":
        """The same at other times. `clock` has one column: the time of these commands, with its two rates."""
        _, q, v, a = self.curve.as_cubic(clock.position[:, 0])
        curve = Curve(clock.times, q, v * clock.velocity, a * clock.velocity**2 + v * clock.acceleration)
        rows = np.maximum(np.searchsorted(self.curve.times, clock.position[:, 0] + 1e-9) - 1, 0)
        hand, stiffness, torque = (
            None if own is None else own[rows] for own in (self.hand, self.stiffness, self.torque)
        )
        return Commands(self.joints, curve, hand, stiffness, torque)

    def delayed(self, by: float) -> "Commands":
        return replace(self, curve=self.curve._replace(times=self.curve.times + by))


def commands_of(trajectory: Trajectory) -> dict[str, Commands]:
    return {
        name: Commands(
            trajectory.scene.robots[name].joint_names,
            curve,
            trajectory.hands.get(name),
            *trajectory.impedances.get(name, ()),
        )
        for name, curve in trajectory.samples.items()
    }
