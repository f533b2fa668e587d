"""One module for each command. All load on every run, so each imports what is slow inside `run`."""

from argparse import ArgumentParser, Namespace
from typing import Protocol

from lgp_nlp.cli.commands import batch, check, examples, export, report, schema, simulate, solve, view


class Command(Protocol):
    """What a command's module defines."""

    HELP: str

    def configure(self, parser: ArgumentParser) -> None:
        """Declare the command's arguments."""

    def run(self, arguments: Namespace) -> int:
        """Do the work and return the exit code. Raises InputError for bad input."""


COMMANDS: dict[str, Command] = {
    "solve": solve,
    "check": check,
    "view": view,
    "report": report,
    "simulate": simulate,
    "export": export,
    "batch": batch,
    "examples": examples,
    "schema": schema,
}
