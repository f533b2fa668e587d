import pytest

from lgp_nlp.errors import InputError
from lgp_nlp.reader.read import read_task


@pytest.fixture
def read(tmp_path):
    """Read a skeleton file with the given text."""

    def read(text, encoding="utf-8"):
        path = tmp_path / "task.yaml"
        path.write_bytes(text.encode(encoding))
        return read_task(path)

    return read


@pytest.fixture
def refusal(read, tmp_path):
    """The line and the cause for which a skeleton file with the given text is refused."""

    def refusal(text):
        with pytest.raises(InputError) as caught:
            read(text)
        assert caught.value.source == str(tmp_path / "task.yaml")
        return caught.value.line, caught.value.cause

    return refusal
