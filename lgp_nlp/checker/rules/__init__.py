"""The rules, one short function each. Importing a module adds its predicates' rules to `literals.RULES`."""

from lgp_nlp.checker.rules import (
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
_REAL = (holding.rules, support.rules)
FAMILIES = (*_GENERAL, attachments.rules, literals.rules, dynamics.rules, contacts.rules, *_REAL, collisions.rules)
