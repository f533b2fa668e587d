"""Small scenes with a goal, built up from a table and a Panda."""

import numpy as np

import lgp_nlp
from lgp_nlp.scene import Motion
from lgp_nlp.search.world import Arrangement, World

CUBE = [0.05, 0.05, 0.05]


def block(on="table", at=None, **more):
    return {"box": CUBE, "on": on, "mass": 0.1} | ({"position": at} if at else {}) | more


def pad(x, y):
    return {"box": [0.06, 0.06, 0.01], "on": "table", "position": [x, y]}


def scene(goal, robots=None, physics="paper", forbid=None, **objects):
    return {
        "physics": physics,
        "robots": robots or {"panda": {"model": "panda", "hand": "franka"}},
        "objects": {"table": {"box": [1.6, 1.4, 0.04], "position": [0.5, 0, -0.02]}} | objects,
        "goal": goal,
        "forbid": forbid,
    }


def occupied(**more):
    """The README's task: `b` stands where `a` is to go."""
    objects = {"pad": pad(0.5, 0.2), "a": block(at=[0.45, -0.2]), "b": block("pad", movable=True)}
    return scene("(stableOn pad a)", **(objects | more))


def case(x, y, lid=0.2):
    """Four walls round a square of 20 cm on the table, and a lid of that width over its middle."""
    walls = {"front": (-0.11, 0), "back": (0.11, 0), "left": (0, 0.11), "right": (0, -0.11)}
    parts = {
        name: {"box": [0.02, 0.24, 0.1] if dx else [0.24, 0.02, 0.1], "position": [x + dx, y + dy, 0.05]}
        for name, (dx, dy) in walls.items()
    }
    return parts | {"lid": {"box": [lid, 0.24, 0.02], "position": [x, y, 0.11]}}


def at_start(document):
    world = World(lgp_nlp.load_task(document))
    start = Motion.start_of(world.scene)
    start.poses.update({body: world.scene.start_pose(body)[None] for body in world.scene.bodies})
    return Arrangement(world, start.state(0))


def skeleton_of(plan):
    return [phase["do"] for phase in plan.task.document["skeleton"]]


def travel(plan, name):
    return float(np.linalg.norm(plan.poses[name][-1, :3] - plan.poses[name][0, :3])) if name in plan.poses else 0.0
