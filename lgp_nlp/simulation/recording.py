"""What was measured in one run."""

from dataclasses import dataclass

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
