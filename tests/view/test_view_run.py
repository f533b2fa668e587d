"""The page of a simulated run, and the hands in it."""

import numpy as np
import pytest
from own_grippers import LINKAGE, gantry
from view_scenes import dropped_ball

import lgp_nlp
from lgp_nlp.scene import Scene
from lgp_nlp.view.page import run_content
from lgp_nlp.view.panda_looks import DARK
from lgp_nlp.view.pieces import pieces_of


def positions(content, root, ending):
    """The times and the positions of the one animated node whose path begins and ends so."""
    clips = content["commands"][-1]["animations"]
    (clip,) = (each["clip"] for each in clips if each["path"].startswith(root) and each["path"].endswith(ending))
    return clip["tracks"][0]["times"], np.reshape(clip["tracks"][0]["values"], (-1, 3))


def test_a_failed_run_is_played_beside_its_plan():
    plan = dropped_ball()
    simulation = lgp_nlp.simulate(plan, trials=1)
    content = run_content(plan, simulation, meshes=False)
    assert content["status"] == "failed" and content["duration"] == content["phaseEnds"][-1] == 3
    assert [fault["text"] for fault in content["faults"]] == [str(simulation.trials[0].departures[0])]
    assert positions(content, "/run", "ball")[1][[0, -1], 2] == pytest.approx([0.5, 0.1], abs=1e-3)
    assert positions(content, "/plan", "ball")[1][:, 2] == pytest.approx(0.5)
    drawn = [each for each in content["commands"] if each["type"] == "set_object" and "ball" in each["path"]]
    opacities = {(each["path"].split("/")[1], "opacity" in each["object"]["materials"][0]) for each in drawn}
    assert opacities == {("run", False), ("plan", True)}


def test_the_fingers_close_on_the_block():
    plan = lgp_nlp.solve("pick_and_place")
    content = run_content(plan, lgp_nlp.simulate(plan, trials=1), meshes=True)
    (times, one), (_, other) = (positions(content, "/run", f"joint {number}") for number in (8, 9))
    widths = np.interp([0, 3], times, np.linalg.norm(one - other, axis=1))
    assert content["status"] == "worked" and widths == pytest.approx([0.08, 0.05], abs=3e-4)


@pytest.mark.filterwarnings("ignore::lgp_nlp.InputWarning")
def test_a_urdfs_own_fingers_are_dark(tmp_path):
    (tmp_path / "gantry.urdf").write_text(gantry())
    robots = {"arm": {"model": str(tmp_path / "gantry.urdf"), "hand": LINKAGE}}
    pieces = pieces_of(Scene(lgp_nlp.load_task({"robots": robots, "skeleton": ["()"]})), meshes=True)
    dark = {piece.part.name for piece in pieces if piece.color == DARK}
    assert {"left_pad", "right_pad"} <= dark == {piece.part.name for piece in pieces} - {"palm"}
