"""`lgp-nlp view`, and the viewer's options of `lgp-nlp solve`."""

import http.client
import json
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from view_process import PATIENCE, run, serving
from view_scenes import sinking_ball

import lgp_nlp
from lgp_nlp.view.page import render_page
from lgp_nlp.view.server import PageServer

DROP = """\
objects:
  ball: {sphere: 0.05, position: [0, 0, 1], mass: 1}
  goal: {sphere: 0.05, position: [2, 0, 1], ghost: true}
timing: {steps_per_phase: 4, phase_duration: 0.2}
initially: (dynamic ball)
skeleton:
  - ()
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("drop.yaml").write_text(DROP)
    Path("far.yaml").write_text(DROP.replace("- ()", "- (touch ball goal)"))


def get(address, path="/", **headers):
    connection = http.client.HTTPConnection(urlsplit(address).netloc, timeout=PATIENCE)
    try:
        connection.request("GET", path, headers=headers)
        response = connection.getresponse()
        return response.status, response.read().decode()
    finally:
        connection.close()


def page_of(plan_file):
    return render_page(lgp_nlp.Plan.load(plan_file))


def test_an_example_by_name():
    result = run("view", "bouncing_ball", "--html", "view.html")
    assert (result.returncode, result.stdout, result.stderr) == (0, "wrote the page to view.html\n", "")
    assert Path("view.html").read_text() == render_page(lgp_nlp.load_task("bouncing_ball"))


def test_the_content_tells_a_plan_from_a_skeleton():
    plan = sinking_ball()
    plan.save("result.txt")
    Path("task.json").write_text(json.dumps(plan.task.document))
    assert run("view", "result.txt", "--html", "-").stdout == page_of("result.txt")
    assert run("view", "task.json", "--html", "-").stdout == render_page(lgp_nlp.load_task("task.json"))
    assert run("view", "/dev/stdin", "--html", "-", input=Path("result.txt").read_text()).stdout == page_of(
        "result.txt"
    )


def test_a_plan_that_does_not_carry_its_task():
    data = sinking_ball().to_dict()
    Path("task.yaml").write_text(json.dumps(data.pop("task")["document"]))
    Path("bare.json").write_text(json.dumps(data))
    assert "give its skeleton file too" in run("view", "bare.json", "--html", "view.html").stderr
    assert run("view", "task.yaml", "bare.json", "--html", "view.html").returncode == 0


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("solve drop.yaml --html nowhere/view.html", "there is no folder 'nowhere'"),
        ("solve drop.yaml --html ./drop.yaml", "this is the skeleton file too"),
        ("solve drop.yaml --html ./plan.json", "this is the plan's destination too"),
        ("solve drop.yaml --html - -o -", "this is the plan's destination too"),
        ("view drop.yaml --html drop.yaml", "this is the file to view too"),
        ("view drop.yaml --html .", "this names a folder"),
        ("view missing.json", "missing.json: no such file"),
        ("view bouncing_bal", "did you mean 'bouncing_ball'?"),
        ("view cut.json --html view.html", "cut.json, line 1: "),
    ],
)
def test_bad_input_touches_no_file(line, expected):
    Path("cut.json").write_text('{"format": 1, "sta')
    before = {path: path.read_bytes() for path in Path().iterdir()}
    result = run(*line.split())
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert expected in result.stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_failed_solve_writes_its_page_too():
    result = run("solve", "far.yaml", "--html", "view.html")
    assert (result.returncode, result.stderr) == (1, "")
    assert result.stdout.endswith("wrote the page to view.html\n")
    assert Path("view.html").read_text().endswith("</html>\n")


def test_solving_alone_imports_no_viewer():
    code = "import sys, lgp_nlp.cli; assert lgp_nlp.cli.main() == 0; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code, "solve", "drop.yaml"], text=True).split()
    assert not [name for name in loaded if name.startswith(("lgp_nlp.view", "meshcat", "http.server", "webbrowser"))]


@pytest.mark.parametrize(
    ("skeleton", "stop", "code"), [("drop.yaml", signal.SIGINT, 0), ("far.yaml", signal.SIGTERM, 1)]
)
def test_solve_and_view_ends_cleanly_with_the_verdict(skeleton, stop, code):
    with serving("solve", skeleton, "--view", "--html", "view.html") as (process, address):
        assert get(address) == (200, Path("view.html").read_text())
        with socket.create_connection(("127.0.0.1", urlsplit(address).port)):  # as a browser keeps one open
            process.send_signal(stop)
            assert process.wait(5) == code
        assert process.stderr.read() == ""


def test_the_live_server_follows_the_file_and_serves_nothing_else():
    Path("browser.py").write_text("import sys, pathlib; pathlib.Path('opened').write_text(sys.argv[1])")
    with serving("view", "drop.yaml", browser=f"{sys.executable} browser.py %s") as (_, address):
        first = get(address)
        Path("drop.yaml").write_text(DROP.replace("mass", "<mass>"))
        assert "line 2: unknown key &#x27;&lt;mass&gt;&#x27;" in get(address)[1]
        Path("drop.yaml").write_text(DROP.replace("[2, 0, 1]", "[1, 0, 1]"))
        assert first != get(address) == (200, render_page(lgp_nlp.load_task("drop.yaml")))

        assert get(address, "/drop.yaml")[0] == 404
        assert get(address, Host="localhost:9000")[0] == 200
        assert get(address, Host="elsewhere.invalid")[0] == 403

        deadline = time.monotonic() + PATIENCE
        while not (Path("opened").exists() and Path("opened").read_text() == address):
            assert time.monotonic() < deadline
            time.sleep(0.02)


def test_servers_take_free_ports_on_loopback():
    with PageServer(str) as one, PageServer(str) as other:
        assert one.socket.getsockname()[0] == "127.0.0.1"
        assert one.url != other.url
