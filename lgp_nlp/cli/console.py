"""Printing that no name, encoding or closed pipe can turn into a terminal command or a crash."""

import os
import sys
from contextlib import suppress
from typing import TextIO

from lgp_nlp.errors import InputError, shown


def say(*lines: str) -> None:
    """Print on standard output."""
    write_stdout(_encoded(lines, sys.stdout))


def remark(*lines: str) -> None:
    """Print on standard error."""
    write_stderr(_encoded(lines, sys.stderr))


def write_stdout(data: bytes) -> None:
    """A reader that has gone is no error, as with `| head`. A full disk is."""
    try:
        _write(sys.stdout, data)
    except BrokenPipeError:
        pass
    except OSError as error:
        raise InputError("standard output", 0, f"cannot write: {str(error.strerror).lower()}") from None


def write_stderr(data: bytes) -> None:
    with suppress(OSError):
        _write(sys.stderr, data)


def _encoded(lines: tuple[str, ...], stream: TextIO | None) -> bytes:
    text = "".join(shown(line, len(line)) + "\n" for line in lines)
    return text.encode(stream.encoding if stream else "ascii", "backslashreplace")


def _write(stream: TextIO | None, data: bytes) -> None:
    """Bypass Python's buffer, which would fail once more when the process ends."""
    while stream and data:
        data = data[os.write(stream.fileno(), data) :]
