"""The program's accelerations and torques are the check's, with every kind of load, and their rows are found."""

import numpy as np
import pytest

import lgp_nlp
from lgp_nlp.checker.playback.loads import Loaded
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.rules.joints import rates
from lgp_nlp.optimiser.active_set import ActiveSet, Effort
from lgp_nlp.predicates.problem import Problem
from lgp_nlp.predicates.torques import Demand, demand_limit, demanded, demands
from lgp_nlp.program.compiled import Compiled
from lgp_nlp.program.graph import Probe
from lgp_nlp.program.hook import evaluate
from lgp_nlp.program.tape import slots
from lgp_nlp.sampling.layout import Layout
from lgp_nlp.scene.scene import Scene

SKELETON = [
    "(stable left.gripper tray) (stable tray cup) (stable hand.gripper stick) (quasiStaticOn table box)"
    " (quasiStaticOn table crate) (contact stick box) (contact left.finger1 box friction=0.5) (contact box crate)",
    {"do": "(quasiStaticOn tray puck) (dynamic ball) (contact_stick cup ball until=3)", "duration": 0.7},
    {
        "do": "(bounce ball left.finger2) (contact_stick hand.finger1 cup) (contact hand.finger2 puck)",
        "free_time": True,
    },
    "(stable hand.finger1 tray)",
    "()",
]


def scrambled(limits, grid=None):
    """A program whose variables have arbitrary values, but for each mode beginning where the last one left off."""
    names = ("tray", "cup", "stick", "box", "crate", "puck", "ball")
    objects = {name: {"box": [0.1, 0.2, 0.05], "position": [k, 2, 0.1], "mass": 1 + k} for k, name in enumerate(names)}
    task = {
        "robots": {
            "left": {"model": "panda", "fingers": "moving", "position": [1, 0, 0.3], "rpy_deg": [20, -30, 70]},
            "hand": {"model": "floating_gripper", "fingers": "moving", "position": [0, -2, 1]},
        },
        "objects": objects | {"table": {"box": [20, 20, 0.1]}},
        "timing": {"steps_per_phase": 3, "phase_duration": 1},
        "limits": limits,
        "skeleton": SKELETON,
    }
    problem, rng = Problem(Scene(lgp_nlp.load_task(task)), grid), np.random.default_rng(1)
    for variable in problem.variables.values():
        problem.values[variable.slots] += rng.uniform(0, 0.3, variable.slots.shape)
    return problem


@pytest.mark.parametrize("grid", [None, [0, 2, 3, 6, 7, 9, 12, 15]], ids=["fine", "coarse"])
def test_accelerations_are_second_differences_from_and_to_rest(grid):
    problem = scrambled({"acceleration": True}, grid)
    motion = problem.motion()
    found = Probe(problem, slots([demanded(problem, Demand("left", step, None)) for step in problem.grid]))()
    speeds = np.diff(motion.joints["left"], axis=0) / np.diff(motion.times)[:, None]
    middles = np.r_[0, (motion.times[1:] + motion.times[:-1]) / 2, motion.times[-1]]
    expected = np.diff(speeds, axis=0, prepend=0, append=0) / np.diff(middles)[:, None]
    assert found == pytest.approx(expected.ravel())


def test_torques_equal_rnea_with_held_chains_riders_pushes_and_bounces():
    problem = scrambled({"torque": True})
    replay = Replay(problem.scene, problem.motion())
    # A scrambled object jumps where its mode begins, so the two sides place it differently at that one step.
    compared = [d for d in demands(problem) if d.load not in (3, 6, 12)]
    assert {demand.robot for demand in compared} == {"left", "hand"}
    for demand in compared:
        q = replay.motion.joints[demand.robot]
        state = (rows[demand.step] for rows in (q, *rates(q, replay.taus)))
        expected = Loaded(replay, demand.robot, demand.load, demand.step).torques(*state)
        assert Probe(problem, slots([demanded(problem, demand)]))() == pytest.approx(expected, abs=1e-7), demand


def test_the_rows_have_exact_derivatives():
    problem = scrambled({"acceleration": True, "torque": True})
    wanted = [Demand("left", 0, None), Demand("left", 7, None), Demand("left", 7, 7), Demand("left", 9, 9)]
    compiled = Compiled(problem, [demand_limit(problem, demand, 1, -1.0) for demand in wanted])
    x, slopes = problem.values[compiled.variables], compiled.functions.slopes
    direction = np.random.default_rng(2).normal(size=len(x))
    ahead, behind = (evaluate(compiled.functions.values, x + h * direction, compiled.parameters) for h in (1e-6, -1e-6))
    assert direction @ slopes(x, compiled.parameters).full() == pytest.approx((ahead - behind) / 2e-6, rel=1e-5)


def test_the_lookout_reports_each_row_at_its_own_value():
    problem = scrambled({"acceleration": 0.1, "torque": True})
    active_set = ActiveSet(problem, Layout(problem.scene))
    near = {row: value for row, value in active_set.near_rows().items() if isinstance(row, Effort)}
    assert {row.demand.load is None for row in near} == {True, False}
    compiled = Compiled(problem, [active_set.term(row) for row in near])
    assert compiled.rows(problem.values[compiled.variables]) == pytest.approx(list(near.values()))


def test_without_these_limits_nothing_is_recorded():
    problem = scrambled({})
    size = problem.size
    ActiveSet(problem, Layout(problem.scene))
    assert demands(problem) == [] and problem.size == size
