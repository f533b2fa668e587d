"""One run of a batch: solve the jobs that have no result yet, and record each as it comes."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from lgp_nlp.batch.cluster import ClusterFailed, connected
from lgp_nlp.batch.dispatch import Dispatcher
from lgp_nlp.batch.jobs import Job, Jobs
from lgp_nlp.batch.store import Store

_SECONDS_WITHOUT_LOCAL_WORKERS = 120.0


@dataclass(frozen=True)
class Settings:
    workers: int
    scheduler: str | None
    time_limit: float
    retry: bool


class Run:
    """Rows with the same task and seed are one job. `wanted` is how many jobs this run has to solve."""

    def __init__(self, jobs: Jobs, store: Store, settings: Settings) -> None:
        self._jobs, self._store, self._settings = jobs, store, settings
        self._unsent = {job.id for job in jobs if self._is_due(job)}
        self.wanted, self.solved, self.threads = len(self._unsent), 0, 0
        self.seconds, self.seconds_without_workers = 0.0, 0.0
        self._clock = time.monotonic()

    def _is_due(self, job: Job) -> bool:
        result = self._store.result(job)
        return result.status == "pending" or not result.stands(self._settings.time_limit, self._settings.retry)

    def _due(self) -> Iterator[Job]:
        for job in self._jobs:
            if job.id in self._unsent:
                self._unsent.remove(job.id)
                yield job

    def solve(self, proceed: Callable[[], bool]) -> None:
        """Returns early once `proceed`, which is called often, says no. Raises ClusterFailed."""
        if not self.wanted:
            return

        def beat(threads: int) -> bool:
            self._tick(threads)
            return proceed()

        with connected(self._settings.scheduler, min(self._settings.workers, self.wanted)) as client:
            for finished in Dispatcher(client, self._settings.time_limit, beat).results(self._due()):
                self._store.record(*finished)
                self.solved += 1

    def _tick(self, threads: int) -> None:
        """Only time with workers counts towards the rate. Someone else's cluster may take any time to get them."""
        passed, self._clock = time.monotonic() - self._clock, time.monotonic()
        self.seconds += passed if self.threads else 0
        self.seconds_without_workers = 0 if threads else self.seconds_without_workers + passed
        self.threads = threads
        if not self._settings.scheduler and self.seconds_without_workers > _SECONDS_WITHOUT_LOCAL_WORKERS:
            raise ClusterFailed("the local workers do not start")
