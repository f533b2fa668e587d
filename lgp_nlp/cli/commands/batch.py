"""`lgp-nlp batch FILE... -o DIR [--seeds N] [--vary PATH=VALUES] [--workers N | --scheduler ADDRESS] [...]`"""

from __future__ import annotations

import os
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import TYPE_CHECKING

import lgp_nlp
from lgp_nlp.cli import console, exit_codes, interrupts
from lgp_nlp.cli.arguments import UsageError, counting_number, ending, path, picture_file, seconds, whole_number
from lgp_nlp.errors import LgpError, MissingExtra, require
from lgp_nlp.files import ensure_writable, write_atomically

if TYPE_CHECKING:
    from lgp_nlp.batch.jobs import Jobs
    from lgp_nlp.batch.store import Store
    from lgp_nlp.batch.sweep import Parameter, Sweep

HELP = "solve many seeds and variants on Dask, into a table"

_MAX_JOBS = 10_000_000

_EPILOG = """\
examples:
  lgp-nlp batch one.yaml other.yaml --seeds 20 -o ranked
  lgp-nlp batch push_with_stick -o pushes --map pushes/map.png \\
      --vary objects.target.position.x=-0.4:0.4:5 --vary objects.target.position.y=-0.6:0.2:5

Run the same command again to resume. Exit 0 means that every job has a result, feasible or not."""


def configure(parser: ArgumentParser) -> None:
    add, parser.epilog = parser.add_argument, _EPILOG
    add("files", nargs="+", type=path, metavar="FILE", help="skeleton files, or names of examples")
    add("-o", "--output", type=path, metavar="DIR", help="the folder for the plans and the table")
    add("--seeds", type=counting_number, default=1, metavar="N", help="solve with seeds 0 to N-1 (default: 1)")
    add("--time-limit", type=seconds, default=120.0, metavar="SECONDS", help="for each job (default: 120)")
    add(
        "--vary",
        type=_parameter,
        action="append",
        default=[],
        metavar="PATH=VALUES",
        help="vary a number over LOW:HIGH:COUNT or A,B,C, or sample it from LOW:HIGH; may be repeated",
    )
    add("--samples", type=counting_number, metavar="N", help="how many points to draw from the LOW:HIGH ranges")
    add("--sample-seed", type=whole_number, metavar="N", help="chooses those points (default: 0)")
    add("--list-numbers", action="store_true", help="print the paths that --vary takes, and solve nothing")
    add("--map", type=picture_file, metavar="FILE", help="draw a sweep of two numbers, as .png, .svg or .pdf")
    add("--retry", action="store_true", help="solve again the jobs that hung or crashed")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=counting_number, metavar="N", help="local workers (default: one per core)")
    where.add_argument("--scheduler", type=path, metavar="ADDRESS", help="use a running Dask cluster instead")


def run(arguments: Namespace) -> int:
    if arguments.list_numbers:
        return _list_numbers(arguments.files)
    if arguments.output in (None, "-"):
        raise UsageError("batch needs a folder for its results: give -o DIR")

    from lgp_nlp.batch.jobs import Jobs
    from lgp_nlp.batch.store import opened

    jobs = Jobs(arguments.files, _sweep(arguments), arguments.seeds)
    if jobs.size > _MAX_JOBS:
        raise UsageError(f"{jobs.size:,} jobs are more than the limit of {_MAX_JOBS:,} in one batch")
    if arguments.map:
        _ensure_can_draw(arguments, jobs.sweep)
    try:
        for library in ("distributed", "pyarrow", *["matplotlib"] * bool(arguments.map)):
            require(library, "batch", extra="batch")
    except MissingExtra as error:
        raise UsageError(str(error)) from None
    if arguments.scheduler:
        from lgp_nlp.batch.cluster import ensure_address

        ensure_address(arguments.scheduler)
    with opened(arguments.output) as store:
        return _solve(jobs, store, arguments)


def _solve(jobs: Jobs, store: Store, arguments: Namespace) -> int:
    from dask.system import CPU_COUNT

    from lgp_nlp.batch.cluster import ClusterFailed
    from lgp_nlp.batch.run import Run, Settings
    from lgp_nlp.cli.batch_progress import Watch

    console.remark(*(f"lgp-nlp: recorded as refused: {error}" for error in jobs.unreadable.values()))
    settings = Settings(arguments.workers or CPU_COUNT, arguments.scheduler, arguments.time_limit, arguments.retry)
    batch, cause = Run(jobs, store, settings), "interrupted"
    with Watch(batch, jobs.size) as watch:
        try:
            batch.solve(watch.proceed)
        except ClusterFailed as failure:
            cause = str(failure)
    with interrupts.held():
        _report(jobs, store, batch.solved, None if watch.interrupted else arguments.map)
    if watch.interrupted:
        console.remark("lgp-nlp: interrupted; run the same command again to resume")
        return exit_codes.INTERRUPTED
    if batch.solved < batch.wanted:
        raise LgpError(f"{cause}; run the same command again to resume")
    return exit_codes.SUCCESS


def _report(jobs: Jobs, store: Store, solved: int, picture: str | None) -> None:
    from lgp_nlp.batch.ranking import summary
    from lgp_nlp.batch.store import CSV, PARQUET, PLANS
    from lgp_nlp.batch.table import write_table

    write_table(jobs, store)
    console.say(*summary((job, store.result(job)) for job in jobs))
    console.say(f"this run finished {solved}; {store.folder} has {CSV}, {PARQUET} and {PLANS}/")
    if picture:
        from lgp_nlp.batch.feasibility_map import draw_map

        write_atomically(picture, draw_map(((job, store.result(job)) for job in jobs), jobs.sweep, ending(picture)))
        console.say(f"wrote the map to {picture}")


def _list_numbers(files: list[str]) -> int:
    from lgp_nlp.batch.numbers import numbers_of

    for file, task in [(file, lgp_nlp.load_task(file)) for file in files]:
        values = {name: "(not set)" if n.value is None else f"= {n.value:g}" for name, n in numbers_of(task).items()}
        console.say(*[f"{file}:"] * (len(files) > 1), *(f"{name} {value}" for name, value in values.items()))
    return exit_codes.SUCCESS


def _sweep(arguments: Namespace) -> Sweep:
    from lgp_nlp.batch.sweep import Sweep

    sampled = [parameter.path for parameter in arguments.vary if parameter.sampled]
    if sampled and not arguments.samples:
        raise UsageError(f"{sampled[0]} has a range to sample: give --samples N, or LOW:HIGH:COUNT for a grid")
    if not sampled and (arguments.samples or arguments.sample_seed is not None):
        raise UsageError("--samples and --sample-seed need a range to draw from: give --vary PATH=LOW:HIGH")
    return Sweep(tuple(arguments.vary), arguments.samples or 1, arguments.sample_seed or 0)


def _parameter(text: str) -> Parameter:
    from lgp_nlp.batch.sweep import parse_parameter

    try:
        return parse_parameter(text)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None


def _ensure_can_draw(arguments: Namespace, sweep: Sweep) -> None:
    """The picture may go into DIR, which need not be there yet."""
    if (count := len(sweep.axes)) != 2:
        raise UsageError(f"--map needs exactly two --vary options with more than one value, not {count}")
    in_output = os.path.abspath(os.path.dirname(arguments.map)) == os.path.abspath(arguments.output)
    if os.path.isdir(arguments.output) or not in_output:
        ensure_writable(arguments.map)
