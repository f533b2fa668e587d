"""The `color` key of an object."""

import pytest

import lgp_nlp
from lgp_nlp.reader.read import embed, unembed

BLOCK = "objects:\n  ball:\n    sphere: 1\n    color: {}\nskeleton: [()]\n"
FLOW = "skeleton: [()]\nobjects:\n  cube: {{box: [1, 1, 1]}}\n  ball: {{sphere: 1, color: {}}}\n"


def read(tmp_path, layout, color):
    (tmp_path / "task.yaml").write_text(layout.format(color))
    return lgp_nlp.load_task(tmp_path / "task.yaml")


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("White", (247 / 255, 247 / 255, 247 / 255, 1)),
        ('"#FF3300"', (1, 0.2, 0, 1)),
        ("'#f30'", (1, 0.2, 0, 1)),
        ("'#f303'", (1, 0.2, 0, 0.2)),
        ("003300", (0, 0.2, 0, 1)),
        ('"#ff330033"', (1, 0.2, 0, 0.2)),
        ("[0, 0, 0]", (0, 0, 0, 1)),
        ("[1, .5, 0, 0.25]", (1, 0.5, 0, 0.25)),
        ("null", None),
    ],
)
def test_spellings_survive_a_plan_file(tmp_path, written, expected):
    task = read(tmp_path, BLOCK, written)
    assert task.objects["ball"].color == unembed(embed(task)).objects["ball"].color == expected


@pytest.mark.parametrize("layout", [BLOCK, FLOW], ids=["block", "flow"])
@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("#ff3300", "quote a hex color"),
        ("gren", "unknown color 'gren'; did you mean 'green'?"),
        ("'#ff330'", "3, 4, 6 or 8 hex digits"),
        ("[255, 51, 0]", "from 0 to 1, not to 255"),
        ("[1, 0]", "a list of 3 or 4 numbers"),
        ("[1, -1, 0]", "at least 0"),
        ("{r: 1}", "a name, hex digits or a list"),
    ],
)
def test_refusals(tmp_path, layout, written, cause):
    with pytest.raises(lgp_nlp.InputError) as caught:
        read(tmp_path, layout, written)
    assert caught.value.line == 4
    assert cause in caught.value.cause
