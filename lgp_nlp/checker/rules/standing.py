"""Rules for an object on a support: it touches it, and with all that it bears it neither tips nor slides."""

from collections.abc import Iterator

import numpy as np

from lgp_nlp.checker import tolerances
from lgp_nlp.checker.playback.impulses import FALL
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.readings import Readings, Subject, length
from lgp_nlp.checker.rules.conditions import above
from lgp_nlp.geometry import footprints, poses
from lgp_nlp.geometry.poses import Array, Indices
from lgp_nlp.geometry.shapes import extent
from lgp_nlp.model.task import GRAVITY, Literal


def rests(replay: Replay, mode: Literal, steps: Indices) -> Iterator[Readings]:
    """The object touches its support and is above it at `steps`. If so, it must stand throughout."""
    placed = [touches_support(replay, mode, steps), *above(replay, mode, steps)]
    yield from placed
    if not any(readings.broken() for readings in placed):
        yield from stands(replay, mode)


def touches_support(replay: Replay, mode: Literal, steps: Indices) -> Readings:
    """d(support, object) = 0 [m], for the nearest of the object's parts."""
    support, body = mode.args
    gap = np.min([replay.gap_at(support, part.name, steps)[0] for part in replay.scene.parts_of(body)], axis=0)
    rule, meaning = "touch" if mode.signature.rigid else "rests on support", f"from resting on the {support}"
    return Readings(rule, Subject.of_literal(mode), steps, np.abs(gap), tolerances.LENGTH, "m", meaning)


def same_side_up(replay: Replay, mode: Literal) -> Iterator[Readings]:
    """R u = R_support z [rad]: what was up at the start, or the stated `up`, is along the support's normal."""
    if (up := replay.scene.side_up(mode)) is None:
        return
    support, body = (poses.matrix(replay.pose(name)[:, 3:]) for name in mode.args)
    steps = replay.steps_of(mode)[:1]
    chord = length(body[steps] @ up - support[steps, :, 2])
    meaning = f"from standing on the {mode.args[0]} {f'with {mode.side}' if mode.side else 'the same side'} up"
    angle = 2 * np.arcsin(np.minimum(chord / 2, 1))
    yield Readings("upright", Subject.of_literal(mode), steps, angle, tolerances.ANGLE, "rad", meaning)


def stands(replay: Replay, mode: Literal) -> Iterator[Readings]:
    """The force F and the moment M that the pile needs from the support's face are ones that it can give.

    The centre of pressure (−M_y, M_x) / F_z lies in the bearing area [m], and √(|F_xy|² + (M_z / r)²) ≤ μ F_z [N], with
    M_z about that centre and r the lever of the footprint.
    """
    task, (support, body), subject = replay.task, mode.args, Subject.of_literal(mode)
    steps = replay.steps_of(mode)
    steps = steps if task.mode(body, steps[-1]) is mode else steps[:-1]
    force, moment, weight = needed(replay, top_face(replay, support), body, steps)
    pressing = np.maximum(force[:, 2], 1e-9 * weight)
    centre = moment[:, 1::-1] * (-1, 1) / pressing[:, None]
    areas, lever, height = bearing_areas(replay, mode, steps[:1] if mode.signature.rigid else steps)
    rows = np.array_split(centre, len(areas))
    beyond = np.hstack([footprints.beyond(a, c) if len(a) else length(c) for a, c in zip(areas, rows, strict=True)])
    allowed = min(tolerances.LENGTH, tolerances.ANGLE * height)
    meaning = f"past what bears it on the {support}, so it tips"
    slower = ", or move that support more slowly" * replay.scene.moves(replay.scene.parts[support])
    remedy = f"place it further in from the edge{slower}" * task.real
    yield Readings("stands", subject, steps, beyond * np.minimum(pressing / weight, 1), allowed, "m", meaning, remedy)
    twist = moment[:, 2] - centre[:, 0] * force[:, 1] + centre[:, 1] * force[:, 0]
    lacking = np.hypot(length(force[:, :2]), twist / lever * (pressing > tolerances.SHARE * weight))
    lacking = np.maximum(lacking - mode.options["friction"] * force[:, 2], -force[:, 2])
    meaning = f"more than friction on the {support} can bear, so it slides"
    remedy = f"keep the {support} level, or state a higher 'friction' for both{slower}" * task.real
    yield Readings("does not slide", subject, steps, lacking, tolerances.SHARE * weight, "N", meaning, remedy)


def needed(replay: Replay, face: Array, body: str, steps: Indices) -> tuple[Array, Array, Array]:
    """F = Σ m (a − g) [N], M = Σ c × m (a − g) + I α + ω × I ω [N m] and Σ m g [N] over the pile, at each step.

    They are in the frame `face`, which has a pose for every step. Each body counts as fixed in it where it then is.
    """
    task, (before, after) = replay.task, replay.taus[[steps, steps + 1], None]
    earlier, later = (poses.relative(face[steps], face[np.clip(steps + k, 0, task.steps)]) for k in (-1, 1))
    lasts, before, after = (before + after) / 2, np.maximum(before, 1e-9), np.maximum(after, 1e-9)
    spins = -poses.log(earlier[:, 3:]) / before, poses.log(later[:, 3:]) / after
    omega, alpha = (spins[0] + spins[1]) / 2, (spins[1] - spins[0]) / lasts
    gravity = poses.rotate(poses.conjugate(face[steps, 3:]), FALL)
    since = np.searchsorted(task.ends, steps, "right") - 1
    piles = {phase: task.pile(body, task.ends[phase]) for phase in set(since.tolist())}
    force, moment, weight = np.zeros((len(steps), 3)), np.zeros((len(steps), 3)), np.zeros(len(steps))
    for name in sorted({name for pile in piles.values() for name in pile}):
        mass, pose = replay.scene.masses[name], poses.relative(face[steps], replay.pose(name)[steps])
        counts = np.isin(since, [phase for phase, pile in piles.items() if name in pile])[:, None]
        centre, axes = poses.to_world(pose, mass.centre), poses.matrix(pose[:, 3:])
        change = (poses.to_world(later, centre) - centre) / after + (poses.to_world(earlier, centre) - centre) / before
        own, inertia = mass.mass * (change / lasts - gravity), axes @ mass.inertia @ axes.swapaxes(1, 2)
        spin, spin_up = (np.einsum("nij,nj->ni", inertia, rate) for rate in (omega, alpha))
        force, weight = force + counts * own, weight + counts[:, 0] * mass.mass * GRAVITY
        moment += counts * (np.cross(centre, own) + spin_up + np.cross(omega, spin))
    return force, moment, weight


def top_face(replay: Replay, support: str) -> Array:
    top = extent(replay.scene.parts[support].shape, poses.UP)
    return poses.compose(replay.pose(support), np.array([0, 0, top, 1, 0, 0, 0]))


def bearing_areas(replay: Replay, mode: Literal, steps: Indices) -> tuple[list[Array], float, float]:
    """At each step, the hull of what touches the face. Also the footprint's lever and its centre's height [m].

    An object needs the flat part of the face. Only under the paper's physics may it slide out over a rounded edge.
    """
    scene, (support, body) = replay.scene, mode.args
    shape, on_face = scene.parts[support].shape, poses.relative(top_face(replay, support), replay.pose(body))[steps]
    rounded = not (mode.signature.rigid or replay.task.real)
    edges = footprints.top_edges(shape, rounded) + poses.UP * (1e-6 + rounded * tolerances.LENGTH)
    feet, floor = footprints.footprints([(p.shape, poses.compose(on_face[0], p.offset)) for p in scene.parts_of(body)])
    since = poses.compose(on_face, poses.inverse(on_face[0]))[:, None]
    moved = [poses.to_world(since, np.c_[foot, np.full(len(foot), floor)])[..., :2] for foot in feet]
    areas = [
        np.vstack([footprints.clipped(foot, edges[:, :2], edges[:, 2]) for foot in now])
        for now in zip(*moved, strict=True)
    ]
    height = float(poses.to_world(on_face[0], scene.masses[body].centre)[2]) - floor
    return [*map(footprints.outline, areas)], footprints.twist_arm(np.vstack(feet)), height
