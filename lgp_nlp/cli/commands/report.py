"""`lgp-nlp report PLAN.json [--json] [--plot FILE] [--no-diagnosis] [--time-limit SECONDS]`"""

from __future__ import annotations

import json
import os
from argparse import ArgumentParser, Namespace
from io import BytesIO
from typing import TYPE_CHECKING

import lgp_nlp
from lgp_nlp.cli import console, exit_codes, interrupts
from lgp_nlp.cli.arguments import UsageError, ending, path, picture_file, seconds
from lgp_nlp.cli.progress import ProgressLine
from lgp_nlp.errors import InputError, MissingExtra, require
from lgp_nlp.files import ensure_writable, write_atomically

if TYPE_CHECKING:
    from lgp_nlp import Diagnosis, Plan

HELP = "show what a plan violates and costs, and find out why it failed"


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("plan", type=path, metavar="PLAN.json", help="a plan file that carries its task")
    parser.add_argument("--json", action="store_true", help="print the report as JSON, for scripts")
    parser.add_argument("--plot", type=picture_file, metavar="FILE", help="also draw it, as .png, .svg or .pdf")
    parser.add_argument("--no-diagnosis", action="store_true", help="do not solve parts of a failed skeleton")
    parser.add_argument(
        "--time-limit", type=seconds, default=60.0, metavar="SECONDS", help="when to stop the diagnosis (default: 60)"
    )


def run(arguments: Namespace) -> int:
    if arguments.plot:
        _ensure_can_draw(arguments.plot, arguments.plan)
    plan = lgp_nlp.Plan.load(arguments.plan)

    from lgp_nlp.report.content import to_data
    from lgp_nlp.report.text import report_lines

    if arguments.plot:
        _draw(plan, arguments.plot)
    if not arguments.json:
        console.say(*report_lines(plan))
    diagnosis = None if plan.feasible or arguments.no_diagnosis else _diagnose(plan, arguments.time_limit)
    if arguments.json:
        console.say(*json.dumps(to_data(plan, diagnosis), indent=2).splitlines())
    elif diagnosis:
        console.say("", "Diagnosis", *(f"  {line}" for line in diagnosis._lines()), *diagnosis._to_paste())
    return exit_codes.SUCCESS if plan.feasible else exit_codes.NO_VALID_PLAN


def _diagnose(plan: Plan, time_limit: float) -> Diagnosis:
    from lgp_nlp.report.investigate import diagnose

    with ProgressLine() as line, interrupts.raised():
        return diagnose(plan, time_limit, line.update)


def _ensure_can_draw(file: str, plan_file: str) -> None:
    if os.path.exists(file) and os.path.exists(plan_file) and os.path.samefile(file, plan_file):
        raise InputError(file, 0, "cannot write: this is the plan file itself; give --plot another name")
    ensure_writable(file)
    try:
        require("matplotlib", "--plot")
    except MissingExtra as error:
        raise UsageError(str(error)) from None


def _draw(plan: Plan, file: str) -> None:
    picture = BytesIO()
    plan.plot("report").savefig(picture, format=ending(file), dpi=130)
    with interrupts.held():
        write_atomically(file, picture.getvalue())
