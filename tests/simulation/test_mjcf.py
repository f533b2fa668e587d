"""The MJCF is the scene: against Pinocchio, coal and the task's own numbers."""

import mujoco
import numpy as np
import pinocchio as pin
import pytest
from benches import CUBE, HAND, TABLE, recorded, task_of, world_of
from own_grippers import LINKAGE, gantry

import lgp_nlp
from lgp_nlp.examples import example_files
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.shapes import extent
from lgp_nlp.simulation.drives import drive_of
from lgp_nlp.simulation.mjcf import body_label, label

pytestmark = pytest.mark.filterwarnings("ignore::lgp_nlp.InputWarning")

PUBLISHED = "package://example-robot-data/robots/"
ROBOTS = {
    "spheres": {"model": "panda"},
    "franka": {"model": "panda", "hand": "franka"},
    "linkage": {"model": "gantry.urdf", "hand": LINKAGE},
    "mounted": {"model": PUBLISHED + "ur_description/urdf/ur5_robot.urdf", "gripper": {"link": "tool0"}},
}


@pytest.mark.parametrize("name", ROBOTS)
def test_kinematics_and_masses_are_pinocchios(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "gantry.urdf").write_text(gantry())
    world = world_of(task_of({}, robots={"arm": ROBOTS[name] | {"position": [0.1, 0.2, 0.3], "rpy_deg": [5, 10, 40]}}))
    scene, model, data, robot = world.scene, world.model, world.data, world.scene.robots["arm"]
    joints = [model.joint(body_label("arm", name)) for name in list(robot.model.names)[1:]]
    dofs, random = [joint.dofadr[0] for joint in joints], np.random.default_rng(0)
    for q in random.uniform(robot.lower, robot.upper, (5, len(robot.lower))):
        data.qpos[dofs] = robot.coupling @ q + robot.rest
        mujoco.mj_forward(model, data)
        frames = poses.compose(scene.start_pose("arm"), robot.frames_at(q))
        for part in scene.parts_of("arm"):
            geom, wanted = model.geom(label(part.name)), poses.compose(frames[part.joint], part.offset)
            for direction in poses.unit(random.normal(size=(4, 3))):
                reach = wanted[:3] @ direction + extent(part.shape, direction @ poses.matrix(wanted[3:]))
                assert reach_of(world, geom, direction) == pytest.approx(
                    reach, abs=2e-6 + 0.02 * part.shape.radius * (part.shape.kind == "box")
                )
        assert np.abs(data.efc_pos[: data.ne]).max() < 1e-9
        wanted = pin.crba(robot.model, robot.model.createData(), robot.configuration(q))
        for column, dof in enumerate(dofs):
            found = np.zeros(model.nv)
            mujoco.mj_mulM(model, data, found, np.eye(model.nv)[dof])
            found[dof] -= model.dof_armature[dof]
            assert found[dofs][: column + 1] == pytest.approx(wanted[: column + 1, column], abs=1e-4)


def reach_of(world, geom, direction):
    """The support function of a geom, from MuJoCo's own numbers."""
    placed, kind = world.data.geom(geom.id), mujoco.mjtGeom(geom.type[0]).name.removeprefix("mjGEOM_")
    local = direction @ placed.xmat.reshape(3, 3)
    if kind == "MESH":
        mesh = world.model.mesh(geom.dataid[0])
        own = (world.model.mesh_vert[mesh.vertadr[0] :][: mesh.vertnum[0]] @ local).max()
    elif kind == "BOX":
        own = geom.size @ np.abs(local)
    else:
        across = np.hypot(*local[:2]) if kind == "CYLINDER" else 1
        own = geom.size[0] * across + geom.size[1] * abs(local[2]) * (kind != "SPHERE")
    return placed.xpos @ direction + own


@pytest.mark.parametrize("name", example_files())
def test_every_example_loads_and_its_robots_hold_their_start(name):
    world = world_of(lgp_nlp.load_task(name))
    for body in world.loose:
        assert world.model.body(body_label(body)).mass == pytest.approx(world.scene.masses[body].mass)
    joints = recorded(world, 0.05).motion.joints
    for name, robot in world.scene.robots.items():
        assert joints[name][-1] == pytest.approx(robot.start, abs=1e-3)


def test_a_compound_object_has_its_inertia_and_ghosts_are_left_out():
    head = {"box": [0.1, 0.03, 0.03], "position": [0.02, 0.1, 0], "rpy_deg": [10, 20, 30], "parent": "hammer"}
    world = world_of(task_of({"hammer": CUBE, "head": head, "goal": {"sphere": 0.1, "ghost": True}}))
    body, masses = world.model.body(body_label("hammer")), world.scene.masses["hammer"]
    assert world.parts == ["hammer", "head"] and body.ipos == pytest.approx(masses.centre)
    assert poses.matrix(body.iquat) @ np.diag(body.inertia) @ poses.matrix(body.iquat).T == pytest.approx(
        masses.inertia
    )


def test_odd_names_stay_text():
    names = ["world", 'a"/><b', "a&amp;", "würfel:1", "%41", "A", "body"]
    objects = {name: CUBE | {"position": [0.1 * n, 0.5, 0.02]} for n, name in enumerate(names)}
    world = world_of(task_of({"table": TABLE, **objects}, robots={"<&>": HAND}))
    assert world.parts[-len(names) :] == names == world.loose
    assert set(recorded(world, 0.05).forces) == {tuple(sorted((name, "table"))) for name in names}


def test_an_ignored_pair_passes_through():
    task = task_of({"table": TABLE, "cube": CUBE}, collisions={"ignore": [["table", "cube"]]})
    assert recorded(world_of(task), 0.3).motion.poses["cube"][-1, 2] < -0.4


def test_the_planners_limits_do_not_weaken_the_robot():
    robot = world_of(task_of({}, robots={"arm": ROBOTS["franka"]}, limits={"speed": 0.5, "torque": 0.5})).scene.robots[
        "arm"
    ]
    assert drive_of(robot, 0).effort == 87
    assert drive_of(robot, 7).effort / drive_of(robot, 7).drag == pytest.approx(0.05)


def test_trials_vary_within_their_bounds_and_put_nothing_into_a_neighbour():
    wall = {"box": [0.1, 0.5, 0.1], "position": [0.57, 0, 0.05]}
    nominal = world_of(
        task_of({"table": TABLE, "cube": CUBE, "flush": CUBE | {"position": [0.5, 0, 0.02]}, "wall": wall})
    )
    found = []
    for seed in range(40):
        world = nominal.fresh(np.random.default_rng(seed))
        cube, flush = (world.data.qpos[world.pose_slots(name)] for name in ("cube", "flush"))
        mass, friction = world.model.body(body_label("cube")).mass[0], world.model.pair_friction[0, 0]
        found.append(
            [(mass - 0.1) / 0.02, (friction - 0.5) / 0.1, *cube[:2] / 1e-3, np.degrees(poses.log(cube[3:])[2])]
        )
        assert poses.to_world(flush, [[0.02, -0.02, 0], [0.02, 0.02, 0]])[:, 0].max() < 0.52 + 3e-5
    assert np.abs(found).max() <= 1 and (np.min(found, axis=0) < -0.7).all() and (np.max(found, axis=0) > 0.7).all()
    assert nominal.fresh().model.pair_friction[0, 0] == 0.5
