"""A scheduler and workers that were started as the documentation says, and that die in mid-run."""

import json
import os
import signal
import subprocess
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import pytest
from batch_helpers import BOUNCE, FALL, HEIGHT, Processes, alive, outcome, plans, rows, solvers, until, write
from distributed import Client

import lgp_nlp
from lgp_nlp.batch import dispatch
from lgp_nlp.batch.jobs import Jobs
from lgp_nlp.batch.solver_process import Abandoned
from lgp_nlp.batch.sweep import Sweep


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """In a folder of its own. The scheduler forgives no death, so it gives up on innocent jobs too."""
    folder = tmp_path_factory.mktemp("cluster")
    env = {"DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "0", "DASK_TEMPORARY_DIRECTORY": str(folder)}
    options = {"env": env, "cwd": folder, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    loopback = "--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0", "--scheduler-file=address.json"

    def address():
        with suppress(OSError, ValueError):
            return json.loads((folder / "address.json").read_text())["address"]

    with Processes() as processes:
        scheduler = processes.python("-m", "distributed.cli.dask_scheduler", "--port=0", *loopback, **options)
        workers = processes.python(
            "-m", "distributed.cli.dask_worker", "--nworkers=2", "--nthreads=1", *loopback, **options
        )
        yield SimpleNamespace(address=until(address), scheduler=scheduler, workers=workers)


def test_no_job_is_lost_or_doubled_when_a_worker_and_then_the_client_are_killed(cluster, processes):
    words = write("bounce.yaml", BOUNCE), f"--vary={HEIGHT}=1:2:12", "--seeds=2", "-o", "out"
    client = processes.batch(*words, "--scheduler", cluster.address)
    until(lambda: len(plans()) >= 3)
    solver = solvers(cluster.workers)[0]
    solver.parent().kill()
    before = len(plans())
    until(lambda: len(plans()) >= before + 4 and not alive(solver))
    client.kill()
    assert outcome(client)[0] == -signal.SIGKILL
    earlier = {file: file.stat().st_ino for file in plans()}
    assert len(earlier) < 24

    code, out, err = processes.finished(*words, "--scheduler", cluster.address)
    assert (code, err) == (0, "")
    table = rows()
    assert [row["status"] for row in table] == ["feasible"] * 24
    assert len({(row[HEIGHT], row["seed"]) for row in table}) == 24
    assert sorted(Path("out", row["plan"]) for row in table) == sorted(Path("out/plans").iterdir())
    rewritten = sum(file.stat().st_ino != inode for file, inode in earlier.items())
    assert rewritten <= 1, "only a plan that was not yet in the journal may be written again"
    assert f"this run finished {24 - len(earlier) + rewritten};" in out
    for row in table:
        plan = lgp_nlp.Plan.load(Path("out", row["plan"]))
        assert plan.feasible and (plan.poses["ball"][0, 2], plan.solver["seed"]) == (
            float(row[HEIGHT]),
            int(row["seed"]),
        )


def test_only_the_job_that_kills_its_worker_is_blamed_and_few_are_in_flight(cluster, monkeypatch):
    left = Path("a worker left").absolute()

    def deadly(request):
        if json.loads(request)["seed"] == 1:
            os._exit(1)
        if json.loads(request)["seed"] == 29 and not left.exists():
            left.touch()
            raise Abandoned
        return {"result": {"status": "feasible"}, "plan": ""}

    monkeypatch.setattr(dispatch, "run_on_worker", deadly)
    jobs, held = Jobs([write("fall.yaml", FALL)], Sweep(), 30), []
    with Client(cluster.address, set_as_default=False) as client:

        def tasks():
            return client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks))

        results = dispatch.Dispatcher(client, 10, lambda _: held.append(tasks()) or True).results(jobs)
        statuses = sorted((job.seed, result.status) for job, result, _ in results)
        until(lambda: tasks() == 0)
    assert statuses == [(seed, "crashed" if seed == 1 else "feasible") for seed in range(30)]
    assert max(held) <= 10


def test_ctrl_c_frees_the_workers_and_a_lost_scheduler_is_exit_1(cluster, processes):
    """This ends the shared cluster, so it comes last."""
    words = write("bounce.yaml", BOUNCE), "--seeds=2000", "--scheduler", cluster.address, "-o", "out"
    client = processes.batch(*words)
    until(plans)
    frozen = solvers(cluster.workers)[0]
    frozen.suspend()
    before = len(plans())
    until(lambda: len(plans()) > before + 3)
    client.send_signal(signal.SIGINT)
    assert outcome(client)[0] == 130
    until(lambda: not alive(frozen))

    before, client = len(plans()), processes.batch(*words)
    until(lambda: len(plans()) > before)
    cluster.scheduler.kill()
    code, _, err = outcome(client)
    assert (code, err) == (
        1,
        "lgp-nlp: the connection to the scheduler was lost; run the same command again to resume\n",
    )
    assert {row["status"] for row in rows()} == {"feasible", "pending"}

    code, _, err = processes.finished(*words, env={"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "0.3s"})
    assert code == 1 and err.startswith(f"lgp-nlp: no Dask scheduler answers at {cluster.address};")
