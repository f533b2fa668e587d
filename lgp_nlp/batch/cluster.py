"""A connection to a Dask cluster: a local one on loopback, or one that is already running."""

import logging
import signal
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing import resource_tracker

import dask.config
from distributed import Client, LocalCluster
from distributed.comm import get_address_host_port

from lgp_nlp.errors import InputError, LgpError

_LOOPBACK = "127.0.0.1"

_LOCAL_SETTINGS = {
    "logging": {"distributed": "critical", "tornado": "critical", "asyncio": "critical"},
    "distributed.worker.profile.enabled": False,
    "distributed.admin.system-monitor.gil.enabled": False,
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
}


class ClusterFailed(LgpError):
    """The cluster cannot go on, through no fault of a job."""


def ensure_address(scheduler: str) -> None:
    """Raise InputError for what cannot be a scheduler's address. Connects to nothing."""
    with suppress(ValueError, NotImplementedError):
        host, port = get_address_host_port(scheduler)
        if host and 0 < port < 2**16:
            return
    raise InputError(scheduler, 0, "this is not a scheduler's address, such as tcp://127.0.0.1:8786")


@contextmanager
def connected(scheduler: str | None, workers: int) -> Iterator[Client]:
    """A client of `scheduler`, or else of a local cluster whose workers are on their way and gone on leaving."""
    logging.disable(logging.ERROR)  # Dask logs a traceback for each failure that the batch records or reports itself
    with ExitStack() as stack:
        if scheduler:
            yield stack.enter_context(_client_of(scheduler))
            return
        stack.enter_context(dask.config.set(_LOCAL_SETTINGS))
        with _deaf_to_ctrl_c():
            cluster = stack.enter_context(_local_cluster())
            client = stack.enter_context(Client(cluster, set_as_default=False))
            cluster.scale(workers)
        yield client


def _client_of(scheduler: str) -> Client:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Mismatched versions")
            return Client(scheduler, set_as_default=False)
    except OSError:
        raise ClusterFailed(f"no Dask scheduler answers at {scheduler}") from None
    except (ValueError, TypeError, RuntimeError) as error:
        raise ClusterFailed(f"cannot connect to {scheduler}: {error}") from None


def _local_cluster() -> LocalCluster:
    """Dask opens an HTTP port even with no dashboard, and binds it to every interface unless it is given a host."""
    return LocalCluster(
        n_workers=0,
        threads_per_worker=1,
        processes=True,
        host=_LOOPBACK,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": f"{_LOOPBACK}:0"},
        memory_limit=0,
        silence_logs=logging.CRITICAL,
    )


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """Threads that start in the block, and the workers that they spawn, never see a terminal's Ctrl-C."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # starting it later would undo the mask
    earlier = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, earlier)
