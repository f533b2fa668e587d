"""Export a plan, and run it several times."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from math import inf
from time import monotonic

import numpy as np

from lgp_nlp.checker import Replay
from lgp_nlp.checker.rules.numbers import can_be_replayed
from lgp_nlp.errors import InputError
from lgp_nlp.execute.coordinates import movable_robots
from lgp_nlp.execute.rates import DEFAULT_RATE, MOST_SAMPLES
from lgp_nlp.execute.resample import Trajectory, resample
from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.progress import Progress
from lgp_nlp.scene import Scene
from lgp_nlp.simulation.commands import Commands, commands_of
from lgp_nlp.simulation.departures import Judge
from lgp_nlp.simulation.feet import feet_of
from lgp_nlp.simulation.mjcf import to_mjcf
from lgp_nlp.simulation.results import Simulation, Trial
from lgp_nlp.simulation.rig import real_scene
from lgp_nlp.simulation.run import Run
from lgp_nlp.simulation.world import World

_SETTLING = 1.0  # s after the plan's end, in which what was badly put down has time to fall


def simulate(plan: CheckedPlan, trials: int, seed: int, progress: Callable[[Progress], object] | None) -> Simulation:
    """Trial 0 has the scene as written. Each other depends on the seed and on its own number alone."""
    started, longest = monotonic(), MOST_SAMPLES / DEFAULT_RATE
    if not can_be_replayed(plan.motion) or not 0 < plan.times[-1] <= longest:
        cause = f"the plan cannot be simulated: its numbers must be usable, and its times rise to {longest:g} s at most"
        raise InputError(plan.task.source, 0, cause)
    planned, scene = Replay(Scene(plan.task), plan.motion), real_scene(plan.task)
    trajectory = resample(plan) if movable_robots(planned.scene) else None
    commands = commands_of(trajectory) if trajectory else {}
    mjcf = to_mjcf(scene, feet_of(planned))
    nominal, done = World.compiled(scene, mjcf), []

    def tell(number: int, time: float) -> None:
        if progress:
            progress(Progress(number, f"{time:.1f} of {duration(planned):.1f} s", 0, inf, monotonic() - started))

    for number in range(trials):
        world = nominal.fresh(np.random.default_rng([seed, number]) if number else None)
        done.append(run_trial(planned, world, commands, number, partial(tell, number)))
    return Simulation(tuple(done), mjcf, tuple(_notes(plan, trajectory)), scene)


def duration(plan: Replay) -> float:
    """A plan that leaves something to its momentum is judged at its last instant, and others once all has settled."""
    moving = any(plan.task.law(body, plan.task.steps - 1).inertial for body in plan.task.switches)
    return float(plan.motion.times[-1]) + (0 if moving else _SETTLING)


def run_trial(
    plan: Replay,
    world: World,
    commands: Mapping[str, Commands],
    number: int = 0,
    tick: Callable[[float], object] | None = None,
) -> Trial:
    run = Run(world)
    run.follow(commands, duration(plan), tick)
    recording = run.recording()
    judge, motion = Judge(plan, world.scene, recording), recording.motion
    squeezes = {name: float(own.hand[:, 1].max()) for name, own in commands.items() if own.hand is not None}
    outcomes, overloads = {body: judge.outcome(body) for body in world.loose}, tuple(judge.overloads(squeezes))
    return Trial(number, outcomes, overloads, recording.diverged, motion.times, motion.joints, motion.poses)


def _notes(plan: CheckedPlan, trajectory: Trajectory | None) -> Iterator[str]:
    if not plan.feasible:
        yield "the plan is not valid, and was run all the same"
    elif trajectory and trajectory.violations:
        yield f"the export is not valid, and was run all the same: {trajectory.violations[0]}"
