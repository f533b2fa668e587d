"""Files as people type, paste and save them give the clean file's result."""

import json
import unicodedata

import pytest
import yaml

SCENE = """\
objects:
  floor: {box: [1, 1, 0.1], position: [0, 0, -0.5]}
  ball: {sphere: 0.001, mass: 1000, ghost: false}
"""
CLEAN = f"""\
{SCENE}skeleton:
  - (dynamic ball) (touch ball floor)
  - (bounce ball floor elasticity=0.5)
"""


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(read, encoding, newline):
    text = CLEAN.replace("ball", "Kügelchen")
    assert read(text.replace("\n", newline), encoding) == read(text)


def test_comments_in_any_code_page(read):
    assert read(CLEAN + "# отскок мяча\n", "cp1251") == read(CLEAN)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("0.001", "1e-3"),
        ("0.001", "+1E-03"),
        ("0.001", "'0.001'"),
        ("0.001", "!!float 0.001"),
        ("-0.5", "-.5"),
        ("-0.5", "−0.5"),
        ("1000", "1.0e3"),
        ("1000", "01000"),
        ("1000", "1_000"),
        ("[1, 1, 0.1]", "[1,1,0.1]"),
        ("[1, 1, 0.1]", "[ 1,1, 0.1, ]"),
        ("false", "No"),
        ("false", "OFF"),
        ("objects", "Objects"),
        ("sphere", "SPHERE"),
        ("skeleton:", "skeleton :  \t"),
        ("  ball:", "\xa0\xa0ball\u200b:"),
        ("  ball:", "  'ball ':"),
        ("(dynamic ball) (", "(  dynamic   ball )("),
        ("elasticity=", "elasticity = "),
        ("0.5)\n", "0.5)  # (not this)\n---\n"),
        ("mass: 1000", "mass: 1000, inertia: null"),
        ("0.5)\n", "0.5)\nrobots:\ntiming:\ninitially:\ncosts: ~\n"),
    ],
)
def test_other_spellings(read, old, new):
    assert old in CLEAN
    assert read(CLEAN.replace(old, new)) == read(CLEAN)


def test_predicates_options_and_choices_in_any_case(read):
    task = read(f"robots: {{r: {{Model: Panda, fingers: MOVING}}}}\n{CLEAN}  - (BOUNCESTICK ball floor Friction=2)")
    assert (task.literals[-1].predicate, task.literals[-1].options["friction"]) == ("bounce_stick", 2)
    assert (task.robots["r"].model, task.robots["r"].moving_fingers) == ("panda", True)


@pytest.mark.parametrize(
    "name", ["no", "on", "1", "010", "1e3", "1.50", "null", "2024-01-01", "мяч", "箱", "كرة", "a<b>"]
)
def test_names_stay_as_written(read, name):
    task = read(CLEAN.replace("skeleton:", "  dot: {sphere: 1, parent: ball}\nskeleton:").replace("ball", name))
    assert list(task.objects) == ["floor", name, "dot"]
    assert task.objects["dot"].parent == name
    assert task.literals[0].args == (name,)


def test_an_accent_matches_however_it_is_stored(read):
    task = read(CLEAN.replace("ball:", unicodedata.normalize("NFD", "bälle:")).replace("ball", "bälle"))
    assert task.literals[0].args == ("bälle",)


def test_anchors_and_merge_keys(read):
    task = read("""\
objects:
  a: &a {sphere: 1, Mass: 2, position: &here [1, 2, 3]}
  b: &b {<<: *a, mass: 3}
  c: {ghost: true, <<: [*b, *a]}
  d: {box: *here}
  e: *a
skeleton:
  - &wait {do: (), steps: 3}
  - {<<: *wait, duration: 1}
""")
    assert [(entry.mass, entry.line) for entry in task.objects.values()] == [(2, 2), (3, 3), (3, 4), (None, 5), (2, 6)]
    assert (task.objects["c"].ghost, task.objects["c"].pose[:3]) == (True, (1, 2, 3))
    assert task.objects["d"].shape.half == (0.5, 1, 1.5)
    assert [(phase.steps, phase.duration) for phase in task.phases] == [(3, 2), (3, 1)]


@pytest.mark.parametrize(
    ("layout", "lines"),
    [
        ("\n  - A\n    B\n  - C", [5, 6, 7]),
        ("\n- A\n  .. B\n- C", [5, 6, 7]),
        ("\n  - A\n  - .. B\n  - C", [5, 6, 7]),
        ("\n  - >  # B\n    A\n\n    B\n  - C", [6, 8, 9]),
        ('\n  - "A\n    B"\n  - C', [5, 6, 7]),
        ("\n  - do:\n      - A\n      - B\n  - do:\n      C", [6, 7, 9]),
        ("\n  - [A, B]\n  - C", [5, 5, 6]),
        (" [A B, C]", [4, 4, 4]),
        (" |\n  A B\n  C", [5, 5, 6]),
        (" |\n  A\n    .. B\n  C", [5, 6, 7]),
        (" |\n  A ..\n  B\n  C", [5, 6, 7]),
        (" |\n  A\n  …B\n  C", [5, 6, 7]),
        (" |-\n  # first (see above\n  A B  # C\n\n  C\n", [6, 6, 8]),
        (" >\n  A B\n  C", [5, 5, 6]),
        ("\n  A\n    .. B\n  C", [5, 6, 7]),
        (' "A B\\nC"', [4, 4, 4]),
        (" 'A B\n\n  C'", [4, 4, 6]),
    ],
)
def test_layouts_of_a_skeleton(read, layout, lines):
    clean = read(CLEAN)
    for mark, literal in zip("ABC", clean.literals, strict=True):
        layout = layout.replace(mark, literal.text)
    task = read(f"{SCENE}skeleton:{layout}")
    assert task.document == clean.document
    assert [literal.line for literal in task.literals] == lines


def test_a_literal_over_two_lines_stands_on_the_first(read):
    task = read(f"{SCENE}skeleton:\n  - (dynamic ball) (touch\n    ball floor)\n    (touch floor ball)")
    assert [literal.line for literal in task.literals] == [5, 5, 7]


@pytest.mark.parametrize("dump", [json.dumps, lambda data: yaml.safe_dump(data, width=20)])
def test_files_that_programs_write(read, dump):
    document = read(CLEAN.replace("ball", "bälle")).document
    assert read(dump(document)).document == document
    as_text = "\n".join(phase["do"] for phase in document["skeleton"])
    assert read(dump(document | {"skeleton": as_text})).document == document
