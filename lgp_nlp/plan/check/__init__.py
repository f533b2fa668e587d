"""The independent check: judges a motion from its numbers alone, with Pinocchio and coal."""

from lgp_nlp.plan.check.judge import check, measure
from lgp_nlp.plan.check.start import check_start
from lgp_nlp.plan.check.violation import Violation, worst_per_literal

__all__ = ["Violation", "check", "check_start", "measure", "worst_per_literal"]
