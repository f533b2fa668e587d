"""What all modes share: no jump in pose or in velocity at the switch."""

from casadi import SX

from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import Literal
from lgp_nlp.predicates.conditions import equate_poses
from lgp_nlp.program import Key, Path, Signal
from lgp_nlp.program.path import PER_METRE_PER_SECOND
from lgp_nlp.sampling import Layout, States


def difference(before: SX, after: SX) -> SX:
    return after - before


class Mode:
    """The variables and rows of one mode literal. A subclass makes its variables in its constructor."""

    def __init__(self, path: Path, literal: Literal) -> None:
        self.path, self.literal, self.body = path, literal, literal.args[-1]
        self.steps = path.steps_of(literal)
        self.first = self.steps[0]

    def pose(self, step: float) -> Signal:
        """The object's pose in the world, also between steps."""
        raise NotImplementedError

    def constrain(self) -> None:
        """Add the rows and costs. By now every object has its pose, and every contact its impulses."""
        self.join_poses()
        self.join_velocities()

    def values(self, layout: Layout, states: States) -> dict[Key, Array]:
        """The values of the variables, at each step of the grid, that put the object where `states` has it."""
        raise NotImplementedError

    def join_poses(self) -> None:
        path, label = self.path, self.path.label("pose at the switch", self.literal, self.first, "")
        equate_poses(path, path.pose(self.body, self.first), self.pose(self.first), label)

    def join_velocities(self) -> None:
        """No jump in velocity. A coarse grid can ask that only where its steps are the plan's own."""
        path, step = self.path, self.first
        before, after = path.preceding.get(step), path.following.get(step)
        if before is None or path.task.law(self.body, step - 1).slides:
            return
        still_before = path.task.mode(self.body, step - 1) is None
        still_after = after is None or not path.scene.moves(path.scene.parts[self.literal.args[0]])
        if (still_before or before == step - 1) and (still_after or after == step + 1):
            jump = path.call(difference, path.twist(self.body, before), path.twist(self.body, step))
            label = path.label("velocity at the switch", self.literal, step, "m/s")
            path.equal(jump.part(0, 3), PER_METRE_PER_SECOND, label)
            path.equal(jump.part(3, 3), 1.0, label._replace(unit="rad/s"))
