"""`lgp-nlp examples [NAME [-o FILE]]`"""

import os
from argparse import ArgumentParser, Namespace
from pathlib import Path

from lgp_nlp.cli import console, exit_codes, interrupts
from lgp_nlp.cli.arguments import UsageError, path
from lgp_nlp.cli.destination import Destination
from lgp_nlp.errors import InputError, unknown_name
from lgp_nlp.examples import companions, example_files
from lgp_nlp.files import write_atomically
from lgp_nlp.reader.read import read_description

HELP = "list the shipped skeletons, or copy one out to edit, with its meshes"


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
    console.say(*(f"{name:<{width}}  {read_description(file)}" for name, file in examples.items()))


def _copy(name: str, destination: Destination) -> None:
    examples = example_files()
    if name not in examples:
        raise UsageError(unknown_name("example", name, examples))
    if os.path.isfile(destination.path) and not destination.is_stdout:
        raise InputError(destination.path, 0, "the file exists already; remove it, or give -o another name")
    destination.ensure_usable(os.fspath(examples[name]))
    needed = {} if destination.is_stdout else _missing(companions(examples[name]), Path(destination.path).parent)
    with interrupts.held():
        for file, content in needed.items():
            _write_with_folder(file, content)
        destination.write(examples[name].read_bytes())
        if not destination.is_stdout:
            console.say(*(f"wrote {file}" for file in (destination.path, *needed)))


def _missing(files: dict[Path, bytes], folder: Path) -> dict[Path, bytes]:
    """The files that are not in `folder` yet. Raises InputError if something else has the name of one."""
    placed = {folder / relative: content for relative, content in files.items()}
    for file, content in placed.items():
        readable = os.path.isfile(file) and os.access(file, os.R_OK)
        if os.path.lexists(file) and not (readable and file.read_bytes() == content):
            raise InputError(
                os.fspath(file), 0, "the example needs another file of this name; copy it elsewhere with -o"
            )
    return {file: content for file, content in placed.items() if not os.path.lexists(file)}


def _write_with_folder(file: Path, content: bytes) -> None:
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(os.fspath(file.parent), 0, f"cannot make the folder: {str(error.strerror).lower()}") from None
    write_atomically(file, content)
