"""Curves through states of position, velocity and acceleration."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from lgp_nlp.geometry.poses import Array

_QUINTICS = np.array(
    [
        [1, 0, 0, -10, 15, -6],
        [0, 1, 0, -6, 8, -3],
        [0, 0, 0.5, -1.5, 1.5, -0.5],
        [0, 0, 0, 10, -15, 6],
        [0, 0, 0, -4, 7, -3],
        [0, 0, 0, 0.5, -1, 0.5],
    ]
).T
"""Hermite's basis on [0, 1]: a column of coefficients for the value and its two derivatives at 0, and then at 1."""


class Curve(NamedTuple):
    """A row per time [s], and a column per coordinate: a robot's joints, then x y z qw qx qy qz if it floats."""

    times: Array
    position: Array
    velocity: Array
    acceleration: Array

    def columns(self, chosen: slice | list[int]) -> "Curve":
        return Curve(self.times, *(rows[:, chosen] for rows in self[1:]))

    def as_cubic(self, times: Array) -> "Curve":
        """q + v s + a s² / 2 + j s³ / 6 with constant jerk j between two rows. Beyond the last, it stands still."""
        piece, s, length = self._locate(times)
        q, v, a = self.position[piece], self.velocity[piece], self.acceleration[piece]
        gained = (self.acceleration[piece + 1] - a) * (s / length)
        return Curve(times, q + s * (v + s * (a / 2 + gained / 6)), v + s * (a + gained / 2), a + gained)

    def as_quintic(self, times: Array) -> "Curve":
        """The quintic that matches both neighbouring rows, which is how a trajectory controller interpolates."""
        piece, s, length = self._locate(times)
        ends = np.stack([rows[at] * length**n for at in (piece, piece + 1) for n, rows in enumerate(self[1:])])
        bases = (polynomial.polyval(s / length, polynomial.polyder(_QUINTICS, n)) / length**n for n in range(3))
        return Curve(times, *((basis * ends).sum(axis=0) for basis in bases))

    def _locate(self, times: Array) -> tuple[np.ndarray, Array, Array]:
        """For each time, the row before it, the time since that row and the time from that row to the next."""
        piece = np.clip(np.searchsorted(self.times, times, "right") - 1, 0, len(self.times) - 2)
        length = np.diff(self.times)[piece]
        return piece, np.clip(times - self.times[piece], 0, length)[:, None], length[:, None]
