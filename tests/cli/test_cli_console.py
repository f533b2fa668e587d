"""Odd names and odd streams."""

import os

import pytest


@pytest.mark.parametrize("words", [["\x1b[2J"], ["solve", "\x1b[2J.yaml"], ["schema", "\x1b[2J"]])
def test_control_characters_are_shown_as_text(refusal, words):
    message = refusal(*words)
    assert "\\x1b[2J" in message
    assert message.isprintable()


def test_a_name_cannot_add_a_line(run):
    assert run("examples", "bouncing_ball", "-o", "a\nb") == (0, "wrote a\\nb\n", "")


@pytest.mark.parametrize(("encoding", "shown"), [("utf-8", "球.yaml"), ("ascii", "\\u7403.yaml")])
def test_letters_that_the_output_lacks_are_escaped(run, encoding, shown):
    result = run("examples", "bouncing_ball", "-o", "球.yaml", env={"PYTHONIOENCODING": encoding})
    assert result == (0, f"wrote {shown}\n", "")


def test_a_file_name_that_is_not_valid_text(refusal):
    assert refusal("solve", b"caf\xe9.yaml") == "caf\\udce9.yaml: no such file"


@pytest.mark.parametrize(("word", "code"), [("--help", 0), ("schema", 0), ("nonsense", 2)])
def test_a_closed_pipe_changes_no_exit_code(run, word, code):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as closed:
        assert run(word, stdout=closed, stderr=closed) == (code, "", "")


def test_no_standard_output_at_all(run):
    assert run("examples", before="import os, sys; os.close(1); sys.stdout = None") == (0, "", "")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_is_reported(refusal):
    with open("/dev/full", "wb") as full:
        assert refusal("schema", stdout=full) == "standard output: cannot write: no space left on device"
