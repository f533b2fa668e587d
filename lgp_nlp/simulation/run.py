"""Step a world through time under its robots' commands, and record it."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

import mujoco
import numpy as np

from lgp_nlp.geometry.poses import Array
from lgp_nlp.scene import Motion
from lgp_nlp.simulation.commands import Commands
from lgp_nlp.simulation.controller import Controller
from lgp_nlp.simulation.recording import FRAME, Recording
from lgp_nlp.simulation.world import World

_READINGS = 5  # of the contact forces in a frame: two to the time in which a contact settles


class Run:
    """A world in motion. Each call of `follow` goes on from where the last one stopped."""

    def __init__(self, world: World) -> None:
        self.world, self.diverged = world, False
        self._times, self._rows = [0.0], [world.data.qpos.copy()]
        self._forces: dict[tuple[int, int], dict[int, float]] = defaultdict(lambda: defaultdict(float))
        mujoco.mj_forward(world.model, world.data)

    def follow(
        self, commands: Mapping[str, Commands], until: float, tick: Callable[[float], object] | None = None
    ) -> None:
        """Run up to the time `until` [s], calling `tick` with the time after each frame."""
        model, data = self.world.model, self.world.data
        controllers = [Controller(self.world, name, own) for name, own in commands.items()]
        with _quiet():
            while not self.diverged and (left := round((until - data.time) / model.opt.timestep)) > 0:
                self._frame(controllers, min(left, round(FRAME / model.opt.timestep)))
                self.diverged = bool(data.warning.number.any())
                if not self.diverged:
                    self._times.append(round(data.time, 9))
                    self._rows.append(data.qpos.copy())
                if tick:
                    tick(self._times[-1])

    def _frame(self, controllers: list[Controller], steps: int) -> None:
        model, data = self.world.model, self.world.data
        for controller in controllers:
            controller.prepare(data.time + model.opt.timestep * np.arange(steps))
        between = round(FRAME / model.opt.timestep / _READINGS)
        for step in range(steps):
            for controller in controllers:
                controller.apply(step)
            mujoco.mj_step(model, data)
            if step % between == 0 and data.ncon:
                self._read_contacts()

    def _read_contacts(self) -> None:
        """With elliptic cones, a contact's first row is its normal force."""
        data, row = self.world.data, len(self._rows)
        acting = data.contact.efc_address >= 0
        forces = data.efc_force[data.contact.efc_address[acting]] / _READINGS
        for (a, b), force in zip(data.contact.geom[acting].tolist(), forces.tolist(), strict=True):
            self._forces[a, b][row] += force

    def recording(self) -> Recording:
        world, rows = self.world, np.array(self._rows)
        motion = Motion(np.array(self._times), *world.read(rows), ())
        forces: dict[tuple[str, str], Array] = defaultdict(lambda: np.zeros(len(rows) + 1))
        for geoms, readings in self._forces.items():
            a, b = sorted(world.parts[geom] for geom in geoms)
            forces[a, b][list(readings)] += list(readings.values())
        return Recording(motion, {pair: force[:-1] for pair, force in forces.items()}, self.diverged)


@contextmanager
def _quiet() -> Iterator[None]:
    """MuJoCo would print its warnings, and write them to a file in the working directory."""
    earlier = mujoco.get_mju_user_warning()
    mujoco.set_mju_user_warning(lambda _: None)
    try:
        yield
    finally:
        mujoco.set_mju_user_warning(earlier)
