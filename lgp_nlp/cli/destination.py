"""Where `-o` points: a file, or standard output for `-`."""

import os
from dataclasses import dataclass

from lgp_nlp.cli import console
from lgp_nlp.errors import InputError
from lgp_nlp.files import ensure_writable, write_atomically


@dataclass(frozen=True)
class Destination:
    path: str

    @property
    def is_stdout(self) -> bool:
        return self.path == "-" or _same_file(self.path, 1)

    def ensure_usable(self, skeleton: str) -> None:
        """Raise InputError, before any work is done, if writing would fail or would destroy the skeleton."""
        if self.path != "-" and os.path.isfile(skeleton) and _same_file(self.path, skeleton):
            raise InputError(self.path, 0, "cannot write: this is the skeleton file itself; give -o another name")
        if not self.is_stdout:
            ensure_writable(self.path)

    def write(self, data: bytes) -> None:
        if self.is_stdout:
            console.write_stdout(data)
        else:
            write_atomically(self.path, data)


def _same_file(path: str, other: str | int) -> bool:
    try:
        return os.path.samestat(os.stat(path), os.stat(other))
    except OSError:
        return False
