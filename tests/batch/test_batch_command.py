"""The command with its own local cluster."""

import os
import pty
import re
import select
import signal
from pathlib import Path

import psutil
import pyarrow.parquet as pq
import pytest
from batch_helpers import BOUNCE, FALL, HEIGHT, MISS, alive, outcome, plans, rows, solvers, until, write

import lgp_nlp


def test_every_job_gets_a_result_and_a_second_run_solves_nothing(processes):
    files = write("miss.yaml", MISS), write("bad.yaml", FALL.replace("sphere", "spere")), write("fall.yaml", FALL)
    words = *files, f"--vary={HEIGHT}=0,1", "--vary=objects.ball.mass=-1,1", "--workers=1", "-o", "out"
    code, out, err = processes.finished(*words, "--map=out/map.png")
    assert (code, err.count("\n")) == (0, 1) and "bad.yaml, line 2: unknown key 'spere'" in err
    assert out.startswith("12 jobs: 1 feasible, 1 infeasible, 10 refused\n") and "\r" not in out + err
    assert re.search(r"1 +1/4 \(25%\) +\S+ +fall.yaml", out)
    table = pq.read_table("out/results.parquet").to_pylist()
    assert [row["job"] for row in table] == [row["job"] for row in rows()]
    assert "'mass' must be positive" in table[0]["message"] and "starts in collision" in table[1]["message"]
    missed, found = table[3], table[11]
    worst = lgp_nlp.Plan.load(Path("out", missed["plan"])).violations[0]
    assert (missed["failing_literal"], missed["worst_violation"]) == (worst.literal, pytest.approx(worst.error))
    plan = lgp_nlp.Plan.load(Path("out", found["plan"]))
    assert plan.feasible and found["cost"] == sum(plan.costs.values()) and found["seconds"] > 0
    assert Path("out/map.png").read_bytes().startswith(b"\x89PNG")

    before = rows()
    code, out, _ = processes.finished(*words)
    assert (code, rows(), len(plans())) == (0, before, 2) and "this run finished 0" in out


def test_on_a_terminal_until_ctrl_c(processes):
    master, device = pty.openpty()
    words = write("bounce.yaml", BOUNCE), "--seeds=2000", "--workers=1", "-o", "out"
    client, screen = processes.batch(*words, stderr=device), bytearray()

    def shows(pattern):
        while select.select([master], [], [], 0)[0]:
            screen.extend(os.read(master, 65536))
        return re.search(pattern, screen)

    try:
        until(lambda: shows(rb"\r\[\.+\] \d+/2000 \| [\d.]+ jobs/\w+ \| [\d:]+ left"))
        family = [client, *client.children(recursive=True)]
        ports = [c for member in family for c in member.net_connections() if c.status == psutil.CONN_LISTEN]
        assert ports and {port.laddr.ip for port in ports} == {"127.0.0.1"}
        code, _, err = processes.finished(*words)
        assert (code, err) == (2, "lgp-nlp: out: another batch is using this folder; wait for it, or give -o another\n")
        os.killpg(client.pid, signal.SIGINT)
        until(lambda: shows(rb"interrupted; run the same command again to resume"))
        assert outcome(client)[0] == 130 and not shows(rb"Traceback|distributed|Warning")
    finally:
        os.close(master)
        os.close(device)
    until(lambda: not any(map(alive, family)))
    statuses = [row["status"] for row in rows()]
    assert statuses.count("feasible") == len(plans()) == 2000 - statuses.count("pending")


def test_a_killed_client_takes_its_cluster_along_and_the_next_finishes(processes):
    words = write("bounce.yaml", BOUNCE), f"--vary={HEIGHT}=1:2:12", "--workers=1", "-o", "out"
    client = processes.batch(*words)
    until(plans)
    solvers(client)[0].parent().kill()
    before = len(plans())
    until(lambda: len(plans()) > before + 1)
    family = client.children(recursive=True)
    client.kill()
    until(lambda: not any(map(alive, family)))
    assert len(plans()) < 12
    assert processes.finished(*words)[::2] == (0, "")
    assert [row["status"] for row in rows()] == ["feasible"] * 12


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("fall.yaml", "give -o DIR"),
        ("fall.yml -o out", "fall.yml: no such file"),
        ("fall.yaml -o out --vary objects.bal.mass=1,2", "did you mean 'objects.ball.mass'?"),
        ("fall.yaml -o out --vary objects.ball.mass=1:2", "give --samples N"),
        ("fall.yaml -o out --samples 3", "need a range"),
        ("fall.yaml -o out --seeds 99999999", "more than the limit"),
        ("fall.yaml -o out --map map.png", "exactly two"),
        ("fall.yaml -o out --vary *.mass=1,2 --vary *.sphere=1,2 --map no/map.png", "no folder 'no'"),
        ("fall.yaml -o out --workers 2 --scheduler 127.0.0.1:1", "not allowed with"),
        ("fall.yaml -o out --scheduler tcp://127.0.0.1:port", "not a scheduler's address"),
    ],
)
def test_bad_input_touches_nothing(processes, words, cause):
    write("fall.yaml", FALL)
    code, out, err = processes.finished(*words.split())
    assert (code, out, err.count("\n"), os.listdir()) == (2, "", 1, ["fall.yaml"]) and cause in err


def test_without_the_extra(processes):
    launch = "import sys, runpy; sys.modules['distributed'] = None; runpy.run_module('lgp_nlp', run_name='__main__')"
    code, _, err = outcome(processes.python("-c", launch, "batch", "bouncing_ball", "-o", "out"))
    assert (code, err) == (2, "lgp-nlp: batch needs distributed, which comes with: pip install 'lgp-nlp[batch]'\n")
    code, out, _ = outcome(processes.python("-c", launch, "batch", "bouncing_ball", "--list-numbers"))
    assert code == 0 and "skeleton.4.bounce.elasticity = 0.9\n" in out
    assert not os.listdir()
