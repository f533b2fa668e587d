from pathlib import Path

import pytest

from lgp_nlp.files import shipped

BALL = shipped("skeletons") / "bouncing_ball.yaml"


def test_every_example_is_listed_with_its_description(run):
    code, out, err = run("examples")
    listed = dict(line.split(maxsplit=1) for line in out.splitlines())
    assert (code, err) == (0, "")
    assert list(listed) == sorted(path.stem for path in shipped("skeletons").glob("*.yaml"))
    assert listed["bouncing_ball"].startswith("A dropped ball")


@pytest.mark.parametrize(("options", "file"), [([], "bouncing_ball.yaml"), (["-o", "mine.yaml"], "mine.yaml")])
def test_a_copy_is_exact_and_never_overwrites(run, refusal, options, file):
    assert run("examples", "bouncing_ball", *options) == (0, f"wrote {file}\n", "")
    assert Path(file).read_bytes() == BALL.read_bytes()
    assert refusal("examples", "stable_grasp", "-o", file).startswith(f"{file}: the file exists already")


def test_a_dash_prints_the_example(run, tmp_path):
    assert run("examples", "bouncing_ball", "-o", "-") == (0, BALL.read_text(), "")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["bouncing"], "unknown example 'bouncing'; did you mean 'bouncing_ball'?"),
        (["-o", "mine.yaml"], "-o needs the NAME"),
        (["bouncing_ball", "-o", "nowhere/mine.yaml"], "there is no folder 'nowhere'"),
        (["bouncing_ball", "-o", "."], "this names a folder"),
    ],
)
def test_refusals(refusal, words, expected):
    assert expected in refusal("examples", *words)
