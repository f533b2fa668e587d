"""What the reader must know about each built-in robot without loading it."""

from collections.abc import Mapping
from dataclasses import dataclass

from lgp_nlp.task.model import Robot

FINGERS = ("finger1", "finger2")
HAND = ("gripper", *FINGERS)


@dataclass(frozen=True)
class RobotKind:
    """`parts` may be named in literals, `fixed` are those that never move, and `angles` counts the arm's joints."""

    parts: tuple[str, ...]
    fixed: tuple[str, ...] = ()
    angles: int = 0


KINDS = {
    "panda": RobotKind((*HAND, *(f"link{number}" for number in range(8))), fixed=("link0",), angles=7),
    "floating_gripper": RobotKind(HAND),
}


@dataclass(frozen=True)
class RobotPart:
    robot: str
    moves: bool
    is_finger: bool


def robot_parts(robots: Mapping[str, Robot]) -> dict[str, RobotPart]:
    """Every robot part, under the name that literals use for it."""
    return {
        f"{name}.{part}" if len(robots) > 1 else part: RobotPart(name, part not in kind.fixed, part in FINGERS)
        for name, robot in robots.items()
        for kind in [KINDS[robot.model]]
        for part in kind.parts
    }
