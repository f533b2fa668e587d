"""A web server for one page, reachable from this machine alone."""

import html
import re
import socketserver
import sys
import threading
from collections.abc import Callable
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from typing import Any

from lgp_nlp.errors import LgpError

_LOOPBACK = "127.0.0.1"

# Any port, for a tunnel. Any other name is that of a web site which has pointed itself at this machine.
_OWN_NAMES = re.compile(r"(127\.0\.0\.1|localhost|\[::1\])(:[0-9]+)?", re.IGNORECASE)


class PageServer(socketserver.ThreadingTCPServer):
    """Listens on a free loopback port, and calls `page` for every visit. An LgpError is shown in its place."""

    daemon_threads = True

    def __init__(self, page: Callable[[], str]) -> None:
        try:
            super().__init__((_LOOPBACK, 0), _Handler)
        except OSError as error:
            raise LgpError(f"cannot listen on {_LOOPBACK}: {error.strerror}; --html needs no server") from None
        self.url = f"http://{_LOOPBACK}:{self.server_address[1]}/"
        self._page, self._one_at_a_time = page, threading.Lock()

    def render(self) -> str:
        with self._one_at_a_time:
            try:
                return self._page()
            except LgpError as error:
                head = '<!DOCTYPE html><title>lgp-nlp</title><link rel="icon" href="data:,">'
                return f"{head}<pre>{html.escape(str(error))}</pre><p>Mend the file, then reload this page.</p>"

    def handle_error(self, request: Any, client_address: Any) -> None:
        """A browser that hangs up is no error."""
        if not isinstance(sys.exception(), ConnectionError):
            super().handle_error(request, client_address)


class _Handler(BaseHTTPRequestHandler):
    server: PageServer

    def do_GET(self) -> None:
        if not _OWN_NAMES.fullmatch(self.headers.get("Host", "")):
            self.send_error(HTTPStatus.FORBIDDEN)
        elif self.path.partition("?")[0] != "/":
            self.send_error(HTTPStatus.NOT_FOUND)
        else:
            body = self.server.render().encode(errors="replace")
            self.send_response(HTTPStatus.OK)
            self.send_header("Content-Type", "text/html; charset=utf-8")
            self.send_header("Content-Length", str(len(body)))
            self.send_header("Cache-Control", "no-store")
            self.end_headers()
            self.wfile.write(body)

    def log_message(self, format: str, *args: Any) -> None:
        """Visits are not logged."""
