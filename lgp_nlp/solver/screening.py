"""What arithmetic can say against a skeleton, before anything is solved."""

from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

import numpy as np

from lgp_nlp.checker import amount, tolerances
from lgp_nlp.errors import InputWarning
from lgp_nlp.geometry import footprints, poses
from lgp_nlp.geometry.poses import UP
from lgp_nlp.geometry.queries import nearest, query
from lgp_nlp.geometry.shapes import bounding_radius, extent, outer_half
from lgp_nlp.model.task import Literal
from lgp_nlp.model.vocabulary import EXAMPLE_GRASP, EXAMPLE_RIDE
from lgp_nlp.predicates.modes.on_face import stance
from lgp_nlp.predicates.modes.standing import footprint
from lgp_nlp.scene import Part, Scene

_RESTING = 2e-3  # m: a part this near above another lies on it
_UPWARD = 0.7  # the least z of the normal between the two: a slope of 45°


class Objection(NamedTuple):
    """A reason for which a literal cannot hold, whatever the solver does. `cause` is one word for its kind."""

    cause: str
    literal: Literal
    summary: str
    advice: tuple[str, ...]


def objections(scene: Scene) -> list[Objection]:
    screens = (_other_side_up, _cannot_stand, _too_thin)
    return [found for literal in scene.task.literals for screen in screens for found in screen(scene, literal)]


def doubts(scene: Scene) -> list[InputWarning]:
    """Where the skeleton has a plan only because modes are taken at their word."""
    found = (*_left_hanging(scene), *_second_picks(scene))
    return [InputWarning(scene.task.source, mode.line, f"{mode.text}: {cause}") for mode, cause in found]


def _is_at_start(scene: Scene, name: str, phase: int) -> bool:
    task = scene.task
    return name in task.objects and task.mode(task.body_of(name), task.ends[phase] - 1) is None


def _other_side_up(scene: Scene, goal: Literal) -> Iterator[Objection]:
    task, at = scene.task, scene.at_start
    for own, other in (goal.args, goal.args[::-1]) if goal.signature.orients else ():
        for mode in dict.fromkeys(task.mode(task.body_of(own), task.ends[goal.phase] - back) for back in (0, 1)):
            if mode and mode.signature.rests and all(_is_at_start(scene, n, goal.phase) for n in (other, mode.args[0])):
                standing = poses.compose(stance(scene, mode).pose, scene.parts[own].offset)
                wanted = poses.relative(at[mode.args[0]], at[other])
                cosine = poses.matrix(standing[3:])[2] @ poses.matrix(wanted[3:])[2]
                if (angle := np.arccos(np.clip(cosine, -1, 1))) > 2 * tolerances.ANGLE:
                    (support, body), tilt = mode.args, f"{np.degrees(angle):.3g}°"
                    summary = f"{mode.predicate} keeps '{body}' the same side up as at the start, but {goal.text} tilts"
                    advice = f"write {EXAMPLE_GRASP.format(support, body)} in its place, which takes any side up"
                    advice = advice if mode.signature.rigid else "grasp it and carry it, or topple it with contacts"
                    yield Objection("support", mode, f"{summary} it by {tilt}", (advice,))


def _cannot_stand(scene: Scene, mode: Literal) -> Iterator[Objection]:
    """Its centre is beyond its own footprint, on a support that is level and with nothing to balance it."""
    task, body = scene.task, mode.args[-1]
    if not (mode.signature.rests and scene.is_level(mode.args[0], step := task.ends[mode.phase])):
        return
    beyond = float(footprints.beyond(footprint(scene, body, stance(scene, mode).pose), np.zeros(2)))
    if beyond > tolerances.LENGTH and task.pile(body, step) == [body]:
        summary = f"'{body}' cannot stand the same side up as at the start: its centre is {amount(beyond, 'm')} past"
        advice = "start it on a face that it can stand on", "or let it lean or fall with contacts"
        yield Objection("support", mode, f"{summary} its footprint", advice)


def _too_thin(scene: Scene, grasp: Literal) -> Iterator[Objection]:
    """Opposed balls have their centres level with the part, so one lower than their radius puts them in the floor."""
    if not (grasp.signature.pinches and _is_at_start(scene, grasp.args[2], grasp.phase)):
        return
    *fingers, part = (scene.parts[name] for name in grasp.args)
    radius = min(finger.shape.radius for finger in fingers)
    for floor in (floor for own in scene.parts_of(part.owner) for floor in _beneath(scene, own)):
        local, half = poses.relative(scene.at_start[floor.name], scene.at_start[part.name]), outer_half(floor.shape)
        top = local[2] + extent(part.shape, poses.matrix(local[3:])[2]) - half[2]
        inland = (np.abs(local[:2]) + bounding_radius(part.shape) + 2 * radius < half[:2]).all()
        solid = any({floor.name, finger.name} == set(pair) for finger in fingers for pair in scene.pairs)
        if floor.shape.kind == "box" and not scene.moves(floor) and inland and solid and 0 < top < radius - _RESTING:
            summary = f"'{part.name}' is too thin for these fingers: it rises {amount(top, 'm')} above '{floor.name}'"
            advice = ("raise it on a narrow stand", "or push it over an edge first, and grasp what sticks out")
            yield Objection("thin", grasp, f"{summary}, and their spheres need {amount(radius, 'm')}", advice)
            return


def _beneath(scene: Scene, part: Part) -> Iterator[Part]:
    """The parts of other objects on which a part lies at the start."""
    at, reach = scene.at_start, bounding_radius(part.shape) + _RESTING
    for other in (other for body in scene.bodies if body != part.owner for other in scene.parts_of(body)):
        if np.linalg.norm(at[part.name][:3] - at[other.name][:3]) < reach + bounding_radius(other.shape):
            gap, _, normal = nearest([query(other.shape, part.shape)], at[other.name][None], at[part.name][None])
            if gap[0] < _RESTING and normal[0] @ UP > _UPWARD:
                yield other


def _left_hanging(scene: Scene) -> Iterator[tuple[Literal, str]]:
    """An object with no mode yet, once all that it lies on has begun to move."""
    task = scene.task
    leaves = {
        body: mode
        for body, modes in task.switches.items()
        for mode in modes[::-1]
        if not scene.is_still(body, task.ends[mode.phase]) and mode.phase < len(task.phases)
    }
    for body in scene.bodies if leaves else ():
        under = {other.owner for part in scene.parts_of(body) for other in _beneath(scene, part)}
        if under and under <= leaves.keys():
            mode = max((leaves[name] for name in sorted(under)), key=lambda mode: mode.phase)
            if task.mode(body, task.ends[mode.phase]) is None:
                cause = f"'{body}' lies on '{mode.args[-1]}' and has no mode, so it will stay in the air"
                ride = EXAMPLE_RIDE.format(mode.args[-1], body)
                yield mode, f"{cause}; move it away first, or take it along with {ride} under 'initially'"


def _second_picks(scene: Scene) -> Iterator[tuple[Literal, str]]:
    task = scene.task
    holds = [mode for mode in task.literals if mode.signature.grasps and scene.parts[mode.args[0]].joint is not None]
    for first, second in permutations(holds, 2):
        same_hand = len({scene.parts[mode.args[0]].owner for mode in (first, second)}) == 1
        if same_hand and first.phase < second.phase and task.mode(first.args[1], task.ends[second.phase]) is first:
            cause = f"this hand still holds '{first.args[1]}', which a real one would drop as it opens"
            yield second, f"{cause}; put '{first.args[1]}' down in an earlier phase"
