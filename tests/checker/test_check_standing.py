"""What rests on a support neither tips nor slides, against statics on paper."""

import numpy as np
import pytest
from closed_forms import Case, G, X, Y, Z, scene_of, track
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import linprog

from lgp_nlp.geometry import footprints, poses
from lgp_nlp.scene import Motion

FLOOR = "floor: {box: [1, 1, 0.1], position: [0, 0, -0.05]}"


def still(objects, literals):
    text = "objects:\n" + "".join(f"  {entry}\n" for entry in objects) + f"initially: {literals}\nskeleton: [()]\n"
    scene = scene_of(text)
    tracks = {name: np.tile(scene.start_pose(name), (21, 1)) for name in scene.task.switches}
    return Case(text, Motion(np.linspace(0, 2, 21), {}, tracks, ()))


def stair(offset):
    """Three equal bricks, 0.1 m long, each `offset` beyond the one below."""
    bricks = [f"b{k}: {{box: [0.1, 0.1, 0.02], position: [{k * offset}, 0, {0.01 + 0.02 * k}]}}" for k in range(3)]
    return still([FLOOR, *bricks], "(stableOn floor b0) (stableOn b0 b1) (stableOn b1 b2)")


def test_a_pile_stands_at_every_level():
    assert not stair(0.033).broken()
    violation = stair(0.04).worst("stands", "initially")
    assert (violation.literal, violation.error) == ("(stableOn b0 b1)", approx(1.5 * 0.04 - 0.05, abs=1e-5))


def test_a_pile_stands_on_its_own_footprint_too():
    post = "post: {box: [0.02, 0.02, 0.1], position: [0, 0, 0.05], mass: 0.1}"
    plank = "plank: {box: [0.4, 0.1, 0.02], position: [0, 0, 0.06], parent: post}"
    for mass, tips in ((0.005, False), (0.1, True)):
        load = f"load: {{sphere: 0.01, position: [0.1, 0, 0.13], mass: {mass}}}"
        case = still([FLOOR, post, plank, load], "(stableOn floor post) (stableOn plank load)")
        assert case.broken() == ({"stands"} if tips else set())
    assert case.worst("stands", "initially").error == approx(0.05 - 0.01, abs=1e-5)


def stool(x):
    legs = [
        f"leg{k}: {{cylinder: {{radius: 0.01, length: 0.1}}, position: [{at}, 0, -0.06], parent: seat}}"
        for k, at in enumerate((-0.1, 0.1))
    ]
    return still([FLOOR, f"seat: {{box: [0.24, 0.1, 0.02], position: [{x}, 0, 0.11]}}", *legs], "(stableOn floor seat)")


def test_a_stool_stands_on_the_legs_that_are_on_the_floor():
    assert not stool(0.39).broken()
    assert stool(0.45).worst("stands", "initially").error == approx(0.09, abs=1e-3)


def test_a_rounded_edge_bears_nothing_that_is_placed():
    floor, cube = FLOOR.replace("}", ", rounding: 0.02}"), "cube: {box: [0.1, 0.1, 0.1], position: [0.49, 0, 0.05]}"
    assert still([floor, cube], "(stableOn floor cube)").worst("stands", "initially").error == approx(0.01, abs=1e-5)


@pytest.mark.parametrize("mode", ["stableOn", "quasiStaticOn"])
def test_a_box_does_not_stand_on_its_edge(mode):
    tilt = np.radians(30)
    height = 0.1 * np.cos(tilt) + 0.03 * np.sin(tilt)
    box = f"box: {{box: [0.06, 0.06, 0.2], position: [0, 0, {height}], rpy_deg: [0, 30, 0]}}"
    error = still([FLOOR, box], f"({mode} floor box)").worst("stands", "initially").error
    assert error == approx(0.1 * np.sin(tilt) - 0.03 * np.cos(tilt))


@pytest.mark.parametrize(
    ("shape", "height", "degrees", "friction", "broken"),
    [
        ("box: [0.1, 0.1, 0.04]", 0.02, 26, 0.5, set()),
        ("box: [0.1, 0.1, 0.04]", 0.02, 28, 0.5, {"does not slide"}),
        ("box: [0.1, 0.1, 0.04]", 0.02, 28, 0.6, set()),
        ("box: [0.04, 0.04, 0.2]", 0.1, 11, 0.5, set()),
        ("box: [0.04, 0.04, 0.2]", 0.1, 12.5, 0.5, {"stands"}),
        ("sphere: 0.03", 0.03, 1, 0.5, {"stands"}),
    ],
)
def test_on_a_slope_it_slides_beyond_atan_mu_and_tips_beyond_atan_width_over_height(
    shape, height, degrees, friction, broken
):
    normal, tilt = poses.rotate(poses.exp(np.radians(degrees) * Y), Z), f"rpy_deg: [0, {degrees}, 0]"
    ramp = f"ramp: {{box: [1, 1, 0.1], position: {(-0.05 * normal).tolist()}, {tilt}}}"
    body = f"body: {{{shape}, position: {(height * normal).tolist()}, {tilt}}}"
    assert still([ramp, body], f"(quasiStaticOn ramp body friction={friction})").broken() == broken


def waiter(cup, height, acceleration=0.0, spin_up=0.0):
    """A tray speeds up evenly and slows down again."""
    text = f"""
    robots: {{hand: {{model: floating_gripper, position: [0, 0, 0.5]}}}}
    objects:
      tray: {{box: [0.3, 0.3, 0.02], position: [0, 0, -0.01]}}
      cup: {{{cup}, position: [0, 0, {height}], mass: 1}}
    initially: (stable gripper tray) (stableOn tray cup)
    skeleton: [{{do: (), duration: 0.4}}]
    """
    times = np.linspace(0, 0.4, 21)
    way = np.where(times < 0.2, times**2 / 2, 0.04 - (0.4 - times) ** 2 / 2)
    moved = track(np.outer(acceleration * way, X), np.outer(spin_up * way, Z))
    heights = {"hand": 0.5, "tray": -0.01, "cup": height}
    return Case(
        text, Motion(times, {}, {name: poses.compose(moved, track([z * Z])) for name, z in heights.items()}, ())
    )


def test_on_a_tray_it_slides_beyond_mu_g_and_tips_beyond_g_width_over_height():
    flat, tall = ("box: [0.1, 0.1, 0.04]", 0.02), ("box: [0.04, 0.04, 0.2]", 0.1)
    assert not waiter(*flat, 0.49 * G).broken() and not waiter(*tall, 0.19 * G).broken()
    assert waiter(*flat, 0.6 * G).worst("does not slide", "initially").error == approx(0.1 * G)
    assert waiter(*tall, 0.3 * G).worst("stands", "initially").error == approx(0.01, abs=1e-5)
    assert not waiter(*flat, spin_up=90).broken() and waiter(*flat, spin_up=120).broken() == {"does not slide"}


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.integers(0, 10**6))
def test_a_clipped_outline_holds_the_points_that_a_linear_program_finds_in_both(seed):
    rng = np.random.default_rng(seed)
    points, half, probe = rng.normal(size=(rng.integers(3, 9), 2)), rng.uniform(0.3, 1.5, 2), rng.normal(size=2) / 2
    polygon = footprints.within(footprints.outline(points), half)
    mix = linprog(np.zeros(len(points)), A_eq=np.vstack([points.T, np.ones(len(points))]), b_eq=np.r_[probe, 1])
    assert bool(len(polygon) and footprints.beyond(polygon, probe) <= 0) == (mix.success and (abs(probe) <= half).all())
