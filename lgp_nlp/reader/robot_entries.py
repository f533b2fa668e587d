"""One entry under `robots`: its model, its gripper, and what it says about each joint."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

from lgp_nlp.errors import InputWarning, shown, unknown_name
from lgp_nlp.faults import Faults
from lgp_nlp.model.description import Description, Joint
from lgp_nlp.model.robot_kinds import KINDS, finger_joint_of, kind_of
from lgp_nlp.model.task import Limits, PerJoint, Robot
from lgp_nlp.reader.hands import with_hand
from lgp_nlp.reader.numerals import decimal_comma
from lgp_nlp.reader.physics import FINGER_SPEED
from lgp_nlp.reader.placements import stated_pose
from lgp_nlp.reader.places import KeyPath, Places

Entry = Mapping[str, Any]

_URDF_SUFFIXES = (".urdf", ".xml", ".xacro")


def names_a_file(entry: Entry, path: KeyPath, places: Places) -> bool:
    """Whether the model is a URDF rather than built in. Raises InputError if it is neither."""
    model = entry["model"]
    if model in KINDS:
        for key in filter(entry.get, ("gripper", "srdf", "packages", "xacro_args", "decompose")):
            raise places.error((*path, key), f"'{key}' goes only with a URDF file as 'model', not with '{model}'")
    elif not model.lower().endswith(_URDF_SUFFIXES):
        expected = f"{', '.join(map(repr, KINDS))} or the path of a .urdf file"
        raise places.error((*path, "model"), f"'model' must be {expected}, not '{shown(model, 40)}'")
    return model not in KINDS


def build_robot(name: str, entry: Entry, description: Description | None, real: bool, places: Places) -> Robot:
    path = ("robots", name)
    robot = Robot(
        name,
        entry["model"].rpartition("/")[2],
        stated_pose(entry, path, places),
        line=places.line(path),
        description=description,
    )
    robot = with_hand(robot, entry, real, places)
    joints = _Joints(robot, entry, places)
    start, positions = joints.start()
    speed, acceleration, torque = map(joints.figures, ("max_speed", "max_acceleration", "max_torque"))
    if real and robot.moving_fingers:
        speed = ((finger_joint_of(robot), FINGER_SPEED), *speed)
    robot = replace(robot, start=start, positions=positions, locked=joints.locked, home=joints.home())
    return replace(robot, max_speed=speed, max_acceleration=acceleration, max_torque=torque)


class _Joints:
    """Reads the keys that name a robot's joints or list a number for each."""

    def __init__(self, robot: Robot, entry: Entry, places: Places) -> None:
        self.robot, self.entry, self.places, self.path = robot, entry, places, ("robots", robot.name)
        self.arm = {joint.name: joint for joint in kind_of(robot).joints}
        self.finger = [Joint(finger_joint_of(robot), "prismatic")] if robot.moving_fingers else []
        self.known = self.arm | {joint.name: joint for joint in self.finger}
        with Faults() as faults:
            for key in ("lock", "start", "home", "max_speed", "max_acceleration", "max_torque"):
                for name in entry[key] if key == "lock" or isinstance(entry[key], dict) else ():
                    with faults.noted():
                        self._joint(name, key)
        self.locked = frozenset(entry["lock"])
        self.planned = [joint for name, joint in self.arm.items() if name not in self.locked]
        if robot.own_hand:  # then a list may leave out the hand's joint, as it may a built-in hand's
            self.finger = [self.arm[robot.own_hand.joint]]
            self.planned = [joint for joint in self.planned if joint not in self.finger]

    def _error(self, cause: str, *keys: str) -> Exception:
        return self.places.error((*self.path, *keys), cause)

    def _joint(self, name: str, key: str) -> Joint:
        if name in self.known:
            return self.known[name]
        cause = unknown_name("joint", name, self.known)
        if name == finger_joint_of(self.robot) and (self.robot.gripper or not self.robot.description):
            cause = f"'{name}' needs 'fingers: moving'"
        for joint in self.robot.description.joints if self.robot.description else ():
            if joint.name == name:
                cause = f"'{name}' mimics '{joint.leader}'; name that joint" if joint.leader else f"'{name}' is fixed"
        raise self._error(cause, key, name)

    def _listed(self, key: str) -> list[tuple[Joint, float]]:
        """A list holds a number for each planned joint of the arm, and then perhaps one for the fingers."""
        values, count = self.entry[key], len(self.planned)
        joints = self.planned + [joint for joint in self.finger if joint.name not in self.locked]
        if self.robot.model == "floating_gripper" and key == "start":
            raise self._error("a floating_gripper takes no 'start'; it starts at its 'position' and 'rpy_deg'", key)
        commas = self.places.tight_commas.get((*self.path, key), [])
        if 0 < len(commas) < len(values) - 1 and len(values) - len(commas) in (count, len(joints)):
            raise self._error(decimal_comma(commas[0]), key)
        if len(values) in (count, len(joints)):
            return list(zip(joints, values, strict=False))
        if self.robot.description or self.locked or key != "start":
            names = shown(", ".join(joint.name for joint in joints), 400)
            raise self._error(f"'{key}' must hold {count} numbers, not {len(values)}; the joints are {names}", key)
        if len(values) == count + 1:
            cause = f"'start' must hold {count} angles, not {len(values)}; a finger opening needs 'fingers: moving'"
            raise self._error(cause, key)
        cause = f"'start' must be a list of {count} or {count + 1} numbers, not of {len(values)}"
        raise self._error(cause + "; decimals take a point, not a comma" * (len(values) > count), key)

    def _stated(self, key: str) -> list[tuple[Joint, float]]:
        stated = self.entry[key]
        if isinstance(stated, dict):
            return [(self._joint(name, key), value) for name, value in stated.items()]
        if isinstance(stated, list):
            return self._listed(key)
        return [] if stated is None else [(joint, stated) for joint in self.planned]

    def figures(self, key: str) -> PerJoint:
        return tuple((joint.name, value) for joint, value in self._stated(key))

    def home(self) -> PerJoint:
        self._refuse_degrees("home", self._stated("home"))
        return self.figures("home")

    def start(self) -> tuple[tuple[float, ...] | None, PerJoint]:
        """The start if it is a list, and the positions that `start` and `lock` give by name."""
        start, held = self._stated("start"), self._stated("lock") if isinstance(self.entry["lock"], dict) else []
        for key, stated in (("start", start), ("lock", held)):
            self._refuse_degrees(key, stated)
        for joint, value in held:
            if dict(start).get(joint, value) != value:
                raise self._error(f"'start' and 'lock' put '{joint.name}' in different places", "lock", joint.name)
        listed = isinstance(self.entry["start"], list)
        named = tuple((joint.name, value) for joint, value in (held if listed else start + held))
        return tuple(self.entry["start"]) if listed else None, named

    def _refuse_degrees(self, key: str, stated: list[tuple[Joint, float]]) -> None:
        angles = [(joint, value) for joint, value in stated if joint.kind != "prismatic"]
        bounded = {joint for joint, _ in angles if joint.kind == "continuous" or math.isfinite(joint.lower)}
        doubtful = (value for joint, value in angles if not (joint in bounded and joint.admits(value)))
        largest = max(doubtful, key=abs, default=0)
        if abs(largest) > math.tau:
            radians = ", ".join(f"{math.radians(value):.4g}" for _, value in angles)
            cause = f"'{key}' looks like degrees, as it holds {largest:g}; in radians the angles are [{radians}]"
            raise self._error(cause, key)


def review_limits(robot: Robot, limits: Limits, stated: Collection[str], places: Places) -> Iterator[InputWarning]:
    """Warnings about a URDF's limits. Raises InputError if a `stated` kind of limit is on and has no figure."""
    if robot.description is None:
        return
    path, about = ("robots", robot.name), f"the URDF of robot '{shown(robot.name)}'"
    planned, hand = [joint for joint in kind_of(robot).joints if joint.name not in robot.locked], robot.own_hand
    for kind in ("acceleration", "torque", "speed"):
        given = dict(getattr(robot, f"max_{kind}"))
        arm = [joint for joint in planned if kind == "speed" or not (hand and hand.stated and hand.joint == joint.name)]
        missing = [joint.name for joint in arm if math.isinf(given.get(joint.name, getattr(joint, kind)))]
        if missing and getattr(limits, kind):
            cause = f"{about} has no {kind} limit for {shown(', '.join(missing), 200)}; give the robot 'max_{kind}'"
            if kind != "speed" and kind in stated:
                raise places.error(("limits", kind), cause)
            yield places.warning(path, cause)
    yield from _review_start(robot, planned, limits, places)
    if limits.torque and not robot.description.has_masses:
        yield places.warning(path, f"{about} gives no masses, so its torques leave out the arm's own weight")
    if limits.position and (stuck := [joint.name for joint in planned if joint.lower == joint.upper]):
        yield places.warning(path, f"{about} leaves no range to {shown(', '.join(stuck), 200)}; 'lock' or mend it")
    if not any(kinds for _, kinds in robot.description.links):
        yield places.warning(path, f"{about} has no <collision> shapes, so nothing keeps its links out of anything")


def _review_start(robot: Robot, planned: list[Joint], limits: Limits, places: Places) -> Iterator[InputWarning]:
    hand = robot.own_hand.joint if robot.own_hand and robot.own_hand.stated else None
    listed = sorted((joint.name for joint in planned), key=lambda name: name == hand)
    start = dict(zip(listed, robot.start or (), strict=False)) | dict(robot.positions)
    stated = [(joint, start[joint.name]) for joint in kind_of(robot).joints if joint.name in start]
    past = [
        f"{joint.name} at {value:g}"
        for joint, value in stated
        if joint.admits(value) and not replace(joint, lower=joint.soft[0], upper=joint.soft[1]).admits(value)
    ]
    if past and limits.position:
        cause = f"past the URDF's soft limits are {shown(', '.join(past), 400)}; the plan may go as far, but no farther"
        yield places.warning(("robots", robot.name, "start"), cause)
    wound = [joint.name for joint, value in stated if joint.kind == "continuous" and abs(value) >= 30 and not value % 5]
    if wound:
        cause = f"the angle of {shown(', '.join(wound), 400)} looks like degrees, but is read as radians: many turns"
        yield places.warning(("robots", robot.name, "start"), cause)
