"""The measures of a shape against coal's distance queries."""

import coal
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lgp_nlp.geometry import shapes
from lgp_nlp.model.task import Shape

quick = settings(derandomize=True, database=None, deadline=None, max_examples=60)

sizes = st.floats(0.001, 1)
any_shape = st.one_of(
    st.builds(Shape, st.just("sphere"), st.just((0.0, 0.0, 0.0)), sizes),
    st.builds(Shape, st.just("capsule"), st.tuples(st.just(0.0), st.just(0.0), sizes), sizes),
    st.builds(Shape, st.just("box"), st.tuples(sizes, sizes, sizes), st.just(0.0) | sizes),
    st.builds(Shape, st.just("box"), st.tuples(sizes, st.just(0.0), st.just(0.0) | sizes), sizes),
)
points = st.tuples(*[st.floats(-2, 2)] * 3).map(np.array)
directions = points.filter(lambda point: np.linalg.norm(point) > 0.1).map(lambda point: point / np.linalg.norm(point))


def distance(shape, other, position=(0, 0, 0)):
    there = coal.Transform3s(np.eye(3), np.array(position, float))
    geometry = shapes.collision_geometry(shape)
    return coal.distance(geometry, coal.Transform3s(), other, there, coal.DistanceRequest(), coal.DistanceResult())


def reach(shape, direction):
    """From coal's distance to a half-space that begins 10 m out."""
    return 10 - distance(shape, coal.Halfspace(-direction, -10))


@quick
@given(any_shape, points)
def test_the_geometry_is_the_inflated_core(shape, point):
    beyond = np.abs(point) - shape.half
    to_core = np.linalg.norm(np.maximum(beyond, 0)) + min(beyond.max(), 0)
    assert distance(shape, coal.Sphere(0.1), point) == pytest.approx(to_core - shape.radius - 0.1, abs=1e-6)


@quick
@given(any_shape, directions)
def test_extent_and_corners_give_the_reach(shape, direction):
    expected = pytest.approx(reach(shape, direction), abs=1e-6)
    assert shapes.extent(shape, direction) == expected
    assert (shapes.corners(shape) @ direction).max() + shape.radius == expected


@quick
@given(any_shape)
def test_outer_half_is_the_reach_along_the_axes(shape):
    assert shapes.outer_half(shape) == pytest.approx([reach(shape, axis) for axis in np.eye(3)], abs=1e-6)


@quick
@given(any_shape, directions)
def test_the_bounding_radius_is_the_longest_reach(shape, direction):
    diagonal = np.divide(shape.half, np.linalg.norm(shape.half)) if any(shape.half) else direction
    assert shapes.bounding_radius(shape) >= reach(shape, direction) - 1e-6
    assert shapes.bounding_radius(shape) == pytest.approx(reach(shape, diagonal), abs=1e-6)


@quick
@given(any_shape)
def test_corners_do_not_repeat(shape):
    assert shapes.corners(shape).shape == (2 ** np.count_nonzero(shape.half), 3)
