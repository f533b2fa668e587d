"""The solver's process: a job on each line of standard input, and its answer on a line of standard output."""

import faulthandler
import json
import math
import os
import queue
import sys
import threading
import time
import traceback
from dataclasses import asdict, replace
from typing import Any

from lgp_nlp.batch.result import Result
from lgp_nlp.errors import InputError
from lgp_nlp.plan import json_text
from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.reader.read import unembed
from lgp_nlp.search.solve import solve

_ORPHAN_GRACE = 30.0
"""Seconds past a job's deadline at which this process ends itself, should it hang with no worker left to kill it."""

_LONGEST_TIMER = 1e6


def answer(request: dict[str, Any]) -> tuple[Result, str | None]:
    """A job's result, and the text of its plan file if it has one."""
    try:
        task = unembed(request["task"])
        started = time.monotonic()
        plan = solve(task, seed=request["seed"], time_limit=request["time_limit"])
        cut_short = time.monotonic() - started > request["time_limit"]
        return replace(_result(plan), cut_short=cut_short), json_text.dump(plan.to_dict())
    except InputError as error:
        return Result("refused", message=error.cause), None
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        where = f"{os.path.basename(place.filename)}, line {place.lineno}"
        return Result("crashed", message=f"{type(error).__name__}: {error} ({where})"), None


def _result(plan: CheckedPlan) -> Result:
    cost = float(sum(plan.costs.values()))
    result = Result(plan.status, cost if math.isfinite(cost) else None, attempts=plan.solver["attempts"])
    if not plan.violations:
        return result
    worst = plan.violations[0]
    return replace(
        result,
        worst_violation=float(worst.error),
        violation_unit=worst.unit,
        violation_ratio=float(worst.ratio),
        failing_literal=worst.literal,
        failing_phase=int(worst.phase),
        message=str(replace(worst, line=0)),
    )


def _listen(requests: queue.SimpleQueue[str]) -> None:
    """The input ends when the worker does, however it dies, and the process goes with it even in mid-solve."""
    for line in sys.stdin:
        requests.put(line)
    os._exit(0)


def main() -> None:
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # whatever a library prints must not pass for an answer
    requests: queue.SimpleQueue[str] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=[requests], daemon=True).start()
    reply: object = "ready"
    while True:
        try:
            print(json.dumps(reply), file=replies, flush=True)
        except OSError:
            os._exit(0)
        request = json.loads(requests.get())
        if request["deadline"] < _LONGEST_TIMER:
            faulthandler.dump_traceback_later(request["deadline"] + _ORPHAN_GRACE, exit=True)
        result, plan = answer(request)
        faulthandler.cancel_dump_traceback_later()
        reply = {"result": asdict(result), "plan": plan}


if __name__ == "__main__":
    main()
