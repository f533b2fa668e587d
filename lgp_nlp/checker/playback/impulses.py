"""A motion's contact samples, sorted by the literal that governs them and summed by the body that they act on."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from lgp_nlp.checker import tolerances
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.geometry.poses import Array, Mask
from lgp_nlp.model.task import Literal, Task
from lgp_nlp.scene import ContactTrack


def select(track: ContactTrack, rows: Mask) -> ContactTrack:
    return ContactTrack(track.bodies, track.steps[rows], track.acts_at[rows], track.poa[rows], track.impulse[rows])


def literals_of(task: Task, bodies: tuple[str, ...]) -> list[Literal]:
    """The contact literals of a pair, in either order."""
    return [literal for literal in task.of_kind("contact") if set(literal.args) == set(bodies)]


def in_force(task: Task, literal: Literal, track: ContactTrack) -> Mask:
    """Which samples lie within a literal's steps, its first and its last included."""
    first, last = task.span(literal)
    return (first <= track.steps) & (track.steps <= last)


def governed(replay: Replay, literal: Literal) -> ContactTrack:
    """The samples that must obey a literal, as what its first body gives its second.

    Where two contacts of a pair share a step, a sample there obeys both. The exception is an impulse that acts at
    the very step where a later contact begins: it is that contact's alone, whatever lasting one came before.
    """
    task, (a, b) = replay.task, literal.args
    tracks = [ContactTrack((a, b), np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros((0, 3)), np.zeros((0, 3)))]
    for track in replay.motion.contacts:
        if track.bodies in ((a, b), (b, a)):
            tracks.append(track if track.bodies == (a, b) else replace(track, impulse=-track.impulse))
    columns = zip(*((track.steps, track.acts_at, track.poa, track.impulse) for track in tracks), strict=True)
    merged = ContactTrack((a, b), *(np.concatenate(column) for column in columns))
    rows = in_force(task, literal, merged)
    for later in literals_of(task, literal.args):
        if later.phase > literal.phase:
            rows &= (merged.acts_at != merged.steps) | (merged.steps != task.ends[later.phase])
    return select(merged, rows)


def negligible(replay: Replay, bodies: tuple[str, ...]) -> float:
    """The impulse below which a contact carries no load [N s]. It shrinks with the mass of a light dynamic body."""
    owners = [replay.task.body_of(name) for name in bodies]
    masses = [replay.scene.masses[body].mass for body in owners if any(law.inertial for law in replay.task.laws(body))]
    return min([tolerances.NEGLIGIBLE_IMPULSE, *(tolerances.NEGLIGIBLE_KICK * mass for mass in masses)])


def wrench(replay: Replay, body: str, tracks: Iterable[ContactTrack]) -> tuple[Array, Array]:
    """Σ J [N s] and Σ (p − c) × J [N m s] on a body, by the step at which they act. c is taken where p is."""
    linear, angular = np.zeros((2, len(replay.steps), 3))
    for track in tracks:
        giver, taker = (replay.task.body_of(name) == body for name in track.bodies)
        if giver != taker:
            impulse = track.impulse if taker else -track.impulse
            np.add.at(linear, track.acts_at, impulse)
            np.add.at(angular, track.acts_at, np.cross(track.poa - replay.movement(body).centre[track.steps], impulse))
    return linear, angular
