"""YAML text to a tree. Only PyYAML's parser is used, so nothing is constructed and no type is guessed."""

import re
from dataclasses import replace

import yaml

from lgp_nlp.errors import InputError, shown
from lgp_nlp.reader.bounds import MAX_DEPTH
from lgp_nlp.reader.numerals import decimal_comma
from lgp_nlp.reader.syntax.tree import TOO_DEEP, Node, Row, Size, tidy
from lgp_nlp.reader.syntax.yaml_errors import syntax_error

_STANDARD = "tag:yaml.org,2002:"
_HARMLESS_TAGS = {None, "!", *(_STANDARD + name for name in ("str", "int", "float", "bool", "null", "seq", "map"))}
_BEFORE_COMMA = re.compile(r"(?<![\w.])[-+]?[0-9]+,$")
_AFTER_COMMA = re.compile(r"[0-9]+(?:[eE][-+]?[0-9]+)?(?![\w.])")


def tree_from_yaml(text: str, source: str) -> Node:
    """The single document of `text`, with aliases and merge keys resolved."""
    return _Composer("\n".join(row.rstrip(" \t") for row in tidy(text).split("\n")), source).document()


class _Composer:
    """Builds nodes from the parser's events, and stops as soon as a limit is passed."""

    def __init__(self, text: str, source: str) -> None:
        self.text, self.source = text, source
        self.events = yaml.parse(text, Loader=yaml.BaseLoader)
        self.anchors: dict[str, tuple[Node, Size]] = {}
        self.size = Size()
        self.line = 1
        self.start = self.end = 0

    def document(self) -> Node:
        found: list[Node] = []
        while not isinstance(event := self._next(), yaml.StreamEndEvent):
            if isinstance(event, yaml.NodeEvent) and (node := self._node(event, 0)).value != "":
                found.append(node)
            if len(found) > 1:
                raise self._error(found[1].line, "a second document follows '---'; a file holds one task")
        if not found:
            raise self._error(0, "the file is empty apart from comments")
        return found[0]

    def _next(self) -> yaml.Event:
        try:
            event = next(self.events)
        except (yaml.YAMLError, ValueError, OverflowError) as error:  # PyYAML lets chr() and int() raise
            raise self._error(*syntax_error(error, self.text, self.line)) from None
        if (start := event.start_mark) and (end := event.end_mark):
            self.line, self.start, self.end = start.line + 1, start.index, end.index
        return event

    def _error(self, line: int, cause: str) -> InputError:
        return InputError(self.source, line, cause)

    def _count(self, values: int, characters: int) -> None:
        if excess := self.size.add(values, characters):
            expanded = "with its aliases expanded, " if self.anchors else ""
            raise self._error(self.line, f"{expanded}the file holds {excess}")

    def _node(self, event: yaml.Event, depth: int) -> Node:
        if depth > MAX_DEPTH:
            raise self._error(self.line, TOO_DEEP)
        if isinstance(event, yaml.AliasEvent):
            return self._alias(str(event.anchor))
        if (tag := getattr(event, "tag", None)) not in _HARMLESS_TAGS:
            name = shown(str(tag).replace(_STANDARD, "!!"))
            raise self._error(self.line, f"the tag '{name}' is not allowed; a skeleton file is plain data")
        before = replace(self.size)
        self._count(1, 0)
        if isinstance(event, yaml.ScalarEvent):
            node = self._scalar(event.value, quoted=event.style in ("'", '"'))
        elif isinstance(event, yaml.SequenceStartEvent):
            node = self._list(depth)
        else:
            node = self._map(depth)
        if anchor := getattr(event, "anchor", None):
            self.anchors[anchor] = (
                node,
                Size(self.size.values - before.values, self.size.characters - before.characters),
            )
        return node

    def _alias(self, anchor: str) -> Node:
        if anchor not in self.anchors:
            name = shown(anchor)
            raise self._error(self.line, f"the alias '*{name}' needs a complete value marked '&{name}' before it")
        node, size = self.anchors[anchor]
        self._count(size.values, size.characters)
        return replace(node, line=self.line, split_from="")

    def _scalar(self, value: str, quoted: bool) -> Node:
        self._count(0, len(value))
        value = tidy(value).strip()
        head = _BEFORE_COMMA.search(self.text, max(self.start - 20, 0), self.start)
        tail = _AFTER_COMMA.match(self.text, self.start, self.end)
        rows = _rows(value, self.text[self.start : self.end], self.line, keep_folds=quoted and "\n" in value)
        return Node(value, self.line, rows, head[0] + tail[0] if head and tail else "")

    def _list(self, depth: int) -> Node:
        line, items = self.line, []
        while not isinstance(event := self._next(), yaml.SequenceEndEvent):
            items.append(self._node(event, depth + 1))
        return Node(items, line)

    def _map(self, depth: int) -> Node:
        line = self.line
        entries: dict[str, Node] = {}
        while not isinstance(event := self._next(), yaml.MappingEndEvent):
            key = self._node(event, depth + 1)
            value = self._node(self._next(), depth + 1)
            if not isinstance(key.value, str):
                raise self._error(key.line, f"a key must be a name, not {key.describe()}")
            if key.split_from and value.value == "":
                raise self._error(key.line, decimal_comma(key.split_from))
            if key.value in entries:
                first = entries[key.value].line
                raise self._error(key.line, f"duplicate key '{shown(key.value)}'; it is already on line {first}")
            entries[key.value] = replace(value, line=key.line)
        if "<<" in entries:
            self._merge(entries.pop("<<"), entries)
        return Node(entries, line)

    def _merge(self, merged: Node, entries: dict[str, Node]) -> None:
        for other in merged.value if isinstance(merged.value, list) else [merged]:
            if not isinstance(other.value, dict):
                raise self._error(merged.line, f"'<<' merges maps, as in '<<: *name', not {other.describe()}")
            for key, value in other.value.items():
                entries.setdefault(key, replace(value, merged=True))


def _rows(value: str, raw: str, first_line: int, keep_folds: bool) -> tuple[Row, ...]:
    """Split a scalar at its own line breaks and, unless `keep_folds`, at those of its source `raw`.

    Words are matched from the end, because `raw` may begin with an anchor, a tag or a comment.
    """
    if "\n" not in raw:
        return tuple((first_line, row) for row in value.splitlines())
    groups: dict[tuple[int, int], list[Row]] = {}
    line, end, matching = first_line + raw.count("\n"), len(raw), True
    for number, row in reversed(list(enumerate(value.splitlines()))):
        for word in reversed(row.split()):
            start = raw.rfind(word, 0, end) if matching else -1
            if matching := start >= 0:
                line, end = line - raw.count("\n", start, end), start
            else:  # an escape hides this word, so the rest is placed where the scalar begins
                line = first_line
            groups.setdefault((number, 0 if keep_folds else line), []).append((line, word))
    return tuple((words[-1][0], " ".join(word for _, word in reversed(words))) for words in reversed(groups.values()))
