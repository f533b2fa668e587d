"""However a skeleton is mangled, the reader gives a task or one line of complaint, and soon."""

import json
import re
from copy import deepcopy
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lgp_nlp.errors import InputError
from lgp_nlp.files import shipped
from lgp_nlp.task.read import embed, read_task, task_from_dict, unembed
from lgp_nlp.task.schema import OBJECT, PHASE, ROBOT, TASK
from lgp_nlp.task.vocabulary import SIGNATURES

quick = settings(max_examples=150, derandomize=True, database=None, deadline=5000)

EXAMPLES = sorted(shipped("skeletons").glob("*.yaml"))
TEXTS = [path.read_text(encoding="utf-8") for path in EXAMPLES]
DOCUMENTS = [read_task(path).document for path in EXAMPLES]
RING = read_task(shipped("skeletons") / "lift_by_ring.yaml")

KEYS = [*TASK.keys, *OBJECT.keys, *ROBOT.keys, *PHASE.keys]
FRAGMENTS = [
    *"()[]{}:,-#&*!|>'\"%?=\\~\t\n ",
    *("..", "<<: ", "&a ", "*a", "---\n", "\n  - ", "!!set ", "null", ".nan", "1e999", "-1", "0", "0,5", "until=2"),
    *KEYS,
]
POSITIONS = st.integers(0, 5000)
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4) | st.sampled_from(FRAGMENTS),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.sampled_from(KEYS), inner, max_size=2),
    max_leaves=5,
)


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return tmp_path_factory.mktemp("mutations") / "task.yaml"


def expect_task_or_complaint(read, given, last_line=0):
    try:
        task = read(given)
    except InputError as error:
        assert error.cause and error.cause.isprintable()
        assert 0 <= error.line <= last_line
    else:
        stored = json.dumps(embed(task), allow_nan=False, ensure_ascii=False).encode()
        assert replace(unembed(json.loads(stored)), source=task.source) == task
        assert all(0 <= first <= last <= task.steps for first, last in map(task.span, task.literals))


@quick
@given(
    st.sampled_from(TEXTS),
    st.lists(
        st.tuples(POSITIONS, st.integers(0, 3), st.sampled_from(FRAGMENTS) | st.text(max_size=2)),
        min_size=1,
        max_size=3,
    ),
)
def test_edited_text(file, text, edits):
    tokens = re.findall(r"[\w.]+|.|\n", text)
    for position, removed, inserted in edits:
        position %= len(tokens)
        tokens[position : position + removed] = [inserted]
    file.write_bytes(data := "".join(tokens).encode())
    expect_task_or_complaint(read_task, file, len(data.splitlines()))


@quick
@given(st.sampled_from(TEXTS), st.sampled_from(["utf-8", "utf-16"]), POSITIONS, st.binary(max_size=4), st.booleans())
def test_damaged_bytes(file, text, encoding, position, junk, truncated):
    data = text.encode(encoding)
    position %= len(data)
    file.write_bytes(data := data[:position] + junk + (b"" if truncated else data[position:]))
    expect_task_or_complaint(read_task, file, len(data.splitlines()))


def slots(value):
    """Every container in `value`, once with each of its keys."""
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from slots(value[key])


@quick
@given(st.sampled_from(DOCUMENTS), POSITIONS, st.none() | st.sampled_from(KEYS), VALUES)
def test_replaced_values(document, position, new_key, value):
    document = deepcopy(document)
    found = list(slots(document))
    container, key = found[position % len(found)]
    container[new_key if new_key and isinstance(container, dict) else key] = value
    expect_task_or_complaint(task_from_dict, document)


@st.composite
def literals(draw):
    signature = draw(st.sampled_from(list(SIGNATURES.values())))
    bodies = [draw(st.sampled_from(["box", "stick", "table", "ring", "finger1", "link0"])) for _ in signature.roles]
    options = draw(st.sampled_from(["", " until=2", " until=3"])) if signature.kind == "contact" else ""
    return f"({signature.name} {' '.join(bodies)}{options})"


@quick
@given(st.lists(st.lists(literals(), max_size=2), min_size=1, max_size=4))
def test_random_skeletons(phases):
    expect_task_or_complaint(task_from_dict, RING.document | {"skeleton": phases})
