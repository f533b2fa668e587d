"""Another skeleton to the same end: the search finds moves up to the one that failed, and the user's follow."""

import re
import warnings
from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import islice
from typing import Any, NamedTuple

from lgp_nlp.errors import InputError, InputWarning
from lgp_nlp.model.task import Literal, Task
from lgp_nlp.progress import Monitor
from lgp_nlp.reader.found import Entry, skeleton_text
from lgp_nlp.reader.goals import placed_by
from lgp_nlp.reader.read import task_from_dict
from lgp_nlp.report.trials import THOROUGH, Trials
from lgp_nlp.report.words import listed, quoted
from lgp_nlp.scene import Scene
from lgp_nlp.search.best_first import Search
from lgp_nlp.search.trial import Job, Result, tried
from lgp_nlp.search.world import World
from lgp_nlp.solver.screening import objections

_MOST_FAILURES = 16  # of moves: a repair that takes more is not small
_MOST_SKELETONS = 2  # are given to the solver, which lacks the places that the search chose


class Repair(NamedTuple):
    """`change` says what the new phases do. `lines` replace the file's `skeleton`, and `initially` if they have it."""

    change: str
    lines: tuple[str, ...]


class _Exhausted(Exception):
    pass


def repair(task: Task, phase: int, trials: Trials) -> Repair | None:
    """One that the solver has solved as it is written. The search may move every loose object."""
    last = _end_of_move(task, phase)
    if not task.robots or trials.task.terms or not (wanted := _as_goal(task, last)):
        return None
    world, monitor = World(wanted), trials.monitor("looking for a repair")
    search = Search(world, trials.seed, lambda jobs: _tried(search, jobs[0], monitor))
    try:
        for scene, _ in islice(search.solutions(), _MOST_SKELETONS):
            mended, new = _spliced(task, last, scene.task)
            sound = mended and new and _keeps_its_ends(task, mended) and not objections(Scene(mended))
            if mended and sound and trials.solve(mended, "the repair", THOROUGH):
                return Repair(_change(task, mended, new), _lines(task, mended, new))
    except _Exhausted:
        pass
    return None


def _tried(search: Search, job: Job, monitor: Monitor) -> Result:
    if sum(not entry["worked"] for entry in search.log) >= _MOST_FAILURES:
        raise _Exhausted
    return tried(search.world, job, monitor)


def _end_of_move(task: Task, phase: int) -> int:
    """The first phase from then on that leaves every object put down, or else the last."""

    def is_at_rest(number: int) -> bool:
        laws = [task.law(body, task.ends[number]) for body in task.switches]
        touching = any(each.phase <= number < task.last_phase(each) for each in task.of_kind("contact"))
        return not touching and not any(law.grasps or law.inertial for law in laws)

    return next(filter(is_at_rest, range(phase, len(task.ends))), len(task.phases))


def _ends(task: Task, last: int) -> list[Literal]:
    """Where the phases up to `last` leave each object that they move: on a support, and under its latest conditions."""
    found = []
    for body in task.switches:
        if mode := task.mode(body, task.ends[last]):
            own = [each for each in task.literals if mode.phase <= each.phase <= last and not each.during]
            own = [each for each in own if each.signature.can_be_goal and placed_by(task, each) == body]
            latest = max((each.phase for each in own), default=0)
            found += [each for each in own if each is mode or each.phase == latest]
    return found


def _read(task: Task, **sections: Any) -> Task | None:
    """The task with other sections. None drops one. No task if they do not go together."""
    document = {key: value for key, value in {**task.document, **sections}.items() if value is not None}
    try:
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            return task_from_dict(document, task.source, None, task.files)
    except InputError:
        return None


def _as_goal(task: Task, last: int) -> Task | None:
    if not (goal := " ".join(each.text for each in _ends(task, last))):
        return None
    entries = task.document.get("objects", {}).items()
    loose = {name for name, _ in entries if task.body_of(name) == name and task.is_loose(name)}
    objects = {name: {**entry, "movable": True} if name in loose else entry for name, entry in entries}
    return _read(task, objects=objects, goal=goal, skeleton=None, initially=None)


def _modes(task: Task, phase: int) -> frozenset[tuple[str, ...]]:
    return frozenset((each.predicate, *each.args) for each in task.of_kind("mode") if each.phase == phase)


def _spliced(task: Task, last: int, found: Task) -> tuple[Task | None, list[int]]:
    """The found phases in place of those up to `last`, and the numbers of the new ones.

    The user's own stay wherever they switch the same modes, and so do those between them that switch none.
    """
    theirs, ours = list(task.document["skeleton"]), list(found.document["skeleton"])
    keys = [_modes(found, number) for number in range(1, len(ours) + 1)]
    if last < len(theirs) and not found.due(len(ours)):
        keys.pop()
    matcher = SequenceMatcher(None, [_modes(task, number) for number in range(1, last + 1)], keys, autojunk=False)
    order: list[tuple[bool, int]] = []
    for change, first, end, start, stop in matcher.get_opcodes():
        waypoints = change == "delete" and not any(_modes(task, index + 1) for index in range(first, end))
        order += [(False, k) for k in range(first, end)] if change == "equal" or waypoints else []
        order += [(True, k) for k in range(start, stop)] if change != "equal" else []
    order += [(False, index) for index in range(last, len(theirs))]
    phases = [_moved((ours if new else theirs)[index], place - index) for place, (new, index) in enumerate(order)]
    riders = [each.text for each in found.due(0) if not each.phase and task.mode(each.args[-1], 0) is None]
    initially = " ".join(dict.fromkeys([*(each.text for each in task.literals if not each.phase), *riders]))
    new = [number for number, (is_new, _) in enumerate(order, 1) if is_new]
    return _read(task, skeleton=phases, initially=initially or None), new


def _moved(phase: Entry, later: int) -> Entry:
    """As it reads so many phases later."""
    return {**phase, "do": re.sub(r"(?i)until=(\d+)", lambda found: f"until={int(found[1]) + later}", phase["do"])}


def _keeps_its_ends(task: Task, mended: Task) -> bool:
    """A repair drops no object's move, and no placement, and no condition but where the fingers close."""

    def asked(each: Task) -> set[tuple[str, ...]]:
        kept = [*each.of_kind("condition"), *(mode for mode in each.of_kind("mode") if mode.signature.can_be_goal)]
        return {(literal.predicate, *literal.args) for literal in kept if not literal.signature.pinches}

    return asked(task) <= asked(mended) and task.switches.keys() <= mended.switches.keys()


def _change(task: Task, mended: Task, new: Sequence[int]) -> str:
    def verb(mode: Literal) -> str:
        signature, body = mode.signature, mode.args[-1]
        if mended.joint_of(body):
            return "open" if body not in task.switches else "move"
        return "push" if signature.slides else "throw" if signature.inertial else "move" if signature.grasps else ""

    modes = (mode for mode in mended.of_kind("mode") if mode.phase in new and verb(mode))
    moves: dict[str, list[str]] = {}
    for mode in modes:
        moves.setdefault(verb(mode), []).append(mode.args[-1])
    return (
        listed(f"{verb} {quoted(dict.fromkeys(bodies))}" for verb, bodies in moves.items()) if moves else "add phases"
    )


def _lines(task: Task, mended: Task, new: Sequence[int]) -> tuple[str, ...]:
    lines, count = skeleton_text(mended, ".").splitlines(), len(mended.phases)
    phases = (line + "  # new" * (number in new) for number, line in enumerate(lines[-count:], 1))
    more = len(mended.due(0)) > len(task.due(0))
    return (*lines[-count - 1 - more : -count], *phases)
