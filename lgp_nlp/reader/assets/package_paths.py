"""Find the file behind a path or a `package://` address, without ROS."""

import os
import re
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from urllib.parse import unquote

from lgp_nlp.errors import InputError, shown
from lgp_nlp.files import read_text
from lgp_nlp.reader.bounds import MAX_XML_BYTES

_PACKAGE = re.compile(r"(?:package|model)://+([^/]+)/+(.*)")
_LEVELS_UP = 6


def find_file(written: str, folder: Path, packages: Mapping[str, Path]) -> Path:
    """The file that `written` names in a file in `folder`. Raises ValueError with every path that was tried."""
    written = written.replace("\\", "/")
    if address := _PACKAGE.fullmatch(written):
        tried = [root / address[2] for root in _package_folders(address[1], Path(os.path.abspath(folder)), packages)]
    elif written.startswith("file://"):
        tried = [folder / unquote(written.removeprefix("file://"))]
    elif "://" in written:
        raise ValueError("only local paths, package:// and file:// can be read")
    else:
        tried = [folder / os.path.expanduser(written)]
    if found := next(filter(os.path.isfile, tried), None):
        return found
    cause = "no such file; tried " + ", ".join(dict.fromkeys(shown(os.path.abspath(path), 400) for path in tried))
    if address and address[1] not in packages:
        cause += f"; give the robot 'packages: {{{shown(address[1])}: FOLDER}}'"
    raise ValueError(cause)


def _package_folders(name: str, folder: Path, packages: Mapping[str, Path]) -> Iterator[Path]:
    """A stated folder alone; else those around the file, then those that ROS or pip installed."""
    if name in packages:
        yield packages[name]
        return
    around = [folder, *folder.parents]
    yield from (ancestor for ancestor in around if ancestor.name == name or _declares(ancestor, name))
    yield from (ancestor / name for ancestor in around[:_LEVELS_UP])
    for entry in _listed("ROS_PACKAGE_PATH"):
        yield entry if entry.name == name else entry / name
    wheels = (Path(entry, "cmeel.prefix") for entry in sys.path)
    for prefix in (*_listed("AMENT_PREFIX_PATH"), Path(sys.prefix), *filter(os.path.isdir, wheels)):
        yield prefix / "share" / name


def _declares(folder: Path, name: str) -> bool:
    """Whether the folder's manifest gives it this name. A download or a clone often has another."""
    manifest = folder / "package.xml"
    try:
        text = read_text(manifest, MAX_XML_BYTES) if os.path.isfile(manifest) else ""
    except InputError:
        return False
    return re.search(rf"<name>\s*{re.escape(name)}\s*</name>", text) is not None


def _listed(variable: str) -> list[Path]:
    return [Path(entry) for entry in os.environ.get(variable, "").split(os.pathsep) if entry]
