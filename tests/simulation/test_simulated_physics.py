"""The simulated world against closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from benches import AT_CUBE, CUBE, HAND, TABLE, G, eased, hand_commands, recorded, still_plan, task_of, world_of
from own_grippers import LINKAGE, gantry, opening, reach

from lgp_nlp.geometry import poses
from lgp_nlp.simulation.commands import Commands

TIMES = np.arange(201) / 100
STILL = {0: (0, 0, AT_CUBE), 1: (0, 0, AT_CUBE)}


def test_free_fall():
    motion = recorded(world_of(task_of({"cube": CUBE})), 0.5).motion
    assert motion.poses["cube"][:, 2] == pytest.approx(0.02 - G * motion.times**2 / 2, abs=1.5e-3)


@pytest.mark.parametrize(
    ("shape", "height"),
    [
        ({"box": [0.1, 0.2, 0.04], "rounding": 0.01}, 0.02),
        ({"cylinder": {"radius": 0.03, "length": 0.1}}, 0.05),
        ({"cylinder": {"radius": 0.03, "length": 0.1}, "rpy_deg": [90, 0, 0]}, 0.03),
        ({"capsule": {"radius": 0.02, "length": 0.3}, "rpy_deg": [90, 0, 0]}, 0.02),
        ({"sphere": 0.03}, 0.03),
    ],
)
@pytest.mark.parametrize("rounding", [0, 0.02])
def test_what_lies_on_a_table_stays_and_presses_with_its_weight(shape, height, rounding):
    thing = shape | {"position": [0.1, 0.2, height], "mass": 0.4}
    recording = recorded(world_of(task_of({"table": TABLE | {"rounding": rounding}, "thing": thing})), 0.5)
    track = recording.motion.poses["thing"]
    assert track[-1] == pytest.approx(track[0], abs=1e-4)
    assert recording.forces["table", "thing"][-10:].mean() == pytest.approx(0.4 * G, rel=0.01)


@pytest.mark.parametrize(("own", "tables", "least"), [(0.2, 0.9, 0.2), (0.9, 0.4, 0.4)])
def test_a_box_slides_as_far_as_the_smaller_friction_lets_it(own, tables, least):
    flat = {"box": [0.2, 0.2, 0.02], "position": [0, 0, 0.01], "mass": 1, "friction": own}
    world = world_of(task_of({"table": TABLE | {"friction": tables}, "flat": flat}))
    world.data.qvel[0] = 1.0
    assert recorded(world, 0.8).motion.poses["flat"][-1, 0] == pytest.approx(1 / (2 * least * G), rel=0.03)


@pytest.mark.parametrize("elasticity", [0.3, 0.6, 0.9])
def test_a_ball_rebounds_to_the_square_of_its_elasticity(elasticity):
    ball = {"sphere": 0.02, "position": [0, 0, 0.12], "mass": 0.1}
    task = task_of(
        {"table": TABLE, "ball": ball}, [f"(bounce ball table elasticity={elasticity})"], initially="(dynamic ball)"
    )
    height = recorded(world_of(task), 0.3).motion.poses["ball"][15:, 2].max() - 0.02
    assert np.sqrt(height / 0.1) == pytest.approx(elasticity, abs=0.03)


@pytest.mark.parametrize(("share", "turns"), [(0.9, False), (1.1, True)])
def test_a_pushed_square_resists_turning_as_under_even_pressure(share, turns):
    """The mean distance from a unit square's middle is (√2 + asinh 1) / 6. That of its corners is 1.85 times more."""
    flat = {"box": [0.2, 0.2, 0.02], "position": [0, 0, 0.01], "mass": 1}
    task = task_of({"table": TABLE, "flat": flat}, initially="(quasiStaticOn table flat)")
    world = world_of(task, still_plan(task))
    recorded(world, 0.1)
    world.data.qfrc_applied[5] = share * 0.5 * G * 0.2 * (np.sqrt(2) + np.arcsinh(1)) / 6
    track = recorded(world, 0.4).motion.poses["flat"]
    turn = poses.turn(track[0], track[-1])[2]
    assert turn > 0.2 if turns else turn < 0.01


@pytest.mark.parametrize("speed", [0.03, 0.2])
def test_a_pushed_box_neither_hops_nor_leaves_its_pusher_and_takes_its_friction_to_push(speed):
    box = {"box": [0.1, 0.12, 0.04], "position": [0.06, 0, 0.02], "mass": 0.2}
    task = task_of({"table": TABLE, "box": box}, robots={"hand": HAND}, initially="(quasiStaticOn table box)")
    commands = hand_commands({0: (0, 0, AT_CUBE), 2: (speed * 4 / 3, 0, AT_CUBE)}, force=0)
    forces = recorded(world_of(task, still_plan(task)), 1.2, hand=commands).forces
    pushing = sum(force for pair, force in forces.items() if "table" not in pair)[80:120]
    assert pushing.mean() == pytest.approx(0.5 * 0.2 * G, rel=0.15) and pushing.min() > 0.25 * 0.2 * G
    assert forces["box", "table"][80:120] == pytest.approx(0.2 * G, rel=0.4)


@pytest.mark.parametrize("force", [5, 70])
def test_fingers_close_at_their_speed_and_squeeze_with_the_commanded_force(force):
    world = world_of(task_of({"table": TABLE, "cube": CUBE}, robots={"hand": HAND}))
    recording = recorded(world, 1.2, hand=hand_commands(STILL, force, squeezes=(0, 0.7)))
    finger = recording.motion.joints["hand"][:, 0]
    assert finger[[20, 60, 90, 120]] == pytest.approx([0.03, 0.02, 0.03, 0.04], abs=3e-4)
    for pad in ("finger1", "finger2"):
        assert recording.forces["cube", pad][60] == pytest.approx(force, rel=0.01)
        assert recording.forces["cube", pad].max() < 1.2 * force


def test_a_squeeze_hardly_dents_a_light_thin_part():
    chip = {"box": [0.02, 0.003, 0.04], "position": [0, 0, 0.02], "mass": 0.002}
    world = world_of(task_of({"table": TABLE, "chip": chip}, robots={"hand": HAND}))
    motion = recorded(world, 1.5, hand=hand_commands(STILL | {1.4: (0, 0, AT_CUBE + 0.1)})).motion
    assert 2 * motion.joints["hand"][-1, 0] == pytest.approx(0.003, abs=7e-4)
    assert motion.poses["chip"][-1, :3] == pytest.approx([0, 0, 0.12], abs=5e-4)


def test_a_floating_gripper_follows_a_turn_about_a_slanted_axis():
    world = world_of(task_of({}, robots={"hand": HAND}))
    end = [0.3, 0.1, 0.4, *poses.multiply(poses.exp([1.0, 0.5, -1.5]), np.array([0.0, 1, 0, 0]))]
    curve = eased(TIMES, {0: [0, 0, AT_CUBE, 0, 1, 0, 0], 0.8: end})
    track = recorded(world, 1, hand=Commands((), curve)).motion.poses["hand"]
    wanted = np.hstack([curve.position[:101, :3], poses.unit(curve.position[:101, 3:])])
    assert track == pytest.approx(wanted, abs=1e-3)


def test_a_linkage_with_mimic_joints_squeezes_with_its_force_and_lifts(tmp_path):
    (tmp_path / "gantry.urdf").write_text(gantry())
    robot = {"model": str(tmp_path / "gantry.urdf"), "hand": LINKAGE}
    world = world_of(task_of({"table": TABLE, "cube": CUBE}, robots={"arm": robot}))
    down = reach(world.scene.robots["arm"].jaw.position(0.04)) + 0.025 - 0.4
    curve = eased(TIMES, {0: [0] * 4, 0.6: [0, 0, down, 0], 1.3: [0, 0, down, 0], 1.9: [0, 0, down + 0.1, 0]})
    hand = np.column_stack([np.full(len(TIMES), opening(0)), 60 * (TIMES > 0.6)])
    recording = recorded(world, 2, arm=Commands(("x", "y", "z", "yaw"), curve, hand))
    assert opening(recording.motion.joints["arm"][-1, -1]) == pytest.approx(0.04, abs=3e-4)
    assert [recording.forces["cube", pad][-1] for pad in LINKAGE["fingers"]] == pytest.approx([60, 60], rel=0.03)
    assert recording.motion.poses["cube"][-1, :3] == pytest.approx([0, 0, 0.12], abs=1e-3)


def panda(end=0):
    world = world_of(task_of({}, robots={"arm": {"model": "panda"}}))
    robot = world.scene.robots["arm"]
    return world, Commands(robot.joint_names[:7], eased(TIMES, {0: robot.start[:7], 1: robot.start[:7] + end}))


def test_a_stiff_arm_follows_its_commands():
    world, commands = panda(np.array([1, 0.5, -0.7, 0.8, 1, 1, -1]))
    joints = recorded(world, 1.2, arm=commands).motion.joints["arm"]
    assert joints[:, :7] == pytest.approx(commands.curve.position[:121], abs=1e-3)


def test_a_soft_arm_gives_way_by_its_torque_over_its_stiffness():
    world, commands = panda()
    stiffness, torque = np.linspace(400, 40, 7), np.linspace(8, -2, 7)
    soft = replace(commands, stiffness=np.tile(stiffness, (len(TIMES), 1)), torque=np.tile(torque, (len(TIMES), 1)))
    joints = recorded(world, 2, arm=soft).motion.joints["arm"][:, :7]
    assert joints[-1] - joints[0] == pytest.approx(torque / stiffness, abs=1e-4)


def test_a_run_that_mujoco_cannot_compute_stops_in_silence(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    world = world_of(task_of({"cube": CUBE}))
    world.data.qfrc_applied[0] = 1e30
    recording = recorded(world, 1)
    assert recording.diverged and np.isfinite(recording.motion.poses["cube"]).all()
    assert not list(tmp_path.iterdir()) and capfd.readouterr() == ("", "")


@pytest.mark.parametrize(("share", "turns"), [(0.8, False), (1.2, True)])
def test_pads_resist_the_twist_of_a_round_thing_that_they_meet_at_one_point(share, turns):
    """Each bears μ f r, with a lever r of 3 mm."""
    pill = {"capsule": {"radius": 0.02, "length": 0.02}, "position": [0, 0, 0.02], "rpy_deg": [90, 0, 0], "mass": 0.1}
    world = world_of(task_of({"table": TABLE, "pill": pill}, robots={"hand": HAND}))
    recorded(world, 0.4, hand=hand_commands(STILL))
    world.data.xfrc_applied[world.model.body("body:pill").id, 4] = share * 2 * 0.5 * 70 * 0.003
    track = recorded(world, 0.45, hand=hand_commands(STILL)).motion.poses["pill"]
    assert (np.linalg.norm(poses.turn(track[0], track[-1])) > 0.05) == turns
