"""The commands on users' own robots and objects."""

from pathlib import Path

UR5 = """\
robots:
  arm:
    model: package://example-robot-data/robots/ur_description/urdf/ur5_robot.urdf
    start: {shoulder_lift_joint: -1.6, elbow_joint: 1.6, wrist_1_joint: -1.6, wrist_2_joint: -1.57}
objects:
  mark: {sphere: 0.02, position: [1.4, -0.3, 0.4], ghost: true}
timing: {steps_per_phase: 8}
skeleton:
  - (positionEq tool0 mark)
"""


def test_a_warning_is_one_line_and_the_solve_goes_on(run, skeleton):
    path = Path(skeleton())
    path.write_text(
        path.read_text().replace("objects:", "objects:\n  wall: {box: [800, 20, 600], position: [0, 50, 0]}")
    )
    code, _, err = run("solve", str(path))
    assert code == 0
    assert err.startswith("lgp-nlp: warning: drop.yaml, line 2: ")
    assert "millimetres" in err
    assert err.count("\n") == 1


def test_an_arm_with_every_joint_locked_is_only_an_obstacle(run, skeleton):
    path, joints = Path(skeleton()), ", ".join(f"panda_joint{number}" for number in range(1, 8))
    path.write_text(f"{path.read_text()}robots:\n  parked: {{model: panda, position: [0, 2, 0], lock: [{joints}]}}\n")
    assert run("solve", str(path))[0] == 0


def test_an_arm_with_no_gripper_is_told_that_its_goal_is_out_of_reach(run):
    Path("far.yaml").write_text(UR5)
    assert run("solve", "far.yaml")[0] == 1
    code, out, err = run("report", "plan.json")
    assert (code, err) == (1, "")
    assert "out of reach: 'mark' is at most 0.5" in out
