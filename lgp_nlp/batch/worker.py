"""What a Dask worker does with a job. Only plain data comes in and goes out."""

import json
import threading
import time
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from lgp_nlp import __version__
from lgp_nlp.batch.result import Result
from lgp_nlp.batch.solver_process import Died, Overdue, SolverProcess
from lgp_nlp.errors import LgpError

_THREAD = threading.local()


def request_for(task: dict[str, Any], seed: int, time_limit: float) -> dict[str, Any]:
    """The deadline leaves the solver ample time to check and write its best attempt after the limit."""
    deadline = 2 * time_limit + 30
    return {"version": __version__, "task": task, "seed": seed, "time_limit": time_limit, "deadline": deadline}


def run_on_worker(request: str) -> dict[str, Any]:
    """The Dask task. The request is JSON text, in which Dask cannot mistake a name for one of its keys."""
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks.get(worker.get_current_task())

    def abandoned() -> bool:
        return task is None or task.state == "cancelled" or worker.status.name in ("closing", "closed")

    if not hasattr(_THREAD, "solver"):
        _THREAD.solver = SolverProcess()
    return run(_THREAD.solver, json.loads(request), abandoned)


def run(solver: SolverProcess, request: dict[str, Any], abandoned: Callable[[], bool] = bool) -> dict[str, Any]:
    """A job's `result` and `plan`. It gets a second process if the first dies, as that may not have been its fault."""
    if request["version"] != __version__:
        raise LgpError(f"it has lgp-nlp {__version__}, not {request['version']}; install the same version everywhere")
    for _ in range(2):
        solver.prepare(abandoned)
        started = time.monotonic()
        try:
            reply = solver.ask(request, abandoned)
            break
        except Overdue as failure:
            reply = _without_plan(Result("hung", cut_short=True, message=f"the solver was killed: {failure}"))
            break
        except Died as failure:
            reply = _without_plan(Result("crashed", message=f"the solver's process died twice: {failure}"))
    if reply["result"]["status"] == "crashed":
        solver.stop()  # an exception may have left a cache half filled
    seconds = round(time.monotonic() - started, 3)
    reply["result"] |= {"seconds": seconds, "time_limit": request["time_limit"], "version": __version__}
    return reply


def _without_plan(result: Result) -> dict[str, Any]:
    return {"result": asdict(result), "plan": None}
