"""Motions under real physics that need no solver: a flying Franka Hand, and objects that just stand there."""

import numpy as np
from closed_forms import Case, X, Z, track

from lgp_nlp.geometry import poses
from lgp_nlp.scene import Motion

PAD_CENTRE, PAD_HALF = 0.10365, np.array([0.00875, 0.00925])
TABLE = "table: {box: [2, 2, 0.1], position: [0, 0, -0.05]}"
STEPS = np.arange(61)
LIFTING = 4 * 0.05 / 0.8**2  # m/s²: of the bar in `lift`, by default


def ramp(first, last):
    """From 0 to 1 between two steps, at a constant acceleration and then the opposite one."""
    share = np.clip((STEPS - first) / (last - first), 0, 1)
    return np.where(share < 0.5, 2 * share**2, 1 - 2 * (1 - share) ** 2)


def lift(mass=0.2, offset=0.0, height=0.025, yaw=0.0, rise=0.05, within=8, other="", initially="()"):
    """The hand takes a bar that is 4 cm wide from above, lifts it, sets it down again and leaves. A step is 0.1 s.

    The pads' middle is `offset` along the bar and `height` above the table, and the hand is turned by `yaw`.
    The bar goes up by `rise` `within` some steps, and down as fast.
    """
    at = offset * X + (height + PAD_CENTRE) * Z
    text = f"""
    physics: real
    robots:
      hand: {{model: floating_gripper, hand: franka, position: {(at + 0.1 * Z).tolist()}, rpy_deg: [180, 0, {yaw}]}}
    objects:
      {TABLE}
      bar: {{box: [0.3, 0.04, 0.04], position: [0, 0, 0.02], mass: {mass:f}}}
      {other}
    initially: {initially}
    skeleton:
      - (oppose finger1 finger2 bar) (stable gripper bar)
      - (stableOn table bar)
      - ()
    """
    up = np.outer(rise * (ramp(21, 21 + within) - ramp(39 - within, 39)), Z)
    turn = poses.multiply(poses.exp(np.radians(yaw) * Z), poses.exp(np.pi * X))
    hand = np.c_[at + up + np.outer(0.1 * (1 - ramp(0, 18) + ramp(42, 60)), Z), np.tile(turn, (61, 1))]
    shut = 0.02 / np.cos(np.radians(yaw)) + PAD_HALF[0] * np.tan(np.radians(yaw))
    fingers = np.interp(STEPS, [0, 5, 18, 20, 40, 42], [0.04, shut + 0.009, shut + 0.009, shut, shut, shut + 0.009])
    moving = {"hand": hand, "bar": track(0.02 * Z + up)}
    return Case(text, Motion(STEPS / 10, {"hand": fingers[:, None]}, moving, ()))


def handover(mass=0.2, offset=0.09):
    """One hand starts with a bar by its middle. Another comes down on it `offset` from there, and the first leaves."""
    starts = {"one": (0.5 + PAD_CENTRE) * Z, "two": offset * X + (0.6 + PAD_CENTRE) * Z}
    hands = [
        f"{name}: {{model: floating_gripper, hand: franka, position: {at.tolist()}, rpy_deg: [180, 0, 0]}}"
        for name, at in starts.items()
    ]
    text = f"""
    physics: real
    robots:
      {hands[0]}
      {hands[1]}
    objects:
      bar: {{box: [0.3, 0.04, 0.04], position: [0, 0, 0.5], mass: {mass:f}}}
    initially: (stable one.gripper bar)
    skeleton:
      - (stable two.gripper bar)
      - ()
      - ()
    """
    moving = {
        "one": track(starts["one"] + np.outer(0.1 * ramp(23, 40), Z), np.pi * X),
        "two": track(starts["two"] - np.outer(0.1 * ramp(0, 18), Z), np.pi * X),
        "bar": track(np.tile(0.5 * Z, (61, 1))),
    }
    one, two = np.interp(STEPS, [21, 23], [0.02, 0.029]), np.interp(STEPS, [0, 5, 18, 20], [0.04, 0.029, 0.029, 0.02])
    return Case(text, Motion(STEPS / 10, {"one": one[:, None], "two": two[:, None]}, moving, ()))


def throw(mass=0.2, acceleration=10.0):
    """The hand speeds a cube up along x from rest, and opens and rises as the cube flies on. A step is 0.02 s."""
    text = f"""
    physics: real
    robots:
      hand: {{model: floating_gripper, hand: franka, position: [0, 0, {PAD_CENTRE}], rpy_deg: [180, 0, 0]}}
    objects:
      cube: {{box: [0.04, 0.04, 0.04], mass: {mass:f}}}
    initially: (stable gripper cube)
    timing: {{steps_per_phase: 10, phase_duration: 0.2}}
    skeleton:
      - (dynamic cube)
      - ()
    """
    times = np.linspace(0, 0.4, 21)
    held, flown = np.minimum(times, 0.2), np.maximum(times - 0.2, 0)
    along = np.outer(acceleration * (held**2 / 2 + 0.19 * flown), X)
    moving = {
        "hand": track(along + PAD_CENTRE * Z, np.pi * X),
        "cube": track(along - np.outer(9.81 * flown**2 / 2, Z)),
    }
    return Case(text, Motion(times, {"hand": 0.02 + 0.05 * flown[:, None]}, moving, ()))


def passing(gap):
    """The side of the palm passes a post `gap` away, half way between two steps that are 0.2 m apart."""
    text = f"""
    physics: real
    robots:
      hand: {{model: floating_gripper, hand: franka, position: [-0.5, 0, 0]}}
    objects:
      post: {{sphere: 0.01, position: [0, {0.1009 + 0.01 + gap}, 0.02]}}
    skeleton:
      - {{do: (), steps: 5}}
    """
    hand = track(np.outer(np.linspace(-0.5, 0.5, 6), X))
    return Case(text, Motion(np.linspace(0, 2, 6), {"hand": np.full((6, 1), 0.04)}, {"hand": hand}, ()))


def standing(*objects):
    """Objects that stay where they start."""
    entries = "".join(f"  {entry}\n" for entry in objects)
    text = f"physics: real\nobjects:\n{entries}skeleton:\n  - {{do: (), steps: 1}}\n"
    return Case(text, Motion(np.array([0.0, 2.0]), {}, {}, ()))
