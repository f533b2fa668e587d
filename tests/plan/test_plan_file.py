"""The plan as an object and as a file."""

import json
from dataclasses import replace

import numpy as np
import pytest
from closed_forms import GOOD, G, Z, block, bounce, carry, pinch
from pytest import approx

from lgp_nlp.api.plan import Plan
from lgp_nlp.checker import check
from lgp_nlp.errors import InputError, LgpError


def plan_of(case, **extra):
    violations = check(case.scene, case.motion)
    return Plan(case.scene.task, case.motion, "infeasible" if violations else "feasible", violations, **extra)


def missed():
    return carry().edited("position: [0, 0.5545,", "position: [1.13, 0.5545,")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan.json"


@pytest.mark.parametrize("name", GOOD)
def test_a_file_gives_back_every_bit(name, path):
    plan = plan_of(GOOD[name](), costs={"control": 0.1 + 0.2}, solver={"starts": [{"iterations": 3}]})
    plan.save(path)
    written, loaded = path.read_bytes(), Plan.load(path)
    assert loaded.feasible and (loaded.task, loaded.costs, loaded.solver) == (plan.task, plan.costs, plan.solver)
    assert np.array_equal(loaded.times, plan.times)
    assert all(np.array_equal(loaded.poses[body], rows) for body, rows in plan.poses.items())
    assert all(np.array_equal(loaded.joints[robot], rows) for robot, rows in plan.joints.items())
    assert json.loads(written) == plan.to_dict()
    loaded.save(path)
    assert path.read_bytes() == written


def test_the_keys_of_the_file(path):
    plan_of(pinch()).save(path)
    data = json.loads(path.read_text())
    assert {*data} == {"format", "status", "violations", "costs", "solver", "task", *BARE}
    assert data["robots"]["hand"]["joint_names"] == ["finger_joint"]
    assert {name: list(entry) for name, entry in data["objects"].items()} == {
        "hand": ["position", "quat_wxyz"],
        "ball": ["position", "quat_wxyz"],
    }
    assert list(data["contacts"][0]) == ["bodies", "steps", "acts_at", "poa", "impulse", "force"]
    assert "\n    [0.0, 0.0, 0.05],\n" in path.read_text()


def test_forces_are_in_newtons():
    (force,) = plan_of(block(slope=0, mass=3)).forces
    assert force == approx(np.tile(3 * G * Z, (20, 1)))
    plan = plan_of(bounce())
    assert plan.forces[0] == approx(plan.contacts[0].impulse / ((plan.times[11] - plan.times[9]) / 2))


def test_a_failed_plan_says_why(path):
    plan = plan_of(missed())
    plan.save(path)
    (entry,) = json.loads(path.read_text())["violations"]
    assert entry["message"] == "line 10 (poseEq ball goal): 1.13 m from the goal at 4.0 s"
    assert (entry["line"], entry["error"], entry["unit"]) == (10, approx(1.13), "m")
    assert Plan.load(path).violations == plan.violations
    assert repr(plan) == f"<Plan for task.yaml: infeasible, 40 steps, 4 s, worst: {entry['message']}>"


@pytest.mark.parametrize(
    ("claimed", "if_invalid"),
    [("feasible", "infeasible"), ("interrupted", "interrupted"), ("time_limit", "time_limit"), ("odd", "infeasible")],
)
def test_the_verdict_is_the_checks_and_not_the_files(claimed, if_invalid):
    data = plan_of(carry()).to_dict() | {"status": claimed, "violations": "none, honestly"}
    assert Plan.from_dict(data).status == "feasible"
    judged = Plan.from_dict(data | {"task": None}, missed().scene.task)
    assert (judged.status, judged.feasible, len(judged.violations)) == (if_invalid, False, 1)


BARE = ("times", "robots", "objects", "contacts")


def test_a_bare_file_of_another_program_needs_its_task():
    plan = plan_of(pinch())
    data = {key: value for key, value in plan.to_dict().items() if key in ("format", "status", *BARE)}
    data["robots"]["hand"]["joint_names"] = ["their_finger"]
    for contact in data["contacts"]:
        del contact["force"]
    assert Plan.from_dict(data, plan.task).feasible
    with pytest.raises(InputError, match="does not carry its task; give its skeleton file too"):
        Plan.from_dict(data)


def test_statistics_may_be_numpy_or_not_finite(path):
    solver = {"rounds": np.int64(3), "residuals": np.array([1.0, np.inf]), "ok": np.True_, "name": "a\udc80"}
    plan_of(bounce(), costs={"control": np.nan}, solver=solver).save(path)
    assert "NaN" not in path.read_text() and "Infinity" not in path.read_text()
    loaded = Plan.load(path)
    assert loaded.solver == {"rounds": 3, "residuals": [1.0, None], "ok": True, "name": "a\udc80"}
    assert np.isnan(loaded.costs["control"])


def test_a_motion_with_nan_is_not_written(path):
    case = bounce()
    case.motion.poses["ball"][3, 0] = np.nan
    path.write_text("older")
    with pytest.raises(LgpError, match="contains NaN"):
        plan_of(case).save(path)
    assert path.read_text() == "older"


def test_names_in_any_script_stay_readable(path):
    case = bounce().edited("floor", "床")
    plan_of(case.with_contacts(replace(case.motion.contacts[0], bodies=("床", "ball")))).save(path)
    assert '"床"' in path.read_text(encoding="utf-8") and Plan.load(path).feasible


def test_a_plan_cannot_contradict_itself():
    with pytest.raises(ValueError, match="a feasible plan has no violations"):
        replace(plan_of(missed()), status="feasible")
    with pytest.raises(ValueError, match="expected one of feasible, infeasible"):
        replace(plan_of(missed()), status="fine")


def test_a_file_cut_off_anywhere_is_refused(path):
    plan_of(bounce()).save(path)
    text = path.read_text()
    for end in range(1, len(text) - 2, 37):
        path.write_text(text[:end])
        with pytest.raises(InputError, match=r"cut off|not valid JSON") as raised:
            Plan.load(path)
        assert (raised.value.source, raised.value.line) == (str(path), text[:end].rstrip().count("\n") + 1)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", 0, "empty"),
        ("objects:\n  ball: {}", 1, "this is not a plan"),
        ("[1, 2]", 0, "the plan is a list of 2; expected a map"),
        ('{"format": 1,\n "status" "x"}', 2, "not valid JSON: expecting ':' delimiter at column 11"),
        ('{"status": "NaN",\n\n "times": [NaN]}', 3, "contains NaN"),
        ('{\n"times": [-Infinity]}', 2, "contains -Infinity"),
        ('{"format": 1, "format": 1}', 0, "the key 'format' occurs twice"),
        ('{"format": 2}', 0, "newer than the format 1"),
        ('{"format": 1e999}', 0, "expected a finite number"),
        ("{}", 0, "the plan has no key 'format'"),
        pytest.param('{"a": ' * 100_000, 0, "nested too deeply", id="deep"),
        pytest.param('{"format": ' + "1" * 5000 + "}", 0, "too many digits", id="long"),
    ],
)
def test_a_garbled_file_is_refused(path, text, line, cause):
    path.write_text(text)
    with pytest.raises(InputError, match=cause) as raised:
        Plan.load(path)
    assert (raised.value.source, raised.value.line) == (str(path), line)


GONE = object()


def changed(data, keys, value):
    if not keys:
        return value
    copy = data.copy()
    if value is GONE and len(keys) == 1:
        del copy[keys[0]]
    else:
        copy[keys[0]] = changed(data[keys[0]], keys[1:], value) if keys[1:] else value
    return copy


@pytest.mark.parametrize(
    ("keys", "value", "cause"),
    [
        (("format",), 0, "'format' is 0; expected 1"),
        (("times", 3), "0.3", "'times[3]' is \"0.3\"; expected a finite number"),
        (("times", 3), True, "'times[3]' is true; expected a finite number"),
        (("times", 3), np.nan, "'times[3]' is NaN; expected a finite number"),
        (("times", 3), GONE, "'robots.hand.positions' is a list of 21; expected a list of 20"),
        (("objects", "ball", "position", 2), [0, 0], "'objects.ball.position[2]' is a list of 2; expected a list of 3"),
        (("objects", "ball", "quat_wxyz"), GONE, "'objects.ball' has no key 'quat_wxyz'"),
        (("objects", "ball"), GONE, "does not fit task.yaml: it has no poses for 'ball'"),
        (("objects", "hand"), GONE, "it has no poses for 'hand'"),
        (("robots", "hand"), GONE, "it has no joint positions for 'hand'"),
        (("robots", "hand"), {"joint_names": [], "positions": [[]] * 21}, "are 21 × 0 numbers; expected 21 × 1"),
        (("robots", "arm"), {"joint_names": ["a"], "positions": [[0]] * 21}, "'arm', but there is no such robot"),
        (("robots", "hand", "joint_names"), ["wrist", "finger_joint"], "another order than the robot's"),
        (("contacts", 0, "bodies", 1), "cube", "a contact for 'cube', but there is no such body"),
        (("contacts", 0, "steps", 0), 21, "has 21 in its steps; expected 0 to 20"),
        (("contacts", 0, "acts_at", 0), -1, "has -1 in its acts_at"),
        (("contacts", 0, "steps", 0), 1.5, "'contacts[0].steps[0]' is 1.5; expected a whole number"),
        (("contacts", 1, "poa", 0), GONE, "'contacts[1].poa' is a list of 9; expected a list of 10"),
        (("costs", "control"), "low", "'costs.control' is \"low\""),
        (("task", "document", "skeleton"), GONE, "'task' cannot be used: "),
    ],
)
def test_wrong_data_is_refused_with_its_key(keys, value, cause):
    with pytest.raises(InputError) as raised:
        Plan.from_dict(changed(plan_of(pinch()).to_dict(), keys, value))
    assert cause in raised.value.cause


def test_a_plan_of_another_skeleton_is_refused(path):
    plan_of(bounce()).save(path)
    with pytest.raises(InputError, match="it has 21 times, but the skeleton's 40 steps need 41") as raised:
        Plan.load(path, carry().scene.task)
    assert raised.value.source == str(path)
    with pytest.raises(InputError, match="it has poses for 'ball', but there is no such object"):
        Plan.load(path, block().scene.task)


def key_paths(data):
    entries = data.items() if isinstance(data, dict) else enumerate(data[:1]) if isinstance(data, list) else ()
    for key, item in entries:
        yield (key,)
        yield from ((key, *rest) for rest in key_paths(item))


def test_no_change_of_type_ends_in_another_exception():
    plan = plan_of(pinch())
    data = plan.to_dict() | {"task": None}
    for keys in key_paths(data):
        for value in (GONE, None, "x", -1, 10**400, [], {"x": []}):
            try:
                assert Plan.from_dict(changed(data, keys, value), plan.task).status in ("feasible", "infeasible")
            except InputError as error:
                assert error.source == "<plan>"
