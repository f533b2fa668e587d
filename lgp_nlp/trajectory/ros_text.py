"""One robot's trajectory as a ROS 2 trajectory_msgs/msg/JointTrajectory, in the YAML that `ros2 topic pub` reads."""

import numpy as np
import yaml

from lgp_nlp.trajectory.resample import Trajectory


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
