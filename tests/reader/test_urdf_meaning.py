"""What a URDF says about shape, place or motion holds, or gets a warning with its line."""

import json
import shutil
import sys
import warnings

import numpy as np
import pytest
from arm_files import LIMIT, URDF, crane_task, write_crane
from scipy.spatial.transform import Rotation

import lgp_nlp
from lgp_nlp.errors import InputError
from lgp_nlp.geometry import poses
from lgp_nlp.reader.read import embed, referred_files, unembed
from lgp_nlp.scene import Scene

LIFT, SWING = f'"0 1 0"/>{LIMIT}', f'0.8"/>{LIMIT}'
SOFT = LIFT, LIFT + '<safety_controller soft_lower_limit="0.5" soft_upper_limit="1" k_velocity="9"/>'
XACRO = URDF.replace("<gazebo><sensor:camera/></gazebo>", "")


@pytest.fixture
def load(read, tmp_path):
    """The scene of a changed crane, as a plan file brings it back, and the warnings on reading it."""

    def load(old="", new="", entry="", rest="", urdf=URDF):
        assert old in urdf
        write_crane(tmp_path, urdf.replace(old, new))
        with warnings.catch_warnings(record=True, action="always") as caught:
            task = read(crane_task(entry, f"{rest}\nskeleton: [()]"))
        return Scene(unembed(json.loads(json.dumps(embed(task))))), [warning.message for warning in caught]

    return load


def controlled(interfaces):
    return "<gazebo>", f'<ros2_control><joint name="lift">{interfaces}</joint></ros2_control><gazebo>'


def interface(kind, least, most, more=""):
    values = f'<param name="min">{least}</param><param name="max">{most}</param>'
    return f'<command_interface name="{kind}">{values}{more}</command_interface>'


@pytest.mark.parametrize("quaternion", ["0 0.70710678 0 0.70710678", "0.5 -0.5 0.5 0.5", "0.2 -0.8 0.3 -2", "1 0 0 0"])
def test_a_quaternion_turns_a_joint_a_shape_and_an_inertia(load, quaternion):
    turn, text = Rotation.from_quat(np.array(quaternion.split(), float)).as_matrix(), f'quat_xyzw="{quaternion}"'
    scene, told = load('xyz="0.45 0 0"', f'xyz="0.45 0 0" {text}')
    assert poses.matrix(scene.at_start["tip"][3:]) == pytest.approx(turn, abs=1e-12)
    assert scene.at_start["tip"][:3] == pytest.approx(turn @ (0.22, 0, 0) + (0.45, 0, 0.8), abs=1e-12)
    assert not told
    scene, _ = load('xyz="0 0 0.4"', text)
    assert poses.matrix(scene.at_start["mast"][3:]) == pytest.approx(turn, abs=1e-12)
    scene, _ = load('<inertia ixx="0.1"', f'<origin {text}/><inertia ixx="0.15"')
    assert scene.robots["arm"].model.inertias[2].inertia == pytest.approx(turn @ np.diag([0.15, 0.1, 0.1]) @ turn.T)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (SOFT, (0.5, 1, 2, 30, 0.5)),
        ((LIFT, LIFT + '<safety_controller soft_upper_limit="1.5"/>'), (-2, 1.5, 2, 30, 0)),
        ((LIFT, LIFT + '<safety_controller soft_lower_limit="0" soft_upper_limit="0"/>'), (-2, 2, 2, 30, 0)),
        ((SWING, '0.8"/><limit lower="-0.4" upper="0.2" velocity="0.25"/>'), (-0.2, 1, 0.5, 30, 0)),
        (controlled(interface("position", -1, 9) + interface("velocity", -0.5, 0.7)), (-1, 2, 0.5, 30, 0)),
        (controlled(interface("effort", -7, 7)), (-2, 2, 2, 7, 0)),
        (controlled(interface("position", -1, 1, '<limits enable="false"/>')), (-2, 2, 2, 30, 0)),
    ],
)
def test_the_narrowest_limit_holds(load, change, expected):
    scene, told = load(*change)
    robot, torque = scene.robots["arm"], scene.task.robots["arm"].description.joints[1].torque
    assert (robot.lower[1], robot.upper[1], robot.speed[1], torque, robot.start[1]) == pytest.approx(expected)
    assert not told


def test_deceleration_limits_acceleration(load):
    scene, told = load("velocity=", 'acceleration="5" deceleration="3" velocity=', rest="limits: {acceleration: on}")
    assert (scene.robots["arm"].acceleration.tolist(), told) == ([3, 3, 3], [])


def test_a_stored_urdf_keeps_the_limits_that_its_plan_was_made_for(load):
    stored = embed(load()[0].task)
    (record,) = stored["files"]["robots"].values()
    before, mimic = record["urdf"].split('name="swing"')
    record["urdf"] = before + 'name="swing"' + mimic.replace('upper="2.0"', 'upper="0.2"')
    assert Scene(unembed(stored)).robots["arm"].lower[1] == -2


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ('xyz="0 0 0.8"', 'xzy="0 0 0.8"', 18, "not read: 'xzy' of <origin>, perhaps for 'xyz' (line 18)"),
        ('<axis xyz="0 1 0"/>', '<Axis xyz="0 1 0"/>', 19, "<Axis> in <joint>, perhaps for 'axis'"),
        ('<axis xyz="0 1 0"/>', "<axis>0 1 0</axis>", 19, "the text in <axis>"),
        ('<sphere radius="0.2"/>', '<sphere radius="0.2"/><box size="1 1 1"/>', 10, "a second shape in <geometry>"),
        ('<origin xyz="0 0 0.4"/>', "<origin/><origin/>", 4, "a second <origin> in <collision>"),
        ("<gazebo>", "<loop_joint/><gazebo>", 26, "<loop_joint> in <robot>"),
        ('xyz="0 0 0.4"', 'quat_xyzw="0 0 0 0"', 4, "rotations are left out: 'quat_xyzw' is zero"),
        ('xyz="0 0 0.4"', 'quat_xyzw="0 0 0 1" rpy="1 0 0"', 4, "'rpy' beside 'quat_xyzw'"),
        ("0.1 0.1 0.8", "0.1 0.1 0", 4, "no volume, and are left out: a <box> of mast"),
        ('"tool"/>\n  <joint', '"tool"><visual/></link>\n  <joint', 15, "no <collision>, so they may pass"),
        ('effort="30"', 'effort="30" jerk="9"', 19, "jerk are not kept: lift (line 19), swing (line 21)"),
        ('effort="50"', 'effort="50" acceleration="9"', 17, "only with 'limits: {acceleration: true}': turn"),
        ('effort="50"', 'effort="50" lower="-6" upper="6"', 17, "a continuous joint has no range"),
        (LIFT, LIFT + '<safety_controller soft_lower_limit="3"/>', 19, "which leaves lift no range"),
        (LIFT, LIFT + '<safety_controller soft_lower_limit="-0,5"/>', 19, "decimal comma"),
        (*controlled('<param name="mimic">turn</param>'), 26, "whose joint has no <mimic>"),
    ],
)
def test_what_does_not_hold_gets_one_warning(load, old, new, line, words):
    (warning,) = load(old, new)[1]
    assert warning.source.endswith("crane.urdf") and warning.line == line and words in warning.cause


def test_damping_matters_only_to_torques(load):
    change = LIFT, LIFT + '<dynamics damping="2"/>'
    assert not load(*change)[1]
    assert "<dynamics>: lift (line 19)" in load(*change, rest="limits: {torque: true}")[1][0].cause


def test_a_capsule_of_no_length_is_a_sphere(load):
    shape = load('length="0.02"', 'length="0"')[0].parts["tip#2"].shape
    assert (shape.kind, shape.radius) == ("sphere", 0.01)


def test_a_start_past_a_soft_limit_is_kept_with_a_warning(load):
    scene, (warning,) = load(*SOFT, "start: {lift: 1.5}")
    assert (scene.robots["arm"].start[1], scene.robots["arm"].upper[1]) == (1.5, 1.5)
    assert "soft limits are lift at 1.5" in warning.cause


@pytest.mark.parametrize(
    ("address", "entry"),
    [
        ("package:///meshes/boom.obj", ""),
        ("package:///../meshes/boom.obj", ""),
        ("file:///opt/ws/install/old/share/old/meshes/boom.obj", "packages: {old: crane}"),
        ("file:///C:/Users/me/crane/meshes/boom.obj", ""),
        (r"D:\cad\parts\boom.obj", "packages: {parts: crane/meshes}"),
    ],
)
def test_a_mesh_is_found_from_an_exporters_address(load, address, entry):
    scene, _ = load("package://crane/meshes/boom.obj", address, entry)
    assert scene.parts["boom"].shape.half == pytest.approx((0.25, 0.02, 0.02))


def test_xacro_takes_arguments_includes_and_packages(read, tmp_path):
    include = '<xacro:arg name="size" default="0.1"/><xacro:include filename="near.xacro"/>'
    urdf = write_crane(
        tmp_path, XACRO.replace('"0.2"/>', '"${factor * $(arg size)}"/>').replace("<link", include + "<link", 1)
    )
    wrapped = '<robot xmlns:xacro="http://www.ros.org/wiki/xacro">{}</robot>'.format
    (urdf.parent / "near.xacro").write_text(wrapped('<xacro:include filename="$(find far)/far.xacro"/>'))
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/far.xacro").write_text(wrapped('<xacro:property name="factor" value="2"/>'))
    entry = f"model: {urdf}, packages: {{far: lib}}"
    robots = f"robots:\n  a: {{{entry}}}\n  b: {{{entry}, position: [5, 0, 0], xacro_args: {{size: 0.03, sise: 1}}}}"
    with pytest.warns(lgp_nlp.InputWarning, match="line 3: 'crane.urdf' has no xacro argument 'sise'$"):
        task = read(robots + "\nskeleton: [()]")
    assert tmp_path / "lib/far.xacro" in referred_files(task.source)
    shutil.rmtree(tmp_path / "crane")
    stored = json.dumps(embed(task))
    parts = Scene(unembed(json.loads(stored))).parts
    assert (parts["a.weight"].shape.radius, parts["b.weight"].shape.radius) == (0.2, 0.06)
    assert tmp_path.name not in stored


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ('<link name="tool"/>', "<xacro:tool/>", 15, "unknown macro name: xacro:tool"),
        ('radius="0.2"', 'radius="${r}"', 10, "name 'r' is not defined"),
        ('radius="0.2"', 'radius="$(arg size)"', 10, "give the robot 'xacro_args: {size: VALUE}'"),
        ("package://crane/", "$(find gone)/", 8, "give the robot 'packages: {gone: FOLDER}'"),
    ],
)
def test_a_bad_xacro_file(load, capfd, old, new, line, cause):
    with pytest.raises(InputError) as caught:
        load(old, new, urdf=XACRO)
    assert caught.value.line == line and cause in caught.value.cause
    assert capfd.readouterr() == ("", "")


def test_xacro_without_its_extra(load, monkeypatch):
    monkeypatch.setitem(sys.modules, "xacrodoc", None)
    with pytest.raises(InputError, match=r"line 10: .* pip install 'lgp-nlp\[xacro\]'"):
        load('radius="0.2"', 'radius="${r}"')
