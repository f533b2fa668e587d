"""What a URDF and the keys beside it make of a robot."""

import json
import shutil
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pinocchio as pin
import pytest
from arm_files import URDF, crane_task, write_crane

import lgp_nlp
from lgp_nlp.errors import InputWarning
from lgp_nlp.geometry import poses
from lgp_nlp.reader.read import embed, task_from_dict, unembed
from lgp_nlp.robot.kinematics import all_frames, tree_of
from lgp_nlp.sampling.layout import Layout
from lgp_nlp.scene.scene import Scene

INF = np.inf


@pytest.fixture(autouse=True)
def urdf(tmp_path):
    return write_crane(tmp_path)


@pytest.fixture
def load(read):
    return lambda *text: Scene(read(crane_task(*text)))


def start_pose(scene, name):
    layout = Layout(scene)
    return layout.pose(name, layout.start())[0]


def test_joints_and_limits(load):
    robot = load().robots["arm"]
    assert robot.joint_names == ("turn", "lift", "reach")
    assert (robot.lower.tolist(), robot.upper.tolist()) == ([-INF, -2, 0.1], [INF, 2, 0.3])
    assert (robot.speed.tolist(), robot.start.tolist()) == ([3, 2, 1], [0, 0, 0.2])
    assert np.isinf([robot.acceleration, robot.torque]).all()


def test_stated_limits_replace_the_models_and_are_scaled(load):
    entry = "max_acceleration: 4, max_torque: {lift: 10}, max_speed: [1, 1, 0.5]"
    robot = load(entry, "limits: {acceleration: 0.5, torque: true, speed: 2}\nskeleton: [()]").robots["arm"]
    assert np.array([robot.acceleration, robot.torque, robot.speed]).tolist() == [[2, 2, 2], [50, 10, 100], [2, 2, 1]]


def test_the_pandas_published_limits(read):
    text = "robots: {p: {model: panda, fingers: moving}}\nlimits: {acceleration: on, torque: 0.5}\nskeleton: [()]"
    robot = Scene(read(text)).robots["p"]
    assert robot.acceleration.tolist() == [15, 7.5, 10, 12.5, 15, 20, 20, INF]
    assert robot.torque.tolist() == [43.5] * 4 + [6] * 3 + [50]


def test_symbolic_kinematics_match_pinocchios_continuous_and_mimic_joints(load):
    robot = load().robots["arm"]
    plain = URDF.replace("<gazebo><sensor:camera/></gazebo>", "").replace(
        'izz="0.1"', 'izz="1" ixy="0" ixz="0" iyz="0"'
    )
    theirs = pin.buildModelFromXML(plain.replace("0 0 2", "0 0 1").replace("capsule", "cylinder"), True)
    data = theirs.createData()
    for turn, lift, reach in np.random.default_rng(0).uniform(-9, 9, (10, 3)):
        pin.forwardKinematics(theirs, data, np.array([np.cos(turn), np.sin(turn), lift, reach]))
        frames = all_frames(tree_of(robot), 3)([0, 0, 0, 1, 0, 0, 0], [turn, lift, reach])
        for name, frame in zip(robot.model.names, frames, strict=True):
            ours, expected = frame.full().ravel(), data.oMi[theirs.getJointId(name)]
            assert ours[:3] == pytest.approx(expected.translation, abs=1e-9)
            assert poses.matrix(ours[3:]) == pytest.approx(expected.rotation, abs=1e-9)


def test_shapes_and_a_mirrored_mesh_about_its_own_centre(load):
    scene = load()
    kinds = {name: part.shape.kind for name, part in scene.parts.items()}
    assert list(kinds) == ["base", "mast", "boom", "weight", "tip", "tip#2"]
    assert list(kinds.values()) == ["cylinder", "box", "hull", "sphere", "sphere", "capsule"]
    assert scene.parts["boom"].shape.half == pytest.approx((0.25, 0.02, 0.02))
    assert start_pose(scene, "boom")[:3] == pytest.approx([0.25, -0.02, 0.82])


@pytest.mark.parametrize(
    ("entry", "joints", "start", "tip"),
    [
        ("start: {reach: 0.3}", ("turn", "lift", "reach"), [0, 0, 0.3], 0.77),
        ("lock: [lift], start: [0, 0.1]", ("turn", "reach"), [0, 0.1], 0.57),
        ("lock: {reach: 0.25}", ("turn", "lift"), [0, 0], 0.72),
        ("lock: [reach, turn, lift], start: {reach: 0.15}", (), [], 0.62),
    ],
)
def test_start_and_lock(load, entry, joints, start, tip):
    scene = load(entry)
    assert (scene.robots["arm"].joint_names, scene.robots["arm"].start.tolist()) == (joints, start)
    assert start_pose(scene, "tip")[:3] == pytest.approx([tip, 0, 0.8])


def test_the_panda_takes_names_and_locks_too(read):
    text = "robots: {p: {model: panda, lock: {panda_joint3: 0.2}, start: {panda_joint1: 1}}}\nskeleton: [()]"
    robot = Scene(read(text)).robots["p"]
    assert ("panda_joint3" in robot.joint_names, robot.start[0], len(robot.start)) == (False, 1, 6)


def test_a_start_needs_no_spaces(read):
    task = read("robots: {p: {model: panda, start: [0,-1,0,-2,0,2,0]}}\nskeleton: [()]")
    assert task.robots["p"].start == (0, -1, 0, -2, 0, 2, 0)


def test_the_fingers_point_along_the_mounts_z_axis(load):
    scene = load("gripper: {link: tool, position: [0, 0, 0.1], rpy_deg: [0, 0, 90]}")
    assert start_pose(scene, "gripper")[:3] == pytest.approx([0.815, 0, 0.8])
    assert start_pose(scene, "finger1")[:3] == pytest.approx([0.865, 0.07, 0.8])


def test_names_that_the_gripper_has_too(load, urdf):
    urdf.write_text(URDF.replace('"tip"', '"gripper"').replace('"reach"', '"finger_joint"').replace('"turn"', '"mast"'))
    scene = load("gripper: gripper, fingers: moving, start: [0, 0, 0.1, 0.02]")
    robot = scene.robots["arm"]
    assert dict(zip(robot.joint_names, robot.start, strict=True))["finger_joint_2"] == 0.02
    assert (robot.joint_names[robot.jaw.joint], scene.parts["urdf_gripper"].shape.kind) == ("finger_joint_2", "sphere")


def test_a_pose_literal_means_the_links_own_frame(load):
    scene = load("", "objects: {g: {sphere: 0.1, ghost: true}}\nskeleton: ['(poseEq tip g)', '(positionEq tool g)']")
    tip, tool = (start_pose(scene, literal.args[0])[0] for literal in scene.task.literals)
    assert (tip, tool) == pytest.approx((0.65, 0.7))
    assert not any("tool" in pair or "tip#origin" in pair for pair in scene.pairs)


def test_without_an_srdf_neighbours_and_links_that_always_touch_are_left_out(load):
    pairs = set(load().pairs)
    assert not pairs & {("base", "mast"), ("boom", "tip"), ("mast", "weight")}
    assert {("base", "boom"), ("mast", "tip")} <= pairs


@pytest.mark.parametrize(("place", "entry"), [("urdf/crane", ""), ("srdf/crane", ""), ("x", "srdf: crane/x.srdf")])
def test_an_srdf_decides(load, tmp_path, place, entry):
    file = tmp_path / "crane" / f"{place}.srdf"
    file.parent.mkdir(exist_ok=True)
    file.write_text('<robot><disable_collisions link1="tip" link2="mast"/></robot>')
    scene = load(entry)
    assert ("boom", "tip") in scene.pairs and not {("mast", "tip"), ("mast", "tip#2")} & set(scene.pairs)
    assert Scene(unembed(embed(scene.task))).pairs == scene.pairs


@pytest.mark.parametrize("variable", [None, "ROS_PACKAGE_PATH", "AMENT_PREFIX_PATH"])
def test_a_package_elsewhere(load, tmp_path, monkeypatch, variable):
    (tmp_path / "far/share/crane").mkdir(parents=True)
    shutil.move(tmp_path / "crane/meshes", tmp_path / "far/share/crane")
    if variable:
        monkeypatch.setenv(variable, str(tmp_path / ("far/share" if variable == "ROS_PACKAGE_PATH" else "far")))
    assert "boom" in load("" if variable else "packages: {crane: far/share/crane}").parts


def test_a_renamed_package_is_known_by_its_manifest(tmp_path):
    folder = (tmp_path / "crane").rename(tmp_path / "crane-main")
    (folder / "package.xml").write_text("<package><name>crane</name></package>")
    task = task_from_dict({"robots": {"arm": {"model": folder / "urdf" / "crane.urdf"}}, "skeleton": "()"})
    assert len(task.robots["arm"].description.hulls) == 1


def test_a_task_needs_no_files_once_read(read, tmp_path, monkeypatch):
    objects = f"objects: {{a: {{mesh: {tmp_path}/crane/meshes/boom.obj, scale: 0.1}}}}\nskeleton: [()]"
    task = read(crane_task(f"gripper: tool, packages: {{crane: {tmp_path}/crane}}", objects))
    monkeypatch.chdir(tmp_path / "crane")
    assert task_from_dict(task.document).robots["arm"].description == task.robots["arm"].description
    monkeypatch.chdir(tmp_path)
    shutil.rmtree(tmp_path / "crane")
    stored = json.dumps(embed(task))
    carried = unembed(json.loads(stored))
    assert tmp_path.name not in stored
    assert (carried, embed(carried)) == (replace(task, source="task.yaml"), json.loads(stored))
    for original in (task, carried):
        document = json.loads(json.dumps(original.document))
        document["objects"]["a"]["scale"], document["robots"]["arm"]["start"] = [0.2, 0.1, 0.1], [1, 0, 0.1]
        scene = Scene(task_from_dict(document, files=original.files))
        assert (scene.parts["a"].shape.half[0], scene.robots["arm"].start[0]) == pytest.approx((0.2, 1))


@pytest.mark.parametrize(
    ("old", "new", "place", "cause"),
    [
        (".5 -.04 .04", "500 40 40", "crane.urdf, line 8", "is 500 m across; if it is in millimetres"),
        ('velocity="3"', 'velocity="0"', "task.yaml, line 2", "no speed limit for turn; give the robot 'max_speed'"),
        ('lower="0.1" upper="0.3"', "", "task.yaml, line 2", "leaves no range to reach"),
        ("collision>", "visual>", "task.yaml, line 2", "has no <collision> shapes"),
    ],
)
def test_warnings(load, urdf, old, new, place, cause):
    urdf.write_text(URDF.replace(old, new))
    with pytest.warns(InputWarning, match=f"{place}: .*{cause}"):
        load()


@pytest.mark.parametrize(
    "skeleton",
    ["(touch tip ball)", "(positionEq tool mark)", "(touch tip ball) (stable tool ball), (positionEq ball mark)"],
)
def test_a_robot_without_a_gripper_solves(read, skeleton):
    objects = (
        "{ball: {sphere: 0.04, position: [0.4, 0.45, 0.5]}, mark: {sphere: 0.04, position: [0, -0.7, 0.7], ghost: on}}"
    )
    assert lgp_nlp.solve(read(crane_task("", f"objects: {objects}\nskeleton: [{skeleton}]")), time_limit=30).feasible


def test_a_link_without_a_shape_can_be_viewed(read, tmp_path):
    mark = "objects: {g: {sphere: 0.1, ghost: on, position: [0, 0.7, 0.7]}}\n"
    task = read(crane_task("", mark + "skeleton: (positionEq tool g)"))
    words = [sys.executable, "-m", "lgp_nlp", "view", task.source, "--html", str(tmp_path / "page.html")]
    assert subprocess.run(words, capture_output=True, timeout=60, check=False).returncode == 0
