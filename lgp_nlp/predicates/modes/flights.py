"""Where a flying object might be at the end of a phase.

From rest, its path is known, so it is followed bounce by bounce. Once a hand has had a say, it is aimed instead.
"""

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import UP, Array
from lgp_nlp.geometry.shapes import core_box, outer_half
from lgp_nlp.geometry.surface import from_surface
from lgp_nlp.model.task import GRAVITY, Literal
from lgp_nlp.sampling import Particles, Spot, draws, hands_of
from lgp_nlp.sampling.carrying import sides

Meeting = tuple[Literal, str, str]  # a literal that makes two parts touch, the object's own part, and the other
_DURATIONS = (0.7, 1.3)  # of the preferred one, for a free flight that meets nothing
_BROAD, _SPREAD = 0.7, 0.2  # the share of aims at a box's broad face, and the others' spread [rad] about the near side
_INNER = 0.9  # an aim is drawn towards the middle of what it meets, away from the edges


def meeting(particles: Particles, body: str, phase: int) -> Meeting | None:
    """What an object comes to touch as a phase ends, unless a hand carries that."""
    hands = hands_of(particles.layout, min(phase, len(particles.task.phases)))
    for literal in particles.task.literals:
        pair = sides(particles.task, literal, body) if literal.signature.meets and literal.phase == phase else None
        if pair and pair[1] not in hands:
            return literal, *pair
    return None


def against(particles: Particles, body: str, own: str, spot: Spot) -> Array:
    """The object shifted so that its part `own` touches a spot in the world."""
    pose, own_pose = particles.pose(body), particles.pose(own)
    shape = particles.scene.parts[own].shape
    tip = draws.spot_facing(shape, draws.to_axes(own_pose, -spot.normal), core_box(shape)[0])
    pose[:, :3] += spot.point - poses.to_world(own_pose, tip.point)
    return pose


def _parabola(position: Array, velocity: Array, time: Array) -> Array:
    return position + velocity * time - UP * GRAVITY * time**2 / 2


def flown(particles: Particles, body: str, phase: int) -> Array:
    task, pose, met = particles.task, particles.pose(body), meeting(particles, body, phase)
    velocity = particles.choices.pop(("velocity", body, phase - 1), None)
    earlier = task.mode(body, task.ends[phase - 1] - 1)
    if not earlier or (earlier.signature.rigid and earlier.signature.rests):
        velocity = np.zeros((len(particles), 3))
    time = np.full((len(particles), 1), task.phases[phase - 1].duration)
    if velocity is None:
        if met:
            return against(particles, body, met[1], aimed(particles, body, met, phase))
        pose[:, :3] = _parabola(pose[:, :3], UP * GRAVITY * time / 3, time)
        return pose
    if task.has_free_time(phase):
        time = (
            _time_to_meet(particles, met, velocity, time)
            if met
            else time * particles.rng.uniform(*_DURATIONS, time.shape)
        )
        particles.choices["duration", phase] = time
    pose[:, :3], velocity = _parabola(pose[:, :3], velocity, time), velocity - UP * GRAVITY * time
    if met:
        literal, own, other = met
        spot = draws.nearest_spot(
            particles.scene.parts[other].shape, poses.to_local(particles.pose(other), pose[:, :3])
        )
        spot = spot.moved(particles.pose(other))
        pose, closing = against(particles, body, own, spot), np.sum(velocity * spot.normal, 1, keepdims=True)
        if literal.signature.kind == "contact":
            velocity = velocity - (1 + literal.options.get("elasticity", 0)) * closing * spot.normal
    struck = any(
        c.phase == phase and sides(task, c, body) and not (met and c is met[0]) for c in task.of_kind("contact")
    )
    if not struck:
        particles.choices["velocity", body, phase] = velocity
    return pose


def _time_to_meet(particles: Particles, met: Meeting, velocity: Array, preferred: Array) -> Array:
    """When the parabola first touches the other part on its way in, or else comes closest."""
    own, other = (particles.scene.parts[name].shape for name in met[1:])
    times = np.linspace(0, max(3 * preferred.max(), 2.0), 400)[1:, None, None]
    local = poses.to_local(particles.pose(met[2]), _parabola(particles.pose(met[1])[:, :3], velocity, times))
    gap = from_surface(other, local)[0] - outer_half(own).min()
    hit = (gap[1:] < 0) & (np.diff(gap, axis=0) < 0)
    return times[np.where(hit.any(0), hit.argmax(0), gap[1:].argmin(0) + 1), 0]


def aimed(particles: Particles, body: str, met: Meeting, phase: int) -> Spot:
    """A spot on the side that the object comes from, most often on a broad face, and towards what it meets next."""
    rng, count, shape = particles.rng, len(particles), particles.scene.parts[met[2]].shape
    obstacle, source, onward = (
        particles.pose(met[2]),
        particles.pose(met[1])[:, :3],
        meeting(particles, body, phase + 1),
    )
    local = poses.to_local(obstacle, source)
    normal = draws.nearest_spot(shape, local).normal
    if shape.kind == "box":
        broad = np.eye(3)[np.argmin(shape.half)] * np.where(local < 0, -1, 1)
        near = draws.flattened(shape, normal + _SPREAD * rng.normal(size=normal.shape))
        normal = np.where(rng.random((count, 1)) < _BROAD, broad, near)
    aim = source + rng.random((count, 1)) * (particles.pose(onward[2] if onward else met[2])[:, :3] - source)
    return draws.spot_facing(shape, normal, _INNER * poses.to_local(obstacle, aim)).moved(obstacle)
