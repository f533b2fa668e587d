"""Contacts: a point of attack and a force for each step that one lasts, and the laws between them."""

from typing import NamedTuple

import numpy as np

from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shapes import core_box
from lgp_nlp.model.task import GRAVITY, Literal
from lgp_nlp.predicates.contacts import laws as law
from lgp_nlp.program import Path, Signal
from lgp_nlp.program.path import PER_METRE_PER_SECOND
from lgp_nlp.scene import Scene

_STEPS_PER_UNIT = 20  # the regularisers' path coordinate advances this much per phase, however many steps the phase has

_POA_WEIGHT, _FORCE_ACCELERATION_WEIGHT, _FORCE_WEIGHT, _SLIDING_WEIGHT = 100.0, 0.1, 1e-3, 0.1
IMPACT_TIME = 0.1  # a bounce's impulse is its force over this many seconds, so that the variable does not depend on τ

_APART = 9e-4
_SHARP_SKIN = -5e-5
"""The gap [m] at which two sharp shapes touch. At exactly zero, coal cannot tell their normal."""


class Sample(NamedTuple):
    """At `step`: the world's (p, n), and the impulse that the host gives the guest, which acts at `acts_at`."""

    step: int
    acts_at: int
    place: Signal
    impulse: Signal


def host_and_guest(scene: Scene, literal: Literal) -> tuple[str, str]:
    """The host is the flatter shape, in whose frame the point of attack moves least."""

    def rank(name: str) -> tuple[float, bool, bool, str]:
        part = scene.parts[name]
        carried = any(mode.grasps for mode in scene.task.laws(name))
        return sorted(core_box(part.shape)[1])[1], not scene.moves(part), part.joint is None and not carried, name

    guest, host = sorted(literal.args, key=rank)
    return host, guest


def responding(scene: Scene, literal: Literal, step: int) -> list[str]:
    """The parts of a contact whose motion from `step` on depends on its force."""
    return [name for name in literal.args if scene.task.law(name, step).driven]


class Contact:
    """The variables and rows of one contact literal.

    A lasting contact's impulse acts on the step that ends where its geometry holds. Were it the step that begins
    there, the last impulse would be a free kick.
    """

    def __init__(self, path: Path, literal: Literal) -> None:
        self.path, self.literal = path, literal
        self.host, self.guest = host_and_guest(path.scene, literal)
        self.timing, self.mu = literal.signature.timing, literal.options["friction"]
        steps = path.steps_of(literal)
        if self.timing == "instant":
            self.acts_at = {step: step for step in steps if step in path.following}
        else:
            self.acts_at = {step: path.preceding[step] for step in steps[1:]}
        loaded = list(self.acts_at)
        placed = [step for step in steps if step in self.acts_at or (step and self.timing != "complementary")]
        self.points = path.variable(("poa", literal), placed, np.zeros(3), 0.1)
        self.normals = path.variable(("normal", literal), placed, (0.0, 0.0, 1.0))
        lowest = -np.inf if self.timing == "complementary" else 0.0
        self.pressures = path.variable(("pressure", literal), loaded, 0.0, 3.0, (lowest, np.inf))
        self.frictions = path.variable(("friction", literal), loaded if self.mu else [], np.zeros(3), 3.0)
        self.gaps = path.variable(("gap", literal), placed if self.timing == "complementary" else [], 0.0, 0.1)
        pushed = {name for step in self.acts_at.values() for name in responding(path.scene, literal, step)}
        self.weight = GRAVITY * min((path.scene.masses[path.task.body_of(name)].mass for name in pushed), default=1.0)
        self.skin = _SHARP_SKIN if sum(path.scene.parts[name].shape.radius for name in literal.args) < 1e-3 else 0.0
        self.landing = path.input(self.skin)  # the gap at which a complementary contact begins to act
        self.samples: list[Sample] = []

    def constrain(self) -> None:
        for step in self.points:
            self._add_geometry(step)
        for step, acts_at in self.acts_at.items():
            self._add_impulse(step, acts_at)
            self._add_friction(step, acts_at)
            if self.timing == "instant":
                self._add_restitution(step)
        self._add_regularisers()

    def sense(self) -> Array:
        """Per sample, the factor that makes its impulse what the literal's first part gives the second.

        It is zero while the parts are apart, where complementarity leaves only rounding error.
        """
        apart = [bool(self.gaps) and self.path.values[self.gaps[sample.step].start] > _APART for sample in self.samples]
        return np.where(apart, 0.0, 1.0 if self.host == self.literal.args[0] else -1.0)

    def _equal(self, rule: str, rows: Signal, scale: float, step: int, unit: str) -> None:
        self.path.equal(rows, scale, self.path.label(rule, self.literal, step, unit))

    def _place(self, step: int) -> Signal:
        return self.path.call(law.in_world, self.path.pose(self.host, step), self.points[step], self.normals[step])

    def _friction(self, step: int) -> Signal:
        return self.frictions[step] if self.mu else self.path.constant(np.zeros(3))

    def _force(self, step: int) -> Signal:
        return self.path.call(law.contact_force, self.normals[step], self.pressures[step], self._friction(step))

    def _off_surface(self, name: str, step: int) -> Signal:
        """The rows that put the point of attack on one of the two parts."""
        path = self.path
        if name == self.host:
            local = self.points[step], self.normals[step]
            return path.call(law.on_host, *local, path.shape_near(name, law.beyond_host, *local), path.smoothing)
        gap = self.gaps[step] if self.gaps else path.constant(self.skin if step in self.acts_at else 0.0)
        placed = path.pose(name, step), self._place(step), gap
        return path.call(law.on_guest, *placed, path.shape_near(name, law.beyond_guest, *placed), path.smoothing)

    def _length(self, step: int) -> float:
        """The gap that counts as one [m]: ε, or less where steps are so short that a body falls far less in one."""
        if self.timing == "instant" or not any(self.path.task.law(n, step - 1).inertial for n in self.literal.args):
            return law.REACH
        return min(law.REACH, 10 * GRAVITY * self.path.nominal_tau(self.path.preceding[step]) ** 2)

    def _add_geometry(self, step: int) -> None:
        path, length = self.path, self._length(step)
        for name in (self.host, self.guest):
            self._equal("point of attack", self._off_surface(name, step), 1 / length, step, "m")
        if self.gaps:
            gap = self.gaps[step], self.landing, path.constant(length)
            rows = path.call(law.complementarity, *gap, self.pressures[step], path.smoothing)
            self._equal("complementarity", rows, 1.0, step, "")

    def _add_impulse(self, step: int, acts_at: int) -> None:
        path = self.path
        taus, place = (path.tau(path.preceding.get(acts_at)), path.tau(acts_at)), self._place(step)
        if self.timing == "instant":
            taus = path.constant(IMPACT_TIME), path.constant(IMPACT_TIME)
        push = path.call(law.impulse, path.pose(self.host, step), self._force(step), *taus, path.constant(self.weight))
        self.samples.append(Sample(step, acts_at, place, push))
        for name in responding(path.scene, self.literal, acts_at):
            body, sign = path.task.body_of(name), path.constant(1.0 if name == self.guest else -1.0)
            where = path.pose(body, step), path.pose(name, step), place, self._off_surface(name, step).part(0, 3)
            wrench = path.call(law.wrench, *where, push, path.constant(path.scene.masses[body].centre), sign)
            path.wrenches.setdefault((body, acts_at), []).append(wrench)

    def _velocity(self, step: int, start: int | None) -> Signal:
        """V at `step`'s point of attack, from the motion between `start` and the next step."""
        path, frame = self.path, self.path.pose(self.host, step)
        own = (self._own_velocity(name, sign, step, start) for name, sign in ((self.host, 1), (self.guest, -1)))
        velocity = path.call(law.relative_velocity, frame, *own)
        if self.timing != "instant":
            return velocity
        host_falls, guest_falls = (path.task.law(name, step).inertial for name in (self.host, self.guest))
        falling = (guest_falls - host_falls) * (-1.0 if start == step else 1.0)
        return path.call(law.at_impact, velocity, frame, path.tau(start), path.constant(falling))

    def _own_velocity(self, name: str, sign: int, step: int, start: int | None) -> Signal:
        path, part, body = self.path, self.path.scene.parts[name], self.path.task.body_of(name)
        if start is None or not path.scene.moves(part):
            return path.constant(np.zeros(3))
        if self.timing == "instant":
            centre = path.constant(path.scene.masses[body].centre if body in path.scene.masses else np.zeros(3))
            poses = (path.pose(body, at) for at in (step, start, path.following[start]))
            return path.call(law.instant_velocity, self._place(step), *poses, path.tau(start), centre)
        other, tau = start, path.tau(start)
        if start == step:
            other, tau = path.following[start], path.call(law.backwards, tau)
        if part.shape.kind == "cylinder":
            return path.call(
                law.rolling_velocity, self._place(step), path.pose(name, other), path.pose(name, step), tau
            )
        motion = path.pose(body, other), path.pose(body, step), tau
        return path.call(law.mean_velocity, self._place(step), *motion, path.constant(sign * part.shape.radius))

    def _add_restitution(self, step: int) -> None:
        path = self.path
        velocities = self._velocity(step, path.preceding.get(step)), self._velocity(step, step)
        rows = path.call(
            law.restitution, self.normals[step], *velocities, path.constant(self.literal.options["elasticity"])
        )
        self._equal("restitution", rows, PER_METRE_PER_SECOND, step, "m/s")

    def _add_friction(self, step: int, acts_at: int) -> None:
        path, sticks = self.path, self.literal.signature.sticks
        if not (sticks or self.mu):
            return
        normal, pressure, friction = self.normals[step], self.pressures[step], self._friction(step)
        velocity, mu = self._velocity(step, acts_at), path.constant(self.mu)
        if sticks and not self.gaps:
            rows = path.call(law.no_slip, normal, velocity, friction)
            self._equal("no slip", rows, PER_METRE_PER_SECOND, step, "m/s")
            if self.mu:
                room = path.call(law.friction_cone, pressure, friction, mu, path.smoothing)
                path.positive(room, 1.0, path.label("friction cone", self.literal, step, "weights"))
            return
        if self.mu:
            rows = path.call(law.coulomb, normal, velocity, pressure, friction, mu, path.smoothing)
            self._equal("Coulomb friction", rows, 1.0, step, "weights")
        if sticks:
            rows = path.call(law.no_slip_under_load, normal, velocity, pressure, path.smoothing)
            self._equal("no slip", rows, 1.0, step, "m/s")

    def _stride(self, step: int) -> float:
        """The path coordinate's advance on the way to `step`."""
        task = self.path.task
        return _STEPS_PER_UNIT * (step - self.path.preceding[step]) / task.phases[task.phase_of(step) - 1].steps

    def _add_regularisers(self) -> None:
        """|f|² always. |p̈|², |f̈|² and |V|² only for a forced contact, as impacts and lift-offs are not smooth."""
        path, costs = self.path, self.path.task.costs
        forces = {step: self._force(step) for step in self.acts_at}
        for step, force in forces.items():
            weight = _FORCE_WEIGHT * (self._stride(step) if self.timing == "forced" else 0.01)
            path.cost(force, weight * costs.force, path.label("force", self.literal, step, "weights"))
        if self.timing != "forced":
            return
        self._add_smoothness("poa_acceleration", self.points, _POA_WEIGHT * costs.poa_acceleration, "m")
        self._add_smoothness(
            "force_acceleration", forces, _FORCE_ACCELERATION_WEIGHT * costs.force_acceleration, "weights"
        )
        for step, acts_at in () if self.literal.signature.sticks else self.acts_at.items():
            weight = _SLIDING_WEIGHT * costs.sliding * self._stride(step)
            path.cost(self._velocity(step, acts_at), weight, path.label("sliding", self.literal, step, "m/s"))

    def _add_smoothness(self, rule: str, track: dict[int, Signal], weight: float, unit: str) -> None:
        path, steps = self.path, list(track)
        for before, now, after in zip(steps, steps[1:], steps[2:], strict=False):
            strides = path.constant((self._stride(now), self._stride(after)))
            bend = path.call(law.second_difference, track[before], track[now], track[after], strides)
            path.cost(bend, weight, path.label(rule, self.literal, now, unit))
