"""Scenes, plans and commands written out by hand, so that most tests of the simulation need no solver."""

import numpy as np
from scipy.interpolate import CubicHermiteSpline

import lgp_nlp
from lgp_nlp.checker import Replay
from lgp_nlp.execute.curves import Curve
from lgp_nlp.scene import Motion, Scene
from lgp_nlp.simulation.commands import Commands
from lgp_nlp.simulation.feet import feet_of
from lgp_nlp.simulation.mjcf import to_mjcf
from lgp_nlp.simulation.rig import real_scene
from lgp_nlp.simulation.run import Run
from lgp_nlp.simulation.trials import run_trial
from lgp_nlp.simulation.world import World

G = 9.81
TABLE = {"box": [2, 2, 0.1], "position": [0, 0, -0.05]}
CUBE = {"box": [0.04, 0.04, 0.04], "position": [0, 0, 0.02], "mass": 0.1}
AT_CUBE = 0.02 + 0.1037  # m: the height of a Franka Hand that points down, with its pads at the cube's middle
HAND = {"model": "floating_gripper", "hand": "franka", "position": [0, 0, AT_CUBE], "rpy_deg": [180, 0, 0]}


def task_of(objects, skeleton=("()",), **sections):
    timing = {"steps_per_phase": 10, "phase_duration": 0.5}
    return lgp_nlp.load_task({"objects": objects, "skeleton": list(skeleton), "timing": timing, **sections})


def world_of(task, plan=None):
    scene = real_scene(task)
    return World.compiled(scene, to_mjcf(scene, feet_of(plan) if plan else ()))


def recorded(world, until, **commands):
    run = Run(world)
    run.follow(commands, until)
    return run.recording()


def eased(times, keys):
    """The curve that is at rest at each of `keys`, which are rows by their time."""
    rows = np.array(list(keys.values()), float)
    spline, inside = CubicHermiteSpline(list(keys), rows, 0 * rows), times <= max(keys)
    held = np.minimum(times, max(keys))
    return Curve(times, spline(held), spline(held, 1), spline(held, 2) * inside[:, None])


def hand_commands(places, force=70, squeezes=(0, 9), width=0.08):
    """For a floating hand that points down. `places` are positions by their time."""
    times = np.arange(301) / 100
    curve = eased(times, {time: [*place, 0, 1, 0, 0] for time, place in places.items()})
    squeeze = force * ((squeezes[0] <= times) & (times < squeezes[1]))
    return Commands((), curve, np.column_stack([np.full(len(times), width), squeeze]))


def still_plan(task, **tracks):
    """A plan in which all stays at its start, but for the positions in `tracks`, given by their time."""
    scene, times = Scene(task), np.arange(task.steps + 1) * 0.05
    free = [*task.switches, *(name for name, robot in scene.robots.items() if robot.floating)]
    poses = {name: np.tile(scene.start_pose(name), (len(times), 1)) for name in free}
    for name, places in tracks.items():
        poses[name][:, :3] = eased(times, places).position
    joints = {name: np.tile(robot.start, (len(times), 1)) for name, robot in scene.robots.items()}
    return Replay(scene, Motion(times, joints, poses, ()))


def carried(way, cube=None, others=None, **hand):
    """The trial of a hand that closes on the cube for 0.5 s, and then takes it along `way`, a shift by its time."""
    objects = {"table": TABLE, "cube": CUBE | (cube or {}), **(others or {})}
    task = task_of(objects, ["(stable gripper cube)", "()", "()"], robots={"hand": HAND})
    way = {0: (0, 0, 0), 0.6: (0, 0, 0), **way}
    of_hand, of_cube = (
        {t: np.add(task_pose[:3], s) for t, s in way.items()}
        for task_pose in (HAND["position"], objects["cube"]["position"])
    )
    plan = still_plan(task, hand=of_hand, cube=of_cube)
    return run_trial(plan, world_of(task), {"hand": hand_commands(of_hand, **hand)})
