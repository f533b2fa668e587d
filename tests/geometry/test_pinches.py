"""Where pads can pinch a shape, against closed forms."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sample_shapes import SHAPES, box_points, prism_points
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

from lgp_nlp.geometry import footprints, pinches, poses
from lgp_nlp.geometry.hulls import hull_shape
from lgp_nlp.model.task import Shape

PAD = np.array([0.00875, 0.00925])
QUICK = settings(max_examples=25, derandomize=True, deadline=None)
SIDES = st.tuples(*[st.floats(0.003, 0.15)] * 3)


def box(*size):
    return Shape("box", tuple(side / 2 for side in size), 0.0)


def cylinder(radius, length):
    return Shape("cylinder", (radius, radius, length / 2), 0.0)


def at(*position, turn=(0, 0, 0)):
    return np.r_[position, poses.exp(np.array(turn, float))]


def closing_axis(site):
    return poses.matrix(site.pose[3:])[:, 2]


def site_widths(shape):
    return sorted(site.width for site in pinches.sites(shape))


def test_widths_are_those_of_the_closed_forms():
    axes = poses.unit(np.random.default_rng(0).normal(size=(50, 3)))
    upright, sideways = np.abs(axes[:, 2]), np.hypot(axes[:, 0], axes[:, 1])
    expected = {
        "box": np.abs(axes) @ [0.2, 0.3, 0.1],
        "rounded": np.abs(axes) @ [0.16, 0.1, 0.06] + 0.04,
        "sphere": np.full(50, 0.08),
        "capsule": 0.2 * upright + 0.06,
        "cylinder": 0.24 * upright + 0.1 * sideways,
        "pebble": np.ptp(axes @ np.transpose(SHAPES["pebble"].vertices), axis=1),
    }
    for name, widths in expected.items():
        assert pinches.widths(SHAPES[name], axes) == pytest.approx(widths), name


@pytest.mark.parametrize("degrees", [0, 0.5, 2, 8])
def test_a_box_that_is_held_askew_could_turn_and_let_the_pads_close(degrees):
    """Across w, and l long: w cos θ + l sin θ − w."""
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    found = pinches.narrowing(box(0.04, 0.1, 0.06), np.array([cos, sin, 0]))
    assert max(found, 0) == pytest.approx(0.04 * cos + 0.1 * sin - 0.04, abs=1e-9)


def test_round_shapes_are_square_all_the_way_round_and_edges_are_not():
    for angle in np.linspace(0, np.pi, 7):
        across = np.array([np.cos(angle), np.sin(angle), 0])
        for name in ("sphere", "cylinder", "capsule"):
            assert pinches.narrowing(SHAPES[name], across) < 1e-9
    assert pinches.narrowing(SHAPES["capsule"], np.array([0, 0, 1.0])) > pinches.SQUARE
    assert pinches.narrowing(box(0.04, 0.04, 0.04), poses.unit(np.array([1.0, 1, 0]))) > pinches.SQUARE


def test_a_thin_plate_is_square_across_its_edges_unless_it_is_past_their_corners():
    plate = box(0.078, 0.2, 0.003)
    assert pinches.narrowing(plate, np.array([1.0, 0, 0])) <= 0
    assert pinches.narrowing(plate, poses.unit(np.array([0.078, 0, 0.004]))) > pinches.SQUARE


@QUICK
@given(SIDES)
def test_a_box_is_pinched_across_each_side(size):
    assert site_widths(box(*size)) == pytest.approx(sorted(size))
    for site in pinches.sites(box(*size)):
        axes = np.abs(poses.matrix(site.pose[3:]))
        assert [*(2 * site.half[:2]), site.width] == pytest.approx(size @ axes) and site.square.all()


@QUICK
@given(SIDES, st.integers(0, 1000))
def test_a_mesh_of_a_box_has_the_boxs_sites_however_it_is_turned(size, seed):
    turn, centre = Rotation.random(random_state=seed).as_matrix(), np.array([0.3, -0.1, 0.2])
    found = pinches.sites(hull_shape(box_points(size) @ turn.T + centre))
    assert len(found) == 3
    for site in found:
        axes = np.abs(turn.T @ poses.matrix(site.pose[3:]))
        assert axes.max(axis=0) == pytest.approx(1, abs=1e-4) and site.pose[:3] == pytest.approx(centre, abs=1e-5)
        assert [*(2 * site.half[:2]), site.width] == pytest.approx(size @ axes.round(), abs=2e-5)


def test_round_shapes_have_a_site_for_their_girth_and_a_cylinder_one_for_its_ends():
    (ball,), (rod,) = pinches.sites(SHAPES["sphere"]), pinches.sites(SHAPES["capsule"])
    assert (ball.width, ball.half.any(), ball.square.any()) == (0.08, False, False)
    girth, ends = pinches.sites(cylinder(0.02, 0.003))
    for site, width, half in ((rod, 0.06, 0.1), (girth, 0.04, 0.0015)):
        axes = np.abs(poses.matrix(site.pose[3:]))
        assert site.width == width and axes @ site.half == pytest.approx([0, 0, half])
        assert axes[:, :2] @ site.square == pytest.approx([0, 0, 1])
    assert ends.width == 0.003 and np.linalg.norm(ends.half) == pytest.approx(0.02)
    assert np.abs(closing_axis(ends)) == pytest.approx([0, 0, 1])


def test_a_prism_is_pinched_across_its_flats_or_between_a_face_and_an_edge():
    assert site_widths(hull_shape(prism_points(6, 0.02, 0.1))) == pytest.approx([0.02 * 3**0.5] * 3 + [0.1])
    three = sorted(pinches.sites(hull_shape(prism_points(3, 0.02, 0.1))), key=lambda site: site.width)
    assert [site.width for site in three] == pytest.approx([0.03] * 3 + [0.1])
    assert three[0].half == pytest.approx([0.05, 0, 0], abs=1e-5)


@QUICK
@given(st.integers(0, 1000), st.integers(4, 40))
def test_both_pads_meet_any_hull_at_each_of_its_sites(seed, count):
    points = np.random.default_rng(seed).normal(size=(count, 3)) * (0.03, 0.02, 0.01)
    planes = ConvexHull(points).equations
    for site in pinches.sites(hull_shape(points)):
        assert site.width == pytest.approx(np.ptp(points @ closing_axis(site)), abs=1e-6)
        corners = poses.to_world(site.pose, box_points([*(2 * site.half[:2]), site.width]))
        assert (corners @ planes[:, :3].T + planes[:, 3]).max() < 1e-3


def test_the_patch_is_what_pad_and_face_share():
    polygon, gap = pinches.patch(box(0.1, 0.003, 0.04), at(0.05, 0.007, 0.021), PAD, -1)
    assert gap == pytest.approx(0.001)
    assert polygon == pytest.approx(np.array([[0, 0.0055], [PAD[0], 0.0055], [PAD[0], 0.0085], [0, 0.0085]]))
    polygon, gap = pinches.patch(box(0.1, 0.003, 0.04), at(0, 0.02, -0.019), PAD, 1)
    assert (len(polygon), gap) == (0, pytest.approx(-0.001))


def test_a_cylinder_meets_a_pad_in_a_line_and_a_ball_in_a_point():
    line, gap = pinches.patch(cylinder(0.02, 0.1), at(0.002, 0, -0.02, turn=(np.pi / 2, 0, 0)), PAD, 1)
    assert line == pytest.approx(np.array([[0.002, -PAD[1]], [0.002, PAD[1]]])) and gap == pytest.approx(0)
    point, gap = pinches.patch(SHAPES["sphere"], at(0.002, -0.003, 0.04, turn=(1, 2, 3)), PAD, -1)
    assert point == pytest.approx(np.array([[0.002, -0.003]])) and gap == pytest.approx(0)


def test_the_lever_against_twisting_is_the_mean_distance_from_the_middle():
    disc, square = prism_points(90, 0.01, 1)[::2, :2], footprints.outline(box_points([0.02] * 3)[:, :2])
    assert pinches.twist_arm(disc + 0.3) == pytest.approx(2 / 3 * 0.01, rel=2e-3)
    assert pinches.twist_arm(square) == pytest.approx(0.02 * (2**0.5 + np.arcsinh(1)) / 6, rel=2e-3)
    assert pinches.twist_arm(np.array([[0, 0], [0.02, 0]])) == pytest.approx(0.005)
    assert pinches.twist_arm(np.zeros((1, 2))) == pinches.POINT_ARM


def test_a_thin_part_need_not_reach_as_far_onto_a_pad():
    assert pinches.bite(box(0.04, 0.04, 0.04), PAD) == pytest.approx([0.004] * 2)
    assert pinches.bite(box(0.04, 0.04, 0.003), PAD) == pytest.approx([0.00075] * 2)
    assert not pinches.bite(box(0.04, 0.04, 0.04), np.zeros(2)).any()
