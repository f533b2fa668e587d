"""What the failed attempts at a task show together. It is conclusive once several varied tries agree."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple, get_args

import numpy as np

from lgp_nlp.errors import InputError
from lgp_nlp.model.task import Literal, Task
from lgp_nlp.plan.fields import Field
from lgp_nlp.progress import Monitor
from lgp_nlp.sampling import Layout, Setback
from lgp_nlp.sampling.setbacks import STAGES, Cause
from lgp_nlp.scene import Scene
from lgp_nlp.start.keyframes import sample_keyframes

_FAR_OFF = 0.15  # m: a miss that hardly depends on the grasp or on the arm's branch
_WIDTH, _STRICTNESS = 32, 30.0  # particles that care for room and reach alone, and not for effort
_DEEP = 1.5  # times what a program can mend: 18 mm of overlap, or a miss of 6 cm
_FEW, _MANY = 4, 24  # draws that must agree on a plain setback, and on one that luck could mend
_MOST_DRAWS = 40  # some fail in an earlier phase, and say nothing
_AT_A_LIMIT, _MOST = 6, 0.7  # attempts whose coarse paths are held back by the motors, and their share of all
_BEYOND = 0.1  # of a limit: what each of those exceeds it by


class Evidence(NamedTuple):
    """The setback of each failed attempt, and of each further draw of keyframes."""

    setbacks: tuple[Setback, ...] = ()
    conclusive: bool = False

    def with_more(self, setback: Setback | None, seconded: Sequence[Setback]) -> "Evidence":
        """After one more attempt, and the second opinions that it got."""
        found = (*self.setbacks, *filter(None, [setback]), *seconded)
        held_back = sum(each.at_a_limit and each.size > _BEYOND for each in found)
        agreed = held_back >= max(_AT_A_LIMIT, _MOST * len(found)) and {each.stage for each in found} == {"coarse path"}
        return Evidence(found, bool(seconded) or agreed)

    @property
    def telling(self) -> list[Setback]:
        """Those that agree on a phase and a cause, among the tries that came furthest. The others had bad luck."""
        last = max((STAGES.index(each.stage) for each in self.setbacks), default=0)
        found = [each for each in self.setbacks if STAGES.index(each.stage) == last]
        found = _furthest(found) if STAGES[last] in ("keyframes", "connecting") else found
        votes = Counter((each.phase, each.cause, each.at_a_limit) for each in found)
        return [
            each for each in found if (each.phase, each.cause, each.at_a_limit) == max(votes, key=votes.__getitem__)
        ]

    def to_data(self) -> dict[str, Any]:
        setbacks = [each._asdict() | {"bodies": [*each.bodies]} for each in self.setbacks]
        return {"conclusive": self.conclusive, "setbacks": setbacks}

    @classmethod
    def from_data(cls, scene: Scene, data: object) -> "Evidence":
        """None at all if the data is damaged, or of another task."""
        try:
            field = Field(data, "")
            found = cls(tuple(map(_read, field["setbacks"].items())), field["conclusive"].value is True)
        except InputError:
            return cls()
        return found if all(_fits(scene, each) for each in found.setbacks) else cls()


def _read(entry: Field) -> Setback:
    cause: Any = entry["cause"].text()
    bodies, size = tuple(name.text() for name in entry["bodies"].items()), entry["size"].number()
    words = entry["stage"].text(), entry["rule"].text()
    return Setback(cause, entry["phase"].whole_number(), bodies, size, *words, entry["line"].whole_number())


def _fits(scene: Scene, setback: Setback) -> bool:
    cause, phase, bodies, _, stage, _, _ = setback
    if cause != "unmet":
        known, count = (scene.robots, 1) if cause == "reach" else (scene.parts, 2)
        if len(bodies) != count or not all(name in known for name in bodies):
            return False
    return cause in get_args(Cause) and stage in STAGES and 0 <= phase < len(scene.task.ends)


def second_opinions(layout: Layout, key: tuple[int, ...], monitor: Monitor) -> list[Setback]:
    """The setbacks of fresh draws of keyframes, if enough are deep in one phase and none gets past it; else none."""
    monitor.checkpoint("second opinions")
    found: list[Setback] = []
    for draw in range(_MOST_DRAWS):
        rng = np.random.default_rng((*key, 0, 0, draw + 1))
        particles = sample_keyframes(layout, rng, _WIDTH, _STRICTNESS, monitor, _DEEP)
        if not (particles.given_up and particles.setback) or _is_guessed(layout.scene, particles.setback):
            break
        if _is_adrift(layout.scene.task, particles.setback.phase):
            break
        found = _furthest([*found, particles.setback])
        if sum(_MANY // _FEW if _is_plain(layout.scene, each) else 1 for each in found) >= _MANY:
            return found
    return []


def _furthest(setbacks: Sequence[Setback]) -> list[Setback]:
    last = max((each.phase for each in setbacks), default=0)
    return [each for each in setbacks if each.phase == last]


def _is_guessed(scene: Scene, setback: Setback) -> bool:
    """Where a contact begins, keyframes try only the spots that look useful, and a program may find another."""
    begins = any(contact.phase == setback.phase for contact in scene.task.of_kind("contact"))
    return begins and not (setback.cause == "reach" and setback.size > _FAR_OFF)


def _driven(task: Task, phase: int) -> list[Literal]:
    return [mode for mode in task.of_kind("mode") if mode.phase < phase and mode.signature.driven]


def _is_adrift(task: Task, phase: int) -> bool:
    """Whether a push or a flight before a phase ends at no stated place. No number of draws then covers them all."""
    aimed = {(task.body_of(name), each.phase) for each in task.literals if each.signature.locates for name in each.args}
    return not aimed.issuperset((mode.args[-1], min(task.last_phase(mode), phase)) for mode in _driven(task, phase))


def _is_plain(scene: Scene, setback: Setback) -> bool:
    """Whether it hardly depends on what is drawn sparsely: the arm's branch, or an earlier grasp."""
    task, step = scene.task, scene.task.ends[setback.phase] - 1
    if setback.cause == "reach":
        return setback.size > _FAR_OFF and not _driven(task, setback.phase)
    holding = any(task.law(body, step).grasps for body in task.switches)
    hands = set() if holding else {name for robot in task.robots for name in scene.hand_of(robot)}
    return all(name in task.objects or name.partition("#")[0] in hands for name in setback.bodies)
