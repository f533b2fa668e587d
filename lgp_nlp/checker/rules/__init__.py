"""The rules, one short function each. Importing a module adds its predicates' rules to `literals.RULES`."""

from lgp_nlp.checker.rules import attachments, collisions, contacts, dynamics, joints, literals, numbers, sliding

_OF_ROBOTS = (numbers.timing_rules, joints.rules, joints.effort_rules)
FAMILIES = (*_OF_ROBOTS, attachments.rules, literals.rules, dynamics.rules, contacts.rules, collisions.rules)
