"""The rules, one short function each. Importing a module adds its predicates' rules to `literals.RULES`."""

from lgp_nlp.checker.rules import attachments, collisions, contacts, dynamics, joints, literals, numbers, sliding
from lgp_nlp.checker.rules.user_terms import rules as user_rules

_GENERAL = (numbers.timing_rules, joints.rules, joints.effort_rules, user_rules)
FAMILIES = (*_GENERAL, attachments.rules, literals.rules, dynamics.rules, contacts.rules, collisions.rules)
