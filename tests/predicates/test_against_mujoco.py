"""The sliding and the tumbling box approach MuJoCo's motion as the step shrinks."""

from itertools import product
from pathlib import Path

import mujoco
import numpy as np
import pytest
from passive_scenes import solved
from scipy.spatial.transform import Rotation

from lgp_nlp.reader.read import read_task

SKELETONS = Path(__file__).parents[2] / "skeletons"
TICK, DAMPING = 2e-5, 10
"""MuJoCo's step [s] and damping ratio. With a quarter of the first and three times the second, it moves 0.1 mm."""


def words(numbers):
    return " ".join(repr(float(number)) for number in numbers)


def rounded_box(shape):
    """MuJoCo has no rounded box, but the union of three slabs and twelve capsules is exactly one."""
    half, geoms = np.array(shape.half), []
    for axis in np.eye(3):
        geoms.append(f'<geom type="box" size="{words(half + shape.radius * axis)}"/>')
        for start in {tuple(np.where(axis, -1, signs) * half) for signs in product((-1, 1), repeat=3)}:
            ends = words([*start, *(start + 2 * half * axis)])
            geoms.append(f'<geom type="capsule" size="{shape.radius}" fromto="{ends}"/>')
    return "".join(sorted(geoms))


def simulated(task, times):
    """The box's poses at some times, with contacts as hard and inelastic as MuJoCo makes them."""
    floor, box = task.objects["floor"], task.objects["box"]
    friction = task.of_kind("contact")[0].options["friction"]
    model = mujoco.MjModel.from_xml_string(f"""
        <mujoco>
          <option timestep="{TICK}" gravity="0 0 -9.81" cone="elliptic"/>
          <default>
            <geom condim="{3 if friction else 1}" friction="{friction}"
                  solref="{3 * TICK} {DAMPING}" solimp="0.99 0.99 0.001"/>
          </default>
          <worldbody>
            <body pos="{words(floor.pose[:3])}" quat="{words(floor.pose[3:])}">{rounded_box(floor.shape)}</body>
            <body pos="{words(box.pose[:3])}" quat="{words(box.pose[3:])}">
              <freejoint/>
              <inertial pos="0 0 0" mass="{box.mass}" diaginertia="{words(box.inertia)}"/>
              {rounded_box(box.shape)}
            </body>
          </worldbody>
        </mujoco>""")
    data = mujoco.MjData(model)
    poses = [data.qpos.copy()]
    for ticks in np.diff(np.round(times / TICK).astype(int)):
        mujoco.mj_step(model, data, ticks)
        poses.append(data.qpos.copy())
    return np.array(poses)


def apart(a, b):
    """The largest distance [m] and angle [degrees] between two tracks of poses."""
    turn = Rotation.from_quat(a[:, [4, 5, 6, 3]]) * Rotation.from_quat(b[:, [4, 5, 6, 3]]).inv()
    return np.linalg.norm(a[:, :3] - b[:, :3], axis=1).max(), np.degrees(turn.magnitude().max())


def errors(document, *timings):
    """For each list of (duration, steps), how far the plan gets from MuJoCo: the distances, then the angles."""
    found = []
    for timing in timings:
        plan = solved(document["objects"], document["initially"], *(("()", *phase) for phase in timing))
        found.append(apart(plan.poses["box"], simulated(plan.task, plan.times)))
    return np.array(found).T


def test_the_tumbling_box_approaches_mujoco():
    distance, angle = errors(read_task(SKELETONS / "tumbling_box.yaml").document, *([(0.44, n)] for n in (11, 22, 88)))
    assert (np.diff(distance) < 0).all()
    assert (np.diff(angle) < 0).all()
    assert distance[-1] < 0.01
    assert angle[-1] < 5


def test_the_sliding_box_approaches_mujoco():
    """It lands askew, in three impacts within 20 ms that decide its spin. Only short steps there tell them apart."""
    timings = [(0.128, 2), (0.032, 8), (0.24, 30)], [(0.128, 2), (0.032, 32), (0.24, 60)]
    distance, angle = errors(read_task(SKELETONS / "sliding_box.yaml").document, *timings)
    assert distance[1] < min(distance[0] / 2, 0.01)
    assert angle[1] < min(angle[0] / 2, 5)


def test_a_box_that_lands_flat_and_slides_over_the_edge_converges_to_first_order():
    document = read_task(SKELETONS / "sliding_box.yaml").document
    floor = document["objects"]["floor"]
    tilt = Rotation.from_euler("xyz", floor["rpy_deg"], degrees=True)
    document["objects"]["box"] |= {
        "position": floor["position"] + tilt.apply([0, -0.33, 0.17]),
        "rpy_deg": (tilt * Rotation.from_euler("z", 33, degrees=True)).as_euler("xyz", degrees=True),
    }
    found = errors(document, *([(0.8, n)] for n in (16, 32, 64)))
    assert found[:, :-1] / found[:, 1:] == pytest.approx(2, rel=0.15)
