"""The predicates that a skeleton may use: their names, arguments and options."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

Kind = Literal["mode", "contact", "condition"]
Timing = Literal["forced", "instant", "complementary"]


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
    """What a predicate takes. `options` holds the defaults; contacts also take `until`."""

    name: str
    kind: Kind
    roles: tuple[str, ...]
    options: Mapping[str, float] = field(default_factory=dict)
    timing: Timing | None = None
    sticks: bool = False
    measure: Measure | None = None

    @property
    def meets(self) -> bool:
        """Whether its two bodies must touch at the instant at which it takes effect."""
        return self.name == "touch" or self.timing in ("forced", "instant")


def _contact(name: str, timing: Timing, sticks: bool) -> Signature:
    options = {"friction": 1.0 if sticks else 0.0} | ({"elasticity": 0.9} if timing == "instant" else {})
    return Signature(name, "contact", ("a", "b"), options, timing, sticks)


def spelling_key(name: str) -> str:
    """Predicate names ignore case and underscores."""
    return name.lower().replace("_", "")


SIGNATURES: dict[str, Signature] = {
    spelling_key(signature.name): signature
    for signature in (
        Signature("stable", "mode", ("holder", "object")),
        Signature("stableOn", "mode", ("support", "object")),
        Signature("quasiStaticOn", "mode", ("support", "object")),
        Signature("dynamic", "mode", ("object",)),
        _contact("contact", "forced", sticks=False),
        _contact("contact_stick", "forced", sticks=True),
        _contact("bounce", "instant", sticks=False),
        _contact("bounce_stick", "instant", sticks=True),
        _contact("contact_complementary", "complementary", sticks=False),
        _contact("contact_complementary_stick", "complementary", sticks=True),
        Signature("oppose", "condition", ("finger1", "finger2", "object")),
        Signature("poseEq", "condition", ("a", "b")),
        Signature("positionEq", "condition", ("a", "b")),
        Signature("touch", "condition", ("a", "b")),
        Signature("above", "condition", ("support", "object")),
    )
}
SIGNATURES["contactslide"] = SIGNATURES["contact"]


def spellings() -> list[str]:
    """The usual spelling of every predicate known now, second names included."""
    return [*dict.fromkeys(signature.name for signature in SIGNATURES.values()), "contact_slide"]
