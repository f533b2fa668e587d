import os
import pty
import select
import signal
import subprocess
import sys
import termios
import time

import pytest

PATIENCE = 60

DROP = """\
objects:
  ball: {sphere: 0.05, position: [0, 0, 1], mass: 1}
  goal: {sphere: 0.05, position: [2, 0, 1], ghost: true}
timing: {steps_per_phase: 4, phase_duration: 0.2}
initially: (dynamic ball)
skeleton:
  - ()
"""


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def start():
    """Start the command, after the Python code `before` if there is any. What is still running at the end is killed."""
    processes = []

    def start(*words, before=None, env=None, sigint=signal.SIG_DFL, **streams):
        launch = f"{before}\nimport runpy; runpy.run_module('lgp_nlp', run_name='__main__')"
        process = subprocess.Popen(
            [sys.executable, *(["-c", launch] if before else ["-m", "lgp_nlp"]), *words],
            env={key: value for key, value in {**os.environ, **(env or {})}.items() if value is not None},
            preexec_fn=lambda: signal.signal(signal.SIGINT, sigint),
            **{"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams},
        )
        processes.append(process)
        return process

    yield start
    for process in processes:
        with process:
            process.kill()


@pytest.fixture
def run(start):
    """The exit code, standard output and standard error of the command, with no newline translated."""

    def run(*words, **options):
        process = start(*words, **options)
        out, err = process.communicate(timeout=PATIENCE)
        return process.returncode, (out or b"").decode(), (err or b"").decode()

    return run


@pytest.fixture
def refusal(run, tmp_path):
    """The one line with which the command exits 2, having touched no file."""

    def files():
        return {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")}

    def refusal(*words, **options):
        earlier = files()
        code, out, err = run(*words, **options)
        assert (code, out, err.count("\n")) == (2, "", 1), err
        assert files() == earlier
        return err.removeprefix("lgp-nlp: ").strip()

    return refusal


@pytest.fixture
def skeleton(tmp_path):
    """Write a small scene, in which a ball falls freely, with `literal` on line 7. Returns the file's name."""

    def skeleton(literal="()", name="drop.yaml"):
        (tmp_path / name).write_text(DROP.replace("- ()", f"- {literal}"), encoding="utf-8")
        return name

    return skeleton


class Terminal:
    """A pseudo-terminal. A process writes to `device`, and `text` gathers what it wrote."""

    def __init__(self, columns):
        self.master, self.device = pty.openpty()
        termios.tcsetwinsize(self.device, (24, columns))
        self.text = ""

    def read_until(self, done):
        deadline = time.monotonic() + PATIENCE
        while not done():
            assert time.monotonic() < deadline, self.text
            self._read(0.01)
        while self._read(0):
            pass

    def _read(self, timeout):
        if ready := select.select([self.master], [], [], timeout)[0]:
            self.text += os.read(self.master, 65536).decode()
        return ready


@pytest.fixture
def terminal():
    terminal = Terminal(columns=60)
    yield terminal
    os.close(terminal.master)
    os.close(terminal.device)
