"""Under real physics, a feasible plan exports, and a handover holds when it is run."""

import numpy as np
import pytest
from closed_forms import scene_of
from pytest import approx

import lgp_nlp
from lgp_nlp.checker import check
from lgp_nlp.execute.resample import resample
from lgp_nlp.scene import Motion
from lgp_nlp.solver.attempt import faults_of


def swing(physics, speed):
    """One joint turns for two steps of 0.1 s. At 0.75 rad/s, it starts and stops at exactly its acceleration limit."""
    scene = scene_of(f"""
    physics: {physics}
    robots: {{panda: {{model: panda, hand: franka}}}}
    objects: {{far: {{sphere: 0.1, position: [5, 0, 0]}}}}
    limits: {{acceleration: true}}
    skeleton: [{{do: (), steps: 2, duration: 0.2}}]
    """)
    times = np.array([0, 0.1, 0.2])
    return scene, Motion(times, {"panda": scene.robots["panda"].start + np.outer(speed * times, np.eye(8)[0])}, {}, ())


def test_a_valid_motion_that_no_smooth_one_can_follow_is_a_fault_under_real_physics_alone():
    assert check(*swing("real", 0.75)) == []
    assert [fault.rule for fault in faults_of(*swing("real", 0.75))] == ["planned position"]
    assert faults_of(*swing("paper", 0.75)) == faults_of(*swing("real", 0.1)) == []


def test_the_faults_of_an_invalid_motion_are_the_checks_own():
    assert faults_of(*swing("real", 1)) == check(*swing("real", 1)) != []


@pytest.fixture(scope="module")
def handover():
    arm = {"model": "panda", "hand": "franka"}
    robots = {
        "giver": arm | {"position": [0, 0.55, 0], "rpy_deg": [0, 0, -90]},
        "taker": arm | {"position": [0, -0.55, 0], "rpy_deg": [0, 0, 90]},
    }
    objects = {
        "table": {"box": [1.2, 1.5, 0.04], "position": [0, 0, -0.02]},
        "bar": {"box": [0.2, 0.03, 0.03], "position": [0.1, 0.15, 0.015], "mass": 0.15},
        "mat": {"box": [0.3, 0.3, 0.01], "position": [0.4, -0.3, 0.005]},
    }
    skeleton = ["(stable giver.gripper bar)", "(stable taker.gripper bar)", "(stableOn mat bar)", "()"]
    plan = lgp_nlp.solve({"physics": "real", "robots": robots, "objects": objects, "skeleton": skeleton})
    assert plan.feasible, plan.violations[0]
    return plan


def test_the_giver_lets_go_only_once_the_taker_has_closed(handover):
    trajectory = resample(handover)
    assert trajectory.violations == []
    times, (width, force) = trajectory.samples["taker"].times, trajectory.hands["taker"].T
    opens = next(event.time for event in trajectory.events if (event.robot, event.action) == ("giver", "open"))
    both = (times > opens - 0.09) & (times < opens - 1e-6)
    assert (force[both] == 70).all() and (trajectory.hands["giver"][both, 1] == 70).all()
    assert width[both] == approx(0.03, abs=1e-3)


def test_the_handover_works_in_the_simulator(handover):
    pytest.importorskip("mujoco")
    simulation = lgp_nlp.simulate(handover, trials=2)
    assert simulation.worked, str(simulation)


def test_a_plan_may_end_on_a_grasp():
    document = lgp_nlp.load_task("pick_and_place").document
    plan = lgp_nlp.solve({**document, "skeleton": document["skeleton"][:1]})
    assert plan.feasible
    assert plan.joints["panda"][-2:, -1] == pytest.approx(0.025, abs=1e-3)


TAKE = "(oppose finger1 finger2 block) (stable gripper block)"
PLAIN_SKELETONS = {
    "long steps": [{"do": words, "steps": 5} for words in (TAKE, "(stableOn base block)", "()")],
    "a slow hand": [{"do": words, "duration": 6, "steps": 12} for words in (TAKE, "(stableOn base block)", "()")],
    "a touch in passing": [TAKE, "(touch block base)", "(positionEq block rest)"],
    "a pinch before the grasp": ["(oppose finger1 finger2 block)", "(stable gripper block)", "(positionEq block rest)"],
}


@pytest.mark.parametrize("name", PLAIN_SKELETONS)
def test_a_plain_skeleton_solves_and_works(name):
    pytest.importorskip("mujoco")
    document = lgp_nlp.load_task("pick_and_place").document
    plan = lgp_nlp.solve({**document, "skeleton": PLAIN_SKELETONS[name]})
    assert plan.feasible
    assert lgp_nlp.simulate(plan, trials=1).worked
