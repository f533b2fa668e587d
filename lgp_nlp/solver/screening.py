"""What arithmetic can say against a skeleton, before anything is solved."""

from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

import numpy as np

from lgp_nlp.checker import Statics, Subject, amount, tolerances
from lgp_nlp.checker.rules.support import START_IT_BORNE, clear_first
from lgp_nlp.errors import InputWarning
from lgp_nlp.geometry import footprints, pinches, poses
from lgp_nlp.geometry.poses import UP, Array
from lgp_nlp.geometry.queries import nearest, query
from lgp_nlp.geometry.shapes import bounding_radius, extent, outer_half
from lgp_nlp.model.task import GRAVITY, Literal, Task
from lgp_nlp.model.vocabulary import ANY, EXAMPLE_SLIP
from lgp_nlp.predicates.modes import tipping
from lgp_nlp.predicates.modes.on_face import stance
from lgp_nlp.predicates.modes.standing import footprint
from lgp_nlp.scene import Part, Pinch, Scene
from lgp_nlp.scene.contacts import CONE_MARGIN
from lgp_nlp.scene.grips import unheld
from lgp_nlp.scene.pinching import GRIP_MARGIN

_RESTING = 2e-3  # m: a part this near above another lies on it
_UPWARD = 0.7  # the least z of the normal between the two: a slope of 45°
_AWAY = 3.5e-3  # m: more than the tolerances of a start, a rest and a goal together
_UNDERNEATH = 0.9  # fingers that close within 25° of the vertical would have one between a part and its floor
_AS_AT_START = "the same side up as at the start"
_HANDLE = "give it a thinner part to grasp, such as a handle with 'parent'"


class Objection(NamedTuple):
    """A reason for which a literal, or the start, cannot hold whatever the solver does. `cause` names its kind."""

    cause: str
    subject: Subject
    phase: int
    summary: str
    advice: tuple[str, ...]


def _against(cause: str, literal: Literal, summary: str, advice: tuple[str, ...]) -> Objection:
    return Objection(cause, Subject(literal.line, literal.text), literal.phase, summary, advice)


def objections(scene: Scene) -> list[Objection]:
    screens = (_other_side_up, _cannot_stand, _off_support, _too_thin, _too_wide, _too_wide_for_balls)
    found = [found for literal in scene.task.literals for screen in screens for found in screen(scene, literal)]
    if scene.task.real:
        found += [_against("grip", mode, f"this {cause}", (remedy,)) for mode, _, cause, remedy in unheld(scene)]
        found += [*_too_heavy(scene), *_unsupported(scene)]
    return found


def doubts(scene: Scene) -> list[InputWarning]:
    """Where the skeleton has a plan only because modes are taken at their word, or hardly has one as they are not."""
    found = _slips_as_it_falls(scene) if scene.task.real else (*_left_hanging(scene), *_second_picks(scene))
    return [InputWarning(scene.task.source, mode.line, f"{mode.text}: {cause}") for mode, cause in found]


def is_at_start(task: Task, name: str, phase: int) -> bool:
    """Whether `name` is an object that has had no mode before the end of a phase."""
    return name in task.objects and task.mode(task.body_of(name), task.ends[phase] - 1) is None


def _other_side_up(scene: Scene, goal: Literal) -> Iterator[Objection]:
    task, at = scene.task, scene.at_start
    for own, other in (goal.args, goal.args[::-1]) if goal.signature.orients else ():
        for mode in dict.fromkeys(task.mode(task.body_of(own), task.ends[goal.phase] - back) for back in (0, 1)):
            if (
                mode
                and mode.signature.rests
                and all(is_at_start(scene.task, n, goal.phase) for n in (other, mode.args[0]))
            ):
                standing = poses.compose(stance(scene, mode).pose, scene.parts[own].offset)
                wanted = poses.relative(at[mode.args[0]], at[other])
                cosine = poses.matrix(standing[3:])[2] @ poses.matrix(wanted[3:])[2]
                if (angle := np.arccos(np.clip(cosine, -1, 1))) > 2 * tolerances.ANGLE:
                    (support, body), tilt = mode.args, f"{np.degrees(angle):.3g}°"
                    summary = f"{mode.predicate} keeps '{body}' {_side(mode)}, but {goal.text} tilts"
                    advice = f"write ({mode.predicate} {support} {body} up={ANY}), which takes the side from the goal"
                    advice = advice if mode.signature.rigid else "grasp it and carry it, or topple it with contacts"
                    yield _against("support", mode, f"{summary} it by {tilt}", (advice,))


def _side(mode: Literal) -> str:
    return (
        f"with {mode.side} up" if mode.side not in (None, ANY) else "as its goal has it" if mode.side else _AS_AT_START
    )


def _cannot_stand(scene: Scene, mode: Literal) -> Iterator[Objection]:
    """Its centre is beyond its own footprint, on a support that is level and with nothing to balance it."""
    task, body = scene.task, mode.args[-1]
    if not (mode.signature.rests and scene.is_level(mode.args[0], step := task.ends[mode.phase])):
        return
    beyond = float(footprints.beyond(footprint(scene, body, stance(scene, mode).pose), np.zeros(2)))
    if beyond > tolerances.LENGTH and task.pile(body, step) == [body]:
        summary = f"'{body}' cannot stand {_side(mode)}: its centre is {amount(beyond, 'm')} past"
        advice = "start it on a face that it can stand on", "or let it lean or fall with contacts"
        yield _against("support", mode, f"{summary} its footprint", advice)


def _off_support(scene: Scene, goal: Literal) -> Iterator[Objection]:
    """An object is to slide to where its centre is beyond the edge, or to another height."""
    task = scene.task
    for body, mark in (goal.args, goal.args[::-1]) if goal.signature.locates and goal.phase else ():
        mode = task.mode(body, task.ends[goal.phase] - 1)
        if mode and mode.signature.slides and all(is_at_start(scene.task, n, goal.phase) for n in (mark, mode.args[0])):
            standing, wanted = stance(scene, mode), poses.relative(scene.at_start[mode.args[0]], scene.at_start[mark])
            centre = poses.to_world(wanted, standing.centre) if goal.signature.orients else wanted[:3]
            slack = 0 if goal.signature.orients else np.linalg.norm(standing.centre)
            beyond = float((np.abs(centre[:2]) - standing.room).max() - slack)
            height = float(wanted[2] - standing.pose[2])
            side = "above" if height > 0 else "below"
            edge = "where it is safe from tipping off" if task.real else "the edge"
            faults = [f"with its centre {amount(beyond, 'm')} beyond {edge}"] * (beyond > _AWAY)
            faults += [f"{amount(abs(height), 'm')} {side} the plane in which it slides"] * (abs(height) > _AWAY)
            summary = f"off its support: at '{mark}', '{body}' would be {' and '.join(faults)}"
            advice = f"move '{mark}' to where '{body}' can stand on '{mode.args[0]}'", "or grasp it and carry it"
            yield from [_against("support", goal, summary, advice)] * bool(faults)


def _too_thin(scene: Scene, grasp: Literal) -> Iterator[Objection]:
    """Opposed balls have their centres level with the part, so one lower than their radius puts them in the floor."""
    if not (grasp.signature.pinches and is_at_start(scene.task, grasp.args[2], grasp.phase)):
        return
    *fingers, part = (scene.parts[name] for name in grasp.args)
    radius = min(finger.shape.radius for finger in fingers)
    for floor, top in _floors(scene, part, fingers, 2 * radius):
        if 0 < top < radius - _RESTING:
            summary = f"'{part.name}' is too thin for these fingers: it rises {amount(top, 'm')} above '{floor.name}'"
            pads = ("or give the robot 'hand: franka', whose pads are flat",) * scene.task.real
            advice = ("raise it on a narrow stand", "or push it over an edge first, and grasp what sticks out", *pads)
            yield _against("thin", grasp, f"{summary}, and their spheres need {amount(radius, 'm')}", advice)
            return


def _floors(scene: Scene, part: Part, fingers: list[Part], beyond: float) -> Iterator[tuple[Part, float]]:
    """Each fixed box under the object that reaches `beyond` all round a part, and the part's top over it [m]."""
    for floor in (floor for own in scene.parts_of(part.owner) for floor in beneath(scene, own)):
        local, half = poses.relative(scene.at_start[floor.name], scene.at_start[part.name]), outer_half(floor.shape)
        inland = (np.abs(local[:2]) + bounding_radius(part.shape) + beyond < half[:2]).all()
        solid = any(scene.collide(floor.name, finger.name) for finger in fingers)
        if floor.shape.kind == "box" and not scene.moves(floor) and inland and solid:
            yield floor, local[2] + extent(part.shape, poses.matrix(local[3:])[2]) - half[2]


def _too_wide(scene: Scene, grasp: Literal) -> Iterator[Objection]:
    """Every place at which pads could be square to the part is wider than the hand opens."""
    if not (pinch := scene.pinches.get(grasp)):
        return
    width, opening, part = min(site.width for site in pinch.sites), pinch.jaw.widths[-1], pinch.parts[0]
    if opening + tolerances.LENGTH < width < np.inf:
        summary = f"'{part.name}' is too wide to grasp: {amount(width, 'm')} where it is narrowest"
        others = [own for own in scene.parts_of(part.owner) if own not in pinch.parts]
        fitting = [own.name for own in others if any(map(pinch.fits, pinches.sites(own.shape)))]
        advice = f"grasp it by ({grasp.predicate} {' '.join(grasp.args[:2])} {fitting[0]})" if fitting else _HANDLE
        yield _against("width", grasp, f"{summary}, and the hand opens {amount(opening, 'm')}", (advice, "or push it"))


def _too_wide_for_balls(scene: Scene, grasp: Literal) -> Iterator[Objection]:
    """Opposed spheres lie beyond two parallel planes that hold the part between them."""
    if not grasp.signature.pinches or grasp in scene.pinches:
        return
    *fingers, part = (scene.parts[name] for name in grasp.args)
    robot = scene.robots.get(fingers[0].owner)
    if not (robot and robot.jaw and {*grasp.args[:2]} == {*scene.hand_of(fingers[0].owner)[1:]}):
        return
    width, opening = 2 * float(outer_half(part.shape).min()), robot.jaw.widths[-1]
    solid = all(scene.collide(part.name, finger.name) for finger in fingers)
    if solid and not part.shape.vertices and width > opening + _AWAY:
        summary = f"'{part.name}' is too wide to grasp: {amount(width, 'm')} where it is narrowest"
        yield _against("width", grasp, f"{summary}, and the hand opens {amount(opening, 'm')}", (_HANDLE, "or push it"))


def _too_heavy(scene: Scene) -> Iterator[Objection]:
    """margin × m g (c + √(1 − c²) / μ) / 2 exceeds the hand's force [N], for the best c that the hand could have.

    c is the cosine between the vertical and the line along which the fingers close. A contact could share the load.
    """
    task = scene.task
    helped = {task.body_of(name) for contact in task.of_kind("contact") for name in contact.args}
    for grip in scene.grips:
        pile, pinch = task.pile(grip.mode.args[1], grip.first), grip.pinch
        if not pinch or helped & {*pile} or pile[0] in scene.guides or task.law(pile[0], grip.first - 1).inertial:
            continue
        mass, mu, c = sum(scene.masses[name].mass for name in pile), max(pinch.friction, 1e-9), _slants(scene, pinch)
        most = 2 * pinch.jaw.force / (GRIP_MARGIN * GRAVITY * (c + np.sqrt(1 - c**2) / mu).min())
        if mass > (1 + tolerances.SHARE) * most:
            weighs = f"it weighs {amount(mass, 'kg')}{' with what it carries' * (len(pile) > 1)}"
            bears = f"{pinch.jaw.force:g} N at a friction of {pinch.friction:g} hold {amount(most, 'kg')} at most"
            advice = ("state its true 'mass' and 'friction'", "or use a stronger hand, or push it")
            yield _against("weight", grip.mode, f"'{pile[0]}' is too heavy for the hand: {weighs}, and {bears}", advice)


def _slants(scene: Scene, pinch: Pinch) -> Array:
    """The least and the greatest cosine between the vertical and a line along which the fingers could close."""
    part, pads = pinch.parts[0], [scene.parts[pad] for pad in pinch.pads]
    if not (pinch.literal.phase and is_at_start(scene.task, part.name, pinch.literal.phase)):
        return np.array([0.0, 1.0])
    on_floor = any(top <= 2 * bounding_radius(part.shape) + _RESTING for _, top in _floors(scene, part, pads, 0))
    found = []
    for site in pinch.sites:
        up = np.abs(poses.matrix(poses.compose(scene.at_start[part.name], site.pose)[3:])[2])
        low, high = (up[2], up[2]) if site.square.all() else (0, np.sqrt(max(1 - up[:2] ** 2 @ site.square, 0)))
        if not (on_floor and low > _UNDERNEATH):
            found += [low, min(high, _UNDERNEATH) if on_floor else high]
    return np.clip(found or [0.0, 1.0], 0, 1)


def _unsupported(scene: Scene) -> Iterator[Objection]:
    """A loose object that nothing bears at the start, or once what it starts on has had to leave."""
    task, statics = scene.task, Statics(scene)

    def falling(placed: dict[str, Array], phase: int) -> list[str]:
        """Of the objects that can have moved neither in a phase nor before it."""
        steps = task.ends[: max(phase, 1)]
        judged = {body for body in statics.loose if all(scene.is_still(body, step) for step in steps)}
        return [body for body, share in statics.lacking(judged, placed).items() if share > tolerances.SHARE]

    placed = dict(statics.start)
    told = falling(placed, 0)
    for body in told:
        fault = "would tip or slide" if statics.neighbours(body, placed) else "touches nothing, and would fall"
        fix = "or fix it to the world, by leaving out its 'mass' and 'movable'"
        advice = (START_IT_BORNE,) if body in task.switches else (START_IT_BORNE, fix)
        yield Objection("unsupported", Subject.of_entry(task, body), 0, f"'{body}' {fault} at the start", advice)
    stated = ((literal.phase, *found) for literal in task.literals for found in _destinations(scene, literal))
    for phase, body, goal in sorted([*_lifts(scene), *stated], key=lambda move: move[0]):
        if (mode := task.mode(body, task.ends[phase] - 1)) and body in placed:
            placed = {name: at for name, at in placed.items() if name not in task.pile(body, task.ends[phase] - 1)}
            for upper in (name for name in falling(placed, phase) if name not in told):
                told.append(upper)
                summary = f"'{upper}' is left without support when '{body}' is taken away"
                yield _against("unsupported", mode, summary, (clear_first(upper, body),))
        if goal is not None and body in statics.start:
            placed[body] = goal


def _lifts(scene: Scene) -> Iterator[tuple[int, str, None]]:
    """The phase in which an object must first be clear of something that it starts on, and that has not moved."""
    task, column = scene.task, {frozenset(pair): number for number, pair in enumerate(scene.pairs)}
    for part in (part for body in task.switches for part in scene.parts_of(body)):
        for floor in beneath(scene, part):
            if (pair := column.get(frozenset((part.name, floor.name)))) is not None:
                for step in np.flatnonzero(scene.clearances[1:, pair] > _AWAY)[:1] + 1:
                    if is_at_start(scene.task, floor.name, phase := task.phase_of(step)):
                        yield phase, part.owner, None


def _destinations(scene: Scene, literal: Literal) -> Iterator[tuple[str, Array | None]]:
    """The object that a literal needs away from its start, with its pose if that is stated."""
    task, at, signature = scene.task, scene.at_start, literal.signature
    for own, other in (literal.args, literal.args[::-1]) if signature.locates and literal.phase else ():
        stated = own in task.objects and is_at_start(scene.task, other, literal.phase)
        if stated and np.linalg.norm(at[own][:3] - at[other][:3]) > _AWAY:
            wanted = np.r_[at[other][:3], at[other if signature.orients else own][3:]]
            yield task.body_of(own), poses.compose(wanted, poses.inverse(scene.parts[own].offset))
    if signature.rests and literal.phase and is_at_start(scene.task, literal.args[0], literal.phase):
        support, parts = scene.parts[literal.args[0]], scene.parts_of(literal.args[1])
        pairs = [query(support.shape, part.shape) for part in parts]
        ends = np.array([at[support.name]] * len(parts)), np.array([at[part.name] for part in parts])
        if parts and nearest(pairs, *ends)[0].min() > _AWAY:
            yield literal.args[1], None


def beneath(scene: Scene, part: Part) -> Iterator[Part]:
    """The parts of other objects on which a part lies at the start."""
    at, reach = scene.at_start, bounding_radius(part.shape) + _RESTING
    for other in (other for body in scene.bodies if body != part.owner for other in scene.parts_of(body)):
        if np.linalg.norm(at[part.name][:3] - at[other.name][:3]) < reach + bounding_radius(other.shape):
            gap, _, normal = nearest([query(other.shape, part.shape)], at[other.name][None], at[part.name][None])
            if gap[0] < _RESTING and normal[0] @ UP > _UPWARD:
                yield other


def _slips_as_it_falls(scene: Scene) -> Iterator[tuple[Literal, str]]:
    """A sticking contact on which an object tips from its start to a stated pose, and which a free fall would break."""
    task = scene.task
    for goal in (literal for literal in task.literals if literal.signature.orients and literal.phase):
        for body, end in _destinations(scene, goal):
            foot, first = tipping.footing(scene, body, goal.phase), task.switches.get(body, [goal])[0]
            alone = first.signature.inertial and tipping.left_alone(scene, body, goal.phase)
            if foot and foot.signature.sticks and alone and end is not None:
                mu, ends = foot.options["friction"], (scene.at_start[body], end)
                held = tipping.fall(scene, body, *ends, mu / CONE_MARGIN)
                if tipping.fall(scene, body, *ends, None) and (not held or held.lowered):
                    cause = f"at a friction of {mu:g}, '{body}' slips if it is left to fall"
                    yield foot, f"{cause}; allow that with {EXAMPLE_SLIP.format(*foot.args)}, and state no exact pose"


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
        under = {other.owner for part in scene.parts_of(body) for other in beneath(scene, part)}
        if under and under <= leaves.keys() and body not in scene.guides:
            mode = max((leaves[name] for name in sorted(under)), key=lambda mode: mode.phase)
            if task.mode(body, task.ends[mode.phase]) is None:
                cause = f"'{body}' lies on '{mode.args[-1]}' and has no mode, so it will stay in the air"
                yield mode, f"{cause}; {clear_first(body, mode.args[-1])}"


def _second_picks(scene: Scene) -> Iterator[tuple[Literal, str]]:
    task = scene.task
    holds = [mode for mode in task.literals if mode.signature.grasps and scene.parts[mode.args[0]].joint is not None]
    for first, second in permutations(holds, 2):
        same_hand = len({scene.parts[mode.args[0]].owner for mode in (first, second)}) == 1
        if same_hand and first.phase < second.phase and task.mode(first.args[1], task.ends[second.phase]) is first:
            cause = f"this hand still holds '{first.args[1]}', which a real one would drop as it opens"
            yield second, f"{cause}; put '{first.args[1]}' down in an earlier phase"
