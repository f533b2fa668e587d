"""Copying an example brings the files that it refers to."""

import subprocess
import sys

from lgp_nlp.reader.read import read_task


def copy(folder, *options):
    words = [sys.executable, "-m", "lgp_nlp", "examples", "place_mesh", *options]
    return subprocess.run(words, cwd=folder, capture_output=True, text=True, timeout=60, check=False)


def test_meshes_are_copied_beside_the_skeleton_and_never_overwritten(tmp_path):
    (tmp_path / "cell").mkdir()
    assert copy(tmp_path, "-o", "cell/a.yaml").stdout == "wrote cell/a.yaml\nwrote cell/meshes/spacer.obj\n"
    assert read_task(tmp_path / "cell" / "a.yaml").objects["spacer"].shape.vertices
    assert copy(tmp_path, "-o", "cell/b.yaml").stdout == "wrote cell/b.yaml\n"
    (tmp_path / "cell/meshes/spacer.obj").write_text("mine")
    refused = copy(tmp_path, "-o", "cell/c.yaml")
    assert refused.returncode == 2 and "the example needs another file of this name" in refused.stderr
    assert not (tmp_path / "cell/c.yaml").exists()
