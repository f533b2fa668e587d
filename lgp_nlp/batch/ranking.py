"""A batch's results in a few lines, with its skeletons ranked."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from statistics import median

from lgp_nlp.batch.jobs import Job
from lgp_nlp.batch.result import STATUSES, Result


@dataclass
class _Score:
    statuses: Counter[str] = field(default_factory=Counter)
    costs: list[float] = field(default_factory=list)

    @property
    def finished(self) -> int:
        return self.statuses.total() - self.statuses["pending"]

    @property
    def success(self) -> float:
        return self.statuses["feasible"] / max(self.finished, 1)

    @property
    def cost(self) -> float:
        return median(self.costs) if self.costs else math.inf


def summary(results: Iterable[tuple[Job, Result]]) -> list[str]:
    """The best skeleton has the largest share of feasible jobs, and then the lowest median cost among those."""
    scores: defaultdict[str, _Score] = defaultdict(_Score)
    examples: dict[str, str] = {}
    for job, result in results:
        scores[job.skeleton].statuses[result.status] += 1
        if result.status == "feasible" and result.cost is not None:
            scores[job.skeleton].costs.append(result.cost)
        if result.message and not result.has_plan:
            examples.setdefault(result.status, result.message)
    rows = [("rank", "feasible", "median cost", "skeleton")]
    ranked = sorted(scores.items(), key=lambda item: (-item[1].success, item[1].cost))
    for rank, (name, score) in enumerate(ranked, 1):
        share = f"{score.statuses['feasible']}/{score.finished} ({score.success:.0%})"
        rows.append((str(rank), share, f"{score.cost:.4g}" if score.costs else "-", name))
    widths = [max(len(row[column]) for row in rows) for column in range(3)]
    total = sum((score.statuses for score in scores.values()), Counter[str]())
    counts = ", ".join(f"{total[status]} {status}" for status in STATUSES if total[status])
    return [
        f"{total.total()} job{'s' * (total.total() != 1)}: {counts}",
        *("  ".join([*map(str.rjust, row, widths), row[3]]) for row in rows),
        *(f"first {status}: {message}" for status, message in examples.items()),
    ]
