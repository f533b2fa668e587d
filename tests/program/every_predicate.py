"""Short skeletons that between them use every predicate. They are compiled, and need not be solvable."""

import numpy as np

from lgp_nlp.predicates.always import collision, speed_limit
from lgp_nlp.predicates.problem import Problem
from lgp_nlp.program.compiled import Compiled
from lgp_nlp.reader.read import read_task
from lgp_nlp.scene.scene import Scene

OBJECTS = """\
objects:
  table: {box: [1, 1, 0.1], rounding: 0.02, position: [0.5, 0, -0.05], rpy_deg: [3, 0, 20]}
  stick: {capsule: {length: 0.3, radius: 0.02}, position: [0.4, 0.3, 0.1], rpy_deg: [90, 0, 0]}
  crate: {box: [0.1, 0.15, 0.1], position: [0.5, 0, 0.06], mass: 0.6}
  knob: {parent: crate, sphere: 0.02, position: [0.02, 0.03, 0.07]}
  ball: {sphere: 0.04, position: [0.6, -0.2, 0.3]}
  goal: {sphere: 0.01, position: [0.7, 0.1, 0.06], ghost: true}
"""

SKELETONS = {
    "tool use": """\
robots:
  arm: {model: panda, rpy_deg: [0, 0, 10]}
skeleton:
  - (oppose finger1 finger2 stick) (stable gripper stick)
  - (quasiStaticOn table crate) (contact stick crate friction=0.3)
  - (poseEq crate goal) (stableOn table stick) (above table stick)
  - (touch link5 crate)
""",
    "conditions": """\
robots:
  arm: {model: panda}
skeleton:
  - (stable gripper crate) (posture arm panda_joint2=0.1)
  - do: (stableOn table crate up=any) (inside table knob)
    during: (upright crate deg=30) (straight crate) (aligned gripper stick axis=x)
  - (home arm)
""",
    "force grasp": """\
robots:
  hand: {model: floating_gripper, fingers: moving, position: [0, 0, 0.5]}
skeleton:
  - (dynamic crate) (contact_stick finger1 crate) (contact_stick finger2 knob) (contact table crate until=2)
  - (positionEq knob goal) (dynamic ball)
  - (stable gripper crate) (bounce ball gripper)
  - (touch ball stick)
""",
    "passive": """\
initially: (dynamic ball) (dynamic crate) (contact_complementary table crate friction=0.2)
skeleton:
  - (bounce_stick ball table) (dynamic stick) (contact_complementary_stick stick crate)
  - (bounce crate ball friction=0.1)
  - (contact_complementary ball table)
  - ()
""",
    "joints": """\
  lid: {box: [0.2, 0.2, 0.02], position: [0.5, 0.4, 0.4], hinge: {axis: [0, 1, 0], at: [0.1, 0, 0], range_deg: [0, 90]}}
  bolt: {box: [0.1, 0.03, 0.03], position: [0.5, -0.4, 0.4], slide: {axis: [1, 1, 0]}}
robots:
  panda: {model: panda}
skeleton:
  - (onJoint lid) (contact finger1 lid friction=0.5 until=2)
  - (jointAt lid deg=30) (stable gripper bolt)
  - (jointAt bolt m=0.05) (onJoint bolt)
""",
    "two robots": """\
robots:
  left: {model: panda, fingers: moving}
  right: {model: floating_gripper, position: [0.5, 0.5, 0.5]}
skeleton:
  - (stable left.gripper crate) (quasiStaticOn crate ball) (contact_stick right.finger1 ball)
  - (stable right.gripper crate) (stableOn crate stick)
  - (poseEq left.gripper goal)
""",
}


def problem_of(name, folder, steps=3, more=""):
    path = folder / "task.yaml"
    path.write_text(f"{OBJECTS}{SKELETONS[name]}timing: {{steps_per_phase: {steps}, phase_duration: 0.6}}\n{more}")
    return Problem(Scene(read_task(path)))


def compiled_with_near_rows(problem):
    """With collision rows of each kind, at steps and between them, and with speed limits."""
    mover = problem.scene.part_name(next(iter(problem.scene.robots)), "gripper") if problem.scene.robots else "stick"
    rows = [
        collision(problem, a, b, corner, step, 0.0, 0.015)
        for a, b, corner in ((mover, "table", None), ("crate", "table", 3), ("ball", "stick", None))
        for step in (*problem.grid[1:], 0.5, problem.grid[-1] - 0.25)
    ]
    rows += [
        speed_limit(problem, robot, 0, step, (-1) ** step) for robot in problem.joints for step in problem.following
    ]
    return Compiled(problem, [*problem.terms, *rows])


def random_point(compiled, seed=0):
    """Variables in general position, with the kinks rounded as they are early in a solve."""
    program, rng = compiled.program, np.random.default_rng(seed)
    program.values[program.smoothing.start] = 0.02
    return program.values[compiled.variables] + 0.2 * compiled.typical * rng.normal(size=len(compiled.variables))
