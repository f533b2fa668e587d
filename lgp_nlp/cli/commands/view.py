"""`lgp-nlp view FILE [PLAN.json] [--html VIEW.html]`"""

from __future__ import annotations

import os
import re
from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

import lgp_nlp
from lgp_nlp.cli import console, exit_codes, viewing
from lgp_nlp.cli.arguments import path
from lgp_nlp.examples import find_skeleton
from lgp_nlp.files import read_text

if TYPE_CHECKING:
    from lgp_nlp import Plan, Task

HELP = "play a plan in the browser, or show a skeleton's start scene"

_MAX_BYTES = 256_000_000


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=path, metavar="FILE", help="a plan file, a skeleton file or an example's name")
    parser.add_argument(
        "plan", type=path, nargs="?", metavar="PLAN.json", help="a plan to judge and play in the skeleton FILE"
    )
    viewing.add_viewer_options(parser, "write one page that works offline, and start no server")


def run(arguments: Namespace) -> int:
    file = os.fspath(find_skeleton(arguments.file))
    inputs = {"the file to view": file, "the plan file": arguments.plan}
    destination = viewing.page_destination(arguments.html, inputs) if arguments.html else None
    subject = _load(file, arguments.plan)

    from lgp_nlp.view.page import render_page

    page = render_page(subject, arguments.meshes)
    if destination:
        viewing.write_page(page, destination, console.say)
    elif all(os.path.isfile(name) for name in inputs.values() if name):
        viewing.serve(
            lambda: render_page(_load(file, arguments.plan), arguments.meshes), arguments.browser, console.say
        )
    else:  # a pipe cannot be read again
        viewing.serve(lambda: page, arguments.browser, console.say)
    return exit_codes.SUCCESS


def _load(file: str, plan: str | None) -> Plan | Task:
    if plan is None and _is_plan(file):
        return lgp_nlp.Plan.load(file)
    task = lgp_nlp.load_task(file)
    return task if plan is None else lgp_nlp.Plan.load(plan, task)


def _is_plan(file: str) -> bool:
    """A skeleton may be JSON too, so the keys decide. A pipe can be read only once, and counts as a plan."""
    if os.path.exists(file) and not os.path.isfile(file):
        return True
    text = read_text(file, _MAX_BYTES, comment="#").lstrip()
    if text.startswith("{") and re.search(r'"format"\s*:\s*[0-9]', text):
        return True
    return file.lower().endswith(".json") and "skeleton" not in text.lower()
