"""`lgp-nlp simulate PLAN.json [--trials N] [--seed N] [--replan] [--view] [--html VIEW.html] [--mjcf SCENE.xml]`"""

from argparse import ArgumentParser, Namespace

import lgp_nlp
from lgp_nlp.cli import console, exit_codes, interrupts, viewing
from lgp_nlp.cli.arguments import UsageError, counting_number, path, whole_number
from lgp_nlp.cli.progress import ProgressLine
from lgp_nlp.errors import MissingExtra, require

HELP = "run a plan's exported commands in MuJoCo, and say whether it works"


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("plan", type=path, metavar="PLAN.json", help="a plan file that carries its task")
    varied = "all but the first vary friction, masses and start poses (default: %(default)s)"
    add("--trials", type=counting_number, default=3, metavar="N", help=varied)
    add("--seed", type=whole_number, default=0, metavar="N", help="the same seed gives the same trials (default: 0)")
    add("--replan", action="store_true", help="stop and plan the rest again whenever an object strays")
    add("--mjcf", type=path, metavar="SCENE.xml", help="also write the scene for MuJoCo; - is standard output")
    add("--view", action="store_true", help="then play the first trial that failed, or trial 0, beside the plan")
    viewing.add_viewer_options(parser, "also write one page that plays it offline")


def run(arguments: Namespace) -> int:
    taken = {"the plan file": arguments.plan}
    mjcf = viewing.page_destination(arguments.mjcf, taken, "--mjcf") if arguments.mjcf else None
    taken["the scene's destination"] = arguments.mjcf
    html = viewing.page_destination(arguments.html, taken) if arguments.html else None
    tell = console.remark if any(each and each.is_stdout for each in (mjcf, html)) else console.say
    try:
        require("mujoco", "a simulation", "sim")
    except MissingExtra as error:
        raise UsageError(str(error)) from None
    plan = lgp_nlp.Plan.load(arguments.plan)

    from lgp_nlp.simulation.trials import simulate

    with ProgressLine("trial") as line, interrupts.raised():
        simulation = simulate(plan, arguments.trials, arguments.seed, line.update, arguments.replan)
    tell(*simulation.lines())
    if mjcf:
        with interrupts.held():
            mjcf.write(simulation.mjcf.encode())
        if not mjcf.is_stdout:
            tell(f"wrote the scene to {mjcf.path}")
    if html or arguments.view:
        from lgp_nlp.view.page import render_run

        page = render_run(plan, simulation, arguments.meshes)
        if html:
            viewing.write_page(page, html, tell)
        if arguments.view:
            viewing.serve(lambda: page, arguments.browser, tell)
    return exit_codes.SUCCESS if simulation.worked else exit_codes.NO_VALID_PLAN
