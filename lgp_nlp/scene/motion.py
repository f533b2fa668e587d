"""The numbers of a plan: times, joint angles, poses and contact impulses."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array, Indices, Mask
from lgp_nlp.model.task import GRAVITY
from lgp_nlp.scene.scene import Scene

_BORNE = 0.05  # of an object's weight: under a fainter force it still falls as if it were free


@dataclass(frozen=True, eq=False)
class ContactTrack:
    """What `bodies[0]` gives `bodies[1]`, one row per sample, in world axes.

    `poa` [m] lies on both surfaces as they stand at `steps`. `impulse` [N s] changes the velocity at `acts_at`.
    """

    bodies: tuple[str, str]
    steps: Indices
    acts_at: Indices
    poa: Array
    impulse: Array


class State(NamedTuple):
    """One moment: the joints of each robot that has any, and the world poses of objects and of floating robots."""

    joints: dict[str, Array]
    poses: dict[str, Array]


@dataclass(frozen=True, eq=False)
class Motion:
    """T + 1 rows of everything that moves.

    `joints` has each robot with joints. `poses` has each object with a mode and each floating robot, as
    x y z qw qx qy qz in the world.
    """

    times: Array
    joints: dict[str, Array]
    poses: dict[str, Array]
    contacts: tuple[ContactTrack, ...]

    @classmethod
    def start_of(cls, scene: Scene) -> Self:
        """The one row of time zero."""
        joints = {name: robot.start[None] for name, robot in scene.robots.items() if robot.joint_names}
        moving = [*scene.task.switches, *(name for name, robot in scene.robots.items() if robot.floating)]
        return cls(np.zeros(1), joints, {name: scene.start_pose(name)[None] for name in moving}, ())

    def state(self, step: int) -> State:
        return State(*({name: rows[step] for name, rows in group.items()} for group in (self.joints, self.poses)))

    def joint_positions(self, scene: Scene, step: int) -> dict[str, float]:
        """Of each object that moves on a joint [rad or m]."""
        moving = ((name, guide) for name, guide in scene.guides.items() if name in self.poses)
        return {name: float(guide.positions(self.poses[name])[step]) for name, guide in moving}

    def followed_by(self, later: "Motion", steps: int) -> Self:
        """With the first steps of a motion that starts where this one ends. What that one lacks stands still."""
        done, rows = len(self.times) - 1, slice(1, steps + 1)

        def joined(own: dict[str, Array], more: dict[str, Array]) -> dict[str, Array]:
            return {
                name: np.vstack([q, more[name][rows] if name in more else q[[-1] * steps]]) for name, q in own.items()
            }

        contacts = (replace(each, steps=each.steps + done, acts_at=each.acts_at + done) for each in later.contacts)
        return type(self)(
            np.r_[self.times, self.times[-1] + later.times[rows]],
            joined(self.joints, later.joints),
            {name: poses.continuous(track) for name, track in joined(self.poses, later.poses).items()},
            (*self.contacts, *contacts),
        )

    def airborne(self, scene: Scene, body: str) -> Mask:
        """For each step, whether an object flies to the next: it can fall, and no lasting contact holds or bears it."""
        task, steps = scene.task, np.arange(len(self.times) - 1)
        flies, own = np.zeros(len(steps), bool), {part.name for part in scene.parts_of(body)}
        for literal in (*task.switches.get(body, ()), *task.of_kind("contact")):
            if literal.signature.inertial or (literal.signature.timing == "forced" and own & set(literal.args)):
                flies[slice(*task.span(literal))] = literal.signature.inertial
        bounces = [task.ends[literal.phase] for literal in task.literals if literal.signature.timing == "instant"]
        for track in (track for track in self.contacts if own & set(track.bodies) and flies.any()):
            weight = GRAVITY * scene.masses[body].mass * np.convolve(np.diff(self.times), [0.5, 0.5])[track.acts_at]
            lasting = (track.acts_at < track.steps) | ~np.isin(track.steps, bounces)
            flies &= ~np.isin(steps, track.acts_at[lasting & (np.linalg.norm(track.impulse, axis=1) > _BORNE * weight)])
        return flies


def along_flight(before: Array, after: Array, share: Array, tau: Array, centre: Array) -> Array:
    """Row by row, a pose within a step of free flight: its centre is g τ² s (1 − s) / 2 above the chord [m]."""
    pose, start, end = poses.blend(before, after, share), poses.to_world(before, centre), poses.to_world(after, centre)
    wanted = start + share[:, None] * (end - start) + np.outer(GRAVITY * tau**2 * share * (1 - share) / 2, poses.UP)
    pose[:, :3] += wanted - poses.to_world(pose, centre)
    return pose
