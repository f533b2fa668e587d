"""A trajectory as text: a table of comma-separated numbers, or ROS 2 messages in YAML."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import yaml

from lgp_nlp.execute.coordinates import turning
from lgp_nlp.execute.hands import full_force, hand_goals, holding
from lgp_nlp.execute.resample import Trajectory
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array

_RATES = ("position", "velocity", "acceleration")
_PAST = 2e-3  # m: a grasp aims this far inside its object, so that a hand under position control stalls on it

_Group = tuple[str, Sequence[str], Array]  # a quantity, what its columns are called, and their values


def to_csv(trajectory: Trajectory, joints: dict[str, list[int]]) -> str:
    """A header, and a row per sample. `joints` has the joints to list for each robot, by their index."""
    motions = [(name, group) for name in trajectory.samples for group in _groups(trajectory, name, joints[name])]
    return _table(trajectory, [*motions, *_commands(trajectory)])


def to_hand_csv(trajectory: Trajectory) -> str:
    """The time and the hands' commands alone."""
    return _table(trajectory, _commands(trajectory))


def _table(trajectory: Trajectory, groups: Iterable[tuple[str, _Group]]) -> str:
    columns = {"time": next(iter(trajectory.samples.values())).times}
    for name, (quantity, labels, rows) in groups:
        headings = (f"{quantity}.{_harmless(name)}.{_harmless(label)}" for label in labels)
        columns |= dict(zip(headings, rows.T, strict=True))
    table, row = np.round(np.column_stack(list(columns.values())), 9) + 0.0, ",".join(["%.9f"] * len(columns))
    return "\n".join([",".join(columns), *(row % tuple(values) for values in table), ""])


def _groups(trajectory: Trajectory, name: str, joints: list[int]) -> Iterator[_Group]:
    curve, robot = trajectory.samples[name], trajectory.scene.robots[name]
    for quantity, rows in zip(_RATES, curve.columns(joints)[1:], strict=True):
        yield quantity, [robot.joint_names[joint] for joint in joints], rows
    if robot.floating:
        quat = curve.columns(slice(-4, None))
        for quantity, rows in zip(_RATES, curve.columns(slice(-7, -4))[1:], strict=True):
            yield quantity, "xyz", rows
        yield "quaternion", "wxyz", poses.unit(quat.position)
        for quantity, rows in zip(_RATES[1:], turning(quat), strict=True):
            yield f"angular_{quantity}", "xyz", rows
    if impedance := trajectory.impedances.get(name):
        arm = [joint for joint in joints if not robot.jaw or joint != robot.jaw.joint]
        for quantity, rows in impedance._asdict().items():
            yield quantity, [robot.joint_names[joint] for joint in arm], rows[:, arm]
    yield "gripper", ("closed", "since"), np.column_stack(holding(trajectory.events, name, curve.times))


def _commands(trajectory: Trajectory) -> Iterator[tuple[str, _Group]]:
    for name in (name for name in trajectory.samples if name in trajectory.hands):
        yield name, ("gripper", ("width", "force"), trajectory.hands[name])


def _harmless(name: str) -> str:
    """Percent-encode all but letters, digits, _ and -. No spreadsheet can then find a separator or a formula in it."""
    return "".join(
        char if char.isalnum() or char in "_-" else "".join(f"%{b:02X}" for b in char.encode(errors="surrogatepass"))
        for char in name
    )


def to_joint_trajectory(trajectory: Trajectory, name: str, joints: list[int]) -> str:
    """The message has no field for a gripper, so its events are comments. A stamp of zero means "start now"."""
    curve, names = trajectory.samples[name].columns(joints), trajectory.scene.robots[name].joint_names
    lines = [f"# trajectory_msgs/msg/JointTrajectory of robot {_quoted(name)} at {trajectory.rate:g} Hz"]
    for event in trajectory.of_robot(name).events:
        lines.append(f"# gripper: {{time: {event.time:.9f}, action: {event.action}, object: {_quoted(event.body)}}}")
    lines += ["header:", "  stamp: {sec: 0, nanosec: 0}", '  frame_id: ""']
    lines += [f"joint_names: [{', '.join(_quoted(names[joint]) for joint in joints)}]", "points:"]
    numbers = f"[{', '.join(['%.9f'] * len(joints))}]"  # never an exponent: YAML 1.1 reads 1e-05 as a string
    point = f"- positions: {numbers}\n  velocities: {numbers}\n  accelerations: {numbers}\n  effort: "
    columns, impedance = [*curve[1:]], trajectory.impedances.get(name)
    point += numbers if impedance else "[]"
    if impedance:
        columns.append(impedance.torque[:, joints])
        lines.insert(1, f"# least stiffness: {numbers % tuple(impedance.stiffness[:, joints].min(axis=0))}")
    for time, values in zip(curve.times.tolist(), np.round(np.hstack(columns), 9) + 0.0, strict=True):
        lines += [point % tuple(values), f"  time_from_start: {_duration(time)}"]
    return "\n".join([*lines, ""])


def to_gripper_goals(trajectory: Trajectory, name: str) -> str:
    """Timed GripperCommand goals. Their `position` is that of the hand's joint, as drivers take it, not the width."""
    robot, commands = trajectory.scene.robots[name], trajectory.hands[name]
    jaw = robot.jaw
    assert jaw and jaw.joint is not None
    goals = list(hand_goals(trajectory.samples[name].times, commands))
    lines = [f"# Goals of control_msgs/action/GripperCommand for robot {_quoted(name)}"]
    lines += [f"joint_name: {_quoted(robot.joint_names[jaw.joint])}", f"start_width: {commands[0, 0]:.9f}"]
    lines += ["goals:" if goals else "goals: []"]
    for time, duration, width, force in goals:
        position = jaw.position(width - _PAST * (force > 0))
        lines += [
            f"- time_from_start: {_duration(time)}",
            f"  duration: {_duration(duration)}",
            f"  width: {width:.9f}",
            f"  force: {force:.9f}",
            f"  goal: {{command: {{position: {position:.9f}, max_effort: {full_force(jaw):.9f}}}}}",
        ]
    return "\n".join([*lines, ""])


def _duration(time: float) -> str:
    sec, nanosec = divmod(round(time * 1e9), 10**9)
    return f"{{sec: {sec}, nanosec: {nanosec}}}"


def _quoted(name: str) -> str:
    """A string on one line, in ASCII, whatever the name."""
    return str(yaml.safe_dump(name, default_style='"', width=2**31)).rstrip("\n")
