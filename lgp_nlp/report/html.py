"""A plan's summary and a diagnosis as HTML, for notebooks."""

import html
from collections.abc import Iterable, Mapping, Sequence

from lgp_nlp.errors import shown
from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.report.content import costs_by_size, grouped
from lgp_nlp.report.polish import polish_lines
from lgp_nlp.report.text import headline, moment, size

_MOST_ROWS = 12
_LEFT = 'style="text-align: left; vertical-align: top; padding-right: 1em"'


def without_math(markup: str) -> str:
    """Put each of MathJax's delimiters in an element of its own, where it pairs with no other."""
    return markup.replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


def summary_html(plan: CheckedPlan) -> str:
    task = plan.task
    colour = "#2a8a4a" if plan.feasible else "#d1402f"
    parts = [f'<p><b style="color: {colour}">{_text(headline(plan))}</b><br>{_text(task.description)}</p>']
    phases = [
        (
            number or "start",
            f"{plan.times[end]:.4g} s" + (" (free)" if number and task.has_free_time(number) else ""),
            " ".join("during: " * each.during + each.text for each in task.literals if each.phase == number) or "()",
        )
        for number, end in enumerate(task.ends)
        if number or any(literal.phase == 0 for literal in task.literals)
    ]
    parts.append(_table(("Phase", "Ends at", "Literals"), phases))
    if broken := [rule for rules in grouped(plan.violations) for rule in rules]:
        rows = [(rule.worst.line or "", rule.worst.literal, size(rule), moment(rule)) for rule in broken]
        parts.append(_table(("Line", "Violated", "By", "When"), rows))
        parts.append("<p><code>lgp_nlp.diagnose(plan)</code> looks for the cause.</p>")
    elif costs := costs_by_size(plan):
        parts.append(f"<p>Costs: {_text(', '.join(f'{name} {value:.3g}' for name, value in costs.items()))}</p>")
        parts += [f"<p>{'<br>'.join(map(_text, lines))}</p>" for lines in [polish_lines(plan)] if lines]
    return f"<div>{''.join(parts)}</div>"


def sections_html(title: str, sections: Mapping[str, Sequence[str]], code: Sequence[str]) -> str:
    rows = (
        f"<tr><th {_LEFT}>{_text(heading.capitalize())}</th><td {_LEFT}>{'<br>'.join(map(_text, lines))}</td></tr>"
        for heading, lines in sections.items()
    )
    lines = "<pre>{}</pre>".format("\n".join(map(_text, code))) if code else ""
    return f"<div><p><b>{_text(title)}</b></p><table>{''.join(rows)}</table>{lines}</div>"


def _text(value: object) -> str:
    return without_math(html.escape(shown(str(value), 1000)))


def _table(headings: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    def line(tag: str, cells: Iterable[object]) -> str:
        return f"<tr>{''.join(f'<{tag} {_LEFT}>{_text(cell)}</{tag}>' for cell in cells)}</tr>"

    body = "".join(line("td", row) for row in rows[:_MOST_ROWS])
    more = f"<p>and {len(rows) - _MOST_ROWS} more</p>" if len(rows) > _MOST_ROWS else ""
    return f"<table><thead>{line('th', headings)}</thead><tbody>{body}</tbody></table>{more}"
