"""What each predicate means: its name, its arguments and what it does. docs/contributing.md says how to add one."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

Kind = Literal["mode", "contact", "condition"]
Timing = Literal["forced", "instant", "complementary"]

FRICTION = 0.5  # of an object, unless stated: about that of wood or cardboard on wood
AXES = {"x": (1, 0, 0), "y": (0, 1, 0), "z": (0, 0, 1), "-x": (-1, 0, 0), "-y": (0, -1, 0), "-z": (0, 0, -1)}
ANY = "any"  # in place of an axis: the planner chooses


@dataclass(frozen=True)
class Measure:
    """How the check judges a user's condition.

    `error` takes the world poses of the arguments, each as x y z qw qx qy qz, and the literal's options.
    """

    error: Callable[[Sequence[Sequence[float]], Mapping[str, float]], float]
    unit: str
    tolerance: float


@dataclass(frozen=True)
class Signature:
    """What a predicate takes, and what it does. `options` holds the defaults; contacts also take `until`.

    Code outside a predicate's own equations and rules asks these questions, and never for the name.
    """

    name: str
    kind: Kind
    roles: tuple[str, ...]
    options: Mapping[str, float] = field(default_factory=dict)
    timing: Timing | None = None
    sticks: bool = False
    measure: Measure | None = None
    rigid: bool = False  # a mode fixes its object on its carrier
    rests: bool = False  # a mode keeps its object on its carrier's top face
    driven: bool = False  # a mode lets contacts move its object
    inertial: bool = False  # a mode gives its object momentum, and lets it fall
    jointed: bool = False  # a mode or a condition is about its object's joint
    touches: bool = False  # a condition brings its two bodies together
    pinches: bool = False  # a condition puts its last body between its first two
    locates: bool = False  # a condition puts its two bodies at one position
    orients: bool = False  # a condition turns its two bodies alike
    bounds: bool = False  # a condition limits the poses of its bodies, and brings nothing together
    levels: bool = False  # a condition keeps its object the same side up
    guides: bool = False  # a condition keeps its body on one way through a phase, and means nothing at an instant
    homes: bool = False  # a condition puts a robot's joints at its home
    names_joints: bool = False  # a condition's options are a robot's joints, at the positions that it puts them
    words: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # options that take a word, and those words

    def said(self, *args: str, **options: float | str) -> str:
        """The text of a literal."""
        stated = (f"{key}={value if isinstance(value, str) else format(value, 'g')}" for key, value in options.items())
        return f"({' '.join((self.name, *args, *stated))})"

    @property
    def can_be_goal(self) -> bool:
        """Whether a goal may have it: it says where one object or one robot is to end."""
        places = self.locates or self.levels or self.homes or self.names_joints or self.roles[0] == "region"
        return (self.rigid and self.rests) or (self.kind == "condition" and (places or self.jointed))

    @property
    def meets(self) -> bool:
        """Whether its two bodies must touch at the instant at which it takes effect."""
        return self.touches or self.timing in ("forced", "instant")

    @property
    def confines(self) -> bool:
        """Whether a condition that lasts leaves its bodies no room to go round things."""
        return self.guides or self.touches or self.locates

    @property
    def grasps(self) -> bool:
        return self.rigid and not self.rests

    @property
    def slides(self) -> bool:
        return self.rests and self.driven

    @property
    def yields(self) -> bool:
        """Whether a mode lets contacts move its object, which stops when they do."""
        return self.driven and not self.inertial


def _contact(name: str, timing: Timing, sticks: bool) -> Signature:
    options = {"friction": 1.0 if sticks else 0.0} | ({"elasticity": 0.9} if timing == "instant" else {})
    return Signature(name, "contact", ("a", "b"), options, timing, sticks)


def spelling_key(name: str) -> str:
    """Predicate names ignore case and underscores."""
    return name.lower().replace("_", "")


def declare(signature: Signature) -> None:
    """Let skeletons that are read from now on use a predicate."""
    SIGNATURES[spelling_key(signature.name)] = signature


SIGNATURES: dict[str, Signature] = {}
for _signature in (
    Signature("stable", "mode", ("holder", "object"), rigid=True),
    Signature(
        "stableOn",
        "mode",
        ("support", "object"),
        {"friction": FRICTION},
        rigid=True,
        rests=True,
        words={"up": (*AXES, ANY)},
    ),
    Signature(
        "quasiStaticOn",
        "mode",
        ("support", "object"),
        {"friction": FRICTION},
        rests=True,
        driven=True,
        words={"up": (*AXES,)},
    ),
    Signature("dynamic", "mode", ("object",), driven=True, inertial=True),
    _contact("contact", "forced", sticks=False),
    _contact("contact_stick", "forced", sticks=True),
    _contact("bounce", "instant", sticks=False),
    _contact("bounce_stick", "instant", sticks=True),
    _contact("contact_complementary", "complementary", sticks=False),
    _contact("contact_complementary_stick", "complementary", sticks=True),
    Signature("oppose", "condition", ("finger1", "finger2", "object"), pinches=True),
    Signature("poseEq", "condition", ("a", "b"), locates=True, orients=True),
    Signature("positionEq", "condition", ("a", "b"), locates=True),
    Signature("touch", "condition", ("a", "b"), touches=True),
    Signature("above", "condition", ("support", "object")),
):
    declare(_signature)
SIGNATURES["contactslide"] = SIGNATURES["contact"]
RESERVED = frozenset(SIGNATURES)
"""A user's own condition cannot take these names. It may take those below, which earlier releases left free."""
for _signature in (
    Signature("onJoint", "mode", ("object",), driven=True, jointed=True),
    Signature("jointAt", "condition", ("object",), {"deg": 0.0, "m": 0.0}, jointed=True),
    Signature("upright", "condition", ("object",), {"deg": 5.0}, bounds=True, levels=True),
    Signature(
        "aligned", "condition", ("a", "b"), {"deg": 0.0}, bounds=True, words={"axis": (*AXES,), "along": (*AXES,)}
    ),
    Signature("inside", "condition", ("region", "object"), bounds=True),
    Signature("straight", "condition", ("body",), {"within": 0.002}, bounds=True, guides=True),
    Signature("home", "condition", ("robot",), homes=True),
    Signature("posture", "condition", ("robot",), names_joints=True),
):
    declare(_signature)

PINCH = SIGNATURES["oppose"]
"""What a grasp implies under real physics, if the skeleton does not say where the fingers close."""
ON_JOINT, JOINT_AT = SIGNATURES["onjoint"], SIGNATURES["jointat"]
"""The first is what any mode but a grasp comes to for an object with a joint."""
GRASP, REST, SLIDE, FLY = (SIGNATURES[key] for key in ("stable", "stableon", "quasistaticon", "dynamic"))
PUSH, TOUCH, ABOVE = (SIGNATURES[key] for key in ("contact", "touch", "above"))
INSIDE, SAME_POSE, HOME = (SIGNATURES[key] for key in ("inside", "poseeq", "home"))
"""The words in which the search writes a skeleton."""
ACTIONS = ("carry", "push", "tool", "handover", "throw", "regrasp", "clear", "open")
"""The kinds of action that a user can forbid it."""
NO_MODE = Signature("", "mode", ("object",))
"""What governs an object before its first mode, and a robot's part: none of the above."""
EXAMPLE_AXES = "(aligned gripper table along=-z)"
EXAMPLE_SLIP = "(contact {} {})"
EXAMPLE, EXAMPLE_GRASP, EXAMPLE_RIDE = "(dynamic ball)", "(stable {} {})", "(stableOn {} {})"
"""For messages."""


def spellings(kind: Kind | None = None) -> list[str]:
    """The usual spelling of every predicate known now, or of those of one kind, second names included."""
    names = dict.fromkeys(signature.name for signature in SIGNATURES.values() if kind in (None, signature.kind))
    return [*names, *["contact_slide"] * (kind in (None, "contact"))]
