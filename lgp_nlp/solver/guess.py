"""From states, or from a plan, to a value for every variable of a problem."""

from collections.abc import Hashable, Mapping
from dataclasses import replace

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.queries import nearest, query
from lgp_nlp.plan.motion import ContactTrack, Motion
from lgp_nlp.predicates.contacts import IMPACT_TIME, Contact, responding
from lgp_nlp.predicates.problem import Problem
from lgp_nlp.predicates.resting import stance
from lgp_nlp.program.kernel import Indices
from lgp_nlp.program.program import Key, Track
from lgp_nlp.solver import proposals
from lgp_nlp.solver.layout import Layout, States
from lgp_nlp.solver.proposals import Spot

_TOUCHING = 3e-3


def continuous(rows: Array) -> Array:
    """Poses with the quaternions' signs chosen so that neighbours are close."""
    flips = np.where(np.sum(rows[1:, 3:] * rows[:-1, 3:], 1) < 0, -1, 1)
    return np.hstack([rows[:, :3], rows[:, 3:] * np.cumprod(np.r_[1, flips])[:, None]])


def fill(problem: Problem, layout: Layout, states: States, notes: Mapping[Hashable, Array]) -> None:
    """Set every variable from a state per step of the problem's grid."""
    scene, grid = problem.scene, np.array(problem.grid, float)
    tracks: dict[Key, Array] = {("joints", name): q for name, q in states.joints.items()}
    tracks |= {("pose", name): continuous(states.poses[name]) for name in problem.bases}
    for mode in problem.modes:
        pose = states.poses[mode.args[-1]]
        if mode.predicate == "dynamic":
            tracks["pose", mode] = continuous(pose)
        elif mode.predicate == "stable":
            tracks["grip", mode] = poses.relative(layout.pose(mode.args[0], states), pose)
        else:
            planar = stance(scene, mode).planar(poses.relative(layout.pose(mode.args[0], states), pose))
            first = problem.grid.index(problem.task.ends[mode.phase])
            planar[first:, 2] = np.unwrap(planar[first:, 2])
            tracks["planar", mode] = planar
    tracks |= {
        key: np.tile(notes[key], (len(grid), 1)) for key in problem.variables if key[0] == "duration" and key in notes
    }
    for contact in problem.contacts:
        tracks |= contact_values(contact, layout, states, notes)
    problem.assign({key: Track(grid, values) for key, values in tracks.items()})


def fill_from_motion(problem: Problem, layout: Layout, motion: Motion) -> None:
    """Set every variable of a whole-path problem from a plan's numbers."""
    task, states = problem.task, States(motion.joints, motion.poses)
    fill(problem, layout, states, {})
    lasted = np.diff(motion.times[list(task.ends)])
    problem.assign({("duration", k): Track(np.zeros(1), np.array([[time]])) for k, time in enumerate(lasted, 1)})
    spans = np.convolve(np.diff(motion.times), [0.5, 0.5])
    for contact in problem.contacts:
        for track in motion.contacts:
            own = [
                contact.acts_at.get(step) == at
                for step, at in zip(track.steps.tolist(), track.acts_at.tolist(), strict=True)
            ]
            if set(track.bodies) == set(contact.literal.args) and any(own):
                problem.assign(_recorded_tracks(contact, layout, states, track, np.flatnonzero(own), spans))


def _recorded_tracks(
    contact: Contact, layout: Layout, states: States, track: ContactTrack, rows: Indices, spans: Array
) -> dict[Key, Track]:
    steps, literal = track.steps[rows], contact.literal
    host = layout.pose(contact.host, states)[steps]
    lasts = IMPACT_TIME if contact.timing == "instant" else spans[track.acts_at[rows], None]
    sign = 1 if track.bodies[0] == contact.host else -1
    force = proposals.to_axes(host, sign * track.impulse[rows] / (contact.weight * lasts))
    normal = contact.path.tracks()["normal", literal].at(steps)
    pressure = np.sum(force * normal, 1, keepdims=True)
    values = {"poa": poses.to_local(host, track.poa[rows]), "pressure": pressure, "friction": force - pressure * normal}
    tracks = {key: known for key, known in contact.path.tracks().items() if key[0] in values and key[1] == literal}
    for (name, _), known in tracks.items():
        known.values[np.searchsorted(known.steps, steps)] = values[name]
    return tracks


def contact_values(
    contact: Contact, layout: Layout, states: States, notes: Mapping[Hashable, Array]
) -> dict[Key, Array]:
    """At the spot that the keyframes chose, or else at the nearest points."""
    scene, literal, count = layout.scene, contact.literal, states.size
    host, guest = (np.broadcast_to(layout.pose(name, states), (count, 7)) for name in (contact.host, contact.guest))
    pair = query(scene.parts[contact.host].shape, scene.parts[contact.guest].shape)
    gap, point, normal = nearest([pair] * count, host, guest)
    for name, pose, sign in ((contact.host, host, 1), (contact.guest, guest, -1)):
        if (noted := notes.get(("spot", literal, name))) is not None and contact.timing == "forced":
            point, normal = Spot(noted[:3], sign * noted[3:]).moved(pose)
    local = Spot(point, normal).moved(poses.inverse(host))
    pressure = np.full(count, 1.0 if responding(scene, literal, scene.task.ends[literal.phase]) else 0.0)
    if contact.timing == "complementary":
        pressure *= gap < _TOUCHING
    tracks = {
        "poa": local.point,
        "normal": local.normal,
        "gap": np.maximum(gap, 0)[:, None],
        "pressure": pressure[:, None],
    }
    return {(name, literal): values for name, values in tracks.items()}


def keep_closed(problem: Problem) -> None:
    """Bound each complementary contact's gap to zero where the start has its parts touching.

    That spares a coarse solve the choice of when to touch, which a local method makes badly.
    """
    for key, variable in problem.variables.items():
        if key[0] == "gap":
            touching = problem.values[variable.slots] < _TOUCHING
            problem.variables[key] = replace(variable, upper=np.where(touching, 0.0, np.inf))
