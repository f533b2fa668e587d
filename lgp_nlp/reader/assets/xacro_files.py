"""Expand a xacro file with xacrodoc, which looks for packages where the rest of the reader does."""

import os
import re
from collections.abc import Mapping
from pathlib import Path

from lgp_nlp.errors import InputError, MissingExtra, require, shown
from lgp_nlp.reader.assets.package_paths import find_package
from lgp_nlp.reader.assets.xml_tree import Tag, parse_xml


def expanded(
    text: str, file: Path, macro: Tag, arguments: Mapping[str, str], packages: Mapping[str, Path], opened: list[Path]
) -> tuple[Tag, list[str]]:
    """The expanded root, and the arguments that no file mentions. The included files are added to `opened`."""
    try:
        xacrodoc, xacro = (require(name, "expanding this xacro file", "xacro") for name in ("xacrodoc", "xacro"))
    except MissingExtra as error:
        raise macro.error(str(error)) from None
    own_search = xacrodoc.packages.get_path
    xacrodoc.packages.get_path = lambda name: find_package(name, file.parent, packages).as_posix()
    xacro.init_stacks(os.path.abspath(file))  # xacrodoc alone would look for includes in the working folder
    xacro.all_includes.clear()
    try:
        document = xacrodoc.XacroDoc.from_string(text.lstrip(), subargs=dict(arguments), resolve_packages=False)
    except Exception as error:  # an expression can raise anything
        raise _refusal(error, Path(xacro.filestack[-1]) if len(xacro.filestack) > 1 else file) from None
    finally:
        xacrodoc.packages.get_path = own_search
        xacro.init_stacks(None)
    included = [Path(name) for name in dict.fromkeys(xacro.all_includes)]
    opened += included
    texts = text + "".join(map(_text, included))
    unused = [name for name in arguments if not re.search(rf"""arg\b[^<>$]*[\s"']{re.escape(name)}["')]""", texts)]
    return parse_xml(document.dom.toprettyxml(indent="  "), f"{file} (expanded)"), unused


def _text(file: Path) -> str:
    return file.read_text("utf-8", "replace") if os.path.isfile(file) else ""


def _refusal(error: Exception, file: Path) -> InputError:
    """xacro knows no lines, so this takes the first that holds the name or the expression in its message."""
    cause = " ".join(str(error).split()) or type(error).__name__
    suspects = [*re.findall(r"'([^']+)'", cause)[::-1], re.split("[ /:]", cause)[-1]]
    rows = list(enumerate(_text(file).splitlines(), 1))
    patterns = (re.compile(rf"(\$[({{]|xacro:).*(?<!\w){re.escape(word)}(?!\w)") for word in suspects)
    line = next((number for pattern in patterns for number, row in rows if pattern.search(row)), 0)
    if undefined := re.search(r"Undefined substitution argument '?(\w+)", cause):
        cause += f"; give the robot 'xacro_args: {{{undefined[1]}: VALUE}}'"
    return InputError(os.fspath(file), getattr(error, "lineno", line), f"xacro cannot expand this: {shown(cause, 600)}")
