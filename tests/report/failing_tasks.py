"""Tasks that fail for a known reason, and their failed plans."""

import copy

import numpy as np

import lgp_nlp
from lgp_nlp.checker import check
from lgp_nlp.scene.motion import Motion
from lgp_nlp.scene.scene import Scene


def changed(example, *, skeleton=None, objects=(), **sections):
    """An example as a dict, with entries of objects updated or added and other sections replaced."""
    document = copy.deepcopy(dict(lgp_nlp.load_task(example).document)) | sections
    for name, entry in dict(objects).items():
        document["objects"].setdefault(name, {}).update(entry)
    for phase, entry in (skeleton or {}).items():
        document["skeleton"][phase - 1].update(entry)
    return document


def standing_still(document):
    """A failed plan that costs no solve. The diagnosis reads only its task."""
    task = lgp_nlp.load_task(document)
    scene, rows = Scene(task), (task.steps + 1, 1)
    taus = [phase.duration / phase.steps for phase in task.phases for _ in range(phase.steps)]
    moving = [*task.switches, *(name for name, robot in scene.robots.items() if robot.floating)]
    motion = Motion(
        np.cumsum([0, *taus]),
        {name: np.tile(robot.start, rows) for name, robot in scene.robots.items() if robot.joint_names},
        {name: np.tile(scene.start_pose(name), rows) for name in moving},
        (),
    )
    return lgp_nlp.Plan(task, motion, "infeasible", check(scene, motion))


def beyond_limits(link, angles):
    """A link is to stand as it would with these joint angles."""
    loose = {"robots": {"arm": PANDA | {"start": angles}}, "limits": {"position": False}, "skeleton": ["()"]}
    pose = Scene(lgp_nlp.load_task(loose)).at_start[link]
    mark = {"sphere": 0.01, "position": pose[:3], "quat_wxyz": pose[3:], "ghost": True}
    return {"robots": {"arm": PANDA}, "objects": {"mark": mark}, "timing": SHORT, "skeleton": [f"(poseEq {link} mark)"]}


SHORT = {"steps_per_phase": 6, "phase_duration": 2}
PANDA = {"model": "panda", "start": [0, -1, 0, -2, 0, 2, 0]}

FAR_GOAL = changed("stable_grasp", objects={"target": {"position": [-0.3, -1.6, 0.9]}}, timing=SHORT)
FAR_OBJECT = {
    "robots": {"arm": PANDA},
    "objects": {"egg": {"sphere": 0.03, "position": [1.5, 0, 0.3]}},
    "timing": SHORT,
    "skeleton": ["(oppose finger1 finger2 egg) (stable gripper egg)", "()"],
}
GOAL_IN_WALL = changed(
    "stable_grasp",
    objects={
        "lamp": {"sphere": 0.05, "position": [0.4, -0.6, 1.2]},
        "wall": {"box": [0.2, 0.05, 0.2], "position": [-0.3, 0, 0.92]},
    },
    timing=SHORT,
)
SHELF_UNDER_BALL = {
    "objects": {
        "floor": {"box": [1, 1, 0.1], "position": [0, 0, -0.05]},
        "vase": {"sphere": 0.1, "position": [0.4, 0, 0.1]},
        "shelf": {"box": [0.5, 0.5, 0.2], "position": [0, 0, 0.5]},
        "ball": {"sphere": 0.05, "position": [0, 0, 1]},
    },
    "timing": {"steps_per_phase": 4, "phase_duration": 0.4},
    "initially": "(dynamic ball)",
    "skeleton": ["(bounce ball floor)"],
}
HURRIED_GRASP = changed("stable_grasp", skeleton={1: {"duration": 0.1}}, timing=SHORT)
HURRIED_ELBOW = {
    "robots": {"arm": PANDA | {"start": [0, 0, 0, -2.6, 0, 2, 0]}},
    "objects": {"mark": {"sphere": 0.01, "position": [0.55, 0, 0.75], "ghost": True}},
    "skeleton": [{"do": "(positionEq gripper mark)", "duration": 0.15, "steps": 6}],
}
SLIPPERY_BOUNCE = {
    "objects": {
        "ramp": {"box": [1, 1, 0.1], "rpy_deg": [0, 30, 0]},
        "ball": {"sphere": 0.1, "position": [0, 0, 0.5]},
    },
    "timing": {"steps_per_phase": 4, "phase_duration": 0.2},
    "initially": "(dynamic ball)",
    "skeleton": ["(bounce_stick ramp ball friction=0.01)", "()"],
}
SOLID_GOAL = changed("stable_grasp", objects={"target": {"ghost": False}}, timing=SHORT)
SLIPPERY_RAMP = {
    "objects": {
        "ramp": {"box": [2, 1, 0.1], "rpy_deg": [0, 30, 0]},
        "ball": {"sphere": 0.05, "position": [0.05, 0, 0.0866025]},
    },
    "initially": "(dynamic ball) (contact_stick ramp ball friction=0.02)",
    "skeleton": [{"do": "()", "duration": 0.3, "steps": 6}],
}
FIXED_BOUNCES = changed("bouncing_ball", skeleton={phase: {"free_time": False} for phase in (1, 2, 3, 4)})
MISTIMED_FALL = {
    "objects": {
        "ball": {"sphere": 0.05, "position": [0, 0, 1]},
        "goal": {"sphere": 0.05, "position": [0, 0, 0], "ghost": True},
    },
    "initially": "(dynamic ball)",
    "skeleton": [{"do": "(positionEq ball goal)", "duration": 0.2, "steps": 5}],
}
SIDEWAYS_FALL = copy.deepcopy(MISTIMED_FALL)
SIDEWAYS_FALL["objects"]["goal"]["position"] = [2, 0, 1]
NO_MODE = {key: value for key, value in MISTIMED_FALL.items() if key != "initially"}
WIDE_BALL = {
    "robots": {"hand": {"model": "floating_gripper", "position": [0, 0, 0.5]}},
    "objects": {"melon": {"sphere": 0.08}},
    "timing": SHORT,
    "skeleton": ["(oppose finger1 finger2 melon) (stable gripper melon)"],
}
WIDE_STICK = changed("stable_grasp", objects={"stick": {"capsule": {"length": 0.3, "radius": 0.049}}}, timing=SHORT)
TURNED_WAIST = beyond_limits("link1", [3.05, -1, 0, -2, 0, 2, 0])
BENT_SHOULDER = beyond_limits("link2", [0, -1.9, 0, -1, 0, 2, 0])
LATE_MODE = changed("stable_grasp", skeleton={1: {"do": "(poseEq stick target)"}, 2: {"do": "(dynamic stick)"}})
RISING_BOUNCE = {
    "objects": {
        "floor": {"box": [1, 1, 0.1], "position": [0, 0, -0.05]},
        "ball": {"sphere": 0.05, "position": [0, 0, 0.5]},
        "goal": {"sphere": 0.05, "position": [0, 0, 2], "ghost": True},
    },
    "timing": {"steps_per_phase": 4, "phase_duration": 0.3},
    "initially": "(dynamic ball)",
    "skeleton": ["(bounce ball floor)", "(positionEq ball goal)"],
}
ABRUPT_GRASP = changed("stable_grasp", timing=SHORT, limits={"acceleration": 0.04})
HEAVY_BALL = {
    "robots": {"arm": PANDA},
    "objects": {
        "ball": {"sphere": 0.03, "position": [0.6, 0, 0.3], "mass": 10},
        "mark": {"sphere": 0.01, "position": [0.6, 0, 0.4], "ghost": True},
    },
    "limits": {"torque": True},
    "timing": SHORT,
    "initially": "(stable gripper ball)",
    "skeleton": ["(positionEq ball mark)"],
}
OFF_THE_TABLE = changed("push_by_fingertip", objects={"goal": {"position": [0.9, 0, 0.7]}}, skeleton={2: {"steps": 6}})
FLOATING_GOAL = changed("push_by_fingertip", objects={"goal": {"position": [0.1, 0, 0.72]}}, skeleton={2: {"steps": 6}})
