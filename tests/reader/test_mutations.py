"""However a skeleton is mangled, the reader gives a task or one line of complaint, and soon."""

import json
import re
from copy import deepcopy
from dataclasses import replace

import pytest
from arm_files import URDF, crane_task, write_crane
from hypothesis import given, settings
from hypothesis import strategies as st

from lgp_nlp.errors import InputError
from lgp_nlp.files import shipped
from lgp_nlp.model.vocabulary import SIGNATURES
from lgp_nlp.reader.read import embed, read_task, task_from_dict, unembed
from lgp_nlp.reader.schema import COLLISIONS, GRIPPER, LIMITS, OBJECT, PHASE, ROBOT, TASK
from lgp_nlp.scene.scene import Scene

pytestmark = pytest.mark.filterwarnings("ignore::lgp_nlp.InputWarning")
quick = settings(max_examples=150, derandomize=True, database=None, deadline=5000)

EXAMPLES = sorted(shipped("skeletons").glob("*.yaml"))
TEXTS = [path.read_text(encoding="utf-8") for path in EXAMPLES]
DOCUMENTS = [read_task(path).document for path in EXAMPLES]
RING = read_task(shipped("skeletons") / "lift_by_ring.yaml")

KEYS = [*TASK.keys, *OBJECT.keys, *ROBOT.keys, *PHASE.keys, *LIMITS.keys, *COLLISIONS.keys, *GRIPPER.keys]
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


CELL = crane_task(
    "gripper: {link: tool, position: [0, 0, 0.01]}, fingers: moving, lock: {reach: 0.2}, start: {lift: 0.1},"
    " packages: {crane: crane}, max_acceleration: [1, 2], max_speed: {turn: 1}, max_torque: 50",
    """objects:
  can: {cylinder: {length: 0.1, radius: 0.02}, position: [0.5, 0, 0]}
  part: {mesh: crane/meshes/boom.obj, scale: [0.1, 0.1, 0.2]}
limits: {acceleration: true, torque: 0.5}
collisions: {margin: 0.01, ignore: [[boom, part]]}
skeleton: [(stable tool can), (poseEq tip part)]""",
)


@pytest.fixture(scope="module")
def cell(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cell")
    write_crane(folder)
    (folder / "task.yaml").write_text(CELL)
    return read_task(folder / "task.yaml")


def loaded(task):
    assert (Scene(task).margins >= 0).all()
    return task


@quick
@given(POSITIONS, st.none() | st.sampled_from(KEYS), VALUES | st.sampled_from(["tip", "lift", "can", 0.3]))
def test_replaced_values_in_a_cell(cell, position, new_key, value):
    document = deepcopy(cell.document)
    found = list(slots(document))
    container, key = found[position % len(found)]
    container[new_key if new_key and isinstance(container, dict) else key] = value
    expect_task_or_complaint(lambda data: loaded(task_from_dict(data, files=cell.files)), document, 8)


@quick
@given(POSITIONS, VALUES)
def test_a_damaged_copy_of_the_files(cell, position, value):
    data = embed(cell)
    found = list(slots(data["files"]))
    container, key = found[position % len(found)]
    container[key] = value
    expect_task_or_complaint(lambda data: loaded(unembed(data)), data, 8)


URDF_TOKENS = re.findall(r"[\w.-]+|.|\n", URDF)
URDF_WORDS = [index for index, token in enumerate(URDF_TOKENS) if len(token) > 1 or token.isdigit()]
URDF_VALUES = ["", "0", "-1", "1e9", "1e-320", "inf", "&amp;", "fixed", "universe", "gripper", "finger_joint"]


@quick
@given(st.dictionaries(st.sampled_from(URDF_WORDS), st.sampled_from(URDF_VALUES + URDF_TOKENS), min_size=1, max_size=2))
def test_an_edited_urdf(file, edits):
    write_crane(file.parent, "".join(edits.get(index, token) for index, token in enumerate(URDF_TOKENS)))
    file.write_text(CELL)
    expect_task_or_complaint(lambda path: loaded(read_task(path)), file, 30)
