"""The equations of a hold by two pads, against statics done by hand."""

import casadi as ca
import numpy as np
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation

from lgp_nlp.geometry.pinches import POINT_ARM
from lgp_nlp.predicates.grasps import holding
from lgp_nlp.predicates.grasps.pinch import FLAT, askew

MU, WIDTH, HALF = 0.5, 0.04, 0.008
SQUARE, LINE = [0, 0, HALF, HALF], [0, 0, HALF, 0]


def value(equation, *numbers):
    return ca.evalf(equation(*(ca.SX(ca.DM(each)) for each in numbers))).full().squeeze()


def squeeze(force=(0, 0, 0), moment=(0, 0, 0), patch=SQUARE):
    return value(holding.least_squeeze, np.r_[force, moment], patch, float(all(patch[2:])), WIDTH, MU)


def site(flat):
    return np.r_[np.zeros(FLAT), flat]


def pose(rotation, position=(0, 0, 0)):
    return np.r_[position, np.roll(rotation.as_quat(), 1)]


@pytest.mark.parametrize("half", [(0.008, 0.008), (0.009, 0.004), (0.002, 0.009), (0.008, 0)])
def test_the_twist_arm_is_the_mean_distance_from_the_middle(half):
    x, y = np.meshgrid(*(np.linspace(-h, h, 401) for h in half))
    assert value(holding.twist_arm, half, 1) == approx(np.hypot(x, y).mean(), rel=0.02)


def test_a_line_has_a_quarter_of_its_length_whichever_way_it_runs_and_a_point_has_its_spot():
    assert value(holding.twist_arm, [0.006, -0.008], 0) == approx(0.005, abs=1e-4)
    assert value(holding.twist_arm, [0, 0], 0) == POINT_ARM


@pytest.mark.parametrize(
    ("load", "wanted"),
    [
        ({"force": (6, 8, 0)}, 10 / (2 * MU)),
        ({"force": (0, 0, -10)}, 10 / 2),
        ({"moment": (0, 0, 0.2), "patch": LINE}, 0.2 / (2 * MU * HALF / 2)),
        ({"moment": (0.6, 0, 0), "patch": LINE}, 0.6 / (MU * WIDTH)),
        ({"moment": (0, 0.6, 0)}, 0.6 / (MU * WIDTH + HALF)),
        ({"force": (30, 0, 0), "moment": (0, 0, 0.16), "patch": LINE}, np.hypot(30, 40)),
    ],
    ids=["shear", "on one pad", "twist", "tilt by friction", "tilt by pressure too", "shear and twist"],
)
def test_the_least_squeeze(load, wanted):
    assert squeeze(**load) == approx(wanted, rel=0.01)


def test_a_force_through_the_middle_of_the_patch_does_not_twist():
    force, middle = np.array([0, 10, 0]), np.array([0.005, 0, 0])
    off_centre = [*middle[:2], HALF, HALF]
    assert squeeze(force, np.cross(middle, force), off_centre) == approx(squeeze(force))
    assert squeeze(force, patch=off_centre) > 1.2 * squeeze(force)


def test_a_grip_has_no_room_left_at_the_weight_that_friction_just_bears():
    def room(weight):
        return value(holding.grip_room, [weight, 0, 0, 0, 0, 0], WIDTH, SQUARE, site(1), [MU, 40])

    assert [room(share * 2 * MU * 40) for share in (0.5, 1, 1.5)] == approx([0.5, 0, -0.5], abs=1e-3)


def test_the_cost_of_twisting_is_a_short_lever_itself_and_levels_off_for_a_long_one():
    def lever(metres):
        return value(holding.twisting, [0, 3, 0, 0, 0, 3 * (metres + 0.002)], [0.002, 0, HALF, HALF], 3)

    assert lever(0) == approx(0) and lever(-5e-4) == approx(-5e-4, rel=0.01)
    assert lever(0.05) < lever(0.1) < 1.2 * lever(0.05)


def test_forces_at_points_have_the_same_wrench_in_any_frame():
    rng = np.random.default_rng(0)
    turn, origin, (points, forces) = Rotation.from_rotvec([0.3, -1, 2]), rng.normal(size=3), rng.normal(size=(2, 2, 3))
    local_points, local_forces = turn.inv().apply(points - origin), turn.inv().apply(forces)
    found = value(holding.in_frame, pose(turn, origin), *np.c_[forces, np.cross(points, forces)])
    assert found == approx(np.c_[local_forces, np.cross(local_points, local_forces)].sum(0))


@pytest.mark.parametrize("roll", [0, 5, 45, 90, 170])
@pytest.mark.parametrize("heading", [0, 70])
def test_askew_is_the_roll_of_upright_pads_from_their_nearest_edge(roll, heading):
    frame = np.r_[pose(Rotation.from_euler("ZXZ", [heading, 90, roll], degrees=True)), WIDTH]
    assert value(askew, frame, site(1)) == approx(np.sin(np.radians(2 * roll)) / 2, abs=1e-9)
    assert value(askew, frame, site(0)) == 0


def test_level_pads_are_never_askew():
    assert value(askew, np.r_[pose(Rotation.from_euler("z", 0.5)), WIDTH], site(1)) == approx(0)
