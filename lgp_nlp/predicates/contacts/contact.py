"""Contacts: a point of attack and a force for each step that one lasts, and the laws between them."""

from collections.abc import Iterator
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shapes import bounding_radius, core_box
from lgp_nlp.model.task import GRAVITY, Literal
from lgp_nlp.predicates.contacts import laws as law
from lgp_nlp.predicates.contacts import margins
from lgp_nlp.program import Path, Signal
from lgp_nlp.program.path import PER_METRE, PER_METRE_PER_SECOND
from lgp_nlp.scene import Scene
from lgp_nlp.scene.articulations import lever
from lgp_nlp.scene.contacts import CONE_MARGIN, braced, edged

_STEPS_PER_UNIT = 20  # the regularisers' path coordinate advances this much per phase, however many steps the phase has

_POA_WEIGHT, _FORCE_ACCELERATION_WEIGHT, _FORCE_WEIGHT, _SLIDING_WEIGHT = 100.0, 0.1, 1e-3, 0.1
IMPACT_TIME = 0.1  # a bounce's impulse is its force over this many seconds, so that the variable does not depend on τ

_CONE_WEIGHT, _BALANCE_WEIGHT = 1.0, 1.0  # per step of the path coordinate: half the cone throughout a phase costs 5
_LINE_WEIGHT, _SLOPE_WEIGHT = 20.0, 2e4  # a line of half the wanted length costs 5, as does a slope of 16 mm
_HASTE_WEIGHT, _FURTHER = 250.0, 0.2  # per (m/s)², which leaves a hand about 2 cm/s; and its share a step further off
_LIGHT_WEIGHT, _SPIN_WEIGHT = 0.3, 1.0  # per step of the path coordinate: a radian in a phase of 2 s costs 5
_EDGE_WEIGHT = 1e5  # per m²: 3 mm nearer to an edge than is wanted cost one
_LEVEL_WEIGHT = 3e4  # per m² and step of the path coordinate: a corner throughout a phase costs about 100
_LINE = 0.08  # m: the longest line that is worth having

_ROUNDING = 1e-5  # m: a row that is zero on a whole face then does not count as binding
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
    """The host is the flatter shape, in whose frame the point of attack moves least, or what two fingers push."""

    def rank(name: str) -> tuple[bool, float, bool, bool, str]:
        part = scene.parts[name]
        pushed = part.joint is None and bool(scene.task.line_of(literal))
        passive = part.joint is None and not any(mode.grasps for mode in scene.task.laws(name))
        return pushed, sorted(core_box(part.shape)[1])[1], not scene.moves(part), passive, name

    guest, host = sorted(literal.args, key=rank)
    return host, guest


def responding(scene: Scene, literal: Literal, step: int) -> list[str]:
    """The parts of a contact whose motion from `step` on depends on its force."""
    return [name for name in literal.args if scene.task.law(name, step).driven]


def sticks(scene: Scene, literal: Literal) -> bool:
    """Under real physics a hand does not slide on what it moves, as it would then go wherever friction has it."""
    if not (scene.task.real and literal.signature.timing == "forced" and literal.options["friction"]):
        return literal.signature.sticks
    step = scene.task.ends[literal.phase]
    moved = [name for name in responding(scene, literal, step) if scene.parts[name].shape.kind != "sphere"]
    pushes = moved and any(scene.bearer(name, step) for name in literal.args if name not in moved)
    return literal.signature.sticks or bool(pushes)


def edge_tool(scene: Scene, literal: Literal) -> str | None:
    """Under real physics, the held box or rod with which a forced contact slides an object, if it is of that kind."""
    task, step = scene.task, scene.task.ends[literal.phase]
    if not (task.real and literal.signature.timing == "forced"):
        return None
    for tool, target in (literal.args, literal.args[::-1]):
        kinds = [scene.parts[name].shape.kind for name in (tool, target)]
        if task.law(tool, step).grasps and task.law(target, step).slides and kinds[1] != "sphere":
            return None if kinds[0] in ("sphere", "hull") else tool
    return None


def _typical_force(scene: Scene, body: str) -> float:
    """An object's weight. On a joint, that counts for less, and its resistance for more [N]."""
    weight, joint = GRAVITY * scene.masses[body].mass, scene.task.joint_of(body)
    return max(0.3 * weight, 2 * joint.resistance / lever(scene, body)) if joint else weight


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
        self.sticks, self.pinned = sticks(path.scene, literal), bool(path.task.line_of(literal))
        self.points = self._on_host("poa", placed, np.zeros(3), 0.1)
        self.on_one_face = self.pinned and path.scene.parts[self.host].shape.kind in ("box", "hull")
        if self.on_one_face:
            self.normals = dict.fromkeys(placed, path.setting(("normal", literal), np.eye(3)[2]))
        else:
            self.normals = self._on_host("normal", placed, np.eye(3)[2], 1.0)
        lowest = -np.inf if self.timing == "complementary" else 0.0
        self.pressures = path.variable(("pressure", literal), loaded, 0.0, 3.0, (lowest, np.inf))
        self.frictions = path.variable(("friction", literal), loaded if self.mu else [], np.zeros(3), 3.0)
        self.gaps = path.variable(("gap", literal), placed if self.timing == "complementary" else [], 0.0, 0.1)
        pushed = {name for step in self.acts_at.values() for name in responding(path.scene, literal, step)}
        self.weight = min((_typical_force(path.scene, path.task.body_of(name)) for name in pushed), default=GRAVITY)
        self.skin = _SHARP_SKIN if sum(path.scene.parts[name].shape.radius for name in literal.args) < 1e-3 else 0.0
        self.landing = path.input(self.skin)  # the gap at which a complementary contact begins to act
        self.samples: list[Sample] = []

    def _on_host(self, name: str, steps: list[int], start: Array, typical: float) -> dict[int, Signal]:
        """The end of a line stays where it is on the host."""
        own = self.path.variable((name, self.literal), steps[:1] if self.pinned else steps, start, typical)
        return {step: own[steps[0] if self.pinned else step] for step in steps}

    def constrain(self) -> None:
        for step in self.points:
            self._add_geometry(step)
        for step, acts_at in self.acts_at.items():
            self._add_impulse(step, acts_at)
            self._add_friction(step, acts_at)
            if self.timing == "instant":
                self._add_restitution(step)
        self._add_regularisers()
        if self.path.task.real and self.timing == "forced":
            self._come_and_go_gently()
            if self.mu and not self.sticks:
                self._rub_steadily()
            if not self.pinned:
                self._keep_edge_level(self)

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
        fresh = not self.pinned or step == min(self.points)
        for name in (self.host, self.guest) if fresh else (self.guest,):
            self._equal("point of attack", self._off_surface(name, step), 1 / length, step, "m")
        if fresh and path.task.real and self.timing == "forced":
            self._keep_from_edges(step)
        elif self.skin and self.timing == "forced" and any(path.scene.bearer(n, step) for n in self.literal.args):
            self._shun_edges(step, wide=False)  # a sharp corner on a sharp edge has no one normal
        if self.gaps:
            gap = self.gaps[step], self.landing, path.constant(length)
            rows = path.call(law.complementarity, *gap, self.pressures[step], path.smoothing)
            self._equal("complementarity", rows, 1.0, step, "")

    def _keep_from_edges(self, step: int) -> None:
        path, label = self.path, self.path.label("clear of edges", self.literal, step, "m")
        for room in self._rooms(step, wide=False):
            path.positive(room, 2 * PER_METRE, label, -_ROUNDING)
        if self.pinned and any(path.task.law(name, step).inertial for name in self.literal.args):
            self._shun_edges(step, wide=True)

    def _shun_edges(self, step: int, wide: bool) -> None:
        path, label = self.path, self.path.label("clear of edges", self.literal, step, "m")
        for room in self._rooms(step, wide):
            path.cost(path.call(margins.shortfall, room), _EDGE_WEIGHT, label)

    def _rooms(self, step: int, wide: bool) -> Iterator[Signal]:
        path, sides = self.path, {self.host: 1.0, self.guest: -1.0}
        for group in edged(path.scene, self.literal):
            names = [self.host] if self.pinned and self.host in group else group
            rooms = (margins.room_from_edges(path, name, step, self._place(step), sides[name], wide) for name in names)
            yield reduce(partial(path.call, margins.either), rooms)

    def _come_and_go_gently(self) -> None:
        """A hand is all but at rest as it meets what lies still, and as it leaves what then stays, or it knocks it."""
        path, task, (first, last) = self.path, self.path.task, self.path.task.span(self.literal)
        weights = {first - 1: 1, last: 1, first - 2: _FURTHER, last + 1: _FURTHER}
        for step in (step for step in weights if path.following.get(step) == step + 1):
            for tool, target in (self.literal.args, self.literal.args[::-1]):
                idle = task.law(target, step).slides and not task.is_touched(task.body_of(target), step)
                if path.scene.bearer(tool, step) and (idle or path.scene.is_still(target, step)):
                    label = path.label("gentle touch", self.literal, step, "m/s")
                    path.cost(path.call(margins.haste, path.twist(tool, step)), weights[step] * _HASTE_WEIGHT, label)
                    if step >= last and last in self.points:
                        self._back_off(tool, last, step + 1)

    def _back_off(self, tool: str, last: int, step: int) -> None:
        """A tool leaves along the normal. One that gained its clearance past an edge would drag the object along."""
        path, wanted = self.path, self.path.task.collisions.margin * ((step - last) / 2) ** 2
        moved = self._place(last), path.pose(tool, last), path.pose(tool, step)
        away = path.call(margins.retreat, *moved, path.constant(1.0 if tool == self.guest else -1.0))
        path.positive(away, PER_METRE, path.label("backs off", self.literal, step, "m"), wanted)

    def _rub_steadily(self) -> None:
        """What a hand presses against something and slides along it stays pressed, and turns at a steady rate."""
        path = self.path
        for step, acts_at in self.acts_at.items():
            moved = [name for name in self.literal.args if path.task.law(name, acts_at).inertial]
            if moved and any(braced(path.scene, robot, acts_at) for robot in path.scene.robots):
                label, stride = path.label("steady rubbing", self.literal, step, ""), self._stride(step)
                path.cost(path.call(margins.lightness, self.pressures[step]), _LIGHT_WEIGHT * stride, label)
                path.cost(path.twist(moved[0], acts_at).part(3, 3), _SPIN_WEIGHT * stride, label)

    def _keep_edge_level(self, other: "Contact") -> None:
        path = self.path
        if not (tool := edge_tool(path.scene, self.literal)):
            return
        for step in self.acts_at:
            ends = self._place(step), other._place(step)
            off = path.call(margins.off_edge, path.pose(tool, step), *ends, path.shape(tool))
            path.cost(off, _LEVEL_WEIGHT * self._stride(step), path.label("level edge", self.literal, step, "m"))

    def span_line(self, other: "Contact") -> None:
        """With the other end of a line: the line is long and level, and the pressure in its middle."""
        path, first = self.path, min(self.points)
        ends, label = (self._place(first), other._place(first)), path.label("line of contact", self.literal, first, "")
        wanted = min(_LINE, *(2 * bounding_radius(path.scene.parts[n].shape) for n in self._objects()))
        path.cost(path.call(margins.shortness, *ends, path.constant(wanted)), _LINE_WEIGHT, label)
        path.cost(path.call(margins.slope, *ends), _SLOPE_WEIGHT, label)
        self._keep_edge_level(other)
        for step, pressure in self.pressures.items():
            off_middle = path.call(margins.imbalance, pressure, other.pressures[step])
            path.cost(off_middle, _BALANCE_WEIGHT * self._stride(step), label._replace(step=step))

    def _objects(self) -> list[str]:
        return [name for name in self.literal.args if name in self.path.task.objects]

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
        path, sticks = self.path, self.sticks
        if not (sticks or self.mu):
            return
        normal, pressure, friction = self.normals[step], self.pressures[step], self._friction(step)
        velocity, mu = self._velocity(step, acts_at), path.constant(self.mu)
        if sticks and not self.gaps:
            rows = path.call(law.no_slip, normal, velocity, friction)
            self._equal("no slip", rows, PER_METRE_PER_SECOND, step, "m/s")
            if self.mu:
                usable = path.constant(self.mu / CONE_MARGIN) if path.task.real and self.timing == "forced" else mu
                label = path.label("friction cone", self.literal, step, "weights")
                path.positive(path.call(law.friction_cone, pressure, friction, usable, path.smoothing), 1.0, label)
            if self.mu and path.task.real and self.timing == "forced":
                share = path.call(margins.cone_share, pressure, friction, mu)
                path.cost(share, _CONE_WEIGHT * self._stride(step), label._replace(rule="room in the cone", unit=""))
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
        if not self.pinned:
            self._add_smoothness("poa_acceleration", self.points, _POA_WEIGHT * costs.poa_acceleration, "m")
        self._add_smoothness(
            "force_acceleration", forces, _FORCE_ACCELERATION_WEIGHT * costs.force_acceleration, "weights"
        )
        for step, acts_at in () if self.sticks else self.acts_at.items():
            weight = _SLIDING_WEIGHT * costs.sliding * self._stride(step)
            path.cost(self._velocity(step, acts_at), weight, path.label("sliding", self.literal, step, "m/s"))

    def _add_smoothness(self, rule: str, track: dict[int, Signal], weight: float, unit: str) -> None:
        path, steps = self.path, list(track)
        for before, now, after in zip(steps, steps[1:], steps[2:], strict=False):
            strides = path.constant((self._stride(now), self._stride(after)))
            bend = path.call(law.second_difference, track[before], track[now], track[after], strides)
            path.cost(bend, weight, path.label(rule, self.literal, now, unit))
