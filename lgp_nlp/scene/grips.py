"""Which moving fingers hold which object, and when."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.queries import distances, query
from lgp_nlp.model.robot_kinds import FINGERS, HAND
from lgp_nlp.model.task import Literal
from lgp_nlp.scene.scene import Part, Scene

_OPENINGS = 401  # tried between open and shut, for a hand that starts round an object: 0.1 mm apart
_CLOSING_TIME = 0.5  # s: what such a hand takes to close


@dataclass(frozen=True)
class Grip:
    """A hold in which a robot's planned `joints` stand still from step `first` to step `last`.

    At `first`, each of `pads`, a finger and a part of the object, touches.
    """

    mode: Literal
    robot: str
    joints: tuple[int, ...]
    pads: tuple[tuple[str, str], ...]
    first: int
    last: int


def grips(scene: Scene) -> Iterator[Grip]:
    """One for each hold by a hand with moving fingers. It ends early if that hand goes for another object."""
    task = scene.task
    holds = [mode for mode in task.literals if mode.signature.grasps and scene.parts[mode.args[0]].joint is not None]
    for mode in holds:
        holder, (first, last), pads = scene.parts[mode.args[0]], task.span(mode), _pads(scene, mode)
        if not (joints := _finger_joints(scene, holder, [finger for finger, _ in pads] + _touching(scene, mode))):
            continue
        others = (other for other in holds if other.args[1] != mode.args[1] and other.phase > mode.phase)
        taken = [other.phase for other in others if scene.parts[other.args[0]].owner == holder.owner]
        taken = [phase for phase in taken if task.mode(mode.args[1], task.ends[phase]) is mode]
        last = min([last, *(task.ends[phase - 1] for phase in taken)])
        if not mode.phase and not pads and (pads := _met_first(scene, mode)):
            first = min(ceil(_CLOSING_TIME * task.phases[0].steps / task.phases[0].duration), task.ends[1], last)
        yield Grip(mode, holder.owner, joints, pads, first, last)


def _since_last_switch(scene: Scene, mode: Literal) -> list[Literal]:
    """The conditions between the holder's robot and the object that lead up to a hold."""
    task, owners = scene.task, {scene.parts[name].owner for name in mode.args}
    since = max((other.phase for other in task.switches[mode.args[1]] if other.phase < mode.phase), default=-1)
    conditions = (literal for literal in task.of_kind("condition") if since < literal.phase <= mode.phase)
    return [literal for literal in conditions if {scene.parts[name].owner for name in literal.args} == owners]


def _pads(scene: Scene, mode: Literal) -> tuple[tuple[str, str], ...]:
    pinches = [literal.args for literal in _since_last_switch(scene, mode) if literal.signature.pinches and mode.phase]
    return tuple((finger, part) for *fingers, part in pinches[-1:] for finger in fingers)


def _touching(scene: Scene, mode: Literal) -> list[str]:
    return [name for literal in _since_last_switch(scene, mode) if literal.signature.touches for name in literal.args]


def _finger_joints(scene: Scene, holder: Part, named: list[str]) -> tuple[int, ...]:
    """The planned joints that move the named parts, or the gripper's own fingers, and that lie beyond the holder."""
    robot = scene.robots[holder.owner]
    joints = {
        joint
        for part in (scene.parts[name] for name in named)
        if part.owner == holder.owner and holder.joint in (chain := list(robot.model.supports[part.joint]))
        for joint in chain[chain.index(holder.joint) + 1 :]
    }
    planned = {int(index) for joint in joints for index in np.flatnonzero(robot.coupling[joint - 1])}
    if robot.finger_joint and holder.name in [scene.part_name(holder.owner, name) for name in HAND]:
        planned.add(robot.joint_names.index(robot.finger_joint))
    return tuple(sorted(planned))


def _met_first(scene: Scene, mode: Literal) -> tuple[tuple[str, str], ...]:
    """The finger and the part that meet first as the gripper closes from its start; none if nothing is between."""
    holder = scene.parts[mode.args[0]]
    robot, fingers = scene.robots[holder.owner], [scene.part_name(holder.owner, name) for name in FINGERS]
    if not robot.finger_joint or holder.name in fingers:
        return ()
    q, gaps = np.tile(robot.start, (_OPENINGS, 1)), {}
    q[:, robot.joint_names.index(robot.finger_joint)] *= np.linspace(1, 0, _OPENINGS)
    frames = poses.compose(scene.start_pose(holder.owner), robot.frames_at(q))
    for finger in (scene.parts[name] for name in fingers):
        for part in scene.parts_of(mode.args[1]):
            ends = (
                poses.compose(frames[:, finger.joint], finger.offset),
                np.tile(scene.at_start[part.name], (len(q), 1)),
            )
            gaps[finger.name, part.name] = distances([query(finger.shape, part.shape)] * len(q), *ends)
    met = {pair: int(np.argmax(gap <= 1e-9)) for pair, gap in gaps.items() if gap.min() <= 1e-9}
    return (min(met, key=met.__getitem__),) if met else ()
