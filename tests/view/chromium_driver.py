"""Headless Chromium, driven through its debugging pipe."""

import base64
import fcntl
import io
import json
import os
import select
import shutil
import signal
import subprocess
import time

import numpy as np
from PIL import Image

PATIENCE = 60

FLAGS = [
    "--headless",
    "--remote-debugging-pipe",
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--no-first-run",
    "--no-proxy-server",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


def find_chromium():
    """The program that the variable CHROMIUM names, else one on the PATH, else None."""
    names = [os.environ["CHROMIUM"]] if os.getenv("CHROMIUM") else ["chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


class Browser:
    """One tab. `complaints` and `requests` are those since the last `open`."""

    def __init__(self, program, profile, width=720, height=420):
        (commands, self._out), (self._in, answers) = os.pipe(), os.pipe()

        def as_descriptors_3_and_4():
            for number, end in enumerate([fcntl.fcntl(end, fcntl.F_DUPFD, 5) for end in (commands, answers)], 3):
                os.dup2(end, number)

        self._process = subprocess.Popen(
            [program, *FLAGS, f"--user-data-dir={profile}", *(["--no-sandbox"] if os.geteuid() == 0 else [])],
            preexec_fn=as_descriptors_3_and_4,
            close_fds=False,
            start_new_session=True,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        os.close(commands)
        os.close(answers)
        self._buffer, self._count, self._session = b"", 0, {}
        self.complaints, self.requests = [], []
        target = self.call("Target.createTarget", url="about:blank")
        self._session = {"sessionId": self.call("Target.attachToTarget", flatten=True, **target)["sessionId"]}
        for domain in ("Runtime", "Log", "Network", "Page"):
            self.call(f"{domain}.enable")
        self.resize(width, height)

    def close(self):
        os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
        os.close(self._in)
        os.close(self._out)

    def resize(self, width, height):
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=False)

    def open(self, url, ready="window.viewer"):
        self.call("Page.navigate", url="about:blank")
        self.wait_for("location.href == 'about:blank'")
        self.complaints, self.requests = [], []
        if url != "about:blank":
            self.call("Page.navigate", url=url)
            self.wait_for(ready)

    def evaluate(self, code):
        answer = self.call("Runtime.evaluate", expression=code, returnByValue=True, awaitPromise=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def wait_for(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not self.evaluate(f"Boolean({condition})"):
            assert time.monotonic() < deadline and not self.complaints, (condition, self.complaints)
            time.sleep(0.03)

    def settle(self):
        self.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")

    def scrub(self, seconds):
        self.evaluate(f"scrubber.value = {seconds}; scrubber.dispatchEvent(new Event('input'))")
        self.settle()

    def press(self, key):
        self.call("Input.dispatchKeyEvent", type="keyDown", key=key)
        self.settle()

    def text(self, selector):
        return self.evaluate(f"document.querySelector({json.dumps(selector)}).innerText")

    def screenshot(self):
        return _image(self.call("Page.captureScreenshot")["data"])

    def picture(self):
        """The red, green and blue of meshcat's canvas alone, without the words around it."""
        return np.asarray(_image(self.evaluate("viewer.capture_image()").partition(",")[2]), int)

    def call(self, method, **params):
        self._count += 1
        os.write(
            self._out, json.dumps({"id": self._count, "method": method, "params": params, **self._session}).encode()
        )
        os.write(self._out, b"\0")
        while (message := self._receive()).get("id") != self._count:
            self._note(message.get("method"), message.get("params"))
        assert "error" not in message, message
        return message["result"]

    def _receive(self):
        while b"\0" not in self._buffer:
            assert select.select([self._in], [], [], PATIENCE)[0], "Chromium does not answer"
            chunk = os.read(self._in, 1 << 20)
            assert chunk, "Chromium has ended"
            self._buffer += chunk
        message, _, self._buffer = self._buffer.partition(b"\0")
        return json.loads(message)

    def _note(self, event, details):
        if event == "Network.requestWillBeSent" and not details["request"]["url"].startswith(("data:", "blob:")):
            self.requests.append(details["request"]["url"])
        elif event == "Network.webSocketCreated":
            self.requests.append(details["url"])
        elif (
            event in ("Runtime.exceptionThrown", "Page.javascriptDialogOpening")
            or (event == "Runtime.consoleAPICalled" and details["type"] in ("error", "warning", "assert"))
            or (event == "Log.entryAdded" and details["entry"]["level"] == "error")
        ):
            self.complaints.append(details)


def _image(encoded):
    return Image.open(io.BytesIO(base64.b64decode(encoded))).convert("RGB")
