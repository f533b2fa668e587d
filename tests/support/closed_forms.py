"""Valid plans from closed forms, with no solver, and ways to look at what the check says about spoiled ones."""

from copy import deepcopy
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from textwrap import dedent

import numpy as np

from lgp_nlp.checker import check
from lgp_nlp.geometry import poses
from lgp_nlp.reader.read import read_task
from lgp_nlp.scene.motion import ContactTrack, Motion
from lgp_nlp.scene.scene import Scene

G = 9.81
X, Y, Z = np.eye(3)


@cache
def scene_of(text):
    with TemporaryDirectory() as folder:
        path = Path(folder, "task.yaml")
        path.write_text(dedent(text), encoding="utf-8")
        return Scene(replace(read_task(path), source="task.yaml"))


@dataclass
class Case:
    """A skeleton file and a motion. Tests spoil the motion's arrays in place."""

    text: str
    motion: Motion

    @property
    def scene(self):
        return scene_of(self.text)

    def edited(self, old, new):
        assert old in self.text
        return Case(self.text.replace(old, new), deepcopy(self.motion))

    def with_contacts(self, *tracks):
        return Case(self.text, replace(self.motion, contacts=tracks))

    def line(self, words):
        return next(number for number, line in enumerate(self.text.split("\n"), 1) if words in line)

    def broken(self):
        return {violation.rule for violation in check(self.scene, self.motion)}

    def worst(self, rule, on_line_with):
        """The worst violation of a rule, which must be blamed on the first line with these words."""
        found = [violation for violation in check(self.scene, self.motion) if violation.rule == rule]
        assert found, f"'{rule}' holds; broken are {self.broken()}"
        assert found[0].line == self.line(on_line_with)
        return found[0]


def track(positions, rotation_vectors=(0, 0, 0)):
    positions = np.asarray(positions, float)
    return np.hstack([positions, poses.exp(np.broadcast_to(rotation_vectors, positions.shape))])


def lasting(a, b, poa, impulse, first=0):
    """A contact with a sample at each step after `first`, acting one step earlier."""
    steps = first + 1 + np.arange(len(poa))
    return ContactTrack((a, b), steps, steps - 1, np.array(poa), np.array(np.broadcast_to(impulse, np.shape(poa))))


def instant(a, b, step, poa, impulse):
    return ContactTrack((a, b), np.array([step]), np.array([step]), np.array([poa], float), np.array([impulse], float))


def weight_times(times):
    """(τ_before + τ_after) / 2 for each step but the last, as a column."""
    taus = np.diff(times, prepend=0)
    return ((taus[:-1] + taus[1:]) / 2)[:, None]


def ease(steps):
    """From 0 to 1, and still over the first and the last step."""
    share = np.clip((np.arange(steps + 1) - 1) / (steps - 2), 0, 1)
    return share**2 * (3 - 2 * share)


def carry(steps=20):
    """A Panda with its forearm level grasps a ball and swings it a quarter turn about the first joint."""
    text = f"""
    robots:
      panda: {{model: panda, start: [0, 0, 0, {-np.pi / 2}, 0, {np.pi / 2}, {np.pi / 4}]}}
    objects:
      ball: {{sphere: 0.025, position: [0.5545, 0, 0.5265]}}
      goal: {{sphere: 0.025, position: [0, 0.5545, 0.5265], rpy_deg: [0, 0, 90], ghost: true}}
    timing: {{steps_per_phase: {steps}}}
    skeleton:
      - (oppose finger1 finger2 ball) (stable gripper ball)
      - (poseEq ball goal)
    """
    angle = np.r_[np.zeros(steps), ease(steps)] * np.pi / 2
    joints = np.tile(scene_of(text).robots["panda"].start, (len(angle), 1))
    joints[:, 0] = angle
    ball = track(poses.rotate(poses.exp(np.outer(angle, Z)), [0.5545, 0, 0.5265]), np.outer(angle, Z))
    return Case(text, Motion(np.linspace(0, 4, len(angle)), {"panda": joints}, {"ball": ball}, ()))


def place():
    """A floating gripper carries a block over to a shelf and sets it down."""
    text = """
    robots:
      hand: {model: floating_gripper, position: [0, 0, 0.41]}
    objects:
      shelf: {box: [0.2, 0.2, 0.1], position: [0.5, 0, 0.05]}
      block: {box: [0.05, 0.05, 0.05], position: [0, 0, 0.35]}
    initially: (stable gripper block)
    timing: {steps_per_phase: 10}
    skeleton:
      - (above shelf block)
      - (stableOn shelf block) (touch shelf block)
      - ()
    """
    across, down = np.r_[ease(10), np.ones(20)], np.r_[np.zeros(10), ease(10), np.ones(10)]
    block = 0.35 * Z + np.outer(across, 0.5 * X) - np.outer(down, 0.225 * Z)
    hand = block + np.outer(np.r_[np.zeros(20), ease(10)], 0.2 * Z) + 0.06 * Z
    return Case(text, Motion(np.linspace(0, 6, 31), {}, {"hand": track(hand), "block": track(block)}, ()))


def bounce(elasticity=0.8, slope=0.0):
    """A ball falls 0.45 m on a floor. On a slope the bounce sticks, and it rolls off at 5/7 of its speed along it."""
    axes = poses.matrix(poses.exp(slope * Y))
    along, normal, hit = axes[:, 0], axes[:, 2], 0.05 * axes[:, 2]
    text = f"""
    objects:
      floor: {{box: [4, 4, 0.1], position: {(-hit).tolist()}, rpy_deg: [0, {np.degrees(slope)}, 0]}}
      ball: {{sphere: 0.05, position: {(hit + 0.45 * Z).tolist()}, mass: 2, inertia: [0.002, 0.002, 0.002]}}
    initially: (dynamic ball)
    skeleton:
      - {{do: ({"bounce_stick" if slope else "bounce"} floor ball elasticity={elasticity}), steps: 10}}
      - {{do: (), steps: 10, duration: 0.2}}
    """
    falling, flying = np.linspace(0, np.sqrt(0.9 / G), 11), np.linspace(0, 0.2, 11)[1:]
    arriving = -G * falling[-1] * Z
    leaving = 5 / 7 * (arriving @ along) * along - elasticity * (arriving @ normal) * normal
    path = np.vstack(
        [np.outer(0.45 - G * falling**2 / 2, Z), np.outer(flying, leaving) - np.outer(G * flying**2 / 2, Z)]
    )
    turned = np.outer(np.r_[np.zeros(11), flying], leaving @ along / 0.05 * Y)
    impact = instant("floor", "ball", 10, (0, 0, 0), 2 * (leaving - arriving))
    return Case(text, Motion(np.r_[falling, falling[-1] + flying], {}, {"ball": track(hit + path, turned)}, (impact,)))


def _on_incline(shape, literal, slope, acceleration, rolls, mass):
    """A body 0.05 m above an incline through the origin speeds up evenly from rest."""
    axes, times = poses.matrix(poses.exp(slope * Y)), np.linspace(0, 0.4, 21)
    along, normal, tilt = axes[:, 0], axes[:, 2], f"rpy_deg: [0, {np.degrees(slope)}, 0]"
    text = f"""
    objects:
      ramp: {{box: [4, 1, 0.1], position: {(-0.05 * normal).tolist()}, {tilt}}}
      body: {{{shape}, position: {(0.05 * normal).tolist()}, {tilt}, mass: {mass:f}}}
    initially: (dynamic body) {literal}
    skeleton:
      - {{do: (), duration: 0.4}}
    """
    way, force = acceleration * times**2 / 2, mass * (acceleration * along + G * Z)
    centre = 0.05 * normal + np.outer(way, along)
    arm = -0.05 * (normal if rolls else force / (force @ normal))
    body = track(centre, np.outer(slope + rolls * way / 0.05, Y))
    contact = lasting("ramp", "body", centre[1:] + arm, weight_times(times) * force)
    return Case(text, Motion(times, {}, {"body": body}, (contact,)))


def block(slope=0.5, friction=0.3, mass=1.0):
    """A sharp block lies flat on a rough incline. It slides at g (sin θ − μ cos θ), or stays."""
    acceleration = max(G * (np.sin(slope) - friction * np.cos(slope)), 0)
    literal = f"(contact ramp body friction={friction})"
    return _on_incline("box: [0.2, 0.2, 0.1]", literal, slope, acceleration, False, mass)


def roll(slope=0.3):
    """A ball rolls down an incline at 5/7 g sin θ."""
    return _on_incline("sphere: 0.05", "(contact_stick ramp body)", slope, 5 / 7 * G * np.sin(slope), True, 1.0)


def push(off_centre=0.0, stride=0.01):
    """A fingertip pushes a box along its own x, beside its centre line by b. It turns by −b Δs m / Izz a step."""
    text = f"""
    robots:
      hand: {{model: floating_gripper, position: [-0.2, {off_centre}, 0.1]}}
    objects:
      table: {{box: [2, 2, 0.1], position: [0, 0, -0.05]}}
      box: {{box: [0.2, 0.3, 0.1], rounding: 0.01, position: [0, 0, 0.05], mass: 1, inertia: [0.008, 0.004, 0.01]}}
    initially:
      (quasiStaticOn table box)
      (contact finger1 box)
    skeleton:
      - ()
    """
    turned = np.outer(-off_centre * stride / 0.01 * np.arange(21), Z)
    ahead = poses.rotate(poses.exp(turned), X)
    box = track(0.05 * Z + stride * (np.cumsum(ahead, axis=0) - X), turned)
    hand = poses.compose(box, track([[-0.2, off_centre, 0.05]]))
    contact = lasting("finger1", "box", poses.to_world(box[1:], [-0.1, off_centre, 0]), ahead[1:])
    return Case(text, Motion(np.linspace(0, 2, 21), {}, {"hand": hand, "box": box}, (contact,)))


def pinch():
    """Two moving fingers close on a ball and lift it by friction at 0.2 m/s²."""
    text = """
    robots:
      hand: {model: floating_gripper, fingers: moving, position: [0, 0, 0.05]}
    objects:
      ball: {sphere: 0.02, mass: 0.1, inertia: [0.000016, 0.000016, 0.000016]}
    timing: {steps_per_phase: 10, phase_duration: 1}
    skeleton:
      - (dynamic ball) (contact_stick finger1 ball) (contact_stick ball finger2)
      - ()
    """
    times = np.linspace(0, 2, 21)
    ball = np.outer(0.1 * np.maximum(times - 1, 0) ** 2, Z)
    lift = 0.1 * (G * 0.1 + 0.2 * weight_times(times[:11])) / 2 * Z
    contacts = (
        lasting("finger1", "ball", ball[11:] + 0.02 * X, lift - 0.1 * X, first=10),
        lasting("finger2", "ball", ball[11:] - 0.02 * X, lift + 0.1 * X, first=10),
    )
    opening = np.r_[np.linspace(0.04, 0.02, 11), np.full(10, 0.02)][:, None]
    return Case(text, Motion(times, {"hand": opening}, {"hand": track(ball + 0.05 * Z), "ball": track(ball)}, contacts))


def toss(gyroscopic=True):
    """A lopsided hammer is let go spinning. Its centre of mass falls, and it turns by Euler's equations."""
    text = """
    robots:
      hand: {model: floating_gripper, position: [0, 0, 0.5]}
    objects:
      hammer: {capsule: {length: 0.2, radius: 0.01}}
      head: {parent: hammer, box: [0.1, 0.03, 0.03], position: [0.02, 0, 0.1], rpy_deg: [0, 0, 30]}
    initially: (stable gripper hammer)
    timing: {steps_per_phase: 10, phase_duration: 0.2}
    skeleton:
      - (dynamic hammer)
      - ()
    """
    mass, times, spin = scene_of(text).masses["hammer"], np.linspace(0, 0.4, 21), np.array([3.0, 1.0, 6.0])
    momentum, quats = mass.inertia @ spin, [np.array([1.0, 0, 0, 0])]

    def rate(quat):
        axes = poses.matrix(quat)
        return axes @ np.linalg.solve(mass.inertia, axes.T @ momentum) if gyroscopic else spin

    for _ in range(80):
        middle = poses.multiply(poses.exp(0.0025 * rate(quats[-1])), quats[-1])
        quats.append(poses.multiply(poses.exp(0.005 * rate(middle)), quats[-1]))
    quats = np.array(quats[::4])
    centre = mass.centre + np.outer(times, X) - np.outer(G * times**2 / 2, Z)
    hammer = np.hstack([centre - poses.rotate(quats, mass.centre), quats])
    hand = poses.compose(hammer[np.minimum(np.arange(21), 10)], track([0.5 * Z]))
    return Case(text, Motion(times, {}, {"hand": hand, "hammer": hammer}, ()))


def tray():
    """A box that could slide rides on a tray, which a gripper carries and turns."""
    text = """
    robots:
      hand: {model: floating_gripper, position: [0, 0, 0.5]}
    objects:
      tray: {box: [0.6, 0.6, 0.02]}
      box: {box: [0.1, 0.1, 0.1], position: [0.1, 0, 0.06]}
    initially: (stable gripper tray) (quasiStaticOn tray box)
    skeleton:
      - ()
    """
    carried = track(np.outer(ease(20), [0.1, 0, 0.1]), np.outer(ease(20), 0.3 * Z))
    hand, box = (poses.compose(carried, track([offset])) for offset in (0.5 * Z, [0.1, 0, 0.06]))
    return Case(text, Motion(np.linspace(0, 2, 21), {}, {"hand": hand, "tray": carried, "box": box}, ()))


GOOD = {
    "carry": carry,
    "place": place,
    "bounce": bounce,
    "sticking bounce": lambda: bounce(slope=0.4),
    "sliding block": block,
    "frictionless block": lambda: block(friction=0),
    "resting block": lambda: block(friction=0.6),
    "light block": lambda: block(mass=1e-4),
    "roll": roll,
    "straight push": push,
    "turning push": lambda: push(off_centre=0.05),
    "pinch": pinch,
    "toss": toss,
    "tray": tray,
}
