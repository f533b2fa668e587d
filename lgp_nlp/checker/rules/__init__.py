"""The rules, one short function each. Importing a module adds its predicates' rules to `literals.RULES`."""

from lgp_nlp.checker.rules import (
    articulations,
    attachments,
    collisions,
    contacts,
    dynamics,
    holding,
    joints,
    literals,
    numbers,
    sliding,
    support,
)
from lgp_nlp.checker.rules.user_terms import rules as user_rules

_GENERAL = (numbers.timing_rules, joints.rules, joints.effort_rules, user_rules)
_BEARING = (holding.rules, support.rules, articulations.rules)
FAMILIES = (*_GENERAL, attachments.rules, literals.rules, dynamics.rules, contacts.rules, *_BEARING, collisions.rules)
