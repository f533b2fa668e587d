"""Jobs on several cores. A result depends on its job alone, and they are taken in order, so the cores change none."""

import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Generic, NoReturn, TypeVar

from lgp_nlp.errors import LgpError
from lgp_nlp.model.task import Task
from lgp_nlp.progress import Monitor, Progress

_POLL = 0.05
_START_METHOD = "fork" if sys.platform == "linux" else "spawn"
_UNGUARDED = 87  # the exit code of a spawned worker that, on importing the user's script, was made to solve again


Job = TypeVar("Job")
Result = TypeVar("Result")
Prepare = Callable[[Task], Callable[[Job, Monitor], Result]]  # a module's own function, so that it can be spawned


def _work(task: Task | None, prepare: Prepare[Job, Result], parent: int, pipe: Connection) -> NoReturn:
    """Ctrl-C is the parent's business, and a worker does not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def relay(progress: Progress) -> None:
        if os.getppid() != parent:
            os._exit(1)
        pipe.send(progress)

    run, monitor = prepare(task or pipe.recv()), Monitor(float("inf"), relay)
    while os.getppid() == parent:
        if pipe.poll(_POLL):
            pipe.send([run(pipe.recv(), monitor)])
    os._exit(1)


class Workers(Generic[Job, Result]):
    def __init__(self, processes: list[BaseProcess], pipes: list[Connection], monitor: Monitor) -> None:
        self._processes, self._pipes, self._monitor = processes, pipes, monitor
        self._busy: list[Hashable] = [None] * len(pipes)
        self._done: dict[Hashable, Result] = {}

    def result(self, jobs: Mapping[Hashable, Job]) -> Result:
        """That of the first job, whose progress is passed on. Idle workers begin the others, which may come next."""
        awaited = next(iter(jobs))
        while awaited not in self._done:
            for key in (key for key in jobs if key not in self._done and key not in self._busy and None in self._busy):
                self._busy[worker := self._busy.index(None)] = key
                with suppress(ConnectionError):
                    self._pipes[worker].send(jobs[key])
            for pipe in multiprocessing.connection.wait(self._pipes, _POLL):
                self._receive(self._pipes.index(pipe), awaited)  # type: ignore[arg-type]
            self._monitor.checkpoint()
        return self._done.pop(awaited)

    def _receive(self, worker: int, awaited: Hashable) -> None:
        try:
            message = self._pipes[worker].recv()
        except (EOFError, ConnectionError):
            self._processes[worker].join(5)
            if self._processes[worker].exitcode == _UNGUARDED:
                cause = "on this platform each worker imports your script, which then solves again"
                raise LgpError(f"{cause}; put the call under 'if __name__ == \"__main__\":', or use one job") from None
            raise LgpError("a worker process ended unexpectedly; try again with one job to see why") from None
        if isinstance(message, list):
            self._done[self._busy[worker]], self._busy[worker] = message[0], None
        elif self._busy[worker] == awaited:
            self._monitor.stage, self._monitor.violation = message.stage, message.violation


@contextmanager
def started(task: Task, prepare: Prepare[Job, Result], jobs: int, monitor: Monitor) -> Iterator[Workers[Job, Result]]:
    """Worker processes that are gone on leaving. Forked ones start at once, and know the user's own predicates.

    A spawned one gets its task by pipe: `start` would wait for ever to hand a large one to a process that has died.
    """
    context, forked = multiprocessing.get_context(_START_METHOD), _START_METHOD == "fork"
    processes, pipes, jobs = [], [], min(jobs, 2 * (os.cpu_count() or 1))
    try:
        for _ in range(jobs):
            ours, theirs = context.Pipe()
            arguments = task if forked else None, prepare, os.getpid(), theirs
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
