"""Every shipped skeleton is solved from a cold start, and its plan is one that a robot should run."""

import re
from functools import cache

import numpy as np
import pytest
import yaml

import lgp_nlp
from lgp_nlp.files import shipped
from lgp_nlp.geometry import poses

SCENES = sorted(path.stem for path in shipped("skeletons").glob("*.yaml"))


@cache
def plan_of(name):
    return lgp_nlp.solve(name)


@pytest.mark.parametrize("name", SCENES)
def test_scene_is_solved_and_its_file_passes_the_check(name, tmp_path):
    plan = plan_of(name)
    assert plan.feasible, plan.violations[0]
    plan.save(tmp_path / "plan.json")
    assert lgp_nlp.check(name, tmp_path / "plan.json") == []


@pytest.mark.parametrize(
    "name", [name for name in SCENES if "start:" in (shipped("skeletons") / f"{name}.yaml").read_text()]
)
def test_arms_start_and_end_at_rest_and_do_not_flail(name):
    plan = plan_of(name)
    for q in plan.joints.values():
        speed = np.diff(q, axis=0) / np.diff(plan.times)[:, None]
        assert np.abs(speed[[0, -1]]).max() < 0.25 * np.abs(speed).max()
        travelled = np.abs(np.diff(q, axis=0)).sum(0)
        assert travelled.max() < 2.0 * len(plan.task.phases)


@pytest.mark.parametrize(("name", "weight"), [("lift_by_ring", 9.81), ("force_grasp", 0.3 * 9.81)])
def test_a_carried_object_is_borne_without_force_spikes(name, weight):
    lift = np.abs(sum(force[:, 2] for force in plan_of(name).forces))
    assert lift.mean() == pytest.approx(weight, rel=0.03)
    assert np.abs(lift / weight - 1).max() < 0.3


def test_with_no_sub_target_the_book_is_still_pushed_until_a_finger_fits_behind_it():
    plan = plan_of("book_without_subtarget")
    book = plan.poses["book"]
    assert np.linalg.norm(book[plan.task.ends[2], :2] - book[0, :2]) > 0.05
    assert book[plan.task.ends[3]] == pytest.approx(book[plan.task.ends[2]], abs=1e-9)


def test_the_stick_is_inside_the_ring_when_the_weight_lifts():
    plan = plan_of("lift_by_ring")
    point = poses.to_local(plan.poses["box"][plan.contacts[0].steps], plan.contacts[0].poa)
    assert point[:, 2] == pytest.approx(0.25 - 0.02, abs=1e-3)


def test_names_play_no_part():
    text = (shipped("skeletons") / "push_with_stick.yaml").read_text()
    for old, new in (("table", "zzz"), ("stick", "wall"), ("target", "aaa")):
        text = re.sub(rf"\b{old}\b", new, text)
    renamed = lgp_nlp.solve(yaml.safe_load(text))
    assert renamed.joints["panda"] == pytest.approx(plan_of("push_with_stick").joints["panda"], abs=1e-9)


def test_the_origin_plays_no_part():
    data = yaml.safe_load((shipped("skeletons") / "stable_grasp.yaml").read_text())
    for entry in (*data["robots"].values(), *data["objects"].values()):
        entry["position"] = np.add(entry["position"], [40, -70, -9]).tolist()
    assert lgp_nlp.solve(data).joints["panda"] == pytest.approx(plan_of("stable_grasp").joints["panda"], abs=1e-4)
