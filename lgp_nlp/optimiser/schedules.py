"""How each stage tightens its penalty and its smoothing. They are the same for every task."""

from dataclasses import dataclass, replace

SHARP = 1e-4  # the smoothing of a finished plan


@dataclass(frozen=True)
class Schedule:
    """How a solve tightens. It ends when no scaled row is off by `tolerance`, at a smoothing of at most `settled`.

    With `early_exit` it ends in mid-round then, instead of going on to lower the cost. Up to `backtracks` rounds may
    be taken back, and up to `repeats` are repeated with the same penalty because the cost was still falling.
    """

    penalty: float
    smoothing: float
    tolerance: float
    settled: float
    rounds: int
    iterations: int
    backtracks: int = 0
    repeats: int = 0
    damping: float = 3.0
    early_exit: bool = False
    highest_penalty: float = 1e6


COARSE = Schedule(penalty=60, smoothing=0.1, tolerance=1e-2, settled=0.03, rounds=22, iterations=12, repeats=10)
FINE = Schedule(
    penalty=600, smoothing=0.02, tolerance=1e-4, settled=2e-3, rounds=28, iterations=8, backtracks=3, repeats=8
)
REAL_COARSE = replace(COARSE, penalty=200, backtracks=3, repeats=2)
REAL_FINE = replace(FINE, penalty=3000, tolerance=1e-3, settled=0.02, repeats=2)
"""For grasps under real physics. Nothing has a kink there, and 0.1 mm is little beside a clearance."""
WARM = Schedule(1e5, 1e-3, 1e-4, settled=1e-3, rounds=12, iterations=5, backtracks=2, damping=100, early_exit=True)
REAL_WARM = replace(WARM, tolerance=REAL_FINE.tolerance)
PRECISE = Schedule(
    penalty=1e7, smoothing=SHARP, tolerance=1e-7, settled=SHARP, rounds=4, iterations=8, highest_penalty=1e9
)

STEPPING = (
    Schedule(penalty=1e5, smoothing=SHARP, tolerance=1e-5, settled=SHARP, rounds=2, iterations=12, early_exit=True),
    Schedule(penalty=1e3, smoothing=0.1, tolerance=1e-5, settled=SHARP, rounds=12, iterations=25, early_exit=True),
    Schedule(penalty=1e2, smoothing=1.0, tolerance=1e-5, settled=SHARP, rounds=14, iterations=40, early_exit=True),
)
"""Tried in turn: most steps are like the one before, and an impact needs the kinks rounded."""
