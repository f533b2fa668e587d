"""Every name, argument and flag that a release made public, used as a program written against it would."""

import copy
import json
import math
import shutil
import subprocess
import sys
from pathlib import Path

import casadi
import pytest

import lgp_nlp
from lgp_nlp.task.read import task_from_dict

RELEASE = Path(__file__).parent / "0.1.0"
NAMES = """Diagnosis InputError InputWarning Interrupted LgpError Plan Task Violation __version__ check compile_program
    condition diagnose load_task solve"""

COMMANDS = [
    ("--version", 0),
    ("schema", 0),
    ("examples", 0),
    ("examples stable_grasp -o a.yaml", 0),
    ("examples stable_grasp --output b.yaml", 0),
    ("solve bounce.yaml -o a.json --seed 1 --time-limit 60 --warm-start bounce.json --jobs 2", 0),
    ("solve bounce.yaml --output b.json --html b.html --no-meshes --no-browser", 0),
    ("check bounce.yaml bounce.json", 0),
    ("check too_far.yaml too_far.json", 1),
    ("check bounce.yaml push.json", 2),
    ("view gantry.json --html a.html --no-meshes --no-browser", 0),
    ("view bounce.yaml bounce.json --html b.html", 0),
    ("report too_far.json --json --plot a.png --no-diagnosis --time-limit 5", 1),
    ("export gantry.json -o a.txt --format csv --rate 20 --robot gantry --no-fingers --force", 0),
    ("export gantry.json --output b.txt --format yaml", 0),
    ("batch bounce.yaml --list-numbers", 0),
    (
        "batch bounce.yaml --output new --seeds 1 --time-limit 60 --samples 2 --sample-seed 3 --retry --workers 1 "
        "--vary objects.ball.mass=0.1:0.2 --vary objects.ball.position.z=0.4:0.6 --map new/map.png",
        0,
    ),
]


def run(folder, *arguments):
    return subprocess.run([sys.executable, "-m", "lgp_nlp", *arguments], cwd=folder, capture_output=True, text=True)


def assert_has(thing, attributes):
    assert [name for name in attributes.split() if not hasattr(thing, name)] == []


@pytest.mark.parametrize(("command", "code"), COMMANDS)
def test_commands(command, code, tmp_path):
    done = run(shutil.copytree(RELEASE, tmp_path / "release"), *command.split())
    assert done.returncode == code, done.stderr


@pytest.mark.parametrize(("command", "flag"), [("solve", "--view"), ("batch", "--scheduler ADDRESS")])
def test_flags_that_wait_for_a_browser_or_a_cluster(command, flag, tmp_path):
    assert f"  {flag} " in run(tmp_path, command, "--help").stdout


def test_names():
    assert_has(lgp_nlp, NAMES)
    assert set(NAMES.split()) <= set(lgp_nlp.__all__)


def test_tasks():
    task = lgp_nlp.load_task(source=RELEASE / "gantry.yaml")
    assert isinstance(task, lgp_nlp.Task) and lgp_nlp.load_task(task) is task
    assert_has(task, "description source steps document files")
    document = copy.deepcopy(task.document)
    document["objects"]["wedge"]["scale"] = 0.0005
    assert task_from_dict(document, files=task.files).document == lgp_nlp.load_task(document).document == document


def test_solving(tmp_path):
    states = []
    arguments = {"seed": 1, "time_limit": math.inf, "progress": states.append, "warm_start": None, "jobs": 1}
    plan = lgp_nlp.solve(task=str(RELEASE / "bounce.yaml"), **arguments)
    assert isinstance(plan, lgp_nlp.Plan) and plan.feasible
    assert_has(states[0], "attempt stage iterations violation elapsed")
    assert_has(plan, "status feasible violations task times joints poses contacts forces costs solver")
    assert_has(plan.contacts[0], "bodies steps acts_at poa impulse")
    plan.save(path=tmp_path / "plan.json")
    loaded = lgp_nlp.Plan.load(path=tmp_path / "plan.json", task=plan.task)
    assert isinstance(loaded, lgp_nlp.Plan)
    assert lgp_nlp.Plan.from_dict(data=loaded.to_dict(), task=None).to_dict() == plan.to_dict()
    assert lgp_nlp.solve(plan.task, warm_start=plan).feasible


def test_notebook_output():
    plan = lgp_nlp.Plan.load(RELEASE / "push.json")
    assert "feasible" in plan._repr_html_()
    assert "<iframe" in plan.animation(meshes=False, height=300)._repr_html_()
    assert len(plan.violation_table(within_tolerance=True)) > 0
    for kind in ("violations", "forces", "tau", "joints", "convergence", "sparsity", "report"):
        assert plan.plot(kind=kind).axes


def test_failures():
    plan = lgp_nlp.Plan.load(RELEASE / "too_far.json")
    (violation,) = lgp_nlp.check(task=plan.task, plan=plan)
    assert isinstance(violation, lgp_nlp.Violation)
    assert_has(violation, "rule literal line bodies phase step time error tolerance unit ratio meaning")
    diagnosis = lgp_nlp.diagnose(plan=plan, time_limit=60, progress=lambda state: None)
    assert isinstance(diagnosis, lgp_nlp.Diagnosis) and diagnosis.phase == 1
    assert_has(diagnosis, "cause summary phase literals obstacles evidence advice mends complete _repr_html_")
    assert json.dumps(diagnosis.to_dict())


def test_errors():
    with pytest.raises(lgp_nlp.LgpError) as caught:
        lgp_nlp.load_task({"skeleton": ["()"]})
    assert isinstance(caught.value, lgp_nlp.InputError)
    assert_has(caught.value, "source line cause")
    with pytest.warns(lgp_nlp.InputWarning):
        lgp_nlp.load_task({"objects": {"crate": {"box": [400, 300, 200]}}, "skeleton": ["()"]})
    assert issubclass(lgp_nlp.InputWarning, UserWarning) and issubclass(lgp_nlp.Interrupted, KeyboardInterrupt)


def test_the_casadi_program():
    plan = lgp_nlp.Plan.load(RELEASE / "bounce.json")
    program = lgp_nlp.compile_program(task=plan.task, plan=plan)
    quiet = {"ipopt.print_level": 0, "ipopt.sb": "yes", "print_time": False}
    solver = casadi.nlpsol("solver", "ipopt", program.nlp, program.options | quiet)
    result = solver(x0=program.x0, lbx=program.lbx, ubx=program.ubx, lbg=program.lbg, ubg=program.ubg)
    assert float(result["f"]) == pytest.approx(sum(plan.costs.values()), rel=1e-3)
    for label in (program.rows[0], program.costs[0]):
        assert_has(label, "rule literal line bodies step unit")
    assert program.rows[0].literal.text.startswith("(")
    assert sum(indices.size for indices in program.variables.values()) == len(program.x0)
    assert all(isinstance(program.options[name], casadi.Function) for name in ("grad_f", "jac_g", "hess_lag"))


def test_a_users_condition():
    @lgp_nlp.condition(name="releasedHigher", unit="m", tolerance=1e-3, inequality=True)
    def higher(body, other, *, by=0.1):
        return (other.rotation.T @ (body.position - other.position))[2] - by

    plan = lgp_nlp.solve(
        {
            "robots": {"hand": {"model": "floating_gripper"}},
            "objects": {"mark": {"sphere": 0.01, "ghost": True}},
            "skeleton": ["(releasedHigher gripper mark by=0.3)"],
        }
    )
    assert plan.feasible and plan.poses["hand"][-1, 2] > 0.299
