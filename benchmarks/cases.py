"""The skeletons that the benchmark derives from the shipped ones."""

from copy import deepcopy
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from lgp_nlp import load_task

Document = dict[str, Any]

AUTHORS_SECONDS = {
    "stable_grasp": 0.27,
    "force_grasp": 2.65,
    "book_from_shelf": 2.38,
    "lift_by_ring": 10.1,
    "throw_and_bounce": 17.6,
    "push_with_stick": 23.1,
    "push_with_floating_gripper": 11.4,
    "bouncing_ball": 0.04,
    "sliding_box": 0.85,
    "tumbling_box": 0.18,
}
"""Recorded median CPU time in the solver of the authors' public demo, for their own versions of these scenes."""
WITH_A_ROBOT = [name for name in AUTHORS_SECONDS if load_task(name).robots]


def document(name: str) -> Document:
    return deepcopy(dict(load_task(name).document))


def with_more_steps(name: str, factor: int) -> Document:
    data = document(name)
    for entry, phase in zip(data["skeleton"], load_task(name).phases, strict=True):
        entry["steps"] = factor * phase.steps
    return data


def like_the_authors(name: str) -> Document:
    """With about as many steps as the authors use: twice ours, except in the throw and where there is no robot."""
    return with_more_steps(name, 2 if name in WITH_A_ROBOT and name != "throw_and_bounce" else 1)


def with_obstacles(name: str, count: int) -> Document:
    """With boxes, capsules and balls on a ring 2 to 3 m from the robot, where no plan goes."""
    data, rng = document(name), np.random.default_rng(0)
    centre = np.array(next(iter(load_task(name).robots.values())).pose[:3])
    shapes = [{"box": [0.2, 0.3, 0.1]}, {"capsule": {"length": 0.3, "radius": 0.05}}, {"sphere": 0.1}]
    for number in range(count):
        angle, distance = rng.uniform(0, 2 * np.pi), rng.uniform(2, 3)
        position = centre + np.array([distance * np.cos(angle), distance * np.sin(angle), rng.uniform(-0.5, 1)])
        pose = {"position": position.tolist(), "rpy_deg": rng.uniform(-90, 90, 3).tolist()}
        data["objects"][f"obstacle{number}"] = shapes[number % len(shapes)] | pose
    return data


def with_bystanders(data: Document, count: int) -> Document:
    """With cubes that may be moved, on a bench behind the first robot and within its reach."""
    data, base = deepcopy(data), np.array(next(iter(load_task(data).robots.values())).pose[:3])
    data["objects"]["side_bench"] = {"box": [0.4, 0.8, 0.04], "position": (base + np.array([-0.65, 0, -0.02])).tolist()}
    for number in range(count):
        place = base[:2] + np.array([-0.8 + 0.075 * (number % 5), -0.34 + 0.075 * (number // 5)])
        cube = {"box": [0.04] * 3, "on": "side_bench", "position": place.tolist(), "mass": 0.05, "movable": True}
        data["objects"][f"bystander{number}"] = cube
    return data


def made_real(data: Document) -> Document:
    robots = {name: {**entry, "hand": "franka"} for name, entry in data["robots"].items()}
    return {**data, "physics": "real", "robots": robots}


def with_moved_target(data: Document, seed: int) -> Document:
    """With the object called `target` 2 cm away, in a level direction drawn from the seed."""
    data, angle = deepcopy(data), np.random.default_rng(seed).uniform(0, 2 * np.pi)
    target = data["objects"]["target"]
    target["position"] = (target["position"] + 0.02 * np.array([np.cos(angle), np.sin(angle), 0])).tolist()
    return data


def task(name: str) -> Document:
    """One of the files under `tasks/`, as it is written."""
    return yaml.safe_load(next(Path(__file__).with_name("tasks").glob(f"*/{name}.yaml")).read_text())


def _without(entry: Document, *keys: str) -> Document:
    return {key: value for key, value in entry.items() if key not in keys}


def as_in_the_paper(data: Document) -> Document:
    """With the paper's physics and gripper."""
    return _without(data, "physics") | {"robots": {name: _without(r, "hand") for name, r in data["robots"].items()}}


def with_skeleton(goal: Document, skeleton: list[Document]) -> Document:
    objects = {name: _without(entry, "movable") for name, entry in goal["objects"].items()}
    return _without(goal, "goal") | {"objects": objects, "skeleton": skeleton}


def moves(count: int) -> Document:
    """Four cubes go, one after another, from their pads on the left to those on the right, and back, and so on."""
    data, skeleton = task("stack_two_cubes"), []
    objects = {"table": data["objects"]["table"]}
    for number, (x, y) in enumerate(product((0.4, 0.55), (0.12, 0.28))):
        objects[f"cube{number}"] = {"box": [0.04] * 3, "position": [x, y, 0.78]}
        for side, sign in (("left", 1), ("right", -1)):
            objects[f"{side}{number}"] = {"box": [0.08, 0.08, 0.01], "position": [x, sign * y, 0.755]}
    for lap, number in (divmod(move, 4) for move in range(count)):
        cube, pad = f"cube{number}", f"{'left' if lap % 2 else 'right'}{number}"
        skeleton += [f"(oppose finger1 finger2 {cube}) (stable gripper {cube})", f"(stableOn {pad} {cube})"]
    return _without(data, "description") | {"objects": objects, "skeleton": [*skeleton, "()"]}
