"""The layout of a skeleton's text: where each phase and each literal begins and ends."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from lgp_nlp.errors import shown
from lgp_nlp.model.vocabulary import EXAMPLE
from lgp_nlp.reader.bounds import MAX_LITERALS, MAX_PHASES
from lgp_nlp.reader.places import KeyPath, Places
from lgp_nlp.reader.syntax.fields import NULLS, Field, Record, Schema, must_be
from lgp_nlp.reader.syntax.tree import Node, Row

_CONTINUATIONS = ("..", "...", "…")
_COMMENT = re.compile(r"(?:^|\s)#.*")
_TOKEN = re.compile(r"[()]|[^\s()]+")


def literal_texts(text: str) -> list[str]:
    """The literals in the text that `Literals.read` gave."""
    return re.findall(r"\([^()]+\)", text)


class Literals(Field):
    """The literals of one phase, as a text or a list of texts. Normalised to one line with single spaces."""

    blanks = ("", *NULLS)

    def read(self, node: Node, path: KeyPath, places: Places) -> str:
        texts: list[str] = []
        for line, text in _scan(_text_rows(node, path, places), path, places):
            places.note((*path, len(texts)), line)
            texts.append(text)
            if len(texts) > MAX_LITERALS:
                raise places.error(path, f"there are more literals than the limit of {MAX_LITERALS:,}", line)
        return " ".join(texts) or "()"

    def schema(self) -> Schema:
        return {"anyOf": [{"type": "string"}, {"type": "array", "items": {"type": "string"}}]}


@dataclass(frozen=True)
class Phases(Field):
    """A list of phases, or one text with a phase to a line. Normalised to a list of maps."""

    phase: Record
    blanks = ("", *NULLS)

    def read(self, node: Node, path: KeyPath, places: Places) -> list[dict[str, object]]:
        if isinstance(node.value, str):
            entries = [Node(text, line, ((line, text),)) for line, text in _uncommented(node.rows)]
        elif isinstance(node.value, list):
            entries = node.value
        else:
            raise must_be("a list of phases, each starting with '- '", node, path, places)
        groups = _grouped(entries)
        if not groups:
            raise places.error(path, "the skeleton has no phase; '()' is a phase with no literal")
        if len(groups) > MAX_PHASES:
            raise places.error(path, f"{len(groups):,} phases are more than the limit of {MAX_PHASES:,}")
        return [self._phase(group, (*path, index), places) for index, group in enumerate(groups)]

    def _phase(self, group: list[Node], path: KeyPath, places: Places) -> dict[str, object]:
        first = group[0]
        places.note(path, first.line)
        if isinstance(first.value, dict):
            return self.phase.read(first, path, places)
        if first.value is None or first.value in self.blanks:
            raise places.error(path, "this phase is empty; write '()' for a phase with no literal")
        if _continues(first):
            raise places.error(path, "'..' continues a phase, but no line of literals comes before it")
        text = first if len(group) == 1 else Node(group, first.line)
        return {"do": Literals().read(text, (*path, "do"), places)}

    def schema(self) -> Schema:
        entry = {"anyOf": [*Literals().schema()["anyOf"], self.phase.schema()]}
        return {"anyOf": [{"type": "array", "items": entry, "minItems": 1, "maxItems": MAX_PHASES}, {"type": "string"}]}


def _continues(entry: Node) -> bool:
    return isinstance(entry.value, str) and entry.value.startswith(_CONTINUATIONS)


def _grouped(entries: list[Node]) -> list[list[Node]]:
    """The entries of each phase: `..` at the end of one text or at the start of the next joins the two."""
    groups: list[list[Node]] = []
    for entry in entries:
        before = groups[-1][-1].value if groups else None
        texts = isinstance(before, str) and isinstance(entry.value, str)
        if texts and (_continues(entry) or str(before).endswith(_CONTINUATIONS)):
            groups[-1].append(entry)
        else:
            groups.append([entry])
    return groups


def _uncommented(rows: Sequence[Row]) -> list[Row]:
    """YAML leaves comments inside a block of text alone."""
    return [(line, bare) for line, text in rows if (bare := _COMMENT.sub("", text).strip())]


def _text_rows(node: Node, path: KeyPath, places: Places) -> list[Row]:
    rows = []
    for item in node.value if isinstance(node.value, list) else [node]:
        if not isinstance(item.value, str):
            cause = f"expected literals such as {EXAMPLE}, not {item.describe()}"
            raise places.error(path, cause, item.line)
        rows += _uncommented(item.rows)
    return rows


def _scan(rows: list[Row], path: KeyPath, places: Places) -> Iterator[Row]:
    """Each literal, with the line of its opening parenthesis."""
    words: list[str] | None = None
    opened = 0

    def unclosed() -> Exception:
        cause = f"unbalanced parentheses: '({shown(' '.join(words or ()))}' is not closed"
        return places.error(path, cause, opened)

    for line, token in ((line, token) for line, text in rows for token in _TOKEN.findall(text)):
        if token in _CONTINUATIONS:
            continue
        if words is None:
            if token != "(":
                raise places.error(path, _outside(token), line)
            words, opened = [], line
        elif token == "(":
            raise unclosed()
        elif token == ")":
            if words:
                yield opened, "(" + re.sub(" ?= ?", "=", " ".join(words)) + ")"
            words = None
        else:
            words.append(token)
    if words is not None:
        raise unclosed()


def _outside(token: str) -> str:
    if token == ")":
        return "unbalanced parentheses: a ')' has no '('"
    if token == "-":
        return "a '-' starts a phase only in line with the other phases' dashes, and with a space after it"
    return f"'{shown(token)}' stands outside parentheses; a literal looks like (predicate body ...)"
