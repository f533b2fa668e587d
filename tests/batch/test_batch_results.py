"""The journal, the table, the ranking, the map and the progress bar, with made-up results."""

import io
import math
from collections import Counter
from pathlib import Path

import matplotlib.image
import pyarrow.parquet as pq
import pytest
from batch_helpers import FALL, HEIGHT, rows, write

from lgp_nlp import InputError
from lgp_nlp.batch import store as storing
from lgp_nlp.batch.feasibility_map import draw_map, share
from lgp_nlp.batch.jobs import Job, Jobs
from lgp_nlp.batch.ranking import summary
from lgp_nlp.batch.result import Result
from lgp_nlp.batch.run import Run, Settings
from lgp_nlp.batch.store import opened, plan_file
from lgp_nlp.batch.sweep import Sweep, parse_parameter
from lgp_nlp.batch.table import csv_cell, write_table
from lgp_nlp.cli.batch_progress import progress_text


def batch_of(*files, seeds=1):
    return Jobs([write(file, FALL) for file in files], Sweep((parse_parameter(f"{HEIGHT}=-1"),)), seeds)


def test_what_a_resumed_run_solves_again():
    jobs = batch_of("a.yaml", "same.yaml", seeds=6)
    results = [
        Result("feasible", time_limit=5),
        Result("feasible", time_limit=5, cut_short=True),
        Result("time_limit", time_limit=5, cut_short=True),
        Result("crashed", time_limit=5),
        Result("refused", time_limit=5),
    ]
    with opened("out") as store:
        for job, result in zip(jobs, results, strict=False):
            store.record(job, result, "{}" if result.has_plan else None)

    def wanted(time_limit, retry=False):
        with opened("out") as store:
            return Run(jobs, store, Settings(1, None, time_limit, retry)).wanted

    assert [wanted(1), wanted(5), wanted(math.inf), wanted(5, retry=True)] == [1, 1, 3, 2]
    Path("out", plan_file(next(iter(jobs)))).unlink()
    assert wanted(5) == 2


def test_a_run_that_ends_between_plan_and_journal_leaves_the_job_pending(monkeypatch):
    (job,) = batch_of("a.yaml")

    def write_and_die(path, text):
        path.write_text(text)
        write("out/plans/.lgp-nlp-0123.tmp", "half a pl")
        raise SystemExit

    with pytest.raises(SystemExit), opened("out") as store:
        store.record(job, Result("time_limit"), "old")
        monkeypatch.setattr(storing, "write_atomically", write_and_die)
        store.record(job, Result("feasible"), "new")
    with opened("out") as store:
        assert store.result(job).status == "pending"
    assert [file.name for file in Path("out/plans").iterdir()] == [f"{job.id}.json"]


@pytest.mark.parametrize(
    ("file", "cause"),
    [("out", "not a folder"), ("out/results.csv", "no journal"), ("out/journal.sqlite", "cannot use the journal")],
)
def test_a_folder_that_cannot_be_used(file, cause):
    write(file, "someone else's data, at some length")
    with pytest.raises(InputError, match=cause), opened("out"):
        pass
    assert Path(file).read_text() == "someone else's data, at some length"


def test_names_stay_text_and_numbers_stay_numbers():
    names = ["=1+1.yaml", "007", '箱, "x".yaml']
    jobs = batch_of(*names)
    with opened("out") as store:
        store.record(next(iter(jobs)), Result("infeasible", 2.5, failing_literal="@ball", message="a\n=b"), "{}")
        write_table(jobs, store)
    table, text = pq.read_table("out/results.parquet"), rows()
    assert table["skeleton"].to_pylist() == names
    assert table.column_names == list(text[0])
    assert table.select([HEIGHT, "cost", "failing_phase"]).to_pylist()[0] == {
        HEIGHT: -1,
        "cost": 2.5,
        "failing_phase": None,
    }
    assert [row["skeleton"] for row in text] == ["'=1+1.yaml", "'007", names[2]]
    assert [text[0][key] for key in (HEIGHT, "failing_literal", "message")] == ["-1.0", "'@ball", "a\\n=b"]


@pytest.mark.parametrize(("text", "cell"), [("+a", "'+a"), (" -a", "' -a"), ("a;=b", "a;'=b"), ("(a b=1)", "(a b=1)")])
def test_no_cell_is_a_formula(text, cell):
    assert csv_cell(text) == cell


def test_skeletons_rank_by_success_and_then_by_cost():
    costs = {"never": [None, None], "cheap_but_rare": [0.1, None], "dear": [5, 7], "best": [1, 3]}
    results = [
        (Job("", name, (), 0), Result("feasible", cost) if cost else Result("infeasible", 0.01))
        for name, each in costs.items()
        for cost in each
    ]
    counts, _, *ranked = summary([*results, (Job("", "best", (), 0), Result("pending"))])
    assert counts == "9 jobs: 5 feasible, 3 infeasible, 1 pending"
    assert [line.split() for line in ranked] == [
        ["1", "2/2", "(100%)", "2", "best"],
        ["2", "2/2", "(100%)", "6", "dear"],
        ["3", "1/2", "(50%)", "0.1", "cheap_but_rare"],
        ["4", "0/2", "(0%)", "-", "never"],
    ]


@pytest.mark.parametrize(("values", "samples"), [("0:1:4", 1), ("0:1", 200)])
def test_the_map_is_blue_where_jobs_are_feasible(values, samples):
    sweep = Sweep(tuple(map(parse_parameter, ["fixed=1", f"$x^={values}", f"y={values}"])), samples)
    results = [
        (Job("", "$a_{", point, 0), Result("feasible" if point[1] < 0.5 < point[2] else "time_limit"))
        for point in sweep
    ]
    picture = matplotlib.image.imread(io.BytesIO(draw_map(results, sweep, "png")))
    height, width, _ = picture.shape
    down, across = (picture[:, : width * 3 // 4, 2] - picture[:, : width * 3 // 4, 0] > 0.4).nonzero()
    assert len(down) > 1000 and down.max() < 0.5 * height and across.max() < 0.5 * width


def test_jobs_that_were_not_searched_do_not_count_on_the_map():
    assert share(Counter(feasible=1, time_limit=1, crashed=5)) == 0.5
    assert math.isnan(share(Counter(refused=2)))


def test_the_rate_counts_only_this_run():
    assert progress_text(60, 120, 10, 5, 2) == "[##########..........] 60/120 | 2.0 jobs/s | 0:30 left | 2 workers"
    assert progress_text(1, 101, 1, 60, 1).endswith("1.0 jobs/min | 1:40:00 left | 1 worker")
    assert progress_text(0, 9, 0, 0, 0).endswith("0/9 | waiting for workers")
