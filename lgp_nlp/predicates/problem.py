"""A scene's skeleton, compiled on a grid of steps, and the motion that its variables stand for."""

from collections.abc import Iterator, Sequence
from functools import cached_property, partial

import numpy as np

from lgp_nlp.model.task import Literal
from lgp_nlp.predicates.always import add_control_costs
from lgp_nlp.predicates.contacts.contact import Contact
from lgp_nlp.predicates.contacts.laws import contact_wrench
from lgp_nlp.predicates.definition import definition_of
from lgp_nlp.predicates.grasps.holding import add_friction, add_grip, hold_by_contacts, in_frame
from lgp_nlp.predicates.grasps.pinch import Pads, relative_pose
from lgp_nlp.predicates.modes.articulated import Articulated
from lgp_nlp.predicates.modes.mode import Mode
from lgp_nlp.predicates.modes.standing import wrenches_for
from lgp_nlp.predicates.user_terms import mean_force, terms_of
from lgp_nlp.program import Path, Probe, Signal, slots
from lgp_nlp.scene import ContactTrack, Motion, Scene


class Problem(Path):
    """All variables, rows and costs, but for collisions and the joints' limits, which are added where they are near."""

    def __init__(self, scene: Scene, grid: Sequence[int] | None = None, curved: bool = False) -> None:
        task = scene.task
        super().__init__(scene, range(task.steps + 1) if grid is None else grid, curved)
        self.mode_equations: list[Mode] = [
            (Articulated if task.joint_of(mode.args[-1]) else definition_of(mode).equations)(self, mode)
            for mode in task.of_kind("mode")
        ]
        self.jointed = {mode.literal: mode for mode in self.mode_equations if isinstance(mode, Articulated)}
        self.modes |= {mode.literal: mode.pose for mode in self.mode_equations}
        self.contacts = [Contact(self, literal) for literal in task.of_kind("contact")]
        for contact in self.contacts:
            contact.constrain()
        by_literal = {contact.literal: contact for contact in self.contacts}
        for second in (contact for contact in self.contacts if contact.literal.second and contact.points):
            by_literal[task.line_of(second.literal)[0]].span_line(second)
        for mode in self.mode_equations:
            mode.constrain()
        made = {each: definition_of(each).equations(self, each) for each in task.of_kind("condition")}
        self.pads = {literal: pads for literal, pads in made.items() if isinstance(pads, Pads)}
        for grip in scene.grips:
            add_grip(self, grip)
            if grip.by_contacts:
                hold_by_contacts(self, grip, self.contacts)
            elif task.real and grip.pinch and np.isfinite(grip.pinch.jaw.force):
                add_friction(self, grip, self.pads[grip.pinch.literal], partial(self.held_load, grip.mode))
        add_control_costs(self)
        self.terms += [row for term in task.terms for row in terms_of(self, self.contacts, term)]

    def held_load(self, mode: Literal, step: int) -> list[Signal]:
        """The wrenches that a holder gives its object at a step, in the object's frame [N, N m]."""
        (holder, body), (first, last) = mode.args, self.task.span(mode)
        pile = self.task.pile(body, min(step, max(last - 1, first)))
        pushes = [self.call(in_frame, self.pose(body, step), push) for push in self._pushes(pile, step)]
        if jointed := self.jointed.get(mode):
            pads = next((self.pads[g.pinch.literal] for g in self.scene.grips if g.mode is mode and g.pinch), None)
            hand = (
                pads.hand_in(body)
                if pads
                else self.call(relative_pose, self.pose(body, first), self.pose(holder, first))
            )
            return [jointed.from_hand(step, hand.part(0, 3), *pushes)]
        return [*wrenches_for(self, body, pile, step, still=step > 0 and not first < step < last), *pushes]

    def _pushes(self, bodies: list[str], step: int) -> Iterator[Signal]:
        """The wrenches, about the world's origin, that some objects exert on others from a step to the next."""
        taus = self.tau(self.preceding.get(step)), self.tau(step)
        for contact in self.contacts:
            for name, sign in ((contact.host, 1.0), (contact.guest, -1.0)):
                for sample in contact.samples if self.task.body_of(name) in bodies else ():
                    if sample.acts_at == step:
                        force = self.call(mean_force, sample.impulse, *taus, self.constant(sign))
                        poses = self.pose(name, sample.step), self.pose(name, step)
                        yield self.call(contact_wrench, *poses, sample.place, force)

    @cached_property
    def _columns(self) -> dict[tuple[str, object], list[Signal]]:
        columns: dict[tuple[str, object], list[Signal]] = {("taus", None): [self.tau(step) for step in self.grid]}
        columns |= {("joints", name): list(track.values()) for name, track in self.joints.items()}
        columns |= {("pose", name): [self.pose(name, step) for step in self.grid] for name in self.task.switches}
        columns |= {("pose", name): [self.base_pose(name, step) for step in self.grid] for name in self.bases}
        for contact in self.contacts:
            columns["poa", contact] = [sample.place.part(0, 3) for sample in contact.samples]
            columns["impulse", contact] = [sample.impulse for sample in contact.samples]
        return columns

    @cached_property
    def _probe(self) -> Probe:
        return Probe(self, slots([signal for column in self._columns.values() for signal in column]))

    def motion(self) -> Motion:
        """The current values, with one row per step of the grid."""
        sizes = [sum(signal.size for signal in column) for column in self._columns.values()]
        read = dict(zip(self._columns, np.split(self._probe(), np.cumsum(sizes)[:-1]), strict=True))
        contacts = tuple(
            ContactTrack(
                (contact.literal.args[0], contact.literal.args[1]),
                np.array([sample.step for sample in contact.samples], np.int64),
                np.array([sample.acts_at for sample in contact.samples], np.int64),
                read["poa", contact].reshape(-1, 3),
                read["impulse", contact].reshape(-1, 3) * contact.sense()[:, None],
            )
            for contact in self.contacts
            if contact.samples
        )
        return Motion(
            times=np.concatenate([[0.0], np.cumsum(read["taus", None][:-1])]),
            joints={name: read["joints", name].reshape(len(self.grid), -1) for name in self.joints},
            poses={name: read["pose", name].reshape(-1, 7) for name in (*self.task.switches, *self.bases)},
            contacts=contacts,
        )
