from xml.etree.ElementTree import fromstring

import numpy as np
import pinocchio as pin
import pytest

from lgp_nlp.errors import InputError
from lgp_nlp.files import shipped
from lgp_nlp.geometry import poses
from lgp_nlp.model.task import IDENTITY, Limits, Robot, Shape
from lgp_nlp.robot.build import build_robot
from lgp_nlp.robot.load import load_robot

ARM_JOINTS = tuple(f"panda_joint{number}" for number in range(1, 8))
START = (0, -1, 0, -2, 0, 2, 0)


def load(model="panda", limits=None, **entry):
    return load_robot(Robot("arm", model, line=3, **entry), limits or Limits(), "task.yaml")


def test_fixed_fingers_are_part_of_the_last_joint():
    robot = load()
    assert not robot.floating
    assert robot.joint_names == ARM_JOINTS == tuple(robot.model.names)[1:]
    assert np.array_equal(robot.coupling, np.eye(7))
    assert [(link.name, link.joint) for link in robot.links] == [
        *((f"link{number}", number) for number in range(5)),
        *((f"link{number}{suffix}", number) for number in (5, 6, 7) for suffix in ("", "#2")),
        *((name, 7) for name in ("gripper", "finger1", "finger2")),
    ]


def test_one_joint_drives_both_moving_fingers():
    robot = load(moving_fingers=True)
    assert robot.joint_names == (*ARM_JOINTS, "finger_joint")
    assert robot.configuration(np.array([*START, 0.01])) == pytest.approx([*START, 0.01, -0.01])


@pytest.mark.parametrize(("moving_fingers", "q", "side"), [(False, [], 0.07), (True, [0.04], 0.07), (True, [0], 0.03)])
def test_the_floating_gripper_is_based_at_its_palm(moving_fingers, q, side):
    robot = load("floating_gripper", moving_fingers=moving_fingers)
    assert robot.floating
    assert robot.self_pairs == ()
    assert robot.joint_names == ("finger_joint",) * moving_fingers
    assert robot.start.shape == robot.lower.shape == robot.upper.shape == robot.speed.shape == (len(q),)

    palm, *fingers = robot.links
    assert (palm.name, palm.joint, palm.shape.kind, palm.shape.radius) == ("gripper", 0, "box", 0.01)
    assert palm.shape.half == pytest.approx((0.06, 0.01, 0.005))
    assert palm.offset == pytest.approx(IDENTITY)
    data = robot.model.createData()
    pin.forwardKinematics(robot.model, data, robot.configuration(np.array(q, float)))
    for finger, name, x in zip(fingers, ("finger1", "finger2"), (side, -side), strict=True):
        assert (finger.name, finger.shape) == (name, Shape("sphere", (0, 0, 0), 0.03))
        assert data.oMi[finger.joint].act(finger.offset[:3]) == pytest.approx([x, 0, -0.05])


def test_the_default_start_points_the_open_fingers_down():
    robot = load(moving_fingers=True)
    assert robot.start == pytest.approx([*np.radians([0, -45, 0, -135, 0, 90, 45]), 0.04])
    data = robot.model.createData()
    pin.framesForwardKinematics(robot.model, data, robot.configuration(robot.start))
    assert data.oMf[robot.model.getFrameId("gripper")].rotation[:, 2] == pytest.approx([0, 0, 1])


def test_a_start_may_state_the_fingers_or_leave_them_open():
    assert list(load(start=START).start) == list(START)
    assert list(load(start=START, moving_fingers=True).start) == [*START, 0.04]
    assert list(load(start=(*START, 0.01), moving_fingers=True).start) == [*START, 0.01]


def test_limits_scale_and_turn_off_independently():
    full, slow, free = load(), load(limits=Limits(False, 0.5)), load(limits=Limits(True, None))
    assert slow.speed == pytest.approx(full.speed / 2)
    assert (list(slow.lower), list(slow.upper)) == ([-np.inf] * 7, [np.inf] * 7)
    assert list(free.speed) == [np.inf] * 7
    assert (list(free.lower), list(free.upper)) == (list(full.lower), list(full.upper))


def test_any_start_will_do_without_position_limits():
    assert not load(start=(0,) * 7, limits=Limits(position=False)).start.any()


def test_robots_share_no_start_and_no_limits():
    first = load()
    for values in (first.start, first.lower, first.upper, first.speed):
        values[:] = np.nan
    second = load()
    assert np.isfinite([second.start, second.lower, second.upper, second.speed]).all()


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ({"model": "pnada"}, "unknown robot model 'pnada'; did you mean 'panda'?"),
        ({"start": START[:6]}, "'start' of robot 'arm' has 6 joint positions; expected 7"),
        ({"start": (*START, 0.04)}, "'start' of robot 'arm' has 8 joint positions; expected 7"),
        (
            {"start": START[:6], "moving_fingers": True},
            "'start' of robot 'arm' has 6 joint positions; expected 7, or 8 with the fingers",
        ),
        ({"model": "floating_gripper", "start": START}, "'start' of robot 'arm' has 7 joint positions; expected 0"),
        ({"start": (0,) * 7}, "robot 'arm' starts with panda_joint4 at 0, outside its limits, -3.0718 to -0.0698 rad"),
        (
            {"start": (0, -45, 0, -2, 0, 2, 0)},
            "robot 'arm' starts with panda_joint2 at -45, outside its limits, -1.7628 to 1.7628 rad; "
            "angles are in radians, not degrees",
        ),
        (
            {"start": (*START, 40), "moving_fingers": True},
            "robot 'arm' starts with finger_joint at 40, outside its limits, 0 to 0.04 m",
        ),
    ],
)
def test_a_bad_entry_gets_its_line_and_cause(entry, cause):
    with pytest.raises(InputError) as caught:
        load(**entry)
    assert str(caught.value) == f"task.yaml, line 3: {cause}"


@pytest.mark.parametrize(("name", "joints", "shapes"), [("panda", 7, 11), ("floating_gripper", 2, 3)])
def test_a_plain_urdf_reader_takes_the_files(name, joints, shapes):
    path = str(shipped("robots") / f"{name}.urdf")
    model = pin.buildModelFromUrdf(path)
    assert (model.nq, pin.buildGeomFromUrdf(model, path, pin.GeometryType.COLLISION).ngeoms) == (joints, shapes)


def slider(primitive, locked=()):
    """Two links that slide along x, the second at twice the first's position plus 0.1."""
    rail = '<parent link="base"/><axis xyz="1 0 0"/><limit lower="-1" upper="1" velocity="3" effort="1"/>'
    description = f"""
        <robot name="slider" xmlns:lgp="urn:lgp-nlp">
          <link name="base"/>
          <link name="slider_a"><collision><geometry><sphere radius="0.1"/></geometry></collision></link>
          <link name="b">
            <collision><origin xyz="0 0 1" rpy="0 0 0.5"/><geometry>{primitive}</geometry></collision>
          </link>
          <joint name="leads" type="prismatic"><child link="slider_a"/>{rail}</joint>
          <joint name="trails" type="prismatic">
            <child link="b"/>{rail}<mimic joint="leads" multiplier="2" offset="0.1"/>
          </joint>
        </robot>"""
    return build_robot(
        fromstring(description), floating=False, start={"leads": 0.2}, locked=set(locked), disabled=set()
    )


def test_a_mimic_joint_follows_with_its_factor_and_offset():
    robot = slider('<sphere radius="0.1"/>')
    assert robot.joint_names == ("leads",)
    assert robot.configuration(robot.start) == pytest.approx([0.2, 0.5])
    assert robot.self_pairs == (("a", "b"),)


def test_locking_a_joint_locks_its_mimic():
    robot = slider('<sphere radius="0.1"/>', locked={"leads"})
    assert (robot.model.nq, robot.self_pairs) == (0, ())
    assert robot.links[1].offset == pytest.approx([0.5, 0, 1, *poses.exp([0, 0, 0.5])])


@pytest.mark.parametrize(
    ("primitive", "shape"),
    [
        ('<box size="2 4 6"/>', Shape("box", (1, 2, 3), 0)),
        ('<box size="2 4 6" lgp:rounding="0.5"/>', Shape("box", (0.5, 1.5, 2.5), 0.5)),
        ('<cylinder radius="1" length="6" lgp:rounding="1"/>', Shape("capsule", (0, 0, 2), 1)),
    ],
)
def test_sizes_in_a_urdf_include_the_rounding(primitive, shape):
    assert slider(primitive).links[1].shape == shape


def test_a_sharp_cylinder_is_not_mistaken_for_a_capsule():
    assert slider('<cylinder radius="1" length="6"/>').links[1].shape == Shape("cylinder", (1, 1, 3), 0)
