"""Under real physics, loose objects stand only where statics lets them."""

import subprocess
import sys

import numpy as np
import pytest
from closed_forms import G
from real_cases import TABLE, lift, standing
from scipy.optimize import nnls

from lgp_nlp.checker.playback.nonnegative import least_residual

GRASP = "(stable gripper bar)"


def cube(name, x, z, more="mass: 1"):
    return f"{name}: {{box: [0.1, 0.1, 0.1], position: [{x}, 0, {z}], {more}}}"


@pytest.mark.parametrize("loose", ["mass: 2", "movable: true"])
def test_a_loose_object_in_the_air_lacks_its_whole_weight(loose):
    case = standing(TABLE, cube("a", 0, 0.053, loose))
    worst = case.worst("supported", "a: {")
    assert worst.error == pytest.approx(G * case.scene.masses["a"].mass) and worst.step == 0
    assert "within 1 mm of a surface" in str(worst)
    assert case.edited("physics: real", "physics: paper").broken() == set()


def test_a_fixed_object_needs_no_support():
    assert standing(TABLE, cube("a", 0, 0.5, "ghost: false")).broken() == set()


@pytest.mark.parametrize(("past", "stands"), [(-0.003, True), (0.003, False)])
def test_a_cube_tips_once_its_centre_is_past_the_edge(past, stands):
    assert (standing(TABLE, cube("a", 1 + past, 0.05)).broken() == set()) == stands


@pytest.mark.parametrize(("past", "stands"), [(-0.005, True), (0.005, False)])
def test_a_pile_tips_once_its_common_centre_is_past_the_edge(past, stands):
    lower, upper = cube("a", 1 + past - 0.02, 0.05), cube("b", 1 + past + 0.02, 0.15)
    assert standing(TABLE, lower).broken() == set()
    assert (standing(TABLE, lower, upper).broken() == set()) == stands


@pytest.mark.parametrize(("slope", "stands"), [(0.28, True), (0.33, False)])
def test_a_block_slides_where_the_slope_exceeds_the_smaller_friction(slope, stands):
    angle = np.arctan(slope)
    tilt, x, z = f"rpy_deg: [0, {np.degrees(angle)}, 0]", 0.1 * np.sin(angle), 0.1 * np.cos(angle)
    ramp = f"ramp: {{box: [1, 1, 0.1], friction: 0.3, {tilt}}}"
    assert (standing(ramp, cube("a", x, z, f"mass: 1, friction: 0.9, {tilt}")).broken() == set()) == stands


def test_a_beam_stands_on_two_pillars_but_not_on_one():
    beam = "beam: {box: [0.5, 0.1, 0.02], position: [0, 0, 0.11], mass: 1}"
    left, right = cube("a", -0.2, 0.05), cube("b", 0.2, 0.05)
    assert standing(TABLE, left, right, beam).broken() == set()
    assert standing(TABLE, left, beam).worst("supported", "beam:").step == 0


def on_bar(name, level, more):
    return f"{name}: {{box: [0.03, 0.03, 0.03], position: [0.1, 0, {0.025 + 0.03 * level}], {more}}}"


@pytest.mark.parametrize(
    "other",
    [
        on_bar("top", 1, "mass: 0.05"),
        on_bar("top", 1, "ghost: false"),
        on_bar("top", 1, "ghost: false") + "\n      " + on_bar("upper", 2, "ghost: false"),
    ],
)
def test_an_object_taken_from_under_another_is_blamed(other):
    worst = lift(other=other).worst("supported", GRASP)
    assert worst.phase == 2 and "(stableOn bar top) under 'initially'" in worst.remedy


def test_an_object_let_go_in_the_air_is_blamed_on_its_mode():
    case = lift().edited("(stableOn table bar)", "(stable table bar)")
    assert case.broken() == set()
    for name in ("hand", "bar"):
        case.motion.poses[name][34:, 2] += 0.02
    assert case.worst("supported", "(stable table bar)").error == pytest.approx(0.2 * G)


@pytest.mark.parametrize("seed", range(40))
def test_the_least_residual_is_scipys(seed):
    rng = np.random.default_rng(seed)
    rows, columns = rng.integers(1, 40), rng.integers(1, 120)
    matrix = (rng.normal(size=(rows, columns)) + seed % 3 * 0.4) * 10 ** rng.uniform(-2, 2, columns)
    matrix, wanted = np.c_[matrix, matrix[:, :5], np.zeros(rows)], rng.normal(size=rows)
    best = matrix @ nnls(matrix, wanted, maxiter=10_000)[0] - wanted
    assert least_residual(matrix, wanted) == pytest.approx(best, abs=1e-7)


def test_judging_support_does_not_load_scipys_optimisers():
    code = "import sys; from real_cases import lift; assert not lift().broken(); print('scipy.optimize' in sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", f"import sys; sys.path[:0] = {sys.path!r}; {code}"], capture_output=True
    )
    assert done.stdout.strip() == b"False", done.stderr
