"""The symbolic poses against SciPy's rotations, and the symbolic nearest points against coal."""

import casadi as ca
import coal
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation, Slerp

from lgp_nlp.geometry import symbolic
from lgp_nlp.geometry.shapes import collision_geometry, from_numbers

SHAPES = {
    "sphere": (0, 0, 0, 0.1),
    "capsule": (0, 0, 0.2, 0.05),
    "rounded box": (0.1, 0.2, 0.15, 0.03),
    "sharp box": (0.1, 0.2, 0.15, 0),
}
IDENTITY = np.array([0, 0, 0, 1.0, 0, 0, 0])


def linearised(equation, *arguments):
    """The result, and its Jacobian by all arguments."""
    symbols = [ca.SX.sym("argument", np.size(argument)) for argument in arguments]
    result = equation(*symbols)
    value, slopes = ca.Function("f", symbols, [result, ca.jacobian(result, ca.vertcat(*symbols))])(*arguments)
    return value.full().ravel(), slopes.full()


def value(equation, *arguments):
    return linearised(equation, *arguments)[0]


def pose_of(position, rotation, sign=1):
    return np.r_[position, sign * rotation.as_quat()[[3, 0, 1, 2]]]


def rotation_of(pose):
    return Rotation.from_quat(pose[[4, 5, 6, 3]])


@pytest.fixture(params=range(4))
def pair(request):
    rng = np.random.default_rng(request.param)
    return [pose_of(rng.normal(size=3), Rotation.from_quat(rng.normal(size=4))) for _ in range(2)]


def test_vectors_and_points_change_frames_as_in_scipy(pair):
    pose, vector, rotation = pair[0], pair[1][:3], rotation_of(pair[0])
    assert_allclose(value(symbolic.rotate, pose, vector), rotation.apply(vector), atol=1e-14)
    assert_allclose(value(symbolic.unrotate, pose, vector), rotation.inv().apply(vector), atol=1e-14)
    assert_allclose(value(symbolic.to_world, pose, vector), pose[:3] + rotation.apply(vector), atol=1e-14)
    assert_allclose(value(symbolic.to_local, pose, vector), rotation.inv().apply(vector - pose[:3]), atol=1e-14)


def test_poses_compose_as_in_scipy(pair):
    a, b = pair
    found = value(symbolic.compose, a, b)
    assert_allclose(found[:3], a[:3] + rotation_of(a).apply(b[:3]), atol=1e-14)
    assert_allclose(rotation_of(found).as_matrix(), (rotation_of(a) * rotation_of(b)).as_matrix(), atol=1e-14)
    assert np.linalg.norm(found[3:]) == pytest.approx(1)


def test_normalising_leaves_the_position_and_the_orientation(pair):
    assert_allclose(value(symbolic.normalised, pair[0] * np.r_[1, 1, 1, [2.5] * 4]), pair[0], atol=1e-14)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("angle", [0, 1e-9, 1e-4, 1, np.pi - 1e-6])
def test_a_turn_is_the_short_rotation_vector_in_world_axes(pair, angle, sign):
    vector = angle * np.array([2, -1, 2]) / 3
    turned = pose_of(pair[1][:3], Rotation.from_rotvec(vector) * rotation_of(pair[0]), sign)
    assert_allclose(value(symbolic.turn, pair[0], turned), vector, atol=1e-12)


def test_a_turn_has_its_true_derivative_where_it_is_zero():
    slopes = linearised(symbolic.turn, IDENTITY, IDENTITY)[1]
    assert_allclose(slopes, np.c_[np.zeros((3, 4)), -2 * np.eye(3), np.zeros((3, 4)), 2 * np.eye(3)], atol=1e-12)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("share", "error"), [(0, 1e-14), (0.5, 1e-14), (1, 1e-14), (0.25, 0.3**3 / 200)])
def test_blending_follows_slerp(pair, share, error, sign):
    a, end = pair[0], Rotation.from_rotvec([0.1, 0.2, -0.2]) * rotation_of(pair[0])
    found = value(symbolic.blend, a, pose_of(pair[1][:3], end, sign), share)
    expected = Slerp([0, 1], Rotation.concatenate([rotation_of(a), end]))(share)
    assert_allclose(found[:3], (1 - share) * a[:3] + share * pair[1][:3], atol=1e-14)
    assert (rotation_of(found) * expected.inv()).magnitude() < error


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
def test_signed_distance_and_its_gradient_are_coals_inside_and_out(shape):
    geometry, probe, signs = collision_geometry(from_numbers(shape)), coal.Sphere(0.0), set()
    for point in np.random.default_rng(0).uniform(-1.5, 1.5, (60, 3)) * (np.array(shape[:3]) + shape[3]):
        result, placed = coal.DistanceResult(), coal.Transform3s(np.eye(3), point)
        expected = coal.distance(geometry, coal.Transform3s(), probe, placed, coal.DistanceRequest(), result)
        found, slopes = linearised(symbolic.signed_distance, shape, point)
        assert found == pytest.approx(expected, abs=1e-9)
        assert_allclose(slopes[0, 4:], result.normal, atol=1e-9)
        signs.add(expected > 0)
    assert signs == {True, False}


@pytest.mark.parametrize("width", [0, 1e-4, 0.01])
@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
def test_the_nearest_point_of_the_core_is_within_half_the_rounding(shape, width):
    half = np.array(shape[:3], float)
    for point in [*np.random.default_rng(1).uniform(-0.3, 0.3, (10, 3)), half, np.zeros(3)]:
        found, slopes = linearised(symbolic.nearest_in_core, shape, point, width)
        assert_allclose(found, np.clip(point, -half, half), atol=width / 2 + 1e-10, rtol=0)
        assert np.isfinite(slopes).all()


def test_the_soft_minimum_is_zero_on_a_hyperbola_and_sharp_without_width():
    assert value(symbolic.soft_min, 0.5, 0.02, 0.1) == pytest.approx(0, abs=1e-15)
    assert value(symbolic.soft_min, 0.5, -0.2, 0) == pytest.approx(-0.2)
    assert value(symbolic.soft_min, 0.1, 0.2, 0) == pytest.approx(0.1)


def test_the_soft_norm_has_a_derivative_at_zero():
    assert value(symbolic.soft_norm, [1, 2, 2], 4) == pytest.approx(5)
    assert_allclose(linearised(symbolic.soft_norm, np.zeros(3), 0)[1], 0)
