"""XML as a tree that remembers its lines. It expands no entity, and its size and depth are bounded."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from lgp_nlp.errors import InputError, InputWarning, shown
from lgp_nlp.reader.bounds import MAX_XML_DEPTH, MAX_XML_ELEMENTS
from lgp_nlp.reader.numerals import to_number


@dataclass
class Tag:
    """An element. Namespace prefixes stay part of the names, as robot files often leave them undeclared."""

    name: str
    attributes: dict[str, str]
    source: str
    line: int
    children: list["Tag"] = field(default_factory=list)
    chunks: list[str] = field(default_factory=list)

    def all(self, name: str) -> list["Tag"]:
        return [child for child in self.children if child.name == name]

    def first(self, name: str) -> "Tag | None":
        return next(iter(self.all(name)), None)

    def walk(self) -> Iterator["Tag"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def error(self, cause: str) -> InputError:
        return InputError(self.source, self.line, cause)

    def warning(self, cause: str) -> InputWarning:
        return InputWarning(self.source, self.line, cause)

    def child(self, name: str) -> "Tag":
        if (found := self.first(name)) is None:
            raise self.error(f"this <{self.name}> needs a <{name}>")
        return found

    def text(self, attribute: str) -> str:
        if not (value := self.attributes.get(attribute, "").strip()):
            raise self.error(f"this <{self.name}> needs a value for '{attribute}'")
        return value

    def numbers(self, attribute: str, count: int, default: str | None = None) -> list[float]:
        """The `count` finite numbers in an attribute, which is required unless it has a default."""
        written = self.text(attribute) if default is None else self.attributes.get(attribute, "").strip() or default
        words, subject = written.split(), f"'{attribute}' of <{self.name}>"
        if len(words) != count:
            raise self.error(f"{subject} must hold {count} number{'s' * (count > 1)}, not '{shown(written, 40)}'")
        try:
            return [to_number(word, subject, f"'{shown(word, 40)}'") for word in words]
        except ValueError as error:
            raise self.error(str(error)) from None


def parse_xml(text: str, source: str) -> Tag:
    """The root element. Raises InputError with the line and the cause."""
    body = text.lstrip()
    skipped, count = text.count("\n", 0, len(text) - len(body)), 0
    parser, stack = expat.ParserCreate("utf-8"), [Tag("", {}, source, 0)]

    def refusal(cause: str) -> InputError:
        return InputError(source, parser.CurrentLineNumber + skipped, cause)

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal count
        if (count := count + 1) > MAX_XML_ELEMENTS:
            raise refusal(f"there are more elements than the limit of {MAX_XML_ELEMENTS:,}")
        if len(stack) > MAX_XML_DEPTH:
            raise refusal(f"elements are nested more than {MAX_XML_DEPTH} deep")
        stack.append(Tag(name, attributes, source, parser.CurrentLineNumber + skipped))
        stack[-2].children.append(stack[-1])

    def declaration(*_: object) -> None:
        raise refusal("entities and attribute defaults cannot be declared here; write their values out")

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: stack.pop()
    parser.CharacterDataHandler = lambda chunk: stack[-1].chunks.append(chunk)
    parser.EntityDeclHandler = parser.AttlistDeclHandler = declaration
    try:
        parser.Parse(body.encode("utf-8", "replace"), True)
    except expat.ExpatError as error:
        cause = f"this is not valid XML: {expat.ErrorString(error.code)}"
        raise InputError(source, error.lineno + skipped, cause) from None
    return stack[0].children[0]
