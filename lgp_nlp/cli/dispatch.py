"""Run the command that the arguments name, and turn errors into one message and an exit code."""

import sys
import warnings

from lgp_nlp import __version__
from lgp_nlp.cli import console, exit_codes
from lgp_nlp.cli.arguments import Parser, UsageError
from lgp_nlp.cli.commands import COMMANDS
from lgp_nlp.errors import InputError, LgpError, unknown_name

_EPILOG = """\
to begin:
  lgp-nlp examples
  lgp-nlp solve push_with_stick

exit codes:
  0 success, 1 no valid plan, 2 bad input, 130 interrupted"""


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    console.remark(f"lgp-nlp: warning: {message}")


def dispatch() -> int:
    warnings.showwarning = _show_warning
    try:
        return _run(sys.argv[1:])
    except LgpError as error:
        console.remark(f"lgp-nlp: {error}")
        return exit_codes.BAD_INPUT if isinstance(error, InputError | UsageError) else exit_codes.NO_VALID_PLAN
    except KeyboardInterrupt:
        console.remark("lgp-nlp: interrupted")
        return exit_codes.INTERRUPTED


def _run(words: list[str]) -> int:
    parser = _parser()
    if words and not words[0].startswith("-") and words[0] not in COMMANDS:
        parser.error(unknown_name("command", words[0], COMMANDS))
    arguments = parser.parse_args(words)
    if arguments.version:
        console.say(f"lgp-nlp {__version__}")
        return exit_codes.SUCCESS
    if arguments.command is None:
        console.remark(*parser.format_help().splitlines())
        return exit_codes.BAD_INPUT
    return COMMANDS[arguments.command].run(arguments)


def _parser() -> Parser:
    parser = Parser(prog="lgp-nlp", description="Plan manipulation, forces included, from a skeleton.", epilog=_EPILOG)
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    commands = parser.add_subparsers(dest="command", title="commands", metavar="COMMAND")
    for name, command in COMMANDS.items():
        command.configure(commands.add_parser(name, help=command.HELP, description=f"{name}: {command.HELP}"))
    return parser
