"""Hands jobs to a cluster, a few at a time, and collects their results."""

import json
import queue
import time
import uuid
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from distributed import Client, Future, KilledWorker

from lgp_nlp import __version__
from lgp_nlp.batch.cluster import ClusterFailed
from lgp_nlp.batch.jobs import Job
from lgp_nlp.batch.result import Result
from lgp_nlp.batch.solver_process import Abandoned
from lgp_nlp.batch.worker import request_for, run_on_worker
from lgp_nlp.errors import LgpError

Finished = tuple[Job, Result, str | None]  # a job, its result, and the text of its plan file if it has one

_PER_THREAD = 2  # jobs in flight for each thread of the cluster: one that runs, and one that is ready to

_POLL = 0.1
_SECONDS_BETWEEN_COUNTS = 1.0


class Dispatcher:
    """`proceed` is called several times a second with the number of the cluster's threads. False stops the run."""

    def __init__(self, client: Client, time_limit: float, proceed: Callable[[int], bool]) -> None:
        self._client, self._time_limit, self._proceed = client, time_limit, proceed
        self._flying: dict[Future, Job] = {}
        self._landed: queue.SimpleQueue[Future] = queue.SimpleQueue()
        self._threads, self._counted_at = 0, 0.0

    def results(self, jobs: Iterable[Job]) -> Iterator[Finished]:
        """Each job's result, once, as it comes. Raises ClusterFailed.

        Dask moves the jobs of a dead worker to another, but gives up on all that were there for several deaths.
        Those run once more at the end, each alone, so that only one that kills workers by itself is blamed.
        """
        suspects: deque[Job] = deque()
        for job, finished in self._run(iter(jobs), alone=False):
            if finished:
                yield finished
            else:
                suspects.append(job)
        for job, finished in self._run(iter(suspects), alone=True):
            message = "the worker died each time that it ran this job"
            yield finished or (job, Result("crashed", message=message, version=__version__), None)

    def _run(self, jobs: Iterator[Job], alone: bool) -> Iterator[tuple[Job, Finished | None]]:
        while self._proceed(self._count_threads()):
            while len(self._flying) < (1 if alone else max(_PER_THREAD * self._threads, 1)):
                if (job := next(jobs, None)) is None:
                    break
                self._submit(job)
            if not self._flying:
                return
            with suppress(queue.Empty):
                future = self._landed.get(timeout=_POLL)
                job = self._flying.pop(future)
                try:
                    yield job, self._collect(job, future)
                except Abandoned:  # by a worker that was told to leave
                    self._submit(job)

    def _count_threads(self) -> int:
        if time.monotonic() - self._counted_at > (_SECONDS_BETWEEN_COUNTS if self._threads else _POLL):
            with self._connection(), suppress(OSError, TimeoutError):
                self._threads = sum(self._client.nthreads(callback_timeout=_SECONDS_BETWEEN_COUNTS).values())
            self._counted_at = time.monotonic()
        return self._threads

    @contextmanager
    def _connection(self) -> Iterator[None]:
        """A client that loses its scheduler in the middle of a call raises all sorts of errors."""
        self._require_scheduler()
        try:
            yield
        except Exception:
            self._require_scheduler()
            raise

    def _require_scheduler(self) -> None:
        if self._client.status != "running":
            raise ClusterFailed("the connection to the scheduler was lost")

    def _submit(self, job: Job) -> None:
        """The key is new each time, so that no job inherits the fate of one that another run gave up."""
        assert job.task
        request = json.dumps(request_for(job.task, job.seed, self._time_limit))
        with self._connection():
            future = self._client.submit(run_on_worker, request, key=("plan", f"{job.id}-{uuid.uuid4().hex}"))
        self._flying[future] = job
        future.add_done_callback(self._landed.put)

    def _collect(self, job: Job, future: Future) -> Finished | None:
        """None if the job was lost with a worker."""
        try:
            reply = self._fetch(future)
        except (KilledWorker, CancelledError, TimeoutError):
            self._require_scheduler()
            return None
        except Abandoned:
            raise
        except Exception as error:
            self._require_scheduler()
            cause = error if isinstance(error, LgpError) else f"{type(error).__name__}: {error}"
            raise ClusterFailed(f"a worker cannot run jobs: {cause}") from None
        finally:
            future.release()
        return job, Result(**reply["result"]), reply["plan"]

    def _fetch(self, future: Future) -> dict[str, Any]:
        """A worker may die with the answer still on it. Dask then runs the job again, which Ctrl-C must not await."""
        while True:
            try:
                return future.result(timeout=5)
            except TimeoutError:
                if not self._proceed(self._count_threads()):
                    raise
