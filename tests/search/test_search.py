"""From a goal to a checked plan, through the public names."""

import copy
import signal
from pathlib import Path

import pytest
from goal_scenes import CUBE, block, case, occupied, pad, scene, skeleton_of, travel

import lgp_nlp
from lgp_nlp.geometry import poses

GOALS = Path(__file__).parents[2] / "benchmarks" / "tasks" / "goals"


@pytest.fixture(scope="module")
def plan():
    return lgp_nlp.solve(occupied(c=block(at=[0.3, 0.45], movable=True)))


def test_only_what_matters_is_moved(plan):
    assert plan.feasible
    assert skeleton_of(plan)[1::2] == ["(stableOn table b)", "(stableOn pad a)"]
    assert plan.poses["a"][-1, :3] == pytest.approx([0.5, 0.2, 0.035], abs=0.03)
    assert travel(plan, "c") == 0


def test_the_plan_and_its_skeleton_are_ordinary_files(plan, tmp_path):
    plan.save(tmp_path / "plan.json")
    plan.save_skeleton(tmp_path / "found.yaml")
    assert lgp_nlp.check(tmp_path / "found.yaml", tmp_path / "plan.json") == []
    assert lgp_nlp.Plan.load(tmp_path / "plan.json").to_dict() == plan.to_dict()
    assert lgp_nlp.solve(tmp_path / "found.yaml").feasible


def test_a_plan_is_checked_against_a_goal(plan):
    document = occupied(c=block(at=[0.3, 0.45], movable=True))
    assert lgp_nlp.check(document, plan) == []
    assert [each.rule for each in lgp_nlp.check(document | {"goal": "(stableOn pad b)"}, plan)] == ["goal"]
    assert {each.rule for each in lgp_nlp.check(document | {"goal": "(home panda)"}, plan)} == {"home"}


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_same_seed_gives_the_same_plan(plan, jobs):
    assert lgp_nlp.solve(occupied(c=block(at=[0.3, 0.45], movable=True)), jobs=jobs).to_dict() == plan.to_dict()


def test_names_play_no_part(plan):
    objects = {"stick": pad(0.5, 0.2), "wall": block(at=[0.45, -0.2]), "tool": block("stick", movable=True)}
    renamed = lgp_nlp.solve(scene("(stableOn stick wall)", **objects, ball=block(at=[0.3, 0.45], movable=True)))
    assert renamed.joints["panda"] == pytest.approx(plan.joints["panda"], abs=1e-6)


def test_a_warm_start_lends_its_skeleton(plan):
    moved = lgp_nlp.solve(occupied(c=block(at=[0.3, 0.45], movable=True), pad=pad(0.51, 0.2)), warm_start=plan)
    assert moved.feasible
    assert skeleton_of(moved) == skeleton_of(plan)


def test_a_found_plan_compiles_into_a_program(plan):
    program = lgp_nlp.compile_program(plan.task, plan)
    assert program.plan(program.x0).feasible
    with pytest.raises(lgp_nlp.InputError, match="goal"):
        lgp_nlp.compile_program(occupied())


def test_several_solutions_differ_and_keep_from_what_is_forbidden():
    document = scene("(stableOn pad a)", pad=pad(0.5, 0.2), a=block(at=[0.45, -0.2]))
    plans = lgp_nlp.solutions(document, 2, forbid=["push"])
    assert [each.feasible for each in plans] == [True, True]
    assert len(skeleton_of(plans[0])) < len(skeleton_of(plans[1]))
    assert not any(each.contacts for each in plans)


def test_a_goal_that_holds_gets_a_plan_that_moves_nothing():
    idle = lgp_nlp.solve(scene("(stableOn pad a)", pad=pad(0.5, 0), a=block("pad")))
    assert idle.feasible
    assert idle.task.document["initially"] == "(stableOn pad a)"
    assert travel(idle, "a") == pytest.approx(0)


@pytest.mark.parametrize(
    ("name", "sign"),
    [
        ("blocked", "(stableOn table p"),
        ("far_cube", "(contact tool_b"),
        ("flat_plate", "(quasiStaticOn"),
        ("far_bin", "(dynamic"),
        ("across_the_gap", "right.gripper"),
        ("into_drawer", "(onJoint drawer)"),
        ("covered_tool", "(stableOn table weight)"),
        ("crowded_push", "(stableOn table x)"),
        ("round_table", "(stableOn table a)"),
    ],
)
def test_each_kind_of_action_is_found_where_it_is_needed(name, sign):
    found = lgp_nlp.solve(GOALS / f"{name}.yaml")
    assert found.feasible
    assert sign in " ".join(skeleton_of(found))


@pytest.mark.parametrize("physics", ["paper", "real"])
def test_a_cube_is_turned_over_by_way_of_its_side(physics):
    mark = {"box": CUBE, "position": [0.5, 0.15, 0.025], "rpy_deg": [0, 180, 30], "ghost": True}
    found = lgp_nlp.solve(scene("(poseEq a mark)", physics=physics, a=block(at=[0.5, -0.15]), mark=mark))
    assert found.feasible
    half_way = found.poses["a"][found.task.ends[2]]
    assert poses.matrix(half_way[3:])[2, 2] == pytest.approx(0, abs=1e-3)
    assert half_way[2] == pytest.approx(0.025, abs=1e-3)


def test_a_skeleton_that_fetches_with_a_tool_needs_no_stated_place():
    document = {**lgp_nlp.load_task(GOALS / "far_cube.yaml").document, "goal": None}
    document["skeleton"] = [
        "(oppose finger1 finger2 tool_b) (stable gripper tool_b)",
        {"do": "(quasiStaticOn table cube) (contact tool_b_tip cube friction=0.5 until=3)", "duration": 3, "steps": 30},
        {"do": "(stableOn table cube)", "duration": 4, "steps": 40},
        {"do": "(stableOn table tool_b)", "duration": 3, "steps": 30},
        "(oppose finger1 finger2 cube) (stable gripper cube)",
        "(stableOn pad cube)",
    ]
    assert lgp_nlp.solve(document).feasible


def test_a_real_plan_for_a_goal_works_in_the_simulator():
    pytest.importorskip("mujoco")
    assert lgp_nlp.simulate(lgp_nlp.solve(occupied(physics="real")), trials=1).worked


@pytest.mark.parametrize(
    ("document", "why"),
    [
        (scene("(stableOn pad a)", pad=pad(0.5, 0.3), a=block(at=[0.5, -0.2]), **case(0.5, -0.2)), "seal 'a' off"),
        (occupied(b=block("pad")), "'b' is in the way and may not be moved"),
        (occupied(b=block(at=[0.3, 0.4]), pad=pad(1.25, 0.6)), "beyond the reach of 'panda'"),
    ],
)
def test_a_hopeless_goal_is_given_up_with_the_reason(document, why):
    failed = lgp_nlp.solve(document)
    assert failed.status == "infeasible"
    assert why in str(lgp_nlp.diagnose(failed))


def test_ctrl_c_keeps_the_moves_so_far():
    def press(state):
        if state.attempt == 2:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(lgp_nlp.Interrupted) as stop:
        lgp_nlp.solve(occupied(), progress=press)
    assert stop.value.plan.status == "interrupted"
    assert "(stableOn table b)" in skeleton_of(stop.value.plan)


def test_only_a_goal_has_solutions_and_kinds_of_action():
    document = copy.deepcopy(lgp_nlp.load_task("stable_grasp").document)
    with pytest.raises(lgp_nlp.InputError, match="need a 'goal'"):
        lgp_nlp.solutions(document, 2)
    with pytest.raises(lgp_nlp.InputError, match="only a search"):
        lgp_nlp.solve(document, forbid=["push"])
    with pytest.raises(lgp_nlp.InputError, match="did you mean 'throw'"):
        lgp_nlp.solve(occupied(), forbid=["trhow"])
