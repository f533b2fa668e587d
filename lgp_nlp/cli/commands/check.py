"""`lgp-nlp check SKELETON PLAN.json`"""

from argparse import ArgumentParser, Namespace

import lgp_nlp
from lgp_nlp.cli import console, exit_codes
from lgp_nlp.cli.arguments import add_skeleton, path

HELP = "judge a plan file from its numbers alone"


def configure(parser: ArgumentParser) -> None:
    add_skeleton(parser)
    parser.add_argument("plan", type=path, metavar="PLAN.json", help="the plan file")


def run(arguments: Namespace) -> int:
    task = lgp_nlp.load_task(arguments.skeleton)

    from lgp_nlp.cli.summary import after_check

    plan = lgp_nlp.Plan.load(arguments.plan, task)
    console.say(*after_check(plan))
    return exit_codes.SUCCESS if plan.feasible else exit_codes.NO_VALID_PLAN
