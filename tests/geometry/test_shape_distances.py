"""Distances and projections with cylinders and hulls, against coal, scipy and finite differences."""

from itertools import product

import coal
import numpy as np
import pytest
from numpy.testing import assert_allclose
from sample_shapes import CYLINDER, NEW, SHAPES, box_points

from lgp_nlp.checker.playback.gaps import gaps
from lgp_nlp.geometry import poses, symbolic
from lgp_nlp.geometry.hulls import hull_shape
from lgp_nlp.geometry.patches import smooth_projection
from lgp_nlp.geometry.shapes import collision_geometry, polytope, to_numbers
from lgp_nlp.geometry.surface import from_surface
from lgp_nlp.model.task import IDENTITY, Object, Shape
from lgp_nlp.program import witness
from lgp_nlp.program.graph import Graph, functions_of
from lgp_nlp.program.path import Path
from lgp_nlp.program.tape import slots
from lgp_nlp.reader.read import task_from_dict
from lgp_nlp.sampling.layout import Layout
from lgp_nlp.scene.scene import Scene

PAIRS = [(a, b) for a, b in product(SHAPES, repeat=2) if a in NEW or b in NEW]
POINT = Shape("sphere", (0.0, 0.0, 0.0), 0.0)


def by_coal(a, pose_a, b, pose_b):
    request, result = coal.DistanceRequest(), coal.DistanceResult()
    request.gjk_tolerance = request.epa_tolerance = 1e-10
    frames = [coal.Transform3s(poses.matrix(pose[3:]), pose[:3].copy()) for pose in (pose_a, pose_b)]
    distance = coal.distance(collision_geometry(a), frames[0], collision_geometry(b), frames[1], request, result)
    return distance, result.normal.copy()


def at_gap(rng, a, b, gap):
    """Random poses at which the shapes are about `gap` apart; exactly so unless they overlap."""
    pose_a, pose_b = (np.r_[rng.normal(size=3), poses.unit(rng.normal(size=4))] for _ in range(2))
    pose_b[:3] = pose_a[:3] + poses.unit(rng.normal(size=3))
    distance, normal = by_coal(a, pose_a, b, pose_b)
    pose_b[:3] -= (distance - gap) * normal
    return pose_a, pose_b


def just_touching(rng, a, b):
    """Reached from an overlap, since shapes that approach may meet tip to tip, where there is no gradient."""
    pose_a, pose_b = at_gap(rng, a, b, -0.02)
    distance, normal = by_coal(a, pose_a, b, pose_b)
    pose_b[:3] -= distance * normal
    return pose_a, pose_b


def two_bodies(a, b):
    """A scene of two free bodies with these shapes."""
    balls = {"a": {"sphere": 0.1}, "b": {"sphere": 0.1, "position": [1, 0, 0]}}
    task = task_from_dict({"objects": balls, "initially": "(dynamic a) (dynamic b)", "skeleton": ["()"]})
    task.objects.update(a=Object("a", a), b=Object("b", b))
    return Scene(task)


def program_distance(a, b):
    """The program's distance and its gradient, as functions of the two poses."""
    path = Path(two_bodies(a, b), [0, 20])
    free = {name: path.input(IDENTITY) for name in "ab"}
    path.pose = lambda name, step: path.call(symbolic.normalised, free[name])
    graph = Graph(path, slots([path.distance("a", "b", 0)]), slots(list(free.values())))
    functions, known = functions_of(graph), path.values[graph.parameters]
    return lambda x: float(functions.values(x, known)), lambda x: functions.slopes(x, known).full().ravel()


@pytest.mark.parametrize(("first", "second"), PAIRS)
def test_the_programs_distance_and_gradient_hold_apart_touching_and_overlapping(first, second):
    rng, a, b = np.random.default_rng(3), SHAPES[first], SHAPES[second]
    value, gradient = program_distance(a, b)
    for gap in (0.1, 0.003, 0.0, -0.003):
        x = np.concatenate(at_gap(rng, a, b, gap) if gap else just_touching(rng, a, b))
        assert value(x) == pytest.approx(by_coal(a, x[:7], b, x[7:])[0] if gap else 0, abs=2e-6)
        direction = poses.unit(rng.normal(size=14))
        slope = (value(x + 1e-5 * direction) - value(x - 1e-5 * direction)) / 2e-5
        assert gradient(x) @ direction == pytest.approx(slope, abs=2e-3)


@pytest.mark.parametrize(("first", "second"), PAIRS)
def test_the_check_and_the_layout_agree_with_coal(first, second):
    rng, a, b = np.random.default_rng(4), SHAPES[first], SHAPES[second]
    wanted = np.tile([0.2, 0.02, 1e-5, 0.0, -1e-5, -0.004], 5)
    placed = np.array([at_gap(rng, a, b, gap) for gap in wanted])
    exact = np.array(
        [by_coal(a, p, b, q)[0] if gap < -1e-3 else gap for gap, (p, q) in zip(wanted, placed, strict=True)]
    )
    assert_allclose(gaps(a, placed[:, 0], b, placed[:, 1])[0], exact, atol=2e-5)
    near = Layout(two_bodies(a, b)).near(placed, 0.03)
    assert near.row.tolist() == np.flatnonzero(exact < 0.03).tolist()
    assert_allclose(near.distance, exact[near.row], atol=2e-5)


@pytest.mark.parametrize("gap", [1e-3, 1e-6, 0.0, -5e-5, -2e-3])
@pytest.mark.parametrize(
    ("shape", "turn", "height"),
    [(CYLINDER, 0, 0.12), (CYLINDER, np.pi / 2, 0.05), (NEW["prism"], 0, -0.1)],
    ids=["standing", "lying", "prism"],
)
def test_a_shape_flat_on_a_table_has_the_tables_normal(shape, turn, height, gap):
    rng, table = np.random.default_rng(5), Shape("box", (1.0, 1.0, 0.05), 0.0)
    quats = poses.multiply(poses.exp(rng.normal(size=(50, 1)) * (0, 0, 1)), poses.exp([turn, 0, 0]))
    placed = np.column_stack([rng.uniform(-0.5, 0.5, (50, 2)), np.full(50, 0.05 + height + gap), quats])
    fixed = np.tile(IDENTITY, (50, 1))
    solver = witness.nearest([witness.query(table, shape)] * 50, fixed, placed)
    for distance, normal in (gaps(table, fixed, shape, placed), solver[::2]):
        assert_allclose(distance, gap, atol=1e-6)
        assert_allclose(normal, np.tile([0, 0, 1], (50, 1)), atol=1e-3)


@pytest.mark.parametrize("name", SHAPES)
def test_distances_of_points_match_coal(name):
    shape, rng = SHAPES[name], np.random.default_rng(6)
    points = rng.normal(size=(200, 3)) * 0.07 + (polytope(shape).inside if shape.kind == "hull" else 0)
    if shape.kind == "cylinder":  # Inside one and near an end, coal can pick the wrong side.
        points[:, 2] = np.where(np.abs(points[:, 2]) < 0.12, points[:, 2] / 2, points[:, 2])
    distance, normal = from_surface(shape, points)
    found = [by_coal(shape, np.array(IDENTITY), POINT, np.r_[point, 1, 0, 0, 0]) for point in points]
    assert distance.min() < 0 < distance.max()
    assert_allclose(distance, [row[0] for row in found], atol=1e-6)
    assert_allclose(normal, [row[1] for row in found], atol=1e-3)


def test_inside_a_cylinder_the_nearer_of_side_and_end_counts():
    distance, normal = from_surface(CYLINDER, np.array([[0.01, 0, 0.1], [0, 0.04, -0.1], [0, 0, -0.11]]))
    assert_allclose(distance, [-0.02, -0.01, -0.01])
    assert_allclose(normal, [[0, 0, 1], [0, 1, 0], [0, 0, -1]], atol=1e-9)


def test_a_cylinders_projection_is_its_nearest_point():
    points = np.vstack([np.random.default_rng(7).normal(size=(50, 3)) * 0.1, [0, 0, 0.3]])
    distance, normal = from_surface(CYLINDER, points)
    found = [symbolic.ca.evalf(symbolic.nearest_in_core(to_numbers(CYLINDER), p, 1e-7)).full().ravel() for p in points]
    assert_allclose(found, points - np.maximum(distance, 0)[:, None] * normal, atol=1e-6)


@pytest.mark.parametrize("name", ["prism", "pebble"])
@pytest.mark.parametrize("width", [1e-4, 5e-3])
def test_a_hulls_projection_is_near_the_exact_one_and_has_its_jacobian(name, width):
    hull, rng = polytope(NEW[name]), np.random.default_rng(8)
    points = hull.inside + rng.normal(size=(300, 3)) * rng.choice([0.05, 0.1, 2.0], (300, 1))
    widths, nudge = np.full(300, width), 1e-6 * poses.unit(rng.normal(size=(300, 3)))
    (distance, normal), (nearest, slope) = hull.nearest(points), smooth_projection(hull, points, widths)
    assert_allclose(nearest, points - np.maximum(distance, 0)[:, None] * normal, atol=width)
    change = smooth_projection(hull, points + nudge, widths)[0] - smooth_projection(hull, points - nudge, widths)[0]
    assert_allclose(change / 2e-6, (slope @ nudge[..., None])[..., 0] / 1e-6, atol=2e-3)


def test_a_box_given_as_a_hull_projects_as_the_box_does():
    points = np.random.default_rng(9).normal(size=(100, 3)) * 0.2
    nearest, _ = smooth_projection(polytope(hull_shape(box_points((0.2, 0.3, 0.1)))), points, np.full(100, 1e-4))
    box = to_numbers(SHAPES["box"])
    found = [symbolic.ca.evalf(symbolic.nearest_in_core(box, point, 1e-4)).full().ravel() for point in points]
    assert_allclose(nearest, found, atol=1e-6)
