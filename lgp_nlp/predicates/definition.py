"""How a predicate is defined for the solver: by its equations, and by what it proposes for the start."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import Literal
from lgp_nlp.program import Path
from lgp_nlp.sampling import Hand, Particles, Spot, States

Hands = dict[str, Hand]  # for each part that a hand moves during a phase, that hand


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


DEFINITIONS: dict[str, Definition] = {}
"""Of each mode and condition, by its name. All contacts share one definition, which their signatures steer."""


def proposals_of(particles: Particles, literal: Literal) -> Proposals:
    is_contact = literal.signature.kind == "contact"
    return DEFINITIONS["contact" if is_contact else literal.predicate].proposals(particles, literal)


def proposals_at(particles: Particles, phase: int) -> list[Proposals]:
    """Those of the literals that take effect at the end of a phase, the most binding first."""
    literals = (literal for literal in particles.task.literals if literal.phase == phase)
    return sorted((proposals_of(particles, literal) for literal in literals), key=lambda proposals: proposals.rank)


def stated_goal(particles: Particles, body: str, phase: int) -> Array | None:
    """Poses for an object or a robot's part that meet what the end of a phase says about it."""
    goals = (proposals.goal(body) for proposals in proposals_at(particles, phase))
    return next((goal for goal in goals if goal is not None), None)
