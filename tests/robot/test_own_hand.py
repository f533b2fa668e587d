"""A URDF's own parallel gripper: its pads, its opening and its force, and what is refused."""

import re

import numpy as np
import pytest
from own_grippers import CRANK, EFFORT, LINKAGE, PAD, SHUT, gantry, joint, link, opening, reach

import lgp_nlp
from lgp_nlp.geometry import poses
from lgp_nlp.scene import Scene

pytestmark = pytest.mark.filterwarnings("ignore::lgp_nlp.InputWarning")

PUBLISHED = "package://example-robot-data/robots/"
PANDA = PUBLISHED + "panda_description/urdf/panda.urdf"
PADS = "fingers: [left_pad, right_pad]"


@pytest.fixture
def load(tmp_path):
    """The scene of a file in which `hand` is on line 4, `more` on line 5, and the skeleton on line 7."""

    def load(hand=f"{{{PADS}}}", more="", urdf=None, model="gantry.urdf", skeleton="()"):
        (tmp_path / "gantry.urdf").write_text(urdf or gantry())
        robot = f"robots:\n  arm:\n    model: {model}\n    hand: {hand}\n    {more}\n"
        cube = "objects: {cube: {box: [0.04, 0.04, 0.04], position: [0.5, 0, 0]}}\n"
        (tmp_path / "task.yaml").write_text(f"{robot}{cube}skeleton: ['{skeleton}']\n")
        return Scene(lgp_nlp.load_task(tmp_path / "task.yaml"))

    return load


def edited(pattern, replacement):
    text, count = re.subn(pattern, replacement, gantry())
    assert count
    return text


def with_shape(size, at):
    """The gantry with one more box on the left tip."""
    box = re.search("<collision>.*</collision>", link("", size=size, at=at))[0]
    return edited('<link name="left_tip">', rf"\g<0>{box}")


def faces(robot, q):
    """The middles of the pads' faces, with the jaw's axes, in the palm."""
    links, frames = {link.name: link for link in robot.links}, robot.frames_at(q)
    pads = [poses.compose(frames[links[pad].joint], links[pad].offset) for pad in robot.jaw.pads]
    return poses.relative(frames[robot.jaw.palm], poses.compose(np.array(pads), robot.jaw.faces))


@pytest.mark.parametrize("fingers", ["left_pad, right_pad", "left_tip, right_tip", "left_tip, right_pad"])
def test_the_pads_of_a_linkage_move_on_an_arc(load, fingers):
    """A pad that is a link of its own, fixed to the finger, counts as part of it."""
    robot = load(f"{{fingers: [{fingers}]}}").robots["arm"]
    assert robot.jaw.pads == ("left_pad", "right_pad") and robot.joint_names[robot.jaw.joint] == "drive"
    assert np.allclose(2 * robot.jaw.half, PAD[::2], atol=1e-5)
    for drive in np.random.default_rng(0).uniform(0, SHUT, 10):
        q = np.array([0, 0, 0, 0, drive])
        expected = [[0, side * opening(drive) / 2, reach(drive)] for side in (1, -1)]
        assert faces(robot, q)[:, :3] == pytest.approx(np.array(expected), abs=1e-6)
        assert np.allclose(poses.matrix(faces(robot, q)[0, 3:])[:, 1:].T, [[0, 0, 1], [0, -1, 0]])
        assert robot.jaw.width(q[None]) == pytest.approx(opening(drive), abs=1e-5)
        assert robot.jaw.position(opening(drive)) == pytest.approx(drive, abs=1e-4)


def test_a_mimic_whose_limits_have_the_wrong_sign_does_not_jam_the_hand(load):
    jaw = load(urdf=edited('lower="-0.78" upper="0"', 'lower="0" upper="0.88"')).robots["arm"].jaw
    assert jaw.widths[[0, -1]] == pytest.approx([opening(SHUT), opening(0)])


def test_a_rack_at_a_fingers_root_is_no_pad(load):
    urdf = with_shape((0.004, 0.06, 0.004), (0, -0.02, 0))
    jaw = load("{fingers: [left_tip, right_tip]}", urdf=urdf).robots["arm"].jaw
    assert jaw.pads == ("left_pad", "right_pad") and jaw.widths[-1] == pytest.approx(opening(0))


@pytest.mark.parametrize(
    ("hand", "more", "force"),
    [
        (f"{{{PADS}, force: 25}}", "", 25),
        (f"{{{PADS}}}", "", EFFORT / (2 * CRANK)),
        (f"{{{PADS}}}", "max_torque: {drive: 3}", 3 / (2 * CRANK)),
        (f"{{{PADS}}}", "max_torque: 3", EFFORT / (2 * CRANK)),
    ],
)
def test_the_force_is_stated_or_else_what_the_effort_gives_where_the_lever_is_longest(load, hand, more, force):
    assert load(hand, more).robots["arm"].jaw.force == pytest.approx(force, rel=1e-3)


@pytest.mark.parametrize(
    ("more", "drive"),
    [("", 0), ("start: [0, 0, 0.1, 0]", 0), ("start: [0, 0, 0.1, 0, 0.5]", 0.5), ("start: {drive: 0.3}", 0.3)],
)
def test_it_starts_open_unless_told_otherwise(load, more, drive):
    assert load(more=more).robots["arm"].start[-1] == drive


def test_a_list_gives_the_hands_joint_last_though_another_branch_follows_it(load, recwarn):
    soft = '<safety_controller soft_lower_limit="0" soft_upper_limit="0.2"/></joint>'
    branch = link("flag") + joint("zz", "prismatic", "frame", "flag", limit=(0, 1, 1, 1)).replace("</joint>", soft)
    robot = load(more="start: [0, 0, 0, 0, 0.1, 0.5]", urdf=edited("</robot>", branch + "</robot>")).robots["arm"]
    assert dict(zip(robot.joint_names[4:], robot.start[4:], strict=True)) == {"drive": 0.5, "zz": 0.1}
    assert not recwarn.list


def test_a_locked_hand_keeps_its_opening(load):
    jaw = load(more="lock: {drive: 0.3}").robots["arm"].jaw
    assert jaw.joint is None and jaw.width(np.zeros((1, 4))) == pytest.approx(opening(0.3))


def test_one_finger_may_be_fixed_to_the_palm(load):
    slide = '<joint name="slide" type="prismatic"><parent link="palm"/><child link="jaw"/><axis xyz="0 -1 0"/>'
    anvil = '<joint name="bolt" type="fixed"><parent link="palm"/><child link="anvil"/></joint>'
    boxes = link("anvil", size=(0.02, 0.01, 0.04), at=(0, 0.005, 0.05)) + link("jaw", 1, PAD, (0, -0.003, 0.05))
    limit = '<limit lower="0" upper="0.05" velocity="1" effort="40"/></joint>'
    urdf = f'<robot name="vice">{link("palm")}{boxes}{anvil}{slide}{limit}</robot>'
    jaw = load("{fingers: [anvil, jaw]}", urdf=urdf).robots["arm"].jaw
    assert (*jaw.widths[[0, -1]], jaw.force) == pytest.approx((0, 0.05, 40))


def test_the_published_pandas_hand_is_the_built_in_one(load):
    ours = load("franka", model="panda").robots["arm"]
    theirs = load("{fingers: [panda_leftfinger, panda_rightfinger], force: 70}", model=PANDA).robots["arm"]
    assert theirs.jaw.widths == pytest.approx(ours.jaw.widths, abs=5e-5)
    assert theirs.jaw.half == pytest.approx(ours.jaw.half) and theirs.start[-1] == 0.04
    one, other = faces(theirs, ours.start), faces(ours, ours.start)
    assert one[:, :3] == pytest.approx(other[:, :3], abs=5e-5)
    assert poses.turn(one, other) == pytest.approx(0, abs=1e-6)


def test_the_names_of_the_built_in_hands_stand_for_its_links(load):
    pinch, grasp = load(skeleton="(oppose finger1 finger2 cube) (stable gripper cube)").task.literals
    assert (pinch.args, grasp.args) == (("left_pad", "right_pad", "cube"), ("palm", "cube"))


def test_a_skeleton_shows_the_hand_that_the_file_does_not_name(load):
    scene = load("null", skeleton="(oppose left_pad right_pad cube) (stable palm cube)")
    assert scene.robots["arm"].jaw.pads == tuple(LINKAGE["fingers"])


NO_PAD = edited('(<link name="left_pad">.*)<collision>.*</collision>', r"\1")
NO_TIP = edited('(<link name="left_tip">.*)<collision>.*</collision>', r"\1")
TWO_DRIVES = edited('(<joint name="right_drive".*)<mimic [^>]*>', r"\1")
ENDLESS = re.sub(r'lower="(-0.78|0)" upper="(0.78|0)" ', "", gantry().replace('"revolute"', '"continuous"'))
PAST_ITS_KNEE = gantry().replace('upper="0.78"', 'upper="3"').replace('lower="-0.78"', 'lower="-3"')
ASKEW = edited('(<joint name="left_glue".*<origin xyz=")0', r"\g<1>0.03")


@pytest.mark.parametrize(
    ("settings", "line", "cause"),
    [
        ({"hand": "{fingers: [left_pad, rigth_pad]}"}, 4, "unknown link 'rigth_pad'; did you mean 'right_pad'?"),
        ({"hand": "{fingers: [left_pad]}"}, 4, "two links"),
        ({"hand": "{fingers: [left_pad, right_pad, palm]}"}, 4, "two links"),
        ({"hand": "{fingers: left_pad}"}, 4, "two links"),
        ({"hand": "{joint: drive}"}, 4, "'fingers'"),
        ({"hand": "[left_pad, right_pad]"}, 4, "a map with 'fingers'"),
        ({"hand": "robotiq"}, 4, "'franka', 'spheres' or a map with 'fingers'"),
        ({"hand": "{fingers: [left_pad, left_pad]}"}, 4, "'left_pad' is named twice"),
        ({"hand": "{fingers: [left_pad, left_tip]}"}, 4, "no joint parts them"),
        ({"hand": f"{{{PADS}, joint: yaw}}"}, 4, "opened by 'drive', not 'yaw'"),
        ({"hand": f"{{{PADS}, joint: right_drive}}"}, 4, "opened by 'drive', not 'right_drive'"),
        ({"hand": f"{{{PADS}, joint: none}}"}, 4, "opened by 'drive', not 'none'"),
        *(({"hand": f"{{{PADS}, force: {force}}}"}, 4, "'force' must be") for force in (0, -5, ".inf", "60 N")),
        ({"hand": "{fingers: [left_crank, right_crank]}"}, 4, "only parallel grippers can grasp"),
        ({"urdf": NO_PAD}, 4, "'left_pad' has no collision shape"),
        ({"urdf": NO_TIP, "hand": "{fingers: [left_tip, right_tip]}"}, 4, "name 'left_pad', which is fixed to it"),
        ({"urdf": TWO_DRIVES}, 4, "drive and right_drive move them apart; let all but one mimic it"),
        ({"urdf": ENDLESS}, 4, "'drive' needs a lower and an upper limit"),
        ({"urdf": PAST_ITS_KNEE}, 4, "does not open it steadily"),
        ({"urdf": ASKEW}, 4, "its pads do not face each other"),
        ({"model": "panda"}, 4, "'panda' takes 'hand: franka'"),
        ({"hand": "franka"}, 4, "say where to mount it with 'gripper: LINK'"),
        ({"more": "gripper: palm"}, 5, "'gripper' mounts a built-in hand"),
        ({"more": "start: {drive: 1}"}, 2, "drive at 1, outside its limits"),
        ({"skeleton": "(oppose left_pad left_tip cube)"}, 7, "must be fingers or spheres"),
        ({"skeleton": "(oppose finger1 finger2 left_crank)"}, 7, "a hand pinches an object"),
        ({"hand": "null", "skeleton": "(stable gripper cube)"}, 7, "name its own with 'hand: {fingers: [A, B]}'"),
        ({"hand": "null", "skeleton": "(oppose left_crank right_crank cube)"}, 2, "only parallel grippers can grasp"),
        ({"hand": "null", "urdf": TWO_DRIVES, "skeleton": "(oppose left_pad right_pad cube)"}, 7, "let all but one"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_bad_input_gets_its_file_its_line_and_its_cause(load, settings, line, cause):
    with pytest.raises(lgp_nlp.InputError) as caught:
        load(**settings)
    assert caught.value.source.endswith("task.yaml") and caught.value.line == line, str(caught.value)
    assert cause in caught.value.cause and "\n" not in str(caught.value)
