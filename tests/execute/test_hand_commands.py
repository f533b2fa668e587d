"""What `lgp-nlp export` tells a hand, with the arm's motion or apart from it."""

import csv
import sys
from pathlib import Path

import numpy as np
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from own_grippers import LINKAGE, gantry, opening

import lgp_nlp
from lgp_nlp.cli.dispatch import dispatch
from lgp_nlp.execute.hands import hand_goals
from lgp_nlp.scene import Motion, Scene

pytestmark = pytest.mark.filterwarnings("ignore::lgp_nlp.InputWarning")

FRANKA = {"model": "panda", "hand": "franka"}
FLOATING = {"model": "floating_gripper", "position": [0, 3, 1]}
BARE = {"model": "gantry.urdf", "position": [3, 0, 0], "start": [0, 0, 0.1, 0, 0]}


@pytest.fixture(autouse=True)
def in_a_folder_with_the_gantry(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("gantry.urdf").write_text(gantry())


@pytest.fixture
def export(monkeypatch, capfd):
    def export(*words):
        monkeypatch.setattr(sys, "argv", ["lgp-nlp", "export", *map(str, words)])
        return dispatch(), *capfd.readouterr()

    return export


@pytest.fixture(scope="module")
def picked(tmp_path_factory):
    """The file of a plan in which the linkage moves a cube of 40 mm."""
    folder, cube = tmp_path_factory.mktemp("picked"), {"box": [0.04] * 3, "position": [0.1, 0, 0.02]}
    (folder / "gantry.urdf").write_text(gantry())
    task = {
        "physics": "real",
        "robots": {"arm": {"model": str(folder / "gantry.urdf"), "hand": LINKAGE, "max_acceleration": 5}},
        "objects": {
            "table": {"box": [1, 1, 0.1], "position": [0, 0, -0.05]},
            "cube": cube,
            "goal": cube | {"position": [0.1, 0.2, 0.02], "ghost": True},
        },
        "skeleton": ["(stable gripper cube)", "(poseEq cube goal) (stableOn table cube)", "()"],
    }
    lgp_nlp.solve(task).save(folder / "pick.json")
    return folder / "pick.json"


def save_wait(robots):
    """plan.json, in which all robots stand still."""
    task = lgp_nlp.load_task({"robots": robots, "skeleton": [{"do": "()", "steps": 2}]})
    scene, motion = Scene(task), Motion(np.arange(3.0), {}, {}, ())
    for name, robot in scene.robots.items():
        if robot.joint_names:
            motion.joints[name] = np.tile(robot.start, (3, 1))
        if robot.floating:
            motion.poses[name] = np.tile(scene.start_pose(name), (3, 1))
    lgp_nlp.Plan(task, motion, "feasible").save("plan.json")


def table(name):
    header, *rows = csv.reader(Path(name).read_text(encoding="utf-8").splitlines())
    return dict(zip(header, np.array(rows, float).T, strict=True))


def seconds(duration):
    return duration["sec"] + 1e-9 * duration["nanosec"]


def test_every_hand_has_its_commands_after_all_the_motions(export):
    own = BARE | {"hand": LINKAGE, "position": [-3, 0, 0], "start": {"drive": 0.3}}
    save_wait({"franka": FRANKA | {"start": {"finger_joint": 0.01}}, "spheres": FLOATING, "bare": BARE, "own": own})
    assert export("plan.json", "--rate", 5)[0] == export("plan.json", "--rate", 5, "--hand-only")[0] == 0
    whole, hands = table("plan.trajectory.csv"), table("plan.hand.csv")
    widths = {"franka": 0.02, "spheres": 0.08, "own": opening(0.3)}
    headings = [f"gripper.{name}.{command}" for name in widths for command in ("width", "force")]
    assert list(whole)[-6:] == headings and list(hands) == ["time", *headings]
    assert all(np.array_equal(hands[heading], whole[heading]) for heading in hands)
    for name, width in widths.items():
        assert hands[f"gripper.{name}.width"] == pytest.approx(width, abs=1e-5)
        assert not hands[f"gripper.{name}.force"].any()


def test_the_hand_squeezes_exactly_while_it_is_closed(export, picked):
    assert export(picked)[0] == 0
    columns = table("pick.trajectory.csv")
    assert np.array_equal(columns["gripper.arm.force"], 60 * columns["gripper.arm.closed"])
    assert np.count_nonzero(np.diff(columns["gripper.arm.closed"])) == 2


def test_no_fingers_leaves_out_a_urdfs_own_jaw(export, picked):
    for words, joints in (((), ["x", "y", "z", "yaw", "drive"]), (("--no-fingers",), ["x", "y", "z", "yaw"])):
        assert export(picked, "-o", "arm.yaml", "--rate", 20, *words)[0] == 0
        message = yaml.safe_load(Path("arm.yaml").read_text())
        assert message["joint_names"] == joints and len(message["points"][0]["positions"]) == len(joints)


def test_no_fingers_leaves_out_the_mounted_hand_and_not_a_urdfs_joint_of_its_name(export):
    Path("gantry.urdf").write_text(gantry().replace('name="yaw"', 'name="finger_joint"'))
    save_wait({"arm": BARE | {"hand": "franka", "gripper": {"link": "palm", "position": [0, 0, 0.3]}}})
    assert export("plan.json", "-o", "arm.yaml", "--rate", 5, "--no-fingers")[0] == 0
    assert yaml.safe_load(Path("arm.yaml").read_text())["joint_names"] == ["x", "y", "z", "finger_joint", "drive"]


def test_goals_have_the_fields_of_the_action_and_the_times_of_the_table(export, picked):
    assert export(picked, "--hand-only")[0] == 0
    code, said, _ = export(picked, "--hand-only", "--format", "yaml")
    assert code == 0 and said.startswith("wrote pick.hand.yaml: the hand's goals")
    time, width, force = table("pick.hand.csv").values()
    message = yaml.safe_load(Path("pick.hand.yaml").read_text(encoding="ascii"))
    goals = message.pop("goals")
    assert message == {"joint_name": "drive", "start_width": pytest.approx(opening(0))} and len(goals) < 12
    (grasp,) = (goal for goal in goals if goal["force"])
    release, held = goals[goals.index(grasp) + 1], np.flatnonzero(force)
    assert (grasp["force"], grasp["width"]) == pytest.approx((60, 0.04), abs=1e-3)
    assert [seconds(goal["time_from_start"]) for goal in (grasp, release)] == pytest.approx(
        time[held[[0, -1]] + [0, 1]]
    )
    for goal in goals:
        assert list(goal["goal"]) == ["command"] and list(command := goal["goal"]["command"]) == [
            "position",
            "max_effort",
        ]
        assert opening(command["position"]) == pytest.approx(goal["width"] - 0.002 * (goal is grasp), abs=1e-5)
        arrival = seconds(goal["time_from_start"]) + seconds(goal["duration"])
        assert np.interp(arrival, time, width) == pytest.approx(goal["width"], abs=1e-3)
        assert command["max_effort"] == 60


def test_a_hand_that_stays_as_it_is_has_no_goal_even_if_it_floats(export):
    save_wait({"hand": FLOATING | {"hand": "franka"}, "bare": BARE})
    code, out, _ = export("plan.json", "--hand-only", "--format", "yaml", "-o", "-", "--rate", 5)
    assert (code, yaml.safe_load(out)) == (0, {"joint_name": "finger_joint", "start_width": 0.08, "goals": []})


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.lists(st.floats(0, 0.08), min_size=2, max_size=12))
def test_a_hand_that_follows_the_goals_stays_within_4_mm_of_the_plan(steps):
    times = np.arange(10 * len(steps) - 9) / 10
    width = np.interp(times, np.arange(len(steps)), steps)
    followed = np.full(len(times), width[0])
    for time, duration, target, _ in hand_goals(times, np.column_stack([width, 0 * width])):
        later = times >= time
        followed[later] = np.interp(times[later], [time, time + duration], [followed[later][0], target])
    assert np.abs(followed - width).max() <= 0.004


@pytest.mark.parametrize(
    ("force", "expected"),
    [
        ([0, 9, 9, 0, 0], [(1, 9), (3, 0)]),
        ([9, 9, 9, 9, 0], [(0, 9), (4, 0)]),
        ([0, 9, 0, 9, 9], [(1, 9), (2, 0), (3, 9)]),
    ],
)
def test_each_grasp_and_each_release_is_a_goal_though_the_width_stays(force, expected):
    goals = hand_goals(np.arange(5.0), np.column_stack([np.full(5, 0.03), force]))
    assert [(goal.time, goal.force) for goal in goals] == expected


@pytest.mark.parametrize(
    ("robots", "words", "said"),
    [
        ({"arm": FRANKA}, ("--no-fingers",), "not allowed with"),
        ({"arm": BARE}, (), "there is no hand to export"),
        ({"arm": BARE, "hand": FLOATING}, ("--robot", "arm"), "there is no hand to export"),
        ({"hand": FLOATING}, ("-o", "out.yaml"), "are fixed, so a GripperCommand has no joint to move"),
        ({"arm": FRANKA, "hand": FLOATING}, ("-o", "out.yaml"), "choose with --robot among arm, hand"),
    ],
)
def test_bad_input_gets_one_message_and_no_file(export, robots, words, said):
    save_wait(robots)
    code, out, err = export("plan.json", "--hand-only", *words)
    assert (code, out, err.count("\n")) == (2, "", 1) and said in err, err
    assert {path.name for path in Path().iterdir()} == {"plan.json", "gantry.urdf"}
