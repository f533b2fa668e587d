"""Published robots, read from their own URDFs, pick a block up and put it down."""

import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pinocchio as pin
import pytest

import lgp_nlp
from lgp_nlp.checker import check_start
from lgp_nlp.geometry import poses
from lgp_nlp.reader.assets.package_paths import find_file
from lgp_nlp.robot.kinematics import all_frames, tree_of
from lgp_nlp.scene.scene import Scene

TASKS = Path(__file__).parent / "tasks"
PAGE = (Path(__file__).parents[2] / "docs" / "your-robot.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["ur5", "kinova", "panda"])
def test_pick_and_place(name, tmp_path):
    plan = lgp_nlp.solve(TASKS / f"{name}.yaml")
    assert plan.feasible
    assert plan.poses["block"][-1, :3] == pytest.approx([0.4, 0.3, 0.05], abs=2e-3)
    plan.save(tmp_path / "plan.json")
    assert sys.prefix not in json.dumps(plan.to_dict())
    assert lgp_nlp.Plan.load(tmp_path / "plan.json").feasible


@pytest.mark.parametrize("name", ["ur5", "kinova"])
def test_links_stand_where_pinocchio_puts_them(name):
    task = lgp_nlp.load_task(TASKS / f"{name}.yaml")
    robot, file = Scene(task).robots["arm"], find_file(task.document["robots"]["arm"]["model"], TASKS, {})
    theirs = pin.buildModelFromUrdf(str(file))
    data, q = theirs.createData(), np.random.default_rng(0).uniform(-7, 7, 6)
    pin.framesForwardKinematics(theirs, data, pin.integrate(theirs, pin.neutral(theirs), q))
    joints = all_frames(tree_of(robot), 6)([0, 0, 0, 1, 0, 0, 0], q)
    origins = {frame.name.removesuffix("#origin"): frame for frame in robot.frames}
    for link, _ in task.robots["arm"].description.links:
        ours = poses.compose(joints[origins[link].joint].full().ravel(), origins[link].offset)
        expected = data.oMf[theirs.getFrameId(link, pin.FrameType.BODY)]
        assert ours[:3] == pytest.approx(expected.translation, abs=1e-9)
        assert poses.matrix(ours[3:]) == pytest.approx(expected.rotation, abs=1e-9)


@pytest.mark.filterwarnings("ignore::lgp_nlp.InputWarning")
def test_links_that_nest_may_do_so_with_any_of_their_hulls():
    model = "package://example-robot-data/robots/romeo_description/urdf/romeo_small.urdf"
    scene = Scene(lgp_nlp.load_task({"robots": {"romeo": {"model": model}}, "skeleton": "()"}))
    assert len(scene.parts) > len({link.whole for link in scene.robots["romeo"].links})
    check_start(scene)


def test_the_guide_leads_from_a_urdf_to_a_trajectory(tmp_path):
    (tmp_path / "cell.yaml").write_text(re.findall(r"```yaml\n(.*?)```", PAGE, re.DOTALL)[0], encoding="utf-8")
    commands = re.findall(r"^    lgp-nlp ((?:solve|export) .*)$", PAGE, re.MULTILINE)
    for command in commands:
        words = [sys.executable, "-m", "lgp_nlp", *command.split()]
        done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, timeout=200, check=False)
        assert done.returncode == 0, done.stdout + done.stderr
    assert "shoulder_pan_joint" in (tmp_path / "trajectory.yaml").read_text(encoding="utf-8")
