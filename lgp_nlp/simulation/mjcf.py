"""A scene as MJCF, MuJoCo's XML, in one file that needs no other."""

from collections.abc import Iterable
from urllib.parse import quote
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np
import pinocchio as pin

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shapes import corners
from lgp_nlp.model.task import GRAVITY, Shape
from lgp_nlp.robot.model import RobotModel
from lgp_nlp.scene import Part, Scene
from lgp_nlp.simulation import surfaces
from lgp_nlp.simulation.drives import BASE_INERTIA, BASE_STIFFNESS, drive_of
from lgp_nlp.simulation.feet import FOOT_RADIUS, Feet
from lgp_nlp.simulation.rig import colliding_pairs, loose_bodies

_FACETS = 6  # in a quarter turn of a rounded edge, which then lies within 1% of its radius
_LEAST_MASS, _LEAST_INERTIA = 1e-6, 1e-12  # kg and kg·m², for a link that has none
_FRICTION_HARDNESS = 10  # MuJoCo's impratio: a held object then creeps by micrometres in a second


def label(*names: str) -> str:
    """What MuJoCo calls a thing. Percent-encoding keeps any name valid in XML, and different from all others."""
    return ":".join(quote(name, safe="#", errors="surrogatepass") for name in names)


def body_label(owner: str, joint: str | None = None) -> str:
    """The body of an object, of a robot's base or of one of its joints. Its joint and its actuator are called alike."""
    return label("body", owner) if joint is None else label("body", owner, joint)


def to_mjcf(scene: Scene, feet: Iterable[Feet] = ()) -> str:
    """Only the listed pairs collide. The keyframe `start` has the robots at their start, and holds them there."""
    return _Writer(scene).text(feet)


def _add(parent: Element, tag: str, **attributes: object) -> Element:
    def words(value: object) -> str:
        return (
            value if isinstance(value, str) else " ".join(f"{n + 0.0:.12g}" for n in np.ravel(np.array(value, float)))
        )

    return SubElement(parent, tag, {key: words(value) for key, value in attributes.items()})


def _at(pose: Array) -> dict[str, object]:
    return {"pos": pose[:3], "quat": pose[3:]}


def _inertial(body: Element, mass: float, centre: Array, inertia: Array) -> None:
    moments, axes = np.linalg.eigh(inertia)
    moments = np.maximum(moments, _LEAST_INERTIA)
    quat = poses.quaternion(axes * np.sign(np.linalg.det(axes)))
    _add(body, "inertial", pos=centre, quat=quat, mass=max(mass, _LEAST_MASS), diaginertia=moments)


def _surface_points(shape: Shape) -> Array:
    """The vertices of a hull, or points on the curved parts of a rounded box or cylinder. Flat faces are exact."""
    if shape.kind == "hull":
        return np.array(shape.vertices)
    quarter = np.linspace(0, np.pi / 2, _FACETS + 1)
    around, up = (angles.ravel() for angles in np.meshgrid(quarter, quarter))
    level = np.column_stack([np.cos(around), np.sin(around), np.zeros_like(up)])
    core = level * shape.half[0] + poses.UP * shape.half[2] if shape.kind == "cylinder" else np.array(shape.half)
    octant = core + shape.radius * (level * np.cos(up)[:, None] + np.outer(np.sin(up), poses.UP))
    signs = corners(Shape("box", (1.0, 1.0, 1.0), 0.0))
    return np.unique((signs[:, None] * octant).reshape(-1, 3).round(9) + 0.0, axis=0)


class _Writer:
    def __init__(self, scene: Scene) -> None:
        self.scene, self.root = scene, Element("mujoco", model="lgp-nlp")
        _add(self.root, "compiler", angle="radian", inertiafromgeom="false", balanceinertia="true")
        physics = {"integrator": "implicitfast", "cone": "elliptic", "impratio": _FRICTION_HARDNESS}
        option = _add(
            self.root, "option", timestep=surfaces.time_step(scene.task), gravity=-GRAVITY * poses.UP, **physics
        )
        _add(option, "flag", autoreset="disable")
        default = _add(self.root, "default")
        _add(default, "geom", contype=0, conaffinity=0)
        _add(default, "joint", solreflimit=surfaces.SOLREF, solimplimit=surfaces.SOLIMP)
        for tag in ("pair", "equality"):
            _add(default, tag, solref=surfaces.SOLREF, solimp=surfaces.SOLIMP)
        self.asset, self.world, self.contact, self.equality, self.actuator = (
            _add(self.root, tag) for tag in ("asset", "worldbody", "contact", "equality", "actuator")
        )
        self.meshes: dict[Shape, str] = {}
        self.qpos: list[float] = []
        self.ctrl: list[float] = []

    def text(self, feet: Iterable[Feet]) -> str:
        scene, loose = self.scene, loose_bodies(self.scene)
        for name, robot in scene.robots.items():
            self._robot(name, robot)
        bodies = {body: self._object(body, body in loose) for body in scene.bodies if scene.parts_of(body)}
        for a, b in colliding_pairs(scene):
            _add(self.contact, "pair", geom1=label(a.name), geom2=label(b.name), **surfaces.surface(scene, a, b))
        for face, each in enumerate(feet):
            self._feet(bodies[each.body], each, face)
        if self.qpos:
            _add(_add(self.root, "keyframe"), "key", name="start", qpos=self.qpos, ctrl=self.ctrl)
        indent(self.root)
        return tostring(self.root, encoding="unicode") + "\n"

    def _object(self, name: str, loose: bool) -> Element:
        body = _add(self.world, "body", name=body_label(name), **_at(self.scene.start_pose(name)))
        if joint := self.scene.task.joint_of(name):
            law = {
                "frictionloss": joint.resistance,
                "solimpfriction": surfaces.SOLIMP,
                "solreffriction": surfaces.SOLREF,
            }
            law |= (
                {"range": (joint.lower, joint.upper)} if np.isfinite(joint.upper) and joint.lower < joint.upper else {}
            )
            kind = {
                "type": "hinge" if joint.turns else "slide",
                "axis": joint.axis,
                "pos": joint.at,
                "ref": joint.start,
            }
            _add(body, "joint", name=body_label(name), **kind, **law)
            self.qpos.append(joint.start)
        elif loose:
            _add(body, "freejoint", name=body_label(name))
            self.qpos += self.scene.start_pose(name).tolist()
        if loose:
            masses = self.scene.masses[name]
            _inertial(body, masses.mass, masses.centre, masses.inertia)
        for part in self.scene.parts_of(name):
            self._geom(body, part)
        return body

    def _feet(self, body: Element, feet: Feet, face: int) -> None:
        own, support = self.scene.parts_of(feet.body)[0], self.scene.parts[feet.support]
        if support.ghost or not self.scene.collide(own.name, support.name):
            return
        surface = surfaces.surface(self.scene, support, own) | surfaces.FOOT
        for number, centre in enumerate(feet.centres):
            name = label(own.name, f"foot{face}.{number}")
            _add(body, "geom", name=name, type="sphere", size=FOOT_RADIUS, pos=centre, group=3)
            _add(self.contact, "pair", geom1=label(support.name), geom2=name, **surface)

    def _geom(self, body: Element, part: Part) -> None:
        shape, geom = part.shape, dict[str, object]()
        if shape.kind in ("sphere", "capsule"):
            geom = {"type": shape.kind, "size": (shape.radius, shape.half[2])}
        elif shape.kind != "hull" and not shape.radius:
            geom = {"type": shape.kind, "size": shape.half if shape.kind == "box" else shape.half[1:]}
        elif shape not in self.meshes:
            self.meshes[shape] = label(part.name)
            _add(self.asset, "mesh", name=label(part.name), vertex=_surface_points(shape))
        geom = geom or {"type": "mesh", "mesh": self.meshes[shape]}
        _add(body, "geom", name=label(part.name), **geom, **_at(part.offset))

    def _robot(self, name: str, robot: RobotModel) -> None:
        base = _add(self.world, "body", name=body_label(name), gravcomp=1, **_at(self.scene.start_pose(name)))
        if robot.floating:
            damping = 2 * np.sqrt(BASE_STIFFNESS * BASE_INERTIA)
            spring = {"stiffness": BASE_STIFFNESS, "damping": damping, "armature": BASE_INERTIA}
            _add(base, "joint", name=body_label(name), type="free", **spring)
            self.qpos += self.scene.start_pose(name).tolist()
        self._link(base, name, robot, 0)
        for index, joint in enumerate(robot.joint_names):
            drive, called = drive_of(robot, index), body_label(name, joint)
            damping = 0 if drive.drag else 2 * np.sqrt(drive.stiffness * _felt_inertia(robot, index, drive.inertia))
            _add(self.actuator, "position", name=called, joint=called, kp=drive.stiffness, kv=damping)
            self.ctrl.append(robot.start[index])

    def _link(self, body: Element, name: str, robot: RobotModel, joint: int) -> None:
        """Fill in the body of Pinocchio's joint, and add those beyond it."""
        model, inertia = robot.model, robot.model.inertias[joint]
        _inertial(body, inertia.mass, inertia.lever, inertia.inertia)
        for part in self.scene.parts_of(name):
            if part.joint == joint:
                self._geom(body, part)
        for child in (child for child in range(1, model.njoints) if model.parents[child] == joint):
            placement, called = model.jointPlacements[child], body_label(name, model.names[child])
            quat = poses.quaternion(placement.rotation)
            beyond = _add(body, "body", name=called, pos=placement.translation, quat=quat, gravcomp=1)
            self._joint(beyond, name, robot, child)
            self._link(beyond, name, robot, child)

    def _joint(self, body: Element, name: str, robot: RobotModel, joint: int) -> None:
        """Joints that mimic one another share their motor's inertia and drag, so that none is the weak link."""
        model, row, rest = robot.model, robot.coupling[joint - 1], robot.rest[joint - 1]
        index, called = int(np.abs(row).argmax()), body_label(name, model.names[joint])
        drive, share = drive_of(robot, index), 1 / np.square(robot.coupling[:, index]).sum()
        motion = pin.computeJointJacobian(model, model.createData(), pin.neutral(model), joint).reshape(6, -1)
        linear, angular = np.split(motion[:, joint - 1], 2)
        kind = {"type": "hinge", "axis": angular} if angular.any() else {"type": "slide", "axis": linear}
        if (leader := body_label(name, robot.joint_names[index])) != called:
            _add(self.equality, "joint", joint1=called, joint2=leader, polycoef=(rest, row[index], 0, 0, 0))
        else:
            kind |= {"actuatorfrcrange": (-drive.effort, drive.effort)} if np.isfinite(drive.effort) else {}
            kind |= {"range": np.sort(robot.jaw.positions[[0, -1]])} if robot.jaw and drive.drag else {}
        _add(body, "joint", name=called, armature=share * drive.inertia, damping=share * drive.drag, **kind)
        self.qpos.append(row @ robot.start + rest)


def _felt_inertia(robot: RobotModel, joint: int, rotor: float) -> float:
    """The diagonal entry of the mass matrix at the start, with the rotor's [kg·m² or kg]."""
    matrix = np.triu(pin.crba(robot.model, robot.model.createData(), robot.configuration(robot.start)))
    column = robot.coupling[:, joint]
    return float(column @ (matrix + np.triu(matrix, 1).T) @ column + rotor)
