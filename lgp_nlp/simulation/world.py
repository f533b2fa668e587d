"""A scene compiled by MuJoCo, and where each of the scene's things is in its arrays."""

from copy import copy
from urllib.parse import unquote

import mujoco
import numpy as np

from lgp_nlp.errors import InputError
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array, Indices
from lgp_nlp.scene import Scene, State
from lgp_nlp.simulation.mjcf import body_label
from lgp_nlp.simulation.rig import loose_bodies

SPREAD, SHIFT, TURN = 0.2, 1e-3, np.radians(1.0)  # of friction and mass, and of a start in m and rad, either way

_OVERLAP = 2e-5  # m: how much deeper than as written a varied start may lie in a neighbour


class World:
    """One model and its state. `parts` has the name of the part that each geom belongs to."""

    def __init__(self, scene: Scene, model: mujoco.MjModel) -> None:
        self.scene, self.model, self.data = scene, model, mujoco.MjData(model)
        self.loose = loose_bodies(scene)
        labels = (model.geom(number).name.partition(":")[0] for number in range(model.ngeom))
        self.parts = [unquote(name, errors="surrogatepass") for name in labels]
        if model.nkey:
            mujoco.mj_resetDataKeyframe(model, self.data, 0)

    @classmethod
    def compiled(cls, scene: Scene, mjcf: str) -> "World":
        try:
            return cls(scene, mujoco.MjModel.from_xml_string(mjcf))
        except ValueError as error:
            cause = f"MuJoCo cannot build the scene: {' '.join(str(error).split())}"
            raise InputError(scene.task.source, 0, cause) from None

    def pose_slots(self, owner: str) -> Indices:
        """Where qpos has the pose of a loose object or a floating robot."""
        return self.model.joint(body_label(owner)).qposadr[0] + np.arange(7)

    def joint_slots(self, robot: str) -> Indices:
        """Where qpos has the planned joints of a robot."""
        names = self.scene.robots[robot].joint_names
        return np.array([self.model.joint(body_label(robot, name)).qposadr[0] for name in names], int)

    def read(self, qpos: Array) -> State:
        """The joints and the poses in a qpos, or in rows of them."""
        scene, placed = self.scene, {}
        for name in (*self.loose, *(name for name, robot in scene.robots.items() if robot.floating)):
            slots, guide = self.pose_slots(name), scene.guides.get(name)
            placed[name] = guide.pose(qpos[..., slots[0]]) if guide else qpos[..., slots]
        return State({name: qpos[..., self.joint_slots(name)] for name in scene.robots}, placed)

    def state(self) -> State:
        """What sensors would measure now."""
        joints, placed = self.read(self.data.qpos)
        return State({name: q for name, q in joints.items() if q.size}, placed)

    def fresh(self, random: np.random.Generator | None = None) -> "World":
        """A copy at its start. With `random`, each pair's friction and each object's mass and start are varied."""
        world = World(self.scene, copy(self.model))
        if random is not None:
            world._vary_materials(random)
            for body in (body for body in self.loose if body not in self.scene.guides):
                world._vary_start(body, random.uniform(-SHIFT, SHIFT, 2), random.uniform(-TURN, TURN))
        return world

    def _vary_materials(self, random: np.random.Generator) -> None:
        """Both fingers of a hand have one factor against an object, as have all feet against their support."""
        model, owners = self.model, [*self.scene.robots, *self.scene.bodies]
        owner = np.array([owners.index(self.scene.parts[name].owner) for name in self.parts], int)
        factors = random.uniform(1 - SPREAD, 1 + SPREAD, (len(owners), len(owners)))
        model.pair_friction *= factors[*np.sort([owner[model.pair_geom1], owner[model.pair_geom2]], axis=0), None]
        for body in (model.body(body_label(name)) for name in self.loose):
            factor = random.uniform(1 - SPREAD, 1 + SPREAD)
            body.mass *= factor
            body.inertia *= factor
        for body in self.scene.guides:
            model.joint(body_label(body)).frictionloss *= random.uniform(1 - SPREAD, 1 + SPREAD)
        mujoco.mj_setConst(model, mujoco.MjData(model))

    def _vary_start(self, body: str, shift: Array, turn: float) -> None:
        """Move an object on the level. Where a neighbour is in the way, it goes the other way, or else stays."""
        slots, number = self.pose_slots(body), self.model.body(body_label(body)).id
        start, allowed = self.data.qpos[slots], self._depth(number) + _OVERLAP
        for along, about in ((1, 1), (-1, 1), (1, 0), (-1, 0), (0, 0)):
            quat = poses.multiply(poses.exp(about * turn * poses.UP), start[3:])
            self.data.qpos[slots] = np.r_[start[:2] + along * shift, start[2], quat]
            if self._depth(number) <= allowed:
                return

    def _depth(self, body: int) -> float:
        """How deep a body lies in any other [m]."""
        mujoco.mj_fwdPosition(self.model, self.data)
        own = (self.model.geom_bodyid[self.data.contact.geom] == body).any(axis=1)
        return -float(self.data.contact.dist[own].min(initial=0))
