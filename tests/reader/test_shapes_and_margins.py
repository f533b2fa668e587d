"""Cylinders, meshes and the `collisions` section."""

import pytest
from arm_files import UNIT_CUBE

from lgp_nlp.errors import InputWarning
from lgp_nlp.model.task import Shape
from lgp_nlp.scene.scene import Scene

WAIT = "\nskeleton: [()]"
CELL = """
robots: {arm: {model: panda}}
objects:
  table: {box: [2, 2, 0.1], position: [0, 0, -0.05]}
  wall: {box: [0.1, 1, 1], position: [-0.8, 0, 0.5]}
  post: {box: [0.1, 0.1, 0.1], position: [0.5, 0.61, 0.05]}
  cup: {box: [0.05, 0.05, 0.1], position: [0.5, 0, 0.055]}
  handle: {sphere: 0.01, parent: cup, position: [0.03, 0, 0]}
  goal: {box: [0.05, 0.05, 0.1], position: [0.5, 0.525, 0.06], ghost: true}
skeleton:
  - (oppose finger1 finger2 cup) (stable gripper cup)
  - (poseEq cup goal)
collisions: """


def test_a_cylinder(read):
    task = read("objects: {a: {cylinder: {length: 0.4, radius: 0.1}}}" + WAIT)
    assert task.objects["a"].shape == Shape("cylinder", (0.1, 0.1, 0.2), 0)


@pytest.mark.parametrize(("scale", "half"), [("0.5", (0.5, 0.5, 0.5)), ("[0.1, 0.2, 0.3]", (0.1, 0.2, 0.3))])
def test_a_mesh_is_found_from_its_skeleton_with_either_slash(read, tmp_path, scale, half):
    (tmp_path / "my parts").mkdir()
    (tmp_path / "my parts" / "cube.obj").write_text(UNIT_CUBE)
    shape = read(f"objects: {{a: {{mesh: my parts\\cube.obj, scale: {scale}}}}}{WAIT}").objects["a"].shape
    assert (shape.kind, shape.half, len(shape.vertices)) == ("hull", pytest.approx(half), 8)


@pytest.mark.parametrize("shape", ["box: [50, 50, 100]", "sphere: 30", "mesh: cube.obj, scale: 60"])
def test_a_size_in_millimetres_gets_a_warning(read, tmp_path, shape):
    (tmp_path / "cube.obj").write_text(UNIT_CUBE)
    with pytest.warns(InputWarning, match=r"task.yaml, line 3: 'a' is \d+ m across; .*millimetres") as caught:
        read(f"objects:\n  floor: {{box: [100, 100, 1]}}\n  a: {{{shape}}}{WAIT}")
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("  b: {mesh: none.stl}", "mesh 'none.stl': no such file; tried "),
        ("  b: {sphere: 1, scale: 2}", "'scale' goes only with 'mesh'"),
        ("  b: {mesh: a.stl, scale: -1}", "'scale' must be positive, not '-1'"),
        ("collisions: {margin: -1}", "'margin' must be at least 0"),
        ("collisions: {ignore: [a, b]}", "entry 1 of 'ignore' must be a pair of names, as in [[a, b]], not 'a'"),
        ("collisions: {ignore: [[a, aa]]}", "unknown body 'aa'; did you mean 'a'?"),
        ("collisions: {ignore: [[a, a]]}", "'a' is named twice"),
    ],
)
def test_refusals(refusal, text, cause):
    line, found = refusal(f"objects:\n  a: {{sphere: 1}}\n{text}{WAIT}")
    assert line == 3 and found.startswith(cause)


def test_an_ignored_name_covers_all_its_shapes(read):
    every = set(Scene(read(CELL)).pairs)
    assert every - set(Scene(read(CELL + "{ignore: [[link5, cup]]}")).pairs) == {
        (part, link) for part in ("cup", "handle") for link in ("link5", "link5#2")
    }
    kept = Scene(read(CELL + "{ignore: [[arm, wall]]}")).pairs
    assert {pair for pair in kept if "wall" in pair} == {("wall", "cup"), ("wall", "handle")}


def test_the_margin_gives_way_only_where_the_skeleton_needs_it(read):
    scene = Scene(read(CELL + "{margin: 0.02}"))
    least = dict(zip(scene.pairs, scene.margins, strict=True))
    expected = {
        ("wall", "link4"): 0.02,
        ("wall", "finger1"): 0.02,
        ("table", "gripper"): 0.02,
        ("cup", "link5"): 0.02,
        ("table", "cup"): 0.005,
        ("post", "cup"): 0.01,
        ("handle", "gripper"): 0,
        ("table", "finger1"): 0,
        ("link0", "link6"): 0,
    }
    assert {pair: least[pair] for pair in expected} == pytest.approx(expected, abs=1e-6)
    assert not Scene(read(CELL)).margins.any()
