"""PyYAML's syntax errors, reworded as what to change in the file."""

import re

import yaml
from yaml.reader import ReaderError

from lgp_nlp.errors import shown
from lgp_nlp.model.vocabulary import EXAMPLE
from lgp_nlp.reader.syntax.colors import QUOTE_HEX

_NO_SPACE = "expected 'key: value', with a space after the colon"
_UNQUOTED_HEX = re.compile(r"^[^#]*\bcolor *: +#", re.IGNORECASE)


def syntax_error(error: Exception, text: str, last_line: int) -> tuple[int, str]:
    """The line and the cause. `last_line` is as far as the parser is known to have come."""
    if isinstance(error, ReaderError):
        line = text.count("\n", 0, error.position) + 1
        return line, f"the character U+{ord(text[error.position]):04X} is not allowed; delete it"
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        return last_line, "not valid YAML: an escape or a directive holds a number that is too large"

    problem, context = error.problem or "", error.context or ""
    rows = text.split("\n")
    line = min(error.problem_mark.line + 1, len(text.rstrip("\n").split("\n")))
    opened = error.context_mark.line + 1 if error.context_mark else line
    if r"'\t'" in problem:
        return line, "a tab is not allowed here; use spaces"
    if "flow" in context:
        for number, row in enumerate(rows[:line], 1):
            if _UNQUOTED_HEX.search(row):
                return number, QUOTE_HEX
    if "flow sequence" in context or "flow mapping" in context:
        bracket = "[" if "sequence" in context else "{"
        return opened, f"a '{bracket}' on this line is not closed, or a comma is missing after it"
    if "quoted scalar" in context and "end of stream" in problem:
        return opened, "a quote on this line is not closed"
    if "simple key" in context:
        line = opened
    row = rows[line - 1].strip()
    if row.startswith("```"):
        return line, "this is a Markdown code fence; delete the lines that start with ```"
    if row.startswith(("(", "..", "-(")):
        return line, "start a phase with '- ', and indent its further lines below it, with no comment in between"
    if "simple key" in context:
        return line, _NO_SPACE
    if problem.startswith("mapping values are not allowed"):
        return _stray_colon(rows, line)
    if problem.startswith("expected <block end>") and not rows[line - 1][: error.problem_mark.column].strip():
        return line, "this line is not indented like the entries before it"
    return line, f"not valid YAML: {shown(problem)}"


def _stray_colon(rows: list[str], line: int) -> tuple[int, str]:
    """YAML reads a line without 'key: ' as the start of a text, and complains only at the next colon."""
    above = rows[line - 2].strip() if line > 1 else ""
    if re.match(r"\w+:\S", above) and ": " not in above:
        return line - 1, _NO_SPACE
    if above.startswith("- ("):
        return line, f"a phase with settings is a map, as in '- {{do: {EXAMPLE}, duration: 2}}'"
    return line, "unexpected ':'; check the indentation here and on the line above, and quote text that holds ': '"
