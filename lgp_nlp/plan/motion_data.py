"""A motion as the keys `times`, `robots`, `objects` and `contacts` of a plan file, and back."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from lgp_nlp.geometry.poses import Array
from lgp_nlp.plan.fields import Field
from lgp_nlp.scene import ContactTrack, Motion, Scene, require_fit


def motion_to_data(scene: Scene, motion: Motion, forces: Sequence[Array]) -> dict[str, Any]:
    """Robots and objects come in the task's order. `forces` has one array for each contact."""
    robots = {
        name: {"joint_names": robot.joint_names, "positions": motion.joints[name]}
        for name, robot in scene.robots.items()
        if robot.joint_names
    }
    objects = {
        name: {"position": motion.poses[name][:, :3], "quat_wxyz": motion.poses[name][:, 3:]}
        for name in (*scene.robots, *scene.task.objects)
        if name in motion.poses
    }
    contacts = [
        {
            "bodies": track.bodies,
            "steps": track.steps,
            "acts_at": track.acts_at,
            "poa": track.poa,
            "impulse": track.impulse,
            "force": force,
        }
        for track, force in zip(motion.contacts, forces, strict=True)
    ]
    return {"times": motion.times, "robots": robots, "objects": objects, "contacts": contacts}


def motion_from_data(scene: Scene, data: Field) -> Motion:
    """Raises InputError for a missing key, a wrong type or shape, or a motion that is not of this scene."""
    times = data["times"].numbers()
    joints = {name: _joints(scene, name, entry, len(times)) for name, entry in data["robots"].entries().items()}
    poses = {
        name: np.hstack([entry["position"].rows(len(times), 3), entry["quat_wxyz"].rows(len(times), 4)])
        for name, entry in data["objects"].entries().items()
    }
    motion = Motion(times, joints, poses, tuple(map(_contact, data["contacts"].items())))
    require_fit(scene, motion, data.source)
    return motion


def _joints(scene: Scene, robot: str, entry: Field, rows: int) -> Array:
    """Columns count by their place. Another program may have other names for them, but not another order."""
    names = [name.text() for name in entry["joint_names"].items()]
    own = scene.robots[robot].joint_names if robot in scene.robots else ()
    if any(name in own and own.index(name) != column for column, name in enumerate(names)):
        raise entry["joint_names"].error(f"has another order than the robot's: {', '.join(own)}")
    return entry["positions"].rows(rows, len(names))


def _contact(entry: Field) -> ContactTrack:
    a, b = (name.text() for name in entry["bodies"].items(2))
    steps = entry["steps"].whole_numbers()
    count = len(steps)
    acts_at = entry["acts_at"].whole_numbers(count)
    return ContactTrack((a, b), steps, acts_at, entry["poa"].rows(count, 3), entry["impulse"].rows(count, 3))
