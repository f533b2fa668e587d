"""A plan's violations as a pandas table."""

import pandas as pd

from lgp_nlp.checker import measure
from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.report.html import without_math
from lgp_nlp.scene import Scene

_COLUMNS = {
    "line": int,
    "literal": str,
    "rule": str,
    "bodies": object,
    "phase": int,
    "step": float,
    "time": float,
    "error": float,
    "tolerance": float,
    "unit": str,
    "ratio": float,
}


class ViolationTable(pd.DataFrame):
    """A DataFrame in which a notebook does not typeset `$` in names as mathematics. Its selections are alike."""

    @property
    def _constructor(self) -> type["ViolationTable"]:
        return ViolationTable

    def _repr_html_(self) -> str | None:
        markup = super()._repr_html_()
        return markup and without_math(markup)


def violation_table(plan: CheckedPlan, within_tolerance: bool) -> pd.DataFrame:
    records = measure(Scene(plan.task), plan.motion) if within_tolerance else plan.violations
    rows = [[getattr(record, column) for column in _COLUMNS] for record in records]
    return ViolationTable(rows, columns=list(_COLUMNS)).astype(_COLUMNS)
