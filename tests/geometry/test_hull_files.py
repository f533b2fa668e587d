"""Reading meshes as hulls, their mass, their looks, and how long they are kept."""

import gc
import pickle
import weakref

import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose
from sample_shapes import (
    CYLINDER,
    NEW,
    ascii_stl,
    binary_stl,
    box_points,
    obj,
    outward_triangles,
    pebble_points,
    prism_points,
)
from scipy.spatial import ConvexHull

from lgp_nlp.geometry import mesh_files, poses
from lgp_nlp.geometry.hulls import MOST_VERTICES, hull_shape
from lgp_nlp.geometry.mass import mass_properties
from lgp_nlp.geometry.mesh_parts import read_parts
from lgp_nlp.geometry.shapes import from_numbers, polytope, scaled, to_numbers
from lgp_nlp.geometry.surface import from_surface
from lgp_nlp.model.task import IDENTITY, Shape
from lgp_nlp.view.mesh import shape_mesh

CORNERS = box_points((2, 4, 6), (1, 0, 8))
BOX = outward_triangles(CORNERS)


def read(tmp_path, name, data, scale=(1, 1, 1), **options):
    (tmp_path / name).write_bytes(data)
    return read_parts(tmp_path / name, scale, **options)


def ply(triangles):
    header = f"ply\nformat ascii 1.0\nelement vertex {3 * len(triangles)}\n"
    header += "".join(f"property float {axis}\n" for axis in "xyz")
    header += f"element face {len(triangles)}\nproperty list uchar int vertex_indices\nend_header\n"
    points = "".join(f"{x} {y} {z}\n" for x, y, z in triangles.reshape(-1, 3))
    return (header + points + "".join(f"3 {3 * k} {3 * k + 1} {3 * k + 2}\n" for k in range(len(triangles)))).encode()


def collada(triangles, meter, up="Z_UP", placement=""):
    numbers, count = " ".join(map(str, triangles.ravel())), len(triangles)
    axes = "".join(f'<param name="{axis}" type="float"/>' for axis in "XYZ")
    return f"""<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
    <asset><unit meter="{meter}"/><up_axis>{up}</up_axis></asset>
    <library_geometries><geometry id="g"><mesh>
      <source id="p"><float_array id="a" count="{9 * count}">{numbers}</float_array><technique_common>
        <accessor source="#a" count="{3 * count}" stride="3">{axes}</accessor></technique_common></source>
      <vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
      <triangles count="{count}"><input semantic="VERTEX" source="#v" offset="0"/>
        <p>{" ".join(map(str, range(3 * count)))}</p></triangles>
    </mesh></geometry></library_geometries>
    <library_visual_scenes><visual_scene id="s"><node>{placement}<instance_geometry url="#g"/></node></visual_scene>
    </library_visual_scenes><scene><instance_visual_scene url="#s"/></scene></COLLADA>""".encode()


def glb(*placements):
    scene = trimesh.Scene()
    for shift in placements:
        scene.add_geometry(trimesh.creation.box((2, 4, 6)), transform=trimesh.transformations.translation_matrix(shift))
    return scene.export(file_type="glb")


def quads(*boxes, group=""):
    """Boxes, each with vertices of its own."""
    rings = np.array([(1, 2, 4, 3), (5, 7, 8, 6), (1, 5, 6, 2), (3, 4, 8, 7), (1, 3, 7, 5), (2, 6, 8, 4)])
    rows = []
    for number, corners in enumerate(boxes):
        rows += [group.format(number), *(f"v {x} {y} {z}" for x, y, z in corners)]
        rows += ["f " + " ".join(map(str, ring + 8 * number)) for ring in rings]
    return "\n".join(rows).encode()


FORMATS = {
    "padded.stl": binary_stl(BOX, b"Geh\xe4use") + bytes(7),
    "named.stl": ascii_stl(BOX).replace(b"part", b"vertex of solid Geh\xe4use").upper(),
    "one_line.stl": ascii_stl(BOX).replace(b"\r\n", b" "),
    "tabs.obj": b"\xef\xbb\xbf " + quads(CORNERS).replace(b" ", b"\t").replace(b"\n", b" # \xe4\r  "),
    "textured.obj": b"mtllib none.mtl\nusemtl red\nvt 0 0\n" + obj(BOX).replace(b"//", b"/1/"),
    "utf16.obj": quads(CORNERS).decode().encode("utf-16"),
    "continued.obj": quads(CORNERS).replace(b"v 0.0 ", b"v 0.0 \\\r\n").replace(b" 11.0", b" 11.0 1 0.5 0.5"),
    "points.obj": quads(CORNERS).partition(b"f")[0],
    "quarters.dae": collada(4 * BOX, 0.25),
    "y_up.dae": collada(BOX, 1, "Y_UP"),
    "placed.dae": collada(BOX - (0, 0, 8), "0,5", placement="<translate>0 0 16</translate><scale>2 2 2</scale>"),
    "broken_image.dae": collada(4 * BOX, 0.25).replace(b"<node>", b'<node><instance_light url="#none"/>'),
    "placed.glb": glb((1, 0, 8)),
    "binary.stl": binary_stl(BOX),
    "named_solid.STL": binary_stl(BOX, b"solid part"),
    "ascii.stl": ascii_stl(BOX),
    "part.obj": obj(BOX),
    "stray_vertex.obj": obj(BOX) + b"v 50 50 50\n",
    "part.ply": ply(BOX),
}


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_gives_the_same_scaled_hull(name, tmp_path):
    hull = read(tmp_path, name, FORMATS[name], (0.5, -0.25, 0.125))
    assert hull == ([hull_shape(CORNERS * (0.5, -0.25, 0.125))], [], [])
    assert hull.shapes[0].half == (1.0, 0.5, 1.375)


REFUSED = {
    "empty.stl": (b"", "empty"),
    "no_facets.stl": (binary_stl(BOX[:0]), "no vertices"),
    "cut.stl": (binary_stl(BOX)[:-30], "cut short"),
    "cut_ascii.stl": (ascii_stl(BOX)[:400], "cut short"),
    "flat.stl": (binary_stl(BOX * (1, 1, 0)), "flat"),
    "nan.stl": (binary_stl(BOX * (1, np.nan, 1)), "NaN"),
    "huge.obj": (obj(BOX * 1e200), "too large"),
    "commas.obj": (b"v 0,5 1 2\n", "not three numbers"),
    "index.obj": (b"v 0 0 0\nf 1 2 3\n", "does not have"),
    "minus.obj": (obj(BOX).replace(b" -2.0", " −2.0".encode()), "not three numbers"),
    "commas.stl": (ascii_stl(BOX).replace(b".", b","), "not three numbers"),
    "from_zero.obj": (obj(BOX) + b"f 0 1 2\n", "does not have"),
    "backwards.obj": (b"v 0 0 0\nf -1 -2 -3\n", "does not have"),
    "text.glb": (b"not a mesh", "known format"),
    "text.dae": (b"not a mesh", "known format"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_bad_file_is_refused_with_its_cause_and_no_noise(name, tmp_path, capfd):
    with pytest.raises(ValueError, match=REFUSED[name][1]):
        read(tmp_path, name, REFUSED[name][0])
    assert capfd.readouterr() == ("", "")


def test_a_missing_or_oversized_file_is_refused(tmp_path, monkeypatch):
    with pytest.raises(ValueError, match="no such file"):
        read_parts(tmp_path / "absent.stl")
    monkeypatch.setattr(mesh_files, "LARGEST_FILE", 100)
    with pytest.raises(ValueError, match="larger than"):
        read(tmp_path, "part.stl", binary_stl(BOX))


def test_a_scale_that_repeats_the_files_unit_gets_a_warning(tmp_path):
    assert "states its unit, 0.01 m" in read(tmp_path, "a.dae", collada(BOX, 0.01), [0.01] * 3).doubts[0]


NEIGHBOUR = box_points((2, 4, 6), (3, 0, 8))
TOUCHING = np.vstack([BOX, outward_triangles(NEIGHBOUR)])
PAIRS = {
    "touching.stl": binary_stl(TOUCHING),
    "touching.dae": collada(TOUCHING, 1),
    "touching.obj": quads(CORNERS, NEIGHBOUR),
    "objects.obj": quads(NEIGHBOUR, CORNERS, group="o part{}"),
    "placed.glb": glb((1, 0, 8), (3, 0, 8)),
    "cavity.obj": quads(CORNERS, NEIGHBOUR, box_points((1, 1, 1), (1, 0, 8))),
    "stray_sheet.obj": quads(CORNERS, NEIGHBOUR) + b"\nv .5 0 8\nv 1 0 8\nv 1 1 8\nf -1 -2 -3",
    "one_open.obj": quads(CORNERS, box_points((2, 4, 6), (3, 0, 8))).rpartition(b"\n")[0],
}


@pytest.mark.parametrize("name", PAIRS)
def test_each_solid_gets_a_hull(name, tmp_path):
    assert read(tmp_path, name, PAIRS[name]) == ([hull_shape(CORNERS), hull_shape(NEIGHBOUR)], [], [])


def test_sheets_that_enclose_something_together_stay_one_solid(tmp_path):
    cracked = BOX + 1e-4 * np.random.default_rng(0).normal(size=BOX.shape)
    (shape,) = read(tmp_path, "cracked.stl", binary_stl(cracked)).shapes
    assert polytope(shape).moments[0] == pytest.approx(48, rel=1e-3)


def test_hundreds_of_solids_become_few_hulls_that_cover_them(tmp_path):
    rng = np.random.default_rng(0)
    boxes = [box_points(rng.uniform(0.01, 0.1, 3), centre) for centre in rng.uniform(-1, 1, (400, 3))]
    shapes, _, losses = read(tmp_path, "many.obj", quads(*boxes), most=10)
    assert len(shapes) == 10 and losses == ["the mesh has too many separate solids, so they are joined into 10 hulls"]
    planes = [ConvexHull(shape.vertices).equations for shape in shapes]
    assert all(min((np.c_[box, np.ones(8)] @ own.T).max() for own in planes) < 1e-9 for box in boxes)


def test_a_mesh_of_very_many_points_keeps_an_exact_hull_where_that_is_simple(tmp_path):
    rng = np.random.default_rng(0)
    assert hull_shape(np.vstack([rng.uniform(CORNERS[0], CORNERS[-1], (50_000, 3)), CORNERS])) == hull_shape(CORNERS)


FINE = {
    "ball": pebble_points(5000, 0.1),
    "fine_ball": pebble_points(30_000, 0.1),
    "disc": prism_points(500, 0.1, 0.05),
    "cone": np.vstack([prism_points(280, 0.1, 0), [0, 0, 0.1]]),
}


@pytest.mark.parametrize("name", FINE)
def test_a_fine_hull_is_simplified_outwards_and_only_once(name):
    points = FINE[name]
    shape = hull_shape(points)
    vertices = np.array(shape.vertices)
    assert len(vertices) <= MOST_VERTICES
    assert (np.c_[points, np.ones(len(points))] @ ConvexHull(vertices).equations.T).max() < 1e-9
    directions = poses.unit(np.random.default_rng(2).normal(size=(3, 2000)).T).T
    assert ((vertices @ directions).max(axis=0) - (points @ directions).max(axis=0)).max() < 0.02 * 0.2
    assert vertices[:, 2].min() == pytest.approx(points[:, 2].min(), abs=1e-9)
    assert hull_shape(shape.vertices) == shape


def test_a_hull_has_the_mass_of_the_box_or_the_cylinder_that_it_is():
    pose = np.r_[0.1, 0.2, 0.3, poses.exp([0.3, -0.5, 0.8])]
    cases = [
        (Shape("box", (0.1, 0.2, 0.3), 0.0), box_points((0.2, 0.4, 0.6)), 1e-12),
        (CYLINDER, prism_points(150, 0.05, 0.24) - (0, 0, 0.12), 1e-3),
    ]
    for shape, points, share in cases:
        exact = mass_properties([(shape, pose)], None, None)
        found = mass_properties([(hull_shape(poses.to_world(pose, points)), np.array(IDENTITY))], None, None)
        assert found.mass == pytest.approx(exact.mass, rel=share)
        assert_allclose(found.centre, exact.centre, atol=1e-12)
        assert_allclose(found.inertia, exact.inertia, atol=share * exact.inertia.max())


def test_a_pyramids_centre_is_a_quarter_up():
    pyramid = hull_shape(np.vstack([box_points((1, 1, 0)), [0, 0, 2]]))
    assert_allclose(mass_properties([(pyramid, np.array(IDENTITY))], 1, None).centre, [0, 0, 0.5], atol=1e-12)


@pytest.mark.parametrize("name", NEW)
def test_the_viewers_mesh_is_the_surface_seen_from_outside(name):
    mesh = shape_mesh(NEW[name])
    assert_allclose(from_surface(NEW[name], mesh.vertices)[0], 0, atol=1e-9)
    volume = mass_properties([(NEW[name], np.array(IDENTITY))], None, None).mass / 500
    assert np.linalg.det(mesh.vertices[mesh.faces]).sum() / 6 == pytest.approx(volume, rel=0.01)


def test_a_hull_is_found_from_its_numbers_after_a_pickle_and_is_not_kept_for_ever():
    shape = hull_shape(box_points((1, 2, 7)))
    assert from_numbers(to_numbers(pickle.loads(pickle.dumps(shape)))) == shape
    kept = weakref.ref(polytope(shape))
    for number in range(200):
        polytope(scaled(shape, 2 + number))
    gc.collect()
    assert kept() is None
