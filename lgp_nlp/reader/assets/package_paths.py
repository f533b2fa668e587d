"""Find the file behind a path or a `package://` address, without ROS."""

import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path, PurePosixPath
from urllib.parse import unquote

from lgp_nlp.errors import InputError, shown
from lgp_nlp.files import read_text
from lgp_nlp.reader.bounds import MAX_XML_BYTES

_PACKAGE = re.compile(r"(?:package|model)://(/*)(?:([^/]+)/+)?(.*)")
_FILE_URL = re.compile(r"file://(?:localhost(?=/))?")
_LEVELS_UP = 6

ABSOLUTE = re.compile(r"/|[A-Za-z]:/|file://")


class NotFound(ValueError):
    """No file is at any of the paths tried. `package` is a name under which `packages` could say where it is."""

    def __init__(self, tried: Iterable[Path], package: str | None) -> None:
        self.tried = ", ".join(dict.fromkeys(shown(os.path.abspath(path), 400) for path in tried))
        self.package = package
        super().__init__(f"no such file; tried {self.tried}{packages_advice([package])}")


def packages_advice(names: Iterable[str | None]) -> str:
    entries = ", ".join(f"{shown(name)}: FOLDER" for name in dict.fromkeys(names) if name)
    return f"; give the robot 'packages: {{{entries}}}'" if entries else ""


def find_file(written: str, folder: Path, packages: Mapping[str, Path], foreign: bool = False) -> Path:
    """The file that `written` names in a file in `folder`. Raises ValueError, which is NotFound if there is none.

    With `foreign`, an absolute path may be another machine's, and any folder on it may be a package that is here.
    """
    written, here, package = written.replace("\\", "/"), Path(os.path.abspath(folder)), None
    elsewhere: list[Path] = []
    if address := _PACKAGE.fullmatch(written):
        nameless, package, rest = address.groups()
        tried = [root / rest for root in _package_folders(package, here, packages)] if package else []
        if nameless or not package:
            tried += [root / (package or "") / rest for root in (*packages.values(), here, here.parent)]
    elif "://" in written and not written.startswith("file://"):
        raise ValueError("only local paths, package:// and file:// can be read")
    else:
        path = unquote(_FILE_URL.sub("", written, 1)) if "://" in written else os.path.expanduser(written)
        tried = [folder / path]
        if foreign and ABSOLUTE.match(written) and len(steps := PurePosixPath(path).parts[1:]) > 1:
            tails = [(name, Path(*steps[index + 1 :])) for index, name in enumerate(steps[:-1])]
            tried += [packages[name] / rest for name, rest in reversed(tails) if name in packages]
            elsewhere = [root / rest for name, rest in tails for root in _package_folders(name, here, {})]
            package = steps[steps.index("share") + 1] if "share" in steps[:-2] else steps[-2]
    if found := next(filter(os.path.isfile, tried + elsewhere), None):
        return found
    raise NotFound(tried, None if package in packages else package)


def find_package(name: str, folder: Path, packages: Mapping[str, Path]) -> Path:
    """The folder of a package that a file in `folder` names. Raises ValueError if there is none."""
    if found := next(filter(os.path.isdir, _package_folders(name, Path(os.path.abspath(folder)), packages)), None):
        return Path(os.path.abspath(found))
    raise ValueError(f"there is no folder for the package '{shown(name)}'{packages_advice([name])}")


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
