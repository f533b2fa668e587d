"""Penetration at and between steps, the bounds that make its search fast, and the start."""

from dataclasses import replace

import numpy as np
import pytest
from closed_forms import Case, X, Z, carry, place, scene_of, track
from pytest import approx

from lgp_nlp.checker import check_start, measure
from lgp_nlp.checker.playback.broad_phase import NEAR, candidates
from lgp_nlp.checker.playback.gaps import gaps
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.errors import InputError
from lgp_nlp.files import shipped
from lgp_nlp.geometry import poses
from lgp_nlp.model.task import Shape
from lgp_nlp.reader.read import read_task
from lgp_nlp.scene.motion import Motion
from lgp_nlp.scene.scene import Scene


def with_object(case, entry):
    return case.edited("objects:\n", f"objects:\n      {entry}\n")


def one_step(held, obstacle, end, turn=(0, 0, 0)):
    """A gripper, well out of the way, takes what it holds from the origin to another pose in a single step."""
    text = f"""
    robots:
      hand: {{model: floating_gripper, position: [0, 0, 1]}}
    objects:
      obstacle: {{{obstacle}}}
      held: {{{held}}}
    initially: (stable gripper held)
    skeleton:
      - {{do: (), steps: 1}}
    """
    path = track([(0, 0, 0), end], [(0, 0, 0), turn])
    return Case(text, Motion(np.array([0.0, 2.0]), {}, {"held": path, "hand": poses.compose(path, track([Z]))}, ()))


@pytest.mark.parametrize(("depth", "valid"), [(0.0009, True), (0.0011, False)])
def test_a_millimetre_is_allowed_at_a_step(depth, valid):
    case = one_step("sphere: 0.05", f"box: [0.1, 0.1, 0.1], position: [{1.1 - depth}, 0, 0]", X)
    if valid:
        assert not case.broken()
    else:
        violation = case.worst("penetration", "held:")
        assert (violation.bodies, violation.phase, violation.error) == (("held", "obstacle"), 1, approx(depth))


def test_links_collide_with_obstacles_but_not_with_ghosts():
    case = with_object(carry(), "lamp: {sphere: 0.02, position: [0.2, 0.2, 0.75]}")
    assert case.worst("penetration", "lamp:").bodies == ("lamp", "link5")
    assert not case.edited("0.75]", "0.75], ghost: true").broken()


def test_a_robot_collides_with_itself():
    case = carry()
    case.motion.joints["panda"][5] = [0, 0.6, 0, -3.0, 0, 0.5, 0]
    violation = case.worst("penetration", "panda:")
    assert violation.step == 5 and set(violation.bodies) <= set(case.scene.parts) - {"ball"}


@pytest.mark.parametrize("where", [0.03, 0.37, 0.5, 0.91])
def test_nothing_tunnels_through_a_thin_wall(where):
    case = one_step("sphere: 0.005", f"box: [0.002, 1, 1], position: [{3 * where}, 0, 0]", 3 * X)
    assert case.broken() == {"penetration between steps"}
    violation = case.worst("penetration between steps", "held:")
    assert (violation.step, violation.time) == (approx(where, abs=1e-3), approx(2 * where, abs=2e-3))


def test_a_turning_stick_does_not_sweep_through_a_wire():
    wire = "capsule: {length: 0.2, radius: 0.002}, position: [0.4, 0.15, 0]"
    violation = one_step("box: [1, 0.01, 0.1]", wire, (0, 0, 0), 1.2 * Z).worst("penetration between steps", "held:")
    assert violation.step == approx(np.arctan2(0.15, 0.4) / 1.2, abs=0.01)


@pytest.mark.parametrize(("depth", "valid"), [(0.0045, True), (0.0056, False)])
def test_five_millimetres_are_allowed_between_steps(depth, valid):
    case = one_step("sphere: 0.05", f"sphere: 0.05, position: [0.37, {0.1 - depth}, 0]", X)
    assert case.broken() == (set() if valid else {"penetration between steps"})


def test_a_held_object_follows_its_holder_round_an_arc():
    at = 0.5545 * np.sqrt(0.5)
    case = with_object(carry(steps=3), f"post: {{box: [0.01, 0.01, 0.1], position: [{at}, {at}, 0.46]}}")
    found = [record for record in measure(case.scene, case.motion) if record.bodies == ("ball", "post")]
    assert (found[0].step, found[0].error) == (4.5, approx(0.0085))


def test_a_motion_too_wild_to_search_is_not_accepted():
    case = one_step("sphere: 0.05", "box: [100000000, 1, 1], position: [0, 0, -0.55]", 1e7 * X)
    assert case.broken() == {"too fast to check"}


def test_far_pairs_have_no_records():
    case = with_object(place(), "moon: {sphere: 0.1, position: [3, 3, 3]}")
    assert not [record for record in measure(case.scene, case.motion) if "moon" in record.bodies]


CROWD = """
    robots:
      arm: {model: panda, fingers: moving}
      hand: {model: floating_gripper, position: [0.5, 0, 0.5]}
    objects:
      wall: {box: [0.05, 1, 1], position: [0.4, 0, 0.5], rpy_deg: [10, 20, 30]}
      stick: {capsule: {length: 0.5, radius: 0.02}}
      hook: {parent: stick, box: [0.2, 0.02, 0.05], position: [0.1, 0, 0.25]}
      cup: {box: [0.1, 0.1, 0.1], rounding: 0.02}
    initially: (stable arm.finger1 stick) (stable hook cup)
    timing: {steps_per_phase: 2}
    skeleton:
      - (stable hand.gripper cup) (stable cup stick)
      - (dynamic cup)
      - ()
    """


@pytest.mark.parametrize("seed", range(3))
def test_the_bounds_hold_for_random_motions(seed):
    random, scene = np.random.default_rng(seed), scene_of(CROWD)
    joints = {"arm": np.cumsum(random.normal(size=(7, 8)) * [*[0.3] * 7, 0.02], axis=0)}
    paths = {name: track(*random.normal(size=(2, 7, 3)) * 0.4) for name in ("hand", "stick", "cup")}
    replay = Replay(scene, Motion(np.arange(7.0), joints, paths, ()))
    near, dense = candidates(replay), replay.between((np.arange(6)[:, None] + np.linspace(0, 0.999, 10)).ravel())
    bounds = dict(zip(zip(near.a, near.b, strict=True), near.bounds, strict=True))
    for a, b in scene.pairs:
        gap = gaps(scene.parts[a].shape, dense.pose(a), scene.parts[b].shape, dense.pose(b))[0].reshape(6, 10)
        pair = scene.index[a], scene.index[b]
        way = near.travel.relative(*np.repeat([pair], 6, axis=0).T, np.arange(6))
        assert (np.abs(np.diff(gap)) <= way[:, None] / 9 + 1e-5).all()
        assert (bounds[pair][:-1] <= gap[:, 0] + 1e-5).all() if pair in bounds else gap.min() >= NEAR


@pytest.mark.parametrize("gap", [1e-6, 1e-12, 0, -1e-9, -1e-7, -1e-6, -1e-5])
def test_sharp_boxes_that_just_touch_get_a_normal_that_separates_them(gap):
    random = np.random.default_rng(1)
    for trial in range(12):
        a, b = (Shape("box", tuple(half), 0.0) for half in random.uniform(0.005, 0.5, (2, 3)))
        turn = random.normal(size=(50, 3)) * ((0, 0, 0), (0, 0, 1), (1, 1, 1))[trial % 3]
        here, there = track(np.zeros((50, 3))), track(2 * poses.unit(random.normal(size=(50, 3))), turn)
        apart, normal = gaps(a, here, b, there)
        there[:, :3] -= (apart - gap)[:, None] * normal
        found, normal = gaps(a, here, b, there)
        in_b = poses.rotate(poses.conjugate(there[:, 3:]), normal)
        separation = (normal * there[:, :3]).sum(axis=1) - np.abs(normal) @ a.half - np.abs(in_b) @ b.half
        assert found == approx(gap, abs=3e-5) and separation == approx(gap, abs=3e-5)


@pytest.mark.parametrize("path", sorted(shipped("skeletons").glob("*.yaml")), ids=lambda path: path.stem)
def test_every_shipped_skeleton_has_a_valid_start(path):
    check_start(Scene(read_task(path)))


def test_a_start_in_collision_is_bad_input():
    case = place().edited("[0.5, 0, 0.05]", "[0, 0, 0.278]").edited("[0.2, 0.2, 0.1]", "[0.02, 0.02, 0.1]")
    with pytest.raises(InputError) as raised:
        check_start(case.scene)
    assert str(raised.value).startswith("task.yaml, line 6: 'block' starts in collision with 'shelf', 3 mm deep; ")
    check_start(case.edited("0.278", "0.2755").scene)


def test_a_start_beyond_a_limit_is_bad_input():
    scene = Scene(carry().scene.task)
    scene.robots["panda"] = replace(scene.robots["panda"], upper=np.full(7, 1.5))
    with pytest.raises(InputError, match=r"line 3: panda_joint6 of panda starts 0\.0708 rad beyond its limit"):
        check_start(scene)
