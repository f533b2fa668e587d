"""Attempts on several cores. Outcomes come back in the order of their numbers, so the cores change no result."""

import multiprocessing
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import NoReturn

from lgp_nlp.errors import LgpError
from lgp_nlp.model.task import Task
from lgp_nlp.progress import Monitor, Progress
from lgp_nlp.sampling import Layout
from lgp_nlp.scene import Scene
from lgp_nlp.solver.attempt import Outcome
from lgp_nlp.solver.pieces import attempt_at

_POLL = 0.05
_START_METHOD = "fork" if sys.platform == "linux" else "spawn"
_UNGUARDED = 87  # the exit code of a spawned worker that, on importing the user's script, was made to solve again


def _work(task: Task | None, seed: int, first: int, stride: int, parent: int, pipe: Connection) -> NoReturn:
    """Run every `stride`-th attempt. Ctrl-C is the parent's business, and a worker does not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def relay(progress: Progress) -> None:
        if os.getppid() != parent:
            os._exit(1)
        pipe.send(progress)

    layout, monitor = Layout(Scene(task or pipe.recv())), Monitor(float("inf"), relay)
    for number in count(first, stride):
        pipe.send(attempt_at(layout, seed, number, monitor).run())
    raise AssertionError


class Workers:
    def __init__(self, processes: list[BaseProcess], pipes: list[Connection], monitor: Monitor) -> None:
        self._processes, self._pipes, self._monitor = processes, pipes, monitor
        self._done: list[list[Outcome]] = [[] for _ in pipes]

    def outcome(self, number: int) -> Outcome:
        """Wait for the next attempt in order, and pass on its progress."""
        monitor, awaited = self._monitor, number % len(self._pipes)
        monitor.begin(number + 1)
        while not self._done[awaited]:
            for pipe in multiprocessing.connection.wait(self._pipes, _POLL):
                self._receive(self._pipes.index(pipe), number)  # type: ignore[arg-type]
            monitor.checkpoint()
        outcome = self._done[awaited].pop(0)
        monitor.iterations += outcome.iterations
        return outcome

    def _receive(self, worker: int, number: int) -> None:
        try:
            message = self._pipes[worker].recv()
        except (EOFError, ConnectionError):
            self._processes[worker].join(5)
            if self._processes[worker].exitcode == _UNGUARDED:
                cause = "on this platform each worker imports your script, which then solves again"
                raise LgpError(f"{cause}; put the call under 'if __name__ == \"__main__\":', or use one job") from None
            raise LgpError("a worker process ended unexpectedly; try again with one job to see why") from None
        if isinstance(message, Outcome):
            self._done[worker].append(message)
        elif message.attempt == number + 1:
            self._monitor.stage, self._monitor.violation = message.stage, message.violation


@contextmanager
def started(task: Task, seed: int, jobs: int, monitor: Monitor) -> Iterator[Workers]:
    """Worker processes that are gone on leaving. Forked ones start at once, and know the user's own predicates.

    A spawned one gets its task by pipe: `start` would wait for ever to hand a large one to a process that has died.
    """
    context, forked = multiprocessing.get_context(_START_METHOD), _START_METHOD == "fork"
    processes, pipes, jobs = [], [], min(jobs, 2 * (os.cpu_count() or 1))
    try:
        for first in range(jobs):
            ours, theirs = context.Pipe()
            arguments = task if forked else None, seed, first, jobs, os.getpid(), theirs
            process = context.Process(target=_work, args=arguments, daemon=True)  # type: ignore[attr-defined]
            try:
                process.start()
            except RuntimeError as error:
                if "bootstrapping phase" in str(error):
                    os._exit(_UNGUARDED)
                raise
            processes.append(process)
            pipes.append(ours)
            theirs.close()
        for pipe in () if forked else pipes:
            with suppress(ConnectionError):
                pipe.send(task)
        yield Workers(processes, pipes, monitor)
    finally:
        for process in processes:
            process.kill()
            process.join()
