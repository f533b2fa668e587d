"""The solver's process on a worker: the same plans whatever came before, and failures that cost one job."""

import math
import time

import psutil
import pytest
from batch_helpers import BOUNCE, FALL, alive, outcome, solvers, write

import lgp_nlp
from lgp_nlp.batch import serve, worker
from lgp_nlp.batch.jobs import Jobs
from lgp_nlp.batch.solver_process import Abandoned, SolverProcess
from lgp_nlp.batch.sweep import Sweep, parse_parameter
from lgp_nlp.program.graph import functions_of


def request(file, *varied, seed=0, time_limit=math.inf):
    (job,) = Jobs([file], Sweep(tuple(map(parse_parameter, varied))), 1)
    return worker.request_for(job.task, seed, time_limit)


@pytest.fixture(scope="module")
def solver():
    solver = SolverProcess()
    yield solver
    solver.stop()


def process_of(solver):
    solver.prepare(bool)
    (process,) = solvers(psutil.Process())
    return process


def test_a_plan_has_the_bytes_of_solve_whatever_ran_before(solver, processes):
    command = processes.python("-m", "lgp_nlp", "solve", "push_with_stick", "--seed=1", "-o", "-")
    process, job = process_of(solver), request("push_with_stick", seed=1)
    worker.run(solver, request("push_with_stick", "objects.target.position.x=0.22", "objects.box.mass=2"))
    after_a_variant = worker.run(solver, job)["plan"]
    worker.run(solver, request(write("bounce.yaml", BOUNCE)))
    stopped = worker.run(solver, request("push_with_stick", "objects.target.position.y=3", time_limit=0.2))["result"]
    assert (stopped["status"], stopped["cut_short"]) == ("time_limit", True)
    assert outcome(command)[1] == after_a_variant == worker.run(solver, job)["plan"]
    assert process_of(solver) == process


def test_other_numbers_need_no_new_program():
    file = write("fall.yaml", FALL)
    serve.answer(request(file))
    compiled = functions_of.cache_info().misses
    result, _ = serve.answer(request(file, "objects.ball.position.z=2", "objects.ball.mass=3"))
    assert (result.status, functions_of.cache_info().misses) == ("feasible", compiled)


def test_an_exception_is_that_jobs_result(monkeypatch):
    monkeypatch.setattr(serve, "solve", lambda *_, **__: 1 / 0)
    result, plan = serve.answer(request(write("fall.yaml", FALL)))
    assert (result.status, plan) == ("crashed", None)
    assert result.message.startswith("ZeroDivisionError: division by zero (")


def test_a_job_that_hangs_is_killed_and_the_next_has_one_blas_thread(solver, monkeypatch):
    job, process = request(write("fall.yaml", FALL)), process_of(solver)
    process.suspend()
    reply = worker.run(solver, job | {"deadline": 0.2})
    assert (reply["result"]["status"], reply["plan"], alive(process)) == ("hung", None, False)
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    assert worker.run(solver, job)["result"]["status"] == "feasible"
    assert process_of(solver).environ()["OPENBLAS_NUM_THREADS"] == "1"


@pytest.mark.parametrize(("kills", "status"), [(1, "feasible"), (2, "crashed")])
def test_a_job_is_blamed_only_for_a_second_death(solver, monkeypatch, kills, status):
    ask, left = solver.ask, iter(range(kills))

    def killing_ask(*arguments):
        if next(left, None) is not None:
            process_of(solver).kill()
        return ask(*arguments)

    monkeypatch.setattr(solver, "ask", killing_ask)
    result = worker.run(solver, request(write("fall.yaml", FALL)))["result"]
    assert result["status"] == status
    assert kills == 1 or "died twice: signal 9" in result["message"]


def test_a_job_that_nobody_awaits_is_stopped(solver):
    process, started = process_of(solver), time.monotonic()
    with pytest.raises(Abandoned):
        worker.run(
            solver, request("push_with_stick", "objects.target.position.y=3"), lambda: time.monotonic() > started
        )
    assert not alive(process)


def test_a_broken_installation_is_no_jobs_fault(monkeypatch, tmp_path):
    job = request(write("fall.yaml", FALL))
    with pytest.raises(lgp_nlp.LgpError, match="install the same version"):
        worker.run(SolverProcess(), job | {"version": "0.0"})
    write("broken/numpy.py", "raise SystemExit(7)")
    monkeypatch.syspath_prepend(tmp_path / "broken")
    with pytest.raises(lgp_nlp.LgpError, match=r"does not start \(exit code 7\)"):
        worker.run(SolverProcess(), job)
