"""Whether a task's start is one from which a valid plan could begin."""

import json
import re
from collections.abc import Iterator

import numpy as np

from lgp_nlp.checker import tolerances
from lgp_nlp.checker.contradictions import contradictions
from lgp_nlp.checker.playback.broad_phase import candidates
from lgp_nlp.checker.playback.gaps import gaps
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.rules import collisions, joints
from lgp_nlp.checker.violation import Violation, amount, worst_first
from lgp_nlp.errors import InputError
from lgp_nlp.geometry.poses import UP, Array
from lgp_nlp.scene import Motion, Part, Scene

_STEEP = 0.7  # an overlap whose normal has this much of the vertical is mended by height alone
_MOST_DEPTHS = 10  # of so many pairs the depth is told; the line to paste has them all


def check_start(scene: Scene) -> None:
    """Raise InputError for a start that is outside the joint limits, or in collision by more than the tolerance.

    So it does for a condition that the start or a stated goal breaks.
    """
    task, motion = scene.task, Motion.start_of(scene)
    replay = Replay(scene, motion)
    planned = (joint for name in scene.robots for joint in joints.planned_joints(replay, name))
    limits = (joints.position_limit(joint, replay.steps, joint.positions) for joint in planned)
    for family, explain in ((limits, _beyond), (collisions.at_steps(replay, candidates(replay)), _overlapping)):
        broken = worst_first(record for readings in family for record in readings.records(task, motion.times, True))
        if broken:
            raise InputError(task.source, broken[0].line, explain(scene, broken))
    for literal, cause in contradictions(scene):
        raise InputError(task.source, literal.line, f"{literal.text}: {cause}")


def _beyond(scene: Scene, broken: list[Violation]) -> str:
    return "; ".join(f"{v.literal[1:-1]} starts {amount(v.error, v.unit)} beyond its limit" for v in broken)


def _overlapping(scene: Scene, broken: list[Violation]) -> str:
    depths: dict[tuple[str, str], str] = {}
    for overlap in broken:
        a, b = (_whole(scene, name) for name in overlap.bodies)
        depths.setdefault((a, b), f"'{a}' starts in collision with '{b}', {amount(overlap.error, 'm')} deep")
    told = list(depths.values())[:_MOST_DEPTHS] + [f"{len(depths)} pairs in all"] * (len(depths) > _MOST_DEPTHS)
    pairs = ", ".join(f"[{_quoted(a)}, {_quoted(b)}]" for a, b in (*scene.task.collisions.ignore, *depths))
    cure = f"if they may pass through each other, put this under 'collisions': ignore: [{pairs}]"
    return "; ".join([*told, *_clear_positions(scene, broken), cure])


def _whole(scene: Scene, name: str) -> str:
    """The link or the mesh of which a part such as `bin#2` is one hull."""
    whole, _, number = name.rpartition("#")
    known = number.isdigit() and whole in scene.parts and scene.parts[whole].owner == scene.parts[name].owner
    return whole if known and (name not in scene.task.objects or scene.task.objects[name].parent == whole) else name


def _quoted(name: str) -> str:
    return name if re.fullmatch(r"\w[\w.-]*", name) else json.dumps(name, ensure_ascii=False)


def _clear_positions(scene: Scene, broken: list[Violation]) -> Iterator[str]:
    """A `position` that ends its overlaps for the upper body of each pair, or else the first, from the lowest up."""
    shifts: dict[str, Array] = {}

    def gap(own: Part, other: Part) -> tuple[float, Array]:
        """The distance, and the direction in which `own` gets away."""
        at = [scene.at_start[p.name] + np.r_[shifts.get(p.owner, np.zeros(3)), 0, 0, 0, 0] for p in (other, own)]
        distance, normal = gaps(other.shape, at[0][None], own.shape, at[1][None])
        return float(distance[0]), normal[0]

    yielding: dict[str, list[tuple[Part, Part]]] = {}
    for a, b in ([scene.parts[name] for name in overlap.bodies] for overlap in broken):
        if a.owner != b.owner:
            own, other = (b, a) if gap(a, b)[1][2] < -_STEEP else (a, b)
            yielding.setdefault(own.owner, []).append((own, other))
    for body in sorted(yielding, key=lambda name: scene.start_pose(name)[2])[:_MOST_DEPTHS]:
        pairs = yielding[body]
        for _ in range(20):
            distance, away = min((gap(*pair) for pair in pairs), key=lambda found: found[0])
            if distance > -1e-7:
                break
            step = UP / away[2] if abs(away[2]) > _STEEP else away
            shifts[body] = shifts.get(body, np.zeros(3)) - distance * step
        if distance > -tolerances.LENGTH and body in shifts:
            x, y, z = (scene.start_pose(body)[:3] + shifts[body]).round(5) + 0.0
            yield f"'{body}' is clear of that at position: [{x:.8g}, {y:.8g}, {z:.8g}]"
