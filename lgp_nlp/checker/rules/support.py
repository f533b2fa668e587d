"""Under real physics, the rule that every loose object at rest is borne by what it touches."""

from collections.abc import Iterator
from itertools import pairwise

from lgp_nlp.checker import tolerances
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.playback.statics import Placed, Statics
from lgp_nlp.checker.readings import Readings, Subject, length
from lgp_nlp.geometry import poses
from lgp_nlp.model.task import GRAVITY
from lgp_nlp.model.vocabulary import EXAMPLE_RIDE

_TURN_LEVER = 0.1  # m: a turn counts as the way that it moves a point this far out
START_IT_BORNE = "start it within 1 mm of a surface, with its centre over what bears it"


def rules(replay: Replay) -> Iterator[Readings]:
    """Forces within the friction cones, where things at rest touch, balance the weight of each loose one [N].

    This is judged at the start, over each phase and at the end. Each object is reported once.
    """
    task, scene = replay.task, replay.scene
    if not task.real:
        return
    statics, told = Statics(scene), set[str]()
    for first, last in ((0, 0), *pairwise(task.ends), (task.steps, task.steps)):
        placed = {body: replay.pose(body)[first] for body in statics.start}
        resting = {body: pose for body, pose in placed.items() if _is_at_rest(replay, body, first, last)}
        judged = {body for body in statics.loose if scene.is_still(body, first)}
        for body, lacking in statics.lacking(judged, resting).items():
            if body not in told and lacking > tolerances.SHARE:
                told.add(body)
                subject, *words = _blame(replay, body, statics.neighbours(body, placed), resting, first)
                step, weight = min(first + 1, last), GRAVITY * scene.masses[body].mass
                yield Readings("supported", subject, step, lacking * weight, tolerances.SHARE * weight, "N", *words)


def _is_at_rest(replay: Replay, body: str, first: int, last: int) -> bool:
    if body not in replay.task.switches:
        return True
    track = replay.pose(body)[first : last + 1]
    moved, turned = length(track[:, :3] - track[0, :3]).max(), length(poses.turn(track[0], track)).max()
    return bool(max(moved, _TURN_LEVER * turned) <= tolerances.LENGTH)


def _blame(replay: Replay, body: str, touching: set[str], resting: Placed, step: int) -> tuple[Subject, str, str]:
    """The literal that takes a support away, or that leaves the object there, or else the object; why; what to do."""
    task = replay.task
    for name in sorted(touching - {*resting}):
        if mode := task.mode(name, step):
            meaning = f"of the weight of the {body} lose their support, so it falls"
            return Subject.of_literal(mode), meaning, clear_first(body, name)
    meaning = f"of the weight of the {body} have no support, so it falls or tips"
    if mode := task.mode(body, step):
        return Subject.of_literal(mode), meaning, "leave it where its centre is over something that bears it"
    return Subject.of_entry(task, body), meaning, START_IT_BORNE


def clear_first(upper: str, lower: str) -> str:
    """What to do about an object whose support is taken away."""
    return f"move '{upper}' away first, or take it along with {EXAMPLE_RIDE.format(lower, upper)} under 'initially'"
