"""Reading meshes as hulls, their mass, their looks, and how long they are kept."""

import gc
import pickle
import weakref

import numpy as np
import pytest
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
from lgp_nlp.geometry.hulls import MOST_VERTICES, hull_shape, read_hull
from lgp_nlp.geometry.mass import mass_properties
from lgp_nlp.geometry.shapes import from_numbers, polytope, scaled, to_numbers
from lgp_nlp.geometry.surface import from_surface
from lgp_nlp.model.task import IDENTITY, Shape
from lgp_nlp.view.mesh import shape_mesh

CORNERS = box_points((2, 4, 6), (1, 0, 8))
BOX = outward_triangles(CORNERS)


def read(tmp_path, name, data, scale=(1, 1, 1)):
    (tmp_path / name).write_bytes(data)
    return read_hull(tmp_path / name, scale)


def ply(triangles):
    header = f"ply\nformat ascii 1.0\nelement vertex {3 * len(triangles)}\n"
    header += "".join(f"property float {axis}\n" for axis in "xyz")
    header += f"element face {len(triangles)}\nproperty list uchar int vertex_indices\nend_header\n"
    points = "".join(f"{x} {y} {z}\n" for x, y, z in triangles.reshape(-1, 3))
    return (header + points + "".join(f"3 {3 * k} {3 * k + 1} {3 * k + 2}\n" for k in range(len(triangles)))).encode()


FORMATS = {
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
    assert hull == (hull_shape(CORNERS * (0.5, -0.25, 0.125)), [])
    assert hull.shape.half == (1.0, 0.5, 1.375)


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
    "text.dae": (b"not a mesh", "known format"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_bad_file_is_refused_with_its_cause_and_no_noise(name, tmp_path, capfd):
    with pytest.raises(ValueError, match=REFUSED[name][1]):
        read(tmp_path, name, REFUSED[name][0])
    assert capfd.readouterr() == ("", "")


def test_a_missing_or_oversized_file_is_refused(tmp_path, monkeypatch):
    with pytest.raises(ValueError, match="no such file"):
        read_hull(tmp_path / "absent.stl")
    monkeypatch.setattr(mesh_files, "LARGEST_FILE", 100)
    with pytest.raises(ValueError, match="larger than"):
        read(tmp_path, "part.stl", binary_stl(BOX))


def test_a_mesh_that_is_far_from_convex_gets_a_warning(tmp_path):
    (warning,) = read(tmp_path, "two.stl", binary_stl(np.vstack([BOX, BOX + np.array([6, 0, 0])]))).warnings
    assert "fills only 50%" in warning


FINE = {
    "ball": pebble_points(5000, 0.1),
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
