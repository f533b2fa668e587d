import codecs
import os
import stat
from pathlib import Path

import pytest

from lgp_nlp import files
from lgp_nlp.errors import InputError, LgpError
from lgp_nlp.files import ensure_writable, read_text, shipped, write_atomically

TEXT = "name: „Würfel“ groß\nangle: 30°\n"
FOREIGN = "this text is neither UTF-8 nor Windows-1252; save the file as UTF-8"


def refusal(function, *args):
    with pytest.raises(InputError) as caught:
        function(*args)
    assert caught.value.source == str(args[0])
    return caught.value.line, caught.value.cause


@pytest.fixture
def file(tmp_path):
    return tmp_path / "file.txt"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_every_encoding_gives_the_same_text(file, encoding, newline):
    file.write_bytes(TEXT.replace("\n", newline).encode(encoding))
    assert read_text(file, 1000).rstrip("\n") == TEXT.rstrip("\n")


def test_a_line_from_another_editor_does_not_spoil_the_rest(file):
    file.write_bytes("a: Würfel\n".encode() + "b: Würfel".encode("cp1252"))
    assert read_text(file, 1000) == "a: Würfel\nb: Würfel"


@pytest.mark.parametrize(
    ("word", "encoding"), [("коробка", "cp1251"), ("盒子", "gbk"), ("ボール", "cp932"), ("상자", "cp949")]
)
def test_other_code_pages_are_refused_except_in_comments(file, word, encoding):
    file.write_bytes(f"a: 1\nb: {word}\n".encode(encoding))
    assert refusal(read_text, file, 1000, "#") == (2, FOREIGN)
    file.write_bytes(f"a: 1\nb: 2 # {word}\n".encode(encoding))
    assert read_text(file, 1000, "#").startswith("a: 1\nb: 2 # ")
    assert refusal(read_text, file, 1000) == (2, FOREIGN)


@pytest.mark.parametrize(
    ("data", "line", "cause"),
    [
        (b"", 0, "the file is empty"),
        (codecs.BOM_UTF8 + b" \r\n", 0, "the file is empty"),
        (b"x" * 1001, 0, "the file is larger than the limit of 1,000 bytes"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\0", 0, "this is not a text file"),
        (codecs.BOM_UTF8 + b"a\n\xff", 2, "this is not valid UTF-8 text; save the file as UTF-8"),
        ("ü".encode() + b" \xfc", 1, FOREIGN),
    ],
)
def test_unusable_content(file, data, line, cause):
    file.write_bytes(data)
    assert refusal(read_text, file, 1000) == (line, cause)


def test_a_file_of_exactly_the_limit_is_read(file):
    file.write_text("x" * 1000)
    assert read_text(file, 1000) == "x" * 1000


def test_missing_file_and_folder(file):
    assert refusal(read_text, file, 10) == (0, "no such file")
    assert refusal(read_text, file.parent, 10) == (0, "this is a folder, not a file")


def test_writes_text_and_bytes_and_leaves_nothing_else(file):
    write_atomically(file, "Würfel\n")
    assert file.read_bytes() == "Würfel\n".encode()
    write_atomically(str(file), b"\0\1")
    assert file.read_bytes() == b"\0\1"
    assert list(file.parent.iterdir()) == [file]


def test_keeps_permissions_and_links(file, tmp_path):
    file.write_text("old")
    file.chmod(0o640)
    link = tmp_path / "link"
    link.symlink_to(file)
    write_atomically(link, "new")
    assert link.is_symlink()
    assert (file.read_text(), stat.S_IMODE(file.stat().st_mode)) == ("new", 0o640)


def test_a_pipe_is_written_to_and_not_replaced(file):
    os.mkfifo(file)
    ensure_writable(file)
    reader = os.open(file, os.O_RDONLY | os.O_NONBLOCK)
    try:
        write_atomically(file, "plan")
        assert os.read(reader, 10) == b"plan"
    finally:
        os.close(reader)
    assert file.is_fifo()


def test_a_failed_write_keeps_the_old_file(file, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    file.write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    assert refusal(write_atomically, file, "new") == (0, "cannot write: no space left on device")
    assert file.read_text() == "old"
    assert list(file.parent.iterdir()) == [file]


def test_ensure_writable_touches_nothing(file):
    ensure_writable(file)
    assert list(file.parent.iterdir()) == []
    file.write_text("old")
    before = file.stat().st_mtime_ns
    ensure_writable(file)
    assert (file.read_text(), file.stat().st_mtime_ns) == ("old", before)
    assert list(file.parent.iterdir()) == [file]


@pytest.mark.parametrize("attempt", [ensure_writable, lambda path: write_atomically(path, "x")])
def test_unwritable_outputs(attempt, file, tmp_path, monkeypatch):
    missing = tmp_path / "missing"
    assert refusal(attempt, missing / "plan.json") == (0, f"cannot write: there is no folder '{missing}'")
    assert refusal(attempt, tmp_path) == (0, "cannot write: this names a folder, not a file")
    assert refusal(attempt, f"{missing}/") == (0, "cannot write: this names a folder, not a file")
    assert refusal(attempt, tmp_path / ("x" * 300)) == (0, "cannot write: file name too long")
    file.write_text("old")
    monkeypatch.setattr(os, "access", lambda path, mode: False)  # permissions do not bind root
    assert refusal(attempt, file) == (0, "cannot write: the file is read-only")


def test_shipped_folders_in_a_checkout_and_in_a_wheel(tmp_path, monkeypatch):
    assert (shipped("skeletons") / "stable_grasp.yaml").is_file()
    package = Path(os.path.realpath(tmp_path)) / "lgp_nlp"
    (package / "skeletons").mkdir(parents=True)
    (tmp_path / "skeletons").mkdir()
    monkeypatch.setattr(files, "__file__", str(package / "files.py"))
    assert shipped("skeletons") == package / "skeletons"
    with pytest.raises(LgpError, match="the folder 'robots' is missing"):
        shipped("robots")
