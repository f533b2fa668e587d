"""From keyframes to a value for every variable of a problem."""

from collections.abc import Hashable, Mapping
from dataclasses import replace

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.queries import nearest, query
from lgp_nlp.plan.motion import ContactTrack, Motion
from lgp_nlp.predicates.contacts import IMPACT_TIME, Contact, responding
from lgp_nlp.predicates.problem import Problem
from lgp_nlp.predicates.resting import UP, stance
from lgp_nlp.program.kernel import Indices
from lgp_nlp.program.program import Key, Track
from lgp_nlp.solver import proposals, tipping
from lgp_nlp.solver.carrying import between, carriers, lasting_contacts, sides, with_held
from lgp_nlp.solver.layout import Layout, States
from lgp_nlp.solver.proposals import Spot
from lgp_nlp.solver.reach import Hand
from lgp_nlp.solver.swarm import Swarm
from lgp_nlp.task.model import GRAVITY, Task

_CONTACT_SLICES, _FLIGHT_SLICES = 6, 3
_TOUCHING = 3e-3
_LIFTS = (0.0, 0.03, 0.08, 0.15, 0.3)


def _flying(task: Task, step: int) -> list[str]:
    return [body for body in task.switches if task.mode_name(body, step) == "dynamic"]


def coarse_grid(task: Task) -> list[int]:
    """The phases' ends, a few steps wherever physics acts, and single steps where a velocity or first force matters."""
    if not task.robots:
        return list(range(task.steps + 1))
    steps = set(task.ends)
    spins = any(literal.signature.timing == "instant" and literal.options["friction"] for literal in task.literals)
    for phase, (first, last) in enumerate(zip(task.ends, task.ends[1:], strict=False), 1):
        flying = _flying(task, first)
        slices = _CONTACT_SLICES if lasting_contacts(task, phase) else _FLIGHT_SLICES if flying else 1
        steps |= set(
            np.linspace(first, last, (last - first if spins and flying else slices) + 1).round().astype(int).tolist()
        )
    for body, switches in task.switches.items():
        for switch in switches:
            step, earlier = task.ends[switch.phase], task.mode_name(body, task.ends[switch.phase] - 1)
            touched = any(sides(task, contact, body) for contact in lasting_contacts(task, switch.phase + 1))
            if switch.predicate == "dynamic":
                steps |= {step - 1} if earlier == "stable" else set()
                steps |= {step + 1} if touched else set()
            elif switch.predicate == "stable" and earlier == "dynamic":
                steps |= {step - 1, step + 1}
    return sorted(step for step in steps if 0 <= step <= task.steps)


def in_between(swarm: Swarm, grid: list[int]) -> States:
    """The best member's states on a grid. Sliders follow a screw, carried objects an arc, and hands stay with them."""
    task, layout, steps = swarm.task, swarm.layout, np.array(grid)
    pieces = [swarm.keyframes[0].take([0])]
    for phase, (first, last) in enumerate(zip(task.ends, task.ends[1:], strict=False), 1):
        share = (steps[(first < steps) & (steps <= last)] - first) / (last - first)
        before, after = (swarm.keyframes[k].take([0] * len(share)) for k in (phase - 1, phase))
        if contacts := lasting_contacts(task, phase):
            share = share**2 * (3 - 2 * share)
        states, frames = between(layout, before, after, share, phase), carriers(layout, phase)
        for body in () if contacts else _flying(task, first):
            lasts = swarm.notes.get(("duration", phase), np.array([[task.phases[phase - 1].duration]]))[0, 0]
            states.poses[body][:, 2] += GRAVITY * lasts**2 * share * (1 - share) / 2
        for body in _flying(task, first):
            if task.robots and tipping.footing(layout.scene, body, phase):
                states.poses[body] = _object_path(layout, body, phase, (before, states, after), share)
        followed: dict[Hand, str] = {}
        for contact in contacts:
            for tool, target in (contact.args, contact.args[::-1]):
                if (hand := Hand.carrying(layout, frames[layout.scene.index[tool]])) and task.body_of(
                    target
                ) in states.poses:
                    followed.setdefault(hand, task.body_of(target))
        for hand, body in followed.items():
            states.poses[body] = _object_path(layout, body, phase, (before, states, after), share)
            start, end = (poses.relative(known.poses[body], hand.pose(known)) for known in (before, after))
            states, _ = hand.reach(states, poses.compose(states.poses[body], poses.blend(start, end, share)))
        pieces.append(with_held(layout, states, after, phase))
    return States.joined(pieces)


def _object_path(layout: Layout, body: str, phase: int, states: tuple[States, States, States], share: Array) -> Array:
    task, (before, straight, after) = layout.scene.task, states
    mode = task.mode(body, task.ends[phase] - 1)
    if mode and mode.predicate == "quasiStaticOn":
        standing, support = stance(layout.scene, mode), layout.pose(mode.args[0], straight)
        start, end = (standing.planar(poses.relative(support, ends.poses[body])) for ends in (before, after))
        planar = proposals.screw(start, share[:, None] * proposals.twist_between(start, end))
        return poses.compose(support, standing.place(planar))
    if not mode or mode.predicate != "dynamic":
        return straight.poses[body]
    if tipping.footing(layout.scene, body, phase):
        return tipping.screwed(before.poses[body], after.poses[body], share)
    robots = [number for robot in layout.scene.robots for number in layout.owned[robot]]
    wanted = layout.involving(layout.owned[body]) & ~layout.involving(robots)

    def lifted(share: Array, height: float) -> Array:
        pose = poses.blend(before.poses[body][0], after.poses[body][0], share)
        return pose + height * np.sqrt(4 * share * (1 - share))[:, None] * np.r_[UP, np.zeros(4)]

    def badness(height: float) -> float:
        probe = straight.take([0] * 19)
        probe.poses[body] = lifted(np.linspace(0.05, 0.95, 19), height)
        return float(layout.penetration(probe, wanted).sum()) + 0.05 * height

    return lifted(share, min(_LIFTS, key=badness))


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
