"""Distances through the CasADi callback, against coal asked directly and against finite differences."""

import gc
from functools import cache
from itertools import combinations_with_replacement, product

import casadi as ca
import coal
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from lgp_nlp.geometry import shapes, symbolic
from lgp_nlp.program import witness
from lgp_nlp.program.graph import Functions, Graph
from lgp_nlp.program.hook import evaluate
from lgp_nlp.program.tape import Tape, slots

SHAPES = {
    "sphere": (0.0, 0.0, 0.0, 0.07),
    "capsule": (0.0, 0.0, 0.15, 0.03),
    "rounded": (0.08, 0.12, 0.05, 0.02),
    "sharp": (0.1, 0.06, 0.15, 0.0),
}
GAPS = {"apart": 0.1, "touching": 0.0, "overlapping": -0.01, "deep": -0.045}
UPRIGHT = (1.0, 0.0, 0.0, 0.0)


@cache
def geometry(name):
    x, y, z, radius = SHAPES[name]
    if not x:
        return coal.Capsule(radius, 2 * z) if z else coal.Sphere(radius)
    box = coal.Box(2 * x, 2 * y, 2 * z)
    box.setSweptSphereRadius(radius)
    return box


def asked(a, b, x):
    """coal's distance and normal for the two poses in x, to a far finer tolerance than its default."""
    frames = [coal.Transform3s(Rotation.from_quat(p[[4, 5, 6, 3]]).as_matrix(), p[:3]) for p in (x[:7], x[7:])]
    request, result = coal.DistanceRequest(), coal.DistanceResult()
    request.gjk_tolerance = request.epa_tolerance = 1e-10
    return coal.distance(geometry(a), frames[0], geometry(b), frames[1], request, result), result.normal.copy()


def placed(a, b, gap, seed):
    """Two random poses, with b moved along the line between their centres until the shapes are `gap` apart."""
    rng = np.random.default_rng(seed)
    quats, direction = Rotation.from_quat(rng.normal(size=(2, 4))).as_quat(), rng.normal(size=3)
    origin, low, high = rng.normal(size=3), 0.0, 1.0
    for _ in range(32):
        middle = (low + high) / 2
        x = np.r_[origin, quats[0], origin + middle * direction / np.linalg.norm(direction), quats[1]]
        low, high = (middle, high) if asked(a, b, x)[0] < gap else (low, middle)
    return x


class Distances:
    """The distances of some pairs, as one CasADi function of their poses."""

    def __init__(self, *pairs, closed_form=False):
        tape, inputs, results = Tape(), [], []
        for pair in pairs:
            inputs += [tape.input(np.zeros(7)) for _ in pair]
            poses = [tape.call(symbolic.normalised, pose) for pose in inputs[-2:]]
            arguments = *poses, *(tape.constant(SHAPES[name]) for name in pair)
            if closed_form:
                results.append(tape.call(witness.ball_distance, *arguments))
            else:
                results.append(
                    tape.call(
                        witness.witness_distance, *arguments, tape.call(witness.witness_callback(4, 4), *arguments)
                    )
                )
        graph = Graph(tape, slots(results), slots(inputs))
        self.functions, self.parameters = Functions(graph), tape.values[graph.parameters]

    def __call__(self, x):
        return evaluate(self.functions.values, x, self.parameters)

    def jacobian(self, x):
        return self.functions.slopes(x, self.parameters).full().T


def differences(function, x, step=1e-6):
    return np.array([(function(x + change) - function(x - change)) / (2 * step) for change in step * np.eye(len(x))])


@pytest.mark.parametrize("gap", GAPS.values(), ids=GAPS)
@pytest.mark.parametrize(("a", "b"), list(product(SHAPES, repeat=2)))
def test_the_distance_is_coals_and_its_gradient_is_true(a, b, gap):
    distance = Distances((a, b))
    for seed in range(4):
        x = placed(a, b, gap, seed)
        assert distance(x) == pytest.approx(gap, abs=1e-6)
        assert_allclose(distance.jacobian(x)[0], differences(lambda x: asked(a, b, x)[0], x, 1e-5), atol=1e-4)
        assert_allclose(distance.jacobian(x), differences(distance, x).T, atol=1e-4)


@pytest.mark.parametrize("gap", GAPS.values(), ids=GAPS)
@pytest.mark.parametrize(("a", "b"), list(combinations_with_replacement(SHAPES, 2)))
def test_swapping_the_shapes_changes_nothing(a, b, gap):
    both, x = Distances((a, b), (b, a)), placed(a, b, gap, 7)
    x = np.r_[x, np.roll(x, 7)]
    values, slopes = both(x), both.jacobian(x)
    assert values[0] == pytest.approx(values[1], abs=1e-6)
    assert_allclose(slopes[0, :14], np.roll(slopes[1, 14:], 7), atol=1e-4)


@pytest.mark.parametrize("gap", GAPS.values(), ids=GAPS)
@pytest.mark.parametrize("other", SHAPES)
def test_the_closed_form_for_a_ball_agrees_with_coal(other, gap):
    distance, x = Distances(("sphere", other), closed_form=True), placed("sphere", other, gap, 3)
    assert distance(x) == pytest.approx(gap, abs=1e-8)
    assert_allclose(distance.jacobian(x)[0], differences(lambda x: asked("sphere", other, x)[0], x), atol=1e-6)


@pytest.mark.parametrize("gap", [1e-3, 1e-5, 1e-9, 0, -1e-9, -1e-5, -1e-3])
@pytest.mark.parametrize(("a", "b"), list(product(("rounded", "sharp"), repeat=2)))
def test_a_box_flat_on_another_has_the_faces_normal(a, b, gap):
    """There the witness points are not unique, and for sharp boxes they coincide."""
    distance, rng = Distances((a, b)), np.random.default_rng(0)
    height = sum(SHAPES[a][2:]) + sum(SHAPES[b][2:]) + gap
    for frame, yaw in [(Rotation.identity(), 0), *((Rotation.from_quat(q), q[0]) for q in rng.normal(size=(20, 4)))]:
        quats = [turn.as_quat()[[3, 0, 1, 2]] for turn in (frame, frame * Rotation.from_euler("z", yaw))]
        x = np.r_[0, 0, 0, quats[0], frame.apply([0.02, -0.01, height]), quats[1]]
        assert distance(x) == pytest.approx(gap, abs=1e-6)
        assert_allclose(distance.jacobian(x)[0, 7:10], frame.apply([0, 0, 1]), atol=1e-4)


@pytest.mark.parametrize(("a", "b"), list(combinations_with_replacement(SHAPES, 2)))
def test_shapes_at_one_place_overlap_with_a_unit_normal(a, b):
    distance, x = Distances((a, b)), np.tile([0, 0, 0, *UPRIGHT], 2)
    thinnest = min(np.add(SHAPES[a][:3], SHAPES[b][:3])) + SHAPES[a][3] + SHAPES[b][3]
    assert distance(x) == pytest.approx(-thinnest, abs=1e-6)
    assert np.linalg.norm(distance.jacobian(x)[0, 7:10]) == pytest.approx(1)


def test_capsules_whose_axes_cross_part_at_right_angles_to_both():
    distance, x = Distances(("capsule", "capsule")), np.array([0, 0, 0, *UPRIGHT, 0, 0, 0, 0.5, 0.5, 0.5, 0.5])
    assert distance(x) == pytest.approx(-0.06)
    assert_allclose(np.abs(distance.jacobian(x)[0, 7:10]), (0, 1, 0), atol=1e-8)


def test_the_distance_of_a_sharp_corner_passes_smoothly_through_zero():
    distance, tilt = Distances(("sharp", "sharp")), Rotation.from_euler("xy", [50, 35], degrees=True)
    x, y, height = tilt.apply(np.sign(tilt.as_matrix()[2]) * SHAPES["sharp"][:3]) + np.array([0, 0, SHAPES["sharp"][2]])
    gaps = np.linspace(-2e-4, 2e-4, 41)
    found = [distance(np.r_[0, 0, 0, UPRIGHT, x, y, height + gap, tilt.as_quat()[[3, 0, 1, 2]]]) for gap in gaps]
    assert_allclose(np.ravel(found), gaps, atol=1e-6)


def test_coal_is_asked_once_for_all_pairs_and_for_their_derivatives(monkeypatch):
    pairs, batches, original = list(product(SHAPES, repeat=2)), [], witness.nearest
    monkeypatch.setattr(witness, "nearest", lambda asked, a, b: batches.append(len(asked)) or original(asked, a, b))
    gaps, distances = np.linspace(-0.02, 0.2, len(pairs)), Distances(*pairs)
    x = np.concatenate([placed(*pair, gap, 11) for pair, gap in zip(pairs, gaps, strict=True)])
    assert_allclose(distances(x), gaps, atol=1e-6)
    assert not distances.jacobian(x)[np.kron(np.eye(len(pairs)), np.ones(14)) == 0].any()
    assert batches == [len(pairs)]


def test_a_pose_that_is_not_a_number_gives_none():
    x = np.r_[np.nan, 0, 0, UPRIGHT, 1, 0, 0, UPRIGHT]
    assert np.isnan(Distances(("sharp", "rounded"))(x)).all()


def test_a_query_outlives_the_cache_of_shapes():
    distance = Distances(("capsule", "rounded"))
    distance(placed("capsule", "rounded", 0.2, 0))
    shapes._primitive.cache_clear()
    witness.query.cache_clear()
    gc.collect()
    assert distance(placed("capsule", "rounded", 0.05, 1)) == pytest.approx(0.05, abs=1e-6)


def test_the_callback_serves_inside_a_larger_casadi_expression():
    distance, x = Distances(("capsule", "sharp")), ca.MX.sym("x", 14)
    doubled = ca.Function("doubled", [x], [2 * distance.functions.values(x, distance.parameters)])
    assert float(doubled(placed("capsule", "sharp", 0.1, 0))) == pytest.approx(0.2, abs=1e-6)
