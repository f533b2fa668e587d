"""Hinges, slides and furniture: what is read, against Pinocchio, and what is refused."""

import numpy as np
import pinocchio as pin
import pytest
from closed_forms import scene_of
from pytest import approx

import lgp_nlp
from lgp_nlp.geometry import poses
from lgp_nlp.reader.read import embed, unembed
from lgp_nlp.scene import Scene

DOOR = """
robots: {panda: {model: panda}}
objects:
  door: {box: [0.02, 0.3, 0.4], position: [0.6, 0, 0.3], hinge: {axis: [0, 0, 2], range_deg: [-100, 0]}}
  block: {box: [0.1, 0.1, 0.1], position: [0, 1, 0]}
skeleton:
  - (stable gripper door)
  - (jointAt door deg=-60) (onJoint door)
"""

CABINET = """<robot name="cabinet">
  <link name="frame"><collision><origin xyz="0 0 0.2"/><geometry><box size="0.3 0.4 0.4"/></geometry></collision></link>
  <link name="tray"><inertial><mass value="0.6"/></inertial>
    <collision><origin xyz="0.01 0 0"/><geometry><box size="0.28 0.3 0.08"/></geometry></collision></link>
  <link name="pull">
    <collision><origin xyz="0.02 0 0"/><geometry><box size="0.04 0.03 0.02"/></geometry></collision></link>
  <link name="leaf">
    <collision><origin xyz="0 0.2 0" rpy="0.1 0 0"/><geometry><box size="0.02 0.4 0.2"/></geometry></collision>
    <collision><origin xyz="0.02 0.3 0"/><geometry><sphere radius="0.01"/></geometry></collision></link>
  <link name="knob"><collision><geometry><sphere radius="0.01"/></geometry></collision></link>
  <joint name="runner" type="prismatic"><parent link="frame"/><child link="tray"/><origin xyz="0 0 0.33"/>
    <axis xyz="1 0 0"/><limit lower="0" upper="0.2" effort="1" velocity="1"/><dynamics friction="3.5"/></joint>
  <joint name="screw" type="fixed"><parent link="tray"/><child link="pull"/><origin xyz="0.15 0 0"/></joint>
  <joint name="pivot" type="revolute"><parent link="frame"/><child link="leaf"/>
    <origin xyz="0.17 -0.2 0.14" rpy="0 0.2 0"/>
    <axis xyz="0 0 -1"/><limit lower="0" upper="2" effort="1" velocity="1"/></joint>
  <joint name="twist" type="continuous"><parent link="leaf"/><child link="knob"/><origin xyz="0.03 0.35 0"/></joint>
</robot>"""


def test_a_joint_has_its_defaults_and_a_unit_axis():
    joint = scene_of(DOOR).task.objects["door"].joint
    assert (joint.axis, joint.at, joint.resistance) == ((0, 0, 1), (0, 0, 0), 0.1)
    assert (joint.lower, joint.upper) == approx((np.radians(-100), 0))


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("deg=-60", "deg=10", 8, "10° is outside the range of 'door', which is -100° to 0°"),
        ("deg=-60", "m=0.1", 8, "has a hinge, so give its position as in deg=60"),
        (" deg=-60", "", 8, "give its position"),
        ("(onJoint door)", "(onJoint block)", 8, "'block' has no joint"),
        ("(jointAt door", "(jointAt gripper", 8, "'gripper' has no joint"),
        ("(stable gripper door)", "(onJoint door)", 8, "'door' is at 0°, and nothing moves it"),
        ("(onJoint door)", "(jointAt door deg=-20)", 8, "nothing moves it since (jointAt door deg=-60)"),
        ("[-100, 0]", "[0, -100]", 4, "write [-100, 0]"),
        ("[-100, 0]", "[-100, -10]", 4, "outside its range"),
        ("[0, 0, 2]", "[0, 0, 0]", 4, "'axis' is zero"),
        ("hinge:", "ghost: true, hinge:", 4, "a ghost cannot have a joint"),
        ("hinge:", "parent: block, hinge:", 4, "a joint leads to the world"),
        ("hinge:", "slide: {axis: [1, 0, 0]}, hinge:", 4, "an object has one joint"),
    ],
)
def test_a_contradiction_is_refused_with_its_line(old, new, line, cause):
    with pytest.raises(lgp_nlp.InputError) as refusal:
        scene_of(DOOR.replace(old, new))
    assert refusal.value.line == line and cause in str(refusal.value)


@pytest.mark.parametrize("mode", ["(stableOn block door)", "(quasiStaticOn block door)", "(dynamic door)"])
def test_the_joint_holds_under_every_mode(mode):
    task = scene_of(DOOR.replace("(onJoint door)", mode)).task
    assert task.law("door", task.steps).jointed and task.may_move("door", task.steps) == (mode == "(dynamic door)")


def furnished(tmp_path, skeleton=("()",), **entry):
    (tmp_path / "cabinet.urdf").write_text(CABINET)
    piece = {"model": str(tmp_path / "cabinet.urdf"), "position": [0.85, 0.1, 0], "rpy_deg": [0, 0, 170]} | entry
    robots = {"panda": {"model": "panda", "hand": "franka"}}
    with pytest.warns(lgp_nlp.InputWarning, match="'twist' stays at its start"):
        return lgp_nlp.load_task(
            {"physics": "real", "robots": robots, "furniture": {"chest": piece}, "skeleton": [*skeleton]}
        )


def test_furniture_moves_as_pinocchio_has_it(tmp_path):
    task = furnished(tmp_path, start={"runner": 0.05, "pivot": 0.4})
    scene, model = Scene(unembed(embed(task))), pin.buildModelFromXML(CABINET)
    data, q = model.createData(), pin.neutral(model)
    for name, position in (("runner", 0.17), ("pivot", 1.5)):
        q[model.joints[model.getJointId(name)].idx_q] = position
    pin.framesForwardKinematics(model, data, q)
    base = pin.SE3(pin.rpy.rpyToMatrix(0, 0, np.radians(170)), np.array([0.85, 0.1, 0]))
    for part, link, position, centre in (("pull", "pull", 0.17, (0.02, 0, 0)), ("leaf#2", "leaf", 1.5, (0.02, 0.3, 0))):
        own = scene.parts[f"chest.{part}"]
        found = poses.compose(scene.guides[own.owner].pose(np.array(position)), own.offset)
        assert found[:3] == approx((base * data.oMf[model.getFrameId(link)]).act(np.array(centre, float)))
    tray = task.objects["chest.tray"]
    assert (tray.mass, tray.joint.resistance, task.objects["chest.leaf"].joint.resistance) == (0.6, 3.5, 0.1)
    assert str(tmp_path) not in str(embed(task))


@pytest.mark.parametrize(
    ("entry", "cause"),
    [({"start": {"runer": 0}}, "did you mean 'runner'"), ({"start": {"runner": 0.3}}, "its range is 0 to 0.2")],
)
def test_furniture_refuses_a_start_that_it_does_not_have(tmp_path, entry, cause):
    (tmp_path / "cabinet.urdf").write_text(CABINET)
    with pytest.raises(lgp_nlp.InputError, match=cause):
        lgp_nlp.load_task({"furniture": {"a": {"model": str(tmp_path / "cabinet.urdf")} | entry}, "skeleton": ["()"]})


def test_a_drawer_of_furniture_is_opened_by_its_joints_name_and_replanned(tmp_path):
    hold = "(oppose finger1 finger2 chest.pull) (stable gripper runner)"
    task = furnished(tmp_path, [hold, "(jointAt chest.runner m=0.15) (onJoint runner)", "()"], resistance={"pivot": 2})
    plan = lgp_nlp.solve(task)
    assert plan.feasible, plan.violations[0]
    assert np.linalg.norm(plan.poses["chest.tray"][-1, :3] - plan.poses["chest.tray"][0, :3]) == approx(0.15, abs=1e-3)
    rest = lgp_nlp.Plan.from_dict(lgp_nlp.replan(plan, time=3.0).to_dict())
    assert rest.feasible and rest.poses["chest.tray"][-1] == approx(plan.poses["chest.tray"][-1], abs=1e-3)
