"""Rules on when and where bodies exchange impulses."""

from collections.abc import Iterator

import numpy as np

from lgp_nlp.checker import tolerances
from lgp_nlp.checker.playback.gaps import to_surface
from lgp_nlp.checker.playback.impulses import governed, governors, literals_of, loads
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.readings import Readings, Subject, length
from lgp_nlp.checker.rules import contact_laws
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.surface import radially
from lgp_nlp.model.task import Literal
from lgp_nlp.scene import ContactTrack
from lgp_nlp.scene.contacts import edge_margin, edged


def rules(replay: Replay) -> Iterator[Readings]:
    for track in replay.motion.contacts:
        yield declared(replay, track)
    for literal in replay.task.of_kind("contact"):
        if literal.signature.timing != "complementary":
            yield touches(replay, literal)
        if literal.signature.timing == "instant":
            yield bounce_listed(replay, literal, governed(replay, literal))
    for load in loads(replay):
        literal, track = load.literal, load.track
        if literal.signature.timing != "instant":
            yield from no_force_at_a_distance(replay, literal, track)
        yield from (on_both_surfaces(replay, literal, track), where_they_meet(replay, literal, track))
        yield from contact_laws.rules(load)
        if replay.task.real and literal.signature.timing == "forced":
            yield from clear_of_edges(replay, literal, track)


def declared(replay: Replay, track: ContactTrack) -> Readings:
    """Each sample lies within a literal of its pair, and acts at its step or, for a lasting contact, one before."""
    literals = literals_of(replay.task, track.bodies)
    unnamed = Subject(0, f"(contact of {' and '.join(track.bodies)})", track.bodies)
    subject = Subject.of_literal(literals[0]) if literals else unnamed
    meaning = "has an impulse that the skeleton does not allow"
    return Readings.forbid("impulse declared", subject, track.steps, governors(replay.task, track) < 0, meaning)


def bounce_listed(replay: Replay, literal: Literal, track: ContactTrack) -> Readings:
    """A bounce has a sample that acts at its step, unless the plan ends there."""
    step = replay.task.ends[literal.phase]
    missing = step < replay.task.steps and step not in track.acts_at
    return Readings.forbid("bounce listed", Subject.of_literal(literal), step, missing, "has no impulse")


def touches(replay: Replay, literal: Literal) -> Readings:
    """d(a, b) = 0 [m] at every step of a forced contact, and at a bounce."""
    steps = replay.steps_of(literal)
    error = np.abs(replay.gap_at(literal.args[0], literal.args[1], steps)[0])
    return Readings("contact gap", Subject.of_literal(literal), steps, error, tolerances.LENGTH, "m", "from touching")


def no_force_at_a_distance(replay: Replay, literal: Literal, track: ContactTrack) -> Iterator[Readings]:
    """d(a, b) = 0 [m] at the end of the step on which a lasting contact's impulse acts, or it would be a free kick.

    So would it be if they parted within that tolerance in a short step: Δd / τ ≤ 0 [m/s], but for an overlapping start.
    """
    steps, subject = np.minimum(track.acts_at + 1, replay.task.steps), Subject.of_literal(literal)
    before, gap = (replay.gap_at(*track.bodies, at)[0] for at in (steps - 1, steps))
    meaning = "apart while they press on each other"
    yield Readings("force at a distance", subject, steps, gap, tolerances.LENGTH, "m", meaning)
    before = np.where(steps > 1, before, np.maximum(before, 0))
    parting = (gap - before) / replay.taus[steps] * (gap <= tolerances.LENGTH)
    meaning = "of parting while they press on each other"
    yield Readings("kick", subject, steps, parting, tolerances.PARTING_SPEED, "m/s", meaning)


def on_both_surfaces(replay: Replay, literal: Literal, track: ContactTrack) -> Readings:
    """d_a(p) = d_b(p) = 0 [m] for the point of attack p."""
    error = np.max([np.abs(_height(replay, name, track, track.poa)) for name in track.bodies], axis=0)
    subject, meaning = Subject.of_literal(literal), "between the point of attack and a surface"
    return Readings("point of attack", subject, track.steps, error, tolerances.LENGTH, "m", meaning)


def where_they_meet(replay: Replay, literal: Literal, track: ContactTrack) -> Readings:
    """d_a(p − r_a n) = −r_a and d_b(p + r_b n) = −r_b [m], for the roundings r: each surface faces the other at p.

    Curved surfaces stay within a millimetre of each other far beside the point where they touch.
    """
    _, normal = replay.gap_at(*track.bodies, track.steps)
    error = np.zeros(len(normal))
    for name, inward in zip(track.bodies, (-normal, normal), strict=True):
        radius = replay.scene.parts[name].shape.radius
        error = np.maximum(error, np.abs(_height(replay, name, track, track.poa + radius * inward) + radius))
        if replay.scene.parts[name].shape.kind == "cylinder":
            error = np.maximum(error, _around_cylinder(replay, name, track, -inward))
    subject, meaning = Subject.of_literal(literal), "between the point of attack and where the bodies meet"
    return Readings("contact point", subject, track.steps, error, 2 * tolerances.LENGTH, "m", meaning)


def clear_of_edges(replay: Replay, literal: Literal, track: ContactTrack) -> Iterator[Readings]:
    """Under real physics, the point of attack is a margin away from the edges and ends that it could slip off [m]."""
    normal = replay.gap_at(*track.bodies, track.steps)[1]
    outward, subject = dict(zip(track.bodies, (normal, -normal), strict=True)), Subject.of_literal(literal)
    for group in edged(replay.scene, literal):
        error = np.min([_too_near_edge(replay, name, track, outward[name]) for name in group], axis=0)
        words = "too near to an edge that it could slip off", "touch a larger or flatter part"
        yield Readings("clear of edges", subject, track.steps, error, tolerances.LENGTH / 2, "m", *words)


def _too_near_edge(replay: Replay, name: str, track: ContactTrack, outward: Array) -> Array:
    """Under a face, a point a margin deep in the core is that far from all the surface. A rod has only its ends."""
    shape = replay.scene.parts[name].shape
    margin = edge_margin(shape)
    if shape.kind == "capsule":
        along = poses.to_local(replay.pose(name)[track.steps], track.poa - shape.radius * outward)[:, 2]
        return np.abs(along) - shape.half[2] + margin
    return _height(replay, name, track, track.poa - (shape.radius + 1.3 * margin) * outward) + shape.radius + margin


def _around_cylinder(replay: Replay, name: str, track: ContactTrack, outward: Array) -> Array:
    """|p_xy − R n_xy / |n_xy|| [m] in a cylinder's frame, where the normal n is not that of an end."""
    pose, radius = replay.pose(name)[track.steps], replay.scene.parts[name].shape.half[0]
    point, normal = poses.to_local(pose, track.poa), poses.rotate(poses.conjugate(pose[:, 3:]), outward)
    return length((point - radius * radially(normal))[:, :2]) * (length(normal[:, :2]) > 0.5)


def _height(replay: Replay, name: str, track: ContactTrack, points: Array) -> Array:
    """The signed distance of one point per sample from a part [m]."""
    return to_surface(points, replay.scene.parts[name].shape, replay.pose(name)[track.steps])[0]
