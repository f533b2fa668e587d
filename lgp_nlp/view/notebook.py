"""A plan in Jupyter: its summary and its animation, as HTML that needs nothing from the kernel's machine."""

import html
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral

from lgp_nlp.plan.plan import Plan
from lgp_nlp.report.content import costs_by_size, grouped
from lgp_nlp.report.text import headline, moment, size
from lgp_nlp.task.places import shown
from lgp_nlp.view.page import render_page

_MOST_ROWS = 12
_LEFT = 'style="text-align: left; vertical-align: top; padding-right: 1em"'


@dataclass(frozen=True, repr=False)
class Animation:
    """The viewer's page inside a frame. The frame may run its scripts, but cannot touch the notebook."""

    page: str
    height: int

    def __repr__(self) -> str:
        return "<animation: needs a notebook that shows HTML>"

    def _repr_html_(self) -> str:
        style = f"width: 100%; height: {self.height}px; border: 0"
        return (
            f'<iframe title="Plan" sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(self.page)}"></iframe>'
        )


def animation(plan: Plan, meshes: bool, height: int) -> Animation:
    if not isinstance(height, Integral):
        raise TypeError(f"height must be a whole number of pixels, not {height!r}")
    if height <= 0:
        raise ValueError(f"height must be above 0, not {height}")
    return Animation(render_page(plan, meshes=meshes), height)


def without_math(markup: str) -> str:
    """Put each of MathJax's delimiters in an element of its own, where it pairs with no other."""
    return markup.replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


def summary_html(plan: Plan) -> str:
    task = plan.task
    colour = "#2a8a4a" if plan.feasible else "#d1402f"
    parts = [f'<p><b style="color: {colour}">{_text(headline(plan))}</b><br>{_text(task.description)}</p>']
    phases = [
        (
            number or "start",
            f"{plan.times[end]:.4g} s" + (" (free)" if number and task.has_free_time(number) else ""),
            " ".join(literal.text for literal in task.literals if literal.phase == number) or "()",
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
    return f"<div>{''.join(parts)}</div>"


def sections_html(title: str, sections: Mapping[str, Sequence[str]]) -> str:
    rows = (
        f"<tr><th {_LEFT}>{_text(heading.capitalize())}</th><td {_LEFT}>{'<br>'.join(map(_text, lines))}</td></tr>"
        for heading, lines in sections.items()
    )
    return f"<div><p><b>{_text(title)}</b></p><table>{''.join(rows)}</table></div>"


def _text(value: object) -> str:
    return without_math(html.escape(shown(str(value), 1000)))


def _table(headings: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    def line(tag: str, cells: Iterable[object]) -> str:
        return f"<tr>{''.join(f'<{tag} {_LEFT}>{_text(cell)}</{tag}>' for cell in cells)}</tr>"

    body = "".join(line("td", row) for row in rows[:_MOST_ROWS])
    more = f"<p>and {len(rows) - _MOST_ROWS} more</p>" if len(rows) > _MOST_ROWS else ""
    return f"<table><thead>{line('th', headings)}</thead><tbody>{body}</tbody></table>{more}"
