"""A solver in a process of its own, which lives from job to job and so keeps its compiled programs.

Solving inside a Dask worker would be simpler, but a thread cannot be killed when it hangs, a crash in a library would
take the worker's other jobs along, and the worker has loaded BLAS before a job can say how many threads it may use.
"""

import json
import os
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any

from lgp_nlp.errors import LgpError

_ONE_THREAD = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_SECONDS_TO_START = 300.0
_POLL = 0.1


class Died(Exception):
    """The process ended by itself or was killed. The message says how."""


class Overdue(Exception):
    """No answer came by the deadline."""


class Abandoned(Exception):
    """Nobody waits for the answer any more."""


class SolverProcess:
    """Starts when it is first needed, and again after any failure."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._lines: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def prepare(self, abandoned: Callable[[], bool]) -> None:
        """Raises LgpError if the solver cannot start here, which is no job's fault."""
        for last in (False, False, True):
            if self._process and self._process.poll() is None:
                return
            self._start()
            try:
                self._receive(_SECONDS_TO_START, abandoned)
            except (Died, Overdue) as failure:
                if last or isinstance(failure, Overdue):
                    raise LgpError(f"its solver does not start ({failure}); see that worker's output") from None

    def ask(self, request: dict[str, Any], abandoned: Callable[[], bool]) -> dict[str, Any]:
        """The answer of a prepared process. Raises Died, Overdue or Abandoned, and the process is then gone."""
        assert self._process and self._process.stdin
        with suppress(OSError):
            self._process.stdin.write(json.dumps(request).encode() + b"\n")
            self._process.stdin.flush()
        return self._receive(request["deadline"], abandoned)

    def stop(self) -> int:
        """End the process, and return its exit code."""
        process, self._process = self._process, None
        if not (process and process.stdin):
            return 0
        process.kill()
        with suppress(OSError):
            process.stdin.close()
        return process.wait()

    def _start(self) -> None:
        self.stop()
        settings = dict.fromkeys(_ONE_THREAD, "1") | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "lgp_nlp.batch.serve"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | settings,
            process_group=0 if os.name == "posix" else None,  # out of reach of a terminal's Ctrl-C
        )
        self._lines = queue.SimpleQueue()
        threading.Thread(target=_relay, args=[self._process.stdout, self._lines], daemon=True).start()

    def _receive(self, seconds: float, abandoned: Callable[[], bool]) -> Any:
        deadline = time.monotonic() + seconds
        while True:
            with suppress(queue.Empty):
                line = self._lines.get(timeout=_POLL)
                if line.endswith(b"\n"):
                    return json.loads(line)
                raise Died(self._ending())
            if abandoned():
                self.stop()
                raise Abandoned
            if time.monotonic() > deadline:
                self.stop()
                raise Overdue(f"no answer in {seconds:g} s")

    def _ending(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            if self._process:
                self._process.wait(1)
        code = self.stop()
        return f"signal {-code}, {signal.strsignal(-code)}" if code < 0 else f"exit code {code}"


def _relay(stream: IO[bytes], lines: queue.SimpleQueue[bytes]) -> None:
    with stream:
        for line in stream:
            lines.put(line)
    lines.put(b"")
