"""Which moving fingers hold which object, and when."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import ceil
from typing import TYPE_CHECKING

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.queries import distances, query
from lgp_nlp.model.task import Literal, Task
from lgp_nlp.model.vocabulary import EXAMPLE_RIDE
from lgp_nlp.scene.pinching import Pinch

if TYPE_CHECKING:
    from lgp_nlp.scene.scene import Part, Scene

_OPENINGS = 401  # tried between open and shut, for a hand that starts round an object: 0.1 mm apart
_CLOSING_TIME = 0.5  # s: what such a hand takes to close, unless it is slower
_DWELL, _STROKE = 0.2, 0.01  # an arm waits this long [s] for its fingers, or until each has moved this far [m]
_SETTLING = 0.1  # s: and this long for the squeeze to build up


@dataclass(frozen=True)
class Grip:
    """A hold in which a robot's planned `joints` stand still from step `first` to step `last`.

    At `first`, each of `pads`, a finger and a part of the object, touches. Under real physics the hand waits at the
    object over the steps `closing` and `opening`, and is clear of it before and after.
    """

    mode: Literal
    robot: str
    joints: tuple[int, ...]
    pads: tuple[tuple[str, str], ...]
    first: int
    last: int
    pinch: Pinch | None = None
    closing: range = range(0)
    opening: range = range(0)

    @property
    def by_contacts(self) -> bool:
        """Whether the pads' forces are planned as contacts. `mode` is then the pinch, with the palm and the object."""
        return not self.mode.signature.grasps


def grips(scene: Scene) -> Iterator[Grip]:
    """One for each hold by a hand with moving fingers. It ends early if that hand goes for another object."""
    task = scene.task
    holds = [mode for mode in task.literals if mode.signature.grasps and scene.parts[mode.args[0]].joint is not None]
    for mode in holds:
        holder, (first, last), pads = scene.parts[mode.args[0]], task.span(mode), _pads(scene, mode)
        pinch = next((scene.pinches[each] for each in _since_last_switch(scene, mode) if each in scene.pinches), None)
        if not (joints := _finger_joints(scene, holder, [finger for finger, _ in pads] + _touching(scene, mode))):
            continue
        others = (other for other in holds if other.args[1] != mode.args[1] and other.phase > mode.phase)
        taken = [other.phase for other in others if scene.parts[other.args[0]].owner == holder.owner]
        taken = [phase for phase in taken if task.mode(mode.args[1], task.ends[phase]) is mode]
        last = min([last, *(task.ends[phase - 1] for phase in taken)])
        if pinch and pinch.literal.phase == mode.phase:
            pads = tuple((pad, part.name) for pad in pinch.pads for part in pinch.parts)
            grip = Grip(mode, holder.owner, joints, pads, first, last, pinch)
            yield _with_dwells(scene, grip) if task.real else grip
            continue
        if not mode.phase and not pads and (pads := _met_first(scene, mode)):
            first = min(_steps(task, 1, max(_CLOSING_TIME, stroke_time(scene, holder.owner, np.inf))), last)
        yield Grip(mode, holder.owner, joints, pads, first, last)
    for pinch in scene.pinches.values() if task.real else ():
        first, last = task.ends[pinch.literal.phase], pinched_until(task, pinch.literal.args, pinch.literal.phase)
        if last and pinch.jaw.joint is not None and task.law(pinch.parts[0].name, first).driven:
            hold = replace(pinch.literal, args=(scene.hand_of(pinch.robot)[0], pinch.parts[0].owner))
            pads = tuple((pad, part.name) for pad in pinch.pads for part in pinch.parts)
            yield _with_dwells(scene, Grip(hold, pinch.robot, (pinch.jaw.joint,), pads, first, last, pinch))


def pinched_until(task: Task, names: tuple[str, ...], phase: int) -> int:
    """The last step to which two fingers stay in forced contact with an object after a phase; 0 if they do not."""
    body, lasting = task.body_of(names[2]), [c for c in task.of_kind("contact") if c.signature.timing == "forced"]
    own = [c for c in lasting if body in map(task.body_of, c.args) and c.phase <= phase < task.last_phase(c)]
    return min(max((task.span(c)[1] for c in own if finger in c.args), default=0) for finger in names[:2])


def stroke_time(scene: Scene, name: str, stroke: float) -> float:
    """What each finger of a robot takes to move so far, or all the way [s]."""
    robot = scene.robots[name]
    assert robot.jaw and robot.jaw.joint is not None
    share = min(2 * stroke / np.ptp(robot.jaw.widths), 1)
    return float(share * np.ptp(robot.jaw.positions) / robot.speed[robot.jaw.joint])


def _steps(task: Task, phase: int, time: float) -> int:
    """How many steps of a phase cover a time. They leave one over, if there are two."""
    if not 0 < phase <= len(task.phases):
        return 0
    steps, duration = task.phases[phase - 1].steps, task.phases[phase - 1].duration
    return min(ceil(time * steps / duration - 1e-6), max(steps - 1, 1))


def _with_dwells(scene: Scene, grip: Grip) -> Grip:
    """A hand that drops or throws does not wait for its fingers. One that hands over waits for the other's."""
    task, phase, later = scene.task, grip.mode.phase, scene.task.mode(grip.mode.args[1], grip.last)
    dwell = max(_DWELL, stroke_time(scene, grip.robot, _STROKE))
    if phase:
        closed = grip.first + _steps(task, phase + 1, _SETTLING)
        settling = _SETTLING * (phase == len(task.phases))  # with no later phase, the squeeze builds up in this one
        waits = _steps(task, phase, dwell + settling)
        first = grip.first - min(_steps(task, phase, settling), waits - 1)
        grip = replace(grip, first=first, closing=range(grip.first - waits, closed + 1))
    keeps = later and later.signature.grasps and grip.by_contacts and later.args[0] in scene.hand_of(grip.robot)
    if later and later is not grip.mode and not later.signature.inertial and not keeps:
        handed = later.signature.grasps and scene.bearer(later.args[0], grip.last) is not None
        held = _steps(task, later.phase + 1, _SETTLING * handed)
        opened = grip.last + max(_steps(task, later.phase + 1, dwell + _SETTLING * handed), held)
        grip = replace(grip, last=grip.last + held, opening=range(grip.last - 1, opened + 1))
    return grip


def _since_last_switch(scene: Scene, mode: Literal) -> list[Literal]:
    """The conditions between the holder's robot and the object that lead up to a hold, the latest first."""
    task, owners = scene.task, {scene.parts[name].owner for name in mode.args}
    since = max((other.phase for other in task.switches[mode.args[1]] if other.phase < mode.phase), default=-1)
    conditions = (literal for literal in task.of_kind("condition")[::-1] if since < literal.phase <= mode.phase)
    return [literal for literal in conditions if {scene.parts[name].owner for name in literal.args} == owners]


def _pads(scene: Scene, mode: Literal) -> tuple[tuple[str, str], ...]:
    pinches = [literal.args for literal in _since_last_switch(scene, mode) if literal.signature.pinches and mode.phase]
    return tuple((finger, part) for *fingers, part in pinches[:1] for finger in fingers)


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
    if (jaw := robot.jaw) and jaw.joint is not None and holder.name in scene.hand_of(holder.owner):
        planned.add(jaw.joint)
    return tuple(sorted(planned))


def _met_first(scene: Scene, mode: Literal) -> tuple[tuple[str, str], ...]:
    """The finger and the part that meet first as the gripper closes from its start; none if nothing is between."""
    holder = scene.parts[mode.args[0]]
    robot = scene.robots[holder.owner]
    if not (jaw := robot.jaw) or jaw.joint is None or holder.joint != jaw.palm:
        return ()
    q, gaps = np.tile(robot.start, (_OPENINGS, 1)), {}
    q[:, jaw.joint] = np.linspace(robot.start[jaw.joint], jaw.positions[0], _OPENINGS)
    frames = poses.compose(scene.start_pose(holder.owner), robot.frames_at(q))
    for finger in (scene.parts[scene.part_name(holder.owner, pad)] for pad in jaw.pads):
        for part in scene.parts_of(mode.args[1]):
            ends = (
                poses.compose(frames[:, finger.joint], finger.offset),
                np.tile(scene.at_start[part.name], (len(q), 1)),
            )
            gaps[finger.name, part.name] = distances([query(finger.shape, part.shape)] * len(q), *ends)
    met = {pair: int(np.argmax(gap <= 1e-9)) for pair, gap in gaps.items() if gap.min() <= 1e-9}
    return (min(met, key=met.__getitem__),) if met else ()


def unheld(scene: Scene) -> Iterator[tuple[Literal, int, str, str]]:
    """Under real physics, each mode that fixes an object where nothing could: the step, the cause and the remedy.

    What a link other than a hand holds from the start counts as bolted on.
    """
    task, held = scene.task, {grip.mode: grip for grip in scene.grips if grip.pinch}
    for mode in (mode for mode in task.of_kind("mode") if mode.signature.grasps):
        (holder, body), (first, last) = mode.args, task.span(mode)
        owner, moved = scene.parts[holder].owner, [k for k in range(first, last) if not scene.is_still(holder, k)]
        if grip := held.get(mode):
            if grip.last < last:
                yield (
                    mode,
                    grip.last,
                    "drops its object as it opens for another",
                    f"put '{body}' down in an earlier phase",
                )
            elif grip.pinch and np.isinf(grip.pinch.jaw.force):
                yield (
                    mode,
                    first,
                    "needs to know the hand's force",
                    f"give robot '{owner}' 'hand: {{force: NEWTONS, ...}}'",
                )
        elif owner not in scene.robots:
            if moved:
                ride = EXAMPLE_RIDE.format(holder, body)
                yield (
                    mode,
                    moved[0],
                    f"has no glue to keep it on the moving {holder}",
                    f"let it stand there with {ride}",
                )
        elif holder in scene.hand_of(owner):
            yield mode, first, "needs fingers that close, and these are fixed", "give the robot 'fingers: moving'"
        elif mode.phase:
            hand = scene.hand_of(owner)
            cure = f"hold it with '{hand[0]}'" if hand else "give the robot a 'hand' or a 'gripper'"
            yield mode, first, f"needs fingers, and '{holder}' has none", cure
