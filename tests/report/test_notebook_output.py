"""What a notebook shows: the summary, the animation, the table and the plots."""

import json
import sys
from dataclasses import replace
from functools import cache
from html.parser import HTMLParser
from io import StringIO
from pathlib import Path

import failing_tasks as tasks
import matplotlib
import numpy as np
import pytest

import lgp_nlp
from lgp_nlp.view.page import render_page
from lgp_nlp.view.plots import KINDS

pytestmark = pytest.mark.filterwarnings("error")

ODD = "$a^$<script>\"Шар'"
NOTEBOOKS = sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb"))


@cache
def plan_of(name):
    if name == "odd":
        objects = {ODD: {"sphere": 0.05, "position": [0, 0, 1]}, "床": {"box": [1, 1, 0.1]}}
        skeleton = [
            {"do": f"(bounce {ODD} 床)", "steps": 4, "duration": 0.1, "free_time": False},
            {"do": "()", "steps": 2, "duration": 0.05},
        ]
        task = {"description": "<b>$x$", "objects": objects, "initially": f"(dynamic {ODD})", "skeleton": skeleton}
        return lgp_nlp.solve(task)
    if name == "empty":
        return lgp_nlp.solve({"objects": {"ball": {"sphere": 1}}, "skeleton": [{"do": "()", "steps": 1}]})
    if name == "damaged":
        data = tasks.standing_still(tasks.HURRIED_ELBOW).to_dict()
        history = [None, {"iterations": 1, "violation": None}, {"iterations": "x"}]
        data |= {"times": [0] * len(data["times"]), "costs": {"control": None}, "solver": {"history": history}}
        return lgp_nlp.Plan.from_dict(data)
    return lgp_nlp.solve(name)


class Parsed(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.tags, self.pieces = {}, []
        self.feed(markup)

    def handle_starttag(self, tag, attributes):
        self.tags[tag] = dict(attributes)

    def handle_data(self, data):
        self.pieces.append(data)


def test_the_summary():
    assert "feasible, 45 steps" in plan_of("bouncing_ball")._repr_html_()
    assert "0.2856 s (free)" in plan_of("bouncing_ball")._repr_html_()
    assert "tolerance 1 mm" in plan_of("odd")._repr_html_()
    assert "infeasible" in plan_of("damaged")._repr_html_()


@pytest.mark.parametrize(
    "shown", [lambda plan: plan, lgp_nlp.diagnose, lambda plan: plan.violation_table().query("ratio > 1")[["literal"]]]
)
def test_names_stay_text_in_html(shown):
    parsed = Parsed(shown(plan_of("odd"))._repr_html_())
    assert "script" not in parsed.tags
    assert f"(bounce {ODD} 床)" in "".join(parsed.pieces)
    assert all(piece == "$" for piece in parsed.pieces if "$" in piece)


def test_the_animation_carries_its_whole_page():
    plan = plan_of("odd")
    tags = Parsed(plan.animation(height=300)._repr_html_()).tags
    assert list(tags) == ["iframe"]
    assert tags["iframe"]["srcdoc"] == render_page(plan, meshes=False)
    assert "height: 300px" in tags["iframe"]["style"]
    with pytest.raises(TypeError, match="height must be a whole number"):
        plan.animation(height="300px")


def test_the_table():
    plan = plan_of("odd")
    table, everything = plan.violation_table(), plan.violation_table(within_tolerance=True)
    assert list(table.error) == [violation.error for violation in plan.violations]
    assert len(everything) > len(everything[everything.ratio > 1]) == len(table)
    valid = plan_of("bouncing_ball").violation_table()
    assert valid.empty and list(valid.dtypes) == list(table.dtypes)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", ["push_with_stick", "odd", "empty", "damaged"])
def test_every_plot_of_every_sort_of_plan(name, kind):
    assert plan_of(name).plot(kind)._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize("kind", ["violations", "forces"])
def test_names_stay_text_in_plots(kind):
    picture = StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        plan_of("odd").plot(kind).savefig(picture, format="svg")
    text = "".join(Parsed(picture.getvalue()).pieces)
    assert ODD in text
    assert "床" in text or r"\u5e8a" in text


def test_the_heat_map_is_warm_where_the_plan_is_wrong():
    plan = tasks.standing_still(tasks.FAR_GOAL)
    axes = plan.plot().axes[0]
    row = [label.get_text() for label in axes.get_yticklabels()].index("(poseEq stick target): poseEq position")
    assert np.flatnonzero(axes.collections[0].get_array().filled(-9)[row] > 0).tolist() == [plan.task.steps]
    assert [line.get_xdata()[0] for line in axes.lines] == pytest.approx([2])


def test_the_plots_show_the_plans_numbers():
    ball, push = plan_of("bouncing_ball"), plan_of("push_with_stick")
    assert np.allclose(ball.plot("tau").axes[0].lines[0].get_ydata(), np.diff(ball.times)[:40])
    assert np.allclose(push.plot("joints").axes[6].lines[0].get_ydata(), push.joints["panda"][:, 3])
    force, point = ball.plot("forces").axes
    assert force.get_title("left") == "Force of floor on ball"
    assert force.lines[3].get_ydata() == pytest.approx(np.linalg.norm(ball.forces[0]))
    assert point.lines[2].get_ydata() == pytest.approx(-0.05, abs=1e-4)


def test_a_plot_with_nothing_to_show_says_so():
    plan = replace(plan_of("empty"), solver={})
    for kind in ("forces", "joints", "convergence", "sparsity"):
        assert plan.plot(kind).texts[0].get_text().startswith("This plan has no ")
    with pytest.raises(ValueError, match="unknown plot 'force'; did you mean 'forces'"):
        plan.plot("force")


@pytest.mark.parametrize(("library", "method"), [("matplotlib", "plot"), ("pandas", "violation_table")])
def test_a_missing_library_names_the_extra(monkeypatch, library, method):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(lgp_nlp.LgpError, match=rf"needs {library}.*lgp-nlp\[notebooks\]") as caught:
        getattr(plan_of("empty"), method)()
    assert isinstance(caught.value, ImportError)


def test_the_notebooks_are_stored_without_outputs():
    assert len(NOTEBOOKS) >= 3
    for notebook in NOTEBOOKS:
        cells = json.loads(notebook.read_text("utf-8"))["cells"]
        assert not any(cell.get("outputs") or cell.get("execution_count") for cell in cells), notebook.name
