"""One literal: its predicate, its arguments and its options."""

from collections.abc import Collection, Mapping

from lgp_nlp.errors import shown, unknown_name
from lgp_nlp.model.robot_kinds import HAND, ORIGIN, aliases, robot_parts
from lgp_nlp.model.task import Literal, Robot
from lgp_nlp.model.vocabulary import SIGNATURES, Signature, spelling_key, spellings
from lgp_nlp.reader.numerals import to_number

_ADD_A_HAND = (
    "mount the gripper on one of its links with 'gripper: LINK', or name its own with 'hand: {fingers: [A, B]}'"
)


def parse_literal(text: str, phase: int, line: int, bodies: Collection[str], robots: Mapping[str, Robot]) -> Literal:
    """The literal for a text such as `(bounce ball floor elasticity=0.5)`. Raises ValueError with the cause."""
    name, *words = text[1:-1].split(" ")
    args = tuple(word for word in words if "=" not in word)
    args = tuple(arg if arg in bodies else aliases(robots).get(arg, arg) for arg in args)
    if spelling_key(name) not in SIGNATURES:
        raise ValueError(unknown_name("predicate", name, spellings()))
    signature = SIGNATURES[spelling_key(name)]
    if len(args) != len(signature.roles):
        raise ValueError(_wrong_count(name, signature, args, text, bodies))
    if causes := dict.fromkeys(_not_a_body(arg, bodies, robots) for arg in args if arg not in bodies):
        raise ValueError(" | ".join(causes))
    given = _options(name, signature, [word for word in words if "=" in word])
    return Literal(signature.name, args, {**signature.options, **given}, phase, line, text, frozenset(given))


def _wrong_count(name: str, signature: Signature, args: tuple[str, ...], text: str, bodies: Collection[str]) -> str:
    for body in bodies:
        if (" " in body or "=" in body) and f" {body}" in text:
            return f"a literal cannot name '{body}'; rename it without spaces or '='"
    count, usage = len(signature.roles), " ".join((name, *signature.roles))
    options = "".join(f" {option}={value:g}" for option, value in signature.options.items())
    return f"expected {count} {'body' if count == 1 else 'bodies'}, as in ({usage}{options}), not {len(args)}"


def _not_a_body(name: str, bodies: Collection[str], robots: Mapping[str, Robot]) -> str:
    if name in robots:
        own = [part for part, entry in robot_parts(robots).items() if entry.robot == name and "#" not in part]
        example = next((part for part in own if part.rpartition(".")[2] == "gripper"), own[-1])
        return f"'{name}' is a robot; name one of its parts, such as '{example}'"
    if name in HAND and len(robots) == 1:
        return f"the robot has no '{name}'; {_ADD_A_HAND}"
    if name.strip(",") in bodies:
        return "separate the bodies with spaces, not commas"
    return unknown_name("body", name, (body for body in bodies if not body.endswith(ORIGIN)))


def _options(name: str, signature: Signature, words: list[str]) -> dict[str, float]:
    known = {option.lower(): option for option in signature.options}
    if signature.kind == "contact" and signature.timing != "instant":
        known["until"] = "until"
    given: dict[str, float] = {}
    for written, _, value in (word.partition("=") for word in words):
        option = known.get(written.lower())
        if option is None:
            raise ValueError(_not_an_option(written, name, signature, known.values()))
        if option in given:
            raise ValueError(f"'{option}' is given twice")
        given[option] = to_number(value, f"'{option}'", f"'{shown(value, 40)}'" if value else "empty")
    if signature.measure is None:
        if given.get("friction", 0) < 0:
            raise ValueError("'friction' cannot be negative")
        if not 0 <= given.get("elasticity", 0) <= 1:
            raise ValueError("'elasticity' must be from 0 to 1")
    return given


def _not_an_option(option: str, name: str, signature: Signature, known: Collection[str]) -> str:
    if option.lower() == "until" and signature.timing == "instant":
        return "a bounce lasts one instant, so it takes no 'until'"
    if option.lower() == "until" and signature.kind == "mode":
        return "a mode lasts until the object's next mode, so it takes no 'until'"
    return unknown_name("option", option, known) if known else f"'{shown(name)}' takes no options"
