"""What a search tried and why it dropped it, in words. It reads the account that a plan carries, as JSON data."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from lgp_nlp.checker import amount
from lgp_nlp.model.task import Task
from lgp_nlp.reader.goals import placed_by

_MOST_TOLD = 4  # moves, and reasons, in a summary


def why_dropped(entry: Mapping[str, Any]) -> str:
    """For one of the moves that were tried."""
    if entry.get("fragile"):
        return "it worked, but the push would stray if it were run open loop"
    if not (setback := entry.get("setback")):
        return "it worked" if entry["worked"] else "no plan was found"
    bodies = [f"'{name}'" for name in setback["bodies"]]
    if entry["in_the_way"]:
        return f"{' and '.join(map(repr, entry['in_the_way']))} in the way"
    if setback["cause"] == "reach":
        return f"{bodies[0]} stays {amount(setback['size'], 'm')} from any free place for its hand"
    if setback["cause"] == "blocked":
        return f"{' runs into '.join(bodies)}, {amount(setback['size'], 'm')} deep"
    return f"'{setback['rule']}' does not hold for {' and '.join(bodies)}"


def why_no_skeleton(task: Task, account: Mapping[str, Any]) -> list[str]:
    """First the reasons that need no solver, on the goal's line; then the moves that failed where it got furthest."""
    lines = []
    for entry in account["ruled_out"][-_MOST_TOLD:]:
        literal = next((each for each in task.goal if placed_by(task, each) == entry["object"]), task.goal[0])
        lines.append(f"{f'line {literal.line} ' * bool(literal.line)}{literal.text}: {entry['reason']}")
    furthest = max((entry["after"] for entry in account["tried"]), default=0)
    failed = [entry for entry in account["tried"] if entry["after"] == furthest and not entry["worked"]]
    for move, times in Counter(entry["move"] for entry in failed).most_common(_MOST_TOLD):
        why = Counter(why_dropped(entry) for entry in reversed(failed) if entry["move"] == move).most_common(1)[0][0]
        lines.append(f"tried{f' {times} times' * (times > 1)} to {move}: {why}")
    return lines
