"""Whether a task's start is one from which a valid plan could begin."""

import numpy as np

from lgp_nlp.errors import InputError
from lgp_nlp.plan.check import collisions, joints
from lgp_nlp.plan.check.broad_phase import candidates
from lgp_nlp.plan.check.replay import Replay
from lgp_nlp.plan.check.violation import amount, worst_first
from lgp_nlp.plan.motion import Motion
from lgp_nlp.scene import Scene


def check_start(scene: Scene) -> None:
    """Raise InputError for a start that is outside the joint limits, or in collision by more than the tolerance."""
    task = scene.task
    motion = Motion(np.zeros(1), {name: robot.start[None] for name, robot in scene.robots.items()}, {}, ())
    replay = Replay(scene, motion)
    planned = (joint for name in scene.robots for joint in joints.planned_joints(replay, name))
    limits = (joints.position_limit(joint, replay.steps, joint.positions) for joint in planned)
    for family in (limits, collisions.at_steps(replay, candidates(replay))):
        broken = worst_first(record for readings in family for record in readings.records(task, motion.times, True))
        if broken:
            worst, size = broken[0], amount(broken[0].error, broken[0].unit)
            if worst.rule == "penetration":
                cause = f"'{worst.bodies[0]}' starts in collision with '{worst.bodies[1]}', {size} deep"
                if len({scene.parts[name].owner for name in worst.bodies}) == 1:
                    cause += "; if their shapes always overlap, list the pair under 'collisions: ignore' or in an SRDF"
            else:
                cause = f"{worst.literal[1:-1]} starts {size} beyond its limit"
            raise InputError(task.source, worst.line, cause)
