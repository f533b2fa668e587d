"""The command line in a process of its own."""

import os
import re
import signal
import subprocess
import sys
from contextlib import contextmanager

PATIENCE = 60


def command(*words):
    return [sys.executable, "-m", "lgp_nlp", *map(str, words)]


def run(*words, **options):
    return subprocess.run(command(*words), capture_output=True, text=True, timeout=PATIENCE, **options)


@contextmanager
def serving(*words, browser=None):
    """The process and the address that it prints. With `browser`, a command line, it may open that."""
    with subprocess.Popen(
        command(*words, *([] if browser else ["--no-browser"])),
        env={**os.environ, "BROWSER": browser or ""},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            address = next(filter(None, (re.search(r"http://\S+", line) for line in process.stdout)), None)
            assert address, process.stderr.read()
            yield process, address[0]
        finally:
            process.kill()
