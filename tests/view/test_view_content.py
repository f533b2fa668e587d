"""What the page is told to draw."""

from dataclasses import replace
from importlib.metadata import PackageNotFoundError

import numpy as np
import pytest
from view_scenes import arm_through_a_pebble, judged, sinking_ball, waving_arm

import lgp_nlp
from lgp_nlp.examples import example_files
from lgp_nlp.geometry import poses
from lgp_nlp.model.task import Shape
from lgp_nlp.scene.scene import Scene
from lgp_nlp.view import panda_looks
from lgp_nlp.view.arrows import arrows_of
from lgp_nlp.view.film import Film
from lgp_nlp.view.framing import frame
from lgp_nlp.view.highlights import highlights
from lgp_nlp.view.mesh import shape_mesh, turn_from_z
from lgp_nlp.view.page import page_content, render_page
from lgp_nlp.view.pieces import pieces_of


def film_of(plan):
    return Film(Scene(plan.task), plan.motion)


def distance(shape, points):
    return np.linalg.norm(np.maximum(np.abs(points) - shape.half, 0), axis=1) - shape.radius


@pytest.mark.parametrize(
    "shape",
    [
        Shape("sphere", (0, 0, 0), 0.3),
        Shape("capsule", (0, 0, 0.4), 0.1),
        Shape("box", (0.1, 0.2, 0.3), 0.05),
        Shape("box", (0.1, 0.2, 0.3), 0),
        Shape("box", (0.1, 0.2, 0), 0.05),
    ],
)
def test_a_mesh_is_its_shape(shape):
    mesh = shape_mesh(shape)
    assert distance(shape, mesh.vertices) == pytest.approx(0, abs=1e-9)
    (x, y, z), r = 2 * np.array(shape.half), shape.radius
    steiner = x * y * z + 2 * r * (x * y + y * z + z * x) + np.pi * r**2 * (x + y + z) + 4 / 3 * np.pi * r**3
    assert np.linalg.det(mesh.vertices[mesh.faces]).sum() / 6 == pytest.approx(steiner, rel=0.02)
    assert distance(shape, mesh.vertices + 0.01 * mesh.normals) == pytest.approx(0.01)


def test_turning_z_to_any_direction():
    directions = np.vstack([np.eye(3), -np.eye(3), poses.unit(np.array([1.0, -2, 3]))])
    assert poses.rotate(turn_from_z(directions), [0, 0, 1]) == pytest.approx(directions)


@pytest.mark.parametrize("meshes", [True, False])
@pytest.mark.parametrize("hand", ["spheres", "franka"])
def test_the_panda_is_drawn_where_it_collides(meshes, hand):
    scene = Scene(lgp_nlp.load_task({"robots": {"arm": {"model": "panda", "hand": hand}}, "skeleton": ["()"]}))
    for piece in pieces_of(scene, meshes):
        points = poses.to_world(piece.offset, piece.mesh.vertices)
        shapes = [part for part in scene.parts.values() if part.joint == piece.part.joint]
        outside = np.min([distance(part.shape, poses.to_local(part.offset, points)) for part in shapes], axis=0)
        assert outside.max() < (0.003 if "finger" in piece.part.name else 0.03), piece.part.name


def test_without_the_extra_the_panda_has_primitives(monkeypatch):
    def missing(name):
        raise PackageNotFoundError(name)

    plan = waving_arm()
    published, plain = render_page(plan), render_page(plan, meshes=False)
    assert len(plain) < 600_000 < len(published) < 2_000_000
    assert published.isascii()
    monkeypatch.setattr(panda_looks, "distribution", missing)
    assert render_page(plan) == plain


def test_colors_are_inherited_and_ghosts_are_translucent():
    objects = {
        "cup": {"sphere": 0.1, "color": "#0000ff"},
        "handle": {"sphere": 0.1, "parent": "cup"},
        "mark": {"sphere": 0.1, "ghost": True, "color": [0, 1, 0]},
    }
    pieces = pieces_of(Scene(lgp_nlp.load_task({"objects": objects, "skeleton": ["()"]})), meshes=False)
    cup, handle, mark = (piece.color for piece in pieces)
    assert cup == handle == (0, 0, 1, 1)
    assert mark[:3] == (0, 1, 0) and 0 < mark[3] < 0.5


def test_a_fast_joint_gets_frames_between_the_steps():
    film = film_of(waving_arm())
    hand = film.pose(film.scene.parts["gripper"])
    assert len(film.times) > 40
    assert np.unwrap(np.arctan2(hand[:, 1], hand[:, 0])) == pytest.approx(film.times, abs=1e-9)


def test_an_arrow_shows_the_force_on_the_body_that_moves():
    plan = sinking_ball()
    (arrow,) = arrows_of(plan, film_of(plan))
    assert (arrow.giver, arrow.taker) == ("floor", "ball")
    assert arrow.forces == pytest.approx(np.tile([0, 0, 9.81], (20, 1)))


def test_an_open_contact_has_no_arrow():
    plan = sinking_ball()
    plan.poses["ball"][5:8, 2] += 0.1
    plan.contacts[0].impulse[4:7] = 0
    spans = [arrow.shown for arrow in arrows_of(plan, film_of(plan))]
    assert np.array(spans) == pytest.approx(np.array([(0.05, 0.45), (0.75, 2)]))


def test_a_collision_marks_only_its_own_links_and_obstacle():
    plan = arm_through_a_pebble()
    found = highlights(film_of(plan), plan.violations)
    assert set(found) == {"finger1", "finger2", "pebble"}
    assert 0.4 < found["pebble"][0][0] < 1 < found["pebble"][-1][1] < 1.6


def test_a_start_in_collision_is_shown_with_its_overlaps():
    content = page_content(waving_arm(rock={"sphere": 0.05, "position": [0, 0, 0.3]}).task, meshes=False)
    assert content["status"] == "start scene"
    assert "(rock and link1)" in " ".join(fault["text"] for fault in content["faults"])


@pytest.mark.parametrize("side", [[1, 0], [-1, 0], [0, 1], [0, -1]])
def test_the_camera_does_not_stand_behind_a_wall(side):
    wall = {"box": [0.1 if side[0] else 6, 0.1 if side[1] else 6, 3], "position": [0.6 * side[0], 0.6 * side[1], 1]}
    assert frame(film_of(sinking_ball(wall=wall))).eye[:2] @ side < 0.2


@pytest.mark.parametrize("bad", [np.nan, np.inf, 1e300, 0])
def test_a_plan_with_absurd_numbers_is_still_drawn(bad):
    plan = sinking_ball()
    plan.poses["ball"][3] = plan.contacts[0].impulse[2] = plan.contacts[0].poa[4] = bad
    times = np.where(np.arange(21) == 7, bad, plan.times)
    assert render_page(judged(plan.task, replace(plan.motion, times=times)))


@pytest.mark.parametrize("name", example_files())
def test_every_example_has_a_start_scene(name):
    task = lgp_nlp.load_task(name)
    content = page_content(task, meshes=False)
    drawn = {command["object"]["object"]["userData"]["label"] for command in content["commands"] if "object" in command}
    assert drawn >= set(task.objects)
    assert content["faults"] == []
