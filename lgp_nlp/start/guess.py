"""From states, or from a plan, to a value for every variable of a problem."""

from collections.abc import Hashable, Mapping
from dataclasses import replace

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array, Indices
from lgp_nlp.geometry.queries import nearest, query
from lgp_nlp.predicates.contacts.contact import IMPACT_TIME, Contact, responding
from lgp_nlp.predicates.problem import Problem
from lgp_nlp.program import Key, Track
from lgp_nlp.sampling import Layout, Spot, States, draws
from lgp_nlp.scene import ContactTrack, Motion

_AT_AN_END = 0.3  # weights: about half of what slides an object
_TOUCHING = 3e-3  # m: keyframes meet their contacts about this well


def fill(problem: Problem, layout: Layout, states: States, choices: Mapping[Hashable, Array]) -> None:
    """Set every variable from a state per step of the problem's grid."""
    grid = np.array(problem.grid, float)
    tracks: dict[Key, Array] = {("joints", name): q for name, q in states.joints.items()}
    tracks |= {("pose", name): poses.continuous(states.poses[name]) for name in problem.bases}
    for mode in problem.mode_equations:
        tracks |= mode.values(layout, states)
    for pads in problem.pads.values():
        tracks |= pads.values(layout, states)
    tracks |= {
        key: np.tile(choices[key], (len(grid), 1))
        for key in problem.variables
        if key[0] == "duration" and key in choices
    }
    for contact in problem.contacts:
        tracks |= contact_values(contact, layout, states, choices)
    problem.assign({key: Track(grid, values) for key, values in tracks.items()})


def fill_from_motion(problem: Problem, layout: Layout, motion: Motion) -> None:
    """Set every variable of a whole-path problem from a plan's numbers."""
    task, states = problem.task, States(motion.joints, motion.poses)
    fill(problem, layout, states, {})
    lasted = np.diff(motion.times[list(task.ends)])
    problem.assign({("duration", k): Track(np.zeros(1), np.array([[time]])) for k, time in enumerate(lasted, 1)})
    spans = np.convolve(np.diff(motion.times), [0.5, 0.5])
    for contact in problem.contacts:
        found = []
        for track in (track for track in motion.contacts if set(track.bodies) == set(contact.literal.args)):
            samples = zip(track.steps.tolist(), track.acts_at.tolist(), strict=True)
            if (own := np.flatnonzero([contact.acts_at.get(step) == at for step, at in samples])).size:
                found.append((track, own))
        if contact.pinned:
            found = found[-1:] if contact.literal.second else found[:1]
        for track, own in found:
            problem.assign(_recorded_tracks(contact, layout, states, track, own, spans))


def _recorded_tracks(
    contact: Contact, layout: Layout, states: States, track: ContactTrack, rows: Indices, spans: Array
) -> dict[Key, Track]:
    steps, literal = track.steps[rows], contact.literal
    host = layout.pose(contact.host, states)[steps]
    lasts = IMPACT_TIME if contact.timing == "instant" else spans[track.acts_at[rows], None]
    sign = 1 if track.bodies[0] == contact.host else -1
    force = draws.to_axes(host, sign * track.impulse[rows] / (contact.weight * lasts))
    normal = contact.path.tracks()["normal", literal].at(steps)
    pressure = np.sum(force * normal, 1, keepdims=True)
    values = {"poa": poses.to_local(host, track.poa[rows]), "pressure": pressure, "friction": force - pressure * normal}
    tracks = {key: known for key, known in contact.path.tracks().items() if key[0] in values and key[1] == literal}
    for (name, _), known in tracks.items():
        known.values[np.minimum(np.searchsorted(known.steps, steps), len(known.steps) - 1)] = values[name]
    return tracks


def contact_values(
    contact: Contact, layout: Layout, states: States, choices: Mapping[Hashable, Array]
) -> dict[Key, Array]:
    """At the spot that the keyframes chose, or else at the nearest points."""
    scene, literal, count = layout.scene, contact.literal, states.size
    host, guest = (np.broadcast_to(layout.pose(name, states), (count, 7)) for name in (contact.host, contact.guest))
    pair = query(scene.parts[contact.host].shape, scene.parts[contact.guest].shape)
    gap, point, normal = nearest([pair] * count, host, guest)
    for name, pose, sign in ((contact.host, host, 1), (contact.guest, guest, -1)):
        stays = contact.timing == "forced" and scene.parts[name].shape.kind != "sphere"  # a ball may roll on
        if (chosen := choices.get(("spot", literal, name))) is not None and stays:
            point, normal = Spot(chosen[:3], sign * chosen[3:]).moved(pose)
    local = Spot(point, normal).moved(poses.inverse(host))
    if contact.on_one_face and contact.points:
        first = local.normal[contact.path.grid.index(min(contact.points))]
        local = Spot(local.point, np.tile(draws.flattened(scene.parts[contact.host].shape, first), (count, 1)))
    pressure = np.full(count, 1.0 if responding(scene, literal, scene.task.ends[literal.phase]) else 0.0)
    if contact.pinned:
        pressure *= _AT_AN_END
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


def keep_brief(problem: Problem, choices: Mapping[Hashable, Array]) -> None:
    """Bound each free duration for which the start knows a longest.

    While penalties are low, a preferred duration would draw the motion to where it cannot be mended.
    """
    for key, variable in problem.variables.items():
        if key[0] == "duration" and (longest := choices.get(("longest", key[1]))) is not None:
            problem.variables[key] = replace(variable, upper=np.full(variable.slots.shape, longest))
