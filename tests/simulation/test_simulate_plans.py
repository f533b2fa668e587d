"""From a skeleton to a verdict, through the public function."""

import numpy as np
import pytest
from benches import CUBE, TABLE
from own_grippers import LINKAGE, gantry

import lgp_nlp

pytestmark = pytest.mark.filterwarnings("ignore::lgp_nlp.InputWarning")


@pytest.fixture(scope="module")
def plan():
    return lgp_nlp.solve("pick_and_place")


def test_the_example_works_and_reports_its_progress(plan):
    seen = []
    simulation = lgp_nlp.simulate(plan, trials=2, progress=seen.append)
    assert simulation.worked and not simulation.notes, str(simulation)
    assert str(simulation).endswith("the plan worked in 2 of 2 trials")
    assert {state.attempt for state in seen} == {0, 1}
    first, second = simulation.trials
    assert first.poses["block"][0] == pytest.approx(plan.poses["block"][0])
    assert 0 < np.abs(second.poses["block"][0] - first.poses["block"][0])[:3].max() <= 1e-3
    assert first.poses["block"][-1, 2] == pytest.approx(0.07 + 0.025, abs=1e-4)
    assert first.objects["base"].bystander and not first.objects["block"].bystander


def test_the_same_plan_fails_with_a_block_too_heavy_for_the_hand(plan):
    data = plan.to_dict()
    data["task"]["document"]["objects"]["block"]["mass"] = 9
    simulation = lgp_nlp.simulate(lgp_nlp.Plan.from_dict(data), trials=1)
    assert simulation.trials[0].objects["block"].departure.cause == "slipped"
    assert not simulation.worked and "not valid" in simulation.notes[0]


def test_a_plan_for_a_urdfs_own_gripper_works(tmp_path):
    (tmp_path / "gantry.urdf").write_text(gantry())
    pad = {"box": [0.1, 0.1, 0.02], "position": [0.2, 0.1, 0.01]}
    task = {
        "physics": "real",
        "robots": {"arm": {"model": str(tmp_path / "gantry.urdf"), "hand": LINKAGE}},
        "objects": {"table": TABLE, "cube": CUBE, "pad": pad},
        "skeleton": ["(stable gripper cube)", "(stableOn pad cube)", "()"],
    }
    simulation = lgp_nlp.simulate(lgp_nlp.solve(task), trials=1)
    assert simulation.worked, str(simulation)
    assert simulation.trials[0].poses["cube"][-1, 2] == pytest.approx(0.04, abs=1e-4)


def test_a_seed_decides_the_trials(tmp_path):
    lgp_nlp.solve(
        {"objects": {"cube": CUBE}, "initially": "(dynamic cube)", "skeleton": [{"do": "()", "duration": 0.1}]}
    ).save(tmp_path / "plan.json")
    a, b, c = (
        lgp_nlp.simulate(tmp_path / "plan.json", trials=n, seed=seed).trials[1].poses["cube"]
        for n, seed in ((2, 5), (3, 5), (2, 6))
    )
    assert (a == b).all() and (a != c).any()


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"trials": 0}, ValueError, "trials must be"),
        ({"seed": 1.5}, TypeError, "seed must be"),
        ({"progress": 1}, TypeError, "progress must be"),
        ({"plan": {}}, TypeError, "plan must be"),
        ({}, lgp_nlp.InputError, "no such file"),
    ],
)
def test_bad_arguments(arguments, error, words):
    with pytest.raises(error, match=words):
        lgp_nlp.simulate(**{"plan": "missing.json"} | arguments)
