"""One literal: its predicate, its arguments and its options."""

from collections.abc import Collection, Mapping

from lgp_nlp.errors import shown, unknown_name
from lgp_nlp.model.robot_kinds import HAND, ORIGIN, aliases, arm_joints, robot_parts
from lgp_nlp.model.task import Literal, Robot
from lgp_nlp.model.vocabulary import SIGNATURES, Signature, spelling_key, spellings
from lgp_nlp.reader.numerals import to_number

_ADD_A_HAND = (
    "mount the gripper on one of its links with 'gripper: LINK', or name its own with 'hand: {fingers: [A, B]}'"
)


def parse_literal(
    text: str, phase: int, line: int, bodies: Collection[str], robots: Mapping[str, Robot], during: bool = False
) -> Literal:
    """The literal for a text such as `(bounce ball floor elasticity=0.5)`. Raises ValueError with the cause."""
    name, *words = text[1:-1].split(" ")
    args = tuple(word for word in words if "=" not in word)
    args = tuple(arg if arg in bodies else aliases(robots).get(arg, arg) for arg in args)
    if spelling_key(name) not in SIGNATURES:
        raise ValueError(unknown_name("predicate", name, spellings()))
    signature = SIGNATURES[spelling_key(name)]
    if len(args) != len(signature.roles):
        raise ValueError(_wrong_count(name, signature, args, text, bodies))
    if cause := _mistimed(signature, during):
        raise ValueError(cause)
    joints: list[str] = []
    if signature.homes or signature.names_joints:
        args, joints = (_last_link(args[0], robots),), arm_joints(robots[args[0]])
    if causes := dict.fromkeys(_not_a_body(arg, bodies, robots) for arg in args if arg not in bodies):
        raise ValueError(" | ".join(causes))
    given, said = _options(name, signature, [word for word in words if "=" in word], joints * signature.names_joints)
    if signature.names_joints and not given:
        raise ValueError(f"give the position of at least one joint, as in {joints[0]}=0.5")
    options = {**signature.options, **given}
    return Literal(signature.name, args, options, phase, line, text, frozenset(given), during=during, words=said)


def _mistimed(signature: Signature, during: bool) -> str | None:
    if during and signature.kind != "condition":
        return f"'during' takes only conditions; a {signature.kind} begins under the 'do' of the phase before"
    if during and signature.pinches:
        return "this cannot stand under 'during'; put it beside the grasp, which keeps the fingers where they are"
    return "this is about a whole phase; put it under 'during'" if signature.guides and not during else None


def _last_link(name: str, robots: Mapping[str, Robot]) -> str:
    """The part that stands for a robot."""
    if name not in robots:
        raise ValueError(unknown_name("robot", name, robots) if robots else "the task has no robot")
    if not arm_joints(robots[name]):
        raise ValueError(f"'{name}' has no joints that move an arm; give one of its parts a pose instead")
    return [part for part, entry in robot_parts(robots).items() if entry.robot == name and entry.moves][-1]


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


def _options(
    name: str, signature: Signature, words: list[str], joints: list[str]
) -> tuple[dict[str, float], dict[str, str]]:
    """Those that are given a number, and those that are given a word."""
    known = {option.lower(): option for option in (*signature.options, *signature.words, *joints)}
    if signature.kind == "contact" and signature.timing != "instant":
        known["until"] = "until"
    given: dict[str, float] = {}
    said: dict[str, str] = {}
    for written, _, value in (word.partition("=") for word in words):
        option = known.get(written.lower())
        if option is None:
            raise ValueError(_not_an_option(written, name, signature, known.values()))
        if option in given or option in said:
            raise ValueError(f"'{option}' is given twice")
        found = f"'{shown(value, 40)}'" if value else "empty"
        if option not in signature.words:
            given[option] = to_number(value, f"'{option}'", found)
        elif said.setdefault(option, value.lower().removeprefix("+")) not in signature.words[option]:
            raise ValueError(f"'{option}' must be one of {', '.join(signature.words[option])}, not {found}")
    if signature.measure is None:
        if given.get("friction", 0) < 0:
            raise ValueError("'friction' cannot be negative")
        if not 0 <= given.get("elasticity", 0) <= 1:
            raise ValueError("'elasticity' must be from 0 to 1")
        if signature.bounds and not 0 <= given.get("deg", 0) < 180:
            raise ValueError("'deg' must be at least 0, and below 180")
        if signature.bounds and given.get("within", 0) < 0:
            raise ValueError("'within' cannot be negative")
    return given, said


def _not_an_option(option: str, name: str, signature: Signature, known: Collection[str]) -> str:
    if option.lower() == "until" and signature.timing == "instant":
        return "a bounce lasts one instant, so it takes no 'until'"
    if option.lower() == "until" and signature.kind == "mode":
        return "a mode lasts until the object's next mode, so it takes no 'until'"
    return (
        unknown_name("joint" if signature.names_joints else "option", option, known)
        if known
        else f"'{shown(name)}' takes no options"
    )
