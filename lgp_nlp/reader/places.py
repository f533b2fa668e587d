"""Where each value of a document stands, so that an error can point at it."""

from dataclasses import dataclass, field

from lgp_nlp.errors import InputError, InputWarning, shown

KeyPath = tuple[str | int, ...]  # the keys and indices that lead to a value, such as `("objects", "box", "mass")`


@dataclass
class Places:
    """A source's name, and the line of each value by its JSON pointer."""

    source: str
    lines: dict[str, int] = field(default_factory=dict)
    tight_commas: dict[KeyPath, list[str]] = field(default_factory=dict)
    """For each list of a number per joint, the texts such as `0,5` that were read as two numbers."""

    def note(self, path: KeyPath, line: int) -> None:
        if line:
            self.lines[_pointer(path)] = line

    def line(self, path: KeyPath) -> int:
        """The line of a value, else of the nearest thing that holds it, else 0."""
        known = (self.lines.get(_pointer(path[:length])) for length in range(len(path), 0, -1))
        return next(filter(None, known), 0)

    def error(self, path: KeyPath, cause: str, line: int = 0) -> InputError:
        """An error on `line` or on the line of `path`. Without either, it names the path."""
        line = line or self.line(path)
        if path and not line:
            dotted = "".join(f"[{key}]" if isinstance(key, int) else f".{shown(key)}" for key in path)
            cause = f"{dotted[1:]}: {cause}"
        return InputError(self.source, line, cause)

    def warning(self, path: KeyPath, cause: str) -> InputWarning:
        return InputWarning(*self.error(path, cause).args)


def literal_path(phase: int, index: int, during: bool = False) -> KeyPath:
    """The path of a phase's literal number `index`, counted from 0."""
    return ("skeleton", phase - 1, "during" if during else "do", index) if phase else ("initially", index)


def _pointer(path: KeyPath) -> str:
    return "".join("/" + str(key).replace("~", "~0").replace("/", "~1") for key in path)
