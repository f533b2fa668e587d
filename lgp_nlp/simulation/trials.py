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
from lgp_nlp.simulation.closed_loop import ClosedLoop
from lgp_nlp.simulation.commands import Commands, commands_of
from lgp_nlp.simulation.feet import feet_of
from lgp_nlp.simulation.legs import Leg, duration, judged
from lgp_nlp.simulation.mjcf import to_mjcf
from lgp_nlp.simulation.results import Simulation, Trial
from lgp_nlp.simulation.rig import real_scene
from lgp_nlp.simulation.run import Run
from lgp_nlp.simulation.world import World
from lgp_nlp.solver.replanning.replan import replay_of


def simulate(
    plan: CheckedPlan, trials: int, seed: int, progress: Callable[[Progress], object] | None, replan: bool = False
) -> Simulation:
    """Trial 0 has the scene as written. Each other depends on the seed and on its own number alone."""
    started, longest = monotonic(), MOST_SAMPLES / DEFAULT_RATE
    if not can_be_replayed(plan.motion) or not 0 < plan.times[-1] <= longest:
        cause = f"the plan cannot be simulated: its numbers must be usable, and its times rise to {longest:g} s at most"
        raise InputError(plan.task.source, 0, cause)
    planned, scene = replay_of(plan) if replan else Replay(Scene(plan.task), plan.motion), real_scene(plan.task)
    trajectory = resample(plan) if movable_robots(planned.scene) else None
    commands = commands_of(trajectory) if trajectory else {}
    mjcf = to_mjcf(scene, feet_of(planned))
    nominal, done = World.compiled(scene, mjcf), []

    def tell(number: int, stage: str) -> None:
        if progress:
            progress(Progress(number, stage, 0, inf, monotonic() - started))

    def tick(number: int, time: float) -> None:
        tell(number, f"{time:.1f} of {duration(planned):.1f} s")

    for number in range(trials):
        world = nominal.fresh(np.random.default_rng([seed, number]) if number else None)
        if replan:
            done.append(ClosedLoop(world, Leg(planned, commands), partial(tell, number)).trial(number))
        else:
            done.append(run_trial(planned, world, commands, number, partial(tick, number)))
    return Simulation(tuple(done), mjcf, tuple(_notes(plan, trajectory)), scene)


def run_trial(
    plan: Replay,
    world: World,
    commands: Mapping[str, Commands],
    number: int = 0,
    tick: Callable[[float], object] | None = None,
) -> Trial:
    """In open loop."""
    run = Run(world)
    run.follow(commands, duration(plan), tick)
    return judged(number, [Leg(plan, commands)], run)


def _notes(plan: CheckedPlan, trajectory: Trajectory | None) -> Iterator[str]:
    if not plan.feasible:
        yield "the plan is not valid, and was run all the same"
    elif trajectory and trajectory.violations:
        yield f"the export is not valid, and was run all the same: {trajectory.violations[0]}"
