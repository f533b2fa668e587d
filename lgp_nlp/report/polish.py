"""What polishing did to a plan, and what its multipliers say."""

from typing import Any

from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.report.words import placed


def polish_account(plan: CheckedPlan) -> dict[str, Any] | None:
    """None for a plan that was not polished, or whose file says something else under that key."""
    match account := plan.solver.get("polish", {}):
        case {"converged": bool(), "cost_before": float(), "cost_after": float(), "prices": list(prices)}:
            keys = {"line": int, "literal": str, "rule": str, "relaxed_by": str, "saving": float}
            if all(isinstance(p, dict) and {key: type(p.get(key)) for key in keys} == keys for p in prices):
                return dict(account)
    return None


def polish_lines(plan: CheckedPlan) -> list[str]:
    """The outcome, and then what costs most."""
    if not (account := polish_account(plan)):
        return []
    before, after = account["cost_before"], account["cost_after"]
    verdict = "converged to a local optimum" if account["converged"] else "did not converge"
    change = f"the cost fell from {before:.4g} to {after:.4g}" if after < before else "the first plan is kept"
    return [f"polish: {verdict}; {change}"] + [
        f"{placed(p['line'], p['literal'])}, {p['rule']}: easing it by {p['relaxed_by']} saves {p['saving']:.2g}"
        for p in account["prices"]
    ]
