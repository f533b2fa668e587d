"""Plans written out by hand, so that the viewer's tests need no solver."""

from dataclasses import replace

import numpy as np

import lgp_nlp
from lgp_nlp.checker import check
from lgp_nlp.scene.motion import ContactTrack, Motion
from lgp_nlp.scene.scene import Scene

TIMES = np.linspace(0, 2, 21)


def judged(task, motion):
    violations = check(Scene(task), motion)
    return lgp_nlp.Plan(task, motion, "infeasible" if violations else "feasible", violations)


def sinking_ball(ball="ball", floor="floor", description="", source="<task>", **objects):
    """A ball of 1 kg that lies on a floor, or would but for a pose at step 10 that is 2 cm inside it."""
    task = lgp_nlp.load_task(
        {
            "description": description,
            "objects": {
                floor: {"box": [1, 1, 0.1], "position": [0, 0, -0.05]},
                ball: {"sphere": 0.1, "position": [0, 0, 0.1], "mass": 1},
                **objects,
            },
            "timing": {"steps_per_phase": 10, "phase_duration": 1},
            "initially": f"(dynamic {ball}) (contact {ball} {floor})",
            "skeleton": ["()", f"(touch {ball} {floor})"],
        }
    )
    track = np.tile([0, 0, 0.1, 1, 0, 0, 0], (21, 1))
    track[10, 2] -= 0.02
    steps = np.arange(1, 21)
    impulse = np.tile([0, 0, -0.981], (20, 1))
    impulse[0] /= 2
    contact = ContactTrack((ball, floor), steps, steps - 1, np.zeros((20, 3)), impulse)
    return judged(replace(task, source=source), Motion(TIMES, {}, {ball: track}, (contact,)))


def waving_arm(**objects):
    """A valid plan: the Panda's first joint turns by 2 rad in 2 s."""
    task = lgp_nlp.load_task(
        {
            "robots": {"arm": {"model": "panda"}},
            "objects": objects,
            "timing": {"steps_per_phase": 10, "phase_duration": 1},
            "skeleton": ["()", "()"],
        }
    )
    joints = Scene(task).robots["arm"].start + np.outer(TIMES, np.eye(7)[0])
    return judged(task, Motion(TIMES, {"arm": joints}, {}, ()))


def arm_through_a_pebble():
    """The waving arm, whose fingers pass through a pebble around 1 s."""
    pebble = {"sphere": 0.04, "position": [0.307 * np.cos(1), 0.307 * np.sin(1), 0.455]}
    return waving_arm(pebble=pebble, far={"sphere": 0.1, "position": [3, 0, 0]})


def dropped_ball():
    """A plan that has a magenta ball stay in the air, where nothing holds it."""
    ball = {"sphere": 0.1, "position": [0, 0, 0.5], "mass": 1, "color": "#ff00ff"}
    objects = {"floor": {"box": [1, 1, 0.1], "position": [0, 0, -0.05]}, "ball": ball}
    task = lgp_nlp.load_task({"objects": objects, "initially": "(stable floor ball)", "skeleton": ["()"]})
    return judged(task, Motion(TIMES, {}, {"ball": np.tile([0, 0, 0.5, 1, 0, 0, 0], (21, 1))}, ()))
