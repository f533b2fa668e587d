"""The public API, through `lgp_nlp`'s own names only."""

import math
import pkgutil
import re
import signal
import subprocess
import sys
from pathlib import Path

import casadi
import numpy as np
import pytest

import lgp_nlp

DOCS = Path(__file__).parents[2] / "docs" / "python-api.md"

DROP = {
    "objects": {
        "ball": {"sphere": 0.05, "position": [0, 0, 1]},
        "goal": {"sphere": 0.05, "position": [2, 0, 1], "ghost": True},
    },
    "timing": {"steps_per_phase": 4, "phase_duration": 0.2},
    "initially": "(dynamic ball)",
    "skeleton": ["()"],
}
IMPOSSIBLE = DROP | {"skeleton": ["(positionEq ball goal)"]}


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def plan():
    return lgp_nlp.solve(DROP, seed=np.int64(2), time_limit=math.inf)


def test_the_public_names_are_the_documented_ones():
    listed = re.findall(r"^\| `(\w+)", DOCS.read_text(encoding="utf-8").split("\n## ")[1], re.MULTILINE)
    assert sorted(listed) == sorted(lgp_nlp.__all__)
    assert all(getattr(lgp_nlp, name) and name in dir(lgp_nlp) for name in listed)
    with pytest.raises(AttributeError, match="no attribute 'slove'"):
        _ = lgp_nlp.slove


def test_no_submodule_shadows_a_public_name():
    assert not {module.name for module in pkgutil.iter_modules(lgp_nlp.__path__)} & set(lgp_nlp.__all__)


def test_loading_a_task_imports_no_numerical_library():
    code = "import sys, lgp_nlp; lgp_nlp.load_task('stable_grasp'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"numpy", "casadi", "pinocchio", "coal", "meshcat"} & set(loaded)


def test_a_task_comes_from_a_name_a_path_a_dict_or_a_task():
    task = lgp_nlp.load_task("bouncing_ball")
    assert isinstance(task, lgp_nlp.Task)
    assert lgp_nlp.load_task(task.source) == lgp_nlp.load_task(Path(task.source)) == task
    assert lgp_nlp.load_task(task.document).steps == task.steps == 45
    assert lgp_nlp.load_task(task) is task


def test_a_file_wins_over_an_example_but_a_folder_does_not():
    Path("bouncing_ball").write_text("{description: Mine., objects: {ball: {sphere: 1}}, skeleton: [()]}")
    Path("stable_grasp").mkdir()
    assert lgp_nlp.load_task("bouncing_ball").description == "Mine."
    assert "stick" in lgp_nlp.load_task("stable_grasp").objects


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("stable_grap", "no such file, and unknown example 'stable_grap'; did you mean 'stable_grasp'?"),
        ("stable_grasp.yaml", "no such file; did you mean the example 'stable_grasp'?"),
        ("mine", "no such file; did you mean 'mine.yaml'?"),
        ("./stable_grasp", "no such file"),
        (Path("stable_grasp"), "no such file"),
        (".", "this is a folder, not a file"),
    ],
)
def test_a_missing_task_says_what_was_probably_meant(source, cause):
    Path("mine.yaml").touch()
    with pytest.raises(lgp_nlp.InputError) as caught:
        lgp_nlp.load_task(source)
    assert isinstance(caught.value, lgp_nlp.LgpError)
    assert (caught.value.source, caught.value.line, caught.value.cause) == (str(source), 0, cause)


@pytest.mark.parametrize(
    ("function", "arguments", "error", "message"),
    [
        ("solve", {"task": 3}, TypeError, "a task must be a Task, a path, an example's name or a dict, not int"),
        ("solve", {"seed": -1}, ValueError, "seed must be a whole number, 0 or more, not -1"),
        ("solve", {"seed": 1.5}, TypeError, "seed must be a whole number, 0 or more, not 1.5"),
        ("solve", {"seed": True}, TypeError, "seed must be a whole number, 0 or more, not True"),
        ("solve", {"time_limit": 0}, ValueError, "time_limit must be a number of seconds above 0, not 0"),
        ("solve", {"time_limit": math.nan}, ValueError, "time_limit must be a number of seconds above 0, not nan"),
        ("solve", {"time_limit": "5"}, TypeError, "time_limit must be a number of seconds above 0, not '5'"),
        ("solve", {"progress": True}, TypeError, "progress must be a function or None, not True"),
        ("check", {"plan": None}, TypeError, "plan must be a Plan or the path of a plan file, not NoneType"),
        ("compile_program", {"plan": "plan.json"}, TypeError, "plan must be a Plan or None, not str"),
    ],
)
def test_a_bad_argument_is_named(function, arguments, error, message):
    with pytest.raises(error) as caught:
        getattr(lgp_nlp, function)(**{"task": DROP, **arguments})
    assert str(caught.value) == message


def test_a_plan_has_its_arrays_and_survives_a_file(plan):
    assert plan.feasible
    assert plan.poses["ball"][:, 2] == pytest.approx(1 - 9.81 * plan.times**2 / 2, abs=1e-5)
    plan.save("plan.json")
    assert lgp_nlp.Plan.load("plan.json").to_dict() == plan.to_dict()


def test_check_judges_by_the_task_that_it_is_given(plan):
    plan.save("plan.json")
    assert lgp_nlp.check(DROP, plan) == lgp_nlp.check(DROP, "plan.json") == []
    (violation,) = lgp_nlp.check(IMPOSSIBLE, plan)
    assert isinstance(violation, lgp_nlp.Violation)
    assert (violation.literal, violation.unit) == ("(positionEq ball goal)", "m")
    with pytest.raises(lgp_nlp.InputError, match="does not fit"):
        lgp_nlp.check("bouncing_ball", plan)


def test_failure_is_a_plan_and_not_an_exception():
    seen = []
    plan = lgp_nlp.solve(IMPOSSIBLE, progress=seen.append)
    assert (plan.status, plan.feasible) == ("infeasible", False)
    assert list(plan.violations) == lgp_nlp.check(IMPOSSIBLE, plan) != []
    assert seen[0].attempt == 1
    assert seen[-1].elapsed >= seen[0].elapsed


def test_ctrl_c_raises_with_the_best_attempt():
    previous, presses = signal.signal(signal.SIGINT, signal.default_int_handler), [signal.SIGINT]
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            lgp_nlp.solve(IMPOSSIBLE, progress=lambda _: presses and signal.raise_signal(presses.pop()))
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, previous)
    assert isinstance(caught.value, lgp_nlp.Interrupted)
    assert caught.value.plan.status == "interrupted"


def test_a_plan_satisfies_its_casadi_program(plan):
    program = lgp_nlp.compile_program(DROP, plan)
    rows = casadi.Function("g", [program.nlp["x"]], [program.nlp["g"]])(program.x0).full().ravel()
    assert len(program.rows) == len(rows)
    assert np.all((program.lbg - 1e-4 <= rows) & (rows <= program.ubg + 1e-4))


def test_the_documented_examples_run():
    names = {}
    for code in re.findall(r"```python\n(.*?)```", DOCS.read_text(encoding="utf-8"), re.DOTALL):
        exec(code, names)
    assert names["plan"].feasible
