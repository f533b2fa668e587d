"""The rows and costs that a user has added from Python, and the quantities that they may use."""

from collections.abc import Sequence
from functools import lru_cache

import casadi as ca
import numpy as np
from casadi import SX

from lgp_nlp.geometry.symbolic import Known
from lgp_nlp.model.user_terms import Quantity, UserTerm
from lgp_nlp.predicates.contacts.contact import Contact
from lgp_nlp.program import Label, Path, Signal, Term
from lgp_nlp.program.kernel import Equation

SCALED_TOLERANCE = 0.01  # what the check's tolerance becomes in the program's scaled rows, as one millimetre does


def mean_force(impulse: SX, tau_before: SX, tau_after: SX, sign: Known) -> SX:
    """F = ± J / ((τ₋ + τ₊) / 2) [N]."""
    return sign * impulse / ((tau_before + tau_after) / 2)


def total(*vectors: SX) -> SX:
    return sum(vectors[1:], vectors[0])


def signal_of(path: Path, contacts: Sequence[Contact], quantity: Quantity) -> Signal:
    kind, names, step, _ = quantity
    if kind in ("pose", "joints"):
        return path.pose(names[0], step) if kind == "pose" else path.joints[names[0]][step]
    if kind == "tau":
        return path.own_tau(max(path.task.phase_of(step), 1))
    own = [(c, s) for c in contacts if {c.host, c.guest} == set(names) for s in c.samples if s.step == step]
    if kind == "poa":
        return own[0][1].place.part(0, 3)
    forces = []
    for contact, (_, acts_at, _, impulse) in own:
        taus, sign = (path.tau(path.preceding.get(acts_at)), path.tau(acts_at)), 1 if contact.host == names[0] else -1
        forces.append(path.call(mean_force, impulse, *taus, path.constant(sign)))
    return path.call(total, *forces)


def terms_of(path: Path, contacts: Sequence[Contact], term: UserTerm) -> list[Term]:
    """One for each row. A coarse grid gets those rows that use no other steps than its own."""
    grid = set(path.grid)
    given = [signal_of(path, contacts, q) if q.step in grid else path.input(np.ones(q.size)) for q in term.quantities]
    rows, scale = path.call(_equation(term), *given), 1.0 if term.kind == "cost" else SCALED_TOLERANCE / term.tolerance
    return [
        Term(term.kind, rows.part(row, 1), scale, label_of(term, row))
        for row, steps in enumerate(term.steps)
        if steps <= grid
    ]


def label_of(term: UserTerm, row: int) -> Label:
    bodies = dict.fromkeys(name for q in term.quantities if q.step in term.steps[row] for name in q.names)
    return Label(term.name, None, 0, tuple(bodies), max(term.steps[row], default=0), term.unit)


@lru_cache(maxsize=64)
def _equation(term: UserTerm) -> Equation:
    def user_term(*quantities: SX) -> SX:
        return ca.vertcat(*map(SX, term.evaluate(ca.vertcat(*quantities).nonzeros(), ca)))

    return user_term
