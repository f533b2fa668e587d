"""The costs shape a plan as the calculus of variations says. A floating gripper flies to a goal, rest to rest."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize_scalar

from lgp_nlp.reader.read import task_from_dict
from lgp_nlp.solver.multistart import solve

DISTANCE, DURATION, WEIGHT = 0.8, 2.0, 4.0


def flight(free_time, **costs):
    document = {
        "robots": {"hand": {"model": "floating_gripper"}},
        "objects": {"goal": {"sphere": 0.01, "position": [DISTANCE, 0, 0], "ghost": True}},
        "skeleton": [{"do": "(poseEq gripper goal)", "duration": DURATION, "steps": 30, "free_time": free_time}],
        "costs": costs,
    }
    plan = solve(task_from_dict(document), seed=0)
    assert plan.feasible
    return plan


def least_effort(duration):
    """∫ ẍ² dt of the cubic, with the weight of a floating gripper."""
    return WEIGHT * 12 * DISTANCE**2 / duration**3


def test_the_control_cost_makes_the_motion_a_cubic():
    plan = flight(False)
    share = plan.times / DURATION
    assert_allclose(plan.poses["hand"][:, 0], DISTANCE * share**2 * (3 - 2 * share), atol=1e-3)
    assert plan.costs["control"] == pytest.approx(least_effort(DURATION), rel=0.01)


@pytest.mark.parametrize(("control", "time"), [(1, 1), (1, 30), (0.2, 1)])
def test_a_free_duration_trades_control_against_time(control, time):
    def cost(duration):
        return control * least_effort(duration) + time * (duration - DURATION) ** 2 / (duration * DURATION)

    plan, best = flight(True, control=control, time=time), minimize_scalar(cost, bounds=(1, 20))
    assert sum(plan.costs.values()) == pytest.approx(best.fun, rel=0.01)
    assert np.log(plan.times[-1] / best.x) == pytest.approx(0, abs=0.05)
