"""A piece of furniture from its URDF: a fixed object, and one with a joint for each door, drawer or knob.

An entry `cabinet` gives a ghost of that name at its pose, and a part `cabinet.LINK` for each link with a shape.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import Element, fromstring

import numpy as np
import pinocchio as pin

from lgp_nlp.errors import shown, unknown_name
from lgp_nlp.model.description import Description, Joint
from lgp_nlp.model.task import Articulation, Object, Placement, Shape
from lgp_nlp.reader.assets.robot_files import RobotFiles
from lgp_nlp.reader.assets.store import Assets
from lgp_nlp.reader.placements import stated_pose
from lgp_nlp.reader.places import Places
from lgp_nlp.reader.schema import FURNITURE, HINGE, SLIDE
from lgp_nlp.reader.syntax.colors import rgba
from lgp_nlp.robot.urdf import collision_shapes

_MARK = Shape("sphere", (0.0, 0.0, 0.0), 0.005)


def furniture(name: str, stated: Mapping[str, Any], places: Places, assets: Assets) -> dict[str, Object]:
    """Raises InputError for a URDF that cannot be used, and for a joint's name or start that it does not have."""
    return {each.name: each for each in _Piece(name, FURNITURE.with_defaults(stated), places, assets).objects()}


def _placement(pose: pin.SE3) -> Placement:
    x, y, z, i, j, k, w = pin.SE3ToXYZQUAT(pose).tolist()
    return x, y, z, w, i, j, k


def _numbers(joint: Element, tag: str, key: str, default: str = "0 0 0") -> np.ndarray:
    found = joint.find(tag)
    return np.array((default if found is None else found.get(key, default)).split(), float)


class _Piece:
    """Links that fixed joints connect make one body. So do those beyond a second moving joint, which is locked."""

    def __init__(self, name: str, entry: Mapping[str, Any], places: Places, assets: Assets) -> None:
        self.name, self.entry, self.places, self.assets, self.path = name, entry, places, assets, ("furniture", name)
        files = RobotFiles({**entry, "srdf": None}, self.path, places, assets)
        self.description: Description = files.description({"acceleration": False})
        urdf = fromstring(self.description.urdf)
        self.tags = {(tag.tag, tag.get("name")): tag for tag in urdf}
        self.joints = {joint.name: joint for joint in self.description.joints if joint.kind != "fixed"}
        for key in ("start", "resistance"):
            for unknown in (joint for joint in entry[key] if joint not in self.joints):
                raise places.error((*self.path, key, unknown), unknown_name("joint", unknown, self.joints))

    def objects(self) -> Iterator[Object]:
        x, y, z, w, i, j, k = pose = stated_pose(self.entry, self.path, self.places)
        color, base = (
            self.entry["color"] and rgba(self.entry["color"]),
            pin.XYZQUATToSE3(np.array([x, y, z, i, j, k, w])),
        )
        whole = Object(self.name, _MARK, pose, ghost=True, line=self.places.line(self.path), furniture=self.name)
        whole = replace(whole, color=color or None, friction=self.entry["friction"])
        yield whole
        frames, movers = self._frames(base)
        for mover in dict.fromkeys(movers.values()):
            links = [link for link in frames if movers[link] is mover]
            shapes = [found for link in links for found in self._shapes(link, frames[link])]
            parent, origin = self.name, base
            if mover and shapes:
                (parent, shape, origin), *shapes = shapes
                joint = self._articulation(mover, origin.actInv(frames[mover.child]))
                mass = sum(float(_numbers(self.tags["link", link], "inertial/mass", "value", "0")[0]) for link in links)
                body = replace(whole, name=parent, shape=shape, pose=_placement(origin), ghost=False)
                yield replace(body, mass=mass or None, joint=joint)
            for name, shape, at in shapes:
                yield Object(name, shape, _placement(origin.actInv(at)), parent, line=whole.line, furniture=self.name)

    def _frames(self, base: pin.SE3) -> tuple[dict[str, pin.SE3], dict[str, Joint | None]]:
        """Each link's world pose, and the joint that moves it, if any."""
        children = {joint.child for joint in self.description.joints}
        root = next(link for link, _ in self.description.links if link not in children)
        frames, movers = {root: base}, dict[str, Joint | None]({root: None})
        for joint in self.description.joints:
            tag, moves = self.tags["joint", joint.name], joint.kind != "fixed"
            origin = pin.SE3(pin.rpy.rpyToMatrix(_numbers(tag, "origin", "rpy")), _numbers(tag, "origin", "xyz"))
            way = self._axis(joint) * self._start(joint) if moves else np.zeros(3)
            twist = np.r_[way, 0, 0, 0] if joint.kind == "prismatic" else np.r_[0, 0, 0, way]
            frames[joint.child] = frames[joint.parent] * origin * pin.exp6(twist)
            movers[joint.child] = movers[joint.parent] or (joint if moves else None)
            if moves and (movers[joint.parent] or joint.leader):
                why = (
                    "stays at its start, as it is on another that moves" if movers[joint.parent] else "mimics no other"
                )
                self.assets.warnings.append(self.places.warning(self.path, f"joint '{shown(joint.name)}' {why} here"))
        return frames, movers

    def _axis(self, joint: Joint) -> np.ndarray:
        axis = _numbers(self.tags["joint", joint.name], "axis", "xyz")
        return np.asarray(axis / np.linalg.norm(axis))

    def _start(self, joint: Joint) -> float:
        if not joint.admits(start := self.entry["start"].get(joint.name, joint.home)):
            cause = f"'{shown(joint.name)}' cannot start at {start:g}; its range is {joint.lower:g} to {joint.upper:g}"
            raise self.places.error((*self.path, "start", joint.name), cause)
        return float(np.clip(start, joint.lower, joint.upper))

    def _articulation(self, joint: Joint, frame: pin.SE3) -> Articulation:
        """`frame` is the joint's, in that of the object."""
        turns, tag = joint.kind != "prismatic", self.tags["joint", joint.name]
        usual = (HINGE if turns else SLIDE).keys["resistance"].default
        resistance = self.entry["resistance"].get(
            joint.name, float(_numbers(tag, "dynamics", "friction", "0")[0]) or usual
        )
        axis, at = (tuple(each.tolist()) for each in (frame.rotation @ self._axis(joint), frame.translation))
        ends = (joint.lower, joint.upper) if math.isfinite(joint.upper - joint.lower) else (-math.inf, math.inf)
        return Articulation(turns, axis, at, *ends, resistance, self._start(joint), joint.name)

    def _shapes(self, link: str, frame: pin.SE3) -> Iterator[tuple[str, Shape, pin.SE3]]:
        for number, (shape, pose) in enumerate(collision_shapes(self.tags["link", link], self.description.hulls), 1):
            yield f"{self.name}.{link}" + f"#{number}" * (number > 1), shape, frame * pose
