"""Planes between parts that pass each other, against the boxes' own corners and against dense sampling."""

from itertools import product

import numpy as np
import pytest
from pytest import approx
from real_cases import passing
from scipy.spatial.transform import Rotation

import lgp_nlp
from lgp_nlp.checker import Replay
from lgp_nlp.optimiser.active_set import ActiveSet
from lgp_nlp.optimiser.passing import Pass, separating
from lgp_nlp.predicates.problem import Problem
from lgp_nlp.program import Probe, slots
from lgp_nlp.program.path import PER_METRE
from lgp_nlp.sampling import Layout
from lgp_nlp.scene import Scene
from lgp_nlp.start.guess import fill_from_motion

SIGNS = np.array(list(product((-1, 1), repeat=3)))
SMALL, LARGE, MARGIN = np.full(3, 0.01), np.full(3, 0.1), 0.004


def between(start, end, hint=(0, 0, 0)):
    """The plane between the large cube and the small one, which moves without turning."""
    ends = np.array([[[*start, 1, 0, 0, 0], [*end, 1, 0, 0, 0]]], float)
    (normal,), (gap,) = separating(SMALL[None], ends, LARGE[None], np.array([hint], float))
    return normal, gap


def test_a_box_that_passes_over_a_face_is_kept_above_it():
    normal, gap = between((-0.5, 0, 0.13), (0.5, 0, 0.13))
    assert normal == approx([0, 0, 1]) and gap == approx(0.02)


def test_a_box_that_passes_an_edge_gets_a_plane_along_its_way():
    normal, gap = between((0.3, 0, 0), (0, 0.3, 0))
    assert normal == approx(np.array([1, 1, 0]) / 2**0.5) and gap == approx((0.3 - 0.22) / 2**0.5)


def test_a_box_that_goes_through_has_the_depth_of_the_shortest_way_out_though_both_ends_are_clear():
    normal, gap = between((-0.5, -0.08, 0), (0.5, -0.08, 0))
    assert normal == approx([0, -1, 0]) and gap == approx(-0.03)


def test_a_box_at_rest_has_its_distance():
    normal, gap = between(*[(0.2, 0.2, 0.2)] * 2)
    assert normal == approx(np.ones(3) / 3**0.5) and gap == approx(0.09 * 3**0.5)


def test_the_gap_is_that_of_the_corners_along_the_normal_and_no_less_than_along_the_hint():
    rng, count = np.random.default_rng(0), 200
    half, other, hint = *rng.uniform(0.01, 0.1, (2, count, 3)), Rotation.random(count, rng).apply([1, 0, 0])
    turns, at = Rotation.random(2 * count, rng), rng.uniform(-0.3, 0.3, (count, 2, 3))
    ends = np.concatenate([at, np.roll(turns.as_quat(), 1, 1).reshape(count, 2, 4)], -1)
    corners = np.einsum("neij,ncj->neci", turns.as_matrix().reshape(count, 2, 3, 3), half[:, None] * SIGNS)

    def gap_along(normal):
        own = np.einsum("neci,ni->nec", corners + at[:, :, None], normal).min((1, 2))
        return own - np.einsum("nci,ni->nc", other[:, None] * SIGNS, normal).max(1)

    normal, gap = separating(half, ends, other, hint)
    assert np.linalg.norm(normal, axis=1) == approx(1) and gap == approx(gap_along(normal))
    assert (gap >= gap_along(hint) - 1e-12).all() and (gap > 0).any() and (gap < 0).any()


def planes_of(case):
    """The program at a motion, and the value of each plane that is near, in metres."""
    problem, layout = Problem(case.scene), Layout(case.scene)
    fill_from_motion(problem, layout, case.motion)
    active = ActiveSet(problem, layout)
    return active, {row: value / PER_METRE for row, value in active.near_rows().items() if isinstance(row, Pass)}


@pytest.mark.parametrize("gap", [-0.003, 0.001, 0.007])
def test_a_plane_reads_the_least_distance_within_its_step(gap):
    active, planes = planes_of(passing(gap))
    row = min(planes, key=planes.get)
    assert row.step == 2 and planes[row] == approx(gap - MARGIN, abs=1e-3)
    assert Probe(active.problem, slots([active.term(row).signal]))().min() == approx(planes[row])


def test_there_is_no_plane_far_from_everything_or_under_the_papers_physics():
    assert planes_of(passing(0.3))[1] == {}
    assert planes_of(passing(0.001).edited("physics: real", "physics: paper"))[1] == {}


def test_a_ball_in_long_steps_goes_round_a_thin_sheet_with_its_clearance():
    hand = {"model": "floating_gripper", "hand": "franka", "position": [-0.4, 0, 0]}
    objects = {
        "ball": {"sphere": 0.02, "position": [-0.4, 0, 0.10365]},
        "sheet": {"box": [0.002, 0.6, 0.4], "position": [0, 0, 0.29]},
        "goal": {"sphere": 0.01, "position": [0.4, 0, 0.10365], "ghost": True},
    }
    task = {"physics": "real", "robots": {"hand": hand}, "objects": objects, "initially": "(stable gripper ball)"}
    plan = lgp_nlp.solve(task | {"skeleton": [{"do": "(positionEq ball goal)", "steps": 9}]})
    assert plan.feasible, plan.violations[0]
    centres = Replay(Scene(plan.task), plan.motion).between(np.linspace(0, 9, 2001)).pose("ball")[:, :3]
    outside = np.maximum(np.abs(centres - [0, 0, 0.29]) - [0.001, 0.3, 0.2], 0)
    assert np.abs(np.diff(plan.poses["ball"][:, 0])).max() > 0.1
    assert np.linalg.norm(outside, axis=1).min() - 0.02 > 0.6 * MARGIN
