"""`lgp-nlp examples [NAME [-o FILE]]`"""

import os
from argparse import ArgumentParser, Namespace

import lgp_nlp
from lgp_nlp.cli import console, exit_codes, interrupts
from lgp_nlp.cli.arguments import UsageError, path
from lgp_nlp.cli.destination import Destination
from lgp_nlp.errors import InputError
from lgp_nlp.examples import example_files
from lgp_nlp.task.places import unknown_name

HELP = "list the shipped skeletons, or copy one out to edit"


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="the example to copy")
    parser.add_argument(
        "-o", "--output", type=path, metavar="FILE", help="a new file; - is standard output (default: NAME.yaml)"
    )


def run(arguments: Namespace) -> int:
    if arguments.name is not None:
        _copy(arguments.name, Destination(arguments.output or f"{arguments.name}.yaml"))
    elif arguments.output:
        raise UsageError("-o needs the NAME of an example to copy (see 'lgp-nlp examples')")
    else:
        _list()
    return exit_codes.SUCCESS


def _list() -> None:
    examples = example_files()
    width = max(map(len, examples), default=0)
    console.say(*(f"{name:<{width}}  {lgp_nlp.load_task(file).description}" for name, file in examples.items()))


def _copy(name: str, destination: Destination) -> None:
    examples = example_files()
    if name not in examples:
        raise UsageError(unknown_name("example", name, examples))
    if os.path.isfile(destination.path) and not destination.is_stdout:
        raise InputError(destination.path, 0, "the file exists already; remove it, or give -o another name")
    with interrupts.held():
        destination.write(examples[name].read_bytes())
        if not destination.is_stdout:
            console.say(f"wrote {destination.path}")
