"""Rules for the constraints that a user has added from Python."""

from collections.abc import Iterator

import numpy as np

from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.readings import Readings, Subject
from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.user_terms import Quantity


def rules(replay: Replay) -> Iterator[Readings]:
    """The user's own arithmetic, on the plan's numbers. A row is reported at the last step that it uses."""
    for term in (term for term in replay.task.terms if term.kind != "cost"):
        rows = np.array(term.evaluate([*np.concatenate([_measured(replay, q) for q in term.quantities])], np), float)
        errors, steps = np.abs(rows) if term.kind == "equal" else -rows, [max(at, default=0) for at in term.steps]
        bodies = tuple(dict.fromkeys(name for quantity in term.quantities for name in quantity.names))
        subject, meaning = Subject(0, f"({term.name})", bodies), "from holding" if term.unit else "does not hold"
        yield Readings(term.name, subject, steps, errors, term.tolerance, term.unit, meaning)


def _measured(replay: Replay, quantity: Quantity) -> Array:
    """A contact's force is the sum of its samples at that step, and its point of attack is the strongest one's."""
    kind, names, step, _ = quantity
    if kind in ("pose", "joints"):
        return (replay.pose(names[0]) if kind == "pose" else replay.motion.joints[names[0]])[step]
    if kind == "tau":
        return replay.taus[[max(step, 1)]]
    samples = [
        (sign * track.impulse[row] / replay.taus[track.acts_at[row] :][:2].mean(), track.poa[row])
        for track in replay.motion.contacts
        for sign in [1] * (track.bodies == names) + [-1] * (track.bodies == names[::-1])
        for row in np.flatnonzero(track.steps == step)
    ]
    if kind == "force":
        return sum((force for force, _ in samples), np.zeros(3))
    return max(samples, key=lambda sample: float(sample[0] @ sample[0]))[1] if samples else np.full(3, np.nan)
