"""Where to touch: what a contact, or a condition that two parts touch, proposes for the start."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import Literal
from lgp_nlp.predicates.contacts.contact import Contact
from lgp_nlp.predicates.definition import DEFINITIONS, Definition, HandMove, Hands, Proposals, proposals_of
from lgp_nlp.sampling import Particles, Spot, draws

_SLIPS = (0.0, 0.15, 0.4)  # rad: how far a hand may turn against what it follows, to spare the wrist
_MEETING, _MEETING_ASIDE = (0.2, 0.8), 0.08  # the share of the way to the other hand, and metres off that line
_MEETING_TURNS = (0.1, 0.5, 1.0)  # rad: the taker needs a free side, which the giver may have to turn towards it


def spot_to_touch(particles: Particles, literal: Literal, tool: str, target: str) -> Spot:
    """Where a tool should touch a part, in its frame: where the part's mode says, or else on the tool's side."""
    task, rng, part, pose = particles.task, particles.rng, particles.scene.parts[target], particles.pose(target)
    mode = task.mode(part.owner, task.ends[literal.phase]) if literal.signature.kind == "contact" else None
    if mode and (spot := proposals_of(particles, mode).spot_to_touch(literal, target)):
        return spot
    towards = poses.unit(particles.pose(tool)[:, :3] - pose[:, :3]) + rng.normal(size=(len(particles), 3))
    return draws.random_spot(rng, part.shape, draws.to_axes(pose, poses.unit(towards)))


def offer(particles: Particles, name: str, taker: str) -> Array:
    """Carry something to about half way between here and another hand."""
    rng, here, count = particles.rng, particles.pose(name)[:, :3], len(particles)
    there = here + (particles.pose(taker)[:, :3] - here) * rng.uniform(*_MEETING, (count, 1))
    there += rng.normal(size=(count, 3)) * _MEETING_ASIDE
    return draws.displacement(draws.random_turn(rng, count, *_MEETING_TURNS), here, there)


class Touching(Proposals):
    """A hand brings its tool, the one of the two parts that it moves, to the other part, and stays with it."""

    rank = 5

    def hand_moves(self, hands: Hands) -> Iterator[HandMove]:
        tool, target = sorted(self.literal.args, key=lambda name: name not in hands)
        if target in hands:
            yield HandMove(hands[target], partial(offer, self.particles, target, tool))
        if tool in hands:
            yield HandMove(hands[tool], partial(self._touch, tool, target))

    def following(self, hands: Hands, phase: int, passive: set[str]) -> Iterator[HandMove]:
        """What a lasting contact asks at the end of a phase. The `passive` objects follow the hand instead."""
        tool, target = sorted(self.literal.args, key=lambda name: name not in hands)
        lasts = self.literal.signature.timing == "forced" or self.task.last_phase(self.literal) > phase
        if tool in hands and lasts and self.task.body_of(target) not in passive:
            yield HandMove(hands[tool], partial(self._follow, tool, target))

    def _touch(self, tool: str, target: str) -> Array:
        spot, pose = spot_to_touch(self.particles, self.literal, tool, target), self.particles.pose
        self.particles.choices["spot", self.literal, target] = np.hstack(spot)
        return draws.touching(self.rng, self.scene.parts[tool].shape, pose(tool), spot.moved(pose(target)))

    def _follow(self, tool: str, target: str) -> Array:
        """Move with the target. A lone contact lets the hand turn less: about the normal, or a ball anyhow."""
        particles, pose, count = self.particles, self.particles.pose(target), len(self.particles)
        shift = poses.compose(pose, poses.inverse(particles.layout.pose(target, particles.keyframes[-2])))
        chosen = particles.choices.get(("spot", self.literal, target))
        is_ball = self.scene.parts[tool].shape.kind == "sphere"
        if chosen is None or (self.literal.signature.sticks and not is_ball):
            return shift
        undo = -poses.log(shift[:, 3:]) * self.rng.random((count, 1))
        undo += self.rng.normal(size=(count, 3)) * draws.spread(self.rng, count, *_SLIPS)
        if is_ball:
            pivot = poses.to_world(shift, particles.pose(tool)[:, :3])
        else:
            pivot, normal = Spot(chosen[:, :3], chosen[:, 3:]).moved(pose)
            undo = normal * np.sum(undo * normal, 1, keepdims=True)
        return poses.compose(draws.displacement(poses.exp(undo), pivot, pivot), shift)


DEFINITIONS["contact"] = Definition(Contact, Touching)
