"""A mesh of several solids, or a concave one that is cut up, as an object and as a link."""

import json
import sys

import numpy as np
import pytest
import trimesh
from arm_files import URDF, crane_task, write_crane
from sample_shapes import binary_stl, box_points, outward_triangles

import lgp_nlp
from lgp_nlp.geometry.shapes import polytope
from lgp_nlp.reader.read import embed, task_from_dict, unembed
from lgp_nlp.scene import Motion, Scene

WAIT = "\nskeleton: [()]"
HAMMER = {"handle": ([0.2, 0.04, 0.04], [0, 0, 0.04]), "head": ([0.03, 0.1, 0.08], [0.115, 0, 0.04])}


@pytest.fixture(autouse=True)
def files(tmp_path):
    solids = [outward_triangles(box_points(*box)) for box in HAMMER.values()]
    (tmp_path / "hammer.stl").write_bytes(binary_stl(np.vstack(solids[::-1])))
    outline = 0.05 * np.array([[0, 0], [3, 0], [3, 1], [1, 1], [1, 3], [0, 3]])
    trimesh.creation.extrude_triangulation(outline, [[0, k, k + 1] for k in range(1, 5)], 0.04).export(
        tmp_path / "l.stl"
    )


def volumes(scene, prefix):
    return [polytope(part.shape).moments[0] for name, part in scene.parts.items() if name.startswith(prefix)]


def test_the_solids_are_one_body_with_the_mass_of_its_boxes(read):
    task = read("objects: {a: {mesh: hammer.stl, mass: 2}, 'a#2': {sphere: 1}}" + WAIT)
    assert [(name, entry.parent) for name, entry in task.objects.items()] == [("a", None), ("a#3", "a"), ("a#2", None)]
    sizes, centres = map(np.array, zip(*HAMMER.values(), strict=True))
    masses = 2 * sizes.prod(axis=1) / sizes.prod(axis=1).sum()
    centre = masses @ centres / 2
    spread = masses @ (sizes**2 / 12 + (centres - centre) ** 2)
    found = Scene(unembed(json.loads(json.dumps(embed(task))))).masses["a"]
    assert found.centre == pytest.approx(centre, abs=1e-8)
    assert found.inertia == pytest.approx(np.diag(spread.sum() - spread), abs=1e-8)


def test_a_variant_scales_every_part_without_the_file(read, tmp_path):
    task = read("objects: {a: {mesh: hammer.stl}, whole: {mesh: hammer.stl, decompose: false}}" + WAIT)
    (tmp_path / "hammer.stl").unlink()
    task.document["objects"]["a"]["scale"] = 2
    scene = Scene(task_from_dict(task.document, files=task.files))
    assert volumes(scene, "a") == pytest.approx([8 * 3.2e-4, 8 * 2.4e-4]) and len(volumes(scene, "whole")) == 1


def test_an_object_of_parts_is_grasped_and_set_down_by_its_name(read, tmp_path):
    """The name is the handle's, which stays in the air between two heads."""
    boxes = [*HAMMER.values(), (HAMMER["head"][0], [-0.115, 0, 0.04])]
    (tmp_path / "dumbbell.stl").write_bytes(binary_stl(np.vstack([outward_triangles(box_points(*b)) for b in boxes])))
    plan = lgp_nlp.solve(
        read("""
robots: {hand: {model: floating_gripper, position: [0, 0, 0.4]}}
objects:
  floor: {box: [1, 1, 0.1], position: [0, 0, -0.05]}
  shelf: {box: [0.4, 0.3, 0.1], position: [0, 0.35, 0.05]}
  tool: {mesh: dumbbell.stl}
skeleton: [(oppose finger1 finger2 tool) (stable gripper tool), (stableOn shelf tool)]"""),
        time_limit=30,
    )
    assert plan.feasible and plan.poses["tool"][-1, 2] == pytest.approx(0.1, abs=1e-3)


def test_an_object_of_parts_stands_only_on_those_that_reach_down(read):
    """The head bears the hammer from x = 0.1 m on, and the centre of mass is at 0.115 m × 240 / 560 = 49.3 mm."""
    task = read("""
robots: {hand: {model: floating_gripper, position: [0, 0, 0.4]}}
objects: {floor: {box: [1, 1, 0.1], position: [0, 0, -0.05]}, tool: {mesh: hammer.stl}}
initially: (stable gripper tool)
skeleton: [(stableOn floor tool), ()]""")
    still = {name: np.tile(Scene(task).start_pose(name), (task.steps + 1, 1)) for name in ("hand", "tool")}
    plan = lgp_nlp.Plan(task, Motion(np.linspace(0, 4, task.steps + 1), {}, still, ()), "feasible")
    assert "50.7 mm past what bears it" in str(lgp_nlp.check(task, plan)[0])


def test_a_contact_with_the_plain_name_gets_a_warning(read):
    with pytest.warns(lgp_nlp.InputWarning, match="largest of its 2 parts only; name another, such as 'a#2'"):
        read("objects: {a: {mesh: hammer.stl}, b: {sphere: 1}}\ninitially: (dynamic a)\nskeleton: (bounce a b)")


def test_a_concave_mesh_gets_a_warning_or_is_cut_alike_every_time(read, capfd):
    with pytest.warns(lgp_nlp.InputWarning, match="line 1: mesh 'l.stl': the mesh fills only .*'decompose: true'"):
        read("objects: {a: {mesh: l.stl, scale: 1}}" + WAIT)
    first, second = (read("objects: {a: {mesh: l.stl, decompose: true}}" + WAIT) for _ in range(2))
    assert first == second and len(first.objects) > 1
    assert sum(volumes(Scene(unembed(embed(first))), "a")) == pytest.approx(5e-4, rel=0.03)
    assert capfd.readouterr() == ("", "")


def test_cutting_without_its_extra(refusal, monkeypatch):
    monkeypatch.setitem(sys.modules, "coacd", None)
    assert refusal("objects: {a: {mesh: l.stl, decompose: true}}" + WAIT)[1].endswith("'lgp-nlp[decompose]'")


@pytest.mark.parametrize(
    ("mesh", "entry", "total"), [("hammer", "", 5.6e-4), ("l", "", 7e-4), ("l", "decompose: [tip]", 5e-4)]
)
def test_a_links_further_hulls_come_after_its_own_shapes(read, tmp_path, mesh, entry, total):
    write_crane(tmp_path, URDF.replace('<sphere radius="0.03"/>', f'<mesh filename="../../{mesh}.stl"/>'))
    scene = Scene(unembed(embed(read(crane_task(entry)))))
    assert scene.parts.pop("tip#2").shape.kind == "capsule"
    assert sum(volumes(scene, "tip")) == pytest.approx(total, rel=0.03)
    if mesh == "hammer":
        assert scene.at_start["tip#3"][:3] == pytest.approx([0.785, 0, 0.84])
