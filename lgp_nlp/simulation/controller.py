"""What turns a robot's commands into the forces of its motors."""

import mujoco
import numpy as np

from lgp_nlp.execute.coordinates import turning
from lgp_nlp.execute.curves import Curve
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.simulation.commands import Commands
from lgp_nlp.simulation.drives import RESPONSE, drive_of, finger_force, finger_speed
from lgp_nlp.simulation.mjcf import body_label
from lgp_nlp.simulation.world import World


class Controller:
    """For one robot. `prepare` reads the commands for the next few steps, and `apply` gives those of one of them."""

    def __init__(self, world: World, name: str, commands: Commands) -> None:
        robot = world.scene.robots[name]
        self._curve = commands.curve
        self._motors: list[_Arm | _Hand | _Base] = [_Arm(world, name, commands)]
        if robot.jaw and robot.jaw.joint is not None and commands.hand is not None:
            self._motors.append(_Hand(world, name, commands.curve.times, commands.hand))
        if robot.floating:
            self._motors.append(_Base(world, name))

    def prepare(self, times: Array) -> None:
        curve = self._curve.as_cubic(times)
        for motor in self._motors:
            motor.prepare(curve)

    def apply(self, step: int) -> None:
        for motor in self._motors:
            motor.apply(step)


def _row_at(times: Array, time: float) -> int:
    """The latest sample."""
    return max(int(np.searchsorted(times, time + 1e-9)) - 1, 0)


class _Arm:
    """τ = K (q* − q) + D (q̇* − q̇) + τ*, on top of gravity's torque, with critical damping D ∝ √K [N·m].

    Position control, where no stiffness is commanded, also supplies the torque that the arm's own motion needs.
    """

    def __init__(self, world: World, name: str, commands: Commands) -> None:
        self.model, self.data, self.commands = world.model, world.data, commands
        robot = world.scene.robots[name]
        fingers = robot.joint_names[robot.jaw.joint] if robot.jaw and robot.jaw.joint is not None else None
        self.columns = [k for k, joint in enumerate(commands.joints) if joint != fingers]
        labels = [body_label(name, commands.joints[k]) for k in self.columns]
        self.motors = np.array([self.model.actuator(label).id for label in labels], int)
        self.dofs = np.array([self.model.joint(label).dofadr[0] for label in labels], int)
        self.stiff = np.array(
            [drive_of(robot, robot.joint_names.index(commands.joints[k])).stiffness for k in self.columns]
        )
        gains = self.model.actuator_biasprm[self.motors]
        self.damping_per_root = -gains[:, 2] / np.sqrt(-gains[:, 1])

    def prepare(self, curve: Curve) -> None:
        commands, wanted = self.commands, curve.columns(self.columns)
        row = _row_at(commands.curve.times, curve.times[0])
        stiffness = self.stiff if commands.stiffness is None else commands.stiffness[row, self.columns]
        damping = self.damping_per_root * np.sqrt(stiffness)
        self.model.actuator_gainprm[self.motors, 0] = stiffness
        self.model.actuator_biasprm[self.motors, 1:3] = -np.column_stack([stiffness, damping])
        torque = 0.0 if commands.torque is None else commands.torque[row, self.columns]
        self.targets = wanted.position + (damping * wanted.velocity + torque) / stiffness
        self.data.qfrc_applied[self.dofs] = self._own_torque(wanted) if commands.stiffness is None else 0.0

    def _own_torque(self, wanted: Curve) -> Array:
        """M q̈* + C q̇ [N·m]."""
        acceleration, torque = np.zeros((2, self.model.nv))
        acceleration[self.dofs] = wanted.acceleration.mean(axis=0)
        mujoco.mj_mulM(self.model, self.data, torque, acceleration)
        return (torque + self.data.qfrc_bias - self.data.qfrc_gravcomp)[self.dofs]

    def apply(self, step: int) -> None:
        self.data.ctrl[self.motors] = self.targets[step]


class _Hand:
    """A motor of bounded force against a drag, which lets it reach the hand's speed and no more.

    A squeeze f of each finger takes τ = f dw/dq at the joint, where w is the width.
    """

    def __init__(self, world: World, name: str, times: Array, rows: Array) -> None:
        self.model, self.data, self.times, self.rows = world.model, world.data, times, rows
        robot = world.scene.robots[name]
        assert robot.jaw and robot.jaw.joint is not None
        self.jaw, self.force, self.speed = robot.jaw, finger_force(robot), finger_speed(robot)
        label, moved = body_label(name, robot.joint_names[robot.jaw.joint]), robot.coupling[:, robot.jaw.joint]
        self.motor, self.joint = self.model.actuator(label).id, self.model.joint(label)
        self.dofs = [
            self.model.joint(body_label(name, robot.model.names[int(k) + 1])).dofadr[0] for k in moved.nonzero()[0]
        ]
        self.share, order = 1 / np.square(moved).sum(), np.argsort(self.jaw.positions)
        self.gearing = self.jaw.positions[order], np.abs(np.gradient(self.jaw.widths, self.jaw.positions))[order]

    def prepare(self, curve: Curve) -> None:
        squeeze = self.rows[_row_at(self.times, curve.times[0]), 1]
        effort = (squeeze or self.force) * np.interp(self.data.qpos[self.joint.qposadr[0]], *self.gearing)
        self.model.jnt_actfrcrange[self.joint.id] = -effort, effort
        self.model.dof_damping[self.dofs] = self.share * effort / self.speed
        self.model.dof_armature[self.dofs] = RESPONSE * self.model.dof_damping[self.dofs]
        self.targets = self.jaw.position(np.interp(curve.times, self.times, self.rows[:, 0]))
        if squeeze:
            self.targets[:] = 2 * self.jaw.positions[0] - self.jaw.positions[-1]

    def apply(self, step: int) -> None:
        self.data.ctrl[self.motor] = self.targets[step]


class _Base:
    """A floating gripper hangs on a stiff spring and damper, whose other end follows the commands."""

    def __init__(self, world: World, name: str) -> None:
        self.model, self.data, self.slots = world.model, world.data, world.pose_slots(name)
        self.dofs = self.model.joint(body_label(name)).dofadr[0] + np.arange(6)

    def prepare(self, curve: Curve) -> None:
        place, quat = curve.columns(slice(-7, -4)), curve.columns(slice(-4, None))
        self.targets = np.hstack([place.position, poses.unit(quat.position)])
        spin, spin_rate = (poses.rotate(poses.conjugate(self.targets[:, 3:]), rate) for rate in turning(quat))
        self.forces = self.model.dof_damping[self.dofs] * np.hstack([place.velocity, spin])
        self.forces += self.model.dof_armature[self.dofs] * np.hstack([place.acceleration, spin_rate])

    def apply(self, step: int) -> None:
        self.model.qpos_spring[self.slots] = self.targets[step]
        self.data.qfrc_applied[self.dofs] = self.forces[step]
