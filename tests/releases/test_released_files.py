"""Files written by a release open, whole, in every later one. Each folder beside this file is one release's output.

Never write those files again: that they are old is the point.
"""

import csv
import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import lgp_nlp

RELEASE = Path(__file__).parent / "0.1.0"
PLANS = sorted(path for path in RELEASE.rglob("*.json") if not path.name.endswith(".report.json"))


def run(folder, *arguments):
    return subprocess.run([sys.executable, "-m", "lgp_nlp", *arguments], cwd=folder, capture_output=True, text=True)


def has_all_keys(new, old):
    if isinstance(old, dict):
        return all(key in new and has_all_keys(new[key], value) for key, value in old.items())
    return not (isinstance(old, list) and old) or has_all_keys(new[0], old[0])


@pytest.fixture
def folder(tmp_path):
    return Path(shutil.copytree(RELEASE, tmp_path / "release"))


@pytest.mark.parametrize("path", PLANS, ids=lambda path: path.name)
def test_a_plan_opens_alone_and_loses_nothing(path, tmp_path):
    stored = json.loads(path.read_text(encoding="utf-8"))
    plan = lgp_nlp.Plan.load(shutil.copy(path, tmp_path))
    written = plan.to_dict()
    for key in ("status", "task", "times", "robots", "objects", "contacts", "costs", "solver"):
        assert written[key] == stored[key]
    assert [(v["rule"], v["line"]) for v in written["violations"]] == [
        (v["rule"], v["line"]) for v in stored["violations"]
    ]


@pytest.mark.parametrize("name", ["bounce", "push", "gantry"])
def test_a_skeleton_still_means_what_it_meant(name):
    skeleton, old = RELEASE / f"{name}.yaml", RELEASE / f"{name}.json"
    assert lgp_nlp.check(skeleton, old) == []
    assert lgp_nlp.solve(skeleton).feasible
    assert lgp_nlp.solve(skeleton, warm_start=old).solver["attempts"] == 1


def test_a_batch_folder_resumes_without_solving_again(folder):
    before = {path: path.read_bytes() for path in (folder / "batch" / "plans").iterdir()}
    done = run(folder, "batch", "bounce.yaml", "-o", "batch", "--vary", "objects.ball.position.z=0.4,0.6")
    assert done.returncode == 0, done.stderr
    assert {path: path.read_bytes() for path in (folder / "batch" / "plans").iterdir()} == before
    old, new = (
        list(csv.DictReader((root / "batch" / "results.csv").read_text(encoding="utf-8-sig").splitlines()))
        for root in (RELEASE, folder)
    )
    assert [{column: row[column] for column in old[0]} for row in new] == old


def test_an_export_keeps_its_columns(folder):
    assert run(folder, "export", "gantry.json", "-o", "new.csv", "--rate", "5").returncode == 0
    old, new = (np.genfromtxt(folder / name, delimiter=",", names=True) for name in ("gantry.csv", "new.csv"))
    assert new.dtype.names[: len(old.dtype.names)] == old.dtype.names
    for column in old.dtype.names:
        assert new[column] == pytest.approx(old[column], abs=1e-3)


def test_a_report_keeps_its_keys(folder):
    done = run(folder, "report", "too_far.json", "--json")
    assert done.returncode == 1
    assert has_all_keys(json.loads(done.stdout), json.loads((folder / "too_far.report.json").read_text()))
