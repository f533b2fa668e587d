"""What is simulated: a task's scene as it stands on a real bench, whatever the plan took on trust."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from lgp_nlp.model.task import Limits, Task
from lgp_nlp.scene import Part, Scene


def real_scene(task: Task) -> Scene:
    """The scene with fingers that can close, and with the robots' own limits in place of the planner's."""
    robots = {name: replace(robot, moving_fingers=True) for name, robot in task.robots.items()}
    limits = Limits(position=task.limits.position, torque=1.0)
    return Scene(replace(task, robots=robots, limits=limits, terms=()))


def loose_bodies(scene: Scene) -> list[str]:
    """The solid objects that are not fixed to the world."""
    return [body for body in scene.bodies if scene.task.is_loose(body) and scene.parts_of(body)]


def colliding_pairs(scene: Scene) -> Iterator[tuple[Part, Part]]:
    """The solid parts of different owners that can meet. A robot's part comes first."""
    solid = sorted((part for part in scene.parts.values() if not part.ghost), key=lambda part: part.joint is None)
    loose = set(loose_bodies(scene))
    for a, b in combinations(solid, 2):
        can_meet = any(scene.moves(part) or part.owner in loose for part in (a, b))
        if a.owner != b.owner and can_meet and scene.collide(a.name, b.name):
            yield a, b
