"""Help, mistakes on the command line, and what a run imports."""

import json
from pathlib import Path

import pytest

import lgp_nlp
from lgp_nlp.reader.schema import json_schema

WITHOUT_NUMERICS = "import sys; sys.modules.update(dict.fromkeys(['numpy', 'casadi', 'pinocchio', 'coal']))"


def test_version(run):
    assert run("--version", before=WITHOUT_NUMERICS) == (0, f"lgp-nlp {lgp_nlp.__version__}\n", "")


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["--help"], "130 interrupted"),
        (["solve", "--help"], "--time-limit SECONDS"),
        (["check", "--help"], "SKELETON PLAN.json"),
        (["examples", "--help"], "NAME.yaml"),
        (["examples"], "push_with_stick"),
    ],
)
def test_help_needs_no_numerical_library(run, words, expected):
    code, out, err = run(*words, before=WITHOUT_NUMERICS)
    assert (code, err) == (0, "")
    assert expected in out


def test_no_command_shows_the_help_and_fails(run):
    code, out, err = run()
    assert (code, out) == (2, "")
    assert err.startswith("usage: lgp-nlp")


def test_schema(run):
    code, out, err = run("schema", before=WITHOUT_NUMERICS)
    assert (code, json.loads(out), err) == (0, json_schema(), "")


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("slove drop.yaml", "unknown command 'slove'; did you mean 'solve'?"),
        ("solve", "required: SKELETON (see 'lgp-nlp solve --help')"),
        ("check drop.yaml", "required: PLAN.json"),
        ("solve drop.yaml --time 5", "unrecognized arguments: --time 5"),
        ("solve drop.yaml --seed -1", "--seed: expected a whole number, 0 or more, not '-1'"),
        ("solve drop.yaml --seed 1.5", "--seed: expected a whole number, 0 or more, not '1.5'"),
        ("solve drop.yaml --time-limit 0", "--time-limit: expected a number of seconds above 0, not '0'"),
        ("solve drop.yaml --time-limit nan", "--time-limit: expected a number of seconds above 0, not 'nan'"),
        ("solve drop.yaml --output=", "--output: the name is empty"),
        ("solve missing.yaml", "missing.yaml: no such file"),
        ("solve push_with_stik", "unknown example 'push_with_stik'; did you mean 'push_with_stick'?"),
        ("solve drop.yaml -o nowhere/plan.json", "nowhere/plan.json: cannot write: there is no folder 'nowhere'"),
        ("solve drop.yaml -o .", ".: cannot write: this names a folder"),
        ("solve drop.yaml -o ./drop.yaml", "./drop.yaml: cannot write: this is the skeleton file itself"),
        ("solve drop.yaml -o link.json", "link.json: cannot write: this is the skeleton file itself"),
        ("solve typo.yaml", "typo.yaml, line 7: (touch ball gaol): unknown body 'gaol'; did you mean 'goal'?"),
        ("check typo.yaml plan.json", "typo.yaml, line 7: "),
    ],
)
def test_bad_input_is_refused_before_the_numerical_libraries_load(refusal, skeleton, line, expected):
    Path("link.json").symlink_to(skeleton())
    skeleton("(touch ball gaol)", "typo.yaml")
    Path("plan.json").write_text("an earlier plan")
    assert expected in refusal(*line.split(), before=WITHOUT_NUMERICS)


@pytest.mark.parametrize(("given", "used"), [(None, "1"), ("3", "3")])
def test_one_thread_unless_the_user_says_otherwise(run, given, used):
    names = ["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"]
    report = f"import atexit, os; atexit.register(lambda: print(*map(os.getenv, {names})))"
    _, out, _ = run("--version", before=report, env=dict.fromkeys(names, given))
    assert out.splitlines()[-1] == f"{used} {used}"
