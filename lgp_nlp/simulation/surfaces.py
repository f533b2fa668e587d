"""How two parts act on each other where they touch, in MuJoCo's terms."""

import numpy as np

from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import Task
from lgp_nlp.scene import Part, Scene

SOLREF = 0.004, 1.0  # a contact settles in this time [s], critically damped
SOLIMP = 0.99, 0.9999, 0.0002  # and hardens over 0.2 mm, so that a squeeze hardly dents a part of 2 g

FOOT = {"solref": (0.002, 1.0), "solimp": (0.5, 0.5, 0.001), "solreffriction": (0, -20)}
"""A contact that slips at the speed v is thrown off at μ b v, with b its friction's damping [1/s].

A hard one then hops, and its object rattles along the pusher. A foot is soft and has a low b, so it stays down.
"""

_STEP, _BOUNCE_STEP = 5e-4, 5e-5  # s: eight steps to a contact's settling, and thirty to a bounce
_RINGING = 2000.0  # rad/s: a bounce lasts π over this, and sinks in 0.5 mm for each m/s
_MOST_DAMPED = 4.0  # the damping ratio of a dead bounce, which keeps 1.4% of its speed
_PATCH = 0.003  # m: the lever with which a soft finger resists twisting where it touches at one point
_ROUND = {"sphere", "capsule", "cylinder"}  # a rigid pad meets these at one point, if it is at all askew


def time_step(task: Task) -> float:
    return _BOUNCE_STEP if any(literal.signature.timing == "instant" for literal in task.literals) else _STEP


def surface(scene: Scene, a: Part, b: Part) -> dict[str, object]:
    """The attributes of a pair. A pair that ever bounces has the elasticity of its first bounce throughout."""
    fixed = [part.joint is None and not scene.task.is_loose(part.owner) for part in (a, b)]
    in_guide = any(fixed) and any(part.owner in scene.guides for part in (a, b))
    friction = 0.0 if in_guide else scene.task.friction(a.name, b.name)  # a joint's resistance includes its guides'
    soft = a.joint is not None and not _ROUND.isdisjoint((a.shape.kind, b.shape.kind))
    found: dict[str, object] = {
        "condim": 1 if not friction else 4 if soft else 3,
        "friction": (friction, friction, friction * _PATCH, 0, 0),
    }
    for literal in scene.task.literals:
        if literal.signature.timing == "instant" and {*literal.args} == {a.name, b.name}:
            spring = -(_RINGING**2), -2 * _RINGING * damping_ratio(literal.options["elasticity"])
            return found | {"solref": spring, "solreffriction": (4 * _BOUNCE_STEP, 1), "solimp": (0.999, 0.999, 0.001)}
    return found


def rebound(ratio: Array) -> Array:
    """e = exp(−2 ζ arccos ζ / √(1 − ζ²)): the elasticity of a spring and damper that cannot pull, for ζ > 1 too."""
    return np.exp(-2 * ratio * np.abs(np.emath.arccos(ratio) / np.emath.sqrt(1 - ratio**2)))


def damping_ratio(elasticity: float) -> float:
    """The ζ of `rebound`, up to the largest that the step can follow."""
    ratios = np.linspace(_MOST_DAMPED, 0, 1000)
    return float(np.interp(elasticity, rebound(ratios), ratios))
