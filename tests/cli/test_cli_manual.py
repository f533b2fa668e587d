"""The README and the pages with a session, followed as a reader would."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[2]
BLOCK = re.compile(r"(?:`([\w.]+)`:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)


def blocks(page):
    """The file's name if the text gives one, the language and the content of each fenced block."""
    return BLOCK.findall((ROOT / page).read_text(encoding="utf-8"))


def without_measurements(line):
    return line if line.startswith(("trial", "the plan worked", "lgp-nlp:")) else re.sub(r"\d[\d.]*", "N", line)


def printed_by(command):
    """The viewer writes its page, where it would serve it until Ctrl-C."""
    command = re.sub(r"--view|(lgp-nlp view \S+)", r"\1 --html page.html", command)
    command = re.sub("^lgp-nlp", f"{shlex.quote(sys.executable)} -m lgp_nlp", command)
    done = subprocess.run(command, shell=True, capture_output=True, text=True, check=False)
    return done.returncode, (done.stdout + done.stderr).splitlines()


def follow(session):
    """Each command prints the lines that are shown, in their order, and succeeds unless they say otherwise."""
    for entry in session.split("$ ")[1:]:
        command, *shown = entry.splitlines()
        code, printed = printed_by(command)
        left = map(without_measurements, printed)
        assert all(without_measurements(line) in left for line in shown), "\n".join([command, *printed])
        fails = " failed\n" in entry or "\ninfeasible: " in entry
        assert code == (2 if "\nlgp-nlp: " in entry else int(fails)), command


@pytest.mark.parametrize(
    "page", ["README.md", "docs/guide.md", "docs/goals.md", "docs/simulation.md", "docs/real-physics.md"]
)
def test_a_page_does_what_it_says(page):
    for name, language, content in blocks(page):
        if language == "yaml":
            Path(name).write_text(content, encoding="utf-8")
        elif language == "python":
            exec(content, {})
        else:
            follow(content)
    assert Path("plan.json").exists()


@pytest.mark.parametrize(("page", "example"), [("README.md", "goal_only"), ("docs/guide.md", "pick_and_place")])
def test_the_moving_picture_is_of_the_task_beside_it(page, example):
    assert f"images/{example.replace('_', '-')}.gif" in (ROOT / page).read_text(encoding="utf-8")
    filmed = yaml.safe_load((ROOT / "skeletons" / f"{example}.yaml").read_text(encoding="utf-8"))
    del filmed["description"]
    assert yaml.safe_load(blocks(page)[0][2]) == filmed
