"""A plan: a task, the motion found for it, and the check's verdict on that motion."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np

from lgp_nlp.checker import Sensitivity, Violation, check, sensitivities, worst_first
from lgp_nlp.errors import InputError, LgpError
from lgp_nlp.files import PathLike, read_text, write_atomically
from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import Task
from lgp_nlp.plan import json_text
from lgp_nlp.plan.fields import Field
from lgp_nlp.plan.motion_data import motion_from_data, motion_to_data
from lgp_nlp.reader.found import skeleton_text, with_skeleton_of
from lgp_nlp.reader.read import embed, unembed
from lgp_nlp.scene import ContactTrack, Motion, Scene, require_fit

_FORMAT = 1
_STATUSES = ("feasible", "infeasible", "interrupted", "time_limit")
_MAX_BYTES = 256_000_000


@dataclass(frozen=True, eq=False, repr=False)
class CheckedPlan:
    """The result of a solve, valid or not. Arrays have one row for each step, the start included, in SI units.

    `status` is "feasible" only if the independent check found no violation. Otherwise it is "infeasible",
    "interrupted" or "time_limit", and the motion is the best attempt. `violations` come worst first. `costs` has the
    value of each term of the objective, and `solver` whatever statistics the solver kept, as JSON data.
    """

    task: Task
    motion: Motion
    status: str
    violations: Sequence[Violation] = ()
    costs: dict[str, float] = field(default_factory=dict)
    solver: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.status not in _STATUSES:
            raise ValueError(f"the status is {self.status!r}; expected one of {', '.join(_STATUSES)}")
        if self.feasible and self.violations:
            raise ValueError(f"a feasible plan has no violations, but this one has: {self.violations[0]}")

    def __repr__(self) -> str:
        worst = f", worst: {self.violations[0]}" if self.violations else ""
        return f"<Plan for {self.task.source}: {self.status}, {self.task.steps} steps, {self.times[-1]:.3g} s{worst}>"

    @property
    def feasible(self) -> bool:
        return self.status == "feasible"

    @property
    def times(self) -> Array:
        """The time of each step, from 0 [s]."""
        return self.motion.times

    @property
    def joints(self) -> dict[str, Array]:
        """The joint positions of each robot that has joints [rad or m]."""
        return self.motion.joints

    @property
    def poses(self) -> dict[str, Array]:
        """x y z qw qx qy qz in the world, for each object with a mode and each floating gripper."""
        return self.motion.poses

    @property
    def contacts(self) -> tuple[ContactTrack, ...]:
        """The points of attack [m] and the impulses [N s] of each contact."""
        return self.motion.contacts

    @property
    def forces(self) -> tuple[Array, ...]:
        """For each of `contacts`, its mean forces: impulse / ((τ_before + τ_after) / 2) at `acts_at` [N]."""
        taus = np.diff(self.times, prepend=self.times[0], append=self.times[-1])
        lasts = (taus[:-1] + taus[1:]) / 2
        with np.errstate(all="ignore"):
            return tuple(track.impulse / lasts[track.acts_at, None] for track in self.contacts)

    @cached_property
    def sensitivity(self) -> tuple[Sensitivity, ...]:
        """For each object that a valid plan under real physics pushes, how far errors of its start or friction grow."""
        pushes = self.feasible and self.task.real and self.contacts
        return tuple(sensitivities(Scene(self.task), self.motion)) if pushes else ()

    def to_dict(self) -> dict[str, Any]:
        """The plan file's content, as JSON data. Raises LgpError if the motion has a number that is not finite."""
        scene = Scene(self.task)
        require_fit(scene, self.motion, "<plan>")
        samples = [array for track in self.contacts for array in (track.poa, track.impulse)]
        if not all(np.isfinite(a).all() for a in (self.times, *self.joints.values(), *self.poses.values(), *samples)):
            raise LgpError("the plan cannot be written: its motion contains NaN or infinity")
        data = {"format": _FORMAT, "status": self.status, "violations": _summary(self.violations)}
        data |= {"sensitivity": [each._asdict() for each in self.sensitivity]} if self.sensitivity else {}
        data |= {"costs": self.costs, "solver": self.solver, "task": embed(self.task)}
        return json_text.plain(data | motion_to_data(scene, self.motion, self.forces))

    def save(self, path: PathLike) -> None:
        """Write the plan file in one step. The same plan always gives the same bytes."""
        write_atomically(path, json_text.dump(self.to_dict()))

    def save_skeleton(self, path: PathLike) -> None:
        """Write the plan's task as a skeleton file, in one step. For a goal, that has the skeleton that was found."""
        write_atomically(path, skeleton_text(self.task, os.path.dirname(os.fspath(path))))

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], task: Task | None = None) -> Self:
        """Like `load`, for data laid out like a plan file."""
        return cls._read(Field(dict(data) if isinstance(data, Mapping) else data, "<plan>"), task)

    @classmethod
    def load(cls, path: PathLike, task: Task | None = None) -> Self:
        """Read a plan file and check it against `task`, or else against the task that the file carries.

        The status and the violations come from that check, not from the file. Raises InputError for a file that is
        damaged, of a newer format or of another skeleton.
        """
        source = os.fspath(path)
        return cls._read(Field(json_text.parse(read_text(path, _MAX_BYTES), source), source), task)

    @classmethod
    def _read(cls, data: Field, task: Task | None) -> Self:
        _require_format(data["format"])
        claimed, entries = data["status"].text(), data.entries()
        scene = _carried_scene(data) if task is None else Scene(_with_its_skeleton(task, data))
        motion = motion_from_data(scene, data)
        costs, solver = (entries[key].entries() if key in entries else {} for key in ("costs", "solver"))
        violations = check(scene, motion)
        failure = claimed if claimed in _STATUSES[1:] else "infeasible"
        return cls(
            scene.task,
            motion,
            failure if violations else "feasible",
            violations,
            {name: np.nan if cost.value is None else cost.number() for name, cost in costs.items()},
            {name: entry.value for name, entry in solver.items()},
        )


def read_motion(path: PathLike, task: Task) -> Motion:
    """The motion in a plan file that fits `task`, unjudged."""
    data = Field(json_text.parse(read_text(path, _MAX_BYTES), os.fspath(path)), os.fspath(path))
    _require_format(data["format"])
    return motion_from_data(Scene(task), data)


def _summary(violations: Sequence[Violation]) -> list[dict[str, Any]]:
    """The worst moment of each broken rule of each literal. Loading the plan finds all the others again."""
    worst: dict[tuple[str, int, str], Violation] = {}
    for violation in worst_first(violations):
        worst.setdefault((violation.rule, violation.line, violation.literal), violation)
    return [{"message": str(violation), **asdict(violation)} for violation in worst.values()]


def _require_format(entry: Field) -> None:
    if entry.whole_number() > _FORMAT:
        raise entry.error(f"is {entry.value}, newer than the format {_FORMAT} that this version reads; upgrade lgp-nlp")
    if entry.value != _FORMAT:
        raise entry.wrong(str(_FORMAT))


def _with_its_skeleton(task: Task, data: Field) -> Task:
    """A task that has only a goal takes the skeleton that a plan file carries."""
    return task if task.phases else with_skeleton_of(task, _carried_scene(data).task)


def _carried_scene(data: Field) -> Scene:
    if "task" not in data.entries():
        raise data.error("does not carry its task; give its skeleton file too")
    try:
        return Scene(unembed(data["task"].value))
    except InputError as error:
        raise data["task"].error(f"cannot be used: {error.cause}") from None
