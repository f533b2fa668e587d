"""How a predicate is defined for the solver: by its equations, and by what it proposes for the start."""

from collections.abc import Callable, Iterable, Iterator
from functools import reduce
from typing import Any, NamedTuple

from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import Literal
from lgp_nlp.program import Path
from lgp_nlp.sampling import Hand, Particles, Spot, States
from lgp_nlp.scene import Scene

Hands = dict[str, Hand]  # for each part that a hand moves during a phase, that hand
Placed = Callable[[str], Array]  # gives rows of world poses for a part


class HandMove(NamedTuple):
    """A hand, and what draws a rigid displacement of it for each particle. All the way it may stay `with_body`."""

    hand: Hand
    draw: Callable[[], Array]
    with_body: str | None = None


class Segment(NamedTuple):
    """Rows at shares of one phase: its keyframes, and the states on the straight way between them."""

    phase: int
    share: Array
    before: States
    straight: States
    after: States


class Proposals:
    """What one literal suggests for the start, a row for each particle. By default it suggests nothing."""

    rank = 9  # of two literals that make a suggestion for one body or hand, the lower rank is the more binding and wins

    def __init__(self, particles: Particles, literal: Literal) -> None:
        self.particles, self.literal, self.body = particles, literal, literal.args[-1]
        self.task, self.scene, self.rng = particles.task, particles.scene, particles.rng

    def goal(self, body: str) -> Array | None:
        """Poses of a body that meet the literal as it takes effect."""
        return None

    def adjusted(self, body: str, pose: Array) -> Array:
        """Poses of a body that meet the literal, near to those that another literal proposes."""
        return pose

    def joints(self) -> dict[str, Array]:
        """Positions of a robot's joints that meet the literal."""
        return {}

    def hand_moves(self, hands: Hands) -> Iterator[HandMove]:
        """What the literal asks of the hands as it takes effect."""
        return iter(())

    def end_poses(self, phase: int) -> Array | None:
        """Where a mode that is not rigid takes its object in a phase; None if it goes with whatever touches it."""
        return stated_goal(self.particles, self.body, phase)

    def spot_to_touch(self, contact: Literal, part: str) -> Spot | None:
        """Where, in the frame of `part`, a contact should be so as to move a mode's object as the skeleton goes on."""
        return None

    def way(self, segment: Segment, in_hand: bool) -> Array:
        """The poses of a mode's object between two keyframes. `in_hand` says that a hand stays in contact with it."""
        return segment.straight.poses[self.body]

    def pace(self, phase: int, share: Array) -> Array | None:
        """The shares of its way that a mode's object has gone at shares of a phase; None if any pace will do."""
        return None

    def finished(self, way: Array, phases: list[int]) -> Array:
        """The poses of a mode's object at each step, once the hands are placed. `phases` has the phase of each."""
        return way


class Definition(NamedTuple):
    """`equations` adds a literal's variables and rows to a path. For a mode it is a subclass of `Mode`."""

    equations: Callable[[Path, Literal], Any]
    proposals: type[Proposals] = Proposals
    breach: Callable[[Scene, Literal, Placed], Array] | None = None
    """For rows of poses, a condition's scaled rows where they do not hold, and else zeros. The start avoids those."""


DEFINITIONS: dict[str, Definition] = {}
"""Of each mode and condition, by its name. All contacts share one definition, which their signatures steer."""
USERS = "a user's condition"
"""The key of the definition that all of those share."""


def definition_of(literal: Literal) -> Definition:
    signature = literal.signature
    return DEFINITIONS["contact" if signature.kind == "contact" else USERS if signature.measure else signature.name]


def proposals_of(particles: Particles, literal: Literal) -> Proposals:
    return definition_of(literal).proposals(particles, literal)


def breaches(scene: Scene, literals: Iterable[Literal], placed: Placed) -> list[Array]:
    """`Definition.breach` for those literals that have one."""
    return [breach(scene, each, placed) for each in literals if (breach := definition_of(each).breach)]


def proposals_at(particles: Particles, phase: int) -> list[Proposals]:
    """Those of the literals that are due at the end of a phase, the most binding first."""
    literals = particles.task.due(phase)
    return sorted((proposals_of(particles, literal) for literal in literals), key=lambda proposals: proposals.rank)


def stated_goal(particles: Particles, body: str, phase: int) -> Array | None:
    """Poses for an object or a robot's part that meet what the end of a phase says about it."""
    due = proposals_at(particles, phase)
    goal = next((goal for proposals in due if (goal := proposals.goal(body)) is not None), None)
    return None if goal is None else reduce(lambda pose, proposals: proposals.adjusted(body, pose), due, goal)
