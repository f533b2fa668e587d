"""Where a flying object might be at the end of a phase.

From rest, its path is known, so it is followed bounce by bounce. Once a hand has had a say, it is aimed instead.
"""

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shapes import core_box, outer_half
from lgp_nlp.geometry.surface import from_surface
from lgp_nlp.predicates.resting import UP
from lgp_nlp.solver import proposals
from lgp_nlp.solver.carrying import carriers, sides
from lgp_nlp.solver.proposals import Spot
from lgp_nlp.solver.reach import Hand
from lgp_nlp.solver.swarm import Swarm
from lgp_nlp.task.model import GRAVITY, Literal

Meeting = tuple[Literal, str, str]
"""A literal that makes two parts touch, the object's own part, and the other."""


def meeting(swarm: Swarm, body: str, phase: int) -> Meeting | None:
    """What an object comes to touch as a phase ends, unless a hand carries that."""
    frames = carriers(swarm.layout, min(phase, len(swarm.task.phases)))
    for literal in swarm.task.literals:
        pair = sides(swarm.task, literal, body) if literal.signature.meets and literal.phase == phase else None
        if pair and not Hand.carrying(swarm.layout, frames[swarm.scene.index[pair[1]]]):
            return literal, *pair
    return None


def against(swarm: Swarm, body: str, own: str, spot: Spot) -> Array:
    """The object shifted so that its part `own` touches a spot in the world."""
    pose, own_pose = swarm.pose(body), swarm.pose(own)
    shape = swarm.scene.parts[own].shape
    tip = proposals.spot_facing(shape, proposals.to_axes(own_pose, -spot.normal), core_box(shape)[0])
    pose[:, :3] += spot.point - poses.to_world(own_pose, tip.point)
    return pose


def _parabola(position: Array, velocity: Array, time: Array) -> Array:
    return position + velocity * time - UP * GRAVITY * time**2 / 2


def flown(swarm: Swarm, body: str, phase: int) -> Array:
    task, pose, met = swarm.task, swarm.pose(body), meeting(swarm, body, phase)
    velocity = swarm.notes.pop(("velocity", body, phase - 1), None)
    if phase == 1 or task.mode_name(body, task.ends[phase - 1] - 1) in (None, "stableOn"):
        velocity = np.zeros((len(swarm), 3))
    time = np.full((len(swarm), 1), task.phases[phase - 1].duration)
    if velocity is None:
        if met:
            return against(swarm, body, met[1], aimed(swarm, body, met, phase))
        pose[:, :3] = _parabola(pose[:, :3], UP * GRAVITY * time / 3, time)
        return pose
    if task.has_free_time(phase):
        time = _time_to_meet(swarm, met, velocity, time) if met else time * swarm.rng.uniform(0.7, 1.3, time.shape)
        swarm.notes["duration", phase] = time
    pose[:, :3], velocity = _parabola(pose[:, :3], velocity, time), velocity - UP * GRAVITY * time
    if met:
        literal, own, other = met
        spot = proposals.nearest_spot(swarm.scene.parts[other].shape, poses.to_local(swarm.pose(other), pose[:, :3]))
        spot = spot.moved(swarm.pose(other))
        pose, closing = against(swarm, body, own, spot), np.sum(velocity * spot.normal, 1, keepdims=True)
        if literal.signature.kind == "contact":
            velocity = velocity - (1 + literal.options.get("elasticity", 0)) * closing * spot.normal
    struck = any(
        c.phase == phase and sides(task, c, body) and not (met and c is met[0]) for c in task.of_kind("contact")
    )
    if not struck:
        swarm.notes["velocity", body, phase] = velocity
    return pose


def _time_to_meet(swarm: Swarm, met: Meeting, velocity: Array, preferred: Array) -> Array:
    """When the parabola first touches the other part on its way in, or else comes closest."""
    own, other = (swarm.scene.parts[name].shape for name in met[1:])
    times = np.linspace(0, max(3 * preferred.max(), 2.0), 400)[1:, None, None]
    local = poses.to_local(swarm.pose(met[2]), _parabola(swarm.pose(met[1])[:, :3], velocity, times))
    gap = from_surface(other, local)[0] - outer_half(own).min()
    hit = (gap[1:] < 0) & (np.diff(gap, axis=0) < 0)
    return times[np.where(hit.any(0), hit.argmax(0), gap[1:].argmin(0) + 1), 0]


def aimed(swarm: Swarm, body: str, met: Meeting, phase: int) -> Spot:
    """A spot on the side that the object comes from, most often on a broad face, and towards what it meets next."""
    rng, count, shape = swarm.rng, len(swarm), swarm.scene.parts[met[2]].shape
    obstacle, source, onward = swarm.pose(met[2]), swarm.pose(met[1])[:, :3], meeting(swarm, body, phase + 1)
    local = poses.to_local(obstacle, source)
    normal = proposals.nearest_spot(shape, local).normal
    if shape.kind == "box":
        broad = np.eye(3)[np.argmin(shape.half)] * np.where(local < 0, -1, 1)
        near = proposals.flattened(shape, normal + 0.2 * rng.normal(size=normal.shape))
        normal = np.where(rng.random((count, 1)) < 0.7, broad, near)
    aim = source + rng.random((count, 1)) * (swarm.pose(onward[2] if onward else met[2])[:, :3] - source)
    return proposals.spot_facing(shape, normal, 0.9 * poses.to_local(obstacle, aim)).moved(obstacle)
