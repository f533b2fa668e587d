"""Variants differ from their scene in place, goals, sizes and masses, and in nothing that would ease it."""

import json
import re
import runpy
from copy import deepcopy
from pathlib import Path

import coal
import numpy as np
import pytest
import yaml
from numpy.testing import assert_allclose

from lgp_nlp.checker import check_start
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.shapes import collision_geometry, outer_half
from lgp_nlp.reader.read import read_task, task_from_dict
from lgp_nlp.scene.scene import Scene

ROOT = Path(__file__).parents[1]
variant = runpy.run_path(str(ROOT / "benchmarks" / "variants.py"))["variant"]


def document_of(name):
    return read_task(ROOT / "skeletons" / f"{name}.yaml").document


def scenes(name, count=5):
    """The scene itself, and some variants."""
    document = document_of(name)
    return Scene(task_from_dict(document)), [Scene(task_from_dict(variant(document, seed))) for seed in range(count)]


def seen_from(scene, frame, body):
    return poses.relative(scene.start_pose(frame), scene.start_pose(body))


def gap(scene, a, b):
    placed = []
    for name, pose in ((a, scene.start_pose(a)), (b, scene.start_pose(b))):
        placed += [collision_geometry(scene.parts[name].shape), coal.Transform3s(poses.matrix(pose[3:]), pose[:3])]
    return coal.distance(*placed, coal.DistanceRequest(), coal.DistanceResult())


@pytest.mark.parametrize("name", sorted(path.stem for path in (ROOT / "skeletons").glob("*.yaml")))
def test_every_example_varies_and_keeps_its_skeleton_and_a_free_start(name):
    original, variants = scenes(name, 3)
    for scene in variants:
        check_start(scene)
        document = scene.task.document
        assert yaml.safe_load(yaml.safe_dump(document)) == document
        assert (scene.task.literals, scene.task.phases) == (original.task.literals, original.task.phases)
        for body in scene.task.switches:
            assert scene.parts[body].shape != original.parts[body].shape
            assert_allclose(outer_half(scene.parts[body].shape), outer_half(original.parts[body].shape), rtol=0.05)
            assert 0.3 <= scene.masses[body].mass / original.masses[body].mass <= 3


def test_a_seed_decides_the_variant_and_the_original_is_untouched():
    document = document_of("push_with_stick")
    kept = deepcopy(document)
    assert variant(document, 3) == variant(document, 3) != variant(document, 4)
    assert document == kept


def test_names_play_no_part():
    def renamed(document):
        swaps = {"book": "target", "target": "shelf", "shelf": "book", "subTarget": "wall", "wall": "thing"}
        return json.loads(re.sub(rf"\b({'|'.join(swaps)})\b", lambda found: swaps[found[0]], json.dumps(document)))

    document = document_of("book_from_shelf")
    assert variant(renamed(document), 1) == renamed(variant(document, 1))


def test_scenery_and_robots_move_as_one_by_metres_and_stay_upright():
    original, variants = scenes("reach_round_pillar", 12)
    for scene in variants:
        for body in ("pillar", "screen", "panda"):
            assert_allclose(seen_from(scene, "table", body), seen_from(original, "table", body), atol=1e-12)
        assert all(scene.parts[body].shape == original.parts[body].shape for body in ("table", "pillar", "screen"))
    tables = np.array([scene.start_pose("table") for scene in variants])
    turns = poses.log(tables[:, 3:])
    assert (np.ptp(tables[:, :3], axis=0) > 2).all()
    assert_allclose(turns[:, :2], 0, atol=1e-12)
    assert np.ptp(turns[:, 2]) > np.pi


@pytest.mark.parametrize(
    ("name", "a", "b"),
    [
        ("book_without_subtarget", "book", "shelf"),
        ("book_without_subtarget", "book", "wall"),
        ("lift_by_ring", "stick", "table"),
        ("off_centre_grasp", "mallet", "stand"),
        ("topple_box", "tower", "table"),
        ("stack_blocks", "base", "table"),
        ("throw_and_bounce", "target", "backWall"),
    ],
)
def test_contacts_and_narrow_gaps_are_kept(name, a, b):
    original, variants = scenes(name)
    assert_allclose([gap(scene, a, b) for scene in variants], gap(original, a, b), atol=1e-6)


@pytest.mark.parametrize(
    ("name", "frame", "goal"),
    [
        ("stable_grasp", "table", "target"),
        ("force_grasp", "table", "target"),
        ("push_with_stick", "table", "target"),
        ("lift_by_ring", "table", "target"),
        ("throw_and_bounce", "table", "target"),
        ("book_from_shelf", "shelf", "subTarget"),
    ],
)
def test_goals_move_by_centimetres(name, frame, goal):
    original, variants = scenes(name)
    moved = [np.linalg.norm((seen_from(s, frame, goal) - seen_from(original, frame, goal))[:3]) for s in variants]
    assert np.mean(moved) > 0.01
    assert max(moved) < 0.035


def test_a_sliding_goal_stays_in_its_plane_over_its_support_and_clear_of_the_wall():
    for scene in scenes("book_from_shelf", 12)[1]:
        goal, book = seen_from(scene, "shelf", "subTarget"), seen_from(scene, "shelf", "book")
        assert_allclose(goal[1:], book[1:], atol=1e-7)
        assert goal[0] <= 0.15 + 1e-9


def test_a_goal_reached_by_tipping_keeps_its_pivot():
    def pivots(scene):
        edge = np.array(scene.parts["tower"].shape.half) * (1, 0, -1)
        return [poses.to_world(seen_from(scene, "table", body), edge) for body in ("tower", "tipped")]

    for scene in scenes("topple_box")[1]:
        start, end = pivots(scene)
        rolled = scene.parts["tower"].shape.radius * np.radians(15)
        assert_allclose(end - start, (rolled, 0, 0), atol=2e-6)


def test_inertia_follows_mass_and_size_and_parts_keep_their_proportions():
    original, variants = scenes("lift_by_ring")
    for scene in variants:
        size = scene.parts["box"].shape.radius / original.parts["box"].shape.radius
        mass = scene.masses["box"].mass / original.masses["box"].mass
        assert_allclose(scene.masses["box"].inertia, original.masses["box"].inertia * mass * size**2)
        assert_allclose(scene.parts["ring"].offset[:3], size * original.parts["ring"].offset[:3])
        assert_allclose(outer_half(scene.parts["ring"].shape), size * outer_half(original.parts["ring"].shape))


def test_a_body_wedged_between_two_others_keeps_its_size():
    walls = {name: {"box": [0.1, 1, 1], "position": [x, 0, 0]} for name, x in (("left", -0.1), ("right", 0.1))}
    document = {"objects": walls | {"ball": {"sphere": 0.05}}, "initially": "(dynamic ball)", "skeleton": ["()"]}
    assert variant(document, 0)["objects"]["ball"]["sphere"] == 0.05


def test_with_no_robot_a_goal_stays_where_physics_reaches_it():
    objects = {"ball": {"sphere": 0.05}, "mark": {"sphere": 0.05, "position": [0, 0, -4.905], "ghost": True}}
    phase = {"do": "(positionEq ball mark)", "duration": 1}
    scene = Scene(task_from_dict(variant({"objects": objects, "initially": "(dynamic ball)", "skeleton": [phase]}, 0)))
    assert_allclose(seen_from(scene, "ball", "mark")[:3], (0, 0, -4.905), atol=1e-12)
