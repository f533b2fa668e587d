"""The argument parser, and the kinds of argument that commands share."""

import argparse
import os
from contextlib import suppress
from typing import Any, NoReturn

from lgp_nlp.cli import console
from lgp_nlp.errors import LgpError


class UsageError(LgpError):
    """The command line itself is wrong."""


class Parser(argparse.ArgumentParser):
    """Fails with one message. Refuses abbreviated options, which a new option could make ambiguous."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(allow_abbrev=False, formatter_class=argparse.RawDescriptionHelpFormatter, **settings)

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see '{self.prog} --help')")

    def print_help(self, file: object = None) -> None:
        console.say(*self.format_help().splitlines())


def add_skeleton(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("skeleton", type=path, metavar="SKELETON", help="a skeleton file, or the name of an example")


def path(text: str) -> str:
    if not text:
        raise argparse.ArgumentTypeError("the name is empty")
    return text


def ending(file: str) -> str:
    return os.path.splitext(file)[1][1:].lower()


def picture_file(text: str) -> str:
    if ending(text) not in ("png", "svg", "pdf"):
        raise argparse.ArgumentTypeError(f"expected a name that ends in .png, .svg or .pdf, not '{text}'")
    return text


def whole_number(text: str, least: int = 0) -> int:
    with suppress(ValueError):
        if int(text) >= least:
            return int(text)
    raise argparse.ArgumentTypeError(f"expected a whole number, {least} or more, not '{text}'")


def counting_number(text: str) -> int:
    return whole_number(text, 1)


def seconds(text: str) -> float:
    with suppress(ValueError):
        if float(text) > 0:
            return float(text)
    raise argparse.ArgumentTypeError(f"expected a number of seconds above 0, not '{text}'")
