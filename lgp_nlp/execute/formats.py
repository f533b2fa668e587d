"""A trajectory as text: a table of comma-separated numbers, or a ROS 2 JointTrajectory in YAML."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np
import yaml

from lgp_nlp.execute.coordinates import turning
from lgp_nlp.execute.hands import holding
from lgp_nlp.execute.resample import Trajectory
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array

_RATES = ("position", "velocity", "acceleration")


def to_csv(trajectory: Trajectory, joints: dict[str, list[int]]) -> str:
    """A header, and a row per sample. `joints` has the joints to list for each robot, by their index."""
    columns = {"time": next(iter(trajectory.samples.values())).times}
    for groups, name in product((_groups, _commands), trajectory.samples):
        for quantity, labels, rows in groups(trajectory, name, joints[name]):
            headings = (f"{quantity}.{_harmless(name)}.{_harmless(label)}" for label in labels)
            columns |= dict(zip(headings, rows.T, strict=True))
    table, row = np.round(np.column_stack(list(columns.values())), 9) + 0.0, ",".join(["%.9f"] * len(columns))
    return "\n".join([",".join(columns), *(row % tuple(values) for values in table), ""])


def _groups(trajectory: Trajectory, name: str, joints: list[int]) -> Iterator[tuple[str, Sequence[str], Array]]:
    """A quantity, what its columns are called, and their values."""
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
    yield "gripper", ("closed", "since"), np.column_stack(holding(trajectory.events, name, curve.times))


def _commands(trajectory: Trajectory, name: str, joints: list[int]) -> Iterator[tuple[str, Sequence[str], Array]]:
    """These come after all robots' motions."""
    if name in trajectory.hands:
        yield "gripper", ("width", "force"), trajectory.hands[name]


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
    point = f"- positions: {numbers}\n  velocities: {numbers}\n  accelerations: {numbers}\n  effort: []"
    for time, values in zip(curve.times.tolist(), np.round(np.hstack(curve[1:]), 9) + 0.0, strict=True):
        sec, nanosec = divmod(round(time * 1e9), 10**9)
        lines += [point % tuple(values), f"  time_from_start: {{sec: {sec}, nanosec: {nanosec}}}"]
    return "\n".join([*lines, ""])


def _quoted(name: str) -> str:
    """A string on one line, in ASCII, whatever the name."""
    return str(yaml.safe_dump(name, default_style='"', width=2**31)).rstrip("\n")
