"""Modes, contacts and conditions: the variables and equations of each, and what it proposes for the start.

Importing these modules defines their predicates.
"""

from lgp_nlp.predicates import bounds, conditions, postures
from lgp_nlp.predicates.modes import articulated, dynamic, quasi_static, stable
