"""Reading and writing users' files, and finding the files that ship with the package."""

import codecs
import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Literal

from lgp_nlp.errors import InputError, LgpError

PathLike = str | os.PathLike[str]

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)

# Unlikely in Windows-1252: unused and rare signs, long runs of non-ASCII, and an accented letter in UTF-8.
_NOT_WESTERN = re.compile(rb"[\x81\x83\x86-\x89\x8d\x8f\x90\x98\x9d]|[\x80-\xff]{4}|[\xc0-\xff]{3}|\xc3[\x80-\xbf]")


def shipped(folder: Literal["skeletons", "robots"]) -> Path:
    """A folder of data: inside the package once installed, beside it in a checkout."""
    package = Path(__file__).resolve().parent
    for candidate in (package / folder, package.parent / folder):
        if candidate.is_dir():
            return candidate
    raise LgpError(f"the folder '{folder}' is missing from {package}; install lgp-nlp again")


def read_text(path: PathLike, max_bytes: int, comment: str = "") -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, with every line ending as a line feed.

    What follows the mark `comment` on a line may be in any code page.
    """
    source = os.fspath(path)
    if os.path.isdir(source):
        raise InputError(source, 0, "this is a folder, not a file")
    try:
        with open(source, "rb") as file:
            data = file.read(max_bytes + 1)
    except FileNotFoundError:
        raise InputError(source, 0, "no such file") from None
    except (OSError, ValueError) as error:
        raise InputError(source, 0, f"cannot read the file: {_reason(error)}") from None
    if len(data) > max_bytes:
        raise InputError(source, 0, f"the file is larger than the limit of {max_bytes:,} bytes")
    text = _decode(data, source, comment).lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise InputError(source, 0, "this is not a text file")
    if not text.strip():
        raise InputError(source, 0, "the file is empty")
    return text


def _decode(data: bytes, source: str, comment: str) -> str:
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    if encoding is None:
        if b"\0" in data:
            raise InputError(source, 0, "this is not a text file")
        with suppress(UnicodeDecodeError):
            return data.decode("utf-8")
        return "\n".join(_legacy_line(row, line, source, comment) for line, row in enumerate(data.splitlines(), 1))
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(source, line, f"this is not valid {encoding.upper()} text; save the file as UTF-8") from None


def _unmarked_utf16(data: bytes) -> str | None:
    """Mostly Latin text in UTF-16 has a zero in every second byte."""
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if abs(odd - even) <= len(data) / 8:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _legacy_line(row: bytes, line: int, source: str, comment: str) -> str:
    """A line of a file that is not all UTF-8. Code pages carry no mark, so only Western text is taken on trust."""
    content, mark, remark = row.partition(comment.encode()) if comment else (row, b"", b"")
    ending = (mark + remark).decode("cp1252", "replace")
    with suppress(UnicodeDecodeError):
        return content.decode("utf-8") + ending
    if _NOT_WESTERN.search(content):
        raise InputError(source, line, "this text is neither UTF-8 nor Windows-1252; save the file as UTF-8")
    return content.decode("cp1252") + ending


def ensure_writable(path: PathLike) -> None:
    """Raise now the InputError that `write_atomically` would raise later. Leaves nothing behind."""
    with _writing(path):
        if not _is_stream(path):
            with _scratch_file(_destination(path)):
                pass


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Replace a file in one step, so that no reader sees half of it. Text is written as UTF-8.

    A link is followed, an existing file keeps its permissions, and a device or a pipe is written to directly.
    """
    data = content.encode("utf-8") if isinstance(content, str) else content
    with _writing(path):
        if _is_stream(path):
            Path(path).write_bytes(data)
            return
        target = _destination(path)
        with _scratch_file(target) as scratch:
            with scratch.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            with suppress(FileNotFoundError):
                scratch.chmod(stat.S_IMODE(target.stat().st_mode))
            scratch.replace(target)


@contextmanager
def _writing(path: PathLike) -> Iterator[None]:
    """Refuse a path that cannot be an output, and report the system's errors as InputError."""
    source = os.fspath(path)
    try:
        if os.path.isdir(source) or not os.path.basename(source):
            raise InputError(source, 0, "cannot write: this names a folder, not a file")
        if Path(source).exists() and not os.access(source, os.W_OK):
            raise InputError(source, 0, "cannot write: the file is read-only")
        yield
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(source, 0, f"cannot write: there is no folder '{Path(source).parent}'") from None
    except (OSError, ValueError) as error:
        raise InputError(source, 0, f"cannot write: {_reason(error)}") from None


def _is_stream(path: PathLike) -> bool:
    return os.path.exists(path) and not os.path.isfile(path)


def _destination(path: PathLike) -> Path:
    return Path(os.path.realpath(path))


@contextmanager
def _scratch_file(target: Path) -> Iterator[Path]:
    """A new, empty file beside `target`, removed afterwards unless it was moved."""
    scratch = target.with_name(f".lgp-nlp-{os.urandom(8).hex()}.tmp")
    scratch.touch(exist_ok=False)
    try:
        yield scratch
    finally:
        scratch.unlink(missing_ok=True)


def _reason(error: Exception) -> str:
    return (getattr(error, "strerror", None) or str(error)).lower()
