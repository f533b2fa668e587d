"""What was measured in one run."""

from dataclasses import dataclass
from math import inf

from lgp_nlp.geometry.poses import Array
from lgp_nlp.scene import Motion

FRAME = 0.01  # s: the time between two rows, and over which a force is averaged


@dataclass(frozen=True, eq=False)
class Recording:
    """`forces` has the normal force between each two parts that ever touched, in the frame up to each row [N].

    A run that `diverged` ends early, at the last row that MuJoCo could compute.
    """

    motion: Motion
    forces: dict[tuple[str, str], Array]
    diverged: bool = False

    def during(self, first: float, last: float = inf) -> "Recording":
        """The rows from one time to another [s]."""
        motion = self.motion
        rows = (first - 1e-9 <= motion.times) & (motion.times <= last + 1e-9)
        joints, poses = ({name: own[rows] for name, own in group.items()} for group in (motion.joints, motion.poses))
        forces = {pair: force[rows] for pair, force in self.forces.items()}
        return Recording(Motion(motion.times[rows], joints, poses, ()), forces, self.diverged)
