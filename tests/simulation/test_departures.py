"""Runs that must leave their plan in a known way, at a known time."""

import numpy as np
import pytest
from benches import AT_CUBE, CUBE, HAND, TABLE, G, carried, hand_commands, still_plan, task_of, world_of

from lgp_nlp.geometry import poses
from lgp_nlp.scene import Scene
from lgp_nlp.scene.offsets import offsets
from lgp_nlp.simulation.trials import run_trial

UP = {1.4: (0, 0, 0.05)}
ACROSS = {0.9: (0, 0, 0.01), 1.5: (0.15, 0, 0.01)}
LEAST_SQUEEZE = 1 * G / (2 * 0.5)  # N: for 1 kg between two pads with a friction of 0.5


def alone(objects, skeleton=("()",), tracks=None, **sections):
    task = task_of(objects, skeleton, **sections)
    return run_trial(still_plan(task, **tracks or {}), world_of(task), {})


def test_a_grasp_holds_with_a_little_more_than_the_least_squeeze():
    trial = carried(UP, {"mass": 1}, force=1.15 * LEAST_SQUEEZE)
    assert trial.worked and trial.objects["cube"].distance < 1e-3


def test_a_grasp_slips_with_a_little_less():
    trial = carried(UP, {"mass": 1}, force=0.9 * LEAST_SQUEEZE)
    (departure,) = trial.departures
    assert (departure.cause, departure.phase, departure.literal) == ("slipped", 2, "(stable gripper cube)")
    assert 0.6 < departure.time < 0.85 and trial.objects["cube"].distance == pytest.approx(0.05, abs=1e-3)
    assert str(departure).startswith("cube slipped in the hand at 0.")


def test_fingers_that_close_too_late_do_not_grip():
    assert [departure.cause for departure in carried(UP, squeezes=(1, 9)).departures] == ["not gripped"]


def test_fingers_that_close_askew_turn_the_object():
    trial = carried(UP, {"rpy_deg": [0, 0, 15]})
    assert trial.objects["cube"].angle > np.radians(10)
    assert [departure.cause for departure in trial.departures] == ["shifted"]


def test_a_held_object_snags_on_a_kerb():
    kerb = {"box": [0.02, 0.3, 0.017], "position": [0.1, 0, 0.0085]}
    (departure,) = carried(ACROSS, others={"kerb": kerb}, force=5).departures
    assert (departure.cause, departure.other) == ("snagged", "kerb")
    assert departure.time == pytest.approx(1.19, abs=0.04)  # when it has gone the 7 cm between them


def test_a_bystander_that_is_knocked_fails_the_trial():
    others = {"cup": CUBE | {"position": [0.12, 0, 0.02]}, "far": CUBE | {"position": [0.5, 0, 0.02]}}
    trial = carried(ACROSS, others=others)
    (departure,) = trial.departures
    assert (departure.body, departure.cause, departure.other) == ("cup", "knocked", "cube")
    assert trial.objects["cup"].bystander and trial.objects["far"].worked and trial.objects["cube"].worked


def test_a_finger_knocks_an_object_just_before_the_grasp():
    task = task_of({"table": TABLE, "cube": CUBE}, ["(stable gripper cube)", "()"], robots={"hand": HAND})
    commands = hand_commands({0: (0, 0, AT_CUBE), 0.4: (0, 0, AT_CUBE), 0.5: (0, 0.04, AT_CUBE)}, force=0)
    departure = run_trial(still_plan(task), world_of(task), {"hand": commands}).objects["cube"].departure
    assert (departure.cause, departure.other[:6]) == ("knocked", "finger") and 0.45 < departure.time < 0.5


@pytest.mark.parametrize(("depth", "works"), [(-0.001, True), (0.002, False)])
def test_a_hand_must_not_press_on_the_table(depth, works):
    task, low = task_of({"table": TABLE}, robots={"hand": HAND}), 0.0584 + 0.0545 - depth
    commands = hand_commands({0: (0, 0, AT_CUBE), 0.4: (0, 0, low)}, force=0)
    trial = run_trial(still_plan(task), world_of(task), {"hand": commands})
    assert trial.worked == works
    assert [(each.cause, each.other) for each in trial.overloads] == [("pressed", "table")] * (not works)


@pytest.mark.parametrize(("overhang", "causes"), [(-0.003, []), (0.003, ["tipped"])])
def test_a_box_tips_if_its_centre_is_past_the_edge(overhang, causes):
    plank = {"box": [0.3, 0.05, 0.02], "position": [1 + overhang, 0, 0.01], "mass": 0.2}
    assert [departure.cause for departure in alone({"table": TABLE, "plank": plank}).departures] == causes


def test_what_hovers_falls():
    (departure,) = alone({"table": TABLE, "cube": CUBE | {"position": [0, 0, 0.1]}}).departures
    assert departure.cause == "fell" and departure.time < 0.04


@pytest.mark.parametrize(("friction", "causes"), [(0.4, []), (0.33, ["slid"])])
def test_a_box_slides_down_a_slope_that_is_steeper_than_its_friction(friction, causes):
    tilt, normal = {"rpy_deg": [20, 0, 0]}, poses.rotate(poses.exp([np.radians(20), 0, 0]), poses.UP)
    objects = {
        "slope": TABLE | tilt | {"position": -0.05 * normal},
        "cube": CUBE | tilt | {"position": 0.02 * normal, "friction": friction},
    }
    assert [departure.cause for departure in alone(objects).departures] == causes


@pytest.mark.parametrize(("off", "works"), [(0.025, True), (0.035, False)])
def test_what_ends_in_flight_is_judged_at_the_last_instant_and_more_leniently(off, works):
    trial = alone(
        {"cube": CUBE}, tracks={"cube": {0: (0, 0, 0.02), 0.5: (off, 0, 0.02 - G / 8)}}, initially="(dynamic cube)"
    )
    assert trial.times[-1] == pytest.approx(0.5) and trial.worked == works


@pytest.mark.parametrize(
    ("objects", "about_z", "about_x"),
    [
        ({"it": {"sphere": 0.1}}, 0, 0),
        ({"it": {"cylinder": {"radius": 0.1, "length": 0.1}}}, 0, 1),
        ({"it": {"sphere": 0.1}, "other": {"sphere": 0.05, "position": [0.2, 0, 0], "parent": "it"}}, 1, 0),
        (
            {
                "it": {"capsule": {"radius": 0.1, "length": 0.1}},
                "ear": {"sphere": 0.01, "position": [0.2, 0, 0], "parent": "it"},
            },
            1,
            1,
        ),
        ({"it": {"box": [0.1, 0.1, 0.1]}}, 1, 1),
    ],
)
def test_a_turn_counts_only_if_it_can_be_seen(objects, about_z, about_x):
    turned = np.hstack([np.zeros((2, 3)), poses.exp([[0, 0, 1.0], [1.0, 0, 0]])])
    assert offsets(Scene(task_of(objects)), "it", np.eye(7)[[3, 3]], turned)[1] == pytest.approx([about_z, about_x])
