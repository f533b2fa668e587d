"""Plans for the rest of a task."""

import numpy as np
import pytest
from pytest import approx

import lgp_nlp
from lgp_nlp.execute.resample import resample
from lgp_nlp.geometry import poses
from lgp_nlp.model.task import Phase
from lgp_nlp.reader.restate import restated
from lgp_nlp.scene import Scene
from lgp_nlp.scene.excerpts import remainder

ARM = {"panda": {"model": "panda", "hand": "franka"}}
TABLE = {"box": [1, 1, 0.04], "position": [0.3, 0, -0.02]}
PUSH = {
    "physics": "real",
    "robots": ARM,
    "objects": {
        "table": TABLE,
        "box": {"box": [0.06, 0.06, 0.04], "position": [0.4, 0, 0.02], "mass": 0.2},
        "goal": {"sphere": 0.01, "position": [0.55, 0, 0.02], "ghost": True},
    },
    "skeleton": ["(quasiStaticOn table box) (contact finger1 box until=2)", "(positionEq box goal)", "()"],
}


@pytest.fixture(scope="module")
def stack():
    return lgp_nlp.solve("pick_and_place")


@pytest.fixture(scope="module")
def push():
    return lgp_nlp.solve(PUSH)


def moved(pose, shift=(0, 0, 0), turn=(0, 0, 0)):
    return np.r_[pose[:3] + shift, poses.multiply(poses.exp(np.array(turn, float)), pose[3:])]


def replanned(plan, step, *, warm=True, **measured):
    """A valid plan, which needed no new start if `warm`."""
    stages = []
    rest = lgp_nlp.replan(plan, plan.times[step], progress=lambda state: stages.append(state.stage), **measured)
    assert rest.feasible, rest.violations
    assert not warm or "keyframes" not in stages
    return rest


def test_a_grasp_goes_on_and_the_plan_is_like_any_other(stack, tmp_path):
    arm = stack.joints["panda"][30] + np.r_[0.002, np.zeros(7)]
    rest = replanned(stack, 30, joints={"panda": arm[:7]})
    assert rest.times[0] == 0 and rest.joints["panda"][0] == approx(arm, abs=1e-6)
    assert 0 < np.linalg.norm(rest.poses["block"][0, :3] - stack.poses["block"][30, :3]) < 0.002
    assert "(stable gripper block)" in rest.task.document["initially"]
    assert rest.poses["block"][-1, 2] == approx(0.07 + 0.025, abs=1e-3)
    rest.save(tmp_path / "rest.json")
    loaded = lgp_nlp.Plan.load(tmp_path / "rest.json")
    assert loaded.feasible and lgp_nlp.check(loaded.task, tmp_path / "rest.json") == []
    assert {each.line for each in loaded.task.literals} <= {each.line for each in stack.task.literals}
    export = resample(loaded)
    assert not export.violations and export.hands["panda"][[0, -1], 1].tolist() == [70, 0]
    assert lgp_nlp.simulate(loaded, trials=1).worked
    assert replanned(loaded, 3).poses["block"][-1, 2] == approx(0.07 + 0.025, abs=1e-3)


@pytest.mark.parametrize("step", [0, 7, 19, 20, 21, 33, 39, 40, 41, 52, 60])
def test_noisy_measurements_at_any_time_lead_to_the_same_end(stack, step):
    random = np.random.default_rng(step)
    block = moved(stack.poses["block"][step], random.uniform(-1.5e-3, 1.5e-3, 3), random.uniform(-0.02, 0.02, 3))
    arm = stack.joints["panda"][step] + random.normal(0, 3e-4, 8)
    rest = replanned(stack, step, joints={"panda": arm}, poses={"block": block})
    assert rest.joints["panda"][0, :7] == approx(arm[:7], abs=2e-3)
    assert rest.poses["block"][0, :3] == approx(block[:3], abs=5e-3)
    assert rest.poses["block"][-1, 2] == approx(0.07 + 0.025, abs=1e-3)
    assert rest.joints["panda"][-1, 7] > 0.025 + 0.0035


def test_a_block_that_was_dropped_is_grasped_where_it_lies(stack):
    lying = np.array([0.4, -0.05, 0.025, 1, 0, 0, 0])
    rest = replanned(stack, 30, warm=False, poses={"block": lying})
    assert len(rest.task.phases) == 3 and rest.poses["block"][:10] == approx(np.tile(lying, (10, 1)))
    assert rest.poses["block"][-1, 2] == approx(0.07 + 0.025, abs=1e-3)


def test_a_support_that_has_moved_is_followed(stack):
    rest = replanned(stack, 25, warm=False, poses={"base": [0.42, 0.26, 0.035, 1, 0, 0, 0]})
    assert rest.poses["block"][-1, :3] == approx([0.42, 0.26, 0.095], abs=0.03)


@pytest.mark.parametrize("ahead", [-0.003, 0.003], ids=["overlap", "gap"])
def test_a_push_goes_on_from_a_few_millimetres_of_error(push, ahead):
    box = moved(push.poses["box"][28], (ahead, 0.002, -0.002))
    rest = replanned(push, 28, poses={"box": box})
    assert len(rest.task.phases) == 2 and "until=1" in rest.task.document["initially"]
    assert rest.poses["box"][0, :3] == approx(push.poses["box"][28, :3] + (0, 0.002, 0), abs=1.5e-3)
    assert rest.joints["panda"][0] == approx(push.joints["panda"][28], abs=1e-4)
    assert rest.poses["box"][-1, :3] == approx([0.55, 0, 0.02], abs=1e-3)


def test_a_pusher_that_has_lost_its_object_comes_up_to_it_again(push):
    box = moved(push.poses["box"][26], (0.02, 0.01, 0))
    rest = replanned(push, 26, warm=False, poses={"box": box})
    assert len(rest.task.phases) > 2 and rest.poses["box"][rest.task.ends[1]] == approx(box, abs=1e-3)
    assert rest.poses["box"][-1, :3] == approx([0.55, 0, 0.02], abs=1e-3)


def test_a_goal_that_a_push_has_missed_is_made_up_for(push):
    away = {"panda": push.joints["panda"][0]}
    short = replanned(push, 60, warm=False, joints=away, poses={"box": moved(push.poses["box"][60], (-0.02, 0, 0))})
    assert short.poses["box"][-1, :3] == approx([0.55, 0, 0.02], abs=1e-3)
    near = replanned(push, 60, poses={"box": moved(push.poses["box"][60], (0.003, 0, 0))})
    assert len(near.task.phases) == 1 and near.poses["box"][-1, 0] == approx(0.553, abs=1e-3)


def test_a_push_that_is_begun_anew_twice_lets_go_in_between(push):
    scene, short = Scene(push.task), Phase(10, 1.0)
    task = restated(remainder(scene, push.motion.state(30), 2, [short] * 4, {}), push.task)
    spans = [task.span(contact) for contact in task.of_kind("contact") if "finger1" in contact.args]
    assert spans == [(10, 20), (30, 40)] and task.ends == (0, 10, 20, 30, 40, 60)
    assert [(each.phase, each.text) for each in task.of_kind("condition")] == [(4, "(positionEq box goal)")]


def test_a_grasp_by_contacts_stays_closed_in_the_export():
    first = lgp_nlp.solve("force_grasp")
    rest = replanned(first, 24, poses={"stick": moved(first.poses["stick"][24], (0.002, 0.002, 0))})
    assert [(event.time, event.action) for event in resample(rest).events] == [(0, "close")]


def test_an_object_that_is_tilted_in_the_hand_is_still_put_down_on_its_bottom(stack):
    first = stack.joints["panda"][28]
    rest = replanned(stack, 28, warm=False, joints={"panda": first + np.eye(8)[5] * 0.3})
    assert poses.matrix(rest.poses["block"][0, 3:])[2, 2] < np.cos(0.1)
    assert poses.matrix(rest.poses["block"][-1, 3:])[2, 2] == approx(1, abs=1e-4)


@pytest.mark.parametrize(
    ("measured", "words"),
    [
        ({"joints": {"pnda": np.zeros(8)}}, "unknown robot 'pnda'; did you mean 'panda'"),
        ({"joints": {"panda": np.zeros(5)}}, "'panda' needs 8 numbers"),
        ({"joints": {"panda": [0, -45, 0, -135, 0, 90, 45]}}, "is at -45, but its range is .* in radians or metres"),
        ({"joints": {"panda": "home"}}, "not 'home'"),
        ({"poses": {"blok": np.zeros(7)}}, "did you mean 'block'"),
        ({"poses": {"panda": np.zeros(7)}}, "give its positions under 'joints'"),
        ({"poses": {"block": np.eye(4)}}, "7 numbers, x y z qw qx qy qz, not 4 × 4"),
        ({"poses": {"block": np.full(7, np.nan)}}, "NaN"),
        ({"poses": {"block": [0.4, 0, 0.025, 0, 0, 0, 0]}}, "a unit quaternion"),
        ({"poses": {"block": [450, -200, 25, 1, 0, 0, 0]}}, "positions are in metres"),
        ({"poses": {"block": [0.5, 0.15, 0.025, 1, 0, 0, 0]}}, "overlap by 10 mm as measured"),
    ],
)
def test_a_measurement_that_cannot_be_used_is_named(stack, measured, words):
    with pytest.raises(lgp_nlp.InputError, match=words):
        lgp_nlp.replan(stack, 0.5, **measured)


def test_states_that_contradict_the_skeleton_name_its_line(stack, push):
    with pytest.raises(lgp_nlp.InputError, match=r"line \d+: \(stable gripper block\) .* fingers are 0 m+ apart"):
        lgp_nlp.replan(stack, 3.0, joints={"panda": np.r_[stack.joints["panda"][30, :7], 0]})
    with pytest.raises(lgp_nlp.InputError, match=r"\(quasiStaticOn table box\) does not hold as measured"):
        lgp_nlp.replan(push, 3.0, poses={"box": moved(push.poses["box"][30], turn=(np.pi / 2, 0, 0))})
    with pytest.raises(lgp_nlp.InputError, match="'ball' is in flight"):
        lgp_nlp.replan(lgp_nlp.solve("bouncing_ball"), 0.1)


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"time": -1}, ValueError, "time must be"),
        ({"time": np.nan}, ValueError, "time must be"),
        ({"time": "1"}, TypeError, "time must be"),
        ({"joints": np.zeros(7)}, TypeError, "joints must be a dict"),
        ({"plan": {}}, TypeError, "plan must be"),
        ({"plan": "missing.json"}, lgp_nlp.InputError, "no such file"),
    ],
)
def test_bad_arguments(stack, arguments, error, words):
    with pytest.raises(error, match=words):
        lgp_nlp.replan(**{"plan": stack, "time": 1} | arguments)
