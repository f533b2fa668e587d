"""A user's robot files as plain data."""

import math
from dataclasses import dataclass, field

Vertices = tuple[tuple[float, ...], ...]


@dataclass(frozen=True)
class Joint:
    """A joint, with infinity for each limit that its file does not give. It mimics `leader`, if it has one.

    `lower` and `upper` are its hard stops. `soft` is what soft limits, a controller and its mimics leave of them.
    """

    name: str
    kind: str
    parent: str = ""
    child: str = ""
    lower: float = -math.inf
    upper: float = math.inf
    speed: float = math.inf
    acceleration: float = math.inf
    torque: float = math.inf
    leader: str | None = None
    soft: tuple[float, float] = (-math.inf, math.inf)

    @property
    def home(self) -> float:
        """Where it starts unless told otherwise: as near as `soft` allows to zero, or else to mid-range."""
        middle = 0.0 if self.lower <= 0 <= self.upper else (self.lower + self.upper) / 2
        return min(max(middle, self.soft[0]), self.soft[1])

    def admits(self, start: float) -> bool:
        """Whether it can start there. A measured position may be a hair past a stop: 1 mm, or 5 mrad."""
        hair = 1e-3 if self.kind == "prismatic" else 5e-3
        return self.lower - hair <= start <= self.upper + hair


@dataclass(frozen=True)
class Description:
    """A valid URDF, cut down to what planning needs.

    `links` pairs each link's name with the URDF tags of its collision shapes. `joints` run from the root outwards,
    siblings by name. In `urdf`, a mesh's file name is an index into `hulls`. `disabled` is None without an SRDF.
    """

    urdf: str = field(repr=False)
    links: tuple[tuple[str, tuple[str, ...]], ...]
    joints: tuple[Joint, ...]
    has_masses: bool
    disabled: frozenset[frozenset[str]] | None = None
    hulls: tuple[Vertices, ...] = field(default=(), repr=False)
