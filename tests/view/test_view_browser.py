"""The page in headless Chromium."""

import html
import os

import numpy as np
import pytest
from chromium_driver import Browser, find_chromium
from view_process import run, serving
from view_scenes import arm_through_a_pebble, dropped_ball, sinking_ball, waving_arm

import lgp_nlp
from lgp_nlp.view.page import render_page, render_run


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    if (program := find_chromium()) is None:
        in_ci = os.getenv("CI", "").lower() in ("true", "1")
        (pytest.fail if in_ci else pytest.skip)("no Chromium: put it on the PATH, or set CHROMIUM to its program")
    browser = Browser(program, tmp_path_factory.mktemp("profile"), width=560, height=320)
    yield browser
    browser.close()


@pytest.fixture
def browser(chromium):
    """Every test must end with a clean console, and with no request but for the page itself."""
    yield chromium
    chromium.settle()
    complaints, requests = chromium.complaints, chromium.requests
    page = chromium.evaluate("location.href")
    chromium.open("about:blank")
    assert complaints == []
    assert set(requests) <= {page}


@pytest.fixture
def show(browser, tmp_path):
    def show(subject):
        (tmp_path / "view.html").write_text(render_page(subject, meshes=False))
        browser.open((tmp_path / "view.html").as_uri())

    return show


def share_changed(before, after):
    return (np.abs(before - after).max(axis=2) > 20).mean()


def pixels(picture, hue):
    red, green, blue = np.moveaxis(picture, 2, 0)
    tests = {
        "red": (red > 100) & (green < 60) & (blue < 60),
        "orange": (red > 150) & (abs(green - 0.54 * red) < 15) & (blue < 40),
        "magenta": (red > 100) & (green < 60) & (blue > 100),
    }
    return tests[hue].sum()


def assert_plays(browser):
    browser.scrub(0)
    first = browser.picture()
    assert share_changed(first, browser.picture()) == 0
    browser.evaluate("loop.checked = false; play.click()")
    browser.wait_for("viewer.animator.time > 1")
    assert share_changed(first, browser.picture()) > 0.01


def test_the_exported_page_plays(browser, tmp_path):
    waving_arm().save(tmp_path / "plan.json")
    assert run("view", tmp_path / "plan.json", "--html", tmp_path / "view.html").returncode == 0
    browser.open((tmp_path / "view.html").as_uri())
    assert browser.evaluate("viewer instanceof MeshCat.Viewer")
    assert_plays(browser)


def test_the_live_page_plays(browser, tmp_path):
    waving_arm().save(tmp_path / "plan.json")
    with serving("view", tmp_path / "plan.json", "--no-meshes") as (_, address):
        browser.open(address)
        assert browser.requests == [address]
        assert_plays(browser)


def test_it_starts_by_itself_takes_real_time_and_loops(browser, show):
    show(sinking_ball())
    browser.wait_for("viewer.animator.time > 0")
    seconds = browser.evaluate(
        """new Promise(done => {
            play.click(); scrubber.value = 1; scrubber.dispatchEvent(new Event('input')); play.click();
            const began = performance.now();
            const look = () => viewer.animator.playing ? requestAnimationFrame(look) : done(performance.now() - began);
            look();
        }).then(ms => ms / 1000)"""
    )
    assert 0.99 < seconds < 3
    browser.wait_for("viewer.animator.time < 1.9")


def test_pausing_scrubbing_and_stepping(browser, show):
    show(sinking_ball())
    browser.scrub(0.55)
    assert browser.text("#clock") == "0.55 / 2.00 s"
    assert browser.text("#phase").split("\n")[0] == "Phase 1 of 2"
    assert "(contact ball floor)" in browser.text("#phase") and "(touch" not in browser.text("#phase")
    for key, clock in [("ArrowRight", "0.60"), ("ArrowLeft", "0.50"), ("Home", "0.00"), ("End", "2.00")]:
        browser.press(key)
        assert browser.text("#clock").startswith(clock)
    assert "Phase 2 of 2" in browser.text("#phase") and "(touch ball floor)" in browser.text("#phase")
    browser.evaluate("speed.value = 0.1; speed.dispatchEvent(new Event('change'))")
    for playing in (True, False):
        browser.press(" ")
        assert browser.evaluate("viewer.animator.playing") is playing
    assert 0 < browser.evaluate("viewer.animator.time") < 1


def test_offenders_are_red_only_while_they_offend(browser, show):
    plan = arm_through_a_pebble()
    worst = plan.violations[0]
    show(plan)
    for seconds, red in [(0.2, False), (worst.time, True), (1.8, False)]:
        browser.scrub(seconds)
        assert (pixels(browser.picture(), "red") > 20) == red
    browser.evaluate("faults.querySelector('button').click()")
    browser.settle()
    assert browser.evaluate("viewer.animator.time") == pytest.approx(worst.time)
    assert browser.text("#faults .now") == str(worst)


def test_forces_are_drawn_and_listed(browser, show):
    show(sinking_ball())
    browser.scrub(0)
    assert pixels(browser.picture(), "orange") == 0
    browser.scrub(0.5)
    assert pixels(browser.picture(), "orange") > 20
    assert browser.text("#forces").split() == ["Forces", "floor", "on", "ball", "9.81", "N"]


def test_a_start_scene_far_from_the_origin_is_framed_whole(browser, show):
    box = {"box": [0.3, 0.2, 2], "position": [40, -70, 15], "color": [1, 0, 1]}
    show(lgp_nlp.load_task({"objects": {"post": box}, "skeleton": ["()"]}))
    picture = browser.picture()
    assert pixels(picture, "magenta") > 0.03 * picture[..., 0].size
    assert pixels(picture[[0, -1]], "magenta") == pixels(picture[:, [0, -1]], "magenta") == 0
    assert browser.evaluate("document.getElementById('player').hidden")

    rows, columns = np.nonzero(picture[..., 1] < 60)
    browser.call("Input.dispatchMouseEvent", type="mouseMoved", x=columns.mean(), y=rows.mean())
    assert browser.text("#tip") == "post"


def test_names_appear_as_text(browser, show):
    ball, floor = "<script>window.hacked++</script>", "\"пол'&床/"
    words = '</script><!-- <img src="x" onerror="window.hacked=1"> $title'
    others = {name: {"sphere": 0.05, "position": [0.4, 0, 0.4]} for name in ("constructor", "__proto__", "<b>x")}
    show(sinking_ball(ball, floor, description=words, source="<i>π&amp;\"'.yaml", **others))
    browser.scrub(1)
    assert browser.evaluate("document.title") == "<i>π&amp;\"' - lgp-nlp"
    assert browser.text("#title") == "<i>π&amp;\"'"
    assert browser.text("#description") == words
    assert f"(contact {ball} {floor})" in browser.text("#phase")
    assert f"{floor} on {ball}" in browser.text("#forces")
    assert f"({ball} and {floor})" in browser.text("#faults")
    assert "<b>x" in browser.evaluate("viewer.gui.domElement.textContent")
    assert browser.evaluate("['hacked' in window, document.querySelector('img, i, .dg b, .dg script')]") == [
        False,
        None,
    ]


def test_the_page_runs_in_a_sandboxed_frame(browser, tmp_path):
    probe = "<script>setInterval(() => window.viewer?.animator.time > 0 && parent.postMessage(1, '*'), 50)</script>"
    inner = html.escape(render_page(sinking_ball()) + probe)
    outer = f'<script>onmessage = () => window.playing = true</script><iframe sandbox="allow-scripts" srcdoc="{inner}">'
    (tmp_path / "outer.html").write_text(f"<!DOCTYPE html>{outer}</iframe>")
    browser.open((tmp_path / "outer.html").as_uri(), ready="window.playing")


def test_a_simulated_run_lists_its_departure_and_marks_it(browser, tmp_path):
    plan = dropped_ball()
    (tmp_path / "run.html").write_text(render_run(plan, lgp_nlp.simulate(plan, trials=1)))
    browser.open((tmp_path / "run.html").as_uri())
    assert browser.text("#status") == "failed" and "ball fell at" in browser.text("#faults")
    browser.scrub(0.3)
    assert pixels(browser.picture(), "red") > 100
    browser.scrub(3)
    assert pixels(browser.picture(), "red") == 0 and pixels(browser.picture(), "magenta") > 100
