from math import pi

import numpy as np
import pinocchio as pin
import pytest
from scipy.stats import qmc

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.mass import mass_properties
from lgp_nlp.model.task import IDENTITY, Shape

HERE = np.array(IDENTITY)
ELSEWHERE = np.array([0.3, -0.2, 0.1, *poses.exp([0.4, -0.9, 0.6])])
SPHERE = Shape("sphere", (0, 0, 0), 0.2)
CAPSULE = Shape("capsule", (0, 0, 0.3), 0.1)
BOX = Shape("box", (0.1, 0.2, 0.3), 0)
ROUNDED = Shape("box", (0.05, 0.1, 0.2), 0.12)


@pytest.mark.parametrize(
    ("shape", "volume", "unit_inertia"),
    [
        (SPHERE, 4 / 3 * pi * 0.2**3, 2 / 5 * 0.2**2 * np.eye(3)),
        (BOX, 0.2 * 0.4 * 0.6, np.diag([0.4**2 + 0.6**2, 0.2**2 + 0.6**2, 0.2**2 + 0.4**2]) / 12),
        (CAPSULE, pi * 0.1**2 * 0.6 + 4 / 3 * pi * 0.1**3, pin.Inertia.FromCapsule(1, 0.1, 0.6).inertia),
    ],
)
@pytest.mark.parametrize("mass", [None, 3])
def test_primitives_match_their_closed_forms(shape, volume, unit_inertia, mass):
    found = mass_properties([(shape, HERE)], mass, None)
    assert found.mass == pytest.approx(mass or 500 * volume, rel=1e-12)
    assert found.centre == pytest.approx([0, 0, 0])
    assert found.inertia == pytest.approx(found.mass * unit_inertia, rel=1e-12)


def integrate(parts):
    """Volume, centre and inertia per unit mass, from evenly spread points in each part."""
    cube, points, weights = 2 * qmc.Sobol(3, seed=0).random_base2(18) - 1, [], []
    for shape, pose in parts:
        outer = np.add(shape.half, shape.radius)
        inside = np.linalg.norm(np.maximum(np.abs(cube * outer) - shape.half, 0), axis=1) <= shape.radius
        points.append(poses.to_world(pose, cube[inside] * outer))
        weights.append(np.full(inside.sum(), 8 * outer.prod() / len(cube)))
    points, weights = np.concatenate(points), np.concatenate(weights)
    spread = np.cov(points.T, aweights=weights, bias=True)
    return weights.sum(), np.average(points, 0, weights), np.trace(spread) * np.eye(3) - spread


@pytest.mark.parametrize(
    "parts",
    [
        [(ROUNDED, HERE)],
        [(Shape("box", (0.2, 0.1, 0), 0.1), HERE)],
        [(ROUNDED, ELSEWHERE)],
        [(BOX, HERE), (CAPSULE, ELSEWHERE), (SPHERE, poses.inverse(ELSEWHERE))],
    ],
)
def test_bodies_match_numerical_integration(parts):
    volume, centre, unit_inertia = integrate(parts)
    found = mass_properties(parts, None, None)
    assert found.mass == pytest.approx(500 * volume, rel=5e-4)
    assert found.centre == pytest.approx(centre, abs=1e-4)
    assert found.inertia / found.mass == pytest.approx(unit_inertia, abs=5e-4 * unit_inertia.max())


def test_two_halves_make_the_whole():
    half = Shape("box", (0.1, 0.2, 0.15), 0)
    parts = [(half, poses.compose(ELSEWHERE, np.array([0, 0, z, 1, 0, 0, 0]))) for z in (-0.15, 0.15)]
    found, whole = mass_properties(parts, 2, None), mass_properties([(BOX, ELSEWHERE)], 2, None)
    assert found.centre == pytest.approx(whole.centre)
    assert found.inertia == pytest.approx(whole.inertia)


def test_an_overlap_counts_twice():
    assert mass_properties([(BOX, HERE), (BOX, HERE)], None, None).mass == pytest.approx(48)


@pytest.mark.parametrize(("mass", "expected"), [(None, 24), (3, 3)])
def test_a_stated_inertia_puts_the_centre_at_the_origin(mass, expected):
    found = mass_properties([(BOX, ELSEWHERE)], mass, (1, 2, 2.5))
    assert found.mass == pytest.approx(expected)
    assert not found.centre.any()
    assert np.array_equal(found.inertia, np.diag([1, 2, 2.5]))
