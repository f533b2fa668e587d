"""`lgp-nlp solve SKELETON [-o PLAN.json] [--seed N] [--time-limit SECONDS] [...]`"""

from __future__ import annotations

import os
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import TYPE_CHECKING

import lgp_nlp
from lgp_nlp.cli import console, exit_codes, interrupts, viewing
from lgp_nlp.cli.arguments import UsageError, add_skeleton, counting_number, path, seconds, whole_number
from lgp_nlp.cli.destination import Destination
from lgp_nlp.cli.progress import ProgressLine
from lgp_nlp.errors import InputError
from lgp_nlp.model.vocabulary import ACTIONS

if TYPE_CHECKING:
    from lgp_nlp.plan.plan import CheckedPlan

HELP = "find a plan for a skeleton or a goal, check it and write it"

_MOST_SOLUTIONS = 100


def configure(parser: ArgumentParser) -> None:
    add_skeleton(parser)
    parser.add_argument(
        "-o",
        "--output",
        type=path,
        default="plan.json",
        metavar="PLAN.json",
        help="where the plan or the best attempt goes; - is standard output (default: %(default)s)",
    )
    parser.add_argument(
        "--seed", type=whole_number, default=0, metavar="N", help="the same seed gives the same plan (default: 0)"
    )
    parser.add_argument(
        "--time-limit", type=seconds, default=120.0, metavar="SECONDS", help="when to stop searching (default: 120)"
    )
    parser.add_argument(
        "--warm-start", type=path, metavar="PLAN.json", help="first try a plan of the same skeleton with other numbers"
    )
    parser.add_argument(
        "--jobs", type=counting_number, default=1, metavar="N", help="starts to run at once; the plan is the same"
    )
    parser.add_argument("--polish", action="store_true", help="take a valid plan on to a local optimum with IPOPT")
    add = parser.add_argument
    add("--write-skeleton", type=path, metavar="FOUND.yaml", help="also write the skeleton that was found for a goal")
    add(
        "--solutions",
        type=counting_number,
        default=1,
        metavar="N",
        help="find up to N skeletons; files get -2, -3, ...",
    )
    add("--forbid", action="append", default=[], metavar="KIND", help=f"do not use this action: {', '.join(ACTIONS)}")
    parser.add_argument("--view", action="store_true", help="then play the plan or the best attempt in the browser")
    viewing.add_viewer_options(parser, "also write one page that plays it offline")


def run(arguments: Namespace) -> int:
    started = time.monotonic()
    task = lgp_nlp.load_task(arguments.skeleton)

    from lgp_nlp.reader.found import forbidding, with_skeleton_of

    task = forbidding(task, [kind for kinds in arguments.forbid for kind in kinds.split(",")])
    destination = Destination(arguments.output)
    destination.ensure_usable(task.source)
    taken = {"the skeleton file": task.source, "the plan's destination": destination.path}
    outputs = _outputs(arguments, taken)
    html = viewing.page_destination(arguments.html, taken) if arguments.html else None
    tell = console.remark if destination.is_stdout or (html and html.is_stdout) else console.say

    from lgp_nlp.cli.summary import after_solve, found_skeleton, report_hint
    from lgp_nlp.plan.plan import read_motion
    from lgp_nlp.search.solve import solutions, solve

    if arguments.warm_start and not task.phases:
        task = with_skeleton_of(task, lgp_nlp.Plan.load(arguments.warm_start).task)
    earlier = read_motion(arguments.warm_start, task) if arguments.warm_start else None
    options = {"seed": arguments.seed, "time_limit": arguments.time_limit, "jobs": arguments.jobs}
    options |= {"polish": arguments.polish}

    with interrupts.held():
        try:
            with ProgressLine() as line, interrupts.raised():
                if arguments.solutions > 1:
                    plan, *others = solutions(task, arguments.solutions, progress=line.update, **options)
                else:
                    plan, others = solve(task, progress=line.update, warm_start=earlier, **options), []
            code = exit_codes.SUCCESS if plan.feasible else exit_codes.NO_VALID_PLAN
        except lgp_nlp.Interrupted as stop:
            plan, others, code = stop.plan, [], exit_codes.INTERRUPTED
        lines = after_solve(plan, time.monotonic() - started)
        lines += _written(plan, *outputs[0])
        for other, own in zip(others, outputs[1:], strict=False):
            lines += ["another solution:", *found_skeleton(other), *_written(other, *own)]
        if plan.feasible and len(others) + 1 < arguments.solutions:
            lines.append(f"found {len(others) + 1} of the {arguments.solutions} solutions that were asked for")
        if code == exit_codes.NO_VALID_PLAN and not destination.is_stdout:
            lines.append(report_hint(destination.path))
        tell(*lines)
    if html or arguments.view:
        from lgp_nlp.view.page import render_page

        page = render_page(plan, arguments.meshes)
        if html:
            viewing.write_page(page, html, tell)
        if arguments.view and code != exit_codes.INTERRUPTED:
            viewing.serve(lambda: page, arguments.browser, tell)
    return code


def _outputs(arguments: Namespace, taken: dict[str, str]) -> list[tuple[Destination, str | None]]:
    """For each solution, where its plan and its skeleton go. Raises before any work if one cannot be written."""

    def numbered(name: str, number: int) -> str:
        stem, ending = os.path.splitext(name)
        return f"{stem}-{number}{ending}" if number > 1 else name

    if arguments.write_skeleton == "-" or (arguments.solutions > 1 and Destination(arguments.output).is_stdout):
        raise UsageError("a skeleton, and several solutions, are written to files; give their names in place of -")
    if arguments.solutions > _MOST_SOLUTIONS:
        raise UsageError(f"--solutions is at most {_MOST_SOLUTIONS}")
    outputs, used = [], {os.path.realpath(taken["the skeleton file"]): "the file that is being solved"}
    for number in range(1, arguments.solutions + 1):
        names = [numbered(name, number) for name in (arguments.output, arguments.write_skeleton) if name]
        for name, what in zip(names, ("a plan's destination", "a skeleton's destination"), strict=False):
            if name != "-" and (clash := used.get(os.path.realpath(name))):
                raise InputError(name, 0, f"cannot write: this is {clash}; choose another name")
            used[os.path.realpath(name)] = what
            Destination(name).ensure_usable(taken["the skeleton file"])
        outputs.append((Destination(names[0]), names[1] if names[1:] else None))
    return outputs


def _written(plan: CheckedPlan, destination: Destination, skeleton: str | None) -> Iterator[str]:
    from lgp_nlp.plan import json_text

    destination.write(json_text.dump(plan.to_dict()).encode())
    if not destination.is_stdout:
        yield f"wrote {'the plan' if plan.feasible else 'the best attempt'} to {destination.path}"
    if skeleton and plan.feasible:
        plan.save_skeleton(skeleton)
        yield f"wrote its skeleton to {skeleton}"
