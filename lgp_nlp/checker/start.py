"""Whether a task's start is one from which a valid plan could begin."""

from lgp_nlp.checker.playback.broad_phase import candidates
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.rules import collisions, joints
from lgp_nlp.checker.violation import amount, worst_first
from lgp_nlp.errors import InputError
from lgp_nlp.scene import Motion, Scene


def check_start(scene: Scene) -> None:
    """Raise InputError for a start that is outside the joint limits, or in collision by more than the tolerance."""
    task, motion = scene.task, Motion.start_of(scene)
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
