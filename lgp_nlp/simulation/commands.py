"""All that a simulated robot is told: the columns of the export."""

from dataclasses import dataclass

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


def commands_of(trajectory: Trajectory) -> dict[str, Commands]:
    return {
        name: Commands(trajectory.scene.robots[name].joint_names, curve, trajectory.hands.get(name))
        for name, curve in trajectory.samples.items()
    }
