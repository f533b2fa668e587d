"""Whether a motion has the arrays that a scene calls for, whatever their numbers."""

from collections.abc import Collection, Iterator

import numpy as np

from lgp_nlp.errors import InputError
from lgp_nlp.scene.motion import ContactTrack, Motion
from lgp_nlp.scene.scene import Scene


def require_fit(scene: Scene, motion: Motion, source: str) -> None:
    """Raise InputError, naming `source`, for a motion with other robots, objects or steps than the scene's."""
    for cause in _misfits(scene, motion):
        raise InputError(source, 0, f"the plan does not fit {scene.task.source}: {cause}")


def _misfits(scene: Scene, motion: Motion) -> Iterator[str]:
    task, rows = scene.task, scene.task.steps + 1
    if motion.times.shape != (rows,):
        yield f"it has {motion.times.size} times, but the skeleton's {task.steps} steps need {rows}"
    jointed = [name for name, robot in scene.robots.items() if robot.joint_names]
    floating = [name for name, robot in scene.robots.items() if robot.floating]
    yield from _names("joint positions", motion.joints, jointed, scene.robots, "robot")
    yield from _names("poses", motion.poses, [*task.switches, *floating], {*task.objects, *floating}, "object")
    for name, positions in motion.joints.items():
        yield from _shape(f"joint positions of '{name}'", positions, (rows, len(scene.robots[name].joint_names)))
    for name, track in motion.poses.items():
        yield from _shape(f"poses of '{name}'", track, (rows, 7))
    for contact in motion.contacts:
        yield from _contact(scene, contact)


def _names(what: str, given: Collection[str], needed: list[str], known: Collection[str], kind: str) -> Iterator[str]:
    yield from (f"it has {what} for '{name}', but there is no such {kind}" for name in given if name not in known)
    yield from (f"it has no {what} for '{name}'" for name in needed if name not in given)


def _shape(what: str, array: np.ndarray, expected: tuple[int, ...]) -> Iterator[str]:
    if array.shape != expected:
        got, wanted = (" × ".join(map(str, shape)) for shape in (array.shape, expected))
        yield f"the {what} are {got} numbers; expected {wanted}"


def _contact(scene: Scene, track: ContactTrack) -> Iterator[str]:
    yield from _names("a contact", track.bodies, [], scene.parts, "body")
    pair, count = "contact of '{}' and '{}'".format(*track.bodies), track.steps.size
    for what, steps in (("steps", track.steps), ("acts_at", track.acts_at)):
        yield from _shape(f"{what} of the {pair}", steps, (count,))
        outside = steps[(steps < 0) | (steps > scene.task.steps)]
        if outside.size:
            yield f"the {pair} has {outside[0]} in its {what}; expected 0 to {scene.task.steps}"
    yield from _shape(f"points of attack of the {pair}", track.poa, (count, 3))
    yield from _shape(f"impulses of the {pair}", track.impulse, (count, 3))
