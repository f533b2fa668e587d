"""The pieces that build a start, against coal, Pinocchio and closed forms."""

import coal
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lgp_nlp
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.shapes import collision_geometry, from_numbers
from lgp_nlp.progress import Monitor
from lgp_nlp.sampling import draws
from lgp_nlp.sampling.layout import Layout, States
from lgp_nlp.sampling.reach import Hand
from lgp_nlp.scene.scene import Scene
from lgp_nlp.start.connect import Space, along, find_path

SHAPES = [(0, 0, 0, 0.03), (0, 0, 0.2, 0.02), (0.02, 0.1, 0.06, 0.01), (0.03, 0.08, 0.1, 0)]
quick = settings(max_examples=15, derandomize=True, deadline=None)
seeds = st.integers(0, 2**32 - 1)


def distance(a, pose_a, b, pose_b):
    frames = [coal.Transform3s(poses.matrix(pose[3:]), pose[:3]) for pose in (pose_a, pose_b)]
    shapes = collision_geometry(a), collision_geometry(b)
    return coal.distance(shapes[0], frames[0], shapes[1], frames[1], coal.DistanceRequest(), coal.DistanceResult())


def random_poses(rng, count):
    return np.hstack([rng.normal(size=(count, 3)), poses.unit(rng.normal(size=(count, 4)))])


@pytest.fixture(scope="module")
def layout():
    return Layout(Scene(lgp_nlp.load_task("reach_round_pillar")))


@quick
@given(seeds)
def test_the_broad_phase_misses_no_near_pair(layout, seed):
    robot, rng = layout.scene.robots["panda"], np.random.default_rng(seed)
    states = States({"panda": rng.uniform(robot.lower, robot.upper, (4, 7))}, layout.start(4).poses)
    placed = layout.place(states)
    expected = {
        (row, pair): found
        for row in range(4)
        for pair, (a, b) in enumerate(zip(layout.small, layout.large, strict=True))
        if (found := distance(layout.parts[a].shape, placed[row, a], layout.parts[b].shape, placed[row, b])) < 0.1
    }
    near = layout.near(placed, 0.1)
    found = dict(zip(zip(near.row.tolist(), near.pair.tolist(), strict=True), near.distance, strict=True))
    assert found == pytest.approx(expected, abs=1e-4)


@quick
@given(seeds)
def test_inverse_kinematics_reaches_nearby_poses_within_the_limits(layout, seed):
    robot, rng, hand = layout.scene.robots["panda"], np.random.default_rng(seed), Hand(layout, "panda", 7)
    wanted = States({"panda": robot.start + rng.uniform(-0.6, 0.6, (8, 7))}, {})
    reached, miss = hand.reach(layout.start(8), hand.pose(wanted), iterations=30)
    assert miss.max() < 1e-4
    assert hand.pose(reached)[:, :3] == pytest.approx(hand.pose(wanted)[:, :3], abs=1e-4)
    assert ((robot.lower <= reached.joints["panda"]) & (reached.joints["panda"] <= robot.upper)).all()


@quick
@given(seeds, st.sampled_from(SHAPES), st.sampled_from(SHAPES[:3]))
def test_a_proposed_touch_touches(seed, first, second):
    rng, tool, target = np.random.default_rng(seed), from_numbers(first), from_numbers(second)
    start, there = random_poses(rng, 6), random_poses(rng, 6)
    spot = draws.random_spot(rng, target, poses.unit(rng.normal(size=(6, 3)))).moved(there)
    moved = poses.compose(draws.touching(rng, tool, start, spot), start)
    assert [distance(tool, a, target, b) for a, b in zip(moved, there, strict=True)] == pytest.approx([0] * 6, abs=1e-5)


@quick
@given(seeds, st.sampled_from(SHAPES))
def test_a_proposed_grasp_has_the_object_midway_between_the_fingers(seed, numbers):
    rng, shape, finger = np.random.default_rng(seed), from_numbers(numbers), from_numbers((0, 0, 0, 0.03))
    hand, held = random_poses(rng, 6), random_poses(rng, 6)
    tips = [poses.compose(hand, np.array([side, 0, -0.05, 1, 0, 0, 0])) for side in (0.07, -0.07)]
    shift = draws.grasping(rng, shape, held, (tips[0][:, :3], tips[1][:, :3]), hand[:, :3], 0.08)
    gaps = [
        [distance(finger, a, shape, b) for a, b in zip(poses.compose(shift, tip), held, strict=True)] for tip in tips
    ]
    narrowest = min(numbers[:3]) + numbers[3]
    assert np.array(gaps) == pytest.approx(0.04 - narrowest, abs=1e-5)


def test_a_screw_is_a_circular_arc():
    end = draws.screw(np.zeros(3), np.array([np.pi / 2, 0, np.pi / 2]))
    assert end == pytest.approx([1, 1, np.pi / 2])
    assert draws.twist_between(np.zeros(3), end) == pytest.approx([np.pi / 2, 0, np.pi / 2])


def test_a_blocked_straight_path_is_replaced_by_a_free_one(layout):
    ends = [States({"panda": np.array([[turn, 0.0, 0, -1.8, 0, 2, 0]])}, layout.start().poses) for turn in (-0.3, 1.4)]
    space, shares = Space(layout, 1, *ends), np.linspace(0, 1, 400)
    assert space.depth(along(np.vstack(space.ends), shares)).max() > 0.03
    path = find_path(space, np.random.default_rng(0), Monitor(60), rounds=200)
    assert path[[0, -1]] == pytest.approx(np.vstack(space.ends))
    assert space.depth(along(path, shares)).max() < 0.003
