"""The skeleton files that ship with the package, and when a name stands for one."""

import os
from pathlib import Path

from lgp_nlp.errors import InputError, unknown_name
from lgp_nlp.files import PathLike, shipped
from lgp_nlp.reader.read import referred_files


def example_files() -> dict[str, Path]:
    """Each example's file by its name, in alphabetical order."""
    return dict(sorted((path.stem, path) for path in shipped("skeletons").glob("*.yaml")))


def companions(example: Path) -> dict[Path, bytes]:
    """The content of each file that an example refers to, by its path relative to the example."""
    return {file.relative_to(example.parent): file.read_bytes() for file in referred_files(example)}


def find_skeleton(source: PathLike) -> PathLike:
    """The file that `source` stands for. Only a plain string can name an example, and a file of that name wins."""
    if (
        not isinstance(source, str)
        or os.path.dirname(source)
        or (os.path.lexists(source) and not os.path.isdir(source))
    ):
        return source
    examples = example_files()
    if source in examples:
        return examples[source]
    if os.path.isdir(source):
        return source
    raise InputError(source or "''", 0, _why_missing(source, examples))


def _why_missing(name: str, examples: dict[str, Path]) -> str:
    stem, suffix = os.path.splitext(name)
    if os.path.isfile(f"{name}.yaml"):
        return f"no such file; did you mean '{name}.yaml'?"
    if stem in examples:
        return f"no such file; did you mean the example '{stem}'?"
    return "no such file" if suffix else f"no such file, and {unknown_name('example', name, examples)}"
