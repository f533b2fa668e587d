"""A robot file that cannot be used gets one message with its file, its line and the cause."""

import pytest
from arm_files import URDF, crane_task, write_crane

from lgp_nlp.errors import InputError
from lgp_nlp.reader.read import embed, unembed
from lgp_nlp.scene.scene import Scene

BALL = "objects: {ball: {sphere: 0.1}}\n"
LAUGHS = '<!DOCTYPE robot [<!ENTITY a "ha"><!ENTITY b "&a;&a;&a;&a;">]><robot '


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("<robot ", LAUGHS, 2, "entities and attribute defaults cannot be declared"),
        pytest.param("<gazebo>", "<a>" * 200, 26, "nested more than 100 deep", id="deep"),
        pytest.param("<gazebo>", "<a/>" * 100_001, 26, "more elements than the limit", id="wide"),
        ("</robot>", "", 28, "this is not valid XML: no element found"),
        ("robot", "sdf", 2, "this is not a URDF: it begins with <sdf>"),
        ("continuous", "floating", 16, "joint 'turn' is of type 'floating', but only revolute, continuous"),
        ('radius="0.2"', 'radius="0,2"', 10, "'0,2' looks like a decimal comma"),
        ('radius="0.2"', 'radius="nan"', 10, "'radius' of <sphere> must be a finite number"),
        ('radius="0.2"', 'radius="-1"', 10, "the size of a <sphere> cannot be negative"),
        ('"0 0 0.8"', '"0 0.8"', 18, "'xyz' of <origin> must hold 3 numbers"),
        ('"0 0 2"', '"0 0 0"', 16, "the axis of joint 'turn' is zero"),
        ('<child link="tip"/>', '<child link="tpi"/>', 22, "unknown link 'tpi'; did you mean 'tip'?"),
        ('<child link="tip"/>', '<child link="boom"/>', 22, "closed chains are not supported"),
        ('<parent link="base"/>', '<parent link="tip"/>', 16, "a cycle of links"),
        (
            '<link name="tool"/>',
            '<link name="tool"/><link name="x"/>',
            15,
            "no joint connects the links 'base' and 'x'",
        ),
        ('<link name="tool"/>', '<link name="tip"/>', 15, "duplicate link 'tip'; it is already on line 11"),
        ('joint="lift"', 'joint="swing"', 21, "a cycle of mimic joints: swing -> swing"),
        ('joint="lift"', 'joint="flange"', 21, "mimics the fixed joint 'flange'"),
        ('<limit lower="0.1"', '<other lower="0.1"', 22, "this <joint> needs a <limit>"),
        ('lower="0.1"', 'lower="1"', 23, "its lower limit above its upper one"),
        ("package://crane", "ftp://crane", 8, "only local paths, package:// and file:// can be read"),
        ("meshes/boom.obj", "urdf/crane.urdf", 8, "not a mesh"),
    ],
)
def test_a_bad_urdf(read, tmp_path, capfd, old, new, line, cause):
    urdf = write_crane(tmp_path, URDF.replace(old, new))
    with pytest.raises(InputError) as caught:
        read(crane_task())
    assert (caught.value.source, caught.value.line) == (str(urdf), line)
    assert cause in caught.value.cause
    assert capfd.readouterr() == ("", "")


def test_missing_meshes_are_all_listed_with_the_paths_tried(read, tmp_path):
    urdf = URDF.replace('<sphere radius="0.2"/>', '<mesh filename="package://lead/w.stl"/>')
    write_crane(tmp_path, urdf.replace("package://crane", "package://parts"))
    with pytest.raises(InputError) as caught:
        read(crane_task("", "objects: {a: {mesh: a.stl}}\nskeleton: [()]"))
    assert caught.value.line == 8
    assert f"{tmp_path}/crane/parts/meshes/boom.obj, {tmp_path}/parts/meshes/boom.obj" in caught.value.cause
    assert caught.value.cause.endswith(
        "also missing: 'package://lead/w.stl' (line 10); give the robot 'packages: {parts: FOLDER, lead: FOLDER}'"
        f" | {tmp_path}/task.yaml, line 3: mesh 'a.stl': no such file; tried {tmp_path}/a.stl"
    )


@pytest.mark.parametrize(
    ("entry", "rest", "line", "cause"),
    [
        ("gripper: tol", "", 2, "unknown link 'tol'; did you mean 'tool'?"),
        ("fingers: moving", "", 2, "these are the fingers of a 'gripper', and this robot has none"),
        ("start: [0, 0]", "", 2, "'start' must hold 3 numbers, not 2; the joints are turn, lift, reach"),
        ("start: [0, 0,5, 0.2]", "", 2, "'0,5' looks like a decimal comma; write 0.5"),
        ("start: {lfit: 1}", "", 2, "unknown joint 'lfit'; did you mean 'lift'?"),
        ("start: {lift: 45}", "", 2, "'start' looks like degrees"),
        ("start: {swing: 1}", "", 2, "'swing' mimics 'lift'; name that joint"),
        ("lock: [flange]", "", 2, "'flange' is fixed"),
        ("lock: {lift: 1}, start: {lift: 0}", "", 2, "'start' and 'lock' put 'lift' in different places"),
        ("lock: {reach: 1}", "", 2, "starts with reach at 1, outside its limits, 0.1 to 0.3 m"),
        ("srdf: none.srdf", "", 2, "srdf 'none.srdf': no such file; tried "),
        ("max_acceleration: {turn: 1}", "limits: {acceleration: true}\n", 3, "no acceleration limit for lift, reach"),
        ("", BALL + "initially: (stable gripper ball)\n", 4, "mount the gripper on one of its links"),
        ("", BALL + "initially: (stable arm ball)\n", 4, "name one of its parts, such as 'tool'"),
        ("", BALL + "initially: (contact tool ball)\n", 4, "the link 'tool' has no collision shape"),
        ("", BALL + "initially: (contact base ball)\n", 4, "neither 'base' nor 'ball' ever moves"),
    ],
)
def test_a_bad_entry(read, tmp_path, entry, rest, line, cause):
    write_crane(tmp_path)
    with pytest.raises(InputError) as caught:
        Scene(read(crane_task(entry, f"{rest}skeleton: [()]")))
    assert (caught.value.source, caught.value.line) == (str(tmp_path / "task.yaml"), line)
    assert cause in caught.value.cause


def test_a_missing_urdf(refusal, tmp_path):
    cause = f"model 'crane/urdf/crane.urdf': no such file; tried {tmp_path}/crane/urdf/crane.urdf"
    assert refusal(crane_task()) == (2, cause)


def test_a_plan_never_opens_a_file(read, tmp_path):
    write_crane(tmp_path)
    task = read(crane_task())
    with pytest.raises(InputError, match="the task does not carry a copy of this file"):
        unembed(embed(task) | {"document": task.document})
