"""Values as robots and ROS give them are accepted, and a refusal tells of all its faults with their remedy."""

import re
import subprocess
import sys

import numpy as np
import pytest
from arm_files import URDF, crane_task, write_crane
from scipy.spatial.transform import Rotation

import lgp_nlp
from lgp_nlp.batch.numbers import numbers_of
from lgp_nlp.checker import check_start
from lgp_nlp.execute.resample import resample
from lgp_nlp.geometry import poses
from lgp_nlp.scene import Scene

WAIT = "\nskeleton: [()]"
REACH = "objects: {g: {sphere: 0.01, ghost: on, position: [0.4, 0.5, 0.6]}}\nskeleton: (positionEq tool g)"
TURN = Rotation.from_euler("xyz", [0.3, -0.5, 2])


def start_fault(task):
    with pytest.raises(lgp_nlp.InputError) as caught:
        check_start(Scene(task))
    return caught.value.cause


@pytest.mark.parametrize(
    ("key", "value", "path"), [("rpy", [0.3, -0.5, 2], "yaw"), ("quat_xyzw", TURN.as_quat().tolist(), "w")]
)
def test_radians_and_ros_quaternions_wherever_a_pose_is(read, tmp_path, key, value, path):
    write_crane(tmp_path)
    pose = f"{key}: {value}"
    task = read(crane_task(f"{pose}, gripper: {{link: tool, {pose}}}", f"objects: {{a: {{sphere: 1, {pose}}}}}{WAIT}"))
    for holder in (task.objects["a"], task.robots["arm"], task.robots["arm"].gripper):
        assert poses.matrix(np.array(holder.pose[3:])) == pytest.approx(TURN.as_matrix())
    numbers = numbers_of(task)
    assert numbers[f"objects.a.{key}.{path}"].value == value[-1] and "objects.a.rpy_deg.yaw" not in numbers


@pytest.mark.parametrize("start", [[0, -2.0000001, 0.2], [0, -2.003, 0.3005], [7, 0, 0.2], [-40.3, 0, 0.2]])
def test_a_measured_start_solves_and_exports(read, tmp_path, start):
    write_crane(tmp_path)
    plan = lgp_nlp.solve(read(crane_task(f"start: {start}", REACH)))
    assert plan.feasible and plan.joints["arm"][0].tolist() == start
    assert np.ptp(plan.joints["arm"][:, 0]) < 2 * np.pi
    assert not resample(plan, 50).violations


def test_the_panda_may_start_a_hair_past_a_limit(read):
    robot = Scene(read("robots: {p: {model: panda, start: {panda_joint4: -0.0695}}}" + WAIT)).robots["p"]
    assert robot.start[3] == robot.upper[3] == -0.0695


def test_degrees_on_a_continuous_joint_get_a_warning(read, tmp_path):
    write_crane(tmp_path)
    with pytest.warns(lgp_nlp.InputWarning, match="the angle of turn looks like degrees"):
        read(crane_task("start: {turn: 90}"))


@pytest.mark.parametrize(
    ("text", "faults"),
    [
        (
            "objects:\n  a: {bx: [1, 1, 1], mas: 1}\n  b: {sphere: -1}\ntimings: {}" + WAIT,
            ["bx", "mas", "-1", "timings"],
        ),
        (
            "objects: {a: {sphere: 1}}\ncollisions: {ignore: [[a, x]]}\nskeleton: [(touch y z), (tuch a a)]",
            [*"xyz", "tuch"],
        ),
        ("robots: {p: {model: panda, start: {j1: 0, j2: 0}, lock: [j3]}}" + WAIT, ["j1", "j2", "j3"]),
        ("objects: {a: {sphere: 1, parent: x}, b: {sphere: 1, parent: y}}" + WAIT, ["x", "y"]),
    ],
)
def test_all_bad_keys_or_names_are_in_one_message(refusal, text, faults):
    causes = refusal(text)[1].split(" | ")
    assert len(causes) == len(faults) and all(any(f"'{fault}'" in cause for cause in causes) for fault in faults)


def test_the_search_for_faults_ends(refusal):
    cause = refusal("objects:\n" + "".join(f"  o{n}: {{ball: 1}}\n" for n in range(900)) + WAIT)[1]
    assert cause.count("unknown key") == 50 and cause.endswith("and more")


def test_every_joint_outside_its_limits_is_named(read):
    start = "start: {panda_joint1: 2.91, panda_joint2: -2}"
    cause = start_fault(read(f"robots:\n  a: {{model: panda, {start}}}\n  b: {{model: panda, {start}}}{WAIT}"))
    assert re.findall(r"panda_joint\d at \S+,", cause) == ["panda_joint1 at 2.91,", "panda_joint2 at -2,"] * 2


PILE = """
robots: {arm: {model: panda, position: [0, 0, -0.05]}}
objects:
  table: {box: [1, 1, 0.1], position: [1, 0, -0.05]}
  wall: {box: [0.1, 1, 1], position: [1.4, 0, 0.5]}
  post: {box: [0.05, 0.05, 0.05], position: [0, 0, 0.4]}
  'top, red': {box: [0.04, 0.04, 0.04], position: [1, 0, 0.055]}
  low: {box: [0.04, 0.04, 0.04], position: [1, 0, 0.018]}
  side: {sphere: 0.05, position: [1.31, 0.3, 0.045]}
initially: (dynamic low) (dynamic side)
skeleton: [()]
collisions:
  """


def test_all_overlaps_are_named_with_a_line_to_paste_and_clear_positions(read):
    cause = start_fault(read(PILE + "ignore: [[arm, table]]"))
    assert "'low' is clear of that at position: [1, 0, 0.02]" in cause
    assert "'side' is clear of that at position: [1.3, 0.3, 0.05]" in cause
    pasted = read(PILE + cause[cause.index("ignore: ") :])
    assert {("arm", "table"), ("low", "top, red"), ("side", "wall")} < set(pasted.collisions.ignore)
    check_start(Scene(pasted))


def test_a_sunk_stack_is_raised_from_the_bottom(read):
    cause = start_fault(read(PILE.replace("'top, red'", "top").replace("(dynamic side)", "(dynamic top)")))
    assert "'top' is clear of that at position: [1, 0, 0.06]" in cause


def test_a_robot_without_joints_solves(read, tmp_path):
    write_crane(tmp_path, re.sub("continuous|revolute|prismatic", "fixed", URDF))
    plan = lgp_nlp.solve(read(crane_task()))
    assert plan.feasible and len(plan.times) == 21


def test_no_fingers_drops_the_grippers_joint_and_not_its_namesake(read, tmp_path):
    write_crane(tmp_path, URDF.replace('"reach"', '"finger_joint"'))
    lgp_nlp.solve(read(crane_task("gripper: {link: tool, position: [0, 0, 0.1]}, fingers: moving"))).save(
        tmp_path / "p.json"
    )
    words = [sys.executable, "-m", "lgp_nlp", "export", str(tmp_path / "p.json"), "-o", "-", "--no-fingers"]
    header = subprocess.run(words, capture_output=True, text=True, check=True).stdout.partition("\n")[0]
    assert re.search(r"finger_joint\b", header) and "finger_joint_2" not in header
