"""`lgp-nlp solve SKELETON [-o PLAN.json] [--seed N] [--time-limit SECONDS] [...]`"""

import time
from argparse import ArgumentParser, Namespace

import lgp_nlp
from lgp_nlp.cli import console, exit_codes, interrupts, viewing
from lgp_nlp.cli.arguments import add_skeleton, counting_number, path, seconds, whole_number
from lgp_nlp.cli.destination import Destination
from lgp_nlp.cli.progress import ProgressLine

HELP = "find a plan for a skeleton, check it and write it"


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
    parser.add_argument("--view", action="store_true", help="then play the plan or the best attempt in the browser")
    viewing.add_viewer_options(parser, "also write one page that plays it offline")


def run(arguments: Namespace) -> int:
    started = time.monotonic()
    task = lgp_nlp.load_task(arguments.skeleton)
    destination = Destination(arguments.output)
    destination.ensure_usable(task.source)
    taken = {"the skeleton file": task.source, "the plan's destination": destination.path}
    html = viewing.page_destination(arguments.html, taken) if arguments.html else None
    tell = console.remark if destination.is_stdout or (html and html.is_stdout) else console.say

    from lgp_nlp.cli.summary import after_solve, report_hint
    from lgp_nlp.plan import json_text
    from lgp_nlp.plan.plan import read_motion
    from lgp_nlp.solver.multistart import solve

    earlier = read_motion(arguments.warm_start, task) if arguments.warm_start else None
    options = {"seed": arguments.seed, "time_limit": arguments.time_limit, "jobs": arguments.jobs}

    with interrupts.held():
        try:
            with ProgressLine() as line, interrupts.raised():
                plan = solve(task, progress=line.update, warm_start=earlier, polish=arguments.polish, **options)
            code = exit_codes.SUCCESS if plan.feasible else exit_codes.NO_VALID_PLAN
        except lgp_nlp.Interrupted as stop:
            plan, code = stop.plan, exit_codes.INTERRUPTED
        lines = after_solve(plan, time.monotonic() - started)
        destination.write(json_text.dump(plan.to_dict()).encode())
        if not destination.is_stdout:
            lines.append(f"wrote {'the plan' if plan.feasible else 'the best attempt'} to {destination.path}")
            if code == exit_codes.NO_VALID_PLAN:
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
