"""`home` and `posture`: a robot's joints at given positions."""

from casadi import SX

from lgp_nlp.checker.playback.instants import is_prismatic
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.symbolic import Known
from lgp_nlp.model.task import Literal
from lgp_nlp.predicates.definition import DEFINITIONS, Definition, Proposals
from lgp_nlp.program import Path
from lgp_nlp.program.path import PER_METRE, PER_RADIAN


def joint_offset(position: SX, wanted: Known) -> SX:
    """q − q* [rad or m]."""
    return position - wanted


def _posture(path: Path, literal: Literal) -> None:
    name, columns, positions = path.scene.posture(literal)
    robot = path.scene.robots[name]
    for column, wanted in zip(columns, positions, strict=True):
        slides = is_prismatic(robot, robot.model.getJointId(robot.joint_names[column]))
        scale, unit = (PER_METRE, "m") if slides else (PER_RADIAN, "rad")
        for step in path.steps_of(literal):
            off = path.call(joint_offset, path.joints[name][step].part(column, 1), path.constant(wanted))
            path.equal(off, scale, path.label(literal.predicate, literal, step, unit))


class Posing(Proposals):
    def joints(self) -> dict[str, Array]:
        robot, columns, positions = self.scene.posture(self.literal)
        q = self.particles.now.joints[robot].copy()
        q[:, columns] = positions
        return {robot: q}


DEFINITIONS["home"] = DEFINITIONS["posture"] = Definition(_posture, Posing)
