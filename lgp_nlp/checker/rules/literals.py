"""Which rules judge each mode and each condition."""

from collections.abc import Callable, Iterator

from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.readings import Readings, Subject
from lgp_nlp.model.task import Literal

Rules = Callable[[Replay, Literal], Iterator[Readings]]
RULES: dict[str, Rules] = {}


def judges(predicate: str) -> Callable[[Rules], Rules]:
    """Make the decorated function the rules for each literal of a predicate."""

    def register(rules: Rules) -> Rules:
        RULES[predicate] = rules
        return rules

    return register


def rules(replay: Replay) -> Iterator[Readings]:
    for literal in (*replay.task.of_kind("condition"), *replay.task.of_kind("mode")):
        yield from rules_of(replay, literal)
    for literal in replay.task.goal if replay.task.phases else ():
        yield from reached(replay, literal)


def rules_of(replay: Replay, literal: Literal) -> Iterator[Readings]:
    return (own_measure if literal.signature.measure else RULES.get(literal.predicate, own_measure))(replay, literal)


def reached(replay: Replay, literal: Literal) -> Iterator[Readings]:
    """A goal's condition holds at the last step, and a goal's mode is its object's last."""
    if literal.signature.kind == "condition":
        yield from rules_of(replay, literal)
        return
    last = replay.task.mode(literal.args[-1], replay.task.steps)
    unmet = not last or (last.predicate, last.args) != (literal.predicate, literal.args)
    yield Readings.forbid("goal", Subject.of_literal(literal), replay.task.steps, unmet, "does not hold at the end")


def own_measure(replay: Replay, literal: Literal) -> Iterator[Readings]:
    """|error(poses, options)| ≤ tolerance for a user's condition. A literal with no rule never counts as met."""
    measure, subject, steps = literal.signature.measure, Subject.of_literal(literal), replay.steps_of(literal)
    if measure is None:
        yield Readings.forbid(literal.predicate, subject, steps[0], True, "has no measure to be checked by")
        return
    placed = ([replay.pose(name)[step].tolist() for name in literal.args] for step in steps)
    errors = [abs(float(measure.error(each, literal.options))) for each in placed]
    meaning = "from holding" if measure.unit else f"is off by {'up to ' * literal.during}{max(errors):.3g}"
    yield Readings(literal.predicate, subject, steps, errors, measure.tolerance, measure.unit, meaning)
